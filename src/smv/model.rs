//! A compiled file: its variables, specifications and fairness. Its states are enumerated only on request.

use std::cell::RefCell;
use std::rc::Rc;

use super::compile::instantiate::Namespace;
use super::compile::machine::{Machine, Requirement};
use super::explore::inputs::{Cause, cause};
use super::explore::{Doomed, Exploration, explore};
use super::property::Properties;
use super::syntax::ast::{Logic, Tree};
use super::syntax::{lexer, parse};
use super::vocabulary::{SharedNamespace, vocabulary};
use crate::base::{Budget, Limited, OrderedMap, ReadError};
use crate::formats::text;
use crate::formula::{Atom, Atoms, Formula};
use crate::kripke::{Kripke, State};

use crate::variables::Types;
use crate::variables::expression::term::TermId;

pub enum Claim {
    Branching(Formula),
    /// It holds in every reachable state, fair or not.
    Invariant(Formula),
    /// This mark is on every step.
    StepInvariant(Formula),
    /// Every fair path satisfies this path formula.
    Linear(Formula),
    /// It has the past operator with this letter.
    Unchecked(char),
}

pub struct Specification {
    /// As the file has it, on one line.
    pub text: String,
    pub claim: Claim,
    /// Whether it tests an input, `running` or `next`.
    pub speaks_of_steps: bool,
}

pub struct Model {
    /// The CTL ones, then the others; of each, those of an instance before those of the module that declares it.
    pub specifications: Vec<Specification>,
    pub fairness: Vec<Formula>,
    /// The expressions that the CTL specifications and the fairness constraints test.
    pub tested: Vec<Atom>,
    /// The keyword and the line of each section that asks for no verdict in CTL or LTL.
    pub skipped: Vec<(&'static str, usize)>,
    pub types: Types,
    /// A *mark* is a condition on a step, such as `running`. It labels the state that the step leads to.
    /// These are the marks of fairness constraints.
    pub(super) fairness_marks: OrderedMap<Atom, TermId>,
    /// Those, and the marks that specifications test.
    pub(super) all_marks: OrderedMap<Atom, TermId>,
    /// Where in the text the module `main` ends.
    pub(super) end_of_main: usize,
    namespace: SharedNamespace,
    machine: Machine,
}

/// The states of a model that have an infinite path.
#[derive(Clone)]
pub enum StateSpace {
    /// With the number of reachable states that have none.
    Found { structure: Kripke, dropped: usize },
    /// All runs end, such as this one.
    RunsEnd(String),
}

impl Model {
    pub fn read(text: &str, budget: &Budget) -> Result<Self, ReadError> {
        let mut tree = Tree::default();
        let modules = parse::program(text, &mut tree, budget)?;
        let after_main = modules.iter().skip_while(|module| module.name != "main").nth(1);
        let end_of_main = after_main.map_or(text.len(), |module| module.at);
        let mut namespace = Namespace::new(tree, modules, budget)?;
        let machine = Machine::new(&mut namespace, budget)?;

        let mut properties = Properties::new(&namespace, budget);
        let mut translation = translate(&machine, text, &mut properties, budget)?;
        let mut partial = Atoms::new();
        for (atom, term) in properties.derived.iter().filter(|(_, term)| !properties.speaks_of_steps(**term))
        {
            partial.extend(namespace.expression(*term, budget)?.can_fail(budget)?.then_some(*atom));
        }
        if !partial.is_empty() {
            properties.keep_guards_with(&partial);
            translation = translate(&machine, text, &mut properties, budget)?;
        }
        let Translation { specifications, mut fairness, tested } = translation;

        let mut fairness_marks = OrderedMap::default();
        for &term in &machine.step_fairness {
            fairness_marks.insert(properties.atom(term)?, term);
        }
        fairness.extend(fairness_marks.keys().copied().map(Formula::atom));
        let mut all_marks = fairness_marks.clone();
        let mut conditions = Vec::new();
        for (&atom, &term) in &properties.derived {
            if properties.speaks_of_steps(term) {
                all_marks.insert(atom, term);
            } else {
                conditions.push((atom, Rc::new(namespace.expression(term, budget)?)));
            }
        }

        let skipped =
            machine.skipped.iter().map(|(keyword, at)| (*keyword, text::line_number(text, *at))).collect();
        let namespace = Rc::new(RefCell::new(namespace));
        let types = Types::of_file(&Rc::new(vocabulary(&namespace, conditions)));
        Ok(Self {
            specifications,
            fairness,
            tested,
            skipped,
            types,
            fairness_marks,
            all_marks,
            end_of_main,
            namespace,
            machine,
        })
    }

