//! A process of its own, so that no other test's sockets or threads are counted.

#![cfg(target_os = "linux")]

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use lrcsim_cluster::*;
use lrcsim_codec::Code;

fn descriptors() -> usize {
    std::fs::read_dir("/proc/self/fd").unwrap().count()
}

/// Interrupts the trial once so many descriptors are open.
struct StopAt(usize);

impl Observer for StopAt {
    fn progress(&mut self, _: f64) -> ControlFlow<()> {
        if descriptors() >= self.0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

#[test]
fn no_socket_outlives_a_trial_even_an_interrupted_one() {
    let simulation = |bytes_per_second| {
        let data = Data::new(Amount::Stripes(20), ByteSize(10_000));
        let mut config = Config::new(Cluster::new(10, 2, Bandwidth(bytes_per_second)), data);
        config.failures.push(Failure::new(FailureKind::Crash, When::Count(Duration::ZERO, 1)));
        Simulation::new(config, Arc::new(Code::from_spec("rs:k=6,parity=3").unwrap())).unwrap()
    };
    let before = descriptors();
    assert!(simulation(1e7).run_live(0, &mut ()).unwrap().counts.repairs_verified > 0);
    assert_eq!(descriptors(), before);

    // Twenty listeners, and both ends of a dozen transfers that would take minutes.
    let stopped = simulation(100.0).run_live(0, &mut StopAt(before + 20 + 24));
    assert_eq!((stopped, descriptors()), (Err(RunError::Interrupted), before));
}
