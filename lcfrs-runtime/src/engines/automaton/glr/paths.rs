//! Lists the paths of a given length down from a node of the graph.

use alloc::vec::Vec;

use super::link::{Link, LinkId};

#[derive(Default)]
pub(crate) struct Paths {
    /// The links of the current path, from the top down.
    pub(crate) links: Vec<LinkId>,
    /// The links that remain to be tried, each with its depth.
    forks: Vec<(LinkId, usize)>,
}

impl Paths {
    #[inline(always)]
    pub(crate) fn begin(&mut self, top: LinkId) {
        self.forks.clear();
        self.forks.push((top, 0));
    }

    /// Moves to the next path of `len` links, and returns the node below it. The paths branch into
    /// twins from the depth `branching` on, but into none that is newer than `newest`.
    #[inline(always)]
    pub(crate) fn next(
        &mut self,
        get: impl Fn(LinkId) -> Link,
        len: usize,
        (branching, newest): (usize, LinkId),
    ) -> Option<LinkId> {
        let (mut next, depth) = self.forks.pop()?;
        self.links.truncate(depth);
        while self.links.len() < len {
            let link = get(next);
            let mut twin = if self.links.len() < branching { LinkId::NONE } else { link.twin };
            while twin != LinkId::NONE && twin > newest {
                twin = get(twin).twin;
            }
            if twin != LinkId::NONE {
                self.forks.push((twin, self.links.len()));
            }
            self.links.push(next);
            next = link.below;
        }
        Some(next)
    }
}
