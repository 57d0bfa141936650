//! Numbers phrases, each a symbol over some spans, in the order in which they are first seen.

use alloc::vec::Vec;

use hashbrown::HashTable;

use crate::limits::footprint;

#[derive(Default)]
pub(crate) struct Phrases {
    /// Where each phrase begins in `words`: its symbol, and then its endpoints.
    firsts: Vec<u32>,
    words: Vec<u32>,
    table: HashTable<Slot>,
}

#[derive(Clone, Copy)]
struct Slot {
    phrase: u32,
    hash: u32,
}

/// Adds a position to a hash.
#[inline(always)]
pub(crate) fn mix(key: u64, position: u32) -> u64 {
    (key.rotate_left(23) ^ u64::from(position + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

#[inline]
fn hash(symbol: u32, endpoints: &[u32]) -> u32 {
    (endpoints.iter().fold(u64::from(symbol), |key, &position| mix(key, position)) >> 32) as u32
}

#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Phrases {
    pub(crate) fn clear(&mut self) {
        self.firsts.clear();
        self.words.clear();
        self.table.clear();
    }

    #[inline]
    pub(crate) fn symbol(&self, phrase: u32) -> u32 {
        self.words[self.firsts[phrase as usize] as usize]
    }

    #[inline]
    pub(crate) fn endpoints(&self, phrase: u32, len: usize) -> &[u32] {
        &self.words[self.firsts[phrase as usize] as usize + 1..][..len]
    }

    #[inline]
    pub(crate) fn find(&self, symbol: u32, endpoints: &[u32]) -> Option<u32> {
        self.find_hashed(hash(symbol, endpoints), symbol, endpoints)
    }

    #[inline]
    fn find_hashed(&self, hash: u32, symbol: u32, endpoints: &[u32]) -> Option<u32> {
        let same = |&Slot { phrase, hash: own }: &Slot| {
            own == hash
                && self.symbol(phrase) == symbol
                && self
                    .endpoints(phrase, endpoints.len())
                    .iter()
                    .zip(endpoints)
                    .all(|(a, b)| a == b)
        };
        self.table.find(spread(hash), same).map(|slot| slot.phrase)
    }

    /// The phrase's number, and whether it is new.
    #[inline]
    pub(crate) fn number(&mut self, symbol: u32, endpoints: &[u32]) -> (u32, bool) {
        let hash = hash(symbol, endpoints);
        if let Some(phrase) = self.find_hashed(hash, symbol, endpoints) {
            return (phrase, false);
        }
        let phrase = self.firsts.len() as u32;
        self.firsts.push(self.words.len() as u32);
        self.words.push(symbol);
        self.words.extend_from_slice(endpoints);
        self.table.insert_unique(spread(hash), Slot { phrase, hash }, |slot| spread(slot.hash));
        (phrase, true)
    }

    pub(crate) fn bytes(&self) -> u64 {
        // The table has up to three slots for each phrase while it grows, of twice its size here.
        7 * footprint(&self.firsts) + footprint(&self.words)
    }
}
