//! Both uses of the automaton, against the definition of LTL on lassos.

use fastrand::Rng;

use crate::base::Budget;
use crate::formula::Quantifier::{All, Path};
use crate::formula::fair::Fairness;
use crate::formula::{Atom, Binary, Formula, Junctor, Kind, Unary};
use crate::kripke::trace::End;
use crate::kripke::{Kripke, Rows, State};

/// Enough for the small formulas and structures here.
const LONGEST_LASSO: usize = 7;

/// A formula as it was written, apart from the normal form.
enum Ltl {
    Atom(Atom),
    Not(Box<Ltl>),
    Junction(Junctor, Box<[Ltl; 2]>),
    Iff(Box<[Ltl; 2]>),
    Unary(Unary, Box<Ltl>),
    Binary(Binary, Box<[Ltl; 2]>),
}

fn atom(rng: &mut Rng) -> Atom {
    Atom::new(["p", "q"][rng.usize(..2)])
}

impl Ltl {
    fn random(rng: &mut Rng, depth: usize) -> Self {
        if depth == 0 {
            return Self::Atom(atom(rng));
        }
        let one = Self::random(rng, depth - 1);
        let other = Self::random(rng, depth / 2);
        match rng.usize(..12) {
            0 | 1 => Self::Not(one.into()),
            choice @ (2 | 3) => Self::Junction(Junctor::And.signed(choice == 2), [one, other].into()),
            4 => Self::Iff([one, other].into()),
            5..9 => Self::Unary([Unary::Next, Unary::Finally, Unary::Globally][rng.usize(..3)], one.into()),
            choice => Self::Binary(
                [Binary::Until, Binary::WeakUntil, Binary::Release][choice % 3],
                [other, one].into(),
            ),
        }
    }

    fn build(&self) -> Formula {
        match self {
            Self::Atom(atom) => Formula::atom(*atom),
            Self::Not(only) => only.build().not(),
            Self::Junction(junctor, both) => Formula::junction(*junctor, both.iter().map(Self::build)),
            Self::Iff(both) => both[0].build().iff(&both[1].build()),
            Self::Unary(operator, only) => only.build().under(Path, *operator),
            Self::Binary(operator, both) => {
                Formula::binary(Path, *operator, &both[0].build(), &both[1].build())
            }
        }
    }

    /// Its value at each place of a path whose last state is followed by the one at `back`.
    fn truth(&self, structure: &Kripke, path: &[State], back: usize) -> Vec<bool> {
        let of = |part: &Ltl| part.truth(structure, path, back);
        let places = 0..path.len();
        let future = |from: usize| (from..path.len()).chain(back..path.len());
        let until = |hold: &[bool], goal: &[bool], at| {
            future(at).find(|later| goal[*later] || !hold[*later]).map(|end| goal[end])
        };
        let (a, b) = match self {
            Self::Atom(atom) => {
                return path.iter().map(|state| structure.labels(*state).any(|own| own == *atom)).collect();
            }
            Self::Not(only) | Self::Unary(_, only) => (of(only), Vec::new()),
            Self::Junction(_, both) | Self::Iff(both) | Self::Binary(_, both) => (of(&both[0]), of(&both[1])),
        };
        let value = |at: usize| match self {
            Self::Junction(Junctor::And, _) => a[at] && b[at],
            Self::Junction(Junctor::Or, _) => a[at] || b[at],
            Self::Iff(_) => a[at] == b[at],
            Self::Unary(Unary::Next, _) => a[if at + 1 < path.len() { at + 1 } else { back }],
            Self::Unary(Unary::Finally, _) => future(at).any(|later| a[later]),
            Self::Unary(Unary::Globally, _) => future(at).all(|later| a[later]),
            Self::Binary(Binary::Release, _) => {
                future(at).find(|later| a[*later] || !b[*later]).is_none_or(|end| b[end])
            }
            Self::Binary(operator, _) => until(&a, &b, at).unwrap_or(*operator == Binary::WeakUntil),
            _ => !a[at],
        };
        places.map(value).collect()
    }

    fn fails_on(&self, structure: &Kripke, fair: &[Atom], path: &[State], back: usize) -> bool {
        let recurs =
            |atom: &Atom| path[back..].iter().any(|state| structure.labels(*state).any(|own| own == *atom));
        fair.iter().all(recurs) && !self.truth(structure, path, back)[0]
    }

    fn fails_after(&self, structure: &Kripke, fair: &[Atom], path: &[State]) -> bool {
        let successors = structure.successors(path[path.len() - 1]);
        (0..path.len())
            .any(|back| successors.contains(&path[back]) && self.fails_on(structure, fair, path, back))
            || path.len() < LONGEST_LASSO
                && successors.iter().any(|next| self.fails_after(structure, fair, &[path, &[*next]].concat()))
    }
}

#[test]
fn the_formula_and_the_lasso_agree_with_all_short_paths() {
    let budget = Budget::default();
    let mut failures = 0;
    for rng in (0..1500).map(Rng::with_seed).collect::<Vec<_>>().iter_mut() {
        let ltl = Ltl::random(rng, 3);
        let count = rng.usize(1..5);
        let mut successors = Rows::default();

        (0..count).for_each(|_| successors.push_set([(); 2].map(|()| State::new(rng.usize(..count)))));
        let fair = Vec::from_iter((0..rng.usize(..3)).map(|_| atom(rng)));
        let structure = Kripke::new(Default::default(), successors, vec![State::new(0)], Vec::new(), |_| {
            Vec::from_iter((0..rng.usize(..3)).map(|_| atom(rng)))
        });
        let path = ltl.build();
        let constraints = Vec::from_iter(fair.iter().copied().map(Formula::atom));
        let lasso = structure.lasso(&path.not(), &constraints, &budget).unwrap();
        let formula =
            Fairness::apply(&Formula::new(Kind::Quantified(All, path.clone())), &constraints).folded();
        let on_some = path.not().quantified(All.dual());
        assert!(structure.satisfies(&on_some.iff(&path.quantified(All).not()), &budget).unwrap(), "{path:?}");
        assert_eq!(structure.satisfies(&formula, &budget).unwrap(), lasso.is_none(), "{formula:?}");
        let Some(lasso) = lasso else {
            assert!(!ltl.fails_after(&structure, &fair, &[State::new(0)]), "{formula:?}");
            continue;
        };
        let (End::Loop(back), Some((last, path))) = (lasso.end, lasso.states.split_last()) else {
            panic!("no lasso")
        };
        assert!(
            lasso.states.windows(2).all(|pair| structure.successors(pair[0]).contains(&pair[1]))
                && path[back] == *last
        );
        assert!(path[0] == State::new(0) && ltl.fails_on(&structure, &fair, path, back), "{formula:?}");
        failures += 1;
    }
    assert!((300..1200).contains(&failures), "{failures}");
}
