//! A problem as one decision diagram, whatever the style of its constraints. The solutions for a state are
//! read off in time that grows with their number.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::encoding::Encoding;
use super::packing::{Packing, Place};
use crate::base::{Budget, Limit, Limited, Stop, deep};
use crate::smv::compile::instantiate::Namespace;
use crate::smv::compile::machine::Problem;
use crate::solver::bdd::{Bdd, Level};
use crate::variables::expression::symbolic::Compiler;
use crate::variables::expression::term::{Role, Slot, TermId, VariableId};

/// The diagrams of a problem.
pub struct Diagrams {
    /// Over the current state, the inputs, the next state and the marks.
    whole: Bdd,
    /// The same without the inputs.
    pub moves: Bdd,
    /// The current states in which a term may lack a value that matters.
    suspects: Bdd,
}

/// What a level of a diagram stands for.
#[derive(Clone, Copy)]
enum Test {
    Current(Place),
    /// A bit of a solution.
    Output(Place),
    /// A bit of an input, by its place in the number that all inputs spell.
    Input(u32),
}

#[derive(Clone, Copy)]
struct Node {
    test: Test,
    /// How many bits of a solution come before it.
    rank: u32,
    low: u32,
    high: u32,
}

const FALSE: u32 = 0;
const TRUE: u32 = 1;

impl Diagrams {
    pub fn new(
        problem: &Problem,
        marks: &[TermId],
        namespace: &Namespace,
        encoding: &Encoding,
        compiler: &mut Compiler,
    ) -> Limited<Self> {
        let Namespace { terms, variables, .. } = namespace;
        let mut slots = FxHashMap::default();
        let mut parts = Vec::new();
        let mut values = Vec::new();
        for (index, variable) in variables.iter().enumerate() {
            for slot in [false, true].map(|next| Slot { variable: VariableId::new(index), next }) {
                let (value, exists) = compiler.variable(&variable.domain, &encoding.levels(slot))?;
                slots.insert(slot, value);
                parts.extend(problem.unknowns.contains_key(&slot).then_some(exists));
            }
        }
        compiler.bind(slots);
        for (slot, term) in problem.unknowns.iter().filter_map(|(slot, term)| Some((*slot, (*term)?))) {
            let value = compiler.assigned(terms, slot, &variables[slot.variable.index()].domain, term)?;
            values.push((value.truth(), value.fault));
        }
        for constraint in &problem.constraints {
            let value = compiler.value(terms, *constraint)?;
            values.push((value.truth(), value.fault));
        }
        for (index, mark) in marks.iter().enumerate() {
            let value = compiler.value(terms, *mark)?;
            let unset = compiler.manager.literal(encoding.mark(index), false)?;
            values.push((compiler.manager.xor(value.truth(), unset)?, value.fault));
        }
        let manager = &mut compiler.manager;
        for (truth, fault) in &values {
            parts.push(manager.or(*truth, *fault)?);
        }
        let is_input = |level| {
            encoding
                .bit_at(level)
                .is_some_and(|(slot, _)| variables[slot.variable.index()].role == Role::Input)
        };
        let is_unknown =
            |level| encoding.bit_at(level).is_none_or(|(slot, _)| problem.unknowns.contains_key(&slot));
        let whole = manager.all(parts)?;
        let inputs = manager.quantified(is_input);
        let unknowns = manager.quantified(is_unknown);
        let suspects = values
            .iter()
            .map(|(_, fault)| manager.and_exists(whole, *fault, &unknowns))
            .collect::<Limited<_>>()?;
        Ok(Self {
            whole,
            moves: manager.and_exists(whole, Bdd::TRUE, &inputs)?,
            suspects: manager.any(suspects)?,
        })
    }
}

