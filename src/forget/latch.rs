//! Forgets a latch from a path formula, with no fixpoint in the result.
//!
//! Suppose that a literal is demanded only from the moment when something *sets* it, and for as long as something
//! *keeps* it. All other rules are easier where it fails, so it may as well hold only where it must. That depends on
//! the past, which LTL cannot name. But each formula can be written twice, for a latch that is off now and for one
//! that is on, since the next event that sets or resets it lies in the future.

use rustc_hash::FxHashMap;

use crate::base::{Budget, Limited, deep};
use crate::formula::Quantifier::Path;
use crate::formula::hidden::Hidden;
use crate::formula::{Atom, Atoms, Binary, Extremum, Formula, Junctor, Kind, Unary};
use crate::tuning::cost;

/// The latch is on in the next state if `set` holds, or if it is on now and `keep` holds.
struct Latch {
    set: Formula,
    keep: Formula,
    /// The literal is demanded where the latch is on and this holds,
    gate: Formula,
    /// and wherever this holds.
    anyway: Formula,
    /// Whether it is on at the start.
    starts_on: bool,
}

/// The result of forgetting the atom from the conjunction of `rules`, if it is a latch there.
pub fn forget_latch(rules: &[Formula], atom: Atom, budget: &Budget) -> Limited<Option<Formula>> {
    let atoms = Atoms::from([atom]);
    let hidden = Hidden::new(&atoms);
    for sign in [true, false] {
        let literal = Formula::atom(atom).signed(sign);
        let demands =
            |rule: &&Formula| rule.atom_places().get(&atom).is_some_and(|places| places.has_sign(sign));
        let Some((latch, met)) = Latch::demanded_by(rules.iter().filter(demands), atom, sign) else {
            continue;
        };
        let rest = Formula::all(rules.iter().filter(|rule| !demands(rule)).cloned().chain(met)).folded();
        let rest = rest.nnf_where(&|part| hidden.occurs_in(part));
        let mut writer = Writer {
            latch: &latch,
            opposite: literal.negated(),
            hidden: &hidden,
            done: Default::default(),
            budget,
        };
        if let Some(result) = writer.write(&rest, latch.starts_on)? {
            return Ok(Some(result));
        }
    }
    Ok(None)
}

impl Latch {
    /// The latch that these rules describe, and what else they say.
    fn demanded_by<'a>(
        rules: impl Iterator<Item = &'a Formula>,
        atom: Atom,
        sign: bool,
    ) -> Option<(Self, Vec<Formula>)> {
        let literal = Formula::atom(atom).signed(sign);
        let with =
            |formula: &Formula, value: bool| formula.replace_atom(atom, &Formula::constant(value == sign));
        let places = |formula: &Formula| formula.atom_places().get(&atom).copied();
        let [mut set, mut keep, mut anyway, mut gates, mut met] = [const { Vec::new() }; 5];
        let mut starts_on = false;
        for rule in rules {
            if *rule == literal {
                starts_on = true;
                continue;
            }
            let mut options = rule.as_invariant()?.split(Junctor::Or);
            let demand = options
                .remove(options.iter().position(|part| places(part).is_some_and(|own| own.has_sign(sign)))?);
            let condition = Formula::all(options.iter().map(Formula::negated));
            let later = match demand.head_normal().kind() {
                Kind::Unary(_, Unary::Next, body) => Some(body.clone()),
                _ => None,
            };
            match (later, places(&condition)) {
                (None, None) if demand == literal => anyway.push(condition),
                (Some(body), own)
                    if body == literal && own.is_none_or(|own| !own.has_later() && !own.has_sign(!sign)) =>
                {
                    set.push(with(&condition, false));
                    keep.push(with(&condition, true));
                    gates.push(Formula::constant(true));
                }
                // From the next state on, the literal is needed until the goal comes.
                (Some(body), None) => {
                    let until = body.as_until().filter(|until| places(&until.goal).is_none())?;
                    let others = until.hold.without_conjuncts_of(&literal);
                    if others == until.hold || places(&others).is_some() {
                        return None;
                    }
                    set.push(condition);
                    keep.push(until.goal.negated());
                    gates.push(until.goal.negated());
                    met.push(with(rule, true));
                }
                _ => return None,
            }
        }
        let gate = gates.first().filter(|first| gates.iter().all(|gate| gate == *first))?.clone();
        let [set, keep, anyway] = [set, keep, anyway].map(|parts| Formula::any(parts).folded());
        // What is demanded anyway can be kept, and so sets the latch.
        let is_step_latch = gate.as_constant().is_some();
        let set = if is_step_latch { set.or(&anyway.and(&keep).folded()).folded() } else { set };
        (is_step_latch || !starts_on).then_some((Self { set, keep, gate, anyway, starts_on }, met))
    }
}

