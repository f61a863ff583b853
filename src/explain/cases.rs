//! Short conditions that pick out some states of a structure.
//!
//! Each case starts from a state that is still to be covered, and conjoins small formulas that hold there, the
//! one that rules out most unwanted states for its size first. Formulas about the present come cheapest.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::base::{Budget, Limited};
use crate::formula::{Binary, Formula, Quantifier, Unary};
use crate::kripke::bisimulation::Distinguisher;
use crate::kripke::check::Checker;
use crate::kripke::refine::Refinement;
use crate::kripke::{Kripke, State, StateSet};
use crate::simplify::Effort;
use crate::simplify::rewrite::tidy;
use crate::tuning::forget::{LONGEST_CHAIN, MOST_PIECES, PRICE_OF_WAITING, STARTS};
use crate::tuning::{cost, share};

#[derive(Clone)]
struct Piece {
    formula: Formula,
    truth: Rc<StateSet>,
    price: u64,
}

pub struct Case {
    pub formula: Formula,
    pub truth: StateSet,
    price: u64,
}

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

    /// Cases that hold at no initial state outside `wanted`, and cover as much of it as fits into `room`. None
    /// is covered by the others. `wanted` must be closed under `alike`.
    pub fn cover(&self, wanted: &StateSet, mut room: u64) -> Limited<Vec<Case>> {
        let unwanted = self.others(wanted);
        let mut open = wanted.clone();
        let mut cases = Vec::<Case>::new();
        let mut tellers = (
            Distinguisher::new(self.structure, &self.refinement, self.budget),
            Checker::new(self.structure, self.budget),
        );
        let mut starts = open.clone();
        while !starts.is_clear() {
            self.budget.report("looking for conditions", Some(cases.len() as u64), None);
            let stride = starts.count_ones(..).div_ceil(STARTS);
            let mut options = Vec::new();
            for start in starts.ones().step_by(stride).map(State::new).collect::<Vec<_>>() {
                let case = self.case(start, &open, &unwanted, &mut tellers)?;
                starts.set(start.index(), case.formula.size() <= room);
                options.extend((case.formula.size() <= room).then_some(case));
            }
            let merit = |case: &Case| {
                (!case.formula.is_temporal(), 1000 * case.truth.intersection_count(&open) as u64 / case.price)
            };
            match options.into_iter().rev().max_by_key(merit) {
                Some(best) => {
                    open.difference_with(&best.truth);
                    starts.difference_with(&best.truth);
                    room = room.saturating_sub(best.formula.size().saturating_add(1));
                    cases.push(best);
                }
                None if self.depth.is_none() && stride > STARTS => break,
                None => {}
            }
        }
        self.drop_covered(cases, wanted)
    }

    fn drop_covered(&self, mut cases: Vec<Case>, wanted: &StateSet) -> Limited<Vec<Case>> {
        let mut coverers = vec![0u32; self.structure.state_count()];
        cases.iter().flat_map(|case| case.truth.intersection(wanted)).for_each(|state| coverers[state] += 1);
        for index in (0..cases.len()).rev() {
            self.budget.spend(self.structure.state_count() / 16)?;
            if cases[index].truth.intersection(wanted).all(|state| coverers[state] > 1) {
                cases.remove(index).truth.intersection(wanted).for_each(|state| coverers[state] -= 1);
            }
        }
        Ok(cases)
    }

    /// A conjunction that holds at `start` and at no `unwanted` state.
    fn case(
        &self,
        start: State,
        open: &StateSet,
        unwanted: &StateSet,
        (distinguisher, checker): &mut (Distinguisher, Checker),
    ) -> Limited<Case> {
        let mut usable: Vec<&Piece> =
            self.pieces.iter().filter(|piece| piece.truth.contains(start.index())).collect();
        let present = usable.iter().filter(|piece| !piece.formula.is_temporal());
        if present.fold(unwanted.clone(), |rest, piece| &rest & &*piece.truth).is_clear() {
            usable.retain(|piece| !piece.formula.is_temporal());
        }
        let mut chosen = Vec::<Piece>::new();
        let mut bad = unwanted.clone();
        let mut good = open.clone();
        while !bad.is_clear() {
            self.budget.spend(usable.len() * (cost::OPERAND + self.structure.state_count() / 200))?;
            let left = bad.count_ones(..);
            usable.retain(|piece| piece.truth.intersection_count(&bad) < left);
            let merit = |piece: &&&Piece| {
                let excluded = left - piece.truth.intersection_count(&bad);
                let kept = piece.truth.intersection_count(&good);
                64 * (excluded * kept) as u64 / piece.price
            };
            let piece = match usable.iter().rev().max_by_key(merit) {
                Some(piece) => (*piece).clone(),
                None => {
                    let others: Vec<State> = bad.ones().map(State::new).collect();
                    let formula = tidy(&distinguisher.single_out(start, &others, true)?, self.budget)?;
                    Piece {
                        truth: checker.states(&formula)?,
                        price: formula.size().saturating_add(PRICE_OF_WAITING),
                        formula,
                    }
                }
            };
            bad.intersect_with(&piece.truth);
            good.intersect_with(&piece.truth);
            assert!(bad.count_ones(..) < left, "a wanted state is like an unwanted one");
            chosen.push(piece);
        }
        self.drop_needless(&mut chosen, unwanted);
        self.widen(&mut chosen, start, open, unwanted)?;
        chosen.sort_by_key(|piece| {
            (piece.formula.is_temporal(), piece.formula.as_literal().map(|(atom, _)| atom))
        });
        let price = chosen.iter().fold(1u64, |sum, piece| sum.saturating_add(piece.price));
        Ok(Case {
            truth: self.meet(&chosen),
            formula: Formula::all(chosen.into_iter().map(|piece| piece.formula)),
            price,
        })
    }

    /// The states where all the pieces hold.
    fn meet(&self, pieces: &[Piece]) -> StateSet {
        pieces.iter().fold(self.others(&self.structure.no_states()), |set, piece| &set & &*piece.truth)
    }

    fn drop_needless(&self, chosen: &mut Vec<Piece>, unwanted: &StateSet) {
        for index in (0..chosen.len()).rev() {
            let piece = chosen.remove(index);
            if !self.meet(chosen).is_disjoint(unwanted) {
                chosen.insert(index, piece);
            }
        }
    }

    /// With the others fixed, another piece may cover more in the place of one.
    fn widen(
        &self,
        chosen: &mut Vec<Piece>,
        start: State,
        open: &StateSet,
        unwanted: &StateSet,
    ) -> Limited<()> {
        for index in 0..chosen.len() {
            self.budget.spend(self.pieces.len() * (cost::OPERAND + self.structure.state_count() / 200))?;
            let own = chosen.remove(index);
            let rest = self.meet(chosen);
            let risky = &rest & unwanted;
            let useful = &rest & open;
            let is_fit = |piece: &&Piece| {
                piece.price <= own.price + 1
                    && piece.truth.contains(start.index())
                    && piece.truth.is_disjoint(&risky)
            };
            let gain = |piece: &Piece| piece.truth.intersection_count(&useful);
            let better = self
                .pieces
                .iter()
                .filter(is_fit)
                .filter(|piece| gain(piece) > gain(&own))
                .rev()
                .max_by_key(|piece| gain(piece));
            chosen.insert(index, better.unwrap_or(&own).clone());
        }
        Ok(())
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
