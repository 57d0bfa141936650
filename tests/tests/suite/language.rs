//! The language of `grammar!`, piece by piece.

use std::ops::Range;

use lcfrs::{Child, Count, ErrorKind, Strategy, grammar};
use lcfrs_examples::abcd::Abcd;
use lcfrs_support::{program, words};

#[test]
fn info_is_a_constant() {
    const INFO: lcfrs::Info = Abcd::INFO;
    assert_eq!((INFO.fan_out, INFO.rank, INFO.reduced_rank, INFO.exponent), (2, 1, 1, 4));
    assert_eq!((INFO.well_nested, INFO.strategy), (true, Strategy::Predictive));
}

#[test]
fn parsers_and_results_are_send() {
    fn send<T: Send>(value: T) -> T {
        value
    }
    let forest = send(send(Abcd::parser()).forest("abcd")).unwrap();
    assert_eq!(send(forest.derivations().next().unwrap()).value(), 1);
}

#[test]
fn positions_in_text_are_bytes() {
    grammar! {
        grammar G for char {
            start S;
            type S = (&'input str, char, Range<usize>);
            S(w:"héé" '\n' at:@([c if c.is_alphabetic()]) "ü!") => (w, c, at);
        }
    }
    assert_eq!(G::parse("héé\nßü!"), Ok(("héé", 'ß', 6..8)));
    let error = G::parse("héé\nßüx").unwrap_err();
    assert_eq!((error.position(), error.line(), error.column()), (Some(10), Some(2), Some(3)));
    assert_eq!((error.found(), error.span()), (Some("x"), Some(10..11)));
    assert_eq!(error.to_string(), "line 2, column 3: expected \"ü!\", found 'x'");
    assert_eq!(G::parse("").unwrap_err().expected(), ["\"héé\""]);
    assert_eq!(G::parse("héé\nß").unwrap_err().position(), Some(8));
    assert_eq!(G::parse("héé\nßü!!").unwrap_err().expected(), ["end of input"]);
}

#[test]
fn words_come_in_any_container() {
    grammar! {
        grammar G for str {
            start S;
            type S = (usize, &'input str);
            S(x [last if last.ends_with('!')]) <- A(x) => (x.len(), last);
            A(["a" | "b"]+);
        }
    }
    let owned: Vec<String> = ["a", "b", "c!"].map(String::from).into();
    assert_eq!(G::parse(&owned), Ok((2, "c!")));
    assert_eq!(G::parser().parse(&owned), Ok((2, "c!")));
    assert_eq!(G::parser().parse(&["a", "!"]), Ok((1, "!")));
    assert_eq!(
        G::best(&["a", "(x y)!"]).unwrap().tree().to_string(),
        "(S (A 0=a) 1=#LRB#x#x20#y#RRB#!)"
    );
}

#[test]
fn tokens_and_values_need_no_traits() {
    enum Token<'a> {
        Word(&'a str),
        Number(u32),
    }
    struct Unique<'a>(&'a str, u32);
    grammar! {
        pub grammar G<'src> for Token<'src> {
            start S;
            type S = Unique<'src>;
            S([Token::Word(word)] [Token::Number(n) if *n > 5]) => Unique(word, 0);
            S([Token::Word(word)] [Token::Number(n)]) => Unique(word, *n);
        }
    }
    let mut parser = G::parser();
    for (number, count, value) in [(3, 1, 3), (9, 2, 0)] {
        let text = String::from("word");
        let Unique(word, found) =
            parser.parse(&[Token::Word(&text), Token::Number(number)]).unwrap();
        assert_eq!((word, found), ("word", value));
        assert_eq!(G::forest(&[Token::Word(&text), Token::Number(number)]).unwrap().count(), count);
    }
    let error = G::parse(&[Token::Number(1)]).err().unwrap();
    assert_eq!(error.to_string(), "position 0: expected Token::Word, found another token");
}

#[test]
fn generic_tokens_and_values() {
    grammar! {
        grammar Pairs<T: PartialEq + Default> for T {
            start S;
            type S = Vec<(&'input T, &'input T)>;
            S(all:([_] [t if *t != T::default()])*) => all;
        }
    }
    grammar! {
        grammar Number<N, const BASE: u32> for char where N: From<u32> {
            start S;
            type S = N;
            S([c if c.is_digit(BASE)]) => N::from(c.to_digit(BASE).unwrap());
        }
    }
    assert_eq!(Pairs::parse(&[0, 1, 2, 3]), Ok(vec![(&0, &1), (&2, &3)]));
    assert!(Pairs::parse(&["a", ""]).is_err());
    assert_eq!(Number::<f64, 16>::parse("f"), Ok(15.0));
    assert!(Number::<u64, 10>::parse("f").is_err());
}

#[test]
fn repetitions_and_groups() {
    grammar! {
        grammar G for char {
            start S;
            type S = (Option<char>, Vec<u32>, Vec<(u32, u32)>, Vec<u32>);
            type D = u32;
            S(sign:'-'? '[' list:D ** ',' ']' pairs:(D ':' D)* rest:(';' kept:D D?)+) => (sign, list, pairs, rest);
            D([d @ '0'..='9']) => d.to_digit(10).unwrap();
        }
    }
    assert_eq!(G::parse("[];1"), Ok((None, vec![], vec![], vec![1])));
    assert_eq!(
        G::parse("-[1,2]3:45:6;78;9"),
        Ok((Some('-'), vec![1, 2], vec![(3, 4), (5, 6)], vec![7, 9]))
    );
    assert_eq!(G::only("[1];2").unwrap().tree().to_string(), "(S 0=[ (D 1=1) 2=] 3=; (D 4=2))");
    assert_eq!(G::parse("[1,]").unwrap_err().position(), Some(3));
    assert_eq!(G::parse("[]").unwrap_err().expected(), ["'0'..='9'", "';'"]);
}

#[test]
fn ties_go_to_earlier_rules_and_longer_lists() {
    grammar! {
        #[lcfrs(allow_ambiguous)]
        grammar G for char {
            start S;
            type S = (usize, usize);
            #[weight(0.06)] S(a:'a'* b:'a'*) => (a.len(), b.len());
            #[weight(0.2)] S(T) => (9, 9);
            #[weight(0.3)] T("aa");
        }
    }
    let forest = G::forest("aa").unwrap();
    assert_eq!(
        forest.derivations().map(|it| it.value()).collect::<Vec<_>>(),
        [(2, 0), (1, 1), (0, 2), (9, 9)]
    );
    assert!((forest.log_inside() - 0.24f64.ln()).abs() < 1e-12);
}

#[test]
fn precedence() {
    grammar! {
        grammar G for char {
            start E;
            type E = String;
            #[nonassoc(1)] E(a:E '<' b:E) => format!("({a}<{b})");
            #[left(2)] E(a:E op:['+' | '-'] b:E) => format!("({a}{op}{b})");
            #[right(3)] E('-' a:E) => format!("(-{a})");
            #[right(4)] E(a:E '^' b:E) => format!("({a}^{b})");
            #[left(5)] E(a:E '[' i:E ']') => format!("({a}[{i}])");
            E([c @ 'a'..='z']) => c.into();
        }
    }
    let only = |text| G::only(text).unwrap().value();
    assert_eq!(only("a-b+c"), "((a-b)+c)");
    assert_eq!(only("--a^b^c[d<e][f]<g+h"), "((-(-(a^(b^((c[(d<e)])[f])))))<(g+h))");
    assert_eq!(G::parse("a<b<c").unwrap_err().position(), Some(3));
    assert_eq!(G::best("a+b").unwrap().tree().to_string(), "(E (E 0=a) 1=+ (E 2=b))");
}

#[test]
fn fallible_actions_name_their_phrase() {
    grammar! {
        grammar G for char {
            start S;
            type S = Vec<u8>;
            type N = u8;
            S(all:N ++ ',') => all;
            N(digits:$(['0'..='9']+)) =>? digits.parse();
            N('x' digits:$([_] [_])) =>? {
                let byte = u8::from_str_radix(digits, 16)?;
                if byte == 0 {
                    return Err("zero".into());
                }
                Ok(byte)
            };
        }
    }
    assert_eq!(G::parse("1,xff"), Ok(vec![1, 255]));
    let error = G::parse("1,256").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Action, Some(2..5)));
    assert_eq!(G::best("x00").unwrap().value().unwrap_err().message(), "zero");
    assert_eq!(G::recognize("256"), Ok(true));
}

