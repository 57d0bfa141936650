//! The errors for input that is no sentence.

use alloc::{collections::BinaryHeap, format, string::String, vec::Vec};

use super::error::{END_OF_INPUT, Error, ErrorKind};
use super::grammar::Scan;
use crate::engines::job::Expected;
use crate::input::{InputRef, Locator, Tokens};

/// Token number `token` of `len` is not among those `expected`.
pub(super) fn unexpected<G: Scan<I>, I: ?Sized + Tokens>(
    locator: &Locator<'_, I>,
    token: usize,
    len: usize,
    mut expected: Vec<String>,
) -> Error {
    let (found, shown) =
        if token < len { describe::<G, I>(locator, token) } else { (None, END_OF_INPUT.into()) };
    // A predicate may refuse the very token that a rule lists.
    expected.retain(|name| token == len && name != END_OF_INPUT || *name != shown);
    let message = match &expected[..] {
        [] => format!("unexpected {shown}"),
        names => format!("expected {}, found {shown}", alternatives(names)),
    };
    let error = Error::new(ErrorKind::Syntax, message).at(locator, token..len.min(token + 1));
    error.expecting(expected, found)
}

/// Token number `token` matches no terminal. The input may have gone wrong before it, so the
/// error has no position.
pub(super) fn unknown<G: Scan<I>, I: ?Sized + Tokens>(
    locator: &Locator<'_, I>,
    token: usize,
) -> Error {
    let (found, shown) = describe::<G, I>(locator, token);
    let message = format!("found {shown}, which no rule of the grammar knows");
    let error = Error::new(ErrorKind::Syntax, message).at(locator, token..token + 1);
    error.expecting(Vec::new(), found).without_position()
}

/// Adds the next tokens of copies to both lists, and sorts them.
pub(super) fn spelled<G: Scan<I>, I: ?Sized + Tokens>(
    mut expected: Expected,
    source: InputRef<'_, I>,
) -> Expected {
    let locator = (!expected.copies.is_empty()).then(|| source.locator());
    for names in [&mut expected.terminals, &mut expected.names] {
        if let Some(locator) = &locator {
            names.extend(expected.copies.iter().map(|&token| describe::<G, I>(locator, token).1));
        }
        // A heap is a fraction of the code of `sort`, which every program would link.
        *names = BinaryHeap::from(core::mem::take(names)).into_sorted_vec();
        names.dedup();
    }
    expected
}

/// A token's text, and how a message shows it.
fn describe<G: Scan<I>, I: ?Sized + Tokens>(
    locator: &Locator<'_, I>,
    token: usize,
) -> (Option<String>, String) {
    let text = locator.text(token);
    let found = text.map(String::from).or_else(|| G::show(locator.slice(token..token + 1)));
    let character = locator.source.tokens.text().and(text).and_then(|text| text.chars().next());
    let shown = match (&found, character) {
        (_, Some(character)) => format!("{character:?}"),
        (Some(found), _) if G::VERBATIM || text.is_some() => format!("{found:?}"),
        (Some(found), _) => found.clone(),
        (None, _) => "another token".into(),
    };
    (found, shown)
}

fn alternatives(names: &[String]) -> String {
    const MAX: usize = 12;
    match names {
        [only] => only.clone(),
        [most @ .., last] if names.len() <= MAX => format!("{} or {last}", most.join(", ")),
        _ => format!("{} or {} others", names[..MAX - 2].join(", "), names.len() - (MAX - 2)),
    }
}
