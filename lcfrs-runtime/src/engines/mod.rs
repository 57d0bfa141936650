//! The four charts, each of which takes a [`job::Job`] and fills its forest, and the automaton
//! that runs before the predictive one.

pub(crate) mod automaton;
pub(crate) mod bottom_up;

pub(crate) mod matrix;
mod phrases;

pub(crate) mod sets;
pub(crate) mod shape;

pub(crate) use lcfrs_chart::{job, predictive, selection};
