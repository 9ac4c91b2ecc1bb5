//! The four tools. Each call looks at the disk afresh.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rmcp::model::{JsonObject, Tool, ToolAnnotations};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::corpus::Workspace;
use crate::jobs::{self, Job, Sought, Tree, USUAL_SIMILAR};
use crate::progress::{Progress, Silent};
use crate::report::{Format, Presentation, Report, log_safe, write_existing};
use crate::server::Folder;
use crate::source::{Scope, path_text, real_path};
use crate::syntax::Language;
use crate::{Changes, Error};

const USUAL_LIMIT: usize = 10;
const MOST_LIMIT: usize = 50;
const LONGEST_CODE: usize = 200_000;
const SCANS_REMEMBERED: usize = 4;

fn tool(name: &'static str, about: &'static str, properties: Value, required: &[&str]) -> Tool {
    let schema = json!({ "type": "object", "properties": properties, "required": required });
    Tool::new(name, about, rmcp::model::object(schema))
        .with_annotations(ToolAnnotations::new().read_only(true).open_world(false))
}

pub(super) fn all() -> Vec<Tool> {
    let text = |description: &str| json!({ "type": "string", "description": description });
    vec![
        tool(
            "find_existing",
            "Call this before you add a function or a block of more than a few lines. It tells where the repository \
             already has that code, even renamed or edited, with the function's name and signature, so that you can \
             call it instead of writing a copy. After those places come the functions that are most like it. To ask \
             before you write, give a description or just a signature.",
            json!({
                "code": text("The code that you are about to write: one function or block, or its signature"),
                "description": text("What it is to do, in the words that its names would have, such as: parse a duration string"),
                "language": text(&format!("Needed with code. A language, or a file extension: {}", Language::names())),
            }),
            &[],
        ),
        tool(
            "check_changes",
            "Call this after you edit code, and before you commit or say that you are done. It lists the copies that \
             the saved changes add, pastes that kept an old name, and other copies of edited code that lack the same \
             edit, with a patch.",
            json!({ "since": text("A git ref, such as origin/main, to check all changes since. By default, the uncommitted ones") }),
            &[],
        ),
        tool(
            "list_clones",
            "Call this when you are asked to reduce duplication, or before you refactor a file. It lists the families \
             of duplicated code that are most worth merging, each with an id for show_clone.",
            json!({
                "path": text("Lists only what touches this file or folder of the repository"),
                "limit": { "type": "integer", "minimum": 1, "maximum": MOST_LIMIT, "description": format!("How many to list; {USUAL_LIMIT} by default") },
            }),
            &[],
        ),
        tool(
            "show_clone",
            "Call this before you act on a finding of list_clones or check_changes. It gives the code, what differs \
             between the copies, and what a shared helper would have to take.",
            json!({ "id": text("The finding's id") }),
            &["id"],
        ),
    ]
}

#[derive(Deserialize)]
struct FindExisting {
    #[serde(default)]
    code: String,
    #[serde(default)]
    description: String,
    language: Option<String>,
}

#[derive(Deserialize)]
struct CheckChanges {
    since: Option<String>,
}

#[derive(Deserialize)]
struct ListClones {
    path: Option<PathBuf>,
    limit: Option<std::num::NonZeroUsize>,
}

#[derive(Deserialize)]
struct ShowClone {
    id: String,
}

#[derive(Clone, PartialEq)]
enum Scan {
    Whole,
    /// A path from the root.
    Focus(PathBuf),
    Changes(Changes),
}

pub(super) struct Toolbox {
    folder: Folder,
    /// The latest first. An id is looked for by running them again, so that its code is never stale.
    recent: VecDeque<Scan>,
    /// Set when the client gives up the call that is under way.
    is_cancelled: Arc<AtomicBool>,
}

/// Unknown arguments are let be, as clients add their own.
fn parsed<T: DeserializeOwned>(arguments: JsonObject) -> Result<T, Error> {
    serde_json::from_value(arguments.into())
        .map_err(|error| Error::new(format!("bad arguments: {error:.300}")))
}

