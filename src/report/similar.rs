//! What a report says of the functions that are like one.

use super::escape::shortened;
use super::sources::Sources;
use super::wording::quoted_code;
use super::{Report, SimilarFunction, Topic};
use crate::corpus::{Corpus, Span};
use crate::find::similar::signature;
use crate::jobs::Alike;

const LONGEST_SIGNATURE: usize = 300;

impl Report {
    /// The likest first. `None` unless they were asked for.
    pub(crate) fn similar(&self) -> Option<Vec<SimilarFunction<'_>>> {
        let (corpus, mut sources) = (&self.scanned.corpus, Sources::new(self));
        let Topic::Similar(similar) = &self.topic else { return None };
        let alike = similar.alike.iter();
        Some(Vec::from_iter(alike.map(|Alike { function, score, shared, percent_of_shapes }| {
            SimilarFunction {
                region: self.describer().region(*function),
                score: (1e3 * f64::from(*score)).round() / 1e3,
                signature: signature_text(corpus, &mut sources, *function),
                shared,
                percent_of_shapes: *percent_of_shapes,
            }
        })))
    }
}

/// On one line, as it is written.
pub(super) fn signature_text(
    corpus: &Corpus,
    sources: &mut Sources,
    function: Span,
) -> Option<String> {
    let name = corpus.definitions_around(function.start()).next()?.name?;
    let excerpt = sources.excerpt(signature(corpus, function, name))?;
    let text = &excerpt.text[excerpt.tokens.first()?.start..excerpt.tokens.last()?.end];
    Some(shortened(&Vec::from_iter(text.split_whitespace()).join(" "), LONGEST_SIGNATURE).into())
}

impl SimilarFunction<'_> {
    /// What it has in common with the sought one, as a clause.
    pub(super) fn in_common(&self) -> Option<String> {
        let names = Vec::from_iter(self.shared.iter().map(|name| quoted_code(name)));
        let names = (!names.is_empty()).then(|| format!("words in {}", names.join(", ")));
        let shapes = self.percent_of_shapes.map(|percent| format!("{percent}% of the structure"));
        let both = Vec::from_iter(shapes.into_iter().chain(names));
        (!both.is_empty()).then(|| format!("shares {}", both.join(", and ")))
    }
}
