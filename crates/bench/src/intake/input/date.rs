//! Dates and times in their usual spellings.

use jiff::civil;

use crate::base::units::in_ascii_width;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const SECOND: i128 = 1_000_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// A date and time whose day and month may still have to be told apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Date {
    year: i16,
    /// Month and day if `settled`, else the two numbers as written.
    numbers: (i8, i8),
    settled: bool,
    /// Since midnight in UTC, so it may lie outside the day.
    nanos: i128,
}

impl Date {
    /// A time without a zone is taken as UTC.
    pub fn parse(text: &str) -> Option<Self> {
        if text.len() > 96 {
            return None;
        }
        let text = expand_compact(&in_ascii_width(text).trim().to_lowercase());
        let (calendar, nanos) = match text.find(':') {
            Some(colon) => split_off_clock(&text, colon)?,
            None => (text, 0),
        };
        let mut month = None;
        let mut numbers = Vec::new();
        let words =
            calendar.split(|letter: char| letter.is_whitespace() || "-/.,".contains(letter));
        for word in words.filter(|word| !word.is_empty()) {
            let abbreviates = |name: &&str| word.len() >= 3 && name.starts_with(word);
            let ordinal = ["st", "nd", "rd", "th"].map(|ending| word.strip_suffix(ending));
            let digits = ordinal.into_iter().flatten().next().unwrap_or(word);
            if let Some(number) = whole(digits, 4) {
                numbers.push((number as i16, digits.len()));
            } else if let Some(index) = MONTHS.iter().position(abbreviates) {
                month = Some(index as i16 + 1);
            } else if !WEEKDAYS.iter().any(abbreviates) && word != "at" {
                return None;
            }
        }
        let (year, first, second, settled) = match (month, numbers.as_slice()) {
            (Some(month), &[year @ (_, 4), (day, _)] | &[(day, _), year]) => {
                (year, month, day, true)
            }
            (None, &[year @ (_, 4), (month, _), (day, _)]) => (year, month, day, true),
            // Where dates have dots, the day comes first.
            (None, &[(day, _), (month, _), year]) if calendar.contains('.') => {
                (year, month, day, true)
            }
            (None, &[(first, _), (second, _), year]) => (year, first, second, false),
            _ => return None,
        };
        let date = Self {
            year: match year {
                (year, 4) => year,
                (year @ 69.., 2) => 1900 + year,
                (year, 2) => 2000 + year,
                _ => return None,
            },
            numbers: (first.try_into().ok()?, second.try_into().ok()?),
            settled,
            nanos,
        };
        let exists = |order| date.unix_nanos(order).is_some();
        (exists(DateOrder::DayFirst) || exists(DateOrder::MonthFirst)).then_some(date)
    }

    /// `20240131` or `20240131150400`, which may as well be plain numbers.
    pub fn from_digits(text: &str) -> Option<Self> {
        let (day, time) = text.split_at_checked(8).filter(|_| whole(text, 14).is_some())?;
        let time = if time.is_empty() { "000000" } else { time };
        let date = Self::parse(&format!("{day}t{time}")).filter(|_| time.len() == 6)?;
        (1990..2100).contains(&date.year).then_some(date)
    }

    /// Nanoseconds since 1970, or `None` if there is no such day in this order.
    pub fn unix_nanos(self, order: DateOrder) -> Option<i128> {
        let (month, day) = match (self.settled, order) {
            (false, DateOrder::DayFirst) => (self.numbers.1, self.numbers.0),
            _ => self.numbers,
        };
        let date = civil::Date::new(self.year, month, day).ok()?;
        Some(date.duration_since(civil::date(1970, 1, 1)).as_nanos() + self.nanos)
    }
}

/// Rewrites `20240131t0930` or `20240131t093000z` with the usual punctuation.
fn expand_compact(text: &str) -> String {
    let expanded = || {
        let (date, clock) = text.split_once('t')?;
        whole(date, 8).filter(|_| date.len() == 8)?;
        whole(clock.get(..4)?, 4)?;
        let (year, month, day) = (&date[..4], &date[4..6], &date[6..]);
        let (hour, minute, rest) = (&clock[..2], &clock[2..4], &clock[4..]);
        let colon = if rest.starts_with(char::is_numeric) { ":" } else { "" };
        Some(format!("{year}-{month}-{day} {hour}:{minute}{colon}{rest}"))
    };
    expanded().unwrap_or_else(|| text.to_owned())
}

