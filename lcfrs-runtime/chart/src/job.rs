//! The input and the output of an engine: a [`Job`] and its [`Outcome`].

use alloc::vec::Vec;

use lcfrs_tables::bottom_up::SearchCosts;
use lcfrs_tables::listing::Listing;
use lcfrs_tables::predicates::Predicates;
use lcfrs_tables::{Cost, FactorId, TerminalId};

use crate::base::limits::Meter;
use crate::base::simd::Instructions;
use crate::forest::{NodeId, Packed, TieBreaker, Weighted};
use crate::input::{Scanned, ScoreCosts};

/// How much of the forest the caller needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// No forest: only whether the input is a sentence.
    Recognize,

    /// No forest, but the longest prefix that is a sentence and has at least this many tokens.
    Prefix(usize),
    /// The best derivation, along the first edge of each node.
    Best,
    /// At least this many of the best derivations.
    Top(usize),
    /// At least the derivations that cost no more than this above the best.
    Within(Cost),
    /// Every derivation.
    Forest,
}

impl Goal {
    #[inline]
    pub fn needs_forest(self) -> bool {
        !matches!(self, Self::Recognize | Self::Prefix(_))
    }
}

/// One run of an engine.
pub struct Job<'a> {
    pub grammar: Weighted<'a>,
    pub scanned: &'a Scanned,
    /// The input's scores, and the listing that places them in a forest. Engines may ignore them.
    pub scores: Option<(&'a ScoreCosts, &'a Listing)>,
    /// Whether the tokens at two positions are equal. Only grammars that copy may call it.
    pub same: &'a dyn Fn(usize, usize) -> bool,
    /// The index of the start symbol among those of the grammar.
    pub start: usize,
    pub goal: Goal,
    pub meter: Meter<'a>,
    pub forest: &'a mut Packed,
    pub ties: &'a mut TieBreaker,
    pub instructions: Instructions,
}

impl<'a> Job<'a> {
    /// A job that recognizes the input from the first start symbol, without scores or copies.
    /// Callers override what differs.
    #[inline]
    pub fn new(
        grammar: Weighted<'a>,
        scanned: &'a Scanned,
        (forest, ties): &'a mut (Packed, TieBreaker),
        meter: Meter<'a>,
    ) -> Self {
        Self {
            grammar,
            scanned,
            scores: None,
            same: &|_, _| false,
            start: 0,
            goal: Goal::Recognize,
            meter,
            forest,
            ties,
            instructions: Instructions::Best,
        }
    }

    /// Runs a task and charges its work to `meter`, of which the job's meter must be a copy.
    #[inline]
    pub fn run<T>(mut self, meter: &mut Meter<'_>, task: impl FnOnce(&mut Self) -> T) -> T {
        let result = task(&mut self);
        meter.work = self.meter.work;
        result
    }

    /// Runs an engine on tables made for this input, which have one start symbol and take `bytes`.
    #[inline]
    pub fn narrowed<T>(
        &mut self,
        (search, bytes): (&SearchCosts, u64),
        task: impl FnOnce(&mut Job<'_>) -> T,
    ) -> T {
        let (grammar, mut meter) = (Weighted { search, ..self.grammar }, self.meter.fork());
        meter.held += bytes;
        let job = Job { grammar, start: 0, meter, forest: self.forest, ties: self.ties, ..*self };
        job.run(&mut self.meter, task)
    }

    /// Whether an empty factor applies at a position, given that it quotes nothing.
    #[inline]
    pub fn admits(&self, factor: FactorId, position: usize) -> bool {
        self.scanned.admits(self.grammar.plan, factor, position)
    }

    /// How much more a candidate costs than the cheapest of its token.
    #[inline]
    pub fn surcharge(&self, position: usize, terminal: TerminalId) -> Cost {
        let Some((costs, _)) = self.scores else { return 0 };
        costs.token(position, terminal) - costs.least(position)
    }

    /// The scores, if phrases have any.
    #[inline]
    pub fn phrase_scores(&self) -> Option<&'a ScoreCosts> {
        self.scores.map(|(costs, _)| costs).filter(|costs| !costs.phrases.is_empty())
    }

    /// Whether a token that matches no terminal rules out a parse. That is never so for
    /// [`Goal::Prefix`], where the sentence may end before that token.
    #[inline]
    pub fn has_unknown_token(&self) -> bool {
        !matches!(self.goal, Goal::Prefix(_)) && self.scanned.first_unknown().is_some()
    }
}

/// What an engine found.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    /// The node of the whole input, if it is a sentence.
    pub root: Option<NodeId>,
    /// The length of the longest prefix that can begin a sentence, if the engine knows it.
    pub reached: Option<usize>,
    /// Whether `reached` is unknown only because lexical filtering left rules out. A run with all
    /// rules finds it.
    pub needs_locate: bool,
    /// For [`Goal::Prefix`], how many tokens the longest sentence has.
    pub longest: Option<usize>,
}

/// What may follow some input. Names are indices into [`Names`](lcfrs_tables::Names), and may
/// repeat.
#[derive(Debug, Default)]
pub struct Expected {
    /// The names of all terminals.
    pub terminals: Vec<u32>,
    /// Those that are not quiet, where a nonterminal with a display name stands for its terminals.
    pub names: Vec<Named>,
    /// The numbers of the predicates that have failed and have a name.
    pub predicates: Vec<usize>,
    /// The positions of the earlier tokens that a copied variable may repeat next.
    pub copies: Vec<usize>,
    /// Whether the input may end here.
    pub end: bool,
    /// If only a predicate rejects the next token, how many tokens the predicate read. Otherwise 0.
    pub ruled_out: usize,
    /// The first token at which the input can no longer begin a sentence. Then nothing may follow.
    pub first_error: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub struct Named {
    pub name: u32,
    /// The fewest tokens that finish the sentence by way of it. Only differences count.
    pub distance: u32,
}

impl Expected {
    /// Notes that a predicate has rejected the next token, after reading `extent` tokens.
    #[inline]
    pub fn add_failed(&mut self, predicates: &Predicates, number: usize, extent: usize) {
        self.ruled_out = self.ruled_out.max(extent);
        if !predicates.names.get(number).is_empty() {
            self.predicates.push(number);
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.terminals.is_empty() && self.copies.is_empty()
    }

    /// Estimates the memory of these lists, and of an error that is made from them.
    #[inline]
    pub fn bytes(&self) -> u64 {
        1024 + 64 * self.names.len() as u64
    }
}
