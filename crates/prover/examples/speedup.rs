//! A model of the speed-up on many cores, from measurements on one: `just speedup BITS [WIDTH[:CORES]...]`.
//!
//! The real prover and scheduler run once for each size of cluster, with the check on. Their
//! workers are simulated: each job is run here and timed, and its reply is held back until a
//! virtual clock has reached the time at which a cluster would deliver it.

use cpu_time::{ProcessTime, ThreadTime};
use primeproof_prover::{
    Connection, Method, Options, Outcome, Workers, jobs_to_pass_on, prove, run_job,
};
use primeproof_verifier::Certificate;
use rug::Integer;
use std::collections::{BTreeMap, HashMap, VecDeque};
use std::error::Error;
use std::hash::{BuildHasher, RandomState};
use std::num::{NonZeroU32, NonZeroUsize};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

/// The clusters for a width that is given alone.
const CORES: [usize; 3] = [16, 128, 1024];
/// The runs if no width is given: each width on the cores that it is suggested for.
const RUNS: [(u32, usize); 2] = [(6, 128), (2, 16)];

/// The jobs of these kinds that start together are powers of one size, and so the same work. Their
/// times differ only because this machine's speed drifts while they are measured one after the other.
/// A level waits for the slowest, so each is given their mean.
const EQUAL_WORK: [&str; 2] = ["ecpp-square-roots", "ecpp-probable-primes"];

/// What handing a job over costs, in seconds.
#[derive(Clone, Copy)]
struct Network {
    /// A rank's time for one message that it hands out or takes in, and for each byte of it.
    message: f64,
    byte: f64,
    /// The time that a message is on its way.
    latency: f64,
    /// Whether the receiver sleeps between its looks for a message.
    sleeps: bool,
}

impl Network {
    fn time_for(self, bytes: usize) -> f64 {
        self.message + bytes as f64 * self.byte
    }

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

/// The reply and the CPU time of each job seen, by its hash, so that no job is run twice.
#[derive(Default)]
struct Measurements {
    hasher: RandomState,
    known: HashMap<u64, (Vec<u8>, f64)>,
}

impl Measurements {
    fn of(&mut self, job: &[u8]) -> (Vec<u8>, f64) {
        let measure = || {
            let start = ThreadTime::now();
            (run_job(job), start.elapsed().as_secs_f64())
        };
        let hash = self.hasher.hash_one(job);
        self.known.entry(hash).or_insert_with(measure).clone()
    }
}

/// A job that has been run and timed.
struct Job {
    id: u64,
    /// Its length, but for the bytes that it shares with others.
    bytes: usize,
    seconds: f64,
    reply: Vec<u8>,
}

/// The message in which a worker sends back its reply, and those to the jobs that it passed on.
struct Answer {
    sent: f64,
    replies: Vec<(u64, Vec<u8>)>,
    /// When each of those workers became idle.
    idle_since: Vec<f64>,
}

impl Answer {
    fn bytes(&self) -> usize {
        self.replies.iter().map(|(_, reply)| reply.len()).sum()
    }
}

/// The state of one simulated run. Times are in seconds.
#[derive(Default)]
struct Simulation {
    measurements: Measurements,
    /// The leader's virtual time.
    clock: f64,
    /// The CPU time of the process that the clock has already accounted for.
    accounted: f64,
    /// The answers that the leader has yet to get, and the replies that it has yet to read.
    coming: Vec<Answer>,
    unread: VecDeque<(u64, Vec<u8>)>,
    /// When each idle worker sent its last reply. The last to end gets the next job.
    idle_since: Vec<f64>,
    /// The leader's time outside the jobs, and its time for messages.
    serial: f64,
    messages: f64,
    /// By how much the slowest jobs of [`EQUAL_WORK`] have exceeded the means.
    drift: f64,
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

