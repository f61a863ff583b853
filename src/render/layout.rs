//! Places the shapes of a picture. `routing` then draws the edges of a structure around them.

use std::rc::Rc;

use super::document::Figure;
use super::drawing::{Drawing, Joint, Link, Point, Shape, Spacing, Style};
use super::routing;
use super::tree::{Caption, Forest};
use crate::base::{Budget, Limit, Limited, OrderedMap};
use crate::kripke::{Kripke, State};

/// What a reader takes in at a glance on a screen, in points.
const SCREEN: Point = Point::new(460.0, 620.0);
const SMALLEST_UPRIGHT_SCALE: f64 = 0.8;
const GAP: Point = Point::new(30.0, 30.0);
const TIGHT_GAP: Point = Point::new(16.0, 22.0);
/// The edges between the layers of a tower need more room.
const SPREAD_OF_LAYERS: f64 = 1.8;

/// What a picture shows.
pub enum Subject {
    Trees(Rc<Forest>),
    Structure(Figure),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TreeLayout {
    Upright,
    Sideways,
    /// A line for each node, as in a listing of folders.
    Indented,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StateLayout {
    /// A row for each distance from the start.
    Rows,
    /// The same from left to right.
    Columns,
    /// Rows of at most so many states; a longer one takes several.
    Folded(usize),
    /// All states in rows of this length that run to and fro, which suits a long path.
    Winding(usize),
}

impl Subject {
    pub fn node_count(&self) -> usize {
        match self {
            Self::Trees(forest) => forest.nodes.len(),
            Self::Structure(figure) => figure.structure.state_count(),
        }
    }

    /// A tree that is too wide grows to the right, if it then fits better.
    pub fn on_screen(&self, budget: &Budget) -> Limited<Drawing> {
        match self {
            Self::Trees(forest) => {
                let upright = trees(forest, TreeLayout::Upright, Style::SCREEN);
                let scale = upright.scale_within(SCREEN);
                let sideways = (scale < SMALLEST_UPRIGHT_SCALE)
                    .then(|| trees(forest, TreeLayout::Sideways, Style::SCREEN));
                Ok(sideways.filter(|sideways| sideways.scale_within(SCREEN) > scale).unwrap_or(upright))
            }
            Self::Structure(figure) => {
                budget.admit(Limit::Tree, self.node_count() as u64)?;
                let mut drawing = states(figure, StateLayout::Rows, Style::SCREEN);
                routing::add_edges(&mut drawing, figure, f64::INFINITY, budget)?;
                Ok(drawing)
            }
        }
    }
}

fn transposed(point: Point) -> Point {
    Point::new(point.y, point.x)
}

pub fn trees(forest: &Forest, layout: TreeLayout, style: Style) -> Drawing {
    let mut shapes = Vec::from_iter(forest.nodes.iter().map(|node| Shape::new(node.caption.clone(), style)));
    match layout {
        TreeLayout::Upright => place_in_levels(forest, &mut shapes, style.spacing, |point| point),
        TreeLayout::Sideways => place_in_levels(forest, &mut shapes, style.spacing, transposed),
        TreeLayout::Indented => place_indented(forest, &mut shapes),
    }
    // Between levels that are close, a line from centre to centre would cut through siblings.
    let joint = match (layout, style.spacing) {
        (TreeLayout::Indented, _) => Joint::Elbow,
        (_, Spacing::Roomy) => Joint::Nearest,
        (TreeLayout::Upright, Spacing::Tight) => Joint::Downwards,
        (TreeLayout::Sideways, Spacing::Tight) => Joint::Rightwards,
    };
    let edges = forest
        .nodes
        .iter()
        .enumerate()
        .flat_map(|(from, node)| node.children.clone().map(move |to| (from, to)));
    let links = edges.map(|(from, to)| Link::straight(&shapes, from, to, joint)).collect();
    Drawing { shapes, links }
}

fn root_count(forest: &Forest) -> usize {
    forest.nodes.iter().take_while(|node| node.depth == 0).count()
}

/// `turn` takes a point of the upright layout to the picture, and back.
fn place_in_levels(forest: &Forest, shapes: &mut [Shape], spacing: Spacing, turn: fn(Point) -> Point) {
    let mut heights = vec![0.0; forest.nodes.last().map_or(0, |node| node.depth + 1)];
    for (node, shape) in forest.nodes.iter().zip(&*shapes) {
        heights[node.depth] = f64::max(heights[node.depth], 2.0 * turn(shape.half).y);
    }
    let (between_levels, between_siblings) = match spacing {
        Spacing::Roomy => {
            let tallest = heights.iter().copied().fold(0.0, f64::max);
            heights.fill(tallest);
            (turn(Point::new(1.6 * GAP.x, 0.7 * GAP.y)).y, turn(Point::new(GAP.x / 2.0, GAP.y / 6.0)).x)
        }
        Spacing::Tight if shapes.iter().all(Shape::is_state) => (TIGHT_GAP.x, 3.0),
        // There is no arrowhead to make room for.
        Spacing::Tight => (TIGHT_GAP.x * 0.7, 3.0),
    };
    let mut widths = vec![0.0; shapes.len()];
    for (index, node) in forest.nodes.iter().enumerate().rev() {
        let alone = 2.0 * turn(shapes[index].half).x + between_siblings;
        widths[index] = widths[node.children.clone()].iter().sum::<f64>().max(alone);
    }
    let spread = |shapes: &mut [Shape], row: std::ops::Range<usize>, middle: Point| {
        let mut left = middle.x - widths[row.clone()].iter().sum::<f64>() / 2.0;
        for index in row {
            shapes[index].centre = turn(Point::new(left + widths[index] / 2.0, middle.y));
            left += widths[index];
        }
    };
    spread(shapes, 0..root_count(forest), Point::default());
    for (index, node) in forest.nodes.iter().enumerate().filter(|(_, node)| !node.children.is_empty()) {
        let pitch = heights[node.depth].midpoint(heights[node.depth + 1]) + between_levels;
        let middle = turn(shapes[index].centre) + Point::new(0.0, pitch);
        spread(shapes, node.children.clone(), middle);
    }
}

fn place_indented(forest: &Forest, shapes: &mut [Shape]) {
    const STEP: Point = Point::new(17.0, 3.0);
    let mut top = 0.0;
    let mut pending = Vec::from_iter((0..root_count(forest)).rev());
    while let Some(index) = pending.pop() {
        let node = &forest.nodes[index];
        let shape = &mut shapes[index];
        shape.centre = Point::new(node.depth as f64 * STEP.x, top) + shape.half;
        top += 2.0 * shape.half.y + STEP.y;
        pending.extend(node.children.clone().rev());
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

/// The places of each row. One that is empty keeps its neighbours in line with those of other rows.
fn places(figure: &Figure, layout: StateLayout) -> Vec<Vec<Option<State>>> {
    let rows = if figure.rows.is_empty() { rows_by_distance(&figure.structure) } else { figure.rows.clone() };
    let filled = |row: &[State]| Vec::from_iter(row.iter().copied().map(Some));
    match layout {
        StateLayout::Rows | StateLayout::Columns => rows.iter().map(|row| filled(row)).collect(),
        StateLayout::Folded(longest) => {
            let even_length = |row: &[State]| row.len().div_ceil(row.len().div_ceil(longest).max(1)).max(1);
            rows.iter().flat_map(|row| row.chunks(even_length(row))).map(filled).collect()
        }
        StateLayout::Winding(length) => {
            let wound = |(index, row): (usize, &[State])| {
                let mut row = filled(row);
                row.resize(length, None);
                if index % 2 == 1 {
                    row.reverse();
                }
                row
            };
            rows.concat().chunks(length).enumerate().map(wound).collect()
        }
    }
}

/// The states, with the arrows into the initial ones and no edges yet.
pub fn states(figure: &Figure, layout: StateLayout, style: Style) -> Drawing {
    let structure = &figure.structure;
    let mut shapes = Vec::from_iter(
        structure.states().map(|state| Shape::new(Caption::of_state(structure, state), style)),
    );
    figure.path.iter().for_each(|state| shapes[state.index()].is_marked = true);
    let turn = if layout == StateLayout::Columns { transposed } else { |point| point };
    let gap = match (style.spacing, figure.rows.is_empty()) {
        (Spacing::Roomy, true) => GAP,
        (Spacing::Roomy, false) => GAP * SPREAD_OF_LAYERS,
        (Spacing::Tight, true) => TIGHT_GAP,
        (Spacing::Tight, false) => Point::new(TIGHT_GAP.x, TIGHT_GAP.y * SPREAD_OF_LAYERS),
    };
    let sizes = Vec::from_iter(shapes.iter().map(|shape| turn(shape.half) * 2.0));
    let largest = |size: Point, other: &Point| Point::new(size.x.max(other.x), size.y.max(other.y));
    let largest_of_all = sizes.iter().fold(Point::default(), largest);
    let mut top = 0.0;
    for row in places(figure, layout) {
        let size = row.iter().flatten().map(|state| &sizes[state.index()]).fold(Point::default(), largest);
        let pitch = gap.x + if matches!(layout, StateLayout::Winding(_)) { largest_of_all.x } else { size.x };
        for (place, state) in row.iter().enumerate() {
            let Some(state) = state else { continue };
            let across = (place as f64 - (row.len() - 1) as f64 / 2.0) * pitch;
            shapes[state.index()].centre = turn(Point::new(across, top + size.y / 2.0));
        }
        top += size.y + gap.y;
    }
    let joint = if layout == StateLayout::Columns { Joint::Rightwards } else { Joint::Downwards };
    let links =
        structure.initial().iter().map(|state| Link::entering(&shapes, state.index(), joint)).collect();
    Drawing { shapes, links }
}
