//! Locally repairable codes.
