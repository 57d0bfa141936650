//! Closes the items of one leftmost position.
//!
//! A rule's right child begins later than its head, so the right operands are finished. Each bit
//! of a left operand is multiplied once and moved once, until neither finds anything new.

use alloc::vec::Vec;
use core::ops::Range;

use lcfrs_tables::Narrow;
use lcfrs_tables::matrix::Tables;

use super::space::{Layout, Space};
use crate::base::limits::{Meter, Stop};
use crate::base::simd::{Kernel, Lanes};

/// Scratch space.
#[derive(Default)]
pub(super) struct Agenda {
    /// The matrices that may have new bits, with a flag for each, and those that have had any.
    pending: Vec<u32>,
    is_pending: Vec<bool>,
    visited: Vec<u32>,
    is_visited: Vec<bool>,
    /// The new columns of one row.
    columns: Vec<usize>,
    /// What the position adds to the sums of each move of one matrix, and then one row's sums.
    leftmost: Vec<isize>,
    sums: Vec<isize>,
    /// For each of those moves, the first word of the position's rows in its target.
    first_words: Vec<usize>,
}

impl Agenda {
    pub(super) fn reset(&mut self, matrices: usize) {
        self.pending.clear();
        self.visited.clear();
        for flags in [&mut self.is_pending, &mut self.is_visited] {
            flags.clear();
            flags.resize(matrices, false);
        }
    }

    #[inline(always)]
    fn visit(&mut self, matrix: usize) {
        if !core::mem::replace(&mut self.is_visited[matrix], true) {
            self.visited.push(matrix as u32);
        }
    }

    #[inline(always)]
    pub(super) fn wake(&mut self, matrix: usize) {
        if !core::mem::replace(&mut self.is_pending[matrix], true) {
            self.pending.push(matrix as u32);
        }
    }
}

/// The words of each row that are looked at, and those that products write.
pub(super) struct Window {
    pub(super) read: [Range<usize>; 2],
    pub(super) written: Range<usize>,
}

pub(super) struct Sweep<'a, 'm, I: Narrow> {
    pub(super) tables: &'a Tables<I>,
    pub(super) space: &'a mut Space,
    pub(super) agenda: &'a mut Agenda,
    pub(super) meter: &'a mut Meter<'m>,
    pub(super) position: usize,
    pub(super) window: &'a Window,
}

impl<I: Narrow> Kernel for Sweep<'_, '_, I> {
    type Output = Result<(), Stop>;

    #[inline(always)]
    fn run(mut self, _: impl Lanes) -> Result<(), Stop> {
        while let Some(matrix) = self.agenda.pending.pop() {
            self.agenda.is_pending[matrix as usize] = false;
            let (own, next) =
                (self.tables.matrices[matrix as usize], self.tables.matrices[matrix as usize + 1]);
            let (products, moves) =
                (own.products.get()..next.products.get(), own.moves.get()..next.moves.get());
            let layout = self.space.layouts[matrix as usize];
            if (products.is_empty() && moves.is_empty()) || layout.pitch == 0 {
                continue;
            }
            self.agenda.visit(matrix as usize);
            self.agenda.leftmost.clear();
            self.agenda.first_words.clear();
            for number in moves.clone() {
                let to = &self.space.layouts[self.tables.moves[number].to.get()];
                self.agenda.first_words.push(self.space.slice(to, self.position).start * to.pitch);
                self.agenda.leftmost.extend(self.space.share(
                    self.tables,
                    number,
                    0,
                    self.position,
                ));
            }
            let mut work = 0;
            // Later rows come first; going from the earliest tends to feed the rows still to come.
            for (place, row) in self.space.slice(&layout, self.position).enumerate().rev() {
                work += self.collect(&layout, row, place);
                if !self.agenda.columns.is_empty() {
                    work += self.multiply(products.clone(), row) + self.carry(moves.clone(), place);
                }
            }
            self.meter.spend((work as u64).div_ceil(3), || self.space.bytes)?;
        }
        for matrix in self.agenda.visited.drain(..) {
            let layout = self.space.layouts[matrix as usize];
            let words = self.space.slice(&layout, self.position).len() * layout.pitch;
            self.space.seen[layout.seen..][..words].fill(0);
            self.agenda.is_visited[matrix as usize] = false;
        }
        Ok(())
    }
}

impl<I: Narrow> Sweep<'_, '_, I> {
    /// The words of a row that can hold anything right of the position.
    #[inline(always)]
    fn reach(&self, layout: &Layout) -> usize {
        self.space.count(layout.arity[1], self.space.len - self.position).div_ceil(64)
    }

