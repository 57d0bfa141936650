//! Where each item's bit is.
//!
//! A sorted tuple of positions is numbered by a sum with one term for each position, tuples with
//! a later first position first. So a bit's address is a sum over the item's endpoints, the rows
//! of one leftmost position lie together, and what lies right of a position is a row's beginning.

use alloc::vec::Vec;
use core::ops::Range;

use lcfrs_tables::Narrow;
use lcfrs_tables::matrix::{DROPPED, Tables};

use crate::base::limits::{Meter, Stop};

/// Rows of context-free matrices are padded to tiles of this many columns.
pub(super) const TILE: usize = 256;

#[derive(Clone, Copy, Default)]
pub(super) struct Layout {
    /// Its first word in [`Space::bits`], and the words of a row. The pitch is 0 if the input is
    /// too short for it to have items.
    pub(super) first: usize,
    pub(super) pitch: usize,
    /// How many endpoints number its rows, and how many its columns.
    pub(super) arity: [usize; 2],
    rows: u128,
    /// Its first word in [`Space::seen`].
    pub(super) seen: usize,
}

#[derive(Default)]
pub(super) struct Space {
    pub(super) len: usize,
    pub(super) layouts: Vec<Layout>,
    pub(super) bits: Vec<u64>,
    /// For the rows of one leftmost position, the bits that have been passed on.
    pub(super) seen: Vec<u64>,
    /// How many sorted tuples there are of each length over each number of positions.
    counts: Vec<usize>,
    /// What each column of a move's source adds to the target's address and to each check, and
    /// likewise each row, leaving out its first endpoint.
    pub(super) shares: Vec<isize>,
    /// For each move, where the shares of its rows begin, and those of its columns.
    pub(super) first_shares: Vec<[usize; 2]>,
    pub(super) bytes: u64,
}

impl Layout {
    pub(super) fn is_row(&self, endpoint: usize) -> bool {
        self.rows >> endpoint & 1 == 1
    }
}

impl Space {
    /// How many sorted tuples of `arity` positions lie among the last `positions`.
    #[inline(always)]
    pub(super) fn count(&self, arity: usize, positions: usize) -> usize {
        self.counts[arity * (self.len + 2) + positions]
    }

    /// The rows whose first position is this one.
    pub(super) fn slice(&self, layout: &Layout, position: usize) -> Range<usize> {
        self.count(layout.arity[0], self.len - position)
            ..self.count(layout.arity[0], self.len - position + 1)
    }

    /// Works out all sizes, and allocates only if they fit the limit.
    pub(super) fn reset<I: Narrow>(
        &mut self,
        tables: &Tables<I>,
        len: usize,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        let matrices = &tables.matrices[..tables.matrices.len() - 1];
        let widest = matrices.iter().map(|matrix| usize::from(matrix.endpoints)).max().unwrap_or(0);
        let tuples = |arity: usize, positions: usize| {
            (0..arity as u64).try_fold(1u64, |count, at| {
                Some(count.checked_mul(positions as u64 + at)? / (at + 1))
            })
        };
        let size = |arity, positions| tuples(arity, positions).unwrap_or(u64::MAX);
        self.layouts.clear();
        self.first_shares.clear();
        let [mut bits, mut seen, mut shares] = [0u64; 3];
        for pair in tables.matrices.windows(2) {
            let (rows, endpoints) = (pair[0].rows, usize::from(pair[0].endpoints));
            let arity = [rows.count_ones() as usize, endpoints - rows.count_ones() as usize];
            let columns = if endpoints / 2 > len { 0 } else { size(arity[1], len + 1) };
            let pitch = if widest == 2 {
                columns.next_multiple_of(TILE as u64) / 64
            } else {
                columns.div_ceil(64)
            };
            self.layouts.push(Layout {
                first: bits as usize,
                pitch: pitch as usize,
                arity,
                rows,
                seen: seen as usize,
            });
            bits = bits.saturating_add(pitch.saturating_mul(size(arity[0], len + 1)));
            let slice = size(arity[0].saturating_sub(1), len + 1);
            seen = seen.saturating_add(pitch.saturating_mul(slice));
            for number in pair[0].moves.get()..pair[1].moves.get() {
                let width = tables.width(number) as u64;
                self.first_shares.push([slice * u64::from(pitch > 0), columns].map(|tuples| {
                    let end = shares.saturating_add(tuples.saturating_mul(width));
                    core::mem::replace(&mut shares, end) as usize
                }));
            }
        }
        let counts = (widest as u64 + 1) * (len as u64 + 2);
        self.bytes =
            [bits, seen, shares, counts].into_iter().fold(0, u64::saturating_add).saturating_mul(8);
        meter.check(self.bytes)?;

        self.len = len;
        self.counts.clear();
        self.counts.extend(
            (0..=widest).flat_map(|arity| {
                (0..len + 2).map(move |positions| size(arity, positions) as usize)
            }),
        );
        for (words, len) in [(&mut self.bits, bits), (&mut self.seen, seen)] {
            words.clear();
            words.reserve_exact(len as usize);
            words.resize(len as usize, 0);
        }
        self.shares.clear();
        self.shares.reserve_exact(shares as usize);
        self.shares.resize(shares as usize, 0);
        self.fill_shares(tables);
        meter.spend(bits / 8 + shares, || self.bytes)
    }

