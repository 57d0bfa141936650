//! Bit sets of up to 256 letters, with `|` for union, `&` for intersection and `-` for difference.

use std::ops::{BitAnd, BitOr, Sub};

use crate::base::list;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Letters {
    low: u128,
    high: u128,
}

impl Letters {
    pub(crate) const CAPACITY: usize = 256;
    pub(crate) const NONE: Self = Self { low: 0, high: 0 };
    pub(crate) const ALL: Self = Self { low: u128::MAX, high: u128::MAX };

    pub(crate) fn of(letter: usize) -> Self {
        let bit = 1 << (letter % 128);
        if letter < 128 { Self { low: bit, high: 0 } } else { Self { low: 0, high: bit } }
    }

    pub(crate) fn below(count: usize) -> Self {
        let ones = |count: usize| if count < 128 { (1 << count) - 1 } else { u128::MAX };
        Self { low: ones(count), high: ones(count.saturating_sub(128)) }
    }

    pub(crate) fn has(self, letter: usize) -> bool {
        !(self & Self::of(letter)).is_empty()
    }

    /// Returns whether the set grew.
    pub(crate) fn add(&mut self, other: Self) -> bool {
        let grows = other.low & !self.low != 0 || other.high & !self.high != 0;
        *self = *self | other;
        grows
    }

    pub(crate) fn is_empty(self) -> bool {
        self.low == 0 && self.high == 0
    }

    pub(crate) fn len(self) -> usize {
        (self.low.count_ones() + self.high.count_ones()) as usize
    }

    pub(crate) fn first(mut self) -> Option<usize> {
        self.next()
    }

    pub(crate) fn to_bytes(self) -> [u8; 32] {
        let halves = [self.low.to_le_bytes(), self.high.to_le_bytes()];
        halves.as_flattened().try_into().expect("each half has 16 bytes")
    }

    pub(crate) fn to_vec(self) -> Vec<usize> {
        list![letter; for letter in self]
    }

    /// Returns the letters of the set that satisfy a condition.
    pub(crate) fn select(self, is_kept: &dyn Fn(usize) -> bool) -> Self {
        self.filter(|&letter| is_kept(letter)).fold(Self::NONE, |set, it| set | Self::of(it))
    }
}

impl BitOr for Letters {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self { low: self.low | other.low, high: self.high | other.high }
    }
}

impl BitAnd for Letters {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self { low: self.low & other.low, high: self.high & other.high }
    }
}

impl Sub for Letters {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { low: self.low & !other.low, high: self.high & !other.high }
    }
}

/// Yields the letters in ascending order.
impl Iterator for Letters {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        let (half, base) = if self.low != 0 { (&mut self.low, 0) } else { (&mut self.high, 128) };
        if *half == 0 {
            return None;
        }
        let letter = base + half.trailing_zeros() as usize;
        *half &= *half - 1;
        Some(letter)
    }
}

#[test]
fn both_halves_hold_letters() {
    let mut set = Letters::below(2) | Letters::of(255);
    assert!(set.add(Letters::of(128)) && !set.add(Letters::of(1)));
    assert_eq!((set - Letters::of(0)).to_vec(), [1, 128, 255]);
    assert_eq!([127, 128, 129].map(|count| Letters::below(count).len()), [127, 128, 129]);
}
