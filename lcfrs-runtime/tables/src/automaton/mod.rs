//! The LR automaton of a grammar, which the `predictive` strategy runs before any chart.
//!
//! A state has an action for each *letter*, which is an atom or a test. Every token belongs to
//! exactly one *atom*, a class of tokens that no terminal tells apart. A token may also pass some
//! *tests*, which are the patterns that only Rust can evaluate.
//!
//! A *production* is one component of a rule. The first component is parsed as in any LR parser.
//! Its reduction leaves a *partial*: the state in which the next component begins, followed by the
//! values that the rest of the rule needs. A later component is *resumed* from that partial. To
//! resume, the parser pushes a *marker*, a stack entry with the state to go back to afterwards.
//!
//! For `S(x y) <- R(x, y)`, reducing `x` decides which rule of R applies. Resuming at `y` then
//! parses only the second component of that rule.

mod cells;
pub mod items;

pub use cells::{Action, Lookahead, Match, NOTHING, Pair};
use items::Items;

use crate::ids::RuleId;
use crate::storage::Table;

/// A class of tokens.
pub type Atom = u8;

/// The atom at the end of the input.
pub const END_ATOM: Atom = 0;
/// The atom of a token that no terminal matches, unless by a test.
pub const OTHER_ATOM: Atom = 1;
/// Marks a token without an atom: it matches patterns that the compiler took to be disjoint, or it
/// is the first byte of a character beyond ASCII.
pub const NO_ATOM: Atom = u8::MAX;

/// Marks a range of characters whose atom depends on their kind. See [`Automaton::ranges`].
pub const BY_KIND: u32 = 256;
#[derive(Clone, Debug, Default)]
pub struct Automaton {
    /// Whether the tokens are characters.
    pub reads_text: bool,
    /// The number of atoms.
    pub atoms: u16,
    /// For text or bytes, the atom of each byte.
    pub bytes: Table<Atom>,
    /// For text, the first character and the atom of each range beyond ASCII. In place of an atom
    /// there may be [`BY_KIND`] plus the offset of a row in `kinds`.
    pub ranges: Table<[u32; 2]>,
    /// Rows of an atom for each [kind](crate::kinds) of character.
    pub kinds: Table<Atom>,
    /// The methods of `char` that tell kinds apart. A program links their Unicode tables only if
    /// `kind_of` is set.
    pub methods: u8,
    pub kind_of: Option<fn(char, u8) -> usize>,
    /// For words, the atom of each terminal.
    pub words: Table<Atom>,
    /// What a repair inserts for each terminal, and then for each
    /// [invention](crate::predicates::Inventions): a character of text or else an atom, and the
    /// letter that it stands for. The first is [`NONE`](crate::NONE) if no such token is known.
    pub invented: Table<[u32; 2]>,
    /// For each terminal, a bit for each letter that it matches. Empty without predicates.
    pub terminals: Table<[u8; 32]>,
    /// The letters with which a phrase that has a `recover` statement may begin, if there is one.
    pub recoverable: Table<[u8; 32]>,
    /// For each test and then each atom, whether a token of that atom may pass the test.
    pub may_pass: Table<u8>,
    /// The number of tests.
    pub tests: u16,
    /// The atoms below this one pass no test.
    pub untested_atoms: Atom,
    /// Start symbol `k` begins in state `k`.
    pub states: Table<State>,
    /// For each state, any of [`PINNED`], [`PRUNED`], [`ONLY_REDUCES`], [`NEAR_QUIET`] and
    /// [`HAS_RUN`].
    pub flags: Table<u8>,
    pub items: Items,
    /// For each state, the atoms that lead back to the same stack, as indices into `run_sets`:
    /// all of them, those that queue no action, and those that make no node of a tree.
    pub runs: Table<[u8; 3]>,
    /// Sets with a bit for each atom. The first is empty.
    pub run_sets: Table<[u8; 32]>,
    /// Rows of an [`Action`] for each atom and then each test.
    pub actions: Table<Pair>,
    /// Rows of a state for each [column](Production::column).
    pub gotos: Table<Pair>,
    pub productions: Table<Production>,
    pub operands: Table<Operand>,
    pub children: Table<Child>,
    pub resumes: Table<Resume>,
    pub conflicts: Table<Conflict>,
    /// The [`Action`]s of all conflicts.
    pub alternatives: Table<Pair>,
    /// The lookahead automata: rows of a [`Lookahead`] for each atom.
    pub lookahead: Table<Pair>,
    pub checks: Table<Check>,
    /// Rows of a [`Match`] for each atom: the regexes of the predicates, made deterministic.
    pub matches: Table<Pair>,
    /// The [`Match`] with which each regex begins.
    pub regexes: Table<Pair>,
    /// A test, and the [`Match`] for a token that fails it and for one that passes.
    pub match_tests: Table<[u16; 3]>,
    pub repeats: Table<Repeat>,
    /// Whether some nonterminal has several components, or some rule copies.
    pub has_gaps: bool,
    /// Whether no phrase has a gap, and each rule has its children in the order of the input.
    pub is_continuous: bool,
    /// Whether some rule copies a variable, or quotes it in a predicate.
    pub copies: bool,
    /// Whether some input may leave the parser with several actions.
    pub has_choices: bool,
    /// Whether some state is [`PRUNED`].
    pub is_greedy: bool,

