//! Builds an LALR(1) automaton from the rules as written, and its Rust code.
//!
//! Conflicts stay in the tables. Lookahead automata settle some of them, and the runtime parses the
//! rest by GLR. So lookahead decides only how fast an answer comes, and never which answer.

mod actions;
pub(crate) mod alphabet;
pub(crate) mod analysis;
pub(crate) mod choices;
mod classes;
mod code;
mod cutter;
mod first;
mod items;

pub(crate) mod letters;
mod lookahead;
mod predicate_dfa;
mod productions;
mod rivals;
mod runs;

pub(crate) mod states;
pub(crate) mod symbols;

use lcfrs_grammar::Grammar;
use lcfrs_tables::TerminalId;
use lcfrs_tables::automaton::{Action, Automaton, Child, NOTHING, Production};
use lcfrs_tables::automaton::{FIRST, LAST, LEAF, NOTED, RECOVERS, SHOWN};
use lcfrs_tables::predicates::Predicates;

use crate::base::{fixpoint, is_written, list, raise, written_head};
use analysis::Analysis;
use choices::{Cause, Choice};
pub use classes::Classes;
pub use code::Code;
use letters::Letters;
use symbols::LrSymbol;

/// A grammar with more rules gets no automaton, and parses all input with the chart.
pub(crate) const MAX_RULES: usize = 2000;

/// An automaton, and what generated code needs to run it.
pub struct Built {
    pub tables: Automaton,
    pub(crate) analysis: Analysis,
    pub(crate) choices: Vec<Choice>,

    /// `None` if the code would be too long.
    pub code: Option<Code>,
}

impl Built {
    /// For a grammar of tokens, returns the classes that are its atoms from 2 on.
    pub fn classes(&self) -> &Classes {
        &self.analysis.alphabet.classes
    }

    /// For each class, returns the classes from which `deterministic` needs it to be disjoint.
    pub fn rivals(&self) -> Vec<Vec<usize>> {
        rivals::find(&self.tables, &self.analysis.alphabet)
    }

    /// Returns the pattern of each test, as an index into the grammar's terminals.
    pub fn tests(&self) -> &[TerminalId] {
        &self.analysis.alphabet.tests
    }

    /// Adds the tokens that a repair may insert.
    pub(crate) fn add_inventions(&mut self, grammar: &Grammar, predicates: &Predicates) {
        super::inventions::add_samples(
            &mut self.tables,
            grammar,
            &self.analysis.alphabet,
            predicates,
        );
    }

    /// Counts the cells with a conflict. Those that their own token decides have a plain action.
    pub(crate) fn conflicts(&self) -> usize {
        let mut count = 0;
        for &cell in &*self.tables.actions {
            count += usize::from(matches!(Action::decode(cell), Action::Conflict(_)));
        }
        count
    }

    pub(crate) fn write_code(&mut self, grammar: &Grammar) {
        self.code = code::write(grammar.rules.len(), &self.tables, &self.analysis);
    }
}

/// Fails with the reason why there is no automaton. Unless `with_patterns`, patterns match nothing.
pub(crate) fn build(grammar: &Grammar, with_patterns: bool) -> Result<Built, String> {
    let count = grammar.rules.len();
    if count > MAX_RULES {
        return Err(match grammar.rules.iter().filter(|rule| is_written(rule)).count() {
            written @ ..=MAX_RULES => format!(
                "precedence turns its {written} rules into {count}, and the most is {MAX_RULES} (each level of prefix or postfix operators multiplies them)"
            ),
            _ => format!(
                "the grammar has more than {MAX_RULES} rules, counting those for repetitions and groups"
            ),
        });
    }
    let analysis = Analysis::new(grammar, with_patterns)?;
    let mut tables = analysis.alphabet.tables(grammar);
    tables.copies = grammar.copies();
    analysis.predicates.store(&mut tables);
    let is_shown = shown(grammar);
    add_productions(&mut tables, grammar, &analysis, &is_shown)?;
    let moves = actions::fill(&mut tables, &analysis)?;
    lookahead::add(&mut tables, &analysis, grammar.options.deterministic.is_some());
    items::add(&mut tables, grammar, &analysis, &moves)?;
    runs::add(&mut tables, &analysis, &list![!is_shown; for is_shown in &is_shown]);
    let choices = choices::find(&tables, &analysis);
    tables.has_choices = choices.iter().any(|choice| choice.cause != Cause::Greedy);
    Ok(Built { tables, analysis, choices, code: None })
}

