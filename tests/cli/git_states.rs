//! The gate in repositories that are set up in unusual ways.

use std::process::Command;

use crate::samples::*;
use crate::sandbox::*;

const OLD: [(&str, &str); 3] = [("lib/a.c", TOTAL), ("app/b.c", TOTAL), ("lib/c.c", FIND)];

/// A comment in an old clone passes, and a paste fails.
#[track_caller]
fn assert_gates(sandbox: &Sandbox) {
    sandbox.run("--since HEAD").expect(0);
    sandbox.write("app/b.c", format!("// why\n{}", TOTAL.replace("<=", "<")));
    sandbox.git("add -A");
    for mode in ["--since HEAD", "--staged"] {
        sandbox.run(mode).expect(0);
    }
    sandbox.write("app/d.c", FIND);
    sandbox.git("add -A");
    for mode in ["--since HEAD", "--staged"] {
        assert_eq!(places(&sandbox.json(mode)), ["lib/c.c:1-12 app/d.c:1-12"]);
    }
}

#[test]
fn a_sparse_checkout_compares_with_what_is_outside_its_cone() {
    for flags in ["", "--sparse-index"] {
        let sandbox = Sandbox::repository(&OLD);
        sandbox.git(&format!("sparse-checkout set {flags} app"));
        assert_gates(&sandbox);
    }
}

#[test]
fn a_file_that_is_now_skipped_does_not_vouch_for_a_copy() {
    let sandbox = Sandbox::repository(&OLD);
    sandbox.write("lib/a.c", format!("// @generated\n{TOTAL}"));
    sandbox.write("app/d.c", TOTAL);
    sandbox.run("--since HEAD").expect(1).prints("app/d.c:1-10  new");
    sandbox.commit();
    sandbox.write("lib/a.c", TOTAL);
    sandbox.run("--since HEAD").expect(0);
}

#[test]
fn sha256_repositories_work_and_share_the_cache_between_disk_and_index() {
    let sandbox = Sandbox::with(&OLD);
    sandbox.git("init -q --object-format=sha256");
    sandbox.commit();
    let is_record =
        |entry: &walkdir::DirEntry| entry.path().extension().is_some_and(|name| name == "tokens");
    let entries =
        || walkdir::WalkDir::new(sandbox.cache()).into_iter().flatten().filter(is_record).count();
    sandbox.run("--since HEAD").expect(0);
    let before = entries();
    sandbox.run("--staged").expect(0);
    assert_eq!(entries(), before);
    assert_gates(&sandbox);
}

#[test]
fn converted_line_ends_are_no_change() {
    let sandbox = Sandbox::repository(&OLD).cloned("-c core.autocrlf=true");
    assert!(sandbox.read("lib/a.c").contains('\r'));
    assert_gates(&sandbox);
}

#[test]
fn the_environment_can_name_the_repository() {
    let sandbox = Sandbox::repository(&OLD);
    sandbox.write("app/d.c", FIND);
    sandbox.git("add -A");
    let check = |folder: &str, variables: &[(&str, &str)]| {
        for mode in ["--staged", "--since HEAD", "hook"] {
            let mut command = sandbox.clonefind(&format!("{mode} --format json"));
            let run = Run::of(command.current_dir(sandbox.path(folder)).envs(variables.to_vec()));
            assert_eq!(places(&run.expect(1).json()), ["lib/c.c:1-12 app/d.c:1-12"]);
        }
    };
    check("app", &[("GIT_DIR", "../.git")]);
    check("app", &[("GIT_DIR", ".git")]);
    std::fs::rename(sandbox.path(".git"), sandbox.path("../store")).unwrap();
    check("", &[("GIT_DIR", "../store")]);
    check("app", &[("GIT_DIR", "../../store"), ("GIT_WORK_TREE", "..")]);
}

#[test]
fn a_repository_that_git_refuses_is_scanned_with_a_warning() {
    let sandbox = Sandbox::repository(&OLD);
    sandbox.write(".gitignore", "b.c");
    sandbox.run("").expect(1);
    let refused = |arguments: &str| {
        Run::of(sandbox.clonefind(arguments).env("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1"))
    };
    let run = refused("--format json");
    assert!(
        run.stderr.contains("warning: cannot tell which files") && run.stderr.contains("dubious")
    );
    assert_eq!(items(&run.json()["warnings"]).len(), 1);
    refused("--staged").fails_with("dubious ownership");
}

#[test]
fn a_name_may_be_spelt_otherwise_on_disk_than_in_the_index() {
    for (setting, indexed, on_disk) in [
        ("core.precomposeUnicode", "caf\u{e9}.c", "cafe\u{301}.c"),
        ("core.ignoreCase", "Cart.c", "cart.c"),
    ] {
        let sandbox = Sandbox::repository(&[("a.c", TOTAL), (indexed, FIND)]);
        std::fs::rename(sandbox.path(indexed), sandbox.path(on_disk)).unwrap();
        sandbox.write(on_disk, TOTAL);
        sandbox.git(&format!("config {setting} true"));
        sandbox.run("hook --since HEAD").expect(1);
        sandbox.run(&format!("hook {indexed}")).expect(1);
    }
}

