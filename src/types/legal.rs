//! Which truth values of some atoms a state can have, and a value for each variable to go with them.

use rustc_hash::FxHashMap;

use super::{Domain, Reading, Types, value_atom};
use crate::base::components::components;
use crate::base::{Budget, Limited, Name, OrderedMap, OrderedSet};
use crate::formats::smv::symbolic::{Compiler, Symbolic};
use crate::formats::smv::term::{Slot, VariableId};
use crate::formula::{Atom, Atoms, Formula, Kind};
use crate::kripke::{Kripke, State};
use crate::solver::bdd::{Bdd, Level};
use crate::solver::cover::cover;

/// So few values exclude each other in pairs, which the laws of forgetting handle best.
const MOST_PAIRED: usize = 5;

/// Atoms that share variables with each other and with no further atom.
struct Family {
    members: Vec<(Atom, Reading)>,
    variables: OrderedSet<Name>,
}

/// A family as decision diagrams. The atoms have the first levels, and the bits of its variables the rest.
struct Diagram<'a> {
    compiler: Compiler<'a>,
    levels: Vec<Vec<Level>>,
    /// Where each variable has a value, and for each atom where it is what its level says.
    exists: Bdd,
    meanings: Vec<Bdd>,
}

impl Types {
    fn families(&self, atoms: &Atoms, budget: &Budget) -> Limited<Vec<Family>> {
        let (readings, mut first) = (self.read_all(atoms, budget)?, OrderedMap::<Name, usize>::default());
        let mut neighbours = vec![Vec::new(); readings.len()];
        for (place, (_, reading)) in readings.iter().enumerate() {
            for other in reading.variables().iter().map(|variable| *first.entry(*variable).or_insert(place)) {
                neighbours[place].push(other);
                neighbours[other].push(place);
            }
        }
        let family = |mut places: Vec<usize>| {
            places.sort_unstable();
            let members = Vec::from_iter(places.into_iter().map(|place| readings[place].clone()));
            Family {
                variables: members.iter().flat_map(|(_, reading)| reading.variables()).copied().collect(),
                members,
            }
        };
        Ok(components(&Vec::from_iter(0..readings.len()), |place| neighbours[place].iter().copied())
            .into_iter()
            .map(family)
            .collect())
    }

    /// What the types say of these atoms at any one state.
    pub fn legal(&self, atoms: &Atoms, budget: &Budget) -> Limited<Formula> {
        let mut rules = Vec::new();
        for family in self.families(atoms, budget)? {
            let start = rules.len();
            for (variable, values) in family.values() {
                budget.spend(100 * values.len())?;
                if self.domain(variable.as_str()).is_some_and(|domain| domain.size() == values.len() as u64) {
                    rules.push(Formula::any(values.iter().cloned()));
                }
                exclude(&values, &mut rules);
            }
            let impossible =
                family.members.iter().filter(|(_, reading)| matches!(reading, Reading::Value(_, None)));
            rules.extend(impossible.map(|(atom, _)| Formula::atom(*atom).not()));
            if family.has_conditions() {
                let further = self.diagram(&family, budget)?.clauses(&family, &rules[start..], budget)?;
                rules.extend(further);
            }
        }
        Ok(Formula::all(rules))
    }

    /// The same of all states.
    pub fn given(&self, atoms: &Atoms, budget: &Budget) -> Limited<Formula> {
        Ok(Formula::all(self.legal(atoms, budget)?.conjuncts().iter().map(Formula::always)))
    }

    fn diagram<'a>(&self, family: &Family, budget: &'a Budget) -> Limited<Diagram<'a>> {
        let (mut compiler, first_bit) = (Compiler::new(budget), family.members.len());
        let (mut levels, mut values, mut exists) = (Vec::new(), Vec::<Symbolic>::new(), Vec::new());
        for (place, domain) in
            family.variables.iter().filter_map(|variable| self.domain(variable.as_str())).enumerate()
        {
            // Numbers are interleaved, with the highest bits first.
            let row = |bit: u32| {
                if domain.bits() < 5 {
                    u64::BITS as usize + 4 * place + 3 - bit as usize
                } else {
                    (u64::BITS - 1 - bit) as usize
                }
            };
            levels.push(Vec::from_iter(
                (0..domain.bits())
                    .map(|bit| Level((first_bit + row(bit) * family.variables.len() + place) as u64)),
            ));
            let (value, is_legal) = compiler.variable(&domain, &levels[place])?;
            values.push(value);
            exists.push(is_legal);
        }
        let (value_of, mut meanings) =
            (|name: Name| Some(values[family.variables.get_index_of(&name)?].clone()), Vec::new());
        for (level, (_, reading)) in (0..).map(Level).zip(&family.members) {
            let (truth, fault) = match reading {
                Reading::Value(variable, value) => {
                    match value_of(*variable).zip(value.map(|value| compiler.constant(value))) {
                        Some((variable, value)) => (compiler.equal(&variable, &value)?, Bdd::FALSE),
                        None => (Bdd::FALSE, Bdd::FALSE),
                    }
                }
                Reading::Condition(origin, term, _) => {
                    let namespace = self.0[*origin].vocabulary.namespace();
                    let slots = (0..)
                        .map(|index| Slot { variable: VariableId::new(index), next: false })
                        .zip(&namespace.variables);
                    compiler.bind(
                        slots
                            .filter_map(|(slot, own)| Some((slot, value_of(Name::new(&own.name))?)))
                            .collect(),
                    );
                    compiler.value(&namespace.terms, *term).map(|value| (value.truth(), value.fault))?
                }
            };
            let unset = compiler.manager.literal(level, false)?;
            let agrees = compiler.manager.xor(truth, unset)?;
            meanings.push(compiler.manager.or(agrees, fault)?);
        }
        Ok(Diagram { exists: compiler.manager.all(exists)?, compiler, levels, meanings })
    }

    /// A model of what is given about `atoms`, with a value at each state for their variables and the declared ones.
    pub fn completed(&self, model: &Kripke, atoms: &Atoms, budget: &Budget) -> Limited<Kripke> {
        let (atoms, mut added) = (atoms | &model.atoms(), vec![Vec::new(); model.state_count()]);
        let mut families = self.families(&atoms, budget)?;
        for variable in self.0.iter().filter(|origin| origin.is_declared).flat_map(|origin| &origin.own) {
            if !families.iter().any(|family| family.variables.contains(variable)) {
                families.push(Family { members: Vec::new(), variables: OrderedSet::from_iter([*variable]) });
            }
        }
        for family in &families {
            let mut diagram = self.diagram(family, budget)?;
            let mut known: FxHashMap<Vec<bool>, Vec<Atom>> = FxHashMap::default();
            for state in model.states() {
                let labels: Atoms = model.labels(state).collect();
                let truths = Vec::from_iter(family.members.iter().map(|(atom, _)| labels.contains(atom)));
                if !known.contains_key(&truths) {
                    let indices = diagram.indices(&truths)?;
                    let label = |(variable, index): (&Name, u64)| {
                        let domain = self
                            .domain(variable.as_str())
                            .filter(|domain| index == 1 || !matches!(**domain, Domain::Boolean))?;
                        Some(value_atom(*variable, domain.value(index)))
                    };
                    known.insert(
                        truths.clone(),
                        family.variables.iter().zip(indices).filter_map(label).collect(),
                    );
                }
                added[state.index()].extend(known[&truths].iter().copied());
            }
        }
        let labels = |state: State| model.labels(state).chain(added[state.index()].iter().copied());
        Ok(if families.is_empty() {
            model.clone()
        } else {
            model.relabelled(model.vocabulary().collect(), labels)
        })
    }
}

