//! The data files that are built in.

use tree_sitter_language::LanguageFn;

/// Each line is a cargo feature, a grammar if it needs one, and its data files from the most general to its own.
macro_rules! register {
    ($($feature:literal, $parser:expr, [$($file:literal),+];)+) => {
        pub(super) const PARSED: &[(&[&str], Option<LanguageFn>)] = &[$(
            #[cfg(feature = $feature)]
            (&[COMMON, DEFAULTS, $(include_str!(concat!("../../../grammars/", $file, ".toml"))),+], $parser),
        )+];
    };
}

register! {
    "c", Some(tree_sitter_c::LANGUAGE), ["c"];
    "cpp", Some(tree_sitter_cpp::LANGUAGE), ["c", "cpp"];
    "csharp", Some(tree_sitter_c_sharp::LANGUAGE), ["csharp"];
    "dart", Some(tree_sitter_dart::LANGUAGE), ["dart"];
    "go", None, ["go"];
    "java", None, ["java"];
    "javascript", Some(tree_sitter_javascript::LANGUAGE), ["ecmascript", "jsx", "javascript"];
    "kotlin", Some(tree_sitter_kotlin_sg::LANGUAGE), ["kotlin"];
    "php", Some(tree_sitter_php::LANGUAGE_PHP), ["php"];
    "python", Some(tree_sitter_python::LANGUAGE), ["python"];
    "ruby", Some(tree_sitter_ruby::LANGUAGE), ["ruby"];
    "rust", Some(tree_sitter_rust::LANGUAGE), ["rust"];
    "scala", Some(tree_sitter_scala::LANGUAGE), ["scala"];
    "shell", Some(tree_sitter_bash::LANGUAGE), ["shell"];
    "swift", Some(tree_sitter_swift::LANGUAGE), ["swift"];
    "typescript", Some(tree_sitter_typescript::LANGUAGE_TYPESCRIPT), ["ecmascript", "typescript"];
    "typescript", Some(tree_sitter_typescript::LANGUAGE_TSX), ["ecmascript", "jsx", "typescript", "tsx"];
}

/// The data files in a folder of each language that needs no feature, after some that all have.
macro_rules! layers {
    ($folder:literal, $base:expr; $([$($file:literal),+])+) => {
        &[$(&[COMMON, $base, $(include_str!(concat!("../../../grammars/", $folder, $file, ".toml"))),+],)+]
    };
}

/// Of two that claim a file, the first has it.
pub(super) const PLAIN: &[&[&str]] = layers! { "plain/", "";
    ["clojure"] ["cmake"] ["css", "less"] ["css", "scss"] ["css"] ["dockerfile"] ["elixir"]
    ["erlang"] ["fortran"] ["fortran", "fortran_fixed"] ["fsharp"] ["shader", "glsl"] ["groovy"]
    ["haskell"] ["shader", "hlsl"] ["julia"] ["lua"] ["make"] ["markdown"]
    ["objective_c"] ["matlab"] ["nim"] ["ocaml"] ["pascal"] ["perl"]
    ["powershell"] ["r"] ["solidity"] ["sql"] ["terraform"] ["verilog", "systemverilog"]
    ["verilog"] ["vhdl"] ["visual_basic"] ["wgsl"] ["yaml"] ["zig"]
};

pub(super) const TEMPLATES: &[&[&str]] = layers! { "markup/", MARKUP;
    ["blade"] ["erb"] ["handlebars"] ["script", "html"] ["jinja"] ["go_template"] ["script", "razor"]
    ["jinja", "twig"]
};

pub(super) const COMPONENTS: &[&[&str]] = layers! { "markup/", MARKUP;
    ["script", "astro"] ["script", "svelte"] ["script", "vue"]
};

const MARKUP: &str = include_str!("../../../grammars/markup/markup.toml");
pub(super) const COMMON: &str = include_str!("../../../grammars/common.toml");
const DEFAULTS: &str = include_str!("../../../grammars/parsed.toml");
