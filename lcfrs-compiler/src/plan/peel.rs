//! Afterwards a step is either a seed, which is one terminal or nothing, or holds variables only.
//!
//! Each other terminal and empty component becomes a child. It is joined to a neighbour where it
//! has one, so that the join has only one sibling to try.

use crate::factor::{Assembler, Binary, Step};
use crate::grammar::Symbol;

pub(super) fn run(mut binary: Binary) -> Binary {
    let steps = std::mem::take(&mut binary.steps);
    let mut assembler = Assembler::new(binary);
    for step in steps {
        let step = if is_seed(&step) { step } else { peel(&mut assembler, step) };
        assembler.binary.steps.push(step);
    }
    assembler.binary
}

pub(super) fn is_seed(step: &Step) -> bool {
    step.children.is_empty() && matches!(&step.components[..], [only] if only.len() <= 1)
}

/// A symbol, and for each of its components the head's component and the places it covers there.
struct Part {
    symbol: usize,
    covers: Vec<(usize, usize, usize)>,
    /// How many of the step's own children it holds.
    children: usize,
}

fn peel(assembler: &mut Assembler, step: Step) -> Step {
    let mut parts: Vec<_> = step
        .children
        .iter()
        .map(|&symbol| Part { symbol, covers: Vec::new(), children: 1 })
        .collect();
    let mut leaves = Vec::new();
    for (component, symbols) in step.components.iter().enumerate() {
        for at in 0..symbols.len().max(1) {
            let seed = match symbols.get(at) {
                Some(&Symbol::Variable { child, .. }) => {
                    parts[child].covers.push((component, at, at + 1));
                    continue;
                }
                Some(&Symbol::Terminal { terminal, .. }) => {
                    vec![Symbol::Terminal { terminal, name: 0 }]
                }
                None => Vec::new(),
            };
            let seed = assembler.piece(step.source, (Vec::new(), vec![seed], Vec::new()));
            leaves.push(Part {
                symbol: assembler.binary.steps[seed].head,
                covers: vec![(component, at, at + 1)],
                children: 0,
            });
        }
    }
    if leaves.is_empty() {
        return step;
    }
    if parts.is_empty() {
        parts.push(leaves.remove(0));
    }
    loop {
        let touches = |part: &Part, leaf: &Part| {
            let (component, from, to) = leaf.covers[0];
            part.covers
                .iter()
                .any(|cover| cover.0 == component && (cover.2 == from || cover.1 == to))
        };
        let beside = leaves
            .iter()
            .enumerate()
            .find_map(|(at, leaf)| Some((parts.iter().position(|it| touches(it, leaf))?, at)));
        let (into, right) = match beside {
            Some((into, at)) => (into, leaves.remove(at)),
            None if parts.len() == 2 => (0, parts.remove(1)),
            None => (0, leaves.remove(0)),
        };
        let left = &parts[into];
        let (children, held) = (vec![left.symbol, right.symbol], left.children + right.children);
        let (components, covers) = side_by_side([left, &right]);
        if leaves.is_empty() && parts.len() == 1 {
            return Step { children, components, ..step };
        }
        let order = if held == step.children.len() { step.order.clone() } else { Vec::new() };
        let piece = assembler.piece(step.source, (children, components, order));
        parts[into] = Part { symbol: assembler.binary.steps[piece].head, covers, children: held };
    }
}

type Spelled = (Vec<Vec<Symbol>>, Vec<(usize, usize, usize)>);

/// The components of two parts together, and what those cover. A child's own components that
/// are neighbours are joined too.
fn side_by_side(parts: [&Part; 2]) -> Spelled {
    let variables = parts.iter().enumerate().flat_map(|(child, part)| {
        part.covers
            .iter()
            .enumerate()
            .map(move |(component, &cover)| (cover, Symbol::Variable { child, component }))
    });
    let mut variables: Vec<_> = variables.collect();
    variables.sort_by_key(|(cover, _)| *cover);
    let runs = variables.chunk_by(|(a, _), (b, _)| a.0 == b.0 && a.2 == b.1);
    runs.map(|run| {
        (
            run.iter().map(|(_, symbol)| *symbol).collect(),
            (run[0].0.0, run[0].0.1, run[run.len() - 1].0.2),
        )
    })
    .unzip()
}
