//! Small pieces of the page.

use crate::presentation::plot::swatch;
use crate::records::results::Quantity;
use crate::records::stored::Codes;

/// Makes any text safe within an element or a quoted attribute.
pub fn escape(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.iter().fold(text.to_owned(), |text, (letter, entity)| text.replace(*letter, entity))
}

/// A code's marker and name.
pub fn spec(codes: &Codes, code: usize) -> String {
    let marker = swatch(codes, code).replacen(
        "xmlns=\"http://www.w3.org/2000/svg\"",
        "aria-hidden=\"true\"",
        1,
    );
    format!(
        "{}<code>{}</code>",
        marker.replace('\n', ""),
        escape(codes.name(code)).replace(',', ",<wbr>")
    )
}

/// A code's marker, name and storage overhead.
pub fn code(codes: &Codes, code: usize) -> String {
    let overhead = codes.overhead(code).map(|overhead| {
        format!(" <span class=\"aside\">({})</span>", Quantity::Overhead.format(overhead))
    });
    format!("<span class=\"code\">{}{}</span>", spec(codes, code), overhead.unwrap_or_default())
}

/// One line of the answer, which opens to show `detail`. All arguments are HTML.
pub fn verdict(subject: &str, finding: &str, comparison: &str, detail: &str) -> String {
    format!(
        "<details class=\"verdict\"><summary><b>{subject}</b><span>{finding}</span>\
         <span>{comparison}</span></summary>\n{detail}</details>\n"
    )
}

/// `head` and `rows` hold cells of HTML.
pub fn table<const N: usize>(head: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let rows: String =
        rows.map(|cells| format!("<tr><td>{}</td></tr>\n", cells.join("</td><td>"))).collect();
    format!(
        "<div class=\"scroll\"><table>\n<thead><tr><th>{}</th></tr></thead>\n<tbody>\n{rows}</tbody></table></div>\n",
        head.join("</th><th>")
    )
}

/// `content`, hidden until `title` is clicked. Both are HTML.
pub fn folded(title: &str, content: &str) -> String {
    format!("<details class=\"folded\"><summary>{title}</summary>\n{content}</details>\n")
}

pub fn aside(html: &str) -> String {
    format!("<p class=\"aside\">{html}</p>\n")
}
