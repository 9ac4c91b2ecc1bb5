//! The languages with their data files, and which of them a file is in.

mod data;
mod layout;
mod lexicon;
mod nodes;
mod own;
mod registry;
mod structure;
mod uses;
mod values;

use std::path::Path;
use std::sync::{LazyLock, Mutex, OnceLock};

use globset::{Glob, GlobSet};
use regex::RegexSet;
use tree_sitter_language::LanguageFn;

pub(super) use data::{Abridging, Commands, Data, Directives, Markup, OwnReader, Repairs};
pub(super) use layout::{Layout, Semicolons, Traits, Usage};
pub(super) use lexicon::{Form, Lexeme, Lexicon, Position};
pub(super) use nodes::{NodeTraits, Selectors};
pub(super) use structure::{Level, LineEnds, Scopes, Structure};
pub(crate) use uses::{Naming, Use, Uses};
pub(super) use values::{Anchored, finds};

use super::Text;
use crate::Error;
use crate::parallel::lock;
use data::{Files, Head};
use registry::{COMMON, COMPONENTS, PARSED, PLAIN, TEMPLATES};
use values::CHECKED;

static BUILT_IN: LazyLock<Vec<Language>> = LazyLock::new(|| {
    let unparsed = PLAIN.iter().chain(TEMPLATES).map(|&layers| (layers, None));
    PARSED.iter().copied().chain(unparsed).enumerate().map(Language::built_in).collect()
});
/// The markup of components. No file has one of these as its language.
static DIALECTS: LazyLock<Vec<Language>> = LazyLock::new(|| {
    COMPONENTS.iter().map(|&layers| (layers, None)).enumerate().map(Language::built_in).collect()
});
/// Those that users have described.
static OWN: Mutex<Vec<&Language>> = Mutex::new(Vec::new());

/// A language's tables are built on first use, so that a run pays only for those it meets.
pub(crate) struct Language {
    /// Its place among the built-in ones, or a hash of a user's data file. It is part of the cache's keys.
    pub(crate) index: usize,
    parser: Option<LanguageFn>,
    layers: &'static [&'static str],
    head: Head,
    data: OnceLock<Data>,
    selectors: OnceLock<Selectors>,
    file_names: OnceLock<FileNames>,
    generated_markers: OnceLock<RegexSet>,
}

struct FileNames {
    tests: GlobSet,
    generated: GlobSet,
}

fn is_among(extensions: &[String], extension: &str) -> bool {
    extensions.iter().any(|known| known.eq_ignore_ascii_case(extension))
}

impl Language {
    fn new(
        index: usize,
        head: Head,
        layers: &'static [&str],
        parser: Option<LanguageFn>,
    ) -> Language {
        let (data, selectors, file_names, generated_markers) = Default::default();
        Language { index, parser, layers, head, data, selectors, file_names, generated_markers }
    }

    fn built_in(
        (index, (layers, parser)): (usize, (&'static [&str], Option<LanguageFn>)),
    ) -> Language {
        let heads = layers.iter().map(|layer| Head::part_of(layer));
        Language::new(index, Head::from_layers(heads).expect(CHECKED), layers, parser)
    }

    /// That of the markup in a component or a page with this extension.
    pub fn dialect(extension: &str) -> &'static Language {
        let own = DIALECTS.iter().find(|dialect| dialect.name() == extension);
        own.or_else(|| Language::for_extension("html")).expect(CHECKED)
    }

    /// The built-in ones.
    pub fn all() -> &'static [Language] {
        &BUILT_IN
    }

