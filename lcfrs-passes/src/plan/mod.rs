//! Lays an ordered binary grammar out as the tables that the runtime reads.

pub(crate) mod automaton;
mod bottom_up;

mod lookahead;
mod matrix;
pub(crate) mod peel;
mod predictive;
mod regexes;
mod relax;
mod shared;
mod variants;

use lcfrs_grammar::{Diagnostics, Grammar, Symbol, finish_row};
use lcfrs_tables::listing::Rows;
use lcfrs_tables::{Engine, Plan, Strategy};

use crate::passes::factor::{Binary, Factor};

/// The plan, the tables of the engine, and the factors of the listing.
pub(crate) fn build(
    grammar: &Grammar,
    mut binary: Binary,
    strategy: Strategy,
    diagnostics: &mut Diagnostics,
) -> Option<(Plan, Engine, Rows)> {
    let numbers = grammar.terminal_numbers();
    for symbol in binary.factors.iter_mut().flat_map(|factor| &mut factor.components).flatten() {
        if let Symbol::Terminal { terminal, .. } = symbol {
            *terminal = numbers[*terminal];
        }
    }
    if strategy != Strategy::Predictive {
        binary = peel::run(binary);
    }
    let engine = match strategy {
        Strategy::Predictive => Engine::Predictive(predictive::tables(grammar, &binary)),
        Strategy::Matrix => {
            let is_too_wide = |factor: &&Factor| binary.symbols[factor.head].fan_out > 64;
            let variants = binary.factors.iter().find(is_too_wide).map_or_else(|| variants::find(&binary), Err).map_err(|factor| {
                let rule = &grammar.rules[factor.rule];
                let message = format!(
                    "{} has too many components that may be empty for `strategy = matrix`, which would need more than {} products; choose another strategy",
                    grammar.subject(rule),
                    variants::MAX_RULES,
                );
                diagnostics.error(rule.origin.clone(), message);
            });
            Engine::Matrix(matrix::tables(&binary, &variants.ok()?, numbers.len()))
        }
        _ => Engine::BottomUp(bottom_up::tables(&binary, numbers.len())),
    };
    let mut factors = Rows::default();
    for factor in &binary.factors {
        finish_row(&mut factors, &factor.components, None);
    }
    Some((shared::plan(grammar, &binary), engine, factors))
}
