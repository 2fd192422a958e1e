//! The messages between ranks. Rank 0 hands each job to an idle rank, which sends back one reply.

use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, MatchedReceiveVec, Source};
use mpi::{Rank, Tag};
use std::collections::{HashMap, VecDeque};
use std::sync::mpsc::{Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

/// The tag of a job and of its reply.
const JOB: Tag = 0;
/// The tag of the order to end, and of the answer that a rank does.
const STOP: Tag = 1;

/// A job of up to so many bytes is sent through MPI's buffer, so that rank 0 need not wait for the
/// other rank to wake up. Longer jobs are rare, and take far longer to run than that wait.
const BUFFERED_BYTES: usize = 1 << 17;

/// What the command asks of [`lead`].
pub enum Request {
    Run {
        id: u64,
        job: Vec<u8>,
        reply_to: Sender<(u64, Vec<u8>)>,
    },
    Stop,
}

/// The buffer that [`lead`] needs for so many other ranks. Each has at most one job on its way; the
/// rest is for MPI's headers and the gaps between messages.
pub fn buffer_size(ranks: usize) -> usize {
    (4 * BUFFERED_BYTES * (ranks + 1)).min(1 << 30)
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

/// What every rank but 0 does: runs jobs until it is told to stop.
pub fn serve(world: &SimpleCommunicator) {
    let leader = world.process_at_rank(0);
    while let (job, _, JOB) = receive(&leader) {
        leader.send_with_tag(&primeproof_prover::run_job(&job)[..], JOB);
    }
    leader.send_with_tag::<[u8]>(&[], STOP);
}

/// What the main thread of rank 0 does: passes on jobs and replies until it is asked to stop, and
/// then waits until every other rank has confirmed that it ends.
pub fn lead(world: &SimpleCommunicator, requests: &Receiver<Request>) {
    let mut idle: Vec<Rank> = (1..world.size()).rev().collect();
    let (mut queued, mut busy) = (VecDeque::new(), HashMap::new());
    let mut last_message = Instant::now();
    loop {
        let wait = if busy.is_empty() {
            Duration::MAX
        } else {
            pause(last_message)
        };
        match requests.recv_timeout(wait) {
            Ok(Request::Run { id, job, reply_to }) => queued.push_back((id, job, reply_to)),
            Ok(Request::Stop) => return stop_ranks(world),
            Err(_) => {}
        }
        while let Some((reply, rank, _)) = try_receive(&world.any_process()) {
            if let Some((id, reply_to)) = busy.remove(&rank) {
                // Nobody listens if the proof has gone on without this job.
                _ = Sender::send(&reply_to, (id, reply));
                idle.push(rank);
            }
            last_message = Instant::now();
        }
        while let Some(&rank) = idle.last()
            && let Some((id, job, reply_to)) = queued.pop_front()
        {
            match world.process_at_rank(rank) {
                to if job.len() <= BUFFERED_BYTES => to.buffered_send_with_tag(&job[..], JOB),
                to => to.send_with_tag(&job[..], JOB),
            }
            busy.insert(rank, (id, reply_to));
            idle.pop();
            last_message = Instant::now();
        }
    }
}

fn stop_ranks(world: &SimpleCommunicator) {
    for rank in 1..world.size() {
        world
            .process_at_rank(rank)
            .buffered_send_with_tag::<[u8]>(&[], STOP);
    }
    for _ in 1..world.size() {
        while receive(&world.any_process()).2 != STOP {}
    }
}
