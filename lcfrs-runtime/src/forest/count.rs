//! Counts derivations.

use alloc::vec;
use core::fmt;

use super::packed::Packed;
use super::walk::Walk;

/// How many derivations a [`Forest`](crate::Forest) holds. It displays as the number, as
/// `overflow (more than …)` or as `infinite`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Count {
    /// Exactly this many.
    Exact(u128),
    /// Finitely many, but more than `u128::MAX`.
    Overflow,
    /// A cycle that consumes nothing gives infinitely many.
    Infinite,
}

impl Count {
    /// The number, if it is known exactly.
    pub fn exact(self) -> Option<u128> {
        match self {
            Self::Exact(count) => Some(count),
            _ => None,
        }
    }
}

impl PartialEq<u128> for Count {
    fn eq(&self, other: &u128) -> bool {
        self.exact() == Some(*other)
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(count) => count.fmt(f),
            Self::Overflow => write!(f, "overflow (more than {})", u128::MAX),
            Self::Infinite => f.pad("infinite"),
        }
    }
}

pub(super) fn count(forest: &Packed, root: u32) -> Count {
    if forest.surplus() == 0 {
        return Count::Exact(1);
    }
    // Every node has a derivation, so 0 is free to mean an overflow.
    let mut counts = vec![0u128; forest.len()];
    let walked = Walk::default().visit(forest, root, |nodes, cyclic| {
        if cyclic {
            return Err(());
        }
        let total = forest.edges(nodes[0]).try_fold(0u128, |sum, edge| {
            let ways = edge
                .children()
                .try_fold(1u128, |ways, child| ways.checked_mul(counts[child as usize]));
            sum.checked_add(ways.filter(|&ways| ways != 0)?)
        });
        counts[nodes[0] as usize] = total.unwrap_or(0);
        Ok(())
    });
    match (walked, counts[root as usize]) {
        (Err(()), _) => Count::Infinite,
        (Ok(()), 0) => Count::Overflow,
        (Ok(()), count) => Count::Exact(count),
    }
}
