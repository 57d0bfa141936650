//! The input as the automaton reads it, and all that looks ahead in it: tests, lookahead automata,
//! predicates and copies.

use alloc::vec::Vec;
use core::ops::Range;

use lcfrs_tables::automaton::{
    Action, Atom, Automaton, BY_KIND, Check, END_ATOM, Lookahead, Match, NO_ATOM, NOTHING, Operand,
    PRUNED, has_bit,
};

use super::trail::{NEAR, Step, Trail};

/// Given the number of a test and a position, tells whether the token there passes.
pub type Tests<'a> = &'a dyn Fn(usize, usize) -> bool;

/// The input as bytes: UTF-8 for text, and otherwise each token's atom. Positions index the bytes.
#[derive(Clone, Copy)]
pub(crate) struct Tape<'a> {
    pub(crate) automaton: &'a Automaton,
    pub(crate) bytes: &'a [u8],
    pub(crate) tests: Tests<'a>,
    /// How to compare tokens, unless by their bytes.
    pub(crate) same: Option<Same<'a>>,
    pub(crate) trail: &'a Trail,
    /// [`Tape::holds`], if the grammar has predicates.
    pub(crate) holds: Option<Holds>,
}

pub(crate) type Holds = fn(&Tape<'_>, &Check, [u32; 2], usize, &mut usize) -> bool;

#[derive(Clone, Copy)]
pub(crate) struct Token<'a> {
    pub(crate) position: usize,
    pub(crate) atom: Atom,
    /// The letters of the tests that it passes.
    pub(crate) passed: &'a [usize],
}

/// Which of a state's actions to take.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lookup {
    /// Those that may lead to the best derivation.
    Quick,
    /// All that may take the token, even if they must fail later or lose a tie.
    Exact,
    /// Likewise where more input may follow: a predicate holds if it depends on that input.
    Open,
}

/// Tells whether the tokens of a range occur again at a position.
pub type Same<'a> = &'a dyn Fn(Range<usize>, usize) -> bool;

/// A token's atom, given the first and the last class that it matches, which must be the same.
#[inline(always)]
pub fn agreed(first: Atom, last: Atom) -> Atom {
    if first == last { first } else { NO_ATOM }
}

/// The character that begins at this byte.
#[inline]
pub fn character_at(text: &str, at: usize) -> char {
    text[at..].chars().next().expect("a character begins there")
}

/// The position after a character beyond ASCII. Out of line, so that the caller gets a branch and
/// not a conditional move, which would make each position wait for the byte before it.
#[cold]
#[inline(never)]
pub(super) fn after_wide(position: usize, byte: u8) -> usize {
    position + width(byte)
}

/// The length of the character that begins with this byte.
#[inline(always)]
fn width(byte: u8) -> usize {
    (byte.leading_ones() as usize).max(1)
}

/// The atom of the character beyond ASCII that `bytes` begin with.
#[cold]
#[inline(never)]
pub(super) fn wide_atom(automaton: &Automaton, bytes: &[u8]) -> Atom {
    let ranges = &*automaton.ranges;
    if let [[_, only @ ..BY_KIND]] = ranges {
        return *only as Atom;
    }
    let len = width(bytes[0]);
    let lead = u32::from(bytes[0]) & 0xff >> len;
    let code = bytes[1..len].iter().fold(lead, |code, &byte| code << 6 | u32::from(byte & 63));
    let atom = ranges[ranges.partition_point(|&[first, _]| first <= code) - 1][1];
    match (atom.checked_sub(BY_KIND), automaton.kind_of.zip(char::from_u32(code))) {
        (Some(row), Some((kind_of, character))) => {
            automaton.kinds[row as usize + kind_of(character, automaton.methods)]
        }
        _ => atom as Atom,
    }
}

