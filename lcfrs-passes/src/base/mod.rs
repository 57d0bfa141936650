//! Small tools that know nothing of grammars.

mod graph;
mod interner;
mod sort;

pub use graph::{components, fixpoint, postorder, raise};
pub use interner::Interner;
pub use sort::Sort;
