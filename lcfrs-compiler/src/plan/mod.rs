//! Lays an ordered binary grammar out as the tables that the runtime reads.

mod bottom_up;
mod lookahead;
mod peel;
mod predictive;
mod relax;

use lcfrs_runtime::__private::{self as rt, END, Engine, Form, NONE, Plan, TOKEN, Words};
use lcfrs_runtime::Strategy;

use crate::factor::Binary;
use crate::grammar::{Cue, Grammar, Rule, Symbol, Terminal};
use crate::graph::Interner;

pub(crate) fn build(grammar: &Grammar, mut binary: Binary, strategy: Strategy) -> (Plan, Engine) {
    let numbers = grammar.terminal_numbers();
    for symbol in binary.steps.iter_mut().flat_map(|step| &mut step.components).flatten() {
        if let Symbol::Terminal { terminal, .. } = symbol {
            *terminal = numbers[*terminal];
        }
    }
    let engine = if strategy == Strategy::Predictive {
        Engine::Predictive(predictive::tables(grammar, &binary))
    } else {
        binary = peel::run(binary);
        Engine::BottomUp(bottom_up::tables(&binary, numbers.len()))
    };
    (shared(grammar, &binary), engine)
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
        rt::Rule { label, form: form as u32, log_weight: rule.weight.log }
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
        let rule = if step.completes { step.source as u32 } else { NONE };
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
        words: Words::new(words.collect(), grammar.characters),
    }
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

/// Where each of some lengths begins when they are laid end to end, and then their sum.
fn offsets(lengths: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut sum = 0;
    lengths.chain([0]).map(|length| (sum, sum += length).0).collect()
}

/// The number of each symbol's first component, and then the number of all components.
fn first_components(binary: &Binary) -> Vec<usize> {
    offsets(binary.symbols.iter().map(|symbol| symbol.fan_out))
}
