//! Computation trees and syntax trees, and their plain ASCII form.

use std::borrow::Cow;
use std::io;

use ptree::print_config::{ASCII_CHARS_TICK, StyleWhen};
use ptree::{PrintConfig, Style, TreeItem};

use super::notation::{Notation, Piece};
use super::structure;
use crate::base::{Budget, Limit, Limited, Stop};
use crate::formula::{Atom, Formula, Kind};
use crate::kripke::{Kripke, State};

/// ptree recurses once for each level.
const STACK_PER_LEVEL: usize = 2048;

/// What a node of a picture says.
#[derive(Clone)]
pub enum Caption {
    State { name: String, labels: Vec<Atom> },
    Symbols(Vec<Piece>),
}

impl Caption {
    pub fn of_state(structure: &Kripke, state: State) -> Self {
        Self::State { name: structure.name(state).into(), labels: structure.labels(state).collect() }
    }
}

pub struct Node {
    pub caption: Caption,
    pub depth: usize,
    pub children: std::ops::Range<usize>,
}

/// Trees in breadth-first order, the roots first.
pub struct Forest {
    pub nodes: Vec<Node>,
}

impl Forest {
    fn grow<T>(
        roots: Vec<T>,
        expand: impl Fn(&T, usize) -> (Caption, Vec<T>),
        budget: &Budget,
    ) -> Limited<Self> {
        let mut queue: std::collections::VecDeque<(T, usize)> =
            roots.into_iter().map(|root| (root, 0)).collect();
        let mut nodes = Vec::new();
        let mut bytes = 0;
        while let Some((item, depth)) = queue.pop_front() {
            let (caption, children) = expand(&item, depth);
            let first = nodes.len() + 1 + queue.len();
            bytes += 4 * depth as u64;
            budget.spend(20)?;
            budget.admit(Limit::Tree, (first + children.len()) as u64)?;
            budget.admit_bytes(Limit::FileSize, bytes)?;
            nodes.push(Node { caption, depth, children: first..first + children.len() });
            queue.extend(children.into_iter().map(|child| (child, depth + 1)));
        }
        Ok(Self { nodes })
    }

    /// The computation tree of each initial state.
    pub fn computations(structure: &Kripke, height: usize, budget: &Budget) -> Limited<Self> {
        let expand = |state: &State, depth| {
            (
                Caption::of_state(structure, *state),
                if depth < height { structure.successors(*state).to_vec() } else { Vec::new() },
            )
        };
        Self::grow(structure.initial().to_vec(), expand, budget)
    }

    pub fn syntax(formula: &Formula, budget: &Budget) -> Limited<Self> {
        if formula.size() / 2 > budget.limit(Limit::Tree) {
            let needed = Some(format!("about {} nodes", formula.size()));
            return Err(Stop::Limit { limit: Limit::Tree, value: budget.limit(Limit::Tree), needed });
        }
        let expand = |part: &Formula, _| {
            let binder = |each: &crate::formula::Equation| {
                vec![Piece::Binder(each.extremum), Piece::Name(each.variable.0)]
            };
            let mut children = part.children().cloned().collect::<Vec<_>>();
            let only = |piece| vec![piece];
            let symbols = match part.kind() {
                Kind::Constant(value) => only(Piece::Constant(*value)),
                Kind::Atom(atom) if !crate::syntax::words::is_word(atom.as_str()) => {
                    only(Piece::Quoted(atom.name()))
                }
                Kind::Atom(atom) => only(Piece::Name(atom.name())),
                Kind::Variable(crate::formula::Variable(name)) => only(Piece::Name(*name)),
                Kind::Not(_) => only(Piece::Not),
                Kind::Junction(junctor, _) => only(Piece::Junctor(*junctor)),
                Kind::Implies(..) => only(Piece::Implies),
                Kind::Iff(..) => only(Piece::Iff),
                Kind::Unary(quantifier, operator, _) => only(Piece::Unary(*quantifier, *operator)),
                Kind::Binary(quantifier, operator, ..) => {
                    vec![Piece::Quantifier(*quantifier), Piece::Binary(*operator)]
                }
                Kind::Quantified(quantifier, _) => only(Piece::Paths(*quantifier)),
                Kind::Fixpoint(system) if system.binder().is_some() => {
                    children.remove(0);
                    binder(&system.equations[0])
                }
                Kind::Fixpoint(system) => {
                    for (child, each) in children[1..].iter_mut().zip(&system.equations) {
                        *child = Formula::fixpoint(each.extremum, each.variable, child.clone());
                    }
                    only(Piece::Where)
                }
            };
            (Caption::Symbols(symbols), children)
        };
        Self::grow(vec![formula.clone()], expand, budget)
    }

    pub fn ascii(&self) -> String {
        let config = PrintConfig {
            characters: ASCII_CHARS_TICK.into(),
            indent: 4,
            styled: StyleWhen::Never,
            ..Default::default()
        };
        let mut text = Vec::new();
        let stack = STACK_PER_LEVEL * (64 + self.nodes.last().map_or(0, |node| node.depth));
        for root in self.nodes.iter().take_while(|node| node.depth == 0) {
            // Writing to memory cannot fail.
            let _ = stacker::maybe_grow(stack, stack, || {
                ptree::write_tree_with(&Branch(self, root), &mut text, &config)
            });
        }
        String::from_utf8_lossy(&text).trim_end().to_owned()
    }
}

#[derive(Clone)]
struct Branch<'a>(&'a Forest, &'a Node);

impl TreeItem for Branch<'_> {
    type Child = Self;

    fn write_self<W: io::Write>(&self, out: &mut W, _: &Style) -> io::Result<()> {
        match &self.1.caption {
            Caption::State { name, labels } => {
                write!(
                    out,
                    "{} {}",
                    crate::syntax::words::literal(name),
                    structure::set(labels.iter().map(|atom| atom.as_str()))
                )
            }
            Caption::Symbols(symbols) => write!(out, "{}", Notation::Ascii.spell(symbols).trim()),
        }
    }

    fn children(&self) -> Cow<'_, [Self]> {
        self.0.nodes[self.1.children.clone()].iter().map(|child| Branch(self.0, child)).collect()
    }
}
