//! Lays a formula out as pieces: brackets where needed, and line breaks after operators, so that the text
//! reads back as one statement.

use rustc_hash::{FxHashMap, FxHashSet};

use super::notation::{Notation, Piece};
use super::{Calls, Printer, sharing};
use crate::base::{Limit, Limited, Name, deep};
use crate::formula::{Atom, Comparator, Comparison, Extremum, Formula, Junctor, Kind, Quantifier, System};
use crate::kripke::characterize::NamedTree;
use crate::syntax::scanner::is_variable;
use crate::syntax::words;

const DEEPEST_INDENT: usize = 6;
/// Operands up to this size fill their lines instead of getting one each.
const SMALL_OPERAND: u64 = 2;

/// How tightly a formula holds together, or must to stand somewhere without brackets.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Equations,
    Binder,
    Iff,
    Implies,
    Or,
    And,
    Prefix,
}

pub fn typeset(
    formula: &Formula,
    printer: &Printer,
    calls: &Calls,
    trees: &[NamedTree],
) -> Limited<Vec<Piece>> {
    let mut variables = FxHashSet::default();
    let mut atoms = FxHashSet::default();
    let speaks_of_paths = calls
        .values()
        .map(|(argument, _)| argument)
        .chain([formula])
        .any(|part| part.has_path_operator() || part.has_quantified());
    for part in formula.subformulas() {
        match part.kind() {
            Kind::Fixpoint(system) => variables.extend(system.equations.iter().map(|each| each.variable.0)),
            Kind::Atom(atom) => drop(atoms.insert(atom.name())),
            _ => {}
        }
    }
    let shares = trees.is_empty() && sharing::is_worthwhile(formula);
    let mut setter = Typesetter {
        printer,
        calls,
        trees,
        pieces: Vec::new(),
        column: 0,
        mode: Mode::Breaking,
        variables,
        atoms,
        speaks_of_paths,
        shares,
        abbreviations: FxHashMap::default(),
        numbered: 0,
    };
    let repeats = if shares { sharing::closed_repeats(formula) } else { Vec::new() };
    match formula.kind() {
        Kind::Fixpoint(system) => setter.system(formula, system, repeats, 0)?,
        _ if repeats.is_empty() && trees.is_empty() => setter.operand(formula, Binding::Equations, 0)?,
        _ => setter.equations(&System { body: formula.clone(), equations: Vec::new() }, &repeats, 0)?,
    }
    Ok(setter.pieces)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Breaking,
    /// Sees whether something fits on the line, and gives up as soon as it does not.
    Trying,
}

struct Typesetter<'a> {
    printer: &'a Printer<'a>,
    calls: &'a Calls,
    trees: &'a [NamedTree],
    pieces: Vec<Piece>,
    column: usize,
    mode: Mode,
    variables: FxHashSet<Name>,
    atoms: FxHashSet<Name>,
    /// Then an atom that is called like a path operator needs quotes.
    speaks_of_paths: bool,
    shares: bool,
    abbreviations: FxHashMap<Formula, Name>,
    numbered: usize,
}

