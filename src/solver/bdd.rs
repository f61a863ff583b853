//! Reduced ordered binary decision diagrams.
//!
//! The engine needs three things that the BDD crates do not offer together: a manager that costs
//! microseconds to create, since shortening one formula makes hundreds; operations that can be stopped
//! midway; and work counted in steps, so that results do not depend on the clock.

use rustc_hash::FxHashMap;

use crate::base::{Budget, Limit, Limited, OrderedSet, deep};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bdd(u32);

impl Bdd {
    pub const FALSE: Bdd = Bdd(0);
    pub const TRUE: Bdd = Bdd(1);

    pub fn constant(value: bool) -> Self {
        Self(u32::from(value))
    }
}

/// A variable; smaller levels are nearer the root. Levels need not be consecutive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(pub u64);

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Decision {
    pub level: Level,
    pub low: Bdd,
    pub high: Bdd,
}

/// Names an operation in the cache.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Operation(u32);

const AND: Operation = Operation(1);
const OR: Operation = Operation(2);
const MINUS: Operation = Operation(3);

/// What [`Manager::substitute`] does with a variable.
pub enum Fate {
    Fix(bool),
    /// Renaming must keep the order of the variables.
    Become(Level),
}

/// A set of variables to quantify, with its own name in the cache.
pub struct Quantified<F>(Operation, F);

#[derive(Clone, Copy)]
struct Remembered {
    key: (Operation, Bdd, Bdd),
    result: Bdd,
}

const NOTHING: Remembered = Remembered { key: (Operation(0), Bdd::FALSE, Bdd::FALSE), result: Bdd::FALSE };
const LARGEST_CACHE: usize = 1 << 22;

pub struct Manager<'a> {
    nodes: Vec<Decision>,
    /// Open addressing; `FALSE` marks a free slot.
    unique: Vec<Bdd>,
    cache: Vec<Remembered>,
    operations: u32,
    depth: u32,
    /// The steps for one node. Tables that outgrow the processor's caches make each slower.
    price: usize,
    budget: &'a Budget,
}

