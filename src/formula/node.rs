//! The formula type. Equal formulas share one node, which is freed with its last user.
//!
//! The constructors here keep the wording; they only flatten `&` within `&` and `|` within `|`.

use std::cell::{OnceCell, RefCell};
use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::{Rc, Weak};

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Atom, Binary, Extremum, Junctor, Quantifier, Unary, Variable};
use crate::base::budget::LIVE_NODES;
use crate::base::deep;

#[derive(Clone)]
pub struct Formula(Rc<Node>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Constant(bool),
    Atom(Atom),
    Variable(Variable),
    Not(Formula),
    /// Two or more operands, none with the same junctor.
    Junction(Junctor, Box<[Formula]>),
    Implies(Formula, Formula),
    Iff(Formula, Formula),
    Unary(Quantifier, Unary, Formula),
    Binary(Quantifier, Binary, Formula, Formula),
    /// `ltl(f)` or `E(f)`. No fixpoint in the path formula has a path operator.
    Quantified(Quantifier, Formula),
    Fixpoint(Box<System>),
}

/// `body where { equations }`, earlier equations being the outer fixpoints.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct System {
    pub body: Formula,
    pub equations: Vec<Equation>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Equation {
    pub extremum: Extremum,
    pub variable: Variable,
    pub definition: Formula,
}

impl System {
    /// The equation of a system that is just `mu X. f` or `nu X. f`.
    pub fn binder(&self) -> Option<&Equation> {
        match &self.equations[..] {
            [only] if *self.body.kind() == Kind::Variable(only.variable) => Some(only),
            _ => None,
        }
    }
}

struct Node {
    kind: Kind,
    hash: u64,
    size: u64,
    free: Box<[Variable]>,
    contents: Contents,
    /// For `Kind::Quantified`, once it was needed.
    expansion: OnceCell<Formula>,
}

/// What occurs anywhere in a formula.
#[derive(Clone, Copy, Default)]
struct Contents {
    binder: bool,
    quantified: bool,
    /// An `A` or an `E`.
    branching: bool,
    /// Outside all `ltl(...)` and `E(...)`.
    path_operator: bool,
}

impl Contents {
    fn of(kind: &Kind) -> Self {
        let inner = kind.children().map(|child| child.0.contents).fold(Self::default(), |all, own| Self {
            binder: all.binder || own.binder,
            quantified: all.quantified || own.quantified,
            branching: all.branching || own.branching,
            path_operator: all.path_operator || own.path_operator,
        });
        match kind {
            Kind::Fixpoint(_) => Self { binder: true, ..inner },
            Kind::Quantified(..) => Self { quantified: true, branching: true, path_operator: false, ..inner },
            Kind::Unary(Quantifier::Path, ..) | Kind::Binary(Quantifier::Path, ..) => {
                Self { path_operator: true, ..inner }
            }
            Kind::Unary(..) | Kind::Binary(..) => Self { branching: true, ..inner },
            _ => inner,
        }
    }
}

thread_local! {
    static NODES: RefCell<HashTable<(u64, Weak<Node>)>> = const { RefCell::new(HashTable::new()) };
}

impl Kind {
    pub fn children(&self) -> impl DoubleEndedIterator<Item = &Formula> + Clone {
        let (first, second, parts, equations): (_, _, &[Formula], &[Equation]) = match self {
            Kind::Constant(_) | Kind::Atom(_) | Kind::Variable(_) => (None, None, &[], &[]),
            Kind::Not(operand) | Kind::Unary(_, _, operand) | Kind::Quantified(_, operand) => {
                (Some(operand), None, &[], &[])
            }
            Kind::Junction(_, parts) => (None, None, parts, &[]),
            Kind::Implies(left, right) | Kind::Iff(left, right) | Kind::Binary(_, _, left, right) => {
                (Some(left), Some(right), &[], &[])
            }
            Kind::Fixpoint(system) => (Some(&system.body), None, &[], &system.equations),
        };
        first.into_iter().chain(second).chain(parts).chain(equations.iter().map(|each| &each.definition))
    }

    fn weight(&self) -> u64 {
        1 + self.children().count() as u64
    }
}

