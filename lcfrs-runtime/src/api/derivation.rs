//! One derivation of an input, with its weight, value and tree.

use alloc::{borrow::Cow, vec, vec::Vec};
use core::fmt;

use lcfrs_chart::base::limits::Budget;
use lcfrs_chart::forest::{Placed, Queue, Record};
use lcfrs_chart::input::{Input, InputRef, Tokens};
use lcfrs_tables::RuleId;
use lcfrs_tables::listing::Item;

use super::parser::Parses;
use crate::engines::automaton::{self, Notes};
use crate::error::{Error, invalid};
use crate::meta::actions::{Actions, Evaluation};
use crate::meta::grammar::{Fallibility, Grammar, Scan, with_leaves};
use crate::meta::run_automaton;
use crate::output::tree::Tree;

/// One derivation of the input `I` by the grammar `G`, from its start symbol number `START`.
///
/// ```
/// lcfrs::grammar! {
///     grammar G for char { start S; type S = char; #[weight(0.5)] S('#' c:['0'..='9']) => c; }
/// }
/// let derivation = G::best("#7").unwrap();
/// assert_eq!((derivation.value(), derivation.value_with(&mut ())), ('7', '7'));
/// assert_eq!(derivation.log_weight(), 0.5f64.ln());
/// assert_eq!(derivation.tree().to_string(), "(S 0=# 1=7)");
/// assert_eq!(derivation.terminals(), ["#", "['0'..='9']"]);
/// ```
pub struct Derivation<'i, G, I: ?Sized, const START: usize = 0> {
    grammar: G,
    source: InputRef<'i, I>,
    record: Record,
    /// If the record was not kept, parses the input again.
    parse_again: Option<fn(&G, &I, Notes) -> Queue>,
}

fn parse_again<G: Scan<I>, I: ?Sized, const START: usize>(
    grammar: &G,
    tokens: &I,
    notes: Notes,
) -> Queue {
    let (budget, mut memory) = (Budget::unlimited(), automaton::Memory::default());
    let buffers = (&mut memory, &mut Vec::new());
    let parsed =
        run_automaton(grammar, (tokens, START), buffers, &mut budget.meter(), |driver, tape| {
            driver.parse(tape, notes)
        });
    assert!(matches!(parsed, Some(Ok(true))), "the automaton has accepted this input before");
    core::mem::take(memory.queue())
}

impl<'i, G: Grammar, I: ?Sized, const START: usize> Derivation<'i, G, I, START> {
    pub(crate) fn new(grammar: G, source: InputRef<'i, I>, record: Record) -> Self {
        Self { grammar, source, record, parse_again: None }
    }

    /// The best derivation of an input that the automaton has accepted.
    pub(crate) fn deferred(grammar: G, source: InputRef<'i, I>) -> Self
    where
        G: Scan<I>,
    {
        Self {
            grammar,
            source,
            record: Record::default(),
            parse_again: Some(parse_again::<G, I, START>),
        }
    }

    fn queue(&self, notes: Notes) -> Option<Queue> {
        self.parse_again.map(|parse| parse(&self.grammar, self.source.tokens, notes))
    }

    fn rules(&self) -> Cow<'_, [RuleId]> {
        self.queue(Notes::Rules)
            .map_or(Cow::Borrowed(&self.record.rules), |queue| Cow::Owned(queue.rules))
    }

    fn record(&self) -> Cow<'_, Record> {
        let Some(queue) = self.queue(Notes::Rules) else { return Cow::Borrowed(&self.record) };
        let mut record = Record::of_rules(queue.rules);
        record.place_without_limits(self.grammar.plan());
        Cow::Owned(record)
    }
}

impl<'i, G: Grammar, I: ?Sized + Tokens, const START: usize> Derivation<'i, G, I, START> {
    /// The natural logarithm of the product of the rules' weights, plus the scores of
    /// [`Scored`](crate::Scored) input.
    pub fn log_weight(&self) -> f64 {
        let weights = self.grammar.weights();
        self.rules().iter().fold(self.record.score, |sum, &rule| sum + weights.log(rule))
    }

    /// Runs the actions and returns the start symbol's value. If the grammar has a `=>?` action,
    /// the value comes in a `Result<_, Error>`.
    pub fn value<V, S: Default>(&self) -> <G::Fallibility as Fallibility>::Of<V>
    where
        G: Actions<'i, I, V, S, START>,
    {
        self.value_with(&mut S::default())
    }

