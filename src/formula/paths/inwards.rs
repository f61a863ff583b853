//! Moves a quantifier to the operators of a path formula, and keeps its wording.
//!
//! `A` moves inwards wherever the state at hand settles what a path must do next (Maidl, FOCS 2000), and `E` is dual.

use rustc_hash::FxHashMap;

use crate::base::deep;
use crate::formula::Quantifier::{self, All, Exists, Path};
use crate::formula::{Binary, Formula, Junctor, Kind, Unary};

/// Gives the meaning of a quantifier before a path formula into which it cannot move.
type Fallback<'a, E> = dyn FnMut(Quantifier, &Formula) -> Result<Formula, E> + 'a;

struct Mover<'a, 'f, E> {
    fallback: &'a mut Fallback<'f, E>,
    done: FxHashMap<(Quantifier, Formula), Formula>,
    bodies: FxHashMap<Formula, Option<Formula>>,
}

impl Formula {
    pub fn with_quantifier_inwards<E>(
        &self,
        quantifier: Quantifier,
        fallback: &mut Fallback<E>,
    ) -> Result<Formula, E> {
        Mover { fallback, done: FxHashMap::default(), bodies: FxHashMap::default() }.push(quantifier, self)
    }
}

fn is_state(formula: &Formula) -> bool {
    !formula.has_path_operator()
}

impl<E> Mover<'_, '_, E> {
    fn push(&mut self, quantifier: Quantifier, path: &Formula) -> Result<Formula, E> {
        if is_state(path) {
            return Ok(path.clone());
        }
        if let Some(known) = self.done.get(&(quantifier, path.clone())) {
            return Ok(known.clone());
        }
        let result = deep(|| self.through_top(quantifier, path))?;
        self.done.insert((quantifier, path.clone()), result.clone());
        Ok(result)
    }

    fn through_top(&mut self, quantifier: Quantifier, path: &Formula) -> Result<Formula, E> {
        let is_all = quantifier == All;
        Ok(match path.kind() {
            Kind::Not(operand) if !matches!(operand.kind(), Kind::Fixpoint(_)) => {
                self.push(quantifier, &path.head_normal())?
            }
            Kind::Junction(junctor, parts) if *junctor == Junctor::And.signed(is_all) => {
                let parts = parts.iter().map(|part| self.push(quantifier, part));
                Formula::junction(*junctor, parts.collect::<Result<Vec<_>, E>>()?)
            }
            Kind::Junction(junctor, parts) => self.beside_states(quantifier, *junctor, parts)?,
            Kind::Implies(premise, conclusion) if !is_all || is_state(premise) || is_state(conclusion) => {
                self.push(quantifier.dual(), premise)?.implies(&self.push(quantifier, conclusion)?)
            }
            _ if let Some(body) = self.next_body(path) => self.push(quantifier, &body)?.next(quantifier),
            Kind::Implies(premise, conclusion) => self.rule(premise, conclusion)?,
            Kind::Iff(left, right) if is_all => {
                self.push(All, &left.implies(right).and(&right.implies(left)))?
            }
            Kind::Iff(left, right) => {
                self.push(Exists, &left.and(right).or(&left.negated().and(&right.negated())))?
            }
            Kind::Unary(_, operator, body) if is_state(body) || (*operator == Unary::Globally) == is_all => {
                self.push(quantifier, body)?.under(quantifier, *operator)
            }
            Kind::Unary(_, operator, body) if let Some(later) = self.next_body(body) => {
                self.push(quantifier, &later.under(Path, *operator))?.next(quantifier)
            }
            // Under `A` the state must tell when the waiting ends, and under `E` whether it may go on.
            Kind::Binary(_, operator, left, right)
                if is_state(if (*operator == Binary::Release) == is_all { left } else { right }) =>
            {
                let left = self.push(quantifier, left)?;
                Formula::binary(quantifier, *operator, &left, &self.push(quantifier, right)?)
            }
            _ => (self.fallback)(quantifier, path)?,
        })
    }

    /// What speaks of the first state alone moves out of a junction over which the quantifier does not distribute.
    fn beside_states(
        &mut self,
        quantifier: Quantifier,
        junctor: Junctor,
        parts: &[Formula],
    ) -> Result<Formula, E> {
        let (mut states, paths): (Vec<_>, Vec<_>) = parts.iter().cloned().partition(is_state);
        let together = Formula::junction(junctor, paths);
        let rest = match self.next_body(&together) {
            Some(body) => self.push(quantifier, &body)?.next(quantifier),
            None if states.is_empty() => (self.fallback)(quantifier, &together)?,
            None => self.push(quantifier, &together)?,
        };
        states.insert(parts.iter().take_while(|part| is_state(part)).count(), rest);
        Ok(Formula::junction(junctor, states))
    }

    /// `A` of an implication with a path operator on each side.
    fn rule(&mut self, premise: &Formula, conclusion: &Formula) -> Result<Formula, E> {
        let (conditions, assumed): (Vec<_>, Vec<_>) = premise.conjuncts().iter().cloned().partition(is_state);
        let (escapes, promised): (Vec<_>, Vec<_>) =
            conclusion.disjuncts().iter().cloned().partition(is_state);
        let core = Formula::all(assumed).implies(&Formula::any(promised));
        if conditions.is_empty() && escapes.is_empty() {
            return (self.fallback)(All, &core);
        }
        let rest = Formula::any(escapes.into_iter().chain([self.push(All, &core)?]));
        Ok(if conditions.is_empty() { rest } else { Formula::all(conditions).implies(&rest) })
    }

    /// `f` for `X f`, also where the `X` stands at each operand of a connective.
    fn next_body(&mut self, path: &Formula) -> Option<Formula> {
        if let Kind::Unary(Path, Unary::Next, body) = path.kind() {
            return Some(body.clone());
        }
        if !path.is_connective() || is_state(path) {
            return None;
        }
        if let Some(known) = self.bodies.get(path) {
            return known.clone();
        }
        let bodies: Option<Vec<_>> = path.children().map(|child| deep(|| self.next_body(child))).collect();
        let body = bodies.map(|bodies| path.with_children(bodies));
        self.bodies.insert(path.clone(), body.clone());
        body
    }
}
