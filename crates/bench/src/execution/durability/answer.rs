//! One case's figures by each method, and which of them to believe.

use lrcsim_cluster::{Bound, Durability, Magnitude};

use super::Method;
use crate::base::units::format_number;

/// In decimal logarithms. The chain is wrong if it lies further than this outside the interval.
const TOLERANCE: f64 = 0.15;
/// Figures further apart than this are remarked on.
const APART: f64 = 0.3;
/// A chain that holds the scenario is preferred to an interval wider than this.
const ROUGH: f64 = 0.2;

pub struct Answer {
    /// `None` for a method that has not got as far as this case.
    pub rows: Vec<(Method, Option<Durability>)>,
    /// A place in `rows`.
    pub preferred: usize,
    /// Why that row is believed, if the methods are far apart.
    pub disagreement: Option<String>,
}

impl Answer {
    /// The chain's row comes first.
    pub fn of(mut rows: Vec<(Method, Option<Durability>)>) -> Self {
        let has_figure = |(_, found): &(Method, Option<Durability>)| {
            found.as_ref().is_some_and(|it| it.loss.is_some())
        };
        let mut preferred = rows.iter().rposition(has_figure).unwrap_or(rows.len() - 1);
        let mut disagreement = None;
        if let [(_, Some(chain)), (_, Some(Durability { at_least: Some(least), .. }))] =
            &mut rows[..]
            && chain.loss.is_some_and(|loss| loss.log10() < least.log10() - TOLERANCE)
            && matches!(chain.bound, None | Some(Bound::Upper))
        {
            overrule(chain, Bound::Lower, "lies far below the losses that rare-event has seen");
        }
        if let [(_, Some(chain)), (_, Some(search))] = &mut rows[..]
            && let (Some(by_chain), Some(by_search)) = (chain.loss, search.loss)
        {
            let (low, high) = search.interval.unwrap_or((by_search, by_search));
            let [by_chain, by_search, low, high] =
                [by_chain, by_search, low, high].map(Magnitude::log10);
            if by_chain < low - TOLERANCE && matches!(chain.bound, None | Some(Bound::Upper)) {
                overrule(chain, Bound::Lower, "lies well below the interval of rare-event");
            } else if by_chain > high + TOLERANCE
                && search.bound.is_none()
                && high - low < 2.0 * ROUGH
                && matches!(chain.bound, None | Some(Bound::Lower))
            {
                overrule(chain, Bound::Upper, "lies well above the interval of rare-event");
            }
            let chain_is_better = match (chain.bound, search.bound) {
                (None, None) => high - low > ROUGH,
                (None | Some(Bound::Upper), Some(_)) => true,
                (Some(Bound::Lower), bound) => {
                    by_chain > high + TOLERANCE || (bound.is_some() && by_chain > by_search)
                }
                _ => false,
            };
            preferred = usize::from(!chain_is_better);
            disagreement = ((by_chain - by_search).abs() > APART).then(|| match chain_is_better {
                true => explain(Method::RareEvent, search, by_search - by_chain),
                false => explain(Method::Markov, chain, by_chain - by_search),
            });
        }
        Self { rows, preferred, disagreement }
    }

    pub fn method(&self) -> Method {
        self.rows[self.preferred].0
    }

    pub fn believed(&self) -> Option<&Durability> {
        self.rows[self.preferred].1.as_ref()
    }
}

fn overrule(chain: &mut Durability, bound: Bound, why: &str) {
    chain.bound = Some(bound.and(chain.bound));
    chain.caveats.push(why.into());
}

/// `gap` is the decimal logarithm of the other method's figure over the believed one.
fn explain(other: Method, found: &Durability, gap: f64) -> String {
    let factor = match gap.abs() {
        gap @ ..3.0 => format!("{} times", format_number(10_f64.powf(gap).round())),
        f64::INFINITY => "far".into(),
        gap => format!("1e{gap:.0} times"),
    };
    let why = match found.bound {
        Some(_) => format!("is only a bound: it {}", found.caveats.join("; ")),
        None => "has had too few rounds".into(),
    };
    let way = if gap > 0.0 { "higher" } else { "lower" };
    format!("is the one to believe, as {}, which is {factor} {way}, {why}", other.name())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;

    #[test]
    fn a_search_without_a_figure_still_overrules_a_chain_that_its_losses_refute() {
        let case = |lifetime: &str| {
            let text = format!(
                r#"duration = "1y"
                codes = ["replication:copies=2"]
                cluster = {{ racks = 1, nodes_per_rack = 2, node_bandwidth = "1 Gbit/s" }}
                data = {{ stripes = 1, chunk = "1 MB" }}
                repair = {{ time = "exponential(1d)" }}
                failures = [{{ kind = "crash", every = "exponential({lifetime})", lasts = "0s" }}]"#
            );
            Scenario::from_text(&text).unwrap().cases().next().unwrap().simulation().unwrap()
        };
        let search = case("1y").rare_event(1, &mut ()).unwrap();
        assert_eq!(search.loss, None);
        for (lifetime, bound) in [("1y", None), ("1000y", Some(Bound::Lower))] {
            let chain = (Method::Markov, Some(case(lifetime).markov().unwrap()));
            let answer = Answer::of(vec![chain, (Method::RareEvent, Some(search.clone()))]);
            assert_eq!(answer.believed().unwrap().bound, bound);
        }
    }
}
