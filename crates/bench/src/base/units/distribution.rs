//! Distributions, written as calls: `lognormal(median=3min, sigma=1.5)`.

use lrcsim_cluster::{Distribution, Popularity};

use super::{UnitError, in_ascii_width, parse_duration, parse_number};

const FORMS: &str = "write a constant (\"24h\"), exponential(120d), uniform(1h, 2h), \
                     lognormal(median=3min, sigma=1.5) or weibull(scale=3y, shape=1.2)";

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
    fn arguments<const N: usize>(&self, names: [&str; N]) -> Result<[&'a str; N], UnitError> {
        let misuse = |problem: String| {
            let usage = names.map(|name| format!("{name}=...")).join(", ");
            UnitError::new(problem, format!("write {}({usage})", self.name))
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
                Some(slot) if slot.is_empty() => *slot = value.trim(),
                Some(_) => return Err(misuse(format!("`{}` is given twice", names[place]))),
                None => return Err(misuse(format!("{} has too many arguments", self.name))),
            }
        }
        match values.iter().position(|value| value.is_empty()) {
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
            Distribution::Exponential(parse_duration(call.arguments(["mean"])?[0])?)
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
            let [scale, shape] = call.arguments(["scale", "shape"])?;
            Distribution::Weibull { scale: parse_duration(scale)?, shape: parse_number(shape)? }
        }
        _ => return Err(unknown()),
    })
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
