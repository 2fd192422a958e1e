//! The commands and their flags.

use crate::options::MAX_THREADS;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args, Parser, Subcommand, ValueHint};
use primeproof_formats::Format;
use primeproof_prover::{Method, TestMethod};
use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

/// Three hundred years. A longer time limit would overflow the clock, and is no limit anyway.
const MAX_SECONDS: f64 = 1e10;

/// Proves numbers prime, and checks such proofs
#[derive(Parser)]
#[command(
    name = "primeproof",
    version,
    propagate_version = true,
    max_term_width = 100
)]
#[command(after_help = "\
Examples:
  primeproof prove '2^521-1' -o proof.json
  primeproof prove --key key.pem
  primeproof verify key.pem.proof.json --key key.pub
  primeproof verify certificates/
  primeproof generate --bits 2048 --dh dhparam.pem

Exit codes:
  0  proved, probable-prime
  1  composite, not-prime, invalid
  2  error
  3  undecided")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    Prove(Prove),
    Verify(Verify),
    Convert(Convert),
    Test(Test),
    Generate(Generate),
    Show(Show),
    Manuals(Manuals),
}

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Options of every command")]
pub struct Common {
    /// Use at most this many threads [default: every core]
    #[arg(long, global = true, value_name = "N", value_parser = threads, allow_negative_numbers = true)]
    pub threads: Option<NonZeroUsize>,
    /// Give up on an input after this long, with the verdict `undecided`
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// Print each verdict as one line of JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Print only what went wrong; the exit code gives the verdict
    #[arg(short, long, global = true)]
    pub quiet: bool,
}

#[derive(Args)]
pub struct Output {
    /// Where to write; - is standard output
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub path: Option<PathBuf>,
    /// Replace the output file if it exists
    #[arg(long)]
    pub force: bool,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Secrets")]
pub struct Secrets {
    /// Treat the number as key material: print none of its digits, and give files mode 0600
    #[arg(long)]
    pub secret: bool,
    /// Encrypt what is written to this age public key; repeatable
    #[arg(long = "recipient", value_name = "R")]
    pub recipients: Vec<String>,
    /// Its first line unlocks an encrypted key or proof, and encrypts the proof that is written
    #[arg(long, value_name = "FILE")]
    pub passphrase_file: Option<PathBuf>,
    /// An age identity file that opens an encrypted file, and encrypts the proof that is written
    #[arg(long = "identity", value_name = "FILE")]
    pub identities: Vec<PathBuf>,
    /// Write in the clear even though the input is encrypted
    #[arg(long, conflicts_with = "recipients")]
    pub no_encrypt: bool,
}

/// Prove a number, the primes of a key, or a list of numbers
#[derive(Args)]
#[command(group(ArgGroup::new("subject").args(["number", "key", "batch"])))]
#[command(after_help = "\
Without -o the certificate goes to standard output, or from a terminal to a new file in the current
folder. A proof of a private key holds its primes: keep it as secret as the key.

Examples:
  primeproof prove '2^1024+643' -o proof.json
  primeproof prove --key key.pem
  primeproof prove --secret @prime.txt --recipient age1... -o proof.json.age
  primeproof prove --batch /etc/ssh/moduli -o proofs
  primeproof prove '2^10000+177' --checkpoint work -o proof.json")]
pub struct Prove {
    /// Decimal, 0x hexadecimal, an expression such as '3*2^3189+1', @FILE, or - for standard input
    #[arg(allow_negative_numbers = true, value_hint = ValueHint::Other)]
    pub number: Option<String>,
    /// Prove what a key or parameter file relies on [default output: FILE.proof.json]
    #[arg(long, value_name = "FILE", conflicts_with = "safe")]
    pub key: Option<PathBuf>,
    /// Prove each line of a list, a sieve file or an OpenSSH moduli file, into the folder that -o names
    #[arg(long, value_name = "FILE", requires = "path")]
    pub batch: Option<PathBuf>,
    /// The column of numbers in the table that --batch names: its title, or its place from 1
    #[arg(long, value_name = "C", requires = "batch", conflicts_with_all = ["number", "key"])]
    pub column: Option<String>,
    #[command(flatten)]
    pub output: Output,
    /// Claim a safe prime: (n-1)/2 is prime too
    #[arg(long)]
    pub safe: bool,
    /// The method of the first step
    #[arg(long, value_name = "M", default_value = "auto", value_parser = one_of(Method::ALL, |m| m.name()))]
    pub method: Method,
    /// A known factor of n-1 or n+1; repeatable
    #[arg(
        long = "factor",
        value_name = "P",
        allow_negative_numbers = true,
        conflicts_with = "batch"
    )]
    pub factors: Vec<String>,
    /// The format to write; the proof keeps to steps that it can hold
    #[arg(long, value_name = "F", default_value = "json", value_parser = formats())]
    pub format: Format,
    /// Skip the verifier's pass over the finished proof
    #[arg(long)]
    pub no_check: bool,
    /// Save progress in this folder, and resume from it
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub checkpoint: Option<PathBuf>,
    /// Try more candidates for each ECPP step, the more the larger N is; pays on dozens of cores [default: 1]
    #[arg(long, value_name = "N", value_parser = width, allow_negative_numbers = true)]
    pub width: Option<NonZeroU32>,
    #[command(flatten)]
    pub secrets: Secrets,
}

