//! The tables of the matrix engine.
//!
//! A variant's first configuration is its home. Items found in another go home, and from there to
//! wherever they are needed.

use lcfrs_grammar::Symbol;
use lcfrs_grammar::base::{Interner, List, Map, Sort, components};
use lcfrs_tables::matrix::{
    self as rt, Check, DROPPED, Move, Product, Reading, Tables, UNBOUNDED, Variant,
};
use lcfrs_tables::offsets;

use super::peel::{is_seed, shape};
use super::variants::{Filled, Variants};
use crate::passes::contact::{Configuration, configurations};
use crate::passes::factor::Binary;

/// A move's surface and target, where each endpoint goes, and its checks.
type Moving = (usize, usize, Vec<u8>, Vec<Check>);

#[derive(Default)]
struct Builder {
    /// The fan-out and the home of each variant, and of each phrase made here.
    fan_outs: Vec<usize>,
    homes: Vec<Option<usize>>,
    /// Each matrix's variant, configuration, and the checks that its items have yet to pass.
    matrices: Interner<(usize, Configuration, Vec<Check>)>,
    /// Left operand, right operand and head.
    products: Vec<[usize; 3]>,
    moves: Interner<Moving>,
    /// Head, child, and for each of the head's components how many of the child's it joins.
    unary: Vec<(usize, usize, Vec<usize>)>,
    merged: Map<(usize, Vec<usize>), usize>,
}

impl Builder {
    fn matrix(&mut self, variant: usize, rows: Configuration) -> usize {
        let can_be_home = rows.first() == Some(&0);
        let matrix = self.matrices.number((variant, rows, Vec::new()));
        self.homes[variant] = self.homes[variant].or(can_be_home.then_some(matrix));
        matrix
    }

    fn home(&mut self, variant: usize) -> usize {
        self.homes[variant]
            .unwrap_or_else(|| self.matrix(variant, (0..self.fan_outs[variant]).list()))
    }

    /// A child with its neighbouring components joined, so that only the two children touch.
    fn child(&mut self, rule: &Filled, side: usize) -> usize {
        let runs = rule
            .sides
            .iter()
            .flat_map(|sides| sides.chunk_by(|a, b| a == b))
            .filter(|run| run[0] == side);
        let (child, runs): (_, Vec<_>) = (rule.children[side], runs.map(<[_]>::len).list());
        if runs.len() == self.fan_outs[child] {
            return child;
        }
        *self.merged.get_or_insert_with((child, runs.clone()), |_| {
            self.fan_outs.push(runs.len());
            self.homes.push(None);
            self.unary.push((self.homes.len() - 1, child, runs));
            self.homes.len() - 1
        })
    }

    fn rule(&mut self, rule: &Filled) {
        if let [child] = rule.children[..] {
            return self.unary.push((rule.head, child, rule.sides.iter().map(Vec::len).list()));
        }
        let mut sides = rule.sides.clone();
        sides.iter_mut().for_each(Vec::dedup);
        let [head, left, right] = configurations(&sides);
        let children = [0, 1].map(|side| self.child(rule, side));
        // A product cannot see whether the two sides of a gap are in order, unless one child has both.
        let mixed = (1..sides.len()).filter(|&at| sides[at - 1].last() != sides[at].first());
        let checks: Vec<_> =
            mixed.map(|at| Check { earlier: 2 * at as u8 - 1, later: 2 * at as u8 }).list();
        let operands = [self.matrix(children[0], left), self.matrix(children[1], right)];
        let head = if checks.is_empty() {
            self.matrix(rule.head, head)
        } else {
            self.matrices.number((rule.head, head, checks))
        };
        self.products.push([operands[0], operands[1], head]);
    }

