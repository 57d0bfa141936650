//! Takes the edges out of a forest that lead to a node without any derivation.

use alloc::{vec, vec::Vec};

use super::packed::{Edge, NodeId, Packed};
use crate::base::limits::{Meter, Stop};

/// A node without edges has [`Edge::UNSET`]. Tells whether the root is left with any.
#[inline]
pub fn trim(forest: &mut Packed, root: NodeId, meter: &mut Meter<'_>) -> Result<bool, Stop> {
    let mut derives = vec![false; forest.len()];
    let is_sound =
        |derives: &[bool], edge: Edge| edge != Edge::UNSET && edge.children().all(|it| derives[it]);
    let mut changed = true;
    while core::mem::take(&mut changed) {
        // Children mostly come after their parents.
        for node in NodeId::all(forest.len()).rev() {
            let mut work = 1;
            if !derives[node]
                && forest.edges(node).inspect(|_| work += 1).any(|it| is_sound(&derives, it))
            {
                (derives[node], changed) = (true, true);
            }
            meter.spend(work / 4, || forest.bytes())?;
        }
    }
    let mut kept = Vec::new();
    for node in NodeId::all(forest.len()) {
        if !forest.edges(node).all(|it| is_sound(&derives, it)) {
            kept.extend(forest.edges(node).filter(|&it| is_sound(&derives, it)));
            forest.remove_edges(node);
            kept.drain(..).for_each(|edge| forest.add_or_set_edge(node, edge));
        }
    }
    Ok(derives[root])
}
