//! Parses in child processes, so that a grammar that crashes does not end the scan.
//!
//! Most grammars have a scanner in hand-written C, and several of those abort on rare input. No
//! thread can survive that. A worker is this same program, started with a variable set.

use std::io::{self, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use itertools::Itertools;

use super::examine::{Outcome, Reading, Request};
use super::record::Record;
use crate::source::SkipReason;
use crate::syntax::{ACTIVITY, Language, ParserChoice};

const VARIABLE: &str = "CLONEFIND_PARSER_WORKER";
const GREETING: &[u8] = b"clonefind worker";
/// A scanner that loops takes no step and reads nothing, so no limit on work would ever stop it.
const SECONDS_WITHOUT_A_STEP: u32 = 60;
const FAILURES: [SkipReason; 2] = [SkipReason::ParserLimit, SkipReason::NoCode];

static PROGRAM: OnceLock<PathBuf> = OnceLock::new();

/// A request without its bytes: the language, extension, `as_written`, encoding, `may_be_generated`
/// and the parsers to try.
type Header = (usize, String, bool, Option<String>, bool, ParserChoice);
/// The number of its reason, and its details.
type Refusal = (usize, Option<String>);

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
        let (mut seen, mut idle) = (0, 0);
        while idle < SECONDS_WITHOUT_A_STEP {
            std::thread::sleep(Duration::from_secs(1));
            let before = std::mem::replace(&mut seen, ACTIVITY.load(Relaxed));
            idle = if IS_BUSY.load(Relaxed) && before == seen { idle + 1 } else { 0 };
        }
        std::process::exit(1);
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

/// Two messages: an optional refusal, and the record if there is none.
fn answer((header, bytes): (Header, Vec<u8>)) -> io::Result<[Vec<u8>; 2]> {
    let (language, extension, as_written, encoding, may_be_generated, parsers) = header;
    let language = Language::numbered(language).ok_or(io::ErrorKind::InvalidData)?;
    let encoding = encoding.and_then(|name| encoding_rs::Encoding::for_label(name.as_bytes()));
    let reading = Reading { as_written, encoding };
    ACTIVITY.fetch_add(1, Relaxed);
    let number = |reason| FAILURES.iter().position(|&known| known == reason).unwrap_or(0);
    let request = Request { bytes, language, extension, reading, may_be_generated };
    let (refusal, record): (Option<Refusal>, _) = match request.examine(parsers) {
        Ok(record) => (None, record.encode()),
        Err((reason, detail)) => (Some((number(reason), detail)), Vec::new()),
    };
    Ok([bitcode::encode(&refusal), record])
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

/// The workers that wait for a file. There are never more than threads that ask.
#[derive(Default)]
pub(crate) struct Workers(Mutex<Vec<Worker>>);

impl Workers {
    /// Sends several files at once, as waking a worker takes longer than parsing a small one.
    pub(super) fn examine_all(&self, requests: Vec<Request>) -> Vec<Outcome> {
        let needs_worker = |request: &Request| request.language.has_scanner(&request.extension);
        let together = || {
            let used = self.idle().pop();
            let mut worker = used.or_else(Worker::start)?;
            let outcomes = worker.ask(&requests, ParserChoice::All).ok()?;
            self.idle().push(worker);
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
            self.idle().push(worker);
            outcome
        };
        // A used worker may have been harmed by an earlier file, so only a new one's death counts.
        let used = self.idle().pop();
        if let Some(outcome) = used.and_then(|worker| ask(worker, ParserChoice::All)) {
            return outcome;
        }
        if PROGRAM.get().is_none() {
            return request.examine(ParserChoice::Safe);
        } else if let Some(outcome) = Worker::start().and_then(|new| ask(new, ParserChoice::All)) {
            return outcome;
        }
        let mut record = match Worker::start() {
            None => request.examine(ParserChoice::Safe),
            Some(new) => {
                let second = request.language.has_second_parser().then_some(new);
                let outcome = second.and_then(|new| ask(new, ParserChoice::TreeSitter));
                outcome.unwrap_or_else(|| request.examine(ParserChoice::None))
            }
        }?;
        if let Some(tokens) = record.tokens.as_mut().and_then(Arc::get_mut) {
            tokens.about.is_makeshift = true;
        }
        Ok(record)
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Worker>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Workers {
    /// An idle worker ends by itself when its input does, and so a profiling build writes its counts.
    fn drop(&mut self) {
        let idle = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        idle.iter_mut().for_each(|worker| drop(worker.child.stdin.take()));
        idle.iter_mut().for_each(|worker| drop(worker.child.wait()));
    }
}

struct Worker {
    child: Child,
    output: BufReader<ChildStdout>,
}

impl Worker {
    fn start() -> Option<Worker> {
        let mut command = Command::new(PROGRAM.get()?);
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
        let header = |request: &Request| -> Header {
            let Request { language, extension, reading, may_be_generated, .. } = request;
            let encoding = reading.encoding.map(|encoding| encoding.name().into());
            (
                language.index,
                extension.clone(),
                reading.as_written,
                encoding,
                *may_be_generated,
                parsers,
            )
        };
        let headers = bitcode::encode(&requests.iter().map(header).collect_vec());
        let input = self.child.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?;
        send(input, [&headers].into_iter().chain(requests.iter().map(|request| &request.bytes)))?;
        requests.iter().map(|_| self.next_outcome()).collect()
    }

    fn next_outcome(&mut self) -> io::Result<Outcome> {
        let refusal: Option<Refusal> = decode(&receive(&mut self.output)?)?;
        let record = receive(&mut self.output)?;
        Ok(match refusal {
            None => Ok(Record::decode(&record).ok_or(io::ErrorKind::InvalidData)?),
            Some((reason, detail)) => Err((FAILURES[reason % FAILURES.len()], detail)),
        })
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}
