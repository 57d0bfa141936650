//! One way in which the grammar derives the input.

use alloc::vec::Vec;
use core::fmt;

use crate::actions::{Walk, with_leaves};
use crate::grammar::{Actions, Fallibility, Grammar, Scan};
use crate::input::{Source, Tokens};
use crate::layout::{Found, Placed};
use crate::tree::{Tree, derived_tree};

/// One derivation of the input `I` by the grammar `G`, from its start symbol number `START`.
pub struct Derivation<'i, G, I: ?Sized, const START: usize = 0> {
    pub(crate) grammar: G,
    pub(crate) source: Source<'i, I>,
    /// The written rules, in postorder.
    pub(crate) rules: Vec<u32>,
}

impl<'i, G: Scan<I>, I: ?Sized + Tokens, const START: usize> Derivation<'i, G, I, START> {
    /// The natural logarithm of the product of the rules' weights.
    pub fn log_weight(&self) -> f64 {
        let rules = &self.grammar.plan().rules;
        self.rules.iter().fold(0.0, |sum, &rule| sum + rules[rule as usize].log_weight())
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
        let (plan, mut found) = (self.grammar.plan(), Found::default());
        found.place_needed(plan, &self.rules);
        let walk =
            Walk { plan, rules: &self.rules, marks: &found.marks, locator: &self.source.locator() };
        G::Fallibility::wrap(G::evaluate(walk, state))
    }

    /// The tree of the grammar's own nonterminals, with their spans. For a tree grammar it is the
    /// derived tree, and for a dependency grammar it has a node above each token.
    pub fn tree(&self) -> Tree {
        let placed = self.placed();
        if placed.plan.scripts.is_empty() {
            return self.subtree(&placed, placed.root());
        }
        with_leaves::<G, I, _>(placed.plan, &self.source.locator(), |leaves| {
            derived_tree(&placed, leaves)
        })
    }

    pub(crate) fn placed(&self) -> Placed<'_> {
        Placed::new(self.grammar.plan(), &self.rules)
    }

    pub(crate) fn subtree(&self, placed: &Placed<'_>, root: usize) -> Tree {
        with_leaves::<G, I, _>(placed.plan, &self.source.locator(), |leaves| {
            Tree::of_rules(placed, root, leaves)
        })
    }
}

impl<G: Grammar, I: ?Sized, const START: usize> Clone for Derivation<'_, G, I, START> {
    fn clone(&self) -> Self {
        Self { grammar: self.grammar.duplicate(), source: self.source, rules: self.rules.clone() }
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
