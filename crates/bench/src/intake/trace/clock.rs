//! A trace's cells as times, in nanoseconds.

use std::borrow::Cow;

use super::columns::Columns;
use super::format::Format;
use super::notes::Notes;
use super::role::Role;
use super::selection::Selection;
use super::source::Source;
use super::time_unit::{split_unit, unit_nanos};
use super::words::{Meaning, Words};
use crate::base::error::{Error, Result};
use crate::base::units::{in_ascii_width, parse_duration};
use crate::intake::input::{Date, DateOrder, Row, Table, is_blank, simplified, words_of};

/// In a column of times, these say that there is none yet.
const NO_TIME: [&str; 9] =
    ["unknown", "never", "ongoing", "open", "current", "present", "nat", "\\n", "nil"];
const SECOND: i128 = 1_000_000_000;
/// The years 1990 to 2100, as Unix time in seconds and as a spreadsheet's days.
const UNIX_SECONDS: std::ops::Range<f64> = 6.3e8..4.1e9;
const SERIAL_DAYS: std::ops::Range<f64> = 32_874.0..73_051.0;
/// The years 2005 to 2035. Times in seconds seldom all lie here, unless they are round ones.
const RECENT_SERIAL_DAYS: std::ops::Range<f64> = 38_353.0..49_310.0;
/// A spreadsheet's number for 1970-01-01.
const SERIAL_EPOCH: f64 = 25_569.0;
const SET_TIME_UNIT: &str = "set `time_unit` (--time-unit)";
const SET_DATE_ORDER: &str = "set `date_order` (--date-order) to day-first or month-first";

/// The cells that hold times.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    pub selection: &'a Selection,
    pub columns: &'a Columns,
    pub words: &'a Words,
}

pub struct Clock<'a> {
    cells: Cells<'a>,
    /// Nanoseconds in a plain number of the start column, and of the end or duration column.
    units: [i128; 2],
    start_column: usize,
    order: DateOrder,
    /// Whether times are dates, which count from the earliest and not from 0.
    pub is_calendar: bool,
    /// Whether they are a spreadsheet's dates, which count days from 1899-12-30.
    is_serial: bool,
    /// Whether its numbers are dates without punctuation.
    is_in_digits: bool,
    /// Whether its numbers are a spreadsheet's dates, though no unit says so.
    has_serials: bool,
}

/// What the time columns hold, over all rows.
#[derive(Default)]
struct Survey {
    /// The least and the greatest plain number.
    numbers: Option<(f64, f64)>,
    has_odd_numbers: bool,
    /// Some number cannot be a date such as 20240131.
    has_true_numbers: bool,
    has_plain_durations: bool,
    /// Some start or end is neither a date nor a plain number.
    has_lengths: bool,
    /// Some number has so many decimals that they would be whole seconds of a day only by design.
    has_long_fractions: bool,
    /// Some number's decimals are no whole seconds of a day.
    has_other_fractions: bool,
    /// The earliest and the latest date, as a spreadsheet numbers them.
    dates: Option<(f64, f64)>,
    /// For the first cell that is a number or a length.
    first_offset: Option<Error>,
    /// The first date that can be read in only one order decides for all.
    order: Option<DateOrder>,
    first_ambiguous: Option<Error>,
}

impl Cells<'_> {
    fn is_empty(&self, cell: &str) -> bool {
        // NaN is what a failed calculation leaves, and says nothing of a unit's return.
        (is_blank(cell) && !cell.eq_ignore_ascii_case("nan"))
            || NO_TIME.iter().any(|word| cell.eq_ignore_ascii_case(word))
            || self.words.given_for(cell).contains(&Meaning::Empty)
    }

    /// The role's first column and its text, with a date and a time of day joined.
    fn text<'r>(&self, row: &'r Row, role: Role) -> Option<(usize, Cow<'r, str>)> {
        let columns = self.columns.all(role);
        let mut filled = columns.iter().map(|&at| row.text(at)).filter(|cell| !self.is_empty(cell));
        let first = Cow::from(filled.next()?);
        Some((columns[0], filled.fold(first, |text, cell| format!("{text} {cell}").into())))
    }
}

