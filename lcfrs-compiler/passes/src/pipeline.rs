//! Runs the passes in order, from a lowered grammar to its tables.

use std::borrow::Cow;

use lcfrs_grammar::{Diagnostics, Grammar, Role, Rule};
use lcfrs_tables::listing::Listing;
use lcfrs_tables::trial::ParseFn;
use lcfrs_tables::{EngineTables, Info, NONE, Plan, Strategy, Weights, info};

use crate::account::{self, Account};
use crate::ambiguity::{self, Inputs};
use crate::base::{greatest, list};
use crate::plan::automaton::{self, Built};
use crate::{check, contact, factor, order, plan, precedence};

/// A grammar that compiled.
pub struct Planned {
    pub info: Info,
    pub plan: Plan,
    pub engine: EngineTables,
    pub weights: Weights,
    pub listing: Listing,
    pub automaton: Option<Built>,
    pub account: String,
}

/// What will run the tables.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    /// Generated code.
    Macro,
    /// A `Program`, in which patterns match nothing.
    Program,
}

/// Compiles a lowered grammar. Returns `None` if `diagnostics` has errors, including those from
/// before the call. `parse_request` parses with the runtime's chart, which this crate does not
/// depend on.
pub fn run(
    written: &Grammar,
    target: Target,
    parse_request: ParseFn,
    diagnostics: &mut Diagnostics,
) -> Option<Planned> {
    if written.sets.is_some() {
        return run_for_sets(written, diagnostics);
    }
    let mut grammar = Cow::Borrowed(written);
    let check::Checked { well_nested, cyclic } = check::run(&mut grammar, diagnostics);
    precedence::run(&mut grammar, diagnostics);
    let (grammar, strategy) = (&*grammar, grammar.options.strategy());
    let factored = &factor::run(grammar, diagnostics);
    if diagnostics.has_errors() {
        return None;
    }
    let ordered = order::run(grammar, &factored.binary, diagnostics)?;

    let contact = &contact::measure(&factored.binary);
    let is_helper = |rule: &Rule| written.nonterminals[rule.head].role == Role::Helper;
    let ranks = list![rule.children.len(); for rule in &written.rules, if !is_helper(rule)];
    let (rank, reduced_rank) = match &written.surface {
        Some(surface) => (surface.rank, surface.reduced_rank.unwrap_or(factored.reduced_rank)),
        None => (greatest(&ranks), factored.reduced_rank),
    };
    let exponent = greatest(&factored.exponents);
    let sizes = [grammar.fan_out(), rank, reduced_rank.min(rank), exponent, contact.rank];
    let info = info(sizes, well_nested, strategy);

    let build_automaton = |with_patterns| match cyclic {
        true => Err("a cycle consumes nothing".into()),
        false => automaton::build(grammar, with_patterns),
    };
    // The conflicts that are reported are those of generated code, whatever the target.
    let is_predictive = strategy == Strategy::Predictive;
    let needs_automaton = is_predictive || ambiguity::matters(grammar);
    let mut automaton = needs_automaton.then(|| build_automaton(true));
    if let (Some(span), Some(Err(cause))) = (grammar.options.deterministic, &automaton) {
        let message = format!("the grammar is not deterministic: it gets no automaton, as {cause}");
        diagnostics.error(span, message);
    }
    let built = automaton.as_ref().and_then(|result| result.as_ref().ok());
    let inputs =
        Inputs { written, grammar, factored, ordered: &ordered, automaton: built, parse_request };
    let choices = &ambiguity::run(&inputs, diagnostics);
    let symbols = &ordered.symbols.clone();
    let tables = plan::build(grammar, ordered, strategy);
    if let Err(rule) = tables {
        let problem = "has too many components for `strategy = matrix`; choose another strategy";
        diagnostics.error(rule.origin.clone(), format!("{} {problem}", grammar.subject(rule)));
    }
    let (mut plan, engine, factors) = tables.ok().filter(|_| !diagnostics.has_errors())?;

    let account = Account { written, grammar, factored, symbols, contact, info, choices };
    let mut chart = String::new();
    if let EngineTables::Matrix(tables) = &engine {
        let automaton = automaton.take().unwrap_or_else(|| build_automaton(true));
        chart = account.matrix_chart(tables, automaton.is_ok_and(|built| built.conflicts() == 0));
    }
    automaton = automaton.filter(|_| is_predictive);
    if let (Target::Macro, Some(Ok(built))) = (target, &mut automaton) {
        built.write_code(grammar);
        for (_, rules) in built.code.as_ref().map_or(&[][..], |code| &code.sequences) {
            let rule = |at: usize| rules.get(at).map_or(NONE, |rule| rule.0);
            plan.sequences.to_mut().push([rule(0), rule(1), rule(2)]);
        }
    }
    let account = account.write(automaton.as_ref(), &chart);
    let has_patterns = grammar.terminals.iter().any(|terminal| terminal.pattern().is_some());
    if target == Target::Program && has_patterns && is_predictive {
        automaton = Some(build_automaton(false));
    }
    let mut automaton = automaton.and_then(Result::ok);
    if let Some(built) = &mut automaton {
        built.add_inventions(grammar, &plan.predicates);
    }

    let weights = plan::weights(grammar, &plan, &engine);
    // The check for cycles has raised the cost of the rules on them.
    let is_cyclic = |rule: usize| grammar.rules[rule].weight != written.rules[rule].weight;
    let listing = Listing { factors, ..written.listing(&is_cyclic) };
    Some(Planned { info, plan, engine, weights, listing, automaton, account })
}

/// Compiles a lexicon for the engine `sets`, which needs few of the passes.
fn run_for_sets(written: &Grammar, diagnostics: &mut Diagnostics) -> Option<Planned> {
    let (tables, cause) = written.sets.as_ref()?;
    check::for_sets(written, cause, diagnostics);
    let surface = written.surface.as_ref().filter(|_| !diagnostics.has_errors())?;
    let binary = factor::run(written, diagnostics).binary;
    let (plan, engine, factors) = plan::build_sets(written, tables, &binary);
    let fan_out = written.options.max_gap_degree.saturating_add(1);
    let sizes = [fan_out, surface.rank, surface.rank.min(2), usize::MAX, usize::MAX];
    let info = info(sizes, !tables.allow_ill_nested || fan_out == 1, Strategy::Sets);
    let weights = plan::weights(written, &plan, &engine);
    let account = account::of_sets(surface, cause);
    let listing = Listing { factors, ..written.listing(&|_| false) };
    Some(Planned { info, plan, engine, weights, listing, automaton: None, account })
}

/// Returns a program without rules, to stand in for a grammar with errors.
pub fn stub() -> Planned {
    let mut diagnostics = Diagnostics::default();
    let planned = run(&Grammar::default(), Target::Program, |_| Vec::new(), &mut diagnostics);
    Planned { automaton: None, ..planned.expect("nothing is wrong with no rules") }
}
