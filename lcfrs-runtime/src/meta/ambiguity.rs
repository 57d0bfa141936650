//! Builds the error for an ambiguous input, which shows where two derivations differ.

use alloc::string::{String, ToString};
use alloc::{format, vec};
use core::ops::Range;

use lcfrs_chart::forest::Placed;
use lcfrs_chart::input::{InputRef, Tokens};
use lcfrs_tables::NONE;

use super::grammar::{Scan, with_leaves};
use crate::error::{Error, ErrorKind, abridged};
use crate::output::tree::{Child, Node, Tree};

pub(super) fn of_derivations<G: Scan<I>, I: ?Sized + Tokens>(
    [a, b]: [Placed<'_>; 2],
    input: InputRef<'_, I>,
) -> Error {
    let (in_a, in_b) = first_difference(&a, &b);
    let (one, other) = with_leaves::<G, I, _>(a.plan, input, |leaves| {
        (Tree::of_rules(&a, in_a, leaves), Tree::of_rules(&b, in_b, leaves))
    });
    let tokens = a.components(in_a).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
    error([one.root(), other.root()]).at(&input.locator(), tokens.unwrap_or(0..0))
}

/// The error for two trees whose derivations differ only in `span`.
#[inline]
pub(super) fn of_trees(trees: [&Tree; 2], span: Range<usize>, text: Option<&str>) -> Error {
    let extent = |node: Node<'_>| {
        node.spans()
            .iter()
            .cloned()
            .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
            .unwrap_or(0..0)
    };
    let is_alike = |(a, b): &(Node<'_>, Node<'_>)| a.label() == b.label() && a.spans() == b.spans();
    let (mut pending, mut covering) =
        (vec![(trees[0].root(), trees[1].root())], [trees[0].root(); 2]);
    while let Some((a, b)) = pending.pop() {
        let below =
            || a.children().filter_map(Child::node).zip(b.children().filter_map(Child::node));
        let has_same_kinds = a
            .children()
            .map(|it| it.node().is_some())
            .eq(b.children().map(|it| it.node().is_some()));
        if !has_same_kinds || !below().all(|pair| is_alike(&pair)) {
            covering = [a, b];
            break;
        } else if extent(a).start <= span.start && span.end <= extent(a).end {
            covering = [a, b];
        }
        pending.extend(below());
    }
    error(covering).spanning(extent(covering[0]), text)
}

#[inline]
fn error(readings: [Node<'_>; 2]) -> Error {
    let label = readings[0].label();
    let [one, other] =
        readings.map(|tree| tree.to_string().replace("#LRB#", "(").replace("#RRB#", ")"));
    let message = if one == other {
        let reading = abridged(&one, 160);
        format!("ambiguous: `{label}` reads as {reading} by more than one choice of rules")
    } else {
        // Long readings are shown from a little before their first difference.
        let common = one.chars().zip(other.chars()).take_while(|(a, b)| a == b).count();
        let skipped = common.saturating_sub(60);
        let [one, other] = [one, other].map(|text| {
            let mut rest = String::from(if skipped > 0 { "…" } else { "" });
            rest.extend(text.chars().skip(skipped));
            abridged(&rest, 160)
        });
        format!("ambiguous: `{label}` reads as {one} and as {other}")
    };
    Error::new(ErrorKind::Ambiguous, message)
}

/// The first phrase that both derivations have but build differently, as a node of each. If trees
/// do not show that phrase, it is the nearest one above that they show.
fn first_difference(a: &Placed<'_>, b: &Placed<'_>) -> (usize, usize) {
    let roots = (a.root(), b.root());
    let mut pending = vec![(roots, roots)];
    while let Some(((in_a, in_b), above)) = pending.pop() {
        let shown = if a.label(in_a) == NONE { above } else { (in_a, in_b) };
        if a.rules[in_a] != b.rules[in_b] || a.marks(in_a) != b.marks(in_b) {
            return shown;
        }
        pending.extend(a.children(in_a).zip(b.children(in_b)).map(|pair| (pair, shown)));
    }
    roots
}
