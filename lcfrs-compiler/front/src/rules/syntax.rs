//! Parses one statement of `grammar!`.

use lcfrs_grammar::{Precedence, did_you_mean};
use proc_macro2::{Ident, Spacing, TokenStream, TokenTree};
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::token::Paren;
use syn::{Attribute, Error, LitInt, LitStr, Result, Token, parenthesized};

use super::ast::{Action, Child, Element, Item, Kind, Name, Rule};
use super::habits;
use super::symbols::{arguments, atom, label, name, sequence};
use crate::common::fragments::regrouped;
use crate::common::parse::{keyword, punct, separated, terminated};
use crate::common::tokens::is_punct;
use crate::common::weight;
use crate::files::Format;

/// The words with which statements other than rules begin.
pub(super) const KEYWORDS: [&str; 9] =
    ["start", "type", "state", "name", "token", "quiet", "leaf", "recover", "include"];

pub(super) enum Statement {
    Item(Item),
    /// An `include` whose files are not read yet. A file without a format holds statements.
    Include(Option<Format>, Vec<LitStr>),
}

/// Parses one statement. An error that leaves the statement usable goes into `errors`.
pub(super) fn statement(
    input: ParseStream,
    attributes: &[Attribute],
    errors: &mut Vec<Error>,
) -> Result<Statement> {
    let has_parameters = input.peek2(Token![<]) && !input.peek2(Token![<-]);
    if input.peek(syn::Ident) && (input.peek2(Paren) || has_parameters) {
        let (mut rule, mut has_weight) = (rule(input)?, false);
        for attribute in attributes {
            errors.extend(apply_attribute(attribute, &mut rule, &mut has_weight).err());
        }
        if input.peek(Token![;]) {
            return Ok(Statement::Item(Item::Rule(rule)));
        }
        return Err(input.error(habits::after_rule(input).unwrap_or("expected `<-`, `=>` or `;`")));
    } else if let Some(advice) = habits::statement(input) {
        return Err(input.error(advice));
    }
    for attribute in attributes {
        errors.push(Error::new(attribute.path().span(), "only a rule takes this attribute"));
    }
    if keyword(input, "include") { include(input) } else { declaration(input).map(Statement::Item) }
}

fn declaration(input: ParseStream) -> Result<Item> {
    if keyword(input, "start") {
        separated(input, name).map(Item::Start)
    } else if keyword(input, "type") {
        let (name, parameters) = (name(input)?, parameters(input)?);
        input.parse::<Token![=]>()?;
        Ok(Item::Type(name, parameters, rest(input, "a type")?))
    } else if keyword(input, "state") {
        let name = input.parse()?;
        input.parse::<Token![:]>()?;
        Ok(Item::State(name, rest(input, "a type")?))
    } else if keyword(input, "name") {
        let symbol = atom(input)?;
        input.parse::<Token![=]>()?;
        Ok(Item::Display(symbol, input.parse::<LitStr>()?.value()))
    } else if keyword(input, "token") {
        let literal = atom(input)?;
        input.parse::<Token![=]>()?;
        if let Ok(Element { kind: Kind::Terminal(pattern), .. }) = atom(input)
            && matches!(&literal.kind, Kind::Terminal(written) if written.is_literal())
            && !pattern.is_literal()
        {
            return Ok(Item::Alias(literal, pattern));
        }
        let message =
            "`token` gives a literal a pattern in brackets, as in `token \"+\" = [Token::Plus];`";
        Err(Error::new(literal.span, message))
    } else if keyword(input, "recover") {
        let name = name(input)?;
        input.parse::<Token![=>]>()?;
        Ok(Item::Recover(name, rest(input, "a value")?))
    } else if keyword(input, "quiet") {
        separated(input, atom).map(Item::Quiet)
    } else if keyword(input, "leaf") {
        separated(input, name).map(Item::Leaf)
    } else {
        let word = input.cursor().ident().map_or(String::new(), |(word, _)| word.to_string());
        let all = KEYWORDS.join("`, `");
        Err(input.error(match did_you_mean(&word, &mut KEYWORDS.iter().copied()) {
            Some(advice) => format!("`{word}` begins no statement{advice}"),
            None => format!("expected a rule like `Head(…) <- Child(…);`, or one of `{all}`"),
        }))
    }
}

fn parameters(input: ParseStream) -> Result<Vec<Name>> {
    let mut names: Vec<Name> = Vec::new();
    for argument in &arguments(input)? {
        let is_new = |name: &Name| names.iter().all(|known| known.text != name.text);
        let message = "each parameter is a name of its own, as in `List<X, Sep>`";
        match &argument.kind {
            Kind::Name(name) if is_new(&name.into()) => names.push(name.into()),
            _ => return Err(Error::new(argument.span, message)),
        }
    }
    Ok(names)
}

