//! A mistake or a hard choice costs only its own place: steps and memory stay linear, without a
//! chart.

use lcfrs::{Error, ErrorKind, Parser, Parses, Program, grammar};
use lcfrs_integrations::lua::{Lua, token::T};
use lcfrs_support::allocator::measure;
use lcfrs_support::{program, words};
use logos::Logos;

/// Runs a task on two sizes. For ten times the size, steps and memory may grow by little more, and
/// the steps may be at most `most` for each unit.
fn assert_linear<G: Parses<str>>(
    name: &str,
    new: impl Fn() -> Parser<G>,
    most: u64,
    task: impl Fn(&mut Parser<G>, usize),
) {
    let [(small, small_peak), (large, large_peak)] = [1000, 10_000].map(|count| {
        let mut parser = new();
        let ((), usage) = measure(|| task(&mut parser, count));
        assert!(!parser.needed_the_chart(), "{name}");
        (parser.work(), usage.peak)
    });
    assert!(large <= 12 * small && large <= most * 10_000, "{name}: {small} and {large} steps");
    assert!(large_peak <= 20 * small_peak, "{name}: {small_peak} and {large_peak} bytes");
}

fn chars(rules: &str) -> Program {
    program(&format!("#[lcfrs(allow_copying)] grammar G for char {{ start S; {rules} }}"))
}

/// Grammars of fan-out 1 to 3 and with a copy, each with an item of its lists and a spoilt one.
const LISTS: [(&str, &str, &str); 5] = [
    ("S((W ';')*); W('(' W ')'); W('x');", "((x));", "((x);"),
    ("S(W ';' S); S(()); W('(' W ')'); W('x');", "((x));", "((x);"),
    (
        "S(T*); T('<' x '>' S '/' y ';') <- N(x, y); N('a', 'a'); N('b' x, 'b' y) <- N(x, y);",
        "<bba><a>/a;/bba;",
        "<bba>/ba;",
    ),
    ("S(T*); T('<' x '>' S '/' x ';') <- N(x); N(('a' | 'é')+);", "<aé><a>/a;/aé;", "<aéa>/aa;"),
    (
        "S(T*); T(x y z ';') <- R(x, y, z); R('a', 'b', 'c'); R(x 'a', y 'b', z 'c') <- R(x, y, z);",
        "aabbcc;",
        "aaabbccc;",
    ),
];

#[test]
fn errors_completions_and_repairs_are_local() {
    for (rules, item, spoilt) in LISTS {
        let (program, most) = (chars(rules), 3 * item.len() as u64);
        assert_linear(
            rules,
            || program.parser(),
            most,
            |parser, count| {
                let text = item.repeat(count) + "?";
                assert_eq!(parser.parse(&text).unwrap_err().position(), Some(text.len() - 1));
            },
        );
        assert_linear(
            rules,
            || program.parser(),
            most,
            |parser, count| {
                assert!(parser.completions(&item.repeat(count)).unwrap().is_complete());
            },
        );
        assert_linear(
            rules,
            || program.parser(),
            2 * most,
            |parser, count| {
                let text = item.repeat(count / 2) + spoilt + &item.repeat(count / 2);
                assert_eq!(parser.recover_tree(&text).unwrap().errors().len(), 1);
            },
        );
        assert_linear(
            rules,
            || program.parser(),
            1000,
            |parser, count| {
                let text = (item.repeat(9) + spoilt).repeat(count / 10);
                assert_eq!(parser.recover(&text).unwrap().errors().len(), count / 10);
            },
        );
    }
}

