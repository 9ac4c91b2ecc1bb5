//! Holds the manual to the program: its examples, its links, and the pages that come from `--help`.

use std::path::{Path, PathBuf};

use regex::Regex;
use serde_json::{Map, Value, json};

use crate::sandbox::{PROGRAM, Run, Sandbox};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const NO_KEYS: [&str; 8] =
    ["init", "similar", "lsp", "mcp", "config", "no-config", "help", "version"];

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let docs = walkdir::WalkDir::new(Path::new(ROOT).join("docs")).sort_by_file_name();
    let top = ["README.md", "CONTRIBUTING.md"].map(|name| Path::new(ROOT).join(name));
    let paths = docs.into_iter().map(|entry| entry.unwrap().into_path()).chain(top);
    paths.filter(|path| path.extension() == Some("md".as_ref())).map(|path| {
        let text = std::fs::read_to_string(&path).unwrap().replace('\r', "");
        (path, text)
    })
}

fn config_schema() -> impl Fn(&str) -> bool {
    let mut schemas = boon::Schemas::new();
    let file = format!("{ROOT}/docs/config.schema.json");
    let schema = boon::Compiler::new().compile(&file, &mut schemas).unwrap();
    move |config| schemas.validate(&toml::from_str(config).unwrap(), schema).is_ok()
}

/// What a command prints on a terminal.
fn typed(sandbox: &Sandbox, command: &str) -> String {
    let (folder, path) = (Path::new(PROGRAM).parent().unwrap(), std::env::var("PATH").unwrap());
    let mut script = sandbox.command("script");
    // The progress bar stays off such a terminal.
    script
        .env("TERM", "dumb")
        .env("NO_COLOR", "1")
        .env("PATH", format!("{}:{path}", folder.display()));
    Run::of(script.args(["-qec", command, "/dev/null"])).stdout.replace('\r', "")
}

/// `...` stands for any lines, or for part of one.
fn pattern(shown: &str) -> Regex {
    let line = |line: &str| match line {
        "..." => "(?:.*\n)*".into(),
        _ => regex::escape(line).replace(r"\.\.\.", ".*") + "\n",
    };
    Regex::new(&format!(r"\A{}\z", String::from_iter(shown.lines().map(line)))).unwrap()
}

/// Each page starts from the fixtures. Its `toml` blocks are added to the config.
#[test]
#[cfg_attr(windows, ignore = "needs `script`")]
fn each_command_prints_what_its_page_shows() {
    let blocks = Regex::new(r"(?ms)^```(console|toml)\n(.*?)^```").unwrap();
    let mut commands = 0;
    for (path, page) in pages().filter(|(_, page)| page.contains("```console")) {
        let sandbox = Sandbox::new();
        typed(&sandbox, &format!("cp -r '{ROOT}'/fixtures/* . && git init -q -b main"));
        sandbox.commit();
        for (_, [kind, block]) in blocks.captures_iter(&page).map(|block| block.extract()) {
            if kind == "toml" {
                let config = std::fs::read_to_string(sandbox.path("clonefind.toml"))
                    .unwrap_or_default()
                    + block;
                assert!(config_schema()(&config), "{config}");
                sandbox.write("clonefind.toml", config);
                continue;
            }
            for step in format!("\n{block}").split("\n$ ").skip(1) {
                let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
                let printed = typed(&sandbox, command);
                assert!(
                    pattern(shown).is_match(&printed),
                    "{}: {command}\n{printed}",
                    path.display()
                );
                commands += 1;
            }
        }
    }
    assert!(commands > 30, "{commands}");
}

