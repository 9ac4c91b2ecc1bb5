//! Code and its marks in the text report.

use crate::readers::{GAP_FLAGS, WITH_SUSPECT, three_copies, with_gap};
use crate::samples::{TOTAL, renamed_total};
use crate::sandbox::*;

#[test]
fn renames_and_mismatches_are_marked_on_both_sides() {
    let (reference, copy) = (
        "
     5 |         if (items[i].quantity <= 0)
       |             ~~~~~             ^^
",
        "
     5 |         if (rows[i].quantity < 0)
       |             ~~~~             ^
     6 |             continue;
",
    );
    three_copies().run("--show-code").prints(reference).prints(copy);
}

#[test]
fn gaps_and_suspects_are_marked() {
    let gap = "
     7 |         audit(count);
       |         +++++++++++++
";
    with_gap().run(&format!("--show-code {GAP_FLAGS}")).prints(gap);
    let suspect = "
    8 |         label->y = sheet->width - margin - label->height;
      |                ~          !!!!!                   ~~~~~~
";
    Sandbox::with(&[("a.c", WITH_SUSPECT)]).run("--show-code").prints(suspect);
}

#[test]
fn marks_line_up_after_tabs_and_wide_characters() {
    let copy =
        renamed_total().replace("    long amount", "\t/*漢*/\tlong amount").replace('\n', "\r\n");
    let marked = "
     3 |     /*漢*/  long amount = 0;
       |                  ~~~~~~
";
    Sandbox::with(&[("a.c", TOTAL), ("b.c", &copy)]).run("--show-code").prints(marked);
}

#[test]
fn staged_code_comes_from_the_index() {
    let sandbox = Sandbox::repository(&[("a.c", TOTAL)]);
    sandbox.write("b.c", renamed_total());
    sandbox.git("add b.c");
    sandbox.write("b.c", "int unstaged;\n");
    sandbox.run("--staged --show-code").prints("b.c:1-10  new copy\n     1 | long grand_total(");
}

#[test]
fn the_config_turns_it_on_and_a_flag_off() {
    let sandbox = three_copies();
    sandbox.write("clonefind.toml", "show-code = true\n");
    sandbox.run("").prints("continue;");
    assert!(!sandbox.run("--show-code=false").expect(1).stdout.contains("continue;"));
}

#[test]
fn a_very_long_line_is_cut_around_the_region() {
    let padding = format!("/* {} */", "é".repeat(5000));
    let long = format!("{padding}{}{padding}\n", TOTAL.trim_end());
    let run =
        Sandbox::with(&[("a.c", TOTAL), ("b.c", &long)]).run("--show-code --include-generated");
    assert!(run.stdout.len() < 2000, "{}", run.stdout);
    run.prints("     1 | …éé").prints("éé…\n");
}

#[cfg(unix)]
#[test]
fn a_file_that_changed_during_the_run_is_not_shown() {
    // The run waits at each pipe: it has scanned by the first, and prints its code after the second.
    let sandbox = Sandbox::with(&[("a.c", TOTAL), ("b.c", TOTAL)]);
    let script = "mkfifo 1 2; (cat 1 > 3; mv 3 b.c; cat 2 > /dev/null) & exec \"$0\" --show-code --also json=1 --also json=2";
    let run = Run::of(sandbox.command("sh").args(["-c", script, PROGRAM])).expect(1);
    assert!(run.stderr.contains("1 file that changed during the run, such as b.c"));
    run.prints("b.c:1-10  copy\n    (the file changed during the run)");
}