    pub fn states(&self, budget: &Budget) -> Result<StateSpace, ReadError> {
        Ok(match self.explored(&self.fairness_marks, Doomed::Dropped, budget)? {
            Exploration::Found(found) => {
                StateSpace::Found { structure: found.structure, dropped: found.dropped }
            }
            Exploration::RunsEnd(run) => StateSpace::RunsEnd(run),
        })
    }

    pub(super) fn explored(
        &self,
        marks: &OrderedMap<Atom, TermId>,
        doomed: Doomed,
        budget: &Budget,
    ) -> Result<Exploration, ReadError> {
        explore(&self.namespace.borrow(), &self.machine, marks, doomed, budget)
    }

    /// The process and the inputs of a step of a structure that has the model's variables; none if there are none.
    pub fn cause(&self, structure: &Kripke, step: [State; 2], budget: &Budget) -> Limited<Option<Cause>> {
        let [from, to] = step.map(|state| self.types.valuation(structure, state));
        let marks = self.all_marks.iter().filter(|(mark, _)| structure.knows(**mark));
        let marks = Vec::from_iter(
            marks.map(|(mark, term)| (*term, structure.labels(step[1]).any(|own| own == *mark))),
        );
        match cause(&self.namespace.borrow(), &self.machine, [&from, &to], &marks, budget) {
            Err(ReadError::Stopped(stop)) => Err(stop),
            outcome => Ok(outcome.ok().flatten()),
        }
    }

    /// Whether the atom speaks of the step into a state.
    pub fn is_mark(&self, atom: Atom) -> bool {
        self.all_marks.contains_key(&atom)
    }
}

struct Translation {
    specifications: Vec<Specification>,
    /// The constraints on states.
    fairness: Vec<Formula>,
    tested: Vec<Atom>,
}

fn translate(
    machine: &Machine,
    text: &str,
    properties: &mut Properties,
    budget: &Budget,
) -> Result<Translation, ReadError> {
    let (branching, others): (Vec<_>, Vec<_>) =
        machine.requirements.iter().partition(|requirement| requirement.logic == Logic::Branching);
    let mut specifications = Vec::new();
    for requirement in branching {
        specifications.push(specification(requirement, text, properties, budget)?);
    }
    let fairness =
        machine.state_fairness.iter().map(|term| properties.formula(*term)).collect::<Result<_, _>>()?;
    let tested = properties.derived.keys().copied().collect();
    for requirement in others {
        specifications.push(specification(requirement, text, properties, budget)?);
    }
    Ok(Translation { specifications, fairness, tested })
}

fn specification(
    Requirement { logic, term, name, instance, span }: &Requirement,
    text: &str,
    properties: &mut Properties,
    budget: &Budget,
) -> Result<Specification, ReadError> {
    let speaks_of_steps = properties.speaks_of_steps(*term);
    let claim = match logic {
        Logic::Branching => Claim::Branching(properties.formula(*term)?),
        Logic::Invariant if speaks_of_steps => Claim::StepInvariant(properties.mark(*term)?),
        Logic::Invariant => Claim::Invariant(properties.formula(*term)?),
        Logic::Linear => properties.path(*term)?.map_or_else(Claim::Unchecked, Claim::Linear),
    };
    let name = name.as_ref().map_or(String::new(), |name| format!("{name} := "));
    let place = if instance.is_empty() { String::new() } else { format!(" IN {instance}") };
    let text = format!("{name}{}{place}", lexer::on_one_line(&text[span.clone()], budget));
    Ok(Specification { text, claim, speaks_of_steps })
}
