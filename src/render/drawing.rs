//! A picture as shapes and curves, in points with y downwards, ready for any output format.

use std::ops::{Add, Mul, Sub};

use unicode_width::UnicodeWidthStr;

use super::notation::Notation;
use super::structure::in_picture;
use super::tree::Caption;
use super::{latex, metrics};
use crate::formula::Atom;

pub const LINE_HEIGHT: f64 = 12.0;
const CHARACTER_WIDTH: f64 = 5.5;
/// The length of the arrow into an initial state.
pub const ENTRY: f64 = 16.0;
/// How far from its left edge an elbow leaves a shape.
pub const ELBOW_INSET: f64 = 7.0;

/// Where a picture is shown, which decides how wide its text is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Medium {
    Screen,
    Paper,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    Roomy,
    Tight,
}

/// Where the name of a state stands, seen from its labels.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NamePlace {
    Above,
    Beside,
}

#[derive(Clone, Copy)]
pub struct Style {
    pub medium: Medium,
    pub spacing: Spacing,
    /// The characters in a line of labels.
    pub label_width: usize,
    pub name_place: NamePlace,
}

impl Style {
    pub const SCREEN: Self = Self {
        medium: Medium::Screen,
        spacing: Spacing::Roomy,
        label_width: 24,
        name_place: NamePlace::Above,
    };
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub fn length(self) -> f64 {
        (self.x * self.x + self.y * self.y).sqrt()
    }

    pub fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

/// A cubic Bézier curve.
#[derive(Clone, Copy)]
pub struct Curve(pub [Point; 4]);

impl Curve {
    pub fn line(from: Point, to: Point) -> Self {
        Self([0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(|t| from + (to - from) * t))
    }

    /// De Casteljau's construction with its own parameter at each level.
    fn blossom(&self, parameters: [f64; 3]) -> Point {
        let mut points = self.0;
        for (level, t) in parameters.into_iter().enumerate() {
            (0..3 - level)
                .for_each(|index| points[index] = points[index] + (points[index + 1] - points[index]) * t);
        }
        points[0]
    }

    pub fn at(&self, t: f64) -> Point {
        self.blossom([t; 3])
    }

    pub fn samples(&self) -> impl Iterator<Item = Point> {
        (0..=16).map(|step| self.at(f64::from(step) / 16.0))
    }

    /// The part that lies between the borders of the two shapes.
    pub fn between(&self, from: &Shape, to: &Shape) -> Self {
        let exit = |shape: &Shape, mut inside: f64| {
            let mut outside = 0.5;
            for _ in 0..16 {
                let middle = inside.midpoint(outside);
                *if shape.contains(self.at(middle), 0.5) { &mut inside } else { &mut outside } = middle;
            }
            outside
        };
        let a = exit(from, 0.0);
        let b = exit(to, 1.0);
        Self([[a, a, a], [a, a, b], [a, b, b], [b, b, b]].map(|parameters| self.blossom(parameters)))
    }
}

/// A box with rounded corners; for a short caption, a circle.
pub struct Shape {
    pub caption: Caption,
    pub centre: Point,
    pub half: Point,
    pub is_marked: bool,
    style: Style,
}

impl Shape {
    pub fn new(caption: Caption, style: Style) -> Self {
        let mut shape =
            Self { caption, centre: Point::default(), half: Point::default(), is_marked: false, style };
        let widths = match style.medium {
            Medium::Screen => {
                Vec::from_iter(shape.lines().iter().map(|line| line.width() as f64 * CHARACTER_WIDTH))
            }
            Medium::Paper => {
                Vec::from_iter(shape.math_lines().iter().map(|line| metrics::width(line).ceil()))
            }
        };
        let text = Point::new(widths.iter().copied().fold(0.0, f64::max), widths.len() as f64 * LINE_HEIGHT);
        let (padding, least) = match (&shape.caption, style.name_place, style.spacing) {
            (Caption::Symbols(_), _, Spacing::Roomy) => (Point::new(4.0, 3.0), 9.0),
            (Caption::Symbols(_), _, Spacing::Tight) => (Point::new(1.5, 0.0), 0.0),
            (_, NamePlace::Beside, _) => (Point::new(4.0, 1.5), 0.0),
            (_, NamePlace::Above, Spacing::Roomy) => (Point::new(9.0, 6.0), 18.0),
            (_, NamePlace::Above, Spacing::Tight) => (Point::new(5.0, 3.0), 15.0),
        };
        let half = text * 0.5 + padding;
        shape.half = Point::new(half.x.max(least), half.y.max(least));
        shape
    }

    /// Its caption as plain text.
    pub fn lines(&self) -> Vec<String> {
        self.spelt(|name| in_picture(name).into(), ["{", "}", " "], Notation::Unicode)
    }

    /// Its caption for LaTeX's math mode.
    pub fn math_lines(&self) -> Vec<String> {
        self.spelt(|name| latex::name(name, Notation::Latex), ["\\{", "\\}", "\\;"], Notation::Latex)
    }