impl Typesetter<'_> {
    fn put(&mut self, pieces: &[Piece]) {
        for &piece in pieces {
            self.column = match piece {
                Piece::Line(indent) => 2 * indent,
                Piece::Mark(_) | Piece::Gap | Piece::Space | Piece::Not | Piece::Junctor(_) => {
                    self.column + 1
                }
                Piece::Unary(Quantifier::All | Quantifier::Exists, _) => self.column + 2,
                _ => self.column + Notation::Ascii.piece(piece).chars().count(),
            };
            self.pieces.push(piece);
        }
    }

    /// A new line if breaking, else a gap.
    fn separate(&mut self, indent: usize) {
        let breaks = self.mode == Mode::Breaking && indent <= DEEPEST_INDENT;
        self.put(&[if breaks { Piece::Line(indent) } else { Piece::Gap }]);
    }

    /// Sets it on the current line if it fits there, and else with breaks.
    fn group(&mut self, indent: usize, set: impl Fn(&mut Self) -> Limited<()>) -> Limited<()> {
        if self.mode == Mode::Breaking && indent <= DEEPEST_INDENT && self.column < self.printer.width {
            let before = (self.pieces.len(), self.column, self.numbered);
            self.mode = Mode::Trying;
            set(self)?;
            self.mode = Mode::Breaking;
            if self.column <= self.printer.width {
                return Ok(());
            }
            self.pieces.truncate(before.0);
            (self.column, self.numbered) = (before.1, before.2);
        }
        set(self)
    }

    fn binding(&self, formula: &Formula) -> Binding {
        match formula.kind() {
            _ if self.abbreviations.contains_key(formula) => Binding::Prefix,
            Kind::Fixpoint(system) if system.binder().is_some() && !self.shares => Binding::Binder,
            Kind::Fixpoint(_) => Binding::Equations,
            // An until binds tighter than `&`, but few readers know that, and in `E(...)` it may not.
            Kind::Iff(..) | Kind::Binary(Quantifier::Path, ..) => Binding::Iff,
            Kind::Implies(..) => Binding::Implies,
            Kind::Junction(Junctor::Or, _) => Binding::Or,
            Kind::Junction(Junctor::And, _) => Binding::And,
            _ => Binding::Prefix,
        }
    }

    fn operand(&mut self, formula: &Formula, needed: Binding, indent: usize) -> Limited<()> {
        if self.mode == Mode::Trying && self.column > self.printer.width {
            return Ok(());
        }
        self.printer.budget.spend(8)?;
        self.printer.budget.admit_bytes(Limit::FileSize, 2 * self.pieces.len() as u64)?;
        if let Some(name) = self.abbreviations.get(formula).filter(|_| formula.size() > 1) {
            self.put(&[Piece::Name(*name)]);
        } else if self.binding(formula) < needed {
            self.put(&[Piece::Mark('(')]);
            self.spell_out(formula, indent + 1)?;
            self.put(&[Piece::Mark(')')]);
        } else {
            self.spell_out(formula, indent)?;
        }
        Ok(())
    }

    fn spell_out(&mut self, formula: &Formula, indent: usize) -> Limited<()> {
        let may_break = matches!(
            formula.kind(),
            Kind::Junction(..) | Kind::Implies(..) | Kind::Iff(..) | Kind::Binary(..)
        );
        deep(|| {
            if may_break {
                self.group(indent, |this| this.operator(formula, indent))
            } else {
                self.operator(formula, indent)
            }
        })
    }

    /// The variable, the sign and the value of `x = v` or `x != v`, if it is written so.
    fn comparison(&self, formula: &Formula) -> Option<[Piece; 3]> {
        let (atom, positive) = formula.as_literal()?;
        let Comparison { left, comparator, right } = atom.comparison()?;
        let sign = match comparator {
            Comparator::Equal => Piece::Is(positive),
            _ => Some(Piece::Ordering(comparator)).filter(|_| positive)?,
        };
        let is_wanted = self.printer.notation.is_latex() || (self.printer.is_value)(atom);
        (is_wanted && is_variable(left.as_str()) && words::is_value(right.as_str())).then_some([
            Piece::Name(left),
            sign,
            Piece::Name(right),
        ])
    }

    fn operator(&mut self, formula: &Formula, indent: usize) -> Limited<()> {
        if let Some(pieces) = self.comparison(formula) {
            self.put(&pieces);
            return Ok(());
        }
        match formula.kind() {
            Kind::Constant(value) => self.put(&[Piece::Constant(*value)]),
            Kind::Atom(atom) => self.put(&[self.atom(*atom)]),
            Kind::Variable(variable) => match self.calls.get(variable) {
                Some((argument, set)) => {
                    self.put(&[Piece::Name(Name::new("forget")), Piece::Mark('(')]);
                    if sharing::is_worthwhile(argument) {
                        // It is no part of the formula around it, so it needs its own names for what it repeats.
                        self.put(&typeset(argument, self.printer, self.calls, &[])?);
                    } else {
                        self.operand(argument, Binding::Equations, indent + 1)?;
                    }
                    self.put(&[Piece::Mark(','), Piece::Gap, Piece::Mark('{')]);
                    for (index, name) in set.iter().enumerate() {
                        self.put(&[Piece::Mark(','), Piece::Gap][..2 * usize::from(index > 0)]);
                        self.put(&[if words::is_word(name.as_str()) {
                            Piece::Name(*name)
                        } else {
                            Piece::Quoted(*name)
                        }]);
                    }
                    self.put(&[Piece::Mark('}'), Piece::Mark(')')]);
                }
                None => self.put(&[self.variable(variable.0)]),
            },
            Kind::Not(operand) => {
                self.put(&[Piece::Not]);
                if let Some([variable, sign, value]) = self.comparison(operand) {
                    self.put(&[Piece::Mark('('), variable, sign, value, Piece::Mark(')')]);
                    return Ok(());
                }
                self.operand(operand, Binding::Prefix, indent)?;
            }
            Kind::Unary(quantifier, operator, operand) => {
                self.put(&[Piece::Unary(*quantifier, *operator)]);
                if let Some([variable, sign, value]) = self.comparison(operand) {
                    self.put(&[Piece::Mark('('), variable, sign, value, Piece::Mark(')')]);
                    return Ok(());
                }
                if self.binding(operand) == Binding::Prefix {
                    self.put(&[Piece::Space]);
                }
                self.operand(operand, Binding::Prefix, indent)?;
            }
            Kind::Junction(junctor, parts) => {
                let needed = if *junctor == Junctor::And { Binding::Prefix } else { Binding::And };
                let fills = |part: &Formula| part.size() <= SMALL_OPERAND;
                self.operand(&parts[0], needed, indent)?;
                for pair in parts.windows(2) {
                    if self.mode == Mode::Trying && self.column > self.printer.width {
                        break;
                    }
                    self.put(&[Piece::Gap, Piece::Junctor(*junctor)]);
                    if pair.iter().all(fills) && self.column + 12 < self.printer.width {
                        self.put(&[Piece::Gap]);
                    } else {
                        self.separate(indent);
                    }
                    self.operand(
                        &pair[1],
                        needed,
                        indent + usize::from(self.binding(&pair[1]) == Binding::And),
                    )?;
                }
            }
            Kind::Implies(left, right) => self.infix(left, Piece::Implies, right, Binding::Or, indent)?,
            Kind::Iff(left, right) => self.infix(left, Piece::Iff, right, Binding::Or, indent)?,
            Kind::Binary(Quantifier::Path, operator, left, right) => {
                self.infix(left, Piece::Binary(*operator), right, Binding::Prefix, indent)?
            }
            Kind::Quantified(quantifier, path) => {
                self.put(&[Piece::Paths(*quantifier), Piece::Mark('(')]);
                self.operand(path, Binding::Binder, indent + 1)?;
                self.put(&[Piece::Mark(')')]);
            }
            Kind::Binary(quantifier, operator, left, right) => {
                self.put(&[Piece::Quantifier(*quantifier), Piece::Mark('[')]);
                self.infix(left, Piece::Binary(*operator), right, Binding::Prefix, indent + 1)?;
                self.put(&[Piece::Mark(']')]);
            }
            Kind::Fixpoint(system) => self.system(formula, system, Vec::new(), indent)?,
        }
        Ok(())
    }

    fn infix(
        &mut self,
        left: &Formula,
        operator: Piece,
        right: &Formula,
        needed: Binding,
        indent: usize,
    ) -> Limited<()> {
        self.operand(left, needed, indent)?;
        self.put(&[Piece::Gap, operator]);
        self.separate(indent);
        self.operand(right, needed, indent)
    }

    fn variable(&self, name: Name) -> Piece {
        let tree = self.trees.iter().find(|tree| tree.variable.0 == name && self.printer.notation.is_latex());
        tree.map_or(Piece::Name(name), |tree| Piece::Tree(tree.state, tree.depth))
    }

    fn atom(&self, atom: Atom) -> Piece {
        let text = atom.as_str();
        let is_plain = words::is_word(text)
            && !(words::is_reserved(text) || words::is_number(text) || words::is_result_name(text))
            && !(words::BARE_COMMANDS.contains(&text) && self.atoms.len() == 1 && self.pieces.is_empty())
            && words::glued_operators(text).is_none()
            && !(self.speaks_of_paths
                && (words::is_path_operator_word(text)
                    || words::infix(text).is_some()
                    || words::quantifier(text).is_some()))
            && words::python_constant(text).is_none()
            && !(self.variables.contains(&atom.name()) || (self.printer.is_bound)(atom.name()));
        if is_plain { Piece::Name(atom.name()) } else { Piece::Quoted(atom.name()) }
    }

    fn system<'f>(
        &mut self,
        whole: &'f Formula,
        system: &System,
        mut repeats: Vec<&'f Formula>,
        indent: usize,
    ) -> Limited<()> {
        if self.shares {
            repeats.extend(sharing::open_repeats(whole));
        }
        // An open formula means something else under this binder.
        let outer: Vec<_> =
            self.abbreviations.extract_if(|formula, _| self.shares && !formula.is_closed()).collect();
        match system.binder().filter(|_| repeats.is_empty()) {
            Some(only) => {
                self.put(&[
                    Piece::Binder(only.extremum),
                    Piece::Name(only.variable.0),
                    Piece::Mark('.'),
                    Piece::Space,
                ]);
                self.operand(&only.definition, Binding::Binder, indent + usize::from(indent == 0))?;
            }
            None => self.group(indent, |this| this.equations(system, &repeats, indent))?,
        }
        self.abbreviations.extend(outer);
        Ok(())
    }

    fn equations(&mut self, system: &System, repeats: &[&Formula], indent: usize) -> Limited<()> {
        let mut rows: Vec<(Option<Extremum>, Name, &Formula)> = system
            .equations
            .iter()
            .map(|each| (Some(each.extremum), each.variable.0, &each.definition))
            .collect();
        rows.extend(self.trees.iter().map(|tree| (None, tree.variable.0, &tree.definition)));
        for &formula in repeats {
            let name = self.fresh_name();
            self.abbreviations.insert(formula.clone(), name);
            rows.push((None, name, formula));
        }
        self.operand(&system.body, Binding::Binder, indent)?;
        self.put(&[Piece::Where, Piece::Mark('{')]);
        for (index, (extremum, name, definition)) in rows.into_iter().enumerate() {
            if index > 0 && (self.mode == Mode::Trying || indent >= DEEPEST_INDENT) {
                self.put(&[Piece::Mark(';')]);
            }
            self.separate(indent + 1);
            self.put(extremum.map(Piece::Binder).as_slice());
            self.put(&[self.variable(name), Piece::Gap, Piece::Mark('='), Piece::Gap]);
            let own = extremum.map_or_else(|| self.abbreviations.remove(definition), |_| None);
            self.operand(definition, Binding::Binder, indent + 2)?;
            self.abbreviations.extend(own.map(|name| (definition.clone(), name)));
        }
        self.separate(indent);
        self.put(&[Piece::Mark('}')]);
        repeats.iter().for_each(|formula| _ = self.abbreviations.remove(*formula));
        Ok(())
    }

    fn fresh_name(&mut self) -> Name {
        loop {
            self.numbered += 1;
            let name = Name::new(&format!("T{}", self.numbered));
            if !self.atoms.contains(&name) && !self.variables.contains(&name) {
                return name;
            }
        }
    }
}
