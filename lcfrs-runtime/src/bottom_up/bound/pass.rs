//! Viterbi inside and outside over the [`Relaxation`], for all spans of one width at once.
//!
//! Costs are stored by symbol, then width, then start. A rule is then the same two loads, an add
//! and a minimum for sixteen neighbouring spans, with no gather.

use alloc::vec::Vec;
use core::ops::Range;

use super::lanes::{Block, Kernel, LANES, Lanes, dispatch};
use crate::bottom_up::tables::Relaxation;
use crate::limits::{Meter, Stop};

/// Impossible, or too dear for 16 bits.
pub(super) const NEVER: u16 = u16::MAX;

#[derive(Default)]
pub(super) struct Grid {
    len: usize,
    /// Where each width begins in a symbol's cells. Rows are padded to whole blocks.
    rows: Vec<u32>,
    stride: usize,
    inside: Vec<u16>,
    /// After the pass, [`NEVER`] wherever inside plus outside is beyond the margin.
    outside: Vec<u16>,
    /// For each symbol, the least and greatest width above 0 at which it has a cost.
    widths: Vec<[u32; 2]>,
    /// For each symbol, whether it is in play at the current width.
    alive: Vec<bool>,
    nullable: Vec<bool>,
    /// The costs of the binary and the unary rules, scaled.
    binary: Vec<u16>,
    unary: Vec<u16>,
}

#[inline(always)]
fn block(cells: &[u16], at: usize) -> &Block {
    cells[at..at + LANES].try_into().expect("a block has LANES cells")
}

#[inline(always)]
fn block_mut(cells: &mut [u16], at: usize) -> &mut Block {
    (&mut cells[at..at + LANES]).try_into().expect("a block has LANES cells")
}

/// Lowers a block to at most `value`, and tells whether that changed it.
#[inline(always)]
fn lower<L: Lanes>(lanes: L, cells: &mut [u16], at: usize, value: L::Vector) -> bool {
    let block = block_mut(cells, at);
    let old = lanes.load(block);
    let new = lanes.min(old, value);
    lanes.store(block, new);
    !lanes.same(old, new)
}

/// 0 in the first `valid` lanes and [`NEVER`] in the rest.
#[inline(always)]
fn overhang(valid: usize) -> Block {
    core::array::from_fn(|lane| if lane < valid { 0 } else { NEVER })
}

impl Grid {
    /// An upper bound on the bytes of a grid.
    pub(super) fn size(relaxation: &Relaxation, len: usize) -> u64 {
        let cells = (len as u64 + 2).saturating_mul(len as u64 / 2 + LANES as u64);
        cells.saturating_mul(4 * u64::from(relaxation.symbols))
    }

    pub(super) fn bytes(&self) -> u64 {
        4 * self.inside.len() as u64
    }

    pub(super) fn reset(&mut self, relaxation: &Relaxation, len: usize, shift: u32) {
        fn refill<T: Clone>(vector: &mut Vec<T>, len: usize, value: T) {
            vector.clear();
            vector.reserve_exact(len);
            vector.resize(len, value);
        }
        let scaled = |cost: u32| u16::try_from(u64::from(cost) >> shift).unwrap_or(NEVER);
        let symbols = relaxation.symbols as usize;
        self.len = len;
        self.rows.clear();
        self.stride = 0;
        for width in 0..=len {
            self.rows.push(self.stride as u32);
            self.stride += (len - width + 1).next_multiple_of(LANES);
        }
        // An odd number of cache lines apart, symbols do not evict each other.
        self.stride = (self.stride.div_ceil(32) | 1) * 32;
        refill(&mut self.inside, symbols * self.stride + LANES, NEVER);
        refill(&mut self.widths, symbols, [u32::MAX / 2, 0]);
        refill(&mut self.alive, symbols, false);
        refill(&mut self.nullable, symbols, false);
        self.binary.clear();
        self.binary.extend(relaxation.heads.iter().map(|head| scaled(head.cost)));
        self.unary.clear();
        self.unary.extend(relaxation.unary.iter().map(|rule| scaled(rule.cost)));
        for &symbol in relaxation.empty.iter() {
            self.inside[symbol as usize * self.stride..][..=len].fill(0);
            self.nullable[symbol as usize] = true;
        }
    }

