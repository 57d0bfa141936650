//! The tables with which a context-free grammar runs without a chart: an LL(1) table that keeps
//! its conflicts, with direct left recursion as a loop.

use lcfrs_runtime::__private::predictive::{
    AT_END, CALL, Direct, FINISH, MANY_WAYS, Mask, Move, NO_WAY, SCAN, WAYS,
};

use super::lookahead::Lookahead;
use crate::factor::{Binary, Step};
use crate::grammar::{Grammar, Symbol};

/// A larger table is not worth its size.
const MOST_CELLS: usize = 1 << 15;

/// Each terminal must have a class of its own.
pub(super) fn tables(grammar: &Grammar, binary: &Binary, lookahead: &Lookahead) -> Direct<u32> {
    let (symbols, width) = (binary.symbols.len(), lookahead.classes.len() + 1);
    if symbols * width > MOST_CELLS
        || binary.steps.iter().any(|step| step.components.len() > 1 || !step.order.is_empty())
    {
        return Direct::default();
    }
    let callee = |step: &Step, at: usize| match step.components[0].get(at) {
        Some(&Symbol::Variable { child, .. }) => Some(step.children[child]),
        _ => None,
    };
    let is_left_recursive = |step: &Step| callee(step, 0) == Some(step.head);
    let is_piece = |symbol: usize| binary.symbols[symbol].nonterminal.is_none();

    // What may follow each symbol other than by its own left recursion, and its row for that.
    let (mut outer, mut rows, mut count) = (vec![0; symbols], vec![0; symbols], symbols);
    binary.starts.iter().for_each(|&start| outer[start] = AT_END);
    for step in &binary.steps {
        for (at, after) in
            lookahead.masks(step, 0)[1..].iter().enumerate().skip(is_left_recursive(step).into())
        {
            callee(step, at).inspect(|&symbol| outer[symbol] |= after);
        }
        if is_left_recursive(step) && rows[step.head] == 0 {
            (rows[step.head], count) = (count, count + 1);
        }
    }

    let (mut moves, mut table) = (Vec::new(), vec![NO_WAY as u32; count * width]);
    let has = |mask: Mask, column: usize| {
        mask & if column + 1 == width { AT_END } else { 1 << column } != 0
    };
    for step in &binary.steps {
        let (masks, recursive) = (lookahead.masks(step, 0), is_left_recursive(step));
        let row = if recursive { rows[step.head] } else { step.head };
        for column in (0..width).filter(|&column| has(masks[usize::from(recursive)], column)) {
            let cell = &mut table[row * width + column];
            let is_alone = *cell == NO_WAY as u32 && !(recursive && has(outer[step.head], column));
            *cell = if is_alone { WAYS + moves.len() } else { MANY_WAYS } as u32;
        }

        // A piece notes its positions for whichever rule it is part of.
        let rule = &grammar.rules[step.source];
        let is_needed = step.completes && rule.reads_input;
        let notes =
            is_needed || is_piece(step.head) || step.children.iter().any(|&child| is_piece(child));
        for (at, symbol) in step.components[0].iter().enumerate() {
            let (kind, arg) = match *symbol {
                Symbol::Terminal { terminal, .. } => (SCAN, terminal),
                Symbol::Variable { child, .. } => (CALL, step.children[child]),
            };
            moves.push(Move {
                kind,
                marks: notes && !callee(step, at).is_some_and(is_piece),
                arg: arg as u32,
                rule: 0,
                count: 0,
            });
        }
        moves.push(Move {
            kind: FINISH,
            marks: is_needed,
            arg: rows[step.head] as u32,
            rule: if step.completes { grammar.written(step.source) as u32 + 1 } else { 0 },
            count: if notes && !is_piece(step.head) {
                rule.components.concat().len() as u32
            } else {
                0
            },
        });
    }
    Direct { moves: moves.into(), table: table.into(), width: width as u32 }
}
