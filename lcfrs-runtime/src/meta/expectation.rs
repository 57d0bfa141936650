//! Turns what was expected into an error's list of names and its message.

use alloc::{borrow::Cow, collections::BinaryHeap, string::String, vec::Vec};
use core::fmt::Write;

use lcfrs_chart::job::{Expected, Named};
use lcfrs_tables::Plan;

use crate::error::END_OF_INPUT;

/// A message lists up to this many names. Of more, it lists two fewer, and counts the others.
const MAX_NAMES: usize = 12;

pub(super) struct Lists {
    pub(super) names: Vec<String>,
    pub(super) message: String,
}

/// A name after its rank. The lower rank is listed first.
type Ranked<'a> = (u64, &'a str);

/// Sorts names without duplicates.
pub(super) fn sorted(names: Vec<&str>) -> Vec<&str> {
    by_rank(names.into_iter().map(|name| (0, name)).collect())
}

/// Sorts names by their ranks, and then by the alphabet. Each keeps its lowest rank.
fn by_rank(ranked: Vec<Ranked<'_>>) -> Vec<&str> {
    // Most comparisons are settled by a name's first bytes, as a number.
    let key = |name: &str| {
        (0..8).fold(0, |key, at| key << 8 | u64::from(*name.as_bytes().get(at).unwrap_or(&0)))
    };
    let keyed: Vec<_> = ranked.into_iter().map(|(rank, name)| (rank, (key(name), name))).collect();
    // A heap is a fraction of the code of `sort`, which every program would link.
    let (sorted, mut names) = (BinaryHeap::from(keyed).into_sorted_vec(), Vec::new());
    names.reserve(sorted.len() + 1);
    for (at, &(_, name @ (_, text))) in sorted.iter().enumerate() {
        // In a very long list, only the count suffers from a name that has two ranks.
        if sorted[at.saturating_sub(16 * MAX_NAMES)..at]
            .iter()
            .rev()
            .all(|&(_, earlier)| earlier != name)
        {
            names.push(text);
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
        let mut names = list(plan, expected, copies, found, &|Named { name, .. }| {
            (0, plan.names.written.get(name as usize))
        });
        // The message begins with what leads to a sentence soonest, unless the end or a copy does.
        let least = expected.names.iter().map(|named| named.distance).min();
        let least = least.filter(|_| !expected.end && copies.is_empty());
        let plain = |name: u32| plan.names.plain(name as usize);
        let mut listed = list(plan, expected, copies, found, &|it| {
            (u64::from(Some(it.distance) != least), plain(it.name))
        });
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
            let count = listed.len();
            listed = list(plan, expected, copies, found, &rank);
            listed.truncate(MAX_NAMES - 2 - usize::from(ends));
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

/// Orders the names by `rank`. Copies and predicates have the rank 0.
fn list<'a>(
    plan: &'a Plan,
    expected: &Expected,
    copies: &'a [Cow<'_, str>],
    found: &str,
    rank: &dyn Fn(Named) -> Ranked<'a>,
) -> Vec<&'a str> {
    let mut ranked = Vec::with_capacity(expected.names.len() + copies.len());
    ranked.extend(expected.names.iter().map(|&named| rank(named)));
    ranked.extend(copies.iter().map(|copy| (0, &**copy)));
    ranked.extend(expected.predicates.iter().map(|&number| (0, plan.predicates.names.get(number))));
    // A predicate may refuse the very token that a rule lists.
    ranked.retain(|&(_, name)| name != found);
    by_rank(ranked)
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
