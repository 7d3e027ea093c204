//! Ceph's listings, as text or JSON, turned into plain tables.

mod groups;
mod json;
mod tree;
mod tree_text;
mod weights;

pub use groups::groups_as_table;
pub use tree::{OWN_COLUMNS, tree_as_table};
pub use weights::{weight_of, weights_against_sizes};

/// The buckets that stand for a site where there is no `datacenter`.
pub const SITE_TYPES: [&str; 2] = ["zone", "region"];
