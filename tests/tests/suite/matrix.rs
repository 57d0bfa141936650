//! What is particular to `strategy = matrix`. The random grammars cover the rest.

use fastrand::Rng;
use lcfrs::ErrorKind;
use lcfrs_support::allocator::measure;
use lcfrs_support::program;

fn text(rules: &str) -> String {
    format!(
        "#[lcfrs(allow_ill_nested, strategy = matrix)] grammar G for char {{ start S; {rules} }}"
    )
}

const PAIRS: &str = "S(x y) <- A(x, y); A('a', 'a');";
const WRAP: &str = "A(b1 c1, c2 b2) <- A(b1, b2), A(c1, c2);";
const STRAIGHT: &str = "A(b1 c1, b2 c2) <- A(b1, b2), A(c1, c2);";

#[test]
fn contact_rank_and_balance_of_the_papers_rules() {
    let measures = |rules: &str| {
        let compiled = lcfrs_compiler::compile(&text(rules), ".".as_ref()).unwrap();
        (
            compiled.program.info().contact_rank,
            compiled.account.contains(", balanced"),
            compiled.account,
        )
    };
    assert!(
        matches!(measures("S(S S); S('a');"), (1, false, account) if account.contains("S: {1}\n"))
    );
    assert!(
        matches!(measures(&format!("{PAIRS} {WRAP}")), (2, false, account) if account.contains("A: {1, 4}\n"))
    );
    assert!(
        matches!(measures(&format!("{PAIRS} {WRAP} {STRAIGHT}")), (2, true, account) if account.contains("A: {1, 3} {1, 4}\n"))
    );
    assert!(matches!(measures(&format!("{PAIRS} A(x, y S) <- A(x, y);")), (3, false, _)));
    assert!(
        matches!(measures(&format!("{PAIRS} A(S, S);")), (3, false, account) if account.contains("for single-initial form"))
    );
}

/// Inputs of several tiles, which reach Valiant's block products with both of their methods.
#[test]
fn long_context_free_inputs() {
    let dyck = program(&text("S(S S); S(Open S ')'); S(Open ')'); Open('(');"));
    let odd = program(&text("S(S E); S(E S); S('a'); E(S S); E(E E);"));
    let rng = &mut Rng::with_seed(1);
    for (round, pairs) in [127, 128, 300, 530].into_iter().enumerate() {
        let mut dyck = dyck.parser().portable(round % 2 == 0);
        let mut input = String::new();
        (0..pairs).for_each(|_| input.insert_str(rng.usize(..=input.len()), "()"));
        assert_eq!(
            dyck.best(&input).unwrap().tree().root().spans(),
            std::slice::from_ref(&(0..2 * pairs))
        );
        let at = rng.usize(..input.len());
        input.replace_range(at..=at, if &input[at..=at] == "(" { ")" } else { "(" });
        assert_eq!(dyck.recognize(&input), Ok(false));
    }
    for (len, portable) in [(513, false), (800, false), (801, true)] {
        assert_eq!(odd.parser().portable(portable).recognize(&"a".repeat(len)), Ok(len % 2 == 1));
    }
}

/// Each nonterminal has a letter, a pair of brackets around one child, and a rule of two children.
/// Few splits lead to a parse, so none may be lost between tiles.
#[test]
fn random_long_inputs_agree_with_predictive() {
    fn derive(rng: &mut Rng, rules: &[[usize; 3]], head: usize, len: usize) -> String {
        let [inner, left, right] = rules[head];
        let split = rng.usize(1..len.max(2));
        match len {
            ..=2 => head.to_string(),
            _ if rng.bool() => {
                format!("{}{})", ['(', '[', '<'][head], derive(rng, rules, inner, len - 2))
            }
            _ => derive(rng, rules, left, split) + &derive(rng, rules, right, len - split),
        }
    }
    let rng = &mut Rng::with_seed(2);
    for _ in 0..5 {
        let rules =
            [0, 1, 2].map(|head| [rng.usize(..3), (head + 1) % 3, (head + rng.usize(1..3)) % 3]);
        let written = rules.iter().zip(['(', '[', '<']).enumerate().map(
            |(head, ([inner, left, right], open))| {
                format!(
                    "N{head}('{head}'); N{head}({open:?} N{inner} ')'); N{head}(N{left} N{right});"
                )
            },
        );
        let text = text(&format!("S(N0); {}", written.collect::<String>()));
        let (matrix, items) = (program(&text), program(&text.replace("= matrix", "= predictive")));
        let input = derive(rng, &rules, 0, 900);
        assert!(input.len() > 512 && items.parser().recognize(&input) == Ok(true));
        for input in [input.replacen('1', "2", 1), input] {
            let count = |program: &lcfrs::Program| {
                program.parser().forest(&input).map(|forest| forest.count()).map_err(|it| it.kind())
            };
            assert_eq!(count(&matrix), count(&items), "{text}");
        }
    }
}

#[test]
fn too_long_an_input_fails_before_it_allocates() {
    let (program, input) = (program(&text(&format!("{PAIRS} {WRAP}"))), "a".repeat(100_000));
    let (result, usage) = measure(|| program.parser().recognize(&input));
    let error = result.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::MemoryLimit);
    assert!(error.to_string().contains("use `predictive`") && usage.peak < 8 << 20, "{usage:?}");
}

#[test]
fn a_dense_unweighted_parse_reads_back_little() {
    let program = program(&text("S(S S); S('a');"));
    let mut parser = program.parser();
    assert!(
        parser
            .best(&"a".repeat(300))
            .unwrap()
            .tree()
            .to_string()
            .ends_with("(S 298=a)) (S 299=a))")
    );
    assert!(parser.work() < 300 * 300 * 300 / 6 / 4);
}

/// With a bit for every choice of endpoints, these would need from 100 MiB to many GiB.
#[test]
fn memory_follows_what_a_symbol_can_span() {
    for (rules, input, most) in [
        (
            "S(x y) <- A(x, y); A('a' x, y 'b') <- A(x, y); A('a', 'b');",
            "a".repeat(300) + &"b".repeat(300),
            48,
        ),
        ("S('a'* x 'a'* y 'a'*) <- A(x, y); A('b', 'b');", "a".repeat(900) + "bab", 40),
        ("S('a' S); S(());", "a".repeat(30_000), 8),
        ("S(S 'a'); S(());", "a".repeat(30_000), 8),
    ] {
        let program = program(&text(rules));
        let mut parser = program.parser().memory_limit(most << 20);
        assert_eq!(parser.recognize(&input), Ok(true), "{rules}");
        assert_eq!(parser.forest(&input).unwrap().try_log_inside(), Ok(0.0), "{rules}");
    }
}

#[test]
fn the_account_says_what_a_chart_holds_and_when_another_engine_is_better() {
    let account =
        |rules: &str| lcfrs_compiler::compile(&text(rules), ".".as_ref()).unwrap().account;
    let (dense, list) = (account(&format!("{PAIRS} {WRAP}")), account("S(S 'a'); S('a');"));
    assert!(dense.contains("O(n^4) phrases, most of them of A") && !dense.contains("`predictive`"));
    assert!(list.contains("O(n^1) phrases") && list.contains("`predictive`"), "{list}");
}
