//! Unfolds the hierarchy of modules into variables and a table of full names.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Budget, Name, OrderedMap, OrderedSet, ReadError, counted, deep, index_type};
use crate::smv::syntax::ast::{Expr, ExprId, Item, Module, Tree, Type};
use crate::variables::expression::evaluate::Evaluator;
use crate::variables::expression::term::{Role, TermId, Terms, Variable, VariableId};
use crate::variables::word::Shape;
use crate::variables::{Domain, Value};

index_type!(InstanceId);
index_type!(
    /// `main` is process 0.
    Process
);

#[derive(Clone, Copy)]
pub enum Symbol {
    Variable(VariableId),
    Instance(InstanceId),
    Array(i64, i64),
    /// A definition's body, or a parameter's argument, and the instance whose names it uses.
    Alias {
        body: ExprId,
        scope: InstanceId,
        is_parameter: bool,
    },
}

pub struct Instance {
    pub name: String,
    pub process: Process,
    /// Its module, and those included with `ISA`.
    pub modules: Vec<Rc<Module>>,
}

#[derive(Default)]
pub struct Namespace {
    pub tree: Tree,
    pub terms: Terms,
    pub variables: Vec<Variable>,
    pub instances: Vec<Instance>,
    /// Each instance after those that it declares.
    pub bottom_up: Vec<InstanceId>,
    /// The input that says which process runs, if there are processes.
    pub scheduler: Option<VariableId>,
    pub symbols: OrderedMap<String, Symbol>,
    pub constants: FxHashSet<Name>,
    /// The terms of aliases, now and next; `None` while one is being resolved.
    pub(super) resolved: FxHashMap<(String, bool), Option<TermId>>,
    modules: FxHashMap<String, Rc<Module>>,
    /// The names of the processes, which are the values of the scheduler.
    pub(super) processes: OrderedSet<Value>,
}

pub fn join(prefix: &str, name: &str) -> String {
    if prefix.is_empty() { name.into() } else { format!("{prefix}.{name}") }
}

/// What is being declared, and in which instance.
#[derive(Clone, Copy)]
struct Declaration<'a> {
    role: Role,
    scope: InstanceId,
    at: usize,
    /// The modules being instantiated around it.
    within: &'a [&'a str],
}

impl Namespace {
    pub const MAIN: InstanceId = InstanceId::new(0);

    pub fn new(tree: Tree, modules: Vec<Module>, budget: &Budget) -> Result<Self, ReadError> {
        let mut namespace = Self { tree, ..Self::default() };
        namespace.processes.insert(Value::Symbol(Name::new("main")));
        for module in modules.into_iter().map(Rc::new) {
            if namespace.modules.insert(module.name.clone(), module.clone()).is_some() {
                return Err(ReadError::at(
                    module.at,
                    format!("the module `{}` is defined twice", module.name),
                ));
            }
        }
        let main = Declaration { role: Role::State, scope: Self::MAIN, at: 0, within: &[] };
        namespace.instantiate(String::new(), "main", &[], Process::new(0), main, budget)?;
        if let Some(domain) = Domain::listed(namespace.processes.clone()).filter(|domain| domain.size() > 1) {
            namespace.scheduler = Some(VariableId::new(namespace.variables.len()));
            namespace.add_variable(
                Variable { name: Name::new("_process_selector_"), role: Role::Input, domain },
                0,
            )?;
        }
        for scope in namespace.bottom_up.clone() {
            namespace.define_all(scope, false, budget)?;
        }
        Ok(namespace)
    }

    /// A module `main` that has only these variables.
    pub fn of_variables(variables: impl Iterator<Item = (Name, Domain)>) -> Self {
        let mut namespace = Self::default();
        namespace.instances.push(Instance {
            name: String::new(),
            process: Process::new(0),
            modules: Vec::new(),
        });
        for (name, domain) in variables {
            if let Domain::Listed(values, _) = &domain {
                namespace.constants.extend(
                    values
                        .iter()
                        .filter_map(|value| if let Value::Symbol(name) = value { Some(*name) } else { None }),
                );
            }
            namespace
                .symbols
                .insert(name.to_string(), Symbol::Variable(VariableId::new(namespace.variables.len())));
            namespace.variables.push(Variable { name, role: Role::State, domain });
        }
        namespace
    }