    fn spelt(
        &self,
        spell: impl Fn(&str) -> String,
        [open, close, space]: [&str; 3],
        notation: Notation,
    ) -> Vec<String> {
        let (name, labels) = match &self.caption {
            Caption::Symbols(symbols) => return vec![notation.spell(symbols)],
            Caption::State { name, labels } => (spell(name), labels),
        };
        let row = |row: &[Atom]| Vec::from_iter(row.iter().map(|atom| spell(atom.as_str()))).join(", ");
        let rows = Vec::from_iter(wrapped(labels, self.style.label_width).into_iter().map(row));
        let after_name = if self.style.name_place == NamePlace::Above { "\n" } else { space };
        format!("{name}{after_name}{open}{}{close}", rows.join(",\n")).lines().map(String::from).collect()
    }

    pub fn is_state(&self) -> bool {
        matches!(self.caption, Caption::State { .. })
    }

    pub fn corner(&self) -> f64 {
        self.half.y.min(self.half.x).min(18.0)
    }

    pub fn contains(&self, point: Point, margin: f64) -> bool {
        let offset = point - self.centre;
        let corner = self.corner();
        let beyond = |offset: f64, half: f64| (offset.abs() - half + corner).max(0.0);
        Point::new(beyond(offset.x, self.half.x), beyond(offset.y, self.half.y)).length() <= corner + margin
    }
}

/// The labels of a state, in lines of so many characters.
fn wrapped(labels: &[Atom], longest: usize) -> Vec<&[Atom]> {
    let mut lines = Vec::new();
    let mut start = 0;
    let mut width = 0;
    for (index, atom) in labels.iter().enumerate() {
        width += atom.as_str().width() + 2;
        if width > longest && index > start {
            lines.push(&labels[start..index]);
            start = index;
            width = atom.as_str().width() + 2;
        }
    }
    lines.push(&labels[start..]);
    lines
}

/// Where a link meets its shapes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Joint {
    /// Wherever it crosses their borders.
    Nearest,
    /// It leaves at the bottom, and enters at the top.
    Downwards,
    Rightwards,
    /// It leaves at the bottom, turns, and enters at the left.
    Elbow,
}

pub struct Link {
    /// None for the arrow that marks an initial state.
    pub from: Option<usize>,
    pub to: usize,
    pub joint: Joint,
    pub curve: Curve,
    pub is_marked: bool,
}

impl Link {
    pub fn straight(shapes: &[Shape], from: usize, to: usize, joint: Joint) -> Self {
        let start = &shapes[from];
        let end = &shapes[to];
        let side =
            |shape: &Shape, x: f64, y: f64| shape.centre + Point::new(x * shape.half.x, y * shape.half.y);
        let curve = match joint {
            Joint::Nearest => Curve::line(start.centre, end.centre).between(start, end),
            Joint::Downwards => Curve::line(side(start, 0.0, 1.0), side(end, 0.0, -1.0)),
            Joint::Rightwards => Curve::line(side(start, 1.0, 0.0), side(end, -1.0, 0.0)),
            Joint::Elbow => {
                let exit = side(start, -1.0, 1.0) + Point::new(ELBOW_INSET, 0.0);
                let bend = Point::new(exit.x, end.centre.y);
                Curve([exit, bend, bend, side(end, -1.0, 0.0)])
            }
        };
        Self { from: Some(from), to, joint, curve, is_marked: false }
    }

    /// The arrow into an initial state.
    pub fn entering(shapes: &[Shape], to: usize, joint: Joint) -> Self {
        let shape = &shapes[to];
        let way = if joint == Joint::Rightwards { Point::new(1.0, 0.0) } else { Point::new(0.0, 1.0) };
        let tip = shape.centre - Point::new(way.x * (shape.half.x + 0.5), way.y * (shape.half.y + 0.5));
        Self { from: None, to, joint, curve: Curve::line(tip - way * ENTRY, tip), is_marked: false }
    }
}

pub struct Drawing {
    pub shapes: Vec<Shape>,
    pub links: Vec<Link>,
}

impl Drawing {
    /// Syntax trees have neither outlines nor arrowheads.
    pub fn shows_states(&self) -> bool {
        self.shapes.iter().any(Shape::is_state)
    }

    pub fn has_places_of(&self, other: &Self) -> bool {
        let place = |shape: &Shape| (shape.centre, shape.half);
        self.shapes.iter().map(place).eq(other.shapes.iter().map(place))
    }

    /// How far it must shrink to fit a rectangle of this size.
    pub fn scale_within(&self, room: Point) -> f64 {
        let (_, size) = self.frame();
        (room.x / size.x).min(room.y / size.y).min(1.0)
    }

    /// The top left corner and the size, with a margin.
    pub fn frame(&self) -> (Point, Point) {
        let corners =
            self.shapes.iter().flat_map(|shape| [shape.centre - shape.half, shape.centre + shape.half]);
        let points = corners.chain(self.links.iter().flat_map(|link| link.curve.samples()));
        let (low, high) = points.fold(
            (Point::new(f64::MAX, f64::MAX), Point::new(f64::MIN, f64::MIN)),
            |(low, high), p| {
                (Point::new(low.x.min(p.x), low.y.min(p.y)), Point::new(high.x.max(p.x), high.y.max(p.y)))
            },
        );
        // A paper has margins of its own.
        let is_on_paper = self.shapes.iter().any(|shape| shape.style.medium == Medium::Paper);
        let margin = Point::new(1.0, 1.0) * if is_on_paper { 1.0 } else { 6.0 };
        let size = high - low + margin * 2.0;
        (low - margin, Point::new(size.x.ceil(), size.y.ceil()))
    }
}
