//! Error repair: edits the input until it is a sentence.
//!
//! A parser reads up to an error. A bounded `search` then looks for a few edits after which parsing
//! goes on. If it finds none, `skip` drops input. Both work through a [`Stepper`], which is the
//! chart or the automaton's graph of stacks, and so at any fan-out.

mod history;
mod search;
mod skip;
mod stepper;

use alloc::vec::Vec;

pub use history::{BACK, History};
use search::Search;
use stepper::SHIFTS;
pub use stepper::{Branch, Insertion, Next, Stepper};

use crate::base::limits::Stop;
use crate::job::Expected;

/// Bounds on the work of the search at one error.
const MAX_STEPS: u64 = 300_000;
const MIN_STEPS: u64 = 1000;
/// Each token that is read adds this to an allowance that all searches share. Input full of errors
/// thus takes linear time with a small factor, and mostly valid input gets a thorough search.
const STEPS_PER_TOKEN: u64 = 1500;

/// A syntax error. Its positions, including those in `expected.copies`, count the input's tokens.
pub struct Fault {
    pub token: usize,
    pub expected: Expected,
    /// Whether the search gave up, so that input was skipped.
    pub skips: bool,
    /// The position at which the input goes on after the repair.
    pub end: usize,
}

/// Repairs the errors of one input, from the first to the last.
#[derive(Default)]
pub struct Mender {
    pub faults: Vec<Fault>,
    /// The memory that the faults hold.
    pub bytes: u64,
    /// The work that searches may take beyond the first few.
    earned: u64,
    spent: u64,
    /// The position at which the input went on after the latest repair.
    resumed: usize,
}

/// What has become of a history.
#[derive(Clone, Copy, PartialEq)]
pub enum Mended {
    /// It has passed an error, and goes on with the input.
    OneError,
    Sentence,
    /// It has read all the input, and predicates allow no ending after this many tokens.
    DeadEnd(usize),
}

impl Mender {
    /// Reads on up to the next error, and repairs it.
    pub fn mend<S: Stepper>(
        &mut self,
        stepper: &mut S,
        history: &mut History<S::Kernel>,
    ) -> Result<Mended, Stop> {
        history.read_on(stepper)?;
        let (at, len) = (history.branch.at, stepper.input_len());
        self.earned += STEPS_PER_TOKEN * at.saturating_sub(self.resumed + 2 * SHIFTS) as u64;
        if at == len && stepper.accepts(&history.branch)? {
            return Ok(Mended::Sentence);
        }
        // After a skip to the end, what is missing belongs to the same error.
        if at < len || self.resumed < at || self.faults.is_empty() {
            let expected = stepper.expected(&history.branch)?;
            self.bytes += expected.bytes();
            self.faults.push(Fault { token: at, expected, skips: false, end: len });
        }
        let checkpoint = stepper.checkpoint();
        let found = self.search(stepper, history)?;
        stepper.roll_back(checkpoint);
        let fault = self.faults.last_mut().expect("the error has been added");
        fault.skips |= found.is_none() && at < len;
        let repair = match found {
            Some(repair) => repair,
            None if at < len => skip::skip(stepper, history)?,
            None => {
                let read = stepper.committed().len() + history.branch.tokens.len();
                let is_sentence = skip::finish(stepper, &mut history.branch)?;
                return Ok(if is_sentence { Mended::Sentence } else { Mended::DeadEnd(read) });
            }
        };
        stepper.roll_back(checkpoint);
        if let Some(repaired) = history.apply(stepper, &repair)? {
            *history = repaired;
        }
        (history.branch.at, self.resumed, fault.end) = (repair.at, repair.at, repair.at.max(at));
        Ok(Mended::OneError)
    }

    /// At the end of the input, the cheapest repair is the shortest completion. A search is needed
    /// there only if a predicate that looks far forbids that completion.
    fn search<S: Stepper>(
        &mut self,
        stepper: &mut S,
        history: &History<S::Kernel>,
    ) -> Result<Option<history::Repair>, Stop> {
        let (before, is_at_end) = (stepper.work(), history.branch.at == stepper.input_len());
        if is_at_end && !stepper.looks_far() {
            return Ok(None);
        }
        let allowance = 4 * MAX_STEPS + self.earned - self.spent;
        let mut found = if is_at_end { skip::short_completion(stepper, history)? } else { None };
        if found.is_none() {
            found = Search::run(stepper, history, allowance.clamp(MIN_STEPS, MAX_STEPS))?;
        }
        self.spent += allowance.min(stepper.work() - before);
        Ok(found)
    }
}
