//! The messages between ranks. Rank 0 hands each job to a free rank, which sends back one reply.

use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, MatchedReceiveVec, Source};
use mpi::{Rank, Tag};
use std::cell::OnceCell;
use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// A message's tag says what its bytes are.
#[derive(Clone, Copy)]
pub enum Kind {
    /// A work item of the prover.
    Prove,
    /// A step to check.
    Check,
    /// There is no more work.
    Stop,
}

/// MPI's own wait spins a core flat out, so a rank looks for a message and naps instead. A nap is
/// a small share of the wait so far, which keeps the delay small beside the work waited for.
const NAP_SHARE: u32 = 16;
const LONGEST_NAP: Duration = Duration::from_millis(1);

fn receive(from: &impl Source) -> (Vec<u8>, Rank, Tag) {
    let start = Instant::now();
    loop {
        // Open MPI moves messages along only after a probe has failed, so a second one may succeed.
        let probe = || from.immediate_matched_probe();
        if let Some(message) = probe().or_else(probe) {
            let (bytes, status) = message.matched_receive_vec();
            return (bytes, status.source_rank(), status.tag());
        }
        thread::sleep(LONGEST_NAP.min(start.elapsed() / NAP_SHARE));
    }
}

/// What every rank but 0 does: answers jobs until it is told to stop.
pub fn serve(answer: impl Fn(Kind, &[u8]) -> Vec<u8>) {
    let world = SimpleCommunicator::world();
    let leader = world.process_at_rank(0);
    loop {
        let (job, _, tag) = receive(&leader);
        let mut kinds = [Kind::Prove, Kind::Check].into_iter();
        match kinds.find(|&kind| kind as Tag == tag) {
            Some(kind) => leader.send(&answer(kind, &job)[..]),
            None => return,
        }
    }
}

/// Rank 0's hold on the other ranks.
pub struct Ranks {
    count: Rank,
    /// MPI is set up for one thread at a time.
    turn: Mutex<()>,
}

impl Ranks {
    pub fn new(world: &SimpleCommunicator) -> Self {
        Self {
            count: world.size() - 1,
            turn: Mutex::new(()),
        }
    }

    pub fn count(&self) -> usize {
        self.count as usize
    }

    /// The replies to `job(0)` up to `job(count - 1)`, in order. After a reply that fails `go_on` no
    /// more jobs start, so the list may be short. There must be at least one rank besides this one.
    pub fn spread(
        &self,
        kind: Kind,
        count: usize,
        mut job: impl FnMut(usize) -> Vec<u8>,
        go_on: impl Fn(&[u8]) -> bool,
    ) -> Vec<Vec<u8>> {
        let _turn = self.take_turn();
        let world = SimpleCommunicator::world();
        // Sends do not block, or each long message would wait for its rank to wake up. So their
        // bytes must stay in place.
        let jobs = vec![OnceCell::new(); count];
        let mut free: Vec<Rank> = (1..=self.count).rev().collect();
        let (mut replies, mut going) = (Vec::new(), true);
        mpi::request::scope(|scope| {
            let mut busy = HashMap::new();
            loop {
                while going
                    && let Some(slot) = jobs.get(replies.len())
                    && let Some(rank) = free.pop()
                {
                    let bytes = slot.get_or_init(|| job(replies.len())).as_slice();
                    let to = world.process_at_rank(rank);
                    let sending = to.immediate_send_with_tag(scope, bytes, kind as Tag);
                    busy.insert(rank, (replies.len(), sending));
                    replies.push(Vec::new());
                }
                if busy.is_empty() {
                    return;
                }
                let (reply, rank, _) = receive(&world.any_process());
                if let Some((index, sending)) = busy.remove(&rank) {
                    sending.wait_without_status();
                    going &= go_on(&reply);
                    replies[index] = reply;
                    free.push(rank);
                }
            }
        });
        replies
    }

    /// Lets the other ranks end.
    pub fn dismiss(&self) {
        let _turn = self.take_turn();
        let world = SimpleCommunicator::world();
        for rank in 1..=self.count {
            world
                .process_at_rank(rank)
                .send_with_tag::<[u8]>(&[], Kind::Stop as Tag);
        }
    }

    fn take_turn(&self) -> MutexGuard<'_, ()> {
        self.turn.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
