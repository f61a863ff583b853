//! Characterizing formulas (Definitions 2 and 3), on all atoms of the structure given.
//!
//! There is one formula node for each class and round, so the result is polynomial as a shared graph.

use rustc_hash::FxHashMap;

use super::refine::{Class, Refinement};
use super::{Kripke, State};
use crate::base::{Budget, Limited, OrderedSet};
use crate::formula::{Equation, Extremum, Formula, Quantifier, Variable};

impl Kripke {
    /// The conjunction of the literals that hold at `state`.
    pub fn label_formula(&self, state: State) -> Formula {
        let labels: OrderedSet<_> = self.labels(state).collect();
        Formula::all(self.vocabulary().map(|atom| Formula::atom(atom).signed(labels.contains(&atom))))
    }

    /// The formula that holds exactly at the states bisimilar to an initial state.
    pub fn characterizing_formula(&self, budget: &Budget) -> Limited<Formula> {
        let minimal = self.minimized(budget)?;
        let refinement = Refinement::new(&minimal, budget)?;
        let trees = minimal.tree_formulas(&refinement, refinement.last_round(), budget)?;
        let tree = |state: &State| trees[state.index()].clone();
        let rule = |state: State| {
            let step = exactly(minimal.successors(state).iter().map(tree));
            tree(&state).implies(&step).folded().always().folded()
        };
        let start = Formula::any(minimal.initial().iter().map(tree));
        Ok(Formula::all([start].into_iter().chain(minimal.states().map(rule))).folded())
    }

    /// The characterizing formula of the computation tree of `state`, to `depth`.
    pub fn tree_formula(&self, state: State, depth: usize, budget: &Budget) -> Limited<Formula> {
        let minimal = self.starting_at([state]).minimized(budget)?;
        let refinement = Refinement::new(&minimal, budget)?;
        Ok(minimal.tree_formulas(&refinement, depth, budget)?.swap_remove(minimal.initial()[0].index()))
    }

    /// The same for each state.
    pub fn tree_formulas(
        &self,
        refinement: &Refinement,
        depth: usize,
        budget: &Budget,
    ) -> Limited<Vec<Formula>> {
        (0..=depth).try_fold(Vec::new(), |trees, depth| self.deepen(refinement, depth, &trees, budget))
    }

    /// Each state's tree formula at `depth`, from those one level `shallower`.
    fn deepen(
        &self,
        refinement: &Refinement,
        depth: usize,
        shallower: &[Formula],
        budget: &Budget,
    ) -> Limited<Vec<Formula>> {
        let mut by_class: FxHashMap<Class, Formula> = FxHashMap::default();
        let mut tree = |state: State| {
            budget.spend(50 + self.vocabulary().count())?;
            let formula = by_class.entry(refinement.class_in(depth, state)).or_insert_with(|| {
                let below =
                    self.successors(state).iter().filter_map(|next| shallower.get(next.index()).cloned());
                exactly(below).and(&self.label_formula(state)).folded()
            });
            Ok(formula.clone())
        };
        self.states().map(&mut tree).collect()
    }

    /// The same meaning as [`Kripke::characterizing_formula`] in one equation for each state, which leaves
    /// an automaton nothing to guess.
    pub fn characterizing_system(&self) -> Formula {
        let atoms = Formula::all(self.vocabulary().map(Formula::atom));
        let variables: Vec<Variable> = atoms.fresh_variables().take(self.state_count()).collect();
        let variable = |state: &State| Formula::variable(variables[state.index()]);
        let equation = |state: State| Equation {
            extremum: Extremum::Greatest,
            variable: variables[state.index()],
            definition: self.label_formula(state).and(&exactly(self.successors(state).iter().map(variable))),
        };
        Formula::system(
            Formula::any(self.initial().iter().map(variable)),
            self.states().map(equation).collect(),
        )
    }

    /// For a structure that is one path into a cycle, a characterizing formula of linear size: it spells out
    /// the first lap and says that the labels then repeat.
    pub fn lasso_formula(&self) -> Option<Formula> {
        let &[mut state] = self.initial() else { return None };
        let mut path = OrderedSet::default();
        while path.insert(state) {
            let &[next] = self.successors(state) else { return None };
            state = next;
        }
        let stem = path.get_index_of(&state)?;
        let after =
            |steps: usize, formula: Formula| (0..steps).fold(formula, |rest, _| rest.next(Quantifier::All));
        let literals =
            self.vocabulary().flat_map(|atom| [true, false].map(|sign| Formula::atom(atom).signed(sign)));
        let repeats =
            literals.map(|literal| literal.implies(&after(path.len() - stem, literal.clone())).always());
        let lap = path.iter().rev().fold(Formula::constant(true), |rest, &state| {
            self.label_formula(state).and(&rest.next(Quantifier::All).folded()).folded()
        });
        Some(lap.and(&after(stem, Formula::all(repeats))))
    }
}

/// Says that the successors are just these: one for each formula, and each satisfying one of them.
fn exactly(successors: impl Iterator<Item = Formula>) -> Formula {
    let distinct: OrderedSet<Formula> = successors.collect();
    if distinct.is_empty() {
        return Formula::constant(true);
    }
    let some = distinct.iter().filter(|_| distinct.len() > 1).map(|each| each.next(Quantifier::Exists));
    Formula::all(some.chain([Formula::any(distinct.iter().cloned()).next(Quantifier::All).folded()]))
}
