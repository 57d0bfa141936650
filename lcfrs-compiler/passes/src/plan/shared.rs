//! Builds the [`Plan`]: the tables that all engines share, which lead from factors back to the
//! rules as written.

use lcfrs_grammar::{Grammar, Rule, Symbol, TemplateItem, Terminal};
use lcfrs_tables::{self as runtime, CLOSE, END, Form, NONE, OPEN, Plan, Strings, TOKEN, Words};

use super::{inventions, predicate_nfa};
use crate::base::{Interner, Map, is_written, list, offsets, to_u32, written_head};
use crate::factor::Binary;

/// Builds the plan, except for `names`, `lexicon`, `sequences` and `has_positions`, which the
/// callers set.
pub(super) fn plan(grammar: &Grammar, binary: &Binary) -> Plan {
    let (mut labels, mut spellings) = (Interner::<&str>::default(), Interner::default());
    let (mut rules, mut forms, mut symbols) = (Vec::new(), Vec::new(), Vec::new());
    let (mut reads, mut payloads, mut leaves) = (Vec::new(), Vec::new(), Vec::new());
    for (number, rule) in grammar.rules.iter().enumerate() {
        let (spelling, variables) = spelling(grammar, rule);
        let (form, is_new) = spellings.insert((rule.children.len(), spelling));
        if is_new {
            let ((rank, spelling), from) = (&spellings.values[form], symbols.len() as u32);
            symbols.append(&mut to_u32(spelling));
            let (rank, fan_out) = (*rank as u32, rule.components.len() as u32);
            forms.push(Form { from, to: symbols.len() as u32, rank, fan_out, variables });
        }
        let mut row = runtime::Rule { label: NONE, form: form as u32, reads: NONE };
        if let Some(label) = &grammar.nonterminals[rule.head].label {
            let (number, is_new) = labels.insert(label);
            row.label = number as u32;
            if is_new && grammar.nonterminals[rule.head].is_leaf {
                leaves.push(row.label);
            }
        }
        if let Some(marks) = &rule.reads {
            row.reads = reads.len() as u32;
            reads.push(marks.len());
            reads.extend_from_slice(marks);
        }
        rules.push(row);
        for &[from, to] in if rule.copy_of.is_none() { &rule.payloads[..] } else { &[] } {
            payloads.push([number as u32, from as u32, to as u32]);
        }
    }

    let (mut factors, mut orders, mut order_starts) = (Vec::new(), Vec::new(), Map::default());
    for factor in &binary.factors {
        let mut order = NONE;
        if !factor.order.is_empty() {
            order = *order_starts.get_or_insert_with(&factor.order, |order| {
                orders.extend_from_slice(order);
                (orders.len() - order.len()) as u32
            });
        }
        let rule = if factor.completes { grammar.written(factor.rule).0 } else { NONE };
        factors.push(runtime::Factor { rule, order });
    }

    let (mut templates, mut items, mut sites) = (Vec::new(), Vec::new(), Vec::new());
    let mut label = |name: usize| labels.number(&grammar.names.values[name].written) as u32;
    for rule in &grammar.rules {
        let Some(template) = &rule.template else { continue };
        templates.push(runtime::Template { items: items.len() as u32, sites: sites.len() as u32 });
        sites.append(&mut list![site.map_or(NONE, &mut label); for site in &template.sites]);
        for item in &template.items {
            let (kind, value) = match *item {
                TemplateItem::Symbol(Symbol::Variable { child, component }) => {
                    (child as u32, component as u32)
                }
                TemplateItem::Symbol(Symbol::Terminal { .. }) => (TOKEN, 0),
                TemplateItem::Gap => (END, 0),
                TemplateItem::Open(name) => (OPEN, label(name)),
                TemplateItem::Close => (CLOSE, 0),
            };
            items.push(runtime::TemplateItem { kind, value });
        }
        items.push(runtime::TemplateItem { kind: END, value: 0 });
    }

    let literals = list![it; for it in &grammar.terminals, if it.literal().is_some()];
    let is_caseless = list![matches!(literal, Terminal::Caseless(_)); for literal in &literals];
    let mut words = Words::new(grammar.words(), &is_caseless, grammar.reads_text());
    words.classes = grammar.options.unknown_words.is_some();
    words.tagged = grammar.options.tagged.is_some();
    let mut predicates = predicate_nfa::build(grammar);
    predicates.inventions = inventions::find(grammar, &predicates);
    Plan {
        labels: Strings::from_iter(&labels.values),
        leaves: leaves.into(),
        names: Default::default(),
        rules: rules.into(),
        forms: forms.into(),
        symbols: symbols.into(),
        reads: to_u32(&reads).into(),
        factors: factors.into(),
        orders: orders.into(),
        words,
        predicates,
        lexicon: Default::default(),
        has_positions: false,
        copies: grammar.copies(),
        sequences: Default::default(),
        recoveries: recoveries(grammar).into(),
        payloads: payloads.into(),
        templates: templates.into(),
        template_items: items.into(),
        sites: sites.into(),
    }
}

/// Returns the symbols of a rule's [`Form`], and the number of its variables.
fn spelling(grammar: &Grammar, rule: &Rule) -> (Vec<usize>, u32) {
    let firsts = offsets(&list![grammar.nonterminals[child].fan_out; for &child in &rule.children]);
    let mut spelling = Vec::new();
    for symbols in &rule.components {
        for symbol in symbols {
            spelling.push(match *symbol {
                Symbol::Terminal { .. } => TOKEN as usize,
                Symbol::Variable { child, component } => firsts[child] + component,
            });
        }
        spelling.push(END as usize);
    }
    (spelling, firsts[rule.children.len()] as u32)
}

/// Pairs each written rule whose head has a `recover` statement with the rule of that statement.
fn recoveries(grammar: &Grammar) -> Vec<[u32; 2]> {
    let (mut of_head, mut pairs) = (vec![NONE; grammar.nonterminals.len()], Vec::new());
    for (number, rule) in grammar.rules.iter().enumerate() {
        if let Some(head) = rule.recovers {
            of_head[head] = number as u32;
        }
    }
    for (number, rule) in grammar.rules.iter().enumerate() {
        let recovery = of_head[written_head(grammar, rule)];
        if is_written(rule) && recovery != NONE {
            pairs.push([number as u32, recovery]);
        }
    }
    pairs
}
