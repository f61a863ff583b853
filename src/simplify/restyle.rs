//! Brings a result back into its author's patterns.
//!
//! It is a descent on the cost of reading. A move puts another formula in the place of one part: a smaller form
//! of that part, or a piece of the author's text. The part and its replacement need not be equivalent, as long as
//! the whole stays so. Samples choose the move, and the oracle proves it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Shortener;
use super::edit::{Positions, smaller_forms};
use super::idiom::{Translator, with_frames_joined};
use super::instances::{instances, pieces};
use super::oracle::{Examples, Oracle, Outcome};
use super::style::Cost;
use crate::base::{Limited, OrderedSet};
use crate::formula::evaluate::Evaluator;
use crate::formula::{Atoms, Binary, Formula, Junctor, Kind, Unary};
use crate::kripke::batch::{Batch, Vector};
use crate::tuning::reading::{LARGEST_RESTYLED, MOST_STARTS, SMALLEST_REPLACED};
use crate::tuning::{cost, share};

/// A formula that may stand in for a part, with its value on the samples.
struct Offer {
    formula: Formula,
    cost: Cost,
    truth: Rc<Vector>,
}

impl Shortener<'_> {
    /// The easiest form that is found from any of the `forms`, which are equivalent; the first wins a tie. They
    /// were derived from the author's `source`, which may have `hidden` atoms.
    pub fn restyle(&self, forms: &[Formula], source: &Formula, hidden: &Atoms) -> Limited<Formula> {
        let mut best = forms
            .iter()
            .cloned()
            .reduce(|one, other| self.style.easier_of(one, other))
            .expect("there is a form");
        let is_worthwhile = |form: &&Formula| form.is_temporal() && form.size() <= LARGEST_RESTYLED;
        let mut starts = OrderedSet::default();
        for form in
            forms.iter().filter(is_worthwhile).filter(|form| form.has_fixpoint() == best.has_fixpoint())
        {
            let translated =
                Translator::new(&self.style).translate(&with_frames_joined(form, &self.style), true);
            starts.extend([with_frames_joined(&translated, &self.style), form.clone()]);
        }
        let Some(easiest) = starts.iter().min_by_key(|start| self.style.cost(start)) else { return Ok(best) };
        best = self.style.easier_of(best, easiest.clone());
        if best.has_fixpoint() || !best.is_temporal() || best.size() < SMALLEST_REPLACED {
            return Ok(best);
        }
        let search = || {
            let material = self.material(&best, source, hidden)?;
            let theory = self.theory_for(&best);
            let mut oracle =
                Oracle::new(&best, theory.as_ref(), self.effort.share(share::PROOF_OF_STYLE), self.budget)?;
            let mut done = 0;
            while let Some(mut form) = starts.get_index(done).cloned().filter(|_| done < MOST_STARTS) {
                // Each move is proved, so whatever was reached counts if the steps run out.
                let outcome = self.descend(&mut oracle, &mut form, &material);
                best = self.style.easier_of(best.clone(), form.clone());
                outcome?;
                done += 1;
                // What has become small may now be worth translating.
                let again = Translator::new(&self.style).translate(&form, true);
                if again != form && !starts.contains(&again) {
                    starts.shift_insert(done, again);
                }
            }
            Ok(())
        };
        self.budget
            .traced("restyling", || self.budget.attempt(self.effort.share(share::RESTYLING), search))?;
        Ok(best)
    }

    /// The author's pieces and their instances, as far as they speak of the result's atoms.
    fn material(&self, result: &Formula, source: &Formula, hidden: &Atoms) -> Limited<OrderedSet<Formula>> {
        let atoms = result.atoms();
        let foreign = &source.atoms() - &atoms;
        let pieces = pieces(source, &foreign);
        self.budget.spend(cost::NODE * pieces.len() * source.subformulas().len())?;
        let mut material = instances(source, hidden, &pieces);
        material.retain(|formula| formula.atoms().is_subset(&atoms));
        Ok(pieces.into_iter().chain(material).collect())
    }

    fn descend(
        &self,
        oracle: &mut Oracle,
        form: &mut Formula,
        material: &OrderedSet<Formula>,
    ) -> Limited<()> {
        'examples: loop {
            let examples = oracle.examples();
            let mut evaluator = Evaluator::new(&examples.batch, self.budget);
            let offers = self.offers(material, &mut evaluator)?;
            'form: loop {
                for candidate in self.moves(form, &offers, &examples, &mut evaluator)? {
                    match oracle.check(&candidate)? {
                        Outcome::Equivalent => {
                            *form = self
                                .style
                                .easier_of(candidate.clone(), with_frames_joined(&candidate, &self.style));
                            continue 'form;
                        }
                        Outcome::Refuted => continue 'examples,
                        Outcome::Rejected => {}
                    }
                }
                return Ok(());
            }
        }
    }

    /// For each value on the samples, the easiest formula that has it. The easiest of all come first.
    fn offers(
        &self,
        material: &OrderedSet<Formula>,
        evaluator: &mut Evaluator<Batch>,
    ) -> Limited<Vec<Offer>> {
        let mut offers = Vec::new();
        for formula in material {
            offers.push(Offer {
                formula: formula.clone(),
                cost: self.style.cost(formula),
                truth: evaluator.value(formula)?,
            });
        }
        offers.sort_by_key(|offer| offer.cost);
        let mut seen = FxHashMap::default();
        offers.retain(|offer| {
            seen.insert(offer.truth.clone(), ()).is_none() || self.style.premises().contains(&offer.formula)
        });
        Ok(offers)
    }

    /// The easier forms that are one move away and fit the samples, the easiest first.
    fn moves(
        &self,
        form: &Formula,
        offers: &[Offer],
        examples: &Examples,
        evaluator: &mut Evaluator<Batch>,
    ) -> Limited<Vec<Formula>> {
        let mut found = OrderedSet::default();
        let mut translator = Translator::new(&self.style);
        let mut positions = Positions::new(form);
        let mut index = 0;
        while let Some(part) = positions.part(index) {
            let is_own = self.style.own_words.contains(&part);
            let mut options = smaller_forms(&part, is_own);
            if !is_own {
                options.extend(plainer_forms(&part));
                options
                    .extend(Some(translator.translate(&part, true)).filter(|translated| *translated != part));
            }
            for option in options {
                let edited = positions.put(index, &option, self.budget)?;
                found.extend(examples.fit(&evaluator.value(&edited)?).then_some(edited));
            }
            let is_premise = positions.is_premise(index);
            let limit = self.style.cost(&part);
            let is_tried = |offer: &&Offer| {
                offer.cost < limit && !is_own && part.size() >= SMALLEST_REPLACED
                    || is_premise && self.style.premises().contains(&offer.formula)
            };
            let context = positions.context(index, evaluator)?;
            for offer in offers.iter().filter(is_tried) {
                if examples.fit(&context.value_with(&offer.truth, &examples.batch, self.budget)?) {
                    found.insert(positions.put(index, &offer.formula, self.budget)?);
                    // The others that fit here are no easier.
                    if !is_premise {
                        break;
                    }
                }
            }
            if !is_own {
                positions.enter(index);
            }
            index += 1;
        }
        found.retain(|edited| self.style.cost(edited) < self.style.cost(form));
        found.sort_by_key(|edited| self.style.cost(edited));
        Ok(found.into_iter().collect())
    }
}

