//! The results of a tree grammar, read off the [`Script`](crate::plan::Script)s of its rules.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use super::Tree;
use super::derived::Leaves;
use super::draft::Draft;
use crate::layout::Placed;
use crate::plan::{CLOSE, END, NONE, OPEN, Script, TOKEN};

/// The value of a `tree_grammar!`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Analysis {
    derived: Tree,
    derivation: Tree,
}

impl Analysis {
    /// The tree that the substitutions and adjunctions build.
    pub fn derived_tree(&self) -> &Tree {
        &self.derived
    }

    /// A node for each tree, vector or set that is used, with its own tokens, below the one that
    /// it is attached to. [`Node::site`](super::Node::site) tells where.
    pub fn derivation_tree(&self) -> &Tree {
        &self.derivation
    }

    pub(crate) fn new(placed: &Placed<'_>, leaves: Leaves<'_>) -> Self {
        Self { derived: derived(placed, leaves), derivation: derivation(placed, leaves) }
    }
}

fn script(placed: &Placed<'_>, node: usize) -> Script {
    placed.plan.scripts[placed.rules[node] as usize]
}

/// A rule's script is its head with brackets in it. So the derivation spells the derived tree.
pub(crate) fn derived(placed: &Placed<'_>, leaves: Leaves<'_>) -> Tree {
    let (cues, labels) = (&*placed.plan.cues, &placed.plan.labels);
    let (mut draft, mut open, mut tokens) = (Draft::default(), vec![0], 0);
    let mut reading = vec![(placed.root(), script(placed, placed.root()).cues as usize)];
    while let Some((node, at)) = reading.last_mut() {
        let (node, cue, parent) = (*node, cues[*at], open[open.len() - 1]);
        *at += 1;
        match cue.kind {
            OPEN => open.push(draft.node(labels.get(cue.value as usize), "", parent, tokens)),
            CLOSE => drop(open.pop()),
            END => drop(reading.pop()),
            TOKEN => {
                draft.token(tokens, parent);
                tokens += 1;
            }
            child => {
                let later = placed.plan.form(placed.rules[node]).rank - 1 - child;
                let child = placed
                    .children(node)
                    .nth(later as usize)
                    .expect("a script names its rule's children");
                let first = script(placed, child).cues as usize;
                let skipped =
                    cues[first..].split_inclusive(|cue| cue.kind == END).take(cue.value as usize);
                reading.push((child, first + skipped.map(<[_]>::len).sum::<usize>()));
            }
        }
    }
    draft.finish(leaves)
}

/// A labelled rule is the root of an elementary tree. Those that one tree takes at one site are
/// the members of one vector or set, and share a node.
fn derivation(placed: &Placed<'_>, leaves: Leaves<'_>) -> Tree {
    let labels = &placed.plan.labels;
    let (mut draft, mut attached) = (Draft::default(), BTreeMap::new());
    // Each node with the root of its tree, that tree's node in the draft, and a site to be filled.
    let mut pending: Vec<_> = vec![(placed.root(), usize::MAX, 0, NONE)];
    while let Some((node, mut tree, mut owner, mut site)) = pending.pop() {
        if placed.label(node) != NONE {
            let name = if site == NONE { "" } else { labels.get(site as usize) };
            let add = || {
                draft.node(
                    labels.get(placed.label(node) as usize),
                    name,
                    owner,
                    placed.marks(node)[0] as usize,
                )
            };
            (owner, tree, site) = (*attached.entry((tree, site)).or_insert_with(add), node, NONE);
        }
        placed.tokens(node).for_each(|token| draft.token(token, owner));
        let rank = placed.plan.form(placed.rules[node]).rank as usize;
        let sites = &placed.plan.sites[script(placed, node).sites as usize..][..rank];
        let children = placed.children(node).zip(sites.iter().rev());
        pending.extend(children.map(|(child, &own)| (child, tree, owner, own.min(site))));
    }
    draft.finish(leaves)
}
