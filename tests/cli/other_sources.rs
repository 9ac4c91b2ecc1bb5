//! Code in old encodings, in components and in notebooks, and what is said of code that is not read.

use encoding_rs::{BIG5, EUC_JP, EUC_KR, GBK, KOI8_R, SHIFT_JIS, WINDOWS_1251};
use serde_json::json;

use crate::samples::*;
use crate::sandbox::*;

const SCRIPT: &str = "\
function total(items, count) {
  let sum = 0
  for (let i = 0; i < count; i++) {
    if (items[i].quantity > 0) sum += items[i].price * items[i].quantity
  }
  return sum + \"é\" % 2
}
";

const FUNCTION: &str = "\
def total(items, count):
    sum = 0
    for i in range(count):
        if items[i].quantity > 0 and items[i].name != \"é😀\":
            sum += items[i].price * items[i].quantity
    return sum + count % 2
";

#[test]
fn an_old_encoding_gives_the_names_and_places_of_utf8() {
    for (encoding, name, sentence) in [
        (SHIFT_JIS, "合計表", "これは商品の金額を合計する機能"),
        (EUC_JP, "合計", "これは商品の金額を合計する関数です"),
        (GBK, "总数乗", "这个函数计算所有商品的总价格乗"),
        (BIG5, "成功", "這個函數計算所有商品的總價格成功"),
        (EUC_KR, "합계", "이 함수는 모든 상품의 가격을 더합니다"),
        (KOI8_R, "сумма", "Эта функция складывает цены всех товаров"),
        (WINDOWS_1251, "сумма", "Эта функция складывает цены всех товаров"),
    ] {
        let text = format!(
            "// {sentence}\nchar *title = \"{name}\";\n{}",
            renamed(TOTAL, &[("sum", name)])
        );
        let bytes = encoding.encode(&text).0;
        let sandbox = Sandbox::with(&[("a.c", TOTAL)]);
        sandbox.write("b.c", &bytes);
        let report = sandbox.json("");
        let copy = &report["groups"][0]["copies"][0];
        assert_eq!(
            (places(&report), &copy["bijection"][0]["to"]),
            (vec!["a.c:1-10 b.c:3-12".into()], &name.into())
        );
        assert_eq!(copy["region"]["end"]["offset"], bytes.len() - 1);
        sandbox.run("--show-code").prints(&format!("long {name} = 0;"));
    }
}

#[test]
fn the_encoding_can_be_given_and_leaves_unicode_alone() {
    let sandbox = Sandbox::with(&[("a.c", &renamed(TOTAL, &[("sum", "é")]))]);
    sandbox.write("b.c", KOI8_R.encode(&renamed(TOTAL, &[("sum", "ж")])).0);
    sandbox.run("--encoding koi8-r").prints("é → ж");
    sandbox.run("--encoding latin1").prints("é → Ö");
    sandbox.run("tokens b.c --encoding koi8-r").prints("ж");
    sandbox.run("--encoding klingon").fails_with("give a name such as shift_jis");
}

#[test]
fn the_scripts_of_components_match_ordinary_files() {
    let sandbox = Sandbox::with(&[
        ("a.js", SCRIPT),
        (
            "b.astro",
            &format!(
                "---\n{SCRIPT}---\n<p>it's</p>\n<script type=\"application/ld+json\">{SCRIPT}</script>"
            ),
        ),
        (
            "c.svelte",
            &format!(
                "<!-- <script>{SCRIPT}</script> -->\n<script module>let a</script><script>{SCRIPT}</script>"
            ),
        ),
        (
            "d.vue",
            &format!(
                "<template><p>é</p></template>\n<script setup lang=\"ts\" generic=\"T extends A<B>\">\n{SCRIPT}</script>"
            ),
        ),
        ("e.vue", "<template/><script src=\"a.js\"/>"),
    ]);
    let report = sandbox.json("");
    assert_eq!(places(&report), ["a.js:1-7 b.astro:2-8 c.svelte:9-15 d.vue:3-9"]);
    assert_eq!(report["groups"][0]["copies"][1]["region"]["start"]["column"], 38);
    assert_eq!(
        (sandbox.json("tokens d.vue")["language"].clone(), skipped(&report)),
        ("typescript".into(), vec![])
    );
}

