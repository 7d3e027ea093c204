//! A picture as SVG, placed to a tenth of a pixel.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::canvas::{Align, Canvas, Place, Shape};
use super::font;

/// The backend takes whole coordinates, which would make curves jagged.
const STEPS: f64 = 10.0;
pub const BACKGROUND: &str = "<rect width=\"100%\" height=\"100%\" fill=\"#FFFFFF\"/>\n";

/// Without `inches`, its width is in pixels.
pub fn svg(canvas: &Canvas, inches: Option<f64>) -> String {
    let mut svg = String::new();
    let mut backend = SVGBackend::with_string(&mut svg, (0, 0));
    for (shape, ink) in &canvas.shapes {
        let [red, green, blue] = ink.rgb();
        draw(&mut backend, shape, RGBColor(red, green, blue));
    }
    drop(backend);
    let Canvas { width, height, .. } = canvas;
    let size = match inches {
        Some(inches) => {
            format!("width=\"{inches:.3}in\" height=\"{:.3}in\"", inches * height / width)
        }
        None => format!("width=\"{width}\" height=\"{height}\""),
    };
    // The backend's own opening tag cannot hold a view box of another size.
    let body = svg.split_once('\n').map_or("", |(_, body)| body);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" {size} viewBox=\"0 0 {} {}\" \
         stroke-linejoin=\"round\">\n{BACKGROUND}{}",
        width * STEPS,
        height * STEPS,
        body.replace(" opacity=\"1\"", ""),
    )
}

/// Writing to a string cannot fail, so the backend's result is dropped.
fn draw(backend: &mut SVGBackend, shape: &Shape, color: RGBColor) {
    let _ = match shape {
        Shape::Path { places, width } => {
            backend.draw_path(places.iter().map(snap), &color.stroke_width((width * STEPS) as u32))
        }
        Shape::Polygon(corners) => backend.fill_polygon(corners.iter().map(snap), &color),
        Shape::Disc { centre, radius } => {
            backend.draw_circle(snap(centre), (radius * STEPS) as u32, &color, true)
        }
        Shape::Text { place, text, size, align } => {
            let (side, turn) = match align {
                Align::Left => (HPos::Left, FontTransform::None),
                Align::Centre => (HPos::Center, FontTransform::None),
                Align::Right => (HPos::Right, FontTransform::None),
                Align::Upright => (HPos::Center, FontTransform::Rotate270),
            };
            // The backend divides sizes by 1.24.
            let style = (font::FAMILY, size * STEPS * 1.24).into_font().transform(turn);
            let style = style.color(&color).pos(Pos::new(side, VPos::Center));
            backend.draw_text(text, &style, snap(place))
        }
    };
}

fn snap(&(x, y): &Place) -> (i32, i32) {
    let snap = |length: f64| (length * STEPS).round().clamp(-1e8, 1e8) as i32;
    (snap(x), snap(y))
}
