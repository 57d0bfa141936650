//! Rule weights that can change at run time. A reference to them is itself a grammar, which differs
//! from the original only in its weights.

use alloc::{string::String, vec, vec::Vec};
use core::fmt;

use lcfrs_chart::base::limits::Stop;
use lcfrs_chart::input::Scanner;
use lcfrs_tables::listing::{CYCLIC, HELPER, Listing};
use lcfrs_tables::{MAX_LOG_WEIGHT, Plan, RuleId, Weight, Weights, weights_file};

use crate::api::parser::Parser;
use crate::engines::automaton::Feed;
use crate::error::{Error, invalid};
use crate::inference::cycles::find_gaining_cycle;
use crate::meta::Settings;
use crate::meta::actions::{Actions, Evaluation};
use crate::meta::engine::Engine;
use crate::meta::grammar::{Grammar, Scan};

/// A weight for each rule of the grammar `G`, to be changed, trained and saved: the result of
/// [`Parser::rule_weights`].
///
/// It displays as a file that `include weights("…");` compiles in, and [`load`](Self::load) reads.
///
/// ```
/// lcfrs::grammar! { grammar G for char { start S; S(A); S(B); A('x'); B('x'); } }
/// let mut weights = G::parser().rule_weights();
/// assert_eq!(weights.rules().nth(1).unwrap(), "S(1.1) <- B");
/// weights.set_logs(&[0.0, 1.0, 0.0, 0.0]).unwrap();
/// assert_eq!(weights.parser().best("x").unwrap().tree().to_string(), "(S (B 0=x))");
///
/// let mut again = G::parser().rule_weights();
/// again.load(&weights.to_string()).unwrap();
/// assert_eq!(again.logs(), weights.logs());
/// ```
pub struct RuleWeights<G, const START: usize = 0> {
    pub(super) grammar: G,
    settings: Settings,
    logs: Vec<f64>,
    weights: Weights,
    /// False once a repetition's weight has changed, since the automaton was built for the old one.
    suits_automaton: bool,
}

impl<G: Grammar, const START: usize> Parser<G, START> {
    /// A copy of the weights that this parser has.
    pub fn rule_weights(&self) -> RuleWeights<G, START> {
        let (grammar, weights) = (self.grammar.duplicate(), self.grammar.weights().clone());
        let rules = RuleId::all(grammar.listing().rule_count());
        let logs = rules.map(|rule| weights.log(rule)).collect();
        let settings = self.settings.duplicate();
        RuleWeights { grammar, settings, logs, weights, suits_automaton: true }
    }
}

impl<G: Grammar, const START: usize> RuleWeights<G, START> {
    /// A parser with these weights, and the limits of the one that they came from.
    pub fn parser(&self) -> Parser<&Self, START> {
        Parser::with_settings(self, self.settings.duplicate())
    }

