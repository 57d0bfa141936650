//! Afterwards no component is empty: a symbol has a variant for each set of its components that
//! can be the ones that are filled. The language stays the same, but derivations do not.

use lcfrs_grammar::base::{Interner, List};
use lcfrs_grammar::{Symbol, variables};

use super::peel::is_seed;
use crate::passes::factor::{Binary, Factor, SymbolId};

/// The variants may have this many rules more than the grammar.
pub(super) const MAX_RULES: usize = 200_000;

pub(super) struct Variants {
    /// Each variant's symbol, and its filled components as bits.
    pub(super) all: Interner<(SymbolId, u64)>,
    /// Terminals, each with a variant that it is an item of.
    pub(super) seeds: Vec<(lcfrs_tables::TerminalId, usize)>,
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

/// The factors must have been peeled. Past the limit, returns the factor at which it was passed.
pub(super) fn find(binary: &Binary) -> Result<Variants, &Factor> {
    let mut found =
        Variants { all: Interner::default(), seeds: Vec::new(), rules: Interner::default() };
    let mut uses = vec![Vec::new(); binary.symbols.len()];
    for factor in &binary.factors {
        factor
            .children
            .iter()
            .enumerate()
            .for_each(|(side, &child)| uses[child].push((factor, side)));
        if is_seed(factor) {
            let variant = found.all.number((factor.head, factor.components[0].len() as u64));
            if let [Symbol::Terminal { terminal, .. }] = factor.components[0][..] {
                found.seeds.push((terminal, variant));
            }
        }
    }
    let (mut known, mut left) =
        (vec![Vec::new(); binary.symbols.len()], MAX_RULES + 2 * binary.factors.len());
    for variant in 0.. {
        let Some(&(symbol, _)) = found.all.values.get(variant) else { break };
        known[symbol].push(variant);
        for &(factor, side) in &uses[symbol] {
            for &sibling in factor.children.get(1 - side).map_or(&[0][..], |&other| &known[other]) {
                left = left.checked_sub(1).ok_or(factor)?;
                found.add(factor, if side == 0 { [variant, sibling] } else { [sibling, variant] });
            }
        }
    }
    Ok(found)
}

impl Variants {
    fn add(&mut self, factor: &Factor, variants: [usize; 2]) {
        let (mut filled, mut order, mut sides) = (0, Vec::new(), Vec::new());
        for (at, symbols) in factor.components.iter().enumerate() {
            let kept = variables(std::slice::from_ref(symbols))
                .filter(|&(child, part)| self.all.values[variants[child]].1 >> part & 1 == 1);
            let own: Vec<_> = kept
                .map(|(child, _)| {
                    order.extend((!order.contains(&child)).then_some(child));
                    usize::from(order[0] != child)
                })
                .list();
            if !own.is_empty() {
                filled |= 1 << at;
                sides.push(own);
            }
        }
        let head = self.all.number((factor.head, filled));
        if filled != 0 {
            self.rules.number(Filled {
                head,
                children: order.into_iter().map(|child| variants[child]).list(),
                sides,
            });
        }
    }
}
