//! What the front ends of the `lcfrs` compiler make, and its passes work on: a [`Grammar`]. With this
//! apart, the two build side by side.
//!
//! Depend on `lcfrs` or `lcfrs-compiler`. All else here changes without notice.

#![forbid(unsafe_code)]

mod grammar;

pub use grammar::*;
pub use lcfrs_tables::base;
