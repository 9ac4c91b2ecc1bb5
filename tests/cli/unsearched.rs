//! A gate says what it could not search, and does not call that clean.

use clap::ValueEnum;
use clonefind::report::Format;

use crate::samples::*;
use crate::sandbox::*;

#[track_caller]
fn assert_owns_up(sandbox: &Sandbox, arguments: &str, warning: &str) {
    for format in Format::value_variants() {
        let name = format.to_possible_value().unwrap();
        let run = sandbox.run(&format!("{arguments} --format {}", name.get_name()));
        let run = run.expect(0).warns(warning);
        match format {
            Format::Text | Format::Agent => run.prints("may be incomplete"),
            Format::Markdown => run.prints("may be incomplete").prints(warning),
            Format::Json | Format::Html => run.prints(warning),
            _ => run,
        };
    }
}

fn edit_and_commit(sandbox: &Sandbox, path: &str, text: &str) {
    sandbox.write(path, text);
    sandbox.commit();
}

#[test]
fn every_gate_tells_of_a_changed_file_that_it_skips() {
    let sandbox = Sandbox::repository(&[("a.c", TOTAL)]);
    sandbox.run("--write-baseline base");
    sandbox.write("b.c", BINARY);
    sandbox.git("add b.c");
    for gate in ["--staged", "--since HEAD", "hook"] {
        sandbox
            .run(gate)
            .fails_with("b.c is skipped, and was not searched (binary); mend the file");
        sandbox.run(&format!("{gate} --exclude b.c")).expect(0);
    }
    assert_owns_up(&sandbox, "--baseline base", "b.c is skipped, and was not searched (binary)");
    sandbox.commit();
    sandbox.run("hook").warns("b.c is skipped");
    assert_eq!(sandbox.run("--since HEAD").prints("No new clones").stderr, "");
}

#[test]
fn an_unchanged_file_counts_if_it_has_code_and_is_not_excluded() {
    let sandbox = Sandbox::repository(&[("large.c", &[TOTAL, FIND].concat())]);
    sandbox.write("b.c", TOTAL);
    assert_owns_up(&sandbox, "--since HEAD --max-file-size 300", "large.c is skipped");
    assert_eq!(sandbox.run("--since HEAD --max-file-size 300 --exclude large.c").stderr, "");
}

#[test]
fn an_open_marker_is_told_of_before_and_after_the_commit() {
    let sandbox = Sandbox::repository(&[("a.c", FIND)]);
    edit_and_commit(&sandbox, "a.c", &format!("{FIND}// clonefind: off\n{TOTAL}"));
    assert_owns_up(&sandbox, "--since HEAD~1", "never closed");
}

#[test]
fn a_shallow_clone_that_may_hide_the_merge_base_gets_a_warning() {
    let origin = Sandbox::repository(&[("a.c", TOTAL)]);
    origin.git("checkout -q -b side");
    edit_and_commit(&origin, "side", "");
    origin.git("checkout -q -b topic main");
    edit_and_commit(&origin, "topic", "");
    origin.git("checkout -q main");
    edit_and_commit(&origin, "b.c", TOTAL);
    origin.git("checkout -q topic");
    origin.git("merge -q --no-edit main");
    origin.git("checkout -q main");
    (0..6).for_each(|number| edit_and_commit(&origin, "notes", &number.to_string()));
    origin.git("merge -q --no-edit side");

    let clone = origin.cloned("--depth 4 --no-single-branch -b topic");
    for gate in ["--since origin/main", "hook --since origin/main"] {
        clone.run(gate).expect(1).warns("may hide the merge base").warns("git fetch --unshallow");
    }
    assert_eq!(clone.run("--since HEAD~1").stderr, "");
    clone.git("fetch -q --deepen 4");
    assert_eq!(clone.run("--since origin/main").expect(0).stderr, "");
}
