//! The tables of the bottom-up engine.

use lcfrs_grammar::Symbol;
use lcfrs_grammar::base::{Interner, List, Sort};
use lcfrs_tables::bottom_up::{self as rt, Filing, Join, Partner, Production, Tables};
use lcfrs_tables::shape::contacts;

use super::peel::{is_seed, shape};
use crate::passes::factor::{Binary, Factor};

pub(super) fn tables(binary: &Binary, terminals: usize) -> Tables<u32> {
    let bases = binary.first_components();
    let mut shapes = Interner::default();
    let mut by_terminal = vec![Vec::new(); terminals + 1];
    // For each symbol, the shape and side of each of its factors, and the index of the sibling.
    let mut by_child = vec![Vec::new(); binary.symbols.len()];
    // Indexes are numbered so that those that one join asks are neighbours.
    let mut indexes = Vec::new();
    for factor in binary.factors.iter().filter(|factor| factor.children.len() == 2) {
        indexes.extend(touched(&shape(factor)).into_iter().zip(factor.children.iter().copied()));
    }
    indexes.order();
    indexes.dedup();
    let mut filed = vec![Vec::new(); binary.symbols.len()];
    for (&(endpoints, symbol), index) in indexes.iter().zip(0..) {
        filed[symbol].push(Filing { index, endpoints });
    }

    for (number, factor) in binary.factors.iter().enumerate() {
        let production = Production { head: bases[factor.head] as u32, factor: number as u32 };
        if is_seed(factor) {
            let terminal = match factor.components[0][..] {
                [Symbol::Terminal { terminal, .. }] => terminal.index(),
                _ => terminals,
            };
            by_terminal[terminal].push(production);
            continue;
        }
        let spelling = shape(factor);
        let touched = touched(&spelling);
        let shape = shapes.number(spelling);
        for (side, &child) in factor.children.iter().enumerate() {
            let index = factor.children.get(1 - side).map_or(0, |&sibling| {
                indexes.partition_point(|&it| it < (touched[1 - side], sibling))
            });
            by_child[child].push(((shape, side as u8), index, production));
        }
    }

    let (mut symbols, mut filings) = (Vec::new(), Vec::new());
    let (mut joins, mut partners, mut productions) = (Vec::new(), Vec::new(), Vec::new());
    for ((category, mut own), filed) in binary.symbols.iter().zip(by_child).zip(filed) {
        symbols.push(rt::Symbol {
            fan_out: category.fan_out as u32,
            filings: filings.len() as u32,
            joins: joins.len() as u32,
        });
        filings.extend(filed);
        own.order_by_key(|&(join, index, _)| (join, index));
        for siblings in own.chunk_by(|a, b| a.0 == b.0) {
            let (shape, side) = siblings[0].0;
            joins.push(Join { shape: shape as u32, side, partners: partners.len() as u32 });
            for own in siblings.chunk_by(|a, b| a.1 == b.1) {
                let index = own[0].1;
                partners
                    .push(Partner { index: index as u32, productions: productions.len() as u32 });
                productions.extend(own.iter().map(|it| it.2));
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
    let seeds = lcfrs_tables::offsets(by_terminal.iter().map(Vec::len))
        .into_iter()
        .map(|at| (productions.len() + at) as u32);
    let seeds = seeds.list();
    productions.extend(by_terminal.concat());

    Tables {
        symbols: symbols.into(),
        filings: filings.into(),
        joins: joins.into(),
        partners: partners.into(),
        productions: productions.into(),
        seeds,
        starts: binary.starts.iter().map(|&start| bases[start] as u32).list(),
        shapes: lcfrs_tables::offsets(shapes.values.iter().map(Vec::len))
            .into_iter()
            .map(|at| at as u32)
            .list(),
        spellings: shapes.values.concat().into(),
        least_gap: u32::from(!binary.factors.iter().any(closes_a_gap)),
        relaxation: super::relax::relaxation(binary),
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

/// Whether the factor may leave nothing between two components of a phrase.
fn closes_a_gap(factor: &Factor) -> bool {
    let same_child = |pair: &[Symbol]| matches!(*pair, [Symbol::Variable { child: a, .. }, Symbol::Variable { child: b, .. }] if a == b);
    factor.components.iter().any(|symbols| symbols.is_empty() || symbols.windows(2).any(same_child))
}
