//! Local refutation: plays the [game](super::game) on the cases of a claim one at a time, each with the few
//! conjuncts that bear on it.
//!
//! The claim is the last conjunct with fixpoints, or else the last one, which in an entailment is the negated
//! conclusion. The others are its premise.

use typed_arena::Arena;

use super::cases::{Groups, cases};
use super::game::{Ending, Game};
use crate::automaton::alternating::Alternating;
use crate::base::{Budget, Limited, OrderedSet};
use crate::formula::{Extremum, Formula, Junctor};
use crate::tuning::decide::{DEEPEST_CASE, MOST_PROPHECIES, PREMISE_PER_RELATED};

/// Can be resumed after its budget ran out.
pub struct Local<'a> {
    premise: Vec<Formula>,
    claim: Formula,
    /// None before the first turn.
    groups: Option<Groups>,
    /// The cases that are not refuted, of which the first `tried` have had their try at this stage.
    cases: Vec<Formula>,
    tried: usize,
    has_refuted: bool,
    stage: Stage,
    game: Option<Game<'a>>,
    automata: &'a Arena<Alternating>,
    budget: &'a Budget,
}

/// Each costs more than the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// With the related conjuncts.
    Related,
    /// The same, but what a case has in CTL joins the premise, where all its threads count together.
    Joined,
    /// The same with the whole premise, for the cases with fixpoints.
    Whole,
    /// The same, and the builder must say at each state which untils will come true. The right thread may depend on that.
    Foretold,
}

impl<'a> Local<'a> {
    /// None if the formula is `true`.
    pub fn new(formula: &Formula, automata: &'a Arena<Alternating>, budget: &'a Budget) -> Option<Self> {
        let mut premise = formula.split(Junctor::And);
        let place = premise.iter().rposition(Formula::has_fixpoint).or(premise.len().checked_sub(1))?;
        let claim = premise.remove(place);
        Some(Self {
            premise,
            claim,
            groups: None,
            cases: Vec::new(),
            tried: 0,
            has_refuted: false,
            stage: Stage::Related,
            game: None,
            automata,
            budget,
        })
    }

    /// Whether its games should be cheap. A game considers all sets of the premise's duties, which equations and
    /// prophecies multiply.
    pub fn is_cheap(&self) -> bool {
        self.stage != Stage::Foretold && !self.premise.iter().any(Formula::has_fixpoint)
    }

    /// An equivalent formula without the cases that it refuted; none if it could refute none.
    pub fn run(&mut self) -> Limited<Option<Formula>> {
        if self.groups.is_none() {
            self.cases = cases(&self.claim, DEEPEST_CASE, self.budget)?;
            if self.cases.len() == 1 && !self.claim.has_fixpoint() {
                return Ok(None);
            }
            self.groups = Some(Groups::new(&self.premise, &self.claim, self.budget)?);
        }
        loop {
            self.try_cases()?;
            self.stage = match self.stage {
                Stage::Related => Stage::Joined,
                // The cases that are left get a new start first, in which more of the premise is related to them.
                Stage::Joined if !self.has_refuted => Stage::Whole,
                Stage::Whole if !self.has_refuted => Stage::Foretold,
                _ => break,
            };
            self.tried = 0;
        }
        let claim = Formula::any(self.cases.iter().cloned());
        Ok(self.has_refuted.then(|| Formula::all(self.premise.iter().cloned().chain([claim])).folded()))
    }

    fn try_cases(&mut self) -> Limited<()> {
        while let Some(case) = self.cases.get(self.tried) {
            if self.game.is_none() {
                self.game = self.game_for(case)?;
            }
            if self.game.as_mut().map(Game::run).transpose()? == Some(Ending::Refuted) {
                self.cases.remove(self.tried);
                self.has_refuted = true;
            } else {
                self.tried += 1;
            }
            self.game = None;
        }
        Ok(())
    }

    /// None where it would repeat what elimination or another stage does.
    fn game_for(&self, case: &Formula) -> Limited<Option<Game<'a>>> {
        let related = self.groups.as_ref().expect("the first turn makes them").related(case, self.budget)?;
        let (claim, plain): (Vec<_>, Vec<_>) =
            case.split(Junctor::And).into_iter().partition(Formula::has_fixpoint);
        let differs_from_related = related.len() < self.premise.len() || !plain.is_empty();
        let (premise, claim) = match self.stage {
            Stage::Related => (related, vec![case.clone()]),
            Stage::Joined
                if PREMISE_PER_RELATED * related.len() <= self.premise.len() && !plain.is_empty() =>
            {
                ([related, plain].concat(), claim)
            }
            Stage::Whole if !claim.is_empty() && differs_from_related => {
                ([self.premise.clone(), plain].concat(), claim)
            }
            Stage::Foretold if !claim.is_empty() => {
                let prophecies = prophecies(&Formula::all(self.premise.iter().chain([case]).cloned()));
                if prophecies.is_empty() {
                    return Ok(None);
                }
                ([self.premise.clone(), plain, prophecies].concat(), claim)
            }
            _ => return Ok(None),
        };
        let premise = Alternating::new(&Formula::all(premise), &|_| false, self.budget)?;
        let can_be_eliminated = premise.is_buchi();
        let game = || Game::new(self.automata.alloc(premise), &Formula::all(claim), self.budget);
        can_be_eliminated.then(game).transpose()
    }
}

/// Valid rules, by which each state chooses between `QX u` and its negation for a CTL until `u` of the formula.
fn prophecies(formula: &Formula) -> Vec<Formula> {
    // An invariant holds everywhere, so it leaves no choice.
    let inner =
        Formula::all(formula.conjuncts().iter().map(|part| part.as_invariant().unwrap_or(part).clone()));
    let plain = inner.standalone_parts().into_iter().filter(|part| part.is_closed() && !part.has_fixpoint());
    let mut found = OrderedSet::default();
    for (part, until) in plain.filter_map(|part| Some((part, part.as_until()?))) {
        let will = part.next(until.quantifier).signed(until.extremum == Extremum::Least);
        found.insert(will.nnf().or(&will.negated().nnf()).always());
        if found.len() == MOST_PROPHECIES {
            break;
        }
    }
    found.into_iter().collect()
}
