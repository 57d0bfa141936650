//! The compiler behind the `lcfrs` macros, as a plain library.
//!
//! [`compile`] turns the text of a grammar into a [`Program`], which parses on the same engines
//! as generated code.
//!
//! ```
//! let text = "grammar Copy for char {
//!     start S;
//!     S(x y) <- W(x, y);
//!     W('a' x, 'a' y) <- W(x, y);
//!     W('b' x, 'b' y) <- W(x, y);
//!     W((), ());
//! }";
//! let compiled = lcfrs_compiler::compile(text, ".".as_ref()).unwrap();
//! assert!(compiled.program.parser().recognize("abbabb").unwrap());
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod account;
mod check;
mod contact;
mod definition;
mod dependencies;
mod diagnostic;
mod factor;
mod files;
mod grammar;
mod graph;
mod header;
mod lowered;
mod order;
mod passes;
mod plan;
mod precedence;
mod reach;
mod rules;
mod standalone;
mod statement;
mod terminal;
mod tokens;
mod trees;
mod weight;

use std::path::Path;

pub use diagnostic::{Diagnostic, Diagnostics};
pub use lcfrs_runtime::Program;
pub use passes::Compiled;

/// Compiles what would stand inside any of the three macros. Bare statements are a grammar
/// `for str`. Included files are found relative to `root`.
///
/// # Errors
/// Every error in the grammar, with any warnings.
pub fn compile(text: &str, root: &Path) -> Result<Compiled, Diagnostics> {
    standalone::compile_with(text, "", root)
}

/// What the other crates of `lcfrs` need. It changes without notice.
#[doc(hidden)]
#[allow(missing_docs)]
pub mod __private {
    pub use crate::definition::*;
    pub use crate::diagnostic::Origin;
    pub use crate::factor::{Skeleton, reduce_rank};
    pub use crate::files::text::decode;
    pub use crate::grammar::{Grammar, Terminal};
    pub use crate::header::{Header, InputKind};
    pub use crate::passes::{run, stub};
    pub use crate::standalone::compile_with;
    pub use crate::tokens::{last_expression, leaves, mentions};
}
