//! Places shapes and routes edges. States stand in rows by their distance from the start, and each edge
//! takes the gentlest curve that avoids the other states and, where it can, the other edges.

use super::document::Figure;
use super::drawing::{Curve, Drawing, Link, Medium, Point, Shape};
use super::tree::{Caption, Forest};
use crate::base::{Budget, Limit, Limited, OrderedMap, OrderedSet};
use crate::kripke::{Kripke, State};

const GAP: Point = Point::new(30.0, 30.0);
const BENDS: [f64; 10] = [0.0, 22.0, 36.0, 52.0, 70.0, 90.0, 115.0, 145.0, 185.0, 240.0];
const SMALLEST_UPRIGHT_SCALE: f64 = 0.8;
const LOPSIDED: usize = 300;
/// With more edges no routing makes a picture readable, so they are drawn directly.
const MOST_ROUTED_EDGES: usize = 150;

impl Drawing {
    /// A tree that is too wide for a page grows to the right, if it then fits better.
    pub fn of_forest(forest: &Forest, medium: Medium) -> Self {
        let upright = Self::of_trees(forest, medium, |point| point);
        let sideways = (upright.scale_on_page() < SMALLEST_UPRIGHT_SCALE)
            .then(|| Self::of_trees(forest, medium, |point| Point::new(point.y, point.x)));
        sideways.filter(|own| own.scale_on_page() > upright.scale_on_page()).unwrap_or(upright)
    }

    /// `turn` takes a point of the upright layout to the picture, and back.
    fn of_trees(forest: &Forest, medium: Medium, turn: fn(Point) -> Point) -> Self {
        let mut shapes: Vec<Shape> =
            forest.nodes.iter().map(|node| Shape::new(node.caption.clone(), medium)).collect();
        let pitch = shapes.iter().map(|shape| 2.0 * turn(shape.half).y).fold(0.0, f64::max)
            + turn(Point::new(1.6 * GAP.x, 0.7 * GAP.y)).y;
        let mut widths = vec![0.0; shapes.len()];
        let gap = turn(Point::new(GAP.x / 2.0, GAP.y / 6.0)).x;
        for (index, node) in forest.nodes.iter().enumerate().rev() {
            widths[index] =
                widths[node.children.clone()].iter().sum::<f64>().max(2.0 * turn(shapes[index].half).x + gap);
        }
        let mut spread = |row: std::ops::Range<usize>, around: Option<usize>| {
            let middle = around
                .map_or(Point::default(), |parent| turn(shapes[parent].centre) + Point::new(0.0, pitch));
            let mut left = middle.x - widths[row.clone()].iter().sum::<f64>() / 2.0;
            for index in row {
                shapes[index].centre = turn(Point::new(left + widths[index] / 2.0, middle.y));
                left += widths[index];
            }
        };
        spread(0..forest.nodes.iter().take_while(|node| node.depth == 0).count(), None);
        forest.nodes.iter().enumerate().for_each(|(index, node)| spread(node.children.clone(), Some(index)));
        let edges = forest
            .nodes
            .iter()
            .enumerate()
            .flat_map(|(from, node)| node.children.clone().map(move |to| (from, to)));
        let link = |(from, to): (usize, usize)| {
            let curve =
                Curve::line(shapes[from].centre, shapes[to].centre).between(&shapes[from], &shapes[to]);
            Link { from: Some(from), to, curve, is_marked: false }
        };
        Self { links: edges.map(link).collect(), shapes }
    }

    pub fn of_figure(figure: &Figure, medium: Medium, budget: &Budget) -> Limited<Self> {
        let structure = &figure.structure;
        budget.admit(Limit::Tree, structure.state_count() as u64)?;
        let mut drawing = Self { shapes: place(figure, medium), links: Vec::new() };
        figure.path.iter().for_each(|state| drawing.shapes[state.index()].is_marked = true);
        let marked: OrderedSet<&[State]> = figure.path.windows(2).collect();
        for state in structure.initial() {
            let shape = &drawing.shapes[state.index()];
            let top = shape.centre - Point::new(0.0, shape.half.y + 0.5);
            drawing.links.push(Link {
                from: None,
                to: state.index(),
                curve: Curve::line(top - Point::new(0.0, 16.0), top),
                is_marked: false,
            });
        }
        let edges =
            structure.states().flat_map(|from| structure.successors(from).iter().map(move |to| (from, *to)));
        let mut edges: Vec<(State, State)> = edges.collect();
        let reach = |(from, to): &(State, State)| {
            drawing.shapes[to.index()].centre - drawing.shapes[from.index()].centre
        };
        edges.sort_by_key(|edge| (edge.0 == edge.1, reach(edge).y <= 0.0, reach(edge).length() as u64));
        for (from, to) in edges {
            let is_mutual = structure.successors(to).binary_search(&from).is_ok();
            let mut options =
                drawing.curves(&drawing.shapes[from.index()], &drawing.shapes[to.index()], is_mutual);
            options.truncate(if structure.edge_count() <= MOST_ROUTED_EDGES { usize::MAX } else { 1 });
            budget.spend(100 * options.len())?;
            if options.len() > 1 {
                budget.spend(100 * options.len() * drawing.links.len())?;
                options.sort_by_cached_key(|(effort, curve)| {
                    effort + drawing.trouble(curve, [from.index(), to.index()])
                });
            }
            drawing.links.push(Link {
                from: Some(from.index()),
                to: to.index(),
                curve: options[0].1,
                is_marked: marked.contains(&[from, to][..]),
            });
        }
        Ok(drawing)
    }

