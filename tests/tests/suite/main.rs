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

#[global_allocator]
static ALLOCATOR: lcfrs_support::allocator::Counting = lcfrs_support::allocator::Counting;
