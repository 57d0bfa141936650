//! Alternatives, counts, parameters, aliases, bytes, `quiet` and `allow_dead_rules`.

use lcfrs::grammar;
use lcfrs_support::{errors, program, warnings};

#[test]
fn alternatives_have_one_value() {
    grammar! {
        grammar G for char {
            start S;
            type S = (char, &'input str, u8, Vec<u8>);
            type N = u8;
            type M = u8;
            type Either = u8;
            S(sign:('+' | '-') word:('x' | "yz" | 'q' 'r') e:Either rest:((',' | ';') (N | '(' M ')'))*) => (sign, word, e, rest);
            Either((N | M));
            N('1') => 1;
            M('2') => 2;
        }
    }
    assert_eq!(G::parse("-yz2,1;(2)"), Ok(('-', "yz", 2, vec![1, 2])));
    assert_eq!(G::parse("+qr1"), Ok(('+', "qr", 1, vec![])));
}

#[test]
fn counts_collect_their_items() {
    grammar! {
        #[lcfrs(deterministic)]
        grammar G for char {
            start S;
            type S = [usize; 4];
            S(a:'a'{3} b:'b'{1,2} c:'c'{2,} d:'d'{,1} 'e'{0}) => [a, b, c, d].map(|it| it.len());
        }
    }
    assert_eq!([G::parse("aaabcc"), G::parse("aaabbccccd")], [Ok([3, 1, 2, 0]), Ok([3, 2, 4, 1])]);
    let positions = ["aab", "aaaa", "aaabbb", "aaabcd", "aaabccdd"]
        .map(|it| G::parse(it).unwrap_err().position());
    assert_eq!(positions, [2, 3, 5, 5, 7].map(Some));
    assert_eq!(
        program("grammar G for char { start S; S('a'{1000}); }")
            .parser()
            .recognize(&"a".repeat(1000)),
        Ok(true)
    );
}

#[test]
fn parameters_take_any_symbol_and_any_fan_out() {
    grammar! {
        grammar G for char {
            start S;
            type S = (Vec<Vec<u8>>, Vec<(u8, char)>);
            type N = u8;
            type List<X, Sep> = Vec<X>;
            type Zip<A, B> = Vec<(A, B)>;
            type Joined<P> = P;
            name List = "a list";
            S('[' rows:List<List<N, ','>, (';' ' '*)> ']' pairs:Joined<Zip<N, ['a'..='z']>>) => (rows, pairs);
            List<X, Sep>(items:X ++ Sep) => items;
            Zip<A, B>(x a:A, y b:B) <- all:Zip<A, B>(x, y) => { all.push((a, b)); all };
            Zip<X, Y>((), ()) => Vec::new();
            Joined<P>(x '=' y) <- P(x, y);
            N([digit @ '0'..='9']) => digit as u8 - b'0';
        }
    }
    assert_eq!(
        G::parse("[1,2; 3]45=xy"),
        Ok((vec![vec![1, 2], vec![3]], vec![(4, 'x'), (5, 'y')]))
    );
    assert_eq!(G::parse("[]").unwrap_err().expected(), ["a list"]);
    assert!(
        G::best("[1]=").unwrap().tree().to_string().starts_with("(S 0=[ (List (List (N 1=1)))")
    );
}

#[test]
fn endless_expansion_is_one_error() {
    let doubling: String = (0..40).map(|n| format!("T{n}<X>(T{0}<X?> T{0}<X+>);", n + 1)).collect();
    for rules in
        ["T0<X>(X); T0<X>(T0<(X X)>);", "T0<X>(T0<T0<X>> T0<X*>);", &(doubling + "T40<X>(X);")]
    {
        let errors = errors(&format!("start S; S(T0<\"a\">); {rules}"));
        assert!(errors.contains("expands without end") && errors.lines().count() == 1, "{errors}");
    }
    assert!(
        errors(&format!("start S; S({}A{});", "T<".repeat(100_000), ">".repeat(100_000)))
            .contains("nest more than")
    );
}

#[test]
fn aliases_stand_for_patterns_in_rules_and_errors() {
    #[derive(Debug)]
    enum T {
        Plus,
        Open,
        Number(u8),
    }
    grammar! {
        grammar G for T {
            start S;
            token "+" = [T::Plus];
            token '(' = [T::Open];
            token "number" = [T::Number(n)];
            type S = u8;
            S(a:S "+" "number") => a + n;
            S([T::Open]? "number") => *n;
        }
    }
    assert_eq!(G::parse(&[T::Open, T::Number(1), T::Plus, T::Number(2)]), Ok(3));
    assert_eq!(G::parse(&[T::Plus]).unwrap_err().expected(), ["\"number\"", "'('"]);
}

#[test]
fn bytes_have_literals() {
    grammar! {
        #[lcfrs(deterministic)]
        grammar G for u8 {
            start S;
            type S = (&'input [u8], u8, usize);
            S(word:b"null" b'\xff' last:[b'0'..=b'9' | 0x80] rest:[c if *c != b'.']* b'.') => (word, *last, rest.len());
        }
    }
    assert_eq!(G::parse(b"null\xff\x80\0x."), Ok((&b"null"[..], 0x80, 2)));
    assert_eq!(G::parse(b"null\n").unwrap_err().message(), r"expected b'\xff', found b'\n'");
}

#[test]
fn quiet_phrases_are_never_expected() {
    grammar! {
        grammar G for char {
            start S;
            quiet Ws, '_';
            S(Ws 'a' Ws '_'? ('b' | ' ' 'c'));
            Ws((' ' | "/*" 'x'* "*/")*);
        }
    }
    let error = |input| G::parse(input).unwrap_err();
    assert_eq!([error("?").expected(), error("  /**/ ?").expected()], [["'a'"]; 2]);
    assert_eq!(error("a?").expected(), ["' '", "'b'"]);
    assert_eq!(error("/*x").message(), "unexpected end of input");
    assert!(G::parser().completions("").unwrap().tokens().contains(&"' '".into()));
}

#[test]
fn the_new_keywords_are_still_names() {
    grammar! {
        grammar G for char {
            start token;
            type token = u8;
            name quiet = "silence";
            token(quiet recover) => 1;
            quiet('q');
            recover('r');
        }
    }
    assert_eq!(
        (G::parse("qr"), G::parse("").unwrap_err().expected()),
        (Ok(1), &["silence".to_owned()][..])
    );
}

#[test]
fn dead_rules_are_dropped_with_one_warning() {
    grammar! {
        #[allow(deprecated)]
        #[lcfrs(allow_dead_rules)]
        grammar G for char {
            start S;
            type S = u8;
            S(n:Missing Alone) => n + 1;
            S(Endless+) => 2;
            S('a') => 3;
            Endless('e' Endless);
            Alone('b');
        }
    }
    assert_eq!((G::parse("a"), G::parse("e").unwrap_err().position()), (Ok(3), Some(0)));
    let texts = [
        "start S; S(\"a\"); S(Missing Alone); S(Endless); Endless(\"e\" Endless); Alone(\"b\");",
        "start S; tree s = S(\"a\"); tree z = Z(Z! \"b\"); tree y = Y(Z!);",
    ];
    for text in texts {
        assert!(errors(text).contains("allow_dead_rules"));
        let text = format!("#[lcfrs(allow_dead_rules)] {text}");
        assert!(
            warnings(&text).contains("derive nothing") && warnings(&text).lines().count() == 1,
            "{}",
            warnings(&text)
        );
        assert_eq!(program(&text).parser().recognize(&["a"]), Ok(true));
    }
    assert!(errors("#[lcfrs(allow_dead_rules)] start S; S(S \"a\");").contains("unproductive"));
}

#[test]
fn an_action_without_a_type_still_infers_its_unit() {
    grammar! {
        grammar G for char {
            start S;
            S('a') => Default::default();
            S('b') => unreachable!();
            S('c') =>? Err("refused");
        }
    }
    assert_eq!((G::parse("a"), G::parse("c").unwrap_err().message()), (Ok(()), "refused"));
    let text = "grammar G for char { start N; N(digits:$('1'+)) => digits.parse().unwrap(); }";
    assert!(warnings(text).contains("`N` has no type"));
}

#[test]
fn mistakes_get_the_spelling_used_here() {
    let cases = [
        ("S ::= 'a';", "`S('a' B) => value;`"),
        ("<S> ::= 'a';", "`S('a' B) => value;`"),
        ("S -> 'a';", "`S('a' B) => value;`"),
        ("pub rule s() -> u8 = \"a\" { 1 }", "leave out `rule`"),
        ("pub S: u8 = { 'a' => 1 };", "`start S;`"),
        ("S: u8 = 'a' => 1;", "`type S = T;`"),
        ("%left '+';", "#[left(1)]"),
        ("S('a' | 'b');", "`A(('a' | 'b'))`"),
        ("S('a' / 'b');", "`(X | Y)`"),
        ("S('a' ~ 'b');", "leave out `~`"),
        ("S(<e:S> 'a');", "`e:Exp`"),
        ("S(S <e:S>);", "`e:Exp`"),
        ("S('a'*<2,5>);", "`X{2,5}`"),
        ("S([a-z]);", "['a'..='z'"),
        ("S([^ 'a']);", "by a guard"),
        ("S('a' { 1 + 1 });", "an action follows"),
        ("S('a') { 1 };", "an action follows `=>`"),
        ("S('a') -> u8;", "`type A = T;`"),
        ("S(Expr); Exp('a');", "did you mean `Exp`?"),
        ("S(lefd) <- A(left); A('a');", "did you mean `left`?"),
        ("S('a'); tpye S = u8;", "did you mean `type`?"),
        ("S(Lits<'a'>); List<X>(X);", "did you mean `List`?"),
        ("S(List<'a', 'b'>); List<X>(X);", "takes 1 argument"),
        (
            "type S = u8; S(N); N('1') => 1;",
            "`N` has no type, so this rule has no value to pass on to `S`; add `type N = u8;`",
        ),
        ("S(x x) <- A(x); A('a');", "allow_copying"),
        ("S(!S 'a');", "`S` is recursive"),
        ("S(v:('a' | A)); A('b');", "some have none"),
        ("S('a'{3,2});", "smaller count first"),
    ];
    for (statements, advice) in cases {
        let errors = errors(&format!("grammar G for char {{ start S; {statements} }}"));
        assert!(errors.contains(advice), "{statements}: {errors}");
    }
    assert!(
        errors("#[lcfrs(determinstic)] start S; S(\"a\");")
            .contains("did you mean `deterministic`?")
    );
}
