//! Visits a forest from the leaves up, one strongly connected component at a time.

use alloc::vec::Vec;

use super::packed::{Link, Packed};
use crate::limits::footprint;
use crate::plan::NONE;

/// Tarjan's algorithm on an explicit stack. A node is visited once over all calls of `visit`.
#[derive(Default)]
pub(super) struct Walk {
    /// [`NEW`], [`DONE`], or the node's place in `open` plus one.
    states: Vec<u32>,
    open: Vec<u32>,
    frames: Vec<Frame>,
}

const NEW: u32 = 0;
const DONE: u32 = u32::MAX;

struct Frame {
    node: u32,
    /// The edge being followed, with the children already taken set to [`NONE`].
    link: Link,
    lowest: u32,
    cyclic: bool,
}

impl Walk {
    pub(super) fn clear(&mut self) {
        self.states.clear();
        self.open.clear();
        self.frames.clear();
    }

    /// Calls `each` with the nodes of each component below `root`, and whether they lie on a
    /// cycle. A component comes after all those that it depends on.
    pub(super) fn visit<E>(
        &mut self,
        forest: &Packed,
        root: u32,
        mut each: impl FnMut(&[u32], bool) -> Result<(), E>,
    ) -> Result<(), E> {
        self.states.resize(forest.len(), NEW);
        if self.states[root as usize] == NEW {
            self.enter(forest, root);
        }
        while let Some(frame) = self.frames.last_mut() {
            if let Some(slot) = frame.link.edge.children.iter_mut().find(|child| **child != NONE) {
                let child = core::mem::replace(slot, NONE);
                match self.states[child as usize] {
                    NEW => self.enter(forest, child),
                    DONE => {}
                    place => {
                        frame.lowest = frame.lowest.min(place);
                        frame.cyclic = true;
                    }
                }
            } else if let Some(&link) = forest.others.get(frame.link.next as usize) {
                frame.link = link;
            } else {
                let (node, lowest, cyclic) = (frame.node, frame.lowest, frame.cyclic);
                self.frames.pop();
                if lowest == self.states[node as usize] {
                    let members = &self.open[lowest as usize - 1..];
                    each(members, cyclic)?;
                    members.iter().for_each(|&member| self.states[member as usize] = DONE);
                    self.open.truncate(lowest as usize - 1);
                } else if let Some(parent) = self.frames.last_mut() {
                    parent.lowest = parent.lowest.min(lowest);
                    parent.cyclic = true;
                }
            }
        }
        Ok(())
    }

    fn enter(&mut self, forest: &Packed, node: u32) {
        self.open.push(node);
        let place = self.open.len() as u32;
        self.states[node as usize] = place;
        self.frames.push(Frame {
            node,
            link: forest.nodes[node as usize],
            lowest: place,
            cyclic: false,
        });
    }

    pub(super) fn bytes(&self) -> u64 {
        footprint(&self.states)
    }
}
