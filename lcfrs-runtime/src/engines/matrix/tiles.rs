//! The Boolean product of blocks of context-free matrices.

use alloc::vec::Vec;
use core::ops::Range;

use super::space::{Layout, TILE};
use crate::base::simd::{Kernel, Lanes};

/// One row of a tile.
pub(super) type Strip = [u64; TILE / 64];

const NOTHING: Strip = [0; TILE / 64];

/// One column of tiles of a product. It only reads, so several may run at once.
pub(super) struct Column<'a> {
    pub(super) bits: &'a [u64],
    pub(super) operands: [Layout; 2],
    pub(super) rows: Range<usize>,
    /// The tiles that the sum runs over, and the tile of the result's columns.
    pub(super) inner: Range<usize>,
    pub(super) tile: usize,
    pub(super) scratch: &'a mut Scratch,
}

/// The right tile and the table take 8 KiB each, so that they stay in the first-level cache.
#[derive(Default)]
pub(super) struct Scratch {
    /// The result, row by row.
    pub(super) sums: Vec<Strip>,
    left: Vec<Strip>,
    right: Vec<Strip>,
    table: Vec<Strip>,
}

#[inline(always)]
fn or(a: Strip, b: Strip) -> Strip {
    core::array::from_fn(|word| a[word] | b[word])
}

impl Kernel for Column<'_> {
    /// The number of vector operations.
    type Output = usize;

    #[inline(always)]
    fn run(self, _: impl Lanes) -> usize {
        let Self {
            bits,
            operands,
            rows,
            inner,
            tile,
            scratch: Scratch { sums, left, right, table },
        } = self;
        let gather = |strips: &mut Vec<Strip>, layout: Layout, rows: Range<usize>, tile: usize| {
            let strip = |row| {
                bits[layout.first + row * layout.pitch + tile * NOTHING.len()..]
                    .first_chunk()
                    .copied()
            };
            strips.clear();
            strips.extend(rows.map(|row| strip(row).expect("rows are padded to tiles")));
            strips.as_flattened().iter().map(|word| word.count_ones() as usize).sum::<usize>()
        };
        sums.clear();
        sums.resize(rows.len(), NOTHING);
        table.resize(256, NOTHING);
        let mut work = 0;
        for middle in inner {
            work += TILE + rows.len();
            if gather(right, operands[1], middle * TILE..(middle + 1) * TILE, tile) == 0 {
                continue;
            }
            let ones = gather(left, operands[0], rows.clone(), middle);
            let by_table = TILE / 8 * (256 + rows.len());
            // Following a bit costs about as much as two steps of the table method.
            if 2 * ones < by_table {
                bit_by_bit(left, right, sums);
            } else {
                four_russians(left, right, table, sums);
            }
            work += by_table.min(2 * ones);
        }
        work
    }
}

#[inline(always)]
fn bit_by_bit(left: &[Strip], right: &[Strip], sums: &mut [Strip]) {
    for (sum, strip) in sums.iter_mut().zip(left) {
        for (mut word, right) in strip.iter().copied().zip(right.chunks_exact(64)) {
            while word != 0 {
                *sum = or(*sum, right[word.trailing_zeros() as usize % 64]);
                word &= word - 1;
            }
        }
    }
}

/// For each eight rows of `right`, tabulates all their unions, and looks each byte of `left` up.
#[inline(always)]
fn four_russians(left: &[Strip], right: &[Strip], table: &mut [Strip], sums: &mut [Strip]) {
    let table = &mut table[..256];
    for (byte, eight) in right[..TILE].chunks_exact(8).enumerate() {
        for (bit, &row) in eight.iter().enumerate() {
            let (without, with) = table.split_at_mut(1 << bit);
            with.iter_mut().zip(without).for_each(|(with, without)| *with = or(*without, row));
        }
        for (sum, strip) in sums.iter_mut().zip(left) {
            *sum = or(*sum, table[usize::from((strip[byte / 8] >> (byte % 8 * 8)) as u8)]);
        }
    }
}
