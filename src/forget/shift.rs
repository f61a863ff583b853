//! Prepares a hidden latch for Ackermann's lemma.
//!
//! Suppose that a literal is demanded only by rules `AG(x -> AX literal)` and `AG(y -> literal)`, or at the
//! start. It may as well hold only where they force it: at a successor, when `x` held before or `y` holds
//! now. So what is said of the literal one step ahead can be said of `x` instead.

use std::rc::Rc;

use super::conjunct::{Conjunct, Reach};
use super::law::Law;
use crate::formula::polarity::Place;
use crate::formula::{Atom, Formula, Junctor, Kind, Quantifier, Unary};

pub fn shift(conjuncts: &[Rc<Conjunct>], atom: Atom) -> Option<(Law, Formula)> {
    [true, false].into_iter().find_map(|sign| Some((Law::Shift(atom), shift_literal(conjuncts, atom, sign)?)))
}

fn shift_literal(conjuncts: &[Rc<Conjunct>], atom: Atom, sign: bool) -> Option<Formula> {
    let own = Formula::atom(atom);
    let literal = own.signed(sign);
    let places = |formula: &Formula| formula.atom_places().get(&atom).copied();
    let mut forcing_next = Vec::new();
    let mut forcing_now = Vec::new();
    for conjunct in conjuncts.iter().filter(|conjunct| conjunct.places_of(atom).has_sign(sign)) {
        let mut options = conjunct.body.split(Junctor::Or);
        let demand = options
            .remove(options.iter().position(|part| places(part).is_some_and(|own| own.has_sign(sign)))?);
        let condition = Formula::all(options.iter().map(Formula::negated));
        match (conjunct.reach, places(&condition)) {
            (Reach::Start, None) if demand == literal => {}
            (Reach::Everywhere, None) if demand == literal => forcing_now.push(condition),
            (Reach::Everywhere, inside)
                if [Quantifier::All, Quantifier::Path]
                    .iter()
                    .any(|own| demand.head_normal() == literal.next(*own))
                    && inside.is_none_or(|own| !own.has_later() && !own.has_sign(!sign)) =>
            {
                forcing_next.push(condition);
            }
            _ => return None,
        }
    }
    let forced_next = Formula::any(forcing_next).folded();
    let forced_now = Formula::any(forcing_now).folded();
    let mut results = Vec::new();
    for conjunct in conjuncts {
        if conjunct.places_of(atom).has_sign(sign) || !conjunct.places_of(atom).has_later() {
            results.push(conjunct.formula.clone());
            continue;
        }
        let body = conjunct.body.replace_at(|part, place| {
            let Kind::Unary(quantifier, Unary::Next, body) = part.kind() else { return None };
            places(body).filter(|own| !own.has_later())?;
            let given = |value: &Formula| {
                body.replace_atom(atom, &value.signed(sign)).next(*quantifier).folded().signed(place.positive)
            };
            let unforced = forced_next.negated().and(&given(&forced_now)).folded();
            Some(given(&Formula::constant(true)).or(&unforced).folded().signed(place.positive))
        });
        if places(&body).is_some_and(|own| own.has(Place { positive: !sign, later: true })) {
            return None;
        }
        results.push(conjunct.reach.wrap(&body));
    }
    let result = Formula::all(results).folded();
    conjuncts
        .iter()
        .any(|conjunct| conjunct.places_of(atom).has(Place { positive: !sign, later: true }))
        .then_some(result)
}
