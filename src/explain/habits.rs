//! Short CTL rules that a structure obeys.
//!
//! A rule says that wherever one or two literals hold, a small formula does. For each such formula the weakest
//! premises are listed, and a rule is kept unless it follows from those before it.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::base::{Budget, Limit, Limited};
use crate::decide::premises::Premises;
use crate::formula::Quantifier::{All, Exists};
use crate::formula::{Atom, Binary, Formula, Unary};
use crate::kripke::check::Checker;
use crate::kripke::{Kripke, StateSet};
use crate::simplify::Effort;
use crate::simplify::redundancy::drop_implied;
use crate::tuning::habits::{FEW_VALUES, MOST_INVARIANTS, MOST_OF_A_KIND, MOST_PAIRED};
use crate::tuning::share;
use crate::variables::Types;

/// The kinds of rule.
#[derive(Clone, Copy)]
enum Kind {
    Start,
    Invariant,
    Lasting,
    Step,
    Waiting,
    Response,
    Option,
    Possibility,
}

#[derive(Clone)]
struct Condition {
    formula: Formula,
    truth: Rc<StateSet>,
}

struct Observer<'a> {
    structure: &'a Kripke,
    checker: Checker<'a>,
    literals: Vec<Condition>,
    /// Those that hold somewhere and not everywhere, one for each set of states.
    distinct: Vec<Condition>,
    budget: &'a Budget,
}

/// Rules that hold in `structure`, which has only reachable states, and that fail in `rival` if there is one. None
/// follows from the others and the types.
pub fn habits(
    structure: &Kripke,
    rival: Option<&Kripke>,
    types: &Types,
    effort: Effort,
    budget: &Budget,
) -> Limited<Vec<Formula>> {
    let given = &types.given(&structure.atoms(), budget)?;
    let mut observer = Observer::new(structure, types, budget)?;
    let is_difference = rival.is_some();

    let mut rival = rival.map(|rival| (rival, Checker::new(rival, budget)));
    let mut tells_apart = |rule: &Formula| {
        let Some((rival, checker)) = &mut rival else { return Ok(true) };
        Ok(match rule.as_invariant() {
            Some(body) => !checker.states(body)?.is_full(),
            None => !rival.satisfies(rule, budget)?,
        })
    };
    let steps_for_proof = effort.share(share::ONE_IMPLIED);
    let steps_for_kind = effort.share(share::HABITS).saturating_add(1000 * structure.edge_count() as u64);
    let mut rules = Vec::new();
    for kind in [
        Kind::Invariant,
        Kind::Start,
        Kind::Lasting,
        Kind::Step,
        Kind::Waiting,
        Kind::Response,
        Kind::Option,
        Kind::Possibility,
    ] {
        budget.report("looking for rules", Some(rules.len() as u64), None);
        // One difference between two structures shows in rules of many kinds.
        if is_difference && !rules.is_empty() {
            break;
        }
        let mut candidates = Vec::new();
        budget.attempt(steps_for_kind, || observer.observe(kind, &mut candidates))?;
        candidates.sort_by_key(Formula::size);
        let most = rules.len()
            + if matches!(kind, Kind::Invariant | Kind::Step) && !is_difference {
                MOST_INVARIANTS
            } else {
                MOST_OF_A_KIND
            };
        budget.attempt(steps_for_kind, || {
            for rule in candidates {
                if rules.len() < most && tells_apart(&rule)? {
                    let earlier = Premises::new(&rules, given, budget)?;
                    let follows =
                        budget.attempt(steps_for_proof, || earlier.entail(&earlier.all(), &rule))?;
                    rules.extend((follows == Some(false)).then_some(rule));
                }
            }
            Ok(())
        })?;
    }
    drop_implied(&mut rules, given, |_| false, steps_for_proof, budget)?;
    rules.sort_by_key(Formula::is_temporal);
    Ok(rules)
}

