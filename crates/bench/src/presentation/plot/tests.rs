use proptest::prelude::*;
use resvg::usvg::{Group, Node, Rect};

use super::draw::{self, Picture};
use super::figure::{Figure, Form, Point};
use super::{Choice, Format, LegendPart, Look, Scale, figures};
use crate::intake::input::Table;
use crate::records::stored::{Codes, Results, Titles, arbitrary};

const SPECS: [&str; 12] = [
    "bent:m=4",
    "anticode:m=4,s=3",
    "anticode-range:m=6,s=5",
    "bent:m=6,weight=high",
    "anticode:m=5,s=3",
    "replication:copies=3",
    "rs:k=10,parity=4",
    "azure-lrc:k=12,local=2,global=2",
    "d7:q=256,groups=6",
    "mm:s1=3,s2=3,u=2,kernel=1",
    "boolean:m=6,anf=x1*x2+x3*x4+x5*x6+x1*x3*x5+x2*x4*x6+x1*x2*x3*x4",
    "matrix:generator=matrices/a rather long name for a file.csv,q=2",
];

fn table(csv: &str) -> Table {
    Table::parse("t.csv", csv, &["code"]).unwrap()
}

fn standard(csv: &str) -> (Vec<Figure>, Results) {
    let results = Results::from_table(&table(csv)).unwrap();
    (figures::standard(&results), results)
}

fn svg(figure: &Figure, codes: &Codes) -> String {
    Picture::of(figure, codes, &Look::default()).svg()
}

fn choice(x: &str, y: &str) -> Choice {
    Choice { x: x.into(), y: y.into(), ..Choice::default() }
}

/// `cells` gives the rest of a row from the code's number.
fn twelve_codes(header: &str, points: &[&str], cells: impl Fn(f64) -> String) -> String {
    let row = |point: &&str| {
        let rows = (0..)
            .zip(SPECS)
            .map(|(at, spec)| format!("\"{spec}\",{point}{}\n", cells(f64::from(at))));
        rows.collect::<String>()
    };
    format!("code,{header}\n{}", points.iter().map(row).collect::<String>())
}

/// Where the renderer, not our own layout, puts each text's glyphs.
fn text_boxes(group: &Group, boxes: &mut Vec<(String, Rect)>) {
    for node in group.children() {
        match node {
            Node::Group(group) => text_boxes(group, boxes),
            Node::Text(text) => {
                boxes.push((text.chunks()[0].text().into(), text.abs_stroke_bounding_box()))
            }
            _ => {}
        }
    }
}

#[test]
fn no_text_overlaps_or_leaves_the_page() {
    let summary = "overhead,repair_read_bytes,repair_read_bytes_ci95,loss_probability,loss_ci_low,loss_ci_high";
    let measures =
        |at: f64| format!("{},{},1e9,0,0,0.2", 1.3 + at * at / 14.0, 2e9 * (1.0 + at % 5.0));
    let two_keys =
        ["0s,random,", "1min,random,", "1h,random,", "0s,first,", "1min,first,", "1h,first,"];
    let names = ["\"lognormal(median=3min, sigma=1.5)\",", "exponential(10h),", "24h,"];
    let durability =
        |at: f64| format!("{},1e-{},{}", 1.3 + at / 2.0, 3.0 + 4.0 * at, 3.0 + 4.0 * at);
    let files = [
        twelve_codes(summary, &[""], measures),
        twelve_codes(&format!("repair.wait,repair.choose,{summary}"), &two_keys, measures),
        twelve_codes(&format!("failures.0.lasts,{summary}"), &names, measures),
        twelve_codes(
            "method,overhead,loss_probability,nines",
            &["markov,", "rare-event,"],
            durability,
        ),
        twelve_codes("kind,quantile,seconds", &["read,0,1", "read,0.999,900"], |at| {
            format!("{at}")
        }),
        twelve_codes("start_s,end_s,degraded_stripes", &["0,1e6,", "1e6,3e6,"], |at| {
            format!("{at}e5")
        }),
    ];
    for csv in files {
        let (figures, results) = standard(&csv);
        assert!(!figures.is_empty(), "{csv}");
        let legend = vec![LegendPart::Name, LegendPart::Nkd, LegendPart::T];
        let looks =
            [Look::default(), Look { width: Some(3.4), bare: true, legend, ..Look::default() }];
        for (figure, look) in
            figures.iter().flat_map(|figure| looks.iter().map(move |look| (figure, look)))
        {
            let tree = draw::parse(&Picture::of(figure, &results.codes, look).svg()).unwrap();
            let (mut boxes, page) = (Vec::new(), tree.size());
            text_boxes(tree.root(), &mut boxes);
            assert!(boxes.len() > SPECS.len());
            for (index, (text, a)) in boxes.iter().enumerate() {
                let is_inside = a.left() > 0.0
                    && a.top() > 0.0
                    && a.right() < page.width()
                    && a.bottom() < page.height();
                assert!(is_inside, "{}: `{text}` is clipped", figure.name);
                for (other, b) in &boxes[..index] {
                    assert!(
                        a.intersect(b).is_none(),
                        "{}: `{text}` overlaps `{other}`",
                        figure.name
                    );
                }
            }
        }
    }
}

