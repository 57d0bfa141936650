//! Sums the weights of all derivations, in log space.

use alloc::{vec, vec::Vec};

use libm::{exp, log, log1p};

use super::packed::{Edge, Packed};
use super::walk::Walk;
use crate::plan::Plan;

struct Diverges;

pub(super) fn log_inside(plan: &Plan, forest: &Packed, root: u32) -> f64 {
    let mut sums = Sums { plan, forest, logs: vec![f64::NEG_INFINITY; forest.len()] };
    let walked = Walk::default().visit(forest, root, |nodes, cyclic| {
        if cyclic {
            return sums.solve(nodes);
        }
        sums.update(nodes[0]);
        Ok(())
    });
    walked.map_or(f64::INFINITY, |()| sums.logs[root as usize])
}

struct Sums<'a> {
    plan: &'a Plan,
    forest: &'a Packed,
    logs: Vec<f64>,
}

impl Sums<'_> {
    fn edge(&self, edge: Edge) -> f64 {
        let rule = self.plan.rules.get(self.plan.steps[edge.step as usize].rule as usize);
        let own = rule.map_or(0.0, |rule| rule.log_weight());
        edge.children().fold(own, |sum, child| sum + self.logs[child as usize])
    }

    fn update(&mut self, node: u32) {
        let terms = self.forest.edges(node).map(|edge| self.edge(edge));
        self.logs[node as usize] = terms.fold(f64::NEG_INFINITY, |a, b| {
            let (low, high) = (a.min(b), a.max(b));
            if low == f64::NEG_INFINITY { high } else { high + log1p(exp(low - high)) }
        });
    }

    /// The sums on a cycle are the least solution of x = f(x), where f is quadratic. Newton's
    /// method approaches it from below; for a linear f it is done in one step.
    fn solve(&mut self, nodes: &[u32]) -> Result<(), Diverges> {
        let mut nodes = nodes.to_vec();
        while nodes.iter().any(|&node| self.logs[node as usize] == f64::NEG_INFINITY) {
            nodes.iter().rev().for_each(|&node| self.update(node));
        }
        nodes.sort_unstable();
        let size = nodes.len();
        for _ in 0..200 {
            // Rows of [I − f′(x) | f(x) − x], with each unknown scaled so that x is 1.
            let mut rows = vec![vec![0.0; size + 1]; size];
            for (own, (row, &node)) in rows.iter_mut().zip(&nodes).enumerate() {
                row[own] = 1.0;
                row[size] = -1.0;
                for edge in self.forest.edges(node) {
                    let share = exp(self.edge(edge) - self.logs[node as usize]);
                    row[size] += share;
                    edge.children()
                        .filter_map(|child| nodes.binary_search(&child).ok())
                        .for_each(|at| row[at] -= share);
                }
            }
            if rows.iter().all(|row| row[size] < 1e-14) {
                break;
            }
            eliminate(&mut rows)?;
            for (row, &node) in rows.iter().zip(&nodes) {
                self.logs[node as usize] += log(1.0 + row[size].max(0.0));
            }
        }
        Ok(())
    }
}

/// Gauss-Jordan elimination. The pivots of I − J are all positive exactly if the powers of the
/// non-negative matrix J have a finite sum.
fn eliminate(rows: &mut [Vec<f64>]) -> Result<(), Diverges> {
    for at in 0..rows.len() {
        let mut own = core::mem::take(&mut rows[at]);
        let pivot = own[at];
        if pivot.is_nan() || pivot < 1e-13 {
            return Err(Diverges);
        }
        own[at..].iter_mut().for_each(|value| *value /= pivot);
        for row in rows.iter_mut().filter(|row| row.get(at).is_some_and(|&factor| factor != 0.0)) {
            let factor = row[at];
            row[at..].iter_mut().zip(&own[at..]).for_each(|(value, own)| *value -= factor * own);
        }
        rows[at] = own;
    }
    Ok(())
}