    /// Like [`value`](Self::value), with the state that the grammar declares.
    pub fn value_with<V, S>(&self, state: &mut S) -> <G::Fallibility as Fallibility>::Of<V>
    where
        G: Actions<'i, I, V, S, START>,
    {
        let plan = self.grammar.plan();
        let record = if G::READS_RECORD { self.record() } else { Cow::Borrowed(&self.record) };
        let queue = self.queue(Notes::Actions).unwrap_or_else(|| {
            let mut queue = Queue::default();
            queue.fill(plan, &record, self.source);
            queue
        });
        let evaluation = Evaluation { plan, record: &record, queue: &queue, input: self.source };
        G::Fallibility::wrap(G::evaluate(evaluation, state))
    }

    /// The tree of the nonterminals as written, with their spans. For a tree grammar it is the
    /// derived tree, and for a dependency grammar it has a node above each token.
    pub fn tree(&self) -> Tree
    where
        G: Scan<I>,
    {
        let Some(queue) = self.queue(Notes::Phrases) else { return self.tree_with(self.source) };
        let plan = self.grammar.plan();
        with_leaves::<G, I, _>(plan, self.source, |leaves| {
            Tree::of_brackets(plan, queue, &[], leaves)
        })
    }

    /// The same tree over another input of as many tokens, such as the words whose tags were
    /// parsed, or the input of a [detached](crate::Forest::detach) forest.
    ///
    /// ```
    /// lcfrs::grammar! { grammar Tags for str { start S; S("DET" "NOUN"); } }
    /// let tree = Tags::best(&["DET", "NOUN"]).unwrap().tree_over(&["a", "cat"]).unwrap();
    /// assert_eq!(tree.to_string(), "(S 0=a 1=cat)");
    /// ```
    ///
    /// # Errors
    /// If the input has another number of tokens.
    pub fn tree_over<J: ?Sized + Input>(&self, input: &J) -> Result<Tree, Error>
    where
        G: Parses<J>,
    {
        let (len, other_len) = (self.source.tokens.count(), input.source().tokens.count());
        if len != other_len {
            return Err(invalid!("the derivation has {len} tokens, but the input has {other_len}"));
        }
        Ok(self.tree_with(input.source()))
    }

    fn tree_with<J: ?Sized + Tokens>(&self, input: InputRef<'_, J>) -> Tree
    where
        G: Scan<J>,
    {
        let (plan, record) = (self.grammar.plan(), self.record());
        with_leaves::<G, J, _>(plan, input, |leaves| {
            Tree::of_derivation(&Placed::new(plan, &record), &[], leaves)
        })
    }

    /// The terminal that each token has matched: a literal's text, or a pattern as written. For
    /// [`Scored`](crate::Scored) input, these are the candidates that were chosen.
    pub fn terminals(&self) -> Vec<&str> {
        let (record, listing) = (self.record(), self.grammar.listing());
        let placed = Placed::new(self.grammar.plan(), &record);
        let len = placed.marks(placed.root()).last().map_or(0, |&end| end as usize);
        let (mut terminals, words) = (vec![""; len], &self.grammar.plan().words.strings);
        let rules = placed.rules.iter().enumerate();
        for (node, &rule) in rules.filter(|(_, rule)| rule.index() < listing.rule_count()) {
            let (marks, items) = (placed.marks(node), listing.rule(rule).items);
            for (at, item) in items.clone().enumerate() {
                if let Item::Terminal(terminal) = item {
                    terminals[marks[at] as usize] = listing.terminal(terminal, words);
                } else if item != Item::End && placed.plan.copies {
                    // A copy takes the terminals of the variable's first occurrence.
                    let occurrences = items.clone().zip(marks).filter(|(other, _)| *other == item);
                    let first = occurrences.map(|(_, &mark)| mark as usize).min().unwrap_or(0);
                    let len = (marks[at + 1] - marks[at]) as usize;
                    terminals.copy_within(first..first + len, marks[at] as usize);
                }
            }
        }
        terminals
    }

    /// How many rules it applies.
    #[doc(hidden)]
    pub fn size(&self) -> usize {
        self.rules().len()
    }
}

impl<G: Grammar, I: ?Sized, const START: usize> Clone for Derivation<'_, G, I, START> {
    fn clone(&self) -> Self {
        Self { grammar: self.grammar.duplicate(), record: self.record.clone(), ..*self }
    }
}

impl<G: Scan<I>, I: ?Sized + Tokens, const START: usize> fmt::Debug
    for Derivation<'_, G, I, START>
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Derivation")
            .field("log_weight", &self.log_weight())
            .field("tree", &self.tree())
            .finish()
    }
}
