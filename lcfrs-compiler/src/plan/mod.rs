//! Lays an ordered binary grammar out as the tables that the runtime reads.

mod bottom_up;
mod direct;
mod lookahead;
mod matrix;
mod peel;
mod predictive;
mod relax;
mod variants;

use lcfrs_runtime::__private::{self as rt, END, Engine, Form, NONE, Plan, TOKEN, Words};
use lcfrs_runtime::Strategy;

use crate::diagnostic::Diagnostics;
use crate::factor::{Binary, Step};
use crate::grammar::{Cue, Grammar, Rule, Symbol, Terminal};
use crate::graph::Interner;

pub(crate) fn build(
    grammar: &Grammar,
    mut binary: Binary,
    strategy: Strategy,
    diagnostics: &mut Diagnostics,
) -> Option<(Plan, Engine)> {
    let numbers = grammar.terminal_numbers();
    for symbol in binary.steps.iter_mut().flat_map(|step| &mut step.components).flatten() {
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
            let is_too_wide = |step: &&Step| binary.symbols[step.head].fan_out > 64;
            let variants = binary.steps.iter().find(is_too_wide).map_or_else(|| variants::find(&binary), Err).map_err(|step| {
                let rule = &grammar.rules[step.source];
                let message = format!(
                    "{} has too many components that may be empty for `strategy = matrix`, which would need more than {} products; choose another strategy",
                    grammar.subject(rule),
                    variants::MOST_RULES,
                );
                diagnostics.error(rule.origin.clone(), message);
            });
            Engine::Matrix(matrix::tables(&binary, &variants.ok()?, numbers.len()))
        }
        _ => Engine::BottomUp(bottom_up::tables(&binary, numbers.len())),
    };
    Some((shared(grammar, &binary), engine))
}

fn shared(grammar: &Grammar, binary: &Binary) -> Plan {
    let (mut labels, mut spellings) = (Interner::default(), Interner::default());
    let (mut forms, mut symbols) = (Vec::new(), Vec::new());
    let rules = grammar.rules.iter().map(|rule| {
        let (spelling, variables) = spelling(grammar, rule);
        let (form, new) = spellings.insert((spelling, rule.children.len()));
        if new {
            let from = symbols.len() as u32;
            symbols.extend(&spellings.values[form].0);
            let (rank, fan_out) = (rule.children.len() as u32, rule.components.len() as u32);
            forms.push(Form { from, to: symbols.len() as u32, rank, fan_out, variables });
        }
        let label = grammar.nonterminals[rule.head]
            .label
            .as_deref()
            .map_or(NONE, |label| labels.number(label) as u32);
        rt::Rule {
            label,
            form: form as u32,
            marks: marks(rule) as u32,
            log_weight_bits: rule.weight.log.to_bits(),
        }
    });
    let rules = rules.collect();

    let (mut known, mut offsets, mut orders) = (Interner::default(), Vec::new(), Vec::new());
    let steps = binary.steps.iter().map(|step| {
        let order = (!step.order.is_empty()).then(|| {
            let (number, new) = known.insert(&step.order);
            if new {
                offsets.push(orders.len() as u32);
                orders.extend(&step.order);
            }
            offsets[number]
        });
        let rule = if step.completes { grammar.written(step.source) as u32 } else { NONE };
        rt::Step { rule, order: order.unwrap_or(NONE), cost: step.cost }
    });
    let steps = steps.collect();

    let words = grammar.terminals.iter().filter_map(|terminal| match terminal {
        Terminal::Word(word) => Some(word),
        Terminal::Pattern(_) => None,
    });
    let (mut scripts, mut cues, mut sites) = (Vec::new(), Vec::new(), Vec::new());
    let mut label = |name: usize| labels.number(&grammar.names.values[name]) as u32;
    for script in grammar.rules.iter().filter_map(|rule| rule.script.as_deref()) {
        scripts.push(rt::Script { cues: cues.len() as u32, sites: sites.len() as u32 });
        sites.extend(script.sites.iter().map(|site| site.map_or(NONE, &mut label)));
        cues.extend(script.cues.iter().chain([&Cue::Gap]).map(|cue| {
            let (kind, value) = match *cue {
                Cue::Symbol(Symbol::Variable { child, component }) => {
                    (child as u32, component as u32)
                }
                Cue::Symbol(Symbol::Terminal { .. }) => (TOKEN, 0),
                Cue::Gap => (END, 0),
                Cue::Open(name) => (rt::OPEN, label(name)),
                Cue::Close => (rt::CLOSE, 0),
            };
            rt::Cue { kind, value }
        }));
    }
    Plan {
        scripts: scripts.into(),
        cues: cues.into(),
        sites: sites.into(),
        labels: labels.values.into_iter().collect(),
        rules,
        forms: forms.into(),
        symbols: symbols.into(),
        steps,
        orders: orders.into(),
        words: Words {
            classes: grammar.options.unknown_words.is_some(),
            tagged: grammar.options.tagged.is_some(),
            ..Words::new(words.collect(), grammar.characters)
        },
    }
}

/// How many marks the rule's action needs.
fn marks(rule: &Rule) -> usize {
    if rule.reads_input { rule.components.iter().map(|symbols| symbols.len() + 1).sum() } else { 0 }
}

/// The symbols of a rule's [`Form`], and how many are variables.
fn spelling(grammar: &Grammar, rule: &Rule) -> (Vec<u32>, u32) {
    let firsts = offsets(rule.children.iter().map(|&child| grammar.nonterminals[child].fan_out));
    let number = |symbol: &Symbol| match *symbol {
        Symbol::Terminal { .. } => TOKEN,
        Symbol::Variable { child, component } => (firsts[child] + component) as u32,
    };
    let spelling =
        rule.components.iter().flat_map(|symbols| symbols.iter().map(number).chain([END]));
    (spelling.collect(), firsts[rule.children.len()] as u32)
}

/// The shape of a peeled step.
fn spell(step: &Step) -> Vec<u8> {
    let child = |symbol: &Symbol| match *symbol {
        Symbol::Variable { child, .. } => child as u8,
        Symbol::Terminal { .. } => unreachable!("terminals have been peeled off"),
    };
    step.components
        .iter()
        .map(|symbols| symbols.iter().map(child).collect::<Vec<_>>())
        .collect::<Vec<_>>()
        .join(&rt::bottom_up::GAP)
}

/// Where each of some lengths begins when they are laid end to end, and then their sum.
fn offsets(lengths: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut sum = 0;
    lengths.chain([0]).map(|length| (sum, sum += length).0).collect()
}

/// The number of each symbol's first component, and then the number of all components.
fn first_components(binary: &Binary) -> Vec<usize> {
    offsets(binary.symbols.iter().map(|symbol| symbol.fan_out))
}
