//! Decides which engine answers a call. The automaton goes first wherever one derivation is enough,
//! and the chart takes the rest.

use alloc::{string::String, vec::Vec};

use lcfrs_chart::base::limits::Stop;
use lcfrs_chart::forest::{KBest, NodeId, Record};
use lcfrs_chart::input::{Input, Tokens};
use lcfrs_chart::job::{Expected, Goal, Outcome};

use super::actions::{Actions, Evaluation};
use super::call::{Call, Memory};
use super::grammar::{Scan, weighted};
use super::syntax_error;
use crate::engines::automaton::{Driver, Halt, Lookup, Notes, Tape};
use crate::error::{Abort, Error, ErrorKind, Lines};

/// An input of at least this many bytes or tokens is [long](Call::is_long).
const LONG_INPUT: usize = 1024;

/// What is kept of a derivation.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kept {
    Record,
    /// The automaton will parse again for what is asked of it. For a tree or a value, that is many
    /// times as quick as going through a record.
    Nothing,
}

/// Parses for a derivation. It may be deferred only if the same parse is sure to give it again, so
/// not if a pattern's guard could change its answer.
#[inline]
pub(super) fn derive(
    driver: &mut Driver<'_, '_>,
    tape: &Tape<'_>,
    may_defer: bool,
) -> Result<Option<Kept>, Halt> {
    let defers = may_defer && tape.automaton.tests == 0 && driver.brackets_suffice(tape);
    let (notes, kept) =
        if defers { (Notes::Nothing, Kept::Nothing) } else { (Notes::Rules, Kept::Record) };
    Ok(driver.parse(tape, notes)?.then_some(kept))
}

