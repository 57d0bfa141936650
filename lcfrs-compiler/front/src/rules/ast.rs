//! The syntax tree of `grammar!`. No names are resolved yet.

use lcfrs_grammar::base::List;
use lcfrs_grammar::{NonterminalId, Origin, Precedence};
use lcfrs_tables::Weight;
use proc_macro2::{Ident, Span, TokenStream};

use crate::common::terminal::WrittenTerminal;
use crate::files::{File, Format};

pub(super) enum Item {
    Start(Vec<Name>),
    /// `type Name<Parameters> = Type;`
    Type(Name, Vec<Name>, TokenStream),
    /// `state name: Type;`
    State(Ident, TokenStream),
    /// `name Symbol = "text";`
    Display(Element, String),
    /// `token "+" = [pattern];`
    Alias(Element, WrittenTerminal),
    Quiet(Vec<Element>),
    Leaf(Vec<Name>),

    /// `recover Name => value;`
    Recover(Name, TokenStream),
    Include(Format, Vec<File>),
    Rule(Rule),
    /// A statement with a syntax error, and the nonterminal that it was probably meant to define.
    Broken(Option<Name>),
}

pub(super) type Items = Vec<(Item, Origin)>;

/// The name of a nonterminal or a parameter, without any `r#`.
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

#[derive(Clone)]
pub(super) struct Rule {
    pub(super) head: Name,
    pub(super) parameters: Vec<Name>,
    /// The span of the head's parentheses.
    pub(super) end: Span,
    pub(super) components: Vec<Vec<Element>>,
    pub(super) body: Vec<Child>,
    pub(super) action: Option<Action>,
    pub(super) weight: Weight,
    pub(super) precedence: Option<Precedence>,
}

/// `label:Name<arguments>(variables)`, after a rule's `<-`.
#[derive(Clone)]
pub(super) struct Child {
    pub(super) label: Option<Ident>,
    pub(super) name: Name,
    pub(super) arguments: Vec<Element>,
    pub(super) variables: Vec<Ident>,
}

#[derive(Clone)]
pub(super) struct Action {
    pub(super) expression: TokenStream,
    pub(super) fallible: bool,
    /// See [`Action::in_place`](crate::Action::in_place).
    pub(super) in_place: bool,
}

/// A symbol or an EBNF expression in a component. The label names its value for the action.
#[derive(Clone)]
pub(super) struct Element {
    pub(super) label: Option<Ident>,
    pub(super) kind: Kind,
    pub(super) span: Span,
}

#[derive(Clone)]
pub(super) enum Kind {
    /// A variable, or else a nonterminal.
    Name(Ident),
    /// A nonterminal with its arguments. Without any, this is a name that cannot mean a variable.
    Instance(Name, Vec<Element>),
    /// A variable in a predicate.
    Quoted(Ident),
    /// A nonterminal that stands for a repetition or a group.
    Helper(NonterminalId),
    Terminal(WrittenTerminal),
    Group(Vec<Element>),
    Choice(Vec<Vec<Element>>),
    /// `!X` if the flag is set, and otherwise `&X`.
    Predicate(bool, Box<Element>),
    /// `$(…)`
    Slice(Vec<Element>),
    /// `@(…)`
    Span(Vec<Element>),
    Optional(Box<Element>),
    /// `X{min,max}`
    Count(Box<Element>, usize, Option<usize>),
    /// `X*`, `X+`, `X ** separator` or `X ++ separator`
    Repeat {
        item: Box<Element>,
        separator: Option<Box<Element>>,
        nonempty: bool,
    },
}

impl Rule {
    /// A rule with nothing but a head.
    pub(super) fn new(head: Name, end: Span, components: Vec<Vec<Element>>) -> Self {
        let (parameters, body, action, weight, precedence) = Default::default();
        Self { head, parameters, end, components, body, action, weight, precedence }
    }
}

/// `Name<X, Y>`, or just the name.
pub(super) fn spell_instance(name: &Name, arguments: &[Element]) -> String {
    let spelled: Vec<_> = arguments.iter().map(Element::spell).list();
    let name = &name.text;
    if spelled.is_empty() { name.clone() } else { format!("{name}<{}>", spelled.join(", ")) }
}

