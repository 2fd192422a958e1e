//! Jobs on other processes. Only the method's own thread sends and receives.

use super::batch::{AnyBatch, Queue, background_limit};
use crate::outcome::Error;
use crate::run::context::Context;
use crate::run::workers::{Blocking, Connection, Workers, bad_reply};
use crate::stop::{Monitor, Stop};
use std::collections::HashMap;
use std::iter::{from_fn, once};
use std::sync::Arc;
use std::time::Duration;

/// How often a thread that waits for a worker asks whether the run should stop.
const POLL: Duration = Duration::from_millis(20);

/// A job that a worker has.
struct Sent {
    batch: Arc<dyn AnyBatch>,
    index: usize,
    is_background: bool,
}

pub(super) struct Remote {
    connection: Box<dyn Connection>,
    /// A blocking call would make the foreground wait for every background job that went with it.
    is_blocking: bool,
    workers: usize,
    /// See [`Scheduler::reserve`](super::Scheduler::reserve).
    pub reserved: usize,
    /// The background jobs among those sent.
    running: usize,
    pub foreground: Queue,
    pub background: Queue,
    sent: HashMap<u64, Sent>,
    next_id: u64,
}

impl Remote {
    pub fn new(workers: &Arc<dyn Workers>) -> Self {
        let connection = workers.connect();
        Self {
            is_blocking: connection.is_none(),
            connection: connection.unwrap_or_else(|| Box::new(Blocking::new(workers.clone()))),
            workers: workers.count().max(1),
            reserved: 0,
            running: 0,
            foreground: Queue::default(),
            background: Queue::default(),
            sent: HashMap::new(),
            next_id: 0,
        }
    }

    /// The workers that background jobs leave free, and at least one.
    pub fn free(&self) -> usize {
        let starting = match self.is_blocking {
            true => 0,
            false => self.background.len().min(self.room_for_background()),
        };
        self.workers.saturating_sub(self.running + starting).max(1)
    }

    fn room_for_background(&self) -> usize {
        background_limit(self.workers, self.reserved).saturating_sub(self.running)
    }

    /// Gives a job to each idle worker. A background job goes first.
    pub fn dispatch(&mut self, waits_for_background: bool, ctx: &Context) -> Result<(), Stop> {
        let takes_background = waits_for_background || !self.is_blocking;
        while self.sent.len() < self.workers {
            if takes_background
                && self.room_for_background() > 0
                && let Some((batch, index)) = self.background.claim_single()
            {
                self.running += 1;
                self.send(&batch, vec![index], true, ctx)?;
            } else if let Some((batch, index)) = self.foreground.claim() {
                let most = if batch.is_even() {
                    self.workers - self.sent.len()
                } else {
                    1
                };
                let indices = once(index).chain(from_fn(|| batch.claim())).take(most);
                self.send(&batch, indices.collect(), false, ctx)?;
            } else {
                break;
            }
        }
        Ok(())
    }

    fn send(
        &mut self,
        batch: &Arc<dyn AnyBatch>,
        indices: Vec<usize>,
        is_background: bool,
        ctx: &Context,
    ) -> Result<(), Stop> {
        let mut jobs = Vec::new();
        for index in indices {
            self.next_id += 1;
            jobs.push((self.next_id, batch.own_request(index)));
            let batch = batch.clone();
            self.sent.insert(
                self.next_id,
                Sent {
                    batch,
                    index,
                    is_background,
                },
            );
        }
        let started = self
            .connection
            .start_together(batch.shared_request(ctx), jobs);
        Ok(started.map_err(Error::Workers)?)
    }

    /// Whether no worker has a job.
    pub fn is_idle(&self) -> bool {
        self.sent.is_empty()
    }

    /// Takes in the replies that have come, or waits a short while for one. A worker that hangs
    /// cannot hold the run past its deadline.
    pub fn receive(&mut self, ctx: &Context) -> Result<(), Stop> {
        ctx.check()?;
        let mut next = self.connection.receive(POLL);
        while let Some((id, reply)) = next.map_err(Error::Workers)? {
            let sent = self.sent.remove(&id).ok_or_else(bad_reply)?;
            self.running -= usize::from(sent.is_background);
            sent.batch.receive(sent.index, &reply);
            next = self.connection.try_receive();
        }
        Ok(())
    }
}
