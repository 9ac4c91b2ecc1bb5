//! What a report says. These types serialise to the JSON of docs/reference/report.md.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::syntax::Point;

/// One reference and its copies.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Group<'a> {
    /// From content: it survives moved lines, reformatting and renamed files.
    pub id: String,
    pub language: &'a str,
    /// Whether it fails the run, or only warns.
    pub fails: bool,
    /// Whether all of its regions are in tests.
    #[serde(rename = "test", skip_serializing_if = "std::ops::Not::not")]
    pub is_test: bool,
    pub reference: Region<'a>,
    pub copies: Vec<CodeCopy<'a>>,
    /// Under `--show`, if the language's data can tell and the reference lies in one function.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub helper: Option<super::SharedHelper<'a>>,
}

/// Groups that a maintainer would take on as one job.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Family {
    /// From the content of its longest group.
    pub id: String,
    /// The ids of its groups. The one to look at comes first.
    pub groups: Vec<String>,
    /// Made of the names of functions, files or folders.
    pub title: String,
    /// The lines of code that merging would remove, less those of the helpers and their calls.
    pub lines: usize,
    /// Whether that is worth a maintainer's time. Those that are come first.
    #[serde(rename = "worth")]
    pub is_worth_it: bool,
    /// Whether all of its regions are in tests.
    #[serde(rename = "test")]
    pub is_test: bool,
    /// Short clauses on why it stands where it does.
    pub why: Vec<String>,
    /// The past commits that edited two regions of its first group, the latest first.
    pub in_step: Vec<String>,
    /// Whether those were looked for. They are only under `--history` and `--show`, for the leading families.
    #[serde(rename = "followed")]
    pub is_followed: bool,
    #[serde(skip)]
    pub(crate) timeline: Option<crate::find::rank::Timeline>,
}

impl Family {
    pub(super) fn saving(&self) -> String {
        format!("saves {}", super::counted(self.lines, "line", "lines"))
    }
}

/// A region, and how it differs from its reference.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CodeCopy<'a> {
    pub region: Region<'a>,
    pub distance: usize,
    /// From the reference's names to the copy's. Names that are not listed stay.
    pub bijection: Vec<Rename<'a>>,
    /// The same for numbers and strings.
    pub literals: Vec<Rename<'a>>,
    pub mismatches: Vec<Mismatch<'a>>,
    pub gaps: Vec<Gap<'a>>,
    /// For each gap that is short and holds no statement: the reference's code, and the copy's.
    #[serde(skip)]
    pub(crate) gap_code: Vec<Option<[String; 2]>>,
    #[serde(skip)]
    pub(crate) gap_spans: Vec<[crate::corpus::Span; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Region<'a> {
    /// From the report's root, with `/`.
    pub path: &'a str,
    pub start: Point,
    /// Exclusive.
    pub end: Point,
    pub tokens: usize,
    /// The name of the definition that it starts in.
    pub function: Option<&'a str>,
    /// Whether the changes added it, or the baseline lacks it. False in a plain scan.
    #[serde(rename = "new", skip_serializing_if = "std::ops::Not::not")]
    pub is_new: bool,
    #[serde(skip)]
    pub(crate) span: crate::corpus::Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Rename<'a> {
    pub from: &'a str,
    pub to: &'a str,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Mismatch<'a> {
    pub reference: Token<'a>,
    pub copy: Token<'a>,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Token<'a> {
    pub text: &'a str,
    pub start: Point,
    /// Exclusive.
    pub end: Point,
}

/// What stands between two matching pieces. At least one side has something.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Gap<'a> {
    pub reference: Option<Region<'a>>,
    pub copy: Option<Region<'a>>,
    pub kind: GapKind,
}

/// What kind of difference a gap is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum GapKind {
    /// Statements were added, removed or rewritten.
    Statements,
    /// The other side has the same code in another gap.
    Moved,
    /// Only braces or indentation, as around the body of an `if`.
    Block,
    /// Part of a statement or signature, such as an argument, a type or an expression for a name.
    InStatement,
}

/// A name that a paste kept, where the rest of the paste suggests another.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Suspect<'a> {
    /// From content, like a group's.
    pub id: String,
    /// The one token.
    pub region: Region<'a>,
    pub found: &'a str,
    pub expected: &'a str,
    /// The code that was copied.
    pub source: Region<'a>,
    /// The pasted code, which holds `region`.
    pub paste: Region<'a>,
    /// The token of `source` that `region` was copied from.
    pub original: Token<'a>,
    /// Short clauses, for people.
    pub evidence: &'a [String],
    /// The weight of the evidence. Only its order means anything.
    pub score: i32,
    pub confidence: Confidence,
    /// Whether it fails the run, or only warns.
    pub fails: bool,
    #[serde(skip)]
    pub(crate) is_new: bool,
}

