//! What is particular to markup. Its dialects have samples in tests/plain-languages.txt.

use super::*;

const CARD: &str = r#"<section class="card" :class="{ open: isOpen }">
  <h2 @click="toggle(order.id)">{{ order.title }}</h2>
  <ul v-if="order.items.length > 0">
    <li v-for="item in order.items" :key="item.id">
      <PriceTag :value="item.price * item.count" /> {{ format(item.name) }}
    </li>
  </ul>
  <p v-else>Nothing yet</p>
</section>
"#;

fn component(markup: &str, number: usize) -> String {
    format!(
        "<template>\n{markup}</template>\n<script lang=\"ts\">\nlet a: B = {number}\n</script>\n"
    )
}

#[test]
fn a_pasted_template_fails_the_gate_and_an_edit_beside_an_old_one_does_not() {
    let sandbox = Sandbox::repository(&[("a.vue", &component(CARD, 1))]);
    sandbox.write("b.vue", component(&CARD.replace("order", "quote").replace("\n  ", "\n"), 1));
    sandbox.git("add -A");
    sandbox
        .run("--staged")
        .expect(1)
        .prints("order → quote")
        .prints("with the comment `clonefind: ok");
    sandbox.commit();
    sandbox.write("a.vue", component(CARD, 2));
    sandbox.run("--since HEAD").expect(0);
}

#[test]
fn markers_hold_from_markup_to_script() {
    let accepted = format!("<!-- clonefind: ok on purpose -->\n{CARD}");
    let hidden = component(&format!("<!-- clonefind: off -->\n{CARD}"), 1)
        .replace("let", "/* clonefind: on */ let");
    for copy in [component(&accepted, 1).replace("<template>", "<template><br>"), hidden] {
        let sandbox = Sandbox::with(&[("a.vue", &component(CARD, 1)), ("b.vue", &copy)]);
        assert_eq!(sandbox.run("").expect(0).stderr, "");
    }
}

#[test]
fn the_rows_of_a_form_are_no_clones() {
    let row = |name: &str| {
        format!(
            "<div class=\"row\"><label for=\"{name}\">{{{{ t('{name}') }}}}</label>
             <input type=\"text\" v-model=\"form.{name}\" :disabled=\"!isEditable || isBusy\" @input=\"check()\">
             <span v-if=\"errors.{name}\" class=\"error\">{{{{ errors.{name}[0] }}}}</span></div><hr>\n"
        )
    };
    let groups = |names: &[&str]| {
        let form = String::from_iter(names.iter().map(|name| row(name)));
        places(&Sandbox::with(&[("a.vue", &component(&form, 1))]).json("")).len()
    };
    assert_eq!((groups(&["town", "street"]), groups(&["town", "street", "zip", "phone"])), (1, 0));
}

#[test]
fn a_whole_template_is_found_unless_it_is_a_mere_list() {
    let rows =
        |number| format!("<Tab v-if=\"has('{number}')\" :id=\"ids.a{number}\" />\n").repeat(3);
    let others = ["<Cover :of=\"song.album\" large />", "<p v-if=\"!a && b\">{{ c[0] }}</p>"];
    let others =
        others.into_iter().chain(["<Menu @pick=\"go(1 + d)\" />", "<img :src=\"e ?? f\">"]);
    let mixed = String::from_iter(others.zip(0..).map(|(other, number)| rows(number) + other));
    for (markup, groups) in [(mixed, 1), ((0..4).map(rows).collect(), 0)] {
        let text = format!("<template><main>{markup}</main></template>");
        let report = Sandbox::with(&[("a.vue", &text), ("b.vue", &text)]).json("");
        assert_eq!(places(&report).len(), groups, "{markup}");
    }
}

#[test]
fn a_clone_has_the_language_of_its_own_code() {
    let script = std::fs::read_to_string("tests/languages/javascript/function.js").unwrap();
    for (extension, text, language) in [
        ("vue", component(CARD, 1), "vue"),
        ("svelte", CARD.into(), "svelte"),
        ("vue", format!("<script>\n{script}</script>"), "javascript"),
    ] {
        let [a, b] = ["a", "b"].map(|name| format!("{name}.{extension}"));
        let report = Sandbox::with(&[(&a, &text), (&b, &text)]).json("");
        assert_eq!(report["groups"][0]["language"], language);
    }
}

#[test]
fn styles_and_blocks_in_other_languages_are_not_read() {
    let text = format!(
        "<template lang=\"pug\">{CARD}</template><docs>{CARD}</docs><style>a {{ b: c }}</style>"
    );
    assert_eq!(Sandbox::with(&[("a.vue", &text)]).json("")["summary"]["tokens"], 0);
}

#[test]
fn a_page_is_read_in_the_dialect_that_is_asked_for_and_that_it_shows() {
    let sandbox = Sandbox::with(&[
        ("django.html", "{% load a %}<script>b()</script>"),
        ("go.html", "{{ define \"a\" }}<p>{{ .B }}</p>{{ end }}"),
        ("plain.html", "<p>{ a</p><script>b()</script>"),
    ]);
    for (languages, files, tokens) in
        [("jinja", 1, 10), ("go-template", 1, 14), ("html", 3, 6), ("all", 3, 27)]
    {
        let summary = &sandbox.json(&format!("--languages {languages}"))["summary"];
        assert_eq!(
            (&summary["files"], &summary["tokens"]),
            (&files.into(), &tokens.into()),
            "{languages}"
        );
    }
}

#[test]
fn a_baseline_from_before_templates_fails_only_on_new_ones() {
    let blade = CARD.replace("order.", "$order->");
    let sandbox = Sandbox::repository(&[
        ("a.vue", &component(CARD, 1)),
        ("b.vue", &component(CARD, 1)),
        ("a.blade.php", &blade),
        ("b.blade.php", &blade),
    ]);
    // An earlier release listed the lines of components, and no clone in their markup.
    sandbox
        .run("--languages javascript,typescript,php --min-len 900 --write-baseline old")
        .expect(0);
    sandbox.write("old", sandbox.read("old").replace("900", "40"));
    sandbox.commit();
    assert_eq!(sandbox.run("--baseline old").expect(0).stderr, "");
    for (name, text) in [("c.vue", component(CARD, 1)), ("c.blade.php", blade.clone())] {
        sandbox.write(name, text);
        sandbox.run("--baseline old").expect(1).prints(name);
    }
}

#[test]
fn a_baseline_without_lines_or_git_accepts_the_markup_of_components_and_not_their_scripts() {
    let sandbox = Sandbox::with(&[
        (
            "old",
            "clonefind baseline 2\nsettings --min-len 40 -k 2 --literals rename --max-gap 0\nend\n",
        ),
        ("a.vue", &component(CARD, 1)),
        ("b.vue", &component(CARD, 1)),
    ]);
    sandbox.run("--baseline old").expect(0).warns("counts as old");
    let script = std::fs::read_to_string("tests/languages/javascript/function.js").unwrap();
    for name in ["a.vue", "b.vue"] {
        sandbox.write(name, format!("{}<script>\n{script}</script>", sandbox.read(name)));
    }
    sandbox.run("--baseline old --fail-len 40").expect(1);
}
