//! A formula as a graph in negation normal form, in which a variable is an edge back to its binder.
//!
//! An infinite walk through the graph is good when the least priority that it meets infinitely often is
//! even. Model checking games and automata both start from here.

use rustc_hash::FxHashMap;

use super::{Extremum, Formula, Junctor, Kind, Quantifier, System, Unary, Variable};
use crate::base::components::components;
use crate::base::{Budget, Limited, OrderedSet, deep, index_type};

index_type!(NodeId);
index_type!(
    /// A subformula that the graph does not look into.
    LeafId
);
index_type!(ComponentId);
index_type!(ScopeId);

/// Smaller is more significant, and even is good.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Priority(pub u32);

impl Priority {
    pub const ACCEPTING: Self = Self(0);
    pub const WAITING: Self = Self(1);
    /// Good, and outranked by every other.
    pub const NEUTRAL: Self = Self(u32::MAX - 1);

    pub fn is_good(self) -> bool {
        self.0.is_multiple_of(2)
    }

    /// The most significant priority of this parity that does not outrank `self`.
    pub fn with_parity(self, good: bool) -> Self {
        Self(self.0 + u32::from(self.is_good() != good))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Leaf(LeafId, bool),
    /// Without operands, a constant.
    Junction(Junctor, Vec<NodeId>),
    /// An `X` without a quantifier is an `AX`, with either sign. On single paths that is exact.
    Next(Quantifier, NodeId),
    Fixpoint(Extremum, NodeId),
}

impl Node {
    pub fn successors(&self) -> &[NodeId] {
        match self {
            Node::Leaf(..) => &[],
            Node::Junction(_, parts) => parts,
            Node::Next(_, body) | Node::Fixpoint(_, body) => std::slice::from_ref(body),
        }
    }
}

pub struct Closure {
    pub nodes: Vec<Node>,
    pub leaves: OrderedSet<Formula>,
    pub roots: Vec<NodeId>,
    pub priority: Vec<Priority>,
    /// The strongly connected component of each node.
    pub component: Vec<ComponentId>,
    /// For each component, the least significant priority that decides a cycle in it.
    pub weakest: Vec<Priority>,
}

impl Closure {
    /// Atoms are leaves, and so are the closed subformulas that `is_leaf` selects.
    pub fn new(roots: &[&Formula], is_leaf: &dyn Fn(&Formula) -> bool, budget: &Budget) -> Limited<Self> {
        let mut builder = Builder {
            nodes: Vec::new(),
            leaves: OrderedSet::default(),
            shared: FxHashMap::default(),
            done: FxHashMap::default(),
            scopes: vec![(ScopeId::new(0), FxHashMap::default())],
            is_leaf,
            budget,
        };
        let roots =
            roots.iter().map(|root| builder.node(root, true, ScopeId::new(0))).collect::<Limited<_>>()?;
        let count = builder.nodes.len();
        let mut closure = Self {
            nodes: builder.nodes,
            leaves: builder.leaves,
            roots,
            priority: vec![Priority::NEUTRAL; count],
            component: vec![ComponentId::new(0); count],
            weakest: Vec::new(),
        };
        for members in closure.components(&(0..count).map(NodeId::new).collect::<Vec<_>>()) {
            let id = ComponentId::new(closure.weakest.len());
            members.iter().for_each(|member| closure.component[member.index()] = id);
            let weakest = closure.rank(members, Priority::ACCEPTING, budget)?;
            closure.weakest.push(weakest);
        }
        Ok(closure)
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    fn components(&self, members: &[NodeId]) -> Vec<Vec<NodeId>> {
        components(members, |id| self.node(id).successors().iter().copied())
    }

    /// Gives priorities to the fixpoints of one component, and returns the last one given. Outer fixpoints
    /// have smaller ids.
    fn rank(&mut self, mut members: Vec<NodeId>, floor: Priority, budget: &Budget) -> Limited<Priority> {
        if matches!(members[..], [only] if !self.node(only).successors().contains(&only)) {
            return Ok(floor);
        }
        budget.spend(10 * members.len())?;
        members.sort_unstable();
        let mut outermost = None;
        members.retain(|id| match self.nodes[id.index()] {
            Node::Fixpoint(extremum, _) => {
                let own = floor.with_parity(extremum == Extremum::Greatest);
                let (priority, run_ended) = outermost.get_or_insert((own, false));
                *run_ended |= own != *priority;
                if !*run_ended {
                    self.priority[id.index()] = own;
                }
                *run_ended
            }
            _ => true,
        });
        let floor = outermost.map_or(floor, |(priority, _)| priority);
        let mut inner = self.components(&members).into_iter();
        inner.try_fold(floor, |weakest, part| Ok(weakest.max(deep(|| self.rank(part, floor, budget))?)))
    }
}

struct Builder<'a> {
    nodes: Vec<Node>,
    leaves: OrderedSet<Formula>,
    shared: FxHashMap<Node, NodeId>,
    done: FxHashMap<(Formula, bool, ScopeId), NodeId>,
    /// Each scope's parent and binders.
    scopes: Vec<(ScopeId, FxHashMap<Variable, NodeId>)>,
    is_leaf: &'a dyn Fn(&Formula) -> bool,
    budget: &'a Budget,
}

impl Builder<'_> {
    fn node(&mut self, formula: &Formula, positive: bool, scope: ScopeId) -> Limited<NodeId> {
        let scope = if formula.is_closed() { ScopeId::new(0) } else { scope };
        let key = (formula.clone(), positive, scope);
        if let Some(known) = self.done.get(&key) {
            return Ok(*known);
        }
        self.budget.spend(30)?;
        let id = deep(|| self.translate(formula, positive, scope))?;
        self.done.insert(key, id);
        Ok(id)
    }

