//! The tape of a repaired input, which grows and shrinks at its end.

use alloc::vec::Vec;
use core::ops::Range;

use lcfrs_chart::input::{EditedToken, Invented, Offsets};
use lcfrs_tables::{NONE, Plan};

use super::pieces::Pieces;
use crate::engines::automaton::{Tape, Trail};

pub(super) struct EditedTape<'a> {
    pub(super) original: &'a Tape<'a>,
    pub(super) offsets: &'a Offsets<'a>,
    pub(super) plan: &'a Plan,
    /// The number of the original's tokens.
    pub(super) count: usize,
    bytes: Vec<u8>,
    pub(super) pieces: Pieces,
}

impl<'a> EditedTape<'a> {
    #[inline]
    pub(super) fn new(original: &'a Tape<'a>, offsets: &'a Offsets<'a>, plan: &'a Plan) -> Self {
        let (count, bytes) =
            (offsets.token(original.bytes.len()), Vec::with_capacity(original.bytes.len() + 256));
        Self { original, offsets, plan, count, bytes, pieces: Pieces::default() }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.bytes.len()
    }

    #[inline]
    pub(super) fn truncate(&mut self, len: usize) {
        self.bytes.truncate(len);
        self.pieces.truncate(len);
    }

    /// The character or the atom of an invented token, which may be `NONE`, and its letter.
    #[inline]
    pub(super) fn sample(&self, Invented { terminal, invention, .. }: Invented) -> [u32; 2] {
        let samples = &self.original.automaton.invented;
        let terminals = samples.len() - self.plan.predicates.inventions.texts.ends.len();
        samples[if invention == NONE { terminal.index() } else { terminals + invention as usize }]
    }

    /// Appends the original's tokens with these numbers.
    #[inline]
    pub(super) fn push_real(&mut self, tokens: Range<usize>) {
        if !tokens.is_empty() {
            self.push_copy(EditedToken::Real(tokens.start as u32), tokens);
        }
    }

    #[inline]
    fn push_copy(&mut self, first: EditedToken, tokens: Range<usize>) {
        let range = self.offsets.index(tokens.start)..self.offsets.index(tokens.end);
        self.bytes.extend_from_slice(&self.original.bytes[range.clone()]);
        self.pieces.push(first, range);
    }

    #[inline]
    pub(super) fn push_all(&mut self, tokens: &[EditedToken]) {
        for run in tokens.chunk_by(
            |a, b| matches!((a, b), (EditedToken::Real(a), EditedToken::Real(b)) if a + 1 == *b),
        ) {
            match run[0] {
                EditedToken::Real(at) | EditedToken::Copy(at) => {
                    self.push_copy(run[0], at as usize..at as usize + run.len())
                }
                EditedToken::Invented(invented) => {
                    let ([unit, _], start) = (self.sample(invented), self.len());
                    match char::from_u32(unit).filter(|_| self.original.automaton.reads_text) {
                        Some(character) => self
                            .bytes
                            .extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
                        None => self.bytes.push(unit as u8),
                    }
                    self.pieces.push(run[0], start..self.len());
                }
            }
        }
    }

    #[inline]
    pub(super) fn token_at(&self, position: usize) -> EditedToken {
        let piece = self.pieces.list[self.pieces.find(position as u32)];
        if !piece.first.is_real() {
            return piece.first;
        }
        EditedToken::Real(
            self.offsets.token(position - piece.start as usize + piece.original as usize) as u32,
        )
    }

    /// The index in the original of the token at a position, unless it is invented.
    #[inline]
    fn source(&self, position: usize) -> Result<usize, Invented> {
        let piece = self.pieces.list[self.pieces.find(position as u32)];
        match piece.first {
            EditedToken::Invented(invented) => Err(invented),
            _ => Ok(position - piece.start as usize + piece.original as usize),
        }
    }

    /// An invented token passes no test but that of its terminal. It equals a real one only if it
    /// is a literal, which is told by its atom.
    #[inline]
    pub(super) fn with_tape<T>(&self, trail: &Trail, task: impl FnOnce(&Tape<'_>) -> T) -> T {
        let (original, literals) = (self.original, self.plan.words.strings.ends.len());
        let tests = &|test: usize, position| match self.source(position) {
            Ok(index) => (original.tests)(test, index),
            Err(invented) => {
                self.sample(invented)[1] as usize == usize::from(original.automaton.atoms) + test
            }
        };
        let is_same = |a: usize, b: usize| match (self.source(a), self.source(b)) {
            (Ok(a), Ok(b)) => original.same.is_some_and(|same| same(a..a + 1, b)),
            (Err(a), Err(b)) => (a.terminal, a.invention) == (b.terminal, b.invention),
            (Err(new), _) | (_, Err(new)) => {
                new.terminal.index() < literals && self.bytes[a] == self.bytes[b]
            }
        };
        let same = |source: Range<usize>, position: usize| {
            source.zip(position..).all(|(a, b)| is_same(a, b))
        };
        let same = original.same.map(|_| &same as &dyn Fn(Range<usize>, usize) -> bool);
        task(&Tape { bytes: &self.bytes, tests, same, trail, ..*original })
    }
}
