//! The calls that every grammar gets, on reusable memory.

use alloc::{string::String, vec::Vec};
use core::fmt;

use super::actions::{Actions, Evaluation};
use super::derivation::Derivation;
use super::error::{END_OF_INPUT, Error, ErrorKind};
use super::forest::Forest;
use super::grammar::{Grammar, Scan, weighted};
use super::{ambiguity, syntax_error};
use crate::base::limits::{Budget, Limits, Stop};
use crate::base::simd::Instructions;
use crate::engines::job::{Expected, Goal, Job, Outcome};
use crate::forest::{KBest, NodeId, Packed, Queue, Record, TieBreaker};
use crate::input::{Input, InputRef, Scanned, Scanner, Tokens};

/// A parser for the grammar `G` and its start symbol number `START`. It keeps its memory from
/// one call to the next.
pub struct Parser<G: Grammar, const START: usize = 0> {
    pub(crate) grammar: G,
    pub(crate) budget: Budget,
    pub(crate) instructions: Instructions,
    work: u64,
    chart: G::Chart,
    pub(crate) scanned: Scanned,
    forest: Packed,
    ties: TieBreaker,
    record: Record,
    queue: Queue,
}

impl<G: Grammar, const START: usize> Parser<G, START> {
    #[doc(hidden)]
    pub fn new(grammar: G) -> Self {
        Self {
            grammar,
            budget: Budget::default(),
            instructions: Instructions::Best,
            work: 0,
            chart: G::Chart::default(),
            scanned: Scanned::default(),
            forest: Packed::default(),
            ties: TieBreaker::default(),
            record: Record::default(),
            queue: Queue::default(),
        }
    }

    /// Sets [`Limits::work`].
    #[must_use]
    pub fn work_limit(mut self, steps: u64) -> Self {
        self.budget.limits.work = steps;
        self
    }

