//! A readable account of a compiled grammar.

use std::collections::BTreeSet;

use lcfrs_runtime::{Info, Strategy};

use crate::contact::Contact;
use crate::diagnostic::abridged;
use crate::factor::{Binary, Factored};
use crate::grammar::{Grammar, variable_name};

/// A longer grammar has only its first rules listed.
const MOST_RULES: usize = 200;

/// `grammar` is `written` after the passes that precede factoring.
pub(crate) fn write(
    written: &Grammar,
    grammar: &Grammar,
    factored: &Factored,
    contact: &Contact,
    info: Info,
) -> String {
    let class = match (info.fan_out, info.well_nested) {
        (..=1, _) => "context-free",
        (2, true) => "well-nested LCFRS, as strong as a tree-adjoining grammar at most",
        (_, true) => "well-nested LCFRS",
        (_, false) => "ill-nested LCFRS",
    };
    let (class, count) = match &written.source {
        Some(source) => (&*source.class, source.items.len()),
        None => (class, written.rules.len()),
    };
    let [noun, nouns] = written.nouns();
    // Each rule's, tree's or entry's exponent.
    let mut exponents = vec![0; count];
    for (number, (rule, cost)) in written.rules.iter().zip(&factored.costs).enumerate() {
        let own = &mut exponents[if written.source.is_some() { rule.item } else { number }];
        *own = cost.exponent.max(*own);
    }
    let show = |at: usize| {
        written.source.as_ref().map_or_else(
            || written.show(&written.rules[at]),
            |source| abridged(&source.items[at].text),
        )
    };

    let mut lines = vec![
        format!("class:     {class}"),
        format!("size:      {count} {}", if count == 1 { noun } else { nouns }),
        format!("fan-out:   {}", info.fan_out),
        format!("rank:      {} as written, {} after factoring", info.rank, info.reduced_rank),
        format!("strategy:  {}", info.strategy),
        format!(
            "contact:   rank {}, {}",
            contact.rank,
            if contact.balanced { "balanced" } else { "unbalanced" }
        ),
        format!("exponent:  {0}, so n tokens take O(n^{0}) steps at worst", info.exponent),
    ];
    let dearest = exponents.iter().position(|&exponent| exponent == info.exponent);
    lines.extend(dearest.map(|at| format!("set by:    {noun} {}, {}", at + 1, show(at))));
    lines.push(format!(
        "\n{nouns}, each with its exponent{}:",
        if written.source.is_some() { "" } else { " and any factors" }
    ));
    for (at, exponent) in exponents.iter().enumerate().take(MOST_RULES) {
        lines.push(format!("{:>4}  [{exponent}]  {}", at + 1, show(at)));
        let steps = if written.source.is_some() { &[][..] } else { &factored.costs[at].steps };
        lines.extend(
            steps
                .iter()
                .rev()
                .take(MOST_RULES)
                .filter(|_| steps.len() > 1)
                .map(|&step| factor(grammar, &factored.binary, step)),
        );
    }
    lines.extend((count > MOST_RULES).then(|| format!("      and {} more", count - MOST_RULES)));
    if info.strategy == Strategy::Matrix && written.source.is_none() {
        matrices(grammar, &factored.binary, contact, &mut lines);
    }
    lines.join("\n") + "\n"
}

fn matrices(grammar: &Grammar, binary: &Binary, contact: &Contact, lines: &mut Vec<String>) {
    if contact.padded.is_empty() {
        lines.push("\nevery rule is in single-initial form".into());
    } else {
        lines.push(
            "\nfor single-initial form, these count an empty component more in their first child:"
                .into(),
        );
        lines.extend(
            contact.padded.iter().take(MOST_RULES).map(|&step| factor(grammar, binary, step)),
        );
    }
    lines.push("\nconfigurations, as the endpoints that number a matrix's rows:".into());
    for (&symbol, own) in contact.configurations.iter().take(MOST_RULES) {
        let own = own
            .iter()
            .map(|rows| format!("{:?}", rows.iter().map(|row| row + 1).collect::<BTreeSet<_>>()));
        lines.push(format!(
            "      {}: {}",
            name(grammar, binary, symbol),
            own.collect::<Vec<_>>().join(" ")
        ));
    }
}

/// Pieces are called `#1`, `#2` and so on.
fn name(grammar: &Grammar, binary: &Binary, symbol: usize) -> String {
    match binary.symbols[symbol].nonterminal {
        Some(nonterminal) => grammar.nonterminals[nonterminal].name.clone(),
        None => format!("#{}", symbol + 1 - grammar.nonterminals.len()),
    }
}

fn factor(grammar: &Grammar, binary: &Binary, step: usize) -> String {
    let name = |symbol| name(grammar, binary, symbol);
    let step = &binary.steps[step];
    let body = step
        .children
        .iter()
        .enumerate()
        .map(|(child, &symbol)| (child, name(symbol), binary.symbols[symbol].fan_out));
    let spelled = grammar.spell(&name(step.head), &step.components, body, variable_name);
    format!("        [{}]  {}", binary.exponent(step), abridged(&spelled))
}
