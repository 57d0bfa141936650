//! The input as engines see it: for each token, the terminals that it matches.

use alloc::vec::Vec;

use crate::limits::footprint;
use crate::plan::NONE;

/// The terminals that match each token. Patterns may overlap, so a token may have several.
#[derive(Default)]
pub struct Lattice {
    /// Each token's one terminal, or [`NONE`], or [`SEVERAL`] plus a place in `lists`.
    tokens: Vec<u32>,
    /// Lists of terminals, each after its length.
    lists: Vec<u32>,
}

pub(crate) const SEVERAL: u32 = 1 << 31;

/// Collects the terminals of one token.
pub struct Matches<'a> {
    token: u32,
    lists: &'a mut Vec<u32>,
}

impl Matches<'_> {
    /// Notes that the token matches this terminal, if there is one.
    #[inline(always)]
    pub fn add(&mut self, terminal: Option<u32>) {
        if let Some(terminal) = terminal {
            self.token = if self.token == NONE {
                terminal
            } else {
                append(self.lists, self.token, terminal)
            };
        }
    }
}

fn append(lists: &mut Vec<u32>, mut token: u32, terminal: u32) -> u32 {
    if token < SEVERAL {
        lists.extend([1, token]);
        token = SEVERAL + (lists.len() - 2) as u32;
    }
    lists[(token - SEVERAL) as usize] += 1;
    lists.push(terminal);
    token
}

impl Lattice {
    /// Replaces the content.
    #[inline]
    pub fn fill<T>(
        &mut self,
        tokens: impl Iterator<Item = T>,
        classify: impl Fn(T, &mut Matches<'_>),
    ) {
        self.tokens.clear();
        self.lists.clear();
        self.tokens.extend(tokens.map(|token| {
            let mut matches = Matches { token: NONE, lists: &mut self.lists };
            classify(token, &mut matches);
            matches.token
        }));
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.tokens.len()
    }

    /// For each token, its terminal if that is below [`SEVERAL`].
    #[inline]
    pub(crate) fn tokens(&self) -> &[u32] {
        &self.tokens
    }

    #[inline]
    pub(crate) fn at(&self, position: usize) -> &[u32] {
        match &self.tokens[position] {
            only @ ..SEVERAL => core::slice::from_ref(only),
            &NONE => &[],
            &token => {
                let list = &self.lists[(token - SEVERAL) as usize..];
                &list[1..=list[0] as usize]
            }
        }
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.tokens.truncate(len);
    }

    /// The first token that no rule knows.
    pub(crate) fn first_unknown(&self) -> Option<usize> {
        self.tokens.iter().position(|&token| token == NONE)
    }

    pub(crate) fn bytes(&self) -> u64 {
        footprint(&self.tokens) + footprint(&self.lists)
    }
}
