//! A model of `primeproof-mpi`'s speed-up, from measurements on one core: `just speedup BITS`.
//!
//! The real prover runs once for each size of cluster, and cuts its work as it would there. Each
//! work item is run here and timed, and a clock advances as if the items had run side by side.

use cpu_time::{ProcessTime, ThreadTime};
use primeproof_prover::{Method, Options, Outcome, Workers, prove, run_job};
use primeproof_verifier::{Certificate, check_step};
use rug::Integer;
use std::collections::HashMap;
use std::error::Error;
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex};

const CORES: [usize; 3] = [16, 128, 1024];
/// Assumed, for plain Ethernet: rank 0's time for one message, and for one byte.
const MESSAGE_SECONDS: f64 = 20e-6;
const BYTE_SECONDS: f64 = 1e-9;
/// Each round waits for a worker to wake up and then for rank 0, half a nap on average.
const WAKING_SECONDS: f64 = 1e-3;

/// One work item: its CPU time, and the bytes of its job and its reply.
#[derive(Clone, Copy)]
struct Item {
    seconds: f64,
    bytes: usize,
}

/// Items that rank 0 hands out together, and waits for.
type Round = Vec<Item>;

#[derive(Default)]
struct Log {
    rounds: Vec<Round>,
    /// The reply and the time of each job seen, so that all clusters get the same measurement.
    known: HashMap<Vec<u8>, (Vec<u8>, f64)>,
}

impl Log {
    /// A job that comes twice is run once, so this may be less than the rounds add up to.
    fn seconds_spent(&self) -> f64 {
        self.known.values().map(|(_, seconds)| seconds).sum()
    }
}

struct Recorder {
    workers: usize,
    log: Arc<Mutex<Log>>,
}

impl Workers for Recorder {
    fn count(&self) -> usize {
        self.workers
    }

    fn run(&self, jobs: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
        let mut log = self.log.lock().expect("no job has panicked");
        let run = |job: Vec<u8>| {
            let size = job.len();
            let known = log.known.entry(job);
            let (reply, seconds) = known
                .or_insert_with_key(|job| timed(|| run_job(job)))
                .clone();
            let bytes = size + reply.len();
            (reply, Item { seconds, bytes })
        };
        let (replies, round) = jobs.into_iter().map(run).unzip();
        log.rounds.push(round);
        replies
    }
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = ThreadTime::now();
    (work(), start.elapsed().as_secs_f64())
}

/// Proves `n` as if with so many workers.
fn record(n: &Integer, workers: usize, log: &Arc<Mutex<Log>>) -> (Certificate, Vec<Round>) {
    let mut options = Options::default();
    (options.method, options.check) = (Method::Ecpp, false);
    options.threads = Some(NonZeroUsize::MIN);
    options.workers = Some(Arc::new(Recorder {
        workers,
        log: log.clone(),
    }));
    let Ok(Outcome::Proved(certificate)) = prove(n, &options) else {
        panic!("the prime was not proved");
    };
    (
        certificate,
        std::mem::take(&mut log.lock().expect("no job has panicked").rounds),
    )
}

/// The verifier's pass, which is one round with an item for each step.
fn check(certificate: &Certificate) -> Round {
    let mut options = primeproof_verifier::Options::default();
    options.threads = 1;
    let item = |step| {
        let (result, seconds) = timed(|| check_step(step, 0, &options));
        result.expect("the step holds");
        let alone = Certificate::new(certificate.claim.clone(), vec![step.clone()]);
        Item {
            seconds,
            bytes: alone.to_json().len(),
        }
    };
    certificate.steps.iter().map(item).collect()
}

fn work(round: &Round) -> f64 {
    round.iter().map(|item| item.seconds).sum()
}

fn traffic(round: &Round) -> f64 {
    let messages = |item: &Item| 2.0 * MESSAGE_SECONDS + item.bytes as f64 * BYTE_SECONDS;
    WAKING_SECONDS + round.iter().map(messages).sum::<f64>()
}

/// How long a round's work takes when each item goes to the first free worker.
fn span(round: &Round, workers: usize) -> f64 {
    let mut ends = vec![0.0; workers.min(round.len())];
    for item in round {
        ends.sort_by(f64::total_cmp);
        ends[0] += item.seconds;
    }
    ends.into_iter().fold(0.0, f64::max)
}

fn model(bits: u32) {
    // The leading bits of a power of three have no form that helps a proof.
    let power = Integer::from(Integer::u_pow_u(3, bits));
    let n = Integer::from(&power >> (power.significant_bits() - bits)).next_prime();
    let log = Arc::default();
    let start = ProcessTime::now();
    let (certificate, rounds) = record(&n, 1, &log);
    let proving = start.elapsed().as_secs_f64();
    let serial = proving - log.lock().expect("no job has panicked").seconds_spent();
    let checks = check(&certificate);
    let alone = serial + rounds.iter().map(work).sum::<f64>() + work(&checks);
    let items = rounds.iter().flatten();
    let longest = items.map(|item| item.seconds).fold(0.0, f64::max);
    println!(
        "{bits} bits, {} steps: {alone:.1} s on one core, of which {:.1}% is serial and {:.0}% the check; \
         the longest item takes {longest:.1} s\n",
        checks.len(),
        100.0 * serial / alone,
        100.0 * work(&checks) / alone
    );
    println!(
        "| Cores | Rounds | Items | Bytes an item, mean | Largest | Serial | Waiting for work | Messages | Speed-up |"
    );
    println!("{}|", "| --- ".repeat(9));
    for cores in CORES {
        let (same, mut rounds) = record(&n, cores - 1, &log);
        assert_eq!(same.to_json(), certificate.to_json());
        rounds.push(checks.clone());
        let sizes: Vec<usize> = rounds.iter().flatten().map(|item| item.bytes).collect();
        let waiting: f64 = rounds.iter().map(|round| span(round, cores - 1)).sum();
        let messages: f64 = rounds.iter().map(traffic).sum();
        println!(
            "| {cores} | {} | {} | {} | {} | {serial:.1} s | {waiting:.1} s | {messages:.1} s | {:.1} |",
            rounds.len(),
            sizes.len(),
            sizes.iter().sum::<usize>() / sizes.len(),
            sizes.iter().max().unwrap_or(&0),
            alone / (serial + waiting + messages)
        );
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let bits = std::env::args().nth(1).and_then(|bits| bits.parse().ok());
    model(
        bits.filter(|&bits| bits >= 512)
            .ok_or("give the prime's size in bits, from 512 up")?,
    );
    Ok(())
}
