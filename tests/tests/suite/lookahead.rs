//! `!X`, `&X` and copies, as users write them.

use chumsky::prelude::{Parser as _, Rich, any, extra};
use lcfrs::grammar;
use lcfrs_examples::heredoc::Script;
use lcfrs_support::allocator::measure;
use lcfrs_support::{errors, program};

grammar! {
    #[lcfrs(deterministic)]
    grammar Names for char {
        start S;
        type S = Vec<&'input str>;
        type Name = &'input str;
        S(names:(name:Name Gap)*) => names;
        Name(!Keyword name:$(Letter+) !Letter) => name;
        Name("let" !Letter) => "LET";
        Keyword(("if" | "let") !Letter);
        Letter([c if c.is_alphabetic()]);
        Gap(([c if c.is_whitespace()] | "/*" (!"*/" [_])* "*/")*);
    }
}

#[test]
fn names_are_longest_and_no_keywords() {
    let mut parser = Names::parser();
    assert_eq!(
        parser.parse("iffy let\u{a0}le/* * / **/letté"),
        Ok(vec!["iffy", "LET", "le", "letté"])
    );
    assert!(!parser.needed_the_chart());
    assert_eq!(Names::parse("a if b").unwrap_err().position(), Some(2));
    let completions = ["i", "if"].map(|prefix| parser.completions(prefix).unwrap().is_complete());
    assert_eq!(completions, [true, false]);
}

/// The steps and the peak memory grow by at most this much for ten times the input.
fn assert_linear(run: impl Fn(usize) -> u64) {
    let [(small, small_usage), (large, large_usage)] =
        [200, 2000].map(|count| measure(|| run(count)));
    assert!(
        large <= 12 * small && large_usage.peak <= 20 * small_usage.peak,
        "{small} {large} {large_usage:?}"
    );
    assert!(large_usage.peak < 32 << 20, "{large_usage:?}");
}

#[test]
fn comments_and_heredocs_are_linear_in_the_automaton_and_the_chart() {
    for by_chart in [false, true] {
        assert_linear(|count| {
            let (input, mut parser) = ("name /* a * b */ ".repeat(count), Names::parser());
            let names = if by_chart {
                parser.k_best(&input, 1).unwrap()[0].value()
            } else {
                parser.parse(&input).unwrap()
            };
            assert_eq!((names.len(), parser.needed_the_chart()), (count, by_chart));
            parser.work()
        });
        assert_linear(|count| {
            let (input, mut parser) =
                ("cat <<END\nENDING\nx <<END\n\nEND\n".repeat(count), Script::parser());
            let commands = if by_chart {
                parser.k_best(&input, 1).unwrap()[0].value()
            } else {
                parser.parse(&input).unwrap()
            };
            assert_eq!(commands, vec![("cat ", Some("ENDING\nx <<END\n\n")); count]);
            assert_eq!(parser.needed_the_chart(), by_chart);
            parser.work()
        });
    }
}

#[test]
fn a_lookahead_that_reads_to_the_end_is_still_linear() {
    grammar! { grammar G for char { start S; S((&('a'* '.') 'a')* '.'); } }
    assert_linear(|count| {
        let mut parser = G::parser();
        assert_eq!(parser.recognize(&("a".repeat(50 * count) + ".")), Ok(true));
        parser.work()
    });
}

#[test]
fn a_sentence_in_chumsky_looks_past_its_end() {
    grammar! { grammar G for char { start S; type S = usize; S(all:'a'+ &(' '* '(')) => all.len(); } }
    let [call, index] = ['(', '['].map(|it| format!("aa{}{it}", " ".repeat(100)));
    let parser = G::parser()
        .into_chumsky::<&str, _, _, _, extra::Err<Rich<char>>>()
        .then_ignore(any().repeated());
    assert_eq!(parser.parse(&call).into_result(), Ok(2));
    assert!(parser.parse(&index).has_errors());
}

#[test]
fn a_raw_string_ends_at_its_own_fence() {
    grammar! {
        #[lcfrs(allow_copying)]
        grammar Raw for char {
            start S;
            type S = Vec<&'input str>;
            type Raw = &'input str;
            S(all:Raw*) => all;
            Raw('r' fence '"' text:$((!('"' fence) [_])*) '"' fence) <- Fence(fence) => text;
            Fence('#'*);
        }
    }
    let mut parser = Raw::parser().always_split();
    assert_eq!(parser.parse(r###"r##"a"#é""##r"b"r#""#"###), Ok(vec!["a\"#é\"", "b", ""]));
    assert!(!parser.needed_the_chart());
    assert!(Raw::ACCOUNT.contains("copying:"));
}

#[test]
fn a_closing_tag_repeats_tokens_by_their_own_equality() {
    #[derive(Debug)]
    enum T {
        Open(&'static str),
        Close(&'static str),
        Slash,
    }
    impl PartialEq for T {
        fn eq(&self, other: &Self) -> bool {
            matches!((self, other), (T::Open(a) | T::Close(a), T::Open(b) | T::Close(b)) if a == b)
        }
    }
    grammar! {
        #[lcfrs(allow_copying, deterministic)]
        grammar G for T {
            start Node;
            type Node = usize;
            Node(tag inner:Node* [T::Slash] tag) <- Tag(tag) => 1 + inner.iter().sum::<usize>();
            Tag([T::Open(_)]);
        }
    }
    let tokens =
        |last| [T::Open("a"), T::Open("b"), T::Slash, T::Close("b"), T::Slash, T::Close(last)];
    assert_eq!((G::parse(&tokens("a")), G::only(&tokens("a")).unwrap().value()), (Ok(2), 2));
    assert_eq!(
        G::parse(&tokens("b")).unwrap_err().to_string(),
        r#"position 5: expected Open("a"), found Close("b")"#
    );
}

#[test]
fn copies_of_copies_double() {
    let program = program("#[lcfrs(allow_copying)] start A; A(x x) <- A(x); A(\"a\");");
    let accepted = (0..70).filter(|&len| program.parser().recognize(&vec!["a"; len]).unwrap());
    assert_eq!(Vec::from_iter(accepted), [1, 2, 4, 8, 16, 32, 64]);
    assert!(
        errors("#[lcfrs(allow_copying, strategy = matrix)] start A; A(x x) <- A(x); A(\"a\");")
            .contains("`matrix` cannot")
    );
}
