//! Takes a parse back to shortly before a position.
//!
//! When the automaton stops at an error, its stack no longer says what could have come next. It has
//! reduced phrases that might have gone on, and lookaheads have ruled out readings because of the
//! very token that is wrong. Keeping all that would slow down every valid parse. So the driver only
//! copies the stack now and then. To rewind, it goes back to such a *snapshot*, runs generated code
//! until shortly before the clock of the error, and takes the last few actions from the tables.

use super::driver::{Driver, Halted};
use super::glr::Halt;
use super::snapshots::Moment;
use super::tape::Tape;

/// Code is to stop this much fuel before the error. Less than that is left to the tables.
const MARGIN: u64 = 16;
/// Where two repetitions meet, the reading that loses the tie may expect other names. So it must be
/// followed for this many tokens before an error.
const GREEDY_TOKENS: usize = 8;

impl Driver<'_, '_> {
    /// Makes later rewinds stop here at the latest.
    #[inline]
    pub(crate) fn set_origin(&mut self, tape: &Tape<'_>) {
        let moment = Moment { clock: self.clock, horizon: tape.horizon() };
        self.known_base =
            self.known_base.min(self.memory.snapshots.set_origin(&self.memory.progress, moment));
    }

    fn restore(&mut self, tape: &Tape<'_>) {
        let Some(moment) = self.memory.snapshots.restore(&mut self.memory.progress, self.clock)
        else {
            return self.restart(tape);
        };
        self.clock = moment.clock;
        tape.trail.horizon.set(moment.horizon);
    }

    /// Goes back to the last stack that depends on nothing from the position `limit` on.
    pub(crate) fn rewind(&mut self, tape: &Tape<'_>, limit: usize) -> Result<(), Halt> {
        let limit = tape.before(limit, if tape.automaton.is_greedy { GREEDY_TOKENS } else { 0 });
        let mut margin = MARGIN + 2 * self.memory.progress.position.saturating_sub(limit) as u64;
        let too_late = self.memory.snapshots.drop_from(limit).unwrap_or(self.clock);
        self.restore(tape);
        while let Some(code) = self.code(tape)
            && self.clock + margin + MARGIN < too_late
        {
            let halted = self.advance(tape, Some(code), usize::MAX, too_late - margin)?;
            if halted == Halted::AsAsked
                && self.memory.progress.position.max(tape.horizon()) < limit
            {
                break;
            }
            self.restore(tape);
            margin *= 8;
        }
        self.advance(tape, None, limit, u64::MAX - 1).map(drop)
    }
}
