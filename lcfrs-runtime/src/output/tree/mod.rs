//! Trees whose branches may cross.

mod analysis;
mod brackets;
mod builder;
mod changes;
mod components;
mod derived;
mod discbracket;
mod drawing;
mod flatten;
mod measures;
mod nodes;
mod reader;

pub use analysis::Analysis;
pub use builder::TreeBuilder;
pub(crate) use changes::Change;

pub use drawing::Drawing;
pub(crate) use flatten::Leaves;
pub use nodes::{Child, Node, Token, Tree};
