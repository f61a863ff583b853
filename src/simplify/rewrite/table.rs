//! Every rewrite rule. The first that fits is applied, once the operands are finished.
//!
//! Both sides are written in the shell's language. A lower-case letter stands for any formula, and within a
//! `&` or `|` for all the operands that nothing else matches. A new rule needs only its row here and in the
//! manual: the tests then check that it fires and that it keeps the meaning.

use super::context::{
    absorb, factor_next, merge_release, simplify_hold, simplify_implication, simplify_siblings,
};
use super::wording::{as_equivalence, as_implication, better_implication, negation_inwards};
use super::{Rewriter, fold_constants, solve_equations};
use crate::base::Limited;
use crate::formula::Formula;

/// Gives the formula itself where it does not apply.
pub type Procedure = fn(&mut Rewriter, &Formula) -> Limited<Formula>;

#[derive(Clone, Copy)]
pub enum Method {
    /// The left side is matched, and replaced if the right is shorter by at least this much.
    Match { saving: u64 },
    /// The two sides are the simplest case of what this does.
    Procedure(Procedure),
}

#[derive(Clone, Copy)]
pub struct Rule {
    pub name: &'static str,
    pub left: &'static str,
    pub right: &'static str,
    pub method: Method,
    /// Its procedure relies on `A` and `E` being different, so it is not used on single paths.
    pub needs_branching: bool,
}

pub const fn rule(name: &'static str, left: &'static str, right: &'static str) -> Rule {
    Rule { name, left, right, method: Method::Match { saving: 0 }, needs_branching: false }
}

impl Rule {
    const fn if_it_saves(self, saving: u64) -> Self {
        Self { method: Method::Match { saving }, ..self }
    }

    const fn if_branching(self) -> Self {
        Self { needs_branching: true, ..self }
    }

    const fn by(self, procedure: Procedure) -> Self {
        Self { method: Method::Procedure(procedure), ..self }
    }
}

/// Applied to every operator, before all other rules.
pub const CONSTANTS: Rule = rule("constants and repeats", "f & true & f", "f").by(fold_constants);

