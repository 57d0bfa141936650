//! Stack, memory, limits and cancellation.

use std::sync::atomic::{AtomicUsize, Ordering};

use lcfrs::{ErrorKind, grammar};
use lcfrs_examples::abcd::Abcd;
use lcfrs_support::allocator::measure;
use lcfrs_support::program;
use lcfrs_support::random::STRATEGIES;

macro_rules! nested {
    ($name:ident, $strategy:ident) => {
        grammar! {
            #[lcfrs(strategy = $strategy, allow_ambiguous)]
            grammar $name for char {
                start S;
                type S = usize;
                #[weight(0.5)] S('(' depth:S ')') => depth + 1;
                S('x') => 0;
                S('x') => 0;
            }
        }
    };
}
nested!(Predictive, predictive);
nested!(BottomUp, bottom_up);

macro_rules! deep {
    ($grammar:ident, $depth:expr) => {
        let task = || {
            let input = format!("{}x{}", "(".repeat($depth), ")".repeat($depth));
            assert_eq!($grammar::parse(&input), Ok($depth));
            let forest = $grammar::forest(&input).unwrap();
            assert_eq!(forest.count(), 2);
            assert!(forest.log_inside() < 0.0);
            let second = forest.derivations().nth(1).unwrap();
            assert_eq!(second.tree().to_string().matches("(S").count(), $depth + 1);
        };
        std::thread::Builder::new().stack_size(256 << 10).spawn(task).unwrap().join().unwrap();
    };
}

#[test]
fn a_million_deep_on_a_small_stack() {
    deep!(Predictive, 1_000_000);
}

#[test]
fn deep_bottom_up() {
    deep!(BottomUp, 100_000);
}

#[test]
fn nothing_is_allocated_before_the_first_parse() {
    let (_, usage) = measure(|| (Abcd::parser(), BottomUp::parser(), Abcd::INFO));
    assert_eq!(usage.calls, 0);
    assert!(measure(|| Abcd::recognize("abcd")).1.calls > 0);
}

#[test]
fn a_reused_parser_recognizes_without_allocating() {
    let (mut predictive, mut bottom_up) = (Predictive::parser(), BottomUp::parser());
    for (input, expected) in [("((((x))))", true), ("((((x)))", false), ("(?", false)] {
        let mut both =
            || (predictive.recognize(input).unwrap(), bottom_up.recognize(input).unwrap());
        both();
        let (found, usage) = measure(both);
        assert_eq!((found, usage.calls), ((expected, expected), 0));
    }
}

fn ambiguous(strategy: &str) -> lcfrs::Program {
    program(&format!(
        "#[lcfrs(strategy = {strategy})] grammar G for char {{ start S; S(S S); S('a'); }}"
    ))
}

#[test]
fn a_hugely_ambiguous_input_stops_under_the_memory_limit() {
    const CAP: usize = 8 << 20;
    for program in STRATEGIES.map(ambiguous) {
        let (result, usage) =
            measure(|| program.parser().memory_limit(CAP).forest(&"a".repeat(3000))?.try_count());
        let error = result.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::MemoryLimit);
        assert!(error.to_string().contains("memory limit of 8388608 bytes"));
        assert!(usage.peak as usize <= CAP, "{usage:?}");
    }
}

#[test]
fn a_parser_works_again_after_a_limit() {
    for program in STRATEGIES.map(ambiguous) {
        let mut parser = program.parser().work_limit(20_000);
        let count = parser.forest(&"a".repeat(300)).and_then(|forest| forest.try_count());
        assert_eq!(count.unwrap_err().kind(), ErrorKind::WorkLimit);
        assert_eq!(parser.best(&"a".repeat(300)).unwrap_err().kind(), ErrorKind::WorkLimit);
        assert_eq!(parser.forest("aaaa").unwrap().count(), 5);
    }
}

#[test]
fn best_keeps_no_forest() {
    for program in STRATEGIES.map(ambiguous) {
        let input = "a".repeat(150);
        let best = measure(|| program.parser().best(&input).unwrap().log_weight()).1;
        let forest = measure(|| program.parser().forest(&input).unwrap().count()).1;
        assert!(best.peak * 4 < forest.peak, "{best:?} {forest:?}");
    }
}

#[test]
fn a_parse_can_be_cancelled() {
    for program in STRATEGIES.map(ambiguous) {
        let asked = AtomicUsize::new(0);
        let mut parser =
            program.parser().cancel_when(move || asked.fetch_add(1, Ordering::Relaxed) == 5);
        assert_eq!(parser.forest(&"a".repeat(2000)).unwrap_err().kind(), ErrorKind::Cancelled);
    }
}

#[test]
fn an_exponentially_large_derivation_hits_a_limit() {
    let doubling: String = (0..60).map(|n| format!("N{n}(N{0} N{0});", n + 1)).collect();
    let program = program(&format!("grammar G for char {{ start N0; {doubling} N60(()); }}"));
    assert_eq!(program.parser().forest("").unwrap().count(), 1);
    assert_eq!(
        program.parser().memory_limit(1 << 20).best("").unwrap_err().kind(),
        ErrorKind::MemoryLimit
    );
}

#[test]
fn lists_and_counting_take_linear_work() {
    let lists = ["S(S 'a'); S('a');", "S('a' S); S('a');", "S('a' S); S(());", "S('a'*);"];
    for rules in lists {
        let program = program(&format!("grammar G for char {{ start S; {rules} }}"));
        let work = |len| {
            let mut parser = program.parser();
            parser.best(&"a".repeat(len)).map(|_| parser.work()).unwrap()
        };
        assert!(work(10_000) <= 11 * work(1000), "{rules}");
    }
    let recursions = [
        ("S('[' L ','? ']'); L('x'); L('x' ',' L);", "[", "x,", "]"),
        ("#[right(2)] S(S \"**\" S); #[left(1)] S(S '*' S); S('x');", "", "x**", "x"),
        ("#[right(1)] S(S W '^' W S); S('x'); W(' '*);", "", "x ^ ", "x"),
        ("S(A \"aab\"); A('a' B); B('a' A); A(());", "", "aa", "aab"),
    ];
    for (rules, before, item, after) in recursions {
        let program = program(&format!("grammar G for char {{ start S; {rules} }}"));
        let work = |len| {
            let (mut parser, input) =
                (program.parser(), [before, &item.repeat(len), after].concat());
            assert_eq!(parser.forest(&input).unwrap().count(), 1);
            let forest = parser.work();
            let best = parser.best(&input).map(|_| parser.work()).unwrap();
            assert!(parser.best(&(input + "?")).unwrap_err().position().is_some());
            [forest, best, parser.work()]
        };
        assert!(
            work(10_000).iter().zip(work(1000)).all(|(&long, short)| long <= 11 * short),
            "{rules}"
        );
    }
    let work = |n| {
        let mut parser = Abcd::parser();
        parser
            .parse(&["a", "b", "c", "d"].map(|letter| letter.repeat(n)).concat())
            .map(|_| parser.work())
            .unwrap()
    };
    assert!(work(10_000) <= 11 * work(1000));
}
