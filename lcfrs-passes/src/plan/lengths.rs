//! Afterwards each segment of each symbol has a least and a greatest length.
//!
//! In `S('a' x y) <- A(x, y)`, what lies before A is what lies before S, and one token; A's gap is empty.
//! Each use of a symbol gives such a sum for what lies outside its components, and each of its rules gives
//! one for them. A segment's bounds are the least and the greatest of its sums.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lcfrs_grammar::Symbol;
use lcfrs_grammar::base::{List, components, postorder};
use lcfrs_tables::matrix::UNBOUNDED;
use lcfrs_tables::offsets;

use super::peel::is_seed;
use crate::passes::factor::Binary;

pub(crate) struct Lengths {
    /// Where each symbol's segments begin, and where the last end.
    pub(crate) firsts: Vec<usize>,
    pub(crate) bounds: Vec<[u32; 2]>,
}

/// One way to make up a segment: so many tokens, and these other segments.
struct Sum {
    segment: usize,
    tokens: u32,
    terms: Vec<usize>,
}

/// The factors must have been peeled.
pub(crate) fn find(binary: &Binary) -> Lengths {
    let firsts = offsets(binary.symbols.iter().map(|symbol| 2 * symbol.fan_out + 1));
    let (mut sums, count) = (Vec::new(), firsts[binary.symbols.len()]);
    let mut add = |segment, tokens, terms: &[usize]| {
        sums.push(Sum { segment, tokens, terms: terms.to_vec() })
    };
    for start in &binary.starts {
        add(firsts[start.index()], 0, &[]);
        add(firsts[start.index()] + 2, 0, &[]);
    }
    for factor in &binary.factors {
        let head = firsts[factor.head.index()];
        if is_seed(factor) {
            add(head + 1, factor.components[0].len() as u32, &[]);
            continue;
        }
        // The whole input as the rule cuts it, and where each child's components are in it.
        let (mut row, mut places) = (vec![head], vec![Vec::new(); factor.children.len()]);
        for (at, symbols) in factor.components.iter().enumerate() {
            let from = row.len();
            for symbol in symbols {
                if let Symbol::Variable { child, component } = *symbol {
                    places[child].push(row.len());
                    row.push(firsts[factor.children[child].index()] + 2 * component + 1);
                }
            }
            add(head + 2 * at + 1, 0, &row[from..]);
            row.push(head + 2 * at + 2);
        }
        for (child, places) in factor.children.iter().zip(places) {
            let mut from = 0;
            for (at, to) in places.into_iter().chain([row.len()]).enumerate() {
                add(firsts[child.index()] + 2 * at, 0, &row[from..to]);
                from = to + 1;
            }
        }
    }
    let least = least(&sums, count);
    sums.retain(|sum| sum.terms.iter().all(|&term| least[term] != UNBOUNDED));
    let bounds = least.into_iter().zip(greatest(&sums, count)).map(<[u32; 2]>::from).list();
    Lengths { firsts, bounds }
}

fn total(sum: &Sum, lengths: &[u32]) -> u32 {
    sum.terms.iter().fold(sum.tokens, |total, &term| total.saturating_add(lengths[term]))
}

/// Knuth's (1977) generalization of shortest paths.
fn least(sums: &[Sum], count: usize) -> Vec<u32> {
    let (mut uses, mut agenda) = (vec![Vec::new(); count], BinaryHeap::new());
    for (number, sum) in sums.iter().enumerate() {
        sum.terms.iter().for_each(|&term| uses[term].push(number));
        agenda.extend(sum.terms.is_empty().then_some(Reverse((sum.tokens, sum.segment))));
    }
    let mut missing: Vec<_> = sums.iter().map(|sum| sum.terms.len()).list();
    let mut least = vec![UNBOUNDED; count];
    while let Some(Reverse((length, segment))) = agenda.pop() {
        least[segment] = least[segment].min(length);
        for number in std::mem::take(&mut uses[segment]) {
            missing[number] -= 1;
            if missing[number] == 0 {
                agenda.push(Reverse((total(&sums[number], &least), sums[number].segment)));
            }
        }
    }
    least
}

/// Segments that are terms of one another have one greatest length, or none if going round adds anything.
fn greatest(sums: &[Sum], count: usize) -> Vec<u32> {
    let mut terms = vec![Vec::new(); count];
    sums.iter().for_each(|sum| terms[sum.segment].extend(&sum.terms));
    let (group, mut own) = (components(&terms), vec![Vec::new(); count]);
    let mut below = vec![Vec::new(); count];
    for sum in sums {
        own[group[sum.segment]].push(sum);
        below[group[sum.segment]].extend(sum.terms.iter().map(|&term| group[term]));
    }
    let mut greatest = vec![0; count];
    for sums in postorder(&below, 0..count).into_iter().map(|group| &own[group]) {
        let mut round = || {
            let most = sums.iter().map(|sum| total(sum, &greatest)).max().unwrap_or(0);
            sums.iter().for_each(|sum| greatest[sum.segment] = most);
            most
        };
        if round() != round() {
            sums.iter().for_each(|sum| greatest[sum.segment] = UNBOUNDED);
        }
    }
    greatest
}
