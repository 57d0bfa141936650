//! Finds the *runs*: tokens after which a repetition has the same stack as before.
//!
//! In `Str('"' Char* '"'); Char([c if c != '"']);` each character costs a shift and two reductions.
//! If nothing has to be noted for those, the interpreter skips all such characters in one loop.

use lcfrs_tables::automaton::{Action, Automaton, HAS_RUN, NOTED, RECOVERS, SHOWN};

use super::analysis::Analysis;
use super::letters::Letters;
use super::symbols::{ComponentId, LrSymbol};
use crate::base::Interner;

/// The most actions that one token of a run may take.
const MAX_ACTIONS: usize = 12;

/// `is_hidden` tells the nonterminals whose insides no tree shows.
pub(super) fn add(tables: &mut Automaton, analysis: &Analysis, is_hidden: &[bool]) {
    let mut sets = Interner::default();
    sets.number(Letters::NONE);
    for (number, state) in analysis.states.all.iter().enumerate() {
        let mut runs = [Letters::NONE; 3];
        if let Some(LrSymbol::Begin(list)) = state.reached_by
            && let component = &analysis.productions.components[list]
            && let (true, Some((nonterminal, _))) = (component.is_repetition, component.written)
        {
            let shown = if is_hidden[nonterminal] { 0 } else { SHOWN };
            for atom in 0..tables.atoms.into() {
                let Some(flags) = cycle(tables, analysis, (number as u16, list), atom) else {
                    continue;
                };
                for (run, forbidden) in runs.iter_mut().zip([0, NOTED | RECOVERS, shown]) {
                    run.add(if flags & forbidden == 0 { Letters::of(atom) } else { Letters::NONE });
                }
            }
        }
        tables.flags.to_mut()[number] |= if runs[0].is_empty() { 0 } else { HAS_RUN };
        tables.runs.to_mut().push(runs.map(|run| u8::try_from(sets.number(run)).unwrap_or(0)));
    }
    for set in &sets.values {
        tables.run_sets.to_mut().push(set.to_bytes());
    }
}

/// If a token of this atom adds an item to the list that leads to `state`, whatever follows it,
/// returns the flags of all the productions on the way.
fn cycle(
    tables: &Automaton,
    Analysis { alphabet, productions, states, .. }: &Analysis,
    (state, list): (u16, ComponentId),
    atom: usize,
) -> Option<u8> {
    let (mut stack, mut flags, mut is_shifted) = (vec![state], 0, false);
    for _ in 0..MAX_ACTIONS {
        let top = *stack.last()?;
        let is_tested =
            |letter: usize| letter != atom && tables.action(top, letter) != Action::Reject;
        let number = match (
            tables.action(top, atom),
            &states[top].kernel[..],
            &states[top].reductions[..],
        ) {
            (_, &[only], &[(complete, _)]) if is_shifted && only == complete => {
                only.production.index()
            }
            _ if is_shifted || alphabet.letters_of(atom).into_iter().any(is_tested) => return None,
            (Action::Reduce(number), ..) => number.into(),
            (Action::Shift(next), ..) => {
                stack.push(next);
                is_shifted = true;
                continue;
            }
            _ => return None,
        };
        let production = Some(tables.productions[number]).filter(|it| it.is_whole())?;
        flags |= production.flags;
        stack.truncate(stack.len().checked_sub(production.len.into())?);
        let Some(&below) = stack.last() else {
            return (is_shifted && productions.all[number].head == list).then_some(flags);
        };
        stack.push(tables.goto(below, production.column));
    }
    None
}
