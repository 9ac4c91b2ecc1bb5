//! Finds the scripts of a Vue, Svelte or Astro component, by following its tags, attributes and
//! expressions. A `<script>` or `<!--` inside a string is thus no markup.

use std::ops::Range;

use super::Code;
use crate::syntax::language::{Elements, Language};
use crate::syntax::lexer::Lexer;

/// This many things may be opened and never closed, before no closer is looked for any more.
const MOST_FAILED_SEARCHES: usize = 64;

/// An error says why there is no code to read.
pub(super) fn scripts<'a>(text: &'a str, extension: &str) -> Result<Code<'a>, String> {
    let languages = Language::for_extension("html").zip(Language::for_extension("js"));
    let (html, language) = languages.ok_or("this build lacks JavaScript")?;
    let (elements, lexer, is_vue) =
        (&html.data().elements, Lexer::new(text, html), extension == "vue");
    let mut scanner = Scanner { text, at: 0, elements, lexer, is_vue, failed_searches: 0 };
    let mut code = Code::empty(language);
    let mut dialect = (extension == "astro").then_some("ts");
    if let Some(front_matter) = dialect.and_then(|_| scanner.front_matter()) {
        code.push_part(text, front_matter);
    }
    for (kind, body) in scanner.all_scripts() {
        let has =
            |word: &str| kind.split(|sign: char| !sign.is_alphanumeric()).any(|own| own == word);
        if elements.data.0.iter().any(|data| kind.contains(&**data)) {
            continue;
        } else if kind.contains("coffee") {
            return Err("its script is in CoffeeScript".into());
        } else if has("tsx") {
            dialect = Some("tsx");
        } else if has("ts") || has("typescript") {
            dialect = dialect.or(Some("ts"));
        }
        code.push_part(text, body);
    }
    code.language = dialect.and_then(Language::for_extension).unwrap_or(language);
    Ok(code)
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    elements: &'a Elements,
    /// For the expressions.
    lexer: Lexer<'a>,
    /// Its expressions stand in `{{ }}`, and not in single braces.
    is_vue: bool,
    failed_searches: usize,
}

