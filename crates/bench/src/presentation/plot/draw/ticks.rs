//! Round numbers for an axis.

use crate::base::units::{format_count, format_number};

/// A place on an axis, as a value or its base-10 logarithm, with its label.
pub type Tick = (f64, String);

/// Evenly spaced ticks that enclose the range; about `most` steps, each at least `least_step`.
pub fn linear(low: f64, high: f64, most: usize, least_step: f64) -> Vec<Tick> {
    let size = low.abs().max(high.abs());
    let (low, high) = match high - low {
        span if span > size * 1e-12 && span > 1e-300 => (low, high),
        _ if size <= 1e-300 => (0.0, 1.0),
        _ => (low - size / 10.0, high + size / 10.0),
    };
    let rough = ((high - low) / most as f64).max(least_step);
    let power = power_of_ten(rough.log10().floor() as i32);
    let steps = [1.0, 2.0, 5.0].map(|digit| digit * power);
    let step = steps.into_iter().find(|&step| step >= rough * 0.999).unwrap_or(10.0 * power);
    let (first, last) = ((low / step + 1e-9).floor() as i64, (high / step - 1e-9).ceil() as i64);
    let label = |value: f64| match step {
        _ if value == 0.0 => "0".to_owned(),
        ..1e-5 | 1e8.. if size < 1e3 * step => format_number(value),
        ..1e-12 | 1e15.. => format!("{value:.6e}"),
        ..0.999 => format!("{value:.*}", (-step.log10() - 1e-9).ceil() as usize),
        _ if value.abs() < 1e4 && size < 1e4 => format!("{value:.0}"),
        _ => format!(
            "{}{}",
            if value < 0.0 { "-" } else { "" },
            format_count(value.abs().round() as u64)
        ),
    };
    (first..=last.max(first + 1))
        .map(|index| index as f64 * step)
        .map(|v| (v, label(v).replace('-', "−")))
        .collect()
}

/// Ticks that enclose a range of logarithms, in at most `most` steps.
pub fn logarithmic(low: f64, high: f64, most: usize) -> Vec<Tick> {
    let (first, last) = ((low + 1e-9).floor() as i32, (high - 1e-9).ceil() as i32);
    let first = first.min(last - 1);
    let is_plain = first >= -4 && last <= 5;
    let finer: [&[f64]; 2] = [&[1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0], &[1.0, 2.0, 5.0]];
    for digits in finer.into_iter().filter(|_| is_plain) {
        let values =
            (first..=last).flat_map(|power| digits.iter().map(move |d| d * power_of_ten(power)));
        let ticks: Vec<Tick> = values.map(|value| (value.log10(), plain(value))).collect();
        let end = ticks.partition_point(|tick| tick.0 < high - 1e-9).max(1);
        let start = ticks.partition_point(|tick| tick.0 <= low + 1e-9).clamp(1, end) - 1;
        if end - start <= most {
            return ticks[start..=end].to_vec();
        }
    }
    let enclosing = |step: i32| (first.div_euclid(step), (last + step - 1).div_euclid(step));
    let fits = |&step: &i32| enclosing(step).1 - enclosing(step).0 <= most as i32;
    let step = [1, 2, 3, 5, 10, 20, 50, 100].into_iter().find(fits).unwrap_or(200);
    let label = |power: i32| match power {
        _ if is_plain && step == 1 => plain(power_of_ten(power)),
        0 => "1".to_owned(),
        _ => format!("10{}", superscript(power)),
    };
    let (first, last) = enclosing(step);
    (first..=last).map(|index| (f64::from(index * step), label(index * step))).collect()
}

fn power_of_ten(power: i32) -> f64 {
    10f64.powf(f64::from(power))
}

fn plain(value: f64) -> String {
    match value {
        ..0.001 => format!("{value:.5}").trim_end_matches('0').to_owned(),
        _ => format_number(value),
    }
}

fn superscript(power: i32) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raised = |letter: char| letter.to_digit(10).map_or('⁻', |digit| DIGITS[digit as usize]);
    power.to_string().chars().map(raised).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(ticks: Vec<Tick>) -> String {
        ticks.into_iter().map(|tick| tick.1).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_and_enclose_the_range() {
        assert_eq!(labels(linear(0.0, 0.73, 4, 0.0)), "0 0.2 0.4 0.6 0.8");
        assert_eq!(labels(linear(-3.0, 8.0, 3, 0.0)), "−5 0 5 10");
        assert_eq!(labels(linear(0.0, 2.0, 8, 1.0)), "0 1 2");
        assert_eq!(labels(linear(0.0, 0.0, 2, 0.0)), "0 0.5 1.0");
        assert_eq!(labels(logarithmic(0.12, 0.67, 8)), "1 1.5 2 3 4 5");
        assert_eq!(labels(logarithmic(-2.5, 0.0, 4)), "0.001 0.01 0.1 1");
    }

    #[test]
    fn log_ticks_reach_far_below_1e_minus_30() {
        assert_eq!(labels(logarithmic(-38.2, -0.5, 4)), "10⁻⁴⁰ 10⁻³⁰ 10⁻²⁰ 10⁻¹⁰ 1");
        assert_eq!(labels(logarithmic(-300.0, 0.0, 3)), "10⁻³⁰⁰ 10⁻²⁰⁰ 10⁻¹⁰⁰ 1");
    }
}
