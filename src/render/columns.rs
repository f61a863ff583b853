//! A table with many columns for a paper. In a line that is too narrow for it, it is cut into several, each of
//! which repeats the first column.

use super::document::{Grid, Inline};
use super::{Printer, breaking, metrics};
use crate::base::{Limit, Limited};

/// All widths are in ems, so that they follow the size of the paper's type.
const POINTS_PER_EM: f64 = 10.0;
const GAP: f64 = 0.8;
/// A column of a paper in twelve points.
const NARROW_LINE: f64 = 19.0;
const WIDEST_LINE: f64 = 45.0;
/// A wider cell takes several lines.
const WIDEST_CELL: f64 = breaking::WIDEST_UNBROKEN / POINTS_PER_EM;
/// A wider formula is named above the table.
const WIDEST_HEADING: f64 = 5.0;

struct Cell {
    text: String,
    width: f64,
}

/// The heading first.
struct Column {
    cells: Vec<Cell>,
    width: f64,
}

impl Column {
    fn of(cells: Vec<Cell>) -> Self {
        let widest = cells.iter().map(|cell| cell.width).fold(0.0, f64::max);
        Self { cells, width: widest.min(WIDEST_CELL) }
    }

    fn boxed(&self, row: usize) -> String {
        let Cell { text, width } = &self.cells[row];
        let content = match *width > self.width {
            true => format!("\\parbox[t]{{{:.1}em}}{{\\raggedright {text}\\strut}}", self.width),
            false => text.clone(),
        };
        format!("\\makebox[{:.1}em][l]{{{content}}}", self.width + GAP)
    }
}

fn width(columns: &[&Column]) -> f64 {
    columns.iter().map(|column| column.width + GAP).sum::<f64>() - GAP
}

/// A paragraph for each row, so that a page may end inside the table. The last column takes the rest of the line.
fn table(columns: &[&Column]) -> String {
    let Some((last, others)) = columns.split_last() else { return String::new() };
    let indent = width(others) + GAP;
    let row = |(row, cell): (usize, &Cell)| {
        let boxes: String = others.iter().map(|column| column.boxed(row)).collect();
        let after_heading = if row == 0 { "\\nopagebreak\\smallskip" } else { "" };
        format!("\\hangindent={indent:.1}em {boxes}{}\\par{after_heading}\n", cell.text)
    };
    last.cells.iter().enumerate().map(row).collect()
}

fn narrow_tables(columns: &[&Column]) -> Vec<String> {
    let mut tables = Vec::new();
    let mut part = Vec::new();
    for column in columns {
        if part.len() > 1 && width(&part) + GAP + column.width > NARROW_LINE {
            tables.push(table(&part));
            part.truncate(1);
        }
        part.push(*column);
    }
    tables.push(table(&part));
    tables
}

impl Printer<'_> {
    fn cell(&self, content: &Inline) -> Limited<Cell> {
        let text = self.running_text(std::slice::from_ref(content))?;
        Ok(Cell { width: metrics::width(&self.unbroken().inline(content)?) / POINTS_PER_EM, text })
    }

    pub(super) fn columns(&self, grid: &Grid) -> Limited<String> {
        let mut legend = Vec::new();
        let mut columns = Vec::new();
        for (index, heading) in grid.heading.iter().enumerate() {
            let mut top = self.cell(heading)?;
            if top.width > WIDEST_HEADING && matches!(heading, Inline::Formula(_)) {
                let name = format!("\\varphi_{{{}}}", legend.len() + 1);
                legend.push(format!("\\hangindent=2em ${name}$: {}\\par\n", top.text));
                top = Cell { width: metrics::width(&name) / POINTS_PER_EM, text: format!("${name}$") };
            }
            let below = grid.rows.iter().map(|row| self.cell(&row[index]));
            columns.push(Column::of([Ok(top)].into_iter().chain(below).collect::<Limited<_>>()?));
        }
        let columns = Vec::from_iter(&columns);
        let parts = narrow_tables(&columns);
        let mut text = parts.join("\\medskip\n");
        if parts.len() > 1 && width(&columns) <= WIDEST_LINE {
            text = format!(
                "\\ifdim\\linewidth<{:.1}em\n{text}\\else\n{}\\fi\n",
                width(&columns),
                table(&columns)
            );
        }
        self.budget.admit_bytes(Limit::FileSize, text.len() as u64)?;
        Ok(if legend.is_empty() { text } else { legend.concat() + "\\medskip\n" + &text })
    }
}
