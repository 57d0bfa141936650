//! Builds the errors for an input that is not a sentence. Tokens are known by their indices.

use alloc::{borrow::Cow, format, string::String, vec::Vec};
use core::ops::Range;

use lcfrs_chart::input::{InputRef, Offsets, Tokens};
use lcfrs_chart::job::Expected;
use lcfrs_tables::Plan;

use super::expectation::{Lists, sorted};
use super::grammar::Scan;
use crate::engines::automaton::character_at;
use crate::error::{END_OF_INPUT, Error, ErrorKind, Lines, abridged};

/// A piece of the input in an error.
pub(crate) struct Description {
    /// Its text, if it has any.
    pub(crate) found: Option<String>,
    /// How the message shows it.
    shown: Cow<'static, str>,
}

/// Turns the copies, which a chart gives as the numbers of tokens, into indices.
#[inline]
pub(crate) fn with_indices(mut expected: Expected, offsets: &Offsets<'_>) -> Expected {
    for copy in &mut expected.copies {
        *copy = offsets.index(*copy);
    }
    expected
}

/// The error for a token that is not among those `expected`.
#[cold]
pub(crate) fn unexpected<G: Scan<I>, I: ?Sized + Tokens>(
    (plan, input): (&Plan, InputRef<'_, I>),
    index: usize,
    expected: &Expected,
    lines: &mut Lines,
) -> Error {
    let indices = index..input.after(index, expected.ruled_out.max(1));
    let Description { found, shown } = if indices.is_empty() {
        Description { found: None, shown: END_OF_INPUT.into() }
    } else if indices.end == input.after(index, 1) {
        describe::<G, I>(input, index)
    } else {
        describe_all::<G, I>(input, indices.clone())
    };
    let copies = copies::<G, I>(input, expected);
    let Lists { names, message } = Lists::new(plan, expected, &copies, &shown);
    let error = Error::new(ErrorKind::Syntax, message).expecting(names, found);
    error.spanning_in(input.span(indices), input.text(), lines)
}

/// The error for a token that matches no terminal. The input may have gone wrong before that token,
/// so the error has no position.
pub(super) fn unknown<G: Scan<I>, I: ?Sized + Tokens>(
    input: InputRef<'_, I>,
    index: usize,
) -> Error {
    let Description { found, shown } = describe::<G, I>(input, index);
    let message = format!("found {shown}, which no rule of the grammar knows");
    let error = Error::new(ErrorKind::Syntax, message)
        .spanning(input.span(index..input.after(index, 1)), input.text());
    error.expecting(Vec::new(), found).without_position()
}

#[inline]
pub(super) fn forbidden() -> Error {
    Error::new(ErrorKind::Syntax, "the input has no derivation without a forbidden phrase")
}

/// The terminals that may come next, sorted.
pub(super) fn completions<G: Scan<I>, I: ?Sized + Tokens>(
    (plan, input): (&Plan, InputRef<'_, I>),
    expected: &Expected,
) -> Vec<String> {
    let copies = copies::<G, I>(input, expected);
    let names = expected.terminals.iter().map(|&name| plan.names.written.get(name as usize));
    sorted(names.chain(copies.iter().map(|copy| &**copy)).collect())
        .into_iter()
        .map(String::from)
        .collect()
}

/// The tokens that copies expect next.
fn copies<G: Scan<I>, I: ?Sized + Tokens>(
    input: InputRef<'_, I>,
    expected: &Expected,
) -> Vec<Cow<'static, str>> {
    let mut shown = Vec::new();
    for &index in &expected.copies {
        shown.push(describe::<G, I>(input, index).shown);
    }
    shown
}

pub(crate) fn describe<G: Scan<I>, I: ?Sized + Tokens>(
    input: InputRef<'_, I>,
    index: usize,
) -> Description {
    if let Some(text) = input.tokens.text() {
        let character = character_at(text, index);
        return Description {
            found: Some(character.into()),
            shown: format!("{character:?}").into(),
        };
    }
    let token = input.tokens.part(index..index + 1);
    let text = input.text_of(index..index + 1).or_else(|| G::alias(token));
    let found = text.map(String::from).or_else(|| G::show(token));
    let shown = match &found {
        Some(found) if G::VERBATIM || text.is_some() => {
            format!("{:?}", abridged(found, 160)).into()
        }
        Some(found) => abridged(found, 160).into(),
        None => "another token".into(),
    };
    Description { found, shown }
}

/// Describes the several tokens that a lookahead has ruled out.
fn describe_all<G: Scan<I>, I: ?Sized + Tokens>(
    input: InputRef<'_, I>,
    indices: Range<usize>,
) -> Description {
    let found = text_of::<G, I>(input, indices);
    let quoted = found.as_ref().map(|found| format!("{:?}", abridged(found, 160)).into());
    Description { found, shown: quoted.unwrap_or("other tokens".into()) }
}

/// The text of some tokens, or else their texts with spaces between them.
pub(crate) fn text_of<G: Scan<I>, I: ?Sized + Tokens>(
    input: InputRef<'_, I>,
    indices: Range<usize>,
) -> Option<String> {
    if input.tokens.text().or(input.text()).is_some() {
        return input.text_of(indices).map(String::from);
    }
    let words: Option<Vec<_>> = indices.map(|index| describe::<G, I>(input, index).found).collect();
    Some(words?.join(" "))
}
