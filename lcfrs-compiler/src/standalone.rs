//! Compiles a grammar from text, outside any macro.

use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

use crate::definition::Definition;
use crate::diagnostic::Diagnostics;
use crate::passes::{self, Compiled};
use crate::tokens::{is_punct, lex};

/// Like [`compile`](crate::compile), with more `options`, which override the grammar's own.
///
/// # Errors
/// Every error in the grammar, with any warnings.
pub fn compile_with(text: &str, options: &str, root: &Path) -> Result<Compiled, Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let compiled = lex(text, &mut diagnostics)
        .zip(lex(options, &mut diagnostics))
        .and_then(|(tokens, options)| {
            Definition::parse(complete(tokens, &options), None, root, &mut diagnostics)
        })
        .and_then(|definition| passes::run(&definition.grammar, &mut diagnostics));
    compiled.ok_or(diagnostics)
}

/// Takes a macro call's name off, or gives bare statements a header.
fn complete(tokens: TokenStream, options: &TokenStream) -> TokenStream {
    let mut tokens: Vec<_> = tokens.into_iter().collect();
    let is_body = |token: &TokenTree| matches!(token, TokenTree::Group(body) if body.delimiter() == Delimiter::Brace);
    if let [.., bang, TokenTree::Group(body)] = &tokens[..]
        && is_punct(bang, '!')
    {
        tokens = body.stream().into_iter().collect();
    }
    let is_own = |pair: &&[TokenTree]| matches!(pair, [hash, TokenTree::Group(inner)] if is_punct(hash, '#') && ["lcfrs", "doc"].iter().any(|it| inner.stream().into_iter().next().is_some_and(|name| name.to_string() == *it)));
    let has_header =
        tokens.last().is_some_and(is_body) && !tokens.iter().any(|token| is_punct(token, ';'));
    let attributes = tokens
        .chunks(2)
        .take_while(|pair| if has_header { is_punct(&pair[0], '#') } else { is_own(pair) })
        .count();
    let (attributes, rest) = tokens.split_at((2 * attributes).min(tokens.len()));
    let rest = if has_header { quote!(#(#rest)*) } else { quote!(grammar G for str { #(#rest)* }) };
    quote!(#(#attributes)* #[lcfrs(#options)] #rest)
}
