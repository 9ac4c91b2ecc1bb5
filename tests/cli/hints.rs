//! Commands that do something other than a new user meant get a hint.

use crate::samples::*;
use crate::sandbox::*;

#[test]
fn each_trap_gets_its_hint_and_the_right_command_none() {
    let grown = FIND.replace("    while", "    trace(1);\n    while") + TOTAL;
    let files = [("a.c", &*[FIND, TOTAL].concat()), ("b.c", &grown), ("tests/c.c", FLUSH)];
    let sandbox = Sandbox::repository(&files);
    for (trap, hint, right) in [
        ("-o x.html", "add --format html", "-o x.html --format text"),
        ("--exclude tests,benches", "`--exclude tests --exclude benches`", "--exclude tests"),
        ("--staged", "nothing is staged", "--since HEAD"),
        ("compare a.c b.c", "--max-gap 30", "compare a.c b.c --max-gap 30"),
        ("search a.c:1-12", "search --pattern-file a.c:1-12", "search --pattern-file a.c:1-12"),
        ("scan .", "try `clonefind .`", "."),
    ] {
        let told = sandbox.run(trap).stderr;
        assert!(told.contains(hint), "{trap}: {told}");
        assert_eq!(sandbox.run(right).stderr, "", "{right}");
    }
}
