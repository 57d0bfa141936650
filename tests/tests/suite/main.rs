//! One program for most tests, so that they link once and share the cores.

mod ambiguity;
mod automaton;
mod dense;
mod dependencies;
mod extensions;
mod factored;
mod factorization;
mod files;
mod generation;
mod integrations;
mod language;
mod layout;
mod lexicons;
mod limits;
mod lookahead;
mod matrix;
mod precedence;
mod random;
mod recovery;
mod resources;
mod scores;
mod sets;
mod sugar;
mod training;
mod trees;
mod weights;
