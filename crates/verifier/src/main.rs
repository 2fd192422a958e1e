//! `primeproof-verify`: the trusted core alone, as a command.
#![forbid(unsafe_code)]

use primeproof_verifier::{Certificate, Claim, MAX_FILE_BYTES, Options, Refusal, verify};
use rug::Integer;
use serde_json::json;
use std::io::{self, ErrorKind, Read, Write};
use std::time::{Duration, Instant};
use std::{error::Error, ffi::OsString, fs::File, process::ExitCode, sync::mpsc, thread};

const HELP: &str = include_str!("help.txt");
const VERSION: &str = concat!("primeproof-verify ", env!("CARGO_PKG_VERSION"));
/// How long past its deadline the library may take to notice.
const GRACE: Duration = Duration::from_millis(200);

#[derive(Default)]
struct Settings {
    files: Vec<OsString>,
    n: Option<Integer>,
    secret: bool,
    json: bool,
    quiet: bool,
    /// Text to print instead of checking anything.
    about: Option<&'static str>,
    threads: usize,
    timeout: Option<Duration>,
}

/// The claim if the file could be read, the verdict's name, its exit code, and the reason.
struct Verdict(Option<Claim>, &'static str, u8, String);

fn main() -> ExitCode {
    ExitCode::from(run().unwrap_or_else(|why| {
        let object = json!({ "verdict": "error", "reason": why.to_string() });
        let _ = match std::env::args_os().any(|argument| argument == "--json") {
            true => print(&object.to_string()),
            false => writeln!(io::stderr(), "error: {why}"),
        };
        2
    }))
}

fn run() -> Result<u8, Box<dyn Error>> {
    let settings = parse_arguments().map_err(|why| format!("{why}; see --help"))?;
    let settings: &Settings = Box::leak(Box::new(settings));
    if let Some(text) = settings.about {
        return Ok(print(text.trim_end()).map(|()| 0)?);
    }
    let mut failures = Vec::new();
    for file in &settings.files {
        let verdict @ Verdict(_, _, code, _) = &judge_in_time(file, settings)?;
        failures.extend((*code != 0).then_some(*code));
        if *code != 0 || settings.json || !settings.quiet {
            print(&report(&file.to_string_lossy(), verdict, settings))?;
        }
    }
    Ok(failures.into_iter().min().unwrap_or(0))
}

/// A closed pipe is no fault: the exit code still tells the verdict.
fn print(line: &str) -> io::Result<()> {
    let fault = writeln!(io::stdout(), "{line}").err();
    let fault = fault.filter(|error| error.kind() != ErrorKind::BrokenPipe);
    fault.map_or(Ok(()), Err)
}

/// No error quotes a digit: it may be of a secret number.
fn parse_arguments() -> Result<Settings, String> {
    let (mut settings, mut arguments) = (Settings::default(), std::env::args_os().skip(1));
    while let Some(argument) = arguments.next() {
        let text = argument.to_string_lossy().into_owned();
        let mut next = || arguments.next().unwrap_or_default().display().to_string();
        let (name, attached) = text.split_once('=').unzip();
        let mut value = || attached.map_or_else(&mut next, String::from);
        match (name.unwrap_or(&text), attached) {
            ("--help" | "-h", None) => settings.about = Some(HELP),
            ("--version" | "-V", None) => settings.about = Some(VERSION),
            ("--secret", None) => settings.secret = true,
            ("--json", None) => settings.json = true,
            ("--quiet" | "-q", None) => settings.quiet = true,
            ("--n", _) if settings.n.is_none() => {
                let digits = Some(value()).filter(|text| text.bytes().all(|c| c.is_ascii_digit()));
                let n = digits.and_then(|text| text.parse().ok());
                settings.n = Some(n.ok_or("--n needs a number in decimal digits")?);
            }
            ("--threads", _) => {
                let threads = value().parse().ok().filter(|n| (1..=4096).contains(n));
                settings.threads = threads.ok_or("--threads needs 1 to 4096")?;
            }
            ("--timeout", _) => {
                let time = parse_seconds(&value()).ok_or("--timeout needs seconds, above 0")?;
                settings.timeout = Some(time);
            }
            ("--", None) => settings.files.extend(arguments.by_ref()),
            _ if text == "-" || !text.starts_with('-') => settings.files.push(argument),
            (name, _) => {
                let name = name.replace(|c: char| c != '-' && !c.is_ascii_alphabetic(), "");
                return Err(format!("unknown or repeated option {name:.20}"));
            }
        }
    }
    let ready = settings.about.is_some() || !settings.files.is_empty();
    ready.then_some(settings).ok_or("no file is given".into())
}

fn parse_seconds(text: &str) -> Option<Duration> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let micros = format!("{whole}{fraction:0<6}").parse().ok()?;
    (micros > 0 && fraction.len() <= 6).then(|| Duration::from_micros(micros))
}

