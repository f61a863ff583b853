//! From a syntax tree to a value.

use rustc_hash::{FxHashMap, FxHashSet};

use super::builtins::Parameter;
use super::call::{Argument, Call};
use super::{builtins, questions, slips};
use crate::base::{Limit, Name, closest, deep};
use crate::formula::{
    Atom, Binary, Comparator, Equation, Formula, Junctor, Kind, Quantifier, Time, Unary, Variable,
};
use crate::logic::{Attachments, Sentence, Set, Structure, exactly_quantified};
use crate::session::Context;
use crate::session::error::Error;
use crate::session::history::Reference;
use crate::session::value::Value;
use crate::syntax::ast::{Definition, Expr, ExprId, Ident, Infix, Relation, Tree};
use crate::syntax::model::ModelText;
use crate::syntax::{Span, words};

/// What a name means inside a `where` or under a binder.
#[derive(Clone)]
enum Local {
    Variable(Variable),
    Unread(ExprId),
    Reading,
    Abbreviation(Formula),
}

#[derive(Default)]
struct Block {
    locals: FxHashMap<Name, Local>,
    /// A binder inside it may not reuse a name, since formulas move or are checked across that binder.
    is_shared: bool,
}

pub struct Evaluation<'a> {
    context: &'a Context<'a>,
    tree: &'a Tree,
    scopes: Vec<Block>,
    /// For each local name, the scopes that define it, innermost last.
    definers: FxHashMap<Name, Vec<usize>>,
    /// How many enclosing binders give their variable each name.
    in_use: FxHashMap<Name, usize>,
    /// The scopes that are out of sight while an outer abbreviation is read.
    hidden: Vec<std::ops::Range<usize>>,
    attachments: Attachments,
    depth: u64,
    /// Where the argument stands that is being read.
    operand_of_call: Option<Span>,
    /// The structures among the arguments of the calls that are being read.
    at_hand: Vec<Structure>,
    /// The names read so far whose sense depends on those structures, such as `True` and `Fack`.
    doubtful: Vec<Atom>,
    /// Whether the statement has a path formula, in which `Fack` may be meant for `F ack`.
    speaks_of_paths: bool,
}

impl<'a> Evaluation<'a> {
    pub fn new(context: &'a Context<'a>, tree: &'a Tree) -> Self {
        Self {
            context,
            tree,
            scopes: Vec::new(),
            definers: FxHashMap::default(),
            in_use: FxHashMap::default(),
            hidden: Vec::new(),
            attachments: Attachments::default(),
            depth: 0,
            operand_of_call: None,
            at_hand: Vec::new(),
            doubtful: Vec::new(),
            speaks_of_paths: tree.has_path_operator(),
        }
    }

    /// The value of a statement's whole expression.
    pub fn whole(mut self, id: ExprId) -> Result<Value, Error> {
        let value = self.value(id)?;
        let value = self.unmixed(value, id)?;
        self.doubtful.iter().for_each(|atom| slips::glued_to_linear(self.context, *atom));
        Ok(value)
    }

    fn value(&mut self, id: ExprId) -> Result<Value, Error> {
        let outer = std::mem::take(&mut self.attachments);
        let mut value = self.operand(id)?;
        if let Value::Formula(sentence) = value {
            let template = self.attachments.absorb(sentence.clone());
            let whole = self.attachments.clone().around(template).described_as(&sentence);
            self.context.types_with(whole.types())?;
            value = Value::Formula(whole);
        }
        // Abbreviations read in there may be used again outside.
        if self.scopes.is_empty() {
            self.attachments = outer;
        } else {
            self.attachments.absorb(outer.around(Formula::constant(true)));
        }
        Ok(value)
    }

    /// Outside `ltl(...)`, a formula is either about single paths or about structures.
    fn unmixed(&self, value: Value, id: ExprId) -> Result<Value, Error> {
        let is_mixed = |sentence: &Sentence| sentence.time() == Time::Linear && sentence.is_branching();
        let Value::Formula(sentence) = &value else { return Ok(value) };
        if !is_mixed(sentence) {
            return Ok(value);
        }
        // A result may lose its temporal operators when it is shortened.
        let settled = sentence.settled(self.context.budget)?;
        if is_mixed(&settled) {
            Err(slips::mixed(self.context, self.tree.span(id)))
        } else {
            Ok(settled.into())
        }
    }

