//! Plots, drawn from the result folder alone.