    pub(super) fn seed(&mut self, symbol: usize, position: usize, cost: u16) {
        let cell = &mut self.inside[symbol * self.stride + self.rows[1] as usize + position];
        *cell = cost.min(*cell);
    }

    #[inline(always)]
    pub(super) fn cell(&self, from: u32, to: u32) -> u32 {
        self.rows[(to - from) as usize] + from
    }

    /// The inside and the outside cost.
    #[inline(always)]
    pub(super) fn at(&self, symbol: u32, cell: u32) -> (u16, u16) {
        let at = symbol as usize * self.stride + cell as usize;
        (self.inside[at], self.outside.get(at).copied().unwrap_or(NEVER))
    }

    pub(super) fn inside(
        &mut self,
        relaxation: &Relaxation,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        for width in 1..=self.len {
            let work = dispatch(Inside { grid: self, relaxation, width });
            meter.spend(work / 4, || self.bytes())?;
        }
        Ok(())
    }

    /// Finds the outside costs of all that lies on a derivation of cost at most `most`.
    pub(super) fn outside(
        &mut self,
        relaxation: &Relaxation,
        start: u32,
        most: u16,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        self.outside.clear();
        self.outside.reserve_exact(self.inside.len());
        self.outside.resize(self.inside.len(), NEVER);
        self.outside[start as usize * self.stride + self.rows[self.len] as usize] = 0;
        for width in (0..=self.len).rev() {
            let work = dispatch(Outside { grid: self, relaxation, width, most });
            meter.spend(work / 4, || self.bytes())?;
        }
        Ok(())
    }
}

/// The widths that the left child may have beside a right child that is not empty either.
#[inline(always)]
fn splits([left, right]: [[u32; 2]; 2], width: usize) -> Range<usize> {
    let least = (left[0] as usize).max(width.saturating_sub(right[1] as usize));
    least..(left[1] as usize + 1).min((width + 1).saturating_sub(right[0] as usize))
}

struct Inside<'a> {
    grid: &'a mut Grid,
    relaxation: &'a Relaxation,
    width: usize,
}

impl Kernel for Inside<'_> {
    type Output = u64;

    #[inline(always)]
    fn run(self, lanes: impl Lanes) -> u64 {
        let Self { grid, relaxation, width } = self;
        let (inside, rows, widths, stride) =
            (&mut grid.inside[..], &grid.rows[..], &mut grid.widths[..], grid.stride);
        let (pairs, heads, unary) = (&*relaxation.pairs, &*relaxation.heads, &*relaxation.unary);
        let (never, spans, mut work) = (lanes.splat(NEVER), grid.len - width + 1, 0);
        for from in (0..spans).step_by(LANES) {
            let row = rows[width] as usize + from;
            let overhang = lanes.load(&overhang(spans - from));
            for pair in pairs.windows(2) {
                let (left, right) = (pair[0].left as usize, pair[0].right as usize);
                let splits = splits([widths[left], widths[right]], width);
                if splits.is_empty() {
                    continue;
                }
                work += splits.len();
                let (left, right, mut least) = (left * stride + from, right * stride + from, never);
                for split in splits {
                    let left = lanes.load(block(inside, left + rows[split] as usize));
                    let right =
                        lanes.load(block(inside, right + rows[width - split] as usize + split));
                    least = lanes.min(least, lanes.add(left, right));
                }
                let least = lanes.add(least, overhang);
                let rules = pair[0].heads as usize..pair[1].heads as usize;
                for (head, &cost) in heads[rules.clone()].iter().zip(&grid.binary[rules]) {
                    lower(
                        lanes,
                        inside,
                        head.symbol as usize * stride + row,
                        lanes.add(least, lanes.splat(cost)),
                    );
                }
            }
            let mut changed = true;
            while core::mem::take(&mut changed) {
                for (rule, &cost) in unary.iter().zip(&grid.unary) {
                    let child = lanes.load(block(inside, rule.child as usize * stride + row));
                    changed |= lower(
                        lanes,
                        inside,
                        rule.head as usize * stride + row,
                        lanes.add(child, lanes.splat(cost)),
                    );
                }
                work += unary.len();
            }
            for (symbol, alive) in grid.alive.iter_mut().enumerate() {
                *alive |= !lanes.same(lanes.load(block(inside, symbol * stride + row)), never);
            }
            work += pairs.len();
        }
        for (alive, widths) in grid.alive.iter_mut().zip(widths) {
            if core::mem::take(alive) {
                *widths = [widths[0].min(width as u32), width as u32];
            }
        }
        work as u64
    }
}