    /// The operand of `AG` or its like.
    fn state_formula(
        &mut self,
        id: ExprId,
        operator: (Quantifier, Unary),
        span: Span,
    ) -> Result<Formula, Error> {
        let operand = self.formula(id)?;
        if !self.attachments.any_part(&operand, Formula::has_path_operator) {
            return Ok(operand);
        }
        let worded = self.attachments.worded(&operand, self.context.budget)?;
        match worded.time() {
            Time::Branching => Ok(worded),
            Time::Linear => Err(slips::path_under_ctl(self.context, operator, self.tree.span(id), span)),
        }
    }

    /// `A(path)` or `E(path)`. One operator over state formulas is CTL as it stands.
    fn quantified(&mut self, quantifier: Quantifier, path: Formula) -> Result<Formula, Error> {
        let is_state = |part: &Formula| !self.attachments.any_part(part, Formula::has_path_operator);
        if path.quantifier() == Some(Quantifier::Path) && path.children().all(is_state) {
            return Ok(path.quantified(quantifier));
        }
        let budget = self.context.budget;
        let path = self.attachments.worded(&path, budget)?;
        if !path.is_closed() {
            return Ok(exactly_quantified(quantifier, &path, budget)?);
        }
        let claim = Sentence::from(path).quantified(quantifier, self.context.settings().effort, budget)?;
        Ok(self.attachments.absorb(claim))
    }

    fn until(&mut self, operator: Infix, left: ExprId, right: ExprId) -> Result<Formula, Error> {
        let left = self.formula(left)?;
        let right = self.formula(right)?;
        Ok(match operator {
            Infix::Plain(operator) => Formula::binary(Quantifier::Path, operator, &left, &right),
            Infix::StrongRelease => {
                Formula::binary(Quantifier::Path, Binary::Until, &right, &left.and(&right))
            }
        })
    }

    fn formula(&mut self, id: ExprId) -> Result<Formula, Error> {
        slips::double_equals(self.context, self.tree, id)?;
        let value = self.operand(id)?;
        self.as_formula(value, id)
    }

    fn as_formula(&mut self, value: Value, id: ExprId) -> Result<Formula, Error> {
        let hint = match value {
            Value::Formula(sentence) => return Ok(self.attachments.absorb(sentence)),
            Value::Number(0 | 1) => "; the constants are `true` and `false`",
            Value::Structure(_) | Value::File(..) => "; `K |= f` checks one, and `char(K)` describes it",
            _ => "",
        };
        Err(Error::at(format!("expected a formula, found {}{hint}", value.description()), self.tree.span(id)))
    }

    /// Like `value`, but a formula's attachments may stay with this evaluation.
    fn operand(&mut self, id: ExprId) -> Result<Value, Error> {
        self.depth += 1;
        self.context.budget.admit(Limit::Nesting, self.depth)?;
        self.context.budget.spend(20)?;
        let value = deep(|| self.compute(id));
        self.depth -= 1;
        value
    }

    fn operand_of_connective(&mut self, id: ExprId) -> Result<Value, Error> {
        slips::double_equals(self.context, self.tree, id)?;
        self.operand(id)
    }

