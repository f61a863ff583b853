//! Direct simulation between states: merges those that simulate each other, and drops ways and edges that
//! ask for more than a neighbour does.

use super::explicit::Automaton;
use super::subsets::{Edge, StateId, Way};
use crate::base::Limited;
use crate::formula::closure::Priority;
use crate::solver::bdd::Bdd;

pub struct Reduced {
    pub ways: Vec<Vec<Way>>,
    pub representative: Vec<StateId>,
}

/// `within[s][t]`: state t accepts all that s does.
struct Preorder {
    within: Vec<Vec<bool>>,
}

impl Preorder {
    fn edge_within(&self, strict: &Edge, lax: &Edge) -> bool {
        let reward = |priority: Priority| match priority.is_good() {
            true => i64::from(u32::MAX - priority.0),
            false => -i64::from(u32::MAX - priority.0),
        };
        self.within[strict.target.index()][lax.target.index()]
            && reward(strict.priority) <= reward(lax.priority)
    }

    /// Guards aside.
    fn way_within(&self, strict: &Way, lax: &Way) -> bool {
        self.edge_within(&strict.all, &lax.all)
            && lax.some.iter().all(|wanted| strict.edges().any(|edge| self.edge_within(edge, wanted)))
    }
}

impl Automaton<'_> {
    pub(super) fn simulate(&mut self) -> Limited<Reduced> {
        let count = self.ways.len();
        let ways = self.ways.clone();
        let mut simulation = Preorder { within: vec![vec![true; count]; count] };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (strict, lax) in (0..count).rev().flat_map(|strict| (0..count).map(move |lax| (strict, lax)))
            {
                if strict != lax && simulation.within[strict][lax] {
                    for way in &ways[strict] {
                        if !self.is_covered(way, &ways[lax], &simulation)? {
                            (simulation.within[strict][lax], changed) = (false, true);
                            break;
                        }
                    }
                }
            }
        }
        let first_equal = |state: usize| {
            let equal = |other: &usize| simulation.within[state][*other] && simulation.within[*other][state];
            StateId::new((0..state).find(equal).unwrap_or(state))
        };
        Ok(Reduced {
            representative: (0..count).map(first_equal).collect(),
            ways: ways.into_iter().map(|own| self.prune(own, &simulation)).collect::<Limited<_>>()?,
        })
    }

    /// Whether, whenever the guard of `way` holds, one of `others` applies and asks no more.
    fn is_covered(&mut self, way: &Way, others: &[Way], simulation: &Preorder) -> Limited<bool> {
        self.budget.spend(1 + others.len())?;
        let mut uncovered = way.guard;
        for other in others.iter().filter(|other| simulation.way_within(way, other)) {
            uncovered = self.conditions.manager.minus(uncovered, other.guard)?;
            if uncovered == Bdd::FALSE {
                break;
            }
        }
        Ok(uncovered == Bdd::FALSE)
    }

    fn prune(&mut self, mut ways: Vec<Way>, simulation: &Preorder) -> Limited<Vec<Way>> {
        for way in &mut ways {
            for index in (0..way.some.len()).rev() {
                let edge = way.some.remove(index);
                if !way.edges().any(|other| simulation.edge_within(other, &edge)) {
                    way.some.insert(index, edge);
                }
            }
        }
        for index in (0..ways.len()).rev() {
            let way = ways.remove(index);
            if !self.is_covered(&way, &ways, simulation)? {
                ways.insert(index, way);
            }
        }
        Ok(ways)
    }
}