#[derive(Default)]
struct Tag<'a> {
    name: &'a str,
    /// The values of `type` and `lang`, in lower case.
    kind: String,
    /// An attribute makes its content text.
    is_raw: bool,
    closes_itself: bool,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at.min(self.text.len())..]
    }

    /// Runs a search that may find no closer, and then stays in place.
    fn attempt<T>(&mut self, search: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.at;
        let found = (self.failed_searches < MOST_FAILED_SEARCHES).then(|| search(self)).flatten();
        if found.is_none() {
            self.at = start;
            self.failed_searches += 1;
        }
        found
    }

    fn skip_past(&mut self, closer: &str) -> Option<()> {
        self.attempt(|this| {
            this.at += memchr::memmem::find(this.rest(), closer.as_bytes())? + closer.len();
            Some(())
        })
    }

    fn skip_while(&mut self, test: impl Fn(u8) -> bool) -> &'a str {
        let start = self.at;
        self.at += self.rest().iter().take_while(|&&byte| test(byte)).count();
        self.text.get(start..self.at).unwrap_or_default()
    }

    /// Astro's code between two lines of `---`.
    fn front_matter(&mut self) -> Option<Range<usize>> {
        self.skip_while(|byte| byte <= b' ');
        while self.rest().starts_with(b"<!--") && self.skip_past("-->").is_some() {
            self.skip_while(|byte| byte <= b' ');
        }
        self.rest().strip_prefix(b"---")?;
        self.skip_while(|byte| byte == b'-');
        let start = self.at;
        let is_fence = |rest: &[u8]| {
            rest.strip_prefix(b"\n").is_some_and(|line| {
                line.iter().skip_while(|byte| b" \t".contains(byte)).take(3).eq(b"---")
            })
        };
        while !self.rest().is_empty() && !is_fence(self.rest()) {
            self.skip_lexeme();
        }
        if self.rest().is_empty() {
            self.at = start + self.text[start..].find("\n---").unwrap_or(self.text.len() - start);
        }
        Some(start..self.at)
    }

    /// Each script's kind and body.
    fn all_scripts(&mut self) -> Vec<(String, Range<usize>)> {
        // Astro's expressions hold markup, so tags are followed inside braces too.
        let (mut scripts, mut braces, mut templates) = (Vec::new(), 0usize, 0usize);
        while !self.rest().is_empty() {
            let start = self.at;
            match self.rest() {
                [b'<', b'!', b'-', b'-', ..] => _ = self.skip_past("-->"),
                [b'{', b'{', ..] if self.is_vue => self.skip_interpolation(),
                rest if rest.starts_with(b"</template") => templates = templates.saturating_sub(1),
                [b'<', letter, ..]
                    if letter.is_ascii_alphabetic() && !(braces > 0 && self.follows_word()) =>
                {
                    let tag = self.attempt(Scanner::tag).filter(|tag| !tag.closes_itself);
                    let Some(Tag { name, kind, is_raw, .. }) = tag else {
                        self.at = self.at.max(start + 1);
                        continue;
                    };
                    // Beside its template, a Vue file has blocks in any language.
                    let is_block = self.is_vue
                        && templates == 0
                        && (name != "template" || !matches!(kind.trim(), "" | "html"));
                    if is_raw || is_block || self.elements.raw.has(name) {
                        let body = self.raw_text(name);
                        if name == "script" {
                            scripts.push((kind, body));
                        }
                    } else {
                        templates += usize::from(name == "template");
                    }
                }
                [b'{', ..] if !self.is_vue => braces += 1,
                [b'}', ..] => braces = braces.saturating_sub(1),
                _ if braces > 0 => self.skip_lexeme(),
                _ => {}
            }
            self.at = self.at.max(start + 1);
        }
        scripts
    }

    fn follows_word(&self) -> bool {
        self.text.as_bytes()[..self.at].last().is_some_and(u8::is_ascii_alphanumeric)
    }

    /// Vue ends it at the first `}}`, and `v-pre` may have left it open.
    fn skip_interpolation(&mut self) {
        self.attempt(|this| {
            let length = memchr::memmem::find(this.rest(), b"}}")?;
            let leaves_template = memchr::memmem::find(&this.rest()[..length], b"\n</template>");
            leaves_template.is_none().then(|| this.at += length)
        });
    }

    fn tag(&mut self) -> Option<Tag<'a>> {
        let is_in_name = |byte: u8| byte > b' ' && !b"/>={<".contains(&byte);
        self.at += 1;
        let mut tag = Tag { name: self.skip_while(is_in_name), ..Tag::default() };
        loop {
            match self.rest() {
                [] | [b'<', ..] => return None,
                [b'>', ..] => {
                    tag.closes_itself = self.text[..self.at].ends_with('/');
                    self.at += 1;
                    return Some(tag);
                }
                [b'{', ..] if !self.is_vue => self.skip_braces()?,
                [byte, ..] if !is_in_name(*byte) => self.at += 1,
                _ => {
                    let (name, value) = (self.skip_while(is_in_name), self.value()?);
                    tag.is_raw |= name == "is:raw";
                    if matches!(name, "type" | "lang") && !value.starts_with('{') {
                        tag.kind +=
                            &format!(" {}", value.trim_matches(['"', '\'']).to_ascii_lowercase());
                    }
                }
            }
        }
    }

    /// What follows an attribute's name, with its quotes or braces.
    fn value(&mut self) -> Option<&'a str> {
        self.skip_while(|byte| byte <= b' ');
        if !self.rest().starts_with(b"=") {
            return Some("");
        }
        self.at += 1;
        self.skip_while(|byte| byte <= b' ');
        let start = self.at;
        match *self.rest().first()? {
            b'{' if !self.is_vue => self.skip_braces()?,
            quote @ (b'"' | b'\'' | b'`') => {
                self.at += 1;
                while *self.rest().first()? != quote {
                    // Svelte's `"a {b ? "c" : "d"}"` has quotes of the same kind inside.
                    let may_be_code = self.rest()[0] == b'{' && !self.is_vue;
                    if !may_be_code || self.attempt(Scanner::skip_braces_on_line).is_none() {
                        self.at += 1;
                    }
                }
                self.at += 1;
            }
            _ => _ = self.skip_while(|byte| byte > b' ' && byte != b'>'),
        }
        self.text.get(start..self.at)
    }

    /// The content of an element up to its end tag. A script that has none runs to the end.
    fn raw_text(&mut self, name: &str) -> Range<usize> {
        let (start, end_tag) = (self.at, format!("</{name}"));
        let length = self.attempt(|this| {
            let ends_name = |at: &usize| {
                this.rest().get(at + end_tag.len()).is_none_or(|&next| next <= b' ' || next == b'>')
            };
            memchr::memmem::find_iter(this.rest(), &end_tag).find(ends_name)
        });
        self.at += length.unwrap_or(if name == "script" { self.rest().len() } else { 0 });
        start..self.at
    }

    fn skip_braces(&mut self) -> Option<()> {
        let mut open = 0;
        loop {
            let byte = *self.rest().first()?;
            open += i32::from(byte == b'{') - i32::from(byte == b'}');
            self.skip_lexeme();
            if open == 0 {
                return Some(());
            }
        }
    }

    fn skip_braces_on_line(&mut self) -> Option<()> {
        let line = self.rest().iter().take(200).take_while(|&&byte| byte != b'\n');
        let end = self.at + line.count();
        self.skip_braces().filter(|()| self.at <= end)
    }

    /// Passes one lexeme of an expression, or one blank.
    fn skip_lexeme(&mut self) {
        self.lexer.position = self.text.ceil_char_boundary(self.at);
        self.lexer.next_before(self.at + 1, true);
        self.at = self.lexer.position;
    }
}
