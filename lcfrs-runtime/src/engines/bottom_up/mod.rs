//! The `bottom_up` engine: a chart of items, each a symbol over ordered spans.
//!
//! Items are expanded in the order of a context-free estimate (A*), and nothing is kept whose
//! estimate lies more than a margin above the context-free optimum. If that finds too little,
//! the margin grows and the search starts again, so the answer is exact.
//!
//! Say the optimum of the bound is 10 and the margin 3. The search then sees exactly the
//! derivations that cost up to 13. If it finds one, the best is among them. If not, it tries again
//! with a wider margin, and in the end with none.

mod bound;
mod index;
mod items;
mod join;
mod search;
mod selected;

pub use join::{Joiner, Shapes};
pub use search::Chart;
