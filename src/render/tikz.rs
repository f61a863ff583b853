//! A drawing as TikZ, in a box that never exceeds the line.

use rustc_hash::FxHashSet;

use super::drawing::{Drawing, ELBOW_INSET, ENTRY, Joint, Link, Point, Shape};
use super::fitting::{LINE_WIDTHS, Version};
use super::tree::Caption;

/// TikZ ends an edge at a box as if its corners were sharp.
const CORNER: f64 = 5.0;

/// The version that suits the line where it is pasted. `otherwise` stands in a line that is too narrow for all.
pub fn figure(versions: &[Version], otherwise: &str) -> String {
    let choose = |narrower: String, version: &Version| {
        let boxed = format!(
            "\\begin{{center}}\n\\resizebox{{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}}{{!}}{{%\n{}}}\n\\end{{center}}\n",
            picture(&version.drawing, version.scale_for_height())
        );
        if version.line_width == LINE_WIDTHS[0] {
            return boxed;
        }
        format!("\\ifdim\\linewidth<{}pt\n{narrower}\\else\n{boxed}\\fi\n", version.line_width)
    };
    versions.iter().fold(otherwise.to_owned(), choose)
}

/// A TikZ name for each node: its state's, as far as that is safe and its own.
fn node_names(drawing: &Drawing) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let name = |(index, shape): (usize, &Shape)| {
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
fn path(drawing: &Drawing, link: &Link, names: &[String]) -> String {
    let to = &names[link.to];
    let [first, early, late, last] = link.curve.0;
    let from = match (link.from, link.joint) {
        (None, Joint::Rightwards) => return format!("([xshift=-{ENTRY}pt]{to}.west) -- ({to})"),
        (None, _) => return format!("([yshift={ENTRY}pt]{to}.north) -- ({to})"),
        (Some(from), Joint::Downwards) => return format!("({}.south) -- ({to}.north)", names[from]),
        (Some(from), Joint::Rightwards) => return format!("({}.east) -- ({to}.west)", names[from]),
        (Some(from), Joint::Elbow) => {
            return format!("([xshift={ELBOW_INSET}pt]{0}.west |- {0}.south) |- ({to}.west)", names[from]);
        }
        (Some(from), Joint::Nearest) => from,
    };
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

fn node(shape: &Shape, name: &str, scale: f64) -> String {
    let lines = shape.math_lines();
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
    format!("  \\node[{form}{}] ({name}) at ({x:.1},{y:.1}) {{{caption}}};\n", mark(shape.is_marked))
}

fn mark(is_marked: bool) -> &'static str {
    if is_marked { ", marked" } else { "" }
}

fn picture(drawing: &Drawing, scale: f64) -> String {
    let names = node_names(drawing);
    let (outline, tips) = if drawing.shows_states() { ("draw, ", "->") } else { ("", "-") };
    let scaling = if scale < 1.0 { format!(", scale={scale:.4}, transform shape") } else { String::new() };
    // The places are for text of this size, whatever that of the paper is.
    let mut text = format!(
        "\\begin{{tikzpicture}}[x=1pt, y=-1pt, >=stealth, semithick{scaling}, font=\\fontsize{{10}}{{12}}\\selectfont,\n  \
         every node/.style={{{outline}align=center, inner sep=0pt}}"
    );
    text += if drawing.shapes.iter().any(|shape| shape.is_marked) {
        ",\n  marked/.style={draw=red!70!black, very thick}]\n"
    } else {
        "]\n"
    };
    text.extend(drawing.shapes.iter().zip(&names).map(|(shape, name)| node(shape, name, scale)));
    // TikZ would make room for the control points of a curve, which lie far outside it.
    let (low, size) = drawing.frame();
    let high = low + size;
    text += &format!("  \\path ({:.1},{:.1}) ({:.1},{:.1});\n", low.x, low.y, high.x, high.y);
    text += "  \\begin{scope}[overlay]\n";
    for link in &drawing.links {
        text += &format!("    \\draw[{tips}{}] {};\n", mark(link.is_marked), path(drawing, link, &names));
    }
    text + "  \\end{scope}\n\\end{tikzpicture}%\n"
}