#[rustfmt::skip]
pub const RULES: &[Rule] = &[
    rule("negation inwards",          "!AX !f",                         "EX f").by(negation_inwards),
    rule("both sides negated",        "!f <-> !g",                      "f <-> g"),

    rule("known by a conjunct",       "f & (!f | g)",                   "f & g").by(simplify_siblings),
    rule("known by a disjunct",       "f | !f & g",                     "f | g").by(simplify_siblings),
    rule("known by the premise",      "f -> f & g",                     "f -> g").by(simplify_implication),
    rule("known by the goal",         "A[(f | g) U g]",                 "A[f U g]").by(simplify_hold),
    rule("known at all successors",   "AX f & EX(f & g)",               "AX f & EX g").by(factor_next).if_branching(),
    rule("known at no successor",     "EX f | AX(f | g)",               "EX f | AX g").by(factor_next).if_branching(),
    rule("absorbed by a conjunct",    "AF f & AF(f & g)",               "AF(f & g)").by(absorb),
    rule("absorbed by a disjunct",    "AG f | AG(f | g)",               "AG(f | g)").by(absorb),

    rule("join AX",                   "AX f & AX g",                    "AX(f & g)"),
    rule("join EX",                   "EX f | EX g",                    "EX(f | g)"),
    rule("join conclusions",          "(c -> f) & (c -> g)",            "c -> f & g"),
    rule("join rules",                "AG(c -> f) & AG(c -> g)",        "AG(c -> f & g)"),
    rule("join premises",             "c -> (d -> f)",                  "c & d -> f"),

    rule("both directions",           "(f -> g) & (g -> f)",            "f <-> g"),
    rule("both or neither",           "f & g | !f & !g",                "f <-> g").by(as_equivalence),
    rule("AU one step before",        "A[AX f U f]",                    "f | AX f"),
    rule("EU one step before",        "E[EX f U f]",                    "f | EX f"),
    rule("AW one step before",        "A[AX f W f]",                    "f | AX f"),
    rule("EW one step before",        "E[EX f W f]",                    "f | EX f"),
    rule("AW for ever",               "AG A[f W g]",                    "AG(f | g)"),
    rule("fold AF",                   "f | AX AF f",                    "AF f"),
    rule("fold EF",                   "f | EX EF f",                    "EF f"),
    rule("fold AG",                   "f & AX AG f",                    "AG f"),
    rule("fold EG",                   "f & EX EG f",                    "EG f"),
    rule("weak until that ends",      "A[f W g] & AF g",                "A[f U g]"),

    rule("AF twice",                  "AF AF f",                        "AF f"),
    rule("EF twice",                  "EF EF f",                        "EF f"),
    rule("AF before EF",              "AF EF f",                        "EF f"),
    rule("AF after EF",               "EF AF f",                        "EF f"),
    rule("AG twice",                  "AG AG f",                        "AG f"),
    rule("EG twice",                  "EG EG f",                        "EG f"),
    rule("EG before AG",              "EG AG f",                        "AG f"),
    rule("EG after AG",               "AG EG f",                        "AG f"),
    rule("AF before AU",              "AF A[f U g]",                    "AF g"),
    rule("EF before EU",              "EF E[f U g]",                    "EF g"),
    rule("EF before AU",              "EF A[f U g]",                    "EF g"),
    rule("AU before AF",              "A[f U AF g]",                    "AF g"),
    rule("AU before EF",              "A[f U EF g]",                    "EF g"),
    rule("EU before EF",              "E[f U EF g]",                    "EF g"),
    rule("AU twice",                  "A[f U A[f U g]]",                "A[f U g]"),
    rule("EU twice",                  "E[f U E[f U g]]",                "E[f U g]"),
    rule("AF before recurrence",      "AF AG AF f",                     "AG AF f"),
    rule("AX within recurrence",      "AG AX AF f",                     "AG AF f"),

    rule("join X in a rule",          "X f -> X g",                     "X(f -> g)"),
    rule("join X in an equivalence",  "X f <-> X g",                    "X(f <-> g)"),
    rule("join X in an until",        "X f U X g",                      "X(f U g)"),
    rule("join X in a weak until",    "X f W X g",                      "X(f W g)"),
    rule("join recurrences",          "G F f | G F g",                  "G F(f | g)"),
    rule("join persistences",         "F G f & F G g",                  "F G(f & g)"),
    rule("until or for ever",         "(f U g) | G f",                  "f W g"),
    rule("X before recurrence",       "X G F f",                        "G F f"),
    rule("X before persistence",      "X F G f",                        "F G f"),
    rule("X after recurrence",        "G F X f",                        "G F f"),
    rule("X after persistence",       "F G X f",                        "F G f"),
    rule("X within persistence",      "F X G f",                        "F G f"),
    rule("G before persistence",      "G F G f",                        "F G f"),
    rule("until for ever",            "f W G f",                        "G f"),
    rule("fold F late",               "f | F X f",                      "F f"),
    rule("fold G late",               "f & G X f",                      "G f"),

    rule("AW as release",             "A[f W (f & g)]",                 "A[g R f]").if_it_saves(4),
    rule("EW as release",             "E[f W (f & g)]",                 "E[g R f]").if_it_saves(4),
    rule("release as weak until",     "A[f R (f | g)]",                 "A[g W f]").by(merge_release),

    rule("recurrence",                "nu Z. f & AX AF Z",              "f & AX AG AF f"),
    rule("persistence",               "mu Z. f | EX EG Z",              "f | EX EF EG f"),
    rule("solve equations",           "mu Z. f | EX Z",                 "EF f").by(solve_equations),

    rule("as an implication",         "!f | g",                         "f -> g").by(as_implication),
    rule("fewer negations",           "!f -> !g",                       "g -> f").by(better_implication),
];
