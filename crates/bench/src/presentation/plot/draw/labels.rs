//! Names beside the markers of a scatter plot, where there is room for all of them.

use std::f64::consts::TAU;

use super::canvas::{Align, Area, Canvas, Ink, Place};
use super::font;
use super::legend::Legend;
use super::marks::between;
use super::page::TEXT;
use super::series::Marker;

const SIZE: f64 = TEXT - 0.5;
const HALF_HEIGHT: f64 = 7.0;
const MOST_LABELS: usize = 16;
/// A name further than the first distance from its marker gets a line to it.
const DISTANCES: [f64; 7] = [8.0, 20.0, 32.0, 46.0, 62.0, 80.0, 100.0];
/// As a share of the panel's width. Longer lines would clutter it more than a legend does.
const LONGEST_LEADER: f64 = 0.16;
/// In sixteenths of a turn from the right, the tidiest first.
const DIRECTIONS: [u8; 16] = [0, 8, 14, 2, 10, 6, 12, 4, 15, 1, 13, 3, 9, 7, 11, 5];

struct Label {
    text: String,
    area: Area,
    leader: Option<[Place; 2]>,
}

/// Draws every name or none, and says which.
pub fn name_markers(canvas: &mut Canvas, markers: &[Marker], legend: &Legend, panel: Area) -> bool {
    if markers.len() > MOST_LABELS || markers.windows(2).any(|pair| pair[0].code == pair[1].code) {
        return false;
    }
    // Names around one place could not be told apart.
    if markers.iter().any(|marker| marker.is_nested) {
        return false;
    }
    // Each attempt gives first choice to the marker that found no room in the last.
    let mut order: Vec<usize> = (0..markers.len()).collect();
    for _ in 0..4 * markers.len() {
        match place_all(markers, &order, legend, panel) {
            Ok(labels) => {
                for Label { text, area, leader } in labels {
                    if let Some(leader) = leader {
                        canvas.path(&leader, 0.6, Ink::NOTE);
                    }
                    canvas.text(
                        (area.left + 1.0, area.top + HALF_HEIGHT),
                        &text,
                        SIZE,
                        Align::Left,
                        Ink::TEXT,
                    );
                }
                return true;
            }
            Err(stuck) => order[..=stuck].rotate_right(1),
        }
    }
    false
}

/// On failure, gives the place in `order` of the marker that found no room.
fn place_all(
    markers: &[Marker],
    order: &[usize],
    legend: &Legend,
    panel: Area,
) -> Result<Vec<Label>, usize> {
    let mut labels: Vec<Label> = Vec::new();
    for (turn, &index) in order.iter().enumerate() {
        let text = legend.label(markers[index].code).to_owned();
        let width = font::width(&text, SIZE) + 2.0;
        let others =
            || markers.iter().enumerate().filter(|other| other.0 != index).map(|other| other.1);
        let is_free = |(area, leader): &(Area, Option<[Place; 2]>)| {
            let is_inside = area.left > panel.left + 2.0
                && area.right < panel.right
                && area.top > panel.top
                && area.bottom < panel.bottom - 1.0;
            // A name must lie clearly nearer to its own marker than to any other.
            let clearance = if leader.is_some() { 6.0 } else { 9.0 };
            is_inside
                && !overlap(*area, body(&markers[index], 5.0))
                && others().all(|other| {
                    !overlap(*area, body(other, clearance))
                        && !crosses(*leader, around(other.place, 4.5))
                })
                && labels.iter().all(|label| {
                    !overlap(*area, label.area)
                        && !crosses(*leader, label.area)
                        && !crosses(label.leader, *area)
                })
        };
        let found =
            candidates(markers[index].place, width, LONGEST_LEADER * (panel.right - panel.left))
                .find(is_free);
        let (area, leader) = found.ok_or(turn)?;
        labels.push(Label { text, area, leader });
    }
    Ok(labels)
}

fn candidates(
    (x, y): Place,
    width: f64,
    reach: f64,
) -> impl Iterator<Item = (Area, Option<[Place; 2]>)> {
    DISTANCES.into_iter().filter(move |&distance| distance <= reach).flat_map(move |distance| {
        DIRECTIONS.map(|direction| {
            let (dy, dx) = (TAU * f64::from(direction) / 16.0).sin_cos();
            let at = |distance: f64| (x + dx * distance, y + dy * distance);
            let (left, middle) = match (at(distance), direction) {
                ((x, y), 4 | 12) => (x - width / 2.0, y + dy * HALF_HEIGHT),
                ((x, y), 5..=11) => (x - width, y + dy * 4.0),
                ((x, y), _) => (x, y + dy * 4.0),
            };
            let area = Area {
                left,
                top: middle - HALF_HEIGHT,
                right: left + width,
                bottom: middle + HALF_HEIGHT,
            };
            (area, (distance > DISTANCES[0]).then(|| [at(6.5), at(distance - 1.5)]))
        })
    })
}

fn around((x, y): Place, half: f64) -> Area {
    Area { left: x - half, top: y - half, right: x + half, bottom: y + half }
}

/// A marker with its error bar.
fn body(marker: &Marker, half: f64) -> Area {
    let head = around(marker.place, half);
    Area { top: head.top.min(marker.reach.0), bottom: head.bottom.max(marker.reach.1), ..head }
}

fn overlap(a: Area, b: Area) -> bool {
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom
}

fn crosses(leader: Option<[Place; 2]>, area: Area) -> bool {
    leader.is_some_and(|[from, to]| {
        let mut places = (0..=32).map(|step| between(from, to, f64::from(step) / 32.0));
        places.any(|(x, y)| {
            (area.left..area.right).contains(&x) && (area.top..area.bottom).contains(&y)
        })
    })
}
