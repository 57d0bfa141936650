//! Trees of derivations, and their pictures.

pub(crate) mod picture;
pub(crate) mod tree;