    /// Lists the columns of a row that are new.
    #[inline(always)]
    fn collect(&mut self, layout: &Layout, row: usize, place: usize) -> usize {
        let (reach, columns) = (self.reach(layout), &mut self.agenda.columns);
        let bits = &self.space.bits[layout.first + row * layout.pitch..][..reach];
        let seen = &mut self.space.seen[layout.seen + place * layout.pitch..][..reach];
        columns.clear();
        for words in &self.window.read {
            for word in words.start..words.end.min(reach) {
                let mut new = bits[word] & !core::mem::replace(&mut seen[word], bits[word]);
                columns.extend((0..new.count_ones()).map(|_| {
                    let column = word * 64 + new.trailing_zeros() as usize;
                    new &= new - 1;
                    column
                }));
            }
        }
        1 + self.window.written.len().min(reach) / 8
    }

    #[inline(always)]
    fn multiply(&mut self, products: Range<usize>, row: usize) -> usize {
        let mut work = 0;
        for product in &self.tables.products[products] {
            let (right, head) =
                (self.space.layouts[product.right.get()], self.space.layouts[product.head.get()]);
            if right.pitch == 0 || head.pitch == 0 {
                continue;
            }
            let (mut word, end) =
                (self.window.written.start, self.window.written.end.min(self.reach(&head)));
            let (bits, columns, target) =
                (&mut self.space.bits[..], &self.agenda.columns[..], head.first + row * head.pitch);
            work += columns.len() * (4 + end.saturating_sub(word)) / 16;
            let mut changed = false;
            while word < end {
                let at = (right.first + word, right.pitch, target + word);
                let (words, new) = match end - word {
                    16.. => (16, unite::<16>(bits, columns, at)),
                    4.. => (4, unite::<4>(bits, columns, at)),
                    2.. => (2, unite::<2>(bits, columns, at)),
                    _ => (1, unite::<1>(bits, columns, at)),
                };
                (word, changed) = (word + words, changed | new);
            }
            if changed {
                self.agenda.wake(product.head.get());
            }
        }
        work
    }

    /// Applies the moves to the new bits of a row.
    #[inline(always)]
    fn carry(&mut self, moves: Range<usize>, place: usize) -> usize {
        let mut done = 0;
        for number in moves.clone() {
            let (to, width) = (self.tables.moves[number].to.get(), self.tables.width(number));
            let Agenda { columns, leftmost, first_words, sums, .. } = self.agenda;

            let Space { layouts, bits, seen, shares, first_shares, .. } = self.space;
            let leftmost = &leftmost[done..done + width];
            done += width;
            if layouts[to].pitch == 0 {
                continue;
            }
            let [rows, shares] = first_shares[number].map(|first| &shares[first..]);
            let (row, bits, mut changed) =
                (&rows[place * width..][..width], &mut bits[layouts[to].first..], false);
            let address = leftmost[0] + row[0];
            let mut set = |share: isize| {
                let bit = (address + share) as usize;
                if bits[bit / 64] & 1 << (bit % 64) == 0 {
                    bits[bit / 64] |= 1 << (bit % 64);
                    changed = true;
                }
            };
            if self.tables.moves[number].one_way {
                // Marked as seen, so that they are not moved back.
                let (seen, first) =
                    (&mut seen[layouts[to].seen..], first_words[number - moves.start]);
                for bit in columns.iter().map(|&column| (address + shares[column]) as usize) {
                    bits[bit / 64] |= 1 << (bit % 64);
                    seen[bit / 64 - first] |= 1 << (bit % 64);
                }
                self.agenda.visit(to);
            } else if width == 1 {
                columns.iter().for_each(|&column| set(shares[column]));
            } else if width == 2 {
                let (shares, least) = (shares.as_chunks().0, -leftmost[1] - row[1]);
                let passing =
                    columns.iter().map(|&column| shares[column]).filter(|&[_, sum]| sum >= least);
                passing.for_each(|[share, _]| set(share));
            } else {
                sums.clear();
                sums.extend(leftmost.iter().zip(row).skip(1).map(|(a, b)| a + b));
                for shares in columns.iter().map(|&column| &shares[column * width..][..width]) {
                    if sums.iter().zip(&shares[1..]).all(|(row, column)| row + column >= 0) {
                        set(shares[0]);
                    }
                }
            }
            if changed {
                self.agenda.wake(to);
            }
        }
        moves.len() * (4 + self.agenda.columns.len() / 2)
    }
}

/// Adds `WORDS` words of each of some rows to the target, and tells if that changed it.
#[inline(always)]
fn unite<const WORDS: usize>(
    bits: &mut [u64],
    rows: &[usize],
    (first, pitch, target): (usize, usize, usize),
) -> bool {
    let words = |at: usize| -> &[u64; WORDS] {
        bits[at..at + WORDS].try_into().expect("the range has WORDS words")
    };
    let (old, mut sum) = (*words(target), *words(target));
    for &row in rows {
        let row = words(first + row * pitch);
        sum = core::array::from_fn(|word| sum[word] | row[word]);
    }
    bits[target..target + WORDS].copy_from_slice(&sum);
    (0..WORDS).fold(0, |changed, word| changed | (old[word] ^ sum[word])) != 0
}
