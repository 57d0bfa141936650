//! What the bottom-up engine reads: the grammar, and apart from it the costs.

mod costs;
mod potentials;
mod rows;
mod shares;

pub use costs::SearchCosts;
pub use rows::*;
pub use shares::Shares;
