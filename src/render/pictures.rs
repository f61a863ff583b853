//! A drawing as SVG or Graphviz text.

use unicode_width::UnicodeWidthStr;

use super::drawing::{Drawing, LINE_HEIGHT, Point};

/// Thick as well as red, so that it shows in grey print.
const MARKED_STROKE: &str = " stroke=\"#b2182b\" stroke-width=\"1.8\"";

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
        let lines = shape.lines();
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
            shape.lines().iter().map(escape).collect::<Vec<_>>().join("\\n"),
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
