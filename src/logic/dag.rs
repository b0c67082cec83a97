//! Traversal of shared structure without recursion.

use std::hash::Hash;

use rustc_hash::FxHashSet;

/// Every node that `roots` reach, once each, children before parents and left before right.
pub fn postorder<N: Clone + Eq + Hash, C: IntoIterator<Item = N>>(
    roots: impl IntoIterator<Item = N>,
    children: impl Fn(&N) -> C,
) -> Vec<N> {
    postorder_by(roots, children, N::clone)
}

/// As [`postorder`], where nodes with the same `key` are one node.
pub fn postorder_by<N, C: IntoIterator<Item = N>, K: Eq + Hash>(
    roots: impl IntoIterator<Item = N>,
    children: impl Fn(&N) -> C,
    key: impl Fn(&N) -> K,
) -> Vec<N> {
    let mut order = Vec::new();
    let mut seen = FxHashSet::default();
    let mut stack: Vec<(N, bool)> = roots.into_iter().map(|root| (root, false)).collect();
    stack.reverse();
    while let Some((node, expanded)) = stack.pop() {
        if expanded {
            order.push(node);
        } else if seen.insert(key(&node)) {
            let below = children(&node);
            stack.push((node, true));
            let first = stack.len();
            stack.extend(below.into_iter().map(|child| (child, false)));
            stack[first..].reverse();
        }
    }
    order
}
