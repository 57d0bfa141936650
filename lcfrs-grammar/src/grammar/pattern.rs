//! What the compiler can tell of a Rust pattern without running it.

use proc_macro2::TokenStream;

#[derive(Clone)]
pub enum Meaning {
    /// A pattern of characters, with its guard.
    Characters(CharSet),
    /// A pattern of tokens without a guard: its alternatives.
    Variants(Vec<Variant>),
    Opaque,
}

#[derive(Clone)]
pub struct Variant {
    pub tokens: TokenStream,
    /// Its tokens as text, with `_` for each binding.
    pub words: Vec<String>,
}

impl Variant {
    /// Whether the two seem to match no token in common, like `A(_)` and `B`. Constants and aliases
    /// can prove this wrong, so generated code checks it for each token.
    pub fn seems_apart(&self, other: &Self) -> bool {
        let difference = self.words.iter().zip(&other.words).find(|(a, b)| a != b);
        difference.is_some_and(|(a, b)| a != "_" && b != "_")
    }
}

#[derive(Clone)]
pub enum CharSet {
    Range(char, char),
    /// A method of `char`, and whether it is false beyond ASCII. Its answers there may depend on
    /// the version of Unicode, so they are left to run time.
    Method(fn(char) -> bool, bool),
    Not(Box<CharSet>),
    All(Vec<CharSet>),
    Any(Vec<CharSet>),
    Unknown,
}

impl CharSet {
    /// `None` if only Rust can tell. Beyond ASCII, the answer changes only at a [`Self::bounds`].
    pub fn contains(&self, character: char) -> Option<bool> {
        let decided_by = |sets: &[Self], decisive: bool| {
            let mut answer = Some(!decisive);
            for set in sets {
                match set.contains(character) {
                    Some(own) if own == decisive => return Some(decisive),
                    Some(_) => {}
                    None => answer = None,
                }
            }
            answer
        };
        match self {
            Self::Range(first, last) => Some(*first <= character && character <= *last),
            Self::Method(method, _) if character.is_ascii() => Some(method(character)),
            Self::Method(_, ascii_only) => ascii_only.then_some(false),
            Self::Not(set) => set.contains(character).map(|answer| !answer),
            Self::All(sets) => decided_by(sets, false),
            Self::Any(sets) => decided_by(sets, true),
            Self::Unknown => None,
        }
    }

    /// Adds the code points at which a range begins or has ended.
    pub fn bounds(&self, bounds: &mut Vec<u32>) {
        match self {
            Self::Range(first, last) => bounds.extend([u32::from(*first), u32::from(*last) + 1]),
            Self::Not(set) => set.bounds(bounds),
            Self::All(sets) | Self::Any(sets) => sets.iter().for_each(|set| set.bounds(bounds)),
            Self::Method(..) | Self::Unknown => {}
        }
    }
}
