//! A drawing as TikZ, SVG or Graphviz text.

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use super::drawing::{Drawing, LINE_HEIGHT, Link, Point};
use super::latex;
use super::notation::Notation;
use super::tree::Caption;

/// Thick as well as red, so that it shows in grey print.
const MARKED_STROKE: &str = " stroke=\"#b2182b\" stroke-width=\"1.8\"";

/// A TikZ name for each node: its state's, as far as that is safe and its own.
fn node_names(drawing: &Drawing) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let name = |(index, shape): (usize, &super::drawing::Shape)| {
        let own = if let Caption::State { name, .. } = &shape.caption {
            name.replace('\'', "p").replace(|c: char| !c.is_ascii_alphanumeric(), "")
        } else {
            String::new()
        };
        if !own.is_empty() && taken.insert(own.clone()) {
            own
        } else {
            format!("{}-{index}", if own.is_empty() { "n" } else { &own })
        }
    };
    drawing.shapes.iter().enumerate().map(name).collect()
}

/// An edge joins names, and its control points are relative to its ends, so it follows a node that is moved.
fn tikz_path(drawing: &Drawing, link: &Link, names: &[String]) -> String {
    let to = &names[link.to];
    let [first, early, late, last] = link.curve.0;
    let Some(from) = link.from else { return format!("([yshift=16pt]{to}.north) -- ({to})") };
    let start = drawing.shapes[from].centre;
    let end = drawing.shapes[link.to].centre;
    let relative = |way: Point| format!("+({:.1},{:.1})", way.x, way.y);
    if from == link.to {
        // Seen from the centre of a wide box, both ends of a loop would lie in the same direction.
        let [leave, enter] = [first, last]
            .map(|point| (start.y - point.y).atan2(point.x - start.x).to_degrees().rem_euclid(360.0));
        return format!(
            "({to}.{leave:.0}) .. controls {} and {} .. ({to}.{enter:.0})",
            relative(early - first),
            relative(late - last)
        );
    }
    let is_straight =
        [early, late].iter().all(|point| (end - start).cross(*point - start).abs() < (end - start).length());
    let [early, late] = [early - start, late - end].map(relative);
    if is_straight {
        format!("({}) -- ({to})", names[from])
    } else {
        format!("({}) .. controls {early} and {late} .. ({to})", names[from])
    }
}

pub fn tikz(drawing: &Drawing) -> String {
    /// TikZ ends an edge at a box as if its corners were sharp.
    const CORNER: f64 = 5.0;
    let scale = drawing.scale_on_page();
    let names = node_names(drawing);
    let (outline, tips) = if drawing.shows_states() { ("draw, ", "->") } else { ("", "-") };
    let scaling = if scale < 1.0 { format!(", scale={scale:.4}, transform shape") } else { String::new() };
    let mut text = format!(
        "\\begin{{tikzpicture}}[x=1pt, y=-1pt, >=stealth, semithick{scaling},\n  every node/.style={{{outline}align=center, inner sep=0pt}}"
    );
    text += if drawing.shapes.iter().any(|shape| shape.is_marked) {
        ",\n  marked/.style={draw=red!70!black, very thick}]\n"
    } else {
        "]\n"
    };
    let mark = |is_marked: bool| if is_marked { ", marked" } else { "" };
    for (shape, name) in drawing.shapes.iter().zip(&names) {
        let lines =
            shape.caption.spelt(|name| latex::name(name, Notation::Latex), ["\\{", "\\}"], Notation::Latex);
        let caption = lines.iter().map(|line| format!("${line}$")).collect::<Vec<_>>().join("\\\\");
        let Point { x, y } = shape.centre;
        let Point { x: width, y: height } = shape.half * 2.0;
        let form = match width == height && lines.len() <= 2 {
            true => format!("circle, minimum size={width:.1}pt"),
            false => format!(
                "minimum width={width:.1}pt, minimum height={height:.1}pt, rounded corners={:.1}pt",
                CORNER * scale
            ),
        };
        text += &format!(
            "  \\node[{form}{}] ({name}) at ({x:.1},{y:.1}) {{{caption}}};\n",
            mark(shape.is_marked)
        );
    }
    for link in &drawing.links {
        text += &format!("  \\draw[{tips}{}] {};\n", mark(link.is_marked), tikz_path(drawing, link, &names));
    }
    text + "\\end{tikzpicture}\n"
}

