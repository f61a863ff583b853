//! Restricting and repairing a structure, and finding the signals that are to blame.

use super::{Fault, Remarks, Scope, Sentence, Set, SetRole, Structure, Workspace};
use crate::base::{Limited, OrderedSet};
use crate::decide::decide;
use crate::forget::{forget, with_given};
use crate::formula::fair::Fairness;
use crate::formula::{Atom, Atoms, Comparator, Formula};
use crate::kripke::Kripke;
use crate::kripke::check::Checker;
use crate::repair::blame::{Members, smallest_sets};
use crate::repair::restriction::Restriction;
use crate::repair::{Problem, Rank, Steps};
use crate::simplify::door::CHEAP_PROOF;
use crate::smv::Claim;
use crate::tuning::repair::{MOST_THRESHOLD_CELLS, MOST_THRESHOLDS};
use crate::variables::Domain;

pub struct Repaired {
    pub rules: Sentence,
    pub structure: Structure,
    pub rank: Rank,
}

/// How much of a structure can be reached.
pub struct Extent {
    pub states: usize,
    pub steps: usize,
    /// The states from which there is no fair path.
    pub unfair: usize,
}

impl Structure {
    /// Its labels that speak of the step into a state.
    pub(super) fn marks(&self) -> Atoms {
        let is_mark = |atom: &Atom| self.file.as_ref().is_some_and(|file| file.model.is_mark(*atom));
        self.kripke.vocabulary().filter(is_mark).collect()
    }

    /// The rules of the goal that are INVARSPECs of its file. As in `specs`, fairness does not weaken those.
    fn invariants_among(&self, goal: &Formula) -> Formula {
        let specifications = self.file.iter().flat_map(|file| &file.model.specifications);
        let invariants = specifications.filter_map(|specification| match &specification.claim {
            Claim::Invariant(body) if !self.fairness.is_empty() => Some(body.always()),
            _ => None,
        });
        Formula::all(invariants.filter(|rule| goal.conjuncts().contains(rule)))
    }

    /// Some of its states and edges, to which its file's specifications still apply.
    fn narrowed_to(&self, kripke: Kripke, rules: &Formula) -> Self {
        let restricted_by = Some(Formula::all(self.restricted_by.iter().chain([rules]).cloned()));
        Self { file: self.file.clone(), restricted_by, starts_elsewhere: true, ..self.with_states(kripke) }
    }
}