#[test]
fn hard_choices_are_local() {
    let casts =
        "S((E ';')*); #[left(1)] E(E '+' E); #[left(2)] E(E '*' E); E(C); C(U); C(\"(a)\" C);
        U(('*' | '+') C); U(\"s(a)\"); U('s' U); U('a'); U('(' E ')');";
    let cases = [
        (casts, "a+a*a;", "s(a)*(a)+(a)*(a);"),
        ("S((E ';')*); E(E '-' E); E('x');", "x-x;", "x-x-x-x-x-x-x-x-x-x-x-x;"),
        // The tie lies in the trees of `A`, which is complete when the choice comes.
        ("S((P ';')*); P(A B); A('a'); A(A 'b'); A(A 'c'); B('b' 'd'); B('d');", "acd;", "acbd;"),
        (
            "S((P ';')*); P(x '-' y) <- R(x, y); R('a', 'a'); R('b', 'b'); R(x 'b', y) <- R(x, y); R(x 'b', y 'c') <- R(x, y); R(x, y 'c') <- B(x, y); B('a' 'b', 'a');",
            "b-b;",
            "ab-ac;",
        ),
    ];
    for (rules, item, hard) in cases {
        let (program, most) = (chars(rules), 8 * item.len() as u64);
        let text = |count| item.repeat(count / 2) + hard + &item.repeat(count / 2);
        let by_chart = program
            .parser()
            .k_best(&text(400), 2)
            .unwrap()
            .iter()
            .map(|it| it.tree())
            .collect::<Vec<_>>();
        assert_eq!(
            (program.parser().best(&text(400)).unwrap().tree(), 2),
            (by_chart[0].clone(), by_chart.len()),
            "{rules}"
        );
        assert_linear(
            rules,
            || program.parser(),
            most,
            |parser, count| {
                parser.parse(&text(count)).unwrap();
                let costliest =
                    parser.hard_spans().into_iter().max_by_key(|it| it.work()).unwrap().span();
                let place = count / 2 * item.len();
                assert!(
                    place <= costliest.start && costliest.end <= place + hard.len() + 1,
                    "{rules}"
                );
            },
        );
        assert_linear(
            rules,
            || program.parser(),
            6 * most,
            |parser, count| {
                let (error, place) =
                    (parser.only(&text(count)).unwrap_err(), count / 2 * item.len());
                assert_eq!(error.kind(), ErrorKind::Ambiguous);
                assert!(
                    (place..place + hard.len()).contains(&error.position().unwrap()),
                    "{error}"
                );
            },
        );
        assert_linear(
            rules,
            || program.parser(),
            2 * most,
            |parser, count| drop(parser.only(&item.repeat(count)).unwrap()),
        );
    }
}

grammar! {
    #[lcfrs(deterministic)]
    grammar Links for char {
        start Text;
        Text(Part*);
        Part('[' [c if c != ']']* ']');
        Part('[' !([c if c != ']']* ']'));
        Part([c if c != '[']);
    }
}

grammar! {
    #[lcfrs(deterministic, allow_copying)]
    grammar Fenced for char {
        start S;
        S(fence ':' (!fence '=')* '.') <- Fence(fence);
        Fence('='+ '!');
    }
}

#[test]
fn far_lookaheads_are_linear() {
    assert_linear("links", Links::parser, 20, |parser, count| {
        parser.parse(&"a[i ".repeat(count)).unwrap()
    });
    assert_linear("fences", Fenced::parser, 20, |parser, count| {
        let fence = "=".repeat(count) + "!";
        parser.parse(&format!("{fence}:{}.", "=".repeat(3 * count))).unwrap();
    });
    let tables = chars("S(P*); P('[' ('a' | '[')* ']'); P('[' !(('a' | '[')* ']')); P('a');");
    assert_linear(
        "tables",
        || tables.parser(),
        20,
        |parser, count| parser.parse(&"a[".repeat(count)).unwrap(),
    );
}

fn repairs(errors: &[Error]) -> Vec<String> {
    errors.iter().map(|error| error.repair().unwrap().to_string()).collect()
}

#[test]
fn a_long_deletion_swallows_no_mistakes() {
    let recovered = chars(LISTS[0].0).parser().recover(&"((x);x;".repeat(3)).unwrap();
    assert_eq!(repairs(recovered.errors()), ["insert `)`"; 3]);
}

fn lexicon(size: usize) -> Program {
    let nouns: String = (0..size).map(|at| format!("N(\"n{}\");", at * 7919 % 100_000)).collect();
    program(&format!(
        "#[lcfrs(strategy = predictive)] grammar G for str {{ start S; S(NP \"sees\" NP); NP(\"the\" N); N(\"heron\"); {nouns} }}"
    ))
}

#[test]
fn a_repair_tries_one_word_of_a_large_lexicon() {
    let program = lexicon(10_000);
    let (mut parser, input) = (program.parser(), words("the sees the heron"));
    assert_eq!(parser.recover(&input).unwrap().errors().len(), 1);
    assert!(parser.work() < 5 * 10_000, "{}", parser.work());
}

#[test]
fn a_long_list_begins_with_what_is_useful() {
    for size in [50, 3000] {
        let error = lexicon(size).parser().parse(&words("the herron")).unwrap_err();
        assert!(error.message().starts_with("expected \"heron\", "), "{error}");
        assert!(error.message().contains(&format!(" or {} others", size - 9)), "{error}");
        assert_eq!(error.expected().len(), size + 1);
    }
    let error = Lua::parser().parse_lexer(T::lexer("f(1 + 2")).unwrap_err();
    assert!(error.message().starts_with("expected \")\", "), "{error}");
}

#[test]
fn a_lexer_error_needs_no_chart() {
    let mut parser = Lua::parser();
    for (source, kind) in [("x = 1 y = `", ErrorKind::Lexer), ("x = = `", ErrorKind::Syntax)] {
        assert_eq!(parser.parse_lexer(T::lexer(source)).unwrap_err().kind(), kind);
        assert!(!parser.needed_the_chart());
    }
}

grammar! {
    grammar Strings for char {
        start S;
        type S = Vec<usize>;
        type Text = usize;
        recover Text => 0;
        S(all:Text*) => all;
        Text('"' text:$(['a'..='z' | 'é']*) '"' ';') => text.len();
    }
}

#[test]
fn a_spoilt_phrase_is_replaced_however_long_it_is() {
    for len in [5, 200_000] {
        let (many, half) = ("\"é\";".repeat(40_000), "a".repeat(len));
        let recovered =
            Strings::parser().recover(&format!("{many}\"{half}?{half}\";{many}")).unwrap();
        assert_eq!(repairs(recovered.errors()), ["delete `?`"]);
        assert_eq!(
            recovered.into_value(),
            Some([vec![2; 40_000], vec![0], vec![2; 40_000]].concat())
        );
    }
}

grammar! {
    grammar Orders for str {
        start S;
        leaf Dish;
        S((Order ".")*);
        Order(count Dish rest) <- Count(count, rest);
        Count("one", "is" "ready");
        Count("two", "are" "ready");
        Dish("fish" "and" "chips");
    }
}

#[test]
fn trees_of_words_have_leaves_errors_and_gaps() {
    let tree = |text| Orders::parser().recover_tree(&words(text)).unwrap().into_value().unwrap();
    let whole = tree("one fish and chips is ready .");
    assert_eq!(
        whole.token_at(2).map(|token| (token.text(), token.span())),
        Some(("fish and chips", 1..4))
    );
    assert_eq!(whole.node_at(5).map(|node| node.label()), Some("Count"));
    let broken = tree("two fish and chips is ready .");
    assert_eq!(broken.to_string().parse::<lcfrs::Tree>().unwrap().to_string(), broken.to_string());
    let count = broken.node_at(0).unwrap();
    let kinds = count.children().filter_map(|child| child.node()).map(|node| node.is_missing());
    assert_eq!(
        (kinds.collect::<Vec<_>>(), broken.node_at(4).unwrap().is_error()),
        (vec![true], true)
    );
}

grammar! {
    #[lcfrs(allow_ambiguous)]
    grammar Sums<'s> for T<'s> { start E; E(E [T::Plus] E); E([T::Name(_)]); }
}

#[test]
fn hard_spans_of_a_repair_lie_in_the_original() {
    let (source, mut parser) = ("a + b + c + + d +", Sums::parser().always_split());
    let lexed = lcfrs::Lexed::new(T::lexer(source)).unwrap();
    assert!(
        !parser.recover_tree(&lexed).unwrap().errors().is_empty() && !parser.needed_the_chart()
    );
    assert_eq!(parser.hard_spans().last().map(|hard| hard.span()), Some(6..source.len()));
}

#[test]
fn leaf_is_no_reserved_word() {
    let program = chars("leaf leaf; S(leaf leaf); leaf('a' 'b'); leaf(x 'c') <- leaf(x);");
    assert_eq!(
        program.parser().best("abcab").unwrap().tree().to_string(),
        "(S (leaf 0=abc) (leaf 1=ab))"
    );
}
