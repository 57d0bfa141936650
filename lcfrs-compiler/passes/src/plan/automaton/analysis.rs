//! The analysis of a grammar from which the automaton's tables are made, and the moves that it
//! allows in each state.

use lcfrs_grammar::Grammar;
use lcfrs_tables::RuleId;

use super::alphabet::Alphabet;
use super::first::First;
use super::letters::Letters;
use super::predicate_dfa::PredicateDfa;
use super::productions::Productions;
use super::states::{State, States};
use super::symbols::{LrSymbol, ProductionId};
use crate::base::list;

pub(crate) struct Analysis {
    pub(crate) alphabet: Alphabet,
    pub(crate) predicates: PredicateDfa,
    pub(crate) productions: Productions,
    pub(crate) first: First,
    pub(crate) states: States,
}

/// An action, before it is encoded for the tables.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Move {
    Reduce(ProductionId),
    Shift(u16),
    /// Parse a later component or a copy, and then go to this state.
    Enter(LrSymbol, u16),
}

impl Analysis {
    /// Unless `with_patterns`, patterns match nothing.
    pub(super) fn new(grammar: &Grammar, with_patterns: bool) -> Result<Self, String> {
        let alphabet = Alphabet::new(grammar, with_patterns)?;
        let predicates = PredicateDfa::new(grammar, &alphabet)?;
        let productions = Productions::new(grammar)?;
        let first = First::new(grammar, &productions, &alphabet, &predicates);
        let states = States::new(&productions, &first)?;
        Ok(Self { alphabet, predicates, productions, first, states })
    }

    /// Returns the rule that a move ends or goes on with, or [`RuleId::NONE`] if it accepts.
    pub(crate) fn rule_of(&self, step: Move) -> RuleId {
        let production = match step {
            Move::Reduce(production) => production,
            Move::Shift(state) | Move::Enter(_, state) => self.states[state].kernel[0].production,
        };
        self.productions.all[production].source
    }

    /// Returns each move of a state, with the letters on which it is made. With `is_greedy`, a
    /// repetition does not end where it could take the first item of an equal repetition.
    pub(crate) fn moves(&self, state: &State, is_greedy: bool) -> Vec<(Letters, Move)> {
        let Self { first, states, productions, .. } = self;
        let soft = match state.reached_by {
            Some(LrSymbol::Begin(component)) if is_greedy => first.soft[component],
            _ => Letters::NONE,
        };
        let mut moves = list![(Letters::of(on), Move::Shift(to)); for &(on, to) in &state.shifts];
        for &(item, set) in &state.reductions {
            let predicate = productions.all[item.production].predicate;
            let admitted = predicate.map_or(Letters::ALL, |it| first.admitted[it]);
            let letters = first.harden(states.sets[set] - soft) & admitted;
            moves.push((letters, Move::Reduce(item.production)));
        }
        for &(symbol, next) in &state.gotos {
            let mut follow = match symbol {
                LrSymbol::Resume(component, _) => states.sets[component],
                LrSymbol::Repeat(..) => Letters::NONE,
                _ => continue,
            };
            for &(copy, set) in &state.repeats {
                follow.add(if copy == symbol { states.sets[set] } else { Letters::NONE });
            }
            let start = first.of(&[symbol]);
            let letters = start.letters | (first.harden(follow) & start.empty_before);
            moves.push((letters, Move::Enter(symbol, next)));
        }
        moves
    }
}
