//! The smallest sets with a property that larger sets inherit, such as being enough to change.
//!
//! A set that fails is grown until it is a largest one that does. Any set that passes has a member outside it, so
//! only sets that meet all such complements are tried.

use std::collections::BTreeSet;

use crate::base::{Budget, Limited, deep};
use crate::tuning::cost;
use crate::tuning::repair::{GROWTH_STEPS, MOST_BLAMED_SETS, OTHER_SETS_STEPS};

/// Members are numbered from 0.
pub type Members = BTreeSet<usize>;
pub type Test<'a> = dyn FnMut(&Members) -> Limited<bool> + 'a;

struct Search<'a, 't> {
    count: usize,
    passes: &'a mut Test<'t>,
    /// Each set that passes has a member of each of these.
    demands: Vec<Members>,
    found: Vec<Members>,
    budget: &'a Budget,
}

/// Some of the smallest sets of `count` members that pass; none if not even all members do.
pub fn smallest_sets(count: usize, passes: &mut Test, budget: &Budget) -> Limited<Vec<Members>> {
    let mut search = Search { count, passes, demands: Vec::new(), found: Vec::new(), budget };
    for size in 0..=count {
        if search.find_one(size)? {
            budget.attempt(OTHER_SETS_STEPS, || {
                while search.found.len() < MOST_BLAMED_SETS && search.find_one(size)? {}
                Ok(())
            })?;
            break;
        }
    }
    search.found.sort();
    Ok(search.found)
}

impl Search<'_, '_> {
    /// Whether there is one more set of this size. No smaller one may pass.
    fn find_one(&mut self, size: usize) -> Limited<bool> {
        while let Some(mut set) = self.candidate(&Members::new(), size)? {
            self.budget.report("trying sets of signals", Some(size as u64), Some(self.count as u64));
            if (self.passes)(&set)? {
                self.found.push(set);
                return Ok(true);
            }
            for member in 0..self.count {
                if set.insert(member)
                    && self.budget.attempt(GROWTH_STEPS, || (self.passes)(&set))? != Some(false)
                {
                    set.remove(&member);
                }
            }
            self.demands.push((0..self.count).filter(|member| !set.contains(member)).collect());
        }
        Ok(false)
    }

    /// A new set of at most `size` members that extends `chosen` and meets all demands.
    fn candidate(&self, chosen: &Members, size: usize) -> Limited<Option<Members>> {
        self.budget.spend(cost::LOOKUP * (1 + self.demands.len()))?;
        let unmet = self.demands.iter().filter(|demand| demand.is_disjoint(chosen));
        let Some(demand) = unmet.min_by_key(|demand| demand.len()) else {
            return Ok((!self.found.contains(chosen)).then(|| chosen.clone()));
        };
        for member in demand.iter().filter(|_| chosen.len() < size) {
            let larger = chosen.iter().chain([member]).copied().collect();
            if let Some(set) = deep(|| self.candidate(&larger, size))? {
                return Ok(Some(set));
            }
        }
        Ok(None)
    }
}
