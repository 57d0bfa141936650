//! The types of input, and the terminals that its tokens match.

mod edited;
mod offsets;
mod reference;
mod regexes;
mod scanned;
mod score_costs;

pub use edited::{EditedToken, Invented};
pub use offsets::Offsets;
pub use reference::{Input, InputRef, LexerSpans, Locator, Scores, Tokens};
pub use scanned::{Scanned, Scanner};
pub use score_costs::{ScoreCosts, runs};
