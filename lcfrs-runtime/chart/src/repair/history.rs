//! Keeps the kernel before each of the last few tokens, so that a repair can edit those tokens too.
//!
//! Older tokens are *committed*: they move to [`Stepper::committed`], and are no longer edited.

use alloc::vec::Vec;

use super::stepper::{Branch, Stepper};
use crate::base::limits::Stop;
use crate::input::EditedToken;

/// How many tokens before an error may be edited.
pub const BACK: usize = 24;
/// While reading, tokens are committed whenever this many have gathered.
const BATCH: usize = 4 * BACK;
/// How many tokens after an edit are visible to the predicates before it.
const REACH: usize = 64;

/// The tokens that replace the uncommitted ones, and the position at which the input then goes on.
pub(super) struct Repair {
    pub(super) tokens: Vec<EditedToken>,
    pub(super) at: usize,
}

pub struct History<Kernel> {
    pub branch: Branch<Kernel>,
    /// The kernel before each of the branch's tokens.
    kernels: Vec<Kernel>,
    /// Allocations to reuse for kernels.
    spare: Vec<Kernel>,
}

impl<Kernel: Clone + Default> History<Kernel> {
    pub fn new(branch: Branch<Kernel>) -> Self {
        Self { branch, kernels: Vec::new(), spare: Vec::new() }
    }

    /// Commits all but the last `kept` tokens.
    fn commit(&mut self, committed: &mut Vec<EditedToken>, kept: usize) {
        let count = self.kernels.len().saturating_sub(kept);
        committed.extend(self.branch.tokens.drain(..count));
        self.spare.extend(self.kernels.drain(..count).take(BATCH.saturating_sub(self.spare.len())));
    }

    /// The branch as it was `count` tokens ago, unless an edit lies among those tokens.
    pub(super) fn back(&self, count: usize) -> Option<Branch<Kernel>> {
        let kept = self.kernels.len().checked_sub(count)?;
        let at = self.branch.at.checked_sub(count)?;
        let (before, undone) = self.branch.tokens.split_at(kept);
        let is_unedited = undone.iter().copied().eq(EditedToken::real(at..at + undone.len()));
        is_unedited.then(|| Branch {
            kernel: self.kernels[kept].clone(),
            tokens: before.into(),
            at,
        })
    }

    /// Reads the input up to its end, or up to an error.
    pub(super) fn read_on(
        &mut self,
        stepper: &mut impl Stepper<Kernel = Kernel>,
    ) -> Result<(), Stop> {
        loop {
            let mut kernel = self.spare.pop().unwrap_or_default();
            kernel.clone_from(&self.branch.kernel);
            if !stepper.shift(&mut self.branch)? {
                break;
            }
            self.kernels.push(kernel);
            if self.kernels.len() >= BATCH {
                self.commit(stepper.committed(), BACK);
            }
        }
        self.commit(stepper.committed(), BACK);
        Ok(())
    }

    /// Returns the history after a repair, or `None` if a predicate fails on the edited input.
    pub(super) fn apply(
        &self,
        stepper: &mut impl Stepper<Kernel = Kernel>,
        repair: &Repair,
    ) -> Result<Option<Self>, Stop> {
        let common = self.branch.tokens.iter().zip(&repair.tokens).take_while(|(a, b)| a == b);
        // A predicate that looks far may see the edit from before it, so all tokens are read again.
        let (kept, reach) = if stepper.looks_far() { (0, REACH) } else { (common.count(), 0) };
        let (unchanged, changed) = repair.tokens.split_at(kept);
        let end = stepper.input_len().min(repair.at + reach);
        stepper.write_draft(changed, repair.at..end, end < stepper.input_len() || reach == 0)?;
        let kernel = self.kernels.get(kept).unwrap_or(&self.branch.kernel).clone();
        let mut branch = Branch { kernel, tokens: unchanged.into(), at: 0 };
        let mut kernels = self.kernels[..kept].to_vec();
        let is_read = stepper.read_draft(&mut branch, changed.len(), Some(&mut kernels))?;
        branch.at = repair.at;
        Ok(is_read.then_some(Self { branch, kernels, spare: Vec::new() }))
    }

    /// Whether a repair is still followed by `shifts` tokens once earlier predicates see its edits.
    pub(super) fn confirm(
        &self,
        stepper: &mut impl Stepper<Kernel = Kernel>,
        repair: &Repair,
        shifts: usize,
    ) -> Result<bool, Stop> {
        if !stepper.looks_far() {
            return Ok(true);
        }
        let Some(mut repaired) = self.apply(stepper, repair)? else { return Ok(false) };
        stepper.goes_on(&mut repaired.branch, shifts)
    }
}
