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

/// Off a terminal, a comparison is this wide at most, and one that is cut fits any screen.
const WIDTH_IN_A_PIPE: usize = 144;
const NARROWEST_SCREEN: usize = 80;

/// How a comparison is made to fit so many rows. What differs is kept, and the rest folded.
#[derive(Clone, Copy)]
pub(super) enum Fit {
    /// Long lines go on in the next row.
    Wrap(usize),
    /// Long lines are cut, and without colour renamed names get no signs.
    Cut(usize),
}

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
        Marker::new(&report).copies(&report.groups[0]).try_for_each(|marked| {
            columns(&report, &mut page, &marked, Fit::Wrap(usize::MAX)).map(drop)
        })
    }
}

/// Tells whether it folded something.
pub(super) fn columns(
    report: &Report,
    page: &mut Page,
    marked: &Marked,
    fit: Fit,
) -> io::Result<bool> {
    let mut sources = Sources::new(report);
    let [Some(left), Some(right)] = marked.spans.map(|span| sources.excerpt(span)) else {
        writeln!(page.out, "(a file cannot be read a second time, so the code is not shown)")?;
        return Ok(false);
    };
    let first_lines = [left.first_line as usize, right.first_line as usize];
    let (is_cut, room) = match fit {
        Fit::Wrap(room) => (false, room),
        Fit::Cut(room) => (true, room),
    };
    let shows = |mark: &Mark| page.colour || !is_cut || *mark >= Mark::Gap;
    let marks =
        marked.marks.each_ref().map(|all| Vec::from_iter(all.iter().map(|it| it.filter(shows))));
    let sides = [lines(&left, &marks[0]), lines(&right, &marks[1])].map(dedented);
    let digits = (0..2)
        .map(|side| (first_lines[side] + sides[side].len()).ilog10() as usize + 3)
        .max()
        .unwrap_or(0);
    let screen = page.width.unwrap_or(if is_cut { NARROWEST_SCREEN } else { WIDTH_IN_A_PIPE });
    let for_code = screen.saturating_sub(2 * (digits + " | ".len()) + 1).max(20);
    let widest =
        sides.each_ref().map(|side| side.iter().map(|line| width_of(line)).max().unwrap_or(0));
    let width = widest[0].clamp(2, (for_code / 2).max(for_code.saturating_sub(widest[1])));
    let rows = rows(report, marked, first_lines, [sides[0].len(), sides[1].len()]);
    let matched =
        marked.matched.map(|span| report.scanned.corpus.file_at(span.start()).lines(span));
    let number = |row: &[Option<usize>; 2], side: usize| Some(first_lines[side] + row[side]?);
    let is_matched = |row| {
        (0..2).any(|side| number(row, side).is_some_and(|at| matched[side].contains(&(at as u32))))
    };
    let wrap_side = |side: usize, line: usize| {
        let (line, width) = (&sides[side][line], [width, for_code - width][side]);
        match is_cut && width_of(line) > width {
            true => vec![[wrap(line, width - 1).swap_remove(0), vec![(None, "…".into())]].concat()],
            false => wrap(line, width),
        }
    };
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
            let folded =
                format!("{:digits$} ⋮ {} not shown", "", counted(run.len(), "line", "lines"));
            page.say(FAINT, &folded)?;
            continue;
        };
        for part in 0..wrapped[0].len().max(wrapped[1].len()) {
            let numbers = [0, 1].map(|side| number(row, side).filter(|_| part == 0));
            let runs = [0, 1].map(|side| wrapped[side].get(part).map_or(&[][..], Vec::as_slice));
            write_row(page, numbers, runs, digits, width)?;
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

/// Without the indentation that all lines have.
pub(super) fn dedented(mut lines: Vec<Vec<Run>>) -> Vec<Vec<Run>> {
    let indent =
        |line: &Vec<Run>| line.iter().flat_map(|run| run.1.chars()).position(|sign| sign != ' ');
    let common = lines.iter().filter_map(indent).min().unwrap_or(0);
    for line in &mut lines {
        let mut left = common;
        for (_, text) in line {
            left -= text.drain(..left.min(text.len())).count();
        }
    }
    lines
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
    digits: usize,
    width: usize,
) -> io::Result<()> {
    let padding = " ".repeat(width.saturating_sub(width_of(runs[0])));
    let write = |page: &mut Page, numbers: [Option<usize>; 2], [left, right]: [String; 2]| {
        let numbers = numbers.map(|number| number.map(|it| it.to_string()).unwrap_or_default());
        let [first, second] =
            numbers.map(|number| page.paint(FAINT, &format!("{number:>digits$} |")));
        writeln!(page.out, "{}", format!("{first} {left}{padding} {second} {right}").trim_end())
    };
    write(page, numbers, runs.map(|runs| page.painted(runs)))?;
    if runs.iter().any(|runs| page.needs_signs(runs)) {
        write(page, [None, None], runs.map(signs))?;
    }
    Ok(())
}