impl Scope<'_> {
    /// The reachable states of the largest part that satisfies the rules.
    pub fn restrict(&self, structure: &Structure, rules: &Sentence) -> Result<Structure, Fault> {
        let rules = rules.with_claims_in_place(self.budget)?;
        let (restriction, rest) = Restriction::within(&rules);
        if let Some(rule) = rest.conjuncts().first() {
            return Err(Fault::NoRestriction(rule.clone()));
        }
        let part = restriction.apply(&self.labelled(structure)?, &structure.kripke, self.budget)?;
        Ok(structure.narrowed_to(part.ok_or(Fault::NothingLeft)?, &rules))
    }

    /// None if there is no repair.
    pub fn repair(&self, structure: &Structure, goal: &Sentence) -> Result<Option<Repaired>, Fault> {
        let budget = self.budget;
        let structure = &Structure { kripke: structure.kripke.reachable(), ..structure.clone() };
        let goal = goal.with_claims_in_place(budget)?;
        let thresholds = self.thresholds(structure);
        let mut wanted = Formula::all(structure.fairness.iter().cloned()).atoms();
        wanted.extend(&thresholds);
        let labelled = self.labelled_for(structure, &wanted)?;
        let mut outside = self.hidden()?.clone();
        // An expression over signals that can be steered and others is no signal that stays as it is.
        outside.retain(|atom| structure.kripke.knows(*atom));
        let subject = |atom: &Atom| atom.comparison().map(|comparison| comparison.left);
        let fixed = Vec::from_iter(outside.iter().filter_map(subject).collect::<OrderedSet<_>>());
        outside
            .extend(thresholds.iter().filter(|atom| subject(atom).is_some_and(|own| fixed.contains(&own))));

        let marks = &structure.marks();
        let problem = Problem {
            structure: &labelled,
            goal: &goal,
            invariants: &structure.invariants_among(&goal),
            fairness: &structure.fairness,
            outside: &outside,
            marks,
        };
        let Some(repair) = problem.repair(self.effort, budget)? else { return Ok(None) };
        let rules = structure.types.in_values(&repair.rules, &|_| true);

        // The check starts from the rules as they are shown, and shares nothing with the search.
        let failure = || Fault::FailedCheck("repair");
        let (restriction, rest) = Restriction::within(&rules);
        let part = restriction.apply(&labelled, &labelled, budget)?.ok_or_else(failure)?;
        let (demand, starts) = problem.demand(budget)?;
        let counted = labelled.initial().iter().zip(part.initial()).filter(|(old, _)| starts.contains(old));
        let holds = part.starting_at(counted.map(|(_, new)| *new)).satisfies(&demand, budget)?
            && part.satisfies(problem.invariants, budget)?;
        if !holds || rest.as_constant() != Some(true) || part.initial().len() != labelled.initial().len() {
            return Err(failure());
        }
        let structure = structure.narrowed_to(part.on_atoms(&structure.kripke.atoms()), &rules);
        Ok(Some(Repaired { rules: rules.into(), structure, rank: repair.rank }))
    }

    /// Atoms such as `n < 3` and `n >= 3`, for the variables whose values are a few numbers.
    fn thresholds(&self, structure: &Structure) -> Atoms {
        let kripke = &structure.kripke;
        let mut atoms = Atoms::new();
        for (variable, _) in structure.types.valuation(kripke, kripke.initial()[0]) {
            if let Some(domain @ &Domain::Range(low, high)) = structure.types.domain(variable)
                && (4..=MOST_THRESHOLDS).contains(&domain.size())
            {
                for comparator in [Comparator::Less, Comparator::AtLeast] {
                    atoms.extend((low + 2..high).map(|bound| Atom::comparing(variable, comparator, bound)));
                }
            }
        }
        if atoms.len().saturating_mul(kripke.state_count()) > MOST_THRESHOLD_CELLS {
            Atoms::new()
        } else {
            atoms
        }
    }

    pub fn extent(&self, structure: &Structure) -> Limited<Extent> {
        let reachable = structure.kripke.reachable();
        let has_path = Fairness::has_path(&structure.fairness);
        let labelled = structure.evaluating(has_path.atoms(), self.budget)?;
        let fair = Checker::new(&labelled, self.budget).states(&has_path)?;
        Ok(Extent {
            states: reachable.state_count(),
            unfair: labelled.reachable_states().difference_count(&fair),
            steps: Steps::new(&reachable, Atoms::new(), self.budget)?.count(),
        })
    }

    /// Whether a quick search shows that the goal has no model within the types.
    pub fn is_hopeless(&self, goal: &Sentence) -> Limited<bool> {
        let whole = goal.exact().and(&self.given()?).folded();
        let verdict = self.budget.attempt(CHEAP_PROOF, || decide(&whole, self.budget))?;
        Ok(verdict.is_some_and(|verdict| !verdict.is_satisfiable()))
    }

    /// Smallest sets of the formula's signals whose forgetting makes it hold; none if it has no model.
    pub fn blame(&self, structure: &Structure, goal: &Sentence) -> Result<Vec<Vec<Atom>>, Fault> {
        let budget = self.budget;
        let formula = self.worded(goal)?;
        let labelled = Structure { kripke: self.labelled(structure)?, ..structure.clone() };
        let mut signals = OrderedSet::default();
        for atom in formula.atoms() {
            match self.types.meaning(atom, budget)? {
                Some(meaning) => signals.extend(meaning.variables().into_iter().map(Atom::from)),
                None => _ = signals.insert(atom),
            }
        }
        let spelt = |members: &Members| Vec::from_iter(members.iter().map(|member| signals[*member]));
        // What there is to say about the arguments has been said.
        let unheard = Remarks::default();
        let workspace = Workspace { declared: &self.types, effort: self.effort, budget, remarks: &unheard };
        let mut is_enough = |members: &Members| {
            let set = Some((Set::typed(spelt(members)), SetRole::Ignored));
            let scope = Scope::with_types(
                workspace,
                self.types.clone(),
                vec![formula.clone().into()],
                Vec::new(),
                set,
            );
            let hidden = scope.hidden()?;
            let weaker = forget(&with_given(&formula, hidden, &scope.given()?), hidden, budget)?;
            labelled.evaluating(weaker.atoms(), budget)?.satisfies(&weaker, budget)
        };
        Ok(smallest_sets(signals.len(), &mut is_enough, budget)?.iter().map(spelt).collect())
    }
}
