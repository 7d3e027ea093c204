//! Crashes two of 200 nodes under three codes, and prints what the recovery costs each.

use std::error::Error;
use std::sync::Arc;
use std::time::Duration;

use lrcsim_cluster::{
    Amount, Bandwidth, ByteSize, Cluster, Config, Data, Failure, FailureKind, Simulation, When,
};
use lrcsim_codec::Code;

fn main() -> Result<(), Box<dyn Error>> {
    let cluster = Cluster::new(20, 10, Bandwidth::megabytes_per_second(125.0));
    let data = Data::new(Amount::Size(ByteSize::megabytes(1_000_000)), ByteSize::megabytes(64));
    let mut config = Config::new(cluster, data);
    config.failures.push(Failure::new(FailureKind::Crash, When::Count(Duration::ZERO, 2)));

    for spec in ["bent:m=4,weight=high", "anticode:m=4,s=3", "rs:k=10,parity=4"] {
        let simulation = Simulation::new(config.clone(), Arc::new(Code::from_spec(spec)?))?;
        let outcome = simulation.run(0)?;
        println!(
            "{spec}: stores {:.2}x, reads {:.1} GB, recovers in {:.1?}",
            simulation.code().overhead(),
            outcome.counts.repair_read_bytes as f64 / 1e9,
            outcome.recovery.unwrap_or_default(),
        );
    }
    Ok(())
}