    fn translate(&mut self, formula: &Formula, positive: bool, scope: ScopeId) -> Limited<NodeId> {
        let and = Junctor::And.signed(positive);
        let or = Junctor::Or.signed(positive);
        Ok(match formula.kind() {
            Kind::Constant(value) => self.junction(Junctor::And.signed(*value == positive), Vec::new()),
            Kind::Not(operand) => self.node(operand, !positive, scope)?,
            Kind::Variable(variable) => self.binder(*variable, scope),
            _ if formula.is_closed() && (self.is_leaf)(formula) => self.leaf(formula, positive),
            Kind::Junction(junctor, parts) => {
                let parts =
                    parts.iter().map(|part| self.node(part, positive, scope)).collect::<Limited<_>>()?;
                self.junction(junctor.signed(positive), parts)
            }
            Kind::Implies(left, right) => {
                let parts = vec![self.node(left, !positive, scope)?, self.node(right, positive, scope)?];
                self.junction(or, parts)
            }
            Kind::Iff(left, right) => {
                self.node(&left.implies(right).and(&right.implies(left)), positive, scope)?
            }
            Kind::Unary(quantifier, Unary::Next, body) => {
                let body = self.node(body, positive, scope)?;
                self.step(quantifier.signed(positive), body)
            }
            Kind::Quantified(..) => self.node(&formula.expansion(self.budget)?, positive, scope)?,
            Kind::Fixpoint(system) => self.system(system, positive, scope)?,
            Kind::Atom(_) | Kind::Unary(..) | Kind::Binary(..) => {
                let Some(until) = formula.as_until() else { return Ok(self.leaf(formula, positive)) };
                let id = self.reserve();
                let hold = self.node(&until.hold, positive, scope)?;
                let goal = self.node(&until.goal, positive, scope)?;
                let again = self.step(until.quantifier.signed(positive), id);
                let stay = self.junction(and, vec![hold, again]);
                let body = self.junction(or, vec![goal, stay]);
                self.nodes[id.index()] = Node::Fixpoint(until.extremum.signed(positive), body);
                id
            }
        })
    }

    fn system(&mut self, system: &System, positive: bool, outer: ScopeId) -> Limited<NodeId> {
        let ids: Vec<NodeId> = system.equations.iter().map(|_| self.reserve()).collect();
        let scope = ScopeId::new(self.scopes.len());
        self.scopes
            .push((outer, system.equations.iter().map(|each| each.variable).zip(ids.clone()).collect()));
        for (each, id) in system.equations.iter().zip(ids) {
            let body = self.node(&each.definition, positive, scope)?;
            self.nodes[id.index()] = Node::Fixpoint(each.extremum.signed(positive), body);
        }
        self.node(&system.body, positive, scope)
    }

    fn step(&mut self, quantifier: Quantifier, body: NodeId) -> NodeId {
        self.share(Node::Next(Quantifier::All.signed(quantifier.is_universal()), body))
    }

    fn binder(&self, variable: Variable, mut scope: ScopeId) -> NodeId {
        while scope.index() > 0 && !self.scopes[scope.index()].1.contains_key(&variable) {
            scope = self.scopes[scope.index()].0;
        }
        self.scopes[scope.index()].1[&variable]
    }

    fn leaf(&mut self, formula: &Formula, positive: bool) -> NodeId {
        let leaf = LeafId::new(self.leaves.insert_full(formula.clone()).0);
        self.share(Node::Leaf(leaf, positive))
    }

    fn junction(&mut self, junctor: Junctor, mut parts: Vec<NodeId>) -> NodeId {
        let is_empty = |id: &NodeId, of| matches!(&self.nodes[id.index()], Node::Junction(own, parts) if *own == of && parts.is_empty());
        if let Some(decisive) = parts.iter().find(|id| is_empty(id, junctor.dual())) {
            return *decisive;
        }
        parts.retain(|id| !is_empty(id, junctor));
        if let [only] = parts[..] { only } else { self.share(Node::Junction(junctor, parts)) }
    }

    fn share(&mut self, node: Node) -> NodeId {
        *self.shared.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            NodeId::new(self.nodes.len() - 1)
        })
    }

    /// A fixpoint whose body is not built yet.
    fn reserve(&mut self) -> NodeId {
        let id = NodeId::new(self.nodes.len());
        self.nodes.push(Node::Fixpoint(Extremum::Least, id));
        id
    }
}