fn xml(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// The lines of the heading stand above the picture, the first in bold.
pub fn svg(drawing: &Drawing, heading: &[String]) -> String {
    const LETTER: f64 = 4.8;
    let (Point { x, y }, Point { x: width, y: height }) = drawing.frame();
    let above = if heading.is_empty() { 0.0 } else { (heading.len() as f64 + 0.5) * LINE_HEIGHT };
    let widest =
        heading.iter().map(|line| (line.width() as f64 * LETTER + 12.0).ceil()).fold(width, f64::max);
    let y = y - above;
    let width = widest;
    let height = height + above;
    let area = format!("x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\"");
    let mut text = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}pt\" height=\"{height:.0}pt\" viewBox=\"{x:.1} {y:.1} {width:.1} {height:.1}\">\n\
         <marker id=\"tip\" viewBox=\"0 0 10 8\" refX=\"9\" refY=\"4\" markerWidth=\"9\" markerHeight=\"7\" orient=\"auto\">\
         <path d=\"M0 0L10 4L0 8L2.5 4z\"/></marker>\n<rect {area} stroke=\"white\" stroke-width=\"4\" fill=\"white\"/>\n\
         <g fill=\"none\" stroke=\"black\" stroke-width=\"0.7\">\n"
    );
    if drawing.links.iter().any(|link| link.is_marked) {
        text += "<marker id=\"marked\" viewBox=\"0 0 10 8\" refX=\"8\" refY=\"4\" markerWidth=\"5\" markerHeight=\"4\" orient=\"auto\">\
            <path d=\"M0 0L10 4L0 8L2.5 4z\" fill=\"#b2182b\" stroke=\"none\"/></marker>\n";
    }
    let tip = if drawing.shows_states() { " marker-end=\"url(#tip)\"" } else { "" };
    for link in &drawing.links {
        let [a, b, c, d] = link.curve.0.map(|point| format!("{:.1} {:.1}", point.x, point.y));
        let look =
            if link.is_marked { format!("{MARKED_STROKE} marker-end=\"url(#marked)\"") } else { tip.into() };
        text += &format!("<path d=\"M{a}C{b} {c} {d}\"{look}/>\n");
    }
    for shape in drawing.shapes.iter().filter(|_| drawing.shows_states()) {
        let Point { x, y } = shape.centre - shape.half;
        let Point { x: width, y: height } = shape.half * 2.0;
        text += &format!(
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"{:.1}\"{}/>\n",
            shape.corner(),
            if shape.is_marked { MARKED_STROKE } else { "" }
        );
    }
    text +=
        "</g>\n<g font-family=\"'Times New Roman', Times, serif\" font-size=\"10\" text-anchor=\"middle\">\n";
    for shape in &drawing.shapes {
        let lines = shape.caption.lines();
        for (index, line) in lines.iter().enumerate() {
            let y = shape.centre.y + (index as f64 - (lines.len() - 1) as f64 / 2.0) * LINE_HEIGHT + 2.5;
            let style = if index == 0 && drawing.shows_states() { " font-style=\"italic\"" } else { "" };
            let line = xml(line);
            text += &format!("<text x=\"{:.1}\" y=\"{y:.1}\"{style}>{line}</text>\n", shape.centre.x);
        }
    }
    for (index, line) in heading.iter().enumerate() {
        let x = x + 6.0;
        let y = y + (index + 1) as f64 * LINE_HEIGHT;
        let weight = if index == 0 { " font-weight=\"bold\"" } else { "" };
        text +=
            &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"start\"{weight}>{}</text>\n", xml(line));
    }
    text + "</g>\n</svg>\n"
}

/// Graphviz does its own layout, so only captions and edges are written.
pub fn dot(drawing: &Drawing) -> String {
    let style = if drawing.shows_states() {
        "node [shape=ellipse]"
    } else {
        "node [shape=plaintext]; edge [dir=none]"
    };
    let mut text = format!("digraph {{\n  {style};\n");
    for (index, shape) in drawing.shapes.iter().enumerate() {
        let escape =
            |line: &String| printable(line).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        text += &format!(
            "  n{index} [label=\"{}\"{}];\n",
            shape.caption.lines().iter().map(escape).collect::<Vec<_>>().join("\\n"),
            if shape.is_marked { ", color=firebrick, penwidth=2" } else { "" }
        );
    }
    for link in &drawing.links {
        text += &match link.from {
            Some(from) if link.is_marked => {
                format!("  n{from} -> n{} [color=firebrick, penwidth=2];\n", link.to)
            }
            Some(from) => format!("  n{from} -> n{};\n", link.to),
            None => format!("  start{0} [shape=point, style=invis];\n  start{0} -> n{0};\n", link.to),
        };
    }
    text + "}\n"
}

fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'), "\u{FFFD}")
}
