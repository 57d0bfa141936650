//! GLR parsing (Tomita 1985), for the places where one stack is not enough.
//!
//! `graph.rs` has the graph-structured stack, and `column.rs` advances it over a token. `split.rs`
//! does that from a conflict until one stack is left, while `tie.rs` keeps the best reading of each
//! phrase. `trace.rs` then lists the actions that the single stack has to take, and `cache.rs`
//! remembers them. For errors, `outlook.rs` finds what may come next, and `expected.rs` names it.

mod cache;
mod column;
mod expected;
mod graph;
mod link;
mod outlook;
mod paths;
mod split;
mod tie;
mod trace;
mod workspace;

pub(crate) use column::{Mode, View};
pub(super) use expected::Explain;
pub(crate) use graph::{Glr, Halt};
pub(crate) use link::{Head, LinkId};
pub(crate) use outlook::{Kind, Outlook};
pub(super) use split::{Ending, Split, Splitter};
pub(super) use tie::Ties;
pub(crate) use workspace::Workspace;
