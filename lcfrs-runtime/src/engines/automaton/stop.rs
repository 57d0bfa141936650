//! Finds where a rejected input goes wrong and what could have come there, and what may follow a
//! prefix. Both rewind the parse, and then follow every stack to the end by GLR.

use lcfrs_chart::job::Expected;
use lcfrs_tables::automaton::Automaton;

use super::driver::Driver;
use super::glr::{Glr, Halt, Head, Mode, View, Workspace};
use super::step::Notes;
use super::tape::{Lookup, Tape};

/// The work that GLR may take here, beyond its budget for the parse.
const EXTRA_STEPS: u64 = 5000;

impl Driver<'_, '_> {
    /// Runs a task on an empty graph above the single stack, whose top is the only head.
    /// `is_at_origin` says that this stack is the origin's.
    #[inline]
    pub(crate) fn with_graph<T>(
        &mut self,
        automaton: &Automaton,
        is_at_origin: bool,
        task: impl FnOnce(Glr<'_, '_>, &mut Workspace) -> T,
    ) -> T {
        let (held, progress) = (self.memory.bytes(), &self.memory.progress);
        let workspace = self.memory.workspace.get_or_insert_default();
        let mut graph = core::mem::take(&mut workspace.graph);
        graph.clear();
        graph.forget_base(if is_at_origin { self.known_base } else { 0 });
        self.known_base = if is_at_origin { usize::MAX } else { 0 };
        workspace.heads.clear();
        workspace.heads.push(Head::of_stack(&progress.stack, progress.top));
        let deadline = self.glr_budget.saturating_add(self.meter.work + EXTRA_STEPS);
        let result = self.meter.holding(held, |meter| {
            task(Glr { deadline, ..Glr::new(automaton, progress, &mut graph, meter) }, workspace)
        });
        workspace.graph = graph;
        result
    }

    /// Whether some stack that the single one leads to takes the next token, or accepts.
    #[cold]
    pub(super) fn takes_next_token(&mut self, tape: &Tape<'_>) -> Result<bool, Halt> {
        let position = self.memory.progress.position;
        self.with_graph(tape.automaton, false, |mut glr, Workspace { heads, passed, .. }| {
            glr.column(heads, &View::new(tape, position, passed, Mode::Token(Lookup::Quick)))?;
            Ok(!glr.graph.next.is_empty() || glr.graph.accepted.is_some())
        })
    }

    /// After a parse, returns the first position at which no stack goes on, and what could have
    /// come there. With [`Lookup::Open`], that is the end of the tape if some sentence begins with
    /// it.
    pub(crate) fn first_error(
        &mut self,
        tape: &Tape<'_>,
        lookup: Lookup,
    ) -> Result<(usize, Expected), Halt> {
        self.notes = Notes::Nothing;
        self.ignore_ties();
        self.memory.progress.queue = Default::default();
        self.rewind(tape, self.memory.progress.position)?;
        let (plan, explain, mut position) =
            (self.grammar.plan, self.parts.explain, self.memory.progress.position);
        self.with_graph(
            tape.automaton,
            false,
            |mut glr, Workspace { heads, passed, outlook, .. }| {
                while position < tape.bytes.len() {
                    glr.column(heads, &View::new(tape, position, passed, Mode::Token(lookup)))?;
                    if glr.graph.next.is_empty() {
                        glr.graph.remove_column();
                        break;
                    }
                    core::mem::swap(heads, &mut glr.graph.next);
                    position = tape.after(position);
                }
                let view = View::new(tape, position, passed, Mode::AnyToken);
                glr.column(heads, &view)?;
                outlook.forget_partials(0);
                outlook.survey(&mut glr, true)?;
                Ok((position, outlook.expected(&glr, &view, plan, explain)))
            },
        )
    }
}
