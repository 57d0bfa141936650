//! The run-time half of `lcfrs`: engines, forests, trees and errors.
//!
//! Depend on the `lcfrs` crate, which re-exports the public part of this one.

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;

// Each module imports only from those listed before it.
mod error;

mod inference;

mod engines;
mod output;

mod meta;

mod recovery;

mod api;

mod integrations;
mod models;

pub use api::calls::Completions;
pub use api::derivation::Derivation;
pub use api::forest::{Derivations, Forest};
pub use api::parser::{Evaluates, Parser, Parses};
pub use api::program::Program;
pub use api::recover::Recovered;
pub use engines::automaton::HardSpan;
pub use error::{Edit, Error, ErrorKind, Repair};
#[cfg(feature = "logos")]
pub use integrations::logos::Lexed;
pub use lcfrs_chart::base::limits::Limits;
pub use lcfrs_chart::forest::Count;
pub use lcfrs_chart::input::Input;
pub use lcfrs_tables::{Info, Strategy};
pub use models::posterior::{Candidate, OwnedPosterior, Phrase, Posterior};
pub use models::rule_weights::RuleWeights;
pub use models::scored::Scored;
pub use output::picture::{Svg, Text};
pub use output::tree::{Analysis, Child, Drawing, Node, Token, Tree, TreeBuilder};

/// What generated code needs. It changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use alloc::{borrow::Cow, string::String, vec::Vec};
    pub use core::{matches, unreachable};

    pub use lcfrs_chart::base::{limits::Stop, slot::Slot};
    pub use lcfrs_chart::input::{Scanner, Tokens};
    pub use lcfrs_tables as tables;
    pub use lcfrs_tables::{Narrow, Plan, TerminalId, Weights, info};

    pub use crate::engines::automaton::{
        Feed, Handover, Machine, Parts, Pause, agreed, character_at, premises,
    };
    pub use crate::meta::engine::{BottomUp, Engine, Matrix, Predictive, Sets};
    pub use crate::meta::{actions::*, grammar::*, show::*};

    pub mod bottom_up {
        pub use crate::engines::bottom_up::{Chart, Joiner, Shapes};
    }

    pub mod matrix {
        pub use crate::engines::matrix::{Chart, Shapes, Task};
    }

    pub mod sets {
        pub use crate::engines::sets::Chart;
    }

    pub use lcfrs_chart::predictive;
}