    fn compute(&mut self, id: ExprId) -> Result<Value, Error> {
        let tree = self.tree;
        let span = self.tree.span(id);
        Ok(Value::from(match tree.expr(id) {
            Expr::Name(name) => return self.name(name),
            Expr::Quoted(name) => Formula::atom(self.context.check_value(Atom::new(&name.text), span)?),
            Expr::Constant(value) => Formula::constant(*value),
            Expr::Compare { name, comparator, value, positive } => {
                if *comparator == Comparator::Equal {
                    slips::single_equals(self.context, name, value, *positive);
                }
                let atom = Atom::comparing(&name.text, *comparator, &value.text);
                Formula::atom(self.context.check_value(atom, span)?).signed(*positive)
            }
            Expr::Not(operand) => match self.operand_of_connective(*operand)? {
                Value::Set(set) => return Ok(Value::Set(set.complement())),
                value => self.as_formula(value, *operand)?.not(),
            },
            Expr::Junction(junctor, ..) => return self.junction(*junctor, id),
            Expr::Implies(left, right) => self.formula(*left)?.implies(&self.formula(*right)?),
            Expr::Iff(left, right) => {
                slips::arrows(self.context, tree, id, [*left, *right]);
                self.formula(*left)?.iff(&self.formula(*right)?)
            }
            Expr::Xor(left, right) => {
                slips::exclusive_or(self.context, tree, id, [*left, *right]);
                self.formula(*left)?.iff(&self.formula(*right)?).not()
            }
            Expr::PathUnary(operator, operand) => self.formula(*operand)?.under(Quantifier::Path, *operator),
            Expr::PathBinary(operator, left, right) => self.until(*operator, *left, *right)?,
            Expr::Quantified(quantifier, path) => {
                let path = self.formula(*path)?;
                self.quantified(*quantifier, path)?
            }
            Expr::Everything => return Ok(Value::Set(Set::typed([]).complement())),
            Expr::Unary(quantifier, operator, operand) => {
                self.state_formula(*operand, (*quantifier, *operator), span)?.under(*quantifier, *operator)
            }
            Expr::Binary(quantifier, operator, left, right) => {
                let path = self.until(Infix::Plain(*operator), *left, *right)?;
                self.quantified(*quantifier, path)?
            }
            Expr::Where(body, definitions) => self.equations(*body, definitions)?,
            Expr::Number(digits) => {
                return digits
                    .parse()
                    .map(Value::Number)
                    .map_err(|_| Error::at("expected a whole number from 0 to about 10^19", span));
            }
            Expr::Set(members) => {
                return Ok(Value::Set(Set::typed(members.iter().map(|name| Atom::new(&name.text)))));
            }
            Expr::Model(model) => return self.model(model, span),
            Expr::At(structure, state) => return self.at(*structure, state.as_ref()),
            Expr::Question(relation, left, right) => {
                if *relation == Relation::Equals {
                    slips::comparison_as_question(self.context, tree, [*left, *right]);
                }
                let call = Call::new(self.context, self.arguments(&[*left, *right], &[])?, span, None)?;
                let types = call.scope.types.of_files();
                return Ok(call.run(|call| questions::ask(*relation, call))?.with_types(&types));
            }
            Expr::Call(name, arguments) => {
                let builtin =
                    builtins::find(&name.text).map_err(|message| Error::at(message, name.span.clone()))?;
                builtin.check_count(arguments.len()).map_err(|message| Error::at(message, span.clone()))?;
                self.speaks_of_paths |= builtin.position(Parameter::Path).is_some();
                let form = builtin.forms.iter().find(|form| form.len() == arguments.len());
                let arguments = self.arguments(arguments, form.copied().unwrap_or_default())?;
                return builtin.apply(self.context, arguments, span);
            }
        }))
    }

    /// The values for these parameters. A structure gets its states, unless a file will do.
    fn arguments(&mut self, all: &[ExprId], parameters: &[Parameter]) -> Result<Vec<Argument>, Error> {
        let earlier = self.doubtful.len();
        let read_all = |this: &mut Self| -> Result<Vec<Argument>, Error> {
            all.iter().enumerate().map(|(place, id)| this.argument(*id, parameters.get(place))).collect()
        };
        let mut arguments = read_all(self)?;
        let outer = self.at_hand.len();
        for argument in arguments.iter().filter(|_| self.doubtful.len() > earlier) {
            if let Value::Structure(structure) = &argument.value {
                self.at_hand.push(structure.clone());
            }
        }
        let doubtful = self.doubtful.split_off(earlier);
        let (labels, others): (Vec<Atom>, Vec<Atom>) =
            doubtful.into_iter().partition(|atom| self.is_at_hand(*atom));
        // A structure may come after the formula, so only now is it known that `True` was one of its atoms.
        if labels.iter().any(|atom| words::python_constant(atom.as_str()).is_some()) {
            arguments = read_all(self)?;
            self.doubtful.truncate(earlier);
        }
        self.doubtful.extend(others);
        self.at_hand.truncate(outer);
        Ok(arguments)
    }

    fn argument(&mut self, id: ExprId, parameter: Option<&Parameter>) -> Result<Argument, Error> {
        let span = self.tree.span(id);
        self.operand_of_call = Some(span.clone());
        let value = self.value(id)?;
        if let Value::Formula(sentence) = &value
            && let Some(variable) = sentence.free_variable()
        {
            let message =
                format!("an argument cannot use `{}`, a fixpoint variable bound outside it", variable.0);
            return Err(Error::at(message, span));
        }
        let value = match parameter {
            Some(Parameter::File | Parameter::Path) => value,
            _ => self.context.explored(self.unmixed(value, id)?)?,
        };
        Ok(Argument { value, span })
    }

    fn is_at_hand(&self, atom: Atom) -> bool {
        self.at_hand.iter().any(|structure| {
            structure.kripke.knows(atom)
                || structure
                    .types
                    .vocabularies()
                    .any(|vocabulary| vocabulary.definitions.contains(&atom.name()))
        })
    }

