//! The page's picture: a row of bars for each code.

use std::fmt::Write;

use lrcsim_cluster::Scope;

use super::choice::Standing;
use super::{Advice, words};
use crate::base::units::{format_bytes, format_number};
use crate::presentation::report::html::escape;
use crate::records::advice::Figures;

const NAMES: f64 = 190.0;
const PANEL: f64 = 250.0;
/// The longest bar, which leaves room for its value.
const BAR: f64 = 165.0;
const TOP: f64 = 34.0;
const ROW: f64 = 30.0;
const MOST_LETTERS: usize = 26;

/// A bar's length, if it has one, and its value in words.
type Bar = (Option<f64>, String);

impl Advice<'_> {
    /// Empty if no code fits.
    pub(super) fn picture(&self) -> String {
        let rows = self.fitting().count() as f64;
        if rows == 0.0 {
            return String::new();
        }
        let (width, bottom) = (NAMES + 3.0 * PANEL, TOP + rows * ROW);
        let mut svg = format!(
            "<svg role=\"img\" aria-label=\"Usable space, rebuild time and durability of each code\" \
             viewBox=\"0 0 {width} {}\">\n",
            bottom + 22.0
        );
        for (row, (at, _)) in self.fitting().enumerate() {
            let (name, y) = (words::name(self.candidates[at].code), TOP + row as f64 * ROW + 19.0);
            let short: String = name.chars().take(MOST_LETTERS).collect();
            let name = escape(&if short == name { name } else { short + "…" });
            let _ = writeln!(svg, "<text class=\"{}\" y=\"{y}\">{name}</text>", self.class(at));
        }
        let scope = Some(self.config().data.failure_domain).filter(|it| self.scopes().contains(it));
        let scope = scope.unwrap_or(Scope::Disk);
        let space = |it: &Figures| (Some(it.user_bytes as f64), format_bytes(it.user_bytes as f64));
        let time = |it: &Figures| {
            (it.loss(scope).rebuild.seconds(), words::rebuild(it.loss(scope).rebuild))
        };
        let nines = |it: &Figures| {
            let is_known = it.range_of_nines() != (0.0, f64::INFINITY);
            (it.nines().filter(|_| is_known), words::durability(it).0)
        };
        self.panel(&mut svg, 0.0, "Usable space", 0.0, &space);
        self.panel(&mut svg, 1.0, &format!("Time to rebuild a {}", words::unit(scope)), 0.0, &time);
        let goal = self.panel(&mut svg, 2.0, "Durability, in nines", self.nines, &nines);
        let _ = writeln!(
            svg,
            "<path class=\"goal\" d=\"M{goal:.1} {}V{}\"/><text class=\"aside\" x=\"{goal:.1}\" y=\"{}\" \
             text-anchor=\"middle\">required: {}</text>",
            TOP - 2.0,
            bottom + 2.0,
            bottom + 16.0,
            format_number(self.nines)
        );
        svg + "</svg>"
    }

    /// Gives the place of `mark` along the bars.
    fn panel(
        &self,
        svg: &mut String,
        place: f64,
        title: &str,
        mark: f64,
        bar: &dyn Fn(&Figures) -> Bar,
    ) -> f64 {
        let left = NAMES + place * PANEL;
        let longest = self.fitting().filter_map(|(_, it)| bar(it).0).fold(mark, f64::max);
        let length = |value: f64| BAR * value / longest.max(f64::MIN_POSITIVE);
        let _ = writeln!(svg, "<text class=\"title\" x=\"{left}\" y=\"18\">{title}</text>");
        for (row, (at, figures)) in self.fitting().enumerate() {
            let ((value, text), top) = (bar(figures), TOP + row as f64 * ROW);
            let (class, width) = (self.class(at), value.map_or(0.0, length));
            // A value keeps clear of the line at the mark.
            let is_in_the_way = (width..width + 60.0).contains(&length(mark)) && mark > 0.0;
            let x = left + if is_in_the_way { length(mark) } else { width } + 6.0;
            let _ = writeln!(
                svg,
                "<rect class=\"{class}\" x=\"{left}\" y=\"{}\" width=\"{width:.1}\" height=\"18\"/>\
                 <text x=\"{x:.1}\" y=\"{}\">{text}</text>",
                top + 5.0,
                top + 19.0
            );
        }
        left + length(mark)
    }

    /// For the style sheet.
    pub(super) fn class(&self, at: usize) -> &'static str {
        match self.choice.standings[at] {
            _ if self.choice.recommended.contains(&at) => "recommended",
            Standing::Meets => "meets",
            _ => "other",
        }
    }
}