impl Node {
    fn new(kind: Kind, hash: u64) -> Self {
        let mut free: Vec<Variable> =
            kind.children().flat_map(|child| child.free_variables()).copied().collect();
        let mut size = kind.children().fold(0u64, |sum, child| sum.saturating_add(child.size()));
        let mut operators = 1;
        match &kind {
            Kind::Variable(variable) => free.push(*variable),
            Kind::Junction(_, parts) => operators = parts.len() - 1,
            Kind::Fixpoint(system) => {
                let bound: FxHashSet<_> = system.equations.iter().map(|each| each.variable).collect();
                free.retain(|variable| !bound.contains(variable));
                operators = system.equations.len();
                size -= u64::from(system.binder().is_some() && size < u64::MAX);
            }
            _ => {}
        }
        if free.len() > 1 {
            let mut seen = FxHashSet::default();
            free.retain(|variable| seen.insert(*variable));
        }
        LIVE_NODES.set(LIVE_NODES.get() + kind.weight());
        let contents = Contents::of(&kind);
        let size = size.saturating_add(operators as u64);
        Self { kind, hash, size, free: free.into(), contents, expansion: OnceCell::new() }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        LIVE_NODES.set(LIVE_NODES.get() - self.kind.weight());
        // The table is already gone when a thread ends, and then there is nothing to remove.
        let _ = NODES.try_with(|nodes| {
            let mut nodes = nodes.borrow_mut();
            if let Ok(entry) = nodes.find_entry(self.hash, |(_, node)| std::ptr::eq(node.as_ptr(), self)) {
                entry.remove();
            }
        });
        let kind = std::mem::replace(&mut self.kind, Kind::Constant(false));
        deep(|| drop((kind, self.expansion.take())));
    }
}

impl Formula {
    /// The formula with this top operator.
    pub fn new(kind: Kind) -> Self {
        match kind {
            Kind::Junction(junctor, parts) => Self::junction(junctor, parts),
            Kind::Fixpoint(system) if system.equations.is_empty() => system.body,
            _ => Self::intern(kind),
        }
    }

    fn intern(kind: Kind) -> Self {
        let hash = FxBuildHasher.hash_one(&kind);
        let known = NODES.with_borrow(|nodes| {
            let same = |node: &Weak<Node>| node.upgrade().is_some_and(|node| node.kind == kind);
            nodes
                .find(hash, |(other, node)| *other == hash && same(node))
                .and_then(|(_, node)| node.upgrade())
        });
        Self(known.unwrap_or_else(|| {
            let node = Rc::new(Node::new(kind, hash));
            NODES.with_borrow_mut(|nodes| {
                nodes.insert_unique(hash, (hash, Rc::downgrade(&node)), |(hash, _)| *hash);
            });
            node
        }))
    }

    pub fn constant(value: bool) -> Self {
        Self::intern(Kind::Constant(value))
    }

    pub fn atom(atom: Atom) -> Self {
        Self::intern(Kind::Atom(atom))
    }

    pub fn variable(variable: Variable) -> Self {
        Self::intern(Kind::Variable(variable))
    }

    pub fn not(&self) -> Self {
        Self::intern(Kind::Not(self.clone()))
    }

