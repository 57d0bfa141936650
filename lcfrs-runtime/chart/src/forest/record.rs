//! One derivation: its rules, and the input that each of them used.
//!
//! A *mark* is the number of tokens before a symbol of a rule, or before the end of a component.
//! For `S(x y) <- R(x, y); R('a', 'b');` on `ab`, the record is the rules `R`, `S` with the marks
//! 0 1 1 2 and 0 1 2. Forests carry no positions, so [`Record::place`] works the marks out.

use alloc::vec::Vec;

use lcfrs_tables::{END, Plan, RuleId, TOKEN};

use crate::base::limits::{Meter, Stop, footprint};

#[derive(Clone, Default)]
pub struct Record {
    /// The rules in postorder.
    pub rules: Vec<RuleId>,
    /// For each rule in turn, one mark for each symbol of its form.
    pub marks: Vec<u32>,
    /// What the input's scores add to its log weight.
    pub score: f64,
    /// The positions that the derivation's edges carry, last first.
    pub(super) positions: Vec<u32>,
    stack: Vec<u32>,
}

impl Record {
    /// A record that has yet to be [placed](Self::place).
    #[inline]
    pub fn of_rules(rules: Vec<RuleId>) -> Self {
        Self { rules, ..Self::default() }
    }

    pub fn bytes(&self) -> u64 {
        footprint(&self.rules) + size_of_val(&self.marks[..]) as u64
    }

    /// Finds the marks, given the rules.
    pub fn place(&mut self, plan: &Plan, meter: &mut Meter<'_>) -> Result<(), Stop> {
        let count = self.mark_count(plan);
        meter.work += count as u64 / 4;
        // The stack never has more entries than there are marks.
        meter.check(footprint(&self.rules) + 3 * (count * size_of::<u32>()) as u64)?;
        self.place_marks(plan, count);
        Ok(())
    }

    #[inline]
    pub fn place_without_limits(&mut self, plan: &Plan) {
        self.place_marks(plan, self.mark_count(plan));
    }

    fn mark_count(&self, plan: &Plan) -> usize {
        self.rules.iter().map(|&rule| plan.spelling(plan.form(rule)).len()).sum()
    }

    fn place_marks(&mut self, plan: &Plan, count: usize) {
        self.marks.clear();
        self.marks.reserve_exact(count);
        self.measure(plan);
        debug_assert!(self.stack.len() == 1 && self.marks.len() == count);
        self.shift(plan);
        if plan.has_positions {
            self.use_positions(plan);
        }
    }

    /// Moves each rule that has a token to the position that its edge carries.
    #[cold]
    fn use_positions(&mut self, plan: &Plan) {
        let mut first = 0;
        for &rule in &self.rules {
            let spelling = plan.spelling(plan.form(rule));
            if spelling[0] == TOKEN
                && let Some(position) = self.positions.pop()
            {
                self.marks[first..][..3].copy_from_slice(&[position, position + 1, position + 1]);
            }
            first += spelling.len();
        }
    }

    /// Finds each mark's offset in its component, bottom-up. The stack holds components' lengths.
    fn measure(&mut self, plan: &Plan) {
        let Self { rules, marks, stack, .. } = self;
        stack.clear();
        for &rule in &*rules {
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

    /// Adds each component's start to its marks, top-down. The stack holds these starts.
    fn shift(&mut self, plan: &Plan) {
        let Self { rules, marks, stack, .. } = self;
        stack.clear();
        stack.push(0);
        let mut end = marks.len();
        for &rule in rules.iter().rev() {
            let form = plan.form(rule);
            let spelling = plan.spelling(form);
            let top = stack.len();
            let base = top - form.fan_out as usize;
            for _ in 0..form.variables {
                stack.push(u32::MAX);
            }
            let mut component = base;
            for (mark, &symbol) in marks[end - spelling.len()..end].iter_mut().zip(spelling) {
                *mark += stack[component];
                match symbol {
                    TOKEN => {}
                    END => component += 1,
                    // If a variable is copied, the child lies at its first occurrence in the input.
                    variable => {
                        let start = &mut stack[top + variable as usize];
                        *start = (*mark).min(*start);
                    }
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
