//! Drives the engines. The public types are thin over this layer.
//!
//! A [`Call`] is the context of one call of a parser. `route.rs` decides whether the automaton or
//! the chart answers it, and `scored.rs` does so for input with scores. Every chart implements the
//! trait in `engine.rs`, and every grammar, generated or not, the traits in `grammar.rs`.

pub(crate) mod actions;
mod ambiguity;
pub(crate) mod any_engine;
pub(crate) mod body;
mod call;
pub(crate) mod engine;
mod expectation;
pub(crate) mod grammar;
mod only;
mod route;
pub(crate) mod score_costs;
mod scored;
pub(crate) mod show;
pub(crate) mod syntax_error;

pub(crate) use call::{Call, Edited, Memory, Settings, run_automaton};
pub(crate) use route::Kept;
