//! A drawing as TikZ, SVG or Graphviz text.

use super::drawing::{Drawing, LINE_HEIGHT, Point};
use super::latex;
use super::notation::Notation;

/// What fits on a page, in points. Larger pictures are scaled down.
const PAGE: Point = Point::new(460.0, 620.0);

/// Thick as well as red, so that it shows in grey print.
const MARKED_STROKE: &str = " stroke=\"#b2182b\" stroke-width=\"1.8\"";

pub fn tikz(drawing: &Drawing) -> String {
    let (_, size) = drawing.frame();
    let scale = (PAGE.x / size.x).min(PAGE.y / size.y).min(1.0);
    let (outline, tips) = if drawing.shows_states() { ("draw, ", "[->]") } else { ("", "") };
    let scaling = if scale < 1.0 { format!(", scale={scale:.4}, transform shape") } else { String::new() };
    let mut text = format!(
        "\\begin{{tikzpicture}}[x=1pt, y=-1pt, >=stealth, semithick{scaling},\n  every node/.style={{{outline}align=center, inner sep=0pt}}]\n"
    );
    let point = |point: Point| format!("({:.1},{:.1})", point.x, point.y);
    for shape in &drawing.shapes {
        let lines = shape.caption.spelt(latex::name, ["\\{", "\\}"], Notation::Latex);
        let caption = lines.iter().map(|line| format!("${line}$")).collect::<Vec<_>>().join("\\\\");
        let Point { x: width, y: height } = shape.half * 2.0;
        let form = format!(
            "minimum width={width:.1}pt, minimum height={height:.1}pt, rounded corners={:.1}pt",
            shape.corner() * scale
        );
        text += &format!("  \\node[{form}] at {} {{{caption}}};\n", point(shape.centre));
    }
    for link in &drawing.links {
        let [a, b, c, d] = link.curve.0.map(point);
        text += &format!("  \\draw{tips} {a} .. controls {b} and {c} .. {d};\n");
    }
    text + "\\end{tikzpicture}\n"
}

pub fn svg(drawing: &Drawing) -> String {
    let (Point { x, y }, Point { x: width, y: height }) = drawing.frame();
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
        let (Point { x, y }, Point { x: width, y: height }) = (shape.centre - shape.half, shape.half * 2.0);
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
            let line = printable(line).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            text += &format!("<text x=\"{:.1}\" y=\"{y:.1}\"{style}>{line}</text>\n", shape.centre.x);
        }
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
    text.replace(char::is_control, "\u{FFFD}")
}
