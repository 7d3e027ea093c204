//! Reading a real cluster: its inventory of disks, and the map of its groups.

mod ceph;
mod choice;
mod directory;
mod groups;
mod inventory;
mod listing;
mod map;
mod naming;
mod note;
mod size;
#[cfg(test)]
mod tests;

pub use directory::Directory;
pub use inventory::Hardware;
pub use listing::Source;
pub use map::Groups;
