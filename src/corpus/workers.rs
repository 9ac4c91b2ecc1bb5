//! Parses in child processes, so that a grammar that crashes does not end the scan.
//!
//! Most grammars have a scanner in hand-written C, and several of those abort on rare input. No
//! thread can survive that. A worker is this same program, started with a variable set.

use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use itertools::Itertools;

use super::examine::{Outcome, Reading, Request};
use super::record::Record;
use crate::parallel::lock;
use crate::source::SkipReason;
use crate::syntax::{ACTIVITY, Language, ParserChoice};

const VARIABLE: &str = "CLONEFIND_PARSER_WORKER";
const GREETING: &[u8] = b"clonefind worker";
/// A scanner that loops takes no step and reads nothing, so no limit on work would ever stop it.
const SECONDS_WITHOUT_A_STEP: usize = 60;

static PROGRAM: OnceLock<PathBuf> = OnceLock::new();

/// A request without its bytes.
#[derive(bitcode::Encode, bitcode::Decode)]
struct Header {
    language: usize,
    extension: String,
    as_written: bool,
    encoding: Option<String>,
    may_be_generated: bool,
    parsers: ParserChoice,
}

/// Lets scans parse in child processes, so that no file can crash this one. Call it first in `main`.
///
/// The children are copies of this program, and in them it never returns. Without it, scans parse in
/// their own process, and a few kinds of extreme Ruby, Python or Kotlin can abort that.
pub fn isolate_parsers() {
    if std::env::var_os(VARIABLE).is_some() {
        std::process::exit(serve().is_err().into());
    }
    // On Linux this stays the running program even if an upgrade replaces its file.
    let running = Some(PathBuf::from("/proc/self/exe"))
        .filter(|path| cfg!(target_os = "linux") && path.exists());
    running.or_else(|| std::env::current_exe().ok()).map(|program| PROGRAM.set(program));
}

fn serve() -> io::Result<()> {
    static IS_BUSY: AtomicBool = AtomicBool::new(false);
    std::thread::Builder::new().spawn(|| {
        let look = || {
            std::thread::sleep(Duration::from_secs(1));
            IS_BUSY.load(Relaxed).then(|| ACTIVITY.load(Relaxed))
        };
        if stands_still(std::iter::repeat_with(look)) {
            std::process::exit(1);
        }
    })?;
    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    send(&mut output, [&GREETING.into()])?;
    loop {
        // All is received before anything is sent, or both sides could wait on a full pipe.
        let headers: Vec<Header> = decode(&receive(&mut input)?)?;
        let files: Vec<_> = headers.iter().map(|_| receive(&mut input)).try_collect()?;
        IS_BUSY.store(true, Relaxed);
        let answers: Vec<_> = headers.into_iter().zip(files).map(answer).try_collect()?;
        IS_BUSY.store(false, Relaxed);
        send(&mut output, answers.iter().flatten())?;
    }
}

/// The watchdog. For each second it gets the count of steps, or `None` while the worker waits for a file.
fn stands_still(seconds: impl Iterator<Item = Option<u64>>) -> bool {
    let mut still = 0;
    seconds.tuple_windows().any(|(before, now)| {
        still = if now.is_some() && now == before { still + 1 } else { 0 };
        still == SECONDS_WITHOUT_A_STEP
    })
}

/// Two messages: why the file has no code, and else its record.
fn answer((header, bytes): (Header, Vec<u8>)) -> io::Result<[Vec<u8>; 2]> {
    let Header { language, extension, as_written, encoding, may_be_generated, parsers } = header;
    let language = Language::numbered(language).ok_or(io::ErrorKind::InvalidData)?;
    let encoding = encoding.and_then(|name| encoding_rs::Encoding::for_label(name.as_bytes()));
    let reading = Reading { as_written, encoding };
    ACTIVITY.fetch_add(1, Relaxed);
    let request = Request { bytes, language, extension, reading, may_be_generated };
    let (refusal, record) = match request.examine(parsers) {
        Ok(record) => (None, record.encode()),
        Err((_, why)) => (Some(why.unwrap_or_default()), Vec::new()),
    };
    Ok([bitcode::encode::<Option<String>>(&refusal), record])
}

