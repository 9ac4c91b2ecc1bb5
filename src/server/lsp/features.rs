//! Diagnostics, hovers, jumps and actions, all from a file's remarks.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lsp_types::{
    CodeAction, CodeActionKind, Command, Diagnostic, DiagnosticRelatedInformation,
    DiagnosticSeverity, Hover, HoverContents, Location, MarkupContent, MarkupKind, NumberOrString,
    Position, Range, TextEdit, Uri, WorkspaceEdit,
};

use super::addresses::uri_of;
use super::documents::Document;
use super::reviewer::Review;
use super::roots::Root;
use super::similar;
use crate::report::{Fix, Place, Remark};

pub(super) struct Features<'a> {
    pub review: &'a Review,
    pub documents: &'a BTreeMap<PathBuf, Document>,
    /// The folder that holds the reviewed file.
    pub root: Option<(&'a PathBuf, &'a Root)>,
}

fn range_of(place: &Place) -> Range {
    let [start, end] =
        [place.range.start, place.range.end].map(|[line, column]| Position::new(line, column));
    Range { start, end }
}

impl Features<'_> {
    /// With the address by which the editor knows the file.
    pub fn location(&self, place: &Place) -> Option<Location> {
        let path = self.review.root.join(&place.path);
        let uri = match self.documents.get(&path) {
            Some(open) => open.uri.clone(),
            None => {
                let (folder, root) = self.root?;
                uri_of(&root.named.join(path.strip_prefix(folder).ok()?))?
            }
        };
        Some(Location { uri, range: range_of(place) })
    }

    fn touching(&self, range: Range) -> impl Iterator<Item = &Remark> {
        self.review.remarks.iter().filter(move |remark| {
            range_of(&remark.place).start <= range.end && range.start <= range_of(&remark.place).end
        })
    }

    fn at(&self, position: Position) -> impl Iterator<Item = &Remark> {
        self.touching(Range::new(position, position))
    }

    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.review.remarks.iter().map(|remark| self.diagnostic(remark)).collect()
    }

    fn diagnostic(&self, remark: &Remark) -> Diagnostic {
        let related = |(place, role): &(Place, &str)| {
            let (location, message) = (self.location(place)?, role.to_string());
            Some(DiagnosticRelatedInformation { location, message })
        };
        Diagnostic {
            range: range_of(&remark.place),
            severity: Some(match remark.is_warning {
                true => DiagnosticSeverity::WARNING,
                false => DiagnosticSeverity::HINT,
            }),
            code: Some(NumberOrString::String(remark.rule.into())),
            source: Some("clonefind".into()),
            message: remark.message.clone(),
            related_information: Some(remark.copies.iter().filter_map(related).collect()),
            ..Diagnostic::default()
        }
    }

    pub fn hover(&self, position: Position) -> Option<Hover> {
        let range = Some(range_of(&self.at(position).next()?.place));
        let details = Vec::from_iter(self.at(position).map(|remark| remark.details.as_str()));
        let text = MarkupContent { kind: MarkupKind::Markdown, value: details.join("\n\n---\n\n") };
        Some(Hover { contents: HoverContents::Markup(text), range })
    }

    /// The other copies of the code at a position.
    pub fn copies(&self, position: Position, only_of_warnings: bool) -> Option<Vec<Location>> {
        let remarks = self.at(position).filter(|remark| remark.is_warning || !only_of_warnings);
        let copies =
            remarks.flat_map(|remark| &remark.copies).filter_map(|(place, _)| self.location(place));
        Some(Vec::from_iter(copies)).filter(|copies| !copies.is_empty())
    }

    /// It is a source action, as a quick fix would light a bulb in every function.
    pub fn query(&self, uri: Uri, Position { line, .. }: Position) -> Option<CodeAction> {
        self.review.functions.iter().find(|lines| lines.contains(&line.saturating_add(1)))?;
        let arguments = Some(vec![uri.as_str().into(), line.into()]);
        Some(CodeAction {
            title: similar::TITLE.into(),
            kind: Some(CodeActionKind::new("source.findSimilar")),
            command: Some(Command::new(similar::TITLE.into(), similar::COMMAND.into(), arguments)),
            ..CodeAction::default()
        })
    }

    pub fn actions(&self, range: Range) -> Vec<CodeAction> {
        let action = |remark: &Remark, Fix { title, edits }: &Fix| {
            let uri = self.location(&edits.first()?.0)?.uri;
            let edits = edits.iter().map(|(at, text)| TextEdit::new(range_of(at), text.clone()));
            Some(CodeAction {
                title: title.clone(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![self.diagnostic(remark)]),
                edit: Some(WorkspaceEdit::new([(uri, edits.collect())].into())),
                ..CodeAction::default()
            })
        };
        self.touching(range)
            .flat_map(|remark| remark.fixes.iter().filter_map(move |fix| action(remark, fix)))
            .collect()
    }
}