    /// Sets [`Limits::memory`].
    #[must_use]
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.budget.limits.memory = bytes;
        self
    }

    /// Makes each call ask `cancelled` at its start and every few thousand steps, and fail once
    /// it answers `true`. It may read a flag or a clock.
    #[must_use]
    pub fn cancel_when(mut self, cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        self.budget.cancel_when(cancelled);
        self
    }

    /// Keeps this parser from using vector instructions, so that tests reach the portable code.
    #[doc(hidden)]
    #[must_use]
    pub fn portable(mut self, portable: bool) -> Self {
        self.instructions = if portable { Instructions::Portable } else { Instructions::Best };
        self
    }

    /// The limits in force.
    pub fn limits(&self) -> Limits {
        self.budget.limits
    }

    /// The steps of work that the last call spent.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The value of the best derivation.
    ///
    /// # Errors
    /// If the input is not a sentence, an action fails, or a limit is hit.
    pub fn parse<'i, I, V, S>(&mut self, input: &'i I) -> Result<V, Error>
    where
        I: ?Sized + Input,
        G: Actions<'i, I::Tokens, V, S, START>,
        S: Default,
    {
        self.parse_with(input, &mut S::default())
    }

    /// Like [`parse`](Self::parse), with the state that the grammar declares.
    ///
    /// # Errors
    /// If the input is not a sentence, an action fails, or a limit is hit.
    pub fn parse_with<'i, I, V, S>(&mut self, input: &'i I, state: &mut S) -> Result<V, Error>
    where
        I: ?Sized + Input,
        G: Actions<'i, I::Tokens, V, S, START>,
    {
        let source = input.source();
        self.find_best(source)?;
        let Self { grammar, record, queue, .. } = self;
        if !G::READS_RECORD {
            queue.fill(grammar.plan(), record, source);
        }
        G::evaluate(Evaluation { plan: grammar.plan(), record, queue, input: source }, state)
    }

    /// Whether the input is a sentence. No action runs.
    ///
    /// # Errors
    /// Only if a limit is hit.
    pub fn recognize<I: ?Sized + Input>(&mut self, input: &I) -> Result<bool, Error>
    where
        G: Scan<I::Tokens>,
    {
        self.scan(input.source().tokens)?;
        Ok(self.run(Goal::Recognize)?.root.is_some())
    }

    /// The derivation of greatest weight. Rule order breaks ties.
    ///
    /// # Errors
    /// If the input is not a sentence, or a limit is hit.
    pub fn best<'i, I: ?Sized + Input>(
        &mut self,
        input: &'i I,
    ) -> Result<Derivation<'i, G, I::Tokens, START>, Error>
    where
        G: Scan<I::Tokens>,
    {
        let source = input.source();
        self.find_best(source)?;
        Ok(Derivation {
            grammar: self.grammar.duplicate(),
            source,
            record: core::mem::take(&mut self.record),
        })
    }

    /// The `k` best derivations, best first, or all of them if there are fewer.
    ///
    /// # Errors
    /// If the input is not a sentence, or a limit is hit.
    pub fn k_best<'i, I: ?Sized + Input>(
        &mut self,
        input: &'i I,
        k: usize,
    ) -> Result<Vec<Derivation<'i, G, I::Tokens, START>>, Error>
    where
        G: Scan<I::Tokens>,
    {
        let source = input.source();
        let root = self.accept(source, Goal::Top(k))?;
        let records = self.job(Goal::Top(k), |_, _, job| {
            let (mut k_best, mut records) = (KBest::new(job.forest, root), Vec::new());
            while records.len() < k {
                let Some(record) = k_best.next_record(job.grammar, &mut job.meter)? else { break };
                job.meter.held +=
                    record.bytes() + 4 * size_of::<Derivation<'i, G, I::Tokens>>() as u64;
                records.push(record);
            }
            Ok(records)
        })?;
        let derivation = |record| Derivation { grammar: self.grammar.duplicate(), source, record };
        Ok(records.into_iter().map(derivation).collect())
    }

    /// The only derivation.
    ///
    /// # Errors
    /// If there are several, the error shows a phrase and two readings of it. Also if the input
    /// is not a sentence, or a limit is hit.
    pub fn only<'i, I: ?Sized + Input>(
        &mut self,
        input: &'i I,
    ) -> Result<Derivation<'i, G, I::Tokens, START>, Error>
    where
        G: Scan<I::Tokens>,
    {
        let mut found = self.k_best(input, 2)?;
        match &found[..] {
            [first, second] => Err(ambiguity::error(first, second)),
            _ => Ok(found.swap_remove(0)),
        }
    }

    /// Every derivation, packed.
    ///
    /// # Errors
    /// If the input is not a sentence, or a limit is hit.
    pub fn forest<'i, I: ?Sized + Input>(
        &mut self,
        input: &'i I,
    ) -> Result<Forest<'i, G, I::Tokens, START>, Error>
    where
        G: Scan<I::Tokens>,
    {
        let source = input.source();
        let root = self.accept(source, Goal::Forest)?;
        let packed = core::mem::take(&mut self.forest);
        Ok(Forest {
            grammar: self.grammar.duplicate(),
            source,
            packed,
            root,
            budget: self.budget.duplicate(),
        })
    }

    /// What may follow `prefix` in a sentence.
    ///
    /// # Errors
    /// If no sentence begins with `prefix`, the strategy is not `predictive`, or a limit is hit.
    pub fn completions<I: ?Sized + Input>(&mut self, prefix: &I) -> Result<Completions, Error>
    where
        G: Scan<I::Tokens>,
    {
        let source = prefix.source();
        self.scan(source.tokens)?;
        let Some(expected) = self.expected()? else {
            let message = "completions need `#[lcfrs(strategy = predictive)]` on the grammar";
            return Err(Error::new(ErrorKind::Unsupported, message));
        };
        if expected.terminals.is_empty() && !expected.end {
            let outcome = self.run(Goal::Recognize)?;
            return Err(self.rejection(source, outcome));
        }
        Ok(Completions { tokens: expected.terminals, complete: expected.end })
    }

    pub(crate) fn scan<I: ?Sized + Tokens>(&mut self, tokens: &I) -> Result<(), Error>
    where
        G: Scan<I>,
    {
        self.work = 0;
        let mut meter = self.budget.meter(0, 0);
        // Positions have 32 bits, and some values of those stand for no position.
        let bytes =
            if tokens.size() < u32::MAX as usize - 1 { 4 * tokens.size() as u64 } else { u64::MAX };
        meter
            .check(bytes)
            .and_then(|()| self.grammar.scan(tokens, Scanner { scanned: &mut self.scanned, meter }))
            .map_err(|stop| Error::stopped(stop, self.budget.limits))
    }

    fn job<T>(
        &mut self,
        goal: Goal,
        task: impl FnOnce(&G, &mut G::Chart, &mut Job<'_>) -> Result<T, Stop>,
    ) -> Result<T, Error> {
        let meter = self.budget.meter(self.work, self.scanned.bytes());
        let mut job = Job {
            grammar: weighted(&self.grammar),
            scanned: &self.scanned,
            start: START,
            goal,
            meter,
            forest: &mut self.forest,
            ties: &mut self.ties,
            instructions: self.instructions,
        };
        let result = task(&self.grammar, &mut self.chart, &mut job);
        self.work = job.meter.work;
        result.map_err(|stop| Error::stopped(stop, self.budget.limits))
    }

    pub(crate) fn run(&mut self, goal: Goal) -> Result<Outcome, Error> {
        self.job(goal, G::run)
    }

    fn expected(&mut self) -> Result<Option<Expected>, Error> {
        self.job(Goal::Recognize, G::expected)
    }

    fn accept<I: ?Sized + Tokens>(
        &mut self,
        source: InputRef<'_, I>,
        goal: Goal,
    ) -> Result<NodeId, Error>
    where
        G: Scan<I>,
    {
        self.scan(source.tokens)?;
        let outcome = self.run(goal)?;
        outcome.root.ok_or_else(|| self.rejection(source, outcome))
    }

    /// Leaves the best derivation in `self.record`.
    fn find_best<I: ?Sized + Tokens>(&mut self, source: InputRef<'_, I>) -> Result<(), Error>
    where
        G: Scan<I>,
    {
        let root = self.accept(source, Goal::Best)?;
        let mut record = core::mem::take(&mut self.record);
        let result = self.job(Goal::Best, |_, _, job| {
            let (plan, edge) = (job.grammar.plan, |node| job.forest.first(node));
            job.meter.held += job.forest.bytes();
            job.ties.unfold(plan, &edge, root, &mut record.rules, &mut job.meter)?;
            record.place(plan, &mut job.meter)
        });
        self.record = record;
        result
    }

    /// Explains why the scanned input is not a sentence.
    #[cold]
    pub(crate) fn rejection<I: ?Sized + Tokens>(
        &mut self,
        source: InputRef<'_, I>,
        outcome: Outcome,
    ) -> Error
    where
        G: Scan<I>,
    {
        let Some(token) = outcome.reached else {
            return match self.scanned.first_unknown() {
                Some(token) => syntax_error::unknown::<G, I>(&source.locator(), token),
                None => Error::new(ErrorKind::Syntax, "the input is not a sentence of the grammar"),
            };
        };
        let len = self.scanned.len();
        self.scanned.truncate(token);
        let Expected { mut names, end, .. } = match self.expected() {
            Ok(expected) => expected.unwrap_or_default(),
            Err(error) => return error,
        };
        names.extend(end.then(|| END_OF_INPUT.into()));
        syntax_error::unexpected::<G, I>(&source.locator(), token, len, names)
    }
}

impl<G: Grammar, const START: usize> fmt::Debug for Parser<G, START> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("limits", &self.budget.limits).finish_non_exhaustive()
    }
}

/// What may follow a prefix: the result of [`Parser::completions`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completions {
    tokens: Vec<String>,
    complete: bool,
}

impl Completions {
    /// The terminals that may come next, as written in the grammar or by display name, sorted.
    pub fn tokens(&self) -> &[String] {
        &self.tokens
    }

    /// Whether the prefix is a sentence as it stands.
    pub fn is_complete(&self) -> bool {
        self.complete
    }
}
