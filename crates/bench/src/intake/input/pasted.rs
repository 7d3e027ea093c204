//! Undoing what mail programs and web pages do to a listing. Lines keep their numbers.

use std::borrow::Cow;

use crate::base::units::to_ascii_width;

/// Without the `>` in front of its lines, if several are quoted as in a reply.
pub fn without_mail_quotes(text: &str) -> Cow<'_, str> {
    let unquoted = |line| {
        let mut rest: &str = line;
        while let Some(inner) = rest.trim_start_matches(' ').strip_prefix('>') {
            rest = inner.strip_prefix(' ').unwrap_or(inner);
        }
        rest
    };
    let is_quoted = |line: &str| line.trim_start().starts_with('>');
    let top: Vec<bool> = text.lines().take(200).map(is_quoted).collect();
    match top.windows(2).any(|pair| pair == [true, true]) {
        true => text.split_inclusive('\n').map(unquoted).collect::<String>().into(),
        false => text.into(),
    }
}

/// With plain spaces where no-break ones line up its columns. A lone one beside other separators
/// stays, as it may hold `8 TB` together.
pub(super) fn with_plain_gaps(text: &str) -> Cow<'_, str> {
    let is_space = |letter: char| to_ascii_width(letter) == ' ';
    if !text.contains(|letter| letter != ' ' && is_space(letter)) {
        return text.into();
    }
    let mut plain = String::with_capacity(text.len());
    // Under a rule of dashes, columns are told apart by their places.
    let has_rule = text.lines().take(200).any(|line| line.starts_with("---"));
    for line in text.split_inclusive('\n') {
        let has_separators = !has_rule && line.contains([' ', '\t', ',', ';', '|']);
        for (at, letter) in line.char_indices() {
            let after = &line[at + letter.len_utf8()..];
            let is_gap =
                !has_separators || line[..at].ends_with(is_space) || after.starts_with(is_space);
            plain.push(if is_space(letter) && is_gap { ' ' } else { letter });
        }
    }
    plain.into()
}
