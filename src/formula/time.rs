//! Whether a formula speaks of structures or of single paths.
//!
//! LTL is CTL on structures in which each state has one successor. There `A` and `E` say nothing, so whatever is
//! right for all structures is right for single paths, and the engine only has to drop the quantifiers that it makes.

use rustc_hash::FxHashMap;

use super::{Formula, Kind, Quantifier};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Time {
    #[default]
    Branching,
    Linear,
}

impl Time {
    /// The quantifiers that temporal operators can have.
    pub fn quantifiers(self) -> &'static [Quantifier] {
        match self {
            Self::Branching => &[Quantifier::All, Quantifier::Exists],
            Self::Linear => &[Quantifier::Path],
        }
    }

    /// Whether the formula can stand by itself in this time. The inside of an `ltl(...)` mostly cannot.
    pub fn admits(self, formula: &Formula) -> bool {
        match self {
            Self::Branching => !formula.has_path_operator(),
            Self::Linear => !formula.is_branching(),
        }
    }

    /// What the formula says in this time: on single paths, the same without its quantifiers.
    pub fn adopt(self, formula: &Formula) -> Formula {
        match self {
            Self::Branching => formula.clone(),
            Self::Linear => formula.requantified(Quantifier::Path, Formula::is_branching),
        }
    }

    /// The name of its logic without fixpoints.
    pub fn logic(self) -> &'static str {
        match self {
            Self::Branching => "CTL",
            Self::Linear => "LTL",
        }
    }
}

impl Formula {
    /// A formula without temporal operators counts as one about structures.
    pub fn time(&self) -> Time {
        if self.has_path_operator() { Time::Linear } else { Time::Branching }
    }

    /// Whether it is written in CTL, or in LTL.
    pub fn is_plain_in(&self, time: Time) -> bool {
        time.admits(self) && !self.has_fixpoint()
    }

    /// For a path formula, a formula about structures that has the same single paths as models. It has only `A`,
    /// so each path of any of its models is a model too.
    pub fn as_universal(&self) -> Formula {
        let normal = Time::Linear.adopt(self).nnf_where(&Formula::is_temporal);
        normal.requantified(Quantifier::All, Formula::has_path_operator)
    }

    /// Whether it only speaks of all paths. Then it holds on each path of a model, once its quantifiers are dropped.
    pub fn is_universal(&self) -> bool {
        self.occurrences(Formula::is_branching).into_iter().all(|(part, place)| {
            part.quantifier().is_none_or(|quantifier| quantifier.signed(place.positive).is_universal())
        })
    }

    /// Gives one quantifier to the operators of the parts that are concerned, and takes away `ltl` and `E`.
    fn requantified(&self, quantifier: Quantifier, is_concerned: fn(&Formula) -> bool) -> Formula {
        let mut done: FxHashMap<&Formula, Formula> = FxHashMap::default();
        for part in self.subformulas_where(is_concerned).into_iter().filter(|part| is_concerned(part)) {
            let new = |child: &Formula| done.get(child).unwrap_or(child).clone();
            let changed = match part.kind() {
                Kind::Unary(_, operator, operand) => new(operand).under(quantifier, *operator),
                Kind::Binary(_, operator, left, right) => {
                    Formula::binary(quantifier, *operator, &new(left), &new(right))
                }
                Kind::Quantified(_, path) => new(path),
                _ => part.map_children(new),
            };
            done.insert(part, changed);
        }
        done.get(self).unwrap_or(self).clone()
    }
}
