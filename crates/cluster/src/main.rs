//! `primeproof-mpi`: rank 0 runs the `primeproof` command, and the other ranks run its jobs.
#![forbid(unsafe_code)]

mod message;
mod ranks;
mod workers;

use mpi::Threading;
use mpi::traits::Communicator;
use primeproof_verifier::{Certificate, Options, Refusal};
use std::process::{self, ExitCode};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;
use workers::RankWorkers;

/// The exit code of the verdict `error`.
const ERROR: u8 = 2;
/// How long the other ranks get to end once the command has. Each of them knows the deadline, and
/// notices it within a second.
const GRACE: Duration = Duration::from_secs(3);

fn main() -> ExitCode {
    // Only the main thread calls MPI.
    let started = mpi::initialize_with_threading(Threading::Funneled);
    let Some((mut universe, _)) = started.filter(|(_, level)| *level >= Threading::Funneled) else {
        eprintln!("error: this MPI library lacks MPI_THREAD_FUNNELED; use one built with threads");
        return ExitCode::from(ERROR);
    };
    abort_job_on_panic();
    let world = universe.world();
    if world.rank() != 0 {
        ranks::serve(&world);
        return ExitCode::SUCCESS;
    }
    // Open MPI gives each rank a terminal, also when its own output goes to a file.
    anstream::ColorChoice::Never.write_global();
    let count = world.size() as usize - 1;
    universe.set_buffer_size(ranks::buffer_size(count));
    let (requests, queue) = mpsc::channel();
    let (all_ended, ended) = mpsc::channel();
    let command = thread::spawn(move || {
        let workers = Arc::new(RankWorkers::new(count, requests.clone()));
        let code = primeproof::run(std::env::args_os(), Some(&Job(workers)));
        _ = requests.send(ranks::Request::Stop);
        if ended.recv_timeout(GRACE).is_err() {
            // `MPI_Finalize` would wait for that rank for ever.
            eprintln!("warning: a rank does not answer, so the launcher has to end the job");
            process::exit(code.into());
        }
        code
    });
    ranks::lead(&world, &queue);
    _ = all_ended.send(());
    ExitCode::from(command.join().unwrap_or(ERROR))
}

/// A rank that unwound would wait in `MPI_Finalize` while the others wait for it, until the job's
/// time is used up. A rank that dies makes the launcher end them all.
fn abort_job_on_panic() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |info| {
        report(info);
        process::abort();
    }));
}

/// The MPI job. With a single rank, that rank's threads do the work.
struct Job(Arc<RankWorkers>);

impl primeproof::Cluster for Job {
    fn prepare(&self, options: &mut primeproof_prover::Options) {
        if !self.0.is_empty() {
            options.workers = Some(self.0.clone());
        }
    }

    fn verify(&self, certificate: &Certificate, options: &Options) -> Result<(), Refusal> {
        if self.0.is_empty() {
            return primeproof_verifier::verify(certificate, options).map(drop);
        }
        primeproof_prover::verify_on_workers(certificate, options, self.0.clone())
    }
}
