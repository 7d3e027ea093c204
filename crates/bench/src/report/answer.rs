//! Which code is best on each measure, by how much, and at what overhead.

use std::collections::BTreeMap;

use super::html::{self, aside, escape};
use super::paired::{Difference, RESOLUTION};
use super::ranking::{Place, Ranking};
use crate::plot::data::{Codes, File, LOCAL_SHARE, MEASURES, Quantity, Results, spread_evenly};
use crate::units::format_number;

const MOST_POINTS: usize = 24;
const NO_CLEAR_DIFFERENCE: &str = "<em>no clear difference</em>";
const METHOD: &str = "Less is better throughout, and the storage overhead stands in brackets. \
    Every code met the same failures in each trial, so codes are compared trial by trial: by \
    Student's t, or for data loss by the sign test, at 95% confidence over all the codes at once. \
    Values are means of each trial's own figure, so percentiles and ratios can differ from the \
    table's, which pool the trials. Open a line for its whole ranking.";

/// One sweep point's title, and its rankings.
type Point = (String, Vec<Ranking>);

pub fn verdicts(results: &Results) -> String {
    let trials = results.sheet(File::Trials);
    let Some(sheet) = trials.or(results.sheet(File::Summary)) else {
        return String::new();
    };
    // Codes hold different amounts in a stripe, and a local repair is a means, not an end.
    let measures = || {
        MEASURES
            .iter()
            .filter(|m| ![LOCAL_SHARE, "stripes_lost"].contains(&m.column))
    };
    let points: Vec<Point> = (sheet.facets(None).into_iter())
        .map(|facet| {
            let rankings =
                measures().filter_map(|measure| Ranking::new(sheet, &facet.rows, measure));
            let tells =
                |r: &Ranking| !r.is_all_zero() || r.measure.quantity == Quantity::Probability;
            (facet.title, rankings.filter(tells).collect())
        })
        .collect();
    let wording = Wording {
        codes: &results.codes,
        loss_bound: loss_bound(results),
        has_trials: trials.is_some(),
    };
    let lines = |rankings: &[Ranking]| {
        rankings
            .iter()
            .map(|ranking| wording.verdict(ranking))
            .collect::<String>()
    };
    let method = aside(match trials {
        Some(_) => METHOD,
        None => {
            "Less is better throughout. Without trials.csv, no difference can be told from chance."
        }
    });
    let most_trials = points
        .iter()
        .flat_map(|point| &point.1)
        .map(|ranking| ranking.trials)
        .max();
    let warning = match most_trials.filter(|_| trials.is_some()) {
        Some(1) => aside(
            "<mark>One trial cannot tell a difference from chance. Run with <code>--trials 20</code>.</mark>",
        ),
        Some(few @ ..10) => aside(&format!(
            "<mark>With {few} trials, only large and steady differences are clear.</mark>"
        )),
        _ => String::new(),
    };
    if let [(_, rankings)] = &points[..] {
        return warning + &lines(rankings) + &method;
    }
    let mut page = warning + &wording.overview(&points) + "<h3>At each sweep point</h3>\n";
    if points.len() > MOST_POINTS {
        page += &aside(&format!(
            "{MOST_POINTS} of the {} points, evenly spread.",
            points.len()
        ));
    }
    for (title, rankings) in spread_evenly(points, MOST_POINTS) {
        let (title, lines) = (escape(&title), lines(&rankings));
        page +=
            &format!("<details class=\"point\"><summary>{title}</summary>\n{lines}</details>\n");
    }
    page + &method
}

/// The most that a loss probability can be where no loss was seen.
fn loss_bound(results: &Results) -> Option<f64> {
    let sheet = results.sheet(File::Summary)?;
    let estimates = sheet
        .rows
        .iter()
        .filter_map(|row| sheet.estimate(row, "loss_probability"));
    estimates
        .filter(|point| point.is_upper_bound)
        .map(|point| point.y)
        .reduce(f64::max)
}

struct Wording<'a> {
    codes: &'a Codes,
    loss_bound: Option<f64>,
    has_trials: bool,
}