#[test]
fn a_blobless_clone_without_its_remote_is_an_error() {
    let origin = Sandbox::repository(&OLD);
    origin.write("lib/c.c", format!("// why\n{FIND}"));
    origin.commit();
    let clone = origin.cloned("--filter=blob:none");
    let address = clone.git("remote get-url origin");
    clone.git("remote set-url origin file:///nowhere");
    clone.run("--since HEAD~1").fails_with("partial clone lacks 1 of the files");
    clone.git(&format!("remote set-url origin {address}"));
    clone.run("--since HEAD~1").expect(0);
}

#[test]
fn a_missing_object_is_an_error() {
    let sandbox = Sandbox::repository(&OLD);
    let id = sandbox.git("rev-parse HEAD:lib/c.c");
    std::fs::remove_file(sandbox.path(format!(".git/objects/{}/{}", &id[..2], id[2..].trim())))
        .unwrap();
    sandbox.run("--staged").fails_with("lib/c.c cannot be read");
    sandbox.write("lib/c.c", FLUSH);
    sandbox.run("--since HEAD").fails_with("in commit");
}

/// How often git fetches while the command runs.
fn fetches(sandbox: &Sandbox, command: &mut Command) -> usize {
    let trace = sandbox.path("../trace");
    std::fs::write(&trace, "").unwrap();
    assert!(Run::of(command.env("GIT_TRACE", &trace)).status < 2);
    std::fs::read_to_string(trace).unwrap().matches("built-in: git fetch").count()
}

#[test]
fn a_sparse_blobless_clone_fetches_once_for_the_gate_and_never_for_a_scan() {
    let origin = Sandbox::repository(&OLD);
    origin.write("lib/.gitattributes", "*.c text");
    origin.write("lib/script", "#!/usr/bin/python\n");
    origin.write("lib/picture.png", "not needed");
    origin.write(".gitignore", "b.c");
    origin.commit();
    let clone = origin.cloned("--filter=blob:none --sparse");
    clone.git("sparse-checkout set app");
    assert_eq!(fetches(&clone, &mut clone.clonefind("")), 0);
    assert_eq!(fetches(&clone, &mut clone.clonefind("--staged")), 1);
    assert_eq!(fetches(&clone, &mut clone.clonefind("--staged")), 0);
    assert_eq!(clone.git("rev-list --objects --quiet --missing=print HEAD").lines().count(), 1);
    assert_gates(&clone);
}

#[cfg(unix)]
mod under_a_filter {
    use super::*;

    fn compressed() -> Sandbox {
        let sandbox = Sandbox::repository(&[]);
        let filter =
            "[filter \"zip\"]\nclean = touch ../ran && gzip -n\nsmudge = touch ../ran && gzip -d\n";
        sandbox.write(".git/config", sandbox.read(".git/config") + filter);
        sandbox.write(".gitattributes", "*.c filter=zip");
        OLD.iter().for_each(|(path, text)| sandbox.write(path, text));
        sandbox.commit();
        sandbox
    }

    #[test]
    fn the_gate_sees_the_text() {
        let sandbox = compressed();
        assert_gates(&sandbox);
        sandbox.write("app/d.c", "int unstaged;");
        sandbox.run("--staged --show-code").expect(1).prints("table->misses++");
    }

    #[test]
    fn putting_files_under_it_or_taking_them_out_is_no_change() {
        let sandbox = compressed();
        for attributes in ["", "*.c filter=zip"] {
            sandbox.write(".gitattributes", attributes);
            sandbox.git("add --renormalize .");
            let run = sandbox.run("--staged");
            // Before 2.41, git cannot apply the attributes of another commit.
            assert!(run.status == 0 || run.stderr.contains("cannot tell what is new"), "{run:?}");
            sandbox.commit();
        }
    }

    #[test]
    fn a_change_that_cannot_be_decoded_is_an_error() {
        let sandbox = compressed();
        sandbox.write("app/d.c", FIND);
        sandbox.git("add -A");
        sandbox.write("app/d.c", "");
        sandbox.git("config filter.zip.smudge false");
        sandbox.run("--staged").fails_with("app/d.c cannot be read");
        sandbox.git("config --remove-section filter.zip");
        sandbox.run("--staged").fails_with("the filter `zip`, which is not set up");
        sandbox.git("rm -qf --cached app/d.c");
        sandbox.run("--staged").expect(0);
    }

    #[test]
    fn a_plain_scan_runs_no_program_of_the_repository() {
        let sandbox = compressed();
        sandbox.write(
            ".git/config",
            sandbox.read(".git/config") + "[core]\nfsmonitor = touch ../ran\n",
        );
        sandbox.write(".gitignore", "b.c");
        sandbox.write("lib/a.c", TOTAL.replace("sum", "all"));
        std::fs::remove_file(sandbox.path("../ran")).unwrap();
        sandbox.run("--format html").expect(1);
        assert!(!sandbox.path("../ran").exists());
    }
}
