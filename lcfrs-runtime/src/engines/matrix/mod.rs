//! The `matrix` engine: recognition by Boolean matrix multiplication, after Cohen and Gildea
//! (2016). It fills the whole chart, 64 to 256 items at a time, and then reads derivations back.
//!
//! Take `A(b1 c1, c2 b2) <- B(b1, b2), C(c1, c2)`, with B over (i, j, k, l) and C over (j, p, q, k).
//! Number B's rows by (i, l) and its columns by (j, k), and C's rows by (j, k) and its columns by
//! (p, q). Their product is then A, with rows (i, l) and columns (p, q). To be a C in turn, its
//! bits may have to *move* to a matrix whose rows other endpoints number.

mod chart;
mod closure;
mod read;
mod space;
mod sweep;
mod tiles;

pub use chart::Chart;
pub use read::{Reader, Shapes};
