//! A file's alerts in the editor's terms: diagnostics, hovers, jumps and actions.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use lsp_types::{
    CodeAction, CodeActionKind, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity,
    Hover, HoverContents, Location, MarkupContent, MarkupKind, NumberOrString, Position, Range,
    TextEdit, Url, WorkspaceEdit,
};

use crate::report::{Alert, ColumnUnit, FEW_OTHERS, Region, Report, Sources, log_safe, short_code};
use crate::source::Origin;

/// The most other copies that one diagnostic leads to. Its hover counts the rest.
const MOST_COPIES: usize = 50;

#[derive(Clone, Default, PartialEq)]
pub(super) struct Review {
    shown: Vec<Shown>,
    pub warnings: Vec<String>,
    /// The lines of each function of the file, from 1.
    pub functions: Vec<RangeInclusive<u32>>,
    /// The answer to `Task::Similar`, each with its name.
    pub similar: Vec<(Location, String)>,
}

#[derive(Clone, PartialEq)]
struct Shown {
    diagnostic: Diagnostic,
    /// In Markdown.
    details: String,
    actions: Vec<CodeAction>,
}

/// How the editor knows the files of a folder, which it may have reached through a link.
pub(super) struct Addresses {
    pub open: BTreeMap<PathBuf, Url>,
    pub real_folder: PathBuf,
    pub named_folder: PathBuf,
    pub unit: ColumnUnit,
}

impl Addresses {
    fn of(&self, report: &Report, path: &str) -> Option<Url> {
        let path: &Path = &report.scanned.scope.root.join(path);
        let named = || Some(self.named_folder.join(path.strip_prefix(&self.real_folder).ok()?));
        self.open.get(path).cloned().or_else(|| Url::from_file_path(named()?).ok())
    }

    /// `None` if the file has just changed.
    fn location(
        &self,
        report: &Report,
        sources: &mut Sources,
        region: &Region,
    ) -> Option<Location> {
        let [start, end] = sources.columns(region, self.unit)?;
        // A byte-order mark is no part of the text, but takes a column if an editor sends it.
        let origin = &report.scanned.corpus.file_at(region.span.start()).origin;
        let has_mark =
            matches!(origin, Origin::Memory(bytes) if bytes.starts_with("\u{feff}".as_bytes()));
        let mark = if has_mark { self.unit.width("\u{feff}") } else { 0 };
        let point = |line: u32, column: u32| {
            Position::new(line - 1, column - 1 + if line == 1 { mark } else { 0 })
        };
        let range = Range::new(point(region.start.line, start), point(region.end.line, end));
        Some(Location::new(self.of(report, region.path)?, range))
    }

    /// From the start of one line to that of another, which count from 1.
    fn lines(
        &self,
        report: &Report,
        path: &str,
        lines: std::ops::Range<usize>,
    ) -> Option<Location> {
        let [start, end] = [lines.start, lines.end].map(|line| Position::new(line as u32 - 1, 0));
        Some(Location::new(self.of(report, path)?, Range::new(start, end)))
    }
}

