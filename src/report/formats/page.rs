//! What the text formats share: colour, and paths as seen from the current folder.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::report::escape::log_safe;
use crate::report::wording::{line_range, quoted_code};
use crate::report::{Region, Report};
use crate::source::Scope;

pub(super) const HEADING: Style = Style::new().bold();
pub(super) const RENAMED: Style = AnsiColor::Green.on_default();
pub(super) const MISMATCH: Style = AnsiColor::Yellow.on_default();
pub(super) const ALARM: Style = AnsiColor::Red.on_default().bold();
pub(super) const WIDTH: usize = 100;
pub(super) const FAINT: Style = Style::new().dimmed();
pub(super) const PLACE: Style = AnsiColor::Cyan.on_default();

pub(super) struct Page<'a> {
    pub out: &'a mut dyn Write,
    /// Paths are shown from the current folder, so that a terminal can open them.
    root: &'a str,
    /// The folders from the root to the current one, if that is below it. Each ends in `/`.
    way_down: Vec<String>,
    pub colour: bool,
    /// The terminal's columns.
    pub width: Option<usize>,
}

impl<'a> Page<'a> {
    pub fn new(out: &'a mut dyn Write, root: &'a str, scope: &Scope, colour: bool) -> Self {
        let is_above = root.split('/').all(|step| step == "..");
        let way_down = scope.way_down().into_iter().filter(|_| is_above);
        let way_down = way_down.map(|folder| folder + "/").collect();
        Page { out, root, way_down, colour, width: None }
    }

    pub fn of(report: &'a Report, colour: bool, out: &'a mut dyn Write) -> Self {
        Page::new(out, &report.root, &report.scanned.scope, colour)
    }

    /// The same page on other paper.
    pub fn onto<'b>(&self, out: &'b mut dyn Write) -> Page<'b>
    where
        'a: 'b,
    {
        Page { out, way_down: self.way_down.clone(), ..*self }
    }

    pub fn columns(&self) -> usize {
        self.width.unwrap_or(WIDTH)
    }

    /// Writes a whole line in one style.
    pub fn say(&mut self, style: Style, text: &str) -> io::Result<()> {
        writeln!(self.out, "{}", self.paint(style, text))
    }

    pub fn paint(&self, style: Style, text: &str) -> String {
        if self.colour { format!("{style}{text}{style:#}") } else { text.into() }
    }

    pub fn path(&self, path: &str) -> String {
        let (mut root, mut path) = (self.root, path);
        for folder in &self.way_down {
            let Some(below) = path.strip_prefix(folder) else { break };
            (root, path) = (root.get("../".len()..).unwrap_or(""), below);
        }
        let joined = match root {
            "." | "" => path.into(),
            root => format!("{}/{path}", root.trim_end_matches('/')),
        };
        let could_be_command = joined.trim_start().starts_with(':');
        format!("{}{}", if could_be_command { "./" } else { "" }, log_safe(&joined))
    }

    pub fn lines(&self, region: &Region) -> String {
        self.paint(PLACE, &format!("{}:{}", self.path(region.path), line_range(region)))
    }

    /// A place with its function.
    pub fn named(&self, region: &Region) -> String {
        let function = region.function.map(|name| format!(" in {}", quoted_code(name)));
        let new = if region.is_new { " (new)" } else { "" };
        format!("{}{}{new}", self.lines(region), function.unwrap_or_default())
    }
}

/// Ends in `…` if it was wider.
pub(super) fn fitted(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.into();
    }
    let mut used = 0;
    let fits = |character: &char| {
        used += character.width().unwrap_or(0);
        used < width
    };
    text.chars().take_while(fits).chain(['…']).collect()
}
