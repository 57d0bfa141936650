//! The front end of `grammar!`.

mod ast;
mod declare;
mod lower;
mod repeat;
mod splice;
mod syntax;

use std::path::Path;

use lcfrs_grammar::Diagnostics;
use proc_macro2::TokenStream;

use crate::common::definition::Definition;

/// Fills in the definition from the body of the macro.
pub(crate) fn lower(
    body: TokenStream,
    root: &Path,
    definition: &mut Definition,
    diagnostics: &mut Diagnostics,
) {
    let items = splice::items(body, root, definition, diagnostics);
    declare::Lowering::run(&items, definition, diagnostics);
}
