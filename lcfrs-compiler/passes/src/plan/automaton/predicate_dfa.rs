//! Makes the regexes of the predicates deterministic, by a subset construction.
//!
//! A state is a set of *threads*. Each is at a node of the NFA, and carries the states of the inner
//! predicates that it has passed and that are not settled yet. For `"if" !Letter`, the state after
//! `if` has one thread at the last node, which waits for `Letter` to fail.

use lcfrs_grammar::Grammar;
use lcfrs_tables::NONE;
use lcfrs_tables::automaton::{Automaton, END_ATOM, Match};
use lcfrs_tables::predicates::{Label, Predicate, Predicates};

use super::alphabet::Alphabet;
use super::letters::Letters;
use crate::base::{Interner, Sort, defaults, index_or_push, list, sort_and_dedup};
use crate::plan::predicate_nfa;

const MAX_STATES: usize = 2000;
/// The most threads that the construction follows.
const MAX_STEPS: usize = 2_000_000;

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Thread {
    node: usize,
    /// The state of each unsettled predicate, with the answer that it must come to.
    unsettled: Vec<(u16, bool)>,
}

/// A token's atom, and the tests that it is assumed to pass or to fail.
#[derive(Clone, Copy)]
struct Token {
    atom: usize,
    passes: Letters,
    fails: Letters,
}

/// A step cannot be taken without an assumption about this test.
struct NeedsTest(usize);

#[derive(Default)]
pub(crate) struct PredicateDfa {
    pub(crate) all: Vec<Predicate>,
    /// The start state of each regex.
    starts: Vec<Match>,
    /// The transitions of each state, by atom.
    rows: Vec<Vec<Match>>,
    /// A test, and the transitions for a token that fails it and for one that passes it.
    tests: Vec<(usize, [Match; 2])>,
}

struct Builder<'a> {
    nfa: &'a Predicates,
    alphabet: &'a Alphabet,
    /// For each node, the label and the target of each arc out of it.
    arcs: Vec<Vec<(Label, usize)>>,
    /// The letters of each terminal, by its number at run time.
    letters: Vec<Letters>,
    states: Interner<Vec<Thread>>,
    built: PredicateDfa,
    steps: usize,
}

impl PredicateDfa {
    pub(crate) fn new(grammar: &Grammar, alphabet: &Alphabet) -> Result<Self, String> {
        let nfa = &predicate_nfa::build(grammar);
        let mut arcs: Vec<Vec<_>> = defaults(nfa.nodes.len());
        for node in 0..arcs.len().saturating_sub(1) {
            for arc in nfa.arcs_into(node) {
                arcs[arc.from as usize].push((arc.label, node));
            }
        }
        let (letters, states) = (alphabet.by_terminal_number(grammar), Interner::default());
        let built = Self { all: nfa.all.to_vec(), ..Self::default() };
        let mut builder = Builder { nfa, alphabet, arcs, letters, states, built, steps: 0 };
        for &[first, _] in &*nfa.regexes {
            let start = builder.close(vec![Thread { node: first as usize, unsettled: Vec::new() }]);
            builder.built.starts.push(start);
        }
        while builder.built.rows.len() < builder.states.values.len() {
            let state = builder.built.rows.len() as u16;
            let token = |atom| Token { atom, passes: Letters::NONE, fails: Letters::NONE };
            let row = list![builder.transition(state, token(atom)); for atom in 0..alphabet.atoms];
            builder.built.rows.push(row);
            if builder.is_over_budget() {
                return Err(format!("its lookaheads would have more than {MAX_STATES} states"));
            }
        }
        Ok(builder.built)
    }

    pub(crate) fn start(&self, regex: u32) -> Match {
        self.starts.get(regex as usize).copied().unwrap_or(Match::Known(true))
    }

    /// Returns the state after a token of this atom. `passed` is a test that it is known to pass.
    pub(crate) fn read(&self, state: Match, atom: usize, passed: Option<usize>) -> Match {
        let Match::Read(row) = state else { return state };
        self.resolve_tests(self.rows[usize::from(row)][atom], passed)
    }

    fn resolve_tests(&self, state: Match, passed: Option<usize>) -> Match {
        let Match::Test(number) = state else { return state };
        let (test, [if_fails, if_passes]) = self.tests[usize::from(number)];
        let next = self.resolve_tests(if_passes, passed);
        let is_certain = Some(test) == passed || self.resolve_tests(if_fails, passed) == next;
        if is_certain { next } else { state }
    }

    /// Returns whether a predicate holds before such a token, if that token settles it.
    pub(crate) fn holds(&self, number: usize, atom: usize, passed: Option<usize>) -> Option<bool> {
        let Predicate { negated, regex, before, .. } = self.all[number];
        let quotes = before != NONE;
        match self.read(self.start(if quotes { before } else { regex }), atom, passed) {
            Match::Known(answer) if !(quotes && answer) => Some(answer != negated),
            _ => None,
        }
    }

    /// Returns those of the atoms before which a predicate may hold.
    pub(crate) fn may_hold(&self, number: usize, atoms: Letters, passed: Option<usize>) -> Letters {
        atoms.select(&|atom| self.holds(number, atom, passed) != Some(false))
    }

