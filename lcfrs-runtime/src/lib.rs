//! The run-time half of `lcfrs`: engines, forests, trees and errors.
//!
//! Depend on the `lcfrs` crate, which re-exports the public part of this one.

#![no_std]
#![deny(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;

mod actions;
mod ambiguity;
mod bottom_up;
#[cfg(feature = "chumsky")]
mod chumsky;
mod derivation;
mod engine;
mod error;
mod forest;
mod grammar;
mod info;
mod input;
mod lattice;
mod layout;
mod limits;
#[cfg(feature = "logos")]
mod logos;
mod matrix;
mod parser;
mod phrases;
mod picture;
mod plan;
mod predictive;
mod program;
#[cfg(feature = "rayon")]
mod rayon;
mod simd;
mod tree;
mod words;

pub use derivation::Derivation;
pub use error::{Error, ErrorKind};
pub use forest::{Count, Derivations, Forest};
pub use info::{Info, Strategy};
pub use input::Input;
pub use limits::Limits;
#[cfg(feature = "logos")]
pub use logos::Lexed;
pub use parser::{Completions, Parser};
pub use picture::{Svg, Text};
pub use program::Program;
pub use tree::{Analysis, Child, Drawing, Node, Token, Tree};

/// What the compiler and generated code need. It changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use alloc::{borrow::Cow, string::String, vec::Vec};
    pub use core::{matches, unreachable};

    pub use crate::actions::*;
    pub use crate::engine::{Job, Outcome, Wanted};
    pub use crate::grammar::*;
    pub use crate::info::info;
    pub use crate::input::{Source, Tokens};
    pub use crate::lattice::Lattice;
    pub use crate::limits::Stop;
    pub use crate::plan::*;
    pub use crate::program::{Engine, program};
    pub use crate::simd::portable_only;
    pub use crate::tree::{Draft, Escaped, fuse, unescape};
    pub use crate::words::{Words, untag, word_classes};

    pub mod bottom_up {
        pub use crate::bottom_up::{Chart, Joiner, Shapes, Shares, tables::*};
    }

    pub mod matrix {
        pub use crate::matrix::{Chart, Reader, Shapes, tables::*};
    }

    pub mod predictive {
        pub use crate::predictive::{Chart, tables::*};
    }
}