impl<'a> Clock<'a> {
    pub fn survey(
        table: &Table,
        cells: Cells<'a>,
        format: &Format,
        source: &Source,
        notes: &mut Notes,
    ) -> Result<Self> {
        let asked_unit = source.time_unit.as_deref().map(asked_unit).transpose()?;
        let asked_order = source.date_order.as_deref().map(asked_order).transpose()?;
        let mut survey = Survey::of(table, cells)?;
        let start_column = cells.columns.first(Role::Start).unwrap_or_default();
        let header = |column: usize| table.header()[column].as_str();
        let order = (asked_order.or(survey.order)).or_else(|| order_in(header(start_column)));
        if let (None, Some(ambiguous)) = (order, survey.first_ambiguous.take()) {
            return Err(ambiguous);
        }

        let second =
            [Role::End, Role::Duration].into_iter().find_map(|role| cells.columns.first(role));
        let second = second.unwrap_or(start_column);
        let stated = |column| {
            let in_header = || split_unit(header(column)).map(|(_, unit)| unit);
            (asked_unit.or_else(in_header)).or_else(|| unit_nanos(format.time_unit?))
        };
        let (least, greatest) = survey.numbers.unwrap_or_default();
        let within = |range: &std::ops::Range<f64>, scale: f64| {
            range.contains(&(least * scale)) && range.contains(&(greatest * scale))
        };
        let is_unix = |unit: i128| within(&UNIX_SECONDS, unit as f64 / SECOND as f64);
        let is_in_digits = survey.numbers.is_some() && !survey.has_true_numbers;
        // A stated unit overrules this, unless it may be the durations'.
        let is_in_digits =
            is_in_digits && (survey.has_plain_durations || stated(start_column).is_none());
        if is_in_digits {
            notes.add(format!("numbers such as {least} are read as dates"));
        }
        let has_serials = stated(start_column).is_none()
            && within(&SERIAL_DAYS, 1.0)
            && survey.shows_serials(header(start_column));
        if has_serials {
            notes.add(format!("numbers such as {least} are read as a spreadsheet's dates"));
        } else if let (Some(_), Some(mixed)) = (survey.dates, survey.first_offset) {
            return Err(mixed.with_help(
                "write all times as dates. For a column of lengths, set `columns.duration`; for a \
                 value that means no time, use --value VALUE=empty",
            ));
        }
        let mut assumed = false;
        let start_unit = match stated(start_column) {
            Some(unit) => unit,
            None if has_serials => SECOND,
            None if within(&RECENT_SERIAL_DAYS, 1.0) && survey.has_odd_numbers => {
                return Err(table
                    .error(format!("times such as {least} may be seconds or a spreadsheet's dates"))
                    .with_help(format!("{SET_TIME_UNIT} to s, or to d for dates")));
            }
            None => {
                let unix = [SECOND, 1_000_000, 1_000, 1].into_iter().find(|&u| is_unix(u));
                assumed = survey.numbers.is_some() && !is_in_digits;
                unix.unwrap_or(SECOND)
            }
        };
        let is_serial = start_unit == 86_400 * SECOND && within(&SERIAL_DAYS, 1.0);
        if assumed || (survey.has_plain_durations && stated(second).is_none()) {
            let unit = match start_unit {
                1 => "nanoseconds",
                1_000 => "microseconds",
                1_000_000 => "milliseconds",
                _ if stated(start_column).is_some() => "the start's unit",
                _ => "seconds",
            };
            notes.add(format!("plain numbers read as {unit}; if they are not, {SET_TIME_UNIT}"));
        }
        Ok(Self {
            units: [start_unit, stated(second).unwrap_or(start_unit)],
            cells,
            start_column,
            order: order.unwrap_or(DateOrder::MonthFirst),
            is_in_digits,
            has_serials,
            is_calendar: survey.dates.is_some()
                || has_serials
                || is_in_digits
                || is_unix(start_unit)
                || is_serial,
            is_serial,
        })
    }

