//! From a file's bytes to UTF-8 text with `\n` line ends.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::error::{Error, Result};

const MAX_MEBIBYTES: u64 = 256;
pub(super) const MAX_BYTES: u64 = MAX_MEBIBYTES << 20;

const ESCAPE: &str = "\x1b[";
const SAMPLE_LINES: usize = 2_000;
/// In Windows-1252: the euro, curly quotes, dashes, the no-break space, °, µ and ×.
const WESTERN_SIGNS: &[u8] = b"\x80\x91\x92\x93\x94\x96\x97\xa0\xb0\xb5\xd7";

/// Files that people mistake for text: their first bytes, what they are, and what to do.
const CONTAINERS: [(&[u8], &str, &str); 5] = [
    (b"\x1f\x8b", "gzip-compressed", "unpack it first"),
    (b"PK\x03\x04", "a workbook or a zip archive", "save it as CSV, or unpack it"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook", "save it as CSV"),
    (b"\xff\xfe\0\0", "in UTF-32", "save it as UTF-8"),
    (b"\0\0\xfe\xff", "in UTF-32", "save it as UTF-8"),
];

/// A file's text. Lines keep their numbers.
#[derive(Debug)]
pub struct Text {
    pub text: String,
    /// Says so if the encoding had to be guessed.
    pub note: Option<String>,
}

impl Text {
    /// Reads UTF-8, UTF-16 or a legacy code page, with any line ends.
    pub fn read(path: &Path) -> Result<Self> {
        decode(read_bytes(path)?).map_err(|(what, fix)| {
            Error::input(format!("{} is {what}", path.display())).with_help(fix)
        })
    }
}

/// For the files that lrcsim wrote, whose encoding is not in doubt.
pub fn read_text(path: &Path) -> Result<String> {
    Ok(Text::read(path)?.text)
}

/// As [`Text::read`], and adds the note to `notes`.
pub fn read_noting(path: &Path, notes: &mut Vec<String>) -> Result<String> {
    let Text { text, note } = Text::read(path)?;
    notes.extend(note.map(|note| format!("{}: {note}", path.display())));
    Ok(text)
}

fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |error| Error::input(format!("cannot read {}: {error}", path.display()));
    let too_large = || {
        Error::input(format!("{} is larger than the limit of {MAX_MEBIBYTES} MiB", path.display()))
            .with_help("keep only the rows and columns that you need")
    };
    let file = File::open(path).map_err(unreadable)?;
    let metadata = file.metadata().map_err(unreadable)?;
    if metadata.is_dir() {
        return Err(
            Error::input(format!("{} is a folder", path.display())).with_help("name a file in it")
        );
    }
    if metadata.len() > MAX_BYTES {
        return Err(too_large());
    }
    // Pipes and devices state no length.
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    let read = file.take(MAX_BYTES + 1).read_to_end(&mut bytes);
    if read.map_err(unreadable)? as u64 > MAX_BYTES {
        return Err(too_large());
    }
    Ok(bytes)
}

/// On failure, says what the bytes are and what to do about it.
fn decode(bytes: Vec<u8>) -> std::result::Result<Text, (&'static str, &'static str)> {
    if let Some(&(_, what, fix)) = CONTAINERS.iter().find(|kind| bytes.starts_with(kind.0)) {
        return Err((what, fix));
    }
    let mut note = None;
    let mut text = match utf16_kind(&bytes) {
        Some(encoding) => encoding.decode_without_bom_handling(&bytes).0.into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| {
            let (text, guess) = decode_legacy(error.as_bytes());
            note = (guess != WINDOWS_1252).then(|| {
                format!(
                    "the text is not UTF-8, and is read as {}; if that is wrong, save it as UTF-8",
                    guess.name()
                )
            });
            text
        }),
    };
    if text.contains('\0') {
        return Err(("not a text file", "save it as UTF-8 text"));
    }
    // Files joined end to end carry a byte-order mark at each seam.
    if text.contains('\u{feff}') {
        text = text.replace('\u{feff}', "");
    }
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if text.contains(ESCAPE) {
        text = without_colours(&text);
    }
    Ok(Text { text: without_fence(text), note })
}

/// UTF-16 shows by its byte-order mark, or else by the zero half of each ASCII character.
fn utf16_kind(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return [UTF_16LE, UTF_16BE].contains(&encoding).then_some(encoding);
    }
    let units = || bytes.chunks_exact(2).take(256);
    let mostly_zero = |half: usize| 2 * units().filter(|u| u[half] == 0).count() > units().count();
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

