//! `primeproof-mpi`: rank 0 runs the `primeproof` command, and the other ranks do its work items.
#![forbid(unsafe_code)]

mod check;
mod ranks;

use mpi::Threading;
use mpi::traits::Communicator;
use primeproof_verifier::{Certificate, Options, Refusal};
use ranks::{Kind, Ranks};
use std::process::ExitCode;
use std::sync::Arc;

/// The exit code of the verdict `error`.
const ERROR: u8 = 2;

fn main() -> ExitCode {
    // The prover calls its workers from any of its threads, one at a time.
    let started = mpi::initialize_with_threading(Threading::Serialized);
    let Some((universe, _)) = started.filter(|(_, level)| *level >= Threading::Serialized) else {
        eprintln!(
            "error: this MPI library lacks MPI_THREAD_SERIALIZED; use one built with threads"
        );
        return ExitCode::from(ERROR);
    };
    abort_job_on_panic();
    let world = universe.world();
    if world.rank() != 0 {
        ranks::serve(|kind, job| match kind {
            Kind::Prove => primeproof_prover::run_job(job),
            _ => check::answer(job),
        });
        return ExitCode::SUCCESS;
    }
    // Open MPI gives each rank a terminal, also when its own output goes to a file.
    anstream::ColorChoice::Never.write_global();
    let ranks = Arc::new(Ranks::new(&world));
    let code = primeproof::run(std::env::args_os(), Some(&Job(Arc::clone(&ranks))));
    ranks.dismiss();
    ExitCode::from(code)
}

/// A rank that unwound would wait in `MPI_Finalize` while the others wait for it, until the job's
/// time is used up. A rank that dies makes the launcher end them all.
fn abort_job_on_panic() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |info| {
        report(info);
        std::process::abort();
    }));
}

/// The MPI job. With a single rank, that rank's threads do the work.
struct Job(Arc<Ranks>);

impl primeproof::Cluster for Job {
    fn prepare(&self, options: &mut primeproof_prover::Options) {
        if self.0.count() > 0 {
            options.workers = Some(self.0.clone());
        }
    }

    fn verify(&self, certificate: &Certificate, options: &Options) -> Result<(), Refusal> {
        if self.0.count() == 0 {
            return primeproof_verifier::verify(certificate, options).map(drop);
        }
        check::verify(&self.0, certificate, options)
    }
}

impl primeproof_prover::Workers for Ranks {
    fn count(&self) -> usize {
        Ranks::count(self)
    }

    fn run(&self, mut jobs: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
        let count = jobs.len();
        let job = |index: usize| std::mem::take(&mut jobs[index]);
        self.spread(Kind::Prove, count, job, |_| true)
    }
}
