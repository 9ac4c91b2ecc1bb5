//! The lines to add for the hook runners and CI services that a repository uses.

use std::path::Path;

use crate::syntax::Text;

/// What to do, and the lines that it takes.
pub(super) type Step = (String, String);

/// `hook` is the file that git runs before a commit.
pub(super) fn for_hooks(root: &Path, hook: &str) -> Vec<Step> {
    let lefthook = starting(root, &["lefthook.", ".lefthook."]).or_else(|| {
        first(
            root,
            &[
                ".config/lefthook.yml",
                ".config/lefthook.yaml",
                ".config/lefthook.toml",
                ".config/lefthook.json",
            ],
        )
    });
    let for_lefthook = match lefthook.as_ref().and_then(|file| file.rsplit('.').next()) {
        Some("toml") => include_str!("recipes/lefthook.toml"),
        Some("json" | "jsonc") => include_str!("recipes/lefthook.json"),
        _ => include_str!("recipes/lefthook.yml"),
    };
    let in_package =
        first(root, &["package.json"]).filter(|file| holds(root, file, "\"lint-staged\""));
    let lint_staged = starting(root, &[".lintstagedrc", "lint-staged.config."]).or(in_package);
    let pre_commit = first(root, &[".pre-commit-config.yaml", ".pre-commit-config.yml"]);
    let runners = [
        (
            pre_commit,
            "Add under `repos:` in FILE, and run `pre-commit install` or `prek install`",
            include_str!("recipes/pre-commit.yaml"),
        ),
        (
            first(root, &["prek.toml"]),
            "Add to FILE, and run `prek install`",
            include_str!("recipes/prek.toml"),
        ),
        (lefthook, "Add to FILE, and run `lefthook install`", for_lefthook),
        (
            lint_staged,
            "Add to the tasks of lint-staged in FILE",
            include_str!("recipes/lint-staged.json"),
        ),
    ];
    let found = runners.map(|(file, what, lines)| Some(step(root, &file?, what, lines)));
    let mut steps = Vec::from_iter(found.into_iter().flatten());
    if steps.is_empty() {
        let what = "No hook runner was found. Put this in FILE, and make that executable";
        let script = "#!/bin/sh\nexec clonefind hook --staged\n";
        steps.push(match first(root, &[".husky"]) {
            Some(_) => step(root, ".husky/pre-commit", "Add to FILE", "clonefind hook --staged\n"),
            None if root.join(hook).exists() => {
                step(root, hook, "Add near the top of FILE", "clonefind hook --staged || exit\n")
            }
            None => step(root, hook, what, script),
        });
    }
    steps
}

/// For each coding agent that there are signs of. Cursor reads only JSON from a hook, and the others
/// its standard error after exit status 2.
pub(super) fn for_agents(root: &Path) -> Vec<Step> {
    let after_edit = include_str!("recipes/agent-hook.json");
    let agents = [
        ("Claude Code", [".claude", "CLAUDE.md"], ".claude/settings.json", after_edit),
        ("Codex", [".codex", "AGENTS.md"], ".codex/hooks.json", after_edit),
        (
            "Gemini CLI",
            [".gemini", "GEMINI.md"],
            ".gemini/settings.json",
            include_str!("recipes/gemini.json"),
        ),
        (
            "Cursor",
            [".cursor", ".cursorrules"],
            ".cursor/hooks.json",
            include_str!("recipes/cursor.json"),
        ),
    ];
    let in_use = agents.into_iter().filter(|(_, signs, ..)| first(root, signs).is_some());
    Vec::from_iter(in_use.map(|(name, _, file, recipe)| {
        let what = format!("To tell {name} of each copy that it writes, merge this into FILE");
        step(root, file, &what, recipe)
    }))
}

pub(super) fn for_ci(root: &Path) -> Vec<Step> {
    let mut steps = Vec::new();
    let mut add = |file: &str, what: &str, recipe: &str| {
        let (lines, needs) = installing(recipe, env!("CARGO_PKG_REPOSITORY"));
        steps.push(step(root, file, &format!("{what}{needs}"), &lines));
    };
    if first(root, &[".github/workflows"]).is_some() {
        let file = ".github/workflows/clonefind.yml";
        add(file, "Put this in FILE", include_str!("recipes/github.yml"));
    }
    if let Some(file) = first(root, &[".gitlab-ci.yml"]) {
        add(&file, "Add to FILE", include_str!("recipes/gitlab.yml"));
    }
    if let Some(file) = first(root, &["Jenkinsfile"]) {
        let line = "sh 'clonefind --since origin/main'\n";
        steps.push(step(root, &file, "Add to the steps in FILE", line));
    }
    if steps.is_empty() {
        let what = "In CI, with the whole history fetched and your main branch's name:";
        steps.push((what.into(), "clonefind --since origin/main\n".into()));
    }
    steps
}

/// A recipe with the line that installs this release, or else with what the runner needs.
/// Only a build that knows its repository can have been published.
fn installing(recipe: &str, repository: &str) -> (String, &'static str) {
    if repository.is_empty() {
        let lines = recipe.split_inclusive('\n').filter(|line| !line.contains("VERSION"));
        return (lines.collect(), ", for a runner that has clonefind on its PATH");
    }
    (recipe.replace("VERSION", env!("CARGO_PKG_VERSION")), "")
}

fn step(root: &Path, file: &str, what: &str, lines: &str) -> Step {
    match holds(root, file, "clonefind") {
        true => (format!("{file} already names clonefind."), String::new()),
        false => (format!("{}:", what.replace("FILE", file)), lines.into()),
    }
}

fn holds(root: &Path, file: &str, word: &str) -> bool {
    Text::read(&root.join(file)).is_some_and(|text| text.as_str().contains(word))
}

fn first(root: &Path, names: &[&str]) -> Option<String> {
    names.iter().find(|name| root.join(name).exists()).map(|&name| name.into())
}

/// The first file at the root whose name starts in one of these ways.
fn starting(root: &Path, prefixes: &[&str]) -> Option<String> {
    let names =
        root.read_dir().ok()?.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    names.filter(|name| prefixes.iter().any(|prefix| name.starts_with(prefix))).min()
}

#[cfg(test)]
mod tests {
    use super::installing;

    #[test]
    fn a_recipe_installs_only_what_can_have_been_published() {
        for recipe in [include_str!("recipes/github.yml"), include_str!("recipes/gitlab.yml")] {
            let pinned = concat!("clonefind==", env!("CARGO_PKG_VERSION"));
            assert!(installing(recipe, "https://example.org/clonefind").0.contains(pinned));
            let (lines, needs) = installing(recipe, "");
            assert!(
                !lines.contains("install") && lines.contains("--since") && needs.contains("PATH")
            );
        }
    }
}
