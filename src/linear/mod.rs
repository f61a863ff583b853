//! Linear time: formulas about one path, and what it means that all paths satisfy one.
//!
//! `automaton` turns such a formula into a Büchi automaton. `translate` writes "on all paths" as an ordinary
//! formula, and `lasso` searches a structure for a path that violates it.

mod automaton;
mod lasso;
#[cfg(test)]
mod tests;
mod translate;

use crate::base::{OrderedSet, index_type};
use crate::formula::{Binary, Formula, Junctor, Unary};

index_type!(PathId);

/// A formula about a path, in negation normal form.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Path {
    /// It holds at the first state.
    State(Formula),
    Junction(Junctor, PathId, PathId),
    Next(PathId),
    Until(PathId, PathId),
    Release(PathId, PathId),
}

/// Formulas about paths, each with its negation. Operands come before what is made of them.
#[derive(Clone, Default)]
pub struct Paths {
    nodes: OrderedSet<Path>,
    negations: Vec<PathId>,
}

/// The claim that every path satisfies a formula.
#[derive(Clone)]
pub struct Linear {
    paths: Paths,
    root: PathId,
}

impl Paths {
    fn add(&mut self, path: Path) -> PathId {
        if let Some(known) = self.nodes.get_index_of(&path) {
            return PathId::new(known);
        }
        let dual = match &path {
            Path::State(formula) => Path::State(formula.negated()),
            Path::Junction(junctor, a, b) => Path::Junction(junctor.dual(), self.not(*a), self.not(*b)),
            Path::Next(a) => Path::Next(self.not(*a)),
            Path::Until(a, b) => Path::Release(self.not(*a), self.not(*b)),
            Path::Release(a, b) => Path::Until(self.not(*a), self.not(*b)),
        };
        let own = PathId::new(self.nodes.insert_full(path).0);
        let (negation, is_new) = self.nodes.insert_full(dual);
        self.negations.push(PathId::new(negation));
        self.negations.extend(is_new.then_some(own));
        own
    }

    fn path(&self, id: PathId) -> &Path {
        &self.nodes[id.index()]
    }

    pub fn as_state(&self, id: PathId) -> Option<&Formula> {
        if let Path::State(formula) = self.path(id) { Some(formula) } else { None }
    }

    pub fn state(&mut self, formula: Formula) -> PathId {
        self.add(Path::State(formula))
    }

    pub fn not(&self, id: PathId) -> PathId {
        self.negations[id.index()]
    }

    /// What `join` makes of the two, if both speak of the first state only.
    fn of_states(
        &mut self,
        a: PathId,
        b: PathId,
        join: impl Fn(&Formula, &Formula) -> Formula,
    ) -> Option<PathId> {
        let formula = join(self.as_state(a)?, self.as_state(b)?);
        Some(self.state(formula))
    }

    pub fn junction(&mut self, junctor: Junctor, a: PathId, b: PathId) -> PathId {
        self.of_states(a, b, |a, b| Formula::junction(junctor, [a.clone(), b.clone()]))
            .unwrap_or_else(|| self.add(Path::Junction(junctor, a, b)))
    }

    pub fn implies(&mut self, a: PathId, b: PathId) -> PathId {
        self.of_states(a, b, Formula::implies).unwrap_or_else(|| self.junction(Junctor::Or, self.not(a), b))
    }

    pub fn iff(&mut self, a: PathId, b: PathId) -> PathId {
        self.of_states(a, b, Formula::iff).unwrap_or_else(|| {
            let there = self.implies(a, b);
            let back = self.implies(b, a);
            self.junction(Junctor::And, there, back)
        })
    }

    pub fn unary(&mut self, operator: Unary, a: PathId) -> PathId {
        let constant = self.state(Formula::constant(operator == Unary::Finally));
        self.add(match operator {
            Unary::Next => Path::Next(a),
            Unary::Finally => Path::Until(constant, a),
            Unary::Globally => Path::Release(constant, a),
        })
    }

    pub fn binary(&mut self, operator: Binary, a: PathId, b: PathId) -> PathId {
        let path = match operator {
            Binary::Until => Path::Until(a, b),
            Binary::Release => Path::Release(a, b),
            Binary::WeakUntil => Path::Release(b, self.junction(Junctor::Or, a, b)),
        };
        self.add(path)
    }

    pub fn on_all(self, root: PathId) -> Linear {
        Linear { paths: self, root }
    }
}

impl Linear {
    /// The same claim about the paths on which each constraint holds infinitely often.
    pub fn on_fair_paths(&self, constraints: &[Formula]) -> Self {
        let Self { mut paths, mut root } = self.clone();
        for constraint in constraints {
            let now = paths.state(constraint.clone());
            let later = paths.unary(Unary::Finally, now);
            let often = paths.unary(Unary::Globally, later);
            root = paths.implies(often, root);
        }
        paths.on_all(root)
    }

    /// The same claim with each formula about a single state changed.
    pub fn with_states(&self, change: impl Fn(&Formula) -> Formula) -> Self {
        let mut paths = Paths::default();
        let mut images = Vec::<PathId>::new();
        for path in &self.paths.nodes {
            let image = |id: &PathId| images[id.index()];
            images.push(paths.add(match path {
                Path::State(formula) => Path::State(change(formula)),
                Path::Junction(junctor, a, b) => Path::Junction(*junctor, image(a), image(b)),
                Path::Next(a) => Path::Next(image(a)),
                Path::Until(a, b) => Path::Until(image(a), image(b)),
                Path::Release(a, b) => Path::Release(image(a), image(b)),
            }));
        }
        paths.on_all(images[self.root.index()])
    }

    /// A conjunction of all that it says about single states.
    pub fn state_formulas(&self) -> Formula {
        let ids = (0..self.paths.nodes.len()).map(PathId::new);
        Formula::all(ids.filter_map(|id| self.paths.as_state(id).cloned()))
    }
}
