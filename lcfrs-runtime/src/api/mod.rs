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
mod generate;
pub(crate) mod grammar;
pub(crate) mod parser;
pub(crate) mod posterior;
mod priced;
pub(crate) mod program;
pub(crate) mod recover;
pub(crate) mod repair;
pub(crate) mod rule_weights;
mod salvage;
pub(crate) mod scored;
pub(crate) mod show;
mod syntax_error;
mod train;
mod unbuilt;
