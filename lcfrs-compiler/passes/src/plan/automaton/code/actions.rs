//! Writes the code for each kind of action in a block.

use lcfrs_tables::automaton::{NOTED, NOTHING, Operand, Production};

use super::super::states::Item;
use super::super::symbols::LrSymbol;
use super::block::{Block, Path};
use super::decision::pattern;
use super::facts::Facts;
use super::stack::{Stack, Value};
use crate::base::{Sort, index_or_push, indices, list, sort_and_dedup};

/// A goto with more possible targets than this is looked up in the tables.
const MAX_TARGETS: usize = 4;

impl Block<'_> {
    /// Returns the start position of a new entry in one of these states, if it is ever read.
    fn start_position(&mut self, states: &[u16], code: &mut String) -> Value {
        let is_needed = states.iter().any(|&state| self.facts.needs_start[usize::from(state)]);
        if is_needed { self.bind("m.position()", code) } else { Value::Stored }
    }

    pub(super) fn shift(&mut self, mut path: Path, state: u16) -> String {
        let mut code = String::new();
        path.stack.push(Some(state), self.start_position(&[state], &mut code));
        path.shifts += 1;
        let is_one_byte = (path.atoms & self.facts.wide).is_empty();
        code += if is_one_byte { "m.advance(); " } else { "m.advance_wide(); " };
        code + &self.arrive(Path { atoms: self.all_atoms(), ..path }, state)
    }

    pub(super) fn reduce(&mut self, mut path: Path, number: u16) -> String {
        let production = &self.facts.tables.productions[usize::from(number)];
        let mut code = String::new();
        let partial = self.note(&mut path, number, &mut code);
        let (targets, sources) = self.gotos(&path, number);
        match production.len.checked_sub(1) {
            Some(depth) => path.stack.pop_to(depth),
            None => path.stack.push(None, self.start_position(&targets, &mut code)),
        }
        path.stack.top_mut().partial = partial;
        if let [only] = targets[..] {
            return code + &self.arrive(path, only);
        }
        let has_room = targets.len() <= MAX_TARGETS && self.arms + targets.len() <= self.max_arms;
        if has_room && !self.facts.is_large && production.column != NOTHING && !path.has_forked {
            return code + &self.fork(path, &targets, &sources);
        }
        path.stack.top_mut().state = None;
        self.targets.extend_from_slice(&targets);
        match production.column {
            NOTHING => format!("{code}{}m.go_back()", self.leave(&path)),
            column => format!("{code}{}m.go({column})", self.leave(&path)),
        }
    }

    /// Returns the states that a reduction may lead to. If that depends on the state that the
    /// reduction uncovers, also returns the uncovered states for each target.
    fn gotos(&self, path: &Path, number: u16) -> (Vec<u16>, Vec<Vec<u16>>) {
        let Facts { tables, productions, states, .. } = self.facts;
        let head = productions.all[usize::from(number)].head;
        let Production { len, column, .. } = tables.productions[usize::from(number)];
        let (mut targets, mut sources) = (Vec::new(), Vec::new());
        let first = len.checked_sub(1).and_then(|depth| path.stack.get(depth).state);
        if column == NOTHING {
            targets = states.returns[head].clone();
            sort_and_dedup(&mut targets);
        } else if let Some(first) = first
            && states[first].reached_by == Some(LrSymbol::Begin(head))
        {
            // A left-recursive rule leads back to the state of its first symbol.
            targets.push(first);
        } else {
            // The deepest state that is known says most about what lies below it.
            let (mut known, mut depth) = (path.tops.clone(), 0);
            for lower in 0..len + 1 {
                if let Some(state) = path.stack.get(lower).state {
                    (known, depth) = (vec![state], lower);
                }
            }
            for &source in &states.below(known, (len - depth).into()) {
                let at = index_or_push(&mut targets, tables.goto(source, column));
                sources.resize(targets.len(), Vec::new());
                sources[at].push(source);
            }
        }
        (targets, sources)
    }

    /// Finds a goto's target by a match on the uncovered state, and goes on in each arm.
    fn fork(&mut self, mut path: Path, targets: &[u16], sources: &[Vec<u16>]) -> String {
        let mut code = format!("match m.state_at({}) {{ ", path.stack.place(1));
        let mut order = indices(targets.len());
        order.order_by_key(|&at| sources[at].len());
        self.arms += targets.len();
        path.has_forked = true;
        for &at in &order {
            let arm = if order.last() == Some(&at) { "_".into() } else { pattern(&sources[at]) };
            code += &format!("{arm} => {{ {} }} ", self.arrive(path.clone(), targets[at]));
        }
        code + "}"
    }

    /// Notes the action of a production, and returns its partial if it leaves one.
    fn note(&mut self, path: &mut Path, number: u16, code: &mut String) -> Value {
        let tables = self.facts.tables;
        let production = &tables.productions[usize::from(number)];
        let (is_noted, is_last) = (production.flags & NOTED != 0, production.next == NOTHING);
        let operands = spell(&path.stack, tables.operands(production));
        if is_noted {
            path.notes.push(if tables.interleaves { number.into() } else { production.rule });
            if is_last && !operands.is_empty() {
                *code += &format!("m.mark([{operands}]); ");
            }
        }
        // A path that allocates must not loop past the check of the limits.
        if is_noted || !is_last {
            path.loops.clear();
        }
        if is_last {
            return Value::Stored;
        }
        let comma = if operands.is_empty() { "" } else { ", " };
        self.bind(&format!("m.suspend([{}{comma}{operands}])", production.next), code)
    }

    pub(super) fn check(&mut self, path: Path, number: u16) -> String {
        let check = self.facts.tables.checks[usize::from(number)];
        let quote = check.quote.map_or("0, 0".into(), |span| spell(&path.stack, &span));
        // A path that reads ahead must not loop past the check of the limits either.
        let holds = self.reduce(Path { loops: Vec::new(), ..path.clone() }, check.production);
        format!("if m.holds({number}, [{quote}]) {{ {holds} }} else {{ {} }}", self.ask(&path))
    }

    pub(super) fn repeat(&mut self, path: Path, number: u16) -> String {
        let (repeat, mut code) = (self.facts.tables.repeats[usize::from(number)], String::new());
        let source = spell(&path.stack, &repeat.source);
        let mut after = Path { atoms: self.all_atoms(), loops: Vec::new(), ..path.clone() };
        after.stack.push(Some(repeat.next), self.start_position(&[repeat.next], &mut code));
        let matches = self.arrive(after, repeat.next);
        format!("{code}if m.repeat([{source}]) {{ {matches} }} else {{ {} }}", self.ask(&path))
    }

    pub(super) fn resume(&mut self, mut path: Path, number: u16) -> String {
        let Facts { tables, productions, states, .. } = self.facts;
        let resume = tables.resumes[usize::from(number)];
        let (back, mut code) = (&states[resume.back], String::new());
        self.targets.extend_from_slice(states.resumed(resume.back));
        self.bind(&spell(&path.stack, &[resume.partial]), &mut code);
        // A component that ends with itself and has no action is a tail call: it reuses its marker.
        // GLR needs the markers that it would lose.

        if let [Item { production, dot }] = back.kernel[..]
            && let Some(LrSymbol::Resume(head, _)) = back.reached_by
            && let Production { len, next: NOTHING, flags, .. } = tables.productions[production]
            && (productions.all[production].head == head && dot == len.into() && flags & NOTED == 0)
            && !tables.has_choices
        {
            path.stack.pop_to(len - 2);
            return format!("{code}{}m.resume_in_place(__v{})", self.leave(&path), self.names);
        }
        format!("{code}{}m.resume(__v{}, {})", self.leave(&path), self.names, resume.back)
    }
}

/// Spells operands as expressions, with commas between them.
fn spell(stack: &Stack, operands: &[Operand]) -> String {
    let expression = |operand| match operand {
        Operand::Here => "m.position()".into(),
        Operand::Start(depth) => stack.start(depth),
        Operand::Partial(depth) => stack.partial(depth),
        Operand::Field(depth, field) => format!("m.field({}, {field})", stack.partial(depth)),
    };
    list![expression(operand); for &operand in operands].join(", ")
}
