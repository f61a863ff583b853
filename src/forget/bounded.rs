//! The paper's Algorithm 1: tries every structure within a bound, and keeps one characterizing formula for
//! each bisimulation class of the models found.
//!
//! Only frames numbered breadth-first are tried, and the labellings of a frame are checked 64 at a time.

use crate::base::{Budget, Limit, Limited, OrderedSet, Stop};
use crate::formula::evaluate::Evaluator;
use crate::formula::{Atom, Atoms, Formula, Time};
use crate::kripke::batch::{Batch, Block};
use crate::kripke::{Kripke, Rows, State, StateNames};
use crate::tuning::cost;

/// A tiny structure with state 0 initial: for each state, bit sets of its labels and of its successors.
type Tiny = Vec<(u64, u64)>;

/// Bit i of word b is bit b of i.
const LANE_BITS: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

pub fn forget_bounded(formula: &Formula, hidden: &Atoms, bound: usize, budget: &Budget) -> Limited<Formula> {
    // Hidden atoms take the low bits of a labelling, so labellings that differ only there are neighbours.
    let (mut atoms, kept): (Vec<Atom>, Vec<Atom>) =
        formula.atoms().into_iter().partition(|atom| hidden.contains(atom));
    let hidden_count = atoms.len();
    let time = formula.time();
    atoms.extend(&kept);
    admit(bound, atoms.len(), budget)?;
    let frame_count = |states: usize| ((1u64 << states) - 1).pow(states as u32);
    let mut classes = OrderedSet::default();
    let mut tried = 0;
    let total = (1..=bound).map(frame_count).sum();
    for states in 1..=bound {
        for number in 0..frame_count(states) {
            budget.report("trying frames", Some(tried), Some(total));
            budget.spend(cost::COMPARISON)?;
            tried += 1;
            let options = (1 << states) - 1;
            let frame: Vec<u64> =
                (0..states as u32).map(|state| 1 + number / u64::pow(options, state) % options).collect();
            let is_possible = time == Time::Branching || frame.iter().all(|row| row.is_power_of_two());
            if is_possible && is_breadth_first(&frame) {
                for labelling in visible_labellings(formula, &atoms, hidden_count, &frame, budget)? {
                    budget.spend(cost::SMALL_FORMULA)?;
                    let labels = |state| {
                        (0..kept.len()).map(|atom| (labelling >> (atom * states + state) & 1) << atom).sum()
                    };
                    classes
                        .insert(canonical(&(0..states).map(|state| (labels(state), frame[state])).collect()));
                }
            }
        }
    }
    classes.sort_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
    let mut disjuncts = Vec::new();
    for class in &classes {
        budget.report("characterizing classes", Some(disjuncts.len() as u64), Some(classes.len() as u64));
        disjuncts.push(structure(class, &kept).characterizing_formula(budget)?);
    }
    Ok(time.adopt(&Formula::any(disjuncts).folded()))
}

fn admit(bound: usize, atoms: usize, budget: &Budget) -> Limited<()> {
    // There are (2^m - 1)^m frames and 2^(m n) labellings on m states. The largest m outweighs the others.
    let states = bound as f64;
    let value = budget.limit(Limit::Structures);
    let digits =
        states * (states + (1.0 - 0.5f64.powf(states)).log2() + atoms as f64) * std::f64::consts::LOG10_2;
    let exact = (digits < 18.0)
        .then(|| (1..=bound as u32).map(|m| ((1u64 << m) - 1).pow(m) << (m as usize * atoms)).sum());
    if exact.is_some_and(|count: u64| count <= value) {
        return Ok(());
    }
    let count = exact
        .map_or(format!("about {:.1}e{}", 10f64.powf(digits.fract()), digits.trunc()), |count| {
            count.to_string()
        });
    Err(Stop::Limit { limit: Limit::Structures, value, needed: Some(format!("{count} structures")) })
}

/// Whether a breadth-first search from state 0 finds all states, in their order.
fn is_breadth_first(frame: &[u64]) -> bool {
    let mut found = 1u64;
    frame.iter().enumerate().all(|(state, successors)| {
        let was_found = found >> state & 1 == 1;
        found |= successors;
        was_found && (found + 1).is_power_of_two()
    })
}

/// The labellings with kept atoms that some labelling with hidden ones extends to a model.
fn visible_labellings(
    formula: &Formula,
    atoms: &[Atom],
    hidden: usize,
    frame: &[u64],
    budget: &Budget,
) -> Limited<Vec<u64>> {
    let mut block = Block::blank(frame.len(), atoms.len());
    let fill = |bit: u64| 0u64.wrapping_sub(bit & 1);
    block.edges = frame.iter().flat_map(|row| (0..frame.len()).map(move |to| fill(row >> to))).collect();
    let count = 1u64 << block.labels.len();
    let mut found = Vec::new();
    for first in (0..count).step_by(u64::BITS as usize) {
        for (bit, word) in block.labels.iter_mut().enumerate() {
            *word = LANE_BITS.get(bit).copied().unwrap_or(fill(first >> bit));
        }
        let models = Evaluator::new(&Batch::new(atoms, [&block]), budget).value(formula)?[0];
        for lane in (0..count.min(u64::BITS.into())).filter(|lane| models >> lane & 1 == 1) {
            let visible = (first + lane) >> (hidden * frame.len());
            if found.last() != Some(&visible) {
                found.push(visible);
            }
        }
    }
    Ok(found)
}

/// The quotient, numbered so that bisimilar structures give the same one.
fn canonical(tiny: &Tiny) -> Tiny {
    let image = |ranks: &[usize], successors: u64| {
        (0..tiny.len()).filter(|to| successors >> to & 1 == 1).fold(0, |set, to| set | 1 << ranks[to])
    };
    let mut ranks = vec![0; tiny.len()];
    let mut rows = Tiny::new();
    for round in 0..=tiny.len() {
        let signatures: Tiny =
            tiny.iter().map(|(labels, successors)| (*labels, image(&ranks, *successors))).collect();
        rows.clone_from(&signatures);
        rows.sort_unstable();
        rows.dedup();
        ranks = signatures.iter().map(|own| rows.partition_point(|row| row < own)).collect();
        if rows.len() == tiny.len() || round == tiny.len() {
            break;
        }
    }
    let start = ranks[0];
    ranks.iter_mut().for_each(|rank| *rank = (*rank + rows.len() - start) % rows.len());
    tiny.iter()
        .zip(&ranks)
        .for_each(|((labels, successors), rank)| rows[*rank] = (*labels, image(&ranks, *successors)));
    rows
}

fn structure(tiny: &Tiny, atoms: &[Atom]) -> Kripke {
    let members = |set: u64| {
        (0..u64::BITS - set.leading_zeros()).filter(move |bit| set >> bit & 1 == 1).map(|bit| bit as usize)
    };
    let mut successors = Rows::default();
    tiny.iter().for_each(|(_, targets)| successors.push(members(*targets).map(State::new)));
    let labels = |state: State| members(tiny[state.index()].0).map(|atom| atoms[atom]);
    Kripke::new(StateNames::default(), successors, vec![State::new(0)], atoms.to_vec(), labels)
}
