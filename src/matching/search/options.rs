//! What to search for, with which engine, and why that may be refused.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::Names;

/// How to search. The default is renamed copies without mismatches, by [`Engine::Auto`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub(super) k: usize,
    pub(super) names: Names,
    pub(super) engine: Engine,
}

impl Options {
    /// Allows up to `k` mismatches.
    #[must_use]
    pub fn k(self, k: usize) -> Options {
        Options { k, ..self }
    }

    #[must_use]
    pub fn names(self, names: Names) -> Options {
        Options { names, ..self }
    }

    #[must_use]
    pub fn engine(self, engine: Engine) -> Options {
        Options { engine, ..self }
    }
}

/// An algorithm. All give the same answers, and all take holes in the pattern and in the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The direct scan, and the cheapest other engine wherever the text makes that scan slow.
    #[default]
    Auto,
    /// Compares many locations at once with vector instructions. Takes any options.
    Direct,
    /// Hazay, Lewenstein and Sokol's scan with witnesses. Only for [`Names::Renamed`].
    Hazay,
    /// Convolutions of the symbols' bits. Only for [`Names::Exact`] without mismatches.
    Fft,
    /// Nicolae and Rajasekaran's algorithm, verifying island by island. Only for [`Names::Exact`].
    Islands,
    /// The same, verifying only the sections that do not match. Only for [`Names::Exact`].
    Sections,
}

impl Engine {
    /// Every engine.
    pub const ALL: &[Engine] =
        &[Self::Auto, Self::Direct, Self::Hazay, Self::Fft, Self::Islands, Self::Sections];

    /// The lower-case name that `Display` writes and `FromStr` reads.
    pub const fn name(self) -> &'static str {
        match self {
            Engine::Auto => "auto",
            Engine::Direct => "direct",
            Engine::Hazay => "hazay",
            Engine::Fft => "fft",
            Engine::Islands => "islands",
            Engine::Sections => "sections",
        }
    }

    /// What the options ask for that this engine cannot do.
    fn lacks(self, options: Options) -> Option<&'static str> {
        match (self, options.names) {
            (Engine::Hazay, Names::Exact) => Some("exact names"),
            (Engine::Fft | Engine::Islands | Engine::Sections, Names::Renamed) => Some("renaming"),
            (Engine::Fft, _) if options.k > 0 => Some("mismatches"),
            _ => None,
        }
    }

    pub(super) fn check(self, options: Options) -> Result<(), Error> {
        let Some(feature) = self.lacks(options) else { return Ok(()) };
        let able = Engine::ALL.iter().filter(|engine| engine.lacks(options).is_none());
        Err(Error::Unsupported { engine: self, feature, alternatives: able.copied().collect() })
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Engine, Error> {
        let named = Engine::ALL.iter().find(|engine| engine.name() == name);
        named.copied().ok_or_else(|| Error::UnknownEngine { name: name.to_owned() })
    }
}

/// Why a search cannot be set up.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("the pattern is empty; give it at least one token")]
    EmptyPattern,
    #[error("the pattern has only holes and would match anywhere; give it at least one token")]
    OnlyHoles,
    #[error("the pattern takes {length} symbols and the limit is {limit}; search for a part of it")]
    #[non_exhaustive]
    PatternTooLong { length: usize, limit: usize },
    #[error("the {engine} engine does not support {feature}; use one of: {}", alternatives.iter().join(", "))]
    #[non_exhaustive]
    Unsupported { engine: Engine, feature: &'static str, alternatives: Vec<Engine> },
    #[error("there is no engine named `{name}`; use one of: {}", Engine::ALL.iter().join(", "))]
    #[non_exhaustive]
    UnknownEngine { name: String },
}
