//! The transitive closure of the matrices, in one pass.
//!
//! With one configuration throughout, which is to say a context-free grammar, this is Valiant's
//! divide and conquer: nearly all work is products of large blocks, and sweeps finish single
//! tiles. With several, a copy between configurations can land in any column. Then only the rows
//! are divided, by leftmost position, and each sweep multiplies and copies to a fixed point.

use alloc::vec::Vec;
use core::ops::Range;

use lcfrs_tables::Narrow;
use lcfrs_tables::matrix::Tables;

use super::space::{Space, TILE};
use super::sweep::{Agenda, Sweep, Window};
use super::tiles::{Column, Scratch};
use crate::base::limits::{Meter, Stop};
use crate::base::simd::Instructions;
use crate::input::Scanned;

pub(super) struct Closure<'a, 'm, I: Narrow> {
    pub(super) tables: &'a Tables<I>,
    pub(super) scanned: &'a Scanned,
    pub(super) space: &'a mut Space,
    pub(super) agenda: &'a mut Agenda,
    pub(super) scratch: &'a mut Vec<Scratch>,
    pub(super) meter: &'a mut Meter<'m>,
    pub(super) instructions: Instructions,
}

/// Ranges count tiles. Rows and columns are numbered from the end of the input.
type Tiles = Range<usize>;

fn halves(tiles: &Tiles) -> [Tiles; 2] {
    let middle = tiles.start + tiles.len() / 2;
    [tiles.start..middle, middle..tiles.end]
}

impl<I: Narrow> Closure<'_, '_, I> {
    pub(super) fn run(&mut self) -> Result<(), Stop> {
        let len = self.scanned.len();
        self.agenda.reset(self.space.layouts.len());
        if self.space.layouts.iter().all(|layout| layout.arity == [1, 1]) {
            (0..len).for_each(|position| self.seed(position));
            return self.triangle(0..(len + 1).div_ceil(TILE));
        }
        let window = Window { read: [0..usize::MAX, 0..0], written: 0..usize::MAX };
        (0..len).rev().try_for_each(|position| {
            self.seed(position);
            self.sweep(position, &window)
        })
    }

    fn seed(&mut self, position: usize) {
        for &terminal in self.scanned.at(position) {
            let own = self.tables.seeds[terminal.index()].get()
                ..self.tables.seeds[terminal.index() + 1].get();
            for matrix in self.tables.seeded[own].iter().map(|matrix| matrix.get()) {
                let (word, bit) =
                    self.space.locate(matrix, [position as u32, position as u32 + 1].into_iter());
                self.space.bits[word] |= bit;
                self.agenda.wake(matrix);
            }
        }
    }

    fn sweep(&mut self, position: usize, window: &Window) -> Result<(), Stop> {
        let Self { tables, space, agenda, meter, instructions, .. } = self;
        instructions.run(Sweep { tables, space, agenda, meter, position, window })
    }

    /// Finishes all spans within the tiles. The recursion is as deep as their number has bits.
    fn triangle(&mut self, tiles: Tiles) -> Result<(), Stop> {
        if tiles.len() == 1 {
            return self.tile(tiles.start, tiles.start);
        }
        let [later, earlier] = halves(&tiles);
        self.triangle(later.clone())?;
        self.triangle(earlier.clone())?;
        self.block(earlier, later)
    }

    /// Finishes the spans from `rows` to `columns`, given both triangles and all splits between.
    fn block(&mut self, rows: Tiles, columns: Tiles) -> Result<(), Stop> {
        if rows.len() == 1 && columns.len() == 1 {
            self.tile(rows.start, columns.start)
        } else if rows.len() > columns.len() {
            let [near, far] = halves(&rows);
            self.block(near.clone(), columns.clone())?;
            self.multiply(&far, &near, &columns)?;
            self.block(far, columns)
        } else {
            let [far, near] = halves(&columns);
            self.block(rows.clone(), near.clone())?;
            self.multiply(&rows, &near, &far)?;
            self.block(rows, far)
        }
    }

    fn rows(&self, tiles: &Tiles) -> Range<usize> {
        tiles.start * TILE..(tiles.end * TILE).min(self.scanned.len() + 1)
    }

    fn tile(&mut self, rows: usize, columns: usize) -> Result<(), Stop> {
        let words = |tile: usize| tile * TILE / 64..(tile + 1) * TILE / 64;
        let window = Window { read: [words(columns), words(rows)], written: words(columns) };
        for row in self.rows(&(rows..rows + 1)).filter(|&row| row > 0) {
            (0..self.space.layouts.len()).for_each(|matrix| self.agenda.wake(matrix));
            self.sweep(self.scanned.len() - row, &window)?;
        }
        Ok(())
    }

    /// Adds the splits in `inner` to the spans from `rows` to `columns`.
    fn multiply(&mut self, rows: &Tiles, inner: &Tiles, columns: &Tiles) -> Result<(), Stop> {
        /// This many columns of tiles are worked out before they are stored.
        const BATCH: usize = 8;
        let (tables, instructions, rows) = (self.tables, self.instructions, self.rows(rows));
        self.scratch.resize_with(BATCH, Scratch::default);
        for (left, pair) in tables.matrices.windows(2).enumerate() {
            for product in &tables.products[pair[0].products.get()..pair[1].products.get()] {
                let [left, right, head] = [left, product.right.get(), product.head.get()]
                    .map(|matrix| self.space.layouts[matrix]);
                for first in columns.clone().step_by(BATCH) {
                    let (bits, scratch) =
                        (&self.space.bits[..], &mut self.scratch[..BATCH.min(columns.end - first)]);
                    let operands = [left, right];
                    let column = |(at, scratch)| {
                        instructions.run(Column {
                            bits,
                            operands,
                            rows: rows.clone(),
                            inner: inner.clone(),
                            tile: first + at,
                            scratch,
                        })
                    };
                    let work = each(scratch, column);
                    for (tile, scratch) in (first..).zip(&*scratch) {
                        for (row, sum) in rows.clone().zip(&scratch.sums) {
                            let words = &mut self.space.bits
                                [head.first + row * head.pitch + tile * sum.len()..];
                            words.iter_mut().zip(sum).for_each(|(word, sum)| *word |= sum);
                        }
                    }
                    self.meter.spend(work as u64 / 24, || self.space.bytes)?;
                }
            }
        }
        Ok(())
    }
}

/// The sum of `task` over the scratch spaces, on rayon's threads if there are any.
fn each<'a>(
    scratch: &'a mut [Scratch],
    task: impl Fn((usize, &'a mut Scratch)) -> usize + Send + Sync,
) -> usize {
    #[cfg(feature = "rayon")]
    if scratch.len() > 1 {
        use rayon::prelude::*;
        return scratch.par_iter_mut().enumerate().map(task).sum();
    }
    scratch.iter_mut().enumerate().map(task).sum()
}
