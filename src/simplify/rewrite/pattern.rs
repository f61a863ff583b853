//! Matches one side of a rule against a formula, and builds the other.
//!
//! A pattern is a formula whose atoms are placeholders. The operands of `&` and `|` are matched as a set, so
//! their order and their repeats do not matter.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Budget, Name};
use crate::formula::{Atom, Binary, Formula, Junctor, Kind, Quantifier, Unary, Variable};
use crate::syntax::ast::{Expr, ExprId, Infix, Statement, Tree};
use crate::syntax::parse_statement;

/// What each placeholder stands for, and the variable that the pattern's binder has matched.
#[derive(Clone, Default)]
pub struct Bindings {
    values: Vec<(Atom, Formula)>,
    variable: Option<Variable>,
}

impl Bindings {
    fn get(&self, placeholder: Atom) -> Option<&Formula> {
        self.values.iter().find(|(own, _)| *own == placeholder).map(|(_, value)| value)
    }

    fn bind(&mut self, placeholder: Atom, value: &Formula) -> bool {
        if let Some(known) = self.get(placeholder) {
            return known == value;
        }
        self.values.push((placeholder, value.clone()));
        // The right side has no binder, so the variable would be left free.
        self.variable.is_none_or(|variable| !value.free_variables().contains(&variable))
    }

    pub fn fill(&self, pattern: &Formula) -> Formula {
        match pattern.kind() {
            Kind::Atom(placeholder) => {
                self.get(*placeholder).expect("both sides have the placeholder").clone()
            }
            _ => pattern.map_children(|child| self.fill(child)),
        }
    }

    pub fn matches(&mut self, pattern: &Formula, formula: &Formula) -> bool {
        match (pattern.kind(), formula.kind()) {
            (Kind::Atom(placeholder), _) => self.bind(*placeholder, formula),
            (Kind::Variable(_), Kind::Variable(variable)) => self.variable == Some(*variable),
            (Kind::Junction(junctor, patterns), _) => self.matches_operands(*junctor, patterns, formula),
            (Kind::Fixpoint(wanted), Kind::Fixpoint(found)) => match (wanted.binder(), found.binder()) {
                (Some(wanted), Some(found)) if wanted.extremum == found.extremum => {
                    self.variable = Some(found.variable);
                    self.matches(&wanted.definition, &found.definition)
                }
                _ => false,
            },
            _ => {
                Head::of(pattern) == Head::of(formula)
                    && pattern.children().zip(formula.children()).all(|(own, other)| self.matches(own, other))
            }
        }
    }

    fn matches_operands(&mut self, junctor: Junctor, patterns: &[Formula], formula: &Formula) -> bool {
        let operands = formula.parts(junctor);
        let mut used = FxHashSet::default();
        let mut rest = None;
        for pattern in patterns {
            match as_placeholder(pattern).map(|placeholder| (placeholder, self.get(placeholder))) {
                Some((_, Some(value))) => used.extend(value.parts(junctor).iter().cloned()),
                Some((placeholder, None)) => rest = Some(placeholder),
                None => {
                    let Some(found) = operands.iter().find(|operand| self.tries(pattern, operand)) else {
                        return false;
                    };
                    used.insert(found.clone());
                }
            }
        }
        let present: FxHashSet<&Formula> = operands.iter().collect();
        let mut others = operands.iter().filter(|operand| !used.contains(operand)).cloned();
        used.iter().all(|operand| present.contains(operand))
            && match rest {
                Some(placeholder) => self.bind(placeholder, &Formula::junction(junctor, others)),
                None => others.next().is_none(),
            }
    }

    /// Like `matches`, but a failure binds nothing.
    fn tries(&mut self, pattern: &Formula, formula: &Formula) -> bool {
        let count = self.values.len();
        let found = self.matches(pattern, formula);
        if !found {
            self.values.truncate(count);
        }
        found
    }
}

fn as_placeholder(pattern: &Formula) -> Option<Atom> {
    if let Kind::Atom(atom) = pattern.kind() { Some(*atom) } else { None }
}

/// A top operator without its operands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Head {
    Leaf,
    Constant(bool),
    Not,
    Junction(Junctor),
    Implies,
    Iff,
    Unary(Quantifier, Unary),
    Binary(Quantifier, Binary),
    Quantified(Quantifier),
    Fixpoint,
}

impl Head {
    pub fn of(formula: &Formula) -> Self {
        match formula.kind() {
            Kind::Atom(_) | Kind::Variable(_) => Self::Leaf,
            Kind::Constant(value) => Self::Constant(*value),
            Kind::Not(_) => Self::Not,
            Kind::Junction(junctor, _) => Self::Junction(*junctor),
            Kind::Implies(..) => Self::Implies,
            Kind::Iff(..) => Self::Iff,
            Kind::Unary(quantifier, operator, _) => Self::Unary(*quantifier, *operator),
            Kind::Binary(quantifier, operator, ..) => Self::Binary(*quantifier, *operator),
            Kind::Quantified(quantifier, _) => Self::Quantified(*quantifier),
            Kind::Fixpoint(_) => Self::Fixpoint,
        }
    }
}

