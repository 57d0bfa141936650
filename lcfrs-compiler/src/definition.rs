//! A macro's input, lowered: the grammar, and what generated code needs beside it.
#![allow(missing_docs)]

use std::path::{Path, PathBuf};

use proc_macro2::{Ident, Span, TokenStream, TokenTree};

use crate::diagnostic::Diagnostics;
use crate::grammar::Grammar;
use crate::header::{Header, InputKind};
use crate::tokens::{is_punct, statements};

pub struct Definition {
    pub header: Header,
    pub notation: Notation,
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

/// Which of the three macros.
#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    Rules,
    Trees,
    Dependencies,
}

impl Notation {
    /// Goes by the first statement that only one of them has.
    fn of(body: &TokenStream) -> Self {
        let tells = |statement: Vec<TokenTree>| {
            let attributes = statement.chunks(2).take_while(|pair| is_punct(&pair[0], '#')).count();
            match statement.get(2 * attributes..)? {
                [TokenTree::Ident(kind), TokenTree::Ident(_), ..]
                    if ["tree", "vector", "set"].iter().any(|it| kind == it) =>
                {
                    Some(Self::Trees)
                }
                [TokenTree::Literal(_) | TokenTree::Group(_), ..] => Some(Self::Dependencies),
                [TokenTree::Ident(_), TokenTree::Group(_), ..] => Some(Self::Rules),
                _ => None,
            }
        };
        statements(body.clone()).into_iter().find_map(tells).unwrap_or(Self::Rules)
    }
}

impl Definition {
    /// `None` if not even the grammar's name can be made out. Without a `notation`, the
    /// statements decide.
    pub fn parse(
        tokens: TokenStream,
        notation: Option<Notation>,
        root: &Path,
        diagnostics: &mut Diagnostics,
    ) -> Option<Self> {
        let (header, options, body) = Header::parse(tokens, diagnostics)?;
        let notation = notation.or(body.as_ref().map(Notation::of)).unwrap_or(Notation::Rules);
        for (option, _) in header.special.iter().filter(|(_, own)| *own != notation) {
            let name =
                if option == "max_gap_degree" { "dependency_grammar!" } else { "tree_grammar!" };
            diagnostics.error(
                option.span(),
                format!("`{option}` is an option of `{name}` only; remove it"),
            );
        }
        let grammar = Grammar::new(options, matches!(header.input, InputKind::Chars));
        let mut definition =
            Self { header, notation, grammar, semantics: Semantics::default(), files: Vec::new() };
        match (body, notation) {
            (None, _) => {}
            (Some(body), Notation::Rules) => {
                crate::rules::lower(body, root, &mut definition, diagnostics)
            }
            (Some(body), Notation::Trees) => {
                crate::trees::lower(body, &mut definition, diagnostics)
            }
            (Some(body), Notation::Dependencies) => {
                crate::dependencies::lower(body, &mut definition, diagnostics)
            }
        }
        Some(definition)
    }
}

/// A name that the user's own tokens cannot see.
pub fn hygienic(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}
