//! Lua 5.4, from text to a syntax tree.

pub mod ast;
mod grammar;
pub mod token;

pub use grammar::Lua;