/// Takes out the time of day whose first colon is at `colon`, with its AM or PM and its zone.
fn split_off_clock(text: &str, colon: usize) -> Option<(String, i128)> {
    let before = text[..colon].trim_end_matches(|letter: char| letter.is_ascii_digit());
    let rest = &text[before.len()..];
    let end = rest.find(|letter: char| !letter.is_ascii_digit() && !":.,".contains(letter));
    let (clock, after) = rest.split_at(end.unwrap_or(rest.len()));
    let clock = clock.trim_end_matches(',');
    let (clock, fraction) = clock.split_once(['.', ',']).unwrap_or((clock, "0"));
    let fields: Option<Vec<i128>> = clock.split(':').map(|field| whole(field, 2)).collect();
    let (mut hour, minute, second) = match *fields?.as_slice() {
        [hour, minute @ ..60] => (hour, minute, 0),
        [hour, minute @ ..60, second @ ..=60] => (hour, minute, second),
        _ => return None,
    };
    let fraction = whole(format!("{fraction:0<9}").get(..9)?, 9)?;

    let iso = before.strip_suffix('t').filter(|date| date.ends_with(char::is_numeric));
    let mut calendar = iso.unwrap_or(before).to_owned();
    let mut offset_minutes = 0;
    for word in after.split_whitespace() {
        let zone = word.trim_start_matches("utc").trim_start_matches("gmt");
        match word.replace('.', "").as_str() {
            half @ ("am" | "pm") if (1..=12).contains(&hour) => {
                hour = hour % 12 + if half == "pm" { 12 } else { 0 };
            }
            "z" | "utc" | "gmt" => {}
            _ if zone.starts_with(['+', '-']) => offset_minutes = zone_minutes(zone)?,
            _ => calendar = format!("{calendar} {word}"),
        }
    }
    let seconds = (hour * 60 + minute) * 60 + second;
    (seconds <= 86_400).then(|| (calendar, (seconds - offset_minutes * 60) * SECOND + fraction))
}

/// `+05:30`, `+0530` or `-7`, in minutes.
fn zone_minutes(zone: &str) -> Option<i128> {
    let digits = zone[1..].replace(':', "");
    let number = whole(&digits, 4)?;
    let (hours, minutes) = match digits.len() {
        ..=2 => (number, 0),
        _ => (number / 100, number % 100),
    };
    let sign = if zone.starts_with('-') { -1 } else { 1 };
    (hours <= 14 && minutes < 60).then_some(sign * (hours * 60 + minutes))
}

fn whole(digits: &str, most: usize) -> Option<i128> {
    let plain = digits.len() <= most && digits.bytes().all(|byte| byte.is_ascii_digit());
    plain.then(|| digits.parse().ok())?
}

#[cfg(test)]
mod tests {
    use super::DateOrder::{DayFirst, MonthFirst};
    use super::*;

    /// `date -u -d '2024-01-31 15:04' +%s`
    const INSTANT: i128 = 1_706_713_440 * SECOND;

    fn nanos(text: &str, order: DateOrder) -> Option<i128> {
        Date::parse(text)?.unix_nanos(order)
    }

    #[test]
    fn usual_spellings_give_one_instant() {
        for text in [
            "2024-01-31T15:04:00Z",
            "2024-01-31 15:04",
            "2024-01-31 15:04:00.000 UTC",
            "2024-01-31T20:34:00+05:30",
            "2024-01-31 08:04:00 -0700",
            "20240131T150400Z",
            "2024/1/31 15:04",
            "２０２４／１／３１　１５：０４",
            "31.01.2024 15:04",
            "31/01/2024 15:04",
            "31-Jan-24 15:04",
            "January 31st, 2024 at 3:04 PM",
            "Wed, 31 Jan 2024 15:04:00 GMT",
            "Wed Jan 31 15:04:00 UTC 2024",
        ] {
            assert_eq!(nanos(text, DayFirst), Some(INSTANT), "{text}");
        }
        assert_eq!(nanos("1/31/24 3:04pm", MonthFirst), Some(INSTANT));
        let midnight = INSTANT - (15 * 60 + 4) * 60 * SECOND;
        assert_eq!(nanos("1/31/2024 12:00 AM", MonthFirst), Some(midnight));
        assert_eq!(nanos("2024-01-31", MonthFirst), Some(midnight));
        let fraction = nanos("2024-01-31 15:04:00,25", MonthFirst);
        assert_eq!(fraction, Some(INSTANT + SECOND / 4));
    }

    #[test]
    fn what_is_no_date_is_refused() {
        for text in [
            "2023-02-29",
            "13/13/2024",
            "2024-01-31 25:00",
            "2024-01-31 15:04 PM",
            "2024-01-31 15:04 EST",
            "15:04",
            "1h30m",
        ] {
            assert_eq!(Date::parse(text), None, "{text}");
        }
    }
}
