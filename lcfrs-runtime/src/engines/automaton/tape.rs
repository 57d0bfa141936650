//! The input as the automaton reads it.

use lcfrs_tables::automaton::{Action, Atom, Automaton, END_ATOM, NO_ATOM, Scout};

/// Whether the token at a position, the second argument, passes a test.
pub type Tests<'a> = &'a dyn Fn(usize, usize) -> bool;

/// Text as it is, or else the atom of each token. Positions index the bytes.
#[derive(Clone, Copy)]
pub(super) struct Tape<'a> {
    pub(super) automaton: &'a Automaton,
    pub(super) bytes: &'a [u8],
    pub(super) tests: Tests<'a>,
}

/// A token's atom, given the first and the last that it matches.
#[inline(always)]
pub fn agreed(first: Atom, last: Atom) -> Atom {
    if first == last { first } else { NO_ATOM }
}

/// The character that begins at this byte.
#[inline]
pub fn character_at(text: &str, at: usize) -> char {
    text[at..].chars().next().expect("a character begins there")
}

/// A call keeps the caller's test a branch. A select would make each position wait for the byte before.
#[cold]
#[inline(never)]
pub(super) fn after_wide(position: usize, byte: u8) -> usize {
    position + width(byte)
}

/// The length of the character that begins with this byte.
#[inline(always)]
fn width(byte: u8) -> usize {
    (byte.leading_ones() as usize).max(1)
}

/// The atom of the character beyond ASCII that `bytes` begin with.
#[cold]
#[inline(never)]
pub(super) fn wide_atom(automaton: &Automaton, bytes: &[u8]) -> Atom {
    let ranges = &*automaton.ranges;
    if let [[_, only]] = ranges {
        return *only as Atom;
    }
    let (len, first) = (width(bytes[0]), u32::from(bytes[0]));
    let code =
        bytes[1..len].iter().fold(first & 0xff >> len, |code, &it| code << 6 | u32::from(it & 63));
    ranges[ranges.partition_point(|&[first, _]| first <= code) - 1][1] as Atom
}

impl Tape<'_> {
    #[inline(always)]
    pub(super) fn atom(&self, position: usize) -> Atom {
        match self.bytes.get(position) {
            None => END_ATOM,
            Some(&atom) if !self.automaton.reads_text => atom,
            Some(&byte) => match self.automaton.bytes[usize::from(byte)] {
                NO_ATOM => wide_atom(self.automaton, &self.bytes[position..]),
                atom => atom,
            },
        }
    }

    /// Where the next token begins.
    #[inline(always)]
    pub(super) fn after(&self, position: usize) -> usize {
        match self.bytes.get(position) {
            Some(&byte) if byte >= 128 && self.automaton.reads_text => after_wide(position, byte),
            _ => position + 1,
        }
    }

    /// Lists the tests that a token passes, as letters.
    #[inline]
    pub(super) fn passed(&self, position: usize, atom: Atom, letters: &mut alloc::vec::Vec<usize>) {
        letters.clear();
        for test in 0..usize::from(self.automaton.tests) {
            if self.automaton.may_pass(test, atom) && (self.tests)(test, position) {
                letters.push(usize::from(self.automaton.atoms) + test);
            }
        }
    }

    /// What the tokens after the one at `position` make of a scout, and how many bytes it read.
    #[inline]
    pub(super) fn scout(&self, mut scout: Scout, position: usize) -> (Option<u16>, usize) {
        let (rows, atoms, mut at) =
            (&*self.automaton.lookahead, usize::from(self.automaton.atoms), position);
        while let Scout::Read(row) = scout {
            if at >= self.bytes.len() {
                return (None, at - position);
            }
            at = self.after(at);
            scout = Scout::decode(u16::from_le_bytes(
                rows[usize::from(row) * atoms + usize::from(self.atom(at))],
            ));
        }
        (
            if let Scout::Choose(alternative) = scout { Some(alternative) } else { None },
            at - position,
        )
    }

    /// The one action of a cell that can succeed, if a scout can tell, and else the cell. Adds the
    /// scout's work.
    #[inline]
    pub(super) fn narrow(&self, cell: Action, position: usize, work: &mut u64) -> Action {
        let Action::Conflict(conflict) = cell else { return cell };
        let conflict = self.automaton.conflicts[usize::from(conflict)];
        let (chosen, read) = self.scout(Scout::decode(conflict.scout), position);
        *work += read as u64 / 12;
        chosen.map_or(cell, |at| {
            Action::decode(
                self.automaton.alternatives[conflict.alternatives[0] as usize + usize::from(at)],
            )
        })
    }
}
