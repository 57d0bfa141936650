//! Holds a parser to the reference's answers for one input.

use lcfrs::Parses;
use lcfrs::{Count, Derivation, Error, ErrorKind, Input, Parser, Tree};

use crate::random::{Grammar, weight};
use crate::reference::{self, Chart};

const K: usize = 6;

fn is_limit(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::WorkLimit | ErrorKind::MemoryLimit)
}

/// The count and the best trees, to compare parsers by where the reference is too slow. `None` at
/// a limit.
pub fn answers_within_limits<G: Parses<str>>(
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
        Err(error) if is_limit(&error) => None,
        answers => Some(answers.unwrap()),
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
    pub fn check<G: Parses<str>>(&self, parser: &mut Parser<G>, context: &str) {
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

    fn same<G: Parses<str>>(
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
    pub fn check_prefix<G: Parses<str>>(&self, parser: &mut Parser<G>, context: &str) {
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

/// How many inputs were compared, and what the automaton settled without the chart.
#[derive(Debug, Default)]
pub struct Settled {
    pub inputs: usize,
    /// The inputs on which the chart met a limit, so that nothing was compared.
    pub skipped: usize,
    pub accepted: usize,
    /// Of those, the inputs with several derivations.
    pub ambiguous: usize,
    pub rejected: usize,
    /// The inputs that `parse` accepted in generated code.
    pub by_code: usize,
    /// Those that `recover` has found no repair for.
    pub unrepaired: usize,
}

/// All of an error but the order of the names in its message. The chart shares one call between a
/// named phrase and another, and may then take a name for closer to a sentence than it is.
pub fn in_any_order(error: &Error) -> String {
    let mut words: Vec<_> =
        error.message().split([' ', ',']).filter(|word| !word.is_empty()).collect();
    words.sort_unstable();
    format!(
        "{:?}",
        (error.kind(), error.span(), error.position(), error.expected(), error.found(), words)
    )
}

/// Holds the calls that run the automaton to those that never do. Returns the chart's best
/// derivation, or `None` if the chart meets a limit.
pub fn automaton_and_chart<'i, G: Parses<I>, I: ?Sized + Input>(
    parser: &mut Parser<G>,
    input: &'i I,
    settled: &mut Settled,
    context: &str,
) -> Option<Result<Derivation<'i, G, I::Tokens>, Error>> {
    settled.inputs += 1;
    let by_chart = parser.k_best(input, 2);
    let recognized = parser.recognize(input);
    let is_rejected = recognized == Ok(false) && !parser.needed_the_chart();
    let best = parser.best(input);
    let is_accepted = best.is_ok() && !parser.needed_the_chart();
    let errors =
        [by_chart.as_ref().err(), best.as_ref().err().filter(|_| parser.needed_the_chart())];
    if errors.into_iter().flatten().any(is_limit) {
        settled.skipped += 1;
        return None;
    }
    assert!(by_chart.as_ref().err().is_none_or(|it| it.kind() == ErrorKind::Syntax), "{context}");
    assert_eq!(recognized, Ok(by_chart.is_ok()), "{context}");
    settled.rejected += usize::from(is_rejected);
    settled.accepted += usize::from(is_accepted);
    settled.ambiguous += usize::from(is_accepted && by_chart.as_ref().is_ok_and(|it| it.len() > 1));
    match parser.only(input) {
        Err(error) if is_limit(&error) => {}
        Err(error) if error.kind() == ErrorKind::Ambiguous => {
            assert!(by_chart.as_ref().is_ok_and(|it| it.len() > 1), "{context}")
        }
        only => assert_eq!(
            only.map(|it| vec![it.tree()]).map_err(|it| in_any_order(&it)),
            by_chart
                .as_ref()
                .map(|it| it.iter().map(Derivation::tree).collect())
                .map_err(in_any_order),
            "{context}"
        ),
    }
    let by_chart = by_chart.map(|mut all| all.swap_remove(0));
    let [found, expected] = [&best, &by_chart]
        .map(|it| it.as_ref().map(|own| (own.tree(), own.log_weight())).map_err(in_any_order));
    assert_eq!(found, expected, "{context}");
    Some(by_chart)
}
