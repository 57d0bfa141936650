//! The context-free relaxation that bounds the bottom-up search.
//!
//! Each component of a rule becomes a context-free rule, a *clause*, with a share of the cost.
//! Rules may have clauses in common. Any shares are sound if no rule's add up to more than it costs.

use std::collections::BTreeMap;

use lcfrs_runtime::__private::bottom_up::{Pair, Priced, Relaxation, Unary};

use super::peel::is_seed;
use crate::factor::Binary;
use crate::grammar::variables;
use crate::graph::{Interner, fixpoint, postorder, raise};

/// The dearest rule costs about 2^`PRECISION` units.
const PRECISION: u32 = 14;

/// Negative costs would need potentials, so a grammar that is not `monotone` gets costs of 0.
pub(super) fn relaxation(binary: &Binary, monotone: bool) -> Relaxation {
    let bases = super::first_components(binary);
    let steps = || binary.steps.iter().filter(|step| !is_seed(step));
    let dearest = steps().map(|step| step.cost).max().filter(|_| monotone).unwrap_or(0);
    let unit = (i64::BITS - dearest.leading_zeros()).saturating_sub(PRECISION);

    // A clause is its head and then its children.
    let mut clauses: Interner<Vec<usize>> = Interner::default();
    let rules = steps().map(|step| {
        let own = step.components.iter().enumerate().map(|(at, symbols)| {
            let children = variables(std::slice::from_ref(symbols))
                .map(|(child, at)| bases[step.children[child]] + at);
            clauses.number([bases[step.head] + at].into_iter().chain(children).collect())
        });
        (own.collect(), (step.cost.clamp(0, dearest) >> unit) as u32)
    });
    let rules: Vec<_> = rules.collect();
    let shares = shares(&clauses.values, &rules);

    let mut symbols = bases[binary.symbols.len()];
    let mut prefixes = Interner::default();
    let mut pairs: BTreeMap<[usize; 2], Vec<(usize, u32)>> = BTreeMap::new();
    let mut unary: Vec<(usize, usize, u32)> = Vec::new();
    for (clause, share) in clauses.values.iter().zip(shares) {
        match clause[..] {
            [head, child] => unary.push((head, child, share)),
            [head, first, ref middle @ .., last] => {
                let left = middle.iter().fold(first, |left, &next| {
                    let (prefix, new) = prefixes.insert([left, next]);
                    if new {
                        pairs.entry([left, next]).or_default().push((symbols + prefix, 0));
                    }
                    symbols + prefix
                });
                pairs.entry([left, last]).or_default().push((head, share));
            }
            _ => unreachable!("only seeds have an empty component"),
        }
    }
    symbols += prefixes.values.len();

    let mut nullable = vec![false; symbols];
    for step in binary.steps.iter().filter(|step| is_seed(step) && step.components[0].is_empty()) {
        nullable[bases[step.head]] = true;
    }
    let binary_rules = || {
        pairs
            .iter()
            .flat_map(|(&pair, heads)| heads.iter().map(move |&(head, cost)| (head, pair, cost)))
    };
    let all: Vec<_> = binary_rules()
        .chain(unary.iter().map(|&(head, child, cost)| (head, [child; 2], cost)))
        .collect();
    fixpoint(&all, |&(head, [left, right], _)| {
        nullable[left] && nullable[right] && raise(&mut nullable[head])
    });
    for (head, [left, right], cost) in binary_rules() {
        unary.extend(
            [(left, right), (right, left)]
                .into_iter()
                .filter(|it| nullable[it.1])
                .map(|it| (head, it.0, cost)),
        );
    }

    let mut heads = Vec::new();
    let mut rows = Vec::new();
    for (&[left, right], own) in &pairs {
        rows.push(Pair { left: left as u32, right: right as u32, heads: heads.len() as u32 });
        heads.extend(own.iter().map(|&(symbol, cost)| Priced { symbol: symbol as u32, cost }));
    }
    rows.push(Pair { left: 0, right: 0, heads: heads.len() as u32 });
    Relaxation {
        symbols: symbols as u32,
        unit,
        dearest: (dearest >> unit) as u32,
        pairs: rows.into(),
        heads: heads.into(),
        unary: children_first(unary, symbols).into(),
        empty: (0..symbols as u32).filter(|&symbol| nullable[symbol as usize]).collect(),
    }
}

/// Starts from even shares, then raises each as far as all its rules allow. The raising is
/// gradual, so that the first clauses do not take all that is left.
fn shares(clauses: &[Vec<usize>], rules: &[(Vec<usize>, u32)]) -> Vec<u32> {
    const ROUNDS: usize = 12;
    let mut shares = vec![u32::MAX; clauses.len()];
    let mut users = vec![Vec::new(); clauses.len()];
    for (number, (own, cost)) in rules.iter().enumerate() {
        for &clause in own {
            shares[clause] = shares[clause].min(cost / own.len() as u32);
            users[clause].push(number);
        }
    }
    let mut left: Vec<u32> = rules
        .iter()
        .map(|(own, cost)| cost - own.iter().map(|&it| shares[it]).sum::<u32>())
        .collect();
    for round in 1..=ROUNDS {
        for (share, users) in shares.iter_mut().zip(&users) {
            let room = users.iter().map(|&rule| left[rule]).min().unwrap_or(0);
            let raise = if round == ROUNDS { room } else { room / 3 };
            *share += raise;
            users.iter().for_each(|&rule| left[rule] -= raise);
        }
    }
    shares
}

fn children_first(mut unary: Vec<(usize, usize, u32)>, symbols: usize) -> Vec<Unary> {
    let mut edges = vec![Vec::new(); symbols];
    unary.retain(|&(head, child, _)| head != child);
    unary.iter().for_each(|&(head, child, _)| edges[head].push(child));
    let mut ranks = vec![0; symbols];
    postorder(&edges, 0..symbols)
        .into_iter()
        .enumerate()
        .for_each(|(rank, symbol)| ranks[symbol] = rank);
    unary.sort_by_key(|&(head, child, cost)| (ranks[head], child, cost));
    unary.dedup_by_key(|&mut (head, child, _)| (head, child));
    unary
        .into_iter()
        .map(|(head, child, cost)| Unary { head: head as u32, child: child as u32, cost })
        .collect()
}