    /// Returns the letters before which a predicate may hold.
    pub(crate) fn admitted(&self, predicate: usize, alphabet: &Alphabet) -> Letters {
        Letters::below(alphabet.letters()).select(&|letter| {
            let test = letter.checked_sub(alphabet.atoms);
            !self.may_hold(predicate, alphabet.atoms_of(letter), test).is_empty()
        })
    }

    pub(crate) fn store(&self, tables: &mut Automaton) {
        tables.matches = list![next.encode().to_le_bytes(); for next in &self.rows.concat()].into();
        tables.regexes = list![start.encode().to_le_bytes(); for start in &self.starts].into();
        for &(test, [if_fails, if_passes]) in &self.tests {
            tables.match_tests.to_mut().push([test as u16, if_fails.encode(), if_passes.encode()]);
        }
    }
}

impl Builder<'_> {
    fn is_over_budget(&self) -> bool {
        self.states.values.len().max(self.built.tests.len()) > MAX_STATES || self.steps > MAX_STEPS
    }

    /// Whether a node is the last one of a regex.
    fn is_final(&self, node: usize) -> bool {
        node % 2 == 1 && node < 2 * self.nfa.regexes.len()
    }

    /// Returns the transition on a token, which branches on each test that matters.
    fn transition(&mut self, state: u16, token: Token) -> Match {
        let test = match self.step(state, token) {
            Ok(next) => return next,
            Err(_) if self.is_over_budget() => return Match::Known(false),
            Err(NeedsTest(test)) => test,
        };
        let (passes, fails) = (token.passes | Letters::of(test), token.fails | Letters::of(test));
        let if_fails = self.transition(state, Token { fails, ..token });
        let if_passes = self.transition(state, Token { passes, ..token });
        if if_fails == if_passes {
            return if_fails;
        }
        Match::Test(index_or_push(&mut self.built.tests, (test, [if_fails, if_passes])) as u16)
    }

    fn matches(&self, terminal: u32, token: Token) -> Result<bool, NeedsTest> {
        let (letters, atoms) = (self.letters[terminal as usize], self.alphabet.atoms);
        let test = (letters - Letters::below(atoms)).first().map(|letter| letter - atoms);
        match test.filter(|&test| self.alphabet.may_pass[test].has(token.atom)) {
            Some(test) if (token.passes | token.fails).has(test) => Ok(token.passes.has(test)),
            Some(test) => Err(NeedsTest(test)),
            None => Ok(letters.has(token.atom)),
        }
    }

    /// Advances each thread of a state, and its unsettled predicates, over a token.
    fn step(&mut self, state: u16, token: Token) -> Result<Match, NeedsTest> {
        let mut next = Vec::new();
        'threads: for thread in &self.states.values[usize::from(state)].clone() {
            let mut targets = if self.is_final(thread.node) { vec![thread.node] } else { vec![] };
            for &(label, target) in &self.arcs[thread.node] {
                if let Label::Token(terminal) = label
                    && self.matches(terminal, token)?
                {
                    targets.push(target);
                }
            }
            self.steps += 1;
            let mut unsettled = Vec::new();
            for &(inner, wanted) in if targets.is_empty() { &[][..] } else { &thread.unsettled } {
                match self.step(inner, token)? {
                    Match::Read(inner) => unsettled.push((inner, wanted)),
                    answer if answer != Match::Known(wanted) => continue 'threads,
                    _ => {}
                }
            }
            for node in targets {
                next.push(Thread { node, unsettled: unsettled.clone() });
            }
        }
        let must_settle = token.atom == usize::from(END_ATOM) && !self.is_over_budget();
        debug_assert!(!must_settle || next.iter().all(|thread| thread.unsettled.is_empty()));
        Ok(self.close(next))
    }

    /// Returns the state for the ε-closure of some threads.
    fn close(&mut self, mut pending: Vec<Thread>) -> Match {
        let mut seen = Interner::default();
        while let Some(mut thread) = pending.pop().filter(|_| !self.is_over_budget()) {
            sort_and_dedup(&mut thread.unsettled);
            self.steps += 1;
            if self.is_final(thread.node) && thread.unsettled.is_empty() {
                return Match::Known(true);
            }
            let (_, true) = seen.insert(thread.clone()) else { continue };
            for &(label, node) in &self.arcs[thread.node] {
                let mut unsettled = thread.unsettled.clone();
                match label {
                    Label::Token(_) => continue,
                    Label::Empty => {}
                    Label::If(wanted, regex) => match self.built.starts[regex as usize] {
                        Match::Read(inner) => unsettled.push((inner, wanted)),
                        answer if answer != Match::Known(wanted) => continue,
                        _ => {}
                    },
                }
                pending.push(Thread { node, unsettled });
            }
        }
        let reads = |arc: &(Label, usize)| matches!(arc, (Label::Token(_), _));
        let mut threads = seen.values;
        threads.retain(|it| self.is_final(it.node) || self.arcs[it.node].iter().any(reads));
        threads.order();
        if threads.is_empty() {
            return Match::Known(false);
        }
        Match::Read(self.states.number(threads) as u16)
    }
}
