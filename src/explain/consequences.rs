//! A few short CTL rules that follow from a formula, and what they lose.
//!
//! The laws are applied as for an exact result, and each is monotone in what it leaves to do. So a core may be
//! replaced by any of its consequences: its best mined rules, or where even its automaton is out of reach,
//! those of its pieces.

use rustc_hash::FxHashMap;

use crate::base::{Budget, Limited, deep};
use crate::decide::premises::{Premises, Support};
use crate::decide::{shrink, small_model};
use crate::forget::cores::RuleSearch;
use crate::forget::laws::{Laws, Repertoire};
use crate::forget::{Forgetter, forget_core, relax};
use crate::formula::{Atoms, Formula, Junctor, Kind, Quantifier, Unary};
use crate::kripke::Kripke;
use crate::simplify::door::{Assurance, CHEAP_PROOF, Unchecked};
use crate::simplify::redundancy::drop_implied;
use crate::simplify::rewrite::tidy;
use crate::simplify::{Effort, Shortener, Style, Theory};
use crate::tuning::forget::{LEAST_STEPS, ROOM};
use crate::tuning::share;
use std::rc::Rc;

/// How rules compare with the strongest necessary condition, under the theory.
pub enum Loss {
    Nothing,
    /// This satisfies the rules and the theory, but not the condition.
    ShownBy(Kripke),
    Unsettled,
}

pub struct Consequences {
    /// The most telling first. None follows from the others and the theory.
    pub rules: Vec<Formula>,
    pub loss: Loss,
}

/// Rules without the `hidden` atoms that follow from `formula` under `theory`.
pub fn consequences(
    formula: &Formula,
    hidden: &Atoms,
    theory: &Formula,
    effort: Effort,
    budget: &Budget,
) -> Limited<Consequences> {
    let laws = Laws::new(hidden, Repertoire::READABLE, budget);
    let premise = formula.and(theory).folded();
    let style = Rc::new(Style::keeping(&premise, hidden));
    let mut reader = Weakener::new(&laws, style.clone(), effort, budget);
    let weaker = reader.weaken(&premise)?;
    let shortener = Shortener::new(effort, budget).in_style(style);
    let visible = Formula::all(theory.conjuncts().iter().filter(|part| !laws.mentions(part)).cloned());
    let own = weaker.without_conjuncts_of(&visible);
    let shortener = shortener.given(&visible);
    let derived = own.without_conjuncts_of(&premise);
    let restyled = shortener.restyle(&[derived.clone(), shortener.shorten(&derived)?], &premise, hidden)?;
    let short = Unchecked::from(own.without_conjuncts_of(&derived).and(&restyled).folded());
    let short = short.check(
        &own,
        Some(&Theory::Formula(visible)),
        effort.share(share::CHECKING_CONSEQUENCES).max(CHEAP_PROOF),
        budget,
    )?;
    // Each rule must be proved, which the shortener's own checks are not trusted for.
    let rules = if short.assurance == Assurance::Proved { short.formula } else { own };
    let written: rustc_hash::FxHashSet<&Formula> = premise.conjuncts().iter().collect();
    let is_written = |rule: &Formula| written.contains(rule);
    let apart = |rule: &Formula| if is_written(rule) { vec![rule.clone()] } else { plain_rules(rule) };
    let mut rules = Vec::from_iter(rules.conjuncts().iter().flat_map(apart));
    drop_implied(&mut rules, theory, is_written, u64::MAX, budget)?;
    let loss = if reader.has_lost { reader.loss(&premise, &weaker, &rules, theory)? } else { Loss::Nothing };
    Ok(Consequences { rules: Shortener::new(effort, budget).most_telling_first(rules)?, loss })
}

/// A nest such as `AX(p & AX(q & AX r))` as a list: `AX p`, `AX AX q` and `AX AX AX r`.
fn plain_rules(rule: &Formula) -> Vec<Formula> {
    match rule.kind() {
        Kind::Unary(Quantifier::All | Quantifier::Path, Unary::Next, body) if body.is_temporal() => {
            let inner = body.conjuncts().iter().flat_map(|part| deep(|| plain_rules(part)));
            inner.map(|part| rule.with_children([part])).collect()
        }
        _ => vec![rule.clone()],
    }
}

struct Weakener<'r, 'a> {
    laws: &'r Laws<'a>,
    search: RuleSearch<'r, 'a>,
    /// For each core that was met, its exact result if that was within reach.
    exact: FxHashMap<Formula, Option<Formula>>,
    done: FxHashMap<Formula, Formula>,
    /// For the automata of all cores.
    steps_left: u64,
    has_lost: bool,
}