    /// A chain of `&` or of `|` counts as one level, however it is bracketed.
    fn junction(&mut self, junctor: Junctor, id: ExprId) -> Result<Value, Error> {
        let mut parts = Vec::new();
        let mut sets = Vec::new();
        let mut pending = vec![id];
        let mut count = 0;
        while let Some(id) = pending.pop() {
            match self.tree.expr(id) {
                Expr::Junction(own, left, right) if *own == junctor => pending.extend([*right, *left]),
                _ => match self.operand_of_connective(id)? {
                    Value::Set(set) => sets.push(set),
                    value => {
                        let part = self.as_formula(value, id)?;
                        count += part.parts(junctor).len();
                        self.context.budget.admit(Limit::Nodes, count as u64)?;
                        parts.push((part, id));
                    }
                },
            }
        }
        self.context.budget.spend(count)?;
        if sets.is_empty() {
            return Ok(Formula::junction(junctor, parts.into_iter().map(|(part, _)| part)).into());
        }
        // Beside a set, as everywhere, a single atom is one too.
        for (part, id) in parts {
            let (atom, positive) = part.as_literal().ok_or_else(|| {
                Error::at("expected a set, as on the other side, found a formula", self.tree.span(id))
            })?;
            sets.push(if positive { Set::typed([atom]) } else { Set::typed([atom]).complement() });
        }
        let first = sets.remove(0);
        let combine = |whole: Set, other: &Set| {
            self.context.budget.spend(30 * other.members().len())?;
            Ok::<_, Error>(whole.combined(junctor, other))
        };
        Ok(Value::Set(sets.iter().try_fold(first, combine)?))
    }

    fn name(&mut self, ident: &Ident) -> Result<Value, Error> {
        let name = Name::new(&ident.text);
        let state = &self.context.interpreter.state;
        let is_visible = |scope: &&usize| !self.hidden.iter().any(|range| range.contains(scope));
        if let Some(&scope) = self.definers.get(&name).and_then(|scopes| scopes.iter().rfind(is_visible)) {
            return self.local(scope, name, &ident.span).map(Value::from);
        }
        if words::is_result_name(&ident.text) {
            let numbered = ident.text[1..].parse::<usize>().ok().filter(|number| *number > 0);
            let numbered =
                numbered.and_then(|number| number.checked_add(self.context.interpreter.earlier_results));
            let reference = numbered.map(|number| (ident.span.clone(), Reference::Result(number)));
            self.context.references.borrow_mut().extend(reference);
            if ident.text == "_" {
                let last = state
                    .results
                    .len()
                    .checked_sub(self.context.interpreter.earlier_results)
                    .filter(|last| *last > 0);
                self.context
                    .shifting_names
                    .borrow_mut()
                    .push((ident.span.clone(), last.map(|last| format!("_{last}"))));
            }
            let number = if ident.text == "_" { Some(state.results.len()) } else { numbered };
            let result = number.and_then(|number| state.results.get(number.checked_sub(1)?)).cloned();
            return result
                .ok_or_else(|| Error::at(format!("there is no result `{name}` yet"), ident.span.clone()));
        }
        if self.context.binding == Some(name) {
            self.context.shifting_names.borrow_mut().push((ident.span.clone(), None));
        }
        if let Some(value) = state.names.get(&name) {
            return Ok(value.clone());
        }
        if let Some(value) = words::python_constant(&ident.text).filter(|_| !self.is_at_hand(name.into())) {
            self.doubtful.push(name.into());
            return Ok(Formula::constant(value).into());
        }
        let stands_alone = self.operand_of_call == Some(ident.span.clone());
        if state.declarations.contains(name) && !stands_alone {
            self.context.warn(format!(
                "`{name}` is read as an atom of its own; a value of the variable is written `{name} = ...`"
            ));
        }
        // Many real names start with one of the letters, but hardly any with two.
        let glued = words::glued_path_operators(&ident.text);
        if glued.is_some_and(|(operators, _)| self.speaks_of_paths || operators.len() > 1)
            && !state.declarations.contains(name)
        {
            self.doubtful.push(name.into());
        }
        slips::unbound_name(self.context, name, stands_alone)?;
        Ok(Formula::atom(name.into()).into())
    }

    fn local(&mut self, scope: usize, name: Name, span: &Span) -> Result<Formula, Error> {
        match self.scopes[scope].locals[&name].clone() {
            Local::Variable(variable) => Ok(Formula::variable(variable)),
            Local::Abbreviation(formula) => Ok(formula),
            Local::Reading => Err(Error::at(
                format!("`{name}` is defined by itself; a recursive equation needs `mu` or `nu`"),
                span.clone(),
            )),
            Local::Unread(body) => {
                self.scopes[scope].locals.insert(name, Local::Reading);
                self.hidden.push(scope + 1..self.scopes.len());
                let formula = self.formula(body)?;
                self.hidden.pop();
                self.scopes[scope].locals.insert(name, Local::Abbreviation(formula.clone()));
                Ok(formula)
            }
        }
    }