    fn connect(&mut self) {
        for (head, child, runs) in std::mem::take(&mut self.unary) {
            let (mut targets, mut checks) = (Vec::new(), Vec::new());
            for (component, &run) in (0..).zip(&runs) {
                targets.push(2 * component);
                for _ in 1..run {
                    checks.push(Check {
                        earlier: targets.len() as u8 + 1,
                        later: targets.len() as u8,
                    });
                    targets.extend([DROPPED; 2]);
                }
                targets.push(2 * component + 1);
            }
            let (from, to) = (self.home(child), self.home(head));
            self.moves.number((from, to, targets, checks));
        }
        self.products.order();
        self.products.dedup();
        for [left, right, head] in self.products.clone() {
            for (matrix, is_found_here) in [(left, false), (right, false), (head, true)] {
                let (variant, _, checks) = self.matrices.values[matrix].clone();
                let (home, same) =
                    (self.home(variant), (0..2 * self.fan_outs[variant]).map(|at| at as u8).list());
                if home != matrix {
                    self.moves.number(if is_found_here {
                        (matrix, home, same, checks)
                    } else {
                        (home, matrix, same, checks)
                    });
                }
            }
        }
    }
}

/// Sorts rows by the first of `count` keys, and returns where each key's begin.
fn group<T>(rows: &mut [T], count: usize, key: impl Fn(&T) -> usize) -> Vec<u32> {
    rows.order_by_key(&key);
    (0..=count).map(|first| rows.partition_point(|row| key(row) < first) as u32).list()
}

pub(super) fn tables(binary: &Binary, variants: &Variants, terminals: usize) -> Tables<u32> {
    let fan_outs: Vec<_> =
        variants.all.values.iter().map(|(_, filled)| filled.count_ones() as usize).list();
    let mut builder = Builder { homes: vec![None; fan_outs.len()], fan_outs, ..Builder::default() };
    // Rules with more contacts have longer rows, so their configurations make the better homes.
    let mut rules: Vec<_> = variants.rules.values.iter().list();
    rules.order_by_key(|rule| std::cmp::Reverse(rule.sides.concat().len() - rule.sides.len()));
    rules.into_iter().for_each(|rule| builder.rule(rule));
    builder.connect();
    let mut own: Vec<_> = (0..variants.all.values.len())
        .map(|at| match variants.all.values[at] {
            (symbol, 0) => (symbol, Variant { filled: 0, matrix: 0 }),
            (symbol, filled) => (symbol, Variant { filled, matrix: builder.home(at) as u32 }),
        })
        .list();
    own.order_by_key(|(_, variant)| variant.filled);
    let first_variants = group(&mut own, binary.symbols.len(), |(symbol, _)| symbol.index());
    let mut seeds: Vec<_> = variants
        .seeds
        .iter()
        .map(|&(terminal, variant)| (terminal, builder.home(variant) as u32))
        .list();
    let first_seeds = group(&mut seeds, terminals, |(terminal, _)| terminal.index());

    let (count, mut moves) = (builder.matrices.values.len(), builder.moves.values);
    let mut products = builder.products;
    let firsts = group(&mut products, count, |product| product[0]).into_iter().zip(group(
        &mut moves,
        count,
        |moving| moving.0,
    ));
    let firsts: Vec<_> = firsts.list();
    let is_one_way = |(from, to, targets, checks): &Moving| {
        let ((products, own), (next_products, next)) = (firsts[*to], firsts[to + 1]);
        let only_returns =
            products == next_products && own + 1 == next && moves[own as usize].1 == *from;
        only_returns && from != to && checks.is_empty() && !targets.contains(&DROPPED)
    };
    let matrices = firsts.iter().copied().enumerate().map(|(at, (products, moves))| {
        let own = builder.matrices.values.get(at);
        let endpoints = own.map_or(0, |(variant, ..)| 2 * builder.fan_outs[*variant]) as u8;
        rt::Matrix {
            endpoints,
            rows: own.map_or(0, |(_, rows, _)| rows.iter().map(|row| 1 << row).sum()),
            products,
            moves,
        }
    });
    let firsts = offsets(moves.iter().map(|it| it.2.len()))
        .into_iter()
        .zip(offsets(moves.iter().map(|it| it.3.len())));
    let (symbols, readings, spellings) = readings(binary, first_variants);
    Tables {
        matrices: matrices.list(),
        products: products
            .iter()
            .map(|&[_, right, head]| Product { right: right as u32, head: head as u32 })
            .list(),
        moves: firsts
            .enumerate()
            .map(|(at, (targets, checks))| Move {
                to: moves.get(at).map_or(0, |it| it.1) as u32,
                targets: targets as u32,
                checks: checks as u32,
                one_way: moves.get(at).is_some_and(is_one_way),
            })
            .list(),
        targets: moves.iter().flat_map(|it| it.2.clone()).list(),
        checks: moves.iter().flat_map(|it| it.3.clone()).list(),
        seeds: first_seeds.into(),
        seeded: seeds.into_iter().map(|(_, matrix)| matrix).list(),
        symbols: symbols.into(),
        variants: own.into_iter().map(|(_, variant)| variant).list(),
        readings: readings.into(),
        spellings: spellings.into(),
        starts: binary.starts.iter().map(|start| start.0).list(),
        cyclic: is_cyclic(binary, variants),
    }
}

