//! Ceph's listings, as text or JSON, turned into plain tables.

mod groups;
mod json;
mod tree;
mod tree_text;

pub use groups::groups_as_table;
pub use tree::tree_as_table;

/// The buckets that stand for a site where there is no `datacenter`.
pub const SITE_TYPES: [&str; 2] = ["zone", "region"];
