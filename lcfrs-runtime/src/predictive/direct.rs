//! Context-free input that leaves no choice needs no chart.
//!
//! This runs the rules on a stack, as long as one token of lookahead allows exactly one move.
//! Then it has found the only derivation, and written it down on the way. Otherwise it gives up,
//! and the chart starts from the beginning.

use alloc::vec::Vec;

use super::tables::{CALL, Direct, MANY_WAYS, NO_WAY, SCAN, WAYS};
use crate::engine::Job;
use crate::lattice::{Lattice, SEVERAL};
use crate::limits::{Stop, footprint};
use crate::plan::Id;

/// Steps between two looks at the limits.
const BATCH: u64 = 2048;

#[derive(Default)]
pub(super) struct Stacks {
    /// For each call, the move to return to and the position at which it began.
    frames: Vec<(u32, u32)>,
    marks: Vec<u32>,
}

/// The one way that a row of the table has for a token with several terminals, or none.
#[cold]
fn way_of_several<I: Id>(row: &[I], lattice: &Lattice, position: usize) -> usize {
    let ways = lattice
        .at(position)
        .iter()
        .map(|&terminal| row[terminal as usize].get())
        .filter(|&way| way != NO_WAY);
    ways.reduce(|a, b| if a == b { a } else { MANY_WAYS }).unwrap_or(NO_WAY)
}

impl Stacks {
    /// Whether it got through. With `KEEP`, the derivation is then in the job.
    #[inline]
    pub(super) fn run<I: Id, const KEEP: bool>(
        &mut self,
        direct: &Direct<I>,
        start: usize,
        job: &mut Job<'_>,
    ) -> Result<bool, Stop> {
        let (moves, table, width) = (&*direct.moves, &*direct.table, direct.width as usize);
        let (lattice, tokens) = (job.lattice, job.lattice.tokens());
        let (Self { frames, marks }, found) = (self, &mut *job.found);
        frames.clear();
        marks.clear();
        found.rules.clear();
        found.marks.clear();
        let token_at =
            |position: usize| tokens.get(position).map_or(width as u32 - 1, |&token| token);
        let way = |row: usize, token: u32, position: usize| match token {
            ..SEVERAL => table[row * width + token as usize].get(),
            _ => way_of_several(&table[row * width..], lattice, position),
        };

        let (mut position, mut token, mut began) = (0, token_at(0), 0);
        let Some(mut at) = way(start, token, 0).checked_sub(WAYS) else { return Ok(false) };
        // Without a choice, a phrase has fewer nodes per token than there are moves, unless
        // lookahead leads round a cycle or empty phrases multiply. The chart copes with those.
        let mut steps = 0;
        let through = loop {
            steps += 1;
            if steps % BATCH == 0 {
                job.meter.spend(BATCH, || footprint(frames) + footprint(marks) + found.bytes())?;
                if steps / moves.len() as u64 > position as u64 {
                    break false;
                }
            }
            let next = &moves[at];
            if next.kind == SCAN {
                let terminal = next.arg.get() as u32;
                if token != terminal
                    && (token < SEVERAL || !lattice.at(position).contains(&terminal))
                {
                    break false;
                }
                if KEEP && next.marks {
                    marks.push(position as u32);
                }
                position += 1;
                (at, token) = (at + 1, token_at(position));
            } else if next.kind == CALL {
                let Some(entry) = way(next.arg.get(), token, position).checked_sub(WAYS) else {
                    break false;
                };
                if KEEP && next.marks {
                    marks.push(position as u32);
                }
                frames.push((at as u32 + 1, began));
                (at, began) = (entry, position as u32);
            } else {
                if KEEP {
                    let own = marks.len() - next.count.get();
                    if next.marks {
                        marks[own..].iter().for_each(|&mark| found.marks.push(mark));
                        found.marks.push(position as u32);
                    }
                    marks.truncate(own);
                    if let Some(rule) = next.rule.get().checked_sub(1) {
                        found.rules.push(rule as u32);
                    }
                }
                // A left-recursive rule may take the finished phrase as its first child.
                let onward =
                    if next.arg.get() == 0 { NO_WAY } else { way(next.arg.get(), token, position) };
                if onward >= WAYS {
                    at = onward - WAYS;
                    if KEEP && moves[at].marks {
                        marks.push(began);
                    }
                    at += 1;
                } else if onward == MANY_WAYS {
                    break false;
                } else if let Some((back, outer)) = frames.pop() {
                    (at, began) = (back as usize, outer);
                } else {
                    break position == tokens.len();
                }
            }
        };
        job.meter.spend(steps % BATCH, || 0).map(|()| through)
    }
}