/// A rule whose left side is two operands of a `&` or `|`, which may have any number of others.
pub struct Pair<'a> {
    pub junctor: Junctor,
    pub sides: [&'a Formula; 2],
    pub right: &'a Formula,
}

impl Pair<'_> {
    /// Joins all the pairs that do not overlap, each at the place of its earlier operand. Partners are found
    /// by hashing, so a long conjunction takes linear time.
    pub fn join(&self, operands: &[Formula], may_change: impl Fn(&Formula) -> bool) -> Option<Formula> {
        let [first, second] =
            if as_placeholder(self.sides[0]).is_some() { [self.sides[1], self.sides[0]] } else { self.sides };
        let matching = |pattern: &Formula| -> Vec<(usize, Bindings)> {
            let matched = |(index, operand): (usize, &Formula)| {
                let mut bindings = Bindings::default();
                (bindings.matches(pattern, operand) && may_change(operand)).then_some((index, bindings))
            };
            operands.iter().enumerate().filter_map(matched).collect()
        };
        let firsts = Some(matching(first)).filter(|found| !found.is_empty())?;
        let mut slots: Vec<Option<Formula>> = operands.iter().cloned().map(Some).collect();
        let mut is_free = vec![true; operands.len()];
        let mut replace = |places: &[usize], bindings: &Bindings| {
            let fits = places.iter().all(|place| is_free[*place]) && !places[1..].contains(&places[0]);
            for &place in places.iter().filter(|_| fits) {
                is_free[place] = false;
                slots[place] = (Some(&place) == places.iter().min()).then(|| bindings.fill(self.right));
            }
            fits
        };
        if as_placeholder(second).is_some() {
            let place_of: FxHashMap<&Formula, usize> = operands.iter().zip(0..).collect();
            for (index, bindings) in firsts {
                let wanted = bindings.fill(second);
                let others = wanted.parts(self.junctor).iter().map(|part| place_of.get(part).copied());
                if let Some(places) = [Some(index)].into_iter().chain(others).collect::<Option<Vec<_>>>() {
                    replace(&places, &bindings);
                }
            }
        } else {
            let shared = &first.atoms() & &second.atoms();
            let key = |bindings: &Bindings| shared.iter().map(|atom| bindings.get(*atom).cloned()).collect();
            let mut partners: FxHashMap<Vec<_>, Vec<(usize, Bindings)>> = FxHashMap::default();
            for (index, bindings) in matching(second).into_iter().rev() {
                partners.entry(key(&bindings)).or_default().push((index, bindings));
            }
            let mut taken = FxHashSet::default();
            for (index, bindings) in firsts {
                let Some(waiting) = partners.get_mut(&key(&bindings)).filter(|_| !taken.contains(&index))
                else {
                    continue;
                };
                while let Some((partner, mut both)) = waiting.pop() {
                    both.values.extend(bindings.values.iter().cloned());
                    if replace(&[index, partner], &both) {
                        taken.insert(partner);
                        break;
                    }
                }
            }
        }
        is_free.contains(&false).then(|| Formula::junction(self.junctor, slots.into_iter().flatten()))
    }
}

/// One side of a rule. The table is fixed and tested, so this cannot fail on a user.
pub fn parse(text: &str) -> Formula {
    let parsed = parse_statement(text, 0, &Budget::default()).ok().flatten();
    match parsed.as_ref().map(|parsed| (&parsed.statement, &parsed.tree)) {
        Some((Statement::Show(root), tree)) => convert(tree, *root),
        _ => panic!("`{text}` is no pattern"),
    }
}

fn convert(tree: &Tree, id: ExprId) -> Formula {
    let part = |id: &ExprId| convert(tree, *id);
    let variable = |text: &str| Variable(Name::new(text));
    match tree.expr(id) {
        Expr::Name(name) if name.text.starts_with(char::is_uppercase) => {
            Formula::variable(variable(&name.text))
        }
        Expr::Name(name) => Formula::atom(Atom::new(&name.text)),
        Expr::Constant(value) => Formula::constant(*value),
        Expr::Not(operand) => part(operand).not(),
        Expr::Junction(junctor, left, right) => Formula::junction(*junctor, [part(left), part(right)]),
        Expr::Implies(left, right) => part(left).implies(&part(right)),
        Expr::Iff(left, right) => part(left).iff(&part(right)),
        Expr::Unary(quantifier, operator, operand) => part(operand).under(*quantifier, *operator),
        Expr::Binary(quantifier, operator, left, right) => {
            Formula::binary(*quantifier, *operator, &part(left), &part(right))
        }
        Expr::PathUnary(operator, operand) => part(operand).under(Quantifier::Path, *operator),
        Expr::PathBinary(Infix::Plain(operator), left, right) => {
            Formula::binary(Quantifier::Path, *operator, &part(left), &part(right))
        }
        Expr::Where(_, definitions) => {
            let only = &definitions[0];
            Formula::fixpoint(only.extremum.expect("a binder"), variable(&only.name.text), part(&only.body))
        }
        other => panic!("{other:?} cannot stand in a pattern"),
    }
}
