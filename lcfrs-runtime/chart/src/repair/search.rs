//! Searches for the fewest insertions and deletions that repair an error (Diekmann and Tratt 2020).
//!
//! The search is breadth first: each *level* has one more edit than the one before. A branch that
//! reads three tokens after its edits is a *candidate*. The candidates of a level parse ahead in
//! lockstep, and the one that gets furthest wins. If even the winner soon fails again, a later
//! level may do better: in `x = if`, replacing `if` by a name beats making a statement of it. An
//! edit shortly before the error may also do better.
//!
//! A long deletion often gets further only by swallowing other mistakes. So it must also beat a
//! *chain* of single edits, one at each place where the cheaper repair fails again.

use alloc::{collections::BTreeSet, vec, vec::Vec};

use super::history::{BACK, History, Repair};
use super::stepper::{Branch, SHIFTS, Stepper};
use crate::base::limits::Stop;
use crate::input::EditedToken;

/// A candidate that makes this much progress counts as a full success.
const HORIZON: usize = 500;
/// So does the last surviving candidate, once it is this far ahead of all that have failed.
const LEAD: usize = 16;
const MAX_CANDIDATES: usize = 256;
/// Once there is a repair, the search for a better one may take this much work.
const IMPROVEMENT_STEPS: u64 = 6000;

/// In a chain, each further error counts as this many deleted tokens.
const ERROR_COST: usize = 3;

struct Candidate<Kernel> {
    branch: Branch<Kernel>,
    /// The number of the branch's tokens, and its position in the input, just after its last edit.
    edited_len: usize,
    resumed_at: usize,
    /// The tokens read past the error, except those that keep the signature, as inside a string.
    progress: usize,
    signature: u32,
}

impl<Kernel: Clone> Candidate<Kernel> {
    fn repair(&self) -> Repair {
        Repair { tokens: self.branch.tokens[..self.edited_len].to_vec(), at: self.resumed_at }
    }

    fn result(&self) -> Ranked<Kernel> {
        Ranked { repair: self.repair(), progress: self.progress, last: self.branch.clone() }
    }
}

/// A repair, and how far parsing got after it.
struct Ranked<Kernel> {
    repair: Repair,
    /// At least [`HORIZON`] if parsing has not failed again.
    progress: usize,
    /// The branch as far as parsing has got.
    last: Branch<Kernel>,
}

#[derive(Default)]
struct Level<Kernel> {
    candidates: Vec<Candidate<Kernel>>,
    /// Whether to collect `branches`, which the next level edits further.
    has_next: bool,
    branches: Vec<Branch<Kernel>>,
}

pub(super) struct Search<'s, S: Stepper> {
    stepper: &'s mut S,
    history: &'s History<S::Kernel>,
    /// The position of the error.
    error: usize,
    /// The position and signature of each branch so far. A branch that repeats them is dropped.
    seen: BTreeSet<(usize, u32)>,
    /// The search gives up when the meter's work reaches this.
    deadline: u64,
    best: Option<Ranked<S::Kernel>>,
    /// Whether this is the search for a link of a chain, at an error after that of the history.
    is_link: bool,
}

impl<'s, S: Stepper> Search<'s, S> {
    /// Returns the best repair that it finds within `steps` of work.
    pub(super) fn run(
        stepper: &'s mut S,
        history: &'s History<S::Kernel>,
        steps: u64,
    ) -> Result<Option<Repair>, Stop> {
        let (error, deadline) = (history.branch.at, stepper.work() + steps);
        let mut search =
            Self { stepper, history, error, seen: [].into(), deadline, best: None, is_link: false };
        let mut branches = vec![history.branch.clone()];
        for edits in 1.. {
            // Most searches end at this level, so a second pass collects the branches for the next.
            let seen = search.seen.clone();
            let candidates = search.level(&branches, edits, false)?.candidates;
            search.rank(candidates)?;
            if edits == 2 && search.should_continue() {
                search.edit_before_error()?;
            }
            search.seen = seen;
            branches = search.level(&branches, edits, true)?.branches;
            // Once there is a repair, a better one must have all its edits in one place.
            if search.best.is_some() {
                let before = history.branch.tokens.len();
                branches.retain(|branch| !branch.tokens[before..].iter().any(|it| it.is_real()));
            }
            if branches.is_empty() || !search.should_continue() {
                break;
            }
        }
        if let Some(Ranked { progress: ..HORIZON, last: Branch { at: end, .. }, .. }) = search.best
        {
            search.delete_around_error(end)?;
        }
        Ok(search.best.map(|best| best.repair))
    }

    /// Edits each branch once more, which makes `edits` edits in all.
    fn level(
        &mut self,
        branches: &[Branch<S::Kernel>],
        edits: u32,
        has_next: bool,
    ) -> Result<Level<S::Kernel>, Stop> {
        let mut level = Level { has_next, ..Level::default() };
        for branch in branches {
            if self.should_continue() {
                self.edit(branch, edits == 1, &mut level)?;
            }
        }
        Ok(level)
    }

