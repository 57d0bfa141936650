//! The context of one call of a parser, and the steps from which `route.rs` builds each answer.

use alloc::vec::Vec;
use core::ops::Range;

use lcfrs_chart::base::limits::{Budget, Meter, Stop};
use lcfrs_chart::base::simd::Instructions;
use lcfrs_chart::forest::{NodeId, Packed, Record, TieBreaker};
use lcfrs_chart::input::{
    EditedToken, Input, InputRef, Locator, Scanned, Scanner, ScoreCosts, Tokens,
};
use lcfrs_chart::job::{Expected, Goal, Job, Outcome};

use lcfrs_tables::automaton::Atom;
use lcfrs_tables::listing::Listing;

use super::engine::{Engine, Prefixes};
use super::grammar::{Grammar, Scan, weighted};
use crate::engines::automaton::{self, Driver, Feed, Halt, Tape};

/// The work that GLR may take on top of its budget, and the same for tests. It is little, since the
/// chart of a short input is small.
const SPARE_STEPS: u64 = 100;
const TEST_STEPS: u64 = 20_000;

/// What a user has set on a parser.
#[derive(Default)]
pub(crate) struct Settings {
    pub(crate) budget: Budget,
    pub(crate) instructions: Instructions,
    /// Whether a short input takes the ways of a long one, so that tests reach them.
    pub(crate) always_split: bool,
}

impl Settings {
    pub(crate) fn duplicate(&self) -> Self {
        Self { budget: self.budget.duplicate(), ..*self }
    }
}

/// The buffers that a parser keeps from call to call.
#[derive(Default)]
pub(crate) struct Memory<Chart> {
    pub(crate) automaton: automaton::Memory,
    /// The atom of each token, unless the input is text.
    pub(crate) atoms: Vec<Atom>,
    pub(crate) scanned: Scanned,
    pub(crate) chart: Chart,
    pub(crate) forest: (Packed, TieBreaker),
    pub(crate) record: Record,
    /// Whether the automaton accepted or rejected the last input that it saw.
    pub(crate) is_settled: bool,
    /// The span of the last call's input, if a chart has parsed it.
    pub(crate) charted: Option<Range<usize>>,
}

/// A repaired input, which is parsed in place of the call's.
pub(crate) struct Edited {
    pub(crate) tokens: Vec<EditedToken>,
    /// The terminals of the call's input.
    pub(crate) original: Scanned,
}

