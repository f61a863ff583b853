//! Walks and substitutions. Each visits a shared subformula once.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Atom, Atoms, Equation, Formula, Kind, System, Variable};
use crate::base::deep;

impl Formula {
    /// The same operator over new children, given in the order of [`Formula::children`].
    pub fn with_children(&self, children: impl IntoIterator<Item = Formula>) -> Formula {
        let mut children = children.into_iter();
        let mut new = |old: &Formula| children.next().unwrap_or_else(|| old.clone());
        let kind = match self.kind() {
            Kind::Constant(_) | Kind::Atom(_) | Kind::Variable(_) => return self.clone(),
            Kind::Not(operand) => Kind::Not(new(operand)),
            Kind::Junction(junctor, parts) => return Formula::junction(*junctor, parts.iter().map(new)),
            Kind::Implies(left, right) => Kind::Implies(new(left), new(right)),
            Kind::Iff(left, right) => Kind::Iff(new(left), new(right)),
            Kind::Unary(quantifier, operator, operand) => Kind::Unary(*quantifier, *operator, new(operand)),
            Kind::Binary(quantifier, operator, left, right) => {
                Kind::Binary(*quantifier, *operator, new(left), new(right))
            }
            Kind::Quantified(quantifier, path) => Kind::Quantified(*quantifier, new(path)),
            Kind::Fixpoint(system) => Kind::Fixpoint(Box::new(System {
                body: new(&system.body),
                equations: (system.equations.iter())
                    .map(|each| Equation { definition: new(&each.definition), ..*each })
                    .collect(),
            })),
        };
        Formula::new(kind)
    }

    pub fn map_children(&self, change: impl FnMut(&Formula) -> Formula) -> Formula {
        deep(|| self.with_children(self.children().map(change)))
    }

    /// The distinct subformulas, children before parents, without looking inside those that `enter` rejects.
    pub fn subformulas_where(&self, mut enter: impl FnMut(&Formula) -> bool) -> Vec<&Formula> {
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        let mut pending = vec![(self, false)];
        while let Some((formula, expanded)) = pending.pop() {
            if expanded {
                found.push(formula);
            } else if seen.insert(formula) {
                pending.push((formula, true));
                if enter(formula) {
                    pending.extend(formula.children().rev().map(|child| (child, false)));
                }
            }
        }
        found
    }

    /// The distinct subformulas, children before parents.
    pub fn subformulas(&self) -> Vec<&Formula> {
        self.subformulas_where(|_| true)
    }

    /// The subformulas that mean the same by themselves: none from inside an `ltl(...)` or an `E(...)`.
    pub fn standalone_parts(&self) -> Vec<&Formula> {
        self.subformulas_where(|part| !matches!(part.kind(), Kind::Quantified(..)))
    }

    /// Its conjuncts that `other` does not have too.
    pub fn without_conjuncts_of(&self, other: &Formula) -> Formula {
        let known: FxHashSet<&Formula> = other.conjuncts().iter().collect();
        Formula::all(self.conjuncts().iter().filter(|part| !known.contains(part)).cloned())
    }

    pub fn atoms(&self) -> Atoms {
        let atom = |formula: &Formula| if let Kind::Atom(atom) = formula.kind() { Some(*atom) } else { None };
        self.subformulas().into_iter().filter_map(atom).collect()
    }

    /// Variables whose names are those of no atom and no variable in this formula.
    pub fn fresh_variables(&self) -> impl Iterator<Item = Variable> + use<> {
        let mut taken = FxHashSet::default();
        for formula in self.subformulas() {
            match formula.kind() {
                Kind::Atom(atom) => drop(taken.insert(atom.name())),
                Kind::Variable(Variable(name)) => drop(taken.insert(*name)),
                Kind::Fixpoint(system) => taken.extend(system.equations.iter().map(|each| each.variable.0)),
                _ => {}
            }
        }
        Variable::supply().filter(move |variable| !taken.contains(&variable.0))
    }

    /// Replaces, outermost first, each subformula for which `replacement` has one, and folds the constants
    /// and double negations that this brings about. What does not change keeps its wording.
    pub fn replace(&self, replacement: impl FnMut(&Formula) -> Option<Formula>) -> Formula {
        self.replace_remembering(replacement, &mut FxHashMap::default())
    }

    /// The same, for making one replacement in many formulas that share parts.
    pub fn replace_remembering(
        &self,
        mut replacement: impl FnMut(&Formula) -> Option<Formula>,
        done: &mut FxHashMap<Formula, Formula>,
    ) -> Formula {
        fn visit(
            formula: &Formula,
            replacement: &mut dyn FnMut(&Formula) -> Option<Formula>,
            done: &mut FxHashMap<Formula, Formula>,
        ) -> Formula {
            if let Some(known) = done.get(formula) {
                return known.clone();
            }
            let result = replacement(formula)
                .unwrap_or_else(|| formula.fold_children(|child| visit(child, replacement, done)));
            done.insert(formula.clone(), result.clone());
            result
        }
        visit(self, &mut replacement, done)
    }

    pub fn replace_atom(&self, atom: Atom, value: &Formula) -> Formula {
        self.replace(|formula| (*formula.kind() == Kind::Atom(atom)).then(|| value.clone()))
    }

    /// Replaces the free occurrences of variables. No binder may capture a free variable of a value.
    pub fn substitute(&self, value: &dyn Fn(Variable) -> Option<Formula>) -> Formula {
        self.replace(|formula| match formula.kind() {
            _ if formula.is_closed() => Some(formula.clone()),
            Kind::Variable(variable) => value(*variable),
            Kind::Fixpoint(system) if system.equations.iter().any(|each| value(each.variable).is_some()) => {
                let outer =
                    |variable| value(variable).filter(|_| formula.free_variables().contains(&variable));
                Some(formula.fold_children(|child| child.substitute(&outer)))
            }
            _ => None,
        })
    }

    pub fn substitute_one(&self, variable: Variable, value: &Formula) -> Formula {
        if !self.free_variables().contains(&variable) {
            return self.clone();
        }
        self.substitute(&|other| (other == variable).then(|| value.clone()))
    }
}