    fn fill_shares<I: Narrow>(&mut self, tables: &Tables<I>) {
        let mut all = core::mem::take(&mut self.shares);
        for (pair, from) in
            tables.matrices.windows(2).zip(&self.layouts).filter(|(_, from)| from.pitch > 0)
        {
            for number in pair[0].moves.get()..pair[1].moves.get() {
                let width = tables.width(number);
                for (first, row) in self.first_shares[number].into_iter().zip([true, false]) {
                    // From the last endpoint back. The tuples that begin at a position are that
                    // position before a beginning of the shorter ones, so the table grows in place.
                    let endpoints = (1..from.arity[0] + from.arity[1]).rev();
                    for (shorter, endpoint) in
                        endpoints.filter(|&it| from.is_row(it) == row).enumerate()
                    {
                        for later in (0..=self.len).rev() {
                            let (shares, tuples) =
                                (&mut all[first..], self.count(shorter, later + 1));
                            let at = self.count(shorter + 1, later) * width;
                            shares.copy_within(..tuples * width, at);
                            for (part, own) in
                                self.share(tables, number, endpoint, self.len - later).enumerate()
                            {
                                shares[at + part..at + tuples * width]
                                    .iter_mut()
                                    .step_by(width)
                                    .for_each(|sum| *sum += own);
                            }
                        }
                    }
                }
            }
        }
        self.shares = all;
    }

    /// What one endpoint adds to the address of a bit within its matrix.
    #[inline]
    fn term(&self, layout: &Layout, endpoint: usize, position: u32) -> usize {
        let later_rows = (layout.rows >> endpoint).count_ones() as usize;
        if layout.is_row(endpoint) {
            self.count(later_rows, self.len - position as usize) * layout.pitch * 64
        } else {
            self.count(
                layout.arity[0] + layout.arity[1] - endpoint - later_rows,
                self.len - position as usize,
            )
        }
    }

    /// What one endpoint adds to a move's address, and then to each of its checks.
    #[inline]
    pub(super) fn share<I: Narrow>(
        &self,
        tables: &Tables<I>,
        number: usize,
        endpoint: usize,
        position: usize,
    ) -> impl Iterator<Item = isize> {
        let (own, next) = (tables.moves[number], tables.moves[number + 1]);
        let address = match tables.targets[own.targets.get() + endpoint] {
            DROPPED => 0,
            target => self.term(&self.layouts[own.to.get()], target.into(), position as u32),
        };
        let part = move |it: u8| if usize::from(it) == endpoint { position as isize } else { 0 };
        let checks = tables.checks[own.checks.get()..next.checks.get()].iter();
        core::iter::once(address as isize)
            .chain(checks.map(move |check| part(check.later) - part(check.earlier)))
    }

    /// The word and the bit of an item.
    #[inline(always)]
    pub(super) fn locate(
        &self,
        matrix: usize,
        endpoints: impl Iterator<Item = u32>,
    ) -> (usize, u64) {
        let layout = &self.layouts[matrix];
        let bit: usize = endpoints
            .enumerate()
            .map(|(endpoint, position)| self.term(layout, endpoint, position))
            .sum();
        (layout.first + bit / 64, 1 << (bit % 64))
    }

    /// Whether a symbol derives these spans.
    #[inline(always)]
    pub(super) fn holds<I: Narrow>(
        &self,
        tables: &Tables<I>,
        symbol: usize,
        endpoints: &[u32],
    ) -> bool {
        let spans = || endpoints.chunks_exact(2);
        let filled =
            spans().rev().fold(0, |filled, span| filled << 1 | u64::from(span[0] < span[1]));
        let variants = &tables.variants
            [tables.symbols[symbol].variants.get()..tables.symbols[symbol + 1].variants.get()];
        variants.binary_search_by_key(&filled, |variant| variant.filled).is_ok_and(|at| {
            filled == 0 || {
                let (word, bit) = self.locate(
                    variants[at].matrix.get(),
                    spans().filter(|span| span[0] < span[1]).flatten().copied(),
                );
                self.bits[word] & bit != 0
            }
        })
    }
}
