//! The built-in languages, and which of them a file is in.

use std::sync::{LazyLock, OnceLock};

use globset::{Glob, GlobSet};
use regex::RegexSet;
use tree_sitter_language::LanguageFn;

use super::Uses;
use super::grammar::Grammar;
use super::layout_rules::Rules;
use super::pattern::{CHECKED, finds};
use super::selector::Selectors;
use super::vocabulary::Vocabulary;

/// Each line is a cargo feature, a parser, and its data files from the most general to its own.
macro_rules! register {
    ($($feature:literal, $parser:expr, [$($file:literal),+];)+) => {
        const REGISTERED: &[(&[&str], LanguageFn)] = &[$(
            #[cfg(feature = $feature)]
            (&[include_str!("../../grammars/common.toml"), $(include_str!(concat!("../../grammars/", $file, ".toml"))),+], $parser),
        )+];
    };
}

register! {
    "c", tree_sitter_c::LANGUAGE, ["c"];
    "cpp", tree_sitter_cpp::LANGUAGE, ["c", "cpp"];
    "csharp", tree_sitter_c_sharp::LANGUAGE, ["csharp"];
    "dart", tree_sitter_dart::LANGUAGE, ["dart"];
    "go", tree_sitter_go::LANGUAGE, ["go"];
    "java", tree_sitter_java::LANGUAGE, ["java"];
    "javascript", tree_sitter_javascript::LANGUAGE, ["ecmascript", "jsx", "javascript"];
    "kotlin", tree_sitter_kotlin_sg::LANGUAGE, ["kotlin"];
    "php", tree_sitter_php::LANGUAGE_PHP, ["php"];
    "python", tree_sitter_python::LANGUAGE, ["python"];
    "ruby", tree_sitter_ruby::LANGUAGE, ["ruby"];
    "rust", tree_sitter_rust::LANGUAGE, ["rust"];
    "scala", tree_sitter_scala::LANGUAGE, ["scala"];
    "shell", tree_sitter_bash::LANGUAGE, ["shell"];
    "swift", tree_sitter_swift::LANGUAGE, ["swift"];
    "typescript", tree_sitter_typescript::LANGUAGE_TYPESCRIPT, ["ecmascript", "typescript"];
    "typescript", tree_sitter_typescript::LANGUAGE_TSX, ["ecmascript", "jsx", "typescript", "tsx"];
}

static LANGUAGES: LazyLock<Vec<Language>> = LazyLock::new(|| {
    let load = |(index, &(layers, parser)): (usize, &(&[&str], LanguageFn))| Language {
        index,
        parser,
        grammar: Grammar::from_layers(layers).expect(CHECKED),
        selectors: OnceLock::new(),
        vocabulary: OnceLock::new(),
        file_names: OnceLock::new(),
        layout: OnceLock::new(),
        generated_markers: OnceLock::new(),
    };
    REGISTERED.iter().enumerate().map(load).collect()
});

/// A language's tables are built on first use, so that a run pays only for those it meets.
pub(crate) struct Language {
    pub(crate) index: usize,
    pub(super) parser: LanguageFn,
    pub(super) grammar: Grammar,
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

impl Language {
    pub fn all() -> &'static [Language] {
        &LANGUAGES
    }

