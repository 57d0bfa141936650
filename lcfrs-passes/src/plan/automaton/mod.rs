//! Builds an LALR(1) automaton from the rules as written, and its code.
//!
//! Conflicts stay in the tables. A finite automaton that looks further ahead settles some, and
//! the runtime tries both ways at the rest, so lookaheads only ever decide how fast an answer comes.

mod actions;
mod alphabet;
mod code;
mod first;
mod letters;
mod productions;
mod scouts;
mod states;

use lcfrs_tables::automaton::{Automaton, Child, FIRST, LAST, NOTED, NOTHING, Production};
use lcfrs_tables::{RuleId, TerminalId};

use alphabet::Alphabet;
pub use code::Code;
use first::First;
use productions::Productions;
use states::States;

use lcfrs_grammar::{Grammar, Variant};

/// A larger grammar keeps the chart.
const MAX_RULES: usize = 2000;

/// An automaton, and what generated code needs to run it.
pub struct Built {
    pub tables: Automaton,
    /// For a grammar of tokens, the spellings of each atom from 2 on.
    pub variants: Vec<Vec<Variant>>,
    /// The pattern of each test, among the grammar's own terminals.
    pub tests: Vec<TerminalId>,
    /// `None` if it would be too long.
    pub code: Option<Code>,
}

/// Fails with the reason why the grammar gets none. With `generated`, patterns can match and the
/// automaton gets code.
pub(crate) fn build(grammar: &Grammar, generated: bool) -> Result<Built, String> {
    if grammar.rules.len() > MAX_RULES {
        return Err(format!("the grammar has more than {MAX_RULES} rules"));
    }
    let alphabet = Alphabet::new(grammar, generated)?;
    let productions = Productions::new(grammar)?;
    let first = First::new(&productions, &alphabet);
    let states = States::new(&productions, &alphabet, &first)?;
    let mut tables = alphabet.tables(grammar);
    add_productions(&mut tables, grammar, &productions, &states)?;
    actions::fill(&mut tables, &productions, &first, &states)?;
    scouts::add(&mut tables, &productions, &states);
    let code = generated
        .then(|| code::write(grammar.rules.len(), &tables, &productions, &states))
        .flatten();
    Ok(Built { tables, variants: alphabet.variants, tests: alphabet.tests, code })
}

fn add_productions(
    tables: &mut Automaton,
    grammar: &Grammar,
    productions: &Productions,
    states: &States,
) -> Result<(), String> {
    (tables.has_gaps, tables.permutes) = (!productions.stages.is_empty(), productions.permutes);
    tables.interleaves = productions.interleaves;
    let ranks = productions::rule_ranks(grammar);
    let (mut operands, mut children) = (Vec::new(), Vec::new());
    for own in &productions.all {
        let before = [operands.len(), children.len()];
        operands.extend(&own.operands);
        children.extend(own.children.iter().map(|&(number, component)| Child {
            number: number as u16,
            noted: productions.components[component].has_actions,
        }));
        if operands.len().max(children.len()) > usize::from(u16::MAX) {
            return Err("its rules are too long".into());
        }
        let is_noted = if productions.interleaves {
            productions.components[own.head].has_actions
        } else {
            own.has_action
        };
        let [is_first, is_last] =
            if own.rule == RuleId::NONE { [false; 2] } else { ranks[own.rule] };
        let flags = [(is_noted, NOTED), (is_first, FIRST), (is_last, LAST)];
        tables.productions.to_mut().push(Production {
            len: own.symbols.len() as u16,
            column: productions.components[own.head].column.unwrap_or(NOTHING),
            next: own.next.map_or(NOTHING, |stage| states.entry(stage)),
            rule: own.rule.0,
            operands: [before[0], operands.len()].map(|at| at as u16),
            children: [before[1], children.len()].map(|at| at as u16),
            flags: flags.iter().filter(|(is_set, _)| *is_set).map(|(_, flag)| flag).sum(),
        });
    }
    (tables.operands, tables.children) = (operands.into(), children.into());
    Ok(())
}