    pub fn numbered(index: usize) -> Option<&'static Language> {
        Language::all().get(index).or_else(|| Language::own(|language| language.index == index))
    }

    fn own(is_it: impl Fn(&Language) -> bool) -> Option<&'static Language> {
        lock(&OWN).iter().copied().rfind(|language| is_it(language))
    }

    /// The language that a user's data file describes. Each content is kept once, and for good.
    pub fn from_file(path: &Path) -> Result<&'static Language, Error> {
        let bytes = std::fs::read(path).map_err(|error| Error::at("read", path, error))?;
        let text = Text::decode(bytes).ok_or_else(|| Error::at("use", path, "it is not text"))?;
        let index = text.checksum() as usize | 1 << (usize::BITS - 1);
        if let Some(known) = Language::numbered(index) {
            return Ok(known);
        }
        let is_taken = |name: &str| Language::all().iter().any(|language| language.name() == name);
        own::check(text.as_str(), is_taken).map_err(|problem| Error::at("use", path, problem))?;
        let layers = vec![COMMON, String::from(text.as_str()).leak()].leak();
        let head = Head::from_layers(layers.iter().copied()).expect(CHECKED);
        let language = &*Box::leak(Box::new(Language::new(index, head, layers, None)));
        lock(&OWN).push(language);
        Ok(language)
    }

    pub(super) fn data(&self) -> &Data {
        self.data.get_or_init(|| Data::from_layers(self.layers).expect(CHECKED))
    }

    pub(super) fn files(&self) -> &Files {
        &self.head.files
    }

    pub(super) fn has_parser(&self) -> bool {
        self.parser.is_some()
    }

    pub(super) fn parser(&self) -> tree_sitter::Language {
        self.parser.expect("only a language with a parser is parsed").into()
    }

    pub fn is_optional(&self) -> bool {
        self.files().is_optional
    }

    /// Whether it is HTML or Markdown, whose code is in other languages.
    pub(super) fn holds_other_code(&self) -> bool {
        !self.has_parser() && !self.files().containers.is_empty()
    }

    /// Whether files of an extension may be its own. `may_claim` asks for those that only content settles.
    pub fn has_extension(&self, extension: &str, may_claim: bool) -> bool {
        let Files { extensions, ambiguous_extensions, shared_extensions, .. } = self.files();
        let lists =
            if may_claim { [ambiguous_extensions, shared_extensions] } else { [extensions; 2] };
        lists.into_iter().any(|list| is_among(list, extension))
    }

    pub fn is_ambiguous(&self, extension: &str) -> bool {
        is_among(&self.files().ambiguous_extensions, extension)
    }

    pub fn has_file_name(&self, name: &str) -> bool {
        let fits = |known: &String| {
            known.strip_prefix('*').map_or(known == name, |end| name.ends_with(end))
        };
        self.files().names.iter().any(fits)
    }

    /// Whether a file's first lines are those of this language.
    pub fn has_signature_in(&self, head: &str) -> bool {
        finds(&self.files().signature, head)
    }

    /// Finds a language by its name or one of its extensions.
    pub fn named(name: &str) -> Result<&'static Language, Error> {
        let lower = name.to_ascii_lowercase();
        let by_name = Language::all().iter().find(|language| language.name() == lower);
        let own = || Language::own(|language| language.name() == lower);
        by_name.or_else(own).or_else(|| Language::for_extension(name)).ok_or_else(|| {
            let known = Language::names();
            Error::new(format!("unknown language `{name}`; this build has {known}"))
        })
    }

    pub fn names() -> String {
        let mut names: Vec<&str> = Language::all().iter().map(Language::name).collect();
        names.sort_unstable();
        names.dedup();
        names.join(", ")
    }

    pub fn for_extension(extension: &str) -> Option<&'static Language> {
        let find = |extension: &str| {
            let has = |list: &[String]| list.iter().any(|known| known == extension);
            let all = || Language::all().iter();
            all()
                .find(|language| {
                    has(&language.files().extensions) || has(&language.files().containers)
                })
                .or_else(|| all().find(|language| has(&language.files().shared_extensions)))
        };
        find(extension).or_else(|| find(&extension.to_ascii_lowercase()))
    }

    /// The language of a script whose first line is `#!...`.
    pub fn for_shebang(head: &[u8]) -> Option<&'static Language> {
        let line = head.strip_prefix(b"#!")?.split(|&byte| byte == b'\n').next()?;
        let line = String::from_utf8_lossy(line);
        let mut programs = line.split_whitespace().filter_map(|word| word.rsplit('/').next());
        let program = programs
            .find(|word| *word != "env" && !word.starts_with('-') && !word.contains('='))?;
        let program = program.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        let runs = |language: &&Language| language.files().shebangs.iter().any(|s| s == program);
        Language::all().iter().find(runs)
    }

    /// Whether files of this extension hold code among other text.
    pub(super) fn is_container(&self, extension: &str) -> bool {
        is_among(&self.files().containers, extension)
    }

    /// The language of a file that has a usual name, such as `Rakefile`.
    pub fn for_name(name: &str) -> Option<&'static Language> {
        Language::all().iter().find(|language| language.has_file_name(name))
    }

    /// The language that a notebook's kernel calls, say, `python3` or `C++17`.
    pub(super) fn for_kernel(name: &str) -> Option<&'static Language> {
        let name = name.trim_end_matches(|last: char| last.is_ascii_digit()).to_ascii_lowercase();
        let named = Language::named(&name.replace("c#", "cs").replace("ipython", "python"));
        // A user's language is in the cache's key of its own files only.
        named.ok().filter(|language| language.index < Language::all().len())
    }

    /// Whether a file of this extension can reach hand-written code of a grammar, which may crash.
    pub fn has_scanner(&self, extension: &str) -> bool {
        let may_claim = |other: &Language| {
            other.index == self.index
                || other.files().shared_extensions.iter().any(|shared| shared == extension)
        };
        self.holds_other_code()
            || Language::all().iter().any(|other| {
                may_claim(other) && other.has_parser() && !other.files().has_no_scanner
            })
    }

    pub fn name(&self) -> &str {
        &self.head.name
    }

    /// Languages of one language set are compared with each other.
    pub fn language_set(&self) -> &str {
        self.head.language_set.as_ref().unwrap_or(&self.head.name)
    }

    pub fn uses(&self) -> &Uses {
        &self.data().uses
    }

    pub fn is_test_file(&self, name: &str) -> bool {
        self.file_names().tests.is_match(name)
    }

    pub fn is_generated_file(&self, name: &str) -> bool {
        self.file_names().generated.is_match(name)
    }

    pub fn has_generated_marker(&self, header: &str) -> bool {
        let compile = || RegexSet::new(&self.files().generated_markers).expect(CHECKED);
        self.generated_markers.get_or_init(compile).is_match(header)
    }

    pub fn is_generated_trailer(&self, last_line: &str) -> bool {
        self.files().generated_trailer.as_ref().is_some_and(|t| last_line.starts_with(t))
    }

    /// Whether another reader goes before its grammar.
    pub fn has_own_reader(&self) -> bool {
        self.files().reader.is_some()
    }

    pub fn line_comment(&self) -> Option<&str> {
        self.data().text.line_comments.first().map(String::as_str)
    }

    /// What a fragment needs before it to be read as code, such as `<?php`.
    pub fn fragment_prefix(&self) -> &str {
        &self.data().text.fragment_prefix
    }

    pub fn has_wildcards(&self) -> bool {
        self.data().text.wildcard_sigil.is_some()
    }

    /// Whether a name stands for any token, as `$x` does in a Rust macro.
    pub fn is_wildcard(&self, name: &str) -> bool {
        self.data().text.wildcard_sigil.is_some_and(|sigil| name.starts_with(sigil))
    }

    pub(super) fn selectors(&self) -> &Selectors {
        let compile = || Selectors::compile(&self.data().nodes, &self.parser());
        self.selectors.get_or_init(|| compile().expect(CHECKED))
    }

    fn file_names(&self) -> &FileNames {
        let set = |globs: &[String]| {
            GlobSet::new(globs.iter().map(|glob| Glob::new(glob).expect(CHECKED))).expect(CHECKED)
        };
        let files = self.files();
        self.file_names.get_or_init(|| FileNames {
            tests: set(&files.tests),
            generated: set(&files.generated),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Language {
        /// The same with a grammar, also where only the tests have one.
        pub(in crate::syntax) fn with_grammar(&'static self) -> &'static Language {
            static KNOWN: [OnceLock<Language>; 2] = [const { OnceLock::new() }; 2];
            let (known, parser) = match self.name() {
                "go" => (&KNOWN[0], tree_sitter_go::LANGUAGE),
                "java" => (&KNOWN[1], tree_sitter_java::LANGUAGE),
                _ => return self,
            };
            known.get_or_init(|| {
                let head = Head::from_layers(self.layers.iter().copied()).unwrap();
                Language::new(self.index, head, self.layers, Some(parser))
            })
        }
    }

    #[test]
    fn a_misspelt_node_kind_or_list_is_caught() {
        for (nodes, problem) in [
            ("comments = ['coment']", "the grammar has no node `coment`"),
            ("coments = ['comment']", "unknown list `coments`"),
        ] {
            let grammar = tree_sitter_go::LANGUAGE.into();
            let compiled = Selectors::compile(&toml::from_str(nodes).unwrap(), &grammar);
            assert_eq!(compiled.err().unwrap(), problem);
        }
    }

    #[test]
    fn all_data_compiles_and_no_extension_is_claimed_twice() {
        for language in Language::all().iter().map(Language::with_grammar) {
            let (files, mut data) = (language.files(), Data::from_layers(language.layers).unwrap());
            assert!(!language.is_test_file("plain") && !language.is_generated_file("plain"));
            assert!(!language.has_generated_marker("plain"));
            assert!(!language.has_parser() || language.selectors().id("no such node").is_none());
            let own = [&files.signature, &files.code_signature, &files.parser_hazard];
            let mut patterns = own.into_iter().flatten().chain(&data.repairs.after_errors);
            assert!(patterns.all(|pattern| !pattern.regex().is_match("plain")));
            for (key, pattern) in data.structure.patterns() {
                assert!(pattern.iter().all(|it| it.compile().is_ok()), "{key}");
            }
            for extension in &files.extensions {
                assert_eq!(Language::for_extension(extension).unwrap().index, language.index);
            }
        }
    }

    #[test]
    fn a_form_is_tried_at_every_byte_that_can_open_it() {
        for language in Language::all() {
            let lexicon = &language.data().text;
            for (number, form) in lexicon.forms.iter().enumerate() {
                let sample = include_bytes!("../../../tests/plain-languages.txt");
                let opens = |&at: &usize| form.opener_in(&sample[at..]).is_some();
                let mut firsts = (0..sample.len()).filter(opens).map(|at| lexicon.byte(sample[at]));
                assert!(firsts.all(|byte| byte.forms.contains(&number)), "{}", form.open.text);
            }
        }
    }
}
