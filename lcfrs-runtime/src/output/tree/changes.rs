//! Turns the brackets of a repaired input into those of the original, with error and missing nodes.
//!
//! A deletion goes into the smallest phrase that has tokens on both sides of it, or else the root.
//! An inserted token goes into the phrase that has matched it.

use alloc::vec::Vec;

use lcfrs_chart::forest::Queue;
use lcfrs_tables::RuleId;

use super::nodes::{ERROR, MISSING};

/// One deletion, or one inserted token.
#[derive(Clone, Copy)]
pub(crate) struct Change {
    /// Its position in the repaired input.
    pub(crate) at: u32,
    /// How long it is in the repaired input, and in the original. One of the two is 0.
    pub(crate) inserted: u32,
    pub(crate) deleted: u32,
    /// Whether it is inserted as part of the same literal as the token before it.
    pub(crate) continues: bool,
}

/// A change that has been added to the brackets.
#[derive(Clone, Copy)]
struct Added {
    change: Change,
    /// The number of old brackets before it.
    place: u32,
    /// The number of new brackets up to it, and what must then be added to a position.
    count: u32,
    shift: u32,
}

impl Added {
    /// Whether it lies before a phrase.
    #[inline]
    fn precedes(&self, [first, start, _]: [u32; 3]) -> bool {
        self.place <= first && self.change.at + self.change.inserted <= start
    }
}

/// The number of brackets that come before a change. Ends never decrease in postorder.
#[inline]
fn place(change: Change, brackets: &[[u32; 3]]) -> usize {
    let inner = &brackets[..brackets.len() - 1];
    let ended = inner.partition_point(|&[.., end]| end <= change.at);
    let empty = inner[..ended]
        .iter()
        .rev()
        .take_while(|&&[_, start, _]| start == change.at && change.deleted > 0);
    ended - empty.count()
}

/// `changes` must be in the order of the input.
#[inline]
pub(super) fn apply(changes: &[Change], queue: &mut Queue) {
    let (brackets, _) = queue.marks.as_chunks();
    let Some(unchanged) = changes.first().map(|&first| place(first, brackets)) else { return };
    let (labels, marks) = (queue.rules.split_off(unchanged), queue.marks[3 * unchanged..].to_vec());
    let places: Vec<_> = changes.iter().map(|&change| place(change, brackets)).collect();
    queue.marks.truncate(3 * unchanged);
    let (mut added, root) = (Vec::<Added>::new(), unchanged + labels.len() - 1);
    let totals = |added: &[Added]| added.last().map_or((0, 0), |last| (last.count, last.shift));
    for ((number, label), &bracket) in (unchanged..).zip(labels).zip(marks.as_chunks().0) {
        while places.get(added.len()).is_some_and(|&place| place <= number) {
            let (change, (mut count, shift)) = (changes[added.len()], totals(&added));
            if !change.continues {
                let start = change.at.wrapping_add(shift);
                queue.marks.extend([queue.rules.len() as u32, start, start + change.deleted]);
                queue.rules.push(RuleId(if change.deleted > 0 { ERROR } else { MISSING }));
                count += 1;
            }
            let shift = shift.wrapping_add(change.deleted).wrapping_sub(change.inserted);
            added.push(Added { change, place: number as u32, count, shift });
        }
        let before = match added.last() {
            _ if number == root => 0,
            Some(last) if last.precedes(bracket) => added.len(),
            _ => added.partition_point(|earlier| earlier.precedes(bracket)),
        };
        let ([first, start, end], (count, start_shift), (_, end_shift)) =
            (bracket, totals(&added[..before]), totals(&added));
        queue.marks.extend([
            first + count,
            start.wrapping_add(start_shift),
            end.wrapping_add(end_shift),
        ]);
        queue.rules.push(label);
    }
}
