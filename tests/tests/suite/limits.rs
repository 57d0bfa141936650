//! Counters, costs and memory at the ends of their ranges.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lcfrs::{Count, ErrorKind, Program};
use lcfrs_support::allocator::measure;
use lcfrs_support::program;
use lcfrs_support::random::STRATEGIES;

fn grammar(strategy: &str, rules: &str) -> Program {
    program(&format!("#[lcfrs(strategy = {strategy})] grammar G for char {{ start S; {rules} }}"))
}

/// `N0` derives nothing, by 2^`depth` rules that each have this attribute.
fn doubling(depth: usize, attribute: &str) -> String {
    let rules: String = (0..depth).map(|n| format!("N{n}(N{0} N{0});", n + 1)).collect();
    format!("{rules} {attribute} N{depth}(());")
}

#[test]
fn billions_of_phrases_wrap_no_counter() {
    let program = grammar("predictive", "S(L 'a' 'b'); L('a' L); L('a');");
    let mut parser = program.parser().work_limit(u64::MAX);
    assert_eq!(parser.recognize(&("a".repeat(93_000) + "b")), Ok(true));
}

#[test]
fn a_huge_derivation_is_a_limit_error_of_the_iterator() {
    for strategy in STRATEGIES {
        let program = grammar(strategy, &format!("S(N0); {}", doubling(26, "")));
        let forest = program.parser().memory_limit(1 << 20).forest("").unwrap();
        let mut derivations = forest.derivations();
        let (next, usage) = measure(|| derivations.next());
        assert!(next.is_none() && usage.peak <= 1 << 20, "{usage:?}");
        assert_eq!(derivations.try_next().unwrap_err().kind(), ErrorKind::MemoryLimit);
    }
}

#[test]
fn a_long_cycle_is_summed_in_little_memory() {
    let ring = |n| format!("#[weight(0.5)] N{n}(N{}); #[weight(0.5)] N{n}('a');", (n + 1) % 4000);
    let program =
        grammar("predictive", &format!("S(N0); {}", (0..4000).map(ring).collect::<String>()));
    let (inside, usage) =
        measure(|| program.parser().memory_limit(8 << 20).forest("a")?.try_log_inside());
    assert!(inside.unwrap().abs() < 1e-9 && usage.peak < 2 << 20, "{usage:?}");
}

#[test]
fn every_call_of_a_forest_stays_within_any_memory_limit() {
    let program =
        grammar("predictive", "#[weight(0.2)] S(S S); S('a'); #[weight(0.1)] S(S); S(());");
    let (input, mut stopped) = ("a".repeat(40), 0);
    for limit in (256..1500).step_by(128).map(|it| it << 10) {
        let (result, usage) = measure(|| {
            let forest = program.parser().memory_limit(limit).forest(&input).ok()?;
            let mut derivations = forest.derivations();
            let listed = (0..2000).try_for_each(|_| derivations.try_next().map(drop));
            drop(derivations);
            Some([forest.try_count().err(), forest.try_log_inside().err(), listed.err()])
        });
        let errors = result.into_iter().flatten().flatten();
        stopped += errors.inspect(|error| assert_eq!(error.kind(), ErrorKind::MemoryLimit)).count();
        assert!(usage.peak as usize <= limit + (64 << 10), "{limit}: {usage:?}");
    }
    assert!(stopped > 0, "{stopped}");
}

#[test]
fn a_forest_can_be_cancelled() {
    let (program, flag) =
        (grammar("predictive", "S(S S); S('a');"), Arc::new(AtomicBool::new(false)));
    let seen = Arc::clone(&flag);
    let mut parser = program.parser().cancel_when(move || seen.load(Ordering::Relaxed));
    let forest = parser.forest("aaaa").unwrap();
    assert_eq!(forest.try_count(), Ok(Count::Exact(5)));
    flag.store(true, Ordering::Relaxed);
    let errors = [
        forest.try_count().err(),
        forest.try_log_inside().err(),
        forest.derivations().try_next().err(),
    ];
    assert_eq!(errors.map(|error| error.unwrap().kind()), [ErrorKind::Cancelled; 3]);
    assert!(forest.count() == Count::Unknown && forest.log_inside().is_nan());
}

#[test]
fn costs_beyond_64_bits_still_rank() {
    // Each use of the weight costs 1,381 nats, so the sum passes 2³¹ nats.
    let (light, heavy) = ("#[weight(1e-300 / 1e300)]", "#[weight(1e300 / 1e-300)]");
    let cases = [light, heavy, light].into_iter().zip(STRATEGIES);
    for (attribute, strategy) in cases {
        let rules = format!(
            "#[weight(0.001)] S(N0 X); S(N0 Y); X('b'); Y('b'); {}",
            doubling(21, attribute)
        );
        let program = grammar(strategy, &rules);
        let weight = program.parser().best("b").unwrap().log_weight().abs();
        let without_x = (0..1 << 21).fold(0.0, |sum, _| sum + 2.0 * 1e300_f64.ln());
        assert!((weight - without_x).abs() < 1.0, "{strategy}: {weight}");
    }
}

#[test]
fn a_weight_above_one_leaves_pruning_on() {
    let dense = "#[weight(0.01)] S(S S); #[weight(0.5)] S(S 'a'); #[weight(0.4)] S('a');";
    let work = |more: &str| {
        let program = grammar("bottom_up", &format!("{dense} {more}"));
        let mut parser = program.parser();
        parser.best(&"a".repeat(60)).map(|_| parser.work()).unwrap()
    };
    for heavy in ["#[weight(1.0001)] S('z');", "#[weight(3)] S('z');", "#[weight(3)] S(S 'z');"] {
        assert!(work(heavy) < 2 * work(""), "{heavy}: {} for {}", work(heavy), work(""));
    }
}

#[test]
fn a_long_literal_compiles_with_linear_effort() {
    for strategy in STRATEGIES {
        let effort = |len: usize| {
            let text = "ab".repeat(len / 2);
            let (program, usage) = measure(|| grammar(strategy, &format!("S({text:?});")));
            assert!(strategy != "predictive" || program.parser().recognize(&text) == Ok(true));
            usage.calls
        };
        assert!(effort(10_000) < 11 * effort(1000), "{strategy}");
    }
}