#[test]
fn no_loss_is_drawn_at_zero_and_other_zeros_are_left_out() {
    let (figures, results) = standard(
        "code,wasted_bytes,loss_probability,loss_ci_low,loss_ci_high\na,0,0,0,0.16\nb,0,0.5,0.3,0.7\n",
    );
    let [loss] = &figures[..] else { panic!("only the loss has something to show") };
    let points: Vec<Point> = loss.points().copied().collect();
    assert_eq!(points[0], Point { high: 0.16, ..Point::exact(0.0, 0.0) });
    assert_eq!(points[1], Point { low: 0.3, high: 0.7, ..Point::exact(0.0, 0.5) });
    assert!(!svg(loss, &results.codes).contains("0.16"));
    assert!(standard("code,loss_probability,loss_ci_low,loss_ci_high\na,0,0,0.56\n").0.is_empty());
}

#[test]
fn a_log_axis_shows_zeros_apart_and_says_so() {
    let (figures, results) =
        standard("code,method,loss_probability\na,markov,1e-35\nb,markov,0\nc,markov,0.1\n");
    let svg = svg(&figures[0], &results.codes);
    assert!(svg.contains("10⁻³⁰") && svg.contains("Zeros lie apart"), "{svg}");
}

#[test]
fn a_probability_below_any_float_is_a_bound_and_no_zero() {
    let (figures, _) = standard("code,method,loss_probability,nines\na,markov,1e-400,400\n");
    assert!(figures[0].points().all(|point| point.is_upper_bound && point.y > 0.0));
}

#[test]
fn the_ordered_key_goes_along_x_and_the_other_into_panels() {
    let (figures, _) = standard(
        "code,repair.choose,repair.wait,rebuild_s\n\
         a,first,1h,3\na,first,30s,1\na,first,5min,2\na,random,1h,6\na,random,30s,4\na,random,5min,5\n",
    );
    let panel = &figures[0].panels[1];
    assert_eq!(panel.title, "Choice of helpers: random");
    let points: Vec<_> = panel.points().map(|point| (point.x, point.y)).collect();
    assert_eq!(points, [(30.0, 4.0), (300.0, 5.0), (3600.0, 6.0)]);
}

#[test]
fn any_table_plots_and_its_names_stay_text() {
    let csv = "Measured on Monday\n\n../Size;<b>Time\n1,5;2\n1.000,5;4\n";
    let figure = figures::chosen(
        &table(csv),
        &choice("size", "2"),
        &[],
        &Titles::default(),
        &mut Codes::default(),
    )
    .unwrap();
    assert_eq!((figure.name.as_str(), figure.form), ("b_time-vs-size", Form::Lines));
    assert!(figure.points().copied().eq([Point::exact(1.5, 2.0), Point::exact(1000.5, 4.0)]));
}

#[test]
fn lower_bounds_are_marked_and_a_curve_keeps_its_open_tail() {
    let (figures, results) = standard("code,read_p99_s,lower_bounds\na,6.9,read_p99_s\nb,2,\n");
    let svg = svg(&figures[0], &results.codes);
    assert!(svg.contains("≥ 6.9 s") && svg.contains("Arrows") && !svg.contains("≥ 2 s"), "{svg}");
    let rows = "a,read,0,0.1,1\na,read,0.5,1,0\na,read,0.9,5,1\na,read,0.99,7,1\n";
    let (figures, _) = standard(&format!("code,kind,quantile,seconds,lower_bound\n{rows}"));
    let points = figures[0].points().map(|point| (point.x, point.is_lower_bound));
    assert!(points.eq([(1.0, false), (5.0, true), (7.0, true)]));
}

#[test]
fn along_a_sweep_each_floor_is_a_line_of_its_own() {
    let rows = "a,1,10,5\na,2,20,9\na,4,40,21\nb,1,11,8\nb,2,22,15\nb,4,44,33\n";
    let (figures, results) =
        standard(&format!("code,repair.lazy,rebuild_s,rebuild_floor_s\n{rows}"));
    let figure = figures.iter().find(|figure| figure.form == Form::Lines).unwrap();
    let svg = svg(figure, &results.codes);
    assert!(svg.contains("Pale lines") && !svg.contains("Black strokes"), "{svg}");
}

#[test]
fn a_family_keeps_its_hue_whatever_else_is_there() {
    let hues = |csv: &str, code: usize| {
        let svg = draw::swatch(&standard(csv).1.codes, code);
        svg.rsplit("fill=\"").next().unwrap()[..7].to_owned()
    };
    let (one, other) = ("code\nbent:m=4\nd7:q=7\n", "code\nd7:q=16\nxorbas\nbent:m=8\n");
    assert_eq!((hues(one, 0), hues(one, 1)), (hues(other, 2), hues(other, 0)));
    assert_ne!(hues(one, 0), hues(one, 1));
}