    /// Tries to delete a stretch that begins before the error. After a stray `return` at the top of
    /// a Lua file, for example, no later edit lets another statement follow. The stretch stops well
    /// before `end`, where the best repair failed, since that may be a separate error.
    fn delete_around_error(&mut self, end: usize) -> Result<(), Stop> {
        let mut level = Level::default();
        self.seen.clear();
        for branch in (1..=BACK).map_while(|count| self.history.back(count)) {
            for at in (self.error..=(self.error + end) / 2).take(BACK / 2) {
                if self.stepper.allows(&branch.kernel, at) {
                    self.follow(Branch { at, ..branch.clone() }, &mut level)?;
                }
            }
        }
        self.rank(level.candidates)
    }

    fn should_continue(&self) -> bool {
        let has_succeeded = self.best.as_ref().is_some_and(|best| best.progress >= HORIZON);
        !has_succeeded && self.stepper.work() < self.deadline
    }

    /// Tries to delete, insert or replace one token before the error (Burke and Fisher 1987). This
    /// may take ten times the work that is left, and does not count against the deadline.
    fn edit_before_error(&mut self) -> Result<(), Stop> {
        let (mut level, before) = (Level::default(), self.stepper.work());
        self.seen.clear();
        for branch in (1..=BACK).map_while(|count| self.history.back(count)) {
            if self.stepper.work() > before + 10 * (self.deadline - before) {
                break;
            }
            self.edit(&branch, true, &mut level)?;
            self.insert(&Branch { at: branch.at + 1, ..branch }, true, &mut level)?;
        }
        self.deadline += self.stepper.work() - before;
        self.seen.clear();
        self.rank(level.candidates)
    }

    /// Keeps the winning candidate if it gets clearly further than the best repair so far.
    fn rank(&mut self, mut candidates: Vec<Candidate<S::Kernel>>) -> Result<(), Stop> {
        // What stopped the best repair may be a separate error, which no edit should hide.
        if let Some(best) = &self.best {
            candidates.retain(|candidate| candidate.resumed_at < best.last.at);
        }
        let before = self.stepper.work();
        if let Some(winner) = self.parse_ahead(candidates)? {
            if self.best.is_none() {
                self.deadline = self.deadline.min(before + IMPROVEMENT_STEPS);
            }
            if self.best.as_ref().is_none_or(|best| winner.progress >= best.progress + SHIFTS)
                && !self.swallows_mistakes(&winner)?
            {
                self.best = Some(winner);
            }
        }
        self.deadline += self.stepper.work() - before;
        Ok(())
    }

    fn deleted(&self, repair: &Repair) -> usize {
        let real = |tokens: &[EditedToken]| tokens.iter().filter(|token| token.is_real()).count();
        (repair.at + real(&self.history.branch.tokens))
            .saturating_sub(self.error + real(&repair.tokens))
    }

    /// Whether a chain after the best repair gets as far as the winner, for less than that deletes.
    fn swallows_mistakes(&mut self, winner: &Ranked<S::Kernel>) -> Result<bool, Stop> {
        let Some(best) = &self.best else { return Ok(false) };
        let links = self.deleted(&winner.repair).saturating_sub(self.deleted(&best.repair) + 2)
            / ERROR_COST;
        let (mut stuck, history) = (best.last.clone(), self.history);
        for _ in 0..links {
            let (stepper, error, deadline) = (&mut *self.stepper, stuck.at, u64::MAX);
            let mut search = Search {
                stepper,
                history,
                error,
                seen: [].into(),
                deadline,
                best: None,
                is_link: true,
            };
            let candidates = search.level(&[stuck], 1, false)?.candidates;
            let Some(link) = search.parse_ahead(candidates)? else { break };
            if link.progress >= HORIZON || link.last.at >= winner.last.at {
                return Ok(true);
            }
            stuck = link.last;
        }
        Ok(false)
    }

    /// Tries each single edit. The first of equally good ones wins, so the likeliest come first:
    /// deleting a doubled token, then insertions, then any other deletion.
    fn edit(
        &mut self,
        branch: &Branch<S::Kernel>,
        by_distance: bool,
        level: &mut Level<S::Kernel>,
    ) -> Result<(), Stop> {
        let at = branch.at;
        // A deletion after an insertion is the same as one before it.
        let may_delete =
            at < self.stepper.input_len() && branch.tokens.last().is_none_or(|it| it.is_real());
        let is_doubled = may_delete && at > 0 && self.stepper.is_doubled(at);
        let deleted = || Branch { at: at + 1, ..branch.clone() };
        if is_doubled {
            self.follow(deleted(), level)?;
        }
        self.insert(branch, by_distance, level)?;
        if may_delete && !is_doubled {
            self.follow(deleted(), level)?;
        }
        Ok(())
    }

