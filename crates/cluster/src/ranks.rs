//! What the ranks do. Rank 0 gives each job to an idle rank.
//!
//! Jobs that start together go down a tree, or rank 0 would take longer over their messages than the
//! others over the jobs. The first entry of such a message has the bytes that the jobs share, and each
//! other one a rank and the rest of its job. The receiver is the first of those ranks. It passes the
//! other jobs on, runs its own, and answers with an entry for each rank's reply.

use crate::message::{pack, unpack};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, MatchedReceiveVec, Source};
use mpi::{Rank, Tag};
use primeproof_prover::{jobs_to_pass_on, run_job};
use std::collections::{HashMap, VecDeque};
use std::iter::from_fn;
use std::sync::mpsc::{Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

/// The tag of jobs and of their replies.
const JOB: Tag = 0;
/// The tag of the order to end, and of the answer that a rank does.
const STOP: Tag = 1;

/// Rank 0 sends a message of up to so many bytes through MPI's buffer, so that it need not wait for the
/// other rank to wake up. The jobs in a longer one take far longer to run than that wait.
const BUFFERED_BYTES: usize = 1 << 18;

/// Jobs or replies, each with its id.
pub type Numbered = Vec<(u64, Vec<u8>)>;

/// Jobs that start together.
pub struct Jobs {
    pub shared: Vec<u8>,
    pub own: Numbered,
    pub reply_to: Sender<Numbered>,
}

/// What the command asks of [`lead`].
pub enum Request {
    Run(Jobs),
    Stop,
}

/// The buffer that [`lead`] needs for so many other ranks. Each has at most one message on its way; the
/// rest is for MPI's headers and the gaps between messages.
pub fn buffer_size(ranks: usize) -> usize {
    (2 * BUFFERED_BYTES * (ranks + 1)).min(1 << 30)
}

/// How long to sleep between two looks for a message. MPI's own wait would keep a core busy. A
/// small share of the wait so far keeps the delay small beside the work that is waited for.
fn pause(waiting_since: Instant) -> Duration {
    (waiting_since.elapsed() / 64).min(Duration::from_millis(1))
}

fn try_receive(from: &impl Source) -> Option<(Vec<u8>, Rank, Tag)> {
    // Open MPI moves messages along only after a probe has failed, so a second one may succeed.
    let probe = || from.immediate_matched_probe();
    let (bytes, status) = probe().or_else(probe)?.matched_receive_vec();
    Some((bytes, status.source_rank(), status.tag()))
}

fn receive(from: &impl Source) -> (Vec<u8>, Rank, Tag) {
    let start = Instant::now();
    loop {
        match try_receive(from) {
            Some(message) => return message,
            None => thread::sleep(pause(start)),
        }
    }
}

/// The messages that hand out the `jobs`, each with the rank that it is for.
fn messages(shared: &[u8], mut jobs: &[(Rank, &[u8])]) -> Vec<(Rank, Vec<u8>)> {
    let mut messages = Vec::new();
    while !jobs.is_empty() {
        let (group, rest) = jobs.split_at(jobs_to_pass_on(jobs.len(), shared.len()));
        let entries = [(0, shared)].into_iter().chain(group.iter().copied());
        messages.push((group[0].0, pack(entries)));
        jobs = rest;
    }
    messages
}

/// What every rank but 0 does: runs jobs until it is told to stop.
pub fn serve(world: &SimpleCommunicator) {
    while let (message, sender, JOB) = receive(&world.any_process()) {
        let [(_, shared), (_, own), ref others @ ..] = unpack(&message)[..] else {
            panic!("a message has no job; is every rank the same release?");
        };
        let passed_on = messages(shared, others);
        // MPI moves a message along only while it is called, so these have to arrive before the job starts.
        mpi::request::scope(|scope| {
            let mut sending = Vec::new();
            for (rank, message) in &passed_on {
                let to = world.process_at_rank(*rank);
                sending.push(to.immediate_send_with_tag(scope, &message[..], JOB));
            }
            sending
                .into_iter()
                .for_each(|send| send.wait_without_status());
        });
        let mut answer = pack([(world.rank(), &run_job(&[shared, own].concat())[..])]);
        for _ in &passed_on {
            answer.extend(receive(&world.any_process()).0);
        }
        world
            .process_at_rank(sender)
            .send_with_tag(&answer[..], JOB);
    }
    world.process_at_rank(0).send_with_tag::<[u8]>(&[], STOP);
}

/// What the main thread of rank 0 does: passes on jobs and replies until it is asked to stop, and
/// then waits until every other rank has confirmed that it ends.
pub fn lead(world: &SimpleCommunicator, requests: &Receiver<Request>) {
    let mut leader = Leader {
        world,
        idle: (1..world.size()).rev().collect(),
        busy: HashMap::new(),
        queued: VecDeque::new(),
        last_message: Instant::now(),
    };
    loop {
        let wait = match leader.busy.is_empty() {
            true => Duration::MAX,
            false => pause(leader.last_message),
        };
        match requests.recv_timeout(wait) {
            Ok(Request::Run(jobs)) => leader.queued.push_back(jobs),
            Ok(Request::Stop) => return leader.stop_ranks(),
            Err(_) => {}
        }
        while let Some((answer, ..)) = try_receive(&world.any_process()) {
            leader.take_in(&answer);
        }
        leader.hand_out();
    }
}

struct Leader<'a> {
    world: &'a SimpleCommunicator,
    /// The last has slept for the shortest time, and gets the next job.
    idle: Vec<Rank>,
    /// The id of each rank's job, and where its reply goes.
    busy: HashMap<Rank, (u64, Sender<Numbered>)>,
    queued: VecDeque<Jobs>,
    last_message: Instant,
}

