//! Finds the code in a file: all of it, a component's scripts, or a notebook's cells.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use super::{Edition, Language, notebook};

/// A comment is matched too, so that a script inside one is passed over.
static SCRIPT: LazyLock<Regex> = LazyLock::new(|| {
    let attributes = r#"((?:\s(?:[^>"']|"[^"]*"|'[^']*')*?)?)"#;
    Regex::new(&format!(r"(?s)<!--.*?-->|<script{attributes}(?:/>|>(.*?)</script\s*>)"))
        .expect("the pattern is valid")
});
static KIND: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#"\s(?:lang|type)\s*=\s*["']?(?:text/|application/)?([\w+-]+)"#)
        .expect("the pattern is valid")
});
static FRONT_MATTER: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?ms)\A\s*---[ \t]*\r?\n(.*?)^---").expect("the pattern is valid")
});

pub(crate) struct Code<'a> {
    pub language: &'static Language,
    pub text: Cow<'a, str>,
    /// The bytes of each stretch in the code, and in the file's text. Empty if the two are one.
    pub(super) origins: Vec<(Range<usize>, Range<usize>)>,
}

impl<'a> Code<'a> {
    /// `language` is what the file's name suggests. An error says why there is no code to read.
    pub fn of(
        text: &'a str,
        language: &'static Language,
        extension: &str,
        edition: Edition,
    ) -> Result<Code<'a>, String> {
        let extension = match language.is_container(extension) && edition == Edition::Current {
            true => extension.to_ascii_lowercase(),
            false => return Ok(Code::whole(text, language.refine(extension, text, edition))),
        };
        match &*extension {
            "ipynb" => notebook::cells(text, language),
            _ => Code::scripts(text, language, extension == "astro"),
        }
    }

    pub fn whole(text: &'a str, language: &'static Language) -> Code<'a> {
        Code { language, text: text.into(), origins: Vec::new() }
    }

    fn scripts(
        text: &'a str,
        language: &'static Language,
        is_astro: bool,
    ) -> Result<Code<'a>, String> {
        let mut code = Code::whole("", language);
        let front_matter =
            FRONT_MATTER.captures(text).filter(|_| is_astro).and_then(|found| found.get(1));
        let mut extension = is_astro.then_some("ts");
        front_matter.iter().for_each(|found| code.push_part(*found, 0));
        let from = front_matter.map_or(0, |found| found.end());
        for script in SCRIPT.captures_iter(&text[from..]) {
            let Some(body) = script.get(2) else { continue };
            let mut kinds =
                KIND.captures_iter(&script[1]).filter_map(|kind| Some(kind.get(1)?.as_str()));
            match kinds.find(|kind| !["module", "javascript", "js", "jsx", "babel"].contains(kind))
            {
                None => {}
                Some("ts" | "typescript") => extension = extension.or(Some("ts")),
                Some("tsx") => extension = Some("tsx"),
                Some("coffee") => return Err("its script is in CoffeeScript".into()),
                // Data, such as JSON.
                Some(_) => continue,
            }
            code.push_part(body, from);
        }
        code.language = extension.and_then(Language::for_extension).unwrap_or(language);
        Ok(code)
    }

    /// Adds a part that ends its last line.
    fn push_part(&mut self, part: regex::Match, offset: usize) {
        self.push(part.as_str(), offset + part.start()..offset + part.end());
        self.text.to_mut().push('\n');
    }

    /// Adds text that stands for these bytes of the file. An escape has more of them than its character.
    pub(super) fn push(&mut self, text: &str, origin: Range<usize>) {
        self.origins.extend(
            (!text.is_empty()).then(|| (self.text.len()..self.text.len() + text.len(), origin)),
        );
        self.text.to_mut().push_str(text);
    }

    /// Where bytes of the code stand in the file's text.
    pub(super) fn place(&self, bytes: Range<usize>) -> Range<usize> {
        let origin = |byte: usize, within: usize| {
            let stretches = self.origins.partition_point(|(code, _)| code.start <= within);
            self.origins[..stretches].last().map_or(byte, |(code, file)| match byte < code.end {
                true => file.start + byte - code.start,
                false => file.end,
            })
        };
        let end = origin(bytes.end, bytes.end.saturating_sub(1));
        (if bytes.is_empty() { end } else { origin(bytes.start, bytes.start) })..end
    }
}
