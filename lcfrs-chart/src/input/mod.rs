//! What can be parsed, and the terminals that its tokens match.

mod reference;
mod regexes;
mod scanned;

pub use reference::LexerSpans;
pub use reference::Locator;
pub use reference::{Input, InputRef, Tokens};
pub use scanned::Scanned;
pub use scanned::Scanner;
