//! The last resort, for when predicates have led the chart into a dead end.
//!
//! With `S('a' !'b' 'b'); S('c');` the chart reads `a`, yet no sentence begins that way. Shorter
//! and shorter prefixes of the input are then tried, down to the empty one, each with a best-first
//! search for an ending.

use alloc::{collections::BTreeMap, vec::Vec};

use lcfrs_tables::Narrow;

use super::stepper::{Branch, ChartStepper};
use crate::base::limits::Stop;
use crate::input::EditedToken;
use crate::repair::{BACK, Stepper};

/// The work allowed for finding an ending after a prefix, and after the empty prefix.
const STEPS: u64 = 100_000;
const LAST_STEPS: u64 = 20_000_000;

type Tokens = Vec<EditedToken>;

impl<I: Narrow, const GAPS: bool> ChartStepper<'_, '_, I, GAPS> {
    /// Returns a sentence that begins with some of `prefix`, or `prefix` itself if none is found.
    pub(super) fn retreat(&mut self, prefix: Tokens) -> Result<Tokens, Stop> {
        let mut dropped = 0;
        loop {
            let kept = prefix.len().saturating_sub(dropped);
            // The last few tokens are read anew with each ending, which their predicates may see.
            let (fixed, tail) = prefix[..kept].split_at(kept.saturating_sub(BACK));
            let mut base = self.restart();
            self.write_draft(&prefix[..kept], 0..0, true)?;
            if self.read_draft(&mut base, fixed.len(), None)? {
                self.committed = core::mem::take(&mut base.tokens);
                let steps = if kept == 0 { LAST_STEPS } else { STEPS };
                if let Some(ending) = self.find_ending(&base, tail.into(), steps)? {
                    let (empty, sentence) = (self.restart(), [fixed, &ending].concat());
                    if self.ends_with(empty, &sentence)? {
                        return Ok(sentence);
                    }
                }
            }
            if kept == 0 {
                return Ok(prefix);
            }
            dropped = 1.max(2 * dropped);
        }
    }

    /// Extends `tail` until `base` followed by it is a sentence, within `steps` of work.
    fn find_ending(
        &mut self,
        base: &Branch,
        tail: Tokens,
        steps: u64,
    ) -> Result<Option<Tokens>, Stop> {
        let (deadline, checkpoint) = (self.work() + steps, self.checkpoint());
        // Of tails with the same estimate, the newest comes first.
        let (mut agenda, mut serial) = (BTreeMap::from([((0, 0), tail)]), u32::MAX);
        while let Some((_, tail)) = agenda.pop_first().filter(|_| self.work() < deadline) {
            if self.ends_with(base.clone(), &tail)? {
                return Ok(Some(tail));
            }
            let mut branch = base.clone();
            self.write_draft(&tail, 0..0, true)?;
            if self.read_draft(&mut branch, tail.len(), None)? {
                for insertion in self.insertions(&branch, true)? {
                    // Doubling the distance finds a long ending without trying all shorter ones.
                    let estimate = tail.len() as u64 + 2 * insertion.distance;
                    serial -= 1;
                    agenda.insert((estimate, serial), [&tail[..], &[insertion.token]].concat());
                    self.job.meter.work += 8 + tail.len() as u64;
                }
            }
            self.roll_back(checkpoint);
        }
        Ok(None)
    }

    /// Whether the branch followed by these tokens, and by nothing else, is a sentence.
    #[inline]
    fn ends_with(&mut self, mut branch: Branch, tokens: &[EditedToken]) -> Result<bool, Stop> {
        self.write_draft(tokens, 0..0, false)?;
        Ok(self.read_draft(&mut branch, tokens.len(), None)? && self.accepts(&branch)?)
    }
}
