//! What `search` found, as text or JSON.

use std::io::{self, Write};

use serde::Serialize;

use super::page::Page;
use crate::jobs::{Found, Scores};
use crate::report::wording::counted;
use crate::report::{
    Answer, CodeCopy, Describer, Region, SCHEMA_VERSION, Skipped, Streamed, write_json,
};

#[derive(Serialize)]
struct Document<'a, Matches> {
    schema_version: u32,
    root: &'a str,
    matches: Matches,
    #[serde(skip_serializing_if = "Option::is_none")]
    scores: Option<Vec<FileScores<'a>>>,
    skipped: Vec<Skipped>,
}

#[derive(Serialize)]
struct FileScores<'a> {
    path: &'a str,
    values: &'a Scores,
}

impl Found {
    fn copies(&self) -> impl Iterator<Item = CodeCopy<'_>> {
        self.hits.iter().map(|hit| {
            let (span, alignment) = self.align(hit);
            let mut copy = Describer(&self.scanned.corpus).copy(span, &alignment);
            copy.region.tokens = alignment.facing.len();
            copy
        })
    }
}

impl Answer for &Found {
    fn write_json(self, out: &mut dyn Write) -> io::Result<()> {
        let (root, skipped) = (&self.scanned.scope.shown_root, self.scanned.sorted_skipped());
        let of_files = |scores| {
            let files = std::iter::zip(&self.scanned.corpus.files, scores);
            files.map(|(file, values)| FileScores { path: &file.path, values }).collect()
        };
        let (matches, scores) = (Streamed(|| self.copies()), self.scores.as_ref().map(of_files));
        let document = Document { schema_version: SCHEMA_VERSION, root, matches, scores, skipped };
        write_json(&document, out)
    }

    fn write_text(self, colour: bool, out: &mut dyn Write) -> io::Result<()> {
        let scope = &self.scanned.scope;
        let (corpus, mut page) =
            (&self.scanned.corpus, Page::new(out, &scope.shown_root, scope, colour));
        if let Some(scores) = &self.scores {
            page.strips(corpus, scores, self.pattern.symbols.len())?;
            return page.skipped(&self.scanned.sorted_skipped(), usize::MAX);
        }
        let pattern: Region = Describer(corpus).region(self.pattern.span);
        // The pattern's path is as the user gave it, and does not count from the root.
        let pattern_path = Page::new(&mut io::sink(), ".", scope, colour).path(pattern.path);
        self.copies().try_for_each(|copy| page.copy(&copy, &pattern_path))?;
        let matches = counted(self.hits.len(), "match", "matches");
        let files = counted(corpus.files.len() - 1, "file", "files");
        let space = if self.hits.is_empty() { "" } else { "\n" };
        writeln!(page.out, "{space}{matches} of the pattern in {files}.")?;
        page.skipped(&self.scanned.sorted_skipped(), usize::MAX)
    }
}
