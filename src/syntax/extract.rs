//! Finds the code in a file: all of it, a component's scripts, or a notebook's cells.

use super::lexer::only_code;
use super::pattern::finds;
use super::{Code, Language, component, notebook, plain};

impl<'a> Code<'a> {
    /// `language` is what the file's name suggests. An error says why there is no code to read.
    pub fn of(
        text: &'a str,
        language: &'static Language,
        extension: &str,
    ) -> Result<Code<'a>, String> {
        let extension = match language.is_container(extension) {
            true => extension.to_ascii_lowercase(),
            false => return Ok(Code::whole(text, language.refine(extension, text))),
        };
        match &*extension {
            "ipynb" => notebook::cells(text, language),
            "md" | "markdown" | "mdx" => Ok(plain::fenced_code(text, language)),
            _ if language.holds_other_code() => component::scripts(
                text,
                Language::for_extension("js").ok_or("this build lacks JavaScript")?,
                &extension,
            ),
            _ => component::scripts(text, language, &extension),
        }
    }
}

impl Language {
    /// Settles an extension that two languages share, such as `.h`, by the file's text.
    fn refine(&'static self, extension: &str, text: &str) -> &'static Language {
        let claims = |other: &&Language| {
            let files = other.files();
            let is_in_code = || {
                finds(&files.code_signature, text)
                    && finds(&files.code_signature, &only_code(text, self))
            };
            files.shared_extensions.iter().any(|shared| shared == extension)
                && other.language_set() == self.language_set()
                && (finds(&files.signature, text) || is_in_code())
        };
        Language::all().iter().find(claims).unwrap_or(self)
    }
}
