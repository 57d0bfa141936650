//! The statements of `grammar!`, as written.

use proc_macro2::{Ident, Span, TokenStream};

use crate::common::terminal::Written;
use crate::files::{File, Format};
use lcfrs_grammar::{NonterminalId, Origin, Precedence};
use lcfrs_tables::Weight;

pub(super) enum Item {
    Start(Vec<Name>),
    Type(Name, TokenStream),
    State(Ident, TokenStream),
    /// `name Symbol = "text";`
    Display(Element, String),
    Include(Format, Vec<File>),
    Rule(Rule),
    /// A statement with a syntax error, and the nonterminal that it may have defined. Without
    /// one, it may have been anything.
    Broken(Option<Name>),
}

pub(super) type Items = Vec<(Item, Origin)>;

#[derive(Clone)]
pub(super) struct Name {
    pub(super) text: String,
    pub(super) span: Span,
}

impl From<&Ident> for Name {
    fn from(ident: &Ident) -> Self {
        Self { text: ident.to_string().trim_start_matches("r#").into(), span: ident.span() }
    }
}

pub(super) struct Rule {
    pub(super) head: Name,
    /// The head's parentheses.
    pub(super) end: Span,
    pub(super) components: Vec<Vec<Element>>,
    pub(super) body: Vec<Child>,
    pub(super) action: Option<Action>,
    pub(super) weight: Weight,
    pub(super) precedence: Option<Precedence>,
}

pub(super) struct Child {
    pub(super) label: Option<Ident>,
    pub(super) name: Name,
    pub(super) variables: Vec<Ident>,
}

pub(super) struct Action {
    pub(super) expression: TokenStream,
    pub(super) fallible: bool,
    /// See [`Action::in_place`](crate::Action::in_place).
    pub(super) in_place: bool,
}

#[derive(Clone)]
pub(super) struct Element {
    pub(super) label: Option<Ident>,
    pub(super) kind: Kind,
    pub(super) span: Span,
}

#[derive(Clone)]
pub(super) enum Kind {
    /// A variable, or a nonterminal in place.
    Name(Ident),
    /// A nonterminal that stands for a repetition or a group.
    Helper(NonterminalId),
    Terminal(Written),
    Group(Vec<Element>),
    /// `$(…)`
    Slice(Vec<Element>),
    /// `@(…)`
    Span(Vec<Element>),
    Optional(Box<Element>),
    Repeat {
        item: Box<Element>,
        separator: Option<Box<Element>>,
        nonempty: bool,
    },
}

impl Element {
    /// As written, without its own label.
    pub(super) fn spell(&self) -> String {
        let all = |elements: &[Element]| {
            let label = |element: &Element| {
                element.label.as_ref().map_or(String::new(), |label| format!("{label}:"))
            };
            elements
                .iter()
                .map(|element| label(element) + &element.spell())
                .collect::<Vec<_>>()
                .join(" ")
        };
        match &self.kind {
            Kind::Name(name) => name.to_string(),
            Kind::Helper(number) => format!("#{}", number.0),
            Kind::Terminal(written) => written.spell(),
            Kind::Group(elements) => format!("({})", all(elements)),
            Kind::Slice(elements) => format!("$({})", all(elements)),
            Kind::Span(elements) => format!("@({})", all(elements)),
            Kind::Optional(item) => format!("{}?", item.spell()),
            Kind::Repeat { item, separator, nonempty } => {
                let sign = if *nonempty { "+" } else { "*" };
                match separator {
                    Some(separator) => {
                        format!("{} {sign}{sign} {}", item.spell(), separator.spell())
                    }
                    None => format!("{}{sign}", item.spell()),
                }
            }
        }
    }
}
