//! Lists the names that a syntax error expects, exactly as the chart's `expected.rs` does.

use alloc::{vec, vec::Vec};

use lcfrs_chart::job::{Expected, Named};
use lcfrs_tables::automaton::{END_ATOM, has_bit};
use lcfrs_tables::predicates::Label;
use lcfrs_tables::{NONE, Plan};

use super::super::tape::{Tape, Token};
use super::column::View;
use super::graph::Glr;
use super::link::LinkId;
use super::outlook::{Kind, Outlook, Way};

fn is_match(tape: &Tape<'_>, terminal: usize, token: Token<'_>) -> bool {
    let letters = &tape.automaton.terminals[terminal];
    has_bit(letters, token.atom)
        || token.passed.iter().any(|&letter| has_bit(letters, letter as u8))
}

/// [`Outlook::explain_failed`], which a grammar without predicates does not link.
pub(crate) type Explain = fn(&Outlook, &Glr<'_, '_>, &View<'_>, &Plan, &mut Expected);

impl Outlook {
    /// What may come in the column that has been surveyed. Copies are given by their links'
    /// positions.
    pub(crate) fn expected(
        &self,
        glr: &Glr<'_, '_>,
        view: &View<'_>,
        plan: &Plan,
        explain: Option<Explain>,
    ) -> Expected {
        let mut expected = Expected { end: glr.graph.accepted.is_some(), ..Expected::default() };
        expected.terminals.reserve(self.ways.len());
        expected.names.reserve(self.ways.len());
        for way in &self.ways {
            if self.goals[way.from as usize].kind == Kind::Terminal {
                expected.terminals.push(way.item.name.into());
            }
            if self.is_named(glr, way) && self.is_listed(way, glr.first()) {
                expected.names.push(self.named(way));
            }
        }
        for copy in &glr.graph.next {
            let [next, _] = copy.source;
            expected.copies.push(next as usize);
        }
        if let Some(explain) = explain.filter(|_| !glr.graph.failed.is_empty()) {
            explain(self, glr, view, plan, &mut expected);
        }
        expected
    }

    /// Whether a way's symbol begins in the last column, and has a name.
    fn is_named(&self, glr: &Glr<'_, '_>, way: &Way) -> bool {
        way.item.name != 0 && self.goals[way.from as usize].node >= glr.first()
    }

    fn named(&self, way: &Way) -> Named {
        Named {
            name: way.item.name.into(),
            distance: self.distance(way).saturating_add(way.item.least.into()),
        }
    }

    /// If the real token is among those expected, only a predicate has rejected it. The error then
    /// spans all the tokens that the predicate read, and expects nothing that they begin.
    pub(crate) fn explain_failed(
        &self,
        glr: &Glr<'_, '_>,
        view: &View<'_>,
        plan: &Plan,
        expected: &mut Expected,
    ) {
        let is_terminal = |way: &Way| self.goals[way.from as usize].kind == Kind::Terminal;
        let takes_token = |way: &Way| {
            is_terminal(way) && is_match(view.tape, way.item.terminal.into(), view.token)
        };
        if !(self.ways.iter().any(takes_token) || expected.end && view.token.atom == END_ATOM) {
            return;
        }
        // Finds the phrases that may begin with the token, or be empty before it.
        let (mut begins, mut has_changed) = (vec![false; self.goals.len()], true);
        while core::mem::take(&mut has_changed) {
            for way in self.ways.iter().filter(|way| way.to != NONE) {
                if takes_token(way) || begins[way.from as usize] {
                    let twin =
                        |&id: &LinkId| Some(glr.get(id).twin).filter(|&twin| twin != LinkId::NONE);
                    let links =
                        core::iter::successors(Some(self.goals[way.from as usize].node), twin)
                            .map(|id| glr.get(id));
                    let empty = links
                        .filter(|link| link.below >= glr.first())
                        .filter_map(|link| self.goal(link.below, link.entry.state));
                    for goal in empty.chain([way.to]) {
                        has_changed |= !core::mem::replace(&mut begins[goal as usize], true);
                    }
                }
            }
        }
        // A named phrase stays if the predicate lies inside it: `expected a name, found "if"`.
        let began_before = |name| {
            let is_before =
                |way: &Way| self.goals[way.from as usize].node.0 < glr.graph.first_released;
            self.ways
                .iter()
                .any(|way| way.item.name == name && self.is_named(glr, way) && is_before(way))
        };
        let stays = |way: &&Way| match is_terminal(way) {
            true => !takes_token(way),
            false => {
                self.is_named(glr, way)
                    && (!begins[way.from as usize] || began_before(way.item.name))
            }
        };
        expected.names.clear();
        for way in self.ways.iter().filter(stays).filter(|way| self.is_listed(way, glr.first())) {
            expected.names.push(self.named(way));
        }
        for &(_, check) in &glr.graph.failed {
            let production = glr.automaton.checks[usize::from(check)].production;
            if let Some(number) =
                plan.predicates.of_rule(glr.automaton.productions[usize::from(production)].rule())
            {
                expected.add_failed(&plan.predicates, number, extent(view, plan, number));
            }
        }
        if expected.names.is_empty() && expected.predicates.is_empty() {
            let quiet = self.ways.iter().filter(|way| is_terminal(way) && !self.is_reported(way));
            expected.names.extend(quiet.filter(stays).map(|way| self.named(way)));
        }
    }
}

/// The number of tokens that must be read to see that a predicate fails.
fn extent(&View { tape, token, .. }: &View<'_>, plan: &Plan, number: usize) -> usize {
    plan.predicates.extent(number, &|label, count| {
        let position = (0..count).fold(token.position, |at, _| tape.after(at));
        match label {
            Label::Empty => true,
            Label::Token(terminal) => {
                is_match(tape, terminal as usize, tape.token(position, &mut Vec::new()))
            }
            Label::If(wanted, regex) => {
                tape.matches(
                    u16::from_le_bytes(tape.automaton.regexes[regex as usize]),
                    position,
                    &mut 0,
                ) == wanted
            }
        }
    })
}
