//! The automaton's main loop. Generated code or the tables take the easy actions until they pause.
//! The driver then checks the limits, grows the stack, and handles tests and conflicts.

use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

use lcfrs_chart::base::limits::{Meter, Stop};
use lcfrs_chart::forest::{Queue, Weighted};
use lcfrs_tables::automaton::{Action, Automaton, HAS_RUN};
use lcfrs_tables::{NONE, Plan};

use super::glr::{Ending, Explain, Halt, Outlook, Split, Splitter, Ties, Workspace};
use super::hard_spans::HardSpans;
use super::machine::Handover;
use super::nest::Nester;
use super::snapshots::{Moment, Snapshots};
use super::step::{Entry, HEADROOM, Notes, Pause, Progress};
use super::tape::{Holds, Lookup, Tape};

/// Generated code runs this many blocks between two checks of the limits.
const FUEL: u64 = 2048;
/// GLR may take this much work for each byte of the tape. Beyond that, the chart does better.
const GLR_STEPS: u64 = 64;

/// An automaton as generated code.
pub type Code = fn(Handover<'_>) -> Pause;

/// The optional parts of the runtime, as function pointers, so that a program links only those that
/// its grammar needs.
#[derive(Clone, Copy)]
pub struct Parts {
    code: Option<Code>,
    split: Option<SplitFn>,
    nest: Option<NestFn>,
    pub(super) holds: Option<Holds>,
    pub(super) explain: Option<Explain>,
}

type SplitFn = fn(&mut Driver<'_, '_>, &Tape<'_>, usize) -> Result<Ending, Halt>;
type NestFn =
    fn(&mut Nester, &Automaton, &Plan, Notes, &mut Queue, &mut Meter<'_>) -> Result<(), Stop>;

impl Parts {
    /// Every part but generated code. This runs any automaton.
    pub(crate) const ALL: Self = Self::new(None, [true; 3]);

    /// `splits` links GLR with its ties, for tokens with several actions. `nests` links the pass
    /// that reorders the queue, for phrases with gaps. `checks` links what predicates need.
    pub const fn new(code: Option<Code>, [splits, nests, checks]: [bool; 3]) -> Self {
        Self {
            code,
            holds: if checks {
                Some(|tape, check, quote, position, read| tape.holds(check, quote, position, read))
            } else {
                None
            },
            explain: if checks { Some(Outlook::explain_failed) } else { None },
            split: if splits { Some(split) } else { None },
            nest: if nests { Some(Nester::run) } else { None },
        }
    }
}

/// The automaton's reusable memory.
#[derive(Default)]
pub(crate) struct Memory {
    pub(crate) progress: Progress,
    pub(crate) hard_spans: HardSpans,
    /// The tests that the next token passes, and its possible actions.
    passed: Vec<usize>,
    actions: Vec<Action>,
    pub(super) snapshots: Snapshots,
    /// Most parses need no GLR, and so allocate nothing for it.
    pub(super) workspace: Option<Box<Workspace>>,
    splitter: Option<Box<Splitter>>,
    nester: Nester,
}

impl Memory {
    pub(crate) fn queue(&mut self) -> &mut Queue {
        &mut self.progress.queue
    }

    /// Frees the buffers if they are large, to leave room for the chart.
    pub(crate) fn release(&mut self) {
        if self.bytes() + self.workspace.as_ref().map_or(0, |it| it.graph.bytes()) > 1 << 16 {
            *self = Self::default();
        }
    }

    pub(super) fn bytes(&self) -> u64 {
        self.progress.bytes() + self.snapshots.bytes()
    }
}

/// One run of the automaton.
pub(crate) struct Driver<'a, 'm> {
    pub(crate) grammar: Weighted<'a>,
    pub(crate) meter: &'a mut Meter<'m>,
    pub(crate) memory: &'a mut Memory,
    pub(super) parts: Parts,
    /// The number of the start symbol.
    start: usize,
    pub(super) notes: Notes,
    pub(super) ties: Ties,
    /// The work that GLR may still take.
    pub(crate) glr_budget: u64,
    /// The fuel that the parse has spent. A parse that is run again stops by it.
    pub(super) clock: u64,
    /// How much of the origin's stack is as it was when the last graph without readings was built.
    pub(super) known_base: usize,
    /// The input in which GLR has first met a phrase with several readings, if it keeps ties.
    pub(crate) ambiguity: Option<Range<usize>>,
}

/// Why the driver stops.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Halted {
    Accepted,
    Rejected,
    /// It has come to the position or the clock at which it was to stop.
    AsAsked,
}

impl<'a, 'm> Driver<'a, 'm> {
    /// A driver whose GLR has no budget, and so never gives up.
    #[inline]
    pub(crate) fn new(
        grammar: Weighted<'a>,
        (start, parts): (usize, Parts),
        meter: &'a mut Meter<'m>,
        memory: &'a mut Memory,
    ) -> Self {
        let (notes, ties, glr_budget) = (Notes::Nothing, Ties::Break, u64::MAX);
        Self {
            grammar,
            meter,
            memory,
            parts,
            start,
            notes,
            ties,
            glr_budget,
            clock: 0,
            known_base: 0,
            ambiguity: None,
        }
    }

    /// Makes GLR give up once its work is no longer linear, with `extra` steps to spare.
    #[inline]
    pub(crate) fn limit_glr(&mut self, tape: &Tape<'_>, extra: u64) {
        self.glr_budget = GLR_STEPS * tape.bytes.len() as u64 + extra;
    }

    /// Makes the parse find every ambiguity. With `deviates`, it takes a worse reading of one.
    #[inline]
    pub(crate) fn detect_ambiguity(&mut self, deviates: bool) {
        self.parts.split = Some(split);
        (self.ties, self.ambiguity) = (if deviates { Ties::Deviate } else { Ties::Detect }, None);
    }

    /// Makes GLR take any reading of an ambiguous phrase.
    #[inline]
    pub(crate) fn ignore_ties(&mut self) {
        self.ties = Ties::Ignore;
    }

    /// Whether the grammar's trees and recovered values can be made from
    /// [brackets](super::BRACKET).
    #[inline]
    pub(crate) fn brackets_suffice(&self, tape: &Tape<'_>) -> bool {
        tape.automaton.is_continuous && self.grammar.plan.templates.is_empty()
    }

    /// Parses the tape. Returns whether it is a sentence, and if so, the queue has the notes.
    pub(crate) fn parse(&mut self, tape: &Tape<'_>, notes: Notes) -> Result<bool, Halt> {
        self.begin(tape, notes);
        let is_accepted = self.go_on(tape)?;
        if is_accepted {
            self.finish(tape)?;
        }
        Ok(is_accepted)
    }

    /// Parses a sentence for its actions, with [brackets](Notes::Recoverable) only in about this
    /// window. Returns the range that has them. A phrase that begins before it has `NONE` as its
    /// first mark.
    #[inline]
    pub(crate) fn parse_window(
        &mut self,
        tape: &Tape<'_>,
        window: Range<usize>,
    ) -> Result<Range<usize>, Halt> {
        self.begin(tape, Notes::Actions);
        while self.memory.progress.position < window.start
            && self.advance(tape, self.code(tape), usize::MAX, self.clock + FUEL)?
                == Halted::AsAsked
        {}
        let Progress { stack, top, position: start, .. } = &mut self.memory.progress;
        stack[..=*top].iter_mut().for_each(|entry| entry.partial = NONE);
        let start = *start;
        self.notes = Notes::Recoverable;
        let is_at_end = self.advance(tape, None, window.end, u64::MAX)? != Halted::AsAsked;
        let end = if is_at_end { usize::MAX } else { self.memory.progress.position };
        self.notes = Notes::Actions;
        self.go_on(tape)?;
        Ok(start..end)
    }

    fn begin(&mut self, tape: &Tape<'_>, notes: Notes) {
        self.notes = notes;
        self.memory.snapshots.clear();
        if let Some(splitter) = &mut self.memory.splitter {
            splitter.begin();
        }
        self.restart(tape);
    }

    /// Goes back to the beginning of the tape.
    pub(super) fn restart(&mut self, tape: &Tape<'_>) {
        let progress = &mut self.memory.progress;
        (progress.top, progress.position, self.clock) = (0, 0, 0);
        progress.make_room();
        progress.stack[0] = Entry { state: self.start as u16, ..Entry::default() };
        progress.partials.clear();
        progress.queue.clear();
        tape.trail.horizon.set(0);
    }

    /// Parses the rest of the tape. Returns whether the automaton accepts.
    pub(crate) fn go_on(&mut self, tape: &Tape<'_>) -> Result<bool, Halt> {
        Ok(self.advance(tape, self.code(tape), usize::MAX, u64::MAX)? == Halted::Accepted)
    }

    /// Brings the queue of a sentence into postorder.
    pub(crate) fn finish(&mut self, tape: &Tape<'_>) -> Result<(), Stop> {
        let Memory { progress, nester, .. } = &mut *self.memory;
        self.meter.check(progress.bytes())?;
        let needs_nesting = match self.notes {
            Notes::Actions => tape.automaton.interleaves,
            Notes::Rules => tape.automaton.has_gaps,
            _ => false,
        };
        if !needs_nesting {
            return Ok(());
        }
        let nest = self.parts.nest.expect("a grammar with gaps names this part");
        nest(nester, tape.automaton, self.grammar.plan, self.notes, &mut progress.queue, self.meter)
    }

    /// The actions that lose a tie are needed only to detect that tie.
    fn lookup(&self, tape: &Tape<'_>) -> Lookup {
        if tape.automaton.is_greedy && matches!(self.ties, Ties::Detect | Ties::Deviate) {
            Lookup::Exact
        } else {
            Lookup::Quick
        }
    }

    /// The generated code, if there is any and it does what this parse needs.
    pub(super) fn code(&self, tape: &Tape<'_>) -> Option<Code> {
        let is_enough = matches!(self.notes, Notes::Nothing | Notes::Actions)
            && self.lookup(tape) == Lookup::Quick;
        self.parts.code.filter(|_| is_enough)
    }

    /// Parses until the clock reaches `until`. A run without code also stops before any action that
    /// depends on the input at the position `limit`.
    pub(super) fn advance(
        &mut self,
        tape: &Tape<'_>,
        code: Option<Code>,
        limit: usize,
        until: u64,
    ) -> Result<Halted, Halt> {
        let mut alive_at = usize::MAX;
        loop {
            let Progress { position, top, .. } = self.memory.progress;
            let next_check = until.min(self.clock + FUEL);
            while self.clock < next_check {
                let mut is_stuck = self.run_until_pause(tape, code, next_check, limit);
                // The code may have inlined a run, and so have no block to enter it in the middle.
                if is_stuck
                    && code.is_some()
                    && tape.automaton.has_flag(self.memory.progress.state(), HAS_RUN)
                {
                    is_stuck = self.run_until_pause(tape, None, self.clock + 1, limit);
                }
                if self.memory.progress.top + HEADROOM >= self.memory.progress.stack.len() {
                    self.meter.check(self.memory.bytes())?;
                    self.memory.progress.make_room();
                }
                if self.memory.progress.position >= limit {
                    return Ok(Halted::AsAsked);
                } else if is_stuck
                    && let Some(halted) = self.take_hard_actions(tape, code.is_some(), limit)?
                {
                    return Ok(halted);
                }
            }
            self.meter.check(self.memory.bytes() + tape.trail.bytes())?;
            // Empty reductions may go on for ever. GLR merges them, and so sees whether they lead
            // anywhere.
            let progress = &self.memory.progress;
            if self.clock >= until {
                return Ok(Halted::AsAsked);
            } else if progress.position == position && progress.top >= top && position != alive_at {
                if !self.takes_next_token(tape)? {
                    return Ok(Halted::Rejected);
                }
                alive_at = position;
            } else if until == u64::MAX {
                self.memory
                    .snapshots
                    .consider(progress, Moment { clock: self.clock, horizon: tape.horizon() });
            }
        }
    }

    /// Runs the code, or else the tables. Returns whether they left the next action to the driver.
    #[inline]
    fn run_until_pause(
        &mut self,
        tape: &Tape<'_>,
        code: Option<Code>,
        until: u64,
        limit: usize,
    ) -> bool {
        let (lookup, fuel) = (self.lookup(tape), (until - self.clock) as isize);
        let progress = &mut self.memory.progress;
        let pause = match code {
            Some(code) => code(Handover { progress, tape, fuel }),
            None => progress.run(tape, (self.notes, lookup), fuel, limit),
        };
        let spent = (fuel - pause.fuel) as u64;
        self.clock += spent;
        self.meter.work += spent / 5 + (pause.position - progress.position) as u64 / 24;
        (progress.position, progress.top) = (pause.position, pause.top);
        if self.notes == Notes::Nothing {
            progress.queue.clear();
        }
        pause.is_stuck
    }

    /// Takes the actions up to the next shift, using tests, lookahead automata and GLR. With code
    /// it takes only one, since the code may have no block for any state after a shift.
    fn take_hard_actions(
        &mut self,
        tape: &Tape<'_>,
        has_code: bool,
        limit: usize,
    ) -> Result<Option<Halted>, Halt> {
        let lookup = self.lookup(tape);
        let Memory { progress, passed, actions, .. } = &mut *self.memory;
        let token = tape.token(progress.position, passed);
        for _ in 0..HEADROOM {
            (self.meter.work, self.clock) = (self.meter.work + 1, self.clock + 1);
            let (read, horizon) = (|operand| progress.read(operand), tape.horizon());
            tape.list_actions(
                (progress.state(), lookup),
                token,
                &read,
                actions,
                &mut self.meter.work,
            );
            if let [Action::Repeat(number)] = actions[..] {
                let source = tape.automaton.repeats[usize::from(number)].source.map(read);
                actions.truncate(tape.repeats(source, token.position, &mut 0).is_some().into());
            }
            let ending = match actions[..] {
                _ if tape.horizon() >= limit => Ending::AtLimit,
                [] => Ending::Rejected,
                [Action::Accept] => Ending::Accepted,
                [action] => {
                    progress.take(&[action], tape, self.notes);
                    if has_code || progress.position > token.position {
                        break;
                    }
                    continue;
                }
                _ => self.parts.split.ok_or(Halt::OverBudget)?(self, tape, limit)?,
            };
            return Ok(match ending {
                Ending::Joined => None,
                Ending::Accepted => Some(Halted::Accepted),
                Ending::Rejected => Some(Halted::Rejected),
                Ending::AtLimit => {
                    tape.trail.horizon.set(horizon);
                    Some(Halted::AsAsked)
                }
            });
        }
        Ok(None)
    }
}

/// Follows all actions by GLR, until one stack is left.
fn split(driver: &mut Driver<'_, '_>, tape: &Tape<'_>, limit: usize) -> Result<Ending, Halt> {
    let (before, lookup) = (driver.meter.work, driver.lookup(tape));

    let deadline = before.saturating_add(driver.glr_budget);
    let split = Split {
        tape,
        weights: driver.grammar.weights,
        lookup,
        ties: driver.ties,
        notes: driver.notes,
        limit,
        deadline,
    };
    let Memory { progress, workspace, splitter, hard_spans, .. } = &mut *driver.memory;
    let (workspace, splitter) =
        (workspace.get_or_insert_default(), splitter.get_or_insert_default());
    *splitter.ambiguous_at() = driver.ambiguity.as_ref().map(|span| span.start);
    let ending = splitter.run(workspace, progress, &split, driver.meter)?;
    let work = driver.meter.work - before;
    if let (None, Some(start)) = (&driver.ambiguity, *splitter.ambiguous_at()) {
        driver.ambiguity = Some(start..splitter.position);
    }
    driver.glr_budget = driver.glr_budget.saturating_sub(work);
    driver.clock += work;
    hard_spans.add(splitter.start..tape.after(splitter.position).min(tape.bytes.len()), work);
    Ok(ending)
}
