//! Afterwards every rule uses its children's components first to last, so a phrase's components
//! stand in the input in their own order. Only what the start symbols reach is left.
//!
//! A symbol is copied for each order in which its components are used. This must follow
//! factoring: a reordered rule need not be well-nested.

use crate::diagnostic::Diagnostics;
use crate::factor::{Binary, Step};
use crate::grammar::{Grammar, Symbol};
use crate::graph::Interner;

/// Copying may add this many rules.
const MOST_COPIES: usize = 200_000;

pub(crate) fn run(
    grammar: &Grammar,
    factored: &Binary,
    diagnostics: &mut Diagnostics,
) -> Option<Binary> {
    let mut by_head = vec![Vec::new(); factored.symbols.len()];
    factored.steps.iter().for_each(|step| by_head[step.head].push(step));

    let mut variants: Interner<(usize, Vec<usize>)> = Interner::default();
    let starts = factored.starts.iter().map(|&start| variants.number((start, vec![0]))).collect();
    let mut ordered = Binary { symbols: Vec::new(), steps: Vec::new(), starts };
    while let Some((symbol, order)) = variants.values.get(ordered.symbols.len()).cloned() {
        for &step in &by_head[symbol] {
            let mut orders = vec![Vec::new(); step.children.len()];
            let mut renumber = |symbol: &Symbol| match *symbol {
                Symbol::Variable { child, component } => {
                    orders[child].push(component);
                    Symbol::Variable { child, component: orders[child].len() - 1 }
                }
                terminal => terminal,
            };
            let components = order
                .iter()
                .map(|&at| step.components[at].iter().map(&mut renumber).collect())
                .collect();
            let children = step
                .children
                .iter()
                .zip(orders)
                .map(|(&child, order)| variants.number((child, order)));
            let (head, children) = (ordered.symbols.len(), children.collect());
            ordered.steps.push(Step {
                head,
                children,
                components,
                order: step.order.clone(),
                ..*step
            });
            if ordered.steps.len() > factored.steps.len() + MOST_COPIES {
                let rule = &grammar.rules[step.source];
                let message = format!(
                    "the components of `{}` are permuted in so many ways that the parser would need more than {MOST_COPIES} rules; permute fewer of them",
                    grammar.nonterminals[rule.head].name,
                );
                diagnostics.error(rule.origin.clone(), message);
                return None;
            }
        }
        ordered.symbols.push(factored.symbols[symbol]);
    }
    Some(ordered)
}
