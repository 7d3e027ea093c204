//! Which link had the most repair work to do.

use crate::outcome::{Bottleneck, Resource};
use crate::protocol::{LinkKind::*, PerLink};

/// From each link's seconds of repair work. `None` if there was none.
pub(super) fn find(work: &PerLink) -> Option<Bottleneck> {
    // Of links that are equally busy, to within rounding, the first counts.
    let (link, most) = work
        .iter()
        .reduce(|most, next| if next.1 > most.1 * (1.0 + 1e-9) { next } else { most })?;
    let resource = match link.kind {
        Disk => Resource::Disk,
        NodeOut | NodeIn | ClientIn => Resource::Node,
        RackOut | RackIn => Resource::Rack,
        ThrottleOut | ThrottleIn => Resource::Throttle,
        SiteOut | SiteIn => Resource::Site,
        DiskThrottle => Resource::DiskThrottle,
        Sleep => Resource::Sleep,
        Slots => Resource::Slots,
    };
    let alike = work.of(link.kind);
    let imbalance = most * alike.len() as f64 / alike.iter().sum::<f64>();
    (most > 0.0).then_some(Bottleneck { resource, imbalance })
}