impl Leader<'_> {
    fn take_in(&mut self, answer: &[u8]) {
        let (mut replies, mut listener) = (Vec::new(), None);
        for (rank, reply) in unpack(answer) {
            if let Some((id, reply_to)) = self.busy.remove(&rank) {
                replies.push((id, reply.to_vec()));
                listener = Some(reply_to);
                self.idle.push(rank);
            }
        }
        // Nobody listens if the proof has gone on without these jobs.
        _ = listener.map(|listener| listener.send(replies));
        self.last_message = Instant::now();
    }

    /// Starts as many of the queued jobs as there are idle ranks.
    fn hand_out(&mut self) {
        while !self.idle.is_empty()
            && let Some(mut jobs) = self.queued.pop_front()
        {
            let later = jobs.own.split_off(jobs.own.len().min(self.idle.len()));
            let mut assigned = Vec::new();
            for ((id, own), rank) in jobs.own.iter().zip(from_fn(|| self.idle.pop())) {
                self.busy.insert(rank, (*id, jobs.reply_to.clone()));
                assigned.push((rank, &own[..]));
            }
            for (rank, message) in messages(&jobs.shared, &assigned) {
                match self.world.process_at_rank(rank) {
                    to if message.len() > BUFFERED_BYTES => to.send_with_tag(&message[..], JOB),
                    to => to.buffered_send_with_tag(&message[..], JOB),
                }
            }
            if !later.is_empty() {
                self.queued.push_front(Jobs { own: later, ..jobs });
            }
            self.last_message = Instant::now();
        }
    }

    fn stop_ranks(mut self) {
        let world = self.world;
        // A rank must not get the order to stop while a job for it is still on its way down a tree.
        while !self.busy.is_empty() {
            self.take_in(&receive(&world.any_process()).0);
        }
        for rank in 1..world.size() {
            let to = world.process_at_rank(rank);
            to.buffered_send_with_tag::<[u8]>(&[], STOP);
        }
        for _ in 1..world.size() {
            receive(&world.any_process());
        }
    }
}