/// Check certificates of primeproof, Primo, PARI/GP, Math::Prime::Util, CM, FLINT, Coqprime or Pratt
#[derive(Args)]
#[command(after_help = "\
Examples:
  primeproof verify proof.json --n '2^521-1'
  primeproof verify certificates/ --json
  primeproof verify key.pem.proof.json.age --identity identity.txt --key key.pub
  primeproof verify proofs --key /etc/ssh/moduli")]
pub struct Verify {
    /// Files, folders or zip or tar archives of them, or - for standard input
    #[arg(value_name = "PATH", required = true)]
    pub paths: Vec<PathBuf>,
    /// The certificate must be about this number
    #[arg(
        long,
        value_name = "NUMBER",
        allow_negative_numbers = true,
        conflicts_with = "key"
    )]
    pub n: Option<String>,
    /// The certificate must be about this public or private key, parameter file or moduli file
    #[arg(long, value_name = "FILE")]
    pub key: Option<PathBuf>,
    #[command(flatten)]
    pub secrets: Secrets,
}

/// Check a certificate and rewrite it in another format
#[derive(Args)]
#[command(after_help = "\
The copy is as private as its source: it keeps mode 0600, and it stays encrypted.

Examples:
  primeproof convert primo.out --format json -o proof.json
  primeproof convert proof.json --format pari > proof.gp")]
pub struct Convert {
    /// A certificate in any known format, or - for standard input
    pub file: PathBuf,
    /// Of several certificates in the file, take the one about this number
    #[arg(long, value_name = "NUMBER", allow_negative_numbers = true)]
    pub n: Option<String>,
    /// The format to write
    #[arg(long, value_name = "F", value_parser = formats())]
    pub format: Format,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub secrets: Secrets,
}

/// Run a probable-prime test: quick, and no proof
#[derive(Args)]
#[command(group(ArgGroup::new("subject").args(["number", "key", "batch"])))]
#[command(after_help = "\
Examples:
  primeproof test '2^4423-1'
  primeproof test 2047 --method miller-rabin --base 2
  primeproof test @number.txt --method solovay-strassen --rounds 40
  primeproof test --batch sieve.abcd
  primeproof test --key key.pem")]
pub struct Test {
    /// Decimal, 0x hexadecimal, an expression such as '3*2^3189+1', @FILE, or - for standard input
    #[arg(allow_negative_numbers = true, value_hint = ValueHint::Other)]
    pub number: Option<String>,
    /// Test what a key or parameter file relies on
    #[arg(long, value_name = "FILE", conflicts_with = "safe")]
    pub key: Option<PathBuf>,
    /// Test each line of a list, a sieve file or an OpenSSH moduli file
    #[arg(long, value_name = "FILE")]
    pub batch: Option<PathBuf>,
    /// The column of numbers in the table that --batch names: its title, or its place from 1
    #[arg(long, value_name = "C", requires = "batch", conflicts_with_all = ["number", "key"])]
    pub column: Option<String>,
    /// Test for a safe prime: (n-1)/2 has to pass too
    #[arg(long)]
    pub safe: bool,
    /// The test
    #[arg(long, value_name = "M", default_value = "bpsw", value_parser = one_of(TestMethod::ALL, |m| m.name()))]
    pub method: TestMethod,
    /// A base for fermat, solovay-strassen or miller-rabin; repeatable
    #[arg(long = "base", value_name = "B", allow_negative_numbers = true)]
    pub bases: Vec<String>,
    /// How many rounds to run: random choices, or for agrawal its next primes r
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub rounds: Option<NonZeroU32>,
    /// Print none of the number's digits
    #[arg(long)]
    pub secret: bool,
    /// Its first line unlocks an encrypted key or file
    #[arg(long, value_name = "FILE")]
    pub passphrase_file: Option<PathBuf>,
    /// An age identity file that opens an encrypted file
    #[arg(long = "identity", value_name = "FILE")]
    pub identities: Vec<PathBuf>,
}