fn decode<T: bitcode::DecodeOwned>(message: &[u8]) -> io::Result<T> {
    bitcode::decode(message).map_err(io::Error::other)
}

/// Each message comes after its length.
fn send<'a>(
    output: &mut impl Write,
    messages: impl IntoIterator<Item = &'a Vec<u8>>,
) -> io::Result<()> {
    let mut bytes = Vec::new();
    for message in messages {
        bytes.extend((message.len() as u64).to_le_bytes());
        bytes.extend(message);
    }
    output.write_all(&bytes)?;
    output.flush()
}

fn receive(input: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut length = [0; 8];
    input.read_exact(&mut length)?;
    let length = u64::from_le_bytes(length);
    let mut message = Vec::with_capacity(length.min(1 << 20) as usize);
    match input.take(length).read_to_end(&mut message)? as u64 == length {
        true => Ok(message),
        false => Err(io::ErrorKind::UnexpectedEof.into()),
    }
}

pub(crate) struct Workers {
    /// Without one, files are parsed in this process.
    program: Option<PathBuf>,
    /// Those that wait for a file. There are never more than threads that ask.
    idle: Mutex<Vec<Worker>>,
}

impl Default for Workers {
    fn default() -> Workers {
        Workers { program: PROGRAM.get().cloned(), idle: Mutex::default() }
    }
}

impl Workers {
    /// Sends several files at once, as waking a worker takes longer than parsing a small one.
    pub(super) fn examine_all(&self, requests: Vec<Request>) -> Vec<Outcome> {
        let needs_worker = |request: &Request| request.language.has_scanner(&request.extension);
        let together = || {
            let used = lock(&self.idle).pop();
            let mut worker = used.or_else(|| self.start())?;
            let outcomes = worker.ask(&requests, ParserChoice::All).ok()?;
            lock(&self.idle).push(worker);
            Some(outcomes)
        };
        let is_batch = requests.len() > 1 && requests.iter().any(needs_worker);
        let answered = is_batch.then(together).flatten();
        answered.unwrap_or_else(|| requests.into_iter().map(|one| self.examine(one)).collect())
    }

    pub(super) fn examine(&self, request: Request) -> Outcome {
        if !request.language.has_scanner(&request.extension) {
            return request.examine(ParserChoice::Safe);
        }
        let ask = |mut worker: Worker, parsers| {
            let outcome = worker.ask(std::slice::from_ref(&request), parsers).ok()?.pop();
            lock(&self.idle).push(worker);
            outcome
        };
        // A used worker may have been harmed by an earlier file, so only a new one's death counts.
        let used = lock(&self.idle).pop();
        if let Some(outcome) = used.and_then(|worker| ask(worker, ParserChoice::All)) {
            return outcome;
        }
        if self.program.is_none() {
            return request.examine(ParserChoice::Safe);
        } else if let Some(outcome) = self.start().and_then(|new| ask(new, ParserChoice::All)) {
            return outcome;
        }
        let mut record = match self.start() {
            None => request.examine(ParserChoice::Safe),
            Some(new) => {
                let second = request.language.has_own_reader().then_some(new);
                let outcome = second.and_then(|new| ask(new, ParserChoice::TreeSitter));
                outcome.unwrap_or_else(|| request.examine(ParserChoice::None))
            }
        }?;
        if let Some(tokens) = record.tokens.as_mut().and_then(Arc::get_mut) {
            tokens.about.is_makeshift = true;
        }
        Ok(record)
    }

    fn start(&self) -> Option<Worker> {
        Worker::start(self.program.as_ref()?)
    }
}

impl Drop for Workers {
    /// An idle worker ends by itself when its input does, and so a profiling build writes its counts.
    fn drop(&mut self) {
        let mut idle = lock(&self.idle);
        idle.iter_mut().for_each(|worker| drop(worker.child.stdin.take()));
        idle.iter_mut().for_each(|worker| drop(worker.child.wait()));
    }
}

struct Worker {
    child: Child,
    output: BufReader<ChildStdout>,
}

