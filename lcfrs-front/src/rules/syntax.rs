//! Parses one statement of `grammar!`.

use proc_macro2::{Ident, Spacing, TokenStream, TokenTree};
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::token::Paren;
use syn::{Attribute, Error, LitInt, LitStr, Result, Token, parenthesized};

use super::ast::{Action, Child, Element, Item, Kind, Name, Rule};
use crate::common::header::keyword;
use crate::common::terminal::Written;
use crate::common::tokens::is_punct;
use crate::common::weight;
use crate::files::Format;
use lcfrs_grammar::Precedence;
use lcfrs_tables::Weight;

pub(super) enum Statement {
    Item(Item),
    /// `None` for a file of statements.
    Include(Option<Format>, Vec<LitStr>),
}

/// `errors` takes those faults that leave the statement usable.
pub(super) fn statement(
    input: ParseStream,
    attributes: Vec<Attribute>,
    errors: &mut Vec<Error>,
) -> Result<Statement> {
    if input.peek(syn::Ident) && input.peek2(Paren) {
        let rule = Item::Rule(rule(input, &attributes, errors)?);
        return if input.peek(Token![;]) {
            Ok(Statement::Item(rule))
        } else {
            Err(input.error("expected `<-`, `=>` or `;`"))
        };
    }
    errors.extend(
        attributes
            .iter()
            .map(|it| Error::new(it.path().span(), "only a rule takes this attribute")),
    );
    if keyword(input, "include") { include(input) } else { declaration(input).map(Statement::Item) }
}

fn declaration(input: ParseStream) -> Result<Item> {
    if keyword(input, "start") {
        let names = Punctuated::<Name, Token![,]>::parse_separated_nonempty_with(input, name)?;
        Ok(Item::Start(names.into_iter().collect()))
    } else if keyword(input, "type") {
        let name = name(input)?;
        input.parse::<Token![=]>()?;
        Ok(Item::Type(name, rest(input, "a type")?))
    } else if keyword(input, "state") {
        let name = input.parse()?;
        input.parse::<Token![:]>()?;
        Ok(Item::State(name, rest(input, "a type")?))
    } else if keyword(input, "name") {
        let symbol = atom(input)?;
        input.parse::<Token![=]>()?;
        Ok(Item::Display(symbol, input.parse::<LitStr>()?.value()))
    } else {
        Err(input.error("expected a rule like `Head(…) <- Child(…);`, or `start`, `type`, `state`, `name` or `include`"))
    }
}

/// A label from a file need not be an identifier, so it may be given as a string.
fn name(input: ParseStream) -> Result<Name> {
    if input.peek(LitStr) {
        let text: LitStr = input.parse()?;
        return Ok(Name { text: text.value(), span: text.span() });
    }
    Ok(Name::from(&input.parse::<Ident>()?))
}

/// The tokens up to the `;`.
fn rest(input: ParseStream, what: &str) -> Result<TokenStream> {
    let mut tokens: Vec<TokenTree> = Vec::new();
    while !input.is_empty() && !input.peek(Token![;]) {
        let token: TokenTree = input.parse()?;
        if let Some(TokenTree::Punct(before)) = tokens.last()
            && (before.as_char(), before.spacing(), is_punct(&token, '>'))
                == ('=', Spacing::Joint, true)
        {
            return Err(Error::new(
                before.span(),
                format!(
                    "this `=>` is part of {what} further up; a `;` is missing before this rule"
                ),
            ));
        }
        tokens.push(token);
    }
    if tokens.is_empty() {
        Err(input.error(format!("expected {what}")))
    } else {
        Ok(tokens.into_iter().collect())
    }
}

fn include(input: ParseStream) -> Result<Statement> {
    if input.peek(LitStr) {
        return Ok(Statement::Include(None, vec![input.parse()?]));
    }
    let forms = r#"`include "file"`, `include discodop("rules", "lexicon")`, `include mcfg("file")` or `include rustomata("file")`"#;
    let wrong = Error::new(input.span(), format!("expected {forms}"));
    let formats = [
        ("discodop", Format::Discodop, 2),
        ("mcfg", Format::Mcfg, 1),
        ("rustomata", Format::Rustomata, 1),
    ];
    let (_, format, count) =
        formats.into_iter().find(|(name, ..)| keyword(input, name)).ok_or(wrong.clone())?;
    let inner;
    parenthesized!(inner in input);
    let paths: Vec<_> =
        Punctuated::<LitStr, Token![,]>::parse_terminated(&inner)?.into_iter().collect();
    if paths.len() == count { Ok(Statement::Include(Some(format), paths)) } else { Err(wrong) }
}

fn rule(input: ParseStream, attributes: &[Attribute], errors: &mut Vec<Error>) -> Result<Rule> {
    let head = name(input)?;
    let inner;
    let end = parenthesized!(inner in input).span.join();
    let mut components = Vec::new();
    while !inner.is_empty() || components.is_empty() {
        if inner.is_empty() || inner.peek(Token![,]) {
            let message = format!(
                "a component is missing; write an empty one as `()`, as in `{}(())`",
                head.text
            );
            return Err(Error::new(if inner.is_empty() { end } else { inner.span() }, message));
        }
        components.push(sequence(&inner)?);
        inner.parse::<Option<Token![,]>>()?;
    }
    let mut rule = Rule {
        head,
        end,
        components,
        body: Vec::new(),
        action: None,
        weight: Weight::default(),
        precedence: None,
    };
    if input.parse::<Option<Token![<-]>>()?.is_some() {
        rule.body
            .extend(Punctuated::<Child, Token![,]>::parse_separated_nonempty_with(input, child)?);
        if input.peek(syn::Ident) {
            return Err(
                input.error("expected `,` before another child, or `;` before another rule")
            );
        }
    }
    if input.parse::<Option<Token![=>]>>()?.is_some() {
        let fallible = input.parse::<Option<Token![?]>>()?.is_some();
        rule.action =
            Some(Action { expression: rest(input, "an action")?, fallible, in_place: false });
    }
    let mut weighted = false;
    errors.extend(attributes.iter().filter_map(|it| attribute(it, &mut rule, &mut weighted).err()));
    Ok(rule)
}

