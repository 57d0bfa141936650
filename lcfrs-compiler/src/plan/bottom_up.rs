//! The tables of the bottom-up engine.

use std::collections::BTreeMap;

use lcfrs_runtime::__private::bottom_up::{
    self as rt, Filing, Join, Partner, Production, Tables, contacts,
};

use super::peel::is_seed;
use super::spell;
use crate::factor::{Binary, Step};
use crate::grammar::Symbol;
use crate::graph::Interner;

/// A symbol's rules by shape and side, then by the index of the sibling.
type Joins = BTreeMap<(usize, u8), BTreeMap<usize, Vec<Production<u32>>>>;

pub(super) fn tables(binary: &Binary, terminals: usize) -> Tables<u32> {
    let bases = super::first_components(binary);
    let mut shapes = Interner::default();
    let mut by_terminal = vec![Vec::new(); terminals + 1];
    let mut by_child = vec![Joins::new(); binary.symbols.len()];
    // Indexes are numbered so that those that one join asks are neighbours.
    let mut indexes = BTreeMap::new();
    for step in binary.steps.iter().filter(|step| step.children.len() == 2) {
        indexes.extend(
            touched(&spell(step))
                .into_iter()
                .zip(step.children.iter().copied())
                .map(|index| (index, 0)),
        );
    }
    let mut filed = vec![Vec::new(); binary.symbols.len()];
    for (number, (&(endpoints, symbol), index)) in indexes.iter_mut().enumerate() {
        *index = number;
        filed[symbol].push(Filing { index: number as u32, endpoints });
    }

    for (number, step) in binary.steps.iter().enumerate() {
        let production =
            Production { head: bases[step.head] as u32, step: number as u32, cost: step.cost };
        if is_seed(step) {
            let terminal = match step.components[0][..] {
                [Symbol::Terminal { terminal, .. }] => terminal,
                _ => terminals,
            };
            by_terminal[terminal].push(production);
            continue;
        }
        let spelling = spell(step);
        let touched = touched(&spelling);
        let shape = shapes.number(spelling);
        for (side, &child) in step.children.iter().enumerate() {
            let index = step
                .children
                .get(1 - side)
                .map_or(0, |&sibling| indexes[&(touched[1 - side], sibling)]);
            by_child[child]
                .entry((shape, side as u8))
                .or_default()
                .entry(index)
                .or_default()
                .push(production);
        }
    }

    let (mut symbols, mut filings) = (Vec::new(), Vec::new());
    let (mut joins, mut partners, mut productions) = (Vec::new(), Vec::new(), Vec::new());
    for ((category, own), filed) in binary.symbols.iter().zip(by_child).zip(filed) {
        symbols.push(rt::Symbol {
            fan_out: category.fan_out as u32,
            filings: filings.len() as u32,
            joins: joins.len() as u32,
        });
        filings.extend(filed);
        for ((shape, side), siblings) in own {
            joins.push(Join { shape: shape as u32, side, partners: partners.len() as u32 });
            for (index, own) in siblings {
                partners
                    .push(Partner { index: index as u32, productions: productions.len() as u32 });
                productions.extend(own);
            }
        }
        let unused =
            rt::Symbol { fan_out: 0, filings: filings.len() as u32, joins: joins.len() as u32 };
        symbols.extend(vec![unused; category.fan_out - 1]);
    }
    symbols.push(rt::Symbol {
        fan_out: 0,
        filings: filings.len() as u32,
        joins: joins.len() as u32,
    });
    joins.push(Join { shape: 0, side: 0, partners: partners.len() as u32 });
    partners.push(Partner { index: 0, productions: productions.len() as u32 });
    let seeds = super::offsets(by_terminal.iter().map(Vec::len))
        .into_iter()
        .map(|at| (productions.len() + at) as u32);
    let seeds = seeds.collect();
    productions.extend(by_terminal.concat());

    let monotone = binary.steps.iter().all(|step| step.cost >= 0);
    Tables {
        symbols: symbols.into(),
        filings: filings.into(),
        joins: joins.into(),
        partners: partners.into(),
        productions: productions.into(),
        seeds,
        starts: binary.starts.iter().map(|&start| bases[start] as u32).collect(),
        shapes: super::offsets(shapes.values.iter().map(Vec::len))
            .into_iter()
            .map(|at| at as u32)
            .collect(),
        spellings: shapes.values.concat().into(),
        least_gap: u32::from(!binary.steps.iter().any(closes_a_gap)),
        monotone,
        relaxation: super::relax::relaxation(binary, monotone),
    }
}

/// For each child, the endpoints at which the other touches it.
fn touched(spelling: &[u8]) -> [u64; 2] {
    let mut touched = [0; 2];
    contacts(
        spelling.len(),
        |at| spelling[at],
        |endpoints| {
            (0..2).for_each(|side| {
                touched[side] |= 1u64.checked_shl(endpoints[side] as u32).unwrap_or(0)
            })
        },
    );
    touched
}

/// Whether the step may leave nothing between two components of a phrase.
fn closes_a_gap(step: &Step) -> bool {
    let same_child = |pair: &[Symbol]| matches!(*pair, [Symbol::Variable { child: a, .. }, Symbol::Variable { child: b, .. }] if a == b);
    step.components.iter().any(|symbols| symbols.is_empty() || symbols.windows(2).any(same_child))
}
