//! Strongly connected components: Tarjan's algorithm without recursion, on a part of any graph.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

/// The components of the subgraph on `vertices`, each listed after all those that it reaches.
pub fn components<V, I>(vertices: &[V], successors: impl Fn(V) -> I) -> Vec<Vec<V>>
where
    V: Copy + Eq + std::hash::Hash,
    I: IntoIterator<Item = V>,
{
    let position: FxHashMap<V, usize> = vertices.iter().copied().zip(0..).collect();
    let mut found = Vec::new();
    let inside = |vertex: usize| {
        successors(vertices[vertex]).into_iter().filter_map(|next| position.get(&next).copied())
    };
    let _ = visit_components(vertices.len(), 0..vertices.len(), inside, |members| {
        found.push(members.iter().map(|member| vertices[*member]).collect());
        ControlFlow::Continue(())
    });
    found
}

/// Visits the components that the roots reach in a graph on `0..count`, each after all those that it reaches.
pub fn visit_components<I: Iterator<Item = usize>>(
    count: usize,
    roots: impl Iterator<Item = usize>,
    successors: impl Fn(usize) -> I,
    mut visit: impl FnMut(&[usize]) -> ControlFlow<()>,
) -> ControlFlow<()> {
    const UNSEEN: usize = usize::MAX;
    const FINISHED: usize = usize::MAX - 1;
    let mut lowest = vec![UNSEEN; count];
    let mut open = Vec::new();
    for root in roots {
        let mut calls = Vec::new();
        let mut entering = (lowest[root] == UNSEEN).then_some(root);
        loop {
            if let Some(vertex) = entering.take() {
                lowest[vertex] = open.len();
                calls.push((vertex, open.len(), successors(vertex)));
                open.push(vertex);
            }
            let Some((vertex, depth, rest)) = calls.last_mut() else { break };
            let vertex = *vertex;
            let depth = *depth;
            match rest.next() {
                Some(next) if lowest[next] == UNSEEN => entering = Some(next),
                Some(next) => lowest[vertex] = lowest[vertex].min(lowest[next]),
                None => {
                    calls.pop();
                    if lowest[vertex] == depth {
                        visit(&open[depth..])?;
                        open.drain(depth..).for_each(|member| lowest[member] = FINISHED);
                    } else if let Some((parent, ..)) = calls.last() {
                        lowest[*parent] = lowest[*parent].min(lowest[vertex]);
                    }
                }
            }
        }
    }
    ControlFlow::Continue(())
}
