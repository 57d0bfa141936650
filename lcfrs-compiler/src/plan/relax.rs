//! The context-free relaxation that bounds the bottom-up search.
//!
//! Each component of a rule becomes a context-free rule, a *clause*, with a share of the cost.
//! Rules may have clauses in common. Any shares are sound if no rule's add up to more than it costs.

use lcfrs_runtime::__private::bottom_up::{Clause, Clauses, Pair, Relaxation, Shares, Split};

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
    clauses.number(Vec::new());
    let rules = steps().map(|step| {
        let own = step.components.iter().enumerate().map(|(at, symbols)| {
            let children = variables(std::slice::from_ref(symbols))
                .map(|(child, at)| bases[step.children[child]] + at);
            clauses.number([bases[step.head] + at].into_iter().chain(children).collect())
        });
        (own.collect(), (step.cost.clamp(0, dearest) >> unit) as u32)
    });
    let rules: Vec<_> = rules.collect();
    let (shares, splits, members) = shares(&clauses.values, &rules);

    let (mut binary_rules, mut unary, symbols) =
        binarize(&clauses.values, bases[binary.symbols.len()]);
    let mut nullable = vec![false; symbols];
    for step in binary.steps.iter().filter(|step| is_seed(step) && step.components[0].is_empty()) {
        nullable[bases[step.head]] = true;
    }
    let all: Vec<_> = unary
        .iter()
        .map(|&(head, child, share)| (head, [child; 2], share))
        .chain(binary_rules.clone())
        .collect();
    fixpoint(&all, |&(head, [left, right], _)| {
        nullable[left] && nullable[right] && raise(&mut nullable[head])
    });
    for &(head, [left, right], share) in &binary_rules {
        let beside_empty = [(left, right), (right, left)].into_iter().filter(|it| nullable[it.1]);
        unary.extend(beside_empty.map(|(child, _)| (head, child, share)));
    }

    let mut wide = vec![false; symbols];
    all.iter().for_each(|&(head, ..)| wide[head] = true);
    let kind = |[left, right]: [usize; 2]| if wide[left] { 2 * u8::from(!wide[right]) } else { 1 };
    binary_rules.sort_by_key(|&(_, pair, _)| (kind(pair), pair[1], pair[0]));
    let (mut pairs, mut by_head) = (Interner::default(), vec![(Vec::new(), Vec::new()); symbols]);
    for (head, pair, share) in binary_rules {
        by_head[head].0.push(Clause { body: pairs.number(pair) as u32, share });
    }
    let mut below = vec![Vec::new(); symbols];
    for (head, child, share) in unary {
        by_head[head].1.push(Clause { body: child as u32, share });
        below[head].push(child);
    }
    let (binary, unary): (Vec<_>, Vec<_>) = by_head.into_iter().unzip();
    let [binary_at, unary_at] =
        [&binary, &unary].map(|clauses| super::offsets(clauses.iter().map(Vec::len)));
    let mut order = postorder(&below, 0..symbols);
    order.retain(|&head| !below[head].is_empty());
    let (mut done, mut loops): (Vec<_>, _) =
        (below.iter().map(Vec::is_empty).collect(), Vec::new());
    for &head in &order {
        done[head] = true;
        let later = below[head].iter().zip(unary_at[head]..).filter(|&(&child, _)| !done[child]);
        loops.extend(later.map(|(_, clause)| [head as u32, clause as u32]));
    }
    Relaxation {
        unit,
        dearest: (dearest >> unit) as u32,
        shares: shares.into(),
        splits: splits.into(),
        members: members.into(),
        symbols: binary_at
            .iter()
            .zip(unary_at)
            .map(|(&binary, unary)| Clauses { binary: binary as u32, unary: unary as u32 })
            .collect(),
        binary: binary.concat().into(),
        unary: unary.concat().into(),
        unary_heads: order.into_iter().map(|it| it as u32).collect(),
        loops: loops.into(),
        narrow: [1, 2].map(|first| pairs.values.partition_point(|&pair| kind(pair) < first) as u32),
        pairs: pairs
            .values
            .iter()
            .map(|&[left, right]| Pair { left: left as u32, right: right as u32 })
            .collect(),
        empty: (0..symbols as u32).filter(|&symbol| nullable[symbol as usize]).collect(),
    }
}

/// Heads, bodies and shares.
type Rules<Body> = Vec<(usize, Body, u32)>;

/// Long clauses get a free symbol for each prefix. Also returns the new number of symbols.
fn binarize(clauses: &[Vec<usize>], symbols: usize) -> (Rules<[usize; 2]>, Rules<usize>, usize) {
    let (mut binary, mut unary, mut prefixes) = (Vec::new(), Vec::new(), Interner::default());
    for (clause, share) in clauses.iter().zip(0..) {
        match clause[..] {
            [head, child] => unary.push((head, child, share)),
            [head, first, ref middle @ .., last] => {
                let left = middle
                    .iter()
                    .fold(first, |left, &next| symbols + prefixes.number([left, next]));
                binary.push((head, [left, last], share));
            }
            _ => {}
        }
    }
    binary.extend(prefixes.values.iter().zip(symbols..).map(|(&pair, head)| (head, pair, 0)));
    (binary, unary, symbols + prefixes.values.len())
}

/// The first shares, and the rules of several clauses with those clauses.
///
/// A clause with one child mostly passes a component up, and many rules have it in common. So
/// clauses that join something get a head start, and then all are raised alike.
fn shares(clauses: &[Vec<usize>], rules: &[(Vec<usize>, u32)]) -> (Vec<u32>, Vec<Split>, Vec<u32>) {
    let mut shares = Shares::default();
    shares.costs = vec![u32::MAX; clauses.len()];
    shares.costs[0] = 0;
    let (mut splits, mut members) = (Vec::new(), Vec::new());
    for (own, cost) in rules {
        let joins = |clause: &&usize| clauses[**clause].len() > 2;
        let start = cost * 2 / 5 / own.iter().filter(joins).count().max(1) as u32;
        for clause in own {
            let share = if own.len() == 1 { *cost } else { start * u32::from(joins(&clause)) };
            shares.costs[*clause] = shares.costs[*clause].min(share);
        }
        if own.len() > 1 {
            splits.push(Split { cost: *cost, members: members.len() as u32 });
            members.extend(own.iter().map(|&clause| clause as u32));
        }
    }
    splits.push(Split { cost: 0, members: members.len() as u32 });
    shares.fill(&splits, &members, 24);
    (shares.costs, splits, members)
}
