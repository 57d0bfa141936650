//! Fills in the ACTION and GOTO tables. Equal rows are stored once.

use lcfrs_tables::automaton::{Action, Automaton, Check, Conflict, NOTHING, Pair};
use lcfrs_tables::automaton::{Lookahead, Repeat, Resume};
use lcfrs_tables::predicates::Predicate;

use super::analysis::{Analysis, Move};
use super::symbols::{LrSymbol, Production};
use crate::base::Interner;

/// Returns where a row begins in a table, to which it is added if it is new.
fn add_row(table: &mut Vec<Pair>, known: &mut Interner<Vec<u8>>, row: &[Pair]) -> u32 {
    let (number, is_new) = known.insert(row.as_flattened().to_vec());
    if is_new {
        table.extend_from_slice(row);
    }
    (number * row.len()) as u32
}

/// The arguments that do not fit into an action, which refers to them by number.
#[derive(Default)]
struct Arguments {
    resumes: Interner<Resume>,
    checks: Interner<Check>,
    repeats: Interner<Repeat>,
}

impl Arguments {
    /// Returns the action that makes a move on a letter. `usize::MAX` stands for any letter.
    fn action(&mut self, analysis: &Analysis, step: Move, letter: usize) -> Action {
        let Analysis { productions, predicates, alphabet, .. } = analysis;
        match step {
            Move::Shift(state) => Action::Shift(state),
            Move::Enter(LrSymbol::Repeat(_, source), next) => {
                Action::Repeat(self.repeats.number(Repeat { source, next }) as u16)
            }
            Move::Enter(LrSymbol::Resume(_, partial), back) => {
                Action::Resume(self.resumes.number(Resume { partial, back }) as u16)
            }
            Move::Enter(..) => unreachable!("only resumed components and copies are entered"),
            Move::Reduce(number) if number.index() < productions.starts => Action::Accept,
            Move::Reduce(number) => {
                let Production { predicate, quote, .. } = productions.all[number];
                let production = number.0 as u16;
                let Some(predicate) = predicate else { return Action::Reduce(production) };
                // A predicate needs no check where the next atom already settles it.
                if letter < alphabet.atoms && predicates.holds(predicate, letter, None).is_some() {
                    return Action::Reduce(production);
                }
                let Predicate { negated, regex, before, skip, .. } = predicates.all[predicate];
                let start = |regex| predicates.start(regex).encode();
                let (regex, before, skip) = (start(regex), start(before), skip as u16);
                let check = Check { production, negated, regex, before, skip, quote };
                Action::Check(self.checks.number(check) as u16)
            }
        }
    }

    fn greatest_count(&self) -> usize {
        self.resumes.values.len().max(self.checks.values.len()).max(self.repeats.values.len())
    }
}

/// Also returns the actions that each state may take before some token, other than shifts.
pub(super) fn fill(
    tables: &mut Automaton,
    analysis: &Analysis,
) -> Result<Vec<Vec<Action>>, String> {
    let (mut action_rows, mut goto_rows) = (Interner::default(), Interner::default());
    let (mut arguments, mut all_moves) = (Arguments::default(), Vec::new());
    for state in &analysis.states.all {
        let mut cells = vec![Action::Reject.encode(); usize::from(tables.atoms + tables.tests)];
        // Cells share no conflicts, since a lookahead automaton depends on the state and the atom.
        let (first_conflict, mut conflicts) = (tables.conflicts.len(), Vec::<Vec<Pair>>::new());
        let mut moves = Vec::new();
        for &(letters, step) in &analysis.moves(state, true) {
            if arguments.greatest_count().max(first_conflict + cells.len()) >= Action::MAX {
                return Err(format!(
                    "it would have more than {} conflicts, lookaheads or later components",
                    Action::MAX
                ));
            }
            if !matches!(step, Move::Shift(_)) {
                moves.push(arguments.action(analysis, step, usize::MAX));
            }
            for letter in letters {
                let action = arguments.action(analysis, step, letter).encode();
                match Action::decode(cells[letter]) {
                    Action::Reject => cells[letter] = action,
                    Action::Conflict(at) => conflicts[at as usize - first_conflict].push(action),
                    _ => {
                        let conflict = Action::Conflict((first_conflict + conflicts.len()) as u16);
                        conflicts.push(vec![cells[letter], action]);
                        cells[letter] = conflict.encode();
                    }
                }
            }
        }
        all_moves.push(moves);
        for actions in &conflicts {
            let from = tables.alternatives.len() as u32;
            tables.alternatives.to_mut().extend_from_slice(actions);
            let alternatives = [from, tables.alternatives.len() as u32];
            let conflict = Conflict { alternatives, lookahead: Lookahead::Undecided.encode() };
            tables.conflicts.to_mut().push(conflict);
        }
        let mut targets = vec![NOTHING.to_le_bytes(); analysis.productions.columns];
        for &(symbol, target) in &state.gotos {
            if let LrSymbol::Begin(component) = symbol
                && let Some(column) = analysis.productions.components[component].column
            {
                targets[usize::from(column)] = target.to_le_bytes();
            }
        }
        let actions = add_row(tables.actions.to_mut(), &mut action_rows, &cells);
        let gotos = add_row(tables.gotos.to_mut(), &mut goto_rows, &targets);
        tables.states.to_mut().push([actions, gotos]);
    }
    tables.resumes = arguments.resumes.values.into();
    tables.checks = arguments.checks.values.into();
    tables.repeats = arguments.repeats.values.into();
    Ok(all_moves)
}
