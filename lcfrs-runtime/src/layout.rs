//! Finds where each node of a derivation stands in the input.
//!
//! A derivation is its written rules in postorder, and they alone fix every position. So
//! forests carry no spans, and no engine has to undo its reordering of components.

use alloc::vec::Vec;
use core::ops::Range;

use crate::limits::footprint;
use crate::plan::{END, Plan, TOKEN};

/// A derivation, and room for its marks: node by node, the number of tokens before each symbol
/// of the rule's form.
#[derive(Default)]
pub(crate) struct Found {
    pub(crate) rules: Vec<u32>,
    pub(crate) marks: Vec<u32>,
    stack: Vec<u32>,
}

impl Found {
    pub(crate) fn bytes(&self) -> u64 {
        footprint(&self.rules) + footprint(&self.marks)
    }

    /// Finds the marks of the nodes whose actions need them.
    pub(crate) fn place(&mut self, plan: &Plan) {
        let rules = core::mem::take(&mut self.rules);
        self.place_needed(plan, &rules);
        self.rules = rules;
    }

    pub(crate) fn place_needed(&mut self, plan: &Plan, rules: &[u32]) {
        self.marks.clear();
        if rules.iter().all(|&rule| plan.rules[rule as usize].marks == 0) {
            return;
        }
        self.place_all(plan, rules);
        let (mut from, mut kept) = (0, 0);
        for &rule in rules {
            for at in from..from + plan.rules[rule as usize].marks as usize {
                self.marks[kept] = self.marks[at];
                kept += 1;
            }
            from += plan.spelling(plan.form(rule)).len();
        }
        self.marks.truncate(kept);
    }

    fn place_all(&mut self, plan: &Plan, rules: &[u32]) {
        self.measure(plan, rules);
        self.shift(plan, rules);
    }

    /// Upwards: marks relative to their component. The stack holds the components' lengths.
    fn measure(&mut self, plan: &Plan, rules: &[u32]) {
        let Self { marks, stack, .. } = self;
        marks.clear();
        stack.clear();
        for &rule in rules {
            let form = plan.form(rule);
            let base = stack.len() - form.variables as usize;
            let top = stack.len();
            let mut at = 0;
            for &symbol in plan.spelling(form) {
                marks.push(at);
                match symbol {
                    TOKEN => at += 1,
                    END => stack.push(core::mem::take(&mut at)),
                    variable => at += stack[base + variable as usize],
                }
            }
            sink(stack, base, top);
        }
    }

    /// Downwards: adds each component's start. The stack holds the starts.
    fn shift(&mut self, plan: &Plan, rules: &[u32]) {
        let Self { marks, stack, .. } = self;
        stack.clear();
        stack.push(0);
        let mut end = marks.len();
        for &rule in rules.iter().rev() {
            let form = plan.form(rule);
            let spelling = plan.spelling(form);
            let top = stack.len();
            let base = top - form.fan_out as usize;
            for _ in 0..form.variables {
                stack.push(0);
            }
            let mut component = base;
            for (mark, &symbol) in marks[end - spelling.len()..end].iter_mut().zip(spelling) {
                *mark += stack[component];
                match symbol {
                    TOKEN => {}
                    END => component += 1,
                    variable => stack[top + variable as usize] = *mark,
                }
            }
            end -= spelling.len();
            sink(stack, base, top);
        }
    }
}

/// Removes `base..top`. The entries above are so few that a call to `memmove` would dominate.
#[inline(always)]
fn sink(stack: &mut Vec<u32>, base: usize, top: usize) {
    let above = stack.len() - top;
    if above == 1 {
        stack[base] = stack[top];
    } else if above > 1 {
        stack.copy_within(top.., base);
    }
    stack.truncate(base + above);
}

/// The tokens of each component of a node, given marks that begin with the node's own.
pub(crate) fn components<'a>(
    plan: &'a Plan,
    rule: u32,
    marks: &'a [u32],
) -> impl Iterator<Item = Range<usize>> + 'a {
    let mut first = 0;
    let ends = plan.spelling(plan.form(rule)).iter().enumerate().filter(|(_, s)| **s == END);
    ends.map(move |(end, _)| {
        let start = core::mem::replace(&mut first, end + 1);
        marks[start] as usize..marks[end] as usize
    })
}

/// A derivation with random access to its nodes, which are numbered in postorder.
pub(crate) struct Placed<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) rules: &'a [u32],
    marks: Vec<u32>,
    /// For each node, its first mark and its first descendant.
    firsts: Vec<(usize, usize)>,
}

impl<'a> Placed<'a> {
    pub(crate) fn new(plan: &'a Plan, rules: &'a [u32]) -> Self {
        let mut layout = Found::default();
        layout.place_all(plan, rules);
        let mut firsts: Vec<(usize, usize)> = Vec::with_capacity(rules.len());
        let mut mark = 0;
        for (node, &rule) in rules.iter().enumerate() {
            let form = plan.form(rule);
            let descendant = (0..form.rank).fold(node, |after, _| firsts[after - 1].1);
            firsts.push((mark, descendant));
            mark += plan.spelling(form).len();
        }
        Self { plan, rules, marks: layout.marks, firsts }
    }

    pub(crate) fn root(&self) -> usize {
        self.rules.len() - 1
    }

    pub(crate) fn label(&self, node: usize) -> u32 {
        self.plan.rules[self.rules[node] as usize].label
    }

    fn spelling(&self, node: usize) -> &[u32] {
        self.plan.spelling(self.plan.form(self.rules[node]))
    }

    pub(crate) fn marks(&self, node: usize) -> &[u32] {
        &self.marks[self.firsts[node].0..][..self.spelling(node).len()]
    }

    pub(crate) fn components(&self, node: usize) -> impl Iterator<Item = Range<usize>> {
        components(self.plan, self.rules[node], self.marks(node))
    }

    /// The tokens that the node's own rule matches.
    pub(crate) fn tokens(&self, node: usize) -> impl Iterator<Item = usize> {
        let marked = self.spelling(node).iter().zip(self.marks(node));
        marked.filter(|(symbol, _)| **symbol == TOKEN).map(|(_, mark)| *mark as usize)
    }

    /// The node's children, last first.
    pub(crate) fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        let mut after = node;
        (0..self.plan.form(self.rules[node]).rank).map(move |_| {
            let child = after - 1;
            after = self.firsts[child].1;
            child
        })
    }
}
