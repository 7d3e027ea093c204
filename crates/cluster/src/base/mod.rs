//! What every other module builds on: time, units, names, random draws and the agenda.

mod agenda;
mod distribution;
mod group_table;
mod ids;
mod min_tree;
mod random;
mod time;
mod units;
mod weight;

pub(crate) use agenda::Agenda;
pub use distribution::Distribution;
pub(crate) use group_table::GroupTable;
pub(crate) use ids::{Chunk, DiskId, GroupId, Member, NodeId, RackId, SiteId, Stripe};
pub(crate) use min_tree::MinTree;
pub(crate) use random::{Random, Seed, Subsystem, below, deal, rotated, shuffled};
pub(crate) use time::Time;
pub use units::{Bandwidth, ByteSize};
pub(crate) use weight::Weight;
