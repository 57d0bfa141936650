//! Lists the tokens that a repair may insert after a graph of stacks.

use alloc::vec::Vec;

use lcfrs_chart::input::{EditedToken, Invented};
use lcfrs_chart::repair;
use lcfrs_tables::automaton::Action;
use lcfrs_tables::automaton::items::{CONTINUES, GOES_ON, Item};
use lcfrs_tables::{NONE, TerminalId};

use super::edited::EditedTape;
use crate::engines::automaton::glr::{Glr, Head, Kind, LinkId, Outlook};
use crate::engines::automaton::{Entry, Trail};

pub(super) type Insertion = repair::Insertion<Vec<Head>>;

/// The tokens that may be inserted for an item's terminal, each with its atom and its letter.
#[inline]
fn inventions<'a>(
    tape: &'a EditedTape<'_>,
    item: Item,
) -> impl Iterator<Item = (EditedToken, [usize; 2])> + 'a {
    let terminal = TerminalId(item.terminal.into());
    tape.plan.predicates.inventions.of(terminal).iter().filter_map(move |&invention| {
        let invented = Invented { terminal, name: item.name.into(), invention };
        let [unit, letter] = tape.sample(invented);
        let atom = (unit != NONE).then(|| tape.original.atom_of(unit))?;
        Some((EditedToken::Invented(invented), [atom.into(), letter as usize]))
    })
}

/// The insertions after a column for any token, nearest first, and then in the order of the
/// grammar.
#[inline]
pub(super) fn list(glr: &Glr<'_, '_>, outlook: &Outlook, tape: &EditedTape<'_>) -> Vec<Insertion> {
    let from_root = |distance: u32| u64::from(outlook.floor) << 32 | u64::from(distance);
    let mut all = Vec::new();
    for &copy in &glr.graph.next {
        let ([next, end], goal) = (copy.source, outlook.goal(copy.below, copy.entry.state));
        let distance = from_root(goal.map_or(0, |goal| outlook.goals[goal as usize].distance));
        let after = tape.with_tape(&Trail::new(0), |tape| tape.after(next as usize)) as u32;
        let token = tape.token_at(next as usize).inserted();
        let at = all.iter().position(|known: &Insertion| known.token == token).unwrap_or(all.len());
        if at == all.len() {
            all.push(Insertion { token, kernel: Vec::new(), distance });
        }
        all[at].distance = all[at].distance.min(distance);
        all[at].kernel.push(Head { source: [after, end], ..copy });
    }
    let ways =
        outlook.ways.iter().filter(|way| outlook.goals[way.from as usize].kind == Kind::Terminal);
    let mut items: Vec<_> = ways.map(|way| (way.item, outlook.distance(way))).collect();
    items.sort_unstable_by_key(|(item, distance)| (item.name, item.terminal, *distance));
    items.dedup_by_key(|(item, _)| (item.name, item.terminal));
    let nodes: Vec<_> =
        (glr.first().0..glr.end().0).map(LinkId).filter(|&id| glr.get(id).is_node).collect();
    for (item, distance) in items {
        for (token, [atom, letter]) in inventions(tape, item) {
            let mut kernel = Vec::new();
            for &below in &nodes {
                let shift = |letter| glr.automaton.shift(glr.get(below).entry.state, letter);
                for state in shift(letter).into_iter().chain(shift(atom).filter(|_| atom != letter))
                {
                    let entry = Entry { state, start: tape.len() as u32, ..Entry::default() };
                    kernel.push(Head {
                        entry,
                        below,
                        action: Action::Shift(state),
                        source: [0; 2],
                    });
                }
            }
            all.push(Insertion { token, kernel, distance: from_root(distance) });
        }
    }
    all.sort_by_key(|insertion| insertion.distance);
    all
}

/// If an insertion is the first token of a literal, returns the literal's other tokens.
#[inline]
pub(super) fn rest_of_literal(tape: &EditedTape<'_>, insertion: &Insertion) -> Vec<EditedToken> {
    let (automaton, names, mut rest) = (tape.original.automaton, &tape.plan.names, Vec::new());
    let EditedToken::Invented(Invented { name, .. }) = insertion.token else { return rest };
    let literal = names.plain(name as usize);
    let begins = |head: &Head| {
        let mut items = automaton.items.kernel(head.entry.state);
        let item = items.find(|item| {
            u32::from(item.name) == name && item.flags & (CONTINUES | GOES_ON) == GOES_ON
        })?;
        Some((head.entry.state, item))
    };
    let mut latest = insertion.kernel.iter().find_map(begins);
    while let Some((state, Item { dot, flags, .. })) = latest.take()
        && flags & GOES_ON != 0
    {
        let is_next = |item: &Item| {
            item.dot == dot + 1
                && item.flags & CONTINUES != 0
                && names.plain(item.name.into()) == literal
        };
        let targets =
            (0..usize::from(automaton.atoms)).filter_map(|atom| automaton.shift(state, atom));
        latest = targets
            .filter_map(|next| Some((next, automaton.items.kernel(next).find(is_next)?)))
            .next();
        rest.extend(
            latest.and_then(|(_, item)| inventions(tape, item).next()).map(|(token, _)| token),
        );
    }
    rest
}