pub struct Relation<'a> {
    nodes: Vec<Node>,
    whole: u32,
    moves: u32,
    suspects: u32,
    outputs: Vec<Place>,
    stride: usize,
    /// The unknowns in the order of the search, each with the place of its lowest bit and its width.
    unknowns: Vec<(Test, u32)>,
    /// For each node, when it was last visited, and what was found then.
    lists: Vec<(u64, Range<usize>)>,
    least_inputs: Vec<(u64, Option<u128>)>,
    clock: u64,
    /// Lists of solutions, after one that is all zeros.
    rows: Vec<u64>,
    budget: &'a Budget,
}

impl<'a> Relation<'a> {
    /// `order` has the unknowns as the search fills them. None if the inputs have too many bits to compare.
    pub fn new(
        diagrams: &Diagrams,
        (compiler, encoding): (&Compiler, &Encoding),
        (packing, marks): (&Packing, usize),
        order: &[(Slot, u32)],
        budget: &'a Budget,
    ) -> Limited<Option<Self>> {
        let fields: FxHashMap<VariableId, Place> =
            packing.fields.iter().map(|field| (field.variable, field.lowest)).collect();
        let mut inputs = FxHashMap::default();
        let mut input_bits = 0;
        for (slot, bits) in order.iter().rev().filter(|(slot, _)| !slot.next) {
            inputs.insert(slot.variable, input_bits);
            input_bits += bits;
        }
        if input_bits > u128::BITS {
            return Ok(None);
        }
        let test = |slot: Slot, bit: u32| match fields
            .get(&slot.variable)
            .map(|lowest| Place { shift: lowest.shift + bit, ..*lowest })
        {
            Some(place) if slot.next => Test::Output(place),
            Some(place) => Test::Current(place),
            None => Test::Input(inputs.get(&slot.variable).map_or(0, |lowest| lowest + bit)),
        };
        let mut tests = Vec::new();
        let mut outputs = Vec::new();
        let first_mark = encoding.mark(0).0;
        for level in (0..encoding.mark(marks).0).map(Level) {
            let own = encoding.bit_at(level).map_or_else(
                || Test::Output(packing.mark((level.0 - first_mark) as usize)),
                |(slot, bit)| test(slot, bit),
            );
            tests.push((own, outputs.len() as u32));
            outputs.extend(if let Test::Output(place) = own { Some(place) } else { None });
        }
        let roots = [diagrams.whole, diagrams.moves, diagrams.suspects];
        let all = compiler.manager.nodes_of(&roots)?;
        let number = |node: Bdd| all.get_index_of(&node).map_or(FALSE, |index| index as u32);
        let node = |id: &Bdd| {
            let top = compiler.manager.top(*id);
            let (test, rank) =
                tests.get(top.level.0 as usize).copied().unwrap_or((Test::Input(0), outputs.len() as u32));
            Node { test, rank, low: number(top.low), high: number(top.high) }
        };
        let nodes = all.iter().map(node).collect();
        let [whole, moves, suspects] = roots.map(number);
        Ok(Some(Self {
            nodes,
            whole,
            moves,
            suspects,
            outputs,
            stride: packing.stride(marks),
            unknowns: order.iter().map(|(slot, bits)| (test(*slot, 0), *bits)).collect(),
            lists: vec![(0, 0..0); all.len()],
            least_inputs: vec![(0, None); all.len()],
            clock: 0,
            rows: Vec::new(),
            budget,
        }))
    }

    /// The first node from here on that does not test the current state.
    #[inline]
    fn settle(&self, mut id: u32, current: &[u64]) -> u32 {
        while let Node { test: Test::Current(place), low, high, .. } = self.nodes[id as usize] {
            id = if place.is_set(current) { high } else { low };
        }
        id
    }

    /// Whether only a search can tell if this state has a fault.
    pub fn suspects(&self, current: &[u64]) -> bool {
        self.settle(self.suspects, current) == TRUE
    }

