//! The tables of the predictive engine.

use lcfrs_grammar::base::{Interner, Sort, components};
use lcfrs_grammar::{Grammar, Symbol};
use lcfrs_tables::predictive::{self as rt, CALL, FINISH, Op, RESUME, SCAN, SUSPEND, Tables};

use super::lookahead::Lookahead;
use crate::passes::factor::{Binary, Factor, SymbolId};

/// With more rules than this that begin with a terminal, a symbol finds them by binary search.
const MAX_TRIED: usize = 16;

pub(super) fn tables(grammar: &Grammar, binary: &Binary) -> Tables<u32> {
    let lookahead = Lookahead::new(binary, grammar.terminals.len());
    let (mut masks, mut names) = (Interner::default(), Interner::default());
    names.number("");
    let display = |symbol: SymbolId| {
        grammar.nonterminals[binary.symbols[symbol].nonterminal?].display.as_deref()
    };

    let mut tails = vec![Vec::new(); binary.symbols.len()];
    for factor in &binary.factors {
        tails[factor.head].extend(tail(factor).map(SymbolId::index));
    }
    let cycles = components(&tails);

    let mut ops = Vec::new();
    let mut by_head = vec![Vec::new(); binary.symbols.len()];
    for (number, factor) in binary.factors.iter().enumerate() {
        by_head[factor.head].push(ops.len() as u32);
        for (at, symbols) in factor.components.iter().enumerate() {
            let end = if at + 1 == factor.components.len() { FINISH } else { SUSPEND };
            for (place, mask) in lookahead.masks(factor, at).into_iter().enumerate() {
                let (kind, child, arg, name) = match symbols.get(place) {
                    Some(&Symbol::Terminal { terminal, name }) => {
                        (SCAN, 0, terminal.index(), Some(&*grammar.names.values[name]))
                    }
                    Some(&Symbol::Variable { child, component: 0 }) => (
                        CALL,
                        child,
                        factor.children[child].index(),
                        display(factor.children[child]),
                    ),
                    Some(&Symbol::Variable { child, .. }) => (RESUME, child, 0, None),
                    None => (end, 0, number, None),
                };
                let (look, name) =
                    (masks.number(mask) as u32, names.number(name.unwrap_or("")) as u32);
                let right_recursive = end == FINISH
                    && place + 1 == symbols.len()
                    && tail(factor).is_some_and(|it| cycles[it] == cycles[factor.head]);
                ops.push(Op {
                    kind,
                    child: child as u8,
                    right_recursive,
                    arg: arg as u32,
                    look,
                    name,
                });
            }
        }
    }

    let mut entries = Vec::new();
    let symbols = by_head.into_iter().map(|mut own| {
        let first =
            |entry: &u32| Some(ops[*entry as usize]).filter(|op| op.kind == SCAN).map(|op| op.arg);
        own.order_by_key(first);
        let lexical = own.iter().filter_map(first).count();
        let from = entries.len() as u32;
        entries.extend(own);
        let to = entries.len() as u32;
        rt::Symbol { from, sorted: if lexical > MAX_TRIED { to - lexical as u32 } else { to }, to }
    });
    let symbols = symbols.collect();
    let shared_classes =
        lookahead.classes.iter().enumerate().any(|(terminal, &class)| terminal != class.into());
    Tables {
        ops: ops.into(),
        symbols,
        entries: entries.into(),
        starts: binary.starts.iter().map(|start| start.0).collect(),
        masks: masks.values.into(),
        shared_classes,
        classes: lookahead.classes.into(),
        names: names.values.into_iter().collect(),
    }
}

/// The child that ends a factor.
fn tail(factor: &Factor) -> Option<SymbolId> {
    match *factor.components.last()?.last()? {
        Symbol::Variable { child, .. } => Some(factor.children[child]),
        Symbol::Terminal { .. } => None,
    }
}