#[test]
fn actions_run_once_for_each_node_of_the_chosen_derivation() {
    struct Log(Vec<Range<usize>>);
    grammar! {
        #[lcfrs(allow_ambiguous)]
        grammar G for char {
            start S;
            state log: Log;
            S(at:@(S S)) => log.0.push(at);
            S('a');
        }
    }
    let mut log = Log(Vec::new());
    G::parse_with("aaaa", &mut log).unwrap();
    assert_eq!(log.0, [0..2, 0..3, 0..4]);
}

#[test]
fn several_start_symbols() {
    grammar! {
        grammar G for char {
            start List, OneItem;
            type List = Vec<char>;
            type OneItem = char;
            List(items:OneItem*) => items;
            OneItem(c:[_]) => c;
        }
    }
    assert_eq!((G::parse("ab"), G::parse_list("")), (Ok(vec!['a', 'b']), Ok(vec![])));
    assert_eq!(G::parse_one_item("a"), Ok('a'));
    assert_eq!(G::parser_one_item().recognize("ab"), Ok(false));
}

#[test]
fn ambiguity_is_shown_where_it_is() {
    grammar! {
        grammar G for char {
            start S;
            S(E ** ';');
            E(E '+' E);
            E('n');
        }
    }
    let error = G::only("n+n;n+n+n;n").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Ambiguous, Some(4..9)));
    assert!(
        error.message().contains("(E (E (E 4=n) 5=+ (E 6=n)) 7=+ (E 8=n)) and as (E (E 4=n)"),
        "{error}"
    );
}

