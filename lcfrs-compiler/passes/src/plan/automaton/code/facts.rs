//! Collects what is known of each state before any code is written.

use lcfrs_tables::automaton::{Action, Automaton, Operand};

use super::super::analysis::Analysis;
use super::super::letters::Letters;
use super::super::productions::Productions;
use super::super::states::{Item, States};
use super::super::symbols::LrSymbol;
use super::decision::{self, Decision, Row};
use crate::base::{Map, fixpoint, raise};

/// An automaton with more arms than this in all rows is *large*. Its states share blocks, and most
/// of its shifts are looked up in the tables.
const MAX_ARMS: usize = 600;

pub(super) struct Facts<'a> {
    pub(super) tables: &'a Automaton,
    pub(super) productions: &'a Productions,
    pub(super) states: &'a States,
    pub(super) rows: Vec<Row>,
    /// For each state, whether the start position of its stack entries is ever read.
    pub(super) needs_start: Vec<bool>,
    /// The atoms of characters beyond ASCII.
    pub(super) wide: Letters,
    pub(super) is_large: bool,
    /// The sets of states that share a block, and the set of each state.
    groups: Vec<Vec<u16>>,
    group_of: Vec<usize>,
}

impl<'a> Facts<'a> {
    pub(super) fn new(tables: &'a Automaton, analysis: &'a Analysis) -> Self {
        let Analysis { productions, states, .. } = analysis;
        // States with the same row of actions have the same decisions.
        let (mut rows, mut first_with, mut arms) = (Vec::<Row>::new(), Map::default(), 0);
        for (state, &[actions, _]) in tables.states.iter().enumerate() {
            let known = rows.get(*first_with.get_or_insert_with(actions as usize, |_| state));
            let row =
                known.cloned().unwrap_or_else(|| decision::row(tables, productions, state as u16));
            arms += row.arms.len();
            rows.push(row);
        }
        let is_large = arms > MAX_ARMS;
        let (mut shared, mut groups, mut group_of) = (Map::default(), Vec::new(), Vec::new());
        for (state, row) in rows.iter_mut().enumerate() {
            let mut group = groups.len();
            if is_large && !row.arms.is_empty() {
                shift_by_table(tables, row);
                group = *shared.get_or_insert_with(row.clone(), |_| group);
            }
            groups.resize(groups.len().max(group + 1), Vec::new());
            groups[group].push(state as u16);
            group_of.push(group);
        }
        let wide = Letters::below(tables.atoms.into()).select(&|atom| {
            tables.kinds.contains(&(atom as u8))
                || tables.ranges.iter().any(|&[_, it]| it == atom as u32)
        });
        // To break a tie, GLR may have to parse any phrase on the stack again.
        let needs_start = match tables.has_choices {
            true => vec![true; states.all.len()],
            false => needs_start(productions, states),
        };
        Self { tables, productions, states, rows, needs_start, wide, is_large, groups, group_of }
    }

    /// Returns the states that share a block with this one.
    pub(super) fn group(&self, state: u16) -> &[u16] {
        &self.groups[self.group_of[usize::from(state)]]
    }

    /// Whether a state is reached by a repetition without actions, which can become a plain loop.
    pub(super) fn is_plain_loop(&self, state: u16) -> bool {
        let Some(LrSymbol::Begin(head)) = self.states[state].reached_by else { return false };
        let component = &self.productions.components[head];
        component.is_repetition && !component.has_actions
    }
}

/// Replaces all plain shifts of a row by one arm, if there are several or the row has a default
/// action. What is left is equal for many states, such as all that begin an expression.
fn shift_by_table(tables: &Automaton, row: &mut Row) {
    let (mut shifts, mut needs_tests) = (0, false);
    for (decision, _) in &row.arms {
        shifts += usize::from(matches!(decision, Decision::Take(Action::Shift(_))));
        // With tests, a cell of the tables is not the whole decision.
        needs_tests |= tables.tests > 0 && matches!(decision, Decision::Test(..) | Decision::Ask);
    }
    let min_shifts = if row.default == Decision::Ask { 3 } else { 1 };
    if !needs_tests && !tables.reads_text && shifts >= min_shifts {
        row.arms.retain(|(decision, _)| !matches!(decision, Decision::Take(Action::Shift(_))));
        row.arms.insert(0, (Decision::ShiftByTable, Letters::NONE));
    }
}

/// An entry's start is read by an action, a copy or a quote. It is also needed if the entry is the
/// first of a production and the start of the production's head is needed.
fn needs_start(productions: &Productions, states: &States) -> Vec<bool> {
    let mut of_state = vec![false; states.all.len()];
    let mut of_component = vec![false; productions.components.len()];
    fixpoint(states.all.len(), &mut |number| {
        let (state, mut changed) = (&states.all[number], false);
        for &(symbol, target) in &state.gotos {
            if let LrSymbol::Begin(head) | LrSymbol::Resume(head, _) = symbol {
                changed |= of_state[usize::from(target)] && raise(&mut of_component[head]);
            }
        }
        let is_read = |&Item { production, dot }: &Item| {
            let production = &productions.all[production];
            let depth = production.symbols.len() as u16 - dot as u16;
            production.operands.contains(&Operand::Start(depth))
                || production.read_starts.contains(&(dot as usize).wrapping_sub(1))
                || (dot == 1 && of_component[production.head])
        };
        let is_new = !of_state[number] && state.kernel.iter().any(is_read);
        of_state[number] |= is_new;
        changed | is_new
    });
    of_state
}
