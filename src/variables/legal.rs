//! Which truth values of some atoms a state can have, and a value for each variable to go with them.

use rustc_hash::FxHashMap;

use super::expression::Expression;
use super::expression::symbolic::{Compiler, Symbolic};
use super::{Domain, Meaning, Types};
use crate::base::components::components;
use crate::base::{Budget, Limited, Name, OrderedMap, OrderedSet};
use crate::formula::{Atom, Atoms, Formula, Kind};
use crate::kripke::{Kripke, State};
use crate::solver::bdd::{Bdd, Level};
use crate::solver::cover::cover;

/// So few values exclude each other in pairs, which the laws of forgetting handle best.
const MOST_PAIRED: usize = 5;
/// A variable with fewer bits keeps them together in a decision diagram.
const FEWEST_INTERLEAVED_BITS: u32 = 5;

/// Atoms that share variables with each other and with no further atom.
struct Family {
    /// In the order of the atoms.
    members: Vec<(Atom, Meaning)>,
    variables: OrderedSet<Name>,
}

/// Variables as decision diagrams over their bits.
struct Bits<'a> {
    compiler: Compiler<'a>,
    /// For each variable, the levels of its bits, the lowest first.
    levels: Vec<Vec<Level>>,
    values: FxHashMap<Name, Symbolic>,
    /// Where the bits of each variable stand for a value.
    are_values: Bdd,
}

/// A family as decision diagrams. The atoms have the first levels, and the bits of its variables the rest.
struct Diagram<'a> {
    bits: Bits<'a>,
    /// For each atom, where it is what its level says.
    agreements: Vec<Bdd>,
}

impl<'a> Bits<'a> {
    fn new(variables: &[(Name, &Domain)], first_level: usize, budget: &'a Budget) -> Limited<Self> {
        let mut compiler = Compiler::new(budget);
        let mut levels = Vec::new();
        let mut values = FxHashMap::default();
        let mut are_values = Vec::new();
        for (place, (name, domain)) in variables.iter().enumerate() {
            // Numbers are interleaved, with the highest bits first, which keeps comparisons and sums small.
            let row = |bit: u32| match domain.bits() < FEWEST_INTERLEAVED_BITS {
                true => u64::BITS as usize + 4 * place + 3 - bit as usize,
                false => (u64::BITS - 1 - bit) as usize,
            };
            let level = |bit: u32| Level((first_level + row(bit) * variables.len() + place) as u64);
            levels.push(Vec::from_iter((0..domain.bits()).map(level)));
            let (value, is_value) = compiler.variable(domain, &levels[place])?;
            values.insert(*name, value);
            are_values.push(is_value);
        }
        Ok(Self { are_values: compiler.manager.all(are_values)?, compiler, levels, values })
    }

    fn of_expressions(expressions: &[&Expression], budget: &'a Budget) -> Limited<Self> {
        let variables = expressions.iter().flat_map(|expression| &expression.variables);
        let variables: OrderedMap<Name, &Domain> = variables.map(|each| (each.name, &each.domain)).collect();
        Self::new(&Vec::from_iter(variables), 0, budget)
    }

    fn value(&mut self, expression: &Expression) -> Limited<Symbolic> {
        expression.compile(&mut self.compiler, |variable| self.values[&variable].clone())
    }

    fn is_possible(&mut self, condition: Bdd) -> Limited<bool> {
        Ok(self.compiler.manager.and(condition, self.are_values)? != Bdd::FALSE)
    }
}

/// Whether two expressions agree for all values of their variables.
pub(super) fn have_same_value(one: &Expression, other: &Expression, budget: &Budget) -> Limited<bool> {
    if one.is_written_like(other) {
        return Ok(true);
    }
    if one.terms.type_of(one.root) != other.terms.type_of(other.root) {
        return Ok(false);
    }
    let mut bits = Bits::of_expressions(&[one, other], budget)?;
    let one = bits.value(one)?;
    let other = bits.value(other)?;
    let are_equal = bits.compiler.equal(&one, &other)?;
    let manager = &mut bits.compiler.manager;
    let values_differ = manager.any(vec![are_equal, one.fault]).and_then(|agrees| manager.not(agrees))?;
    let faults_differ = manager.xor(one.fault, other.fault)?;
    Ok(!bits.is_possible(values_differ)? && !bits.is_possible(faults_differ)?)
}

impl Expression {
    /// Whether some values of its variables leave it without a value, as a division by zero does.
    pub fn can_fail(&self, budget: &Budget) -> Limited<bool> {
        if !self.terms.may_lack_value(self.root) {
            return Ok(false);
        }
        let mut bits = Bits::of_expressions(&[self], budget)?;
        let fault = bits.value(self)?.fault;
        bits.is_possible(fault)
    }
}