/// How far to trust a [`Suspect`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Confidence {
    /// It has the strongest signs of a slip.
    Likely,
    /// Worth a look, but usually meant as written.
    Possible,
}

impl Suspect<'_> {
    pub(crate) fn is_likely(&self) -> bool {
        self.confidence == Confidence::Likely
    }
}

/// Code that an edit left alone, though it is a copy of what the edit changed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Twin<'a> {
    /// From content, like a group's.
    pub id: String,
    /// What was edited.
    pub change: Region<'a>,
    /// What the same edit would touch here, or the token before which it would insert.
    pub region: Region<'a>,
    /// From the names at the change to those here.
    pub bijection: Vec<Rename<'a>>,
    /// A unified diff from the root, if the edit can be carried over and the lines are UTF-8.
    pub patch: Option<String>,
    /// Whether the two lie on different sides of a declared mirror.
    #[serde(rename = "mirror")]
    pub is_in_mirror: bool,
    /// Whether it fails the run, or only warns.
    pub fails: bool,
    /// Short clauses, for people.
    pub evidence: &'a [String],
    /// Whether a mirror's file was added or removed, which the evidence then tells.
    #[serde(skip)]
    pub(crate) is_of_file: bool,
    /// The patch's lines, each with its sign, safe to print.
    #[serde(skip)]
    pub(crate) rows: Vec<String>,
    /// Most twins need no edit, so only a mirror's patch is printed unasked.
    #[serde(skip)]
    pub(crate) prints_patch: bool,
    /// The lines that the patch replaces, from 1, and what with.
    #[serde(skip)]
    pub(crate) replacement: Option<(std::ops::Range<usize>, &'a str)>,
}

impl Twin<'_> {
    pub(crate) fn printed_rows(&self) -> &[String] {
        if self.prints_patch { &self.rows } else { &[] }
    }
}

/// A commit of the upstream repository, and whether the tree has it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct UpstreamCommit<'a> {
    pub commit: &'a str,
    pub subject: &'a str,
    pub state: super::State,
    /// Of a missing or diverged one: what its edits would touch here, or the token before which they would insert.
    pub regions: Vec<Region<'a>>,
    /// A unified diff from the root, if all of the commit that applies here can be carried over.
    pub patch: Option<String>,
    /// Why a missing one has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub no_patch: Option<&'a str>,
    /// Of one that builds on others: its diff, which applies after theirs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub series_patch: Option<String>,
    /// Of a missing or diverged one: what its message makes it sound like, its date, and the first CVE id in it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<super::CommitKind>,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub date: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cve: Option<&'a str>,
}

/// A function that is like the one asked about. It is no finding.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct SimilarFunction<'a> {
    pub region: Region<'a>,
    /// From 0 to 1. Only its order means anything.
    pub score: f64,
    /// Null if the file has changed since it was read.
    pub signature: Option<String>,
    /// Its names and literals whose words the other has too, the most telling first.
    pub shared: &'a [String],
    #[serde(skip)]
    pub percent_of_shapes: Option<usize>,
}

#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Summary {
    pub files: usize,
    pub lines: u64,
    pub tokens: usize,
    pub families: usize,
    pub groups: usize,
    pub copies: usize,
    pub suspects: usize,
    /// The groups that tables and `clonefind: ok` comments keep out of the report.
    pub accepted: usize,
    /// With changes: the copies that they got rid of.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub removed: Option<usize>,
    /// Lines in any reported region, each counted once.
    pub duplicated_lines: u64,
    /// Rounded to two decimals.
    pub duplicated_percent: f64,
    /// Source files in languages that this build lacks, by extension.
    pub unsupported: BTreeMap<String, usize>,
    /// The files that only `--languages` would read, by extension.
    pub optional: BTreeMap<String, usize>,
}

impl<'a> Group<'a> {
    /// The reference, then each copy.
    pub fn regions(&self) -> impl Iterator<Item = &Region<'a>> {
        std::iter::once(&self.reference).chain(self.copies.iter().map(|copy| &copy.region))
    }
}
