//! On a single path, a hidden atom may be moved in time.
//!
//! If it is only ever read under an `X`, its first value is free, and its later ones make up any sequence. So the
//! `X` can be taken off it, which turns `G(X h <-> a)` into a definition. In a structure that would be wrong: there
//! the successors of one state may give h different values.

use super::law::Law;
use crate::formula::hidden::Hidden;
use crate::formula::{Atom, Atoms, Formula, Kind, Quantifier, Time, Unary};

pub fn advance(formula: &Formula, atom: Atom) -> Option<(Law, Formula)> {
    if formula.time() == Time::Branching || formula.has_fixpoint() {
        return None;
    }
    let atoms = Atoms::from([atom]);
    let hidden = Hidden::new(&atoms);
    // `X` passes through all operators of LTL, so it goes to the parts that lack the atom.
    let others_later = |part: &Formula| (!hidden.occurs_in(part)).then(|| part.next(Quantifier::Path));
    let mut is_read_now = false;
    let advanced = formula.replace(|part| match part.kind() {
        _ if !hidden.occurs_in(part) => Some(part.clone()),
        Kind::Unary(_, Unary::Next, body) => Some(body.replace(others_later)),
        Kind::Atom(_) => {
            is_read_now = true;
            None
        }
        _ => None,
    });
    (!is_read_now).then_some((Law::Advance(atom), advanced))
}