/// Returns which nonterminals may occur outside all phrases that a `leaf` statement names.
fn shown(grammar: &Grammar) -> Vec<bool> {
    let mut is_shown = vec![false; grammar.nonterminals.len()];
    for &(start, _) in &grammar.starts {
        is_shown[start] = true;
    }
    fixpoint(grammar.rules.len(), &mut |number| {
        let (rule, mut changed) = (&grammar.rules[number], false);
        let is_open =
            is_shown[rule.head] && (rule.transparent || !grammar.nonterminals[rule.head].is_leaf);
        for &child in &rule.children {
            changed |= is_open && raise(&mut is_shown[child]);
        }
        changed
    });
    is_shown
}

fn add_productions(
    tables: &mut Automaton,
    grammar: &Grammar,
    Analysis { productions, states, first, .. }: &Analysis,
    is_shown: &[bool],
) -> Result<(), String> {
    tables.has_gaps = !productions.stages.is_empty() || tables.copies;
    tables.interleaves = productions.interleaves;
    tables.is_continuous = productions.stages.is_empty();
    let (recovered, mut recoverable) =
        (list![it.recovers; for it in &grammar.rules, if it.recovers.is_some()], Letters::NONE);
    let (rule_flags, mut operands, mut children) = (rule_flags(grammar), Vec::new(), Vec::new());
    for production in &productions.all {
        let (first_operand, first_child) = (operands.len() as u16, children.len() as u16);
        operands.extend_from_slice(&production.operands);
        let mut remaining = &production.children[..];
        for (place, symbol) in production.symbols.iter().enumerate() {
            let (LrSymbol::Begin(_) | LrSymbol::Resume(..)) = symbol else { continue };
            let Some(&(number, component)) = remaining.split_off_first() else { break };
            children.push(Child {
                number: number as u16,
                place: place as u16,
                completes: productions.is_last(component),
                noted: productions.components[component].has_actions,
            });
        }
        if operands.len().max(children.len()) > usize::from(u16::MAX) {
            return Err("its rules are too long".into());
        }
        tables.is_continuous &= production.children.is_sorted();
        let head = &productions.components[production.head];
        let is_noted = if tables.interleaves { head.has_actions } else { production.has_action };
        let mut flags = *rule_flags.get(production.rule.index()).unwrap_or(&0);
        if let Some((head, _)) = head.written {
            let nonterminal = &grammar.nonterminals[head];
            flags |= if is_shown[head] && nonterminal.label.is_some() { SHOWN } else { 0 };
            flags |= if nonterminal.is_leaf { LEAF } else { 0 };
        }

        if head.written.is_some()
            && recovered.contains(&Some(written_head(grammar, &grammar.rules[production.source])))
        {
            flags |= RECOVERS;
            recoverable.add(first.of(&[LrSymbol::Begin(production.head)]).letters);
        }
        tables.productions.to_mut().push(Production {
            len: production.symbols.len() as u16,
            column: head.column.unwrap_or(NOTHING),
            next: production.next.map_or(NOTHING, |stage| states.entry(stage)),
            rule: production.rule.0,
            operands: [first_operand, operands.len() as u16],
            children: [first_child, children.len() as u16],
            flags: flags | if is_noted { NOTED } else { 0 },
        });
    }
    if !recovered.is_empty() {
        tables.recoverable = vec![recoverable.to_bytes()].into();
    }
    (tables.operands, tables.children) = (operands.into(), children.into());
    Ok(())
}

/// Flags the [`FIRST`] and the [`LAST`] rule of each nonterminal as written.
fn rule_flags(grammar: &Grammar) -> Vec<u8> {
    let mut flags = vec![0; grammar.rules.len()];
    let mut latest = vec![usize::MAX; grammar.nonterminals.len()];
    for (number, rule) in grammar.rules.iter().enumerate() {
        if is_written(rule) {
            flags[number] = LAST;
            match std::mem::replace(&mut latest[written_head(grammar, rule)], number) {
                usize::MAX => flags[number] |= FIRST,
                earlier => flags[earlier] &= !LAST,
            }
        }
    }
    flags
}