#[test]
fn long_readings_are_shown_where_they_differ() {
    let program = program("grammar G for char { start S; S('('* A); S('('* B); A('x'); B('x'); }");
    let error = program.parser().only(&("(".repeat(100) + "x")).unwrap_err();
    assert!(error.message().contains("99=( (A 100=x)) and as …"), "{error}");
}

#[test]
fn completions_and_display_names() {
    grammar! {
        grammar G for str {
            start S;
            name Noun = "a noun";
            name "." = "a full stop";
            S("the" "old"? Noun "."?);
            Noun("cat");
            Noun("dog");
        }
    }
    let mut parser = G::parser();
    assert_eq!(parser.completions(&["the"]).unwrap().tokens(), ["\"cat\"", "\"dog\"", "\"old\""]);
    assert_eq!(G::parse(&["the", "."]).unwrap_err().expected(), ["\"old\"", "a noun"]);
    let after = parser.completions(&["the", "cat"]).unwrap();
    assert_eq!((after.tokens(), after.is_complete()), (&["a full stop".to_owned()][..], true));
    assert_eq!(parser.completions(&["the", "the", "cat"]).unwrap_err().position(), Some(1));
}

#[test]
fn bottom_up_names_an_unknown_token() {
    let program =
        program(r#"#[lcfrs(strategy = bottom_up)] grammar G for str { start S; S("a" "b"); }"#);
    let error = program.parser().best(&words("a c")).unwrap_err();
    assert_eq!((error.found(), error.span(), error.position()), (Some("c"), Some(1..2), None));
    assert_eq!(program.parser().completions(&["a"]).unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn trees_have_spans_in_the_order_of_the_head() {
    let program =
        program("grammar G for char { start S; S(y '-' x) <- P(x, y); P('a' 'a', 'é'); }");
    let tree = program.parser().best("é-aa").unwrap().tree();
    let Some(Child::Node(pair)) = tree.root().children().next() else { panic!("{tree}") };
    assert_eq!((pair.label(), pair.spans()), ("P", &[3..5, 0..2][..]));
    assert_eq!(tree.to_string(), "(S (P 0=é 2=a 3=a) 1=-)");
}

#[test]
fn counts_never_wrap() {
    for strategy in lcfrs_support::random::STRATEGIES {
        let program = program(&format!(
            "#[lcfrs(strategy = {strategy})] grammar G for char {{ start S; S(S S); S('a'); }}"
        ));
        let count = |len| program.parser().forest(&"a".repeat(len)).unwrap().count();
        // The Catalan numbers.
        assert_eq!(count(41).to_string(), "2622127042276492108820");
        assert_eq!(count(80), Count::Overflow);
        assert!(count(80).to_string().contains("overflow"));
    }
}

#[test]
fn cycles_have_sums_and_endless_derivations() {
    let inside = |rules: &str| {
        let program = program(&format!("grammar G for char {{ start S; {rules} }}"));
        let forest = program.parser().forest("").unwrap();
        assert_eq!(
            (forest.count().to_string(), forest.derivations().take(500).count()),
            ("infinite".into(), 500)
        );
        forest.log_inside().exp()
    };
    assert!((inside("#[weight(0.999)] S(S); S(());") - 1000.0).abs() < 1e-6);
    assert!((inside("#[weight(0.5)] S(S S); #[weight(0.5)] S(());") - 1.0).abs() < 1e-6);
    assert_eq!(inside("S(S); S(());"), f64::INFINITY);
    assert_eq!(
        inside("S(S E); S(()); #[weight(0.5)] E(E E); #[weight(0.5)] E(());"),
        f64::INFINITY
    );
    assert_eq!(inside("#[weight(0.5)] S(S S); #[weight(0.51)] S(());"), f64::INFINITY);
}

#[test]
fn more_terminals_than_lookahead_classes() {
    let rules: String =
        (0..300).map(|n| format!(r#"S("k{n}" W{n}); W{n}("v{n}" S?); S("only{n}");"#)).collect();
    let program = program(&format!("grammar G for str {{ start S; {rules} }}"));
    let mut parser = program.parser();
    for (key, value) in (0..300).step_by(7).flat_map(|key| (0..300).map(move |value| (key, value)))
    {
        let error = parser.best(&[format!("k{key}"), format!("v{value}"), "only5".into()]).err();
        assert_eq!(error.and_then(|error| error.position()), (key != value).then_some(1));
    }
}

#[test]
fn terminals_stay_text_in_the_documentation() {
    grammar! {
        grammar G for str {
            start S;
            S("```" "\"\n*/ \\" "<script>");
        }
    }
    assert_eq!(G::recognize(&["```", "\"\n*/ \\", "<script>"]), Ok(true));
    assert!(G::ACCOUNT.contains(r#"S("```" "\"\n*/ \\" "<script>")"#));
}
