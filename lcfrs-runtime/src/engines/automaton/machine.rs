//! The operations that generated code calls to read the input and to change the stack.
//!
//! A *place* is an offset from the top of the stack: 0 is the top entry and -1 the one below. Code
//! may write above the top, and then move the top once with `raise`.
#![allow(missing_docs)]

use alloc::vec::Vec;

use lcfrs_chart::base::slot::Slot;
use lcfrs_chart::forest::Queue;
use lcfrs_tables::RuleId;
use lcfrs_tables::automaton::{Action, Atom, Automaton, END_ATOM, NO_ATOM, NOTHING, Pair, State};

use super::step::{Entry, HEADROOM, Pause, Progress};
use super::tape::{Tape, after_wide, wide_atom};

/// Forces functions inline, except in a debug build, where that would cost build time.
macro_rules! inline_in_release {
    ($($function:item)*) => {$(
        #[cfg_attr(debug_assertions, inline)]
        #[cfg_attr(not(debug_assertions), inline(always))]
        $function
    )*};
}
pub(crate) use inline_in_release;

/// The parse that generated code is to continue.
pub struct Handover<'a> {
    pub(super) progress: &'a mut Progress,
    pub(super) tape: &'a Tape<'a>,
    pub(super) fuel: isize,
}

/// The parser's state as a local variable of generated code. With every method inlined, its fields
/// can live in registers. `TEXT` is whether the tokens are characters.
pub struct Machine<'a, const TEXT: bool> {
    position: usize,
    next_atom: Atom,
    top: usize,
    /// How many more blocks may run before the limits are checked.
    fuel: isize,
    bytes: &'a [u8],
    atoms: &'a [Atom; 256],
    stack: &'a mut [Entry],
    states: &'a [State],
    actions: &'a [Pair],
    gotos: &'a [Pair],
    partials: &'a mut Vec<u32>,
    queue: &'a mut Queue,
    tape: &'a Tape<'a>,
}

