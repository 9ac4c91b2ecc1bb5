//! Diagnostics, hovers, jumps and actions, all from a file's remarks.

use std::path::Path;

use lsp_types::{
    CodeAction, CodeActionKind, Command, Diagnostic, DiagnosticRelatedInformation,
    DiagnosticSeverity, Hover, HoverContents, Location, MarkupContent, MarkupKind, NumberOrString,
    Position, Range, TextEdit, Uri, WorkspaceEdit,
};

use super::reviewer::Review;
use super::similar;
use crate::report::{Fix, Place, Remark};

pub(super) struct Features<'a> {
    pub review: &'a Review,
    /// The address by which the editor knows a file.
    pub uri_of: &'a dyn Fn(&Path) -> Option<Uri>,
}

fn range_of(place: &Place) -> Range {
    let [start, end] =
        [place.range.start, place.range.end].map(|[line, column]| Position::new(line, column));
    Range { start, end }
}

impl Features<'_> {
    pub fn location(&self, place: &Place) -> Option<Location> {
        Some(Location {
            uri: (self.uri_of)(&self.review.root.join(&place.path))?,
            range: range_of(place),
        })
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
            Some(DiagnosticRelatedInformation {
                location: self.location(place)?,
                message: (*role).into(),
            })
        };
        Diagnostic {
            range: range_of(&remark.place),
            severity: Some(if remark.is_warning {
                DiagnosticSeverity::WARNING
            } else {
                DiagnosticSeverity::HINT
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
        let value = Vec::from_iter(self.at(position).map(|remark| remark.details.as_str()))
            .join("\n\n---\n\n");
        Some(Hover {
            contents: HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value }),
            range,
        })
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
            let edits = edits
                .iter()
                .map(|(place, text)| TextEdit::new(range_of(place), text.clone()))
                .collect();
            Some(CodeAction {
                title: title.clone(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![self.diagnostic(remark)]),
                edit: Some(WorkspaceEdit::new([(uri, edits)].into())),
                ..CodeAction::default()
            })
        };
        self.touching(range)
            .flat_map(|remark| remark.fixes.iter().filter_map(move |fix| action(remark, fix)))
            .collect()
    }
}
