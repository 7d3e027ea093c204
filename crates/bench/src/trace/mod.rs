//! Failure traces, from files to intervals.
