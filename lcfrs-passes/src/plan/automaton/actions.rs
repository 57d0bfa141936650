//! The tables of actions and gotos. Equal rows are stored once.

use lcfrs_grammar::base::Interner;
use lcfrs_tables::automaton::{Action, Automaton, Conflict, NOTHING, Pair, Resume, Scout};

use super::first::First;
use super::letters::Letters;
use super::productions::{Part, Productions};
use super::states::{State, States};

/// Rows of one length, each stored once.
#[derive(Default)]
struct Rows(Interner<Vec<u8>>);

impl Rows {
    /// Where the row begins.
    fn add(&mut self, row: &[Pair]) -> u32 {
        (self.0.number(row.as_flattened().to_vec()) * row.len()) as u32
    }

    fn finish(self) -> Vec<Pair> {
        self.0.values.concat().as_chunks().0.to_vec()
    }
}

pub(super) fn fill(
    tables: &mut Automaton,
    productions: &Productions,
    first: &First,
    states: &States,
) -> Result<(), String> {
    let (mut actions, mut gotos, mut resumes) =
        (Rows::default(), Rows::default(), Interner::default());
    for state in &states.all {
        let mut cells = vec![Action::Reject.encode(); usize::from(tables.atoms + tables.tests)];
        // Each conflict belongs to one cell, since what lies ahead of it depends on both.
        let mut conflicts: Vec<Vec<Pair>> = Vec::new();
        for (letters, action) in moves(state, productions, first, states, &mut resumes) {
            if resumes.values.len().max(tables.conflicts.len() + cells.len()) > Action::MAX {
                return Err(format!("it would have more than {} conflicts", Action::MAX));
            }
            for letter in letters {
                match Action::decode(cells[letter]) {
                    Action::Reject => cells[letter] = action.encode(),
                    Action::Conflict(known) => {
                        conflicts[usize::from(known) - tables.conflicts.len()].push(action.encode())
                    }
                    _ => {
                        conflicts.push(vec![cells[letter], action.encode()]);
                        cells[letter] =
                            Action::Conflict((tables.conflicts.len() + conflicts.len() - 1) as u16)
                                .encode();
                    }
                }
            }
        }
        for own in conflicts {
            let from = tables.alternatives.len() as u32;
            tables.alternatives.to_mut().extend(own);
            let alternatives = [from, tables.alternatives.len() as u32];
            tables
                .conflicts
                .to_mut()
                .push(Conflict { alternatives, scout: Scout::Undecided.encode() });
        }
        let mut targets = vec![NOTHING.to_le_bytes(); productions.columns];
        for &(part, target) in &state.gotos {
            if let Part::Begin(component) = part {
                let column = productions.components[component].column;
                column.inspect(|&column| targets[usize::from(column)] = target.to_le_bytes());
            }
        }
        tables.states.to_mut().push([actions.add(&cells), gotos.add(&targets)]);
    }
    (tables.actions, tables.gotos) = (actions.finish().into(), gotos.finish().into());
    tables.resumes = resumes.values.into();
    Ok(())
}

/// Each action of a state, with the letters on which it is taken.
fn moves(
    state: &State,
    productions: &Productions,
    first: &First,
    states: &States,
    resumes: &mut Interner<Resume>,
) -> Vec<(Letters, Action)> {
    let greedy = match state.reached_by {
        Some(Part::Begin(component)) => first.soft[component],
        _ => Letters::default(),
    };
    let mut moves: Vec<_> =
        state.shifts.iter().map(|&(letter, to)| (Letters::of(letter), Action::Shift(to))).collect();
    for &(production, set) in &state.reductions {
        let action = if production.index() < productions.starts {
            Action::Accept
        } else {
            Action::Reduce(production.0 as u16)
        };
        moves.push((first.harden(states.sets[set].without(greedy)), action));
    }
    for &(part, back) in &state.gotos {
        if let Part::Resume(component, partial) = part {
            let (letters, nullable) = first.of(&[part]);
            let follow =
                if nullable { first.harden(states.sets[component]) } else { Letters::default() };
            moves.push((
                letters.with(follow),
                Action::Resume(resumes.number(Resume { partial, back }) as u16),
            ));
        }
    }
    moves
}
