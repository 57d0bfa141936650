//! The `matrix` engine, which fills the whole chart in vector lanes.
//!
//! A *row* holds the phrases of one symbol whose components and gaps have the same lengths, with a *lane* for
//! each place where they may begin. A rule only carries that place along, so each way to cut a row among two
//! children is one product of two other rows, lane by lane. The lanes are bits, costs or weights.
//!
//! Take `A(b1 c1, c2 b2) <- B(b1, b2), C(c1, c2)` and the row of A with the endpoints (0, 5, 7, 12). One cut
//! takes B's row (0, 2, 9, 12) and, two lanes further on, C's row (0, 3, 5, 7). Moving the 9 gives a *run* of
//! cuts, and a *grid* of each child has the *cells* of those rows side by side.
//!
//! A row's *level* is its number of tokens. Rows need none of a higher level, so those of one level can be
//! shared out among threads.

mod bits;
mod chart;
mod context;
mod fill;
mod geometry;
mod level;
mod outside;
mod read;
mod selected;
mod semiring;
mod splits;
mod sums;
mod threads;
mod valiant;
mod values;

pub use chart::Chart;
pub use splits::{Shapes, Task};
pub use sums::Query;
pub(crate) use sums::Sums;
