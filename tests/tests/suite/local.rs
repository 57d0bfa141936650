//! On random grammars, the automaton's errors, completions, repairs and trees are held to the
//! chart's, and to naive accounts of what `leaf` and `recover_tree` promise.

use std::ops::Range;

use fastrand::Rng;
use lcfrs::{Child, Error, ErrorKind, Node, Parser, Program, Tree};
use lcfrs_support::agree::{Settled, automaton_and_chart, in_any_order};
use lcfrs_support::extended::{Extended, Notation};
use lcfrs_support::program;
use lcfrs_support::random::Grammar;
use lcfrs_support::repairs::repaired;
use lcfrs_support::sugared::{Spelling, Sugared};

#[derive(Debug, Default)]
struct Counts {
    settled: Settled,
    /// The inputs on which GLR began and ended at least three times.
    with_splits: usize,
    completions: usize,
    repairs: usize,
}

/// One grammar as three programs.
struct Case {
    text: String,
    leaves: Vec<String>,
    with_automaton: Program,
    chart_only: Program,
    without_leaves: Program,
}

impl Case {
    /// Gives some nonterminals a display name, and makes some quiet or leaves.
    fn new(plain: &str, rng: &mut Rng) -> Self {
        let (mut text, mut leaves) =
            (plain.trim_end().strip_suffix('}').unwrap().to_owned(), Vec::new());
        for name in
            (0..6).map(|at| format!("N{at}")).filter(|name| plain.contains(&format!("{name}(")))
        {
            text += &match rng.u8(..8) {
                0..3 => format!("name {name} = \"some {name}\";\n"),
                3 if name != "N0" => format!("quiet {name};\n"),
                _ => String::new(),
            };
            leaves.extend((rng.u8(..5) == 0).then_some(name));
        }
        let mut without_leaves = program(&format!("{text}}}"));
        text += &leaves.iter().map(|name| format!("leaf {name};\n")).collect::<String>();
        let with_automaton = program(&format!("{text}}}"));
        let mut chart_only = with_automaton.clone();
        (chart_only.automaton, without_leaves.automaton) = (None, None);
        Self { text, leaves, with_automaton, chart_only, without_leaves }
    }

    fn check(&self, input: &str, rng: &mut Rng, counts: &mut Counts) {
        let context = &format!("{}}}\non {input:?}", self.text);
        let mut parser = self.with_automaton.parser().always_split().work_limit(3_000_000);
        let Some(best) = automaton_and_chart(&mut parser, input, &mut counts.settled, context)
        else {
            return;
        };
        if let Ok(best) = &best {
            let whole = self.without_leaves.parser().best(input).unwrap().tree();
            assert_eq!(
                outline(best.tree().root(), &[]),
                outline(whole.root(), &self.leaves),
                "{context}"
            );
            assert_eq!(
                parser.recover_tree(input).unwrap().into_value(),
                Some(best.tree()),
                "{context}"
            );
            counts.with_splits += usize::from(parser.hard_spans().len() >= 3);
        }
        let prefix: String = input.chars().take(rng.usize(..=input.len())).collect();
        for prefix in [&prefix, input] {
            let [found, expected] = [&mut parser, &mut self.chart_only.parser()]
                .map(|it| it.completions(prefix).map_err(|error| in_any_order(&error)));
            assert_eq!(found, expected, "{context}, after {prefix:?}");
            counts.completions += usize::from(expected.is_ok() && !parser.needed_the_chart());
        }
        if let Err(error) = best {
            // Predicates can leave a grammar without any sentence, and then the search is long.
            let mut parser = parser.work_limit(100_000);
            self.check_repair(&mut parser, input, &error, context);
            counts.repairs += usize::from(!parser.needed_the_chart());
            self.check_repair(
                &mut self.chart_only.parser().work_limit(30_000),
                input,
                &error,
                context,
            );
        }
    }

    fn check_repair(
        &self,
        parser: &mut Parser<&Program>,
        input: &str,
        first: &Error,
        context: &str,
    ) {
        let recovered = match parser.recover_tree(input) {
            Err(error) if error.kind() == ErrorKind::WorkLimit => return,
            recovered => recovered.unwrap(),
        };
        let (errors, tree) = (recovered.errors(), recovered.value().unwrap());
        let context = format!("{context}\n{errors:?}\n{tree}");
        assert_eq!(
            (errors[0].span(), errors[0].expected()),
            (first.span(), first.expected()),
            "{context}"
        );
        assert_eq!(text_of(tree), input, "{context}");
        for at in (0..input.len()).filter(|&at| input.is_char_boundary(at)) {
            assert!(
                tree.token_at(at).is_some_and(|token| token.span().contains(&at)),
                "{context}: at {at}"
            );
        }
        if errors[0].repair().is_none() {
            return;
        }
        let edits = || errors.iter().flat_map(|error| error.repair().unwrap().edits());
        let spans = |is_wanted: fn(Node<'_>) -> bool| {
            let mut spans: Vec<_> = tree
                .nodes()
                .filter(|&node| is_wanted(node))
                .map(|node| node.spans()[0].clone())
                .collect();
            spans.sort_by_key(|span| span.start);
            spans.dedup();
            spans
        };
        let edited = |inserts| {
            edits()
                .filter(|edit| edit.is_insertion() == inserts)
                .map(|edit| edit.span())
                .collect::<Vec<_>>()
        };
        assert_eq!(
            (spans(|it| it.is_error()), spans(|it| it.is_missing())),
            (edited(false), edited(true)),
            "{context}"
        );
        let sentence = self
            .chart_only
            .parser()
            .best(&repaired(input, errors))
            .map(|best| shape(best.tree().root()));
        assert_eq!(Ok(shape(tree.root())), sentence, "{context}");
    }
}

