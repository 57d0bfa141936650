//! Describes a repaired input as pieces of the original and inserted tokens.

use alloc::vec::Vec;
use core::ops::Range;

use lcfrs_chart::input::{EditedToken, Offsets};

/// A run of the original's tokens, or one inserted token.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    /// Where it begins in the repaired input.
    pub(super) start: u32,
    pub(super) first: EditedToken,
    /// Where a run begins in the original. For an inserted token, where the next run does, once the
    /// pieces are closed.
    pub(super) original: u32,
}

/// Positions count either tokens or the bytes of text.
#[derive(Clone, Default)]
pub(super) struct Pieces {
    pub(super) list: Vec<Piece>,
    len: u32,
}

impl Pieces {
    /// The closed pieces of a list of tokens. The original has `len` tokens.
    #[inline]
    pub(super) fn of_tokens(tokens: &[EditedToken], len: usize) -> Self {
        let mut pieces = Self::default();
        for &token in tokens {
            pieces.push(token, token.token().map_or(0..1, |at| at..at + 1));
        }
        pieces.close(len, len);
        pieces
    }

    /// Appends a run that begins with the token `first` and has this range of the original, or an
    /// inserted token as long as the range.
    #[inline]
    pub(super) fn push(&mut self, first: EditedToken, range: Range<usize>) {
        let goes_on = |last: &Piece| {
            last.first.is_real() && (last.original + self.len - last.start) as usize == range.start
        };
        if !(first.is_real() && self.list.last().is_some_and(goes_on)) {
            self.list.push(Piece { start: self.len, first, original: range.start as u32 });
        }
        self.len += range.len() as u32;
    }

    #[inline]
    pub(super) fn truncate(&mut self, len: usize) {
        self.len = len as u32;
        while self.list.pop_if(|last| last.start >= self.len).is_some() {}
    }

    /// Adds an empty run for the end of the original, given its number of tokens and its length.
    #[inline]
    pub(super) fn close(&mut self, tokens: usize, len: usize) {
        let mut next = len as u32;
        self.list.push(Piece {
            start: self.len,
            first: EditedToken::Real(tokens as u32),
            original: next,
        });
        for piece in self.list.iter_mut().rev() {
            next = if piece.first.is_real() { piece.original } else { next };
            piece.original = next;
        }
    }

    /// The number of the piece that has a position.
    #[inline]
    pub(super) fn find(&self, position: u32) -> usize {
        match self.list.last() {
            Some(last) if last.start <= position => self.list.len() - 1,
            _ => self.list.partition_point(|piece| piece.start <= position) - 1,
        }
    }

    /// Given closed pieces, where the next token that is kept lies in the original.
    #[inline]
    pub(super) fn next_kept(&self, position: u32) -> u32 {
        let piece = self.list[self.find(position)];
        piece.original + if piece.first.is_real() { position - piece.start } else { 0 }
    }

    #[inline]
    pub(super) fn len_of(&self, number: usize) -> u32 {
        self.list.get(number + 1).map_or(self.len, |next| next.start) - self.list[number].start
    }

    /// The part of closed pieces from their first edit to their last.
    #[inline]
    pub(super) fn edited_range(&self) -> Range<usize> {
        let is_edit = |(deleted, inserted): &(Range<u32>, Range<usize>)| {
            !deleted.is_empty() || !inserted.is_empty()
        };
        let ranges = self.gaps().filter(is_edit).map(|(_, inserted)| {
            self.list[inserted.start].start as usize..self.list[inserted.end].start as usize
        });
        ranges.reduce(|first, last| first.start..last.end).unwrap_or(0..0)
    }

    /// The same closed pieces, with positions that count tokens.
    #[inline]
    pub(super) fn in_tokens(&self, offsets: &Offsets<'_>) -> Self {
        let mut pieces = Self::default();
        for (number, piece) in self.list.iter().enumerate() {
            let token = |index: u32| offsets.token(index as usize) as u32;
            let original = token(piece.original);
            pieces.list.push(Piece { start: pieces.len, original, ..*piece });
            pieces.len += if piece.first.is_real() {
                token(piece.original + self.len_of(number)) - original
            } else {
                1
            };
        }
        pieces
    }

    /// For each run of closed pieces, the part of the original that is deleted before it, and the
    /// numbers of the pieces that are inserted after that.
    #[inline]
    pub(super) fn gaps(&self) -> impl Iterator<Item = (Range<u32>, Range<usize>)> {
        let (mut kept_until, mut first_inserted) = (0, 0);
        self.list.iter().enumerate().filter(|(_, piece)| piece.first.is_real()).map(
            move |(number, run)| {
                let gap = (kept_until..run.original, first_inserted..number);
                (kept_until, first_inserted) = (run.original + self.len_of(number), number + 1);
                gap
            },
        )
    }
}