/// Waits only a little past the deadline, so that neither a silent pipe nor one huge product,
/// which the library cannot interrupt, holds the program up.
fn judge_in_time(file: &'static OsString, settings: &'static Settings) -> io::Result<Verdict> {
    let (sender, receiver) = mpsc::channel();
    let unreadable = |why: Box<dyn Error>| Verdict(None, "error", 2, why.to_string());
    let job = move || sender.send(judge(file, settings).unwrap_or_else(unreadable));
    thread::Builder::new().spawn(job)?;
    let patience = settings.timeout.map(|time| time + GRACE);
    let verdict = receiver.recv_timeout(patience.unwrap_or(Duration::MAX));
    Ok(verdict.unwrap_or(Verdict(None, "undecided", 3, Refusal::Timeout.to_string())))
}

fn judge(file: &OsString, settings: &Settings) -> Result<Verdict, Box<dyn Error>> {
    let mut options = Options::default();
    options.threads = settings.threads;
    options.deadline = settings.timeout.map(|time| Instant::now() + time);
    let source: Box<dyn Read> = match file.to_str() {
        Some("-") => Box::new(io::stdin()),
        _ => Box::new(File::open(file)?),
    };
    let (mut bytes, enough) = (Vec::new(), MAX_FILE_BYTES as u64 + 1);
    source.take(enough).read_to_end(&mut bytes)?;
    let certificate = Certificate::from_json(&bytes)?;
    let outcome = match settings.n.iter().all(|n| n == certificate.claim.n()) {
        true => verify(&certificate, &options),
        false => Err(Refusal::Claim("it is about the number given by --n")),
    };
    let (name, code, reason) = match outcome.as_ref().map(|verified| verified.claim()) {
        Ok(Claim::Composite { .. }) => ("composite", 1, "the evidence holds".into()),
        Ok(_) => ("proved", 0, String::new()),
        Err(refusal @ Refusal::Limit(_)) => ("error", 2, refusal.to_string()),
        Err(refusal @ Refusal::Timeout) => ("undecided", 3, refusal.to_string()),
        Err(refusal) => ("invalid", 1, refusal.to_string()),
    };
    Ok(Verdict(Some(certificate.claim), name, code, reason))
}

fn report(file: &str, Verdict(claim, name, code, reason): &Verdict, settings: &Settings) -> String {
    let mut object = json!({ "verdict": name, "file": file });
    let mut line = format!("{name}: {}", file.escape_debug());
    if let Some(claim) = claim {
        let (kind, n) = (claim.kind(), claim.n());
        // A false claim may list its own modulus as a prime.
        let is_own_prime = matches!(claim, Claim::RsaModulus { primes, .. } if primes.contains(n));
        object["claim"] = kind.into();
        line += &format!(": {kind} claim, {} bits", n.significant_bits());
        if !settings.secret && !is_own_prime {
            let digits = n.to_string();
            line += &match digits.len() {
                ..=40 => format!(", {digits}"),
                length => format!(", {digits:.12}...{}", &digits[length - 12..]),
            };
            object["n"] = digits.into();
        }
    }
    if *code != 0 {
        line += &format!(": {reason}");
        object["reason"] = reason.as_str().into();
    }
    let object = object.to_string();
    if settings.json { object } else { line }
}
