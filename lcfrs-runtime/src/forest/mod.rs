//! Every derivation of an input, packed.

mod best;
mod count;
mod inside;
mod packed;
mod ranked;
mod ranking;
mod walk;

use core::fmt;

pub(crate) use best::Best;
pub use count::Count;
pub(crate) use packed::{Edge, Packed};
pub(crate) use ranked::Ranked;
pub(crate) use ranking::Ranking;

use crate::derivation::Derivation;
use crate::grammar::Grammar;
use crate::input::Source;
use crate::limits::{Limits, Meter};

/// Every derivation of the input `I` by the grammar `G`, from its start symbol number `START`.
/// There is at least one.
pub struct Forest<'i, G, I: ?Sized, const START: usize = 0> {
    pub(crate) grammar: G,
    pub(crate) source: Source<'i, I>,
    pub(crate) packed: Packed,
    pub(crate) root: u32,
}

impl<'i, G: Grammar, I: ?Sized, const START: usize> Forest<'i, G, I, START> {
    /// How many derivations there are.
    pub fn count(&self) -> Count {
        count::count(&self.packed, self.root)
    }

    /// The natural logarithm of the sum of all derivations' weights: infinity if it diverges.
    pub fn log_inside(&self) -> f64 {
        inside::log_inside(self.grammar.plan(), &self.packed, self.root)
    }

    /// The derivations, best first, each found when it is asked for.
    pub fn derivations(&self) -> Derivations<'_, 'i, G, I, START> {
        Derivations { forest: self, ranked: Ranked::new(&self.packed, self.root) }
    }
}

impl<G: Grammar, I: ?Sized, const START: usize> fmt::Debug for Forest<'_, G, I, START> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest").field("count", &self.count()).finish_non_exhaustive()
    }
}

/// The iterator of [`Forest::derivations`]. It ends early at a derivation of more than 16 GiB.
pub struct Derivations<'f, 'i, G, I: ?Sized, const START: usize = 0> {
    forest: &'f Forest<'i, G, I, START>,
    ranked: Ranked<'f>,
}

impl<'i, G: Grammar, I: ?Sized, const START: usize> Iterator for Derivations<'_, 'i, G, I, START> {
    type Item = Derivation<'i, G, I, START>;

    fn next(&mut self) -> Option<Self::Item> {
        let Forest { grammar, source, .. } = self.forest;
        let rules =
            self.ranked.next_rules(grammar.plan(), &mut Meter::new(Limits::NONE, None)).ok()??;
        Some(Derivation { grammar: grammar.duplicate(), source: *source, rules })
    }
}

impl<G, I: ?Sized, const START: usize> fmt::Debug for Derivations<'_, '_, G, I, START> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Derivations").finish_non_exhaustive()
    }
}