fn mix(first: u64, second: Bdd, third: Bdd) -> usize {
    let packed = u64::from(second.0) << 32 | u64::from(third.0);
    let hash = (first.wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(23) ^ packed)
        .wrapping_mul(0xD6E8_FEB8_6659_FD93);
    ((hash ^ hash >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as usize
}

impl<'a> Manager<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        let terminal = |value| Decision { level: Level(u64::MAX), low: value, high: value };
        Self {
            nodes: vec![terminal(Bdd::FALSE), terminal(Bdd::TRUE)],
            unique: vec![Bdd::FALSE; 1 << 10],
            cache: vec![NOTHING; 1 << 9],
            operations: MINUS.0,
            depth: 0,
            price: 3,
            budget,
        }
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The top decision; for a constant, one below all variables with itself on both sides.
    #[inline]
    pub fn top(&self, f: Bdd) -> Decision {
        self.nodes[f.0 as usize]
    }

    #[inline]
    pub fn cofactors(&self, f: Bdd, level: Level) -> (Bdd, Bdd) {
        let top = self.top(f);
        if top.level == level { (top.low, top.high) } else { (f, f) }
    }

    pub fn decision(&mut self, level: Level, low: Bdd, high: Bdd) -> Limited<Bdd> {
        if low == high {
            return Ok(low);
        }
        debug_assert!(
            level < self.top(low).level && level < self.top(high).level,
            "levels ascend along every path"
        );
        let node = Decision { level, low, high };
        let slot = self.slot(node);
        if self.unique[slot] != Bdd::FALSE {
            return Ok(self.unique[slot]);
        }
        let id = Bdd(self.nodes.len() as u32);
        self.unique[slot] = id;
        self.nodes.push(node);
        if 2 * self.nodes.len() > self.unique.len() {
            self.grow()?;
        }
        Ok(id)
    }

    #[inline]
    fn slot(&self, node: Decision) -> usize {
        let mask = self.unique.len() - 1;
        let mut slot = mix(node.level.0, node.low, node.high) & mask;
        while self.unique[slot] != Bdd::FALSE && self.top(self.unique[slot]) != node {
            slot = (slot + 1) & mask;
        }
        slot
    }

    #[cold]
    fn grow(&mut self) -> Limited<()> {
        let slots = 2 * self.unique.len();
        self.budget.admit_bytes(Limit::Memory, (slots * size_of::<Decision>()) as u64)?;
        self.unique = vec![Bdd::FALSE; slots];
        self.price = 3 + 2 * slots.ilog2().saturating_sub(16) as usize;
        for index in 2..self.nodes.len() {
            let node = self.nodes[index];
            let mut slot = mix(node.level.0, node.low, node.high) & (slots - 1);
            while self.unique[slot] != Bdd::FALSE {
                slot = (slot + 1) & (slots - 1);
            }
            self.unique[slot] = Bdd(index as u32);
        }
        if self.cache.len() < LARGEST_CACHE {
            self.cache.extend_from_within(..);
        }
        Ok(())
    }

    /// Looks the result up, or computes and remembers it.
    #[inline]
    pub fn cached(
        &mut self,
        key: (Operation, Bdd, Bdd),
        compute: impl FnOnce(&mut Self) -> Limited<Bdd>,
    ) -> Limited<Bdd> {
        let hash = mix(u64::from(key.0.0), key.1, key.2);
        let entry = self.cache[hash & (self.cache.len() - 1)];
        if entry.key == key {
            return Ok(entry.result);
        }
        self.budget.spend(self.price)?;
        self.depth += 1;
        let result = if self.depth.is_multiple_of(64) { deep(|| compute(self)) } else { compute(self) };
        self.depth -= 1;
        let slot = hash & (self.cache.len() - 1);
        let result = result?;
        self.cache[slot] = Remembered { key, result };
        Ok(result)
    }

    pub fn literal(&mut self, level: Level, positive: bool) -> Limited<Bdd> {
        self.decision(level, Bdd::constant(!positive), Bdd::constant(positive))
    }

    /// The conjunction of ascending `levels`.
    pub fn cube(&mut self, levels: &[Level]) -> Limited<Bdd> {
        levels.iter().rev().try_fold(Bdd::TRUE, |rest, level| self.decision(*level, Bdd::FALSE, rest))
    }

    pub fn and(&mut self, f: Bdd, g: Bdd) -> Limited<Bdd> {
        match (f.min(g), f.max(g)) {
            (Bdd::FALSE, _) => Ok(Bdd::FALSE),
            (f, g) if f == Bdd::TRUE || f == g => Ok(g),
            (f, g) => self.descend(AND, f, g, Self::and),
        }
    }

    pub fn or(&mut self, f: Bdd, g: Bdd) -> Limited<Bdd> {
        match (f.min(g), f.max(g)) {
            (f, g) if f == Bdd::FALSE || f == g => Ok(g),
            (Bdd::TRUE, _) => Ok(Bdd::TRUE),
            (f, g) => self.descend(OR, f, g, Self::or),
        }
    }

    /// `f & !g`.
    pub fn minus(&mut self, f: Bdd, g: Bdd) -> Limited<Bdd> {
        match (f, g) {
            _ if f == Bdd::FALSE || g == Bdd::TRUE || f == g => Ok(Bdd::FALSE),
            (_, Bdd::FALSE) => Ok(f),
            _ => self.descend(MINUS, f, g, Self::minus),
        }
    }

    /// `level -> f`.
    pub fn provided(&mut self, level: Level, f: Bdd) -> Limited<Bdd> {
        let absent = self.literal(level, false)?;
        self.or(absent, f)
    }

    #[inline]
    fn descend(
        &mut self,
        operation: Operation,
        f: Bdd,
        g: Bdd,
        apply: impl Fn(&mut Self, Bdd, Bdd) -> Limited<Bdd>,
    ) -> Limited<Bdd> {
        self.cached((operation, f, g), |this| {
            let level = this.top(f).level.min(this.top(g).level);
            let (f_low, f_high) = this.cofactors(f, level);
            let (g_low, g_high) = this.cofactors(g, level);
            let low = apply(this, f_low, g_low)?;
            let high = apply(this, f_high, g_high)?;
            this.decision(level, low, high)
        })
    }

    pub fn all(&mut self, parts: Vec<Bdd>) -> Limited<Bdd> {
        self.reduce(parts, Bdd::TRUE, Self::and)
    }

    pub fn any(&mut self, parts: Vec<Bdd>) -> Limited<Bdd> {
        self.reduce(parts, Bdd::FALSE, Self::or)
    }

    /// Combines from the bottom of the order up, so that local parts cost only their own size.
    fn reduce(
        &mut self,
        mut parts: Vec<Bdd>,
        neutral: Bdd,
        apply: fn(&mut Self, Bdd, Bdd) -> Limited<Bdd>,
    ) -> Limited<Bdd> {
        parts.sort_by_key(|part| self.top(*part).level);
        parts.into_iter().rev().try_fold(neutral, |rest, part| apply(self, part, rest))
    }

    pub fn new_operation(&mut self) -> Operation {
        if self.operations == u32::MAX {
            self.cache.fill(NOTHING);
            self.operations = u32::MAX / 2;
        }
        self.operations += 1;
        Operation(self.operations)
    }

    pub fn quantified<F: Fn(Level) -> bool>(&mut self, contains: F) -> Quantified<F> {
        Quantified(self.new_operation(), contains)
    }

    /// `f & g` with the variables of `set` quantified existentially.
    pub fn and_exists<F: Fn(Level) -> bool>(&mut self, f: Bdd, g: Bdd, set: &Quantified<F>) -> Limited<Bdd> {
        let (f, g) = (f.min(g), f.max(g));
        if f == Bdd::FALSE || g == Bdd::TRUE {
            return Ok(f);
        }
        self.cached((set.0, f, g), |this| {
            let level = this.top(f).level.min(this.top(g).level);
            let (f_low, f_high) = this.cofactors(f, level);
            let (g_low, g_high) = this.cofactors(g, level);
            let low = this.and_exists(f_low, g_low, set)?;
            let hidden = set.1(level);
            if hidden && low == Bdd::TRUE {
                return Ok(low);
            }
            let high = this.and_exists(f_high, g_high, set)?;
            if hidden { this.or(low, high) } else { this.decision(level, low, high) }
        })
    }

    /// Fixes or renames each variable of `f`.
    pub fn substitute(&mut self, f: Bdd, fate: impl Fn(Level) -> Fate) -> Limited<Bdd> {
        let operation = self.new_operation();
        self.substitute_as(operation, f, &fate)
    }

    /// The same under a name in the cache, which must always come with the same `fate`.
    pub fn substitute_as(
        &mut self,
        operation: Operation,
        f: Bdd,
        fate: &impl Fn(Level) -> Fate,
    ) -> Limited<Bdd> {
        if f <= Bdd::TRUE {
            return Ok(f);
        }
        self.cached((operation, f, f), |this| {
            let Decision { level, low, high } = this.top(f);
            match fate(level) {
                Fate::Fix(value) => this.substitute_as(operation, if value { high } else { low }, fate),
                Fate::Become(level) => {
                    let low = this.substitute_as(operation, low, fate)?;
                    let high = this.substitute_as(operation, high, fate)?;
                    this.decision(level, low, high)
                }
            }
        })
    }

    /// The assignments of `f` in which no `chosen` variable is true without need. `f` must be monotone in those.
    pub fn minimal(&mut self, f: Bdd, chosen: &[Level]) -> Limited<Bdd> {
        let operation = self.new_operation();
        self.minimal_as(operation, f, chosen)
    }

    fn minimal_as(&mut self, operation: Operation, f: Bdd, chosen: &[Level]) -> Limited<Bdd> {
        if f == Bdd::FALSE || (f == Bdd::TRUE && chosen.is_empty()) {
            return Ok(f);
        }
        self.cached((operation, f, Bdd(chosen.len() as u32)), |this| {
            let top = this.top(f).level;
            let (level, is_chosen) = match chosen.first() {
                Some(&first) if first <= top => (first, true),
                _ => (top, false),
            };
            let (low, high) = this.cofactors(f, level);
            let rest = &chosen[usize::from(is_chosen)..];
            let least_low = this.minimal_as(operation, low, rest)?;
            let least_high = match is_chosen && low == high {
                true => Bdd::FALSE,
                false => this.minimal_as(operation, high, rest)?,
            };
            let least_high = if is_chosen { this.minus(least_high, low)? } else { least_high };
            this.decision(level, least_low, least_high)
        })
    }

    /// The true variables, ascending, of a satisfying assignment whose true variables cost least.
    pub fn cheapest(&self, f: Bdd, price: impl Fn(Level) -> u64) -> Limited<Option<Vec<Level>>> {
        let mut cost = FxHashMap::from_iter([(Bdd::FALSE, u64::MAX), (Bdd::TRUE, 0)]);
        let mut pending = vec![f];
        while let Some(&node) = pending.last() {
            self.budget.spend(2)?;
            let Decision { level, low, high } = self.top(node);
            match (cost.get(&low).copied(), cost.get(&high).copied()) {
                (None, _) => pending.push(low),
                (Some(low), None) if low > 0 => pending.push(high),
                (Some(low), high) => {
                    let high =
                        high.filter(|_| node > Bdd::TRUE).map(|high| high.saturating_add(price(level)));
                    cost.insert(node, high.map_or(low, |high| high.min(low)));
                    pending.pop();
                }
            }
        }
        let mut node = f;
        let mut chosen = Vec::new();
        while node > Bdd::TRUE {
            let Decision { level, low, high } = self.top(node);
            node = if low != Bdd::FALSE && cost[&low] == cost[&node] {
                low
            } else {
                chosen.push(level);
                high
            };
        }
        Ok((node == Bdd::TRUE).then_some(chosen))
    }

    /// The nodes that the roots use, each after those below it. `FALSE` and `TRUE` come first.
    pub fn nodes_of(&self, roots: &[Bdd]) -> Limited<OrderedSet<Bdd>> {
        let mut found: OrderedSet<Bdd> = [Bdd::FALSE, Bdd::TRUE].iter().chain(roots).copied().collect();
        let mut done = 0;
        while let Some(Decision { low, high, .. }) = found.get_index(done).map(|node| self.top(*node)) {
            self.budget.spend(5)?;
            found.extend([low, high]);
            done += 1;
        }
        found.sort_unstable();
        Ok(found)
    }

    /// The number of assignments to the ascending `levels` that satisfy `f`, which has no other variable.
    pub fn count(&self, f: Bdd, levels: &[Level]) -> Limited<f64> {
        let nodes = self.nodes_of(&[f])?;
        let mut counts = vec![0.0, 1.0];
        let rank = |node: Bdd| levels.partition_point(|level| *level < self.top(node).level);
        let from = |counts: &[f64], node: Bdd, first: usize| match node {
            Bdd::FALSE => 0.0,
            _ => counts[nodes.get_index_of(&node).unwrap_or(0)] * ((rank(node) - first) as f64).exp2(),
        };
        for &node in &nodes[2..] {
            let Decision { low, high, .. } = self.top(node);
            let next = rank(node) + 1;
            counts.push(from(&counts, low, next) + from(&counts, high, next));
        }
        Ok(from(&counts, f, 0))
    }

    pub fn evaluate(&self, mut f: Bdd, value: impl Fn(Level) -> bool) -> bool {
        while f > Bdd::TRUE {
            let Decision { level, low, high } = self.top(f);
            f = if value(level) { high } else { low };
        }
        f == Bdd::TRUE
    }

    /// Frees all nodes that `roots` do not use. Every other handle becomes invalid.
    pub fn retain(&mut self, mut roots: Vec<&mut Bdd>) -> Limited<()> {
        let mut image = vec![Bdd::FALSE; self.nodes.len()];
        roots.iter().for_each(|root| image[root.0 as usize] = Bdd::TRUE);
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if image[index] == Bdd::TRUE {
                (image[node.low.0 as usize], image[node.high.0 as usize]) = (Bdd::TRUE, Bdd::TRUE);
            }
        }
        (image[0], image[1]) = (Bdd::FALSE, Bdd::TRUE);
        let mut fresh = Self { operations: self.operations, ..Self::new(self.budget) };
        for (index, node) in self.nodes.iter().enumerate().skip(2) {
            if image[index] == Bdd::TRUE {
                image[index] =
                    fresh.decision(node.level, image[node.low.0 as usize], image[node.high.0 as usize])?;
            }
        }
        roots.iter_mut().for_each(|root| **root = image[root.0 as usize]);
        *self = fresh;
        Ok(())
    }
}
