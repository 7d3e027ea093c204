//! A picture as a vector PDF of one page, with the glyphs that it uses embedded.

use std::collections::BTreeMap;
use std::fmt::Display;

use miniz_oxide::deflate::compress_to_vec_zlib;
use pdf_writer::types::{CidFontType, FontFlags, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str};
use subsetter::GlyphRemapper;
use ttf_parser::{Face, GlyphId};
use xxhash_rust::xxh3::xxh3_64;

use super::canvas::{Align, Canvas, Place, Shape};
use super::font;
use crate::base::error::{Error, Result};

const FONT: Name = Name(b"F1");
const IDENTITY: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
/// Half the height of an x, in ems: a line's middle is this far above its baseline.
const MIDDLE: f32 = 0.273;
/// How far along the tangents a quarter circle's control points lie, in radii.
const KAPPA: f64 = 0.5523;

fn failed(why: impl Display) -> Error {
    Error::failed(format!("cannot draw a PDF: {why}"))
}

pub fn pdf(canvas: &Canvas, inches: f64) -> Result<Vec<u8>> {
    let scale = (72.0 * inches / canvas.width) as f32;
    let size = Rect::new(0.0, 0.0, 72.0 * inches as f32, scale * canvas.height as f32);
    let (mut glyphs, mut content) = (Glyphs::new()?, Content::new());
    // The canvas counts downwards from the top.
    content
        .transform([scale, 0.0, 0.0, -scale, 0.0, size.y2])
        .set_line_join(LineJoinStyle::RoundJoin);
    for (shape, ink) in &canvas.shapes {
        let [red, green, blue] = ink.rgb().map(|byte| f32::from(byte) / 255.0);
        match shape {
            Shape::Path { .. } => content.set_stroke_rgb(red, green, blue),
            _ => content.set_fill_rgb(red, green, blue),
        };
        draw(&mut content, shape, &mut glyphs);
    }

    let mut pdf = Pdf::new();
    // Older TeX installations warn of anything newer.
    pdf.set_version(1, 4);
    let mut next = Ref::new(1);
    let [catalog, pages, page, contents, font] = std::array::from_fn(|_| next.bump());
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([page]).count(1);
    let mut writer = pdf.page(page);
    writer.parent(pages).media_box(size).contents(contents);
    writer.resources().fonts().pair(FONT, font);
    writer.finish();
    pdf.stream(contents, &compress_to_vec_zlib(&content.finish(), 6)).filter(Filter::FlateDecode);
    glyphs.embed(&mut pdf, font, next)?;
    Ok(pdf.finish())
}

fn draw(content: &mut Content, shape: &Shape, glyphs: &mut Glyphs) {
    match shape {
        Shape::Path { places, .. } | Shape::Polygon(places) if places.len() < 2 => content,
        Shape::Path { places, width } => {
            trace(content.set_line_width(*width as f32), places).stroke()
        }
        Shape::Polygon(corners) => trace(content, corners).fill_nonzero(),
        &Shape::Disc { centre: (x, y), radius } => {
            trace(content, &[(x + radius, y)]);
            for (dx, dy) in [(radius, 0.0), (0.0, radius), (-radius, 0.0), (0.0, -radius)] {
                let at = |along: f64, across: f64| {
                    rounded((x + along * dx - across * dy, y + along * dy + across * dx))
                };
                let [a, b, end] = [at(1.0, KAPPA), at(KAPPA, 1.0), at(0.0, 1.0)];
                content.cubic_to(a.0, a.1, b.0, b.1, end.0, end.1);
            }
            content.fill_nonzero()
        }
        Shape::Text { place, text, size, align } => {
            let ((x, y), size) = (rounded(*place), *size as f32);
            let (codes, ems) = glyphs.encode(text);
            let (width, drop) = (ems * size, MIDDLE * size);
            let level = |start: f32| [1.0, 0.0, 0.0, -1.0, start, y + drop];
            let matrix = match align {
                Align::Left => level(x),
                Align::Centre => level(x - width / 2.0),
                Align::Right => level(x - width),
                Align::Upright => [0.0, -1.0, -1.0, 0.0, x + drop, y + width / 2.0],
            };
            content.begin_text().set_font(FONT, size).set_text_matrix(matrix);
            content.show(Str(&codes)).end_text()
        }
    };
}

