//! The assumed times of messages.

/// What handing a job over costs, in seconds.
#[derive(Clone, Copy)]
pub struct Network {
    /// A rank's time for one message that it hands out or takes in, and for each byte of it.
    message: f64,
    byte: f64,
    /// The time that a message is on its way.
    pub latency: f64,
    /// Whether the receiver sleeps between its looks for a message.
    sleeps: bool,
}

impl Network {
    pub fn time_for(self, bytes: usize) -> f64 {
        self.message + bytes as f64 * self.byte
    }

    /// When a message is noticed by a rank that has been waiting since `since`. As in
    /// `primeproof-mpi`, it sleeps for 1/64 of its wait so far, and 1 ms at most. Linux adds
    /// 50 µs to that. On average the message comes in the middle of a sleep.
    pub fn noticed(self, sent: f64, since: f64) -> f64 {
        let arrival = sent + self.latency;
        match self.sleeps && arrival > since {
            true => arrival + (((arrival - since) / 64.0).min(1e-3) + 50e-6) / 2.0,
            false => arrival.max(since),
        }
    }
}

/// Assumed, for plain Ethernet.
pub const ETHERNET: Network = Network {
    message: 20e-6,
    byte: 1e-9,
    latency: 50e-6,
    sleeps: true,
};
/// Between threads.
pub const NO_NETWORK: Network = Network {
    message: 0.0,
    byte: 0.0,
    latency: 0.0,
    sleeps: false,
};
