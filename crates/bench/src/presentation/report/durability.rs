//! Which code is the most durable.

use super::html::{self, aside, escape};
use crate::base::units::{format_number, format_seconds};
use crate::records::stored::{
    Codes, Facet, File, NOTE, Point, Results, Row, STATUS, Sheet, spread_evenly,
};

const MOST_LINES: usize = 24;

pub fn verdicts(results: &Results) -> String {
    let Some(sheet) = results.sheet(File::Durability) else {
        return String::new();
    };
    let by_change = sheet.by_change();
    let sheet = by_change.as_ref().unwrap_or(sheet);
    let facets = sheet.facets(None);
    let mut method = "The storage overhead stands in brackets. Estimates whose 95% intervals \
        overlap are not told apart, and no code wins by a figure that may understate its loss. \
        Open a line for its whole ranking."
        .to_owned();
    if facets.len() > MOST_LINES {
        method += &format!(" {MOST_LINES} of {} lines are shown.", facets.len());
    }
    let lines = spread_evenly(facets, MOST_LINES)
        .into_iter()
        .map(|facet| verdict(sheet, &facet, &results.codes));
    let cheapest = results.run.list("cheapest");
    let cheapest = cheapest.iter().map(|sentence| format!("<p>{}</p>\n", escape(sentence)));
    cheapest.chain(lines).collect::<String>() + &aside(&method)
}

fn verdict(sheet: &Sheet, facet: &Facet, codes: &Codes) -> String {
    let estimate = |row: &Row| sheet.estimate(row, "loss_probability");
    let mut ranked: Vec<(&Row, Point)> =
        facet.rows.iter().filter_map(|&row| Some((row, estimate(row)?))).collect();
    ranked
        .sort_by(|a, b| a.1.is_lower_bound.cmp(&b.1.is_lower_bound).then(a.1.y.total_cmp(&b.1.y)));
    let unknown: Vec<&Row> =
        facet.rows.iter().copied().filter(|row| estimate(row).is_none()).collect();
    let name = |row: &Row| html::code(codes, row.code);

    let (finding, mut comparison) = match ranked.first().filter(|(_, best)| !best.is_lower_bound) {
        Some(_) => lead(&ranked, codes),
        None if ranked.is_empty() => ("<em>no figure</em>".into(), Vec::new()),
        None => ("<em>no answer</em>: every figure may understate loss".into(), Vec::new()),
    };
    if !unknown.is_empty() && !ranked.is_empty() {
        let count = format!("{} of {}", unknown.len(), facet.rows.len());
        comparison
            .push(format!("<mark>{count} codes have no figure, and may be more durable.</mark>"));
    }
    if let Some((best, _)) = ranked.first().filter(|(row, _)| !row.texts[NOTE].is_empty()) {
        comparison.push(format!(
            "<span class=\"aside\">This figure {}.</span>",
            escape(&best.texts[NOTE])
        ));
    }
    let line = |row: &Row, chance| {
        [name(row), chance, escape(&row.texts[STATUS]), escape(&row.texts[NOTE])]
    };
    let known = ranked.iter().map(|&(row, point)| line(row, chance(point)));
    let others = unknown.iter().map(|row| line(row, "no figure".into()));
    let detail = html::table(["Code", "Chance of loss", "Status", "Note"], known.chain(others));
    let period = facet.rows.first().and_then(|row| sheet.get(row, "period_s"));
    let within = period.map_or(String::new(), |seconds| {
        format!(" within {}", format_seconds(seconds).replace(' ', "&nbsp;"))
    });
    let subject = format!(
        "Chance of data loss{within}<br><span class=\"aside\">{}</span>",
        escape(&facet.title)
    );
    html::verdict(&subject, &finding, &comparison.join(" "), &detail)
}

/// The first code with those that cannot be told from it, and how the others compare.
fn lead(ranked: &[(&Row, Point)], codes: &Codes) -> (String, Vec<String>) {
    let (best, rest) = (ranked[0].1, &ranked[1..]);
    let names = |rows: Vec<&(&Row, Point)>| {
        rows.iter().map(|(row, _)| html::code(codes, row.code)).collect::<Vec<_>>().join(", ")
    };
    let is_estimate = |point: &Point| !point.is_lower_bound && !point.is_upper_bound;
    let is_behind = |point: &Point| !point.is_upper_bound && point.low > best.high * (1.0 + 1e-9);
    let ties = rest
        .iter()
        .filter(|(_, point)| is_estimate(point) && !is_behind(point) && is_estimate(&best));
    let leaders: Vec<_> = ranked[..1].iter().chain(ties).collect();
    let tie = if leaders.len() > 1 { "<em>too close to tell apart</em> are " } else { "" };

    let mut comparison = Vec::new();
    if let Some(&(row, next)) =
        rest.iter().find(|(_, point)| is_estimate(point) && is_behind(point))
    {
        let name = html::code(codes, row.code);
        comparison.push(match next.y / best.y {
            ratio if ratio.is_finite() => format!(
                "The next, {name}, is {}<b>{}</b> times as likely to lose data.",
                if best.is_upper_bound { "at least " } else { "" },
                if ratio < 1e3 { format_number(ratio) } else { format!("{ratio:.1e}") }
            ),
            _ => format!("Next is {name}, at {}.", chance(next)),
        });
    }
    let is_open = |point: &Point| !(is_behind(point) || is_estimate(point) && is_estimate(&best));
    let open: Vec<_> = rest.iter().filter(|(_, point)| is_open(point)).collect();
    if !open.is_empty() {
        comparison.push(format!(
            "<mark>Bounds leave it open whether these do better:</mark> {}.",
            names(open)
        ));
    }
    (format!("{tie}{}: <b>{}</b>", names(leaders), chance(best)), comparison)
}

fn chance(point: Point) -> String {
    let (figure, nines) = (format_number(point.y), point.y.log10().abs());
    match (point.is_lower_bound, point.is_upper_bound) {
        (true, true) => format!("perhaps {figure}, or far more or less"),
        (true, false) => format!("above {figure} (at most {nines:.1} nines)"),
        (false, true) => format!("below {figure} (at least {nines:.1} nines)"),
        _ if point.y == 0.0 => "0".into(),
        _ => format!("{figure} ({nines:.1} nines)"),
    }
}
