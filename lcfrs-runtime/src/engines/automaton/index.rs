//! A hash table from numbers to numbers, which is emptied in constant time.

use alloc::{vec, vec::Vec};

#[derive(Clone, Copy, Default)]
struct Slot {
    key: u64,
    value: u32,
    /// The slot is in use if this is one more than the table's generation.
    generation: u32,
}

#[derive(Default)]
pub(crate) struct Index {
    /// Probed linearly, and at most half full.
    slots: Vec<Slot>,
    len: usize,
    generation: u32,
}

impl Index {
    #[inline]
    pub(crate) fn clear(&mut self) {
        self.len = 0;
        self.generation += 1;
        if self.generation == u32::MAX {
            *self = Self::default();
        }
    }

    /// The slot that has a key, or else the free slot where it would go.
    #[inline]
    fn place(&self, key: u64) -> Result<usize, usize> {
        let mut at = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize;
        loop {
            at &= self.slots.len().wrapping_sub(1);
            match self.slots.get(at) {
                Some(slot) if slot.generation <= self.generation => return Err(at),
                Some(slot) if slot.key == key => return Ok(at),
                Some(_) => at += 1,
                None => return Err(0),
            }
        }
    }

    #[inline]
    pub(crate) fn get(&self, key: u64) -> Option<u32> {
        self.place(key).ok().map(|at| self.slots[at].value)
    }

    /// Returns the value of a key. If it has none, it gets `value`.
    #[inline]
    pub(crate) fn get_or_insert(&mut self, key: u64, value: u32) -> u32 {
        if 2 * self.len >= self.slots.len() {
            self.grow();
        }
        match self.place(key) {
            Ok(at) => self.slots[at].value,
            Err(at) => {
                self.slots[at] = Slot { key, value, generation: self.generation + 1 };
                self.len += 1;
                value
            }
        }
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![Slot::default(); (2 * self.slots.len()).max(64)];
        for slot in core::mem::replace(&mut self.slots, larger) {
            if let (true, Err(at)) = (slot.generation > self.generation, self.place(slot.key)) {
                self.slots[at] = slot;
            }
        }
    }

    pub(crate) fn bytes(&self) -> u64 {
        4 * (self.len * size_of::<Slot>()) as u64
    }
}

/// Packs a state and a number into a key.
#[inline(always)]
pub(crate) fn pair(state: u16, number: u32) -> u64 {
    u64::from(state) << 32 | u64::from(number)
}

#[test]
fn a_key_keeps_its_first_value_until_the_table_is_cleared() {
    let mut index = Index::default();
    assert_eq!(index.get(5), None);
    for round in [0, 7] {
        assert!((0..1000).all(|key| index.get_or_insert(key << 32, round) == round));
        assert!((0..1000).all(|key| index.get_or_insert(key << 32, 99) == round));
        index.clear();
    }
}
