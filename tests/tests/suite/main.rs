//! One program for most tests, so that they link once and share the cores.

mod automaton;
mod dependencies;
mod factorization;
mod files;
mod integrations;
mod language;
mod layout;
mod limits;
mod matrix;
mod precedence;
mod random;
mod resources;
mod trees;
mod weights;