impl Types {
    fn families(&self, atoms: &Atoms, budget: &Budget) -> Limited<Vec<Family>> {
        let meanings = self.meanings(atoms, budget)?;
        let mut first_user = FxHashMap::<Name, usize>::default();
        let mut neighbours = vec![Vec::new(); meanings.len()];
        for (place, (_, meaning)) in meanings.iter().enumerate() {
            for variable in meaning.variables() {
                let other = *first_user.entry(variable).or_insert(place);
                neighbours[place].push(other);
                neighbours[other].push(place);
            }
        }
        let family = |mut places: Vec<usize>| {
            places.sort_unstable();
            let members = Vec::from_iter(places.into_iter().map(|place| meanings[place].clone()));
            Family {
                variables: members.iter().flat_map(|(_, meaning)| meaning.variables()).collect(),
                members,
            }
        };
        let places = Vec::from_iter(0..meanings.len());
        Ok(components(&places, |place| neighbours[place].iter().copied()).into_iter().map(family).collect())
    }

    /// What the types say of these atoms at any one state.
    pub fn legal(&self, atoms: &Atoms, budget: &Budget) -> Limited<Formula> {
        let mut rules = Vec::new();
        for family in self.families(atoms, budget)? {
            let start = rules.len();
            for (variable, values) in family.values() {
                budget.spend(100 * values.len())?;
                if self.domain(variable).is_some_and(|domain| domain.size() == values.len() as u64) {
                    rules.push(Formula::any(values.iter().cloned()));
                }
                exclude(&values, &mut rules);
            }
            let impossible =
                family.members.iter().filter(|(_, meaning)| matches!(meaning, Meaning::Impossible(_)));
            rules.extend(impossible.map(|(atom, _)| Formula::atom(*atom).not()));
            if family.has_conditions() {
                let further = self.diagram(&family, budget)?.clauses(&family, &rules[start..], budget)?;
                rules.extend(further);
            }
        }
        Ok(Formula::all(rules))
    }

    /// What the types say of these atoms at all states.
    pub fn given(&self, atoms: &Atoms, budget: &Budget) -> Limited<Formula> {
        Ok(Formula::all(self.legal(atoms, budget)?.conjuncts().iter().map(Formula::always)))
    }

    fn with_domains(&self, variables: &OrderedSet<Name>) -> Vec<(Name, &Domain)> {
        let domain = |variable: &Name| self.domain(*variable).expect("a meaning has typed variables only");
        variables.iter().map(|variable| (*variable, domain(variable))).collect()
    }

    fn diagram<'a>(&self, family: &Family, budget: &'a Budget) -> Limited<Diagram<'a>> {
        let mut bits = Bits::new(&self.with_domains(&family.variables), family.members.len(), budget)?;
        let mut agreements = Vec::new();
        for (level, (_, meaning)) in (0..).map(Level).zip(&family.members) {
            let (truth, fault) = match meaning {
                Meaning::Value(variable, value) => {
                    let value = bits.compiler.constant(*value);
                    (bits.compiler.equal(&bits.values[variable], &value)?, Bdd::FALSE)
                }
                Meaning::Impossible(_) => (Bdd::FALSE, Bdd::FALSE),
                Meaning::Condition(expression) => {
                    bits.value(expression).map(|value| (value.truth(), value.fault))?
                }
            };
            let manager = &mut bits.compiler.manager;
            let unset = manager.literal(level, false)?;
            let agrees = manager.xor(truth, unset)?;
            // Where an expression has no value, the types say nothing about its atom.
            agreements.push(manager.or(agrees, fault)?);
        }
        Ok(Diagram { bits, agreements })
    }

    /// A model of what is given about `atoms`, with a value at each state for their variables and the declared ones.
    pub fn completed(&self, model: &Kripke, atoms: &Atoms, budget: &Budget) -> Limited<Kripke> {
        let mut families = self.families(&(atoms | &model.atoms()), budget)?;
        for variable in self.declared_variables() {
            if !families.iter().any(|family| family.variables.contains(&variable)) {
                families.push(Family { members: Vec::new(), variables: OrderedSet::from_iter([variable]) });
            }
        }
        if families.is_empty() {
            return Ok(model.clone());
        }
        let mut vocabulary = Vec::from_iter(model.vocabulary());
        let mut added = vec![Vec::new(); model.state_count()];
        for family in &families {
            let variables = self.with_domains(&family.variables);
            let booleans = variables.iter().filter(|(_, domain)| matches!(domain, Domain::Boolean));
            vocabulary.extend(booleans.map(|(variable, _)| Atom::from(*variable)));
            let mut diagram = self.diagram(family, budget)?;
            let mut known: FxHashMap<Vec<bool>, Vec<Atom>> = FxHashMap::default();
            for state in model.states() {
                let labels: Atoms = model.labels(state).collect();
                let truths = Vec::from_iter(family.members.iter().map(|(atom, _)| labels.contains(atom)));
                if !known.contains_key(&truths) {
                    let chosen = variables.iter().zip(diagram.indices(&truths)?);
                    let values =
                        chosen.filter_map(|((variable, domain), index)| domain.label(*variable, index));
                    known.insert(truths.clone(), values.collect());
                }
                added[state.index()].extend(known[&truths].iter().copied());
            }
        }
        let labels = |state: State| model.labels(state).chain(added[state.index()].iter().copied());
        Ok(model.relabelled(vocabulary, labels))
    }
}

