//! Runs a grammar's LR automaton: as generated code where there is any, and else by its tables.
//!
//! Where a state has several actions, a lookahead automaton first reads further. If that decides
//! nothing, GLR parsing follows all the actions until one stack is left, and the parser then takes
//! the actions that led there. Only if GLR takes more than linear time on the whole input is that
//! input left to the chart. Syntax errors and completions come from the automaton too: see
//! `stop.rs`.
//!
//! [`lcfrs_tables::automaton`] explains atoms, tests, productions, partials and markers.

mod driver;
mod feed;
pub(crate) mod glr;
mod hard_spans;
mod index;
mod machine;
mod nest;
pub mod premises;
mod rewind;
mod snapshots;
mod step;
mod stop;
mod tape;
mod trail;

pub use driver::Parts;
pub(crate) use driver::{Driver, Memory};
pub use feed::Feed;
pub(crate) use glr::Halt;
pub use hard_spans::HardSpan;
pub(crate) use machine::inline_in_release;
pub use machine::{Handover, Machine};
pub use step::Pause;
pub(crate) use step::{BRACKET, Entry, Notes};
pub(crate) use tape::{Lookup, Tape};
pub use tape::{agreed, character_at};
pub(crate) use trail::Trail;
