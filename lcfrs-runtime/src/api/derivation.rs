//! One way in which the grammar derives the input.

use alloc::{vec, vec::Vec};
use core::fmt;

use lcfrs_tables::listing::Item;

use super::actions::{Actions, Evaluation};
use super::grammar::{Fallibility, Grammar, Scan, with_leaves};
use crate::forest::{Placed, Queue, Record};
use crate::input::{InputRef, Tokens};
use crate::output::tree::{Tree, derived_tree};

/// One derivation of the input `I` by the grammar `G`, from its start symbol number `START`.
pub struct Derivation<'i, G, I: ?Sized, const START: usize = 0> {
    pub(crate) grammar: G,
    pub(crate) source: InputRef<'i, I>,
    pub(crate) record: Record,
}

impl<'i, G: Scan<I>, I: ?Sized + Tokens, const START: usize> Derivation<'i, G, I, START> {
    /// The natural logarithm of the product of the rules' weights, plus the scores of [`Scored`](crate::Scored) input.
    pub fn log_weight(&self) -> f64 {
        let weights = self.grammar.weights();
        self.record.rules.iter().fold(self.record.score, |sum, &rule| sum + weights.log(rule))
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
        let (plan, mut queue) = (self.grammar.plan(), Queue::default());
        queue.fill(plan, &self.record, self.source);
        let evaluation =
            Evaluation { plan, record: &self.record, queue: &queue, input: self.source };
        G::Fallibility::wrap(G::evaluate(evaluation, state))
    }

    /// The tree of the grammar's own nonterminals, with their spans. For a tree grammar it is the
    /// derived tree, and for a dependency grammar it has a node above each token.
    pub fn tree(&self) -> Tree {
        let placed = self.placed();
        if placed.plan.templates.is_empty() {
            return self.subtree(&placed, placed.root());
        }
        with_leaves::<G, I, _>(placed.plan, self.source, |leaves| derived_tree(&placed, leaves))
    }

    /// The terminal that each token has matched: a literal's text, or a pattern as written. For
    /// [`Scored`](crate::Scored) input, these are the candidates that were chosen.
    pub fn terminals(&self) -> Vec<&str> {
        let (placed, listing) = (self.placed(), self.grammar.listing());
        let mut terminals =
            vec![""; placed.marks(placed.root()).last().map_or(0, |&it| it as usize)];
        for (node, &rule) in
            placed.rules.iter().enumerate().filter(|it| it.1.0 < placed.plan.places)
        {
            let (marks, items) = (placed.marks(node), listing.rule(rule).items);
            for (at, item) in items.clone().enumerate() {
                if let Item::Terminal(own) = item {
                    terminals[marks[at] as usize] =
                        listing.terminal(own, &placed.plan.words.strings);
                } else if item != Item::End && placed.plan.copies {
                    let same = items.clone().zip(marks).filter(|it| it.0 == item);
                    let first = same.map(|it| *it.1 as usize).min().unwrap_or(0);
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
        self.record.rules.len()
    }

    /// The same derivation of other tokens, which are as many.
    #[doc(hidden)]
    pub fn over<'j>(&self, tokens: &'j I) -> Derivation<'j, G, I, START> {
        let source = InputRef { tokens, lexed: None };
        Derivation { grammar: self.grammar.duplicate(), source, record: self.record.clone() }
    }

    pub(crate) fn placed(&self) -> Placed<'_> {
        Placed::new(self.grammar.plan(), &self.record)
    }

    pub(crate) fn subtree(&self, placed: &Placed<'_>, root: usize) -> Tree {
        with_leaves::<G, I, _>(placed.plan, self.source, |leaves| {
            Tree::of_rules(placed, root, leaves)
        })
    }
}

impl<G: Grammar, I: ?Sized, const START: usize> Clone for Derivation<'_, G, I, START> {
    fn clone(&self) -> Self {
        Self { grammar: self.grammar.duplicate(), source: self.source, record: self.record.clone() }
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
