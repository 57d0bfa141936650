//! What the compiler can tell of a Rust pattern without running it.

use proc_macro2::TokenStream;

#[derive(Clone)]
pub enum Meaning {
    /// A pattern of characters or bytes, with its guard.
    Characters(CharSet),
    /// A pattern of tokens without a guard: its alternatives.
    Variants(Vec<Variant>),
    /// It matches every token.
    Anything,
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
    /// A method of `char`, and the bits of [`lcfrs_tables::kinds`] that decide it beyond ASCII.
    Method(fn(char) -> bool, u8),
    Not(Box<CharSet>),
    All(Vec<CharSet>),
    Any(Vec<CharSet>),
    Unknown,
}

impl CharSet {
    /// Whether it has a character for which the methods answer as they do for `like`. `None` if only
    /// Rust can tell. The ranges' answers change only at a [`Self::bounds`].
    pub fn contains(&self, character: char, like: char) -> Option<bool> {
        let decided_by = |sets: &[Self], decisive: bool| {
            let mut answer = Some(!decisive);
            for set in sets {
                match set.contains(character, like) {
                    Some(own) if own == decisive => return Some(decisive),
                    Some(_) => {}
                    None => answer = None,
                }
            }
            answer
        };
        match self {
            Self::Range(first, last) => Some(*first <= character && character <= *last),
            Self::Method(method, _) => Some(method(like)),
            Self::Not(set) => set.contains(character, like).map(|answer| !answer),
            Self::All(sets) => decided_by(sets, false),
            Self::Any(sets) => decided_by(sets, true),
            Self::Unknown => None,
        }
    }

    /// The methods that matter beyond ASCII.
    pub fn methods(&self) -> u8 {
        match self {
            Self::Method(_, bits) => *bits,
            Self::Not(set) => set.methods(),
            Self::All(sets) | Self::Any(sets) => {
                sets.iter().fold(0, |all, set| all | set.methods())
            }
            Self::Range(..) | Self::Unknown => 0,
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
