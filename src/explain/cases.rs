//! Short conditions that pick out some states of a structure.
use rustc_hash::FxHashSet;

use super::cover::{Case, Coverer, Piece};

use crate::base::{Budget, Limited};
use crate::formula::{Binary, Formula, Quantifier, Unary};
use crate::kripke::bisimulation::Distinguisher;
use crate::kripke::check::Checker;
use crate::kripke::refine::Refinement;
use crate::kripke::{Kripke, State, StateSet};
use crate::simplify::Effort;
use crate::simplify::rewrite::tidy;
use crate::tuning::forget::{LONGEST_CHAIN, MOST_PIECES, PRICE_OF_WAITING};
use crate::tuning::share;

pub struct CaseFinder<'a> {
    structure: &'a Kripke,
    refinement: Refinement,
    /// How many steps a condition may look ahead.
    depth: Option<usize>,
    pieces: Vec<Piece>,
    budget: &'a Budget,
}

impl<'a> CaseFinder<'a> {
    /// Conditions on all atoms of the structure.
    pub fn new(
        structure: &'a Kripke,
        depth: Option<usize>,
        effort: Effort,
        budget: &'a Budget,
    ) -> Limited<Self> {
        let mut finder = Self {
            structure,
            refinement: Refinement::new(structure, budget)?,
            depth,
            pieces: Vec::new(),
            budget,
        };
        let mut checker = Checker::new(structure, budget);
        let mut seen = FxHashSet::default();
        let mut add = |formula: Formula| {
            let truth = checker.states(&formula)?;
            if !truth.is_clear() && !truth.is_full() && seen.insert(truth.clone()) {
                let price = formula.size() + 1 + PRICE_OF_WAITING * u64::from(formula.is_temporal());
                finder.pieces.push(Piece { formula, truth, price });
            }
            Ok(())
        };
        let atoms = || structure.vocabulary().map(Formula::atom);
        let literals: Vec<Formula> = atoms().chain(atoms().map(|atom| atom.not())).collect();
        literals.iter().cloned().try_for_each(&mut add)?;
        budget.attempt(effort.share(share::PIECES), || {
            temporal(&literals, depth).take(MOST_PIECES).try_for_each(&mut add)
        })?;
        Ok(finder)
    }

    /// The initial states that no condition tells from one in `states`.
    pub fn alike(&self, states: &StateSet) -> StateSet {
        let class = |state: State| self.refinement.class_in(self.round(), state);
        let initial = || self.structure.initial().iter().copied();
        let classes: FxHashSet<_> =
            initial().filter(|state| states.contains(state.index())).map(class).collect();
        self.set(initial().filter(|state| classes.contains(&class(*state))))
    }

    fn round(&self) -> usize {
        self.depth.unwrap_or(usize::MAX).min(self.refinement.last_round())
    }

    fn set(&self, states: impl Iterator<Item = State>) -> StateSet {
        let mut set = self.structure.no_states();
        set.extend(states.map(State::index));
        set
    }

    /// The other initial states.
    pub fn others(&self, states: &StateSet) -> StateSet {
        self.set(self.structure.initial().iter().copied().filter(|state| !states.contains(state.index())))
    }

    /// Holds at the initial states in `wanted` and at no others, by listing their computation trees.
    pub fn exact(&self, wanted: &StateSet) -> Limited<Formula> {
        let trees = self.structure.tree_formulas(&self.refinement, self.round(), self.budget)?;
        Ok(Formula::any(wanted.ones().map(|state| trees[state].clone())).folded())
    }

    /// Cases that hold at no initial state outside `wanted`, and cover as much of it as fits into `room`.
    /// `wanted` must be closed under `alike`.
    pub fn cover(&self, wanted: &StateSet, room: u64) -> Limited<Vec<Case>> {
        let budget = self.budget;
        let mut distinguisher = Distinguisher::new(self.structure, &self.refinement, budget);
        let mut checker = Checker::new(self.structure, budget);
        let mut separate = |start: usize, others: &StateSet| {
            let others = Vec::from_iter(others.ones().map(State::new));
            let formula = tidy(&distinguisher.single_out(State::new(start), &others, true)?, budget)?;
            Ok(Piece {
                truth: checker.states(&formula)?,
                price: formula.size().saturating_add(PRICE_OF_WAITING),
                formula,
            })
        };
        let universe = self.others(&self.structure.no_states());
        let coverer =
            Coverer { universe, pieces: self.pieces.clone(), may_give_up: self.depth.is_none(), budget };
        coverer.cover(wanted, room, &mut separate)
    }
}

/// Small temporal formulas over the literals that look no further than `depth`, roughly by size.
fn temporal(literals: &[Formula], depth: Option<usize>) -> impl Iterator<Item = Formula> {
    const QUANTIFIERS: [Quantifier; 2] = [Quantifier::All, Quantifier::Exists];
    let longest = depth.unwrap_or(usize::MAX).min(LONGEST_CHAIN);
    let operators = [Unary::Next, Unary::Finally, Unary::Globally].into_iter().take(if depth.is_none() {
        3
    } else {
        longest.min(1)
    });
    let operators = operators.flat_map(|operator| QUANTIFIERS.map(|quantifier| (quantifier, operator)));
    let under_one = move |operand: Formula| {
        operators.clone().map(move |(quantifier, operator)| operand.under(quantifier, operator))
    };
    let once = literals.iter().cloned().flat_map(under_one.clone());
    let twice = once.clone().flat_map(under_one.clone()).filter(move |_| longest > 1);
    let chains = (3..=longest).flat_map(move |length| {
        let chain = move |(literal, quantifier): (&Formula, Quantifier)| {
            (0..length).fold(literal.clone(), |rest, _| rest.next(quantifier))
        };
        literals.iter().flat_map(|literal| QUANTIFIERS.map(|quantifier| (literal, quantifier))).map(chain)
    });
    let pairs = move || literals.iter().flat_map(move |one| literals.iter().map(move |other| (one, other)));
    let untils = pairs().take(if depth.is_none() { usize::MAX } else { 0 }).flat_map(|(hold, goal)| {
        QUANTIFIERS.map(|quantifier| Formula::binary(quantifier, Binary::Until, hold, goal))
    });
    let joint = pairs()
        .take(if longest > 0 { usize::MAX } else { 0 })
        .flat_map(|(one, other)| [one.and(other), one.or(other)])
        .flat_map(under_one);
    once.chain(twice).chain(chains).chain(untils).chain(joint)
}
