//! Characterizing formulas (Definitions 2 and 3), on all atoms of the structure given.
//!
//! There is one formula node for each class and round, so the result is polynomial as a shared graph.

use rustc_hash::FxHashMap;

use super::refine::{Class, Refinement};
use super::{Kripke, State};
use crate::base::{Budget, Limited, Name, OrderedSet};
use crate::formula::{Equation, Extremum, Formula, Quantifier, Variable};

/// A characterizing formula as the paper builds it.
pub struct Outline {
    pub body: Formula,
    /// What its free variables stand for, the deepest first.
    pub trees: Vec<NamedTree>,
}

pub struct NamedTree {
    pub variable: Variable,
    pub state: Name,
    pub depth: usize,
    pub definition: Formula,
}

/// Is given each tree formula as it is made, and says what stands for it from then on.
type Namer<'a> = &'a mut dyn FnMut(State, usize, Formula) -> Formula;

impl Kripke {
    /// The conjunction of the literals that hold at `state`.
    pub fn label_formula(&self, state: State) -> Formula {
        let labels: OrderedSet<_> = self.labels(state).collect();
        Formula::all(self.vocabulary().map(|atom| Formula::atom(atom).signed(labels.contains(&atom))))
    }

    /// The formula that holds exactly at the states bisimilar to an initial state.
    pub fn characterizing_formula(&self, budget: &Budget) -> Limited<Formula> {
        self.minimized(budget)?.characterize(None, &mut |_, _, formula| formula, budget)
    }

    /// The same, or the formula of a tree of this `depth`, in parts. None if those would be too many to help.
    pub fn outline(&self, depth: Option<usize>, budget: &Budget) -> Limited<Option<Outline>> {
        const MOST_STATES: usize = 12;
        const MOST_PARTS: usize = 48;
        const SMALLEST_NAMED: u64 = 3;
        let minimal = self.minimized(budget)?;
        let mut trees = Vec::<NamedTree>::new();
        let is_plain = |name: &str| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if minimal.state_count() > MOST_STATES
            || depth.is_some_and(|depth| depth > MOST_PARTS)
            || minimal.vocabulary().any(|atom| atom.as_str().starts_with("F_"))
        {
            return Ok(None);
        }
        let are_plain = minimal.states().all(|state| is_plain(&minimal.name(state)));
        let mut name = |state: State, depth: usize, definition: Formula| {
            if definition.size() < SMALLEST_NAMED && definition.is_closed() {
                return definition;
            }
            let stem = if are_plain { minimal.name(state) } else { state.index().to_string().into() };
            let variable = Variable(Name::new(&format!("F_{stem}_{depth}")));
            trees.push(NamedTree { variable, state: Name::new(&minimal.name(state)), depth, definition });
            Formula::variable(variable)
        };
        let body = minimal.characterize(depth, &mut name, budget)?;
        let mut used: OrderedSet<Variable> = body.free_variables().iter().copied().collect();
        trees.sort_by_key(|tree| std::cmp::Reverse(tree.depth));
        trees.retain(|tree| {
            let is_used = used.contains(&tree.variable);
            used.extend(tree.definition.free_variables().iter().filter(|_| is_used));
            is_used
        });
        Ok((1..=MOST_PARTS).contains(&trees.len()).then_some(Outline { body, trees }))
    }

    /// For a minimal structure: its characterizing formula, or that of its initial state's tree of this `depth`.
    fn characterize(&self, depth: Option<usize>, name: Namer, budget: &Budget) -> Limited<Formula> {
        let refinement = Refinement::new(self, budget)?;
        let trees = self.named_trees(&refinement, depth.unwrap_or(refinement.last_round()), name, budget)?;
        if depth.is_some() {
            return Ok(trees[self.initial()[0].index()].clone());
        }
        let tree = |state: &State| trees[state.index()].clone();
        let rule = |state: State| {
            let step = exactly(self.successors(state).iter().map(tree));
            tree(&state).implies(&step).folded().always().folded()
        };
        let start = Formula::any(self.initial().iter().map(tree));
        Ok(Formula::all([start].into_iter().chain(self.states().map(rule))).folded())
    }

    /// The characterizing formula of the computation tree of `state`, to `depth`.
    pub fn tree_formula(&self, state: State, depth: usize, budget: &Budget) -> Limited<Formula> {
        self.starting_at([state]).minimized(budget)?.characterize(
            Some(depth),
            &mut |_, _, formula| formula,
            budget,
        )
    }

    /// The same for each state.
    pub fn tree_formulas(
        &self,
        refinement: &Refinement,
        depth: usize,
        budget: &Budget,
    ) -> Limited<Vec<Formula>> {
        self.named_trees(refinement, depth, &mut |_, _, formula| formula, budget)
    }

    fn named_trees(
        &self,
        refinement: &Refinement,
        depth: usize,
        name: Namer,
        budget: &Budget,
    ) -> Limited<Vec<Formula>> {
        (0..=depth).try_fold(Vec::new(), |trees, depth| self.deepen(refinement, depth, &trees, name, budget))
    }

    /// Each state's tree formula at `depth`, from those one level `shallower`.
    fn deepen(
        &self,
        refinement: &Refinement,
        depth: usize,
        shallower: &[Formula],
        name: Namer,
        budget: &Budget,
    ) -> Limited<Vec<Formula>> {
        let mut by_class: FxHashMap<Class, Formula> = FxHashMap::default();
        let mut tree = |state: State| {
            budget.spend(50 + self.vocabulary().count())?;
            let formula = by_class.entry(refinement.class_in(depth, state)).or_insert_with(|| {
                let below =
                    self.successors(state).iter().filter_map(|next| shallower.get(next.index()).cloned());
                name(state, depth, exactly(below).and(&self.label_formula(state)).folded())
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
