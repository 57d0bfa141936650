//! The LR stack, and the interpreter that takes actions on it from the tables.

use alloc::vec::Vec;

use lcfrs_chart::forest::Queue;
use lcfrs_tables::RuleId;
use lcfrs_tables::automaton::{
    Action, Atom, Automaton, HAS_RUN, LEAF, NOTED, NOTHING, Operand, PRUNED, Pair, Production,
    RECOVERS, SHOWN, State, has_bit,
};

use super::tape::{Lookup, Tape};

/// A symbol on the stack. Generated code leaves out the fields that nothing will read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Entry {
    pub(crate) state: u16,
    /// For a marker, the state to go back to.
    pub(crate) back: u16,
    pub(crate) start: u32,
    /// For a marker or an unfinished phrase, the index of its partial in [`Progress::partials`].
    /// For any other entry that the tables have made, how many rules were queued before it began.
    pub(crate) partial: u32,
}

/// Generated code may store this many entries above the top before it checks for room again.
pub(super) const HEADROOM: usize = 28;

/// What a run writes into the queue.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Notes {
    /// The caller only recognizes, so the queue is discarded.
    Nothing,
    /// The rules that have actions, with the marks that those read.
    Actions,
    /// Likewise, and a *bracket* after each phrase that has a `recover` statement.
    Recoverable,
    /// A bracket for each phrase that is a node of the tree.
    Phrases,
    /// Every rule, without marks.
    Rules,
}

/// Flags a rule in the queue as a bracket. A bracket has three marks: the number of rules that were
/// queued before its phrase, and the phrase's start and end. So the phrase must have no gap.
pub(crate) const BRACKET: u32 = 1 << 31;

/// A flag that every production counts as having.
const ANY: u8 = 128;

impl Notes {
    /// The flags of the productions that are queued.
    #[inline(always)]
    fn flags(self) -> u8 {
        match self {
            Self::Nothing => 0,
            Self::Actions => NOTED,
            Self::Recoverable => NOTED | RECOVERS,
            Self::Phrases => SHOWN,
            Self::Rules => ANY,
        }
    }

    /// Which of a state's [runs](Automaton::runs) may be skipped.
    #[inline(always)]
    fn skipped_run(self) -> Option<usize> {
        match self {
            Self::Nothing => Some(0),
            Self::Actions | Self::Recoverable => Some(1),
            Self::Phrases => Some(2),
            Self::Rules => None,
        }
    }
}

/// Where generated code has stopped.
pub struct Pause {
    pub(super) position: usize,
    pub(super) top: usize,
    pub(super) fuel: isize,
    /// Whether the next action is left to the driver.
    pub(super) is_stuck: bool,
}

/// A parse in progress.
#[derive(Default)]
pub(crate) struct Progress {
    /// There are more than [`HEADROOM`] entries above `top`, except just before a pause.
    pub(super) stack: Vec<Entry>,
    pub(super) top: usize,
    pub(crate) position: usize,
    /// The fields of all partials, one after the other.
    pub(super) partials: Vec<u32>,
    pub(crate) queue: Queue,
}

impl Progress {
    #[inline]
    pub(super) fn read(&self, operand: Operand) -> u32 {
        read(operand, self.position as u32, &self.stack[..=self.top], &self.partials)
    }

    #[inline]
    pub(super) fn state(&self) -> u16 {
        self.stack[self.top].state
    }

    #[inline]
    pub(super) fn make_room(&mut self) {
        if self.top + HEADROOM >= self.stack.len() {
            self.stack.resize((2 * self.stack.len()).max(4 * HEADROOM), Entry::default());
        }
    }

    /// The memory in use, including the doublings that may happen before the next check of limits.
    pub(super) fn bytes(&self) -> u64 {
        let lens = [self.partials.len(), self.queue.rules.len(), self.queue.marks.len()];
        let numbers: u64 =
            lens.iter().map(|&len| (len as u64 + len as u64 / 4).next_power_of_two()).sum();
        size_of::<Entry>() as u64 * 3 * self.top as u64 + size_of::<u32>() as u64 * numbers
    }

