//! Watches long work: a progress bar on a terminal, notices, and the time limit.

mod estimate;

use crate::console::Console;
use estimate::{Board, Stage};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use primeproof_prover::{Error, Progress, ProgressCallback};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// How often the bar is drawn. Work that ends sooner shows none.
const TICK: Duration = Duration::from_millis(250);
/// The bar's length, in the units of `indicatif`.
const LENGTH: u64 = 1000;
/// The reason given for work that was left behind.
pub const TIME_RAN_OUT: &str = "time ran out; allow more time";
/// How long work may outlast its deadline or an interruption. One power of a huge number cannot
/// be stopped, so after this it is left behind.
const GRACE: Duration = Duration::from_secs(1);

enum Message<T> {
    Notice(String),
    Done(T),
}

/// Runs `work` on a thread of its own and shows the news that it gives to its callback.
/// Gives `None` if the work goes on for long once `is_overdue`.
pub fn watch<T: Send + 'static>(
    console: &Console,
    is_overdue: impl Fn() -> bool,
    work: impl FnOnce(ProgressCallback) -> T + Send + 'static,
) -> Result<Option<T>, Error> {
    let board = Arc::new(Mutex::new(Board::default()));
    let (sender, messages) = mpsc::channel();
    let (latest, notices) = (Arc::clone(&board), sender.clone());
    let callback = Arc::new(move |news| match news {
        Progress::Notice(notice) => drop(notices.send(Message::Notice(notice))),
        news => {
            let mut board = latest.lock().unwrap_or_else(PoisonError::into_inner);
            board.note(thread::current().id(), &news, Instant::now());
        }
    });
    let worker =
        thread::Builder::new().spawn(move || sender.send(Message::Done(work(callback))).ok());
    worker.map_err(|error| Error::Threads(error.to_string()))?;

    let (start, bar) = (
        Instant::now(),
        ProgressBar::hidden().with_finish(ProgressFinish::AndClear),
    );
    let mut overdue_since = None;
    loop {
        match messages.recv_timeout(TICK) {
            Ok(Message::Done(result)) => return Ok(Some(result)),
            Ok(Message::Notice(notice)) => bar.suspend(|| console.notice(&notice)),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::Internal("the work ended without a result".into()));
            }
            Err(RecvTimeoutError::Timeout) if console.shows_progress() => {
                let stage = board
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .slowest();
                draw(&bar, stage, start);
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        if is_overdue() && overdue_since.get_or_insert_with(Instant::now).elapsed() >= GRACE {
            return Ok(None);
        }
    }
}

/// Whether there is a deadline and it has passed.
pub fn is_past(deadline: Option<Instant>) -> bool {
    deadline.is_some_and(|deadline| Instant::now() >= deadline)
}

fn draw(bar: &ProgressBar, stage: Option<Stage>, start: Instant) {
    if bar.length().is_none() {
        reveal(bar, start.elapsed());
    }
    let done = stage.as_ref().map_or(0.0, |stage| stage.done);
    bar.set_position((done * LENGTH as f64) as u64);
    bar.set_message(stage.map_or("working".into(), |stage| stage.message(Instant::now())));
}

fn reveal(bar: &ProgressBar, elapsed: Duration) {
    let style = ProgressStyle::with_template("{elapsed_precise} [{bar:20}] {wide_msg}");
    bar.set_style(
        style
            .expect("the template is well formed")
            .progress_chars("=> "),
    );
    bar.set_length(LENGTH);
    bar.set_elapsed(elapsed);
    bar.set_draw_target(ProgressDrawTarget::stderr());
}