#[test]
fn the_code_cells_of_notebooks_match_ordinary_files() {
    let lines: Vec<&str> = FUNCTION.split_inclusive('\n').collect();
    let cells = json!([
        { "cell_type": "markdown", "source": lines },
        { "cell_type": "code", "source": ["%%bash\n", "echo it's\n", FUNCTION] },
        { "cell_type": "code", "source": ["%matplotlib inline\n", "!pip install it's"] },
        { "cell_type": "code", "source": lines, "outputs": [{ "data": "A".repeat(50_000) }] },
    ]);
    let notebook = |language: &str| json!({ "cells": cells, "metadata": { "kernelspec": { "language": language } } });
    let pretty = serde_json::to_string_pretty(&notebook("python"))
        .unwrap()
        .replace("é😀", "\\u00e9\\ud83d\\ude00");
    let sandbox = Sandbox::with(&[
        ("a.py", FUNCTION),
        ("b.ipynb", &pretty),
        ("c.ipynb", &notebook("python3").to_string()),
        (".ipynb_checkpoints/b.ipynb", &pretty),
        ("other.ipynb", &notebook("maxima").to_string()),
        ("torn.ipynb", &pretty[..100]),
    ]);
    let report = sandbox.json("");
    assert_eq!(
        skipped(&report),
        [".ipynb_checkpoints vendored", "other.ipynb no-code", "torn.ipynb no-code"]
    );
    assert_eq!(items(&report["groups"][0]["copies"]).len(), 2);
    for copy in items(&report["groups"][0]["copies"]) {
        let [start, end] =
            ["start", "end"].map(|end| copy["region"][end]["offset"].as_u64().unwrap() as usize);
        let text = &sandbox.read(copy["region"]["path"].as_str().unwrap())[start..end];
        assert!(text.starts_with("def total") && text.ends_with("count % 2"), "{text}");
        assert_eq!((&copy["distance"], &copy["literals"]), (&0.into(), &json!([])));
    }
    assert!(!sandbox.run("--show-code").stdout.contains("changed during the run"));
}

#[test]
fn an_unclosed_marker_gets_a_warning() {
    let marked = |end: &str| format!("int a;\n// clonefind: off\n{TOTAL}{end}");
    let sandbox = Sandbox::with(&[("a.c", &marked("")), ("b.c", &marked("// clonefind: on"))]);
    for _cached in [false, true] {
        let stderr = sandbox.run("").expect(0).stderr;
        assert!(
            stderr.contains("warning: a.c:2: `clonefind: off` is never closed")
                && !stderr.contains("b.c")
        );
    }
}

#[test]
fn long_lines_are_told_from_minified_files() {
    let data = format!("const a = '{}';\n", "A".repeat(9000));
    let sandbox = Sandbox::with(&[
        ("data.js", &(data.repeat(3) + SCRIPT)),
        ("library.js", &format!("{}\n{SCRIPT}", "f(a,b);".repeat(1000))),
        (
            "packed.js",
            &format!("/* Licence */\n{}", format!("{}\n", "f(a,b);".repeat(400)).repeat(3)),
        ),
    ]);
    assert_eq!(skipped(&sandbox.json("")), ["packed.js minified"]);
}

#[test]
fn unread_source_is_counted_whatever_its_name() {
    let sandbox = Sandbox::repository(&[
        ("a.c", TOTAL),
        ("kernel.odd", TOTAL),
        ("run", "#!/usr/bin/tclsh\nprint 1\n"),
        ("notes.odd", "Words, and (some) more.\n"),
        ("a.c.orig", TOTAL),
    ]);
    for mode in ["", "--staged --top 0"] {
        sandbox
            .run(mode)
            .expect(0)
            .prints("for lack of a grammar: 1 without an extension, 1 .odd.");
    }
}
