//! Afterwards no component is empty: a symbol has a variant for each set of its components that
//! can be the ones that are filled. The language stays the same, but derivations do not.

use super::peel::is_seed;
use crate::factor::{Binary, Step};
use crate::grammar::{Symbol, variables};
use crate::graph::Interner;

/// The variants may have this many rules more than the grammar.
pub(super) const MOST_RULES: usize = 200_000;

pub(super) struct Variants {
    /// Each variant's symbol, and its filled components as bits.
    pub(super) all: Interner<(usize, u64)>,
    /// Terminals, each with a variant that it is an item of.
    pub(super) seeds: Vec<(usize, usize)>,
    pub(super) rules: Interner<Filled>,
}

/// A rule over variants. The first child is the one that comes first.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Filled {
    pub(super) head: usize,
    pub(super) children: Vec<usize>,
    /// The child of each variable, by component.
    pub(super) sides: Vec<Vec<usize>>,
}

/// The steps must have been peeled. Past the limit, returns the step at which it was passed.
pub(super) fn find(binary: &Binary) -> Result<Variants, &Step> {
    let mut found =
        Variants { all: Interner::default(), seeds: Vec::new(), rules: Interner::default() };
    let mut uses = vec![Vec::new(); binary.symbols.len()];
    for step in &binary.steps {
        step.children.iter().enumerate().for_each(|(side, &child)| uses[child].push((step, side)));
        if is_seed(step) {
            let variant = found.all.number((step.head, step.components[0].len() as u64));
            if let [Symbol::Terminal { terminal, .. }] = step.components[0][..] {
                found.seeds.push((terminal, variant));
            }
        }
    }
    let (mut known, mut left) =
        (vec![Vec::new(); binary.symbols.len()], MOST_RULES + 2 * binary.steps.len());
    for variant in 0.. {
        let Some(&(symbol, _)) = found.all.values.get(variant) else { break };
        known[symbol].push(variant);
        for &(step, side) in &uses[symbol] {
            for &sibling in step.children.get(1 - side).map_or(&[0][..], |&other| &known[other]) {
                left = left.checked_sub(1).ok_or(step)?;
                found.add(step, if side == 0 { [variant, sibling] } else { [sibling, variant] });
            }
        }
    }
    Ok(found)
}

impl Variants {
    fn add(&mut self, step: &Step, variants: [usize; 2]) {
        let (mut filled, mut order, mut sides) = (0, Vec::new(), Vec::new());
        for (at, symbols) in step.components.iter().enumerate() {
            let kept = variables(std::slice::from_ref(symbols))
                .filter(|&(child, part)| self.all.values[variants[child]].1 >> part & 1 == 1);
            let own: Vec<_> = kept
                .map(|(child, _)| {
                    order.extend((!order.contains(&child)).then_some(child));
                    usize::from(order[0] != child)
                })
                .collect();
            if !own.is_empty() {
                filled |= 1 << at;
                sides.push(own);
            }
        }
        let head = self.all.number((step.head, filled));
        if filled != 0 {
            self.rules.number(Filled {
                head,
                children: order.into_iter().map(|child| variants[child]).collect(),
                sides,
            });
        }
    }
}
