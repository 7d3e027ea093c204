//! Draws units of hardware so that they fill nearly alike.

use std::ops::Range;

use crate::base::{Random, deal};
use crate::config::Scope;
use crate::setup::Setup;

/// The emptiest of so many random units is taken. The emptiest of all would put the same racks
/// together time after time.
const CANDIDATES: usize = 8;

/// Sites, racks or nodes, with what they hold.
pub(super) struct Units {
    /// Shuffled as units are drawn.
    order: Vec<u32>,
    weights: Vec<f64>,
    used: Vec<f64>,
}

impl Units {
    pub fn new(setup: &Setup, scope: Scope) -> Self {
        let order: Vec<u32> = (0..setup.units(scope) as u32).collect();
        let weights = order.iter().map(|&unit| setup.topology.weight(scope, unit)).collect();
        Self { used: vec![0.0; order.len()], weights, order }
    }

    /// Takes a unit that suits from these places of `order`, and moves it to the first of them.
    pub fn take(
        &mut self,
        places: Range<usize>,
        bytes: f64,
        suits: impl Fn(u32) -> bool,
        random: &mut Random,
    ) -> Option<u32> {
        let order = &mut self.order[places];
        let drawn = (0..order.len()).map(|place| (place, deal(random, order, place)));
        let fill = |unit: u32| self.used[unit as usize] / self.weights[unit as usize];
        let (place, unit) = (drawn.filter(|&(_, unit)| suits(unit)).take(CANDIDATES))
            .min_by(|one, other| fill(one.1).total_cmp(&fill(other.1)))?;
        order.swap(0, place);
        self.used[unit as usize] += bytes;
        Some(unit)
    }
}
