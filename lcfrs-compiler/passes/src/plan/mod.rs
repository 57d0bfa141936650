//! Lays out an ordered binary grammar as the tables that the runtime reads.

pub(crate) mod automaton;
mod bottom_up;
mod first_follow;
mod inventions;
mod lengths;
mod lexicon;
mod matrix;
mod names;

pub(crate) mod predicate_nfa;
mod predictive;
mod shared;

use lcfrs_grammar::{Grammar, Rule, Symbol, finish_row};
use lcfrs_tables::lexicon::Lists;
use lcfrs_tables::listing::Rows;
use lcfrs_tables::{EngineTables, Plan, Strategy, Weights, sets};

use crate::base::{defaults, list};
use crate::factor::Binary;
use crate::peel;

/// The plan, the engine's tables, and the factors as the listing spells them.
type Tables = (Plan, EngineTables, Rows);

/// Builds the tables for a strategy. If a rule has too many components for the matrix engine, that
/// rule is the error.
pub(crate) fn build(
    grammar: &Grammar,
    mut binary: Binary,
    strategy: Strategy,
) -> Result<Tables, &Rule> {
    // From here on, terminals have the numbers that they have at run time.
    let numbers = grammar.terminal_numbers();
    for factor in &mut binary.factors {
        for symbol in factor.components.iter_mut().flatten() {
            if let Symbol::Terminal { terminal, .. } = symbol {
                *terminal = numbers[*terminal];
            }
        }
    }
    if strategy != Strategy::Predictive {
        binary = peel::run(binary);
    }
    let is_matrix = strategy == Strategy::Matrix;
    if let Some(factor) = binary.factors.iter().find(|it| is_matrix && it.components.len() > 64) {
        return Err(&grammar.rules[factor.rule]);
    }
    let mut plan = shared::plan(grammar, &binary);
    let (engine, places) = match strategy {
        Strategy::Predictive => {
            let names = names::NameNumbers::new(grammar);
            plan.names = names.table();
            predictive::tables(grammar, &binary, names)
        }
        Strategy::Matrix => matrix::tables(&binary),
        Strategy::BottomUp => bottom_up::tables(&binary, numbers.len()),
        _ => unreachable!("the strategy `{strategy}` has no tables for rules"),
    };
    let mut factors = Rows::default();
    for factor in &binary.factors {
        finish_row(&mut factors, &factor.components, None);
    }
    // A copy can contain any token, so no factor can be ruled out by its terminals.
    if !plan.copies {
        plan.lexicon = lexicon::build(&binary, numbers.len(), &places, &engine);
    }
    Ok((plan, engine, factors))
}

/// Like [`build`], for the engine `sets`. Its front end has made all tables but the words, and
/// rules that need no factoring.
pub(crate) fn build_sets(grammar: &Grammar, tables: &sets::Tables, binary: &Binary) -> Tables {
    debug_assert_eq!(binary.factors.len(), grammar.rules.len());
    let (numbers, mut factors) = (grammar.terminal_numbers(), Rows::default());
    let mut words: Vec<Vec<u32>> = defaults(numbers.len());
    for (number, rule) in grammar.rules.iter().enumerate() {
        if let Some(&Symbol::Terminal { terminal, .. }) = rule.components[0].first() {
            words[numbers[terminal]].push(number as u32);
        }
        finish_row(&mut factors, &rule.components, Some(&numbers));
    }
    let plan = Plan { has_positions: true, ..shared::plan(grammar, binary) };
    (
        plan,
        EngineTables::Sets(sets::Tables { words: Lists::new(&words), ..tables.clone() }),
        factors,
    )
}

pub(crate) fn weights(grammar: &Grammar, plan: &Plan, engine: &EngineTables) -> Weights {
    let weights = Weights::new(&list![rule.weight; for rule in &grammar.rules]);
    if let EngineTables::BottomUp(tables) = engine {
        weights.with_search(plan, tables)
    } else {
        weights
    }
}