fn readings(
    binary: &Binary,
    first_variants: Vec<u32>,
) -> (Vec<rt::Symbol<u32>>, Vec<Reading<u32>>, Vec<u8>) {
    let mut factors: Vec<_> = binary.factors.iter().enumerate().list();
    factors.order_by_key(|(_, factor)| factor.rule);
    let firsts = group(&mut factors, binary.symbols.len(), |(_, factor)| factor.head.index());

    let symbols = first_variants.into_iter().enumerate().map(|(at, variants)| {
        let own = || {
            factors[firsts[at] as usize..*firsts.get(at + 1).unwrap_or(&firsts[at]) as usize]
                .iter()
                .map(|(_, factor)| factor)
        };
        rt::Symbol {
            fan_out: binary.symbols.get(at).map_or(0, |symbol| symbol.fan_out) as u8,
            widest: own()
                .map(
                    |factor| {
                        if is_seed(factor) { factor.components[0].len() as u8 } else { UNBOUNDED }
                    },
                )
                .max()
                .unwrap_or(0),
            in_order: own().len() == 1 || own().all(|factor| factor.completes),
            variants,
            readings: firsts[at],
        }
    });
    let (mut spellings, mut known) = (Vec::new(), Map::default());
    let readings = factors.iter().map(|&(number, factor)| {
        let mut spelling = [0; 2];
        let children = match (&factor.children[..], factor.components[0].first()) {
            ([], Some(&Symbol::Terminal { terminal, .. })) => [terminal.0 + 1, 0],
            ([], _) => [0, 0],
            (children, _) => {
                spelling = *known.get_or_insert_with(shape(factor), |own| {
                    spellings.extend(own);
                    [spellings.len() - own.len(), spellings.len()].map(|at| at as u32)
                });
                [children[0].0, children[children.len() - 1].0]
            }
        };
        Reading { factor: number as u32, rank: factor.children.len() as u8, children, spelling }
    });
    let readings = readings.list();
    (symbols.list(), readings, spellings)
}

/// Whether a symbol derives itself beside an empty sibling, or alone.
fn is_cyclic(binary: &Binary, variants: &Variants) -> bool {
    let mut nullable = vec![false; binary.symbols.len()];
    variants
        .all
        .values
        .iter()
        .filter(|(_, filled)| *filled == 0)
        .for_each(|&(symbol, _)| nullable[symbol] = true);
    let mut alone = vec![Vec::new(); binary.symbols.len()];
    for factor in &binary.factors {
        let children = factor.children.iter().enumerate();
        alone[factor.head].extend(
            children
                .filter(|(side, _)| factor.children.get(1 - side).is_none_or(|&it| nullable[it]))
                .map(|(_, it)| it.index()),
        );
    }
    let component = components(&alone);
    alone
        .iter()
        .enumerate()
        .any(|(head, children)| children.iter().any(|&child| component[child] == component[head]))
}