    /// Whether the order in which phrases are completed differs from the order in which their
    /// actions must run. The parser then queues productions in place of rules, and sorts them
    /// afterwards.
    pub interleaves: bool,
}

/// Where a state's rows of actions and of gotos begin.
pub type State = [u32; 2];

/// A later action reads the stack entries of this state, so GLR must not merge them.
pub const PINNED: u8 = 1;
/// The state's row may lack an action that leads only to derivations that lose a tie.
pub const PRUNED: u8 = 2;
/// The state's one action is to complete a phrase, and its one item is not quiet.
pub const ONLY_REDUCES: u8 = 4;
/// The state may lie in a `quiet` phrase.
pub const NEAR_QUIET: u8 = 8;
/// Some of the state's [runs](Automaton::runs) have atoms.
pub const HAS_RUN: u8 = 16;

/// One component of a rule.
#[derive(Clone, Copy, Debug)]
pub struct Production {
    /// How many stack entries a reduction pops. A resumed production begins with its marker.
    pub len: u16,
    /// Its column of the gotos, or [`NOTHING`] if it is resumed: the marker has the next state.
    pub column: u16,
    /// The state in which the next component begins, or [`NOTHING`] for a last one.
    pub next: u16,
    /// For a last component, the rule.
    pub rule: u32,
    /// Its range of the operands: what the partial holds, or the marks that the action reads.
    pub operands: [u16; 2],
    /// Its range of the children, which has one for each nonterminal's component in it.
    pub children: [u16; 2],
    /// Any of [`NOTED`], [`FIRST`], [`LAST`], [`SHOWN`], [`LEAF`] and [`RECOVERS`].
    pub flags: u8,
}

/// The production is queued when the parse is to give a value.
pub const NOTED: u8 = 1;
/// Its rule is the first of its nonterminal.
pub const FIRST: u8 = 2;
/// Its rule is the last of its nonterminal.
pub const LAST: u8 = 4;
/// Its phrase may be a node of a tree.
pub const SHOWN: u8 = 8;
/// A `leaf` statement names its nonterminal.
pub const LEAF: u8 = 16;
/// A `recover` statement names its nonterminal.
pub const RECOVERS: u8 = 32;

impl Production {
    /// Whether it is the only component of its rule.
    #[inline]
    pub fn is_whole(&self) -> bool {
        self.column != NOTHING && self.next == NOTHING
    }

    #[inline]
    pub fn rule(&self) -> RuleId {
        RuleId(self.rule)
    }
}

/// Where on the stack a position or a partial is found. The top entry has depth 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Operand {
    /// The current position.
    Here,
    /// Where the entry at this depth begins.
    Start(u16),
    /// The partial of the entry at this depth.
    Partial(u16),
    /// A field of the partial of an entry: the depth, and then the field. Field 0 is a state.
    Field(u16, u16),
}

/// A component of a nonterminal inside a production.
#[derive(Clone, Copy, Debug)]
pub struct Child {
    /// Which of the rule's children it is a component of.
    pub number: u16,
    /// How many stack entries of the production lie before it.
    pub place: u16,
    /// Whether it is that child's last component.
    pub completes: bool,
    /// Whether that child's productions are queued when the parse is to give a value.
    pub noted: bool,
}

