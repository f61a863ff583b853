//! The steps of forgetting as a chain of equivalences that a person can follow.

use crate::base::{Budget, Limited, Name, OrderedMap, OrderedSet, counted};
use crate::forget::{Law, derive, forget_readably};
use crate::formula::{Atom, Atoms, Formula, Variable};
use crate::render::document::{Chain, Inline, phrase};
use crate::simplify::door::{Assurance, CHEAP_PROOF, Unchecked};
use crate::simplify::{Effort, Theory};
use crate::tuning::share;

/// A conjunct gets a name if it is written so often, and has at least this size.
const FEWEST_REPEATS: u64 = 3;
const SMALLEST_NAMED: u64 = 4;
/// A conjunct of this size is never written twice before the last line.
const LONG_PART: u64 = 20;
/// A chain in which fewer nodes are repeated is written out.
const LEAST_SAVING: u64 = 20;

pub fn chain(
    formula: &Formula,
    hidden: &Atoms,
    given: &Formula,
    effort: Effort,
    budget: &Budget,
) -> Limited<Chain> {
    let theory = Theory::Formula(given.clone());
    let steps_for_proof = effort.share(share::WHOLE).max(CHEAP_PROOF);
    let mut is_proved = true;
    let mut shorten = |source: &Formula, exact: &Formula| {
        let short = Unchecked::from(forget_readably(source, hidden, given, effort, budget)?);
        let checked = short.check(exact, Some(&theory), steps_for_proof, budget)?;
        is_proved &= checked.assurance == Assurance::Proved;
        Ok(checked.formula)
    };
    let derivation = derive(formula, hidden, &mut shorten, budget)?;
    // After a single projection the line is the short form already.
    let is_short = matches!(derivation.steps[..], [(Law::Projection(_), _)]);
    let has_projection = derivation.steps.iter().any(|(law, _)| matches!(law, Law::Projection(_)));
    let names = |atoms: &Atoms| atoms.iter().map(|atom| atom.name()).collect::<Vec<Name>>();
    let call = |(hole, part): (Variable, Formula)| (hole, (part.clone(), names(&(&part.atoms() & hidden))));
    let mut pending: OrderedMap<_, _> = derivation.pending.into_iter().map(call).collect();
    let start = Variable::hole(pending.len());
    pending.insert(start, (formula.clone(), names(hidden)));
    let mut steps: Vec<_> = derivation.steps.into_iter().map(|(law, whole)| (reason(law), whole)).collect();
    let short = match steps.last() {
        Some((_, last)) if !is_short => Some(shorten(formula, last)?).filter(|short| short != last),
        _ => None,
    };
    let evidence = if is_proved { "with equivalence proved" } else { "checked on sample structures only" };
    match (steps.last_mut(), short) {
        (None, _) => steps.push((phrase!["frame: no atom to forget occurs"], formula.clone())),
        (_, Some(short)) => steps.push((phrase!["simplification, ", evidence], short)),
        (Some((reason, _)), None) if has_projection => reason.extend(phrase![", ", evidence]),
        _ => {}
    }
    let mut chain = Chain { abbreviations: Vec::new(), pending, start: Formula::variable(start), steps };
    abbreviate(&mut chain, formula, budget)?;
    Ok(chain)
}

