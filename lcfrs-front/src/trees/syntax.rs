//! Parses and checks one `tree`, `vector` or `set`.

use lcfrs_grammar::base::List;
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::token::{Bracket, Paren};
use syn::{Error, Result, Token, braced, bracketed, parenthesized};

use crate::common::header::keyword;
use crate::common::terminal::Written;

/// A set has at most this many trees.
const MAX_IN_A_SET: usize = 64;

pub(super) struct Group {
    /// "tree", "vector" or "set".
    pub(super) kind: &'static str,
    pub(super) name: Ident,
    pub(super) trees: Vec<Tree>,
    pub(super) text: String,
}

pub(super) struct Tree {
    pub(super) root: Node,
    pub(super) label: String,
    pub(super) auxiliary: bool,
    pub(super) links: Vec<Link>,
}

/// An inner node or a site that names no link has one of its own, named by its Gorn address.
pub(super) struct Link {
    pub(super) name: String,
    /// Each location's label and whether it takes an auxiliary tree, as written.
    pub(super) locations: Vec<(String, bool)>,
    /// Whether it is all that can fill some substitution site or obligatory adjunction.
    pub(super) required: bool,
    pub(super) span: Span,
}

/// A link, and which of its locations this is.
pub(super) type Location = (usize, usize);

#[derive(Clone)]
pub(super) enum Node {
    Terminal(Written, Span),
    Empty,
    Foot,
    Site(Vec<Location>),
    Inner {
        label: String,
        locations: Vec<Location>,
        obligatory: bool,
        children: Vec<Node>,
    },
    /// Made by factoring: a fragment with a gap, and what stands in the gap.
    Wrapped(Box<[Node; 2]>),
}

impl Group {
    pub(super) fn parse(input: ParseStream) -> Result<Self> {
        let kind = ["tree", "vector", "set"].into_iter().find(|kind| keyword(input, kind));
        let kind = kind.ok_or_else(|| {
            input
                .error("expected `tree name = …`, `vector name = […]`, `set name = {…}` or `start`")
        })?;
        let name: Ident = input.parse()?;
        input.parse::<Token![=]>()?;
        let trees = tight(&input.cursor().token_stream());
        let text = format!("{kind} {name} = {}", trees.trim_end_matches(';'));
        let inner;
        let trees: Vec<_> = match kind {
            "tree" => return Ok(Self { kind, name, trees: vec![Tree::parse(input)?], text }),
            "vector" => {
                bracketed!(inner in input);
                inner.parse_terminated(Tree::parse, Token![,])?.into_iter().list()
            }
            _ => {
                braced!(inner in input);
                inner.parse_terminated(Tree::parse, Token![,])?.into_iter().list()
            }
        };
        match trees.len() {
            0 => Err(Error::new(name.span(), format!("the {kind} `{name}` has no trees; add one"))),
            len if kind == "set" && len > MAX_IN_A_SET => Err(Error::new(
                name.span(),
                format!("the set `{name}` has more than {MAX_IN_A_SET} trees; make it a vector"),
            )),
            _ => Ok(Self { kind, name, trees, text }),
        }
    }
}

impl Tree {
    fn parse(input: ParseStream) -> Result<Self> {
        let span = input.span();
        let label =
            input.fork().parse::<Ident>().map(|label| label.to_string()).unwrap_or_default();
        let mut tree = Self { root: Node::Empty, label, auxiliary: false, links: Vec::new() };
        tree.root = tree.node(input, "0")?;
        match tree.root {
            Node::Inner { .. } => Ok(tree),
            _ => Err(Error::new(
                span,
                "a tree has a labelled root with children, like `NP(\"John\")`",
            )),
        }
    }