    /// Finds a language by its name or one of its extensions.
    pub fn named(name: &str) -> Result<&'static Language, crate::Error> {
        let lower = name.to_ascii_lowercase();
        let by_name = Language::all().iter().find(|language| language.name() == lower);
        by_name.or_else(|| Language::for_extension(name)).ok_or_else(|| {
            let known = Language::names();
            crate::Error::new(format!("unknown language `{name}`; this build has {known}"))
        })
    }

    pub fn names() -> String {
        let mut names: Vec<&str> = Language::all().iter().map(Language::name).collect();
        names.dedup();
        names.join(", ")
    }

    pub fn for_extension(extension: &str) -> Option<&'static Language> {
        let find = |extension: &str| {
            let has = |list: &[String]| list.iter().any(|known| known == extension);
            let all = || Language::all().iter();
            all()
                .find(|language| {
                    has(&language.grammar.files.extensions)
                        || has(&language.grammar.files.containers)
                })
                .or_else(|| all().find(|language| has(&language.grammar.files.shared_extensions)))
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
        let runs =
            |language: &&Language| language.grammar.files.shebangs.iter().any(|s| s == program);
        Language::all().iter().find(runs)
    }

    /// Whether files of this extension hold code among other text.
    pub(super) fn is_container(&self, extension: &str) -> bool {
        self.grammar.files.containers.iter().any(|known| known.eq_ignore_ascii_case(extension))
    }

    /// The language of a file that has a usual name, such as `Rakefile`.
    pub fn for_name(name: &str) -> Option<&'static Language> {
        Language::all()
            .iter()
            .find(|language| language.grammar.files.names.iter().any(|known| known == name))
    }

    /// The language that a notebook's kernel calls, say, `python3` or `C++17`.
    pub(super) fn for_kernel(name: &str) -> Option<&'static Language> {
        let name = name.trim_end_matches(|last: char| last.is_ascii_digit()).to_ascii_lowercase();
        Language::named(&name.replace("c#", "cs").replace("ipython", "python")).ok()
    }

    /// Whether a file of this extension can reach hand-written code of a grammar, which may crash.
    pub fn has_scanner(&self, extension: &str) -> bool {
        let may_claim = |other: &Language| {
            other.index == self.index
                || other.grammar.files.shared_extensions.iter().any(|shared| shared == extension)
        };
        Language::all().iter().any(|other| may_claim(other) && !other.grammar.files.has_no_scanner)
    }

    pub fn name(&self) -> &str {
        &self.grammar.name
    }

    /// Languages of one language set are compared with each other.
    pub fn language_set(&self) -> &str {
        &self.grammar.language_set
    }

    pub fn uses(&self) -> &Uses {
        &self.grammar.uses
    }

    pub fn is_test_file(&self, name: &str) -> bool {
        self.file_names().tests.is_match(name)
    }

    pub fn is_generated_file(&self, name: &str) -> bool {
        self.file_names().generated.is_match(name)
    }

    pub fn has_generated_marker(&self, header: &str) -> bool {
        let compile = || RegexSet::new(&self.grammar.files.generated_markers).expect(CHECKED);
        self.generated_markers.get_or_init(compile).is_match(header)
    }

    pub fn is_generated_trailer(&self, last_line: &str) -> bool {
        self.grammar.files.generated_trailer.as_ref().is_some_and(|t| last_line.starts_with(t))
    }

    /// Whether a text is known to make the parser abort. Other texts may do so too.
    pub fn endangers_parser(&self, text: &str) -> bool {
        finds(&self.grammar.files.parser_hazard, text)
    }

    pub(super) fn minified_line_length(&self) -> Option<usize> {
        self.grammar.files.minified_line_length
    }

    /// Whether oxc reads it too.
    pub fn has_second_parser(&self) -> bool {
        self.grammar.files.oxc_dialect.is_some()
    }

    pub fn line_comment(&self) -> Option<&str> {
        self.grammar.text.line_comments.first().map(String::as_str)
    }

    /// What a fragment needs before it to be read as code, such as `<?php`.
    pub fn fragment_prefix(&self) -> &str {
        &self.grammar.text.fragment_prefix
    }

    pub fn has_wildcards(&self) -> bool {
        self.grammar.text.wildcard_sigil.is_some()
    }

    /// Whether a name stands for any token, as `$x` does in a Rust macro.
    pub fn is_wildcard(&self, name: &str) -> bool {
        self.grammar.text.wildcard_sigil.is_some_and(|sigil| name.starts_with(sigil))
    }

    pub(super) fn selectors(&self) -> &Selectors {
        let compile = || Selectors::compile(&self.grammar.nodes, &self.parser.into());
        self.selectors.get_or_init(|| compile().expect(CHECKED))
    }

    pub(super) fn layout(&self) -> &Rules {
        self.layout.get_or_init(|| Rules::new(&self.grammar.layout))
    }

    pub(super) fn vocabulary(&self) -> &Vocabulary {
        self.vocabulary.get_or_init(|| Vocabulary::new(&self.grammar.text))
    }

    fn file_names(&self) -> &FileNames {
        let set = |globs: &[String]| {
            GlobSet::new(globs.iter().map(|glob| Glob::new(glob).expect(CHECKED))).expect(CHECKED)
        };
        let files = &self.grammar.files;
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
            .filter_map(|language| {
                let compiled = Selectors::compile(&language.grammar.nodes, &language.parser.into());
                compiled.err().map(|problem| format!("{}: {problem}", language.name()))
            })
            .collect();
        assert_eq!(problems, [""; 0]);
    }

    #[test]
    fn a_misspelt_node_kind_is_caught() {
        let nodes = toml::from_str("comments = ['coment']").unwrap();
        let compiled = Selectors::compile(&nodes, &Language::all()[0].parser.into());
        assert_eq!(compiled.err().unwrap(), "the grammar has no node `coment`");
    }

    #[test]
    fn patterns_compile_and_no_extension_is_claimed_twice() {
        for language in Language::all() {
            let files = &language.grammar.files;
            assert!(!language.is_test_file("plain") && !language.is_generated_file("plain"));
            assert!(!language.has_generated_marker("plain") && !language.endangers_parser("plain"));
            let signatures = [&files.signature, &files.code_signature].into_iter().flatten();
            assert!(
                signatures
                    .chain(&language.grammar.repairs.after_errors)
                    .chain(&language.grammar.repairs.definition_start)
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
