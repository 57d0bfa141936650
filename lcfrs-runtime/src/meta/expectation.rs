//! Turns what was expected into an error's list of names and its message.

use alloc::{borrow::Cow, collections::BinaryHeap, string::String, vec::Vec};
use core::cmp::Reverse;
use core::fmt::Write;

use lcfrs_chart::job::{Expected, Named};
use lcfrs_tables::Plan;

use crate::error::END_OF_INPUT;

/// A message lists up to this many names. Of more, it lists two fewer, and counts the others.
const MAX_NAMES: usize = 12;
/// Beyond this many, it counts the names as they are written, though a message may spell two alike.
const MAX_COUNTED: usize = 200;

pub(super) struct Lists {
    pub(super) names: Vec<String>,
    pub(super) message: String,
}

/// A name after its rank. The lower rank is listed first.
type Ranked<'a> = (u64, &'a str);

/// Sorts names without duplicates.
pub(super) fn sorted(names: Vec<&str>) -> Vec<&str> {
    first(names.into_iter().map(|name| (0, name)).collect(), usize::MAX)
}

/// The first `count` names by their ranks, and then by the alphabet. Unless all are asked for, a
/// name may have several ranks.
fn first(ranked: Vec<Ranked<'_>>, count: usize) -> Vec<&str> {
    // Most comparisons are settled by a name's first bytes, as a number.
    let key = |name: &str| {
        (0..8).fold(0, |key, at| key << 8 | u64::from(*name.as_bytes().get(at).unwrap_or(&0)))
    };
    // A heap is a fraction of the code of `sort`, which every program would link.
    let mut heap = BinaryHeap::from_iter(
        ranked.into_iter().map(|(rank, name)| Reverse((rank, key(name), name))),
    );
    let mut names = Vec::with_capacity(heap.len().min(count) + 1);
    while let Some(Reverse((_, _, name))) = heap.pop().filter(|_| names.len() < count) {
        let compared = if count == usize::MAX { names.len().saturating_sub(1) } else { 0 };
        if !names[compared..].contains(&name) {
            names.push(name);
        }
    }
    names
}

impl Lists {
    /// `copies` and `found` are tokens as messages show them.
    pub(super) fn new(
        plan: &Plan,
        expected: &Expected,
        copies: &[Cow<'_, str>],
        found: &str,
    ) -> Self {
        let mut names = first(
            list(plan, expected, copies, found, &|Named { name, .. }| {
                (0, plan.names.written.get(name as usize))
            }),
            usize::MAX,
        );
        // The message begins with what leads to a sentence soonest, unless the end or a copy does.
        let least = expected.names.iter().map(|named| named.distance).min();
        let least = least.filter(|_| !expected.end && copies.is_empty());
        let plain = |name: u32| plan.names.plain(name as usize);
        let mut listed = first(
            list(plan, expected, copies, found, &|it| {
                (u64::from(Some(it.distance) != least), plain(it.name))
            }),
            MAX_COUNTED,
        );
        let ends = expected.end && found != END_OF_INPUT;
        let mut others = 0;
        if listed.len() + usize::from(ends) > MAX_NAMES {
            // Then come first a near miss of what was found, what is closest to a sentence, and the
            // order of the names, in which phrases precede terminals.
            let rank = |Named { name, distance }| {
                let is_far = !is_near_miss(plain(name), found);
                (
                    u64::from(is_far) << 63
                        | u64::from(distance).min(1 << 30) << 32
                        | u64::from(name),
                    plain(name),
                )
            };
            let count = if listed.len() < MAX_COUNTED { listed.len() } else { names.len() };
            listed = first(
                list(plan, expected, copies, found, &rank),
                MAX_NAMES - 2 - usize::from(ends),
            );

            others = count - listed.len();
        }
        if ends {
            names.push(END_OF_INPUT);
            listed.push(END_OF_INPUT);
        }
        Self {
            names: names.into_iter().map(String::from).collect(),
            message: message(&listed, others, found),
        }
    }
}

/// Gives each name its `rank`. Copies and predicates have the rank 0.
fn list<'a>(
    plan: &'a Plan,
    expected: &Expected,
    copies: &'a [Cow<'_, str>],
    found: &str,
    rank: &dyn Fn(Named) -> Ranked<'a>,
) -> Vec<Ranked<'a>> {
    let mut ranked = Vec::with_capacity(expected.names.len() + copies.len());
    ranked.extend(expected.names.iter().map(|&named| rank(named)));
    ranked.extend(copies.iter().map(|copy| (0, &**copy)));
    ranked.extend(expected.predicates.iter().map(|&number| (0, plan.predicates.names.get(number))));
    // A predicate may refuse the very token that a rule lists.
    ranked.retain(|&(_, name)| name != found);
    ranked
}

/// Whether two quoted words differ in at most two adjacent letters, and agree in at least as many.
fn is_near_miss(name: &str, found: &str) -> bool {
    let (name, found) = (name.as_bytes(), found.as_bytes());
    let is_same = |(a, b): &(&u8, &u8)| a.eq_ignore_ascii_case(b);
    let prefix = name.iter().zip(found).take_while(is_same).count();
    let suffix =
        name[prefix..].iter().rev().zip(found[prefix..].iter().rev()).take_while(is_same).count();
    let differing = name.len().max(found.len()) - prefix - suffix;
    differing <= 2 && prefix + suffix >= 2 + differing.max(2)
}

/// As in `expected a, b or c, found d`.
fn message(names: &[&str], others: usize, found: &str) -> String {
    let mut message = String::with_capacity(128);
    message += if names.is_empty() { "unexpected " } else { "expected " };
    for (at, name) in names.iter().enumerate() {
        message += name;
        message += match names.len() - at + usize::from(others > 0) {
            1 => ", found ",
            2 => " or ",
            _ => ", ",
        };
    }
    if others > 0 {
        let _ = write!(message, "{others} others, found ");
    }
    message + found
}
