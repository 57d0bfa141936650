//! Copies of the stack that the driver takes now and then, so that it can go back.

use alloc::vec::Vec;

use super::step::{Entry, HEADROOM, Progress};

/// A snapshot is taken once the parse has spent this much fuel for each entry that it must copy.
const FUEL_PER_ENTRY: u64 = 8;

/// How far a parse has come, apart from its [`Progress`].
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub(super) clock: u64,
    pub(super) horizon: usize,
}

struct Snapshot {
    stack: Vec<Entry>,
    position: usize,
    moment: Moment,
    /// The lengths of the partials, and of the queue's rules and marks.
    lens: [usize; 3],
}

impl Snapshot {
    /// How many entries at the bottom of a later stack are sure to be those of the snapshot. One
    /// unit of fuel pushes fewer than [`HEADROOM`], so a deep stack need not be copied whole.
    fn unchanged(&self, top: usize, clock: u64) -> usize {
        (top as u64).saturating_sub(HEADROOM as u64 * (clock - self.moment.clock)) as usize
    }
}

#[derive(Default)]
pub(super) struct Snapshots {
    /// The oldest first: the origin, if there is one, and up to two more.
    all: Vec<Snapshot>,
    /// Whether the first one stands for the beginning of the parse, as no rewind may pass it.
    has_origin: bool,
}

impl Snapshots {
    #[inline]
    pub(super) fn clear(&mut self) {
        self.all.clear();
        self.has_origin = false;
    }

    pub(super) fn bytes(&self) -> u64 {
        self.all.iter().map(|snapshot| size_of_val(&snapshot.stack[..]) as u64).sum()
    }

    /// Takes a snapshot if that adds little to the time of the parse.
    pub(super) fn consider(&mut self, progress: &Progress, moment: Moment) {
        let elapsed = moment.clock - self.all.last().map_or(0, |latest| latest.moment.clock);
        if elapsed >= FUEL_PER_ENTRY * progress.top as u64 {
            let first = usize::from(self.has_origin);
            let reused = (self.all.len() >= first + 2).then(|| self.all.remove(first));
            self.take(progress, moment, reused);
        }
    }

    /// Replaces all snapshots by one that is never dropped. Returns how many entries at the bottom
    /// of the stack have the same states as in the previous origin.
    #[inline]
    pub(super) fn set_origin(&mut self, progress: &Progress, moment: Moment) -> usize {
        let old = self.all.drain(..).next().filter(|_| self.has_origin);
        let common = old.as_ref().map_or(0, |old| {
            let first = old.unchanged(progress.top, moment.clock);
            let pairs = old.stack[first..].iter().zip(&progress.stack[first..progress.top]);
            first + pairs.take_while(|(a, b)| (a.state, a.back) == (b.state, b.back)).count()
        });
        self.take(progress, moment, old);
        self.has_origin = true;
        common
    }

    fn take(&mut self, progress: &Progress, moment: Moment, reused: Option<Snapshot>) {
        let unchanged = reused.as_ref().map_or(0, |old| old.unchanged(progress.top, moment.clock));
        let mut stack = reused.map(|old| old.stack).unwrap_or_default();
        stack.truncate(unchanged);
        stack.extend_from_slice(&progress.stack[stack.len()..=progress.top]);
        let lens =
            [progress.partials.len(), progress.queue.rules.len(), progress.queue.marks.len()];
        self.all.push(Snapshot { stack, position: progress.position, moment, lens });
    }

    /// Drops the snapshots that depend on the input from a position on. Returns the earliest one's
    /// clock.
    pub(super) fn drop_from(&mut self, limit: usize) -> Option<u64> {
        let mut clock = None;
        while let Some(latest) = self.all[usize::from(self.has_origin)..].last()
            && latest.position.max(latest.moment.horizon) >= limit
        {
            clock = self.all.pop().map(|dropped| dropped.moment.clock);
        }
        clock
    }

    /// Goes back to the latest snapshot, if there is one.
    pub(super) fn restore(&self, progress: &mut Progress, clock: u64) -> Option<Moment> {
        let latest @ Snapshot { stack, position, moment, lens: [partials, rules, marks] } =
            self.all.last()?;
        let unchanged = latest.unchanged(progress.top, clock);
        progress.stack[unchanged..stack.len()].copy_from_slice(&stack[unchanged..]);
        (progress.top, progress.position) = (stack.len() - 1, *position);
        progress.partials.truncate(*partials);
        progress.queue.rules.truncate(*rules);
        progress.queue.marks.truncate(*marks);
        Some(*moment)
    }
}
