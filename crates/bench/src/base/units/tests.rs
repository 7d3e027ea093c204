use std::time::Duration;

use lrcsim_cluster::{Distribution, Popularity};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

#[test]
fn durations_as_people_type_them() {
    for (text, millis) in [
        ("15 minutes", 900_000),
        ("1h30m", 5_400_000),
        ("1 hour, 30 min", 5_400_000),
        ("1,5 h", 5_400_000),
        ("60.5s", 60_500),
        ("2e3\u{a0}µs", 2),
        (" 10Y ", 315_360_000_000),
        ("0s", 0),
        ("１５　ｍｉｎ", 900_000),
        ("1:30:00", 5_400_000),
        ("1-02:03:04", 93_784_000),
        ("1-02:03", 93_780_000),
        ("1 day, 2:03:04.5", 93_784_500),
    ] {
        let expected = Duration::from_millis(millis);
        assert_eq!(parse_duration(text), Ok(expected), "{text}");
    }
}

#[test]
fn mb_is_neither_mib_nor_megabits() {
    for (text, bytes) in [
        ("64MiB", 67_108_864),
        ("64 MB", 64_000_000),
        ("64 Mb", 8_000_000),
        ("1.5 terabytes", 1_500_000_000_000),
        ("2EB", 2_000_000_000_000_000_000),
        ("4 KB", 4_000),
        ("１．５\u{202f}ＧＢ", 1_500_000_000),
        ("4_096 bytes", 4_096),
    ] {
        assert_eq!(parse_size(text).unwrap().0, bytes, "{text}");
    }
}

#[test]
fn ten_gigabits_in_every_spelling() {
    for text in [
        "10Gbps",
        "10gbps",
        "10 GbE",
        "10GigE",
        "10 Gbit/s",
        "10 Gb/s",
        "1.25GB/s",
        "1.25 GBps",
        "1250 megabytes per second",
        "75 GB/min",
    ] {
        assert_eq!(parse_bandwidth(text).unwrap().0, 1.25e9, "{text}");
    }
}

#[test]
fn rates_and_shares() {
    assert_eq!(parse_rate("50/s"), Ok(50.0));
    assert_eq!(parse_rate("3000 reads per minute"), Ok(50.0));
    assert_eq!(parse_share("2 %"), Ok(0.02));
    assert_eq!(parse_popularity("Zipf( 1.1 )"), Ok(Popularity::Zipf(1.1)));
}

#[test]
fn arguments_go_by_name_or_by_place() {
    let expected = Distribution::LogNormal { median: Duration::from_secs(180), sigma: 1.5 };
    for text in ["lognormal(3min, 1.5)", "Log-Normal(sigma=1.5,median=3m)"] {
        assert_eq!(parse_distribution(text), Ok(expected));
    }
}

#[test]
fn what_is_unclear_is_refused_with_the_reason() {
    for (error, reason) in [
        (parse_duration("15").err(), "no unit"),
        (parse_duration("1h30").err(), "no unit"),
        (parse_duration("-1s").err(), "negative"),
        (parse_duration("1h-5m").err(), "negative"),
        (parse_duration("NaN s").err(), "number"),
        (parse_duration("3M").err(), "months"),
        (parse_duration("1e30y").err(), "too large"),
        (parse_duration("0.1ns").err(), "shorter"),
        (parse_size("1,500 MB").err(), "thousands"),
        (parse_size("64 mib").err(), "MiB for bytes"),
        (parse_size("64M").err(), "MB for 1000 or MiB for 1024"),
        (parse_size("64 X").err(), "not a unit"),
        (parse_duration("1:30").err(), "1:30:00"),
        (parse_size("100 EB").err(), "too large"),
        (parse_bandwidth("10 GB").err(), "per unit of time"),
        (parse_bandwidth("10 GBPS").err(), "bits or bytes"),
        (parse_rate("50 MB/s").err(), "reads"),
        (parse_distribution("weibull(scale=1y)").err(), "shape"),
        (parse_distribution("exponential(rate=1h)").err(), "rate"),
        (parse_distribution("normal(1h)").err(), "lognormal"),
    ] {
        let message = error.expect(reason).to_string();
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn three_digits_and_a_fitting_unit() {
    assert_eq!(format_seconds(61.5), "61.5 s");
    assert_eq!(format_seconds(900.0), "15 min");
    assert_eq!(format_seconds(0.9999), "1 s");
    assert_eq!(format_bytes(999.9e6), "1 GB");
    assert_eq!(format_bytes(200e6), "200 MB");
    assert_eq!(format_number(0.073_447_6), "0.0734");
    assert_eq!(format_number(1_234_567.0), "1,234,567");
    assert_eq!(format_number(10.0), "10");
    assert_eq!(format_number(3.1e-12), "3.1e-12");
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(4000)
    })]

    #[test]
    fn any_text_gives_an_error_or_a_usable_value(
        text in "(uniform\\(|zipf\\()?[-+]?[0-9.,_eE]{0,6}(\\PC{0,3}|[ MKİiBbpsµhm/=,)]{0,6}){2}"
    ) {
        let _ = (parse_size(&text), parse_distribution(&text), parse_popularity(&text));
        let bandwidth = parse_bandwidth(&text).map(|bandwidth| bandwidth.0);
        for value in [bandwidth, parse_rate(&text), parse_share(&text)].into_iter().flatten() {
            prop_assert!(value.is_finite() && value >= 0.0);
        }
    }

    #[test]
    fn what_is_printed_reads_back_to_three_digits(exponent in 2.0..18.0_f64) {
        let value = 10_f64.powf(exponent);
        let seconds = parse_duration(&format_seconds(value * 1e-8)).unwrap().as_secs_f64();
        prop_assert!((seconds * 1e8 / value - 1.0).abs() < 0.006);
        let bytes = parse_size(&format_bytes(value * 10.0)).unwrap().0 as f64;
        prop_assert!((bytes / 10.0 / value - 1.0).abs() < 0.006);
    }
}
