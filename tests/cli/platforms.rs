//! What differs on Windows: drives, backslashes, letter case, line ends and long paths.

use crate::samples::*;
use crate::sandbox::*;

#[test]
fn a_long_path_lies_in_the_folder_above_it() {
    let deep = ["a-folder-with-a-long-name"; 12].join("/");
    let sandbox = Sandbox::with(&[("a.c", TOTAL), (&format!("{deep}/b.c"), TOTAL)]);
    let expected = [format!("{deep}/b.c:1-10 a.c:1-10")];
    for arguments in [String::new(), format!("a.c {deep}"), format!("--focus {deep}/b.c")] {
        assert_eq!(places(&sandbox.json(&arguments)), expected, "{arguments}");
    }
}

#[test]
fn files_are_in_one_order_whatever_separates_folders() {
    let sandbox = Sandbox::with(&[("aZ.c", TOTAL), ("a/b.c", TOTAL), ("a0.c", TOTAL)]);
    assert_eq!(places(&sandbox.json("")), ["a/b.c:1-10 a0.c:1-10 aZ.c:1-10"]);
}

#[test]
fn a_whole_path_may_stand_before_a_line() {
    let sandbox = Sandbox::with(&[("src/a.c", TOTAL), ("src/b.c", &renamed_total())]);
    let [a, b] = ["a.c", "b.c"].map(|name| sandbox.path("src").join(name).display().to_string());
    sandbox.run(&format!("compare {a}:1-10 {b}:1-10")).prints("items → ");
    sandbox.run(&format!("--similar {a}:3")).prints("b.c:1-10");
}

#[test]
fn a_checkout_with_other_line_ends_has_the_same_new_code() {
    let sandbox = Sandbox::repository(&[]);
    sandbox.git("config core.autocrlf true");
    let crlf = TOTAL.replace('\n', "\r\n");
    ["a.c", "b.c"].iter().for_each(|path| sandbox.write(path, &crlf));
    sandbox.commit();
    sandbox.run("--since HEAD").expect(0);
    sandbox.write("c.c", &crlf);
    sandbox.git("add c.c");
    for flags in ["--since HEAD", "--staged"] {
        sandbox.run(flags).expect(1).prints("c.c:1-10  new");
    }
}

#[test]
#[cfg(windows)]
fn a_path_may_have_backslashes_and_any_letter_case() {
    let files = ["Src/In/a.c", "Src/In/b.c", "Src/c.c"].map(|path| (path, TOTAL));
    let sandbox = Sandbox::repository(&files);
    let whole = sandbox.path("Src/In").display().to_string();
    let verbatim = format!(r"\\?\{}", whole.replace('/', "\\"));
    for folder in [r"Src\In", r".\src\IN\", &whole, &whole.to_lowercase(), &verbatim] {
        assert_eq!(places(&sandbox.json(folder)), ["Src/In/a.c:1-10 Src/In/b.c:1-10"], "{folder}");
    }
    sandbox.run(r"--focus SRC\C.C").expect(1).prints("Src/c.c:1-10");
}
