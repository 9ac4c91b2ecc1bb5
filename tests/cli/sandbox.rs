//! A scratch folder to run the program in, cut off from the user's cache and git settings.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_clonefind");

pub struct Sandbox {
    home: tempfile::TempDir,
}

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Sandbox {
        let sandbox = Sandbox { home: tempfile::tempdir().unwrap() };
        fs::create_dir(sandbox.path("")).unwrap();
        sandbox
    }

    pub fn with(files: &[(&str, &str)]) -> Sandbox {
        let sandbox = Sandbox::new();
        files.iter().for_each(|(path, text)| sandbox.write(path, text));
        sandbox
    }

    /// A git repository with these files committed, if there are any.
    pub fn repository(files: &[(&str, &str)]) -> Sandbox {
        let sandbox = Sandbox::with(files);
        sandbox.git("init -q -b main");
        if !files.is_empty() {
            sandbox.commit();
        }
        sandbox
    }

    /// Another sandbox, with a clone of this repository.
    pub fn cloned(&self, flags: &str) -> Sandbox {
        let clone = Sandbox::new();
        self.git("config uploadpack.allowFilter true");
        self.git("config uploadpack.allowAnySHA1InWant true");
        clone.git(&format!("clone -q {flags} file://{} .", self.path("").display()));
        clone
    }

    pub fn path(&self, path: impl AsRef<Path>) -> PathBuf {
        self.home.path().join("work").join(path)
    }

    pub fn address(&self, path: &str) -> String {
        let path = self.path(path).display().to_string().replace(std::path::MAIN_SEPARATOR, "/");
        format!("file:///{}", path.trim_start_matches('/'))
    }

    pub fn cache(&self) -> PathBuf {
        self.home.path().join("cache")
    }

    /// Puts a file in the cache's place, which stops even root from writing to it.
    pub fn block_cache(&self) {
        fs::write(self.cache(), "").unwrap();
    }

    pub fn cache_entries(&self) -> Vec<PathBuf> {
        let all = walkdir::WalkDir::new(self.cache()).sort_by_file_name().into_iter().flatten();
        all.filter(|entry| entry.file_type().is_file()).map(|entry| entry.into_path()).collect()
    }

    pub fn write(&self, path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap()
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.path(""))
            .env_clear()
            .env("PATH", std::env::var_os("PATH").unwrap());
        command.env("HOME", self.home.path()).env("CLONEFIND_CACHE_DIR", self.cache());
        command.env("GIT_CONFIG_NOSYSTEM", "1");
        for role in ["AUTHOR", "COMMITTER"] {
            command
                .env(format!("GIT_{role}_NAME"), "test")
                .env(format!("GIT_{role}_EMAIL"), "test@example.com");
        }
        command
    }

    /// The program with arguments, which are split at blanks.
    pub fn clonefind(&self, arguments: &str) -> Command {
        let mut command = self.command(PROGRAM);
        command.args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.clonefind(arguments))
    }

    pub fn run_in(&self, folder: &str, arguments: &str) -> Run {
        Run::of(self.clonefind(arguments).current_dir(self.path(folder)))
    }

    pub fn json(&self, arguments: &str) -> Value {
        self.run(&format!("{arguments} --format json")).json()
    }

    /// Kills one of four runs that start at once, when it is time. Gives what the others and a later one print.
    pub fn race_and_kill(&self, arguments: &str, is_time: impl Fn() -> bool) -> Vec<String> {
        let start =
            || self.clonefind(arguments).stdout(std::process::Stdio::piped()).spawn().unwrap();
        let (mut victim, others) = (start(), [start(), start(), start()]);
        while !is_time() && victim.try_wait().unwrap().is_none() {}
        victim.kill().and_then(|()| victim.wait()).unwrap();
        let outputs =
            others.map(|run| String::from_utf8(run.wait_with_output().unwrap().stdout).unwrap());
        outputs.into_iter().chain([self.run(arguments).stdout]).collect()
    }

    pub fn try_git(&self, arguments: &str) -> Run {
        Run::of(self.command("git").args(arguments.split_whitespace()))
    }

    pub fn git(&self, arguments: &str) -> String {
        self.try_git(arguments).expect(0).stdout
    }

    pub fn commit(&self) {
        self.git("add -A");
        self.git("commit -q --no-verify -m change");
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Run {
        let Output { status, stdout, stderr } = command.output().unwrap();
        let [stdout, stderr] =
            [stdout, stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Run { status: status.code().unwrap_or(-1), stdout, stderr }
    }

    #[track_caller]
    pub fn expect(self, status: i32) -> Run {
        assert_eq!(self.status, status, "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Run {
        assert!(self.stdout.contains(text), "no `{text}` in:\n{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn warns(self, text: &str) -> Run {
        let is_it = |line: &str| line.starts_with("clonefind: warning: ") && line.contains(text);
        assert!(self.stderr.lines().any(is_it), "no warning `{text}` in:\n{}", self.stderr);
        self
    }

    /// Exit status 2, nothing on standard output, and a message that holds `text`.
    #[track_caller]
    pub fn fails_with(self, text: &str) {
        assert!(self.stderr.contains(text), "no `{text}` in:\n{}", self.stderr);
        assert_eq!(self.expect(2).stdout, "");
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

#[track_caller]
pub fn items(array: &Value) -> &[Value] {
    array.as_array().unwrap()
}

/// A group's reference, then its copies.
pub fn regions(group: &Value) -> Vec<&Value> {
    let copies = items(&group["copies"]).iter().map(|copy| &copy["region"]);
    std::iter::once(&group["reference"]).chain(copies).collect()
}

/// `path:first-last`.
pub fn place(region: &Value) -> String {
    format!(
        "{}:{}-{}",
        region["path"].as_str().unwrap(),
        region["start"]["line"],
        region["end"]["line"]
    )
}

/// Each group as the places of its regions, with blanks between them.
pub fn places(report: &Value) -> Vec<String> {
    let of_group = |group| regions(group).into_iter().map(place).collect::<Vec<_>>().join(" ");
    items(&report["groups"]).iter().map(of_group).collect()
}

/// Each skipped file as `path reason`.
pub fn skipped(report: &Value) -> Vec<String> {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    items(&report["skipped"])
        .iter()
        .map(|file| text(&file["path"]) + " " + &text(&file["reason"]))
        .collect()
}