    fn node(&mut self, input: ParseStream, address: &str) -> Result<Node> {
        let span = input.span();
        let inner;
        if input.peek(Paren) {
            parenthesized!(inner in input);
            return if inner.is_empty() {
                Ok(Node::Empty)
            } else {
                Err(inner.error("these children need a label before their parentheses"))
            };
        }
        if !input.peek(syn::Ident) {
            let expected =
                "a node like `NP(…)`, a site `NP!`, a foot `NP*`, a word, a pattern or `()`";
            return Ok(Node::Terminal(Written::parse(input, expected)?, span));
        }
        let label = input.parse::<Ident>()?.to_string();
        if input.parse::<Option<Token![*]>>()?.is_some() {
            return match std::mem::replace(&mut self.auxiliary, true) {
                true => Err(Error::new(
                    span,
                    "this tree has a foot already, and can have only one; make this a site with `!`",
                )),
                _ if label != self.label => Err(Error::new(
                    span,
                    format!("a foot has the label of its root; write `{}*`", self.label),
                )),
                _ if names(&input.fork()).is_some() => Err(input.error(format!(
                    "nothing adjoins at a foot; put a node above it, as in `{label}[…]({label}*)`"
                ))),
                _ => Ok(Node::Foot),
            };
        }
        let substitutes = input.parse::<Option<Token![!]>>()?.is_some();
        let mut names = names(input).unwrap_or_default();
        let mut flag = |word: &str| names.extract_if(.., |name| name == word).count() > 0;
        let (null, obligatory) = (flag("na"), flag("oa"));
        if (null && (obligatory || !names.is_empty())) || (substitutes && (null || obligatory)) {
            let message = if substitutes {
                "a substitution site takes only links in brackets"
            } else {
                "`na` forbids all adjunction, so it stands alone"
            };
            return Err(Error::new(span, message));
        }
        let mut names: Vec<_> = names.iter().map(Ident::to_string).list();
        names.extend((names.is_empty() && !null).then(|| address.to_owned()));
        let mut locations: Vec<Location> = Vec::new();
        for name in &names {
            let link = self.links.iter().position(|link| link.name == *name).unwrap_or_else(|| {
                self.links.push(Link {
                    name: name.clone(),
                    locations: Vec::new(),
                    required: false,
                    span,
                });
                self.links.len() - 1
            });
            if locations.iter().any(|&(known, _)| known == link) {
                return Err(Error::new(
                    span,
                    format!("this node lists the link `{name}` twice; remove one"),
                ));
            }
            locations.push((link, self.links[link].locations.len()));
            self.links[link].locations.push((label.clone(), !substitutes));
            self.links[link].required |= names.len() == 1 && (substitutes || obligatory);
        }
        if substitutes {
            return Ok(Node::Site(locations));
        }
        if !input.peek(Paren) {
            return Err(Error::new(
                span,
                format!(
                    "`{label}` needs children in parentheses, `!` to be a substitution site, or `*` to be the foot"
                ),
            ));
        }
        parenthesized!(inner in input);
        let mut children = Vec::new();
        while !inner.is_empty() {
            let number = children.len() + 1;
            children.push(self.node(
                &inner,
                &if address == "0" { number.to_string() } else { format!("{address}.{number}") },
            )?);
        }
        Ok(Node::Inner { label, locations, obligatory, children })
    }
}

/// Trees as people space them: marks and brackets follow their label directly.
fn tight(tokens: &TokenStream) -> String {
    let mut text = String::new();
    for token in tokens.clone() {
        let word = match &token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
                format!("{{ {} }}", tight(&group.stream()))
            }
            TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket => {
                format!("[{}]", tight(&group.stream()))
            }
            TokenTree::Group(group) => format!("({})", tight(&group.stream())),
            other => other.to_string(),
        };
        let after_label =
            text.ends_with(|last: char| last.is_alphanumeric() || "_!]".contains(last));
        if !(text.is_empty()
            || matches!(token, TokenTree::Punct(_))
            || (after_label && word.starts_with(['(', '['])))
        {
            text.push(' ');
        }
        text.push_str(&word);
    }
    text
}

/// Takes `[a, b]`. Other brackets hold a pattern, which is the next node.
fn names(input: ParseStream) -> Option<Vec<Ident>> {
    let list = |input: ParseStream| {
        let inner;
        bracketed!(inner in input);
        let names = Punctuated::<Ident, Token![,]>::parse_terminated(&inner);
        inner.parse::<TokenStream>().and(names)
    };
    (input.peek(Bracket) && list(&input.fork()).is_ok())
        .then(|| list(input).into_iter().flatten().list())
}

impl Node {
    pub(super) fn locations(&self) -> &[Location] {
        match self {
            Self::Site(locations) | Self::Inner { locations, .. } => locations,
            _ => &[],
        }
    }
}
