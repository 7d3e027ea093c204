//! The simulated cluster against answers worked out on paper or in closed form.

mod balanced;
mod clay;
mod durability;
mod failures;
mod floor;
mod live;
mod live_streams;
mod operators;
mod placement;
mod policies;
mod reads;
mod rebuilds;
mod repairs;
mod story;
mod streams;
mod throttles;
mod traces;
