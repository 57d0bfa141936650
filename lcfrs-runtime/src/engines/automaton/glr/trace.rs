//! Lists the actions that have led to one stack of the graph. They are its trees in postorder.
//!
//! The walk goes backwards, so it meets the components of a phrase from the last to the first. The
//! marker of each says which reading of the one before belongs to it.

use alloc::vec::Vec;

use lcfrs_chart::base::limits::footprint;
use lcfrs_tables::NONE;
use lcfrs_tables::automaton::Action;

use super::super::index::{Index, pair};
use super::graph::{Glr, Halt};
use super::link::LinkId;
use super::tie::Ties;

#[derive(Clone, Copy)]
struct Visit {
    link: LinkId,
    reading: u32,
    /// A number that all components of one phrase share.
    phrase: u32,
}

#[derive(Default)]
pub(super) struct Tracer {
    /// The actions, in reverse order.
    pub(super) history: Vec<Action>,
    /// Where the first phrase on the way begins that has had a rival.
    pub(super) ambiguous_at: Option<usize>,
    pending: Vec<Visit>,
    /// For a child's number and its parent's phrase, the index of its entry in `later`.
    children: Index,
    /// The component of each discontinuous child that was met last.
    later: Vec<Visit>,
    phrases: u32,
}

impl Tracer {
    pub(super) fn bytes(&self) -> u64 {
        footprint(&self.history)
            + footprint(&self.pending)
            + footprint(&self.later)
            + self.children.bytes()
    }

    /// `last` is the shift or the copy that the stack takes after the node `top`.
    pub(super) fn run(
        &mut self,
        glr: &mut Glr<'_, '_>,
        (mut top, last): (LinkId, Option<Action>),
        ties: Ties,
    ) -> Result<(), Halt> {
        self.history.clear();
        self.history.extend(last);
        self.pending.clear();
        self.children.clear();
        self.later.clear();
        self.phrases = 0;
        while top.index() > glr.base.len() {
            self.push(glr, top, ties);
            while let Some(visit) = self.pending.pop() {
                glr.meter.spend(1, || glr.graph.bytes() + self.bytes())?;
                match glr.get(visit.link).action {
                    Action::Reject => {}
                    Action::Reduce(_) => self.expand(glr, visit, ties),
                    action => self.history.push(action),
                }
            }
            top = glr.get(top).below;
        }
        Ok(())
    }

    #[inline]
    fn push(&mut self, glr: &Glr<'_, '_>, id: LinkId, ties: Ties) {
        let link = glr.get(id);
        let deviates = link.rival != NONE && self.ambiguous_at.is_none();
        if deviates {
            self.ambiguous_at = Some(link.entry.start as usize);
        }
        let reading = if deviates && ties == Ties::Deviate { link.rival } else { link.reading };
        self.phrases = self.phrases.wrapping_add(1);
        self.pending.push(Visit { link: id, reading, phrase: self.phrases });
    }

    #[inline]
    fn expand(&mut self, glr: &Glr<'_, '_>, parent: Visit, ties: Ties) {
        let (number, production, links) = glr.reading(parent.reading);
        self.history.push(Action::Reduce(number));
        let first = self.pending.len();
        for &link in links.iter().rev() {
            self.push(glr, LinkId(link), ties);
        }
        if !glr.automaton.has_gaps {
            return;
        }
        for child in glr.automaton.children(production).iter().rev() {
            let visit = &mut self.pending[first + usize::from(child.place)];
            if visit.reading == NONE
                || child.completes && glr.earlier_reading(visit.reading).is_none()
            {
                continue;
            }
            let at = self
                .children
                .get_or_insert(pair(child.number, parent.phrase), self.later.len() as u32);
            let Some(later) = self.later.get_mut(at as usize) else {
                self.later.push(*visit);
                continue;
            };
            let reading = glr.earlier_reading(later.reading).unwrap_or(visit.reading);
            *later = Visit { link: visit.link, reading, phrase: later.phrase };
            *visit = *later;
        }
    }
}