impl Worker {
    fn start(program: &Path) -> Option<Worker> {
        let mut command = Command::new(program);
        // A crash must leave no core file in the user's project.
        command.env(VARIABLE, "1").current_dir(
            Some(std::env::temp_dir()).filter(|folder| folder.is_dir()).unwrap_or("/".into()),
        );
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .ok()?;
        let mut worker =
            Worker { output: BufReader::with_capacity(1 << 16, child.stdout.take()?), child };
        (receive(&mut worker.output).ok()? == GREETING).then_some(worker)
    }

    fn ask(&mut self, requests: &[Request], parsers: ParserChoice) -> io::Result<Vec<Outcome>> {
        let header = |request: &Request| Header {
            language: request.language.index,
            extension: request.extension.clone(),
            as_written: request.reading.as_written,
            encoding: request.reading.encoding.map(|encoding| encoding.name().into()),
            may_be_generated: request.may_be_generated,
            parsers,
        };
        let headers = bitcode::encode(&requests.iter().map(header).collect_vec());
        let input = self.child.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?;
        send(input, [&headers].into_iter().chain(requests.iter().map(|request| &request.bytes)))?;
        requests.iter().map(|_| self.next_outcome()).collect()
    }

    fn next_outcome(&mut self) -> io::Result<Outcome> {
        let refusal: Option<String> = decode(&receive(&mut self.output)?)?;
        let record = receive(&mut self.output)?;
        Ok(match refusal {
            None => Ok(Record::decode(&record).ok_or(io::ErrorKind::InvalidData)?),
            why => Err((SkipReason::NoCode, why)),
        })
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

#[cfg(all(test, unix, feature = "rust"))]
mod tests {
    use std::iter::repeat_n;
    use std::os::unix::fs::PermissionsExt;

    use super::*;
    use crate::syntax::{About, BlindSpot};

    #[test]
    fn the_watchdog_ends_only_a_busy_worker_that_takes_no_step_for_a_minute() {
        assert!(stands_still(repeat_n(None, 5).chain(repeat_n(Some(7), 61))));
        assert!(!stands_still(repeat_n(None, 500)));
        assert!(!stands_still((0..500).map(|second| Some(second / 60))));
        assert!(!stands_still((0..500).map(|second| (second % 60 > 0).then_some(7))));
    }

    /// What two files give when this shell script is the worker.
    fn read_with(script: Option<&str>) -> Vec<About> {
        let folder = tempfile::tempdir().unwrap();
        let program = folder.path().join("worker");
        if let Some(script) = script {
            // A file that this process has open for writing could not be run by another test's child.
            let write = format!("cat > {0} <<'END'\n#!/bin/sh\n{script}\nEND", program.display());
            assert!(Command::new("sh").args(["-c", &write]).status().unwrap().success());
            std::fs::set_permissions(&program, PermissionsExt::from_mode(0o700)).unwrap();
        }
        let request = Request {
            bytes: "fn one() -> u8 { 1 }".into(),
            language: Language::named("rust").unwrap(),
            extension: "rs".into(),
            reading: Reading::default(),
            may_be_generated: false,
        };
        let workers = Workers { program: Some(program), idle: Mutex::default() };
        let records = workers.examine_all(vec![request; 2]).into_iter().map(Result::unwrap);
        let all = records.map(|record| record.tokens.unwrap());
        all.inspect(|tokens| assert_eq!(tokens.symbols.len(), 9))
            .map(|it| it.about.clone())
            .collect()
    }

    #[test]
    fn without_a_worker_files_are_parsed_here_and_are_not_for_the_cache() {
        for script in [None, Some("exit 1"), Some("echo another program")] {
            let read = read_with(script);
            assert!(read.len() == 2 && read.iter().all(|it| it.is_makeshift), "{script:?}");
            assert!(read.iter().all(|about| about.blind_spots.is_empty()), "{script:?}");
        }
    }

    #[test]
    fn a_file_on_which_workers_end_goes_to_the_lexer_and_is_not_for_the_cache() {
        let read =
            read_with(Some(r"printf '\020\0\0\0\0\0\0\0clonefind worker'; head -c 1; exit 1"));
        assert!(read.len() == 2 && read.iter().all(|about| about.is_makeshift));
        assert!(read.iter().all(|about| about.blind_spots == [(BlindSpot::Unparsed, 1)]));
    }
}