#[test]
fn markers_that_coincide_stay_at_their_value() {
    // The first and the eighth series both have discs, the eighth's hollow.
    let rows: String = (0..8).map(|code| format!("c{code},3,1\n")).collect();
    let (figures, results) = standard(&format!("code,availability,read_p99_s\n{rows}far,9,2\n"));
    let figure = figures.iter().find(|figure| figure.name == "read-p99-vs-availability").unwrap();
    let svg = svg(figure, &results.codes);
    let centres =
        Vec::from_iter(svg.split("<circle ").skip(1).map(|disc| disc.split(" r=").next()));
    assert!(centres[0] == centres[1] && svg.contains("within each other"), "{svg}");
}

#[test]
fn a_profiles_markers_lie_at_whole_numbers_of_chunks() {
    for chunks in [4, 200] {
        let row = |lost| format!("a,{lost},0,{}\n", 1.0 - f64::from(lost) / f64::from(chunks));
        let rows: String = (0..=chunks).map(row).collect();
        let (figures, results) =
            standard(&format!("code,lost_chunks,fatal_share,local_repair_share\n{rows}"));
        let svg = svg(&figures[0], &results.codes);
        let after = |text: &str, mark: &str| -> f64 {
            text.split(mark).nth(1).unwrap().split('"').next().unwrap().parse().unwrap()
        };
        // The ticks' labels are centred on their values, and the last disc is the legend's.
        let tick = |label: u32| {
            let mut texts = svg.split("<text").filter(|text| text.contains("middle"));
            after(texts.find(|text| text.contains(&format!(">\n{label}\n<"))).unwrap(), " x=\"")
        };
        let discs = Vec::from_iter(svg.split("<circle").skip(1).map(|disc| after(disc, "cx=\"")));
        assert!(discs.len() > 3);
        for x in &discs[..discs.len() - 1] {
            let lost = (x - tick(0)) / (tick(chunks) - tick(0)) * f64::from(chunks);
            assert!((lost - lost.round()).abs() < 0.05, "{lost}");
        }
    }
}

#[test]
fn a_png_knows_its_printed_width() {
    let (figures, results) = standard("code,rebuild_s\na,1\n");
    for (width, inches) in [(Some(3.4), 3.4), (None, 7.0)] {
        let picture = Picture::of(&figures[0], &results.codes, &Look { width, ..Look::default() });
        let bytes = std::io::Cursor::new(picture.bytes(Format::Png).unwrap());
        let reader = png::Decoder::new(bytes).read_info().unwrap();
        let metres =
            f64::from(reader.info().width) / f64::from(reader.info().pixel_dims.unwrap().xppu);
        assert!((metres / 0.0254 - inches).abs() < 0.001);
    }
}

#[test]
fn series_by_family_share_a_panel() {
    let csv = "code,family,n,rebuild_s\nbent:m=4,bent,6,1\nbent:m=6,bent,28,2\nd7:q=7,d7,21,3\n";
    let choice = Choice { by: Some("family".into()), ..choice("n", "rebuild_s") };
    let figure =
        figures::chosen(&table(csv), &choice, &[], &Titles::default(), &mut Codes::default())
            .unwrap();
    let [panel] = &figure.panels[..] else { panic!("{figure:?}") };
    assert!(panel.series.iter().map(|series| series.points.len()).eq([2, 1]));
}

#[test]
fn a_bare_figure_still_says_what_it_leaves_out() {
    let rows: String = (0..42 * 50).map(|at| format!("a,{},{},1\n", at / 50, at % 50)).collect();
    let (figures, results) = standard(&format!("code,seed,repair.lazy,rebuild_s\n{rows}"));
    let svg =
        Picture::of(&figures[0], &results.codes, &Look { bare: true, ..Look::default() }).svg();
    assert!(svg.contains("12 of 42 cases") && !svg.contains("Rebuild time"));
}

proptest! {
    #![proptest_config(arbitrary::config())]

    #[test]
    fn no_results_cause_a_panic(csv in arbitrary::csv(), is_log in any::<bool>()) {
        let Ok(table) = Table::parse("t.csv", &csv, &["code"]) else { return Ok(()) };
        let mut drawn = Vec::new();
        if let Ok(results) = Results::from_table(&table) {
            drawn.extend(figures::standard(&results).iter().map(|figure| svg(figure, &results.codes)));
        }
        let y_scale = if is_log { Scale::Log } else { Scale::Linear };
        let mut codes = Codes::default();
        if let Ok(figure) = figures::chosen(&table, &Choice { y_scale, ..choice("2", "3") }, &[], &Titles::default(), &mut codes) {
            let narrow = Picture::of(&figure, &codes, &Look { width: Some(2.0), ..Look::default() });
            prop_assert!(narrow.bytes(Format::Pdf).is_ok());
            drawn.push(svg(&figure, &codes));
        }
        prop_assert!(drawn.iter().all(|svg| svg.len() < 200_000));
    }
}
