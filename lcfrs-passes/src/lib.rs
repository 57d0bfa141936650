//! The middle of the `lcfrs` compiler: from a [`grammar::Grammar`] to its tables. It needs no Rust
//! parser, so it builds beside one.
//!
//! Depend on `lcfrs` or `lcfrs-compiler`. All else here changes without notice.

#![forbid(unsafe_code)]

// Each folder imports only from those above it.
pub mod base;

pub mod grammar;

mod passes;

mod plan;

mod report;

mod pipeline;

pub use passes::factor::{Skeleton, reduce_rank};
pub use pipeline::{Planned, run, stub};