impl Family {
    fn has_conditions(&self) -> bool {
        self.members.iter().any(|(_, reading)| matches!(reading, Reading::Condition(..)))
    }

    /// For each variable, the atoms for those of its values that are there.
    fn values(&self) -> OrderedMap<Name, Vec<Formula>> {
        let mut values: OrderedMap<Name, Vec<Formula>> = OrderedMap::default();
        for (atom, reading) in &self.members {
            if let Reading::Value(variable, Some(_)) = reading {
                values.entry(*variable).or_default().push(Formula::atom(*atom));
            }
        }
        values
    }
}

/// Rules that let at most one of the values hold. The halves of a long list exclude each other.
fn exclude(values: &[Formula], rules: &mut Vec<Formula>) {
    if values.len() <= MOST_PAIRED {
        let pairs = values
            .iter()
            .enumerate()
            .flat_map(|(place, one)| values[place + 1..].iter().map(move |other| one.implies(&other.not())));
        return rules.extend(pairs);
    }
    let (left, right) = values.split_at(values.len() / 2);
    rules.push(Formula::any(left.iter().cloned()).implies(&Formula::any(right.iter().cloned()).not()));
    exclude(left, rules);
    exclude(right, rules);
}

impl Diagram<'_> {
    /// The clauses that the family obeys beyond the `known` rules.
    fn clauses(&mut self, family: &Family, known: &[Formula], budget: &Budget) -> Limited<Vec<Formula>> {
        let (manager, count) = (&mut self.compiler.manager, family.members.len() as u64);
        let (meanings, bits) =
            (manager.all(self.meanings.clone())?, manager.quantified(|level| level.0 >= count));
        let legal = manager.and_exists(meanings, self.exists, &bits)?;
        let known = Formula::all(known.iter().cloned());
        let mut done: FxHashMap<&Formula, Bdd> = FxHashMap::default();
        for part in known.subformulas() {
            let operands = Vec::from_iter(part.children().map(|child| done[child]));
            let diagram = match part.kind() {
                Kind::Atom(atom) => manager
                    .literal(Level(family.members.partition_point(|(own, _)| own < atom) as u64), true)?,
                Kind::Not(_) => manager.not(operands[0])?,
                Kind::Implies(..) => manager.choose(operands[0], operands[1], Bdd::TRUE)?,
                _ if part.disjuncts().len() > 1 => manager.any(operands)?,
                _ => manager.all(operands)?,
            };
            done.insert(part, diagram);
        }
        let (missing, illegal) = (manager.minus(done[&known], legal)?, manager.not(legal)?);
        let literal =
            |(level, value): (Level, bool)| Formula::atom(family.members[level.0 as usize].0).signed(!value);
        Ok(cover(manager, missing, illegal, budget)?
            .into_iter()
            .map(|cube| Formula::any(cube.into_iter().map(literal)))
            .collect())
    }

    /// For each variable, the index of a value under which the atoms are as given.
    fn indices(&mut self, truths: &[bool]) -> Limited<Vec<u64>> {
        let manager = &mut self.compiler.manager;
        let fixed = self.meanings.iter().zip(0..).zip(truths).map(|((meaning, level), truth)| {
            let (low, high) = manager.cofactors(*meaning, Level(level));
            if *truth { high } else { low }
        });
        let parts = fixed.chain([self.exists]).collect();
        let fitting = manager.all(parts)?;
        let set = manager.cheapest(fitting, |_| 1)?.unwrap_or_default();
        Ok(self
            .levels
            .iter()
            .map(|own| own.iter().rev().fold(0, |index, level| index << 1 | u64::from(set.contains(level))))
            .collect())
    }
}
