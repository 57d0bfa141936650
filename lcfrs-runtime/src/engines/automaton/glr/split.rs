//! Follows every action at a conflict, token by token, until one stack is left. One such episode is
//! called a *split*.
//!
//! In Lua, after `x = f`, a `(` may begin arguments or the next statement. Both stacks go on
//! through `a`, and the second dies at a `,`. Had it lived until both had ended a statement, they
//! would have met in one link, which keeps the better reading.
//!
//! If a tie depends on a phrase from before the conflict, the split starts again where that phrase
//! begins. The single stack has taken the actions up to the conflict already, so those are skipped.

use lcfrs_chart::base::limits::Meter;
use lcfrs_tables::Weights;
use lcfrs_tables::automaton::{Action, NOTHING};

use super::super::step::{Notes, Progress};
use super::super::tape::{Lookup, Tape};
use super::cache::Cache;
use super::column::{Mode, View};
use super::graph::{Glr, Halt};
use super::link::{Head, LinkId};
use super::tie::{Judge, Ties};
use super::trace::Tracer;
use super::workspace::Workspace;

/// The cache may take this much memory, and at most a sixteenth of the limit.
const CACHE_BYTES: u64 = 16 << 20;

#[derive(Default)]
pub(crate) struct Splitter {
    /// Where the latest split has begun, and the last token that it has read.
    pub(crate) start: usize,
    pub(crate) position: usize,
    cache: Cache,
    judge: Judge,
    tracer: Tracer,
}

/// How a split ends.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ending {
    /// One stack is left, and the single stack has taken its actions.
    Joined,
    /// Likewise, and it accepts the input.
    Accepted,
    /// No stack takes the token at `position`. The single stack is unchanged, here and below.
    Rejected,
    /// An action would depend on the input at the limit.
    AtLimit,
}

/// What a split is to do.
pub(crate) struct Split<'a> {
    pub(crate) tape: &'a Tape<'a>,
    pub(crate) weights: &'a Weights,
    pub(crate) lookup: Lookup,
    pub(crate) ties: Ties,
    pub(crate) notes: Notes,
    pub(crate) limit: usize,
    /// The work on the meter at which to give up.
    pub(crate) deadline: u64,
}

impl Splitter {
    /// Where the first phrase with several readings begins. It stays so until it is reset.
    pub(crate) fn ambiguous_at(&mut self) -> &mut Option<usize> {
        &mut self.tracer.ambiguous_at
    }

    /// Forgets the splits of another parse.
    #[inline]
    pub(crate) fn begin(&mut self) {
        self.cache.clear();
    }

