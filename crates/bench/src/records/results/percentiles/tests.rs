use xxhash_rust::xxh3::xxh3_64;

use super::*;

fn millis(times: impl IntoIterator<Item = u64>) -> Samples {
    Samples(times.into_iter().map(|millis| (millis * 1_000_000, 1)).collect())
}

fn pool(trials: u64) -> Pool {
    Pool { min: 0.0, max: 1e9, ..Pool::new(trials) }
}

/// One sample at each millisecond from 1 to 100,000, in parts of this size.
fn in_parts(size: usize) -> Percentiles {
    let mut pool = Pool { min: 0.001, max: 100.0, ..Pool::new(1) };
    for part in Vec::from_iter(1..=100_000).chunks(size) {
        let mut samples = millis(part.iter().copied());
        samples.compact();
        pool.add(0, &samples, &Samples::default());
    }
    pool.finish()
}

#[test]
fn percentiles_are_within_a_thousandth_however_samples_were_batched() {
    let (large, small) = (in_parts(30_000), in_parts(7));
    assert_eq!(large.samples(), 100_000);
    for percent in 1..=100 {
        let share = f64::from(percent) / 100.0;
        assert!((large.at(share).unwrap() / f64::from(percent) - 1.0).abs() < 1e-3);
        assert_eq!(large.at(share), small.at(share));
    }
    assert_eq!(large.at(0.0), Some(0.001));
    assert_eq!(Pool::new(1).finish().at(0.5), None);
}

#[test]
fn unfinished_work_leaves_open_only_the_percentiles_that_it_could_move() {
    // 95 took 10 ms. Five were still waiting after 2 s, so they lie beyond the median for certain.
    let mut pool = pool(1);
    pool.add(0, &millis([10; 95]), &millis([2_000; 5]));
    let times = pool.finish();
    assert!((times.at(0.99).unwrap() - 2.0).abs() < 2e-3);
    assert!(!times.is_open(0.5) && !times.is_open(0.95) && times.is_open(0.96));
    assert!(times.is_mean_open(0.1095));
}

#[test]
fn failed_work_opens_the_percentiles_that_it_lies_beyond() {
    // Of 100 reads, 95 took 10 ms and five were never served.
    let mut pool = pool(1);
    pool.add(0, &millis([10; 95]), &Samples::default());
    pool.add_failed(5);
    let times = pool.finish();
    assert!(!times.is_open(0.95) && times.is_open(0.96) && times.is_mean_open(0.01));
}

#[test]
fn the_few_reads_that_the_end_meets_open_nothing_unless_they_pile_up() {
    // 1,000 reads of 1 to 1,000 ms in 50 s keep ten under way, with ages of about 300 ms.
    let is_open = |unfinished: usize| {
        let mut pool = pool(1);
        pool.add(0, &millis(1..=1000), &millis(vec![300; unfinished]));
        pool.arrives_steadily_for(50.0);
        pool.finish().is_open(0.99)
    };
    assert!(!is_open(15) && is_open(40));
}

#[test]
fn young_unfinished_work_opens_a_median_too() {
    // The median of all is 30 ms if the 40 end at once, and 50 ms if they never do.
    let mut pool = pool(1);
    pool.add(0, &millis(21..=80), &millis([1; 40]));
    let times = pool.finish();
    assert!((times.at(0.5).unwrap() - 0.030).abs() < 1e-4 && times.is_open(0.5));
}

/// Of 400 seeds, the share whose interval holds the truth, and the median half-width over it.
/// A time is lognormal with a median of 1 s; its logarithm is the sum of a part that the whole
/// trial shares and a part of its own.
fn coverage(trials: u64, each: u64, [shared, own]: [f64; 2], (share, z): (f64, f64)) -> (f64, f64) {
    let truth = (z * shared.hypot(own)).exp();
    let mut draws = 0_u64;
    let mut normal = || {
        let [a, b] = [(); 2].map(|()| {
            draws += 1;
            (xxh3_64(&draws.to_le_bytes()) as f64 + 1.0) / u64::MAX as f64
        });
        (-2.0 * a.ln()).sqrt() * (std::f64::consts::TAU * b).cos()
    };
    let (mut held, mut widths) = (0, Vec::new());
    for _ in 0..400 {
        let mut pool = pool(trials);
        for trial in 0..trials {
            let level = shared * normal();
            let times = (0..each).map(|_| ((1e9 * (level + own * normal()).exp()) as u64, 1));
            pool.add(block_of(trial, trials), &Samples(times.collect()), &Samples::default());
        }
        let times = pool.finish();
        let half_width = times.half_width(share).unwrap();
        held += u32::from((times.at(share).unwrap() - truth).abs() <= half_width);
        widths.push(half_width / truth);
    }
    widths.sort_by(f64::total_cmp);
    (f64::from(held) / 400.0, widths[200])
}

#[test]
fn intervals_cover_the_truth_over_seeds() {
    let (median, tail) = ((0.5, 0.0), (0.99, 2.326_348));
    for (trials, each, parts, percentile, widest) in [
        (10, 100, [0.0, 0.5], median, 0.08),
        (10, 100, [0.0, 0.5], tail, 0.3),
        (10, 100, [0.5, 0.1], median, 0.8),
        (20, 50, [0.3, 0.4], tail, 0.5),
        (100, 10, [0.4, 0.3], tail, 0.5),
    ] {
        let (held, width) = coverage(trials, each, parts, percentile);
        println!("{trials} trials, {parts:?}, {percentile:?}: {held} covered, ±{width:.3}");
        // A tail that a few of 20 trials make is the hard case, and is covered a little under 95%.
        assert!(held > 0.9 && width < widest, "{trials} {parts:?} {percentile:?}: {held} {width}");
    }
}

#[test]
fn one_trial_or_a_tail_that_was_barely_seen_gives_no_interval() {
    assert_eq!(in_parts(1_000).half_width(0.5), None);
    let mut pool = pool(2);
    pool.add(0, &millis(1..=100), &Samples::default());
    pool.add(1, &millis(1..=100), &Samples::default());
    let times = pool.finish();
    assert_eq!((times.half_width(0.5), times.half_width(0.99)), (Some(0.0), None));
}

#[test]
fn a_percentile_at_the_edge_of_a_step_may_be_the_step_below() {
    // Of 600 times, 11 took 20 ms and the rest 10 ms. The true share may well be under 1%.
    let mut pool = pool(6);
    for (block, slow) in [1, 2, 3, 1, 2, 2].into_iter().enumerate() {
        let times = (0..100).map(|at| if at < slow { 20 } else { 10 });
        pool.add(block, &millis(times), &Samples::default());
    }
    assert!((pool.finish().half_width(0.99).unwrap() - 0.010).abs() < 1e-4);
}
