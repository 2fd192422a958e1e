//! A model of the speed-up on many cores, from measurements on one: `just speedup BITS [WIDTH[:CORES]...]`.
//!
//! The real prover and scheduler run once for each size of cluster, with the check on. Their
//! workers are simulated: each job is run here and timed, and its reply is held back until a
//! virtual clock has reached the time at which a cluster would deliver it.

use cpu_time::{ProcessTime, ThreadTime};
use primeproof_prover::{Connection, Method, Options, Outcome, Workers, prove, run_job};
use primeproof_verifier::Certificate;
use rug::Integer;
use std::collections::{BTreeMap, HashMap};
use std::error::Error;
use std::num::{NonZeroU32, NonZeroUsize};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

/// The clusters for a width that is given alone.
const CORES: [usize; 3] = [16, 128, 1024];
/// The runs if no width is given: each width on the cores that it is suggested for.
const RUNS: [(u32, usize); 2] = [(2, 16), (6, 128)];

/// What handing a job over costs, in seconds.
#[derive(Clone, Copy)]
struct Network {
    /// The leader's time for one message, and for each byte of it.
    message: f64,
    byte: f64,
    /// The time that a message is on its way.
    latency: f64,
    /// Whether the receiver sleeps between its looks for a message.
    sleeps: bool,
}

impl Network {
    /// When a message is noticed by a rank that has been waiting since `since`. As in
    /// `primeproof-mpi`, it sleeps for 1/64 of its wait so far, and 1 ms at most. Linux adds
    /// 50 µs to that. On average the message comes in the middle of a sleep.
    fn noticed(self, sent: f64, since: f64) -> f64 {
        let arrival = sent + self.latency;
        match self.sleeps && arrival > since {
            true => arrival + (((arrival - since) / 64.0).min(1e-3) + 50e-6) / 2.0,
            false => arrival.max(since),
        }
    }
}

/// Assumed, for plain Ethernet.
const ETHERNET: Network = Network {
    message: 20e-6,
    byte: 1e-9,
    latency: 50e-6,
    sleeps: true,
};
/// Between threads.
const NO_NETWORK: Network = Network {
    message: 0.0,
    byte: 0.0,
    latency: 0.0,
    sleeps: false,
};

/// The reply and the CPU time of each job seen, so that no job is run twice.
type Measurements = HashMap<Vec<u8>, (Vec<u8>, f64)>;

/// The state of one simulated run. Times are in seconds.
#[derive(Default)]
struct Simulation {
    measurements: Measurements,
    /// The leader's virtual time.
    clock: f64,
    /// The CPU time of the process that the clock has already accounted for.
    accounted: f64,
    /// The jobs under way: when the reply is sent, the job's id, and the reply.
    running: Vec<(f64, u64, Vec<u8>)>,
    /// When each idle worker sent its last reply. The last to end gets the next job.
    idle_since: Vec<f64>,
    /// The leader's time outside the jobs, and its time for messages.
    serial: f64,
    messages: f64,
    jobs: usize,
    /// The CPU time of the jobs, by kind.
    work: BTreeMap<String, f64>,
}

fn process_seconds() -> f64 {
    ProcessTime::now().as_duration().as_secs_f64()
}

impl Simulation {
    /// Advances the clock by the leader's own work since the last call.
    fn catch_up(&mut self) {
        let own = process_seconds() - self.accounted;
        self.clock += own;
        self.serial += own;
        self.accounted += own;
    }

    fn pay_for_message(&mut self, bytes: usize, network: Network) {
        let seconds = network.message + bytes as f64 * network.byte;
        self.clock += seconds;
        self.messages += seconds;
    }

    fn total_work(&self) -> f64 {
        self.serial + self.work.values().sum::<f64>()
    }
}

#[derive(Clone)]
struct SimulatedWorkers {
    count: usize,
    network: Network,
    simulation: Arc<Mutex<Simulation>>,
}

impl SimulatedWorkers {
    fn simulation(&self) -> MutexGuard<'_, Simulation> {
        self.simulation.lock().expect("no job has panicked")
    }
}

impl Workers for SimulatedWorkers {
    fn count(&self) -> usize {
        self.count
    }

    fn run(&self, jobs: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
        jobs.iter().map(|job| run_job(job)).collect()
    }

    fn connect(&self) -> Option<Box<dyn Connection>> {
        Some(Box::new(self.clone()))
    }

    fn may_check(&self) -> bool {
        true
    }
}

impl Connection for SimulatedWorkers {
    /// The scheduler starts no more jobs than there are workers, so each starts at once.
    fn start(&mut self, id: u64, job: Vec<u8>) -> Result<(), String> {
        let simulation = &mut *self.simulation();
        simulation.catch_up();
        simulation.pay_for_message(job.len(), self.network);
        let kind = job.iter().take_while(|&&byte| byte != b'\n');
        let kind = kind.map(|&byte| char::from(byte)).collect();
        let measure = |job: &Vec<u8>| {
            let start = ThreadTime::now();
            (run_job(job), start.elapsed().as_secs_f64())
        };
        let (reply, seconds) = simulation
            .measurements
            .entry(job)
            .or_insert_with_key(measure)
            .clone();
        let idle_since = simulation.idle_since.pop().unwrap_or(0.0);
        let end = self.network.noticed(simulation.clock, idle_since) + seconds;
        simulation.running.push((end, id, reply));
        simulation.jobs += 1;
        *simulation.work.entry(kind).or_default() += seconds;
        simulation.accounted = process_seconds();
        Ok(())
    }

    fn receive(&mut self, _: Duration) -> Result<Option<(u64, Vec<u8>)>, String> {
        let simulation = &mut *self.simulation();
        simulation.catch_up();
        simulation.running.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (end, id, reply) = simulation.running.pop().ok_or("no job is running")?;
        simulation.idle_since.push(end);
        simulation.clock = self.network.noticed(end, simulation.clock);
        simulation.pay_for_message(reply.len(), self.network);
        simulation.accounted = process_seconds();
        Ok(Some((id, reply)))
    }
}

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
        let simulation = Arc::new(Mutex::new(Simulation {
            measurements: std::mem::take(&mut self.measurements),
            accounted: process_seconds(),
            ..Simulation::default()
        }));
        let workers = SimulatedWorkers {
            count,
            network,
            simulation,
        };
        let certificate = prove_by_ecpp(&self.n, width, 1, Some(Arc::new(workers.clone())));
        let mut simulation = std::mem::take(&mut *workers.simulation());
        simulation.catch_up();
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

    fn clusters(&mut self, runs: &[(u32, Vec<usize>)], alone: f64) {
        println!(
            "\n| Width | Steps | Cores | Jobs | All work | Serial | Messages | Time | Speed-up |"
        );
        println!("{}|", "| --- ".repeat(9));
        for &(width, ref cores) in runs {
            let mut first = None;
            for &cores in cores {
                let (certificate, run) = self.simulate(width, cores - 1, ETHERNET);
                assert_eq!(*first.get_or_insert(certificate.clone()), certificate);
                let seconds = [run.total_work(), run.serial, run.messages, run.clock];
                let seconds = seconds.map(|seconds| format!("{seconds:.2} s")).join(" | ");
                let (steps, speed_up) = (certificate.steps.len(), alone / run.clock);
                println!(
                    "| {width} | {steps} | {cores} | {} | {seconds} | {speed_up:.1} |",
                    run.jobs
                );
            }
        }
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
        measurements: Measurements::new(),
    };
    let alone = model.one_core();
    model.clusters(&runs, alone);
    model.two_threads();
    Ok(())
}
