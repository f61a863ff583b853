//! Large structures, and their answers by the plainest algorithms.

use std::collections::{BTreeSet, HashMap};
use std::fmt::Write;

use fastrand::Rng;

const ATOMS: [&str; 4] = ["p", "q", "r", "s"];
const P: usize = 0;
const Q: usize = 1;

pub struct Graph {
    labels: Vec<[bool; 4]>,
    next: Vec<Vec<usize>>,
}

/// A structure, and statements about it with the results that they must have.
pub struct Workload {
    graph: Graph,
    pub steps: Vec<(&'static str, String)>,
}

pub type Family = fn(usize, &mut Rng) -> Workload;

/// Each with the sizes that it is measured at.
pub const FAMILIES: [(&str, &[usize], Family); 5] = [
    ("check", &[100_000, 1_000_000], |n, rng| checking(Graph::copies(n, n, rng))),
    ("random", &[100_000, 1_000_000], |n, rng| minimising(Graph::copies(n, n, rng))),
    ("copies", &[100_000, 1_000_000], |n, rng| minimising(Graph::copies(n, n.min(1000), rng))),
    ("chain", &[100_000, 1_000_000], |n, _| Workload {
        graph: Graph::chain(n),
        steps: vec![("ch(K, {p})", (n - 2).to_string())],
    }),
    ("characterize", &[50], |n, rng| Workload {
        graph: Graph::copies(n, n, rng),
        steps: vec![("forget(char(K), {r, s}) == char(K, {p, q})", "yes".into())],
    }),
];

fn checking(graph: Graph) -> Workload {
    let count = |set: Vec<bool>, value| set.iter().filter(|member| **member == value).count().to_string();
    let has = |state: usize, atom: usize| graph.labels[state][atom];
    let served = graph.least(|state, set| has(state, Q) || graph.next[state].iter().all(|to| set[*to]));
    let starved = graph.least(|state, set| has(state, P) && !served[state] || graph.reaches(state, set));
    let until = graph.least(|state, set| has(state, Q) || has(state, P) && graph.reaches(state, set));
    let steps = vec![
        ("size(states(K, AG(p -> AF q)))", count(starved, false)),
        ("size(states(K, E[p U q]))", count(until, true)),
    ];
    Workload { graph, steps }
}

fn minimising(graph: Graph) -> Workload {
    Workload { steps: vec![("size(minimize(K))", graph.class_count().to_string())], graph }
}

impl Graph {
    /// Out-degree 3, with every state a copy of one of `classes` random states. One edge makes a ring.
    fn copies(states: usize, classes: usize, rng: &mut Rng) -> Self {
        let originals: Vec<_> = (0..classes)
            .map(|_| (ATOMS.map(|_| rng.bool()), [(); 2].map(|()| rng.usize(..classes))))
            .collect();
        let successors = |state: usize| {
            let copies =
                originals[state % classes].1.map(|class| class + classes * rng.usize(..states / classes));
            BTreeSet::from([copies[0], copies[1], (state + 1) % states]).into_iter().collect()
        };
        Self {
            labels: (0..states).map(|state| originals[state % classes].0).collect(),
            next: (0..states).map(successors).collect(),
        }
    }

    fn chain(states: usize) -> Self {
        Self {
            labels: (1..=states).map(|after| [after == states, false, false, false]).collect(),
            next: (1..=states).map(|after| vec![after.min(states - 1)]).collect(),
        }
    }

    fn reaches(&self, state: usize, set: &[bool]) -> bool {
        self.next[state].iter().any(|to| set[*to])
    }

    fn least(&self, joins: impl Fn(usize, &[bool]) -> bool) -> Vec<bool> {
        let mut set = vec![false; self.next.len()];
        loop {
            let larger: Vec<bool> = (0..set.len()).map(|state| joins(state, &set)).collect();
            if larger == set {
                return set;
            }
            set = larger;
        }
    }

    fn class_count(&self) -> usize {
        let (mut class, mut count) = (vec![0; self.next.len()], 0);
        loop {
            let mut numbers = HashMap::new();
            let number = |(labels, next): (&[bool; 4], &Vec<usize>)| {
                let (reached, fresh): (BTreeSet<usize>, _) =
                    (next.iter().map(|to| class[*to]).collect(), numbers.len());
                *numbers.entry((*labels, Vec::from_iter(reached))).or_insert(fresh)
            };
            class = self.labels.iter().zip(&self.next).map(number).collect();
            if std::mem::replace(&mut count, numbers.len()) == numbers.len() {
                return count;
            }
        }
    }
}

impl Workload {
    /// Its first result, the number of states, marks the end of loading.
    pub fn script(&self) -> String {
        let mut text = String::from("model K {\n");
        for (state, (labels, next)) in self.graph.labels.iter().zip(&self.graph.next).enumerate() {
            let atoms: Vec<&str> =
                ATOMS.into_iter().zip(labels).filter(|(_, on)| **on).map(|(atom, _)| atom).collect();
            let targets: Vec<String> = next.iter().map(|to| format!("s{to}")).collect();
            writeln!(text, "s{state} {{{}}} -> {}", atoms.join(", "), targets.join(", ")).unwrap();
        }
        self.steps.iter().fold(text + "}\nsize(K)\n", |text, (statement, _)| text + statement + "\n")
    }
}
