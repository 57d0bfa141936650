//! The three engines. Each takes a [`job::Job`] and fills its forest.

pub(crate) mod bottom_up;
pub(crate) mod job;
pub(crate) mod matrix;
mod phrases;
pub(crate) mod predictive;
pub(crate) mod shape;
