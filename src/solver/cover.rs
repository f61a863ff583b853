//! From a decision diagram to an irredundant sum of products, after Minato and Morreale.

use super::bdd::{Bdd, Level, Manager};
use crate::base::{Budget, Limited, deep};

/// A conjunction of literals.
pub type Cube = Vec<(Level, bool)>;

/// Cubes whose disjunction lies between `lower` and `upper`.
pub fn cover(manager: &mut Manager, lower: Bdd, upper: Bdd, budget: &Budget) -> Limited<Vec<Cube>> {
    let mut search = CubeSearch { manager, budget, prefix: Vec::new(), cubes: Vec::new() };
    search.between(lower, upper)?;
    Ok(search.cubes)
}

struct CubeSearch<'a, 'b> {
    manager: &'a mut Manager<'b>,
    budget: &'a Budget,
    prefix: Cube,
    cubes: Vec<Cube>,
}

impl CubeSearch<'_, '_> {
    /// Adds cubes that extend the prefix, and returns what they cover.
    fn between(&mut self, lower: Bdd, upper: Bdd) -> Limited<Bdd> {
        self.budget.spend(5)?;
        if lower == Bdd::FALSE {
            return Ok(lower);
        }
        if upper == Bdd::TRUE {
            self.cubes.push(self.prefix.clone());
            return Ok(upper);
        }
        let level = self.manager.top(lower).level.min(self.manager.top(upper).level);
        let lowers = self.manager.cofactors(lower, level);
        let uppers = self.manager.cofactors(upper, level);
        let mut side = |value: bool, lower: Bdd, upper: Bdd, other_upper: Bdd| {
            let only_here = self.manager.minus(lower, other_upper)?;
            self.prefix.push((level, value));
            let covered = deep(|| self.between(only_here, upper))?;
            self.prefix.pop();
            Ok((covered, self.manager.minus(lower, covered)?))
        };
        let (high, high_rest) = side(true, lowers.1, uppers.1, uppers.0)?;
        let (low, low_rest) = side(false, lowers.0, uppers.0, uppers.1)?;
        let rest = self.manager.or(low_rest, high_rest)?;
        let common = self.manager.and(uppers.0, uppers.1)?;
        let either = deep(|| self.between(rest, common))?;
        let split = self.manager.decision(level, low, high)?;
        self.manager.or(split, either)
    }
}
