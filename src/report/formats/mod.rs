//! A writer for each format.

mod agent;
mod badge;
mod cpd_xml;
mod details;
mod digest;
mod existing;
mod fold;
mod gate;
mod github;
mod gitlab;
mod html;
mod json;
mod line_hash;
mod listing;
mod markdown;
mod matches;
mod page;
mod patch;
mod rdjson;
mod sarif;
mod side_by_side;
mod similar;
mod sonar;
mod strips;
mod tables;
mod text;
mod trend;
mod twins;
mod upstream;

use std::io::{self, Write};

pub(crate) use existing::write_existing;
pub(crate) use json::{SCHEMA_VERSION, Streamed, write_json};

use super::{Report, Topic, log_safe};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// For people
    Text,
    /// The whole report model
    Json,
    /// For GitHub code scanning
    Sarif,
    /// For GitLab Code Quality
    Gitlab,
    /// For reviewdog
    Rdjson,
    /// Annotations for GitHub Actions
    Github,
    /// For Jenkins and other readers of PMD's CPD
    CpdXml,
    /// A pull-request comment
    Markdown,
    /// One page to browse, which works offline
    Html,
    /// The patches for missed twins, for `git apply`
    Patch,
    /// Few tokens, for a coding agent
    Agent,
    /// For SonarQube, as generic issues
    Sonar,
    /// An SVG badge with the share of duplicated lines
    Badge,
}

/// What a report had to leave out and why, in clauses to pass on to the user.
pub type Notes = Vec<String>;

/// The result of a command other than a scan, which has these two formats.
pub(crate) trait Answer {
    fn write_text(self, colour: bool, out: &mut dyn Write) -> io::Result<()>;
    fn write_json(self, out: &mut dyn Write) -> io::Result<()>;
}

/// Choices that only the formats for people have.
#[derive(Clone, Default)]
pub(crate) struct Presentation {
    pub colour: bool,
    pub show_code: bool,
    /// Leaves the list of all groups out.
    pub is_terminal: bool,
    /// How many families to tell of, if the user chose.
    pub top: Option<usize>,
    /// The paths from the root that `--focus` named.
    pub focus: Vec<std::path::PathBuf>,
    pub offers_init: bool,
    /// The terminal's columns.
    pub width: Option<usize>,
    /// The paths and flags that repeat the scan, but for those that choose its changes.
    pub arguments: Vec<String>,
    /// What a path from the root is appended to, to link to its file.
    pub address: Option<String>,
}

impl Presentation {
    /// It also works once the change is committed, and in another checkout.
    fn command_for(&self, report: &Report, flags: &str) -> String {
        let changes = match (&report.parent, &report.newly_accepted) {
            (Some(commit), _) => Some(format!("--since {commit:.10}")),
            (None, accepted) => accepted.as_ref().map(|_| "--staged".into()),
        };
        let words = ["clonefind".into()].into_iter().chain(self.arguments.clone()).chain(changes);
        log_safe(&words.chain([flags.into()]).collect::<Vec<_>>().join(" ")).into()
    }
}

impl Report {
    /// Writes the report as it goes, without colour. Give it a buffered writer.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<Notes> {
        self.present(format, Presentation::default(), out)
    }

    pub(crate) fn present(
        &self,
        format: Format,
        presentation: Presentation,
        out: &mut dyn Write,
    ) -> io::Result<Notes> {
        match format {
            Format::Text | Format::Agent if matches!(self.topic, Topic::Similar(_)) => {
                similar::write(self, presentation.colour && format == Format::Text, out)
            }
            Format::Text => text::write(self, presentation, out),
            Format::Json => json::write(self, out).map(|()| Notes::new()),
            Format::Sarif => sarif::write(self, out),
            Format::Gitlab => gitlab::write(self, out),
            Format::Rdjson => rdjson::write(self, out),
            Format::Github => github::write(self, out),
            Format::CpdXml => cpd_xml::write(self, out),
            Format::Markdown => markdown::write(self, &presentation, out),
            Format::Patch if self.is_on_upstream() => upstream::write_patches(self, out),
            Format::Patch => patch::write(self, out),
            Format::Agent => agent::write(self, presentation.top, out),
            Format::Sonar => sonar::write(self, out),
            Format::Badge => badge::write(self, out),
            Format::Html => html::write(self, &presentation, out),
        }
    }
}