impl Shown {
    fn of(
        alert: &Alert,
        report: &Report,
        sources: &mut Sources,
        addresses: &Addresses,
    ) -> Option<Shown> {
        let (region, mut fixes) = (alert.region(), Vec::new());
        let here = addresses.location(report, sources, region)?;
        let mut details = alert.message(FEW_OTHERS).line();
        if let Alert::Suspect(suspect) = alert {
            let [found, expected] = [suspect.found, suspect.expected].map(short_code);
            fixes.push((
                format!("Change {found} to {expected}"),
                here.clone(),
                suspect.expected.into(),
            ));
        } else if let Alert::Twin(twin) = alert
            && let Some((lines, text)) = &twin.replacement
        {
            let name = short_code(twin.region.function.unwrap_or(twin.region.path));
            let place = addresses.lines(report, twin.region.path, lines.clone())?;
            fixes.push((
                format!("Make this edit in {name} too"),
                place,
                text.trim_start_matches('\u{feff}').into(),
            ));
            details.push('\n');
            details.extend(twin.printed_rows().iter().map(|row| format!("\n    {row}")));
        }
        if let Some((line, comment)) = report.accepting_comment(region) {
            fixes.push((
                "Mark this as intended".into(),
                addresses.lines(report, region.path, line..line)?,
                comment,
            ));
        }
        let related = alert.counterparts(MOST_COPIES).into_iter().filter_map(|(copy, role)| {
            let location = addresses.location(report, sources, &copy)?;
            Some(DiagnosticRelatedInformation { location, message: role.into() })
        });
        let severity = match alert {
            _ if alert.fails() => DiagnosticSeverity::WARNING,
            Alert::Clone(_) if !region.is_new => DiagnosticSeverity::HINT,
            Alert::Suspect(suspect) if !(suspect.is_new && suspect.is_likely()) => {
                DiagnosticSeverity::HINT
            }
            _ => DiagnosticSeverity::INFORMATION,
        };
        let diagnostic = Diagnostic {
            range: here.range,
            severity: Some(severity),
            code: Some(NumberOrString::String(alert.rule().id.into())),
            source: Some("clonefind".into()),
            message: alert.summary().line(),
            related_information: Some(related.collect()),
            ..Diagnostic::default()
        };
        let action =
            |(title, Location { uri, range }, text): (String, Location, String)| CodeAction {
                title,
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![diagnostic.clone()]),
                edit: Some(WorkspaceEdit::new([(uri, vec![TextEdit::new(range, text)])].into())),
                ..CodeAction::default()
            };
        Some(Shown { actions: fixes.into_iter().map(action).collect(), diagnostic, details })
    }
}

impl Review {
    /// Of the file with this path from the root.
    pub fn of_file(report: &Report, path: &str, addresses: &Addresses) -> Review {
        let mut sources = Sources::new(report);
        let shown = |alert: Alert| Shown::of(&alert, report, &mut sources, addresses);
        Review {
            shown: report.alerts_in(path).into_iter().filter_map(shown).collect(),
            warnings: report.warnings.clone(),
            functions: report.function_lines(path),
            similar: Vec::new(),
        }
    }

    pub fn of_similar(report: &Report, addresses: &Addresses) -> Review {
        let similar = report.similar().into_iter().flatten().filter_map(|one| {
            let Region { path, start, function, .. } = one.region;
            let (name, line) = (short_code(function.unwrap_or_default()), start.line as usize);
            Some((
                addresses.lines(report, path, line..line)?,
                format!("{name} in {}:{line}", log_safe(path)),
            ))
        });
        Review { similar: similar.collect(), ..Review::default() }
    }

    fn touching(&self, Range { start, end }: Range) -> impl Iterator<Item = &Shown> {
        let touches = move |one: &&Shown| {
            one.diagnostic.range.start <= end && start <= one.diagnostic.range.end
        };
        self.shown.iter().filter(touches)
    }

    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.shown.iter().map(|one| one.diagnostic.clone()).collect()
    }

    pub fn hover(&self, position: Position) -> Option<Hover> {
        let shown = Vec::from_iter(self.touching(Range::new(position, position)));
        let details = Vec::from_iter(shown.iter().map(|one| one.details.as_str()));
        let text = MarkupContent { kind: MarkupKind::Markdown, value: details.join("\n\n---\n\n") };
        Some(Hover {
            contents: HoverContents::Markup(text),
            range: Some(shown.first()?.diagnostic.range),
        })
    }

    /// The other copies of the code at a position.
    pub fn copies(&self, position: Position, also_of_hints: bool) -> Option<Vec<Location>> {
        let diagnostics = self.touching(Range::new(position, position)).map(|one| &one.diagnostic);
        let wanted =
            diagnostics.filter(|it| also_of_hints || it.severity != Some(DiagnosticSeverity::HINT));
        let copies = wanted.flat_map(|it| it.related_information.iter().flatten());
        Some(Vec::from_iter(copies.map(|copy| copy.location.clone()))).filter(|all| !all.is_empty())
    }

    pub fn actions(&self, range: Range) -> Vec<CodeAction> {
        self.touching(range).flat_map(|one| one.actions.clone()).collect()
    }
}
