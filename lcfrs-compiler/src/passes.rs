//! The passes, in order.

use lcfrs_runtime::__private::{info, program};
use lcfrs_runtime::{Program, Strategy};

use crate::diagnostic::Diagnostics;
use crate::grammar::{Grammar, Kind, Terminal};
use crate::{account, check, contact, factor, order, plan, precedence};

/// A grammar that compiled.
#[derive(Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// The parser's tables.
    pub program: Program,
    /// What `G::ACCOUNT` would be: the rules, their factors and their cost, as text.
    pub account: String,
    /// Whether it is a grammar `for char`.
    pub characters: bool,
    /// Its pattern terminals, as written. They need Rust to run, so in `program` they match nothing.
    pub patterns: Vec<String>,
    /// The warnings.
    pub warnings: Diagnostics,
}

/// Compiles a lowered grammar. `None` if there are errors, from here or from earlier.
pub fn run(written: &Grammar, diagnostics: &mut Diagnostics) -> Option<Compiled> {
    let mut grammar = written.clone();
    let well_nested = check::run(&mut grammar, diagnostics);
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
        written.rules.iter().filter(|rule| written.nonterminals[rule.head].kind != Kind::Helper);
    let rank = own.map(|rule| rule.children.len()).max().unwrap_or(0);
    let (rank, reduced) = match &written.source {
        Some(source) => (source.rank, source.reduced_rank.unwrap_or(factored.reduced_rank)),
        None => (rank, factored.reduced_rank),
    };
    let info = info(
        [check::fan_out(&grammar), rank, reduced.min(rank), factored.exponent, contact.rank],
        well_nested,
        strategy,
    );

    let (plan, engine) = plan::build(&grammar, ordered, strategy, diagnostics)?;
    let account = account::write(written, &grammar, &factored, &contact, info);
    let patterns = grammar.terminals.iter().filter_map(|terminal| match terminal {
        Terminal::Pattern(pattern) => Some(format!("[{}]", crate::tokens::spell(pattern))),
        Terminal::Word(_) => None,
    });
    Some(Compiled {
        characters: grammar.characters,
        patterns: patterns.collect(),
        program: program(info, plan, engine),
        account,
        warnings: diagnostics.clone(),
    })
}

/// A program without rules, to stand in for a grammar with errors.
pub fn stub() -> Compiled {
    run(&Grammar::default(), &mut Diagnostics::default()).expect("nothing is wrong with no rules")
}
