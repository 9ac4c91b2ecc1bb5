//! Changes that could get a twin, or a patch, that breaks it. Each folder of `tests/changes` has a tree
//! before and after.

use serde_json::Value;

use crate::sandbox::*;

fn staged(case: &str) -> Sandbox {
    let files = |side: &str| {
        let root = format!("tests/changes/{case}/{side}");
        let entries = walkdir::WalkDir::new(&root).into_iter().map(Result::unwrap);
        let read = |file: walkdir::DirEntry| {
            let path = file.path().strip_prefix(&root).unwrap().to_owned();
            (path, std::fs::read(file.path()).unwrap())
        };
        Vec::from_iter(entries.filter(|entry| entry.file_type().is_file()).map(read))
    };
    let sandbox = Sandbox::new();
    sandbox.git("init -q");
    files("before").into_iter().for_each(|(path, bytes)| sandbox.write(path, bytes));
    sandbox.commit();
    files("after").into_iter().for_each(|(path, bytes)| sandbox.write(path, bytes));
    sandbox.git("add -A");
    sandbox
}

fn patches(sandbox: &Sandbox) -> Vec<Value> {
    items(&sandbox.json("--staged")["twins"]).iter().map(|twin| twin["patch"].clone()).collect()
}

#[test]
fn moved_code_and_the_next_row_are_no_twins() {
    for case in ["moved-to-another-file", "row-of-a-chain"] {
        assert_eq!(patches(&staged(case)), [Value::Null; 0], "{case}");
    }
}

#[test]
fn half_of_an_edit_is_never_a_patch_and_all_of_it_is() {
    for (case, extension) in [("half-of-a-removal", "c"), ("moved-statement", "py")] {
        let (sandbox, a, b) = (staged(case), format!("a.{extension}"), format!("b.{extension}"));
        assert_eq!(patches(&sandbox), [Value::Null], "{case}");

        let exact = Sandbox::repository(&[(&a, &sandbox.git(&format!("show HEAD:{a}")))]);
        exact.write(&b, exact.read(&a));
        exact.commit();
        exact.write(&a, sandbox.read(&a));
        exact.run("--since HEAD --format patch -o fix.patch");
        exact.git("apply fix.patch");
        assert_eq!(exact.read(&b), sandbox.read(&a), "{case}");
    }
}

#[test]
fn a_patch_keeps_the_end_of_the_statement_that_it_edits() {
    let sandbox = staged("guard-after-assertion");
    let guarded = "grid.base + y);\n    if (!row) {\n      return 0;\n    }";
    let wanted = sandbox.read("b.ts").replace("grid.base + y)!;", guarded);
    sandbox.run("--staged --format patch -o fix.patch");
    sandbox.git("apply fix.patch");
    assert_eq!(sandbox.read("b.ts"), wanted);
}
