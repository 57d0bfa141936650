//! Writes one block: an expression that runs the automaton for a while, and yields the next state.

use lcfrs_tables::automaton::Action;

use super::super::letters::Letters;
use super::decision::{Decision, Row, pattern};
use super::facts::Facts;
use super::sequences::Sequences;
use super::stack::{Stack, Value};
use crate::base::list;

/// The most actions on a path through a block. The runtime keeps room for their stack entries.
const MAX_ACTIONS: usize = 24;

/// A match, with the stack and the number of shifts with which a path has entered it.
#[derive(Clone)]
pub(super) struct Loop {
    stack: Stack,
    shifts: usize,
    label: usize,
}

/// What is known at one point of a block.
#[derive(Clone, Default)]
pub(super) struct Path {
    pub(super) stack: Stack,
    /// The states that the top entry may have.
    pub(super) tops: Vec<u16>,
    /// The atoms that the next token may have.
    pub(super) atoms: Letters,
    pub(super) actions: usize,
    pub(super) shifts: usize,
    /// The enclosing matches that the path may jump back to.
    pub(super) loops: Vec<Loop>,
    /// The states that have had a match on the way here.
    pub(super) matched: Vec<u16>,
    /// Whether the path has branched on the target of a goto.
    pub(super) has_forked: bool,
    /// The rules that are still to be noted.
    pub(super) notes: Vec<u32>,
}

pub(super) struct Block<'a> {
    pub(super) facts: &'a Facts<'a>,
    /// The states that blocks may yield, which therefore need blocks too.
    pub(super) targets: &'a mut Vec<u16>,
    sequences: &'a mut Sequences,
    /// The block inlines other states until it has this many arms.
    pub(super) max_arms: usize,
    pub(super) arms: usize,
    /// The number of the latest variable or label.
    pub(super) names: usize,
    /// The labels that some path jumps to.
    labels: Vec<usize>,
}

impl<'a> Block<'a> {
    pub(super) fn write(
        facts: &'a Facts<'a>,
        group: &[u16],
        max_arms: usize,
        targets: &'a mut Vec<u16>,
        sequences: &'a mut Sequences,
    ) -> String {
        let (first_target, labels) = (targets.len(), Vec::new());
        let mut block = Self { facts, targets, sequences, max_arms, arms: 0, names: 0, labels };
        let only = (group.len() == 1).then_some(group[0]);
        let (stack, tops, atoms) = (Stack::new(only), group.to_vec(), block.all_atoms());
        let code = block.match_atom(Path { stack, tops, atoms, ..Path::default() });
        match only {
            // A direct branch is predicted better than the jump that all blocks share.
            Some(state) if !facts.is_large && block.targets[first_target..].contains(&state) => {
                let exit = format!("if next != {state} || m.must_pause() {{ break next; }}");
                format!("loop {{ let next = {{ {code} }}; {exit} }}")
            }
            _ => code,
        }
    }

    pub(super) fn all_atoms(&self) -> Letters {
        Letters::below(self.facts.tables.atoms.into())
    }

    /// Returns the statements that end a path: they note its rules and store its stack.
    pub(super) fn leave(&mut self, path: &Path) -> String {
        self.sequences.note(&path.notes) + &path.stack.store()
    }

    /// Ends a path by handing over to the runtime.
    pub(super) fn ask(&mut self, path: &Path) -> String {
        self.leave(path) + "break 'run m.ask()"
    }

    /// Binds an expression to a new variable.
    pub(super) fn bind(&mut self, expression: &str, code: &mut String) -> Value {
        self.names += 1;
        *code += &format!("let __v{} = {expression}; ", self.names);
        Value::Variable(self.names)
    }

