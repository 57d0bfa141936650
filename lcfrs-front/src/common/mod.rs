//! What the three macros share.

pub(crate) mod definition;
pub(crate) mod header;
pub(crate) mod lowered;
mod meaning;
pub(crate) mod notation;
mod plain;
pub(crate) mod statement;
pub(crate) mod terminal;
pub(crate) mod tokens;
pub(crate) mod weight;
