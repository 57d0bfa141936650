//! Runs the automaton's graph of stacks one column at a time, for the search for a repair.
//!
//! A column only adds links, so any earlier list of heads can be continued with another token. For
//! each column, the branch's tokens and those that it reads next are written to the edited tape.

use alloc::vec::Vec;
use core::ops::Range;

use lcfrs_chart::base::limits::Stop;
use lcfrs_chart::input::EditedToken;
use lcfrs_chart::job::Expected;
use lcfrs_chart::repair::{self, Next, Stepper};
use lcfrs_tables::automaton::{Action, PRUNED};
use lcfrs_tables::predicates::Predicates;

use super::edited::EditedTape;
use super::insertions::{self, Insertion};
use super::signatures::Signatures;
use crate::engines::automaton::glr::{Glr, Head, Mode, Outlook, View, Workspace};
use crate::engines::automaton::{Halt, Lookup, Trail};

pub(super) type Branch = repair::Branch<Vec<Head>>;

/// A predicate that looks far first gets this many tokens of the input, and more if it reads them
/// all.
const WINDOW: usize = 64;
/// One column may take this much work, and a little more for each entry of the stacks. Beyond that,
/// the chart does better.
const COLUMN_STEPS: u64 = 10_000;

pub(super) struct GraphStepper<'a, 'g, 'm, 't> {
    glr: Glr<'g, 'm>,
    workspace: &'a mut Workspace,
    pub(super) tape: &'a mut EditedTape<'t>,
    committed: Vec<EditedToken>,
    /// How many committed tokens are on the tape, and where they end.
    written: usize,
    written_end: usize,
    draft: Vec<EditedToken>,
    is_draft_open: bool,
    signatures: Signatures,
    /// Whether it was a column's budget that has stopped the search.
    pub(super) has_given_up: bool,
}

impl<'a, 'g, 'm, 't> GraphStepper<'a, 'g, 'm, 't> {
    /// The tape must end where the single stack stands.
    #[inline]
    pub(super) fn new(
        glr: Glr<'g, 'm>,
        workspace: &'a mut Workspace,
        tape: &'a mut EditedTape<'t>,
    ) -> Self {
        let (committed, draft, signatures, has_given_up) = Default::default();
        let written_end = tape.len();
        Self {
            glr,
            workspace,
            tape,
            committed,
            written: 0,
            written_end,
            draft,
            is_draft_open: false,
            signatures,
            has_given_up,
        }
    }

    #[inline]
    fn stop(&mut self, halt: Halt) -> Stop {
        self.has_given_up = !matches!(halt, Halt::Stopped(_));
        if let Halt::Stopped(stop) = halt { stop } else { Stop::Work }
    }

    /// Makes the tape end with the tokens that a branch has read.
    #[inline]
    pub(super) fn write(&mut self, branch: &Branch) {
        self.tape.truncate(self.written_end);
        self.tape.push_all(&self.committed[self.written..]);
        (self.written, self.written_end) = (self.committed.len(), self.tape.len());
        self.tape.push_all(&branch.tokens);
    }

    /// Prepares the tape for a branch's next column, and returns that column's position. Only
    /// copies read what lies before it.
    #[inline]
    fn begin(&mut self, branch: &Branch) -> usize {
        if self.glr.automaton.copies {
            self.write(branch)
        } else {
            self.tape.truncate(self.written_end)
        }
        self.tape.len()
    }

    /// Runs a column at a position of the tape. Returns whether it has looked at the tape's end.
    #[inline]
    fn column(&mut self, heads: &[Head], position: usize, mode: Mode) -> Result<bool, Stop> {
        let (glr, passed) = (&mut self.glr, &mut self.workspace.passed);
        glr.deadline = glr.meter.work + COLUMN_STEPS + 16 * u64::from(glr.end().0);
        self.tape
            .with_tape(&Trail::new(usize::MAX), |tape| {
                glr.column(heads, &View::new(tape, position, passed, mode))?;
                Ok(tape.horizon() >= tape.bytes.len())
            })
            .map_err(|halt| self.stop(halt))
    }

    /// Runs a column on the input's token at `at`, and returns its position on the tape.
    #[inline]
    fn real_column(&mut self, branch: &Branch, at: usize, mode: Mode) -> Result<usize, Stop> {
        let (position, count) = (self.begin(branch), self.tape.count);
        let mut window = at..count.min(at + if self.looks_far() { WINDOW } else { 1 });
        loop {
            self.tape.push_real(window.clone());
            if !self.column(&branch.kernel, position, mode)? || window.end == count {
                return Ok(position);
            }
            self.glr.graph.remove_column();
            window = window.end..count.min(at + 8 * (window.end - at));
        }
    }
}

impl Stepper for GraphStepper<'_, '_, '_, '_> {
    type Kernel = Vec<Head>;
    type Checkpoint = [usize; 2];

    #[inline]
    fn input_len(&self) -> usize {
        self.tape.count
    }

    #[inline]
    fn predicates(&self) -> &Predicates {
        &self.tape.plan.predicates
    }

