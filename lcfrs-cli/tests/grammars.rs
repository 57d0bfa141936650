//! Tests `lcfrs check`, `parse` and `extract`.

mod common;

use common::Folder;

const SUMS: &str =
    r#"#[lcfrs(allow_ambiguous)] start E; #[weight(0.5)] E(E "+" E) => ignored(); E("n");"#;
const TREES: &str = "\
(ROOT (S (VP (V 0=wake) (P 2=up)) (N 1=Ann)))
(ROOT (S (N 0=Bob) (V 1=sees) (N 2=Ann) (P 3=up)))
(S (N 0=Ann) 1=! (V 2=wake))
";

#[test]
fn check_takes_every_kind_of_grammar() {
    let files = [
        ("rules", SUMS, "context-free"),
        (
            "whole",
            "lcfrs::grammar! { pub grammar G for char { start S; S(x y) <- A(x, y); A('a', [_]); } }",
            "well-nested LCFRS",
        ),
        (
            "trees",
            r#"#[lcfrs(multiple_adjunction)] start S; #[weight(0.5)] tree t = S("a");"#,
            "tree-adjoining grammar",
        ),
        ("entries", r#"grammar G for str { start A; "a": A { A? }; }"#, "dependency grammar"),
        ("minimalist", "S --> \"a\"\n", "context-free"),
        ("automata", "initial: [X]\nX → [[T a]] ()\n", "context-free"),
        ("including", "start S; include mcfg(\"minimalist\");", "context-free"),
    ];
    let folder = Folder::new(&files.map(|(name, text, _)| (name, text)));
    for (name, _, class) in files {
        assert!(
            folder.out(&format!("check {name}"), "").starts_with(&format!("class:     {class}")),
            "{name}"
        );
    }
    folder.write("bad", "start S;\n  S(Missing);\n");
    let run = folder.run("check bad", "");
    assert!(
        run.status == 1 && run.errors.starts_with("error: bad:2:5: `Missing` is undefined"),
        "{run:?}"
    );
    let run = folder.run("parse whole", "aa");
    assert!(run.status == 2 && run.errors.contains("need Rust to run: `[_]`"), "{run:?}");
}

#[test]
fn a_failed_sentence_keeps_its_place() {
    let folder = Folder::new(&[("g", SUMS)]);
    let run = folder.run("parse g", "n\n\nn n\nn + n");
    assert_eq!(
        (run.status, &*run.out),
        (1, "(E 0=n)\n(NOPARSE 0=n 1=n)\n(E (E 0=n) 1=+ (E 2=n))\n")
    );
    assert!(run.errors.starts_with("error: standard input:3: sentence 2: word 2: expected \"+\" or end of input, found \"n\""), "{run:?}");
    for format in ["export", "json"] {
        assert_eq!(
            folder.out(
                "convert -",
                &folder.run(&format!("parse g -f {format}"), "n\nn n\nn + n").out
            ),
            run.out
        );
    }
    let limited =
        folder.run("parse g --count --work-limit 50", &format!("n\n{}n", "n + ".repeat(30)));
    assert!(
        limited.out == "1\nerror\n" && limited.errors.contains("`--work-limit` raises it"),
        "{limited:?}"
    );
}

#[test]
fn counts_and_k_best_keep_their_order() {
    let folder = Folder::new(&[("g", SUMS)]);
    let input: String = (0..5000).map(|line| format!("{}n\n", "n + ".repeat(line % 5))).collect();
    assert_eq!(
        folder.out("parse g --count", &(input + "+")),
        "1\n1\n2\n5\n14\n".repeat(1000) + "0\n"
    );
    let two = folder.out("parse g -k 5 --strategy matrix", "n + n + n");
    assert!(
        two.lines().count() == 2 && two.ends_with("\trank=2\tlog_weight=-1.3862943611198906\n"),
        "{two}"
    );
    assert_eq!(folder.out("parse g -f svg", "n\nn").matches("<svg").count(), 3);
}

#[test]
fn an_extracted_grammar_derives_its_trees() {
    let folder = Folder::new(&[("t", TREES)]);
    let expected =
        TREES.replace("(S (N 0=Ann) 1=! (V 2=wake))", "(ROOT (S (N 0=Ann) 1=! (V 2=wake)))");
    for options in ["-H 0", "-H 1 -v 2", "-H 9 -v 3 --rare 0"] {
        folder.out(&format!("extract t {options}"), "");
        let found = folder.out("parse grammar.rules -k 50", &folder.out("convert t --words", ""));
        assert!(expected.lines().all(|tree| found.contains(&format!("{tree}\t"))), "{found}");
    }
}

#[test]
fn unknown_words_and_tags() {
    let folder = Folder::new(&[
        ("t", TREES),
        (
            "g",
            "#[lcfrs(unknown_words)] start ROOT; include discodop(\"grammar.rules\", \"grammar.lex\");",
        ),
    ]);
    folder.out("extract t", "");
    let tree = "(ROOT (S (VP (V 0=wake) (P 2=up)) (N 1=a/b)))\n";
    for (arguments, input) in [
        ("grammar.rules", "wake a/b up"),
        ("g", "wake a/b up"),
        ("grammar.rules --tagged", "wake/V a/b/N up/P"),
    ] {
        assert_eq!(folder.out(&format!("parse {arguments}"), input), tree);
    }
    assert!(
        folder
            .run("parse grammar.rules --no-classes", "wake Cy up")
            .errors
            .contains("\"Cy\", which no rule")
    );
}

#[test]
fn dependencies_come_out_as_conllu() {
    let arcs = "# sent_id = 1\n# text = A is B\n1\tA\t_\tN\t_\t_\t2\tsubj\t_\t_\n2\tis\t_\tV\t_\t_\t0\troot\t_\t_\n3\tB\t_\tP\t_\t_\t1\tmod\t_\t_\n\n";
    let folder = Folder::new(&[("t", arcs), ("g", r#"start A; "a": A { B }; "b": B {};"#)]);
    folder.out("extract t", "");
    assert_eq!(folder.out("parse grammar.rules -f conllu", "A is B"), arcs);
    assert!(
        folder
            .out("parse g -f conllu", "b a")
            .contains("1\tb\t_\tX\t_\t_\t2\tB\t_\t_\n2\ta\t_\tX\t_\t_\t0\troot")
    );
}

/// The files of this release must stay readable, and mean the same.
#[test]
fn the_classes_of_unknown_words_keep_their_names() {
    let lexicon = "<unk-low-ed>\tA 1\n<unk-cap>\tB 1\n<unk-num>\tC 1\n<unk-sym>\tD 1\n<unk>\tE 1\n";
    let rules: String =
        ["A", "B", "C", "D", "E"].map(|tag| format!("ROOT\t{tag}\t0\t1\n")).concat();
    let found = Folder::new(&[("g.rules", &rules), ("g.lex", lexicon)])
        .out("parse g.rules", "walked\nWalked\nb2\n%\nwalks");
    assert_eq!(found.lines().map(|line| &line[7..8]).collect::<String>(), "ABCDE");
}

#[test]
fn recover_reports_every_error_and_writes_the_repaired_tree() {
    let folder = Folder::new(&[("g", r#"start S; S(L*); L("let" "x" "=" "1" ";");"#)]);
    let run = folder.run("parse g --recover", "let = 1 ; let x = 1 1 ;\nlet x = 1 ;");
    let sound = folder.out("parse g", "let x = 1 ; let x = 1 ;\nlet x = 1 ;");
    assert_eq!((run.status, &run.out), (1, &sound));
    let repairs: Vec<_> = run.errors.lines().filter_map(|it| it.split_once("; ")).collect();
    assert_eq!(
        Vec::from_iter(repairs.iter().map(|&(_, repair)| repair)),
        ["insert `x`", "delete `1`"],
        "{run:?}"
    );
    let run = folder.run("parse g --recover --strategy matrix", "let");
    assert!(run.status == 2 && run.errors.contains("`matrix`"), "{run:?}");
}

#[test]
fn a_factored_grammar_loads_again_in_both_formats() {
    let source = r#"start S; #[weight(0.25)] S(A A A "b"); #[weight(0.75)] S(x "c" y) <- P(x, y); P(A, A); A("a");"#;
    let folder = Folder::new(&[("g", source), ("including", r#"include "binary";"#)]);
    folder.out("factor g -o binary", "");
    folder.out("factor g --normal-form -o other.rules", "");
    for grammar in ["g", "binary", "including", "other.rules"] {
        let found = folder.out(&format!("parse {grammar} --weights"), "a a a b\na c a");
        let weights =
            found.lines().map(|it| it.split_once("log_weight=").unwrap().1.parse::<f64>().unwrap());
        assert!(weights.map(|it| (it.exp() * 1e6).round()).eq([250_000.0, 750_000.0]), "{found}");
    }
    folder.write("empty", "start S; S(());");
    assert!(folder.run("factor empty -f discodop", "").errors.contains("empty component"));
}

#[test]
fn hard_spans_are_reported_on_request() {
    let folder =
        Folder::new(&[("g", "grammar G for char { start S; S((E ';')*); E(E '-' E); E('é'); }")]);
    let run = folder.run("parse g --hard-spans", "é;é-é;\né;é-é-é;");
    let notes: Vec<_> = run.errors.lines().filter(|line| line.starts_with("note")).collect();
    assert!(
        matches!(notes[..], [note] if note.contains("sentence 2: columns 6 to 8 took ")),
        "{notes:?}"
    );
}

#[test]
fn a_limit_that_ends_recovery_is_named() {
    let folder =
        Folder::new(&[("g", "grammar G for char { start S; S((W ';')*); W('(' W ')'); W('x'); }")]);
    let errors = folder.errors("parse g --recover --work-limit 1000", &"((x);x;".repeat(3));
    assert!(errors.contains("expected ')'") && errors.contains("work limit of 1000"), "{errors}");
}

#[test]
fn check_gives_true_causes() {
    let operators = (0..15).map(|n| {
        let [infix, prefix, postfix] = [1, 2, 3].map(|level| 3 * n + level);
        format!("#[left({infix})] E(E \"o{n}\" E); #[right({prefix})] E(\"p{n}\" E); #[left({postfix})] E(E \"q{n}\");")
    });
    let folder = Folder::new(&[
        ("operators", &format!("start E; E(\"x\"); {}", String::from_iter(operators))),
        (
            "soft",
            "grammar G for T { start S; S([T::Return] [T::Name(_)]); S([T::Name(\"match\")] [T::Colon]); S([T::Name(_)]); }",
        ),
        ("features", "start S; tree a = S(NP![num=sg] VP(\"sleeps\"));"),
        ("includer", "start S; include \"weighted.lcfrs\";"),
        ("weighted.lcfrs", "#[weight(2)] S(\"a\");"),
    ]);
    assert!(folder.out("check operators", "").contains("precedence turns its 46 rules into"));
    assert!(folder.out("check soft", "").contains(" 0 conflicts"));
    assert!(folder.errors("check features", "").contains("a node takes no features"));
    assert!(folder.run("check includer", "").errors.contains("`#[lcfrs(strategy = predictive)]`"));
}

#[test]
fn the_work_limit_covers_the_estimates_of_bottom_up() {
    let folder = Folder::new(&[("g", "#[lcfrs(strategy = bottom_up)] start S; S(S S); S(\"w\");")]);
    let errors = folder.errors("parse g --work-limit 30000000", &"w ".repeat(3000));
    assert!(errors.contains("work limit"), "{errors}");
}