#[test]
fn each_link_leads_to_a_file_and_a_heading() {
    let links = Regex::new(r"\]\(([^):#\s]*)(?:#([^)]*))?\)").unwrap();
    let anchor = |heading: &str| {
        let title = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        title.replace(|sign: char| !sign.is_alphanumeric() && sign != '-', "")
    };
    let mut broken = Vec::new();
    for (path, page) in pages() {
        for link in links.captures_iter(&page) {
            let target =
                if link[1].is_empty() { path.clone() } else { path.with_file_name(&link[1]) };
            let has = |wanted: regex::Match| {
                let text = std::fs::read_to_string(&target).unwrap();
                text.lines().any(|line| line.starts_with('#') && anchor(line) == wanted.as_str())
            };
            if !target.exists() || !link.get(2).is_none_or(has) {
                broken.push(format!("{}: {}", path.display(), &link[0]));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}

struct Flag {
    heading: String,
    /// With its short form and its value.
    usage: String,
    name: String,
    help: String,
}

fn flags(command: &str) -> Vec<Flag> {
    let help =
        Run::of(Sandbox::new().clonefind(&format!("{command} --help")).env("COLUMNS", "1000"))
            .stdout;
    // One line for each flag, with the names of its values.
    let values = Regex::new(r"\s+Possible values:((?:\n +- .*)+)").unwrap();
    let help = values.replace_all(&help, |list: &regex::Captures| {
        let names = list[1].lines().filter_map(|line| line.trim().split([' ', ':']).nth(1));
        format!(" [possible values: {}]", Vec::from_iter(names).join(", "))
    });
    let help = Regex::new(r"(\n *)*\n {10}").unwrap().replace_all(&help, " ");
    let row = Regex::new(r"^ +((?:-\w, )?--([\w-]+)\S*(?: <\S+>)?) +(.+)").unwrap();
    let (mut heading, mut flags) = ("", Vec::new());
    for line in help.lines() {
        heading = line.strip_suffix(':').unwrap_or(heading);
        flags.extend(row.captures(line).map(|row| Flag {
            heading: heading.into(),
            usage: row[1].replace("[=<BOOL>]", "").replace(['<', '>'], ""),
            name: row[2].into(),
            help: row[3].into(),
        }));
    }
    flags
}

#[test]
fn the_short_help_fits_a_screen_of_80_by_40() {
    for command in ["", "hook", "search"] {
        let help = Run::of(Sandbox::new().clonefind(&format!("{command} -h")).env("COLUMNS", "80"));
        let help = help.expect(0).prints("--help").stdout;
        assert!(help.lines().count() < 40 && help.lines().all(|line| line.len() <= 80), "{help}");
    }
}

fn assert_is_current(file: &str, text: &str) {
    let path = Path::new(ROOT).join(file);
    if std::env::var_os("CLONEFIND_BLESS").is_some() {
        std::fs::write(&path, text).unwrap();
    }
    let stored = std::fs::read_to_string(path).unwrap().replace('\r', "");
    assert!(stored == text, "{file} is out of date; run this test with CLONEFIND_BLESS=1");
}

#[test]
fn the_page_of_options_is_that_of_the_help() {
    let mut page = String::from(
        "# Options\n\nThis page is generated from `--help`. A subcommand also takes those flags of a scan that apply to it.\n",
    );
    let (of_scan, mut last) = (flags(""), String::new());
    let is_own =
        |flag: &Flag| !of_scan.iter().any(|same| same.help == flag.help || flag.name == "help");
    let commands = ["hook", "search", "compare", "tokens"].map(|command| {
        let heading = format!("clonefind {command}");
        flags(command)
            .into_iter()
            .filter(is_own)
            .map(move |flag| Flag { heading: heading.clone(), ..flag })
    });
    for Flag { heading, usage, help, .. } in
        flags("").into_iter().chain(commands.into_iter().flatten())
    {
        if heading != last {
            page += &format!("\n## {heading}\n\n| Flag | Meaning |\n|---|---|\n");
        }
        page += &format!("| `{usage}` | {} |\n", help.replace('|', r"\|"));
        last = heading;
    }
    assert_is_current("docs/reference/options.md", &page);
}

fn key_schema(Flag { usage, help, .. }: &Flag) -> Value {
    let choices = help.split_once("[possible values: ").map(|(_, all)| all.trim_end_matches(']'));
    let one = match (usage.rsplit([' ', '=']).next().unwrap(), choices) {
        (_, Some(choices)) => json!({ "enum": Vec::from_iter(choices.split(", ")) }),
        ("N" | "N]" | "TOKENS" | "BYTES", _) => json!({ "type": "integer", "minimum": 0 }),
        ("P", _) => json!({ "type": "number", "minimum": 0, "maximum": 100 }),
        (last, _) => json!({ "type": if last.starts_with("--") { "boolean" } else { "string" } }),
    };
    let is_list = usage.ends_with(",...") || help.contains("may be repeated");
    let mut schema = if is_list { json!({ "type": "array", "items": one }) } else { one };
    schema["description"] = help.split(" [possible").next().into();
    schema
}

#[test]
fn the_configs_schema_has_each_key_with_the_type_that_the_program_takes() {
    let keys = flags("").into_iter().filter(|flag| !NO_KEYS.contains(&&*flag.name));
    let mut keys = Map::from_iter(keys.map(|flag| (flag.name.clone(), key_schema(&flag))));
    let sandbox = Sandbox::new();
    for (key, schema) in &keys {
        let value = |schema: &Value| match schema["type"].as_str() {
            None => schema["enum"][0].to_string(),
            Some("string") => "'json=file'".into(),
            Some("boolean") => "false".into(),
            Some(_) => "20".into(),
        };
        let value = schema.get("items").map_or(value(schema), |item| format!("[{}]", value(item)));
        sandbox.write("clonefind.toml", format!("{key} = {value}"));
        assert!(!sandbox.run("").stderr.contains("line 1"), "{key} = {value}");
    }
    let table = |description: &str, required: &[&str]| {
        let mut fields = json!({ "paths": { "type": "array", "items": { "type": "string" } }, "reason": { "type": "string" } });
        if required.contains(&"max-percent") {
            fields["max-percent"] = json!({ "type": "number" });
        }
        let item = json!({ "type": "object", "properties": fields, "required": required, "additionalProperties": false });
        json!({ "description": description, "type": "array", "items": item })
    };
    let extensions = json!({ "description": "The language of each further extension", "type": "object", "additionalProperties": { "type": "string" } });
    let others = [
        ("k", keys["mismatches"].clone()),
        ("extensions", extensions),
        ("accept", table("Clones within these paths are not reported", &["paths", "reason"])),
        ("mirror", table("These paths have to stay in step", &["paths"])),
        ("limit", table("The greatest duplicated share of these paths", &["paths", "max-percent"])),
    ];
    keys.extend(others.map(|(key, schema)| (key.into(), schema)));

    sandbox.write("clonefind.toml", "zzzz = 1");
    let message = sandbox.run("").stderr;
    let mut known =
        Vec::from_iter(message.trim().split_once("the keys are ").unwrap().1.split(", "));
    known.sort_unstable();
    keys.sort_keys();
    assert_eq!(known, Vec::from_iter(keys.keys()));
    let schema = json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "clonefind.toml",
        "type": "object",
        "additionalProperties": false,
        "properties": keys,
    });
    assert_is_current("docs/config.schema.json", &format!("{schema:#}\n"));
    assert!(config_schema()("min-len = 50") && !config_schema()("min-len = 'long'"));
}
