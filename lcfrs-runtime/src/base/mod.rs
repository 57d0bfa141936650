//! What every other part needs.

pub(crate) mod limits;
pub(crate) mod math;
pub(crate) mod simd;
pub(crate) mod slot;
