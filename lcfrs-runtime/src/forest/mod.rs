//! Packed forests, what is computed over them, and the derivations that are taken out of them.

mod best;
mod components;
mod count;
mod inside;
mod k_best;
mod packed;
mod placed;
mod queue;
mod record;
mod sparse;
mod ties;
mod trim;

pub(crate) use best::Best;
pub use count::Count;
pub(crate) use count::count;
pub(crate) use inside::log_inside;
pub(crate) use k_best::KBest;
pub use packed::NodeId;
pub(crate) use packed::{Edge, Packed, Total, Weighted};
pub(crate) use placed::Placed;
pub(crate) use queue::Queue;
pub(crate) use record::Record;
pub(crate) use ties::TieBreaker;
pub(crate) use trim::trim;