struct Writer<'a> {
    latch: &'a Latch,
    /// The only form in which the atom is left.
    opposite: Formula,
    hidden: &'a Hidden<'a>,
    done: FxHashMap<(Formula, bool), Option<Formula>>,
    budget: &'a Budget,
}

fn both(one: &Formula, other: &Formula) -> Formula {
    one.and(other).folded()
}

fn either(one: &Formula, other: &Formula) -> Formula {
    one.or(other).folded()
}

fn next(formula: &Formula) -> Formula {
    formula.next(Path).folded()
}

fn binary(operator: Binary, hold: &Formula, goal: &Formula) -> Formula {
    Formula::binary(Path, operator, hold, goal).folded()
}

impl Writer<'_> {
    /// What a formula in negation normal form says, given the latch now. With the latch on, it says no less.
    fn write(&mut self, formula: &Formula, is_on: bool) -> Limited<Option<Formula>> {
        if !self.hidden.occurs_in(formula) {
            return Ok(Some(formula.clone()));
        }
        if let Some(known) = self.done.get(&(formula.clone(), is_on)) {
            return Ok(known.clone());
        }
        self.budget.spend(cost::EQUATION)?;
        let written = deep(|| self.write_top(formula, is_on))?;
        self.done.insert((formula.clone(), is_on), written.clone());
        Ok(written)
    }

    /// With the latch off, and with it on.
    fn cases(&mut self, formula: &Formula) -> Limited<Option<(Formula, Formula)>> {
        Ok(self.write(formula, false)?.zip(self.write(formula, true)?))
    }

    fn write_top(&mut self, formula: &Formula, is_on: bool) -> Limited<Option<Formula>> {
        let Latch { set, keep, gate, anyway, .. } = self.latch;
        let now = Formula::constant(is_on);
        if *formula == self.opposite {
            return Ok(Some(either(&both(&now, gate), anyway).negated()));
        }
        if formula.is_connective() {
            let children = formula
                .children()
                .map(|child| self.write(child, is_on))
                .collect::<Limited<Option<Vec<_>>>>()?;
            return Ok(children.map(|children| formula.with_children(children).folded()));
        }
        if let Kind::Unary(_, Unary::Next, body) = formula.kind() {
            let stays_off = either(set, &both(&now, keep)).negated();
            return Ok(self.cases(body)?.map(|(off, on)| either(&next(&on), &both(&stays_off, &next(&off)))));
        }
        let Some(until) = formula.as_until() else { return Ok(None) };
        let is_strong = until.extremum == Extremum::Least;
        let operator = if is_strong { Binary::Until } else { Binary::WeakUntil };
        let (hold, goal) = (&until.hold, &until.goal);
        if !self.hidden.occurs_in(goal) {
            // The harder form is needed now if the latch is on, and after each setting, while it is kept.
            let Some((off, on)) = self.cases(hold)? else { return Ok(None) };
            let stretch = binary(Binary::WeakUntil, &on, &either(goal, &both(&on, &keep.negated())));
            let after_settings = binary(Binary::WeakUntil, &set.implies(&next(&stretch)).folded(), goal);
            let always = both(&binary(operator, &off, goal), &after_settings);
            return Ok(Some(if is_on { both(&always, &stretch) } else { always }));
        }
        // The easier goal counts now if the latch is off, and after each reset, until it is set.
        let Some((off, on)) = self.cases(goal)?.filter(|_| !self.hidden.occurs_in(hold)) else {
            return Ok(None);
        };
        let stretch = binary(Binary::Until, &both(hold, &set.negated()), &off);
        let reset = both(&set.negated(), &keep.negated());
        let after_a_reset = binary(Binary::Until, hold, &both(&both(hold, &reset), &next(&stretch)));
        let sometime = either(&binary(operator, hold, &on), &after_a_reset);
        Ok(Some(if is_on { sometime } else { either(&stretch, &sometime) }))
    }
}
