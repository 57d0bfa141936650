//! Finds the literal terminal of a token.

use alloc::vec;

use crate::ids::TerminalId;
use crate::signatures::Signatures;
use crate::storage::{Strings, Table};

/// The literal terminals. A word's index is its terminal; patterns are numbered after them.
#[derive(Clone, Debug)]
pub struct Words {
    pub strings: Strings,
    /// A hash table with linear probing, at most half full. A slot holds an index plus one.
    pub slots: Table<u32>,
    /// For grammars of characters, the index plus one of each ASCII character.
    pub ascii: Table<u32>,
    /// Whether a word that is not among them counts as its [class](word_classes).
    pub classes: bool,
    /// Whether a token is `word/TAG`, and counts as its tag.
    pub tagged: bool,
    /// Which of disco-dop's classes are among the words.
    pub signatures: Signatures,
}

/// The classes of a word, most specific first, each in pieces: its shape with its last two
/// characters, like `<unk-low-ed>`; its shape; and `<unk>`. Lexicon files hold these names, so
/// they must never change.
pub fn word_classes(word: &str) -> [[&str; 4]; 3] {
    let shape = match word.chars().next() {
        _ if word.contains(char::is_numeric) => "<unk-num",
        _ if !word.contains(char::is_alphabetic) => "<unk-sym",
        Some(first) if first.is_uppercase() => "<unk-cap",
        _ => "<unk-low",
    };
    let ending = &word[word.char_indices().rev().nth(1).map_or(0, |(at, _)| at)..];
    [[shape, "-", ending, ">"], [shape, "", "", ">"], ["<unk", "", "", ">"]]
}

/// The word and the tag of `word/TAG`. The tag is the longest that `is_tag`, as it may hold slashes too, or else
/// what follows the last slash. A bare tag is both.
#[inline]
pub fn untag(token: &str, is_tag: impl Fn(&str) -> bool) -> (&str, &str) {
    const LONGEST: usize = 256;
    let slashes = (token.len().saturating_sub(LONGEST).max(1)..token.len().saturating_sub(1))
        .filter(|&at| token.as_bytes()[at] == b'/');
    let known = || slashes.clone().find(|&at| is_tag(&token[at + 1..]));
    match token.rfind('/') {
        Some(last) if !is_tag(token) => {
            known().or((last > 0 && last + 1 < token.len()).then_some(last))
        }
        _ => None,
    }
    .map_or((token, token), |at| (&token[..at], &token[at + 1..]))
}

impl Words {
    pub fn new(strings: Strings, characters: bool) -> Self {
        let count = strings.ends.len();
        let mut slots = vec![0; (2 * count).next_power_of_two()];
        let mut ascii = vec![0; if characters { 128 } else { 0 }];
        for index in 0..count {
            let word = strings.get(index);
            let mut slot = hash(&[word]) % slots.len();
            while slots[slot] != 0 {
                slot = (slot + 1) % slots.len();
            }
            slots[slot] = index as u32 + 1;
            if let (true, [byte]) = (characters, word.as_bytes()) {
                ascii[usize::from(*byte)] = index as u32 + 1;
            }
        }
        let signatures = Signatures::among((0..count).map(|index| strings.get(index)));
        Self {
            signatures,
            strings,
            slots: slots.into(),
            ascii: ascii.into(),
            classes: false,
            tagged: false,
        }
    }

    #[inline]
    pub fn find(&self, token: &str) -> Option<TerminalId> {
        let word = if self.tagged { self.untag(token).1 } else { token };
        self.find_exact(&[word])
            .or_else(|| if self.classes { self.class(word, false) } else { None })
    }

    /// The class of a word that is not among them. Only disco-dop's ask whether it `is_first` in its sentence.
    pub fn class(&self, word: &str, is_first: bool) -> Option<TerminalId> {
        let own = word_classes(word).iter().find_map(|class| self.find_exact(class));
        own.or_else(|| self.signatures.find(word, is_first, &|name| self.find_exact(&[name])))
    }

    #[inline]
    pub fn has(&self, word: &str) -> bool {
        self.find_exact(&[word]).is_some()
    }

    #[inline]
    pub fn untag<'t>(&self, token: &'t str) -> (&'t str, &'t str) {
        untag(token, |tag| self.has(tag))
    }

    /// The same for a candidate, which may also be the name of a tree with an anchor.
    #[inline]
    pub fn find_candidate(&self, name: &str) -> Option<TerminalId> {
        let own = if self.tagged { self.untag(name).1 } else { name };
        self.find_exact(&[own])
            .or_else(|| self.find_exact(&["<", own, ">"]))
            .or_else(|| self.find(name))
    }

    #[inline]
    pub fn find_char(&self, character: char) -> Option<TerminalId> {
        match self.ascii.get(character as usize) {
            Some(slot) => slot.checked_sub(1).map(TerminalId),
            None => self.find_exact(&[character.encode_utf8(&mut [0; 4])]),
        }
    }

    #[inline]
    fn find_exact<const N: usize>(&self, pieces: &[&str; N]) -> Option<TerminalId> {
        let mut slot = hash(pieces);
        loop {
            slot &= self.slots.len() - 1;
            let index = self.slots[slot].checked_sub(1)?;
            if pieces
                .iter()
                .try_fold(self.strings.get(index as usize), |rest, piece| rest.strip_prefix(piece))
                == Some("")
            {
                return Some(TerminalId(index));
            }
            slot += 1;
        }
    }
}

/// FNV-1a. The table is built on the host and probed on the target, so this is the same on both.
#[inline]
fn hash(pieces: &[&str]) -> usize {
    let step = |hash: u32, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    let hash = pieces.iter().flat_map(|piece| piece.bytes()).fold(0x811c_9dc5, step);
    (hash ^ (hash >> 15)) as usize
}

#[cfg(test)]
mod tests {
    use super::{Strings, TerminalId, Words};

    #[test]
    fn an_unknown_word_takes_its_most_specific_class() {
        let strings = Strings::from_iter(["<unk>", "<unk-low>", "<unk-low-ed>", "red"]);
        let words = Words { classes: true, ..Words::new(strings, false) };
        let found = ["red", "walked", "walks", "Ann"].map(|word| words.find(word));
        assert_eq!(found, [3, 2, 1, 0].map(|terminal| Some(TerminalId(terminal))));
    }
}
