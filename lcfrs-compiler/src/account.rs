//! A readable account of a compiled grammar.

use std::fmt::Write;

use lcfrs_runtime::Info;

use crate::diagnostic::{abridged, counted};
use crate::factor::Factored;
use crate::grammar::{Grammar, variable_name};

/// A longer grammar has only its first rules listed.
const MOST_RULES: usize = 200;

/// `grammar` is `written` after the passes that precede factoring.
pub(crate) fn write(
    written: &Grammar,
    grammar: &Grammar,
    factored: &Factored,
    info: Info,
) -> String {
    let class = match (info.fan_out, info.well_nested) {
        (..=1, _) => "context-free",
        (2, true) => "well-nested LCFRS, as strong as a tree-adjoining grammar at most",
        (_, true) => "well-nested LCFRS",
        (_, false) => "ill-nested LCFRS",
    };
    let mut text = String::new();
    let mut line = |line: String| _ = writeln!(text, "{line}");
    line(format!("class:     {class}"));
    line(format!(
        "size:      {}, {}",
        counted(written.rules.len(), "rule"),
        counted(written.nonterminals.len(), "nonterminal")
    ));
    line(format!("fan-out:   {}", info.fan_out));
    line(format!(
        "rank:      {} as written, {} after rank reduction",
        info.rank, info.reduced_rank
    ));
    line(format!("strategy:  {}", info.strategy));
    line(format!("exponent:  {0}, so n tokens take O(n^{0}) steps at worst", info.exponent));
    let own = |rule: usize| {
        written.rules.get(rule).map(|own| format!("rule {}, {}", rule + 1, written.show(own)))
    };
    if let Some(rule) =
        factored.costs.iter().position(|cost| cost.exponent == info.exponent).and_then(own)
    {
        line(format!("set by:    {rule}"));
    }

    line("\nrules, each with its exponent and any factors:".into());
    let name = |symbol: usize| match factored.binary.symbols[symbol].nonterminal {
        Some(nonterminal) => grammar.nonterminals[nonterminal].name.clone(),
        None => format!("#{}", symbol + 1 - grammar.nonterminals.len()),
    };
    for (number, (rule, cost)) in
        written.rules.iter().zip(&factored.costs).enumerate().take(MOST_RULES)
    {
        line(format!("{:>4}  [{}]  {}", number + 1, cost.exponent, written.show(rule)));
        for &step in cost.steps.iter().rev().take(MOST_RULES).filter(|_| cost.steps.len() > 1) {
            let step = &factored.binary.steps[step];
            let fan_out = |symbol: usize| factored.binary.symbols[symbol].fan_out;
            let body = step
                .children
                .iter()
                .enumerate()
                .map(|(child, &symbol)| (child, name(symbol), fan_out(symbol)));
            let spelled = grammar.spell(&name(step.head), &step.components, body, variable_name);
            line(format!("        [{}]  {}", factored.binary.exponent(step), abridged(&spelled)));
        }
    }
    if written.rules.len() > MOST_RULES {
        line(format!("      and {} more", written.rules.len() - MOST_RULES));
    }
    text
}