    pub fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::new(&self.terms, self.variables.len())
    }

    fn add_variable(&mut self, variable: Variable, at: usize) -> Result<(), ReadError> {
        self.declare(variable.name.to_string(), Symbol::Variable(VariableId::new(self.variables.len())), at)?;
        self.variables.push(variable);
        Ok(())
    }

    fn module(&self, name: &str, at: usize) -> Result<Rc<Module>, ReadError> {
        self.modules.get(name).cloned().ok_or_else(|| match name {
            "integer" | "real" => {
                ReadError::at(at, format!("the type `{name}` is not supported; give a range such as `0..9`"))
            }
            _ => ReadError::at(at, format!("there is no module `{name}`")),
        })
    }

    fn instantiate(
        &mut self,
        name: String,
        module: &str,
        arguments: &[ExprId],
        process: Process,
        outer: Declaration,
        budget: &Budget,
    ) -> Result<(), ReadError> {
        let mut modules = vec![self.module(module, outer.at)?];
        let scope = InstanceId::new(self.instances.len());
        let parameters = modules[0].parameters.clone();
        if outer.within.contains(&module) {
            return Err(ReadError::at(outer.at, format!("the module `{module}` contains itself")));
        }
        if parameters.len() != arguments.len() {
            return Err(ReadError::at(
                outer.at,
                format!("the module `{module}` takes {}", counted(parameters.len(), "argument")),
            ));
        }
        let mut done = 0;
        while let Some(including) = modules.get(done).cloned() {
            done += 1;
            for item in &including.items {
                match item {
                    Item::Include(other, at) if modules.iter().any(|known| known.name == *other) => {
                        return Err(ReadError::at(*at, format!("the module `{other}` is included twice")));
                    }
                    Item::Include(other, at) => modules.push(self.module(other, *at)?),
                    Item::Constants(names) => self.constants.extend(names.iter().map(|name| Name::new(name))),
                    _ => {}
                }
            }
        }
        self.declare(name.clone(), Symbol::Instance(scope), outer.at)?;
        for (parameter, &body) in parameters.iter().zip(arguments) {
            self.declare(
                join(&name, parameter),
                Symbol::Alias { body, scope: outer.scope, is_parameter: true },
                outer.at,
            )?;
        }
        self.instances.push(Instance { name, process, modules: modules.clone() });
        self.define_all(scope, true, budget)?;
        let within = [outer.within, &[module]].concat();
        for item in modules.iter().flat_map(|module| &module.items) {
            if let Item::Variable(role, path, of) = item {
                let declaration =
                    Declaration { role: *role, scope, at: self.tree.at(*path), within: &within };
                if let Expr::Name(own) = self.tree.expr(*path)
                    && !matches!(of, Type::Instance { .. })
                    && self.constants.contains(&Name::new(own))
                {
                    return Err(ReadError::at(
                        declaration.at,
                        format!("`{own}` is ambiguous: it names a variable and a constant"),
                    ));
                }
                let name = self.new_name(*path, scope, budget)?;
                deep(|| self.declare_variable(name, of, declaration, budget))?;
            }
        }
        self.bottom_up.push(scope);
        Ok(())
    }

    /// Definitions of plain names come before the variables, whose bounds may use them. The others may reach
    /// into any instance, so they come last.
    fn define_all(&mut self, scope: InstanceId, plain: bool, budget: &Budget) -> Result<(), ReadError> {
        for item in self.instances[scope.index()].modules.clone().iter().flat_map(|module| &module.items) {
            if let Item::Define(path, body) = item
                && matches!(self.tree.expr(*path), Expr::Name(_)) == plain
            {
                let name = self.new_name(*path, scope, budget)?;
                self.define(name, *body, scope)?;
            }
        }
        Ok(())
    }

    fn define(&mut self, name: String, body: ExprId, scope: InstanceId) -> Result<(), ReadError> {
        let Expr::Table(elements) = self.tree.expr(body).clone() else {
            return self.declare(
                name,
                Symbol::Alias { body, scope, is_parameter: false },
                self.tree.at(body),
            );
        };
        self.declare(name.clone(), Symbol::Array(0, elements.len() as i64 - 1), self.tree.at(body))?;
        elements
            .into_iter()
            .enumerate()
            .try_for_each(|(index, each)| deep(|| self.define(format!("{name}[{index}]"), each, scope)))
    }

    fn declare(&mut self, name: String, symbol: Symbol, at: usize) -> Result<(), ReadError> {
        match self.symbols.insert(name.clone(), symbol) {
            Some(_) => Err(ReadError::at(at, format!("`{name}` is declared twice"))),
            None => Ok(()),
        }
    }

    fn declare_variable(
        &mut self,
        name: String,
        of: &Type,
        declaration: Declaration,
        budget: &Budget,
    ) -> Result<(), ReadError> {
        let Declaration { role, scope, at, .. } = declaration;
        budget.spend(100 + name.len())?;
        let domain = match of {
            Type::Boolean => Domain::Boolean,
            Type::Range(low, high) => {
                self.bounds(*low, *high, scope, budget).map(|(low, high)| Domain::Range(low, high))?
            }
            Type::Listed(members) => {
                let values = members
                    .iter()
                    .map(|member| self.member(*member, scope, budget))
                    .collect::<Result<_, _>>()?;
                Domain::listed(values).ok_or(ReadError::at(
                    at,
                    "type error: an enumeration cannot mix booleans with other values",
                ))?
            }
            Type::Word { is_signed, width } => Domain::Word(
                Shape::new(*is_signed, self.integer(*width, scope, budget)?)
                    .map_err(|message| ReadError::at(at, message))?,
            ),
            Type::Array(dimensions, element) => {
                return self.declare_array(name, dimensions, element, declaration, budget);
            }
            Type::Instance { module, arguments, is_process } => {
                let process = if *is_process {
                    Process::new(self.processes.insert_full(Value::Symbol(Name::new(&name))).0)
                } else {
                    self.instances[scope.index()].process
                };
                return self.instantiate(name, module, arguments, process, declaration, budget);
            }
        };
        self.add_variable(Variable { name: Name::new(&name), role, domain }, at)
    }

    fn declare_array(
        &mut self,
        name: String,
        dimensions: &[(ExprId, ExprId)],
        element: &Type,
        declaration: Declaration,
        budget: &Budget,
    ) -> Result<(), ReadError> {
        let Some((&(low, high), inner)) = dimensions.split_last() else {
            return self.declare_variable(name, element, declaration, budget);
        };
        let (low, high) = self.bounds(low, high, declaration.scope, budget)?;
        self.declare(name.clone(), Symbol::Array(low, high), declaration.at)?;
        (low..=high).try_for_each(|index| {
            deep(|| self.declare_array(format!("{name}[{index}]"), inner, element, declaration, budget))
        })
    }

    fn bounds(
        &mut self,
        low: ExprId,
        high: ExprId,
        scope: InstanceId,
        budget: &Budget,
    ) -> Result<(i64, i64), ReadError> {
        match (self.integer(low, scope, budget)?, self.integer(high, scope, budget)?) {
            (from, to) if from > to => {
                Err(ReadError::at(self.tree.at(low), format!("the range {from}..{to} is empty")))
            }
            bounds => Ok(bounds),
        }
    }

    /// A value in an enumeration, where a name declares a constant.
    fn member(&mut self, member: ExprId, scope: InstanceId, budget: &Budget) -> Result<Value, ReadError> {
        Ok(match self.tree.expr(member) {
            Expr::Name(name) => {
                self.constants.insert(Name::new(name));
                Value::Symbol(Name::new(name))
            }
            Expr::Boolean(value) => Value::Boolean(*value),
            _ => Value::Integer(self.integer(member, scope, budget)?),
        })
    }
}