/// The text, and the code page that it looks like.
fn decode_legacy(bytes: &[u8]) -> (String, &'static Encoding) {
    let guess = code_page(bytes);
    if guess != WINDOWS_1252 {
        return (guess.decode_without_bom_handling(bytes).0.into_owned(), guess);
    }
    // Files edited on two systems hold UTF-8 as well.
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    (text, WINDOWS_1252)
}

fn code_page(bytes: &[u8]) -> &'static Encoding {
    // The detector would take a lone µ or ° for a letter of some other alphabet.
    let is_sign = |stray: &[u8]| stray.iter().all(|byte| WESTERN_SIGNS.contains(byte));
    if bytes.utf8_chunks().all(|chunk| is_sign(chunk.invalid())) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let lines = bytes.split_inclusive(|byte| b"\r\n".contains(byte));
    for line in lines.filter(|line| str::from_utf8(line).is_err()).take(SAMPLE_LINES) {
        detector.feed(line, false);
    }
    detector.guess(None, Utf8Detection::Deny)
}

/// Output saved from a terminal may hold its codes for colours.
fn without_colours(text: &str) -> String {
    let mut parts = text.split(ESCAPE);
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part
            .trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == ';')
            .strip_prefix(['m', 'K'])
        {
            Some(rest) => plain.push_str(rest),
            None => plain.extend([ESCAPE, part]),
        }
    }
    plain
}

/// Text copied from a README may bring its code fence along.
fn without_fence(text: String) -> String {
    let fenced = text.trim();
    let body = fenced
        .strip_prefix("```")
        .and_then(|rest| rest.strip_suffix("```"))
        .and_then(|rest| rest.split_once('\n'));
    let Some((_language, body)) = body else {
        return text;
    };
    let before = &text[..text.len() - text.trim_start().len()];
    format!("{before}\n{body}")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(to_bytes).collect()
    }

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        for bytes in [
            "nœud,µs\n1,2\n".into(),
            "\u{feff}nœud,µs\r\n1,2\r\n".into(),
            "nœud,µs\r1,2\r".into(),
            "\x1b[1;32mnœud\x1b[0m,µs\n1,2\n".into(),
            b"n\x9cud,\xb5s\r\n1,2\n".to_vec(),
            b"n\xc5\x93ud,\xb5s\n1,2\n".to_vec(),
            utf16("\u{feff}nœud,µs\r\n1,2\r\n", u16::to_le_bytes),
            utf16("\u{feff}nœud,µs\n1,2\n", u16::to_be_bytes),
            utf16("nœud,µs\n1,2\n", u16::to_le_bytes),
            utf16("nœud,µs\n1,2\n", u16::to_be_bytes),
        ] {
            assert_eq!(decode(bytes).unwrap().text, "nœud,µs\n1,2\n");
        }
    }

    #[test]
    fn other_code_pages_are_detected_and_named() {
        for (encoding, text) in [
            (encoding_rs::GBK, "节点,开始时间,故障类型\n服务器一,1,网络故障\n"),
            (encoding_rs::SHIFT_JIS, "ノード,開始時刻,障害の種類\nサーバー,1,ネットワーク\n"),
            (encoding_rs::WINDOWS_1251, "узел,начало,причина\nсервер,1,отказ питания\n"),
        ] {
            let read = decode(encoding.encode(text).0.into_owned()).unwrap();
            assert_eq!(read.text, text);
            assert!(read.note.unwrap().contains(encoding.name()));
        }
        assert!(decode(b"Ger\xe4t,Dauer (\xb5s)\n".to_vec()).unwrap().note.is_none());
    }

    #[test]
    fn a_code_fence_goes_and_lines_keep_their_numbers() {
        let text = decode("\n```toml\nseed = 1\n```\n".into()).unwrap().text;
        assert_eq!(text, "\n\nseed = 1\n");
    }

    #[test]
    fn binary_files_are_named_for_what_they_are() {
        let what = |bytes: &[u8]| decode(bytes.to_vec()).unwrap_err().0;
        assert_eq!(what(b"\x1f\x8b\x08\0"), "gzip-compressed");
        assert_eq!(what(&[0; 64]), "not a text file");
    }

    #[test]
    fn an_oversized_file_is_refused_unread() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len(MAX_BYTES + 1).unwrap();
        let error = read_text(file.path()).unwrap_err();
        assert!(error.to_string().contains("limit of 256 MiB"));
    }
}
