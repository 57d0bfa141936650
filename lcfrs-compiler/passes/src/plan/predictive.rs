//! Builds the tables of the predictive engine, in which each factor is a short program: one
//! operation for each symbol and for each end of a component, and a few more for copies and
//! predicates.

use lcfrs_grammar::{Grammar, Nonterminal, Symbol};
use lcfrs_tables::predictive::{self as runtime, Mask, Op, Rest, Tables};
use lcfrs_tables::predictive::{BEGIN_COPY, CALL, CALL_INHERITING, CALL_QUOTING, CHECK, COPY};
use lcfrs_tables::predictive::{FINISH, MARK, RESUME, SCAN, SUSPEND, UNMARK};
use lcfrs_tables::{EngineTables, RuleId};

use super::first_follow::{FirstFollow, is_copy};
use super::names::NameNumbers;
use super::predicate_nfa::predicate_rules;
use crate::base::{Edges, Interner, Sort, components, graph, list, terminals_in};
use crate::factor::{Binary, Factor, SymbolId};

/// If more factors of a symbol than this begin with a terminal, they are found by binary search.
const MAX_TRIED: usize = 16;
const NO_OP: Op<u32> = Op { kind: 0, child: 0, right_recursive: false, arg: 0, look: 0, name: 0 };

struct Builder<'a> {
    grammar: &'a Grammar,
    binary: &'a Binary,
    sets: FirstFollow,
    least_tokens: Vec<usize>,
    /// Each symbol's strongly connected component in the graph of right recursion.
    tail_scc: Vec<usize>,
    predicates: Vec<RuleId>,
    names: NameNumbers<'a>,
    output: Output,
}

/// The parts of [`Tables`] that grow with each operation.
#[derive(Default)]
struct Output {
    ops: Vec<Op<u32>>,
    rests: Vec<u32>,
    quiet: Vec<u32>,
    masks: Interner<Mask>,
}

/// Returns the engine's tables, and the index of each factor's first operation.
pub(super) fn tables(
    grammar: &Grammar,
    binary: &Binary,
    names: NameNumbers<'_>,
) -> (EngineTables, Vec<u32>) {
    let mut tails = Vec::new();
    for factor in &binary.factors {
        if let Some(tail) = tail(binary, factor) {
            tails.push((factor.head.index(), tail.index()));
        }
    }
    let mut builder = Builder {
        grammar,
        binary,
        sets: FirstFollow::new(binary, grammar.terminals.len()),
        least_tokens: binary.least_tokens(Rest::MAX as usize),
        tail_scc: components(&graph(binary.symbols.len(), &tails)),
        predicates: predicate_rules(grammar),
        names,
        output: Output::default(),
    };

    let mut first_ops = Vec::new();
    for (number, factor) in binary.factors.iter().enumerate() {
        first_ops.push(builder.output.ops.len() as u32);
        builder.add_factor(number, factor);
    }

    let Builder { sets: FirstFollow { classes, .. }, output, .. } = builder;
    let (by_head, mut symbols, mut entries) = (binary.by_head(), Vec::new(), Vec::new());
    for symbol in 0..binary.symbols.len() {
        let scanned = |&op: &u32| Some(output.ops[op as usize]).filter(|op| op.kind == SCAN);
        let mut ops = list![first_ops[factor]; for &factor in by_head.of(symbol)];
        ops.order_by_key(|op| scanned(op).map(|op| op.arg));
        let lexical = (ops.len() - ops.partition_point(|op| scanned(op).is_none())) as u32;
        let (from, to) = (entries.len() as u32, (entries.len() + ops.len()) as u32);
        let sorted = if lexical as usize > MAX_TRIED { to - lexical } else { to };
        symbols.push(runtime::Symbol { from, sorted, to });
        entries.append(&mut ops);
    }
    let tables = Tables {
        ops: output.ops.into(),
        symbols: symbols.into(),
        entries: entries.into(),
        starts: binary.start_numbers().into(),
        masks: output.masks.values.into(),
        shared_classes: grammar.copies() || (0..classes.len()).any(|at| at != classes[at].into()),
        classes: classes.into(),

        rests: output.rests.into(),
        quiet: output.quiet.into(),
    };
    (EngineTables::Predictive(tables), first_ops)
}

