//! What `compare` found, as text or JSON.

use std::io::{self, Write};

use serde::Serialize;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::fold::{self, Row};
use super::listing::{Run, lines, signs};
use super::page::{FAINT, Page};
use crate::jobs::{Compared, MOST_BIJECTIONS};
use crate::report::marks::{Mark, Marked, Marker};
use crate::report::sources::Sources;
use crate::report::wording::counted;
use crate::report::{Answer, CodeCopy, Region, Report, SCHEMA_VERSION, write_json};

/// Wider lines are wrapped.
const WIDEST_COLUMN: usize = 64;

#[derive(Serialize)]
struct Document<'a> {
    schema_version: u32,
    reference: Region<'a>,
    #[serde(flatten)]
    copy: &'a CodeCopy<'a>,
    optimal_bijections: usize,
}

impl Answer for Compared {
    fn write_json(self, out: &mut dyn Write) -> io::Result<()> {
        let report = Report::of(self.outcome);
        let group = report.group(0);
        let (reference, copy) = (group.reference, &group.copies[0]);
        let (schema_version, optimal_bijections) = (SCHEMA_VERSION, self.optimal_bijections);
        write_json(&Document { schema_version, reference, copy, optimal_bijections }, out)
    }

    fn write_text(self, colour: bool, out: &mut dyn Write) -> io::Result<()> {
        let report = Report::of(self.outcome);
        let (group, mut page) = (report.group(0), Page::of(&report, colour, out));
        let (copy, tokens) = (&group.copies[0], counted(group.reference.tokens, "token", "tokens"));
        writeln!(page.out, "Distance {} over {tokens}", copy.distance)?;
        writeln!(page.out, "  {}  reference", page.lines(&group.reference))?;
        page.copy(copy, &page.path(group.reference.path))?;
        if let count @ 2.. = self.optimal_bijections {
            let or_more = if count == MOST_BIJECTIONS { " or more" } else { "" };
            writeln!(page.out, "{count}{or_more} bijections are optimal; this is one of them.")?;
        }
        if let [left, right] = self.left_out
            && left + right > 0
        {
            let hint = match report.settings.max_gap {
                0 => " --max-gap also aligns around inserted code.",
                _ => "",
            };
            writeln!(
                page.out,
                "The best alignment leaves out {left} tokens of the first and {right} of the second.{hint}"
            )?;
        }
        writeln!(page.out)?;
        Marker::new(&report)
            .copies(&report.groups[0])
            .try_for_each(|marked| columns(&report, &mut page, &marked, usize::MAX).map(drop))
    }
}

/// Folds what does not fit in about `room` lines, and tells whether it did.
pub(super) fn columns(
    report: &Report,
    page: &mut Page,
    marked: &Marked,
    room: usize,
) -> io::Result<bool> {
    let mut sources = Sources::new(report);
    let [Some(left), Some(right)] = marked.spans.map(|span| sources.excerpt(span)) else {
        writeln!(page.out, "(a file cannot be read a second time, so the code is not shown)")?;
        return Ok(false);
    };
    let first_lines = [left.first_line as usize, right.first_line as usize];
    let sides = [lines(&left, &marked.marks[0]), lines(&right, &marked.marks[1])];
    let widest = sides[0].iter().map(|line| width_of(line)).max();
    let width = widest.unwrap_or(0).clamp(2, WIDEST_COLUMN);
    let rows = rows(report, marked, first_lines, [sides[0].len(), sides[1].len()]);
    let matched =
        marked.matched.map(|span| report.scanned.corpus.file_at(span.start()).lines(span));
    let number = |row: &[Option<usize>; 2], side: usize| Some(first_lines[side] + row[side]?);
    let is_matched = |row| {
        (0..2).any(|side| number(row, side).is_some_and(|at| matched[side].contains(&(at as u32))))
    };
    let wrap_side =
        |side: usize, line: usize| wrap(&sides[side][line], [width, WIDEST_COLUMN][side]);
    let wrapped = Vec::from_iter(rows.iter().map(|row| {
        [0, 1].map(|side| row[side].map(|line| wrap_side(side, line)).unwrap_or_default())
    }));
    let describe = |(row, [left, right]): (_, &[Vec<Vec<Run>>; 2])| {
        let mark = left.iter().chain(right).flatten().filter_map(|(mark, _)| *mark).max();
        let height =
            left.len().max(right.len()) * (1 + usize::from(!page.colour && mark.is_some()));
        Row { height, differs: mark >= Some(Mark::Gap), is_matched: is_matched(row) }
    };
    let is_shown = fold::shown(&Vec::from_iter(rows.iter().zip(&wrapped).map(describe)), room);
    let all = Vec::from_iter(rows.iter().zip(&wrapped).zip(&is_shown));
    for run in all.chunk_by(|a, b| !a.1 && !b.1) {
        let ((row, wrapped), true) = (run[0].0, *run[0].1) else {
            let folded = format!("      ⋮ {} not shown", counted(run.len(), "line", "lines"));
            page.say(FAINT, &folded)?;
            continue;
        };
        for part in 0..wrapped[0].len().max(wrapped[1].len()) {
            let numbers = [0, 1].map(|side| number(row, side).filter(|_| part == 0));
            let runs = [0, 1].map(|side| wrapped[side].get(part).map_or(&[][..], Vec::as_slice));
            write_row(page, numbers, runs, width)?;
        }
    }
    Ok(is_shown.contains(&false))
}