fn trace<'a>(content: &'a mut Content, places: &[Place]) -> &'a mut Content {
    for (index, (x, y)) in places.iter().copied().map(rounded).enumerate() {
        match index {
            0 => content.move_to(x, y),
            _ => content.line_to(x, y),
        };
    }
    content
}

fn rounded((x, y): Place) -> (f32, f32) {
    let round = |length: f64| {
        if length.abs() < 1e6 { (length * 100.0).round() as f32 / 100.0 } else { 0.0 }
    };
    (round(x), round(y))
}

/// The glyphs used so far, numbered as they will be in the embedded font.
struct Glyphs {
    face: Face<'static>,
    numbers: GlyphRemapper,
    letters: BTreeMap<u16, char>,
}

impl Glyphs {
    fn new() -> Result<Self> {
        let face = Face::parse(font::bytes(), 0).map_err(failed)?;
        Ok(Self { face, numbers: GlyphRemapper::new(), letters: BTreeMap::new() })
    }

    /// In thousandths of an em, as PDF has it.
    fn scaled(&self, units: impl Into<f32>) -> f32 {
        1000.0 * units.into() / f32::from(self.face.units_per_em())
    }

    fn advance(&self, glyph: u16) -> f32 {
        self.scaled(self.face.glyph_hor_advance(GlyphId(glyph)).unwrap_or(0))
    }

    /// Two bytes for each letter, and the text's width in ems.
    fn encode(&mut self, text: &str) -> (Vec<u8>, f32) {
        let (mut codes, mut width) = (Vec::new(), 0.0);
        for letter in text.chars() {
            let GlyphId(glyph) = self.face.glyph_index(letter).unwrap_or_default();
            let number = self.numbers.remap(glyph);
            self.letters.entry(number).or_insert(letter);
            codes.extend(number.to_be_bytes());
            width += self.advance(glyph) / 1000.0;
        }
        (codes, width)
    }

    fn embed(self, pdf: &mut Pdf, font: Ref, mut next: Ref) -> Result<()> {
        let [descendant, descriptor, file, to_unicode] = std::array::from_fn(|_| next.bump());
        let subset = subsetter::subset(font::bytes(), 0, &self.numbers).map_err(failed)?;
        // Different subsets need different names, as a paper holds several.
        let hash = xxh3_64(&subset).to_le_bytes();
        let name = [&hash.map(|byte| b'A' + byte % 26)[..6], b"+DejaVuSans"].concat();
        let name = Name(&name);
        pdf.type0_font(font)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(to_unicode);
        pdf.cid_font(descendant)
            .subtype(CidFontType::Type2)
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .cid_to_gid_map_predefined(Name(b"Identity"))
            .widths()
            .consecutive(0, self.numbers.remapped_gids().map(|glyph| self.advance(glyph)));
        let bounds = self.face.global_bounding_box();
        let [left, bottom, right, top] =
            [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max].map(|side| self.scaled(side));
        pdf.font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(left, bottom, right, top))
            .italic_angle(0.0)
            .ascent(self.scaled(self.face.ascender()))
            .descent(self.scaled(self.face.descender()))
            .cap_height(self.scaled(self.face.capital_height().unwrap_or(self.face.ascender())))
            .stem_v(80.0)
            .font_file2(file);
        pdf.stream(file, &compress_to_vec_zlib(&subset, 6))
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), subset.len() as i32);
        let mut letters = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        self.letters.iter().for_each(|(&number, &letter)| letters.pair(number, letter));
        pdf.cmap(to_unicode, &letters.finish());
        Ok(())
    }
}
