//! Families of formulas. The satisfiability families follow the comparisons of Goré, Thomson and Widmann,
//! and of Marrero.

use std::collections::HashMap;

use fastrand::Rng;

#[derive(Clone)]
pub struct Problem {
    pub conjuncts: Vec<String>,
    pub task: Task,
}

#[derive(Clone)]
pub enum Task {
    Decide { satisfiable: bool },
    Forget { hidden: Vec<String>, known: Option<String> },
}

pub type Family = fn(usize, &mut Rng) -> Problem;

/// Each with the size that it is measured at.
pub const FAMILIES: [(&str, usize, Family); 16] = [
    ("cnf", 14, cnf),
    ("propositional", 50, |n, rng| forget(vec![three_cnf(n, rng)], names("y", 26..51), None)),
    ("pipeline", 200, |n, _| pipeline(n)),
    ("wide", 200, |n, _| wide(n)),
    ("arbiter", 5, |n, _| arbiter(n)),
    ("counter", 10, |n, _| counter_top_bit(n)),
    ("exp_sat", 14, |n, _| decide(true, counter(n), [])),
    ("exp_unsat", 14, |n, _| decide(false, counter(n), [format!("AG !({})", names("p", 0..n).join(" & "))])),
    ("montali_sat", 1000, |n, _| {
        decide(true, (0..n).map(|i| format!("AG(p{i} -> AX AF p{})", i + 1)), ["AF p0".into()])
    }),
    ("montali_unsat", 30, |n, _| {
        let rules = (0..n).map(|i| format!("AG(p{i} -> AX A[!p{i} U p{}])", i + 1));
        decide(false, rules, ["AF p0".into(), format!("!AF p{n}")])
    }),
    ("relay", 200, |n, _| {
        // Each occurrence of a signal is passed on once, so three of the first make three of the last.
        let rules = (0..n).map(|i| format!("AG(p{i} -> AX A[!p{i} U p{}])", i + 1));
        let thrice = |i: usize| format!("AF(p{i} & AX AF(p{i} & AX AF p{i}))");
        decide(false, rules, [thrice(0), format!("!{}", thrice(n))])
    }),
    ("process", 6, |n, _| decide(true, process(n), [])),
    ("pattern_ae", 1000, |n, _| {
        let sides = ["AG EG p", "AG EG !p"].map(|prefix| names(prefix, 0..n).join(" & "));
        decide(true, [format!("({})", sides.join(" | "))], [])
    }),
    ("induction", 300, |n, _| decide(false, ring(n, "AX"), ["p0".into(), "!AG AF p0".into()])),
    ("nobase", 300, |n, _| decide(true, ring(n, "AX"), ["!AG AF p0".into()])),
    ("fair", 60, |n, _| decide(false, ring(n, "AX AF"), ["AG AF p0".into(), format!("!AG AF p{}", n - 1)])),
];

fn names(prefix: &str, numbers: std::ops::Range<usize>) -> Vec<String> {
    numbers.map(|number| format!("{prefix}{number}")).collect()
}

fn decide<const N: usize>(
    satisfiable: bool,
    rules: impl IntoIterator<Item = String>,
    rest: [String; N],
) -> Problem {
    Problem { conjuncts: rest.into_iter().chain(rules).collect(), task: Task::Decide { satisfiable } }
}

fn forget(conjuncts: Vec<String>, hidden: Vec<String>, known: Option<String>) -> Problem {
    Problem { conjuncts, task: Task::Forget { hidden, known } }
}

fn ring(n: usize, step: &str) -> Vec<String> {
    (0..n).map(|i| format!("AG(p{i} -> {step} p{})", (i + 1) % n)).collect()
}

/// Two offices each run n reviews in order, one task at a time. Each review passes or fails for good, and a
/// decision depends on them all. A model must tell all 4^n outcomes apart.
fn process(n: usize) -> Vec<String> {
    let reviews = [names("a", 0..n), names("b", 0..n)].concat();
    let tasks = [&reviews[..], &["start", "accept", "reject", "end"].map(String::from)].concat();
    let mut rules = Vec::from(
        ["start", "AF a0", "AF b0", "AF end", "AF(accept | reject)", "AG(end -> AG end)"].map(String::from),
    );
    rules.push(format!("AG({})", tasks.join(" | ")));
    for task in &tasks {
        let others =
            Vec::from_iter(tasks.iter().filter(|other| *other != task).map(|other| format!("!{other}")));
        rules.push(format!("AG({task} -> {})", others.join(" & ")));
        rules.extend((task != "end").then(|| format!("AG({task} -> AX AG !{task})")));
    }
    for (index, review) in reviews.iter().enumerate() {
        let (pass, fail) = (format!("pass_{review}"), format!("fail_{review}"));
        rules.push(format!(
            "!{pass} & !{fail} & AG({review} -> AX({pass} <-> !{fail}) & EX {pass} & EX {fail})"
        ));
        rules.extend(
            [pass, fail].iter().flat_map(|own| {
                ["", "!"].map(|sign| format!("AG({sign}{own} -> A[{review} R {sign}{own}])"))
            }),
        );
        rules.extend(((index + 1) % n > 0).then(|| format!("AG({review} -> AF {})", reviews[index + 1])));
    }
    let all = |outcome: &str, junctor| {
        Vec::from_iter(reviews.iter().map(|review| format!("{outcome}_{review}"))).join(junctor)
    };
    rules.extend([
        format!("AG(accept -> {})", all("pass", " & ")),
        format!("AG(reject -> {})", all("fail", " | ")),
    ]);
    rules
}

