//! Reads the code cells of a Jupyter notebook, and keeps track of where they stand in its JSON.

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::Code;
use crate::syntax::Language;

/// A cell that starts with any other `%%` command is in another language.
const CELL_MAGICS_AROUND_CODE: [&str; 5] = ["%%time", "%%capture", "%%prun", "%%px", "%%debug"];

#[derive(Deserialize)]
struct Notebook<'a> {
    #[serde(borrow)]
    cells: Vec<Cell<'a>>,
    #[serde(default)]
    metadata: Value,
}

#[derive(Deserialize)]
struct Cell<'a> {
    cell_type: String,
    /// A string, or a list of them.
    #[serde(borrow)]
    source: Option<&'a RawValue>,
}

pub(super) fn cells<'a>(text: &'a str, default: &'static Language) -> Result<Code<'a>, String> {
    let explain = |error| format!("it is no notebook of format 4: {error}");
    let Notebook { cells, metadata } = serde_json::from_str(text).map_err(explain)?;
    let kernel = [&metadata["kernelspec"]["language"], &metadata["language_info"]["name"]];
    let language = match kernel.into_iter().find_map(Value::as_str).filter(|name| !name.is_empty())
    {
        None => default,
        Some(name) => {
            Language::for_kernel(name).ok_or_else(|| format!("its cells are in {name}"))?
        }
    };
    let mut code = Code::empty(language);
    for source in
        cells.iter().filter(|cell| cell.cell_type == "code").filter_map(|cell| cell.source)
    {
        let (start, stretches) = (code.text.len(), code.origins.len());
        let strings: Vec<&RawValue> =
            serde_json::from_str(source.get()).unwrap_or_else(|_| vec![source]);
        for string in
            strings.iter().map(|string| string.get()).filter(|string| string.starts_with('"'))
        {
            let origin = string.as_ptr() as usize - text.as_ptr() as usize;
            push_unescaped(&mut code, &string[1..string.len() - 1], origin + 1);
        }
        let cell = code.text.to_mut().split_off(start);
        if cell.starts_with("%%")
            && !CELL_MAGICS_AROUND_CODE.iter().any(|magic| cell.starts_with(magic))
        {
            code.origins.truncate(stretches);
        } else {
            code.text.to_mut().extend(cell.split_inclusive('\n').map(without_magic));
            code.end_part();
        }
    }
    Ok(code)
}

/// `%matplotlib inline` and `!pip install` are commands to the notebook. `% 2` goes on from a line before.
fn without_magic(line: &str) -> String {
    let command = line.trim_start().strip_prefix(['%', '!']);
    let starts_command = |first: char| first.is_alphabetic() || "%./".contains(first);
    match command.is_some_and(|rest| rest.starts_with(starts_command)) {
        true => " ".repeat(line.trim_end().len()) + &line[line.trim_end().len()..],
        false => line.into(),
    }
}

/// `inside` is a valid JSON string without its quotes.
fn push_unescaped(code: &mut Code, inside: &str, origin: usize) {
    let mut at = 0;
    while let Some(escape) = inside[at..].find('\\').map(|length| at + length) {
        code.push(&inside[at..escape], origin + at..origin + escape);
        let decode = |length: usize| {
            let quoted = format!("\"{}\"", inside.get(escape..escape + length)?);
            Some((serde_json::from_str::<String>(&quoted).ok()?, length))
        };
        let (character, length) =
            [2, 6, 12].into_iter().find_map(decode).unwrap_or((" ".into(), 6));
        code.push(&character, origin + escape..origin + escape + length);
        at = escape + length;
    }
    code.push(&inside[at..], origin + at..origin + inside.len());
}