/// Pairs the lines on which facing tokens stand. Lines count from 0 within each side.
fn rows(
    report: &Report,
    marked: &Marked,
    first_lines: [usize; 2],
    counts: [usize; 2],
) -> Vec<[Option<usize>; 2]> {
    let corpus = &report.scanned.corpus;
    let line = |side: usize, position: usize| {
        corpus.file_at(position).place(position).0.line as usize - first_lines[side]
    };
    let facing = marked.pieces.iter().map(|piece| piece.sides());
    let facing = facing.flat_map(|[left, right]| left.range().zip(right.range()));
    let (mut rows, mut next) = (Vec::new(), [0, 0]);
    for pair in facing.map(|(left, right)| [line(0, left), line(1, right)]).chain([counts]) {
        while next[0] <= pair[0] && next[1] <= pair[1] && next != counts {
            let is_last = next == pair;
            let row = [0, 1].map(|side| (is_last || next[side] < pair[side]).then_some(next[side]));
            next = [0, 1].map(|side| next[side] + usize::from(row[side].is_some()));
            rows.push(row);
        }
    }
    rows
}

fn wrap(line: &[Run], width: usize) -> Vec<Vec<Run>> {
    let (mut parts, mut part, mut used) = (Vec::new(), Vec::<Run>::new(), 0);
    for (mark, character) in
        line.iter().flat_map(|(mark, text)| text.chars().map(|character| (*mark, character)))
    {
        let needed = character.width().unwrap_or(0);
        if used + needed > width {
            parts.push(std::mem::take(&mut part));
            used = 0;
        }
        used += needed;
        match part.last_mut().filter(|(last, _)| *last == mark) {
            Some((_, text)) => text.push(character),
            None => part.push((mark, character.into())),
        }
    }
    parts.push(part);
    parts
}

fn width_of(line: &[Run]) -> usize {
    line.iter().map(|(_, text)| text.width()).sum()
}

/// Without colour, a line of signs goes under the marked tokens.
fn write_row(
    page: &mut Page,
    numbers: [Option<usize>; 2],
    runs: [&[Run]; 2],
    width: usize,
) -> io::Result<()> {
    let padding = " ".repeat(width.saturating_sub(width_of(runs[0])));
    let write = |page: &mut Page, numbers: [Option<usize>; 2], [left, right]: [String; 2]| {
        let numbers = numbers.map(|number| number.map(|it| it.to_string()).unwrap_or_default());
        let [first, second] = numbers.map(|number| page.paint(FAINT, &format!("{number:>5} |")));
        writeln!(page.out, "{}", format!("{first} {left}{padding} {second} {right}").trim_end())
    };
    write(page, numbers, runs.map(|runs| page.painted(runs)))?;
    if runs.iter().any(|runs| page.needs_signs(runs)) {
        write(page, [None, None], runs.map(signs))?;
    }
    Ok(())
}
