//! Loss probabilities too small for plain trials.

use super::outline::Outline;
use crate::base::units::format_seconds;
use crate::presentation::plot::figure::{AxisSpec, Figure, Scale};
use crate::records::results::Quantity;
use crate::records::stored::{Codes, NOTE, Sheet};

pub fn figures(sheet: &Sheet, codes: &Codes) -> Vec<Figure> {
    let mut periods = sheet.rows.iter().map(|row| sheet.get(row, "period_s"));
    let period =
        periods.next().flatten().filter(|&first| periods.all(|other| other == Some(first)));
    let within =
        period.map_or(String::new(), |seconds| format!(" within {}", format_seconds(seconds)));
    let nines = AxisSpec::new(format!("Nines of durability{within}"), Quantity::Plain)
        .scaled(Scale::Linear);
    let nines = Outline::new("nines-vs-overhead", "Durability against storage overhead", nines)
        .by_overhead(sheet, "nines", |code| codes.overhead(code))
        .noting("Nines are −log₁₀ of the probability of any loss.");
    let loss = |name| {
        let y = AxisSpec::new(format!("Probability of any loss{within}"), Quantity::Probability)
            .scaled(Scale::Log);
        Outline::new(name, "Chance of data loss", y)
    };
    let mut figures = vec![nines, loss("durability").by_code(sheet, "loss_probability")];
    if let Some(key) = sheet.main_key() {
        figures.push(loss("durability-sweep").by_key(sheet, "loss_probability", key));
    }
    if sheet.rows.iter().any(|row| !row.texts[NOTE].is_empty()) {
        for figure in &mut figures {
            figure.notes.push("durability.csv notes what each figure assumes.".into());
        }
    }
    let unknown = sheet.rows.iter().filter(|row| sheet.get(row, "loss_probability").is_none());
    if let unknown @ 1.. = unknown.count() {
        let all = sheet.rows.len();
        for figure in &mut figures {
            figure.omissions.push(format!("{unknown} of {all} cases gave no figure and are not drawn; durability.csv says why."
            ));
        }
    }
    figures
}