    /// Takes a list of verified actions, from its end to its beginning.
    pub(super) fn take(&mut self, actions: &[Action], tape: &Tape<'_>, notes: Notes) {
        for batch in actions.rchunks(HEADROOM) {
            self.make_room();
            let mut cursor = Cursor::new(self, tape, notes);
            for &action in batch.iter().rev() {
                let is_taken = cursor.take(action, true);
                debug_assert!(is_taken, "{action:?} changes no stack");
            }
            (self.top, self.position) = (cursor.top, cursor.position);
        }
    }

    /// Does what generated code would: takes actions for as long as the tables give exactly one, or
    /// until the position `stop`.
    pub(super) fn run(
        &mut self,
        tape: &Tape<'_>,
        (notes, lookup): (Notes, Lookup),
        mut fuel: isize,
        stop: usize,
    ) -> Pause {
        let Automaton { actions, untested_atoms, flags, runs, .. } = tape.automaton;
        let (actions, flags, runs) = (&**actions, &**flags, &**runs);
        let (left_to_driver, skipped_run) =
            if lookup == Lookup::Quick { (0, notes.skipped_run()) } else { (PRUNED, None) };
        let (mut cursor, mut is_stuck) = (Cursor::new(self, tape, notes), false);
        while !is_stuck
            && fuel > 0
            && cursor.position < stop
            && cursor.top + HEADROOM < cursor.stack.len()
        {
            let state = usize::from(cursor.state);
            fuel -= 1;
            if flags[state] & (left_to_driver | HAS_RUN) != 0 {
                if flags[state] & left_to_driver != 0 {
                    is_stuck = true;
                    break;
                } else if let Some(run) = skipped_run {
                    cursor.skip(runs[state][run], stop);
                }
            }
            let [row, _] = cursor.states[state];
            let cell = row as usize + usize::from(cursor.atom);
            is_stuck = cursor.atom >= *untested_atoms
                || !cursor.take(Action::decode(actions[cell]), false);
        }
        Pause { position: cursor.position, top: cursor.top, fuel, is_stuck }
    }
}

#[inline(always)]
fn read(operand: Operand, here: u32, stack: &[Entry], partials: &[u32]) -> u32 {
    let at = |depth: u16| &stack[stack.len() - 1 - usize::from(depth)];
    match operand {
        Operand::Here => here,
        Operand::Start(depth) => at(depth).start,
        Operand::Partial(depth) => at(depth).partial,
        Operand::Field(depth, field) => partials[at(depth).partial as usize + usize::from(field)],
    }
}