/// Names the conjuncts that stand unchanged in several lines; those that always stand together share one name.
/// The last line is always written out.
fn abbreviate(chain: &mut Chain, formula: &Formula, budget: &Budget) -> Limited<()> {
    let last = chain.steps.len() - 1;
    let mut places = OrderedMap::<Formula, Vec<usize>>::default();
    let lines = [&chain.start].into_iter().chain(chain.steps[..last].iter().map(|(_, line)| line));
    let lists =
        lines.flat_map(|line| line.free_variables().iter().map(|hole| &chain.pending[hole].0).chain([line]));
    for (place, list) in lists.enumerate() {
        budget.spend(10 * list.conjuncts().len())?;
        for conjunct in list.conjuncts().iter().filter(|conjunct| conjunct.is_closed()) {
            places.entry(conjunct.clone()).or_default().push(place);
        }
    }
    let mut groups = OrderedMap::<Vec<usize>, Vec<Formula>>::default();
    places.into_iter().for_each(|(conjunct, own)| groups.entry(own).or_default().push(conjunct));
    let groups = groups.into_iter().map(|(places, members)| (Formula::all(members), places.len() as u64));
    let groups = Vec::from_iter(groups.filter(|(group, count)| {
        *count >= FEWEST_REPEATS && group.size() >= SMALLEST_NAMED || *count > 1 && group.size() >= LONG_PART
    }));
    if groups
        .iter()
        .fold(0u64, |sum, (group, count)| sum.saturating_add(group.size().saturating_mul(count - 1)))
        < LEAST_SAVING
    {
        return Ok(());
    }
    let taken: OrderedSet<Name> = formula.atoms().into_iter().map(|atom| atom.name()).collect();
    let fresh =
        (1..).map(|number: u64| Name::new(&format!("C{number}"))).filter(|name| !taken.contains(name));
    chain.abbreviations = fresh.map(Variable).zip(groups.into_iter().map(|(group, _)| group)).collect();
    let members = chain.abbreviations.iter().flat_map(|(name, group)| {
        group.conjuncts().iter().map(|part| (part.clone(), Formula::variable(*name)))
    });
    let named: OrderedMap<Formula, Formula> = members.collect();
    let shorten = |line: &mut Formula| {
        let parts: OrderedSet<&Formula> =
            line.conjuncts().iter().map(|part| named.get(part).unwrap_or(part)).collect();
        *line = Formula::all(parts.into_iter().cloned());
    };
    chain.pending.values_mut().for_each(|(argument, _)| shorten(argument));
    chain.steps[..last].iter_mut().for_each(|(_, line)| shorten(line));
    Ok(())
}

fn reason(law: Law) -> Vec<Inline> {
    let becomes = |name: Formula, value: Formula| phrase![name, Inline::Becomes, value];
    let set = |atoms: Vec<Atom>| Inline::Set(atoms.iter().map(|atom| atom.as_str().into()).collect());
    match law {
        Law::Distribution => phrase!["distribution"],
        Law::Frame => phrase!["frame: conjuncts that share no forgotten atom are treated apart"],
        Law::OnePolarity(values) => {
            let each = values
                .into_iter()
                .map(|(atom, value)| becomes(Formula::atom(atom), Formula::constant(value)));
            [phrase!["one polarity: "], each.collect::<Vec<_>>().join(&Inline::from(", "))].concat()
        }
        Law::NextStep => phrase!["next step: each EX gets a successor of its own"],
        Law::Definition(atom, meaning) => {
            [phrase!["definition: "], becomes(Formula::atom(atom), meaning)].concat()
        }
        Law::Ackermann(literal, value) => [phrase!["Ackermann: "], becomes(literal, value)].concat(),
        Law::Resolution(atoms) => phrase!["resolution on ", set(atoms)],
        Law::Shift(atom) => phrase!["shift: ", Formula::atom(atom), " changes only where a rule forces it"],
        Law::Instance(atom, witness) => {
            [phrase!["instance: the rules also hold with "], becomes(Formula::atom(atom), witness)].concat()
        }
        Law::Advance(atom) => phrase!["advance: ", Formula::atom(atom), " now stands for its own next value"],
        Law::Quantifier => phrase!["the quantifier moves inwards"],
        Law::Splitting => phrase!["splitting into conjuncts"],
        Law::Structure => phrase!["structure: the formula characterizes one, which loses the atoms"],
        Law::Projection(states) => {
            phrase![format!("projection of an automaton of {}, in short form", counted(states, "state"))]
        }
    }
}
