//! A derivation with random access to its nodes.

use alloc::vec::Vec;
use core::ops::Range;

use lcfrs_tables::{END, Plan, RuleId, TOKEN, fuse};

use super::record::Record;

/// Nodes are numbered in postorder.
pub struct Placed<'a> {
    pub plan: &'a Plan,
    pub rules: &'a [RuleId],
    marks: &'a [u32],
    firsts: Vec<Firsts>,
    /// The spans of each node. Filled only for the engine `sets`, whose marks give only the
    /// positions of words.
    runs: Vec<Vec<Range<usize>>>,
}

/// Where a node's marks begin, and where its subtree begins in postorder.
struct Firsts {
    mark: usize,
    descendant: usize,
}

impl<'a> Placed<'a> {
    pub fn new(plan: &'a Plan, Record { rules, marks, .. }: &'a Record) -> Self {
        let mut firsts: Vec<Firsts> = Vec::with_capacity(rules.len());
        let mut mark = 0;
        for (node, &rule) in rules.iter().enumerate() {
            let form = plan.form(rule);
            let descendant = (0..form.rank).fold(node, |after, _| firsts[after - 1].descendant);
            firsts.push(Firsts { mark, descendant });
            mark += plan.spelling(form).len();
        }
        let mut placed = Self { plan, rules, marks, firsts, runs: Vec::new() };
        if plan.has_positions {
            placed.unite();
        }
        placed
    }

    #[cold]
    fn unite(&mut self) {
        for node in 0..self.rules.len() {
            let mut runs: Vec<_> = self.tokens(node).map(|token| token..token + 1).collect();
            runs.extend(self.children(node).flat_map(|child| self.runs[child].iter().cloned()));
            fuse(&mut runs);
            self.runs.push(runs);
        }
    }

    pub fn root(&self) -> usize {
        self.rules.len() - 1
    }

    pub fn label(&self, node: usize) -> u32 {
        self.plan.rules[self.rules[node]].label
    }

    pub fn spelling(&self, node: usize) -> &[u32] {
        self.plan.spelling(self.plan.form(self.rules[node]))
    }

    pub fn marks(&self, node: usize) -> &[u32] {
        &self.marks[self.firsts[node].mark..][..self.spelling(node).len()]
    }

    /// The span of each component, in tokens.
    pub fn components(&self, node: usize) -> impl Iterator<Item = Range<usize>> {
        let (marks, mut first) = (self.marks(node), 0);
        let ends = self.spelling(node).iter().enumerate().filter(|(_, symbol)| **symbol == END);
        let spelled = ends.take_while(|_| self.runs.is_empty()).map(move |(end, _)| {
            let start = core::mem::replace(&mut first, end + 1);
            marks[start] as usize..marks[end] as usize
        });
        spelled.chain(self.runs.get(node).into_iter().flatten().cloned())
    }

    /// The tokens that the node's rule matches by terminals and copies, and not through children.
    pub fn tokens(&self, node: usize) -> impl Iterator<Item = usize> {
        let (spelling, marks) = (self.spelling(node), self.marks(node));
        let matched =
            (0..spelling.len()).filter(move |&at| spelling[at] == TOKEN || self.is_copy(node, at));
        matched.flat_map(|at| marks[at] as usize..marks[at + 1] as usize)
    }

    /// Whether a symbol of the node's rule is a variable that has occurred earlier in the input.
    #[inline]
    pub fn is_copy(&self, node: usize, at: usize) -> bool {
        let (spelling, marks) = (self.spelling(node), self.marks(node));
        let is_earlier = |other: usize| {
            spelling[other] == spelling[at] && (marks[other], other) < (marks[at], at)
        };
        self.plan.copies && spelling[at] != END && (0..spelling.len()).any(is_earlier)
    }

    /// The child and the component that a variable of the node's rule stands for.
    #[inline]
    pub fn variable(&self, node: usize, variable: u32) -> (usize, usize) {
        let mut first = self.plan.form(self.rules[node]).variables;
        let child = self.children(node).find(|&child| {
            first -= self.plan.form(self.rules[child]).fan_out;
            first <= variable
        });
        (child.expect("each variable belongs to a child"), (variable - first) as usize)
    }

    /// The node's children, last first.
    pub fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        let mut after = node;
        (0..self.plan.form(self.rules[node]).rank).map(move |_| {
            let child = after - 1;
            after = self.firsts[child].descendant;
            child
        })
    }
}
