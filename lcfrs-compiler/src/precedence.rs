//! Afterwards no rule has a precedence: a nonterminal with operator rules is a chain of levels,
//! loosest first, joined by transparent rules. Written rules keep their numbers.

use std::collections::BTreeMap;

use crate::diagnostic::Diagnostics;
use crate::grammar::{Grammar, Nonterminal, Rule, Symbol};

pub(crate) fn stratify(grammar: &mut Grammar, diagnostics: &mut Diagnostics) {
    let mut operators: BTreeMap<usize, BTreeMap<u32, [bool; 2]>> = BTreeMap::new();
    for rule in &grammar.rules {
        let Some(precedence) = rule.precedence else { continue };
        let (name, level) = (&grammar.nonterminals[rule.head].name, precedence.level);
        if operands(rule) == [None; 2] {
            let message = format!(
                "precedence has no effect here: this rule of `{name}` must have one component that begins or ends with `{name}`; remove the attribute"
            );
            diagnostics.error(rule.origin.clone(), message);
        } else if *operators.entry(rule.head).or_default().entry(level).or_insert(precedence.binds)
            != precedence.binds
        {
            let message = format!(
                "an earlier rule of `{name}` gives level {level} another associativity; use the same one, or a level of its own"
            );
            diagnostics.error(rule.origin.clone(), message);
        }
    }
    for (head, levels) in operators {
        let Nonterminal { name, origin, .. } = grammar.nonterminals[head].clone();
        let mut chain = vec![head];
        for level in levels.keys() {
            chain.push(grammar.nonterminals.len());
            grammar.nonterminals.push(Nonterminal {
                name: format!("{name}>{level}"),
                ..grammar.nonterminals[head].clone()
            });
        }
        for rule in grammar.rules.iter_mut().filter(|rule| rule.head == head) {
            let Some(precedence) = rule.precedence.take() else {
                rule.head = chain[levels.len()];
                continue;
            };
            let own = levels.range(..precedence.level).count();
            for (operand, binds) in operands(rule).into_iter().zip(precedence.binds) {
                if let Some(child) = operand {
                    rule.children[child] = chain[own + usize::from(!binds)];
                }
            }
            rule.head = chain[own];
        }
        grammar
            .rules
            .extend(chain.windows(2).map(|pair| Rule::alias(pair[0], pair[1], origin.clone())));
    }
}

/// The children at the two ends of the rule, where they are its own nonterminal.
fn operands(rule: &Rule) -> [Option<usize>; 2] {
    let [component] = &rule.components[..] else { return [None; 2] };
    [component.first(), component.last()].map(|symbol| match symbol {
        Some(&Symbol::Variable { child, .. }) if rule.children[child] == rule.head => Some(child),
        _ => None,
    })
}
