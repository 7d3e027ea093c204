//! What each code survives, whatever the cluster.

use super::outline::{Outline, placed};
use crate::intake::input::simplified;
use crate::presentation::plot::figure::{AxisSpec, Figure, Form, Point, Scale};
use crate::records::results::Quantity;
use crate::records::stored::{Facet, Row, Sheet};

pub fn figures(sheet: &Sheet) -> Vec<Figure> {
    let draw = |outline: Outline, form: Form, column: &str, trim: fn(&mut Vec<Point>)| {
        let x = AxisSpec::new("Chunks lost from one stripe", Quantity::Whole).scaled(Scale::Linear);
        let all = Facet { title: String::new(), rows: sheet.rows.iter().collect() };
        outline.against(x).fill(form, vec![all], 1, |rows| {
            let mut points = placed(sheet, rows, column, |row| sheet.get(row, "lost_chunks"));
            trim(&mut points);
            points
        })
    };
    let marked = |mut figure: Figure, exact: &str| {
        let is_sampled = |row: &Row| {
            matches!(sheet.text(row, exact).map(simplified).as_deref(), Some("false" | "0" | "no"))
        };
        let note =
            "Some shares are sampled, so their 0 or 1 is not certain; profile.csv marks them.";
        figure.notes.extend(sheet.rows.iter().any(is_sampled).then(|| note.into()));
        figure
    };
    let fatal =
        AxisSpec::new("Share of patterns that lose data", Quantity::Probability).scaled(Scale::Log);
    let fatal = Outline::new("failure-profile", "Failure profile", fatal);
    let local = AxisSpec::new("Chance of a live local set", Quantity::Share).scaled(Scale::Linear);
    let local = Outline::new("local-repair-profile", "Local repair as losses grow", local);
    let fatal = draw(fatal, Form::Lines, "fatal_share", |points| {
        points.retain(|point| point.y > 0.0);
        end_at(points, 1.0);
    });
    let local = draw(local, Form::Curves, "local_repair_share", |points| end_at(points, 0.0));
    let mended = |column: &str, title: &str| {
        let y = AxisSpec::new("Patterns mended", Quantity::Share).scaled(Scale::Linear);
        let outline = Outline::new("repair-rounds-profile", "Losses that local sets alone mend", y);
        let mut figure = draw(outline, Form::Lines, column, |points| {
            // Losing nothing needs no local set.
            points.retain(|point| point.x > 0.0);
            end_at(points, 0.0);
        });
        figure.panels.iter_mut().for_each(|panel| panel.title = title.into());
        figure
    };
    let mut rounds = mended("parallel_share", "In one round");
    rounds.panels.extend(mended("sequential_share", "In any number of rounds").panels);
    vec![
        marked(fatal, "exact").noting("Left of each curve the share is 0, and right of it 1."),
        marked(local, "exact").noting("Right of each curve the share stays 0."),
        marked(rounds, "rounds_exact").noting("Right of each curve the share stays 0."),
    ]
}

fn end_at(points: &mut Vec<Point>, share: f64) {
    if let Some(last) = points.iter().position(|point| point.y == share) {
        points.truncate(last + 1);
    }
}
