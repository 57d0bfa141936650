//! Trees of derivations, and their pictures.
//!
//! What few programs use is marked `#[inline]`, so that it is compiled only in those.

pub(crate) mod picture;
pub(crate) mod tree;
