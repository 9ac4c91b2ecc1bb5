//! Picks the writer for a format.

use std::io::{self, Write};

use super::{Report, json, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// For people
    Text,
    /// The whole report model
    Json,
}

/// Choices that only the text format has.
#[derive(Clone, Copy, Default)]
pub(crate) struct Presentation {
    pub colour: bool,
}

impl Report {
    /// Writes the report as it goes, without colour. Give it a buffered writer.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        self.present(format, Presentation::default(), out)
    }

    pub(crate) fn present(
        &self,
        format: Format,
        presentation: Presentation,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        match format {
            Format::Text => text::write(self, presentation, out),
            Format::Json => json::write(self, out),
        }
    }
}
