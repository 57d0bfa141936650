//! The calls that users make, and the traits that generated code implements.

pub(crate) mod actions;
mod ambiguity;
pub(crate) mod calls;
#[cfg(feature = "logos")]
pub(crate) mod cause;
pub(crate) mod derivation;
mod edits;
pub(crate) mod error;
pub(crate) mod forest;
pub(crate) mod grammar;
pub(crate) mod parser;
pub(crate) mod program;
pub(crate) mod recover;
pub(crate) mod repair;
mod salvage;
pub(crate) mod show;
mod syntax_error;
