//! Routes the edges of a structure. Each takes the gentlest curve that avoids the other states and, where it can,
//! the other edges and the margins.

use super::document::Figure;
use super::drawing::{Curve, Drawing, Joint, Link, Point, Shape};
use crate::base::{Budget, Limited, OrderedSet};
use crate::kripke::State;

const BENDS: [f64; 10] = [0.0, 22.0, 36.0, 52.0, 70.0, 90.0, 115.0, 145.0, 185.0, 240.0];
/// With more edges no routing makes a picture readable, so they are drawn directly.
pub const MOST_ROUTED_EDGES: usize = 150;

/// Distances, in points.
const CLEAR_OF_A_STATE: f64 = 7.0;
const CLEAR_OF_AN_EDGE: f64 = 5.0;

/// Penalties, in points of detour.
const LOPSIDED: usize = 300;
pub const CROSSING: usize = 90;
const ALONG_AN_EDGE: usize = 25;
const BY_A_STATE: usize = 1000;
const THROUGH_A_STATE: usize = 4000;
const INTO_THE_MARGIN: usize = 150;
const FOR_A_POINT_OF_MARGIN: f64 = 8.0;

/// Adds the edges to a drawing of the states, within this width if possible. Gives the penalty for all that they
/// run into.
pub fn add_edges(drawing: &mut Drawing, figure: &Figure, width: f64, budget: &Budget) -> Limited<usize> {
    let structure = &figure.structure;
    let marked: OrderedSet<&[State]> = figure.path.windows(2).collect();
    let edges =
        structure.states().flat_map(|from| structure.successors(from).iter().map(move |to| (from, *to)));
    let mut edges: Vec<(State, State)> = edges.collect();
    let reach =
        |(from, to): &(State, State)| drawing.shapes[to.index()].centre - drawing.shapes[from.index()].centre;
    edges.sort_by_key(|edge| (edge.0 == edge.1, reach(edge).y <= 0.0, reach(edge).length() as u64));
    let mut tracks = Vec::from_iter(drawing.links.iter().map(|link| Track::of(&link.curve)));
    let mut total = 0;
    for (from, to) in edges {
        let ends = [from.index(), to.index()];
        let is_mutual = structure.successors(to).binary_search(&from).is_ok();
        let options = curves(&drawing.shapes[ends[0]], &drawing.shapes[ends[1]], is_mutual);
        let trimmed = |curve: Curve| curve.between(&drawing.shapes[ends[0]], &drawing.shapes[ends[1]]);
        let mut chosen = trimmed(options[0].1);
        budget.spend(100)?;
        if structure.edge_count() <= MOST_ROUTED_EDGES {
            budget.spend(100 * options.len() * (1 + tracks.len()))?;
            let frame = drawing.frame();
            let mut least = usize::MAX;
            for (detour, curve) in options {
                if detour >= least {
                    continue;
                }
                let curve = trimmed(curve);
                let track = Track::of(&curve);
                let mut penalty =
                    detour + track.overhang(frame, width) + track.collisions(&drawing.shapes, ends);
                for other in &tracks {
                    if penalty >= least {
                        break;
                    }
                    penalty += track.conflict(other);
                }
                if penalty < least {
                    least = penalty;
                    chosen = curve;
                }
            }
            let track = Track::of(&chosen);
            total += track.collisions(&drawing.shapes, ends);
            total += tracks.iter().map(|other| track.conflict(other)).sum::<usize>();
            tracks.push(track);
        }
        drawing.links.push(Link {
            from: Some(from.index()),
            to: to.index(),
            joint: Joint::Nearest,
            curve: chosen,
            is_marked: marked.contains(&[from, to][..]),
        });
    }
    Ok(total)
}

/// Whether some edge found no way around the states.
pub fn has_edge_through_state(drawing: &Drawing) -> bool {
    drawing.links.iter().any(|link| {
        let ends = [link.from.unwrap_or(link.to), link.to];
        let mut others = drawing.shapes.iter().enumerate().filter(|(index, _)| !ends.contains(index));
        others.any(|(_, shape)| link.curve.samples().any(|point| shape.contains(point, 0.0)))
    })
}

