//! The files in configs/ and scenarios/, which the program carries with it.

/// The path and text of each, as the build script found them.
pub const BUNDLED: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/bundled.rs"));
