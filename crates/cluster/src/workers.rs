//! The other ranks, as the prover sees them. No call here waits for MPI, so a rank that hangs
//! cannot hold the command past its deadline.

use crate::ranks::{Jobs, Numbered, Request};
use primeproof_prover::{Connection, Workers};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

/// Hands jobs to the thread that runs [`lead`](crate::ranks::lead).
pub struct RankWorkers {
    count: usize,
    requests: Sender<Request>,
}

impl RankWorkers {
    pub fn new(count: usize, requests: Sender<Request>) -> Self {
        Self { count, requests }
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    fn open(&self) -> Channels {
        let (reply_to, replies) = mpsc::channel();
        Channels {
            requests: self.requests.clone(),
            reply_to,
            replies,
            unread: Vec::new(),
        }
    }
}

impl Workers for RankWorkers {
    fn count(&self) -> usize {
        self.count
    }

    fn run(&self, jobs: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
        let (mut channels, mut replies) = (self.open(), vec![Vec::new(); jobs.len()]);
        let started = (0..)
            .zip(jobs)
            .map_while(|(id, job)| channels.start(id, job).ok())
            .count();
        for (id, reply) in channels.replies.iter().flatten().take(started) {
            replies[id as usize] = reply;
        }
        replies
    }

    fn connect(&self) -> Option<Box<dyn Connection>> {
        Some(Box::new(self.open()))
    }

    fn may_check(&self) -> bool {
        true
    }
}

struct Channels {
    requests: Sender<Request>,
    reply_to: Sender<Numbered>,
    replies: Receiver<Numbered>,
    unread: Numbered,
}

impl Connection for Channels {
    fn start(&mut self, id: u64, job: Vec<u8>) -> Result<(), String> {
        self.start_together(Vec::new(), vec![(id, job)])
    }

    fn start_together(&mut self, shared: Vec<u8>, own: Numbered) -> Result<(), String> {
        let reply_to = self.reply_to.clone();
        let sent = self.requests.send(Request::Run(Jobs {
            shared,
            own,
            reply_to,
        }));
        sent.map_err(|_| "the ranks have been stopped".into())
    }

    fn receive(&mut self, timeout: Duration) -> Result<Option<(u64, Vec<u8>)>, String> {
        if self.unread.is_empty() {
            self.unread = self.replies.recv_timeout(timeout).unwrap_or_default();
        }
        Ok(self.unread.pop())
    }

    fn try_receive(&mut self) -> Result<Option<(u64, Vec<u8>)>, String> {
        self.unread.extend(self.replies.try_iter().flatten());
        Ok(self.unread.pop())
    }
}
