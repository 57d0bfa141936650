//! Holds a parser to the reference's answers for one input.

use lcfrs::__private::{Scan, Tokens};
use lcfrs::{Count, Derivation, Error, ErrorKind, Input, Parser, Tree};

use crate::random::{Grammar, weight};
use crate::reference::{self, Chart};

const K: usize = 6;

/// The count and the best trees, to compare parsers by where the reference is too slow. `None` at
/// a limit.
pub fn answers_within_limits<G: Scan<str>>(
    parser: &mut Parser<G>,
    input: &str,
) -> Option<(Count, Vec<Tree>)> {
    let mut answers = || -> Result<_, Error> {
        let trees: Vec<_> = parser.k_best(input, K)?.iter().map(Derivation::tree).collect();
        assert_eq!(parser.best(input)?.tree(), trees[0]);
        Ok((parser.forest(input)?.try_count()?, trees))
    };
    match answers() {
        Err(error) if error.kind() == ErrorKind::Syntax => Some((Count::Exact(0), Vec::new())),
        answers => answers.ok(),
    }
}

/// What the reference says of an input.
pub struct Expected<'g> {
    grammar: &'g Grammar,
    input: &'g str,
    pub chart: Chart<'g>,
    pub best: Vec<reference::Derivation>,
    pub count: Option<u128>,
    inside: [f64; 2],
}

impl<'g> Expected<'g> {
    pub fn new(grammar: &'g Grammar, input: &'g str) -> Self {
        Self::within(grammar, input, usize::MAX).unwrap()
    }

    /// `None` if the reference would need more than this many cuts, or find more derivations.
    pub fn within(grammar: &'g Grammar, input: &'g str, budget: usize) -> Option<Self> {
        let chart = Chart::within(grammar, &input.chars().collect::<Vec<_>>(), false, budget)?;
        let count = chart.count();
        if count.unwrap_or(u128::MAX).min(usize::MAX as u128) > budget as u128 {
            return None;
        }
        Some(Self { grammar, input, best: chart.best(K), count, inside: chart.inside(256), chart })
    }

    /// Recognition, count, inside weight, and the best derivations by every call that gives them.
    pub fn check<G: Scan<str>>(&self, parser: &mut Parser<G>, context: &str) {
        let input = self.input;
        let context = format!("{context}\non {input:?}");
        assert_eq!(parser.recognize(input), Ok(self.chart.accepts()), "{context}");
        if !self.chart.accepts() {
            assert!(parser.best(input).is_err() && parser.forest(input).is_err(), "{context}");
            return;
        }
        let forest = parser.forest(input).expect(&context);
        assert_eq!(forest.count(), self.count.map_or(Count::Infinite, Count::Exact), "{context}");
        let found = forest.log_inside();
        let is_within =
            |[least, most]: [f64; 2]| (least.ln() - 1e-7..=most.ln() + 1e-7).contains(&found);
        // A sum that settles very slowly looks as if it diverged, until the reference goes deeper.
        assert!(
            is_within(self.inside) || is_within(self.chart.inside(1 << 16)),
            "{context}: inside {}, not {:?}",
            found.exp(),
            self.inside
        );

        self.same(&forest.derivations().take(K).collect::<Vec<_>>(), &self.best, &context);
        self.same(&parser.k_best(input, K).expect(&context), &self.best, &context);
        self.same(&[parser.best(input).expect(&context)], &self.best[..1], &context);
        assert_eq!(parser.only(input).is_ok(), self.count == Some(1), "{context}");
    }

    fn same<G: Scan<str>>(
        &self,
        found: &[Derivation<G, str>],
        expected: &[reference::Derivation],
        context: &str,
    ) {
        assert_eq!(found.len(), expected.len(), "{context}");
        let letters = |offset: usize| self.input[..offset].chars().count();
        for (rank, (found, expected)) in found.iter().zip(expected).enumerate() {
            assert!(
                (found.log_weight() - weight(expected.weight).ln()).abs() < 1e-9,
                "{context}: weight at rank {rank}"
            );
            let tree = found.tree();
            let spans = |node: lcfrs::Node| {
                node.spans().iter().map(|it| (letters(it.start), letters(it.end))).collect()
            };
            let mut nodes: Vec<_> =
                tree.nodes().map(|node| (node.label().to_owned(), spans(node))).collect();
            nodes.sort();
            assert_eq!(nodes, self.chart.nodes(expected), "{context}: {tree} at rank {rank}");
        }
    }

    /// The error position, the expected set and the completions there.
    pub fn check_prefix<G: Scan<str>>(&self, parser: &mut Parser<G>, context: &str) {
        let context = format!("{context}\non {:?}", self.input);
        let letters: Vec<_> = self.input.chars().collect();
        let begins = |prefix: &[char]| Chart::new(self.grammar, prefix, true).accepts();
        let len = (1..=letters.len())
            .take_while(|&len| self.chart.accepts() || begins(&letters[..len]))
            .count();
        let (prefix, text) = (&letters[..len], String::from_iter(&letters[..len]));
        let next = self
            .grammar
            .letters()
            .into_iter()
            .filter(|&letter| begins(&[prefix, &[letter]].concat()));
        let mut next: Vec<_> = next.map(|letter| format!("{letter:?}")).collect();
        let complete = Chart::new(self.grammar, prefix, false).accepts();

        let completions = parser.completions(&text).expect(&context);
        assert_eq!(
            (completions.tokens(), completions.is_complete()),
            (&next[..], complete),
            "{context}"
        );
        if !self.chart.accepts() {
            next.extend(complete.then(|| "end of input".into()));
            let error = parser.best(self.input).expect_err(&context);
            assert_eq!(
                (error.position(), error.expected()),
                (Some(text.len()), &next[..]),
                "{context}"
            );
        }
    }
}

/// What the automaton settled without the chart.
#[derive(Debug, Default)]
pub struct Settled {
    pub accepted: usize,
    /// Of those, the inputs with several derivations.
    pub ambiguous: usize,
    pub rejected: usize,
}

/// Holds the calls that run the automaton to those that never do. Returns the chart's best
/// derivation, or `None` at a limit.
pub fn automaton_and_chart<'i, G: Scan<I>, I: ?Sized + Input<Tokens = I> + Tokens>(
    parser: &mut Parser<G>,
    input: &'i I,
    settled: &mut Settled,
    context: &str,
) -> Option<Result<Derivation<'i, G, I>, Error>> {
    let by_chart = parser.k_best(input, 2);
    let is_limit = |error: &Error| error.kind() != ErrorKind::Syntax;
    if by_chart.as_ref().is_err_and(is_limit) {
        return None;
    }
    assert_eq!(parser.recognize(input).ok()?, by_chart.is_ok(), "{context}");
    settled.rejected += usize::from(by_chart.is_err() && !parser.needed_the_chart());
    let (best, is_ambiguous) = (parser.best(input), by_chart.as_ref().is_ok_and(|it| it.len() > 1));
    if parser.needed_the_chart() && best.as_ref().is_err_and(is_limit) {
        return None;
    }
    if best.is_ok() && !parser.needed_the_chart() {
        settled.accepted += 1;
        settled.ambiguous += usize::from(is_ambiguous);
    }
    let by_chart = by_chart.map(|mut all| all.swap_remove(0));
    let [found, expected] =
        [&best, &by_chart].map(|it| it.as_ref().map(|own| (own.tree(), own.log_weight())));
    assert_eq!(found, expected, "{context}");
    Some(by_chart)
}
