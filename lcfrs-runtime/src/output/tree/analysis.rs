//! Builds a tree grammar's derived tree and derivation tree from the [`Template`]s of its rules.

use alloc::{vec, vec::Vec};

use lcfrs_chart::forest::{Placed, Queue};
use lcfrs_tables::{CLOSE, END, NONE, OPEN, RuleId, TOKEN, Template};

use super::builder::TreeBuilder;
use super::flatten::Leaves;
use super::nodes::Tree;

/// The value of a `tree_grammar!`.
///
/// ```
/// lcfrs::tree_grammar! {
///     grammar G for str { start S; tree go = S(V("go")); tree now = V(V* "now"); }
/// }
/// let analysis = G::parse(&["go", "now"]).unwrap();
/// assert_eq!(analysis.derived_tree().to_string(), "(S (V (V 0=go) 1=now))");
/// assert_eq!(analysis.derivation_tree().nodes().last().unwrap().site(), Some("1"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Analysis {
    derived: Tree,
    derivation: Tree,
}

impl Analysis {
    /// The tree that the substitutions and adjunctions build.
    #[inline]
    pub fn derived_tree(&self) -> &Tree {
        &self.derived
    }

    /// A node for each tree, vector or set that is used, with the tokens that it brings, below the
    /// one that it is attached to. [`Node::site`](crate::Node::site) tells where.
    #[inline]
    pub fn derivation_tree(&self) -> &Tree {
        &self.derivation
    }

    #[inline]
    pub(crate) fn new(placed: &Placed<'_>, leaves: Leaves<'_>) -> Self {
        Self {
            derived: Tree::of_derivation(placed, &[], leaves),
            derivation: derivation_tree(placed, leaves),
        }
    }
}

#[inline]
fn template(placed: &Placed<'_>, node: usize) -> Template {
    placed.plan.templates[placed.rules[node]]
}

/// A rule's template is its head with the brackets of the derived tree in it. Replacing each
/// variable by that component of the child's template spells out the bracketed tree.
#[inline]
pub(super) fn derived_brackets(placed: &Placed<'_>) -> Queue {
    let items = &*placed.plan.template_items;
    let (mut queue, mut open, mut tokens) = (Queue::default(), Vec::new(), 0);
    // A stack of the components that are being read: a node, and its next item.
    let mut reading = vec![(placed.root(), template(placed, placed.root()).items as usize)];
    while let Some((node, at)) = reading.last_mut() {
        let (node, item) = (*node, items[*at]);
        *at += 1;
        match item.kind {
            OPEN => open.push((item.value, queue.rules.len() as u32, tokens)),
            CLOSE => {
                let (label, first, start) = open.pop().expect("a template's brackets match");
                queue.rules.push(RuleId(label));
                queue.marks.extend([first, start, tokens]);
            }
            END => drop(reading.pop()),
            TOKEN => tokens += 1,
            child => {
                // Children are listed from the last to the first.
                let later = placed.plan.form(placed.rules[node]).rank - 1 - child;
                let child = placed.children(node).nth(later as usize);
                let child = child.expect("a template names its rule's children");
                let first = template(placed, child).items as usize;
                let components = items[first..].split_inclusive(|item| item.kind == END);
                let skipped = components.take(item.value as usize);
                reading.push((child, first + skipped.map(<[_]>::len).sum::<usize>()));
            }
        }
    }
    queue
}

/// A labelled rule is the root of an elementary tree. The elementary trees that attach at one site
/// of one tree are members of a vector or set, and share a node, unless they are sisters (`*`).
#[inline]
fn derivation_tree(placed: &Placed<'_>, leaves: Leaves<'_>) -> Tree {
    let labels = &placed.plan.labels;
    // For each elementary tree, by its root, the sites that are taken, each with its node in the
    // builder. The last entry stands for the missing tree above the root.
    let (mut builder, mut attached) = (TreeBuilder::default(), vec![Vec::new(); placed.root() + 2]);
    // Each node with the root of its tree, that tree's node in the builder, and a site to fill.
    let mut pending = vec![(placed.root(), placed.root() + 1, 0, NONE)];
    while let Some((node, mut tree, mut owner, mut site)) = pending.pop() {
        if placed.label(node) != NONE {
            if let Some(&(_, shared)) = attached[tree].iter().find(|&&(taken, _)| taken == site) {
                owner = shared;
            } else {
                let label = labels.get(placed.label(node) as usize);
                let name = if site == NONE { "" } else { labels.get(site as usize) };
                owner = builder.node(label, name, owner, placed.marks(node)[0] as usize);
                if !name.ends_with('*') {
                    attached[tree].push((site, owner));
                }
            }
            (tree, site) = (node, NONE);
        }
        for token in placed.tokens(node) {
            builder.token(token, owner);
        }
        let rank = placed.plan.form(placed.rules[node]).rank as usize;
        let sites = &placed.plan.sites[template(placed, node).sites as usize..][..rank];
        let children = placed.children(node).zip(sites.iter().rev());
        pending.extend(children.map(|(child, &link)| (child, tree, owner, link.min(site))));
    }
    builder.finish(leaves)
}