impl Tape<'_> {
    #[inline(always)]
    pub(crate) fn atom(&self, position: usize) -> Atom {
        match self.bytes.get(position) {
            None => END_ATOM,
            Some(&atom) if !self.automaton.reads_text => atom,
            Some(&byte) => match self.automaton.bytes[usize::from(byte)] {
                NO_ATOM => wide_atom(self.automaton, &self.bytes[position..]),
                atom => atom,
            },
        }
    }

    /// The atom of a character of text. For other input, an atom stands for itself.
    #[inline]
    pub(crate) fn atom_of(&self, unit: u32) -> Atom {
        let Some(character) = char::from_u32(unit).filter(|_| self.automaton.reads_text) else {
            return unit as Atom;
        };
        Tape { bytes: character.encode_utf8(&mut [0; 4]).as_bytes(), ..*self }.atom(0)
    }

    /// Where the next token begins.
    #[inline(always)]
    pub(crate) fn after(&self, position: usize) -> usize {
        match self.bytes.get(position) {
            Some(&byte) if byte >= 128 && self.automaton.reads_text => after_wide(position, byte),
            _ => position + 1,
        }
    }

    /// The first position from `position` on whose atom is not in a set, or else that of the last
    /// token before `stop`.
    #[inline(never)]
    pub(super) fn end_of_run(&self, set: &[u8; 32], mut position: usize, stop: usize) -> usize {
        let bytes = &self.bytes[..self.bytes.len().min(stop - 1)];
        let atoms = self.automaton.bytes.first_chunk::<256>().filter(|_| self.automaton.reads_text);
        loop {
            // No set has the atom of a byte beyond ASCII, so that is left to the steps below.
            let is_in_run =
                |byte: &&u8| has_bit(set, atoms.map_or(**byte, |atoms| atoms[usize::from(**byte)]));
            position += bytes[position..].iter().take_while(is_in_run).count();
            if !has_bit(set, self.atom(position)) || self.after(position) >= stop {
                return position;
            }
            position = self.after(position);
        }
    }

    /// Where the token begins that lies `count` tokens before a position, or else 0.
    pub(crate) fn before(&self, mut position: usize, count: usize) -> usize {
        for _ in 0..count {
            position = position.saturating_sub(1);
            while self.automaton.reads_text
                && self.bytes.get(position).is_some_and(|byte| byte & 0xc0 == 0x80)
            {
                position -= 1;
            }
        }
        position
    }

    #[inline(always)]
    pub(crate) fn horizon(&self) -> usize {
        self.trail.horizon.get()
    }

    /// The token at a position. `passed` is a buffer.
    #[inline]
    pub(crate) fn token<'p>(&self, position: usize, passed: &'p mut Vec<usize>) -> Token<'p> {
        let atom = self.atom(position);
        passed.clear();
        for test in 0..usize::from(self.automaton.tests) {
            if self.automaton.may_pass(test, atom) && (self.tests)(test, position) {
                passed.push(usize::from(self.automaton.atoms) + test);
            }
        }
        Token { position, atom, passed }
    }

    /// Runs a lookahead automaton on the tokens after the one at `position`. Returns the
    /// alternative that it chooses, or `NOTHING`. Adds the bytes that it reads to `read`.
    #[inline]
    pub(super) fn look_ahead(&self, row: u16, position: usize, read: &mut usize) -> u16 {
        let (rows, atoms) = (&*self.automaton.lookahead, usize::from(self.automaton.atoms));
        self.trail.run(0, (row, self.after(position)), read, |row, at| {
            let cell = usize::from(row) * atoms + usize::from(self.atom(at));
            match Lookahead::decode(u16::from_le_bytes(rows[cell])) {
                Lookahead::Choose(alternative) => Step::Break(alternative),
                Lookahead::Read(row) if at < self.bytes.len() => {
                    Step::Continue((row, self.after(at)))
                }
                _ => Step::Break(NOTHING),
            }
        })
    }

    /// Whether the input at a position begins with a regex. Adds the bytes that it reads to `read`.
    #[inline]
    pub(super) fn matches(&self, regex: u16, position: usize, read: &mut usize) -> bool {
        let Match::Read(row) = Match::decode(regex) else {
            return Match::decode(regex) == Match::Known(true);
        };
        let answer = self.trail.run(1, (row, position), read, |row, at| {
            let mut state = self.automaton.read(row, self.atom(at));
            loop {
                match state {
                    Match::Known(answer) => return Step::Break(answer.into()),
                    Match::Read(row) => return Step::Continue((row, self.after(at))),
                    Match::Test(number) => {
                        let [test, failed, passed] =
                            self.automaton.match_tests[usize::from(number)];
                        state = Match::decode(if (self.tests)(test.into(), at) {
                            passed
                        } else {
                            failed
                        });
                    }
                }
            }
        });
        answer == 1
    }

    /// Whether the `len` bytes at `from` occur again at `position`, where there must be as many.
    #[inline]
    fn is_same(&self, from: usize, len: usize, position: usize) -> bool {
        match self.same {
            Some(same) => same(from..from + len, position),
            // Most copies are too short to be worth a call of `memcmp`.
            None => self.bytes[from..from + len]
                .iter()
                .zip(&self.bytes[position..])
                .all(|(a, b)| a == b),
        }
    }

    /// If a copy of the range `from..to` begins at `position`, returns where it ends. Adds the
    /// length of the comparison to `read`.
    #[inline]
    pub(super) fn repeats(
        &self,
        [from, to]: [u32; 2],
        position: usize,
        read: &mut usize,
    ) -> Option<usize> {
        let source = from as usize..to as usize;
        let len = source.len().min(self.bytes.len().checked_sub(position)?);
        let is_same = if len <= NEAR || self.trail.allows(len) {
            *read += len;
            self.is_same(source.start, len, position)
        } else {
            let (rest, same) = ([position, self.bytes.len()], |a, b| self.is_same(a, 1, b));
            self.trail.common_prefix(source.clone(), rest, read, &same) == len
        };
        let is_cut_short = is_same && len < source.len();
        self.trail.reach((position + len).saturating_sub((!is_cut_short).into()));
        (is_same && !is_cut_short).then_some(position + len)
    }

    /// If the token at a position is a copy of the first one of the range, returns its length.
    #[inline]
    pub(super) fn copies_token(&self, [from, to]: [u32; 2], position: usize) -> Option<u32> {
        let len = self.after(position) - position;
        let fits = position < self.bytes.len() && len <= (to - from) as usize;
        (fits && self.is_same(from as usize, len, position)).then_some(len as u32)
    }

    /// Whether a predicate holds, given the range that it quotes. Adds what it reads to `read`.
    #[inline]
    pub(super) fn holds(
        &self,
        check: &Check,
        quote: [u32; 2],
        position: usize,
        read: &mut usize,
    ) -> bool {
        let rest = match check.quote {
            None => Some(position),
            Some(_) if !self.matches(check.before, position, read) => None,
            Some(_) => {
                self.repeats(quote, (0..check.skip).fold(position, |at, _| self.after(at)), read)
            }
        };
        rest.is_some_and(|at| self.matches(check.regex, at, read)) != check.negated
    }

    /// Turns a check into its reduction if its predicate holds, and else into `Reject`.
    pub(super) fn verify(
        &self,
        (check, lookup): (u16, Lookup),
        position: usize,
        operand: &dyn Fn(Operand) -> u32,
        read: &mut usize,
    ) -> Action {
        let check = &self.automaton.checks[usize::from(check)];
        let quote = check.quote.map_or([0; 2], |ends| ends.map(operand));
        let horizon = self.trail.horizon.replace(0);
        let holds = self.holds.is_some_and(|holds| holds(self, check, quote, position, read))
            || lookup == Lookup::Open && self.horizon() >= self.bytes.len();
        self.trail.reach(horizon);
        if holds { Action::Reduce(check.production) } else { Action::Reject }
    }

    /// What a state does on a token, if one cell of the tables says it all.
    #[inline(always)]
    pub(super) fn plain_action(
        &self,
        (state, lookup): (u16, Lookup),
        token: Token<'_>,
    ) -> Option<Action> {
        let cell = self.automaton.action(state, token.atom.into());
        let is_pruned = lookup != Lookup::Quick && self.automaton.has_flag(state, PRUNED);
        (!is_pruned
            && token.passed.is_empty()
            && !matches!(cell, Action::Conflict(_) | Action::Check(_)))
        .then_some(cell)
    }

    /// Fills `actions` with what a state can do on a token. Checks have become reductions, but
    /// copies have yet to be matched. `operand` reads the stack.
    pub(super) fn list_actions(
        &self,
        (state, lookup): (u16, Lookup),
        token: Token<'_>,
        operand: &dyn Fn(Operand) -> u32,
        actions: &mut Vec<Action>,
        work: &mut u64,
    ) {
        actions.clear();
        if let Some(action) = self.plain_action((state, lookup), token) {
            return actions.extend(Some(action).filter(|&action| action != Action::Reject));
        }
        let (automaton, mut read) = (self.automaton, 0);
        let mut cell = automaton.action(state, token.atom.into());
        if lookup == Lookup::Quick {
            // A lookahead automaton's choice holds whichever tests the token passes.
            cell = self.resolve_conflict(cell, token.position, &mut read);
        }
        let add: &mut dyn FnMut(Action) = &mut |mut action| {
            if let Action::Check(check) = action {
                action = self.verify((check, lookup), token.position, operand, &mut read);
            }
            if action != Action::Reject && !actions.contains(&action) {
                actions.push(action);
            }
        };
        for cell in core::iter::once(cell)
            .chain(token.passed.iter().map(|&test| automaton.action(state, test)))
        {
            for action in automaton.expand(cell) {
                add(action);
            }
        }
        if lookup != Lookup::Quick && automaton.has_flag(state, PRUNED) {
            automaton.items.moves(state).filter(|&action| action != Action::Accept).for_each(add);
        }
        *work += read as u64 / 12;
    }

    /// Replaces a conflict by its only viable action, if a lookahead automaton can find that.
    #[inline]
    fn resolve_conflict(&self, cell: Action, position: usize, read: &mut usize) -> Action {
        let Action::Conflict(conflict) = cell else { return cell };
        let conflict = self.automaton.conflicts[usize::from(conflict)];
        let Lookahead::Read(row) = Lookahead::decode(conflict.lookahead) else { return cell };
        let chosen = self.look_ahead(row, position, read);
        if chosen == NOTHING {
            return cell;
        }
        let [first, _] = conflict.alternatives;
        Action::decode(self.automaton.alternatives[first as usize + usize::from(chosen)])
    }
}