struct Outside<'a> {
    grid: &'a mut Grid,
    relaxation: &'a Relaxation,
    width: usize,
    most: u16,
}

impl Kernel for Outside<'_> {
    type Output = u64;

    #[inline(always)]
    fn run(self, lanes: impl Lanes) -> u64 {
        let Self { grid, relaxation, width, most } = self;
        let (inside, outside) = (&grid.inside[..], &mut grid.outside[..]);
        let (rows, widths, stride) = (&grid.rows[..], &grid.widths[..], grid.stride);
        let (pairs, heads, unary) = (&*relaxation.pairs, &*relaxation.heads, &*relaxation.unary);
        let (never, most, mut work) = (lanes.splat(NEVER), lanes.splat(most), 0);
        for from in (0..=grid.len - width).step_by(LANES) {
            let row = rows[width] as usize + from;
            let mut changed = true;
            while core::mem::take(&mut changed) {
                for (rule, &cost) in unary.iter().zip(&grid.unary).rev() {
                    let cost = lanes.add(
                        lanes.load(block(outside, rule.head as usize * stride + row)),
                        lanes.splat(cost),
                    );
                    let at = rule.child as usize * stride + row;
                    let cost =
                        lanes.keep(cost, lanes.add(cost, lanes.load(block(inside, at))), most);
                    changed |= lower(lanes, outside, at, cost);
                }
                work += unary.len();
            }
            for at in (0..widths.len()).map(|symbol| symbol * stride + row) {
                let block_outside = block_mut(outside, at);
                let cost = lanes.load(block_outside);
                lanes.store(
                    block_outside,
                    lanes.keep(cost, lanes.add(cost, lanes.load(block(inside, at))), most),
                );
            }
            for pair in pairs.windows(2).filter(|_| width > 0) {
                let rules = pair[0].heads as usize..pair[1].heads as usize;
                let mut above = never;
                for (head, &cost) in heads[rules.clone()].iter().zip(&grid.binary[rules]) {
                    let head = lanes.load(block(outside, head.symbol as usize * stride + row));
                    above = lanes.min(above, lanes.add(head, lanes.splat(cost)));
                }
                if lanes.same(above, never) {
                    continue;
                }
                let (left, right) = (pair[0].left as usize, pair[0].right as usize);
                let empty =
                    [grid.nullable[left].then_some(0), grid.nullable[right].then_some(width)];
                let splits = splits([widths[left], widths[right]], width);
                work += 2 * splits.len();
                macro_rules! pass_down {
                    ($split:expr) => {
                        let left = left * stride + from + rows[$split] as usize;
                        let right = right * stride + from + rows[width - $split] as usize + $split;
                        let to_left = lanes.add(above, lanes.load(block(inside, right)));
                        let beside = lanes.load(block(inside, left));
                        let through = lanes.add(to_left, beside);
                        if !lanes.same(lanes.keep(through, through, most), never) {
                            lower(lanes, outside, left, lanes.keep(to_left, through, most));
                            lower(
                                lanes,
                                outside,
                                right,
                                lanes.keep(lanes.add(above, beside), through, most),
                            );
                        }
                    };
                }
                for split in splits {
                    pass_down!(split);
                }
                for split in empty.into_iter().flatten() {
                    pass_down!(split);
                }
            }
            work += pairs.len();
        }
        work as u64
    }
}