/// A [`Progress`] and the tables, copied into a local variable so that they can live in registers.
struct Cursor<'a> {
    state: u16,
    atom: Atom,
    top: usize,
    position: usize,
    stack: &'a mut [Entry],
    partials: &'a mut Vec<u32>,
    queue: &'a mut Queue,
    states: &'a [State],
    gotos: &'a [Pair],
    productions: &'a [Production],
    tape: &'a Tape<'a>,
    /// The [flags](Notes::flags) of the notes.
    noted: u8,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    fn new(progress: &'a mut Progress, tape: &'a Tape<'a>, notes: Notes) -> Self {
        let Automaton { states, gotos, productions, .. } = tape.automaton;
        let state = progress.state();
        let Progress { ref mut stack, top, position, ref mut partials, ref mut queue } = *progress;
        Self {
            state,
            atom: tape.atom(position),
            top,
            position,
            stack,
            partials,
            queue,
            states,
            gotos,
            productions,
            tape,
            noted: notes.flags(),
        }
    }

    /// Skips the tokens of a run, but for the last one before `stop`.
    #[inline(always)]
    fn skip(&mut self, run: u8, stop: usize) {
        let set = &self.tape.automaton.run_sets[usize::from(run)];
        if has_bit(set, self.atom) {
            self.position = self.tape.end_of_run(set, self.position, stop);
            self.atom = self.tape.atom(self.position);
        }
    }

    #[inline(always)]
    fn push(&mut self, state: u16, back: u16, partial: u32) {
        (self.top, self.state) = (self.top + 1, state);
        self.stack[self.top] = Entry { state, back, start: self.position as u32, partial };
    }

    #[inline(always)]
    fn read(&self, operand: Operand) -> u32 {
        read(operand, self.position as u32, &self.stack[..=self.top], self.partials)
    }

    /// Takes a shift, a reduction, a resumption or a verified copy. Returns false for the rest.
    #[inline(always)]
    fn take(&mut self, action: Action, is_verified: bool) -> bool {
        match action {
            Action::Shift(state) => {
                self.push(state, 0, self.queue.rules.len() as u32);
                self.position = self.tape.after(self.position);
                self.atom = self.tape.atom(self.position);
            }
            Action::Reduce(production) => self.reduce(production),
            Action::Resume(resume) => {
                let resume = self.tape.automaton.resumes[usize::from(resume)];
                let partial = self.read(resume.partial);
                self.push(self.partials[partial as usize] as u16, resume.back, partial);
            }
            Action::Repeat(repeat) if is_verified => {
                let repeat = self.tape.automaton.repeats[usize::from(repeat)];
                let [from, to] = repeat.source.map(|operand| self.read(operand) as usize);
                self.push(repeat.next, 0, self.queue.rules.len() as u32);
                self.position += to - from;
                self.atom = self.tape.atom(self.position);
            }
            _ => return false,
        }
        true
    }

    #[inline(always)]
    fn reduce(&mut self, number: u16) {
        let production = &self.productions[usize::from(number)];
        let first = self.top + 1 - usize::from(production.len);
        if production.len == 0 {
            (self.stack[first].start, self.stack[first].partial) =
                (self.position as u32, self.queue.rules.len() as u32);
        }
        if (production.flags | ANY) & self.noted != 0 {
            self.note(number, production, first);
        }
        if production.next != NOTHING {
            let partial = self.partials.len() as u32;
            self.partials.push(production.next.into());
            for &operand in self.tape.automaton.operands(production) {
                self.partials.push(self.read(operand));
            }
            self.stack[first].partial = partial;
        }
        self.state = match production.column {
            NOTHING => self.stack[first].back,
            column => {
                let row = self.states[usize::from(self.stack[first - 1].state)][1] as usize;
                u16::from_le_bytes(self.gotos[row + usize::from(column)])
            }
        };
        (self.stack[first].state, self.top) = (self.state, first);
    }

    /// Queues what the notes ask for, of a production that begins at the place `first`.
    #[inline(always)]
    fn note(&mut self, number: u16, production: &Production, first: usize) {
        let (automaton, noted) = (self.tape.automaton, (production.flags | ANY) & self.noted);
        // A queue that `nest.rs` will reorder holds productions in place of rules.
        let entry = |is_nested| if is_nested { RuleId(number.into()) } else { production.rule() };
        if noted & ANY != 0 {
            self.queue.rules.push(entry(automaton.has_gaps));
        } else if noted & NOTED != 0 {
            self.queue.rules.push(entry(automaton.interleaves));
            if production.next == NOTHING {
                for &operand in automaton.operands(production) {
                    self.queue.marks.push(self.read(operand));
                }
            }
        }
        if noted & (SHOWN | RECOVERS) != 0 {
            let Entry { start, partial: before, .. } = self.stack[first];
            if production.flags & LEAF != 0 && noted & SHOWN != 0 {
                self.queue.rules.truncate(before as usize);
                self.queue.marks.truncate(3 * before as usize);
            }
            self.queue.rules.push(RuleId(production.rule | BRACKET));
            self.queue.marks.extend_from_slice(&[before, start, self.position as u32]);
        }
    }
}