/// Takes the Rust code up to the `;`. `what` describes it in errors.
fn rest(input: ParseStream, what: &str) -> Result<TokenStream> {
    let mut tokens: Vec<TokenTree> = Vec::new();
    while !input.is_empty() && !input.peek(Token![;]) {
        tokens.push(input.parse()?);
        if let [.., TokenTree::Punct(equals), last] = &tokens[..]
            && (equals.as_char() == '=' && equals.spacing() == Spacing::Joint)
            && is_punct(last, '>')
        {
            let cause = format!("this `=>` is part of {what} further up");
            return Err(Error::new(equals.span(), cause + "; a `;` is missing before this rule"));
        }
    }
    if tokens.is_empty() {
        return Err(input.error(format!("expected {what}")));
    }
    Ok(regrouped(&tokens))
}

fn include(input: ParseStream) -> Result<Statement> {
    if input.peek(LitStr) {
        return Ok(Statement::Include(None, vec![input.parse()?]));
    }
    let message = r#"expected `include "file"`, `include discodop("rules", "lexicon")`, `include mcfg("file")` or `include rustomata("file")`"#;
    let wrong = Err(Error::new(input.span(), message));
    let Ok(name) = input.parse::<Ident>() else { return wrong };
    let (format, count) = match &*name.to_string() {
        "discodop" => (Format::Discodop, 2),
        "mcfg" => (Format::Mcfg, 1),
        "rustomata" => (Format::Rustomata, 1),
        _ => return wrong,
    };
    let inner;
    parenthesized!(inner in input);
    let paths = terminated(&inner, <LitStr as Parse>::parse)?;
    if paths.len() == count { Ok(Statement::Include(Some(format), paths)) } else { wrong }
}

fn rule(input: ParseStream) -> Result<Rule> {
    let (head, parameters) = (name(input)?, parameters(input)?);
    let inner;
    let end = parenthesized!(inner in input).span.join();
    let mut rule = Rule { parameters, ..Rule::new(head, end, Vec::new()) };
    while !inner.is_empty() || rule.components.is_empty() {
        if inner.is_empty() || inner.peek(Token![,]) {
            let advice = format!("write an empty one as `()`, as in `{}(())`", rule.head.text);
            let span = if inner.is_empty() { end } else { inner.span() };
            return Err(Error::new(span, format!("a component is missing; {advice}")));
        }
        rule.components.push(sequence(&inner)?);
        if inner.peek(Token![|]) {
            return Err(inner.error("put alternatives in a group, as in `A(('a' | 'b'))`, or write each as a rule of its own"));
        }
        punct(&inner, ',');
    }
    if input.parse::<Option<Token![<-]>>()?.is_some() {
        rule.body = separated(input, child)?;
        if input.peek(syn::Ident) {
            let message = "expected `,` before another child, or `;` before another rule";
            return Err(input.error(message));
        }
    }
    if input.parse::<Option<Token![=>]>>()?.is_some() {
        let (fallible, expression) = (punct(input, '?'), rest(input, "an action")?);
        rule.action = Some(Action { expression, fallible, in_place: false });
    }
    Ok(rule)
}

fn apply_attribute(attribute: &Attribute, rule: &mut Rule, has_weight: &mut bool) -> Result<()> {
    let fail = |message: &str| Err(Error::new(attribute.path().span(), message));
    let binds = match &*attribute.path().get_ident().map(Ident::to_string).unwrap_or_default() {
        "weight" if *has_weight => return fail("the rule has a weight already; keep one"),
        "weight" => {
            *has_weight = true;
            rule.weight = weight::from_attribute(attribute, &rule.head.text)?;
            return Ok(());
        }
        "left" => [true, false],
        "right" => [false, true],
        "nonassoc" => [false, false],
        _ => {
            let levels = "`#[left(level)]`, `#[right(level)]` and `#[nonassoc(level)]`";
            return fail(&format!("a rule takes `#[weight(w)]` and one of {levels}"));
        }
    };
    let Ok(level) = attribute.parse_args::<LitInt>().and_then(|level| level.base10_parse()) else {
        let message =
            "give the level as a whole number, as in `#[left(1)]`; a higher level binds tighter";
        return fail(message);
    };
    let earlier = rule.precedence.replace(Precedence { level, binds });
    if earlier.is_some() { fail("the rule has a precedence already; keep one") } else { Ok(()) }
}

fn child(input: ParseStream) -> Result<Child> {
    let (label, name, arguments) = (label(input)?, name(input)?, arguments(input)?);
    if input.peek(Paren) {
        let inner;
        parenthesized!(inner in input);
        let variables = terminated(&inner, Ident::parse).unwrap_or_default();
        if !variables.is_empty() {
            return Ok(Child { label, name, arguments, variables });
        }
    }
    let advice = "a child lists one variable for each component";
    Err(Error::new(name.span, format!("{advice}, as in `{}(x, y)`", name.text)))
}
