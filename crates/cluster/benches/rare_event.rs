//! What a chance of about 1e-12 for RS(6,3) costs to within 10%, counted in plain trials.

use std::error::Error;
use std::sync::Arc;
use std::time::{Duration, Instant};

use lrcsim_cluster::*;
use lrcsim_codec::Code;

const HOUR: Duration = Duration::from_secs(3600);
const PLAIN_TRIALS: u32 = 200_000;

fn main() -> Result<(), Box<dyn Error>> {
    let mut data = Data::new(Amount::Stripes(1), ByteSize::megabytes(100));
    data.placement = Placement::Fixed;
    let mut config = Config::new(Cluster::new(1, 9, Bandwidth::megabytes_per_second(100.0)), data);
    config.duration = Some(87_600 * HOUR);
    config.repair.time = Some(Distribution::Exponential(24 * HOUR));
    let crashes =
        Failure::new(FailureKind::Crash, When::Every(Distribution::Exponential(885_000 * HOUR)));
    config.failures.push(crashes.lasting(Distribution::Constant(Duration::ZERO)));
    let simulation = Simulation::new(config, Arc::new(Code::from_spec("rs:k=6,parity=3")?))?;

    let began = Instant::now();
    for trial in 0..PLAIN_TRIALS {
        std::hint::black_box(simulation.run(trial.into())?);
    }
    let plain = began.elapsed() / PLAIN_TRIALS;
    let began = Instant::now();
    let found = simulation.rare_event(u64::MAX, &mut ())?;
    let cost = began.elapsed().div_duration_f64(plain);

    let (loss, (low, high)) = found.loss.zip(found.interval).ok_or("no figure")?;
    println!("rare-event: {loss:.3}, from {low:.3} to {high:.3}, in {} branches", found.trials);
    println!("markov:     {:.3}", simulation.markov()?.loss.ok_or("no figure")?);
    println!("cost: {cost:.0} plain trials of {plain:.1?} (target: at most {PLAIN_TRIALS})");
    Ok(())
}