/// Parses the next component of a partial, and then goes to state `back`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Resume {
    pub partial: Operand,
    pub back: u16,
}

/// A [`Predicate`](crate::predicates::Predicate), with a [`Match`] for each regex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Check {
    /// The production to reduce if the predicate holds.
    pub production: u16,
    pub negated: bool,
    /// The regex that must match next, or after the quote if there is one.
    pub regex: u16,
    /// The regex that must match before the quote.
    pub before: u16,
    /// The number of tokens before the quote.
    pub skip: u16,
    /// Where the text that it quotes begins and ends.
    pub quote: Option<[Operand; 2]>,
}

/// Shifts a copy of the input between two positions, and then goes to state `next`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Repeat {
    pub source: [Operand; 2],
    pub next: u16,
}

/// Several actions in one cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Conflict {
    /// Its range of the alternatives.
    pub alternatives: [u32; 2],
    /// The state of the lookahead automaton after the cell's token: a [`Lookahead`].
    pub lookahead: u16,
}

/// Whether a set with a bit for each atom or letter has this one.
#[inline(always)]
pub fn has_bit(set: &[u8; 32], letter: u8) -> bool {
    set[usize::from(letter / 8)] >> (letter % 8) & 1 == 1
}

impl Automaton {
    #[inline(always)]
    pub fn has_flag(&self, state: u16, flag: u8) -> bool {
        self.flags[usize::from(state)] & flag != 0
    }

    /// A state's cell for each letter.
    #[inline]
    pub fn row(&self, state: u16) -> &[Pair] {
        &self.actions[self.states[usize::from(state)][0] as usize..]
            [..usize::from(self.atoms + self.tests)]
    }

    /// The cell for a state and a letter. Tests are numbered after the atoms.
    #[inline(always)]
    pub fn action(&self, state: u16, letter: usize) -> Action {
        Action::decode(self.actions[self.states[usize::from(state)][0] as usize + letter])
    }

    #[inline(always)]
    pub fn goto(&self, state: u16, column: u16) -> u16 {
        let row = self.states[usize::from(state)][1] as usize;
        u16::from_le_bytes(self.gotos[row + usize::from(column)])
    }

    /// The actions that a cell stands for.
    #[inline]
    pub fn expand(&self, action: Action) -> impl Iterator<Item = Action> {
        let (single, [from, to]) = match action {
            Action::Reject => (None, [0, 0]),
            Action::Conflict(conflict) => {
                (None, self.conflicts[usize::from(conflict)].alternatives)
            }
            _ => (Some(action), [0, 0]),
        };
        let listed = &self.alternatives[from as usize..to as usize];
        single.into_iter().chain(listed.iter().map(|&pair| Action::decode(pair)))
    }

    /// The state to which a state shifts on a letter, if it does.
    #[inline]
    pub fn shift(&self, state: u16, letter: usize) -> Option<u16> {
        self.expand(self.action(state, letter))
            .find_map(|action| if let Action::Shift(next) = action { Some(next) } else { None })
    }

    /// Where the partials of an item's unfinished children are found.
    #[inline]
    pub fn unfinished(&self, item: &items::Item) -> &[Operand] {
        &self.operands[item.unfinished[0].into()..item.unfinished[1].into()]
    }

    /// The transition from a row of `matches` on a token of this atom.
    #[inline(always)]
    pub fn read(&self, row: u16, atom: Atom) -> Match {
        let cell = usize::from(row) * usize::from(self.atoms) + usize::from(atom);
        Match::decode(u16::from_le_bytes(self.matches[cell]))
    }

    #[inline]
    pub fn may_pass(&self, test: usize, atom: Atom) -> bool {
        self.may_pass[test * usize::from(self.atoms) + usize::from(atom)] != 0
    }

    #[inline]
    pub fn operands(&self, production: &Production) -> &[Operand] {
        &self.operands[production.operands[0].into()..production.operands[1].into()]
    }

    #[inline]
    pub fn children(&self, production: &Production) -> &[Child] {
        &self.children[production.children[0].into()..production.children[1].into()]
    }
}
