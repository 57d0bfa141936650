//! A macro's input, lowered: the grammar, and what generated code needs beside it.
#![allow(missing_docs)]

use std::path::{Path, PathBuf};

use proc_macro2::{Ident, Span, TokenStream};

use crate::diagnostic::Diagnostics;
use crate::grammar::Grammar;
use crate::header::{Header, InputKind};

pub struct Definition {
    pub header: Header,
    pub grammar: Grammar,
    pub semantics: Semantics,
    /// The files that were read.
    pub files: Vec<PathBuf>,
}

/// Values and the actions that make them.
///
/// Types and expressions may name `__lcfrs`, the runtime's private module, `'input`, and
/// `__Word`, the type of a word.
#[derive(Default)]
pub struct Semantics {
    /// The types of values other than `()`. Each has a stack, and is known by its place here.
    pub types: Vec<TokenStream>,
    /// Each start symbol's name and type.
    pub starts: Vec<(String, Option<usize>)>,
    pub state: Option<(Ident, TokenStream)>,
    pub actions: Vec<Action>,
}

/// What to do at the nodes of one rule.
pub struct Action {
    pub rule: usize,
    /// Each child's name and type, in order.
    pub children: Vec<(Option<Ident>, Option<usize>)>,
    pub bindings: Vec<Binding>,
    pub result: Option<usize>,
    pub expression: TokenStream,
    pub fallible: bool,
}

/// A name for a part of the input. Marks count the head's symbols and its components' ends.
pub enum Binding {
    Slice(Ident, usize, usize),
    Span(Ident, usize, usize),
    Token(Ident, usize),
    Pattern(TokenStream, usize),
}

impl Definition {
    /// `None` if not even the grammar's name can be made out.
    pub fn parse(tokens: TokenStream, root: &Path, diagnostics: &mut Diagnostics) -> Option<Self> {
        let (header, options, body) = Header::parse(tokens, diagnostics)?;
        let grammar = Grammar::new(options, matches!(header.input, InputKind::Chars));
        let mut definition =
            Self { header, grammar, semantics: Semantics::default(), files: Vec::new() };
        if let Some(body) = body {
            crate::rules::lower(body, root, &mut definition, diagnostics);
        }
        Some(definition)
    }
}

/// A name that the user's own tokens cannot see.
pub fn hygienic(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}
