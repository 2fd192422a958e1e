//! Watches long work: a progress bar on a terminal, notices, and the time limit.

use crate::console::Console;
use indicatif::{HumanDuration, ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use primeproof_prover::{Error, Progress, ProgressCallback};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// How often the bar is drawn. Work that ends sooner shows none.
const TICK: Duration = Duration::from_millis(250);
/// The bar's length, in the units of `indicatif`.
const LENGTH: u64 = 1000;
/// An estimate from less time, or from a smaller share of the work, would be noise.
const MIN_SAMPLE: (Duration, f64) = (Duration::from_secs(2), 0.03);
/// A chain from `L` bits takes time of about `L` to this power: `L / log L` steps, each of some
/// `L` modular powers that cost `L^2.5`.
const CHAIN_EXPONENT: i32 = 4;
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
    let stage = Arc::new(Mutex::new(None::<Stage>));
    let (sender, messages) = mpsc::channel();
    let (latest, notices) = (Arc::clone(&stage), sender.clone());
    let callback = Arc::new(move |news| match news {
        Progress::Notice(notice) => drop(notices.send(Message::Notice(notice))),
        news => {
            let mut stage = latest.lock().unwrap_or_else(PoisonError::into_inner);
            *stage = Stage::after(stage.take(), &news, Instant::now());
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
                let stage = stage.lock().unwrap_or_else(PoisonError::into_inner).clone();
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

/// One stretch of work with a measure of its own.
#[derive(Clone, Debug)]
struct Stage {
    name: &'static str,
    bits_left: Option<u32>,
    /// The share of the stage's time that lies behind.
    done: f64,
    /// When this run first saw the stage, and its share then: a resumed run does not start at 0.
    first: (Instant, f64),
    /// When the share last changed.
    changed: Instant,
}

impl Stage {
    fn after(previous: Option<Self>, news: &Progress, now: Instant) -> Option<Self> {
        let (name, bits_left, done) = match *news {
            Progress::Chain { bits, bits_left } => {
                let left = f64::from(bits_left) / f64::from(bits.max(1));
                (
                    "finding steps",
                    Some(bits_left),
                    1.0 - left.powi(CHAIN_EXPONENT),
                )
            }
            Progress::Phase { name, done } => (name, None, done),
            _ => return previous,
        };
        let done = done.clamp(0.0, 1.0);
        let same = previous.filter(|stage| stage.name == name && stage.first.1 <= done);
        let first = same.map_or((now, done), |stage| stage.first);
        Some(Self {
            name,
            bits_left,
            done,
            first,
            changed: now,
        })
    }

    /// The time that the stage still needs at this run's pace, once there is a pace to go by.
    fn time_left(&self, now: Instant) -> Option<Duration> {
        let (spent, gained) = (self.changed - self.first.0, self.done - self.first.1);
        // A long stage may take hours over its first per cent; a minute of it is a fair sample.
        let sampled = gained >= MIN_SAMPLE.1 || (gained > 0.0 && spent >= Duration::from_secs(60));
        let pace = (now - self.first.0).as_secs_f64() / gained;
        let left = Duration::try_from_secs_f64(pace * (1.0 - self.done)).ok();
        left.filter(|_| sampled && spent >= MIN_SAMPLE.0)
    }

    fn message(&self, now: Instant) -> String {
        let mut message = self.name.to_owned();
        if let Some(bits) = self.bits_left {
            message += &format!(", {bits} bits left");
        }
        if let Some(left) = self.time_left(now) {
            message += &format!(
                ", about {} more",
                HumanDuration(left.max(Duration::from_secs(1)))
            );
        }
        message
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn message_after(news: &[(u64, Progress)]) -> String {
        let start = Instant::now();
        let at = |seconds| start + Duration::from_secs(seconds);
        let stage = news.iter().fold(None, |stage, (time, news)| {
            Stage::after(stage, news, at(*time))
        });
        stage.unwrap().message(at(news.last().unwrap().0))
    }

    #[test]
    fn a_chain_speeds_up_as_its_numbers_shrink() {
        let chain = |bits_left| Progress::Chain {
            bits: 4000,
            bits_left,
        };
        let message = message_after(&[(0, chain(4000)), (150, chain(2000))]);
        assert_eq!(
            message,
            "finding steps, 2000 bits left, about 10 seconds more"
        );
    }

    #[test]
    fn resumed_work_is_not_counted_as_speed() {
        let phase = |done| Progress::Phase {
            name: "squaring",
            done,
        };
        assert_eq!(message_after(&[(0, phase(0.8))]), "squaring");
        let message = message_after(&[(0, phase(0.8)), (30, phase(0.9))]);
        assert_eq!(message, "squaring, about 30 seconds more");
    }
}