    /// The packed solutions, each once, in no particular order.
    pub fn solve(&mut self, current: &[u64], solutions: &mut Vec<u64>) -> Limited<()> {
        self.clock += 1;
        self.rows.clear();
        self.rows.resize(self.stride, 0);
        let found = self.list(self.moves, 0, current)?;
        solutions.extend(&self.rows[found]);
        self.budget.spend(self.outputs.len() + self.rows.len() / 4)
    }

    /// The ways to set the bits from `rank` on.
    fn list(&mut self, id: u32, rank: u32, current: &[u64]) -> Limited<Range<usize>> {
        let id = self.settle(id, current);
        let node = self.nodes[id as usize];
        let mut found = match &self.lists[id as usize] {
            _ if id == FALSE => return Ok(0..0),
            _ if id == TRUE => 0..self.stride,
            (time, known) if *time == self.clock => known.clone(),
            _ => {
                let mut both = || {
                    Ok::<_, Stop>((
                        self.list(node.low, node.rank + 1, current)?,
                        self.list(node.high, node.rank + 1, current)?,
                    ))
                };
                // A jump may pass over the ranks at which the stack is checked.
                let (low, high) =
                    if node.rank / 64 > rank.saturating_sub(1) / 64 { deep(both) } else { both() }?;
                let found = self.join(low, high, node.rank)?;
                self.lists[id as usize] = (self.clock, found.clone());
                found
            }
        };
        for free in (rank..node.rank).rev() {
            found = self.join(found.clone(), found, free)?;
        }
        Ok(found)
    }

    /// The rows of `low`, and those of `high` with the bit of this rank set.
    #[inline]
    fn join(&mut self, low: Range<usize>, high: Range<usize>, rank: u32) -> Limited<Range<usize>> {
        const MANY_WORDS: usize = 1 << 12;
        if high.is_empty() {
            return Ok(low);
        }
        let start = self.rows.len();
        let place = self.outputs[rank as usize];
        if low.len() + high.len() > MANY_WORDS {
            self.budget.admit_bytes(Limit::Memory, 16 * (start + low.len() + high.len()) as u64)?;
            self.budget.spend(high.len() / 4)?;
        }
        self.rows.extend_from_within(low.clone());
        self.rows.extend_from_within(high);
        let words = self.rows[start + low.len() + place.word as usize..].iter_mut().step_by(self.stride);
        words.for_each(|word| *word |= 1 << place.shift);
        Ok(start..self.rows.len())
    }

    /// What the search orders its solutions by: the index of each unknown, with the least inputs that will do.
    pub fn sort_key(&mut self, current: &[u64], solution: &[u64]) -> Vec<u64> {
        self.clock += 1;
        let has_inputs = self.whole != self.moves;
        let inputs = if has_inputs { self.least_input(self.whole, current, solution) } else { None };
        let index = |(test, bits): &(Test, u32)| {
            let word = match test {
                Test::Input(lowest) => (inputs.unwrap_or(0) >> lowest) as u64,
                Test::Current(lowest) | Test::Output(lowest) => {
                    solution[lowest.word as usize] >> lowest.shift
                }
            };
            word & u64::MAX >> (u64::BITS - bits)
        };
        self.unknowns.iter().map(index).collect()
    }

    fn least_input(&mut self, mut id: u32, current: &[u64], solution: &[u64]) -> Option<u128> {
        loop {
            let Node { test, low, high, .. } = self.nodes[id as usize];
            id = match test {
                _ if id <= TRUE => return (id == TRUE).then_some(0),
                Test::Current(place) if place.is_set(current) => high,
                Test::Output(place) if place.is_set(solution) => high,
                Test::Current(_) | Test::Output(_) => low,
                Test::Input(place) => {
                    if self.least_inputs[id as usize].0 != self.clock {
                        let set = self.least_input(high, current, solution).map(|rest| rest | 1 << place);
                        let least = self.least_input(low, current, solution).into_iter().chain(set).min();
                        self.least_inputs[id as usize] = (self.clock, least);
                    }
                    return self.least_inputs[id as usize].1;
                }
            };
        }
    }
}
