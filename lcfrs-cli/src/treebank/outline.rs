//! Builds a tree from parents that a file names, in any order and perhaps in a circle.

use std::borrow::Cow;

use lcfrs_runtime::__private::TreeBuilder;

use crate::Tree;

/// Node 0 is the root.
#[derive(Default)]
pub(super) struct Outline<'a> {
    /// Each node's label and parent, and where it stands if it has no tokens.
    pub(super) nodes: Vec<(Cow<'a, str>, usize, usize)>,
    /// Each token's text and parent.
    pub(super) tokens: Vec<(Cow<'a, str>, usize)>,
}

impl<'a> Outline<'a> {
    pub(super) fn node(&mut self, label: impl Into<Cow<'a, str>>, parent: usize) -> usize {
        self.nodes.push((label.into(), parent, 0));
        self.nodes.len() - 1
    }

    /// Every parent must be one of the nodes. Fails with a node that the root does not reach.
    pub(super) fn build(&self) -> Result<Tree, usize> {
        let mut children = vec![Vec::new(); self.nodes.len()];
        self.nodes
            .iter()
            .enumerate()
            .skip(1)
            .for_each(|(node, (_, parent, _))| children[*parent].push(node));
        let (mut builder, mut numbers, mut pending) =
            (TreeBuilder::default(), vec![usize::MAX; self.nodes.len()], vec![(0, 0)]);
        while let Some((node, parent)) = pending.pop() {
            let (label, _, at) = &self.nodes[node];
            numbers[node] = builder.node(label, "", parent, self.tokens.len().min(*at));
            pending.extend(children[node].iter().rev().map(|&child| (child, numbers[node])));
        }
        if let Some(lost) = numbers.iter().position(|&number| number == usize::MAX) {
            return Err(lost);
        }
        self.tokens
            .iter()
            .enumerate()
            .for_each(|(index, (_, parent))| builder.token(index, numbers[*parent]));
        Ok(builder.over(&self.tokens.iter().map(|(text, _)| text).collect::<Vec<_>>()))
    }
}
