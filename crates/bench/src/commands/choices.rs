//! The words that flags take for the library's enums.

use clap::builder::PossibleValue;

use crate::execution::options::{Engine, Method};
use crate::intake::system::System;
use crate::presentation::{plot, table};

macro_rules! choices {
    ($kind:ty: $($variant:ident $word:literal $(: $help:literal)?),+) => {
        #[doc(hidden)]
        impl clap::ValueEnum for $kind {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),+]
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(match self {
                    $(Self::$variant => PossibleValue::new($word)$(.help($help))?),+
                })
            }
        }
    };
}

choices!(Engine:
    Sim "sim": "Events on a virtual clock; repeats exactly from the seed",
    Live "live": "Real bytes over loopback TCP in wall time, one trial at a time");
choices!(Method:
    Markov "markov": "A chain over the code's failure profile; quick, and often only a bound",
    RareEvent "rare-event": "Splitting on the simulation itself; slower, for anything that it models");
choices!(System: Ceph "ceph", Minio "minio", Hdfs "hdfs");
choices!(table::Format: Latex "latex", Markdown "markdown", Csv "csv");
choices!(plot::Format: Svg "svg", Png "png", Pdf "pdf");
choices!(plot::Scale: Auto "auto", Linear "linear", Log "log");
choices!(plot::LegendPart:
    Name "name": "Its label, or else its spec", Family "family", Nkd "nkd": "[n,k,d]",
    Locality "locality", T "t": "Its disjoint repair sets", Overhead "overhead");
