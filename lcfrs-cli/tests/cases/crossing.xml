<?xml version="1.0" encoding="UTF-8"?>
<corpus id="toy">
<head><meta><name>toy</name></meta></head>
<body>
<subcorpus name="first">
<s id="s7">
 <graph root="s7_501" discontinuous="true">
  <terminals>
   <t id="s7_1" word="Darüber" lemma="darüber" pos="PROAV" morph="--"/>
   <t id="s7_2" word="muss" lemma="müssen" pos="VMFIN" morph="3.Sg"/>
   <t id="s7_3" word="&lt;man&gt;" lemma="man" pos="PIS" morph="--"><secedge label="SB" idref="s7_500"/></t>
   <t id="s7_4" word="reden" lemma="reden" pos="VVINF" morph="--"/>
   <t id="s7_5" word="." lemma="--" pos="$." morph="--"/>
  </terminals>
  <nonterminals>
   <nt id="s7_500" cat="VP"><edge label="OP" idref="s7_1"/><edge label="HD" idref="s7_4"/></nt>
   <nt id="s7_501" cat="S"><edge label="OC" idref="s7_500"/><edge label="HD" idref="s7_2"/><edge label="SB" idref="s7_3"/></nt>
  </nonterminals>
 </graph>
</s>
</subcorpus>
<s id="s8"><graph root="s8_1"><terminals><t id="s8_1" word="Ja" pos="PTKANT"/></terminals><nonterminals/></graph></s>
</body>
</corpus>
