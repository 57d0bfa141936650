//! The input as engines see it: for each token, the terminals that it matches.

use alloc::vec::Vec;

use crate::limits::footprint;

/// The terminals that match each token. Patterns may overlap, so a token may have several.
#[derive(Default)]
pub struct Lattice {
    ends: Vec<u32>,
    terminals: Vec<u32>,
}

impl Lattice {
    /// Replaces the content. `classify` pushes the terminals of one token.
    #[inline]
    pub fn fill<T>(
        &mut self,
        tokens: impl Iterator<Item = T>,
        classify: impl Fn(T, &mut Vec<u32>),
    ) {
        self.ends.clear();
        self.terminals.clear();
        self.terminals.reserve(tokens.size_hint().0);
        self.ends.extend(tokens.map(|token| {
            classify(token, &mut self.terminals);
            self.terminals.len() as u32
        }));
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn at(&self, position: usize) -> &[u32] {
        let from = position.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.terminals[from as usize..self.ends[position] as usize]
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.ends.truncate(len);
    }

    /// The first token that no rule knows.
    pub(crate) fn first_unknown(&self) -> Option<usize> {
        (0..self.len()).find(|&position| self.at(position).is_empty())
    }

    pub(crate) fn bytes(&self) -> u64 {
        footprint(&self.ends) + footprint(&self.terminals)
    }
}
