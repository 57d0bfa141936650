//! Hashes the stacks of a graph, so that the search for a repair can tell when two branches have
//! met.
//!
//! A stack's hash is a sum with a term for each entry, and a node has the hash of its first link.
//! The sums count from the top of the single stack, so only the entries that get popped are read.

use alloc::vec::Vec;

use crate::engines::automaton::Entry;
use crate::engines::automaton::glr::{Glr, Head, LinkId};

/// A node that lies deeper than this in the single stack is known by its place alone.
const MAX_DEPTH: usize = 256;

#[derive(Clone, Copy)]
struct Hashed {
    sum: u32,
    height: u32,
}

#[derive(Default)]
pub(super) struct Signatures {
    links: Vec<Hashed>,
    /// The sums for the entries of the base, from its top down.
    base: Vec<u32>,
}

#[inline]
fn mix(a: u32, b: u32) -> u32 {
    let product =
        (u64::from(a) << 32 | u64::from(b)).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((product ^ product >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}

impl Signatures {
    /// Must be called when the graph is cut back to this many links.
    #[inline]
    pub(super) fn truncate(&mut self, links: usize) {
        self.links.truncate(links);
    }

    #[inline]
    pub(super) fn of(&mut self, glr: &Glr<'_, '_>, heads: &[Head]) -> u32 {
        for link in &glr.graph.links[self.links.len()..] {
            let hashed = self.above(glr, link.below, link.entry);
            self.links.push(hashed);
        }
        let hashes = heads.iter().map(|head| {
            let [next, end] = head.source;
            mix(self.above(glr, head.below, head.entry).sum, if next < end { next + 1 } else { 0 })
        });
        hashes.fold(0, u32::wrapping_add)
    }

    /// The hash of an entry on a node.
    #[inline]
    fn above(&mut self, glr: &Glr<'_, '_>, below: LinkId, entry: Entry) -> Hashed {
        let Hashed { sum, height } = match glr.base.len().checked_sub(below.index()) {
            _ if below == LinkId::NONE => Hashed { sum: 0, height: 0 },
            None | Some(0) => self.links[below.index() - glr.base.len()],
            Some(MAX_DEPTH..) => Hashed { sum: mix(below.0, 0), height: below.0 + 1 },
            Some(depth) => {
                while self.base.len() < depth {
                    let place = glr.base.len() - self.base.len();
                    let term = |sum: &u32| {
                        sum.wrapping_sub(mix(glr.base[place].state.into(), place as u32))
                    };
                    self.base.push(self.base.last().map_or(0, term));
                }
                Hashed { sum: self.base[depth - 1], height: below.0 + 1 }
            }
        };
        let partial = if glr.automaton.resumes.is_empty() { 0 } else { entry.partial };
        let term = mix(u32::from(entry.state) ^ partial.wrapping_mul(0x9e37_79b9), height);
        Hashed { sum: sum.wrapping_add(term), height: height + 1 }
    }
}