    /// Runs and times jobs that start together.
    fn measure(&mut self, shared: &[u8], jobs: Vec<(u64, Vec<u8>)>) -> Vec<Job> {
        let mut kind = String::new();
        let run = |(id, own): (u64, Vec<u8>)| {
            let (request, bytes) = ([shared, &own].concat(), own.len());
            let name = request.iter().take_while(|&&byte| byte != b'\n');
            kind = name.map(|&byte| char::from(byte)).collect();
            let (reply, seconds) = self.measurements.of(&request);
            Job {
                id,
                bytes,
                seconds,
                reply,
            }
        };
        let mut jobs: Vec<Job> = jobs.into_iter().map(run).collect();
        let total: f64 = jobs.iter().map(|job| job.seconds).sum();
        if EQUAL_WORK.contains(&kind.as_str()) {
            let mean = total / jobs.len() as f64;
            let excess = |job: &mut Job| std::mem::replace(&mut job.seconds, mean) - mean;
            self.drift += jobs.iter_mut().map(excess).fold(0.0, f64::max);
        }
        self.jobs += jobs.len();
        *self.work.entry(kind).or_default() += total;
        jobs
    }

    /// Has a rank hand out the `jobs` as `primeproof-mpi` does, from its time `clock` on. Returns
    /// the answers, and when the last message has been noticed.
    fn hand_out(
        &mut self,
        clock: &mut f64,
        mut jobs: Vec<Job>,
        shared: usize,
        network: Network,
    ) -> (Vec<Answer>, f64) {
        let (mut answers, mut all_noticed) = (Vec::new(), *clock);
        while !jobs.is_empty() {
            let group = Vec::from_iter(jobs.drain(..jobs_to_pass_on(jobs.len(), shared)));
            *clock += network.time_for(shared + group.iter().map(|job| job.bytes).sum::<usize>());
            let noticed = network.noticed(*clock, self.idle_since.pop().unwrap_or(0.0));
            all_noticed = all_noticed.max(noticed);
            answers.push(self.serve(noticed, group, shared, network));
        }
        (answers, all_noticed)
    }

    /// Has a worker pass on all jobs but the first, run that, and gather the answers.
    fn serve(
        &mut self,
        mut clock: f64,
        mut jobs: Vec<Job>,
        shared: usize,
        network: Network,
    ) -> Answer {
        let own = jobs.remove(0);
        let (mut others, all_noticed) = self.hand_out(&mut clock, jobs, shared, network);
        let mut answer = Answer {
            sent: all_noticed + own.seconds,
            replies: vec![(own.id, own.reply)],
            idle_since: Vec::new(),
        };
        others.sort_by(|a, b| a.sent.total_cmp(&b.sent));
        for other in others {
            answer.sent =
                network.noticed(other.sent, answer.sent) + network.time_for(other.bytes());
            answer.replies.extend(other.replies);
            answer.idle_since.extend(other.idle_since);
        }
        answer.idle_since.push(answer.sent);
        answer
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
    fn start(&mut self, id: u64, job: Vec<u8>) -> Result<(), String> {
        self.start_together(Vec::new(), vec![(id, job)])
    }

    /// The scheduler starts no more jobs than there are workers, so each starts at once.
    fn start_together(&mut self, shared: Vec<u8>, jobs: Vec<(u64, Vec<u8>)>) -> Result<(), String> {
        let simulation = &mut *self.simulation();
        simulation.catch_up();
        let (jobs, mut clock) = (simulation.measure(&shared, jobs), simulation.clock);
        let (answers, _) = simulation.hand_out(&mut clock, jobs, shared.len(), self.network);
        simulation.coming.extend(answers);
        simulation.coming.sort_by(|a, b| b.sent.total_cmp(&a.sent));
        simulation.messages += clock - simulation.clock;
        simulation.clock = clock;
        simulation.accounted = process_seconds();
        Ok(())
    }

    /// Any wait lasts until the next answer.
    fn receive(&mut self, timeout: Duration) -> Result<Option<(u64, Vec<u8>)>, String> {
        let (simulation, network) = (&mut *self.simulation(), self.network);
        if simulation.unread.is_empty() {
            simulation.catch_up();
            let now = simulation.clock;
            let is_in_time =
                |answer: &mut Answer| !timeout.is_zero() || answer.sent + network.latency <= now;
            if let Some(answer) = simulation.coming.pop_if(is_in_time) {
                let seconds = network.time_for(answer.bytes());
                simulation.clock = network.noticed(answer.sent, now) + seconds;
                simulation.messages += seconds;
                simulation.idle_since.extend(answer.idle_since);
                simulation.unread.extend(answer.replies);
            }
            simulation.accounted = process_seconds();
        }
        Ok(simulation.unread.pop_front())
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
