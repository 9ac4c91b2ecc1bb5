//! Heredocs, whose bodies follow the line that opens them.

use super::Shell;
use super::words::Context;
use crate::syntax::language::Lexeme;

pub(super) struct Heredoc {
    terminator: String,
    /// Tabs may stand before the terminator.
    is_indented: bool,
    expands: bool,
}

impl Shell<'_> {
    /// Reads the word after `<<`.
    pub(super) fn open_heredoc(&mut self, is_indented: bool) {
        let (mut quote, mut is_escaped, mut terminator) = (None, false, String::new());
        let mut ends = |sign: char| {
            match sign {
                '\n' => return true,
                _ if std::mem::take(&mut is_escaped) => terminator.push(sign),
                _ if quote == Some(sign) => quote = None,
                _ if quote.is_some() => terminator.push(sign),
                '\\' => is_escaped = true,
                '\'' | '"' => quote = Some(sign),
                _ if sign <= ' ' || ";&|<>()".contains(sign) => return true,
                _ => terminator.push(sign),
            }
            false
        };
        let length = self.rest().find(&mut ends).unwrap_or(self.rest().len());
        if length > 0 {
            let expands = terminator.len() == length;
            self.heredocs.push(Heredoc { terminator, is_indented, expands });
            self.take(Lexeme::String, length);
        }
    }

    /// Passes a line end, and the bodies that wait for it.
    pub(super) fn line_end(&mut self) {
        self.at += 1;
        for heredoc in std::mem::take(&mut self.heredocs) {
            let (start, outer_end) = (self.at, self.end);
            let terminator = self.terminator_of(&heredoc);
            self.end = terminator.as_ref().map_or(outer_end, |found| found.start);
            self.builder.found.errors.extend(terminator.is_none().then_some(start..outer_end));
            match heredoc.expands {
                true => self.text_with_expansions(Context::Heredoc, start),
                false => self.take(Lexeme::String, self.end - start),
            }
            self.end = outer_end;
            self.take(Lexeme::String, terminator.map_or(0, |found| found.len()));
            let line_end = ["\n", "\r\n"].into_iter().find(|end| self.rest().starts_with(end));
            self.at += line_end.map_or(0, str::len);
        }
    }

    fn terminator_of(&self, heredoc: &Heredoc) -> Option<std::ops::Range<usize>> {
        let mut end = self.at;
        self.rest().split_inclusive('\n').find_map(|line| {
            end += line.len();
            let line = if heredoc.is_indented { line.trim_start_matches('\t') } else { line };
            let after = line.strip_prefix(&heredoc.terminator)?;
            // Bash also lets the substitution around a heredoc close on its last line.
            let is_last = after.trim_end_matches(['\r', '\n']).is_empty()
                || (self.depth > 0 && after.starts_with(')'));
            is_last.then_some(end - line.len()..end - after.len())
        })
    }
}