fn attribute(attribute: &Attribute, rule: &mut Rule, weighted: &mut bool) -> Result<()> {
    let fail = |message: &str| Err(Error::new(attribute.path().span(), message));
    let binds = match attribute.path().get_ident().map(Ident::to_string).as_deref() {
        Some("weight") if std::mem::replace(weighted, true) => {
            return fail("the rule has a weight already; keep one");
        }
        Some("weight") => {
            return weight::from_attribute(attribute, &rule.head.text)
                .map(|weight| rule.weight = weight);
        }
        Some("left") => [true, false],
        Some("right") => [false, true],
        Some("nonassoc") => [false, false],
        _ => {
            return fail(
                "a rule takes `#[weight(w)]` and one of `#[left(level)]`, `#[right(level)]` and `#[nonassoc(level)]`",
            );
        }
    };
    let Ok(level) = attribute.parse_args::<LitInt>().and_then(|level| level.base10_parse()) else {
        return fail(
            "give the level as a whole number, as in `#[left(1)]`; a higher level binds tighter",
        );
    };
    match rule.precedence.replace(Precedence { level, binds }) {
        Some(_) => fail("the rule has a precedence already; keep one"),
        None => Ok(()),
    }
}

fn label(input: ParseStream) -> Result<Option<Ident>> {
    if !(input.peek(syn::Ident) && input.peek2(Token![:])) || input.peek2(Token![::]) {
        return Ok(None);
    }
    let label = input.parse()?;
    input.parse::<Token![:]>().map(|_| Some(label))
}

fn child(input: ParseStream) -> Result<Child> {
    let (label, name) = (label(input)?, name(input)?);
    let wrong = || {
        Error::new(
            name.span,
            format!("a child lists one variable for each component, as in `{}(x, y)`", name.text),
        )
    };
    if !input.peek(Paren) {
        return Err(wrong());
    }
    let inner;
    parenthesized!(inner in input);
    match Punctuated::<Ident, Token![,]>::parse_terminated(&inner) {
        Ok(variables) if !variables.is_empty() => {
            Ok(Child { label, name, variables: variables.into_iter().collect() })
        }
        _ => Err(wrong()),
    }
}

fn sequence(input: ParseStream) -> Result<Vec<Element>> {
    let mut elements = Vec::new();
    while !input.is_empty() && !input.peek(Token![,]) {
        let label = label(input)?;
        elements.push(Element { label, ..repeated(input)? });
    }
    Ok(elements)
}

fn repeated(input: ParseStream) -> Result<Element> {
    let item = atom(input)?;
    let (span, item) = (item.span, Box::new(item));
    let sign = input
        .cursor()
        .punct()
        .map(|(sign, rest)| (sign.as_char(), rest.punct().map(|(next, _)| next.as_char())));
    let kind = match sign {
        Some(('?', _)) => input.parse::<TokenTree>().map(|_| Kind::Optional(item))?,
        Some((sign @ ('*' | '+'), next)) => {
            input.parse::<TokenTree>()?;
            let separator = if next == Some(sign) {
                Some(input.parse::<TokenTree>().and_then(|_| atom(input))?)
            } else {
                None
            };
            Kind::Repeat { item, separator: separator.map(Box::new), nonempty: sign == '+' }
        }
        _ => return Ok(*item),
    };
    Ok(Element { label: None, kind, span })
}

fn group(input: ParseStream) -> Result<Vec<Element>> {
    let inner;
    parenthesized!(inner in input);
    let elements = sequence(&inner)?;
    if inner.is_empty() {
        Ok(elements)
    } else {
        Err(inner.error("a group is one piece of input, so it has no `,`; a comma token is `','`, and a value gets a single name"))
    }
}

fn atom(input: ParseStream) -> Result<Element> {
    let span = input.span();
    let kind = if input.peek(syn::Ident) {
        Kind::Name(input.parse()?)
    } else if input.peek(Paren) {
        Kind::Group(group(input)?)
    } else if input.parse::<Option<Token![$]>>()?.is_some() {
        Kind::Slice(group(input)?)
    } else if input.parse::<Option<Token![@]>>()?.is_some() {
        Kind::Span(group(input)?)
    } else if input.peek(Token![|]) {
        return Err(input.error("write each alternative as a rule of its own; tokens can be alternatives inside a pattern, as in `['+' | '-']`"));
    } else if input.peek(Token![..])
        || input.peek(Token![::])
        || input.peek(syn::LitByte)
        || input.peek(LitInt)
    {
        return Err(input.error(
            "a Rust pattern stands in brackets, as in `['a'..='z']`, `[b'a']` or `[Token::Plus]`",
        ));
    } else if input.peek(Token![mut]) {
        return Err(input.error("leave out `mut`: a named value is mutable already"));
    } else {
        let expected =
            "a variable, a nonterminal, `'c'`, `\"word\"`, `[pattern]` or a group in parentheses";
        Kind::Terminal(Written::parse(input, expected)?)
    };
    Ok(Element { label: None, kind, span })
}