impl<'a> Observer<'a> {
    fn new(structure: &'a Kripke, types: &Types, budget: &'a Budget) -> Limited<Self> {
        let mut checker = Checker::new(structure, budget);
        budget
            .admit_bytes(Limit::Memory, (structure.vocabulary().count() * structure.state_count()) as u64)?;
        // That a variable lacks one of its many values says little.
        let has_few_values = |atom: &Atom| {
            let domain = types.as_value(*atom).and_then(|(variable, _)| types.domain(variable));
            domain.is_none_or(|domain| domain.size() <= FEW_VALUES) || structure.labelled(*atom).is_clear()
        };
        let negations = structure.vocabulary().filter(has_few_values).map(|atom| Formula::atom(atom).not());
        let mut literals = Vec::new();
        for formula in structure.vocabulary().map(Formula::atom).chain(negations) {
            literals.push(Condition { truth: checker.states(&formula)?, formula });
        }
        let mut seen = FxHashSet::default();
        let is_distinct = |own: &&Condition| {
            !own.truth.is_clear() && !own.truth.is_full() && seen.insert(own.truth.clone())
        };
        let distinct = literals.iter().filter(is_distinct).cloned().collect();
        Ok(Self { structure, checker, literals, distinct, budget })
    }

    fn observe(&mut self, kind: Kind, found: &mut Vec<Formula>) -> Limited<()> {
        let conclusions =
            if matches!(kind, Kind::Invariant | Kind::Start) { &self.literals } else { &self.distinct };
        for literal in conclusions.clone() {
            let own = &literal.formula;
            let holds_at_start =
                || self.structure.initial().iter().all(|state| literal.truth.contains(state.index()));
            match kind {
                Kind::Start => found.extend(holds_at_start().then(|| own.clone())),
                Kind::Invariant => self.premises(own, &literal, found)?,
                Kind::Lasting => self.premises(&own.always(), &literal, found)?,
                Kind::Step => self.premises(&own.next(All), &literal, found)?,
                Kind::Response => self.premises(&own.under(All, Unary::Finally), &literal, found)?,
                Kind::Option => self.premises(&own.next(Exists), &literal, found)?,
                Kind::Possibility => self.premises(&own.under(Exists, Unary::Finally), &literal, found)?,
                Kind::Waiting => {
                    for end in self.distinct.iter().filter(|end| end.truth.is_disjoint(&literal.truth)) {
                        let waiting = Formula::binary(All, Binary::WeakUntil, own, &end.formula);
                        let holds = literal.truth.is_subset(&*self.checker.states(&waiting)?);
                        let is_trivial = (&*literal.truth | &*end.truth).is_full();
                        found.extend((holds && !is_trivial).then(|| own.implies(&waiting).always()));
                    }
                }
            }
        }
        Ok(())
    }

    /// Adds `AG(c -> conclusion)` for the weakest c of at most two literals. The conclusion is about `subject`.
    fn premises(
        &mut self,
        conclusion: &Formula,
        subject: &Condition,
        found: &mut Vec<Formula>,
    ) -> Limited<()> {
        let truth = self.checker.states(conclusion)?;
        if truth.is_full() {
            found.push(conclusion.always());
            return Ok(());
        }
        // That a literal which holds now will hold some time says nothing.
        let is_eventuality = conclusion.as_until().is_some() && conclusion.as_invariant().is_none();
        let says_something =
            |states: &StateSet| !(states.is_clear() || is_eventuality && states.is_subset(&subject.truth));
        let price = 1 + self.structure.state_count() / 200;
        let (enough, weak): (Vec<_>, Vec<_>) =
            self.distinct.iter().partition(|own| own.truth.is_subset(&truth));
        self.budget.spend(price * self.distinct.len())?;
        let is_telling = |own: &&Condition| own.formula != *conclusion && says_something(&own.truth);
        found.extend(
            enough.into_iter().filter(is_telling).map(|own| own.formula.implies(conclusion).always()),
        );
        for (place, one) in weak.iter().enumerate().filter(|_| weak.len() <= MOST_PAIRED) {
            self.budget.spend(price * place)?;
            for other in &weak[..place] {
                let both = &*one.truth & &*other.truth;
                if both.is_subset(&truth) && says_something(&both) {
                    found.push(other.formula.and(&one.formula).implies(conclusion).always());
                }
            }
        }
        Ok(())
    }
}
