//! Forgotten renames, in the shapes that real ones have.

use crate::samples::*;
use crate::sandbox::*;

/// `«found|expected»` marks the slip. Each is also tried as it should have been.
const SLIPS: [(&str, &str); 14] = [
    (
        "a.c",
        "void fit(struct box *box, struct box *page)\n{\n    if (box->x + box->width > page->width)\n        box->x = page->width - box->width;\n    if (box->y + box->height > page->height)\n        box->y = page->«width|height» - box->height;\n}\n",
    ),
    (
        "a.c",
        "int parse(struct limits *out, char **words)\n{\n    out->soft = 10;\n    if (words[1]) {\n        out->soft = number(words[1]);\n        if (out->soft < 0)\n            return fail(\"soft\", words[1]);\n    }\n    out->hard = 20;\n    if (words[2]) {\n        out->hard = number(words[2]);\n        if (out->«soft|hard» < 0)\n            return fail(\"hard\", words[2]);\n    }\n    return 0;\n}\n",
    ),
    (
        "a.c",
        "void mark(struct tree *near, struct tree *far, int key)\n{\n    if ((leaf_b = find(far, key)) != NULL) {\n        if (leaf_b->key == key)\n            set(«leaf_a|leaf_b»->flags, SEEN);\n        release(leaf_b);\n    }\n    if ((leaf_a = find(near, key)) != NULL) {\n        if (leaf_a->key == key)\n            set(leaf_a->flags, SEEN);\n        release(leaf_a);\n    }\n}\n",
    ),
    (
        "a.c",
        "void copy(struct size *to, const struct size *from)\n{\n    to->width = from->width;\n    to->height = from->«width|height»;\n}\n",
    ),
    (
        "a.rs",
        "fn start(config: &Config) {\n    let port1 = config.port1.unwrap_or_else(|| probe(1));\n    let port2 = config.«port1|port2».unwrap_or_else(|| probe(2));\n    serve(port1, port2);\n}\n",
    ),
    (
        "a.rs",
        "fn pick(&self, id: u32) {\n    if self.fill_cache.holds(id) {\n        draw(self.fill_cache.get(id), &self.canvas);\n    } else if self.«fill_cache|stroke_cache».holds(id) {\n        draw(self.stroke_cache.get(id), &self.canvas);\n    }\n}\n",
    ),
    (
        "a.rs",
        "fn count(&mut self, pet: Pet) {\n    match pet {\n        Pet::Cat(size) => {\n            self.cat.feed(size, cat_bowl);\n            self.cat.brush(size + 1);\n            num_cats += 1;\n        }\n        Pet::Dog(size) => {\n            self.dog.feed(size, dog_bowl);\n            self.«cat|dog».brush(size + 1);\n            num_dogs += 1;\n        }\n    }\n}\n",
    ),
    // Forgotten twice.
    (
        "a.py",
        "def load(config):\n    train_rows = read(config, 1)\n    if train_rows is None:\n        raise Missing(config)\n    shuffle(train_rows)\n    check(train_rows, config.strict)\n    log(len(train_rows))\n    test_rows = read(config, 2)\n    if test_rows is None:\n        raise Missing(config)\n    shuffle(test_rows)\n    check(«train_rows|test_rows», config.strict)\n    log(len(«train_rows|test_rows»))\n",
    ),
    // Never changed.
    (
        "a.py",
        "def scale(img, factor):\n    new_width = round(img.width * factor)\n    new_height = round(img.«width|height» * factor)\n    return img.resize(new_width, new_height)\n",
    ),
    (
        "a.js",
        "function clamp(point, view) {\n  if (point.x > view.width) {\n    point.x = view.width;\n  }\n  if (point.y > view.«width|height») {\n    point.y = view.«width|height»;\n  }\n  return view.height > 0;\n}\n",
    ),
    // In an operand and in a row.
    (
        "a.java",
        "class A {\n  boolean apart(Box a, Box b) {\n    return a.minX() >= b.maxX()\n        || a.minY() >= b.«maxX|maxY»();\n  }\n  int maxY() { return top; }\n}\n",
    ),
    (
        "a.js",
        "function place(box) {\n  return move({\n    left: Math.max(box.x - box.width, 0),\n    top: Math.max(box.y - box.«width|height», 0),\n  }, box.height);\n}\n",
    ),
    // Nothing was changed.
    (
        "a.c",
        "void reset(struct view *view, int height)\n{\n    view->width = 0;\n    view->«width|height» = 0;\n}\n",
    ),
    // A literal.
    (
        "a.go",
        "package a\n\nfunc check(timeout int, retries int) error {\n\tif timeout < 0 {\n\t\treturn fmt.Errorf(\"timeout is negative: %d\", timeout)\n\t}\n\tif retries < 0 {\n\t\treturn fmt.Errorf(«\"timeout is negative: %d\"|\"retries is negative: %d\"», retries)\n\t}\n\treturn nil\n}\n",
    ),
];