    #[inline]
    fn work(&self) -> u64 {
        self.glr.meter.work
    }

    #[inline]
    fn charge(&mut self, work: u64) {
        self.glr.meter.work += work;
    }

    #[inline]
    fn committed(&mut self) -> &mut Vec<EditedToken> {
        &mut self.committed
    }

    #[inline]
    fn is_doubled(&self, at: usize) -> bool {
        let EditedTape { original, offsets, .. } = *self.tape;
        let [mut one, mut other] = [Vec::new(), Vec::new()];
        let [one, other] = [
            original.token(offsets.index(at), &mut one),
            original.token(offsets.index(at - 1), &mut other),
        ];
        (one.atom, one.passed) == (other.atom, other.passed)
    }

    #[inline]
    fn allows(&self, kernel: &Vec<Head>, at: usize) -> bool {
        let (automaton, atom) =
            (self.glr.automaton, self.tape.original.atom(self.tape.offsets.index(at)));
        let takes = |state| {
            automaton.action(state, atom.into()) != Action::Reject
                || automaton.has_flag(state, PRUNED)
        };
        atom >= automaton.untested_atoms
            || kernel.iter().any(|head| head.is_copying() || takes(head.entry.state))
    }

    #[inline]
    fn is_copying(&self, kernel: &Vec<Head>) -> bool {
        kernel.iter().any(|head| matches!(head.action, Action::Repeat(_)))
    }

    #[inline]
    fn signature(&mut self, kernel: &Vec<Head>) -> u32 {
        self.signatures.of(&self.glr, kernel)
    }

    #[inline]
    fn write_draft(
        &mut self,
        tokens: &[EditedToken],
        real: Range<usize>,
        is_open: bool,
    ) -> Result<(), Stop> {
        self.draft.clear();
        self.draft.extend(tokens.iter().copied().chain(EditedToken::real(real)));
        self.is_draft_open = is_open;
        Ok(())
    }

    #[inline]
    fn scan(&mut self, branch: &mut Branch, next: Next) -> Result<Option<EditedToken>, Stop> {
        let token = match next {
            Next::Real(at) => self
                .real_column(branch, at, Mode::Token(Lookup::Exact))
                .map(|_| EditedToken::Real(at as u32))?,
            Next::Draft(at) => {
                let (position, end) =
                    (self.begin(branch), if self.looks_far() { self.draft.len() } else { at + 1 });
                self.tape.push_all(&self.draft[at..end]);
                let lookup = if self.is_draft_open { Lookup::Open } else { Lookup::Exact };
                self.column(&branch.kernel, position, Mode::Token(lookup))
                    .map(|_| self.draft[at])?
            }
        };
        if self.glr.graph.next.is_empty() {
            self.glr.graph.remove_column();
            return Ok(None);
        }
        core::mem::swap(&mut branch.kernel, &mut self.glr.graph.next);
        Ok(Some(token))
    }

    #[inline]
    fn accepts(&mut self, branch: &Branch) -> Result<bool, Stop> {
        let position = self.begin(branch);
        self.column(&branch.kernel, position, Mode::Token(Lookup::Exact))?;
        self.glr.graph.remove_column();
        Ok(self.glr.graph.accepted.is_some())
    }

    #[inline]
    fn expected(&mut self, branch: &Branch) -> Result<Expected, Stop> {
        let position = self.real_column(branch, branch.at, Mode::AnyToken)?;
        self.workspace.outlook.survey(&mut self.glr, true).map_err(|halt| self.stop(halt))?;
        let Workspace { passed, outlook, .. } = self.workspace;
        let mut expected = self.tape.with_tape(&Trail::new(usize::MAX), |tape| {
            outlook.expected(
                &self.glr,
                &View::new(tape, position, passed, Mode::AnyToken),
                self.tape.plan,
                Some(Outlook::explain_failed),
            )
        });
        expected.copies =
            expected.copies.iter().filter_map(|&at| self.tape.token_at(at).token()).collect();
        Ok(expected)
    }

    #[inline]
    fn insertions(&mut self, branch: &Branch, by_distance: bool) -> Result<Vec<Insertion>, Stop> {
        let position = self.begin(branch);
        self.column(&branch.kernel, position, Mode::AnyToken)?;
        self.workspace
            .outlook
            .survey(&mut self.glr, by_distance)
            .map_err(|halt| self.stop(halt))?;
        let all = insertions::list(&self.glr, &self.workspace.outlook, self.tape);
        self.charge(all.len() as u64);
        Ok(all)
    }

    #[inline]
    fn rest_of_literal(&self, insertion: &Insertion) -> Vec<EditedToken> {
        insertions::rest_of_literal(self.tape, insertion)
    }

    #[inline]
    fn checkpoint(&self) -> [usize; 2] {
        self.glr.graph.lens()
    }

    #[inline]
    fn roll_back(&mut self, [links, partials]: [usize; 2]) {
        self.glr.graph.truncate([links, partials]);
        self.signatures.truncate(links);
        self.workspace.outlook.forget_partials(self.glr.base_partials.len() + partials);
    }
}
