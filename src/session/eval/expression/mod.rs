//! From a syntax tree to a value.

mod locals;
mod names;

use self::locals::Locals;
use super::builtins::Parameter;
use super::call::{Argument, Call};
use super::{builtins, questions, slips};
use crate::base::{Limit, closest, deep};
use crate::formula::{Atom, Binary, Comparator, Formula, Junctor, Quantifier, Time, Unary};
use crate::logic::{Attachments, Sentence, Set, Structure, exactly_quantified};
use crate::session::Context;
use crate::session::error::Error;
use crate::session::value::Value;
use crate::syntax::ast::{Expr, ExprId, Ident, Infix, Relation, Tree};
use crate::syntax::model::ModelText;
use crate::syntax::{Span, words};

pub struct Evaluation<'a> {
    context: &'a Context<'a>,
    tree: &'a Tree,
    locals: Locals,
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
            locals: Locals::default(),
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
        if self.locals.is_empty() {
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