impl<'a> Builder<'a> {
    fn nonterminal(&self, symbol: SymbolId) -> Option<&'a Nonterminal> {
        Some(&self.grammar.nonterminals[self.binary.symbols[symbol].nonterminal?])
    }

    fn add_factor(&mut self, number: usize, factor: &Factor) {
        let (binary, names) = (self.binary, &self.grammar.names.values);
        let marked = marked_components(binary, factor);
        let is_recursive = |tail| self.tail_scc[tail] == self.tail_scc[factor.head];
        let is_right_recursive = tail(binary, factor).is_some_and(is_recursive);
        let mut tokens = terminals_in(&factor.components).len() as u32;
        for &child in &factor.children {
            tokens += self.least_tokens[child] as u32;
        }
        let mut rest = Rest { tokens, is_open: [false; 2], continues: false };
        let predicate = self.predicates.binary_search(&factor.rule).ok();
        for (at, symbols) in factor.components.iter().enumerate() {
            let (is_last, is_copy) = (at + 1 == factor.components.len(), is_copy(factor, at));
            for (place, &mask) in self.sets.masks(factor, at).iter().enumerate() {
                let mask = if is_copy && place == 0 { Mask::MAX } else { mask };
                let look = self.output.masks.number(mask) as u32;
                let op = |kind, arg: usize| Op { kind, arg: arg as u32, look, ..NO_OP };
                if marked.contains(&at) {
                    self.output.ops.push(op(MARK, 0));
                }
                match symbols.get(place) {
                    Some(_) if is_copy => {
                        let depth = depth_of_original(factor, &marked, at);
                        self.output.ops.push(op(BEGIN_COPY, depth));
                        self.output.push(op(COPY, depth), rest, 0, false);
                    }
                    Some(&Symbol::Terminal { terminal, name }) => {
                        let (number, is_quiet) = self.names.of_terminal[name];
                        let rest_here = Rest { continues: names[name].continues, ..rest };
                        self.output.push(op(SCAN, terminal.index()), rest_here, number, is_quiet);
                        rest.tokens = rest.tokens.saturating_sub(1);
                    }
                    Some(&Symbol::Variable { child, component }) => {
                        let ends_factor = is_last && place + 1 == symbols.len();
                        let right_recursive = is_right_recursive && ends_factor;
                        let call = Op { child: child as u8, right_recursive, look, ..NO_OP };
                        self.add_call(factor, component, call, &mut rest);
                    }
                    None => {
                        if let Some(predicate) = predicate.filter(|_| factor.completes) {
                            self.output.ops.push(op(CHECK, predicate));
                        }
                        if is_last && factor.repeats(binary) {
                            self.output.ops.push(op(UNMARK, 0));
                        }
                        let end = op(if is_last { FINISH } else { SUSPEND }, number);
                        self.output.push(end, rest, 0, false);
                    }
                }
            }
        }
    }

    /// Completes and adds the operation that parses a component of the child `op.child`.
    fn add_call(&mut self, factor: &Factor, component: usize, mut op: Op<u32>, rest: &mut Rest) {
        let child = factor.children[usize::from(op.child)];
        (op.kind, op.arg) = match (component, self.binary.symbols[child].quotes) {
            (1.., _) => (RESUME, 0),
            (_, false) => (CALL, child.0),
            _ if factor.quoted.is_some() => (CALL_QUOTING, child.0),
            _ => (CALL_INHERITING, child.0),
        };
        let written = self.nonterminal(child);
        let begun = self.binary.symbols[child].nonterminal.filter(|_| component == 0);
        let name = begun.map_or(0, |nonterminal| self.names.of_nonterminal[nonterminal]);
        self.output.push(op, *rest, name, written.is_some_and(|nonterminal| nonterminal.quiet));
        if component == 0 {
            rest.tokens = rest.tokens.saturating_sub(self.least_tokens[child] as u32);
        }
        rest.is_open[usize::from(op.child)] = component + 1 < self.binary.symbols[child].fan_out;
    }
}

impl Output {
    /// Adds the operation for a symbol or an end. Any operations that prepare it get its `rest`.
    fn push(&mut self, op: Op<u32>, rest: Rest, name: usize, is_quiet: bool) {
        if is_quiet {
            self.quiet.push(self.ops.len() as u32);
        }
        self.ops.push(Op { name: name as u32, ..op });
        self.rests.resize(self.ops.len(), rest.encode());
    }
}

/// Returns the components that a factor copies or quotes. Each is one variable between two marks.
fn marked_components(binary: &Binary, factor: &Factor) -> Vec<usize> {
    let (all, repeats) = (&factor.components, factor.repeats(binary));
    let quoted = factor.quoted.map(|component| Symbol::Variable { child: 0, component });
    let is_quoted = |at: usize| quoted.is_some() && all[at] == quoted.as_slice();
    let is_copied = |at: usize| repeats && !is_copy(factor, at) && all[at + 1..].contains(&all[at]);
    list![at; for at in 0..all.len(), if is_quoted(at) || is_copied(at)]
}

/// Returns how far down the list of marks the start of a copy's original is. Each component that
/// was marked since then has left two marks.
fn depth_of_original(factor: &Factor, marked: &[usize], copy: usize) -> usize {
    let earlier = &marked[..marked.partition_point(|&at| at <= copy)];
    let original = earlier.iter().rposition(|&at| factor.components[at] == factor.components[copy]);
    2 * (earlier.len() - original.map_or(0, |at| at + 1)) + 1
}

/// Returns the child that ends a factor, unless the factor copies or quotes.
fn tail(binary: &Binary, factor: &Factor) -> Option<SymbolId> {
    let Symbol::Variable { child, .. } = *factor.components.last()?.last()? else { return None };
    (factor.quoted.is_none() && !factor.repeats(binary)).then_some(factor.children[child])
}
