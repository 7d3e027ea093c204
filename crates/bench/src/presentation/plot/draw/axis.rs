//! An axis fitted to its values, and its ticks.

use super::canvas::{Align, Area, Canvas, Ink};
use super::font;
use super::marks::ARROW_LENGTH;
use super::page::{LINE, TEXT};
use super::ticks::{self, Tick};
use crate::presentation::plot::figure::{AxisSpec, Point, Scale, extent};
use crate::records::results::Quantity;

/// The room that a log axis sets aside for zeros.
const ZERO_BAND: f64 = 30.0;
const TICK: f64 = 4.0;

pub struct Axis {
    /// With its unit.
    pub title: String,
    pub is_log: bool,
    pub has_zero_band: bool,
    is_categorical: bool,
    unit: f64,
    /// In units, or their logarithms.
    range: (f64, f64),
    ticks: Vec<Tick>,
    pub length: f64,
    /// Room left empty at the low and the high end, for markers and arrows.
    pub padding: (f64, f64),
}

impl Axis {
    /// `values` must all be shown; `reach`, the ends of error bars, as far as is reasonable.
    pub fn fit(spec: &AxisSpec, values: &[f64], reach: &[f64], length: f64, tick_gap: f64) -> Self {
        let marked = spec.marks.iter().map(|mark| mark.0);
        let values: Vec<f64> = values.iter().copied().chain(marked).collect();
        let (least, greatest) = extent(values.iter().copied());
        let positive = extent(values.iter().copied().filter(|&value| value > 0.0));
        let is_log = least >= 0.0
            && greatest > 0.0
            && match spec.scale {
                Scale::Auto if spec.quantity == Quantity::Probability => positive.0 < 0.01,
                Scale::Auto if matches!(spec.quantity, Quantity::Share | Quantity::Whole) => false,
                Scale::Auto => is_lopsided(&values, if spec.tight { 10.0 } else { 50.0 }),
                scale => scale == Scale::Log,
            };
        let has_zero_band = is_log && least == 0.0;
        let most =
            ((length - if has_zero_band { ZERO_BAND } else { 0.0 }) / tick_gap).max(2.0) as usize;
        let ends = reach.iter().copied().filter(|end| end.is_finite());
        let (low, high) = match is_log {
            true => {
                extent(ends.filter(|&end| end > positive.0 / 10.0).chain([positive.0, positive.1]))
            }
            false => extent(ends.chain([least, greatest])),
        };
        let typical = if is_log { 2.0 * low.sqrt() * high.sqrt() } else { high.max(-low) };
        let (unit_name, unit) = spec.quantity.unit_for(typical);
        let scaled = |value: f64| {
            if is_log { value.log10() - unit.log10() } else { value / unit }
        };

        let mut range = (scaled(low), scaled(high));
        let mut ticks: Vec<Tick>;
        if spec.marks.is_empty() {
            ticks = if is_log {
                ticks::logarithmic(range.0, range.1, most)
            } else {
                // Zero is left out only where it would squeeze values such as years together.
                let keeps_zero = low > 0.0
                    && !spec.tight
                    && (spec.quantity != Quantity::Plain || high > 1.05 * low || high == low);
                let least_step = if spec.quantity == Quantity::Whole { 1.0 } else { 0.0 };
                ticks::linear(if keeps_zero { 0.0 } else { range.0 }, range.1, most, least_step)
            };
            range = enclose(&mut ticks, range, is_log || spec.tight);
        } else {
            let marks = spec.marks.iter().filter(|mark| !is_log || mark.0 > 0.0);
            ticks = marks.map(|(value, label)| (scaled(*value), label.clone())).collect();
            if spec.categorical || range.0 == range.1 {
                range = (range.0 - 0.5, range.1 + 0.5);
            }
        }
        if has_zero_band {
            let zero = spec.marks.first().map_or("0", |mark| &mark.1);
            ticks.insert(0, (f64::NEG_INFINITY, zero.to_owned()));
        }
        let title = spec.label.as_ref().unwrap_or(&spec.title);
        Self {
            title: match (unit_name.as_str(), is_log && !spec.marks.is_empty()) {
                _ if title.is_empty() || title.ends_with(&format!("({unit_name})")) => {
                    title.clone()
                }
                ("", true) => format!("{title} (log scale)"),
                ("", false) => title.clone(),
                _ if spec.quantity == Quantity::Overhead => format!("{title} (n/k)"),
                _ => format!("{title} ({unit_name})"),
            },
            is_log,
            has_zero_band,
            is_categorical: spec.categorical,
            unit,
            range,
            ticks,
            length,
            padding: (0.0, 0.0),
        }
    }

