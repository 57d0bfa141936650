//! What can be parsed, and the terminals that its tokens match.

mod edited;
mod reference;
mod regexes;
mod scanned;

pub use edited::Source;
pub use reference::{Input, InputRef, LexerSpans, Locator, Tokens};
pub use scanned::{Scanned, Scanner};