    /// Puts a state on top. It is inlined if that is worth the code, and otherwise yielded.
    pub(super) fn arrive(&mut self, mut path: Path, state: u16) -> String {
        path.stack.top_mut().state = Some(state);
        path.tops = vec![state];
        path.actions += 1;
        if let Some(&Loop { label, shifts, .. }) =
            path.loops.iter().find(|it| it.stack == path.stack)
        {
            self.labels.push(label);
            // The tables are as quick on a run of single tokens. Other loops spend fuel, so that
            // the driver can stop the code shortly before an error.
            if path.shifts == shifts + 1 {
                return format!("continue 'l{label}");
            }
            self.targets.push(state);
            let pause = self.leave(&path) + "break 'run m.pause();";
            return format!("if m.is_out_of_fuel() {{ {pause} }} continue 'l{label}");
        }
        let (facts, Row { arms, default }) = (self.facts, &self.facts.rows[usize::from(state)]);
        // The decision is forced if only one arm fits what is known of the next token.
        let fits = |atoms: Letters| atoms.is_empty() || !(atoms & path.atoms).is_empty();
        let forced = match list![arm; for arm @ (_, atoms) in arms, if fits(*atoms)][..] {
            [] => Some(default),
            [(decision, atoms)] if (path.atoms - *atoms).is_empty() => Some(decision),
            _ => None,
        };
        let is_cheap = facts.is_plain_loop(state) || facts.states[state].predecessors.len() == 1;
        let may_inline = !facts.is_large || facts.tables.reads_text;
        let has_room = may_inline && self.arms + arms.len() < self.max_arms;
        if path.actions < MAX_ACTIONS {
            if let Some(decision @ Decision::Take(_)) = forced {
                return self.decide(path, decision);
            } else if is_cheap && has_room && !path.matched.contains(&state) {
                return self.match_atom(path);
            }
        }
        self.targets.push(state);
        format!("{}{state}", self.leave(&path))
    }

    /// Writes a match on the next token's atom.
    fn match_atom(&mut self, mut path: Path) -> String {
        let row = &self.facts.rows[usize::from(path.tops[0])];
        self.names += 1;
        self.arms += 1;
        path.matched.push(path.tops[0]);
        let notes = self.sequences.note(&std::mem::take(&mut path.notes));
        // A match that is to run again needs all its arms.
        if self.facts.is_plain_loop(path.tops[0]) {
            path.atoms = self.all_atoms();
        }
        let (label, mut arms, mut others) = (self.names, String::new(), path.atoms);
        if others == self.all_atoms() {
            path.loops.push(Loop { stack: path.stack.clone(), shifts: path.shifts, label });
        }
        for (decision, atoms) in &row.arms {
            let atoms = *atoms & path.atoms;
            if !atoms.is_empty() {
                self.arms += 1;
                let code = self.decide(Path { atoms, ..path.clone() }, decision);
                let atom_pattern = pattern(&list![atom as u16; for atom in atoms]);
                arms += &format!("{atom_pattern} => {{ {code} }} ");
                others = others - atoms;
            }
        }
        let default = if others.is_empty() { &Decision::Ask } else { &row.default };
        let mut code = self.decide(Path { atoms: others, ..path.clone() }, default);
        if let [(shift @ Decision::ShiftByTable, _), ..] = &row.arms[..] {
            code = format!("{} else {{ {code} }}", self.decide(path, shift));
        }
        if !arms.is_empty() {
            code = format!("match m.look() {{ {arms}_ => {{ {code} }} }}");
        }
        if self.labels.contains(&label) {
            code = format!("'l{label}: loop {{ break {{ {code} }}; }}");
        }
        notes + &code
    }

    fn decide(&mut self, mut path: Path, decision: &Decision) -> String {
        match decision {
            Decision::Take(Action::Shift(state)) => self.shift(path, *state),
            Decision::Take(Action::Reduce(number)) => self.reduce(path, *number),
            Decision::Take(Action::Resume(number)) => self.resume(path, *number),
            Decision::Take(Action::Check(number)) => self.check(path, *number),
            Decision::Take(Action::Repeat(number)) => self.repeat(path, *number),
            Decision::Take(_) | Decision::Ask => self.ask(&path),
            Decision::Test(test, passed, failed) => {
                // A test costs more than inlining saves, so each branch inlines three actions at
                // most.
                path.actions = path.actions.max(MAX_ACTIONS - 3);
                let passed = self.decide(path.clone(), passed);
                let failed = self.decide(path, failed);
                format!("if m.passes({test}) {{ {passed} }} else {{ {failed} }}")
            }
            Decision::LookAhead(row, actions) => {
                self.arms += actions.len();
                path.loops.clear();
                let mut arms = String::new();
                for (number, &action) in actions.iter().enumerate() {
                    let code = self.decide(path.clone(), &Decision::Take(action));
                    arms += &format!("{number} => {{ {code} }} ");
                }
                format!("match m.look_ahead({row}) {{ {arms}_ => {{ {} }} }}", self.ask(&path))
            }
            Decision::ShiftByTable => {
                for &top in &path.tops {
                    let shifts = &self.facts.states[top].shifts;
                    self.targets.append(&mut list![target; for &(_, target) in shifts]);
                }
                let state = path.stack.get(0).state.map_or("state".into(), |it| it.to_string());
                format!("if m.shifts({state}) {{ {}m.shift({state}) }}", self.leave(&path))
            }
        }
    }
}
