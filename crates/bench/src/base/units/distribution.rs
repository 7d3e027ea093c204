//! Distributions, written as calls: `lognormal(median=3min, sigma=1.5)`.

use std::time::Duration;

use lrcsim_cluster::{Distribution, Popularity};

use super::{UnitError, in_ascii_width, parse_duration, parse_number};

const FORMS: &str = "write a constant (\"24h\"), exponential(120d), uniform(1h, 2h), \
                     lognormal(median=3min, sigma=1.5) or weibull(scale=3y, shape=1.2)";

const LOCATION: &str = "location";

struct Call<'a> {
    name: String,
    arguments: &'a str,
}

impl<'a> Call<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        let (name, rest) = text.trim().split_once('(')?;
        Some(Self {
            name: name.to_lowercase().replace([' ', '-', '_'], ""),
            arguments: rest.strip_suffix(')')?,
        })
    }

    /// The arguments in the order of `names`, each given by name or by place.
    /// A `location` may be left out, and is then empty.
    fn arguments<const N: usize>(&self, names: [&str; N]) -> Result<[&'a str; N], UnitError> {
        let misuse = |problem: String| {
            let usage = names.map(|name| format!("{name}=...")).join(", ");
            let optional =
                if names.contains(&LOCATION) { "; the location may be left out" } else { "" };
            UnitError::new(problem, format!("write {}({usage}){optional}", self.name))
        };
        let mut values = [""; N];
        for (place, argument) in self.arguments.split([',', ';']).enumerate() {
            let (place, value) = match argument.split_once('=') {
                Some((name, value)) => {
                    let name = name.trim().to_lowercase();
                    let place = names.iter().position(|known| *known == name);
                    let unknown = || misuse(format!("{} takes no `{name}`", self.name));
                    (place.ok_or_else(unknown)?, value)
                }
                None => (place, argument),
            };
            match values.get_mut(place) {
                Some(_)
                    if names[place] == LOCATION
                        && (value.trim().is_empty() || !argument.contains('=')) =>
                {
                    return Err(misuse(format!(
                        "{} has too many arguments, or a location without its name or value",
                        self.name
                    )));
                }
                Some(slot) if slot.is_empty() => *slot = value.trim(),
                Some(_) => return Err(misuse(format!("`{}` is given twice", names[place]))),
                None => return Err(misuse(format!("{} has too many arguments", self.name))),
            }
        }
        match (0..N).find(|&place| values[place].is_empty() && names[place] != LOCATION) {
            Some(place) => Err(misuse(format!("{} lacks `{}`", self.name, names[place]))),
            None => Ok(values),
        }
    }
}

/// A random length of time, or a constant one.
pub fn parse_distribution(text: &str) -> Result<Distribution, UnitError> {
    let text = &in_ascii_width(text);
    let unknown = || UnitError::new(format!("`{text}` is not a distribution"), FORMS);
    let Some(call) = Call::parse(text) else {
        if text.trim_start().starts_with(char::is_alphabetic) {
            return Err(unknown());
        }
        return parse_duration(text).map(Distribution::Constant);
    };
    Ok(match call.name.as_str() {
        "constant" => Distribution::Constant(parse_duration(call.arguments(["time"])?[0])?),
        "exponential" | "exp" => {
            let [mean, location] = call.arguments(["mean", LOCATION])?;
            let mean = parse_duration(mean)?;
            shifted(location, mean, 1.0)?.unwrap_or(Distribution::Exponential(mean))
        }
        "uniform" => {
            let [min, max] = call.arguments(["min", "max"])?;
            Distribution::Uniform(parse_duration(min)?, parse_duration(max)?)
        }
        "lognormal" => {
            let [median, sigma] = call.arguments(["median", "sigma"])?;
            Distribution::LogNormal { median: parse_duration(median)?, sigma: parse_number(sigma)? }
        }
        "weibull" => {
            let [scale, shape, location] = call.arguments(["scale", "shape", LOCATION])?;
            let (scale, shape) = (parse_duration(scale)?, parse_number(shape)?);
            shifted(location, scale, shape)?.unwrap_or(Distribution::Weibull { scale, shape })
        }
        _ => return Err(unknown()),
    })
}

/// `None` if the location is left out or zero.
fn shifted(location: &str, scale: Duration, shape: f64) -> Result<Option<Distribution>, UnitError> {
    let location = if location.is_empty() { Duration::ZERO } else { parse_duration(location)? };
    Ok((!location.is_zero()).then_some(Distribution::ShiftedWeibull { location, scale, shape }))
}

/// `uniform` or `zipf(1.1)`.
pub fn parse_popularity(text: &str) -> Result<Popularity, UnitError> {
    match Call::parse(&in_ascii_width(text)) {
        Some(call) if call.name == "zipf" => {
            parse_number(call.arguments(["exponent"])?[0]).map(Popularity::Zipf)
        }
        None if text.trim().eq_ignore_ascii_case("uniform") => Ok(Popularity::Uniform),
        _ => Err(UnitError::new(
            format!("`{text}` is not a popularity"),
            "write \"uniform\" or \"zipf(1.1)\"",
        )),
    }
}