/// Make a prime, Diffie-Hellman parameters or an OpenSSH moduli file, with proofs
#[derive(Args)]
#[command(after_help = "\
The prime goes to standard output and the verdict to standard error. Without -o the prime is proved,
but the proof is not kept. A secret or encrypted prime is never printed, and needs -o.

Examples:
  primeproof generate --bits 1024 -o proof.json
  primeproof generate --after '10^100' --safe
  primeproof generate --bits 2048 --dh dhparam.pem --seed 'example.org 2027'
  primeproof generate --bits 3072 --moduli moduli --count 20 -o proofs")]
pub struct Generate {
    /// A random prime of exactly this many bits
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub bits: Option<u32>,
    /// The least prime above this number or expression
    #[arg(long, value_name = "NUMBER", allow_negative_numbers = true, conflicts_with_all = ["bits", "seed", "dh", "moduli"])]
    pub after: Option<String>,
    /// A safe prime: (p-1)/2 is prime too
    #[arg(long)]
    pub safe: bool,
    /// Write PKCS#3 Diffie-Hellman parameters here [default proof: FILE.proof.json]
    #[arg(
        long,
        value_name = "FILE",
        requires = "bits",
        conflicts_with = "moduli"
    )]
    pub dh: Option<PathBuf>,
    /// Add lines to this OpenSSH moduli file, with their proofs in the folder that -o names
    #[arg(long, value_name = "FILE", requires = "bits")]
    pub moduli: Option<PathBuf>,
    /// How many lines of this size the moduli file is to have [default: 1]
    #[arg(long, value_name = "K", allow_negative_numbers = true, requires = "moduli", conflicts_with_all = ["after", "dh"])]
    pub count: Option<usize>,
    /// Derive the prime from this public text, so that anyone can reproduce it
    #[arg(long, value_name = "TEXT", allow_negative_numbers = true)]
    pub seed: Option<String>,
    #[command(flatten)]
    pub output: Output,
    /// The format of the proof
    #[arg(long, value_name = "F", default_value = "json", value_parser = formats())]
    pub format: Format,
    #[command(flatten)]
    pub secrets: Secrets,
}

/// Explain a certificate in plain words, or draw it as a web page
#[derive(Args)]
#[command(after_help = "\
Examples:
  primeproof show proof.json
  primeproof show primo.out --html -o report.html")]
pub struct Show {
    /// A certificate in any known format, or - for standard input
    pub file: PathBuf,
    /// Of several certificates in the file, take the one about this number
    #[arg(long, value_name = "NUMBER", allow_negative_numbers = true)]
    pub n: Option<String>,
    /// Write one self-contained HTML page
    #[arg(long)]
    pub html: bool,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub secrets: Secrets,
}

/// Install the man pages and the completions for bash, zsh and fish
#[derive(Args)]
#[command(after_help = "\
Example:
  primeproof manuals ~/.local/share")]
pub struct Manuals {
    /// A folder laid out like /usr/share
    #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub folder: PathBuf,
}

fn one_of<T>(all: &'static [T], name: fn(&T) -> &'static str) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync,
{
    PossibleValuesParser::new(all.iter().map(name)).try_map(move |given| {
        let found = all.iter().find(|item| name(item) == given);
        found.copied().ok_or("no such name")
    })
}

fn formats() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["json", "primo", "pari", "mpu", "coq"])
        .try_map(|name| name.parse::<Format>())
}

fn threads(text: &str) -> Result<NonZeroUsize, String> {
    let count = text.parse::<NonZeroUsize>().ok();
    let allowed = count.filter(|count| count.get() <= MAX_THREADS);
    allowed.ok_or(format!("give a whole number from 1 to {MAX_THREADS}"))
}

fn width(text: &str) -> Result<NonZeroU32, &'static str> {
    text.parse()
        .or(Err("give a whole number from 1 up, such as 4"))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let positive = text.parse::<f64>().ok().filter(|&seconds| seconds > 0.0);
    let seconds = positive.ok_or("give a number of seconds above 0, such as 30 or 0.5")?;
    Ok(Duration::from_secs_f64(seconds.min(MAX_SECONDS)))
}
