//! The `sets` engine: the parser of chapter 4 of Grabowski's thesis, for dependency lexicons.
//!
//! An item is a set of tokens with the valencies that it still has open. It begins as one word with one of its
//! entries, and takes one saturated item at a time. Constraints are checked as they combine.
//!
//! Dependents are taken in the order in which they begin, so each drawing is derived once. Then no hole before
//! the latest one can be filled any more, and an item with too many is dropped. Items are found by their first
//! token, from right to left, so every dependent but the first is finished already.

mod chart;
mod orders;
mod runs;
mod saturation;
mod states;

pub use chart::Chart;
