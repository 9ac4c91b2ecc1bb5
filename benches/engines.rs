//! Times every search engine and prints Markdown tables of nanoseconds per location.
//!
//! `cargo bench --bench engines -- FOLDER` searches the source files in FOLDER, and then made-up
//! repetitive text, where the direct scan is at its worst. Everything runs on one thread.

use std::hint::black_box;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};
use std::{fs, io};

use clonefind::matching::search::{Engine, Names, Options, Searcher};
use clonefind::matching::{Class, Symbol};
use rustc_hash::FxHashMap;

const LENGTHS: [usize; 6] = [16, 40, 256, 1024, 4096, 16_384];
const MISMATCHES: [usize; 5] = [0, 2, 8, 32, 512];
const FILES_PER_BATCH: usize = 40;
const REPETITIVE_LENGTH: usize = 1 << 20;

/// An engine that needs longer than this for the text is timed on a prefix.
const PATIENCE: Duration = Duration::from_millis(60);
const MOST_ROUNDS: u32 = 15;

fn main() -> ExitCode {
    let Some(folder) = std::env::args().skip(1).find(|argument| !argument.starts_with("--")) else {
        eprintln!("usage: cargo bench --bench engines -- FOLDER");
        return ExitCode::from(2);
    };
    let code = match read_text(Path::new(&folder)) {
        Ok(code) => code,
        Err(error) => {
            eprintln!("cannot read {folder}: {error}");
            return ExitCode::from(2);
        }
    };
    if code.len() < 4 * LENGTHS[LENGTHS.len() - 1] {
        eprintln!("{folder} has only {} tokens, too few for the longest pattern", code.len());
        return ExitCode::from(2);
    }
    println!("Nanoseconds per location. A figure in brackets is the prefix that was timed.");
    print_table("Source code", &code, |length| code[code.len() / 2..][..length].to_vec());

    let rows = repetitive_text();
    print_table("Repetitive text", &rows, |length| rows[..length].to_vec());
    ExitCode::SUCCESS
}

/// The tokens of the folder's files, which are all taken to be in the first one's language.
fn read_text(folder: &Path) -> io::Result<Vec<Symbol>> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter();
    let mut files = entries.map(|entry| Ok(entry?.into_path())).collect::<io::Result<Vec<_>>>()?;
    files.retain(|file| file.is_file());
    let (mut ids, mut text) = (FxHashMap::default(), Vec::new());
    let scratch = tempfile::tempdir()?;
    // One process for each file would take longer than the benchmark.
    for batch in files.chunks(FILES_PER_BATCH) {
        let joined =
            scratch.path().join("batch").with_extension(files[0].extension().unwrap_or_default());
        fs::write(
            &joined,
            batch.iter().map(fs::read).collect::<io::Result<Vec<_>>>()?.join(&b'\n'),
        )?;
        let output =
            Command::new(env!("CARGO_BIN_EXE_clonefind")).arg("tokens").arg(&joined).output()?;
        if !output.status.success() {
            return Err(io::Error::other(String::from_utf8_lossy(&output.stderr).into_owned()));
        }
        for row in String::from_utf8_lossy(&output.stdout).lines() {
            let mut fields = row.split('\t').skip(1);
            let class = match fields.next() {
                Some("name") => Class::Name,
                Some("number") => Class::Number,
                Some("string") => Class::String,
                _ => Class::Static,
            };
            let next = ids.len() as u32;
            text.push(Symbol::new(
                class,
                *ids.entry(fields.next().map(String::from)).or_insert(next),
            ));
        }
    }
    Ok(text)
}

/// A table of `0, 0, 0,` in which about one entry in 2,000 is something else.
fn repetitive_text() -> Vec<Symbol> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut entry =
        || Symbol::new(Class::Number, if rng.u32(..2000) == 0 { rng.u32(1..4) } else { 0 });
    (0..REPETITIVE_LENGTH / 2).flat_map(|_| [entry(), Symbol::new(Class::Static, 0)]).collect()
}

fn print_table(title: &str, text: &[Symbol], pattern_of: impl Fn(usize) -> Vec<Symbol>) {
    let engines: Vec<&str> = Engine::ALL.iter().map(|engine| engine.name()).collect();
    println!("\n## {title}, {} symbols\n", text.len());
    println!("| names | m | k | holes | {} | auto / best |", engines.join(" | "));
    println!("|---|{}", "--:|".repeat(engines.len() + 4));
    for names in [Names::Renamed, Names::Exact] {
        for length in LENGTHS {
            let solid = MISMATCHES.into_iter().filter(|k| 2 * k < length).map(|k| (k, 0));
            for (k, holes) in solid.chain([(2, length / 16)]) {
                let mut pattern = pattern_of(length);
                pattern.iter_mut().skip(7).step_by(16).take(holes).for_each(|s| *s = Symbol::HOLE);
                let cells = row(&pattern, text, Options::default().names(names).k(k));
                println!("| {names:?} | {length} | {k} | {holes} | {cells} |");
            }
        }
    }
}

fn row(pattern: &[Symbol], text: &[Symbol], options: Options) -> String {
    let start = |&engine: &Engine| {
        let searcher = Searcher::new(pattern, options.engine(engine)).ok()?;
        Some(Timing::start(engine, searcher, pattern.len(), text))
    };
    let mut timings: Vec<Option<Timing>> = Engine::ALL.iter().map(start).collect();
    // Taking turns exposes the engines to the same caches and the same noise.
    for round in 1..=MOST_ROUNDS {
        for timing in timings.iter_mut().flatten().filter(|t| t.least * round <= 2 * PATIENCE) {
            timing.least = timing.least.min(timing.time());
        }
    }
    let least_of = |auto: bool| {
        let chosen = timings.iter().flatten().filter(|t| (t.engine == Engine::Auto) == auto);
        chosen.map(Timing::nanoseconds).fold(f64::INFINITY, f64::min)
    };
    let cell = |timing: &Option<Timing>| match timing {
        None => "-".to_owned(),
        Some(timing) if timing.prefix.len() == text.len() => format!("{:.2}", timing.nanoseconds()),
        Some(timing) => format!("{:.2} ({} K)", timing.nanoseconds(), timing.locations >> 10),
    };
    let cells: Vec<String> = timings.iter().map(cell).collect();
    format!("{} | {:.2}", cells.join(" | "), least_of(true) / least_of(false))
}

struct Timing<'a> {
    engine: Engine,
    searcher: Searcher,
    prefix: &'a [Symbol],
    locations: usize,
    least: Duration,
}

impl<'a> Timing<'a> {
    /// Sizes the prefix. These runs also pay for what the searcher builds on first use.
    fn start(
        engine: Engine,
        searcher: Searcher,
        pattern_length: usize,
        text: &'a [Symbol],
    ) -> Self {
        let all = text.len() - pattern_length + 1;
        let mut timing =
            Timing { engine, searcher, prefix: &[], locations: 0, least: Duration::ZERO };
        while timing.locations < all && timing.least < PATIENCE / 2 {
            timing.locations = all.min((4 * timing.locations).max(1 << 10));
            timing.prefix = &text[..timing.locations + pattern_length - 1];
            timing.least = timing.time();
            if timing.least >= PATIENCE / 2 {
                timing.least = timing.time();
            }
        }
        timing
    }

    fn time(&self) -> Duration {
        let started = Instant::now();
        black_box(self.searcher.find(black_box(self.prefix)));
        started.elapsed()
    }

    fn nanoseconds(&self) -> f64 {
        self.least.as_nanos() as f64 / self.locations as f64
    }
}
