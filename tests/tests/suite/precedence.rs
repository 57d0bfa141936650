//! Random tables of operators against a precedence-climbing parser.

use fastrand::Rng;
use lcfrs_support::random::STRATEGIES;
use lcfrs_support::{program, warnings, words};

#[derive(Clone, Copy, PartialEq)]
enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

/// Operator `n` is the letter `n`, and the atom is `x`.
struct Table {
    operators: Vec<(Fixity, usize)>,
    is_left: [bool; 4],
}

impl Table {
    fn text(&self) -> String {
        let rules = self.operators.iter().zip('a'..).map(|(&(fixity, level), letter)| {
            let [left, right] =
                [Fixity::Prefix, Fixity::Postfix].map(|it| if fixity == it { "" } else { "E" });
            let side = if self.is_left[level] { "left" } else { "right" };
            format!("#[{side}({level})] E({left} '{letter}' {right});")
        });
        format!("grammar G for char {{ start E; {} E('x'); }}", rules.collect::<String>())
    }

    fn sentence(&self, rng: &mut Rng, size: usize) -> String {
        let Some(rest) = size.checked_sub(1) else { return "x".into() };
        let (operator, split) = (rng.usize(..self.operators.len()), rng.usize(..=rest));
        let letter = char::from(b'a' + operator as u8);
        match self.operators[operator].0 {
            Fixity::Prefix => format!("{letter}{}", self.sentence(rng, rest)),
            Fixity::Postfix => format!("{}{letter}", self.sentence(rng, rest)),
            Fixity::Infix => {
                format!("{}{letter}{}", self.sentence(rng, split), self.sentence(rng, rest - split))
            }
        }
    }

    /// The discbracket of the longest expression at `at` whose operators have at least this level.
    fn climb(&self, input: &[u8], at: &mut usize, least: usize) -> String {
        let operator = |at: usize| self.operators.get(usize::from(input.get(at)? - b'a')).copied();
        let apply = |left: &str, at: &mut usize| {
            let (own, token) = (operator(*at), format!("{at}={}", char::from(input[*at])));
            *at += 1;
            let right = own.filter(|own| own.0 != Fixity::Postfix).map(|(_, level)| {
                format!(" {}", self.climb(input, at, level + usize::from(self.is_left[level])))
            });
            format!("(E {left}{token}{})", right.unwrap_or_default())
        };
        let mut tree = apply("", at);
        while operator(*at).is_some_and(|(_, level)| level >= least) {
            tree = apply(&(tree + " "), at);
        }
        tree
    }
}

#[test]
fn each_sentence_has_the_one_reading_of_precedence_climbing() {
    let rng = &mut Rng::with_seed(1);
    for number in 0..300 {
        let operator =
            |_| ([Fixity::Prefix, Fixity::Infix, Fixity::Postfix][rng.usize(..3)], rng.usize(..4));
        let table = Table {
            operators: (0..1 + number % 7).map(operator).collect(),
            is_left: [(); 4].map(|()| rng.bool()),
        };
        let text = format!("#[lcfrs(strategy = {})] {}", STRATEGIES[number % 3], table.text());
        let program = program(&text);
        for size in (0..20).map(|size| size % 7) {
            let (input, mut parser) = (table.sentence(rng, size), program.parser());
            let expected = Ok(table.climb(input.as_bytes(), &mut 0, 0));
            for found in [parser.only(&input), parser.best(&input)] {
                assert_eq!(found.map(|it| it.tree().to_string()), expected, "{input} in {text}");
            }
        }
    }
}

#[test]
fn a_copied_rule_keeps_its_action_and_its_name() {
    lcfrs::grammar! {
        grammar G for char {
            start E;
            type E = String;
            name E = "an expression";
            #[right(0)] E(f:$('f') a:E) => format!("({f}{a})");
            #[left(1)] E(a:E '+' b:E) => format!("({a}+{b})");
            #[left(2)] E(a:E '!') => format!("({a}!)");
            #[left(3)] E(a:E '*' b:E) => format!("({a}*{b})");
            E('x') => "x".into();
        }
    }
    assert_eq!(G::parse("x!*x+fx+x").unwrap(), "(((x!)*x)+(f(x+x)))");
    assert_eq!(G::parse("+").unwrap_err().expected(), ["an expression"]);
}

#[test]
fn an_else_goes_to_the_nearest_if_through_other_rules() {
    let text = r#"#[lcfrs(deterministic)] start S;
        S(If); S(Loop); S("x"); Loop("while" S);
        #[nonassoc(1)] If("if" S); #[nonassoc(2)] If("if" S "else" S);"#;
    let tree = program(text).parser().only(&words("if while if x else x")).unwrap().tree();
    assert!(tree.to_string().ends_with("(If 2=if (S 3=x) 4=else (S 5=x)))))))"), "{tree}");
    assert_eq!(warnings(text), "");
}

#[test]
fn beside_juxtaposition_a_minus_is_infix_where_it_can_be() {
    let program = program(
        r#"#[lcfrs(deterministic)] start E; E("a");
        #[left(1)] E(E "-" E); #[right(2)] E("-" E); #[right(2)] E("!" E); #[left(3)] E(E E);"#,
    );
    let shape = |input| {
        program
            .parser()
            .only(&words(input))
            .unwrap()
            .tree()
            .to_string()
            .replace(|it: char| it.is_ascii_digit() || "E= ".contains(it), "")
    };
    assert_eq!(
        ["a - a - a", "- a a - - a", "a ! a"].map(shape),
        ["(((a)-(a))-(a))", "((-((a)(a)))-(-(a)))", "((a)(!(a)))"]
    );
}

#[test]
fn a_precedence_that_decides_nothing_gets_a_warning() {
    let idle = [
        r#"#[left(1)] S("(" S ")");"#,
        r#"#[right(1)] S("-" S);"#,
        r#"#[right(2)] S("if" S); #[right(1)] S("if" S "else" S);"#,
    ];
    for rules in idle {
        assert!(
            warnings(&format!("start S; S(\"x\"); {rules}")).contains("decides nothing"),
            "{rules}"
        );
    }
}