    /// Tries each insertion. Inserting a whole literal of several tokens also counts as one edit.
    fn insert(
        &mut self,
        from: &Branch<S::Kernel>,
        by_distance: bool,
        level: &mut Level<S::Kernel>,
    ) -> Result<(), Stop> {
        // At the end, only the two nearest to a sentence are tried, unless predicates look far.
        let is_at_end = from.at == self.stepper.input_len();
        let limit = if is_at_end && !self.stepper.looks_far() { 2 } else { usize::MAX };
        let insertions = self.stepper.insertions(from, by_distance || is_at_end)?;
        'insertions: for insertion in insertions.into_iter().take(limit) {
            let rest = self.stepper.rest_of_literal(&insertion);
            let is_last_edit = rest.is_empty() && !level.has_next;
            if is_last_edit && !self.stepper.allows(&insertion.kernel, from.at) {
                continue;
            }
            let Some(mut longer) = self.stepper.insert(from, insertion)? else { continue };
            if !rest.is_empty() {
                self.follow(longer.clone(), level)?;
            }
            for token in rest {
                if !self.stepper.read(&mut longer, token)? {
                    continue 'insertions;
                }
            }
            self.follow(longer, level)?;
        }
        Ok(())
    }

    /// Reads on after an edit, until the branch becomes a candidate or fails.
    fn follow(
        &mut self,
        mut branch: Branch<S::Kernel>,
        level: &mut Level<S::Kernel>,
    ) -> Result<(), Stop> {
        let (edited_len, resumed_at) = (branch.tokens.len(), branch.at);
        let goal = resumed_at.max(self.error) + SHIFTS;
        loop {
            let signature = self.stepper.signature(&branch.kernel);
            let is_allowed = self.stepper.allows(&branch.kernel, branch.at);
            let may_end = is_allowed && branch.at == self.stepper.input_len();
            if branch.at == goal || may_end && self.stepper.accepts(&branch)? {
                if level.candidates.len() >= MAX_CANDIDATES {
                    return Ok(());
                }
                let progress = branch.at - self.error;
                let candidate = Candidate { branch, edited_len, resumed_at, progress, signature };
                if self.is_link
                    || self.history.confirm(self.stepper, &candidate.repair(), goal - resumed_at)?
                {
                    level.candidates.push(candidate);
                }
                return Ok(());
            }
            // Kernels with one signature may still differ in what their predicates have yet to see.
            if !self.stepper.looks_far() && !self.seen.insert((branch.at, signature)) {
                return Ok(());
            }
            self.stepper.charge(4);
            let has_no_repair = self.best.is_none() && level.candidates.is_empty();
            if level.has_next && (has_no_repair || branch.at == resumed_at) {
                level.branches.push(branch.clone());
            }
            if !is_allowed || !self.stepper.shift(&mut branch)? {
                return Ok(());
            }
        }
    }

    /// Parses ahead with all candidates in lockstep, and returns the one that gets furthest.
    fn parse_ahead(
        &mut self,
        mut candidates: Vec<Candidate<S::Kernel>>,
    ) -> Result<Option<Ranked<S::Kernel>>, Stop> {
        let Some(start) = candidates.iter().map(|it| it.branch.at).min() else { return Ok(None) };
        let (mut best, mut signatures) = (None::<Ranked<_>>, Vec::new());
        for at in start.. {
            let mut kept = 0;
            signatures.clear();
            for index in 0..candidates.len() {
                let candidate = &mut candidates[index];
                // A candidate that is further on waits. Of two with one signature, the first stays.
                if candidate.branch.at <= at {
                    if signatures.contains(&candidate.signature) {
                        continue;
                    }
                    signatures.push(candidate.signature);
                    if at == self.stepper.input_len() && self.stepper.accepts(&candidate.branch)?
                        || candidate.progress >= HORIZON
                    {
                        return Ok(Some(Ranked { progress: HORIZON, ..candidate.result() }));
                    }
                    if at >= start + 2 * HORIZON || !self.stepper.shift(&mut candidate.branch)? {
                        if best.as_ref().is_none_or(|best| candidate.progress > best.progress) {
                            best = Some(candidate.result());
                        }
                        continue;
                    }
                    let signature = self.stepper.signature(&candidate.branch.kernel);
                    candidate.progress += usize::from(signature != candidate.signature);
                    candidate.signature = signature;
                }
                candidates.swap(kept, index);
                kept += 1;
            }
            candidates.truncate(kept);
            match &candidates[..] {
                [] => break,
                // It has beaten the others, and whatever stops it this far on is a separate error.
                [only] if only.progress >= best.as_ref().map_or(0, |best| best.progress) + LEAD => {
                    return Ok(Some(Ranked { progress: HORIZON, ..only.result() }));
                }
                _ => {}
            }
        }
        Ok(best)
    }
}
