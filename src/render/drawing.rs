//! A picture as shapes and curves, in points with y downwards, ready for any output format.

use std::ops::{Add, Mul, Sub};

use unicode_width::UnicodeWidthStr;

use super::notation::Notation;
use super::tree::Caption;
use crate::formula::Atom;

pub const LINE_HEIGHT: f64 = 12.0;
const CHARACTER_WIDTH: f64 = 5.5;
const LONGEST_LINE: usize = 24;

/// What fits on a page, in points.
pub const PAGE: Point = Point::new(460.0, 620.0);

/// Where a picture is shown, which decides how wide its text is and how wide it may be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Medium {
    Screen,
    Paper,
}

#[derive(Clone, Copy, Debug, Default)]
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
}

impl Shape {
    pub fn new(caption: Caption, medium: Medium) -> Self {
        let width =
            |line: &String| if medium == Medium::Paper { super::latex::width(line) } else { line.width() };
        let lines = caption.lines();
        let width = lines.iter().map(width).max().unwrap_or(0) as f64 * CHARACTER_WIDTH;
        let height = lines.len() as f64 * LINE_HEIGHT;
        let half = match caption {
            Caption::State { .. } => {
                Point::new((width / 2.0 + 9.0).max(18.0), (height / 2.0 + 6.0).max(18.0))
            }
            Caption::Symbols(_) => Point::new((width / 2.0 + 4.0).max(9.0), 9.0),
        };
        Self { caption, centre: Point::default(), half, is_marked: false }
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

impl Caption {
    /// The labels of a state, wrapped into lines.
    pub fn label_lines(labels: &[Atom]) -> Vec<&[Atom]> {
        let mut lines = Vec::new();
        let mut start = 0;
        let mut width = 0;
        for (index, atom) in labels.iter().enumerate() {
            width += atom.as_str().width() + 2;
            if width > LONGEST_LINE && index > start {
                lines.push(&labels[start..index]);
                (start, width) = (index, atom.as_str().width() + 2);
            }
        }
        lines.push(&labels[start..]);
        lines
    }

    /// Its lines, with names spelt by `spell` and the set of labels between `braces`.
    pub fn spelt(
        &self,
        spell: impl Fn(&str) -> String,
        braces: [&str; 2],
        notation: Notation,
    ) -> Vec<String> {
        match self {
            Self::Symbols(symbols) => vec![notation.spell(symbols)],
            Self::State { name, labels } => {
                let rows = Self::label_lines(labels);
                let line = |(index, row): (usize, &&[Atom])| {
                    let names: Vec<String> = row.iter().map(|atom| spell(atom.as_str())).collect();
                    let first = index == 0;
                    let last = index + 1 == rows.len();
                    [
                        if first { braces[0] } else { "" },
                        &names.join(", "),
                        if last { braces[1] } else { "," },
                    ]
                    .concat()
                };
                [spell(name)].into_iter().chain(rows.iter().enumerate().map(line)).collect()
            }
        }
    }

    /// Its lines as plain text.
    pub fn lines(&self) -> Vec<String> {
        self.spelt(str::to_owned, ["{", "}"], Notation::Unicode)
    }
}

pub struct Link {
    /// None for the arrow that marks an initial state.
    pub from: Option<usize>,
    pub to: usize,
    pub curve: Curve,
    pub is_marked: bool,
}

pub struct Drawing {
    pub shapes: Vec<Shape>,
    pub links: Vec<Link>,
}

impl Drawing {
    /// Syntax trees have neither outlines nor arrowheads.
    pub fn shows_states(&self) -> bool {
        self.shapes.iter().any(|shape| matches!(shape.caption, Caption::State { .. }))
    }

    /// How far it must shrink to fit on a page.
    pub fn scale_on_page(&self) -> f64 {
        let (_, size) = self.frame();
        (PAGE.x / size.x).min(PAGE.y / size.y).min(1.0)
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
        let margin = Point::new(6.0, 6.0);
        let size = high - low + margin * 2.0;
        (low - margin, Point::new(size.x.ceil(), size.y.ceil()))
    }
}
