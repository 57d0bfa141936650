/* Lua 5.4 from its manual. The default of a shift takes the longest call, as Lua does. */
%start Block
%left "Or"
%left "And"
%left "Lt" "Gt" "Le" "Ge" "Ne" "EqEq"
%left "Pipe"
%left "Tilde"
%left "Amp"
%left "Shl" "Shr"
%right "Dot2"
%left "Plus" "Minus"
%left "Star" "Slash" "Slash2" "Percent"
%right "Not" "Hash"
%right "Caret"
%%
Block: Stats | Stats Return;
Stats: | Stats Stat;
Return: "Return" OptExps | "Return" OptExps "Semi";
PrefixExp: Var | Call | "LParen" Exp "RParen";
Stat: "Semi" | Vars "Eq" Exps | Call | "Colon2" "Name" "Colon2" | "Break" | "Goto" "Name"
    | "Do" Block "End" | "While" Exp "Do" Block "End" | "Repeat" Block "Until" Exp
    | "If" Exp "Then" Block ElseIfs Else "End"
    | "For" "Name" "Eq" Exp "Comma" Exp Step "Do" Block "End" | "For" Names "In" Exps "Do" Block "End"
    | "Function" Path Method Body | "Local" "Function" "Name" Body
    | "Local" AttNames | "Local" AttNames "Eq" Exps;
ElseIfs: | ElseIfs "Elseif" Exp "Then" Block;
Else: | "Else" Block;
Step: | "Comma" Exp;
Path: "Name" | Path "Dot" "Name";
Method: | "Colon" "Name";
AttNames: AttName | AttNames "Comma" AttName;
AttName: "Name" | "Name" "Lt" "Name" "Gt";
Names: "Name" | Names "Comma" "Name";
Vars: Var | Vars "Comma" Var;
Exps: Exp | Exps "Comma" Exp;
OptExps: | Exps;
Var: "Name" | PrefixExp "LBrack" Exp "RBrack" | PrefixExp "Dot" "Name";
Call: PrefixExp Args | PrefixExp "Colon" "Name" Args;
Args: "LParen" OptExps "RParen" | Table | "Str";
Exp: "Nil" | "False" | "True" | "Num" | "Str" | "Dot3" | "Function" Body | PrefixExp | Table
    | Exp "Or" Exp | Exp "And" Exp | Exp "Lt" Exp | Exp "Gt" Exp | Exp "Le" Exp | Exp "Ge" Exp
    | Exp "Ne" Exp | Exp "EqEq" Exp | Exp "Pipe" Exp | Exp "Tilde" Exp | Exp "Amp" Exp
    | Exp "Shl" Exp | Exp "Shr" Exp | Exp "Dot2" Exp | Exp "Plus" Exp | Exp "Minus" Exp
    | Exp "Star" Exp | Exp "Slash" Exp | Exp "Slash2" Exp | Exp "Percent" Exp | Exp "Caret" Exp
    | "Not" Exp | "Hash" Exp | "Minus" Exp %prec "Not" | "Tilde" Exp %prec "Not";
Body: "LParen" Parameters "RParen" Block "End";
Parameters: | Names | Names "Comma" "Dot3" | "Dot3";
Table: "LBrace" "RBrace" | "LBrace" Fields "RBrace" | "LBrace" Fields Separator "RBrace";
Fields: Field | Fields Separator Field;
Separator: "Comma" | "Semi";
Field: "LBrack" Exp "RBrack" "Eq" Exp | "Name" "Eq" Exp | Exp;