/// An n-bit counter that starts at zero.
fn counter(n: usize) -> Vec<String> {
    let step = |i: usize| {
        let carry = if i == 0 { "true".into() } else { names("p", 0..i).join(" & ") };
        [format!("AG((p{i} <-> {carry}) -> AX !p{i})"), format!("AG(!(p{i} <-> {carry}) -> AX p{i})")]
    };
    names("!p", 0..n).into_iter().chain((0..n).flat_map(step)).collect()
}

fn counter_top_bit(n: usize) -> Problem {
    let (period, top) = (1usize << n, format!("p{}", n - 1));
    let row = |state: usize| {
        format!("s{state} {{{}}} -> s{}; ", if 2 * state < period { "" } else { &top }, (state + 1) % period)
    };
    let lasso = format!("char(model {{ {} }})", (0..period).map(row).collect::<String>());
    forget(counter(n), names("p", 0..n - 1), Some(lasso))
}

/// Clauses of three literals over fifty atoms.
fn three_cnf(clauses: usize, rng: &mut Rng) -> String {
    let clause = |_| {
        let literal = |atom, rng: &mut Rng| format!("{}y{atom}", if rng.bool() { "!" } else { "" });
        let atoms = rng.choose_multiple(1..51, 3);
        format!("({})", atoms.into_iter().map(|atom| literal(atom, rng)).collect::<Vec<_>>().join(" | "))
    };
    (0..clauses).map(clause).collect::<Vec<_>>().join(" & ")
}

fn cnf(n: usize, rng: &mut Rng) -> Problem {
    forget(
        ["", "AX", "EX"].map(|step| format!("{step}({})", three_cnf(n, rng))).into(),
        names("y", 21..51),
        None,
    )
}

fn pipeline(n: usize) -> Problem {
    let ends = ["AG(req -> AX p0)".into(), format!("AG(p{} -> AF done)", n - 1)];
    let stages = (1..n).map(|i| format!("AG(p{} -> AX p{i})", i - 1));
    let known = format!("AG(req -> {}AF done)", "AX ".repeat(n));
    forget(ends.into_iter().chain(stages).collect(), names("p", 0..n), Some(known))
}

fn wide(n: usize) -> Problem {
    let rules = |i| {
        [
            format!("AG(a{i} -> AX h{i})"),
            format!("AG(b{i} -> EX !h{i})"),
            format!("AG(h{i} -> AF a{})", (i + 1) % n),
        ]
    };
    let known = (0..n).map(|i| format!("AG(a{i} -> AX AF a{}) & AG !(a{i} & b{i})", (i + 1) % n));
    forget((0..n).flat_map(rules).collect(), names("h", 0..n), Some(known.collect::<Vec<_>>().join(" & ")))
}

pub fn arbiter(n: usize) -> Problem {
    let served = (0..n).flat_map(|i| [format!("AG(r{i} -> AF g{i})"), format!("AG(g{i} -> busy)")]);
    let exclusive = (0..n).flat_map(|i| (0..i).map(move |j| format!("AG !(g{i} & g{j})")));
    forget(served.chain(exclusive).collect(), names("g", 0..n), None)
}

impl Problem {
    pub fn formula(&self) -> String {
        self.conjuncts.join(" & ")
    }

    pub fn script(&self) -> String {
        match &self.task {
            Task::Decide { satisfiable: true } => format!("assert sat({})", self.formula()),
            Task::Decide { satisfiable: false } => format!("refute sat({})", self.formula()),
            Task::Forget { hidden, .. } => format!("forget({}, {{{}}})", self.formula(), hidden.join(", ")),
        }
    }

    /// With its conjuncts shuffled and its numbered atoms named at random.
    pub fn scrambled(mut self, rng: &mut Rng) -> Self {
        rng.shuffle(&mut self.conjuncts);
        let mut texts: Vec<&mut String> = self.conjuncts.iter_mut().collect();
        if let Task::Forget { hidden, known } = &mut self.task {
            texts.extend(hidden.iter_mut().chain(known));
        }
        let mut renamed = HashMap::new();
        let mut rename = |piece: &str| {
            let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric());
            if !word.ends_with(|c: char| c.is_ascii_digit()) {
                return piece.to_owned();
            }
            let fresh = || (0..10).map(|_| rng.lowercase()).collect::<String>();
            renamed.entry(word.to_owned()).or_insert_with(fresh).clone() + &piece[word.len()..]
        };
        for text in texts {
            *text = text.split_inclusive(|c: char| !c.is_alphanumeric()).map(&mut rename).collect();
        }
        self
    }
}
