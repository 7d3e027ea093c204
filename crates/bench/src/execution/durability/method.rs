//! The two ways to a figure.

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Method {
    /// A chain over the code's failure profile; quick, and often only a bound
    Markov,
    /// Splitting on the simulation itself; slower, for anything that it models
    RareEvent,
}

impl Method {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Markov => "markov",
            Self::RareEvent => "rare-event",
        }
    }
}