    pub fn junction(junctor: Junctor, operands: impl IntoIterator<Item = Self>) -> Self {
        let mut parts = Vec::new();
        for operand in operands {
            match operand.kind() {
                Kind::Junction(inner, nested) if *inner == junctor => parts.extend_from_slice(nested),
                _ => parts.push(operand),
            }
        }
        match parts.len() {
            0 => Self::constant(junctor.neutral()),
            1 => parts.swap_remove(0),
            _ => Self::intern(Kind::Junction(junctor, parts.into())),
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(Junctor::And, parts)
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(Junctor::Or, parts)
    }

    pub fn and(&self, other: &Self) -> Self {
        Self::all([self.clone(), other.clone()])
    }

    pub fn or(&self, other: &Self) -> Self {
        Self::any([self.clone(), other.clone()])
    }

    pub fn implies(&self, other: &Self) -> Self {
        Self::intern(Kind::Implies(self.clone(), other.clone()))
    }

    pub fn iff(&self, other: &Self) -> Self {
        Self::intern(Kind::Iff(self.clone(), other.clone()))
    }

    pub fn under(&self, quantifier: Quantifier, operator: Unary) -> Self {
        Self::intern(Kind::Unary(quantifier, operator, self.clone()))
    }

    pub fn next(&self, quantifier: Quantifier) -> Self {
        self.under(quantifier, Unary::Next)
    }

    /// `AG self`.
    pub fn always(&self) -> Self {
        self.under(Quantifier::All, Unary::Globally)
    }

    pub fn binary(quantifier: Quantifier, operator: Binary, left: &Self, right: &Self) -> Self {
        Self::intern(Kind::Binary(quantifier, operator, left.clone(), right.clone()))
    }

    pub fn system(body: Self, equations: Vec<Equation>) -> Self {
        Self::new(Kind::Fixpoint(Box::new(System { body, equations })))
    }

    /// `mu variable. definition` or `nu variable. definition`.
    pub fn fixpoint(extremum: Extremum, variable: Variable, definition: Self) -> Self {
        Self::system(Self::variable(variable), vec![Equation { extremum, variable, definition }])
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub fn children(&self) -> impl DoubleEndedIterator<Item = &Formula> + Clone {
        self.kind().children()
    }

    /// Operators and leaves when written out as a tree; saturates at `u64::MAX`.
    pub fn size(&self) -> u64 {
        self.0.size
    }

    pub fn free_variables(&self) -> &[Variable] {
        &self.0.free
    }

    pub fn is_closed(&self) -> bool {
        self.0.free.is_empty()
    }

    /// Whether it takes fixpoints to write it in CTL or LTL: it has a binder, an `ltl(...)` or an `E(...)`.
    pub fn has_fixpoint(&self) -> bool {
        self.has_binder() || self.has_quantified()
    }

    /// Whether a `mu` or a `nu` is written in it.
    pub fn has_binder(&self) -> bool {
        self.0.contents.binder
    }

    /// Whether an `ltl(...)` or an `E(...)` is written in it.
    pub fn has_quantified(&self) -> bool {
        self.0.contents.quantified
    }

    /// Whether a path quantifier occurs anywhere.
    pub fn is_branching(&self) -> bool {
        self.0.contents.branching
    }

    /// Whether a temporal operator stands under no quantifier.
    pub fn has_path_operator(&self) -> bool {
        self.0.contents.path_operator
    }

    pub(super) fn known_expansion(&self) -> &OnceCell<Formula> {
        &self.0.expansion
    }

    /// That of its top operator.
    pub fn quantifier(&self) -> Option<Quantifier> {
        match self.kind() {
            Kind::Unary(quantifier, ..) | Kind::Binary(quantifier, ..) | Kind::Quantified(quantifier, _) => {
                Some(*quantifier)
            }
            _ => None,
        }
    }

    /// Whether a temporal operator or a fixpoint occurs anywhere.
    pub fn is_temporal(&self) -> bool {
        self.is_branching() || self.has_path_operator() || self.has_binder()
    }

    /// Whether the top operator is `!`, `&`, `|`, `->` or `<->`.
    pub fn is_connective(&self) -> bool {
        matches!(self.kind(), Kind::Not(_) | Kind::Junction(..) | Kind::Implies(..) | Kind::Iff(..))
    }

    pub fn as_constant(&self) -> Option<bool> {
        if let Kind::Constant(value) = self.kind() { Some(*value) } else { None }
    }

    /// The atom and its sign, for `p` and `!p`.
    pub fn as_literal(&self) -> Option<(Atom, bool)> {
        let (core, positive) = self.without_negation();
        if let Kind::Atom(atom) = core.kind() { Some((*atom, positive)) } else { None }
    }

    /// `(f, false)` for `!f`, and `(self, true)` for anything else.
    pub fn without_negation(&self) -> (&Self, bool) {
        if let Kind::Not(operand) = self.kind() { (operand, false) } else { (self, true) }
    }

    /// `f` for `AG f` and `G f`.
    pub fn as_invariant(&self) -> Option<&Self> {
        match self.kind() {
            Kind::Unary(quantifier, Unary::Globally, body) if quantifier.is_universal() => Some(body),
            _ => None,
        }
    }

    /// Its operands if it is this junction, none if it is the junction's neutral constant, else itself.
    pub fn parts(&self, junctor: Junctor) -> &[Self] {
        match self.kind() {
            Kind::Junction(own, parts) if *own == junctor => parts,
            Kind::Constant(value) if *value == junctor.neutral() => &[],
            _ => std::slice::from_ref(self),
        }
    }

    pub fn conjuncts(&self) -> &[Self] {
        self.parts(Junctor::And)
    }

    pub fn disjuncts(&self) -> &[Self] {
        self.parts(Junctor::Or)
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Formula {}

impl Hash for Formula {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl std::fmt::Debug for Formula {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        deep(|| self.kind().fmt(out))
    }
}
