//! Recovers by skipping input when the search gives up (Röhrich 1980).
//!
//! A *completion* is a shortest sequence of tokens that finishes the sentence. Input is skipped
//! until parsing can go on after some prefix of the completion, and that prefix is inserted. At the
//! end of the input, the whole completion is inserted.

use alloc::{vec, vec::Vec};

use super::history::{History, Repair};
use super::stepper::{Branch, SHIFTS, Stepper};
use crate::base::limits::Stop;

/// How many tokens may be inserted before parsing goes on with the input.
const MAX_INSERTED: usize = 32;
/// Predicates may block the completion forever, so give up after this much work without progress.
const DETOUR_STEPS: u64 = 10_000;
/// A copy makes no progress either, so it is allowed this much more work for each token before it.
const COPY_STEPS: u64 = 1000;

/// Inserts the next token of the completion, if there is one, and returns its distance.
fn insert_next<S: Stepper>(
    stepper: &mut S,
    branch: &mut Branch<S::Kernel>,
) -> Result<Option<u64>, Stop> {
    let checkpoint = stepper.checkpoint();
    let insertions = stepper.insertions(branch, true)?;
    stepper.roll_back(checkpoint);
    for insertion in insertions {
        if stepper.read(branch, insertion.token)? {
            return Ok(Some(insertion.distance));
        }
    }
    Ok(None)
}

/// Inserts the whole completion. Returns false if that does not lead to a sentence.
pub(super) fn finish<S: Stepper>(
    stepper: &mut S,
    branch: &mut Branch<S::Kernel>,
) -> Result<bool, Stop> {
    // The least distance so far, and the work done and tokens inserted when it was reached.
    let (mut least, mut work, mut inserted) = (u64::MAX, 0, 0);
    while !stepper.accepts(branch)? {
        let Some(distance) = insert_next(stepper, branch)? else { return Ok(false) };
        stepper.committed().append(&mut branch.tokens);
        if distance < least {
            (least, work, inserted) = (distance, stepper.work(), stepper.committed().len());
        }
        let longest_copy =
            if stepper.is_copying(&branch.kernel) { branch.at + inserted } else { 0 };
        let allowed = DETOUR_STEPS + COPY_STEPS * longest_copy as u64;
        if stepper.work() - work > allowed && !stepper.predicates().is_empty() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The branch after each prefix of the completion, up to [`MAX_INSERTED`] tokens.
fn completion<S: Stepper>(
    stepper: &mut S,
    stuck: &Branch<S::Kernel>,
) -> Result<Vec<Branch<S::Kernel>>, Stop> {
    let (mut branches, mut last) = (vec![stuck.clone()], stuck.clone());
    while branches.len() <= MAX_INSERTED
        && !stepper.accepts(&last)?
        && insert_next(stepper, &mut last)?.is_some()
    {
        branches.push(last.clone());
    }
    Ok(branches)
}

/// The completion as a repair at the end of the input, if it is short and predicates allow it.
pub(super) fn short_completion<S: Stepper>(
    stepper: &mut S,
    history: &History<S::Kernel>,
) -> Result<Option<Repair>, Stop> {
    let Some(last) = completion(stepper, &history.branch)?.pop() else { return Ok(None) };
    let repair = Repair { tokens: last.tokens, at: last.at };
    Ok(history.confirm(stepper, &repair, 1)?.then_some(repair))
}

/// Finds the repair that skips the least input. At worst it skips all the rest.
pub(super) fn skip<S: Stepper>(
    stepper: &mut S,
    history: &History<S::Kernel>,
) -> Result<Repair, Stop> {
    let branches = completion(stepper, &history.branch)?;
    let checkpoint = stepper.checkpoint();
    for at in history.branch.at..stepper.input_len() {
        stepper.charge(branches.len() as u64 / 2);
        for branch in &branches {
            if !stepper.allows(&branch.kernel, at) {
                continue;
            }
            let repair = Repair { tokens: branch.tokens.clone(), at };
            let succeeds = stepper.goes_on(&mut Branch { at, ..branch.clone() }, SHIFTS)?
                && history.confirm(stepper, &repair, SHIFTS)?;
            stepper.roll_back(checkpoint);
            if succeeds {
                return Ok(repair);
            }
        }
    }
    Ok(Repair { tokens: history.branch.tokens.clone(), at: stepper.input_len() })
}
