//! The width of ECPP's search.

use super::{by, prime, steps};
use crate::{Error, Method, Options, Progress, prove};
use std::num::{NonZeroU32, NonZeroUsize};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

fn at_width(width: u32) -> Options {
    Options {
        width: NonZeroU32::new(width),
        ..by(Method::Ecpp)
    }
}

/// Options that collect the notices, and are cancelled once the chain has come below `bits`.
fn watched(bits: u32, options: Options) -> (Options, Arc<Mutex<Vec<String>>>) {
    let (cancel, notices) = (
        Arc::new(AtomicBool::new(false)),
        Arc::new(Mutex::new(Vec::new())),
    );
    let (flag, sink) = (cancel.clone(), notices.clone());
    let progress = move |progress| match progress {
        Progress::Chain { bits_left, .. } => flag.store(bits_left < bits, Ordering::Relaxed),
        Progress::Notice(text) => sink.lock().unwrap().push(text),
        _ => {}
    };
    let options = Options {
        cancel: Some(cancel),
        progress: Some(Arc::new(progress)),
        ..options
    };
    (options, notices)
}

#[test]
fn a_wider_search_gives_a_shorter_chain() {
    let length = |width| -> usize {
        (0..3)
            .map(|seed| steps(&prime(500, seed), &at_width(width)).len())
            .sum()
    };
    let [default, one, three, twelve] = [0, 1, 3, 12].map(length);
    assert!(
        default == one && one > three && one > twelve,
        "{one} {three} {twelve}"
    );
    assert!(!steps(&prime(70, 0), &at_width(u32::MAX)).is_empty());
}

#[test]
fn a_resumed_run_keeps_the_width_of_its_checkpoint() {
    let n = prime(500, 7);
    for (first, second, is_told) in [(3, 3, false), (3, 0, false), (3, 2, true), (0, 3, true)] {
        let folder = tempfile::tempdir().unwrap();
        let saving = |width| Options {
            checkpoint: Some(folder.path().into()),
            ..at_width(width)
        };
        assert_eq!(
            prove(&n, &watched(400, saving(first)).0),
            Err(Error::Cancelled)
        );
        let (options, notices) = watched(0, saving(second));
        assert_eq!(steps(&n, &options), steps(&n, &at_width(first)));
        let notices = notices.lock().unwrap().join("\n");
        assert_eq!(
            notices.contains("which this run keeps"),
            is_told,
            "{notices}"
        );
    }
}

#[test]
fn a_width_is_suggested_only_for_a_large_number_on_many_cores() {
    let n = super::power(2, 3217) - 1u32;
    for (width, threads, is_suggested) in [(0, 64, true), (1, 64, false), (0, 2, false)] {
        let threads = NonZeroUsize::new(threads);
        let (options, notices) = watched(
            u32::MAX,
            Options {
                threads,
                ..at_width(width)
            },
        );
        assert_eq!(prove(&n, &options), Err(Error::Cancelled));
        assert_eq!(
            notices.lock().unwrap().concat().contains("--width"),
            is_suggested
        );
    }
}