fn text_of(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Result<String, Error> {
    let mut bytes = Vec::new();
    write(&mut bytes).map_err(|error| Error::new(error.to_string()))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn answer(report: &Report, limit: usize) -> Result<String, Error> {
    text_of(|out| {
        let presentation = Presentation { top: Some(limit), ..Default::default() };
        let notes = report.present(Format::Agent, presentation, out)?;
        let untold = report.warnings.len().checked_sub(USUAL_LIMIT).filter(|&count| count > 0);
        let untold = untold.map(|count| format!("left out {count} of the warnings"));
        let notes = report.warnings.iter().take(USUAL_LIMIT).chain(&untold).chain(&notes);
        out.extend(notes.flat_map(|text| note(text).into_bytes()));
        Ok(())
    })
}

fn note(text: &str) -> String {
    format!("Note: {}\n", log_safe(text))
}

impl Toolbox {
    pub fn new(folder: Folder) -> Toolbox {
        Toolbox { folder, recent: VecDeque::new(), is_cancelled: Arc::default() }
    }

    /// `None` if there is no such tool.
    pub fn call(
        &mut self,
        name: &str,
        arguments: JsonObject,
        is_cancelled: Arc<AtomicBool>,
    ) -> Option<Result<String, Error>> {
        self.is_cancelled = is_cancelled;
        let answer = match name {
            "find_existing" => parsed(arguments).and_then(|asked| self.find_existing(asked)),
            "check_changes" => parsed(arguments).and_then(|asked| self.check_changes(asked)),
            "list_clones" => parsed(arguments).and_then(|asked| self.list_clones(asked)),
            "show_clone" => parsed(arguments).and_then(|asked| self.show_clone(asked)),
            _ => return None,
        };
        let notice = self.folder.notice.take_if(|_| answer.is_ok());
        Some(answer.map(|text| text + &notice.as_deref().map(note).unwrap_or_default()))
    }

    fn find_existing(&mut self, asked: FindExisting) -> Result<String, Error> {
        let FindExisting { code, description, language } = asked;
        if code.len().max(description.len()) > LONGEST_CODE {
            return Err(Error::new(format!(
                "the code or description has over {LONGEST_CODE} bytes; give one function or block"
            )));
        } else if !code.is_empty() && language.is_none() {
            return Err(Error::new("give the `language` of the code too"));
        }
        let (options, progress) = (&self.folder.options()?, &Silent(&self.is_cancelled));
        let workspace = Workspace { options, folder: &self.folder.path, progress };
        // Listing reads the config's own languages.
        let tree = &Tree::list(workspace)?;
        let language = language.as_deref().map(Language::named).transpose()?;
        let exact = language.map(|language| jobs::find_existing(workspace, tree, &code, language));
        let exact = exact.transpose()?.flatten();
        let plan = Sought::Plan { code: &code, language, description: &description };
        let alike = Job::Similar(plan, USUAL_SIMILAR).run_on(tree, workspace)?;
        text_of(|out| write_existing(exact, alike, out))
    }

    fn check_changes(&mut self, CheckChanges { since }: CheckChanges) -> Result<String, Error> {
        let uncommitted = self.folder.uncommitted()?;
        let uncommitted = uncommitted.ok_or_else(|| Error::new("this folder is in no git repository, so it has no changes; call list_clones with a path"))?;
        let changes = since.filter(|since| !since.is_empty()).map_or(uncommitted, Changes::Since);
        answer(&self.run_and_remember(Scan::Changes(changes))?, USUAL_LIMIT)
    }

    fn list_clones(&mut self, ListClones { path, limit }: ListClones) -> Result<String, Error> {
        let scan = path.map_or(Ok(Scan::Whole), |path| self.focus_on(&path))?;
        let limit = limit.map_or(USUAL_LIMIT, |limit| limit.get());
        let mut text = answer(&self.run_and_remember(scan)?, limit.min(MOST_LIMIT))?;
        if limit > MOST_LIMIT {
            text += &note(&format!("the limit is at most {MOST_LIMIT}"));
        }
        Ok(text)
    }

    fn show_clone(&mut self, ShowClone { id }: ShowClone) -> Result<String, Error> {
        let usual = self.folder.uncommitted()?.map(Scan::Changes).into_iter().chain([Scan::Whole]);
        let mut scans = Vec::from(self.recent.clone());
        scans.extend(usual.filter(|scan| !self.recent.contains(scan)));
        let mut failure = String::new();
        let is_id = !id.is_empty() && id.bytes().all(|digit| digit.is_ascii_hexdigit());
        for scan in scans.iter().filter(|_| is_id) {
            match self.run(scan) {
                Ok(mut report) => {
                    if report.keep_only(&id).is_ok() && !report.shows_nothing() {
                        return answer(&report, 1);
                    }
                }
                // Its ref may be gone, and another scan may still have the finding.
                Err(cause) => {
                    Silent(&self.is_cancelled).check()?;
                    failure = format!(". One search for it failed: {cause}");
                }
            }
        }
        Err(Error::new(format!(
            "no single finding has the id `{id:.40}`; if you fixed it, no such clone is left. Else call list_clones or check_changes again{failure}"
        )))
    }

    /// One answer for all that is missing or outside, so that it tells nothing of what lies there.
    fn focus_on(&self, path: &Path) -> Result<Scan, Error> {
        let folder = &self.folder.path;
        let whole = real_path(folder.join(path)).ok().filter(|whole| whole.starts_with(folder));
        let whole = whole
            .ok_or_else(|| Error::at("list", path, "the workspace has no such file or folder"))?;
        Ok(if whole == *folder {
            Scan::Whole
        } else {
            Scan::Focus(path_text(Scope::of(&[], folder)?.relative(&whole)).into())
        })
    }

    fn run_and_remember(&mut self, scan: Scan) -> Result<Report, Error> {
        let report = self.run(&scan)?;
        self.recent.retain(|known| *known != scan);
        self.recent.push_front(scan);
        self.recent.truncate(SCANS_REMEMBERED);
        Ok(report)
    }

    fn run(&mut self, scan: &Scan) -> Result<Report, Error> {
        let mut options = self.folder.options()?;
        match scan {
            Scan::Whole => {}
            Scan::Focus(path) => options.focus = vec![path.clone()],
            Scan::Changes(changes) => options.changes = Some(changes.clone()),
        }
        let (folder, progress) = (&self.folder.path, &Silent(&self.is_cancelled));
        Job::Scan.run(Workspace { options: &options, folder, progress }).map(Report::of)
    }
}
