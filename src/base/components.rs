//! Strongly connected components: Tarjan's algorithm without recursion, on a part of any graph.

use rustc_hash::FxHashMap;

/// The components of the subgraph on `vertices`, each listed after all those that it reaches.
pub fn components<V, I>(vertices: &[V], successors: impl Fn(V) -> I) -> Vec<Vec<V>>
where
    V: Copy + Eq + std::hash::Hash,
    I: IntoIterator<Item = V>,
{
    const UNSEEN: usize = usize::MAX;
    const FINISHED: usize = usize::MAX - 1;
    let position: FxHashMap<V, usize> = vertices.iter().copied().zip(0..).collect();
    let mut lowest = vec![UNSEEN; vertices.len()];
    let (mut found, mut open) = (Vec::new(), Vec::new());
    for root in 0..vertices.len() {
        let mut calls = Vec::new();
        let mut entering = (lowest[root] == UNSEEN).then_some(root);
        loop {
            if let Some(vertex) = entering.take() {
                lowest[vertex] = open.len();
                calls.push((vertex, open.len(), successors(vertices[vertex]).into_iter()));
                open.push(vertex);
            }
            let Some((vertex, depth, rest)) = calls.last_mut() else { break };
            let (vertex, depth) = (*vertex, *depth);
            match rest.find_map(|next| position.get(&next).copied()) {
                Some(next) if lowest[next] == UNSEEN => entering = Some(next),
                Some(next) => lowest[vertex] = lowest[vertex].min(lowest[next]),
                None => {
                    calls.pop();
                    if lowest[vertex] == depth {
                        let members = open.split_off(depth);
                        members.iter().for_each(|&member| lowest[member] = FINISHED);
                        found.push(members.into_iter().map(|member| vertices[member]).collect());
                    } else if let Some((parent, ..)) = calls.last() {
                        lowest[*parent] = lowest[*parent].min(lowest[vertex]);
                    }
                }
            }
        }
    }
    found
}
