//! Chooses the layout of a picture for a paper: it tries several, and shrinks only if none fits.

use super::document::Figure;
use super::drawing::{Drawing, Medium, NamePlace, Point, Spacing, Style};
use super::layout::{self, StateLayout, Subject, TreeLayout};
use super::routing::{self, MOST_ROUTED_EDGES};
use super::tree::Forest;
use crate::base::{Budget, Limited};

/// In points: one column of two, the line of an article or of Springer's proceedings, and a page with small margins.
pub const LINE_WIDTHS: [f64; 3] = [228.0, 340.0, 450.0];
const PAGE_HEIGHT: f64 = 540.0;
/// It takes text of ten points to seven.
const SMALLEST_SCALE: f64 = 0.7;
/// A picture that is no smaller than this needs no other version for wider lines.
const GOOD_SCALE: f64 = 0.9;
/// No page holds more at the smallest scale.
const MOST_NODES: usize = 250;
/// In characters.
const LABEL_WIDTHS: [usize; 3] = [24, 14, 1];
const LONGEST_ROW: usize = 14;
/// Routing is what takes time, so this bounds the edges of all the layouts that are tried for one width.
const EDGES_TO_TRY: usize = 500;

/// A picture for lines of at least this width.
pub struct Version {
    pub line_width: f64,
    pub drawing: Drawing,
}

impl Version {
    pub fn scale(&self) -> f64 {
        self.drawing.scale_within(Point::new(self.line_width, PAGE_HEIGHT))
    }

    /// What is known before the width of the line is.
    pub fn scale_for_height(&self) -> f64 {
        self.drawing.scale_within(Point::new(f64::INFINITY, PAGE_HEIGHT))
    }

    pub fn is_tangled(&self) -> bool {
        routing::has_edge_through_state(&self.drawing)
    }

    /// What speaks against its size. It is infinite if the text cannot be read.
    fn cost(&self) -> f64 {
        const COMFORTABLE_HEIGHT: f64 = 320.0;
        let scale = self.scale();
        let (_, size) = self.drawing.frame();
        let of_scale = match scale {
            1.0.. => 0.0,
            SMALLEST_SCALE.. => 15.0 + 200.0 * (1.0 - scale),
            _ => f64::INFINITY,
        };
        of_scale + (size.y * scale - COMFORTABLE_HEIGHT).max(0.0) / 12.0
    }
}

/// A layout with its cost. Two edges that cross cost 1.
struct Candidate {
    version: Version,
    /// For all but its size.
    blemishes: f64,
}

impl Candidate {
    fn cost(&self) -> f64 {
        self.blemishes + self.version.cost()
    }
}

/// The legible pictures, for ever wider lines. The first is not for a column if none is legible there.
pub fn versions(subject: &Subject, budget: &Budget) -> Limited<Vec<Version>> {
    let mut versions = Vec::<Version>::new();
    for line_width in LINE_WIDTHS {
        let scale_so_far = versions.last().map_or(0.0, Version::scale);
        if scale_so_far >= GOOD_SCALE || subject.node_count() > MOST_NODES {
            break;
        }
        let best = match subject {
            Subject::Trees(forest) => best_for_trees(forest, line_width),
            Subject::Structure(figure) => best_for_structure(figure, line_width, budget)?,
        };
        versions.extend(best.filter(|best| best.scale() > scale_so_far));
    }
    Ok(versions)
}

/// Each with its blemishes.
fn styles(name_place: NamePlace) -> impl Iterator<Item = (Style, f64)> {
    [(Spacing::Roomy, 0.0), (Spacing::Tight, 2.0)].into_iter().flat_map(move |(spacing, of_spacing)| {
        LABEL_WIDTHS.into_iter().enumerate().map(move |(rank, label_width)| {
            (Style { medium: Medium::Paper, spacing, label_width, name_place }, of_spacing + rank as f64)
        })
    })
}

/// Those that are legible, the best first.
fn ranked(candidates: impl IntoIterator<Item = Candidate>) -> Vec<Candidate> {
    let mut costed = Vec::from_iter(candidates.into_iter().map(|candidate| (candidate.cost(), candidate)));
    costed.retain(|(cost, _)| cost.is_finite());
    costed.sort_by(|(one, _), (other, _)| one.total_cmp(other));
    costed.into_iter().map(|(_, candidate)| candidate).collect()
}

fn best_for_trees(forest: &Forest, line_width: f64) -> Option<Version> {
    let layouts = [
        (TreeLayout::Upright, NamePlace::Above, 0.0),
        (TreeLayout::Sideways, NamePlace::Above, 5.0),
        (TreeLayout::Sideways, NamePlace::Beside, 7.0),
        (TreeLayout::Indented, NamePlace::Beside, 10.0),
    ];
    let candidates = layouts.into_iter().flat_map(|(layout, name_place, of_layout)| {
        styles(name_place).map(move |(style, of_style)| Candidate {
            version: Version { line_width, drawing: layout::trees(forest, layout, style) },
            blemishes: of_layout + of_style,
        })
    });
    ranked(candidates).into_iter().next().map(|best| best.version)
}

fn best_for_structure(figure: &Figure, line_width: f64, budget: &Budget) -> Limited<Option<Version>> {
    let edge_count = figure.structure.edge_count();
    if edge_count > MOST_ROUTED_EDGES {
        return Ok(None);
    }
    let mut layouts = vec![(StateLayout::Rows, 0.0), (StateLayout::Columns, 5.0)];
    // Rows that were given mean something, so they stay whole.
    if figure.rows.is_empty() {
        for length in 1..=LONGEST_ROW.min(figure.structure.state_count() - 1) {
            layouts.extend([(StateLayout::Folded(length), 7.0), (StateLayout::Winding(length), 9.0)]);
        }
    }
    let placed = layouts.into_iter().flat_map(|(layout, of_layout)| {
        styles(NamePlace::Above).map(move |(style, of_style)| Candidate {
            version: Version { line_width, drawing: layout::states(figure, layout, style) },
            blemishes: of_layout + of_style,
        })
    });
    // Many choices make no difference, such as the width of labels that are all short.
    let mut distinct = Vec::<Candidate>::new();
    for candidate in ranked(placed) {
        if !distinct.iter().any(|other| other.version.drawing.has_places_of(&candidate.version.drawing)) {
            distinct.push(candidate);
        }
    }
    let mut best = None::<Candidate>;
    for mut candidate in distinct.into_iter().take(EDGES_TO_TRY / edge_count.max(1)) {
        let to_beat = best.as_ref().map_or(f64::INFINITY, Candidate::cost);
        // Edges only add to the cost.
        if candidate.cost() >= to_beat {
            break;
        }
        let trouble = routing::add_edges(&mut candidate.version.drawing, figure, line_width, budget)?;
        candidate.blemishes += trouble as f64 / routing::CROSSING as f64;
        if candidate.cost() < to_beat {
            best = Some(candidate);
        }
    }
    Ok(best.map(|best| best.version))
}