    /// The ways to draw an edge, each with a penalty for its detour.
    fn curves(&self, from: &Shape, to: &Shape, is_mutual: bool) -> Vec<(usize, Curve)> {
        let start = from.centre;
        let end = to.centre;
        if std::ptr::eq(from, to) {
            let loop_towards = |(rank, way): (usize, Point)| {
                let out =
                    start + Point::new(way.x * from.half.x, way.y * from.half.y) * (4.0 / 3.0) + way * 24.0;
                let side = Point::new(-way.y, way.x) * 30.0;
                (rank, Curve([start, out - side, out + side, start]).between(from, to))
            };
            let ways =
                [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.8, 0.8), (-0.8, 0.8), (0.8, -0.8), (-0.8, -0.8)];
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
            let curve = Curve([
                start,
                start + inset + normal * bend * early,
                end - inset + normal * bend * late,
                end,
            ]);
            (bend.abs() as usize + penalty, curve.between(from, to))
        };
        bends.flat_map(|bend| shapes.map(|shape| (bend, shape))).map(bent).collect()
    }

    /// How badly a curve runs through other states, and across or along other edges.
    fn trouble(&self, curve: &Curve, ends: [usize; 2]) -> usize {
        let points: Vec<Point> = curve.samples().collect();
        let others = self.shapes.iter().enumerate().filter(|(index, _)| !ends.contains(index));
        let touches =
            |shape: &Shape, margin| usize::from(points.iter().any(|point| shape.contains(*point, margin)));
        let hits: usize = others.map(|(_, shape)| touches(shape, 7.0) + 3 * touches(shape, 1.0)).sum();
        let separates =
            |[a, b]: [Point; 2], [c, d]: [Point; 2]| (b - a).cross(c - a) * (b - a).cross(d - a) < 0.0;
        let conflict = |link: &Link| {
            let other: Vec<Point> = link.curve.samples().collect();
            let pairs = points
                .windows(2)
                .flat_map(|own| other.windows(2).map(|other| ([own[0], own[1]], [other[0], other[1]])));
            let crossings =
                pairs.filter(|(own, other)| separates(*own, *other) && separates(*other, *own)).count();
            let close = points
                .iter()
                .filter(|point| other.iter().any(|other| (**point - *other).length() < 5.0))
                .count();
            90 * crossings + 25 * close
        };
        1000 * hits + self.links.iter().map(conflict).sum::<usize>()
    }
}

/// The states by their distance from the start.
fn rows_by_distance(structure: &Kripke) -> Vec<Vec<State>> {
    // With every state initial, rows by distance from all of them would be one long row.
    let starts = if structure.initial().len() == structure.state_count() {
        &structure.initial()[..1]
    } else {
        structure.initial()
    };
    let mut depths: OrderedMap<State, usize> = starts.iter().map(|state| (*state, 0)).collect();
    let mut rows: Vec<Vec<State>> = Vec::new();
    let mut unvisited = structure.states();
    for done in 0..structure.state_count() {
        if done == depths.len() {
            depths.extend(unvisited.find(|state| !depths.contains_key(state)).map(|state| (state, 0)));
        }
        let Some((&state, &depth)) = depths.get_index(done) else { break };
        rows.resize(rows.len().max(depth + 1), Vec::new());
        rows[depth].push(state);
        structure.successors(state).iter().for_each(|next| _ = depths.entry(*next).or_insert(depth + 1));
    }
    rows
}

fn place(Figure { structure, rows, .. }: &Figure, medium: Medium) -> Vec<Shape> {
    let mut shapes: Vec<Shape> =
        structure.states().map(|state| Shape::new(Caption::of_state(structure, state), medium)).collect();
    let mut top = 0.0;
    let spread = if rows.is_empty() { 1.0 } else { 1.8 };
    for row in if rows.is_empty() { rows_by_distance(structure) } else { rows.clone() } {
        let row: Vec<usize> = row.into_iter().map(State::index).collect();
        let height = row.iter().map(|index| 2.0 * shapes[*index].half.y).fold(0.0, f64::max);
        let pitch = row.iter().map(|index| 2.0 * shapes[*index].half.x).fold(0.0, f64::max) + GAP.x * spread;
        for (place, index) in row.iter().enumerate() {
            shapes[*index].centre =
                Point::new((place as f64 - (row.len() - 1) as f64 / 2.0) * pitch, top + height / 2.0);
        }
        top += height + GAP.y * spread;
    }
    shapes
}
