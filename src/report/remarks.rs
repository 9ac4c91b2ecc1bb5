//! Turns a report into what an editor shows in one file.

use std::ops::Range;

use super::alerts::{Alert, Anchor, occurrences};
use super::sources::{ColumnUnit, Sources};
use super::wording::{FEW_OTHERS, short_code};
use super::{Region, Report, Twin};
use crate::corpus::{File, Span};
use crate::find::clones::Member;
use crate::source::Origin;
use crate::syntax::Text;

/// The most other copies that one remark leads to. Its details count the rest.
const MOST_COPIES: usize = 50;

/// Lines and columns count from 0, and the end is exclusive.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Place {
    /// From the root.
    pub path: String,
    pub range: Range<[u32; 2]>,
}

impl Place {
    pub(super) fn new(path: &str, range: Range<[u32; 2]>) -> Place {
        Place { path: path.into(), range }
    }
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Remark {
    pub rule: &'static str,
    /// Else it is only a hint, about an old clone or a possible suspect.
    pub is_warning: bool,
    pub place: Place,
    /// One line.
    pub message: String,
    /// In Markdown.
    pub details: String,
    /// Each with a few words on what is there.
    pub copies: Vec<(Place, &'static str)>,
    pub fixes: Vec<Fix>,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Fix {
    pub title: String,
    /// All in one file.
    pub edits: Vec<(Place, String)>,
}

struct Remarker<'a> {
    sources: Sources<'a>,
    unit: ColumnUnit,
    file: &'a File,
    lines: Vec<&'a str>,
    report: &'a Report,
}

impl Report {
    /// Twins, suspects, new clones and old clones, on the file with this path from the root.
    pub(crate) fn remarks(&self, path: &str, unit: ColumnUnit) -> Vec<Remark> {
        let corpus = &self.scanned.corpus;
        let Some(file) = corpus.file_named(path) else {
            return Vec::new();
        };
        let text = self.scanned.source(corpus.file_id(file.span.start()));
        let lines = text.as_ref().map_or("", Text::as_str).split('\n').collect();
        let mut remarker =
            Remarker { sources: Sources::new(self), unit, file, lines, report: self };
        let bugs = self.twins().map(Alert::Twin).chain(self.suspects().map(Alert::Suspect));
        let members = self.members_to_remark(file.span);
        let clones = members.flat_map(|(index, anchor)| occurrences(self.group(index), [anchor]));
        let alerts = bugs.chain(clones.map(Alert::Clone));
        let in_file = alerts.filter(|alert| file.span.contains(alert.region().span));
        in_file.filter_map(|alert| remarker.remark(&alert)).collect()
    }

    /// Code that is mostly in a newer or longer clone gets no second remark.
    fn members_to_remark(&self, file: Span) -> impl Iterator<Item = (usize, Anchor)> {
        let mut members: Vec<(&Member, usize, Anchor)> = Vec::new();
        for (index, group) in self.groups.iter().enumerate() {
            let copies = group.copies.iter().zip((0..).map(Anchor::Copy));
            let old = group.copies.iter().position(|copy| !copy.is_new).unwrap_or(0);
            let all = copies.chain([(&group.reference, Anchor::ReferenceAgainst(old))]);
            let in_file = all.filter(|(member, _)| file.contains(member.span));
            members.extend(in_file.map(|(member, anchor)| (member, index, anchor)));
        }
        members.sort_by_key(|(member, ..)| {
            (!member.is_new, std::cmp::Reverse(member.span.len()), member.span)
        });
        let mut taken: Vec<Span> = Vec::new();
        members.retain(|(Member { span, .. }, ..)| {
            let overlaps = span.overlapping(&taken).iter().map(|other| other.overlap(*span));
            let is_free = 2 * overlaps.sum::<usize>() < span.len();
            if is_free {
                taken = Span::union([&taken[..], &[*span]].concat());
            }
            is_free
        });
        members.into_iter().map(|(_, index, anchor)| (index, anchor))
    }
}

fn same_edit(Twin { region, replacement, .. }: &Twin) -> Option<Fix> {
    let (lines, text) = replacement.as_ref()?;
    let name = short_code(region.function.unwrap_or(region.path));
    let place = Place::new(region.path, [lines.start as u32 - 1, 0]..[lines.end as u32 - 1, 0]);
    let edits = vec![(place, text.trim_start_matches('\u{feff}').into())];
    Some(Fix { title: format!("Make this edit in {name} too"), edits })
}

impl Remarker<'_> {
    fn remark(&mut self, alert: &Alert) -> Option<Remark> {
        let (region, mut fixes) = (alert.region(), Vec::new());
        let (place, mut details) = (self.place(region)?, alert.message(FEW_OTHERS).line());
        let (is_warning, copies) = match alert {
            Alert::Clone(clone) => {
                let mut copies = vec![(clone.original, "The code that this copies")];
                copies.extend(clone.others().take(MOST_COPIES - 1).map(|it| (it, "Another copy")));
                (region.is_new, copies)
            }
            Alert::Suspect(suspect) => {
                let [found, expected] = [suspect.found, suspect.expected].map(short_code);
                let edits = vec![(place.clone(), suspect.expected.into())];
                fixes.push(Fix { title: format!("Change {found} to {expected}"), edits });
                (suspect.is_likely(), vec![(suspect.source, "The code that was copied")])
            }
            Alert::Commit(_) => return None,
            Alert::Twin(twin) => {
                if let Some(fix) = same_edit(twin) {
                    fixes.push(fix);
                    details.push('\n');
                    details.extend(twin.rows.iter().map(|row| format!("\n    {row}")));
                }
                (true, vec![(twin.region, "The copy that was not changed")])
            }
        };
        let marking = self.marking(region, matches!(alert, Alert::Clone(_)));
        fixes.extend(marking.map(|edits| Fix { title: "Mark this as intended".into(), edits }));
        let copies = copies.iter().filter_map(|(copy, role)| Some((self.place(copy)?, *role)));
        let (rule, message) = (alert.rule().id, alert.summary().line());
        Some(Remark { rule, is_warning, place, message, details, copies: copies.collect(), fixes })
    }

    /// `None` if the file has just changed.
    fn place(&mut self, region: &Region) -> Option<Place> {
        let columns = self.sources.columns(region, self.unit)?;
        // A byte-order mark is no part of the text, but takes a column if an editor sends it.
        let has_mark = matches!(&self.report.scanned.corpus.file_at(region.span.start()).origin, Origin::Memory(bytes) if bytes.starts_with("\u{feff}".as_bytes()));
        let mark = if has_mark { self.unit.width("\u{feff}") } else { 0 };
        let point =
            |line: u32, column: u32| [line - 1, column - 1 + if line == 1 { mark } else { 0 }];
        let range = point(region.start.line, columns[0])..point(region.end.line, columns[1]);
        Some(Place::new(region.path, range))
    }

    /// Comments on lines of their own: one above, and for a clone one below. `None` where a new line
    /// would change the code.
    fn marking(&self, region: &Region, is_clone: bool) -> Option<Vec<(Place, String)>> {
        let comment =
            self.file.language.line_comment().filter(|_| !region.path.ends_with(".ipynb"))?;
        let [first, last] = [region.start.line, region.end.line].map(|line| line as usize - 1);
        let (above, below) = (self.lines.get(first)?, self.lines.get(last)?);
        let indentation = &above[..above.len() - above.trim_start().len()];
        let line_end = if self.lines[0].ends_with('\r') { "\r\n" } else { "\n" };
        let insertion = |at: [u32; 2], text: String| (Place::new(region.path, at..at), text);
        let directive = |word: &str| format!("{indentation}{comment} clonefind: {word}");
        let opening = directive(if is_clone { "off" } else { "ok" });
        let mut edits = vec![insertion([first as u32, 0], opening + line_end)];
        if is_clone {
            let end = [last as u32, self.unit.width(below.trim_end_matches('\r'))];
            edits.push(insertion(end, format!("{line_end}{}", directive("on"))));
        }
        (self.can_break_before(first) && (!is_clone || self.can_break_before(last + 1)))
            .then_some(edits)
    }

    /// Whether neither a token nor a backslash joins a line, from 0, to the one above.
    fn can_break_before(&self, line: usize) -> bool {
        let is_continued =
            line.checked_sub(1).is_some_and(|above| self.lines[above].trim_end().ends_with('\\'));
        let (mut low, mut high) = (self.file.span.start(), self.file.span.end());
        while low < high {
            let middle = low.midpoint(high);
            if self.file.place(middle).0.line as usize <= line {
                low = middle + 1
            } else {
                high = middle
            }
        }
        !is_continued
            && (low == self.file.span.start() || self.file.place(low - 1).1.line as usize <= line)
    }
}
