//! A model of the speed-up on many cores, from measurements on one: `just speedup BITS [WIDTH[:CORES]...]`.
//!
//! The real prover and scheduler run once for each size of cluster, with the check on, on simulated [`workers`].

mod network;
mod workers;

use network::{ETHERNET, NO_NETWORK, Network};
use primeproof_prover::{Method, Options, Outcome, Workers, prove};
use primeproof_verifier::Certificate;
use rug::Integer;
use std::error::Error;
use std::num::{NonZeroU32, NonZeroUsize};
use std::sync::Arc;
use std::time::Instant;
use workers::{Measurements, SimulatedWorkers, Simulation};

/// The clusters for a width that is given alone.
const CORES: [usize; 3] = [1024, 128, 16];
/// The runs if no width is given: each width on the cores that it is suggested for.
const RUNS: [(u32, usize); 2] = [(6, 128), (2, 16)];

fn prove_by_ecpp(
    n: &Integer,
    width: u32,
    threads: usize,
    workers: Option<Arc<dyn Workers>>,
) -> Certificate {
    let mut options = Options::default();
    (options.method, options.width) = (Method::Ecpp, NonZeroU32::new(width));
    (options.threads, options.workers) = (NonZeroUsize::new(threads), workers);
    match prove(n, &options) {
        Ok(Outcome::Proved(certificate)) => certificate,
        other => panic!("the prime was not proved: {other:?}"),
    }
}

struct Model {
    n: Integer,
    measurements: Measurements,
}

impl Model {
    fn simulate(
        &mut self,
        width: u32,
        count: usize,
        network: Network,
    ) -> (Certificate, Simulation) {
        let workers = SimulatedWorkers::new(count, network, std::mem::take(&mut self.measurements));
        let certificate = prove_by_ecpp(&self.n, width, 1, Some(Arc::new(workers.clone())));
        let mut simulation = workers.finish();
        self.measurements = std::mem::take(&mut simulation.measurements);
        (certificate, simulation)
    }

    /// Prints where one core's time goes, and returns that time.
    fn one_core(&mut self) -> f64 {
        let (certificate, run) = self.simulate(1, 1, NO_NETWORK);
        let (bits, steps, alone) = (
            self.n.significant_bits(),
            certificate.steps.len(),
            run.total_work(),
        );
        println!("{bits} bits, {steps} steps: {alone:.2} s on one core, with the check\n");
        println!("| Job | Share |\n| --- | --- |");
        for (kind, seconds) in run.work.iter().chain([(&"serial".into(), &run.serial)]) {
            println!("| {kind} | {:.1}% |", 100.0 * seconds / alone);
        }
        alone
    }

    /// Two threads are modelled as two workers without a network, whose leader takes no core.
    fn two_threads(&mut self) {
        let (modelled, run) = self.simulate(1, 2, NO_NETWORK);
        let start = Instant::now();
        let measured = prove_by_ecpp(&self.n, 1, 2, None);
        let seconds = start.elapsed().as_secs_f64();
        assert_eq!(modelled, measured);
        println!(
            "\nTwo threads: {:.2} s by the model, {seconds:.2} s measured",
            run.clock
        );
    }

    /// The runs, as their width, their cores, their steps and the simulation.
    fn clusters(&mut self, runs: &[(u32, Vec<usize>)]) -> Vec<(u32, usize, usize, Simulation)> {
        let mut rows = Vec::new();
        for &(width, ref cores) in runs {
            let mut first = None;
            for &cores in cores {
                let (certificate, run) = self.simulate(width, cores - 1, ETHERNET);
                assert_eq!(*first.get_or_insert(certificate.clone()), certificate);
                rows.push((width, cores, certificate.steps.len(), run));
            }
        }
        rows
    }
}

fn print_clusters(rows: &[(u32, usize, usize, Simulation)], alone: f64) {
    let times = "All work | Serial | Messages | Time | Drift";
    println!("\n| Width | Cores | Steps | Jobs | {times} | Speed-up | With the drift |");
    println!("{}|", "| --- ".repeat(11));
    for (width, cores, steps, run) in rows {
        let times = [
            run.total_work(),
            run.serial,
            run.messages,
            run.clock,
            run.drift,
        ];
        let times = times.map(|seconds| format!("{seconds:.2} s")).join(" | ");
        let (jobs, speed_up, with_drift) =
            (run.jobs, alone / run.clock, alone / (run.clock + run.drift));
        println!(
            "| {width} | {cores} | {steps} | {jobs} | {times} | {speed_up:.1} | {with_drift:.1} |"
        );
    }
}

/// The sizes of cluster to model at each width, from arguments like `2` or `6:128`.
fn runs(arguments: &[String]) -> Option<Vec<(u32, Vec<usize>)>> {
    let run = |argument: &String| {
        let mut parts = argument.split(':');
        let width: NonZeroU32 = parts.next()?.parse().ok()?;
        let cores = parts.map(|cores| cores.parse().ok().filter(|&cores| cores > 1));
        let cores: Vec<usize> = cores.collect::<Option<_>>()?;
        Some((
            width.get(),
            if cores.is_empty() {
                CORES.to_vec()
            } else {
                cores
            },
        ))
    };
    match arguments {
        [] => Some(RUNS.map(|(width, cores)| (width, vec![cores])).to_vec()),
        _ => arguments.iter().map(run).collect(),
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    const USAGE: &str = "give the prime's size in bits, from 512 up, and then any widths; \
                         6:128 means width 6 on 128 cores";
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (bits, rest) = arguments.split_first().ok_or(USAGE)?;
    let bits: u32 = bits.parse().ok().filter(|&bits| bits >= 512).ok_or(USAGE)?;
    let runs = runs(rest).ok_or(USAGE)?;
    // The leading bits of a power of three have no form that helps a proof.
    let power = Integer::from(Integer::u_pow_u(3, bits));
    let mut model = Model {
        n: Integer::from(&power >> (power.significant_bits() - bits)).next_prime(),
        measurements: Measurements::default(),
    };
    // The process keeps its tables, so only the first run pays for them all. That must not be the
    // run on one core, to which they hardly matter.
    let rows = model.clusters(&runs);
    print_clusters(&rows, model.one_core());
    model.two_threads();
    Ok(())
}