impl<'i, G: Scan<I::Tokens>, I: ?Sized + Input> Call<'_, 'i, G, I> {
    pub(crate) fn recognize(&mut self) -> Result<bool, Abort> {
        if I::IS_SCORED {
            return self.recognize_scored();
        }
        let verdict = self.with_automaton(G::MAY_NEED_CHART, |driver, tape| {
            driver.ignore_ties();
            driver.parse(tape, Notes::Nothing)
        })?;
        if let Some(is_sentence) = verdict {
            return Ok(is_sentence);
        }
        self.scan()?;
        Ok(self.run_chart(Goal::Recognize, None)?.root.is_some())
    }

    /// The error that `parse` would give for the input's syntax.
    #[cfg(feature = "logos")]
    pub(crate) fn syntax_error_if_any(&mut self) -> Result<Option<Error>, Stop> {
        let mut check = || {
            if self.is_accepted_by_automaton(Notes::Nothing)? {
                Ok(())
            } else {
                self.forest(Goal::Recognize).map(drop)
            }
        };
        match check() {
            Ok(()) => Ok(None),
            Err(Abort::Failed(error)) => Ok(Some(error)),
            Err(Abort::Stopped(stop)) => Err(stop),
        }
    }

    /// Finds the best derivation, and runs its actions.
    pub(crate) fn parse<V, S, const START: usize>(&mut self, state: &mut S) -> Result<V, Abort>
    where
        G: Actions<'i, I::Tokens, V, S, START>,
    {
        if I::IS_SCORED || G::READS_RECORD {
            self.record_best()?;
            self.queue_record();
        } else if !self.is_accepted_by_automaton(Notes::Actions)? {
            self.scan()?;
            self.queue_best_of_chart()?;
        }
        Ok(self.evaluate(state)?)
    }

    /// Queues the actions of the best derivation of the scanned input.
    pub(crate) fn queue_best_of_chart(&mut self) -> Result<(), Abort> {
        let root = self.accept(Goal::Best)?;
        self.record_forest(root)?;
        self.queue_record();
        Ok(())
    }

    /// Runs the actions in the queue, or builds the value from the record.
    pub(crate) fn evaluate<V, S, const START: usize>(&mut self, state: &mut S) -> Result<V, Error>
    where
        G: Actions<'i, I::Tokens, V, S, START>,
    {
        let (plan, input) = (self.grammar.plan(), self.source());
        let Memory { record, automaton, .. } = &mut *self.memory;
        G::evaluate(Evaluation { plan, record, queue: automaton.queue(), input }, state)
    }

    /// Leaves the best derivation in the record.
    fn record_best(&mut self) -> Result<(), Abort> {
        let kept = self.best(false)?;
        debug_assert!(kept == Kept::Record);
        Ok(())
    }

    /// Finds the best derivation. With `may_defer`, that of a long input need not be recorded.
    pub(crate) fn best(&mut self, may_defer: bool) -> Result<Kept, Abort> {
        self.memory.record.score = 0.0;
        if I::IS_SCORED {
            let root = self.forest(Goal::Best)?;
            self.memory.record =
                self.best_records(root, 1)?.pop().expect("a root has a derivation");
            return Ok(Kept::Record);
        }
        let is_long = self.is_long();
        let found = self.accept_by_automaton(G::MAY_NEED_CHART, |driver, tape| {
            derive(driver, tape, may_defer && is_long)
        })?;
        match found {
            Some(Kept::Nothing) => return Ok(Kept::Nothing),
            Some(Kept::Record) => self.record_queue()?,
            None => {
                let root = self.forest(Goal::Best)?;
                self.record_forest(root)?;
            }
        }
        Ok(Kept::Record)
    }

    /// Whether the input is so long that the chart and a record would cost far more than a parse.
    pub(super) fn is_long(&self) -> bool {
        self.source().tokens.size() >= LONG_INPUT || self.settings.always_split
    }

    /// Parses for these notes. Returns false if the input is left to the chart.
    #[inline(always)]
    fn is_accepted_by_automaton(&mut self, notes: Notes) -> Result<bool, Abort> {
        let accepted = self.accept_by_automaton(G::MAY_NEED_CHART, |driver, tape| {
            Ok(driver.parse(tape, notes)?.then_some(()))
        })?;
        Ok(accepted.is_some())
    }

    /// Runs a task that parses with the automaton, and gives `None` for a rejection. That becomes
    /// the syntax error. Returns `None` if the input is left to the chart.
    #[inline(always)]
    pub(super) fn accept_by_automaton<T>(
        &mut self,
        may_give_up: bool,
        task: impl FnOnce(&mut Driver<'_, '_>, &Tape<'_>) -> Result<Option<T>, Halt>,
    ) -> Result<Option<T>, Abort> {
        let (plan, source) = (self.grammar.plan(), self.source());
        let found = self.with_automaton(may_give_up, |driver, tape| match task(driver, tape)? {
            Some(value) => Ok(Ok(value)),
            None => {
                let (index, expected) = driver.first_error(tape, Lookup::Exact)?;
                Ok(Err(syntax_error::unexpected::<G, _>(
                    (plan, source),
                    index,
                    &expected,
                    &mut Lines::default(),
                )))
            }
        })?;
        Ok(found.transpose()?)
    }

    /// Builds at least as much of the forest as the goal needs, and returns its root.
    pub(crate) fn forest(&mut self, goal: Goal) -> Result<NodeId, Abort> {
        self.scan()?;
        if !I::IS_SCORED {
            return self.accept(goal);
        }
        self.read_scores()?;
        let root = self.accept(goal)?;
        self.add_scores(root)
    }

    /// The `k` best derivations below a node of the forest.
    pub(crate) fn best_records(&mut self, root: NodeId, k: usize) -> Result<Vec<Record>, Stop> {
        let (grammar, (forest, _)) = (weighted(self.grammar), &self.memory.forest);
        let (mut k_best, mut records) = (KBest::new(root), Vec::new());
        while records.len() < k {
            let Some(record) = k_best.next_record(grammar, forest, &mut self.meter)? else { break };
            self.meter.held += record.bytes() + 8 * size_of::<Record>() as u64;
            records.push(record);
        }
        Ok(records)
    }

    /// Runs the chart on the scanned input. Returns the root, or the syntax error.
    pub(super) fn accept(&mut self, goal: Goal) -> Result<NodeId, Abort> {
        let outcome = self.run_chart(goal, None)?;
        outcome.root.ok_or_else(|| self.rejection(outcome))
    }

    /// The terminals that may follow the input, and whether it is a sentence as it stands.
    pub(crate) fn completions(&mut self) -> Result<(Vec<String>, bool), Abort> {
        self.refuse_scores("completions")?;
        let found = self.accept_by_automaton(G::MAY_NEED_CHART, |driver, tape| {
            driver.ignore_ties();
            let is_complete = driver.parse(tape, Notes::Nothing)?;
            let (index, expected) = driver.first_error(tape, Lookup::Open)?;
            let may_go_on = index == tape.bytes.len() && !expected.is_empty();
            Ok((may_go_on || is_complete).then_some((expected, is_complete)))
        })?;
        let (expected, is_complete) = match found {
            Some(found) => found,
            None => self.completions_by_chart()?,
        };
        Ok((
            syntax_error::completions::<G, _>((self.grammar.plan(), self.source()), &expected),
            is_complete,
        ))
    }

    fn completions_by_chart(&mut self) -> Result<(Expected, bool), Abort> {
        self.scan()?;
        // A lookahead may fail at the end of the input and hold if more follows, or the reverse.
        let mut is_complete = None;
        if !self.grammar.plan().predicates.is_empty() {
            is_complete = Some(self.run_chart(Goal::Recognize, None)?.root.is_some());
            self.look_ahead(true)?;
        }
        let expected = self.expected(self.memory.scanned.len())?.ok_or_else(|| {
            Error::unsupported("completions need `#[lcfrs(strategy = predictive)]` on the grammar")
        })?;
        let is_complete = is_complete.unwrap_or(expected.end);
        if expected.is_empty() && !is_complete {
            self.look_ahead(false)?;
            let outcome = self.run_chart(Goal::Recognize, None)?;
            return Err(self.rejection(outcome));
        }
        Ok((syntax_error::with_indices(expected, &self.source().locator().offsets), is_complete))
    }

    /// Explains why the scanned input is not a sentence.
    #[cold]
    pub(crate) fn rejection(&mut self, outcome: Outcome) -> Abort {
        self.syntax_error(outcome).map_or_else(Abort::Stopped, Abort::Failed)
    }

    fn syntax_error(&mut self, outcome: Outcome) -> Result<Error, Stop> {
        let (len, locator) = (self.memory.scanned.len(), self.source().locator());
        // An engine that has filtered the rules does not know the position, so look for it with all
        // rules. If that passes a limit, report the syntax error without a position.
        let at_end = match outcome.needs_locate.then(|| self.expected(len)) {
            Some(Err(Stop::Cancelled)) => return Err(Stop::Cancelled),
            Some(Ok(expected)) => expected,
            Some(Err(_)) | None => None,
        };
        let position = at_end.as_ref().map(|expected| expected.first_error.unwrap_or(len));
        let Some(position) = position.or(outcome.reached) else {
            let forbids = self.scores.as_ref().is_some_and(|(costs, _)| costs.forbids_any());
            return Ok(match self.memory.scanned.first_unknown() {
                Some(token) => syntax_error::unknown::<G, _>(self.source(), locator.index(token)),
                None if forbids && !outcome.needs_locate => syntax_error::forbidden(),
                None => Error::new(ErrorKind::Syntax, "the input is not a sentence of the grammar"),
            });
        };
        let expected = match at_end {
            Some(expected) if position == len => expected,
            _ => self.expected(position)?.unwrap_or_default(),
        };
        let (input, expected) = (
            (self.grammar.plan(), self.source()),
            syntax_error::with_indices(expected, &locator.offsets),
        );
        Ok(syntax_error::unexpected::<G, _>(
            input,
            locator.index(position),
            &expected,
            &mut Lines::default(),
        ))
    }
}
