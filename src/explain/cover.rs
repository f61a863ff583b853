//! A short disjunction of conjunctions that picks out some points, which are states or steps.
//!
//! Each case starts from a point that is still to be covered, and conjoins small formulas that hold there, the
//! one that rules out most unwanted points for its size first. Formulas about the present come cheapest.

use std::rc::Rc;

use fixedbitset::FixedBitSet;

use crate::base::{Budget, Limited};
use crate::formula::Formula;
use crate::tuning::cost;
use crate::tuning::forget::STARTS;

pub type Points = FixedBitSet;

#[derive(Clone)]
pub struct Piece {
    pub formula: Formula,
    pub truth: Rc<Points>,
    pub price: u64,
}

pub struct Case {
    pub formula: Formula,
    pub truth: Points,
    price: u64,
}

/// Where no piece helps, gives one that holds at a point and fails at some of the others.
pub type Separator<'a> = dyn FnMut(usize, &Points) -> Limited<Piece> + 'a;

pub struct Coverer<'a> {
    /// The points that matter.
    pub universe: Points,
    pub pieces: Vec<Piece>,
    /// Whether to stop once a sample of many points has no case that fits into the room.
    pub may_give_up: bool,
    pub budget: &'a Budget,
}

impl Coverer<'_> {
    /// Cases that hold at no point outside `wanted`, and cover as much of it as fits into `room`. None is covered by
    /// the others.
    pub fn cover(&self, wanted: &Points, mut room: u64, separate: &mut Separator) -> Limited<Vec<Case>> {
        let mut unwanted = self.universe.clone();
        unwanted.difference_with(wanted);
        let mut open = wanted.clone();
        let mut cases = Vec::<Case>::new();
        let mut starts = open.clone();
        while !starts.is_clear() {
            self.budget.report("looking for conditions", Some(cases.len() as u64), None);
            let stride = starts.count_ones(..).div_ceil(STARTS);
            let mut options = Vec::new();
            for start in starts.ones().step_by(stride).collect::<Vec<_>>() {
                let case = self.case(start, &open, &unwanted, separate)?;
                starts.set(start, case.formula.size() <= room);
                options.extend((case.formula.size() <= room).then_some(case));
            }
            let merit = |case: &Case| {
                (!case.formula.is_temporal(), 1000 * case.truth.intersection_count(&open) as u64 / case.price)
            };
            match options.into_iter().rev().max_by_key(merit) {
                Some(best) => {
                    open.difference_with(&best.truth);
                    starts.difference_with(&best.truth);
                    room = room.saturating_sub(best.formula.size().saturating_add(1));
                    cases.push(best);
                }
                None if self.may_give_up && stride > STARTS => break,
                None => {}
            }
        }
        self.drop_covered(cases, wanted)
    }

    fn drop_covered(&self, mut cases: Vec<Case>, wanted: &Points) -> Limited<Vec<Case>> {
        let mut coverers = vec![0u32; self.universe.len()];
        cases.iter().flat_map(|case| case.truth.intersection(wanted)).for_each(|point| coverers[point] += 1);
        for index in (0..cases.len()).rev() {
            self.budget.spend(self.universe.len() / 16)?;
            if cases[index].truth.intersection(wanted).all(|point| coverers[point] > 1) {
                cases.remove(index).truth.intersection(wanted).for_each(|point| coverers[point] -= 1);
            }
        }
        Ok(cases)
    }

    /// A conjunction that holds at `start` and at no `unwanted` point.
    fn case(
        &self,
        start: usize,
        open: &Points,
        unwanted: &Points,
        separate: &mut Separator,
    ) -> Limited<Case> {
        let mut usable: Vec<&Piece> =
            self.pieces.iter().filter(|piece| piece.truth.contains(start)).collect();
        let present = usable.iter().filter(|piece| !piece.formula.is_temporal());
        if present.fold(unwanted.clone(), |rest, piece| &rest & &*piece.truth).is_clear() {
            usable.retain(|piece| !piece.formula.is_temporal());
        }
        let mut chosen = Vec::<Piece>::new();
        let mut bad = unwanted.clone();
        let mut good = open.clone();
        while !bad.is_clear() {
            self.budget.spend(usable.len() * (cost::OPERAND + self.universe.len() / 200))?;
            let left = bad.count_ones(..);
            usable.retain(|piece| piece.truth.intersection_count(&bad) < left);
            let merit = |piece: &&&Piece| {
                let excluded = left - piece.truth.intersection_count(&bad);
                let kept = piece.truth.intersection_count(&good);
                64 * (excluded * kept) as u64 / piece.price
            };
            let piece = match usable.iter().rev().max_by_key(merit) {
                Some(piece) => (*piece).clone(),
                None => separate(start, &bad)?,
            };
            bad.intersect_with(&piece.truth);
            good.intersect_with(&piece.truth);
            assert!(bad.count_ones(..) < left, "a wanted point is like an unwanted one");
            chosen.push(piece);
        }
        self.drop_needless(&mut chosen, unwanted);
        self.widen(&mut chosen, start, open, unwanted)?;
        chosen.sort_by_key(|piece| {
            (piece.formula.is_temporal(), piece.formula.as_literal().map(|(atom, _)| atom))
        });
        let price = chosen.iter().fold(1u64, |sum, piece| sum.saturating_add(piece.price));
        Ok(Case {
            truth: self.meet(&chosen),
            formula: Formula::all(chosen.into_iter().map(|piece| piece.formula)),
            price,
        })
    }

    /// The points where all the pieces hold.
    fn meet(&self, pieces: &[Piece]) -> Points {
        pieces.iter().fold(self.universe.clone(), |set, piece| &set & &*piece.truth)
    }

    fn drop_needless(&self, chosen: &mut Vec<Piece>, unwanted: &Points) {
        for index in (0..chosen.len()).rev() {
            let piece = chosen.remove(index);
            if !self.meet(chosen).is_disjoint(unwanted) {
                chosen.insert(index, piece);
            }
        }
    }

    /// With the others fixed, another piece may cover more in the place of one.
    fn widen(&self, chosen: &mut Vec<Piece>, start: usize, open: &Points, unwanted: &Points) -> Limited<()> {
        for index in 0..chosen.len() {
            self.budget.spend(self.pieces.len() * (cost::OPERAND + self.universe.len() / 200))?;
            let own = chosen.remove(index);
            let rest = self.meet(chosen);
            let risky = &rest & unwanted;
            let useful = &rest & open;
            let is_fit = |piece: &&Piece| {
                piece.price <= own.price + 1 && piece.truth.contains(start) && piece.truth.is_disjoint(&risky)
            };
            let gain = |piece: &Piece| piece.truth.intersection_count(&useful);
            let better = self
                .pieces
                .iter()
                .filter(is_fit)
                .filter(|piece| gain(piece) > gain(&own))
                .rev()
                .max_by_key(|piece| gain(piece));
            chosen.insert(index, better.unwrap_or(&own).clone());
        }
        Ok(())
    }
}
