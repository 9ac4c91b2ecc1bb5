//! The built-in languages, and which of them a file is in.

use std::path::Path;
use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

use globset::{Glob, GlobSet};
use regex::RegexSet;
use tree_sitter_language::LanguageFn;

use super::grammar::{Files, Grammar, Head};
use super::layout_rules::Rules;
use super::pattern::{CHECKED, finds};
use super::plain::Compiled;
use super::registry::{COMMON, PARSED, PLAIN};
use super::selector::Selectors;
use super::vocabulary::Vocabulary;
use super::{Text, Uses, own_language};
use crate::Error;

static BUILT_IN: LazyLock<Vec<Language>> = LazyLock::new(|| {
    let parsed = PARSED.iter().map(|&(layers, parser)| (layers, Some(parser)));
    let all = parsed.chain(PLAIN.iter().map(|&layers| (layers, None)));
    all.enumerate().map(|(index, (layers, parser))| Language::new(index, layers, parser)).collect()
});
/// Those that users have described.
static OWN: Mutex<Vec<&Language>> = Mutex::new(Vec::new());

/// A language's tables are built on first use, so that a run pays only for those it meets.
pub(crate) struct Language {
    /// Its place among the built-in ones, or a hash of a user's data file. It is part of the cache's keys.
    pub(crate) index: usize,
    parser: Option<LanguageFn>,
    layers: &'static [&'static str],
    /// Of one without a parser, so that the rest of its data is read only if it is met.
    head: Option<Head>,
    grammar: OnceLock<Grammar>,
    plain: OnceLock<Compiled>,
    selectors: OnceLock<Selectors>,
    vocabulary: OnceLock<Vocabulary>,
    file_names: OnceLock<FileNames>,
    layout: OnceLock<Rules>,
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
    fn new(index: usize, layers: &'static [&'static str], parser: Option<LanguageFn>) -> Language {
        let (grammar, plain, selectors, vocabulary, file_names, layout, generated_markers) =
            Default::default();
        let before_text = layers
            .last()
            .filter(|_| parser.is_none() && index < PARSED.len() + PLAIN.len())
            .and_then(|own| own.split("\n[text]").next());
        let head = before_text.map(|text| toml::from_str(text).expect(CHECKED));
        Language {
            index,
            parser,
            layers,
            head,
            grammar,
            plain,
            selectors,
            vocabulary,
            file_names,
            layout,
            generated_markers,
        }
    }

    /// The built-in ones.
    pub fn all() -> &'static [Language] {
        &BUILT_IN
    }

    pub fn numbered(index: usize) -> Option<&'static Language> {
        Language::all().get(index).or_else(|| Language::own(|language| language.index == index))
    }

    fn own(is_it: impl Fn(&Language) -> bool) -> Option<&'static Language> {
        OWN.lock()
            .unwrap_or_else(PoisonError::into_inner)
            .iter()
            .copied()
            .rfind(|language| is_it(language))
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
        own_language::check(text.as_str(), is_taken)
            .map_err(|problem| Error::at("use", path, problem))?;
        let layers = vec![COMMON, String::from(text.as_str()).leak()].leak();
        let language = &*Box::leak(Box::new(Language::new(index, layers, None)));
        OWN.lock().unwrap_or_else(PoisonError::into_inner).push(language);
        Ok(language)
    }

    pub(super) fn grammar(&self) -> &Grammar {
        self.grammar.get_or_init(|| Grammar::from_layers(self.layers).expect(CHECKED))
    }

    pub(super) fn files(&self) -> &Files {
        self.head.as_ref().map_or_else(|| &self.grammar().files, |head| &head.files)
    }

    pub fn has_parser(&self) -> bool {
        self.parser.is_some()
    }

    pub(super) fn parser(&self) -> tree_sitter::Language {
        self.parser.expect("only a language with a parser is parsed").into()
    }

    pub(super) fn plain(&self) -> &Compiled {
        self.plain.get_or_init(|| Compiled::of(self.grammar()))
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
        self.files().names.iter().any(|known| known == name)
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
        self.head.as_ref().map_or_else(|| &self.grammar().name, |head| &head.name)
    }

    /// Languages of one language set are compared with each other.
    pub fn language_set(&self) -> &str {
        let set = self
            .head
            .as_ref()
            .map_or_else(|| &self.grammar().language_set, |head| &head.language_set);
        set.as_deref().unwrap_or_else(|| self.name())
    }

    pub fn uses(&self) -> &Uses {
        &self.grammar().uses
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

    /// Whether a text is known to make the parser abort. Other texts may do so too.
    pub fn endangers_parser(&self, text: &str) -> bool {
        finds(&self.files().parser_hazard, text)
    }

    pub(super) fn minified_line_length(&self) -> Option<usize> {
        self.files().minified_line_length
    }

    /// Whether oxc reads it too.
    pub fn has_second_parser(&self) -> bool {
        self.files().oxc_dialect.is_some()
    }

    /// Whether most of its files can be read without the parser.
    pub fn has_skimmer(&self) -> bool {
        self.files().skimmer.is_some()
    }

    pub fn line_comment(&self) -> Option<&str> {
        self.grammar().text.line_comments.first().map(String::as_str)
    }

    /// What a fragment needs before it to be read as code, such as `<?php`.
    pub fn fragment_prefix(&self) -> &str {
        &self.grammar().text.fragment_prefix
    }

    pub fn has_wildcards(&self) -> bool {
        self.grammar().text.wildcard_sigil.is_some()
    }

    /// Whether a name stands for any token, as `$x` does in a Rust macro.
    pub fn is_wildcard(&self, name: &str) -> bool {
        self.grammar().text.wildcard_sigil.is_some_and(|sigil| name.starts_with(sigil))
    }

    pub(super) fn selectors(&self) -> &Selectors {
        let compile = || Selectors::compile(&self.grammar().nodes, &self.parser());
        self.selectors.get_or_init(|| compile().expect(CHECKED))
    }

    pub(super) fn layout(&self) -> &Rules {
        self.layout.get_or_init(|| Rules::new(&self.grammar().layout))
    }

    pub(super) fn vocabulary(&self) -> &Vocabulary {
        self.vocabulary.get_or_init(|| Vocabulary::new(&self.grammar().text))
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

    #[test]
    fn every_node_kind_in_a_data_file_exists_in_its_grammar() {
        let problems: Vec<String> = Language::all()
            .iter()
            .filter(|language| language.has_parser())
            .filter_map(|language| {
                let compiled = Selectors::compile(&language.grammar().nodes, &language.parser());
                compiled.err().map(|problem| format!("{}: {problem}", language.name()))
            })
            .collect();
        assert_eq!(problems, [""; 0]);
    }

    #[test]
    fn a_misspelt_node_kind_is_caught() {
        let nodes = toml::from_str("comments = ['coment']").unwrap();
        let compiled = Selectors::compile(&nodes, &Language::all()[0].parser());
        assert_eq!(compiled.err().unwrap(), "the grammar has no node `coment`");
    }

    #[test]
    fn patterns_compile_and_no_extension_is_claimed_twice() {
        for language in Language::all() {
            let files = language.files();
            assert!(!language.is_test_file("plain") && !language.is_generated_file("plain"));
            assert!(!language.has_generated_marker("plain") && !language.endangers_parser("plain"));
            let signatures = [&files.signature, &files.code_signature].into_iter().flatten();
            assert!(
                signatures
                    .chain(&language.grammar().repairs.after_errors)
                    .chain(&language.grammar().repairs.definition_start)
                    .all(|pattern| !pattern.regex().is_match("plain"))
            );
            for extension in &files.extensions {
                assert_eq!(Language::for_extension(extension).unwrap().index, language.index);
            }
        }
    }

    #[test]
    fn no_name_is_listed_twice() {
        let names = Language::names();
        let distinct: std::collections::BTreeSet<&str> = names.split(", ").collect();
        assert_eq!(distinct.len(), names.split(", ").count());
    }
}