/// The ways to draw an edge from centre to centre, each with a penalty for its detour.
fn curves(from: &Shape, to: &Shape, is_mutual: bool) -> Vec<(usize, Curve)> {
    let start = from.centre;
    let end = to.centre;
    if std::ptr::eq(from, to) {
        let loop_towards = |(rank, way): (usize, Point)| {
            let out = start + Point::new(way.x * from.half.x, way.y * from.half.y) * (4.0 / 3.0) + way * 24.0;
            let side = Point::new(-way.y, way.x) * 30.0;
            (rank, Curve([start, out - side, out + side, start]))
        };
        let ways = [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.8, 0.8), (-0.8, 0.8), (0.8, -0.8), (-0.8, -0.8)];
        return ways.into_iter().map(|(x, y)| Point::new(x, y)).enumerate().map(loop_towards).collect();
    }
    let along = end - start;
    let length = (end - start).length();
    let normal = Point::new(along.y, -along.x) * (1.0 / length);
    let bends = BENDS.into_iter().skip(usize::from(is_mutual)).flat_map(|bend| [bend, -bend]);
    // A lopsided curve can slip between two states where no even one does.
    let shapes = [(1.0, 1.0, 0), (1.0, 0.0, LOPSIDED), (0.0, 1.0, LOPSIDED), (1.0, -1.0, 2 * LOPSIDED)];
    let bent = |(bend, (early, late, penalty)): (f64, (f64, f64, usize))| {
        let bend = if is_mutual { bend * 0.7 } else { bend };
        let inset = along * (0.3 - bend.abs() / 600.0);
        let curve =
            Curve([start, start + inset + normal * bend * early, end - inset + normal * bend * late, end]);
        (bend.abs() as usize + penalty, curve)
    };
    bends.flat_map(|bend| shapes.map(|shape| (bend, shape))).map(bent).collect()
}

/// A rectangle around some points.
#[derive(Clone, Copy)]
struct Bounds {
    low: Point,
    high: Point,
}

impl Bounds {
    fn around(points: &[Point]) -> Self {
        let widen = |Self { low, high }, point: &Point| Self {
            low: Point::new(low.x.min(point.x), low.y.min(point.y)),
            high: Point::new(high.x.max(point.x), high.y.max(point.y)),
        };
        points.iter().fold(Self { low: points[0], high: points[0] }, widen)
    }

    /// False only if nothing in it can cross, or be too close to, anything in the other.
    fn is_near(self, other: Self) -> bool {
        self.low.x <= other.high.x + CLEAR_OF_A_STATE
            && other.low.x <= self.high.x + CLEAR_OF_A_STATE
            && self.low.y <= other.high.y + CLEAR_OF_A_STATE
            && other.low.y <= self.high.y + CLEAR_OF_A_STATE
    }
}

/// A curve as a chain of short lines.
struct Track {
    points: Vec<Point>,
    bounds: Bounds,
}

impl Track {
    fn of(curve: &Curve) -> Self {
        let points = Vec::from_iter(curve.samples());
        Self { bounds: Bounds::around(&points), points }
    }

    /// The penalty for making a picture with this frame wider, and wider than it may be.
    fn overhang(&self, (corner, size): (Point, Point), width: f64) -> usize {
        let left = corner.x.min(self.bounds.low.x - 1.0);
        let right = (corner.x + size.x).max(self.bounds.high.x + 1.0);
        let excess = right - left - width.max(size.x + 0.01);
        if excess > 0.0 { INTO_THE_MARGIN + (excess * FOR_A_POINT_OF_MARGIN) as usize } else { 0 }
    }

    /// The penalty for running through other states than its ends, or close by them.
    fn collisions(&self, shapes: &[Shape], ends: [usize; 2]) -> usize {
        let is_in_reach = |(index, shape): &(usize, &Shape)| {
            let bounds = Bounds { low: shape.centre - shape.half, high: shape.centre + shape.half };
            !ends.contains(index) && self.bounds.is_near(bounds)
        };
        let touches = |shape: &Shape, margin| self.points.iter().any(|point| shape.contains(*point, margin));
        let penalty = |(_, shape): (usize, &Shape)| match touches(shape, CLEAR_OF_A_STATE) {
            false => 0,
            true if touches(shape, 1.0) => THROUGH_A_STATE,
            true => BY_A_STATE,
        };
        shapes.iter().enumerate().filter(is_in_reach).map(penalty).sum()
    }

    /// The penalty for running across or along another edge.
    fn conflict(&self, other: &Self) -> usize {
        if !self.bounds.is_near(other.bounds) {
            return 0;
        }
        let separates = |line: &[Point], ends: &[Point]| {
            let along = line[1] - line[0];
            along.cross(ends[0] - line[0]) * along.cross(ends[1] - line[0]) < 0.0
        };
        let crossings_of = |line: &[Point]| {
            other
                .points
                .windows(2)
                .filter(|theirs| separates(line, theirs) && separates(theirs, line))
                .count()
        };
        let lines = self.points.windows(2).filter(|line| Bounds::around(line).is_near(other.bounds));
        let is_close = |point: &&Point| {
            Bounds { low: **point, high: **point }.is_near(other.bounds)
                && other.points.iter().any(|theirs| (**point - *theirs).length() < CLEAR_OF_AN_EDGE)
        };
        CROSSING * lines.map(crossings_of).sum::<usize>()
            + ALONG_AN_EDGE * self.points.iter().filter(is_close).count()
    }
}