    /// The text of each rule, such as `S(1.1 "a" 1.2) <- A`, where `1.2` is the first child's
    /// second component. The rules that repetitions and groups stand for are among them.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = String> {
        (0..self.logs.len()).map(|rule| self.text(RuleId::new(rule)))
    }

    /// The natural logarithm of each rule's weight.
    pub fn logs(&self) -> &[f64] {
        &self.logs
    }

    /// Replaces the log weights of all rules.
    ///
    /// # Errors
    /// If there is not one for each rule, one is not within ±2,000, or a cycle that consumes
    /// nothing would gain weight. Nothing changes then.
    pub fn set_logs(&mut self, logs: &[f64]) -> Result<(), Error> {
        self.check(logs, "log weight", |log| log.abs() <= MAX_LOG_WEIGHT, "a number within ±2000")?;
        let (listing, before) = (self.grammar.listing(), self.grammar.weights());
        let mut rules = vec![Weight::default(); self.grammar.plan().rules.len()];
        let mut suits_automaton = true;
        for (rule, &log) in RuleId::all(logs.len()).zip(logs) {
            let flags = listing.rule(rule).flags;
            // A rule on a cycle that consumes nothing has one extra unit of cost, so that the
            // cycle's cost is positive.
            let unit = i64::from(flags & CYCLIC != 0);
            rules[rule] =
                Weight { log: before.log(rule), cost: before.cost(rule) - unit }.with_log(log);
            rules[rule].cost += unit;
            suits_automaton &= flags & HELPER == 0 || log == before.log(rule);
        }
        if let Some(rule) = find_gaining_cycle(listing, &rules) {
            return Err(invalid!(
                "a cycle at `{}` would consume nothing and gain weight, so that no derivation is best; lower the weights until their product round the cycle is at most 1",
                self.text(rule)
            ));
        }
        self.weights = self.grammar.engine().weights(self.grammar.plan(), &rules);
        (self.logs, self.suits_automaton) = (logs.into(), suits_automaton);
        Ok(())
    }

    /// Replaces the weights by those of a saved file.
    ///
    /// # Errors
    /// If the file is damaged, newer, or from another grammar. The message names the line.
    pub fn load(&mut self, text: &str) -> Result<(), Error> {
        let words = &self.grammar.plan().words.strings;
        let logs = weights_file::read(text, self.grammar.listing(), words);
        self.set_logs(&logs.map_err(|(line, cause)| invalid!("line {line}: {cause}"))?)
    }

    /// Checks that there is one valid number for each rule. `noun` and `requirement` go into the
    /// error message.
    pub(super) fn check(
        &self,
        numbers: &[f64],
        noun: &str,
        is_valid: fn(f64) -> bool,
        requirement: &str,
    ) -> Result<(), Error> {
        let (count, rules) = (numbers.len(), self.logs.len());
        if count != rules {
            return Err(invalid!("there are {count} {noun}s, but the grammar has {rules} rules"));
        }
        let Some(at) = numbers.iter().position(|&number| !is_valid(number)) else { return Ok(()) };
        let (rule, number) = (self.text(RuleId::new(at)), numbers[at]);
        Err(invalid!("the {noun} of `{rule}` is {number:?}, but it must be {requirement}"))
    }

    fn text(&self, rule: RuleId) -> String {
        self.grammar.listing().text(rule, &self.grammar.plan().words.strings)
    }
}

impl<G: Grammar, const START: usize> Clone for RuleWeights<G, START> {
    fn clone(&self) -> Self {
        let (grammar, settings) = (self.grammar.duplicate(), self.settings.duplicate());
        Self { grammar, settings, logs: self.logs.clone(), weights: self.weights.clone(), ..*self }
    }
}

impl<G: Grammar, const START: usize> fmt::Display for RuleWeights<G, START> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", weights_file::HEADER)?;
        let mut lines = self.logs.iter().zip(self.rules());
        lines.try_for_each(|(log, rule)| writeln!(f, "{log:?}\t{rule}"))
    }
}

impl<G, const START: usize> fmt::Debug for RuleWeights<G, START> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RuleWeights").field("logs", &self.logs).finish_non_exhaustive()
    }
}

impl<G: Grammar, const START: usize> Grammar for &RuleWeights<G, START> {
    type Chart = G::Chart;
    type Fallibility = G::Fallibility;

    fn duplicate(&self) -> Self {
        self
    }

    fn plan(&self) -> &Plan {
        self.grammar.plan()
    }

    fn weights(&self) -> &Weights {
        &self.weights
    }

    fn listing(&self) -> &Listing {
        self.grammar.listing()
    }

    fn engine(&self) -> impl Engine<Chart = G::Chart> {
        self.grammar.engine()
    }
}

impl<G: Scan<I>, I: ?Sized, const START: usize> Scan<I> for &RuleWeights<G, START> {
    const VERBATIM: bool = G::VERBATIM;

    fn scan(&self, input: &I, scanner: Scanner<'_>) -> Result<(), Stop> {
        self.grammar.scan(input, scanner)
    }

    fn run_automaton(&self, input: &I, feed: Feed<'_, '_>) -> bool {
        self.suits_automaton && self.grammar.run_automaton(input, feed)
    }

    fn same(a: &I, b: &I) -> bool {
        G::same(a, b)
    }

    fn premises_hold(text: &str) -> bool {
        G::premises_hold(text)
    }

    fn alias(input: &I) -> Option<&'static str> {
        G::alias(input)
    }

    fn show(input: &I) -> Option<String> {
        G::show(input)
    }
}

impl<'i, G, I: ?Sized, V, S, const START: usize> Actions<'i, I, V, S, START>
    for &RuleWeights<G, START>
where
    G: Actions<'i, I, V, S, START>,
{
    const READS_RECORD: bool = G::READS_RECORD;

    fn evaluate(evaluation: Evaluation<'_, 'i, I>, state: &mut S) -> Result<V, Error> {
        G::evaluate(evaluation, state)
    }
}
