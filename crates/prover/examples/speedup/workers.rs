//! Simulated workers. Each job is run here and timed, and its reply is held back until a virtual
//! clock has reached the time at which a cluster would deliver it.

use crate::network::Network;
use cpu_time::{ProcessTime, ThreadTime};
use primeproof_prover::{Connection, Workers, jobs_to_pass_on, run_job};
use std::collections::{BTreeMap, HashMap, VecDeque};
use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

/// The jobs of these kinds that start together are powers of one size, and so the same work. Their
/// times differ only because this machine's speed drifts while they are measured one after the other.
/// A level waits for the slowest, so each is given their mean.
const EQUAL_WORK: [&str; 2] = ["ecpp-square-roots", "ecpp-probable-primes"];

/// The reply and the CPU time of each job seen, by its hash, so that no job is run twice.
#[derive(Default)]
pub struct Measurements {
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
pub struct Simulation {
    pub measurements: Measurements,
    /// The leader's virtual time.
    pub clock: f64,
    /// The CPU time of the process that the clock has already accounted for.
    accounted: f64,
    /// The answers that the leader has yet to get, and the replies that it has yet to read.
    coming: Vec<Answer>,
    unread: VecDeque<(u64, Vec<u8>)>,
    /// When each idle worker sent its last reply. The last to end gets the next job.
    idle_since: Vec<f64>,
    /// The leader's time outside the jobs, and its time for messages.
    pub serial: f64,
    pub messages: f64,
    /// By how much the slowest jobs of [`EQUAL_WORK`] have exceeded the means.
    pub drift: f64,
    pub jobs: usize,
    /// The CPU time of the jobs, by kind.
    pub work: BTreeMap<String, f64>,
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

    /// Has the leader take in a reply that has come, or with `waits` the next one to come.
    fn next_reply(&mut self, waits: bool, network: Network) -> Option<(u64, Vec<u8>)> {
        if self.unread.is_empty() {
            self.catch_up();
            let now = self.clock;
            let answer = self
                .coming
                .pop_if(|answer| waits || answer.sent + network.latency <= now)?;
            let seconds = network.time_for(answer.bytes());
            self.clock = network.noticed(answer.sent, now) + seconds;
            self.messages += seconds;
            self.idle_since.extend(answer.idle_since);
            self.unread.extend(answer.replies);
            self.accounted = process_seconds();
        }
        self.unread.pop_front()
    }

    pub fn total_work(&self) -> f64 {
        self.serial + self.work.values().sum::<f64>()
    }
}

#[derive(Clone)]
pub struct SimulatedWorkers {
    count: usize,
    network: Network,
    simulation: Arc<Mutex<Simulation>>,
}

impl SimulatedWorkers {
    /// The leader's clock starts now.
    pub fn new(count: usize, network: Network, measurements: Measurements) -> Self {
        let simulation = Arc::new(Mutex::new(Simulation {
            measurements,
            accounted: process_seconds(),
            ..Simulation::default()
        }));
        Self {
            count,
            network,
            simulation,
        }
    }

    /// Stops the leader's clock.
    pub fn finish(self) -> Simulation {
        let mut simulation = std::mem::take(&mut *self.simulation());
        simulation.catch_up();
        simulation
    }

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

    fn receive(&mut self, _: Duration) -> Result<Option<(u64, Vec<u8>)>, String> {
        let reply = self.simulation().next_reply(true, self.network);
        Ok(Some(reply.ok_or("no job is running")?))
    }

    fn try_receive(&mut self) -> Result<Option<(u64, Vec<u8>)>, String> {
        Ok(self.simulation().next_reply(false, self.network))
    }
}
