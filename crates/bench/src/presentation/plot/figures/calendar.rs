//! Dates along a time axis.

use jiff::civil::{DateTime, date};
use jiff::{SignedDuration, Span};

use crate::presentation::plot::figure::{AxisSpec, Scale};

const MINUTE: i64 = 60;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;
const MONTH: f64 = 30.44 * DAY as f64;
const MOST_STEPS: f64 = 5.0;

/// An axis for these seconds after `start`, with marks at round times of the calendar.
pub fn axis(start: DateTime, (first, last): (f64, f64)) -> Option<AxisSpec> {
    let at = |seconds| start.checked_add(SignedDuration::try_from_secs_f64(seconds).ok()?).ok();
    let (from, to, rough) = (at(first)?, at(last)?, (last - first) / MOST_STEPS);
    let steps = [1, 2, 5, 10, 15, 30].map(|minutes| minutes * MINUTE).into_iter();
    let mut steps = steps
        .chain([1, 2, 3, 6, 12].map(|hours| hours * HOUR))
        .chain([1, 2, 4, 7, 14].map(|days| days * DAY));
    let (origin, step, format) = match steps.find(|&step| step as f64 >= rough) {
        Some(step) => {
            let format = if step < DAY { "%H:%M\n%b %-d" } else { "%b %-d" };
            (from.date(), Span::new().seconds(step), format)
        }
        None => {
            let months = [1, 2, 3, 6, 12, 24, 60, 120, 600]
                .into_iter()
                .find(|&months| f64::from(months) * MONTH >= rough)?;
            (
                date(from.year(), 1, 1),
                Span::new().months(months),
                if months < 12 { "%b\n%Y" } else { "%Y" },
            )
        }
    };
    let times = origin.at(0, 0, 0, 0).series(step).skip_while(|&time| time < from);
    let mark = |time: DateTime| {
        (time.duration_since(start).as_secs_f64(), time.strftime(format).to_string())
    };
    let marks: Vec<_> = times.take_while(|&time| time <= to).map(mark).collect();
    let year = if from.year() == to.year() { " in" } else { ", from" };
    let title =
        if format.contains("%Y") { "Date".into() } else { format!("Date{year} {}", from.year()) };
    (marks.len() > 1).then(|| AxisSpec {
        title,
        marks,
        scale: Scale::Linear,
        ..AxisSpec::default()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_fall_on_round_times_at_their_true_distance() {
        let start = date(2024, 2, 28).at(22, 20, 0, 0);
        let marks = |span: f64| axis(start, (0.0, span)).unwrap().marks;
        assert_eq!(
            marks(14_400.0)[..2],
            [(2400.0, "23:00\nFeb 28".into()), (6000.0, "00:00\nFeb 29".into())]
        );
        assert_eq!(marks(90.0 * 86_400.0)[0], (6000.0 + 86_400.0, "Mar\n2024".into()));
        assert!(axis(start, (0.0, 20.0)).is_none() && axis(start, (0.0, 1e300)).is_none());
    }
}