    /// An axis for the points' y values, floors and intervals.
    pub fn for_values<'a>(
        spec: &AxisSpec,
        points: impl Iterator<Item = &'a Point> + Clone,
        length: f64,
        tick_gap: f64,
    ) -> Self {
        let values: Vec<f64> =
            points.clone().flat_map(|point| [point.y].into_iter().chain(point.floor)).collect();
        let reach: Vec<f64> = points.flat_map(|point| [point.low, point.high]).collect();
        Self::fit(spec, &values, &reach, length, tick_gap)
    }

    /// Pads each end by at least `least`, and by more where a bound's arrow would stick out.
    pub fn make_room_for_arrows<'a>(
        &mut self,
        points: impl Iterator<Item = &'a Point>,
        least: (f64, f64),
    ) {
        let (mut padding, room) = (least, ARROW_LENGTH + 3.0);
        for point in points {
            if point.is_upper_bound && self.offset(point.y) < room {
                padding.0 = room;
            }
            if point.is_lower_bound && self.offset(point.y) > self.length - room {
                padding.1 = room;
            }
        }
        self.padding = padding;
    }

    /// The distance from the axis' low end. Values beyond the axis stop at its ends.
    pub fn offset(&self, value: f64) -> f64 {
        self.offset_of_scaled(self.scaled(value))
    }

    pub fn contains(&self, value: f64) -> bool {
        let slack = 1e-6 * (self.range.1 - self.range.0);
        (self.range.0 - slack..=self.range.1 + slack).contains(&self.scaled(value))
            || (self.has_zero_band && value == 0.0)
    }

    fn scaled(&self, value: f64) -> f64 {
        match self.is_log {
            true => value.max(0.0).log10() - self.unit.log10(),
            false => value / self.unit,
        }
    }

    fn offset_of_scaled(&self, scaled: f64) -> f64 {
        if self.has_zero_band && scaled == f64::NEG_INFINITY {
            return self.zero_offset();
        }
        let start = match self.has_zero_band {
            true => self.zero_offset() + (2.0 * self.padding.0).max(ZERO_BAND),
            false => self.padding.0,
        };
        let share = ((scaled - self.range.0) / (self.range.1 - self.range.0)).clamp(0.0, 1.0);
        start + share * (self.length - self.padding.1 - start)
    }

    fn zero_offset(&self) -> f64 {
        self.padding.0.max(8.0)
    }

    fn break_offset(&self) -> f64 {
        (self.zero_offset() + self.offset_of_scaled(self.range.0)) / 2.0
    }

    pub fn label_width(&self) -> f64 {
        let widths = self.ticks.iter().map(|tick| font::width(&tick.1, TEXT));
        widths.fold(0.0, f64::max)
    }

    pub fn draw_upright(&self, canvas: &mut Canvas, area: Area, with_labels: bool) {
        let mut last_label = f64::INFINITY;
        for (scaled, label) in &self.ticks {
            let y = area.bottom - self.offset_of_scaled(*scaled);
            canvas.path(&[(area.left, y), (area.right, y)], 0.8, Ink::GRID);
            canvas.path(&[(area.left - TICK, y), (area.left, y)], 1.0, Ink::NOTE);
            if with_labels && last_label - y >= LINE - 1.0 {
                canvas.text((area.left - TICK - 3.0, y), label, TEXT, Align::Right, Ink::TEXT);
                last_label = y;
            }
        }
        canvas.path(&[(area.left, area.top), (area.left, area.bottom)], 1.0, Ink::NOTE);
        if self.has_zero_band {
            let y = area.bottom - self.break_offset();
            draw_break(canvas, |along, across| (area.left + across, y - along));
        }
    }

    /// Gives the bottom edge of the labels, which may stick out by `overhang` on either side.
    pub fn draw_level(
        &self,
        canvas: &mut Canvas,
        area: Area,
        with_labels: bool,
        overhang: f64,
    ) -> f64 {
        let room = match self.is_categorical {
            true => (self.length / self.ticks.len() as f64 - 8.0).max(40.0),
            false => 140.0,
        };
        let labels: Vec<(f64, f64, Vec<String>)> = (self.ticks.iter())
            .map(|(scaled, label)| {
                let lines = font::wrap(label, TEXT, room);
                let half =
                    lines.iter().map(|line| font::width(line, TEXT)).fold(0.0, f64::max) / 2.0;
                (area.left + self.offset_of_scaled(*scaled), half, lines)
            })
            .collect();
        let mut bottom = area.bottom + TICK;
        let mut taken = f64::NEG_INFINITY;
        let stride = self.stride(&labels);
        for (x, half, lines) in labels.iter().step_by(stride) {
            let centre = x.min(area.right + overhang - half).max(area.left - overhang + half);
            if centre - half < taken + 6.0 {
                continue;
            }
            taken = centre + half;
            if !self.is_categorical {
                canvas.path(&[(*x, area.top), (*x, area.bottom)], 0.8, Ink::GRID);
            }
            canvas.path(&[(*x, area.bottom), (*x, area.bottom + TICK)], 1.0, Ink::NOTE);
            for (index, line) in lines.iter().enumerate().filter(|_| with_labels) {
                let y = area.bottom + TICK + 9.0 + index as f64 * LINE;
                canvas.text((centre, y), line, TEXT, Align::Centre, Ink::TEXT);
                bottom = bottom.max(y + LINE / 2.0);
            }
        }
        canvas.path(&[(area.left, area.bottom), (area.right, area.bottom)], 1.0, Ink::NOTE);
        if self.has_zero_band {
            let x = area.left + self.break_offset();
            draw_break(canvas, |along, across| (x + along, area.bottom - across));
        }
        bottom
    }

    /// Evenly spaced labels that crowd are thinned evenly; others just skip where they would touch.
    fn stride(&self, labels: &[(f64, f64, Vec<String>)]) -> usize {
        let gaps = labels.windows(2).map(|pair| pair[1].0 - pair[0].0);
        let (narrowest, widest) = extent(gaps);
        let needed = 2.0 * extent(labels.iter().map(|label| label.1)).1 + 7.0;
        let is_even = narrowest > 0.0 && widest < 1.01 * narrowest && !self.is_categorical;
        if is_even { (needed / narrowest).ceil().max(1.0) as usize } else { 1 }
    }
}

