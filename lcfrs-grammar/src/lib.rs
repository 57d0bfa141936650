//! What the front ends of the `lcfrs` compiler make, and its passes work on: a [`Grammar`]. With this
//! apart, the two build side by side.
//!
//! Depend on `lcfrs` or `lcfrs-compiler`. All else here changes without notice.

#![forbid(unsafe_code)]

// Each folder imports only from those above it.
pub mod base;

mod grammar;

pub use grammar::*;
