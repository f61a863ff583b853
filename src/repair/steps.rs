//! A *step* is a pair of labels, those of a state and of a successor. Rules can forbid steps, but cannot tell apart
//! two edges that make the same step.

use crate::base::{Budget, Limited, OrderedSet, index_type};
use crate::formula::Atoms;
use crate::kripke::Kripke;
use crate::kripke::edges::Edge;
use crate::tuning::cost;

index_type!(Step);

pub struct Steps {
    /// None if no two states have the same labels, so that each edge is a step of its own.
    of_edge: Option<Vec<Step>>,
    count: usize,
    /// The labels of a source that do not count.
    pub ignored: Atoms,
}

impl Steps {
    pub fn new(structure: &Kripke, ignored: Atoms, budget: &Budget) -> Limited<Self> {
        budget.spend(cost::INSERTION * structure.state_count())?;
        let (class, class_count) = structure.label_classes();
        if class_count == structure.state_count() && ignored.is_empty() {
            return Ok(Self { of_edge: None, count: structure.edge_count(), ignored });
        }
        let (source, _) = structure.on_atoms(&(&structure.atoms() - &ignored)).label_classes();
        budget.spend(cost::LOOKUP * structure.edge_count())?;
        let mut pairs = OrderedSet::default();
        let steps = structure
            .edges()
            .map(|(_, from, to)| Step::new(pairs.insert_full((source[from.index()], class[to.index()])).0));
        Ok(Self { of_edge: Some(steps.collect()), count: pairs.len(), ignored })
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn of(&self, edge: Edge) -> Step {
        self.of_edge.as_ref().map_or(Step::new(edge.index()), |steps| steps[edge.index()])
    }

    pub fn are_edges(&self) -> bool {
        self.of_edge.is_none()
    }
}
