//! The calls that every grammar gets, on reusable memory.

#[cfg(not(target_has_atomic = "ptr"))]
use alloc::boxed::Box as Shared;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc as Shared;
use alloc::{string::String, vec::Vec};
use core::fmt;

use crate::actions::Walk;
use crate::derivation::Derivation;
use crate::engine::{Goal, Job, Outcome, Wanted};
use crate::error::{END_OF_INPUT, Error, ErrorKind};
use crate::forest::{Forest, Packed, Ranking};
use crate::grammar::{Actions, Grammar, Scan};
use crate::input::{Input, Source, Tokens};
use crate::lattice::Lattice;
use crate::layout::Found;
use crate::limits::{Cancel, Limits, Meter, Stop};
use crate::plan::NONE;

/// A parser for the grammar `G` and its start symbol number `START`. It keeps its memory from
/// one call to the next.
pub struct Parser<G: Grammar, const START: usize = 0> {
    pub(crate) grammar: G,
    pub(crate) limits: Limits,
    pub(crate) cancel: Option<Shared<Cancel>>,
    work: u64,
    chart: G::Chart,
    pub(crate) lattice: Lattice,
    forest: Packed,
    ranking: Ranking,
    found: Found,
}

impl<G: Grammar, const START: usize> Parser<G, START> {
    #[doc(hidden)]
    pub fn new(grammar: G) -> Self {
        Self {
            grammar,
            limits: Limits::DEFAULT,
            cancel: None,
            work: 0,
            chart: G::Chart::default(),
            lattice: Lattice::default(),
            forest: Packed::default(),
            ranking: Ranking::default(),
            found: Found::default(),
        }
    }

    /// Sets [`Limits::work`].
    #[must_use]
    pub fn work_limit(mut self, steps: u64) -> Self {
        self.limits.work = steps;
        self
    }

    /// Sets [`Limits::memory`].
    #[must_use]
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.limits.memory = bytes;
        self
    }

    /// Makes each call ask `cancelled` at its start and every few thousand steps, and fail once
    /// it answers `true`. It may read a flag or a clock.
    #[must_use]
    pub fn cancel_when(mut self, cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        self.cancel = Some(Shared::new(cancelled));
        self
    }

    /// The limits in force.
    pub fn limits(&self) -> Limits {
        self.limits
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
        let Found { rules, marks, .. } = &self.found;
        G::evaluate(
            Walk { plan: self.grammar.plan(), rules, marks, locator: &source.locator() },
            state,
        )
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
            rules: self.found.rules.clone(),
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
        let found =
            self.job(Goal::Top(k), |_, _, job| job.forest.top(job.plan, root, k, &mut job.meter))?;
        let derivation = |rules| Derivation { grammar: self.grammar.duplicate(), source, rules };
        Ok(found.into_iter().map(derivation).collect())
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
            [first, second] => Err(crate::ambiguity::error(first, second)),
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
        Ok(Forest { grammar: self.grammar.duplicate(), source, packed, root })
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
        let Some(wanted) = self.wanted()? else {
            let message = "completions need `#[lcfrs(strategy = predictive)]` on the grammar";
            return Err(Error::new(ErrorKind::Unsupported, message));
        };
        if wanted.terminals.is_empty() && !wanted.end {
            let outcome = self.run(Goal::Recognize)?;
            return Err(self.rejection(source, outcome));
        }
        Ok(Completions { tokens: wanted.terminals, complete: wanted.end })
    }

    pub(crate) fn scan<I: ?Sized + Tokens>(&mut self, tokens: &I) -> Result<(), Error>
    where
        G: Scan<I>,
    {
        self.work = 0;
        let mut meter = Meter::new(self.limits, self.cancel.as_deref());
        meter.check(4 * tokens.size() as u64).map_err(|stop| Error::stopped(stop, self.limits))?;
        self.grammar.scan(tokens, &mut self.lattice);
        Ok(())
    }

    fn job<T>(
        &mut self,
        goal: Goal,
        task: impl FnOnce(&G, &mut G::Chart, &mut Job<'_>) -> Result<T, Stop>,
    ) -> Result<T, Error> {
        let mut meter = Meter::new(self.limits, self.cancel.as_deref());
        meter.work = self.work;
        meter.held = self.lattice.bytes();
        let mut job = Job {
            plan: self.grammar.plan(),
            lattice: &self.lattice,
            start: START,
            goal,
            meter,
            forest: &mut self.forest,
            ranking: &mut self.ranking,
            found: &mut self.found,
        };
        let result = task(&self.grammar, &mut self.chart, &mut job);
        self.work = job.meter.work;
        result.map_err(|stop| Error::stopped(stop, self.limits))
    }

    pub(crate) fn run(&mut self, goal: Goal) -> Result<Outcome, Error> {
        self.job(goal, G::run)
    }

    fn wanted(&mut self) -> Result<Option<Wanted>, Error> {
        self.job(Goal::Recognize, G::wanted)
    }

    fn accept<I: ?Sized + Tokens>(
        &mut self,
        source: Source<'_, I>,
        goal: Goal,
    ) -> Result<u32, Error>
    where
        G: Scan<I>,
    {
        self.scan(source.tokens)?;
        let outcome = self.run(goal)?;
        outcome.root.ok_or_else(|| self.rejection(source, outcome))
    }

    /// Leaves the best derivation in `self.found`.
    fn find_best<I: ?Sized + Tokens>(&mut self, source: Source<'_, I>) -> Result<(), Error>
    where
        G: Scan<I>,
    {
        let root = self.accept(source, Goal::Best)?;
        if root == NONE {
            return Ok(());
        }
        self.job(Goal::Best, |_, _, job| {
            let edge = |node| job.forest.first(node);
            job.ranking.unfold(job.plan, &edge, root, &mut job.found.rules, &mut job.meter)?;
            job.found.place(job.plan);
            Ok(())
        })
    }

    /// Explains why the scanned input is not a sentence.
    #[cold]
    pub(crate) fn rejection<I: ?Sized + Tokens>(
        &mut self,
        source: Source<'_, I>,
        outcome: Outcome,
    ) -> Error
    where
        G: Scan<I>,
    {
        let Some(token) = outcome.reached else {
            return match self.lattice.first_unknown() {
                Some(token) => Error::unknown::<G, I>(&source.locator(), token),
                None => Error::new(ErrorKind::Syntax, "the input is not a sentence of the grammar"),
            };
        };
        let len = self.lattice.len();
        self.lattice.truncate(token);
        let wanted = match self.wanted() {
            Ok(wanted) => wanted.unwrap_or_default(),
            Err(error) => return error,
        };
        let mut expected = wanted.names;
        expected.extend(wanted.end.then(|| END_OF_INPUT.into()));
        Error::unexpected::<G, I>(&source.locator(), token, len, expected)
    }
}

impl<G: Grammar, const START: usize> fmt::Debug for Parser<G, START> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("limits", &self.limits).finish_non_exhaustive()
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