impl<'r, 'a> Weakener<'r, 'a> {
    fn new(laws: &'r Laws<'a>, style: Rc<Style>, effort: Effort, budget: &'a Budget) -> Self {
        let exact = FxHashMap::default();
        let done = FxHashMap::default();
        let steps_left = effort.share(share::ALL_AUTOMATA);
        Self {
            laws,
            search: RuleSearch::new(laws, style, effort, budget),
            exact,
            done,
            steps_left,
            has_lost: false,
        }
    }

    /// A CTL formula without hidden atoms that follows from `formula`.
    fn weaken(&mut self, formula: &Formula) -> Limited<Formula> {
        let laws = self.laws;
        let visible = Forgetter::new(laws, &mut |core| self.core(core)).solve(formula)?;
        let mut rules = Vec::new();
        for part in visible.conjuncts() {
            let pieces = if part.has_fixpoint() {
                tidy(part, self.search.budget)?.split(Junctor::And)
            } else {
                vec![part.clone()]
            };
            for piece in pieces {
                rules.push(if piece.has_fixpoint() { self.rules(&piece, &piece)? } else { piece });
            }
        }
        Ok(Formula::all(rules).folded())
    }

    fn core(&mut self, core: &Formula) -> Limited<Formula> {
        if let Some(known) = self.done.get(core) {
            return Ok(known.clone());
        }
        let budget = self.search.budget;
        let hidden = self.laws.hidden.atoms;
        let before = self.search.budget.spent();
        let steps = (self.steps_left / 3).max(LEAST_STEPS);
        let exact = budget.attempt(steps, || tidy(&forget_core(core, hidden, budget)?, budget))?;
        self.steps_left = self.steps_left.saturating_sub(budget.spent() - before);
        self.exact.insert(core.clone(), exact.clone());
        let rules = match exact {
            Some(exact) => self.rules(core, &exact)?,
            None => self.by_pieces(core)?,
        };
        self.done.insert(core.clone(), rules.clone());
        Ok(rules)
    }

    fn rules(&mut self, core: &Formula, exact: &Formula) -> Limited<Formula> {
        let found = self.search.rules(core, exact)?;
        let room = (core.size() / 2).saturating_mul(3).clamp(*ROOM.start(), *ROOM.end());
        if let Some(whole) =
            found.whole.filter(|whole| whole.size() <= room.max(core.size()).saturating_mul(2))
        {
            return Ok(whole);
        }
        self.has_lost = true;
        Ok(Formula::all(found.mined.most_telling(room, self.search.budget)?))
    }

    fn by_pieces(&mut self, core: &Formula) -> Limited<Formula> {
        self.has_lost = true;
        let pieces = relax::pieces(&self.laws.split(core, false)?, self.laws.hidden.atoms);
        let rules = pieces.iter().map(|piece| deep(|| self.weaken(piece))).collect::<Limited<Vec<_>>>()?;
        Ok(Formula::all(rules).folded())
    }

    /// Looks for a structure that satisfies the rules and the theory, but not a conjunct of the exact result.
    fn loss(
        &self,
        premise: &Formula,
        weaker: &Formula,
        rules: &[Formula],
        theory: &Formula,
    ) -> Limited<Loss> {
        let budget = self.search.budget;
        let steps = self.search.effort.share(share::ONE_AUTOMATON).max(LEAST_STEPS);
        let mut is_exact = true;
        let mut exactly = |core: &Formula| {
            let exact = self.exact.get(core).cloned().flatten();
            is_exact &= exact.is_some();
            Ok(exact.unwrap_or_else(|| Formula::constant(true)))
        };
        let mut open = Forgetter::new(self.laws, &mut exactly)
            .solve(premise)?
            .without_conjuncts_of(weaker)
            .conjuncts()
            .to_vec();
        open.sort_by_cached_key(|part| (part.size(), part.atoms()));
        let all = [rules, theory.conjuncts()].concat();
        let truth = Formula::constant(true);
        let premises = Premises::new(&all, &truth, budget)?;
        let found = budget.attempt(steps.saturating_mul(4), || {
            for part in &open {
                match budget.attempt(steps, || premises.support(&premises.all(), part))? {
                    Some(Support::Rules(_)) => {}
                    Some(Support::None(known)) => return Ok(Some((part, known))),
                    None => is_exact = false,
                }
            }
            Ok(None)
        })?;
        let Some((part, known)) = found.clone().flatten() else {
            return Ok(if is_exact && found.is_some() { Loss::Nothing } else { Loss::Unsettled });
        };
        let difference = Formula::all(all.iter().cloned()).and(&part.not());
        let model = match known {
            Some(model) => Some(shrink(&model, &difference, steps / 4, budget)?),
            None => budget.attempt(steps, || small_model(&difference, None, budget))?.flatten(),
        };
        Ok(model.map_or(Loss::Unsettled, Loss::ShownBy))
    }
}
