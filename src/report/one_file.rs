//! What a report says of one file, for an editor.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use super::alerts::{Alert, Anchor, occurrences};
use super::{Region, Report};
use crate::corpus::{Claims, Span};
use crate::find::clones::Member;
use crate::find::similar::functions;

impl Report {
    /// Twins, suspects, new clones and old clones, on the file with this path from the root.
    pub(crate) fn alerts_in(&self, path: &str) -> Vec<Alert<'_>> {
        let Some(file) = self.scanned.corpus.file_named(path) else { return Vec::new() };
        let bugs = self.twins().map(Alert::Twin).chain(self.suspects().map(Alert::Suspect));
        let members = self.members_in(file.span);
        let clones =
            members.flat_map(|(index, anchor)| occurrences(self, self.group(index), [anchor]));
        bugs.chain(clones.map(Alert::Clone))
            .filter(|it| file.span.contains(it.region().span))
            .collect()
    }

    /// Code that is mostly in a newer or longer clone gets no second alert.
    fn members_in(&self, file: Span) -> impl Iterator<Item = (usize, Anchor)> {
        let mut members: Vec<(&Member, usize, Anchor)> = Vec::new();
        for (index, group) in self.groups.iter().enumerate() {
            let copies = group.copies.iter().zip((0..).map(Anchor::Copy));
            let old = group.copies.iter().position(|copy| !copy.is_new).unwrap_or(0);
            let all = copies.chain([(&group.reference, Anchor::ReferenceAgainst(old))]);
            let in_file = all.filter(|(member, _)| file.contains(member.span));
            members.extend(in_file.map(|(member, anchor)| (member, index, anchor)));
        }
        members
            .sort_by_key(|(member, ..)| (!member.is_new, Reverse(member.span.len()), member.span));
        let mut taken = Claims::default();
        members.retain(|(member, ..)| taken.claim(member.span));
        members.into_iter().map(|(_, index, anchor)| (index, anchor))
    }

    pub(crate) fn function_lines(&self, path: &str) -> Vec<RangeInclusive<u32>> {
        let corpus = &self.scanned.corpus;
        let Some(file) = corpus.file_named(path) else { return Vec::new() };
        functions(corpus, file).map(|one| file.lines(one.span)).collect()
    }

    /// A line to put before a region's first, with that line's number. `None` where it would change the code.
    pub(crate) fn accepting_comment(&self, region: &Region) -> Option<(usize, String)> {
        let (corpus, number) = (&self.scanned.corpus, region.start.line as usize);
        let file = corpus.file_at(region.span.start());
        let comment = file
            .line_comment_at(region.span.start())
            .filter(|_| !region.path.ends_with(".ipynb"))?;
        let text = self.scanned.source(corpus.file_id(file.span.start()))?;
        let lines = Vec::from_iter(text.as_str().split('\n').take(number));
        let (line, above) = lines.split_last()?;
        let before = (file.span.start()..region.span.start()).rev().map(|at| file.place(at));
        let mut on_lines_above = before.filter(|(start, _)| start.line < region.start.line);
        let is_joined = above.last().is_some_and(|line| line.trim_end().ends_with('\\'))
            || on_lines_above.next().is_some_and(|(_, end)| end.line == region.start.line);
        let indentation = &line[..line.len() - line.trim_start().len()];
        let line_end = if lines[0].ends_with('\r') { "\r\n" } else { "\n" };
        (!is_joined).then(|| (number, format!("{indentation}{comment} clonefind: ok{line_end}")))
    }
}