fn text_of(tree: &Tree) -> String {
    let mut tokens: Vec<_> =
        tree.nodes().flat_map(Node::children).filter_map(Child::token).collect();
    tokens.sort_by_key(|token| token.index());
    assert!(tokens.iter().enumerate().all(|(at, token)| token.index() == at));
    tokens.iter().map(|token| token.text()).collect()
}

/// Each node with its spans and its tokens' spans, where each component of `leaves` is one token.
fn outline(node: Node<'_>, leaves: &[String]) -> String {
    let mut children: Vec<_> = node
        .children()
        .map(|child| match child {
            Child::Node(below) => outline(below, leaves),
            Child::Token(token) => format!("{:?}", token.span()),
        })
        .collect();
    if leaves.iter().any(|leaf| leaf == node.label()) {
        let mut spans: Vec<_> = node.spans().iter().filter(|span| !span.is_empty()).collect();
        spans.sort_by_key(|span| span.start);
        children = spans.iter().map(|span| format!("{span:?}")).collect();
    }
    format!("({} {:?} {})", node.label(), node.spans(), children.join(" "))
}

/// The labels and their nesting, in any order, without what a repair adds.
fn shape(node: Node<'_>) -> String {
    let below =
        node.children().filter_map(Child::node).filter(|it| !it.is_error() && !it.is_missing());
    let mut below: Vec<_> = below.map(shape).collect();
    below.sort();
    format!("({}{})", node.label(), below.concat())
}

/// Deletes, doubles or swaps a few characters.
fn spoilt(input: &str, rng: &mut Rng) -> String {
    let mut characters: Vec<_> = input.chars().collect();
    for _ in 0..rng.usize(1..4) {
        let Some([at, other]) =
            characters.len().checked_sub(1).map(|last| [0; 2].map(|_| rng.usize(..=last)))
        else {
            break;
        };
        match rng.u8(..3) {
            0 => drop(characters.remove(at)),
            1 => characters.insert(at, characters[other]),
            _ => characters.swap(at, other),
        }
    }
    String::from_iter(characters)
}

fn check_all(seeds: Range<u64>, grammar: impl Fn(u64) -> (String, Vec<String>)) -> Counts {
    let mut counts = Counts::default();
    for seed in seeds {
        let ((text, inputs), rng) = (grammar(seed), &mut Rng::with_seed(seed));
        let case = Case::new(&text, rng);
        for input in inputs {
            case.check(&input, rng, &mut counts);
            case.check(&spoilt(&input, rng), rng, &mut counts);
        }
    }
    counts
}

fn sugared(seeds: Range<u64>) {
    let (count, counts) = (
        seeds.clone().count(),
        check_all(seeds, |seed| {
            let grammar = Sugared::new(seed, Spelling::Literals);
            let mut inputs: Vec<_> = grammar.inputs(seed).into_iter().step_by(4).collect();
            inputs.push(grammar.sentence(seed, if seed % 8 == 0 { 900 } else { 100 }));
            (grammar.text(), inputs)
        }),
    );
    assert!(
        counts.with_splits > count / 4
            && counts.repairs > 2 * count
            && counts.completions > 4 * count,
        "{counts:?}"
    );
}

fn extended(seeds: Range<u64>) {
    let (count, counts) = (
        seeds.clone().count(),
        check_all(seeds, |seed| {
            let grammar = Extended::new(seed);
            (
                grammar.text("", Notation::Literals, false),
                grammar.inputs(12).into_iter().step_by(3).collect(),
            )
        }),
    );
    assert!(counts.repairs > count && counts.completions > count, "{counts:?}");
}

fn plain(seeds: Range<u64>) {
    let (count, counts) = (
        seeds.clone().count(),
        check_all(seeds, |seed| {
            let grammar = Grammar::new(seed, false);
            (grammar.text("predictive", false), grammar.long_inputs(seed, 4..=12))
        }),
    );
    assert!(counts.repairs > count / 2 && counts.completions > count, "{counts:?}");
}

#[test]
fn grammars_as_people_write_them() {
    sugared(0..150);
}

#[test]
fn lookaheads_and_copies() {
    extended(0..150);
}

#[test]
fn any_fan_out() {
    plain(0..150);
}

#[test]
#[ignore = "takes minutes"]
fn many_more_as_people_write_them() {
    sugared(150..4000);
}

#[test]
#[ignore = "takes minutes"]
fn many_more_with_lookaheads() {
    extended(150..3000);
}

#[test]
#[ignore = "takes minutes"]
fn many_more_of_any_fan_out() {
    plain(150..4000);
}