/// One call of a parser on one input. All its work goes through its meter.
pub(crate) struct Call<'p, 'i, G: Grammar, I: ?Sized + Input> {
    pub(crate) grammar: &'p G,
    /// The number of the start symbol.
    pub(crate) start: usize,
    pub(crate) input: &'i I,
    /// The input's scores once they have been checked, and the listing that rescoring needs.
    pub(crate) scores: Option<(ScoreCosts, &'p Listing)>,
    pub(crate) meter: Meter<'p>,
    pub(crate) settings: &'p Settings,
    pub(crate) memory: &'p mut Memory<G::Chart>,
}

impl<'i, G: Scan<I::Tokens>, I: ?Sized + Input> Call<'_, 'i, G, I> {
    pub(crate) fn source(&self) -> InputRef<'i, I::Tokens> {
        self.input.source()
    }

    /// Checks the limits, given the memory needed for each token.
    fn check_size(&mut self, bytes_per_token: u64) -> Result<(), Stop> {
        // Positions have 32 bits, so a longer input passes every limit.
        match self.source().tokens.size() as u64 {
            size if size < u64::from(u32::MAX - 1) => self.meter.check(bytes_per_token * size),
            _ => self.meter.check(u64::MAX),
        }
    }

    /// Runs a task with the automaton. `None` if the input is left to the chart. Unless
    /// `may_give_up`, that happens only if the automaton cannot read it.
    #[inline(always)]
    pub(crate) fn with_automaton<T>(
        &mut self,
        may_give_up: bool,
        task: impl FnOnce(&mut Driver<'_, '_>, &Tape<'_>) -> Result<T, Halt>,
    ) -> Result<Option<T>, Stop> {
        self.check_size(0)?;
        let spare_steps = if self.settings.always_split { TEST_STEPS } else { SPARE_STEPS };
        let (grammar, tokens) = (self.grammar, self.source().tokens);
        let memory = (&mut self.memory.automaton, &mut self.memory.atoms);
        let result = run_automaton(
            grammar,
            (tokens, self.start),
            memory,
            &mut self.meter,
            |driver, tape| {
                if may_give_up {
                    driver.limit_glr(tape, spare_steps);
                }
                task(driver, tape)
            },
        );
        self.memory.is_settled = matches!(result, Some(Ok(_)));
        match result {
            Some(Ok(value)) => return Ok(Some(value)),
            None => {}
            // A chart shares more than stacks do, so it may still fit.
            Some(Err(Halt::OverBudget | Halt::Stopped(Stop::Memory))) if may_give_up => {}
            Some(Err(Halt::Stopped(stop))) => return Err(stop),
            Some(Err(_)) => unreachable!("GLR without a budget does not give up"),
        }
        self.memory.automaton.release();
        self.memory.atoms = Vec::new();
        Ok(None)
    }

    /// Finds the terminals of each token, which the charts read.
    pub(crate) fn scan(&mut self) -> Result<(), Stop> {
        self.check_size(4)?;
        let scanner = Scanner { scanned: &mut self.memory.scanned, meter: self.meter.fork() };
        self.grammar.scan(self.input.source().tokens, scanner)?;
        self.look_ahead(false)
    }

    /// Evaluates the lookaheads on the scanned input. With `is_open`, more input may follow.
    pub(crate) fn look_ahead(&mut self, is_open: bool) -> Result<(), Stop> {
        self.memory.scanned.look_ahead(&self.grammar.plan().predicates, is_open, &mut self.meter)
    }

    /// Runs a task with the chart, on the scanned input. That input may be the result of `edits`.
    pub(crate) fn job<T>(
        &mut self,
        goal: Goal,
        edits: Option<&Edited>,
        task: impl FnOnce(&mut G::Chart, &mut Job<'_>) -> T,
    ) -> T {
        self.memory.charted = Some(self.source().span(0..self.source().tokens.size()));
        let plan = self.grammar.plan();
        let locator = plan.copies.then(|| self.source().locator());
        let same_tokens = |a: usize, b: usize| {
            let is_same = |it: &Locator<'_, _>| G::same(it.slice(a..a + 1), it.slice(b..b + 1));
            locator.as_ref().is_some_and(is_same)
        };
        let literals = plan.words.strings.ends.len();
        let same = |a: usize, b: usize| match edits {
            Some(Edited { tokens, original }) => {
                original.are_same([tokens[a], tokens[b]], literals, &same_tokens)
            }
            None => same_tokens(a, b),
        };
        let Memory { scanned, chart, forest, .. } = &mut *self.memory;
        let mut job = Job::new(weighted(self.grammar), scanned, forest, self.meter.fork());
        job.meter.held += scanned.bytes() + locator.as_ref().map_or(0, Locator::bytes);
        job.scores = self.scores.as_ref().map(|(costs, listing)| (costs, *listing));
        let (start, instructions) = (self.start, self.settings.instructions);
        let job = Job { same: &same, start, goal, instructions, ..job };
        job.run(&mut self.meter, |job| task(chart, job))
    }

    /// Runs the chart on the scanned input.
    pub(crate) fn run_chart(
        &mut self,
        goal: Goal,
        edits: Option<&Edited>,
    ) -> Result<Outcome, Stop> {
        let engine = self.grammar.engine();
        self.job(goal, edits, |chart, job| engine.run(chart, job))
    }

    /// What may follow the first `len` tokens of the scanned input, if the engine can tell.
    pub(super) fn expected(&mut self, len: usize) -> Result<Option<Expected>, Stop> {
        let engine = self.grammar.engine();
        let Some(prefixes) = engine.prefixes() else { return Ok(None) };
        self.job(Goal::Recognize, None, |chart, job| prefixes.expected(chart, job, len).map(Some))
    }

    /// Runs a task on the forest that the chart has left.
    pub(crate) fn with_forest<T>(&mut self, task: impl FnOnce(&Packed, &mut Meter<'_>) -> T) -> T {
        let (forest, _) = &self.memory.forest;
        self.meter.holding(forest.bytes(), |meter| task(forest, meter))
    }

    /// Fills the record from the rules in the automaton's queue.
    pub(crate) fn record_queue(&mut self) -> Result<(), Stop> {
        core::mem::swap(&mut self.memory.record.rules, &mut self.memory.automaton.queue().rules);
        self.memory.record.place(self.grammar.plan(), &mut self.meter)
    }

    /// Fills the record from the first edges below a node of the forest.
    pub(crate) fn record_forest(&mut self, root: NodeId) -> Result<(), Stop> {
        let plan = self.grammar.plan();
        let Memory { scanned, forest: (forest, ties), record, .. } = &mut *self.memory;
        self.meter.holding(scanned.bytes() + forest.bytes(), |meter| {
            ties.unfold(plan, &|node| forest.first(node), root, record, meter)?;
            record.place(plan, meter)
        })
    }

    /// Queues the actions of the derivation in the record.
    pub(crate) fn queue_record(&mut self) {
        let Memory { automaton, record, .. } = &mut *self.memory;
        automaton.queue().fill(self.grammar.plan(), record, self.input.source());
    }
}

/// Runs a task with the automaton on these tokens, from the start symbol of this number. `None` if
/// the grammar has no automaton that can read them.
#[inline(always)]
pub(crate) fn run_automaton<G: Scan<I>, I: ?Sized, T>(
    grammar: &G,
    (tokens, start): (&I, usize),
    (memory, atoms): (&mut automaton::Memory, &mut Vec<Atom>),
    meter: &mut Meter<'_>,
    task: impl FnOnce(&mut Driver<'_, '_>, &Tape<'_>) -> Result<T, Halt>,
) -> Option<Result<T, Halt>> {
    let (held, mut task, mut result) = (meter.held, Some(task), None);
    let feed = Feed {
        task: &mut |tape, parts, meter| {
            let mut driver = Driver::new(weighted(grammar), (start, parts), meter, memory);
            result = task.take().map(|task| task(&mut driver, tape?));
        },
        meter,
        atoms,
        same: None,
    };
    let has_run = grammar.run_automaton(tokens, feed);
    meter.held = held;
    has_run.then(|| result.expect("a feed runs its task once"))
}
