//! `primeproof-verify`: the trusted core alone, as a command.
#![forbid(unsafe_code)]

use primeproof_verifier::{Certificate, Claim, MAX_FILE_BYTES, Options, Refusal, verify};
use rug::Integer;
use serde_json::json;
use std::io::{self, ErrorKind, Read, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{ffi::OsString, fs::File, process::ExitCode, thread};

const HELP: &str = include_str!("help.txt");
const VERSION: &str = concat!("primeproof-verify ", env!("CARGO_PKG_VERSION"));

/// A verdict's name and exit code.
type Verdict = (&'static str, u8);
const PROVED: Verdict = ("proved", 0);
const COMPOSITE: Verdict = ("composite", 1);
const INVALID: Verdict = ("invalid", 1);
const ERROR: Verdict = ("error", 2);
const UNDECIDED: Verdict = ("undecided", 3);

#[derive(Default)]
struct Settings {
    files: Vec<OsString>,
    n: Option<Integer>,
    secret: bool,
    json: bool,
    quiet: bool,
    /// Text to print instead of checking anything.
    about: Option<&'static str>,
    options: Options,
}

fn main() -> ExitCode {
    ExitCode::from(run().unwrap_or_else(|why| {
        let _ = writeln!(io::stderr(), "error: {why}");
        ERROR.1
    }))
}

fn run() -> Result<u8, String> {
    let settings = parse_arguments().map_err(|why| format!("{why}; see --help"))?;
    if let Some(text) = settings.about {
        return print(text.trim_end()).map(|()| 0);
    }
    let mut codes = Vec::new();
    for file in &settings.files {
        let certificate = load_in_time(file.clone(), settings.options.deadline);
        let claim = certificate.as_ref().ok().map(|read| read.claim.clone());
        let (verdict, reason) =
            certificate.map_or_else(|failure| failure, |c| judge(&c, &settings));
        if !settings.quiet || settings.json || verdict != PROVED {
            print(&report(file, claim, verdict, reason, &settings))?;
        }
        codes.push(verdict.1);
    }
    Ok(codes
        .into_iter()
        .filter(|&code| code != 0)
        .min()
        .unwrap_or(0))
}

/// A closed pipe is no fault: the exit code still tells the verdict.
fn print(line: &str) -> Result<(), String> {
    let fault = writeln!(io::stdout(), "{line}").err();
    let fault = fault.filter(|error| error.kind() != ErrorKind::BrokenPipe);
    fault.map_or(Ok(()), |error| Err(format!("cannot print: {error}")))
}

/// No error quotes a value: it may be secret.
fn parse_arguments() -> Result<Settings, String> {
    let (mut settings, mut arguments) = (Settings::default(), std::env::args_os().skip(1));
    while let Some(argument) = arguments.next() {
        let text = argument.to_string_lossy().into_owned();
        let mut parts = text.splitn(2, '=').map(OsString::from);
        let (name, attached) = (parts.next().unwrap_or_default(), parts.next());
        let mut value = || {
            attached
                .clone()
                .or_else(|| arguments.next())?
                .into_string()
                .ok()
        };
        match (name.to_str(), text.as_str()) {
            (_, "--help" | "-h") => settings.about = Some(HELP),
            (_, "--version" | "-V") => settings.about = Some(VERSION),
            (_, "--secret") => settings.secret = true,
            (_, "--json") => settings.json = true,
            (_, "--quiet" | "-q") => settings.quiet = true,
            (Some("--n"), _) if settings.n.is_none() => {
                let digits = value().filter(|text| text.bytes().all(|c| c.is_ascii_digit()));
                let n = digits.and_then(|text| text.parse().ok());
                settings.n = Some(n.ok_or("--n needs a number in decimal digits")?);
            }
            (Some("--threads"), _) => {
                let threads = value().and_then(|text| text.parse().ok());
                let threads = threads.filter(|threads| (1..=4096).contains(threads));
                settings.options.threads = threads.ok_or("--threads needs 1 to 4096")?;
            }
            (Some("--timeout"), _) => {
                let seconds = value().and_then(|text| text.parse().ok());
                let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
                let time = time.ok_or("--timeout needs a number of seconds")?;
                settings.options.deadline = Instant::now().checked_add(time);
            }
            (_, "--") => settings.files.extend(arguments.by_ref()),
            _ if text == "-" || !text.starts_with('-') => settings.files.push(argument),
            _ => {
                let name: String = text
                    .matches(|c| matches!(c, '-' | 'g'..='z' | 'a'..='f'))
                    .collect();
                return Err(format!("unknown or repeated option {name:.20}"));
            }
        }
    }
    let has_work = settings.about.is_some() || !settings.files.is_empty();
    has_work
        .then_some(settings)
        .ok_or("no file is given".into())
}

fn load(file: OsString) -> Result<Certificate, Box<dyn std::error::Error>> {
    let source: Box<dyn Read> = match file.to_str() {
        Some("-") => Box::new(io::stdin()),
        _ => Box::new(File::open(file)?),
    };
    let (mut bytes, enough) = (Vec::new(), MAX_FILE_BYTES as u64 + 1);
    source.take(enough).read_to_end(&mut bytes)?;
    let hint = "`primeproof verify` reads more kinds of file";
    Certificate::from_json(&bytes).map_err(|error| match bytes.starts_with(b"{\n") {
        true => error.into(),
        false => format!("{error} ({hint})").into(),
    })
}

/// Reads on a thread of its own, so that a silent pipe or a huge file cannot outlast the deadline.
fn load_in_time(
    file: OsString,
    deadline: Option<Instant>,
) -> Result<Certificate, (Verdict, String)> {
    let (sender, receiver) = mpsc::channel();
    let job = move || sender.send(load(file).map_err(|error| error.to_string()));
    let _ = thread::Builder::new().spawn(job);
    let left = deadline.map(|end| end.saturating_duration_since(Instant::now()));
    match receiver.recv_timeout(left.unwrap_or(Duration::MAX)) {
        Ok(read) => read.map_err(|why| (ERROR, why)),
        Err(RecvTimeoutError::Timeout) => Err((UNDECIDED, Refusal::Timeout.to_string())),
        Err(_) => Err((ERROR, "the system has no thread to give".into())),
    }
}

fn judge(certificate: &Certificate, settings: &Settings) -> (Verdict, String) {
    if settings.n.iter().any(|n| n != certificate.claim.n()) {
        return (INVALID, "the claim is about another number than --n".into());
    }
    match verify(certificate, &settings.options) {
        Ok(verified) => match verified.claim() {
            Claim::Composite { .. } => (COMPOSITE, "its evidence holds".into()),
            _ => (PROVED, String::new()),
        },
        Err(refusal @ Refusal::Limit(_)) => (ERROR, refusal.to_string()),
        Err(refusal @ Refusal::Timeout) => (UNDECIDED, refusal.to_string()),
        Err(refusal) => (INVALID, refusal.to_string()),
    }
}

fn report(
    file: &OsString,
    claim: Option<Claim>,
    verdict: Verdict,
    reason: String,
    settings: &Settings,
) -> String {
    let file = file.to_string_lossy();
    let mut object = json!({ "verdict": verdict.0, "file": file });
    let mut line = format!("{}: {}", verdict.0, file.escape_debug());
    if let Some(claim) = claim {
        let (kind, n) = (claim.kind(), claim.n());
        // A false claim may list its own modulus as a prime.
        let is_own_prime = matches!(&claim, Claim::RsaModulus { primes, .. } if primes.contains(n));
        object["claim"] = kind.into();
        line += &format!(": {kind} of {} bits", n.significant_bits());
        if !settings.secret && !is_own_prime {
            let digits = n.to_string();
            line += &match digits.len() {
                ..=40 => format!(", {digits}"),
                length => format!(", {digits:.12}...{}", &digits[length - 12..]),
            };
            object["n"] = digits.into();
        }
    }
    if verdict != PROVED {
        line += &format!(": {reason}");
        object["reason"] = reason.into();
    }
    if settings.json {
        object.to_string()
    } else {
        line
    }
}