impl<'a, const TEXT: bool> Machine<'a, TEXT> {
    inline_in_release!(
        pub fn new(Handover { progress, tape, fuel }: Handover<'a>) -> Self {
            let Automaton { bytes, states, actions, gotos, .. } = tape.automaton;
            Self {
                position: progress.position,
                next_atom: tape.atom(progress.position),
                top: progress.top,
                fuel,
                bytes: tape.bytes,
                atoms: bytes.first_chunk().unwrap_or(&[NO_ATOM; 256]),
                stack: &mut progress.stack,
                states,
                actions,
                gotos,
                partials: &mut progress.partials,
                queue: &mut progress.queue,
                tape,
            }
        }

        /// Spends the fuel for one block. True if the fuel or the room on the stack has run out.
        pub fn must_pause(&mut self) -> bool {
            self.fuel -= 1;
            self.fuel < 0 || self.top + HEADROOM >= self.stack.len()
        }

        /// Spends the fuel for one turn of a loop inside a block. True if it has run out.
        pub fn is_out_of_fuel(&mut self) -> bool {
            self.fuel -= 1;
            self.fuel < 0
        }

        pub fn pause(&self) -> Pause {
            Pause { position: self.position, top: self.top, fuel: self.fuel, is_stuck: false }
        }

        /// Pauses, and leaves the next action to the driver.
        pub fn ask(&self) -> Pause {
            Pause { is_stuck: true, ..self.pause() }
        }

        pub fn look(&self) -> Atom {
            self.next_atom
        }

        pub fn position(&self) -> u32 {
            self.position as u32
        }

        /// Moves past a token of one byte.
        pub fn advance(&mut self) {
            self.position += 1;
            self.peek();
        }

        /// Moves past a character of any length.
        pub fn advance_wide(&mut self) {
            let byte = self.bytes[self.position];
            self.position =
                if byte < 128 { self.position + 1 } else { after_wide(self.position, byte) };
            self.peek();
        }

        fn peek(&mut self) {
            self.next_atom = if self.position >= self.bytes.len() {
                END_ATOM
            } else if !TEXT {
                self.bytes[self.position]
            } else if self.bytes[self.position] < 128 {
                self.atoms[self.bytes[self.position] as usize]
            } else {
                wide_atom(self.tape.automaton, &self.bytes[self.position..])
            };
        }

        pub fn passes(&self, test: usize) -> bool {
            (self.tape.tests)(test, self.position)
        }

        /// Whether a predicate holds here. `quote` is the range of the input that it quotes.
        pub fn holds(&mut self, check: usize, quote: [u32; 2]) -> bool {
            let (check, mut read) = (&self.tape.automaton.checks[check], 0);
            let holds = self.tape.holds(check, quote, self.position, &mut read);
            self.fuel -= (read / 2) as isize;
            holds
        }

        /// Moves past a copy of the range `source` of the input, if one comes next.
        pub fn repeat(&mut self, source: [u32; 2]) -> bool {
            let Some(end) = self.tape.repeats(source, self.position, &mut 0) else { return false };
            self.position = end;
            self.peek();
            true
        }

        /// Runs a lookahead automaton. Returns the only alternative that can succeed, or `NOTHING`.
        pub fn look_ahead(&mut self, row: u16) -> u16 {
            let mut read = 0;
            let chosen = self.tape.look_ahead(row, self.position, &mut read);
            self.fuel -= (read / 2) as isize;
            chosen
        }

        pub fn state(&self) -> u16 {
            self.stack[self.top].state
        }

        pub fn state_at(&self, place: isize) -> u16 {
            self.stack[self.top.wrapping_add(place as usize)].state
        }

        pub fn start(&self, place: isize) -> u32 {
            self.stack[self.top.wrapping_add(place as usize)].start
        }

        pub fn partial(&self, place: isize) -> u32 {
            self.stack[self.top.wrapping_add(place as usize)].partial
        }

        pub fn set(&mut self, place: isize, state: u16) {
            self.stack[self.top.wrapping_add(place as usize)].state = state;
        }

        pub fn set_start(&mut self, place: isize, start: u32) {
            self.stack[self.top.wrapping_add(place as usize)].start = start;
        }

        pub fn set_partial(&mut self, place: isize, partial: u32) {
            self.stack[self.top.wrapping_add(place as usize)].partial = partial;
        }

        /// Moves the top of the stack up or down.
        pub fn raise(&mut self, by: isize) {
            self.top = self.top.wrapping_add(by as usize);
        }

        fn cell(&self, state: u16) -> Action {
            let row = self.states[state as usize][0] as usize;
            Action::decode(self.actions[row + self.next_atom as usize])
        }

        /// Whether the tables have a shift for the next token.
        pub fn shifts(&self, state: u16) -> bool {
            matches!(self.cell(state), Action::Shift(_))
        }

        /// Takes the shift that `shifts` has found, and returns the new state.
        pub fn shift(&mut self, state: u16) -> u16 {
            let next = if let Action::Shift(next) = self.cell(state) { next } else { NOTHING };
            self.top += 1;
            self.set(0, next);
            self.set_start(0, self.position as u32);
            self.advance();
            next
        }

        /// The goto after a reduction: sets the top entry's state from the entry below it.
        pub fn go(&mut self, column: usize) -> u16 {
            let row = self.states[self.stack[self.top - 1].state as usize][1] as usize;
            let state = u16::from_le_bytes(self.gotos[row + column]);
            self.set(0, state);
            state
        }

        /// The goto after a resumed production: the marker on top has the state.
        pub fn go_back(&mut self) -> u16 {
            let marker = &mut self.stack[self.top];
            marker.state = marker.back;
            marker.back
        }

        pub fn note(&mut self, rule: u32) {
            Slot::new(&mut self.queue.rules).fill(RuleId(rule));
        }

        pub fn mark<const N: usize>(&mut self, marks: [u32; N]) {
            self.queue.marks.extend_from_slice(&marks);
        }

        /// Stores a partial, and returns its index.
        pub fn suspend<const N: usize>(&mut self, fields: [u32; N]) -> u32 {
            let partial = self.partials.len() as u32;
            self.partials.extend_from_slice(&fields);
            partial
        }

        pub fn field(&self, partial: u32, field: usize) -> u32 {
            self.partials[partial as usize + field]
        }

        /// Like `resume`, but reuses the marker on top of the stack.
        pub fn resume_in_place(&mut self, partial: u32) -> u16 {
            let state = self.field(partial, 0) as u16;
            let marker = &mut self.stack[self.top];
            (marker.state, marker.partial) = (state, partial);
            state
        }

        /// Pushes a marker, and returns the state in which the partial's next component begins.
        pub fn resume(&mut self, partial: u32, back: u16) -> u16 {
            let state = self.field(partial, 0) as u16;
            self.top += 1;
            self.stack[self.top] = Entry { state, back, start: self.position as u32, partial };
            state
        }
    );
}