/// Other shapes that a part often turns out to have.
fn plainer_forms(part: &Formula) -> Vec<Formula> {
    match part.kind() {
        Kind::Binary(quantifier, operator @ (Binary::WeakUntil | Binary::Until), hold, end) => {
            let until = |hold: &Formula, goal: &Formula| Formula::binary(*quantifier, *operator, hold, goal);
            match hold.kind() {
                // Where each `p` starts something that lasts to the end, only the first `p` matters.
                Kind::Implies(premise, promise) => {
                    vec![until(&premise.negated(), promise), until(&premise.negated(), &promise.or(end))]
                }
                // The two differ only at the first state.
                Kind::Unary(_, Unary::Next, later) => vec![until(later, &end.and(later))],
                _ => Vec::new(),
            }
        }
        // The two differ only where the end comes without what was to hold.
        Kind::Binary(quantifier, Binary::Release, end, hold) => {
            vec![Formula::binary(*quantifier, Binary::WeakUntil, hold, end)]
        }
        Kind::Implies(premise, conclusion) if !premise.without_negation().1 => {
            vec![premise.negated().or(conclusion)]
        }
        Kind::Junction(Junctor::Or, parts) => {
            let premise = |place: usize| {
                let others = parts
                    .iter()
                    .enumerate()
                    .filter(|(other, _)| *other != place)
                    .map(|(_, part)| part.clone());
                parts[place].negated().implies(&Formula::any(others))
            };
            (0..parts.len()).filter(|place| !parts[*place].without_negation().1).map(premise).collect()
        }
        _ => Vec::new(),
    }
}