impl Family {
    fn has_conditions(&self) -> bool {
        self.members.iter().any(|(_, meaning)| matches!(meaning, Meaning::Condition(_)))
    }

    /// For each variable, the atoms for those of its values that are there.
    fn values(&self) -> OrderedMap<Name, Vec<Formula>> {
        let mut values: OrderedMap<Name, Vec<Formula>> = OrderedMap::default();
        for (atom, meaning) in &self.members {
            if let Meaning::Value(variable, _) = meaning {
                values.entry(*variable).or_default().push(Formula::atom(*atom));
            }
        }
        values
    }
}

/// Rules that let at most one of the values hold. The halves of a long list exclude each other.
fn exclude(values: &[Formula], rules: &mut Vec<Formula>) {
    if values.len() <= MOST_PAIRED {
        for (place, one) in values.iter().enumerate() {
            rules.extend(values[place + 1..].iter().map(|other| one.implies(&other.not())));
        }
        return;
    }
    let (left, right) = values.split_at(values.len() / 2);
    rules.push(Formula::any(left.iter().cloned()).implies(&Formula::any(right.iter().cloned()).not()));
    exclude(left, rules);
    exclude(right, rules);
}

impl Diagram<'_> {
    /// The clauses that the family obeys beyond the `known` rules.
    fn clauses(&mut self, family: &Family, known: &[Formula], budget: &Budget) -> Limited<Vec<Formula>> {
        let manager = &mut self.bits.compiler.manager;
        let atom_count = family.members.len() as u64;
        let agreement = manager.all(self.agreements.clone())?;
        let variable_bits = manager.quantified(|level| level.0 >= atom_count);
        let legal = manager.and_exists(agreement, self.bits.are_values, &variable_bits)?;
        let known = Formula::all(known.iter().cloned());
        let mut done: FxHashMap<&Formula, Bdd> = FxHashMap::default();
        for part in known.subformulas() {
            let operands = Vec::from_iter(part.children().map(|child| done[child]));
            let diagram = match part.kind() {
                Kind::Atom(atom) => {
                    let place = family.members.partition_point(|(member, _)| member < atom);
                    manager.literal(Level(place as u64), true)?
                }
                Kind::Not(_) => manager.not(operands[0])?,
                Kind::Implies(..) => manager.choose(operands[0], operands[1], Bdd::TRUE)?,
                _ if part.disjuncts().len() > 1 => manager.any(operands)?,
                _ => manager.all(operands)?,
            };
            done.insert(part, diagram);
        }
        let missing = manager.minus(done[&known], legal)?;
        let illegal = manager.not(legal)?;
        let literal =
            |(level, value): (Level, bool)| Formula::atom(family.members[level.0 as usize].0).signed(!value);
        let cubes = cover(manager, missing, illegal, budget)?;
        Ok(cubes.into_iter().map(|cube| Formula::any(cube.into_iter().map(literal))).collect())
    }

    /// For each variable, the index of a value under which the atoms are as given.
    fn indices(&mut self, truths: &[bool]) -> Limited<Vec<u64>> {
        let manager = &mut self.bits.compiler.manager;
        let fixed = self.agreements.iter().zip(0..).zip(truths).map(|((agreement, level), truth)| {
            let (low, high) = manager.cofactors(*agreement, Level(level));
            if *truth { high } else { low }
        });
        let parts = fixed.chain([self.bits.are_values]).collect();
        let fitting = manager.all(parts)?;
        let ones = manager.cheapest(fitting, |_| 1)?.unwrap_or_default();
        let index = |levels: &Vec<Level>| {
            levels.iter().rev().fold(0, |index, level| index << 1 | u64::from(ones.contains(level)))
        };
        Ok(self.bits.levels.iter().map(index).collect())
    }
}