    /// A time on this clock as a date in UTC, if it is a calendar's.
    pub fn date(&self, time: i128) -> Option<String> {
        let since_1970 = time / SECOND - if self.is_serial { 25_569 * 86_400 } else { 0 };
        let instant = jiff::Timestamp::from_second(since_1970.try_into().ok()?).ok()?;
        self.is_calendar.then(|| instant.strftime("%Y-%m-%dT%H:%M:%S").to_string())
    }

    /// A moment, or `None` if the cell is blank.
    pub fn time(&self, row: &Row, role: Role) -> Result<Option<i128>> {
        let Some((column, text)) = self.cells.text(row, role) else {
            return Ok(None);
        };
        let is_joined = self.cells.columns.all(role).len() > 1;
        let number = if is_joined { None } else { row.number_if_any(column)? };
        let date = match number {
            Some(days) if self.has_serials && SERIAL_DAYS.contains(&days) => {
                return Ok(Some(((days - SERIAL_EPOCH) * 86_400.0).round() as i128 * SECOND));
            }
            Some(_) => self.is_in_digits.then(|| Date::from_digits(&text)).flatten(),
            None => Date::parse(&text),
        };
        let date = match date {
            Some(date) => date,
            None if is_joined => {
                return Err(row
                    .cell_error(column, "makes no date with the cells that are joined to it")
                    .with_help("join a column of dates to one of times, as in date+time"));
            }
            None => return self.length(row, column),
        };
        let time = date.unix_nanos(self.order).ok_or_else(|| {
            let first = match self.order {
                DateOrder::DayFirst => "day",
                DateOrder::MonthFirst => "month",
            };
            row.cell_error(column, format!("is no date when the {first} comes first"))
                .with_help(format!("write all dates in one order, and {SET_DATE_ORDER}"))
        });
        time.map(Some)
    }

    /// `90`, `1h30m` or `1:30:00`, or `None` if the cell is blank.
    pub fn length(&self, row: &Row, column: usize) -> Result<Option<i128>> {
        let cell = row.text(column);
        if self.cells.is_empty(cell) {
            return Ok(None);
        }
        if let Some(number) = row.number_if_any(column)? {
            if !(0.0..1e20).contains(&number) {
                let fault = if number < 0.0 { "is negative" } else { "is too large" };
                return Err(row.cell_error(column, fault).with_help(
                    "correct the row, or if this value means that there is no time, \
                     say so with --value VALUE=empty",
                ));
            }
            let unit = self.units[usize::from(column != self.start_column)];
            // Apart, because a float cannot hold years of nanoseconds exactly.
            let fraction = (number.fract() * unit as f64).round() as i128;
            return Ok(Some(number as i128 * unit + fraction));
        }
        let length = spelled_length(cell).ok_or_else(|| {
            row.cell_error(column, "is not a time").with_help(
                "write a number, a time such as 1h30m, 1:30:00 or 1-02:30:00, \
                 or a date such as 2024-01-31 15:04 with any zone as +01:00. \
                 If the word means that there is no time, say so with --value WORD=empty",
            )
        });
        length.map(Some)
    }
}

impl Survey {
    fn of(table: &Table, cells: Cells) -> Result<Self> {
        let mut survey = Self::default();
        for row in table.rows() {
            let row = row?;
            let is_kept = cells.selection.keeps(&row);
            if let Some((column, _)) = cells.text(&row, Role::Duration).filter(|_| is_kept) {
                survey.has_plain_durations |= row.number_if_any(column)?.is_some();
            }
            for role in [Role::Start, Role::End] {
                let Some((column, cell)) = cells.text(&row, role) else { continue };
                let is_plain = is_kept && cells.columns.all(role).len() == 1;
                let number = if is_plain { row.number_if_any(column)? } else { None };
                if let Some(number) = number {
                    let (least, greatest) = survey.numbers.unwrap_or((number, number));
                    survey.numbers = Some((least.min(number), greatest.max(number)));
                    survey.has_true_numbers =
                        survey.has_true_numbers || Date::from_digits(&cell).is_none();
                    survey.has_odd_numbers |= number % 10.0 != 0.0;
                    let off = |steps: f64| (number * steps - (number * steps).round()).abs();
                    survey.has_long_fractions |= off(1e3) > 1e-4;
                    // Five decimals still tell the minute.
                    survey.has_other_fractions |= off(86_400.0) > 0.01 && off(1_440.0) > 0.01;
                } else if let Some(date) = Date::parse(&cell) {
                    // The rows that are left out may still tell the day from the month.
                    survey.see(date, &row, column);
                    let nanos = date.unix_nanos(survey.order.unwrap_or(DateOrder::MonthFirst));
                    let day = nanos.unwrap_or(0) as f64 / 86_400e9 + SERIAL_EPOCH;
                    let (first, last) = survey.dates.unwrap_or((day, day));
                    survey.dates =
                        is_kept.then(|| (first.min(day), last.max(day))).or(survey.dates);
                    continue;
                }
                let is_offset = || number.is_some() || spelled_length(&cell).is_some();
                if is_plain && survey.first_offset.is_none() && is_offset() {
                    survey.first_offset =
                        Some(row.cell_error(column, "is not a date, and other times are"));
                }
                survey.has_lengths |= is_plain && number.is_none();
            }
        }
        Ok(survey)
    }