impl Wording<'_> {
    fn code(&self, place: &Place) -> String {
        html::code(self.codes, place.code)
    }

    fn list(&self, places: &[&Place]) -> String {
        let codes: Vec<String> = places.iter().map(|place| self.code(place)).collect();
        codes.join(", ")
    }

    fn value(&self, ranking: &Ranking, place: &Place) -> String {
        match ranking.measure.quantity {
            Quantity::Probability if place.mean == 0.0 => match self.loss_bound {
                Some(bound) => format!("no loss seen (chance below {})", format_number(bound)),
                None => "no loss seen".into(),
            },
            Quantity::Probability if self.has_trials => {
                format!(
                    "loss in {:.0} of {} trials",
                    place.mean * ranking.trials as f64,
                    ranking.trials
                )
            }
            quantity => quantity.format(place.mean),
        }
    }

    fn verdict(&self, ranking: &Ranking) -> String {
        let (best, leaders) = (&ranking.places[0], ranking.leaders());
        let value = self.value(ranking, best);
        let next = ranking.places.iter().find(|place| place.is_behind());
        let (finding, mut comparison) = match leaders[..] {
            [_] => (format!("{}: <b>{value}</b>", self.code(best)), Vec::new()),
            [.., last] => {
                let who = match (leaders.len(), ranking.places.len()) {
                    (tied @ 3.., all) if tied == all => format!("among all {all} codes"),
                    (tied @ 5.., all) => format!("among {tied} of the {all} codes"),
                    _ => format!("between {}", self.list(&leaders)),
                };
                let values = match self.value(ranking, last) {
                    same if same == value => value,
                    highest => format!("{value} to {highest}"),
                };
                (
                    format!("{NO_CLEAR_DIFFERENCE} {who}: <b>{values}</b>"),
                    self.about_tie(ranking, &leaders),
                )
            }
            [] => unreachable!("the best code is a leader"),
        };
        match next {
            Some(next) if leaders.len() == 1 => comparison.push(self.lead_over(ranking, next)),
            Some(next) => {
                let behind = self.and_more(next, ranking.places.len() - leaders.len());
                let gap = match next.mean / best.mean - 1.0 {
                    share if share.is_finite() => format!("by {}%", percent(share)),
                    _ => format!("at {}", self.value(ranking, next)),
                };
                comparison.push(format!("Clearly worse, {gap} or more: {behind}."));
            }
            None => {}
        }
        comparison.extend(self.caution(ranking, &leaders));
        html::verdict(
            ranking.measure.title,
            &finding,
            &comparison.join(" "),
            &self.whole_ranking(ranking),
        )
    }

    fn lead_over(&self, ranking: &Ranking, next: &Place) -> String {
        let (codes, value) = (self.with_equals(ranking, next), self.value(ranking, next));
        match next.from_best {
            Some(Difference {
                mean,
                margin: Some(margin),
                ..
            }) if mean < next.mean => {
                let margin = match margin / next.mean {
                    ..5e-5 => String::new(),
                    share => format!(" ± {}%", percent(share)),
                };
                format!(
                    "<b>{}%</b>{margin} less than the next: {value} for {codes}.",
                    percent(mean / next.mean)
                )
            }
            _ => format!("Next: {value} for {codes}."),
        }
    }

    /// A code, and how many others have the same value.
    fn with_equals(&self, ranking: &Ranking, place: &Place) -> String {
        let equals = ranking
            .places
            .iter()
            .filter(|other| (other.mean - place.mean).abs() <= RESOLUTION * place.mean);
        self.and_more(place, equals.count())
    }

    fn and_more(&self, first: &Place, count: usize) -> String {
        match count {
            ..=1 => self.code(first),
            _ => format!("{} and {} more", self.code(first), count - 1),
        }
    }

    fn about_tie(&self, ranking: &Ranking, leaders: &[&Place]) -> Vec<String> {
        let (best, last) = (leaders[0], leaders[leaders.len() - 1]);
        if last.mean > 1.05 * best.mean {
            let advice = if self.has_trials {
                "; more trials may settle it"
            } else {
                ""
            };
            return vec![format!(
                "Lowest as measured: {}{advice}.",
                self.with_equals(ranking, best)
            )];
        }
        // Seeing no loss does not show that codes are equally safe.
        let overheads = leaders
            .iter()
            .filter_map(|&place| Some((self.codes.overhead(place.code)?, place)));
        let leanest = overheads
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .filter(|_| best.mean > 0.0);
        Vec::from_iter(
            leanest.map(|(_, place)| format!("Of those tied, {} stores least.", self.code(place))),
        )
    }

    /// A code can lead only because it had less left to repair or to read.
    fn caution(&self, ranking: &Ranking, leaders: &[&Place]) -> Option<String> {
        let fewest =
            |count: fn(&Place) -> usize| ranking.places.iter().map(count).min().unwrap_or(0);
        let best = leaders[0];
        let (what, count) = match ranking.measure.flattered_by()? {
            "reads_failed" => ("failed reads, which are not counted,", best.shortfalls),
            _ if best.shortfalls > 0 => ("lost data, which it did not repair,", best.shortfalls),
            _ if best.unfinished > fewest(|place| place.unfinished) => {
                ("left chunks unrepaired", best.unfinished)
            }
            _ => return None,
        };
        if count == 0 {
            return None;
        }
        let trials = if self.has_trials {
            format!("{count} of {}", ranking.trials)
        } else {
            "some".into()
        };
        Some(format!(
            "<mark>But {} {what} in {trials} trials.</mark>",
            self.code(best)
        ))
    }

    fn whole_ranking(&self, ranking: &Ranking) -> String {
        let quantity = ranking.measure.quantity;
        let difference = |difference: Option<Difference>| {
            let Some(Difference {
                mean,
                margin,
                is_clear,
            }) = difference
            else {
                return String::new();
            };
            let margin = margin.map_or(String::new(), |margin| {
                format!(" ± {}", quantity.format(margin))
            });
            let doubt = if is_clear {
                ""
            } else {
                " <span class=\"aside\">not clear</span>"
            };
            format!("+{}{margin}{doubt}", quantity.format(mean))
        };
        let rows = ranking.places.iter().map(|place| {
            [
                self.code(place),
                self.value(ranking, place),
                difference(place.from_best),
                difference(place.from_previous),
            ]
        });
        let mean = if self.has_trials {
            format!("Mean (trials: {})", ranking.trials)
        } else {
            "Value".into()
        };
        html::table(
            ["Code", &mean, "Against the first", "Against the one above"],
            rows,
        )
    }

    /// For each measure, who leads at how many of the sweep's points.
    fn overview(&self, points: &[Point]) -> String {
        let lines = MEASURES.iter().filter_map(|measure| {
            let rankings: Vec<(&str, &Ranking)> = (points.iter())
                .filter_map(|(title, all)| {
                    Some((
                        title.as_str(),
                        all.iter().find(|r| r.measure.column == measure.column)?,
                    ))
                })
                .collect();
            let mut wins: BTreeMap<Option<usize>, Vec<&Ranking>> = BTreeMap::new();
            for (_, ranking) in &rankings {
                let winner = (ranking.leaders().len() == 1).then(|| ranking.places[0].code);
                wins.entry(winner).or_default().push(ranking);
            }
            let mut wins: Vec<_> = wins.into_iter().collect();
            wins.sort_by_key(|(winner, won)| (winner.is_none(), std::cmp::Reverse(won.len())));
            let findings = wins.iter().map(|(winner, won)| {
                let who = winner.map_or(format!("{NO_CLEAR_DIFFERENCE} among the best"), |code| {
                    html::code(self.codes, code)
                });
                let tainted = won
                    .iter()
                    .filter(|r| winner.is_some() && self.caution(r, &r.leaders()).is_some());
                let caution = match tainted.count() {
                    0 => String::new(),
                    count => {
                        format!(" <mark>(at {count} it left work undone: lost data, pending chunks or failed reads)</mark>")
                    }
                };
                format!(
                    "{who} at {} of {} points{}{caution}",
                    won.len(),
                    rankings.len(),
                    leads(won)
                )
            });
            let rows = spread_evenly(rankings.clone(), MOST_POINTS)
                .into_iter()
                .map(|(title, ranking)| {
                    let leaders = match ranking.leaders() {
                        all if all.len() == ranking.places.len() && all.len() > 1 => {
                            NO_CLEAR_DIFFERENCE.into()
                        }
                        some => self.list(&some),
                    };
                    [
                        escape(title),
                        self.value(ranking, &ranking.places[0]),
                        leaders,
                    ]
                });
            let detail = html::table(
                ["Sweep point", "Lowest", "Best, or not clearly worse"],
                rows,
            );
            let findings = findings.collect::<Vec<_>>().join("<br>");
            (!rankings.is_empty()).then(|| html::verdict(measure.title, &findings, "", &detail))
        });
        lines.collect()
    }
}

/// The range of a winner's leads over the runner-up, as a phrase.
fn leads(rankings: &[&Ranking]) -> String {
    let shares = rankings.iter().filter_map(|ranking| {
        let second = ranking
            .places
            .get(1)
            .filter(|_| ranking.leaders().len() == 1)?;
        Some(second.from_best?.mean / second.mean)
    });
    let ends = shares.clone().reduce(f64::min).zip(shares.reduce(f64::max));
    match ends.map(|(least, most)| (percent(least), percent(most))) {
        None => String::new(),
        Some((least, most)) if least == most => format!(", <b>{least}%</b> less than the next"),
        Some((least, most)) => format!(", <b>{least}% to {most}%</b> less than the next"),
    }
}

fn percent(share: f64) -> String {
    match 100.0 * share {
        percent @ (0.0 | 9.95..99.5 | 100.0..) => format!("{percent:.0}"),
        percent @ 0.095..9.95 => format!("{percent:.1}"),
        percent => format!("{percent:.2}"),
    }
}
