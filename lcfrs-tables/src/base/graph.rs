//! Graph algorithms that several passes share.

use alloc::{vec, vec::Vec};

/// Applies `update` to every item until none reports a change. Sweeps alternate in direction,
/// so that a long chain settles at once whichever way it runs.
pub fn fixpoint<T>(items: &[T], mut update: impl FnMut(&T) -> bool) {
    let mut sweep = |items: &mut dyn Iterator<Item = &T>| {
        items.fold(false, |changed, item| update(item) | changed)
    };
    while sweep(&mut items.iter()) && sweep(&mut items.iter().rev()) {}
}

/// Sets a flag, and tells whether it was unset.
pub fn raise(flag: &mut bool) -> bool {
    !core::mem::replace(flag, true)
}

/// The vertices that `roots` reach, each after those that it leads to, as far as cycles allow.
pub fn postorder(edges: &[Vec<usize>], roots: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let (mut seen, mut order) = (vec![false; edges.len()], Vec::new());
    for root in roots {
        let mut open = Vec::from_iter(raise(&mut seen[root]).then(|| (root, edges[root].iter())));
        while let Some((vertex, rest)) = open.last_mut() {
            match rest.find(|&&next| raise(&mut seen[next])) {
                Some(&next) => open.push((next, edges[next].iter())),
                None => {
                    order.push(*vertex);
                    open.pop();
                }
            }
        }
    }
    order
}

/// For each vertex, a representative of its strongly connected component (Kosaraju).
pub fn components(edges: &[Vec<usize>]) -> Vec<usize> {
    let mut back = vec![Vec::new(); edges.len()];
    for (from, targets) in edges.iter().enumerate() {
        targets.iter().for_each(|&to| back[to].push(from));
    }
    let mut component = vec![usize::MAX; edges.len()];
    for root in postorder(edges, 0..edges.len()).into_iter().rev() {
        let mut open = vec![root];
        while let Some(vertex) = open.pop() {
            if component[vertex] == usize::MAX {
                component[vertex] = root;
                open.extend(&back[vertex]);
            }
        }
    }
    component
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    #[test]
    fn a_cycle_is_one_component_and_comes_after_what_it_reaches() {
        let edges = [vec![1], vec![2], vec![1, 3], vec![], vec![0]];
        assert_eq!(super::postorder(&edges, [0]), [3, 2, 1, 0]);
        assert_eq!(super::components(&edges), [0, 1, 1, 3, 4]);
    }
}
