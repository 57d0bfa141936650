//! One word may be spelled in several ways: with a no-break space, as a line of words must have it, and with
//! composed or decomposed accents.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

pub const NO_BREAK: char = '\u{a0}';
/// No other spelling is sought for a longer word.
const MAX_BYTES: usize = 4096;

/// The word as one token of a line.
pub fn unbroken(word: &str) -> String {
    word.replace([' ', '\t', '\n', '\r'], NO_BREAK.encode_utf8(&mut [0; 2]))
}

/// The word that a token of a line stands for.
pub fn spaced(token: &str) -> Cow<'_, str> {
    let is_changed = token.contains(NO_BREAK) && token.trim_matches(NO_BREAK) == token;
    if is_changed { token.replace(NO_BREAK, " ").into() } else { token.into() }
}

/// The spelling that `is_known`, or else the word as it is.
pub fn known(word: &str, is_known: impl Fn(&str) -> bool) -> Cow<'_, str> {
    if word.is_ascii() || word.len() > MAX_BYTES || is_known(word) {
        return word.into();
    }
    let mut others = [word.into(), spaced(word)]
        .into_iter()
        .flat_map(|it| [it.nfc().collect::<String>(), it.nfd().collect(), it.into()]);
    others.find(|it| is_known(it)).map_or(word.into(), Cow::Owned)
}