    pub(crate) fn run(
        &mut self,
        workspace: &mut Workspace,
        progress: &mut Progress,
        split: &Split<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<Ending, Halt> {
        let Split { tape, ties, limit, notes, .. } = *split;
        let (start, stack) = (progress.position, &progress.stack[..=progress.top]);
        let is_cacheable = matches!(ties, Ties::Ignore | Ties::Break)
            && limit == usize::MAX
            && tape.automaton.tests == 0
            && !tape.automaton.has_gaps;
        if is_cacheable && let Some((actions, last)) = self.cache.find(stack, tape, start) {
            meter.work += 1 + actions.len() as u64 / 4;
            tape.trail.reach(last);
            progress.take(actions, tape, notes);
            (self.start, self.position) = (start, tape.before(progress.position, 1));
            return Ok(Ending::Joined);
        }
        let horizon = tape.trail.horizon.replace(0);
        // The place of the stack entry on which the split begins, and where it may end at the
        // earliest.
        let (mut place, mut earliest) = (progress.top, 0);
        let ending = loop {
            match meter.holding(progress.bytes() + self.cache.bytes(), |meter| {
                self.follow(workspace, progress, (place, earliest), split, meter)
            }) {
                Ok(ending) => break ending,
                Err(Halt::NeedsTree(old)) => (place, earliest) = (old - 1, self.position),
                Err(halt) => return Err(halt),
            }
        };
        if is_cacheable && ending == Ending::Joined && place == progress.top {
            let (uncovered, read) = (
                &stack[workspace.graph.lowest.min(place)..],
                [start, self.position.max(tape.horizon())],
            );
            self.cache.add(
                uncovered,
                tape,
                read,
                &self.tracer.history,
                CACHE_BYTES.min(meter.room() / 16),
            );
        }
        tape.trail.reach(horizon);
        if let Ending::Joined | Ending::Accepted = ending {
            if place < progress.top {
                self.skip_taken_actions(progress, place, tape);
            }
            progress.take(&self.tracer.history, tape, notes);
        }
        Ok(ending)
    }

    /// Runs columns from the entry at `place` on, and traces the stack that is left.
    fn follow(
        &mut self,
        Workspace { graph, heads, passed, .. }: &mut Workspace,
        progress: &Progress,
        (place, earliest): (usize, usize),
        &Split { tape, weights, lookup, ties, limit, deadline, .. }: &Split<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<Ending, Halt> {
        let is_reopened = place < progress.top;
        self.start =
            if is_reopened { progress.stack[place + 1].start as usize } else { progress.position };
        self.position = self.start;
        graph.clear();
        self.judge.clear();
        heads.clear();
        heads.push(Head::of_stack(&progress.stack, place));
        let mut glr = Glr {
            base: &progress.stack[..place],
            deadline,
            keeps_readings: true,
            keeps_ties: ties != Ties::Ignore,
            protected_until: if is_reopened { progress.position as u32 } else { 0 },
            ..Glr::new(tape.automaton, progress, graph, meter)
        };
        while self.position < limit {
            glr.column(heads, &View::new(tape, self.position, passed, Mode::Token(lookup)))?;
            if tape.horizon() >= limit {
                break;
            } else if glr.graph.next.is_empty() && glr.graph.accepted.is_none() {
                tape.trail.reach(self.position);
                return Ok(Ending::Rejected);
            } else if !glr.graph.contested.is_empty() {
                self.judge.break_ties(&mut glr, weights)?;
            }
            glr.mark_shared();
            if let Some(node) = glr.graph.accepted {
                self.tracer.run(&mut glr, (node, None), ties)?;
                return Ok(Ending::Accepted);
            } else if let [head] = glr.graph.next[..]
                && (!head.is_copying()
                    && !glr.get(head.below).is_shared
                    && self.position >= earliest)
            {
                self.tracer.run(&mut glr, (head.below, Some(head.action)), ties)?;
                return Ok(Ending::Joined);
            }
            core::mem::swap(heads, &mut glr.graph.next);
            self.position = tape.after(self.position);
        }
        Ok(Ending::AtLimit)
    }

    /// Drops the actions that lead from the entry at `place` to the single stack as it is.
    fn skip_taken_actions(&mut self, progress: &mut Progress, place: usize, tape: &Tape<'_>) {
        let moment = |progress: &Progress| (progress.position, progress.top, progress.state());
        let (now, partials) = (moment(progress), progress.partials.len());
        let entries = progress.stack[place..=progress.top].to_vec();
        (progress.position, progress.top) = (self.start, place);
        while moment(progress) != now {
            let action = self.tracer.history.pop().expect("the split passes the conflict again");
            progress.take(&[action], tape, Notes::Nothing);
        }
        progress.stack[place..=progress.top].copy_from_slice(&entries);
        progress.partials.truncate(partials);
    }
}

impl Glr<'_, '_> {
    /// Finds the nodes of the latest column that stand for several stacks.
    fn mark_shared(&mut self) {
        for id in (self.first().0..self.end().0).map(LinkId) {
            let link = self.get(id);
            let mut is_undecided = false;
            if let Action::Reduce(number) = link.action
                && self.automaton.productions[usize::from(number)].next != NOTHING
            {
                let (_, _, children) = self.reading(link.reading);
                is_undecided = self.next_alternative(link.entry.partial).is_some()
                    || children.iter().any(|&child| self.get(LinkId(child)).is_undecided);
            }
            let is_shared = is_undecided
                || link.twin != LinkId::NONE
                || link.below != LinkId::NONE && self.get(link.below).is_shared;
            (self.link_mut(id).is_undecided, self.link_mut(id).is_shared) =
                (is_undecided, is_shared);
        }
    }
}
