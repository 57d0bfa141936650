//! What can be parsed, and the terminals that its tokens match.

mod reference;
mod regexes;
mod scanned;

#[cfg(feature = "logos")]
pub(crate) use reference::LexerSpans;
pub(crate) use reference::Locator;
pub use reference::{Input, InputRef, Tokens};
pub(crate) use scanned::Scanned;
pub use scanned::Scanner;