    fn equations(&mut self, body: ExprId, definitions: &[Definition]) -> Result<Formula, Error> {
        let is_shared = self.scopes.last().is_some_and(|outer| outer.is_shared);
        let index = self.scopes.len();
        let mut scope = Block { is_shared: is_shared || definitions.len() > 1, ..Block::default() };
        let names: Vec<Name> = definitions.iter().map(|each| Name::new(&each.name.text)).collect();
        let mut taken: Vec<Name> = Vec::new();
        for (each, &name) in definitions.iter().zip(&names) {
            let mut own = name;
            while is_shared
                && each.extremum.is_some()
                && (self.is_in_use(own) || own != name && names.contains(&own))
            {
                own = Name::new(&format!("{own}'"));
            }
            scope.is_shared |= each.extremum.is_none();
            let local = if each.extremum.is_some() {
                Local::Variable(Variable(own))
            } else {
                Local::Unread(each.body)
            };
            if scope.locals.insert(name, local).is_some() {
                return Err(Error::at(format!("`{name}` is defined twice"), each.name.span.clone()));
            }
            self.definers.entry(name).or_default().push(index);
            *self.in_use.entry(own).or_default() += 1;
            taken.push(own);
        }
        self.scopes.push(scope);
        let mut equations = Vec::new();
        for ((each, &name), &own) in definitions.iter().zip(&names).zip(&taken) {
            match each.extremum {
                Some(extremum) => equations.push(Equation {
                    extremum,
                    variable: Variable(own),
                    definition: self.formula(each.body)?,
                }),
                None => drop(self.local(index, name, &each.name.span)?),
            }
        }
        let body = self.formula(body)?;
        self.scopes.pop();
        for (name, own) in names.iter().zip(&taken) {
            self.definers.entry(*name).or_default().pop();
            *self.in_use.entry(*own).or_default() -= 1;
        }
        if let Some(variable) = negated_variable(&body, &equations) {
            let each = &definitions[taken.iter().position(|own| *own == variable.0).unwrap_or(0)];
            let message = format!(
                "`{}` stands under an odd number of negations; the left of `->` counts as one, and `<->` as both",
                each.name.text
            );
            return Err(Error::at(message, each.name.span.clone()));
        }
        Ok(Formula::system(body, equations))
    }

    fn is_in_use(&self, name: Name) -> bool {
        self.in_use.get(&name).is_some_and(|count| *count > 0)
    }

    fn model(&self, model: &ModelText, span: Span) -> Result<Value, Error> {
        let kripke = model.builder.finish(self.context.settings().deadlocks).map_err(|error| {
            let place = error.state().and_then(|state| model.locate(state, self.context.source.code()));
            Error::at(error.to_string(), place.unwrap_or(span))
        })?;
        self.context.budget.admit(Limit::States, kripke.state_count() as u64)?;
        let structure = Structure::from(kripke);
        self.context.check_structure(&structure, self.context.declared())?;
        Ok(Value::Structure(structure))
    }

    fn at(&mut self, id: ExprId, state: Option<&Ident>) -> Result<Value, Error> {
        let structure = Call::new(self.context, self.arguments(&[id], &[])?, self.tree.span(id), None)?
            .structure(0)?
            .clone();
        let kripke = &structure.kripke;
        let initial = match state {
            None => kripke.states().collect(),
            Some(name) => vec![kripke.state_named(&name.text).ok_or_else(|| {
                let names: Vec<_> = kripke.states().map(|state| kripke.name(state)).collect();
                let hint = closest(&name.text, names.iter().map(AsRef::as_ref))
                    .map_or(String::new(), |near| format!("; did you mean `{near}`?"));
                Error::at(format!("there is no state `{}`{hint}", name.text), name.span.clone())
            })?],
        };
        Ok(structure.starting_at(initial).into())
    }
}

/// A variable of the equations that occurs negatively in them or in the body.
fn negated_variable(body: &Formula, equations: &[Equation]) -> Option<Variable> {
    let bound: FxHashSet<Variable> = equations.iter().map(|each| each.variable).collect();
    let whole = Formula::all(equations.iter().map(|each| &each.definition).chain([body]).cloned());
    let is_concerned = |part: &Formula| part.free_variables().iter().any(|variable| bound.contains(variable));
    whole.occurrences(is_concerned).into_iter().find_map(|(part, place)| match part.kind() {
        Kind::Variable(variable) if !place.positive && bound.contains(variable) => Some(*variable),
        _ => None,
    })
}