    /// Whether numbers in the range of a spreadsheet's dates can be nothing else: they lie within
    /// a year of the dates beside them, stand under `date`, or have times of day as their decimals.
    fn shows_serials(&self, header: &str) -> bool {
        let (least, greatest) = self.numbers.unwrap_or_default();
        !self.has_lengths
            && match self.dates {
                Some((first, last)) => least > first - 366.0 && greatest < last + 366.0,
                None => {
                    words_of(header).iter().any(|word| word.starts_with("date"))
                        || (self.has_long_fractions && !self.has_other_fractions)
                }
            }
    }

    fn see(&mut self, date: Date, row: &Row, column: usize) {
        let orders = [DateOrder::DayFirst, DateOrder::MonthFirst];
        match orders.map(|order| date.unix_nanos(order)) {
            [Some(_), None] => self.order = self.order.or(Some(DateOrder::DayFirst)),
            [None, Some(_)] => self.order = self.order.or(Some(DateOrder::MonthFirst)),
            [one, other] if one != other && self.first_ambiguous.is_none() => {
                let complaint = "may have the day or the month first, and no other date tells";
                self.first_ambiguous =
                    Some(row.cell_error(column, complaint).with_help(SET_DATE_ORDER));
            }
            _ => {}
        }
    }
}

fn asked_unit(unit: &str) -> Result<i128> {
    // A trace may count in ticks, such as "5min".
    let tick = || parse_duration(unit).ok().map(|tick| tick.as_nanos() as i128);
    let usable = |nanos: &i128| (1..=366 * 86_400 * SECOND).contains(nanos);
    unit_nanos(unit).or_else(tick).filter(usable).ok_or_else(|| {
        Error::input(format!("`time_unit` cannot be `{unit}`"))
            .with_help("use ns, us, ms, s, min, h, d, w or y, or a step such as 5min")
    })
}

fn asked_order(order: &str) -> Result<DateOrder> {
    match simplified(order).as_str() {
        "dayfirst" | "dmy" => Ok(DateOrder::DayFirst),
        "monthfirst" | "mdy" => Ok(DateOrder::MonthFirst),
        _ => {
            Err(Error::input(format!("`date_order` cannot be `{order}`")).with_help(SET_DATE_ORDER))
        }
    }
}

/// A header may spell its dates out, as in `started (mm/dd/yy)`.
fn order_in(header: &str) -> Option<DateOrder> {
    let header = simplified(header);
    [("ddmmyy", DateOrder::DayFirst), ("mmddyy", DateOrder::MonthFirst)]
        .into_iter()
        .find_map(|(pattern, order)| header.contains(pattern).then_some(order))
}

/// In a table, `1:30` is hours and minutes, as a spreadsheet shows a length of time.
fn spelled_length(cell: &str) -> Option<i128> {
    let with_seconds = || in_ascii_width(cell).contains(':').then(|| format!("{cell}:00"));
    let length = parse_duration(cell).ok().or_else(|| parse_duration(&with_seconds()?).ok())?;
    Some(length.as_nanos() as i128)
}
