//! Text as it is pasted from a web page or typed on an East Asian keyboard.

/// The ASCII character for a full-width form, and a plain space for a no-break or narrow one.
pub fn to_ascii_width(letter: char) -> char {
    match letter {
        '\u{ff01}'..='\u{ff5e}' => char::from((letter as u32 - 0xfee0) as u8),
        '\u{a0}' | '\u{2002}'..='\u{200b}' | '\u{202f}' | '\u{3000}' => ' ',
        _ => letter,
    }
}

pub fn in_ascii_width(text: &str) -> String {
    text.chars().map(to_ascii_width).collect()
}
