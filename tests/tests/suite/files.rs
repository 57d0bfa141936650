//! Included files, sound and damaged.

use std::io::Write;
use std::path::PathBuf;

use lcfrs::{Strategy, grammar};
use lcfrs_support::words;

#[test]
fn discodop() {
    grammar! {
        grammar G for str {
            start ROOT;
            include discodop("tests/files/toy.rules", "tests/files/toy.lex");
        }
    }
    assert_eq!(G::INFO.strategy, Strategy::BottomUp);
    let crossing = G::only(&["cats", "cats", "see"]).unwrap();
    assert_eq!(crossing.tree().to_string(), "(ROOT (S (VP (N 0=cats) (V 2=see)) (N 1=cats)))");
    assert!((crossing.log_weight().exp() - 0.75 / 3.0 / 3.0 * 0.75).abs() < 1e-12);
    assert_eq!(
        G::only(&["cats", "see", "cats"]).unwrap().tree().to_string(),
        "(ROOT (S (N 0=cats) (V 1=see) (N 2=cats)))"
    );
}

#[test]
fn mcfg() {
    grammar! {
        #[lcfrs(allow_ill_nested)]
        grammar G for str { start S; include mcfg("tests/files/toy.mcfg"); }
    }
    assert_eq!(G::INFO.strategy, Strategy::Predictive);
    assert_eq!(
        (G::recognize(&words("a (* a (*")), G::recognize(&words("a (* (* a"))),
        (Ok(true), Ok(false))
    );
}

#[test]
fn rustomata() {
    grammar! {
        #[lcfrs(allow_ill_nested)]
        grammar G for str { include rustomata("tests/files/toy.pmcfg"); }
    }
    assert!((G::only(&["a", "b", "c", "d d"]).unwrap().log_weight().exp() - 0.1875).abs() < 1e-12);
    assert_eq!(G::recognize(&["a", "b", "d d"]), Ok(false));
}

#[test]
fn statements() {
    grammar! {
        grammar G for char {
            start Sum;
            type Sum = u32;
            Sum(digits:Digit*) => digits.iter().sum();
            include "tests/files/digits.lcfrs";
        }
    }
    assert_eq!(G::parse("12;"), Ok(13));
}

/// The account of a grammar that includes a file `x` with these bytes, or else the errors.
fn compile(test: &str, include: &str, bytes: &[u8]) -> Result<String, String> {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(test);
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("x"), bytes).unwrap();
    std::fs::write(folder.join("rules"), include_bytes!("../files/toy.rules")).unwrap();
    std::fs::write(folder.join("lex"), include_bytes!("../files/toy.lex")).unwrap();
    let text =
        format!("#[lcfrs(allow_ill_nested)] grammar G for str {{ start S; include {include}; }}");
    lcfrs_compiler::compile(&text, &folder)
        .map(|it| it.account)
        .map_err(|errors| errors.to_string())
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

const RULES: &str = r#"discodop("x", "lex")"#;
const LEXICON: &str = r#"discodop("rules", "x")"#;
const MCFG: &str = r#"mcfg("x")"#;
const RUSTOMATA: &str = r#"rustomata("x")"#;
const STATEMENTS: &str = r#""x""#;
const SAMPLES: [(&str, &str); 5] = [
    (RULES, include_str!("../files/toy.rules")),
    (LEXICON, include_str!("../files/toy.lex")),
    (MCFG, include_str!("../files/toy.mcfg")),
    (RUSTOMATA, include_str!("../files/toy.pmcfg")),
    (STATEMENTS, "// é;\nS(\"é\" T);\nT(());\n"),
];

#[test]
fn files_as_people_save_them() {
    for (include, text) in SAMPLES {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
        };
        let marked = format!("\u{feff}{text}");
        let variants = [
            marked.clone().into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace('\n', "\n \n").into(),
            text.trim_end().into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            gzip(text.as_bytes()),
        ];
        let clean = compile("saved", include, text.as_bytes()).unwrap();
        for variant in variants {
            assert_eq!(compile("saved", include, &variant).as_ref(), Ok(&clean), "{variant:?}");
        }
    }
}

#[test]
fn faults_have_a_file_a_line_and_a_cause() {
    let whole = gzip(SAMPLES[0].1.as_bytes());
    let cases: [(&str, &[u8], &str); 17] = [
        (r#"mcfg("absent")"#, b"", "cannot read \"absent\""),
        (RULES, b"", "x: the file is empty"),
        (RULES, b"S\tN\t0\t1\nS\tN", "x:2: a rule is `LHS RHS1 [RHS2] yield weight`"),
        (RULES, b"S\tN\tV\t01", "x:1: bad yield \"V\""),
        (RULES, b"\nS\tN\tV\t01\t-1", "x:2: bad weight \"-1\""),
        (RULES, b"S\tN\tV\t0\t1", "x:1: this rule of `S` is an erasing rule"),
        (RULES, b"S\tN\t0\t1\nS\tQ\t0\t1", "x:2: `Q` is undefined"),
        (RULES, b"S\tN\t0\t1\nS\tN\tV\t0,1\t1", "x:2: `S` has fan-out 2 here"),
        (RULES, &whole[..whole.len() - 12], "gzip data is truncated"),
        (LEXICON, b"a\tN 1\nb\tV", "x:2: a lexicon line"),
        (LEXICON, b"a\tN 1\nb\xe9\tV 1", "x:2: byte 0xE9 is not UTF-8"),
        (MCFG, b"S --> \"a\"\nS --> S [0,0", "x:2: bad component"),
        (
            RUSTOMATA,
            b"S -> [[Var 0 0, Var 0 0]] (S)\nS -> [[]] ()",
            "x:1: this rule of `S` is a copying rule",
        ),
        (
            RUSTOMATA,
            b"S -> [[Var 0 0]] (A)\nA -> [[], []] ()",
            "x:1: this rule of `S` is an erasing rule",
        ),
        (STATEMENTS, b"S('a');\n\n// b\nS(x);", "x:4: the variable `x` is unbound"),
        (STATEMENTS, b"S('a');\nS('b'", "x:2: this statement never ends"),
        (STATEMENTS, b"S('a');\ninclude \"x\";", "x:2: \"x\" is included twice"),
    ];
    for (include, bytes, expected) in cases {
        let errors = compile("faults", include, bytes).unwrap_err();
        assert!(errors.contains(expected) && errors.lines().count() == 1, "{errors}");
    }
}

#[test]
fn a_file_cut_anywhere_compiles_or_is_refused() {
    for (include, text) in SAMPLES {
        let refused = (0..text.len())
            .filter(|&len| compile("cut", include, &text.as_bytes()[..len]).is_err());
        assert!(refused.count() > text.len() / 2);
    }
}
