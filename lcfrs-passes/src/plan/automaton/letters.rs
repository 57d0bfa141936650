//! Sets of up to 256 letters.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Letters(u128, u128);

impl Letters {
    pub(super) const CAPACITY: usize = 256;

    pub(super) fn of(letter: usize) -> Self {
        if letter < 128 { Self(1 << letter, 0) } else { Self(0, 1 << (letter - 128)) }
    }

    pub(super) fn below(count: usize) -> Self {
        (0..count).fold(Self::default(), |set, letter| set.with(Self::of(letter)))
    }

    pub(super) fn with(self, other: Self) -> Self {
        Self(self.0 | other.0, self.1 | other.1)
    }

    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0, self.1 & !other.1)
    }

    /// Tells whether the set grew.
    pub(super) fn add(&mut self, other: Self) -> bool {
        let grows = other.0 & !self.0 != 0 || other.1 & !self.1 != 0;
        *self = Self(self.0 | other.0, self.1 | other.1);
        grows
    }

    pub(super) fn is_empty(self) -> bool {
        self.0 == 0 && self.1 == 0
    }
}

/// In ascending order.
impl Iterator for Letters {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        let (half, base) = if self.0 != 0 { (&mut self.0, 0) } else { (&mut self.1, 128) };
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
    let mut set = Letters::below(2).with(Letters::of(255));
    assert!(set.add(Letters::of(128)) && !set.add(Letters::of(1)));
    assert_eq!(Vec::from_iter(set.without(Letters::of(0))), [1, 128, 255]);
}
