//! How a copy differs from its reference, in the terms that every format and server uses.

use super::{CodeCopy, GapKind, Region, Rename, Token};

/// A mismatch or a gap. At least one side has something.
pub(super) struct Difference<'a> {
    pub copy: Option<Side<'a>>,
    pub reference: Option<Side<'a>>,
    /// `None` for a mismatch.
    pub gap: Option<GapKind>,
}

pub(super) struct Side<'a> {
    pub region: Region<'a>,
    /// `None` if it is too long to quote.
    pub code: Option<String>,
}

impl<'a> CodeCopy<'a> {
    pub(super) fn kind(&self) -> &'static str {
        match (self.renames().next(), self.distance + self.gaps.len()) {
            (Some(_), _) => "renamed copy",
            (None, 0) => "exact copy",
            (None, _) => "copy",
        }
    }

    /// The names, and then the literals.
    pub(super) fn renames(&self) -> impl Iterator<Item = &Rename<'a>> + Clone {
        self.bijection.iter().chain(&self.literals)
    }

    /// The mismatches, and then the gaps. A mismatch has no path of its own, so both sides get the copy's.
    pub(super) fn differences(&self) -> impl Iterator<Item = Difference<'a>> {
        let token = move |Token { text, start, end }| {
            let region = Region { start, end, tokens: 1, ..self.region };
            Some(Side { region, code: Some(text.into()) })
        };
        let mismatches = self.mismatches.iter().map(move |mismatch| Difference {
            copy: token(mismatch.copy),
            reference: token(mismatch.reference),
            gap: None,
        });
        mismatches.chain(self.gaps.iter().zip(&self.gap_code).map(|(gap, code)| {
            let code = |side: usize| code.as_ref().map(|code| code[side].clone());
            Difference {
                copy: gap.copy.map(|region| Side { region, code: code(1) }),
                reference: gap.reference.map(|region| Side { region, code: code(0) }),
                gap: Some(gap.kind),
            }
        }))
    }
}
