//! Turns the difference between an input and its repair into errors with readable edits.

use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

use lcfrs_chart::input::{EditedToken, Invented, Locator, Tokens};
use lcfrs_chart::repair::Fault;
use lcfrs_tables::{NONE, Plan};

use super::pieces::Pieces;
use crate::error::{Edit, Error, Lines, Repair, abridged};
use crate::meta::grammar::Scan;
use crate::meta::syntax_error::{describe, text_of, unexpected, with_indices};
use crate::output::tree::Change;

/// Puts text in backticks, with its control characters escaped.
#[inline]
fn quoted(text: &str) -> String {
    let mut shown = String::from('`');
    for character in abridged(text, 40).chars() {
        if character.is_control() {
            shown.extend(character.escape_default())
        } else {
            shown.push(character)
        }
    }
    shown + "`"
}

/// Turns the faults into errors, each with its edits. The pieces count tokens. There are none if no
/// sentence was found, and then only the first error is certain.
pub(super) fn errors<G: Scan<I>, I: ?Sized + Tokens>(
    plan: &Plan,
    locator: &Locator<'_, I>,
    pieces: Option<&Pieces>,
    faults: Vec<Fault>,
) -> Vec<Error> {
    let mut lines = Lines::default();
    let mut error = |token, expected| {
        let expected = with_indices(expected, &locator.offsets);
        unexpected::<G, I>((plan, locator.source), locator.index(token), &expected, &mut lines)
    };
    let Some(pieces) = pieces else {
        let first = faults.into_iter().take(1);
        return first.map(|fault| error(fault.token, fault.expected)).collect();
    };
    let mut edits_left = list_edits::<G, I>(plan, locator, pieces).into_iter().peekable();
    let (count, mut errors) = (faults.len(), Vec::new());
    let noun = if locator.source.tokens.text().is_some() { "characters" } else { "tokens" };
    for (number, Fault { token, expected, skips, end }) in faults.into_iter().enumerate() {
        let place = match edits_left.peek() {
            Some((first, edit))
                if first + 1 < token && edit.span.end < locator.span(token - 1..token).end =>
            {
                format!("{} {noun} earlier, ", token - first)
            }
            _ => String::new(),
        };
        let next_edit = || edits_left.next_if(|&(first, _)| first <= end || number + 1 == count);
        let edits: Vec<_> = core::iter::from_fn(next_edit).map(|(_, edit)| edit).collect();
        // A fault may have no edits left, since its repair can reach back into the previous one.
        if number == 0 || !edits.is_empty() {
            errors.push(error(token, expected).repaired_by(Repair { edits, skips }, &place));
        }
    }
    errors
}

/// The changes that a tree shows of a repair. The characters of an inserted literal are one.
#[inline]
pub(super) fn changes(plan: &Plan, pieces: &Pieces) -> Vec<Change> {
    let mut changes = Vec::new();
    for (deleted, inserted) in pieces.gaps() {
        if !deleted.is_empty() {
            let at = pieces.list[inserted.start].start;
            changes.push(Change {
                at,
                inserted: 0,
                deleted: deleted.len() as u32,
                continues: false,
            });
        }
        let mut previous = None;
        for number in inserted {
            let piece = pieces.list[number];
            let name = if let EditedToken::Invented(invented) = piece.first {
                invented.name as usize
            } else {
                0
            };
            let literal = Some(plan.names.plain(name)).filter(|plain| {
                *plain != plan.names.written.get(name) && plain.chars().count() > 3
            });
            let continues = literal.is_some() && previous == literal;
            previous = literal;
            changes.push(Change {
                at: piece.start,
                inserted: pieces.len_of(number),
                deleted: 0,
                continues,
            });
        }
    }
    changes
}

/// The edits that turn the original into the pieces, each after the token at which it begins.
fn list_edits<G: Scan<I>, I: ?Sized + Tokens>(
    plan: &Plan,
    locator: &Locator<'_, I>,
    pieces: &Pieces,
) -> Vec<(usize, Edit)> {
    let (is_text, mut edits) = (locator.source.tokens.text().is_some(), Vec::new());
    for (deleted, inserted) in pieces.gaps() {
        let (next, kept) = (deleted.start as usize, deleted.end as usize);
        if next < kept {
            edits.push((next, deletion::<G, I>(locator, next..kept)));
        }
        // An insertion comes after what is deleted, or else right after the previous token.
        let at =
            if kept == 0 { locator.span(0..0).start } else { locator.span(kept - 1..kept).end };
        let first = edits.len();
        for piece in &pieces.list[inserted] {
            let edit = insertion::<G, I>(plan, locator, piece.first, at);
            // In text, adjacent characters merge into one edit.
            match (edits[first..].last_mut().filter(|_| is_text), &edit.text) {
                (Some((_, Edit { text: Some(text), shown, .. })), Some(more)) => {
                    *text += more;
                    *shown = quoted(text);
                }
                _ => edits.push((kept, edit)),
            }
        }
    }
    edits
}

fn deletion<G: Scan<I>, I: ?Sized + Tokens>(
    locator: &Locator<'_, I>,
    tokens: Range<usize>,
) -> Edit {
    let span = locator.span(tokens.clone());
    let shown_tokens = if locator.source.text().is_some() { 50 } else { 20 };
    let shown = match text_of::<G, I>(
        locator.source,
        locator.indices(tokens.start..tokens.end.min(tokens.start + shown_tokens)),
    ) {
        Some(text) => quoted(&text),
        None if tokens.len() == 1 => "a token".into(),
        None => format!("{} tokens", tokens.len()),
    };
    Edit { is_insertion: false, span, text: None, shown }
}

/// The insertion of a token at position `at`. Its text is that of the token it copies, of the
/// compiler's example for a pattern, of a literal, or of a display name in quotes.
fn insertion<G: Scan<I>, I: ?Sized + Tokens>(
    plan: &Plan,
    locator: &Locator<'_, I>,
    token: EditedToken,
    at: usize,
) -> Edit {
    let (words, texts, mut name) =
        (&plan.words.strings, &plan.predicates.inventions.texts, "a token");
    let is_usable = |text: &str| !text.is_empty() && G::premises_hold(text);
    let text = match token {
        EditedToken::Real(token) | EditedToken::Copy(token) => {
            describe::<G, I>(locator.source, locator.index(token as usize)).found
        }
        EditedToken::Invented(Invented { invention, .. })
            if invention != NONE && is_usable(texts.get(invention as usize)) =>
        {
            Some(texts.get(invention as usize).into())
        }
        EditedToken::Invented(Invented { terminal, .. }) if terminal.index() < words.ends.len() => {
            Some(words.get(terminal.index()).into())
        }
        EditedToken::Invented(invented) => {
            name = plan.names.plain(invented.name as usize);
            let unquoted = |sign: char| {
                let text = name.strip_prefix(sign)?.strip_suffix(sign)?;
                (!text.contains([sign, '\\'])).then(|| text.into())
            };
            unquoted('"').or_else(|| unquoted('\''))
        }
    };
    let shown = match &text {
        Some(text) => quoted(text),
        None if name.contains([' ', '`', '\'']) => name.into(),
        None => quoted(name),
    };
    Edit { is_insertion: true, span: at..at, text, shown }
}