/// Whether the positive values span `ratio`, and half of them would crowd a linear axis' low end.
fn is_lopsided(values: &[f64], ratio: f64) -> bool {
    let positive = || values.iter().copied().filter(|&value| value > 0.0);
    let (least, greatest) = extent(positive());
    let crowded = positive().filter(|&value| value < greatest / 4.0).count();
    greatest > ratio * least && 2 * crowded >= positive().count()
}

/// The range from the first tick to the last, less any end that would be mostly empty.
fn enclose(ticks: &mut Vec<Tick>, data: (f64, f64), trims_low: bool) -> (f64, f64) {
    let (mut low, mut high) = (ticks[0].0, ticks[ticks.len() - 1].0);
    let span = high - low;
    let is_wasted = |empty: f64, step: f64| empty > 0.13 * span || empty > 0.8 * step;
    if let [_, .., inner, _] = &ticks[..]
        && is_wasted(high - data.1, high - inner.0)
    {
        high = (data.1 + 0.01 * span).max(inner.0);
        ticks.pop();
    }
    if let [_, inner, _, _, ..] = &ticks[..]
        && trims_low
        && is_wasted(data.0 - low, inner.0 - low)
    {
        low = (data.0 - 0.01 * span).min(inner.0);
        ticks.remove(0);
    }
    (low, high)
}

/// Two slashes across the axis.
fn draw_break(canvas: &mut Canvas, place: impl Fn(f64, f64) -> (f64, f64)) {
    let slash = |along: f64| [place(along - 2.0, -4.5), place(along + 2.0, 4.5)];
    let (first, second) = (slash(-2.0), slash(2.0));
    canvas.polygon(&[first[0], first[1], second[1], second[0]], Ink::PAPER);
    canvas.path(&first, 1.0, Ink::NOTE);
    canvas.path(&second, 1.0, Ink::NOTE);
}
