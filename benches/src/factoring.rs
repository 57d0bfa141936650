//! How rank reduction and parsing grow.

use fastrand::Rng;
use lcfrs_support::factoring::{Pattern, reduce_rank};
use lcfrs_support::program;

use crate::measure::{growth, least, seconds, table, time};

pub fn rank_reduction() {
    table("rules | rank 200 | rank 2,000 | fitted exponent");
    let random = |rank| Pattern::random(&mut Rng::with_seed(1), rank, 2);
    let nested = |rank| Pattern::nested(&mut Rng::with_seed(1), rank);
    let kinds: [(_, &dyn Fn(usize) -> Pattern); 3] = [
        ("irreducible", &Pattern::irreducible),
        ("random", &random),
        ("deeply reducible", &nested),
    ];
    for (name, make) in kinds {
        let points = [200, 400, 800, 1400, 2000].map(|rank| {
            let pattern = make(rank);
            (rank, least(5, [&mut || seconds(|| reduce_rank(&pattern))])[0])
        });
        println!(
            "| {name} | {} | {} | {:.2} |",
            time(points[0].1),
            time(points[4].1),
            growth(points)
        );
    }
}

/// In these grammars every nonterminal derives all tuples of `a`s, so every join is tried.
pub fn joins() {
    const ONE: &str = "A(x 'a') <- A(x); A(());";
    const TWO: &str = "B(x 'a', y) <- B(x, y); B(x, y 'a') <- B(x, y); B((), ());";
    const THREE: &str = "C(x 'a', y, z) <- C(x, y, z); C(x, y 'a', z) <- C(x, y, z); C(x, y, z 'a') <- C(x, y, z); C((), (), ());";
    let top = "S(x y z) <- T(x, y, z);";
    let cases = [
        ("fan-out 1", format!("S(A A A A); {ONE}"), [100, 140, 200]),
        (
            "fan-out 2",
            format!(
                "S(x y) <- T(x, y); T(a1 b1 c1, c2 b2 a2) <- B(a1, a2), B(b1, b2), B(c1, c2); {TWO}"
            ),
            [16, 22, 28],
        ),
        (
            "fan-out 3",
            format!(
                "{top} T(a1 b1, b2, b3 a2 A a3) <- C(a1, a2, a3), C(b1, b2, b3); {ONE} {THREE}"
            ),
            [10, 13, 16],
        ),
        (
            "the same rule, binarized left to right",
            format!(
                "{top} T(p, q, r A s) <- P(p, q, r, s); P(a1 b1, b2, b3 a2, a3) <- C(a1, a2, a3), C(b1, b2, b3); {ONE} {THREE}"
            ),
            [10, 13, 16],
        ),
    ];
    table("grammar | `INFO.exponent` | tokens | steps at the longest | fitted exponent");
    for (name, rules, lengths) in cases {
        let program = program(&format!(
            "#[lcfrs(strategy = bottom_up)] grammar G for char {{ start S; {rules} }}"
        ));
        let points = lengths.map(|len| {
            let mut parser = program.parser();
            parser.forest(&"a".repeat(len)).unwrap();
            (len, parser.work() as f64)
        });
        println!(
            "| {name} | {} | {} to {} | {} | {:.2} |",
            program.info().exponent,
            lengths[0],
            lengths[2],
            points[2].1,
            growth(points)
        );
    }
}