fn spell_sequence(elements: &[Element]) -> String {
    let spell = |element: &Element| match &element.label {
        Some(label) => format!("{label}:{}", element.spell()),
        None => element.spell(),
    };
    elements.iter().map(spell).list::<Vec<_>>().join(" ")
}

impl Element {
    pub(super) fn new(kind: Kind, span: Span) -> Self {
        Self { label: None, kind, span }
    }

    pub(super) fn labelled(&self, label: Option<Ident>) -> Self {
        Self { label, ..self.clone() }
    }

    /// The elements directly inside this one.
    pub(super) fn parts(&mut self) -> Vec<&mut Self> {
        match &mut self.kind {
            Kind::Instance(_, all) | Kind::Group(all) | Kind::Slice(all) | Kind::Span(all) => {
                all.iter_mut().list()
            }
            Kind::Choice(alternatives) => alternatives.iter_mut().flatten().list(),
            Kind::Optional(item) | Kind::Count(item, ..) | Kind::Predicate(_, item) => vec![item],
            Kind::Repeat { item, separator: None, .. } => vec![item],
            Kind::Repeat { item, separator: Some(separator), .. } => vec![item, separator],
            Kind::Name(_) | Kind::Quoted(_) | Kind::Helper(_) | Kind::Terminal(_) => Vec::new(),
        }
    }

    /// Visits the elements in preorder, and skips the parts of one for which `visit` returns false.
    pub(super) fn walk(&mut self, visit: &mut dyn FnMut(&mut Self) -> bool) {
        if visit(self) {
            for part in self.parts() {
                part.walk(visit);
            }
        }
    }

    /// Visits all the elements in preorder.
    pub(super) fn inspect(&self, visit: &mut dyn FnMut(&Self)) {
        self.clone().walk(&mut |element| {
            visit(element);
            true
        });
    }

    /// Whether a variable is quoted anywhere inside.
    pub(super) fn quotes(&self) -> bool {
        let mut found = false;
        self.inspect(&mut |element| found |= matches!(element.kind, Kind::Quoted(_)));
        found
    }

    /// The element as text, without its outermost label.
    pub(super) fn spell(&self) -> String {
        // Substituting an argument can nest operators in a way that needs parentheses.
        let operand = |item: &Element| match item.kind {
            Kind::Optional(_) | Kind::Count(..) | Kind::Repeat { .. } | Kind::Predicate(..) => {
                format!("({})", item.spell())
            }
            _ => item.spell(),
        };
        match &self.kind {
            Kind::Name(name) | Kind::Quoted(name) => name.to_string(),
            Kind::Instance(name, arguments) => spell_instance(name, arguments),
            Kind::Helper(number) => format!("#{}", number.0),
            Kind::Terminal(written) => written.spell(),
            Kind::Group(elements) => format!("({})", spell_sequence(elements)),
            Kind::Choice(alternatives) => {
                let spelled: Vec<_> = alternatives.iter().map(|it| spell_sequence(it)).list();
                format!("({})", spelled.join(" | "))
            }
            Kind::Predicate(true, item) => format!("!{}", item.spell()),
            Kind::Predicate(false, item) => format!("&{}", item.spell()),
            Kind::Count(item, min, None) => format!("{}{{{min},}}", operand(item)),
            Kind::Count(item, min, Some(max)) if min == max => {
                operand(item) + &format!("{{{min}}}")
            }
            Kind::Count(item, min, Some(max)) => format!("{}{{{min},{max}}}", operand(item)),
            Kind::Slice(elements) => format!("$({})", spell_sequence(elements)),
            Kind::Span(elements) => format!("@({})", spell_sequence(elements)),
            Kind::Optional(item) => operand(item) + "?",
            Kind::Repeat { item, separator, nonempty } => {
                let (item, sign) = (operand(item), if *nonempty { "+" } else { "*" });
                match separator {
                    Some(separator) => format!("{item} {sign}{sign} {}", operand(separator)),
                    None => item + sign,
                }
            }
        }
    }
}
