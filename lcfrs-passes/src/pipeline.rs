//! The passes, in order.

use lcfrs_grammar::{Diagnostics, Grammar, Role};
use lcfrs_tables::{Engine, Info, Plan, Strategy, Weights, info};

use crate::passes::{check, contact, factor, order, precedence};
use crate::plan::automaton::Built;
use crate::plan::{self, automaton};
use crate::report::account;

/// A grammar that compiled.
pub struct Planned {
    pub info: Info,
    pub plan: Plan,
    pub engine: Engine,
    pub weights: Weights,
    pub automaton: Option<Built>,
    pub account: String,
}

/// What is to run the tables.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    /// Generated code.
    Macro,
    /// A `Program`, in which patterns match nothing.
    Program,
}

/// Compiles a lowered grammar. `None` if there are errors, from here or from earlier.
pub fn run(written: &Grammar, target: Target, diagnostics: &mut Diagnostics) -> Option<Planned> {
    let mut grammar = written.clone();
    let check::Checked { well_nested, cyclic } = check::run(&mut grammar, diagnostics);
    precedence::stratify(&mut grammar, diagnostics);
    let factored = factor::run(&grammar, diagnostics);
    if diagnostics.has_errors() {
        return None;
    }
    let ordered = order::run(&grammar, &factored.binary, diagnostics)?;

    let contact = contact::measure(&factored.binary);
    let fallback = if grammar.options.weighted { Strategy::BottomUp } else { Strategy::Predictive };
    let strategy = grammar.options.strategy.unwrap_or(fallback);
    let own =
        written.rules.iter().filter(|rule| written.nonterminals[rule.head].role != Role::Helper);
    let rank = own.map(|rule| rule.children.len()).max().unwrap_or(0);
    let (rank, reduced) = match &written.surface {
        Some(surface) => (surface.rank, surface.reduced_rank.unwrap_or(factored.reduced_rank)),
        None => (rank, factored.reduced_rank),
    };
    let info = info(
        [grammar.fan_out(), rank, reduced.min(rank), factored.exponent, contact.rank],
        well_nested,
        strategy,
    );

    let (plan, engine) = plan::build(&grammar, ordered, strategy, diagnostics)?;
    let automaton = (strategy == Strategy::Predictive).then(|| match cyclic {
        true => Err("a cycle consumes nothing".into()),
        false => automaton::build(&grammar, target == Target::Macro),
    });
    let account = account::write(written, &grammar, &factored, &contact, automaton.as_ref(), info);
    let automaton = automaton.and_then(Result::ok);
    let search = if let Engine::BottomUp(tables) = &engine { Some(tables) } else { None };
    let weights: Vec<_> = grammar.rules.iter().map(|rule| rule.weight).collect();
    let weights = Weights::new(&plan, search, &weights);
    Some(Planned { info, plan, engine, weights, automaton, account })
}

/// A program without rules, to stand in for a grammar with errors.
pub fn stub() -> Planned {
    let planned = run(&Grammar::default(), Target::Program, &mut Diagnostics::default());
    Planned { automaton: None, ..planned.expect("nothing is wrong with no rules") }
}
