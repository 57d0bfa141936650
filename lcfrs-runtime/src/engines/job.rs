//! What a parser asks of an engine, and what it gets back.

use alloc::{string::String, vec::Vec};

use lcfrs_tables::FactorId;

use crate::base::limits::Meter;
use crate::base::simd::Instructions;
use crate::forest::{NodeId, Packed, TieBreaker, Weighted};
use crate::input::Scanned;

/// How much of the forest the caller needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// None of it.
    Recognize,
    /// None of it, but the longest prefix that is a sentence, if it has at least this many tokens.
    #[cfg_attr(not(feature = "chumsky"), allow(dead_code))]
    Prefix(usize),
    /// The best derivation, along the first edge of each node.
    Best,
    /// At least this many of the best derivations.
    Top(usize),
    /// Every derivation.
    Forest,
}

/// One run of an engine.
pub struct Job<'a> {
    pub(crate) grammar: Weighted<'a>,
    pub(crate) scanned: &'a Scanned,
    /// Whether the tokens of these two numbers are equal. Only grammars that copy may ask.
    pub(crate) same: &'a dyn Fn(usize, usize) -> bool,
    /// Which of the grammar's start symbols.
    pub(crate) start: usize,
    pub(crate) goal: Goal,
    pub(crate) meter: Meter<'a>,
    pub(crate) forest: &'a mut Packed,
    pub(crate) ties: &'a mut TieBreaker,
    pub(crate) instructions: Instructions,
}

impl Job<'_> {
    /// Whether an empty factor applies at a position, given that it quotes nothing.
    #[inline]
    pub(crate) fn admits(&self, factor: FactorId, position: usize) -> bool {
        let plan = self.grammar.plan;
        let holds = |at: usize| {
            self.scanned.holds(plan.predicates.all[at], position, 0..0, &mut |_, _| false)
        };
        plan.predicates.of_rule(plan.completes(factor)).is_none_or(holds)
    }

    /// Whether a token that no rule knows settles the answer. A prefix may end before it.
    #[inline]
    pub(crate) fn is_hopeless(&self) -> bool {
        !matches!(self.goal, Goal::Prefix(_)) && self.scanned.first_unknown().is_some()
    }
}

/// What an engine found.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    /// The node of the whole input, if it is a sentence.
    pub(crate) root: Option<NodeId>,
    /// How many tokens are the beginning of a sentence, if the engine knows.
    pub(crate) reached: Option<usize>,
    /// For [`Goal::Prefix`], how many tokens the longest sentence has.
    pub(crate) longest: Option<usize>,
}

/// What may follow the input of a [`Job`].
#[derive(Debug, Default)]
pub struct Expected {
    pub(crate) terminals: Vec<String>,
    /// The same, with nonterminals that have a display name standing for their terminals.
    pub(crate) names: Vec<String>,
    /// The earlier tokens of which a copy may follow.
    pub(crate) copies: Vec<usize>,
    pub(crate) end: bool,
}
