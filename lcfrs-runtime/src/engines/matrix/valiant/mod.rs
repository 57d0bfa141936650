//! Recognition of long input by a context-free grammar, with Valiant's (1975) divide and conquer.
//!
//! Each symbol has a bit matrix from starts to ends, cut into tiles. Nearly all work is products of large
//! blocks, which use each tile many times while it is in the cache. Rows of lanes would go through the whole
//! chart for every level.

mod closure;
mod matrices;
mod product;
mod sweep;

pub(super) use closure::Matrices;
