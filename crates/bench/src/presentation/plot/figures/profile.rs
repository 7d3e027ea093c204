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
        let mut figure = outline.against(x).fill(form, vec![all], 1, |rows| {
            let mut points = placed(sheet, rows, column, |row| sheet.get(row, "lost_chunks"));
            trim(&mut points);
            points
        });
        let is_sampled = |row: &Row| {
            let exact = sheet.text(row, "exact").map(simplified);
            matches!(exact.as_deref(), Some("false" | "0" | "no"))
        };
        if sheet.rows.iter().any(is_sampled) {
            let note =
                "Some shares are sampled, so their 0 or 1 is not certain; profile.csv marks them.";
            figure.notes.push(note.into());
        }
        figure
    };
    let fatal =
        AxisSpec::new("Share of patterns that lose data", Quantity::Probability).scaled(Scale::Log);
    let fatal = Outline::new("failure-profile", "Failure profile", fatal);
    let local = AxisSpec::new("Chance of a live local set", Quantity::Share).scaled(Scale::Linear);
    let local = Outline::new("local-repair-profile", "Local repair as losses grow", local);
    vec![
        draw(fatal, Form::Lines, "fatal_share", |points| {
            points.retain(|point| point.y > 0.0);
            end_at(points, 1.0);
        })
        .noting("Left of each curve the share is 0, and right of it 1."),
        draw(local, Form::Curves, "local_repair_share", |points| end_at(points, 0.0))
            .noting("Right of each curve the share stays 0."),
    ]
}

fn end_at(points: &mut Vec<Point>, share: f64) {
    if let Some(last) = points.iter().position(|point| point.y == share) {
        points.truncate(last + 1);
    }
}
