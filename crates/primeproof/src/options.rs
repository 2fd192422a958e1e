//! What a caller can ask for. The modules of the workflows add the methods that do the work.

use crate::input::Input;
use crate::keyring::{Encryption, Prompt};
use primeproof_formats::Format;
use primeproof_keys::Passphrase;
use primeproof_prover::{Method, Progress, ProgressCallback};
use rug::Integer;
use std::fmt;
use std::num::{NonZeroU32, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// The most threads that the command line and Python take: more than one machine runs at once.
pub const MAX_THREADS: usize = 4096;

/// How to prove or audit. Set what you need, then call as many of its methods as you like.
///
/// ```
/// use primeproof::{Format, Options};
/// use std::time::Duration;
///
/// let options = Options::new()
///     .format(Format::Pari)
///     .timeout(Duration::from_secs(60));
/// let proof = options.prove(primeproof::parse_number("10^30 + 57")?)?;
/// assert!(proof.clear_text()?.starts_with('['));
/// # Ok::<(), primeproof::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) format: Format,
    pub(crate) safe: bool,
    pub(crate) factors: Vec<Integer>,
    pub(crate) threads: Option<NonZeroUsize>,
    pub(crate) width: Option<NonZeroU32>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
    pub(crate) progress: Option<ProgressCallback>,
    pub(crate) checkpoint: Option<PathBuf>,
    pub(crate) seed: Option<String>,
    pub(crate) column: Option<String>,
    pub(crate) secret: bool,
    pub(crate) passphrase: Option<Passphrase>,
    pub(crate) passphrase_file: Option<Input>,
    pub(crate) prompt: Option<Prompt>,
    pub(crate) identities: Vec<Input>,
    pub(crate) encryption: Encryption,
    /// The command that is reading a key, such as `primeproof prove`, for advice to repeat.
    pub(crate) key_command: Option<String>,
}

impl Options {
    /// The defaults: the fastest method, JSON, every core, and no time limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// The method of a proof's first step.
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// The format that a new proof is written in. The proof keeps to steps that it can hold.
    pub fn format(mut self, format: Format) -> Self {
        self.format = format;
        self
    }

    /// Whether the number has to be a safe prime: `(n-1)/2` is prime too.
    pub fn safe(mut self, safe: bool) -> Self {
        self.safe = safe;
        self
    }

    /// Adds a known factor of `n-1` or `n+1`. It is checked, never trusted.
    pub fn factor(mut self, factor: impl Into<Integer>) -> Self {
        self.factors.push(factor.into());
        self
    }

    /// The most threads to use; 0 means every core. A certificate does not depend on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = NonZeroUsize::new(threads);
        self
    }

    /// The larger the width, the more curve orders ECPP tries for each step, keeping the best.
    /// A wider search is more work, and ends sooner if there are dozens of cores.
    /// 0 means the default, which is 1. A run that resumes from a checkpoint keeps that one's width.
    pub fn width(mut self, width: u32) -> Self {
        self.width = NonZeroU32::new(width);
        self
    }

    /// The time for each input, after which it is [`TimedOut`](crate::ErrorKind::TimedOut).
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// A flag that any thread may set to end the work as
    /// [`Cancelled`](crate::ErrorKind::Cancelled).
    pub fn cancel(mut self, flag: Arc<AtomicBool>) -> Self {
        self.cancel = Some(flag);
        self
    }

    /// Gets news of the work, and any warning. It is called often and from any thread.
    pub fn progress(mut self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.progress = Some(Arc::new(callback));
        self
    }

    /// A folder to save a long proof in, and to resume it from. Checkpoints are not encrypted, so
    /// this is refused for a proof that will be.
    pub fn checkpoint(mut self, folder: impl AsRef<Path>) -> Self {
        self.checkpoint = Some(folder.as_ref().to_owned());
        self
    }

    /// Derives a [random prime](Self::generate) from this text instead of the system's randomness,
    /// so that anyone can reproduce it, in every later release too. It is refused for a secret.
    pub fn seed(mut self, seed: impl Into<String>) -> Self {
        self.seed = Some(seed.into());
        self
    }

    /// Which column of a [list](Self::prove_batch) holds the numbers, if it is a table with
    /// several: its title, or its place from 1.
    pub fn column(mut self, column: impl ToString) -> Self {
        self.column = Some(column.to_string());
        self
    }

    /// Whether the number is key material: no message then holds its digits, and files get mode
    /// 0600. The primes of a key always are, and so is what was read from an encrypted file.
    pub fn secret(mut self, secret: bool) -> Self {
        self.secret = secret;
        self
    }

    /// Opens an encrypted key or proof, and encrypts the proof unless there are recipients.
    pub fn passphrase(mut self, passphrase: impl Into<String>) -> Self {
        self.passphrase = Some(Passphrase::new(passphrase.into()));
        self.passphrase_file = None;
        self
    }

    /// Like [`passphrase`](Self::passphrase), from the first line of a file.
    pub fn passphrase_file(mut self, file: impl Into<Input>) -> Self {
        self.passphrase_file = Some(file.into());
        self
    }

    /// Adds an age identity file, which opens encrypted files. The proof is encrypted to it unless
    /// there are recipients.
    pub fn identity(mut self, file: impl Into<Input>) -> Self {
        self.identities.push(file.into());
        self
    }

    /// Adds an age public key, `age1...`, to encrypt the proof to.
    pub fn recipient(mut self, recipient: impl Into<String>) -> Self {
        self.encryption.recipients.push(recipient.into());
        self
    }

    /// Whether to leave the proof in the clear although a passphrase or an identity is given.
    pub fn no_encrypt(mut self, no_encrypt: bool) -> Self {
        self.encryption.is_declined = no_encrypt;
        self
    }
}

/// Leaves out the factors, the passphrase and the identities.
impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("method", &self.method)
            .field("format", &self.format)
            .field("safe", &self.safe)
            .field("threads", &self.threads)
            .field("width", &self.width)
            .field("timeout", &self.timeout)
            .field("secret", &self.secret)
            .finish_non_exhaustive()
    }
}
