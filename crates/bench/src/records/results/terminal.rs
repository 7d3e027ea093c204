//! Laying out a table of codes for the terminal.

use lrcsim_codec::Code;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::base::output::printable;
use crate::base::units::format_number;

const WIDTH: usize = 100;
const GAP: usize = 2;
/// A label that is too long for its column gets a line of its own. The column narrows from the
/// first of these to the second if the table then fits in one block.
const MAX_LABEL: usize = 32;
const MIN_LABEL: usize = 20;

/// The first column holds labels and the others figures. Columns that do not fit in 100
/// characters go to a further block, which repeats the first two: the code and its overhead.
pub struct Table {
    headers: Vec<String>,
    lines: Vec<Line>,
}

enum Line {
    Heading(String),
    Cells(Vec<String>),
}

impl Table {
    /// A header may have two lines.
    pub fn new(headers: &[&str]) -> Self {
        Self { headers: headers.iter().map(|&header| header.into()).collect(), lines: Vec::new() }
    }

    /// A line above the rows that follow, such as their sweep point. Nothing if it is empty.
    pub fn heading(&mut self, text: &str) {
        if !text.is_empty() {
            self.lines.push(Line::Heading(text.into()));
        }
    }

    /// One cell for each header.
    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        let cells = cells.into_iter().map(|cell| printable(&cell.replace('\n', " ")));
        self.lines.push(Line::Cells(cells.collect()));
    }

    pub fn render(&self) -> String {
        let (blocks, widths) = self.layout();
        Vec::from_iter(blocks.iter().map(|block| self.block(block, &widths))).join("\n")
    }

    /// Whether it needs only one block.
    pub fn fits(&self) -> bool {
        self.layout().0.len() == 1
    }

    /// The columns of each block, and the width of each column.
    fn layout(&self) -> (Vec<Vec<usize>>, Vec<usize>) {
        let mut widths: Vec<_> =
            (1..self.headers.len()).map(|column| self.width(column, usize::MAX)).collect();
        let spare = WIDTH.saturating_sub(widths.iter().map(|width| width + GAP).sum());
        let label = if spare < MIN_LABEL { MAX_LABEL } else { spare.min(MAX_LABEL) };
        widths.insert(0, self.width(0, label));
        let repeated = widths.len().min(2);
        let mut blocks = vec![Vec::from_iter(0..repeated)];
        for column in repeated..widths.len() {
            let block = blocks.last_mut().expect("there is a first block");
            let used: usize = block.iter().map(|&column| widths[column] + GAP).sum();
            if used + widths[column] <= WIDTH {
                block.push(column);
            } else {
                blocks.push((0..repeated).chain([column]).collect());
            }
        }
        (blocks, widths)
    }

    /// Of the widest cell that is within `limit`.
    fn width(&self, column: usize, limit: usize) -> usize {
        let cells = self.lines.iter().filter_map(|line| match line {
            Line::Cells(cells) => Some(cells[column].as_str()),
            Line::Heading(_) => None,
        });
        let widths = cells.chain(self.headers[column].lines()).map(str::width);
        widths.filter(|&width| width <= limit).max().unwrap_or(0)
    }

    fn block(&self, columns: &[usize], widths: &[usize]) -> String {
        let line = |cell: &dyn Fn(usize) -> String| {
            let label = cell(0);
            let mut text = match widths[0].checked_sub(label.width()) {
                Some(spare) => label + &" ".repeat(spare),
                None => wrap(&label) + &" ".repeat(widths[0]),
            };
            for &column in &columns[1..] {
                let cell = cell(column);
                text += &" ".repeat(GAP + widths[column] - cell.width());
                text += &cell;
            }
            text.trim_end().to_owned() + "\n"
        };
        let header =
            |column: usize, up| self.headers[column].lines().nth_back(up).unwrap_or("").into();
        let mut text = line(&|column| header(column, 1));
        if text == "\n" {
            text.clear();
        }
        text += &line(&|column| header(column, 0));
        text += &line(&|column| "-".repeat(widths[column]));
        for (place, entry) in self.lines.iter().enumerate() {
            text += &match entry {
                Line::Heading(heading) if place == 0 => wrap(heading),
                Line::Heading(heading) => format!("\n{}", wrap(heading)),
                Line::Cells(cells) => line(&|column| cells[column].clone()),
            };
        }
        text
    }
}

/// The cells under `overhead` and `[n,k,d]`.
pub fn parameters(code: &Code) -> [String; 2] {
    let distance = code.distance();
    let bound = if distance.exact().is_some() { "" } else { "≥" };
    [
        format!("{}x", format_number(code.overhead())),
        format!("[{},{},{bound}{}]", code.n(), code.k(), distance.at_least()),
    ]
}

/// A paragraph in lines of at most 100 characters, broken at spaces where there are any.
pub fn wrap(paragraph: &str) -> String {
    let mut text = String::new();
    let mut used = 0;
    for word in printable(paragraph).split_whitespace() {
        if used > 0 {
            let fits = used + 1 + word.width() <= WIDTH;
            text.push(if fits { ' ' } else { '\n' });
            used = if fits { used + 1 } else { 0 };
        }
        for character in word.chars() {
            let width = character.width().unwrap_or(0);
            if used + width > WIDTH {
                text.push('\n');
                used = 0;
            }
            text.push(character);
            used += width;
        }
    }
    text + "\n"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_go_left_and_figures_right() {
        let mut table = Table::new(&["code", "overhead", "repair\nread"]);
        table.heading("count = 1");
        table.row(["bent:m=6", "4.67x", "2 MB"].map(String::from));
        let expected = "                    repair\n\
                        code      overhead    read\n\
                        --------  --------  ------\n\
                        count = 1\n\
                        bent:m=6     4.67x    2 MB\n";
        assert_eq!(table.render(), expected);
    }

    #[test]
    fn a_long_label_gives_way_before_the_table_is_split() {
        let mut table = Table::new(&[&["code"][..], &["overhead"; 8]].concat());
        for label in ["azure-lrc:k=12,local=2,global=2", "bent:m=6"] {
            table.row([&[label][..], &["2x"; 8]].concat().into_iter().map(String::from));
        }
        let widths: Vec<_> = table.render().lines().map(str::len).collect();
        assert_eq!(widths, [88, 88, 31, 88, 88]);
    }

    #[test]
    fn nothing_is_lost_to_the_width_and_overhead_is_in_every_block() {
        let mut table = Table::new(&[&["code", "overhead"][..], &["figure"; 20]].concat());
        let label = "界".repeat(120);
        table.row([label, "3x".into()].into_iter().chain((0..20).map(|at| format!("<{at}>"))));
        let text = table.render();
        assert!(text.lines().all(|line| line.width() <= WIDTH));
        assert!((0..20).all(|at| text.contains(&format!("<{at}>"))));
        assert_eq!(text.matches("3x").count(), 2);
        assert_eq!(text.matches('界').count(), 240);
    }
}