struct Slip {
    wrong: String,
    right: String,
    line: usize,
    found: &'static str,
    expected: &'static str,
}

fn slip(index: usize) -> Slip {
    let (before, rest) = SLIPS[index].1.split_once('«').unwrap();
    let names = rest.split_once('»').unwrap().0;
    let (found, expected) = names.split_once('|').unwrap();
    let [wrong, right] =
        [found, expected].map(|name| SLIPS[index].1.replace(&format!("«{names}»"), name));
    Slip { wrong, right, line: before.matches('\n').count() + 1, found, expected }
}

#[test]
fn a_slip_is_reported_with_both_names_and_its_fix_is_not() {
    for (index, (path, _)) in SLIPS.into_iter().enumerate() {
        let Slip { wrong, right, line, found, expected } = slip(index);
        let report = Sandbox::with(&[(path, &wrong)]).json("");
        let [suspect] = items(&report["suspects"]) else { panic!("{wrong}{}", report["suspects"]) };
        assert_eq!((&suspect["found"], &suspect["expected"]), (&found.into(), &expected.into()));
        assert_eq!(
            (&suspect["region"]["start"]["line"], &suspect["region"]["tokens"]),
            (&line.into(), &1.into())
        );
        assert_eq!(
            items(&Sandbox::with(&[(path, &right)]).json("")["suspects"]).len(),
            0,
            "{right}"
        );
    }
}

#[test]
fn a_paste_into_another_file_is_checked_too() {
    let pasted = renamed(FIND, &[("find", "find_user"), ("table", "users")])
        .replace("users->misses", "table->misses")
        .replace("struct users", "struct table");
    let original = FIND.replace("struct table", "struct map");
    let sandbox = Sandbox::with(&[
        ("a.c", &original),
        ("b.c", &pasted.replace("struct table", "struct map")),
    ]);
    let run = sandbox
        .run("")
        .expect(1)
        .prints("`table` here, but the code that it was copied from suggests `users`");
    run.prints("Suspect: b.c:10:5\n");
}

#[test]
fn one_spelling_in_two_roles_is_no_slip() {
    let pasted = FIND.replace("*table", "*users").replace("table->", "users->");
    assert_eq!(
        items(&Sandbox::with(&[("a.c", &[FIND, &pasted].concat())]).json("")["suspects"]).len(),
        0
    );
}

#[test]
fn a_comment_a_baseline_or_a_flag_silences_one() {
    let wrong = slip(3).wrong;
    let run = |text: &str, flags: &str| Sandbox::with(&[("a.c", text)]).run(flags);
    run(&wrong, "").expect(1);
    run(&wrong, "--no-suspects").expect(0);
    run(&wrong.replace(";\n}", "; // clonefind: ok\n}"), "").expect(0);
    run(
        &wrong.replace("    to->height", "    // clonefind: ok, it is a square\n    to->height"),
        "",
    )
    .expect(0);
    run(&format!("// clonefind: ok\n{wrong}"), "").expect(1);
    run(&format!("// clonefind: off\n{wrong}"), "").expect(0);

    let sandbox = Sandbox::with(&[("a.c", &wrong)]);
    sandbox.run("--write-baseline base").expect(0);
    sandbox.write("a.c", format!("{TOTAL}{wrong}"));
    sandbox.run("--baseline base").expect(0);
    sandbox.write("b.c", &wrong);
    sandbox.run("--baseline base").expect(1).prints("Suspect: b.c:4");
}

#[test]
fn the_hook_shows_those_in_changed_lines() {
    let Slip { wrong, right, .. } = slip(3);
    let sandbox = Sandbox::repository(&[("a.c", &right)]);
    sandbox.write("a.c", &wrong);
    sandbox.git("add -A");
    sandbox.run("hook").expect(1).prints("Suspect: a.c:4");
    sandbox.commit();
    sandbox.write("a.c", format!("{TOTAL}{wrong}"));
    sandbox.git("add -A");
    sandbox.run("hook").expect(0);
}
