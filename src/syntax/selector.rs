//! Which of a grammar file's lists a syntax node is in.

use regex::bytes::Regex;
use rustc_hash::FxHashMap;

use super::abridged::Abridged;
use super::grammar::Nodes;
use super::node::Node;

bitflags::bitflags! {
    /// A set of the lists under `[nodes]`.
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    pub(super) struct Traits: u32 {
        const PARAMETER = 1 << 0;
        const NUMBER = 1 << 1;
        const STRING = 1 << 2;
        const INTERPOLATION = 1 << 3;
        const COMMENT = 1 << 4;
        const UNPARSED = 1 << 5;
        const IMPORT = 1 << 6;
        const DEFINITION = 1 << 7;
        const OUTER_DEFINITION = 1 << 8;
        const TEST_ATTRIBUTE = 1 << 9;
        const ATTRIBUTE = 1 << 10;
        const BODY = 1 << 11;
        const STATEMENT_LIST = 1 << 12;
        const TOKEN_SOUP = 1 << 13;
        const INDENTED = 1 << 14;
        const DECLARATION = 1 << 15;
        const LOGIC = 1 << 16;
        const DATA = 1 << 17;
        const MARKUP = 1 << 18;
        const MARKER = 1 << 19;
        const MODIFIER = 1 << 20;
        const CASE = 1 << 21;
        const CONTAINER = 1 << 22;
        const TEST = 1 << 25;
        const OPTIONAL_COMMAS = 1 << 26;
        const BRACKETED = 1 << 27;
        const BRACKETED_IF_SEVERAL = 1 << 28;
        /// This and the next are no lists, but are as cheap to look up with them.
        const NAMED = 1 << 23;
        const ERROR = 1 << 24;
    }
}

/// A pattern sees this much of a node, so that nested nodes do not cost quadratic time.
const PATTERN_REACH: usize = 400;

pub(super) struct Selectors {
    kinds: Vec<Kind>,
}

#[derive(Default)]
struct Kind {
    traits: Traits,
    conditional: Vec<Condition>,
}

#[derive(Clone)]
struct Condition {
    parents: Option<Vec<u16>>,
    /// The node itself, then its last child, then that one's.
    steps: Vec<Step>,
    traits: Traits,
}

#[derive(Clone)]
struct Step {
    kinds: Vec<u16>,
    /// A pattern, and whether it has to match or to fail.
    pattern: Option<(Regex, bool)>,
}

/// Aliases give one name several ids.
struct KindIds<'a>(FxHashMap<&'a str, Vec<u16>>);

impl Selectors {
    /// Compiles entries of the form `[kinds > ]step[ < step]...`, a step being `kinds[ [!]/regex/]`.
    pub fn compile(nodes: &Nodes, grammar: &tree_sitter::Language) -> Result<Self, String> {
        let mut kinds: Vec<Kind> = Vec::new();
        let mut ids = KindIds(FxHashMap::default());
        for id in 0..grammar.node_kind_count() as u16 {
            let name = grammar.node_kind_for_id(id).filter(|_| grammar.node_kind_is_named(id));
            name.into_iter().for_each(|name| ids.0.entry(name).or_default().push(id));
            kinds.push(Kind {
                traits: name.map_or(Traits::empty(), |_| Traits::NAMED),
                conditional: Vec::new(),
            });
        }
        for (traits, list) in lists(nodes) {
            for entry in list {
                let condition = Condition::parse(entry, traits, &ids)?;
                for &id in &condition.steps[0].kinds {
                    let kind = &mut kinds[usize::from(id)];
                    match (&condition.parents, &condition.steps[..]) {
                        (None, [Step { pattern: None, .. }]) => kind.traits |= traits,
                        _ => kind.conditional.push(condition.clone()),
                    }
                }
            }
        }
        Ok(Selectors { kinds })
    }

    #[inline]
    pub fn traits(&self, node: impl Node, kind: u16, parent: u16, source: &Abridged) -> Traits {
        // Error nodes have ids at the top of the range.
        let Some(kind) = self.kinds.get(usize::from(kind)) else {
            return Traits::NAMED | Traits::ERROR;
        };
        let holding = kind.conditional.iter().filter(|one| one.holds(node, parent, source));
        holding.fold(kind.traits, |all, one| all | one.traits)
    }
}

impl Condition {
    fn parse(entry: &str, traits: Traits, ids: &KindIds) -> Result<Condition, String> {
        let (parents, steps) = match entry.split_once(" > ") {
            Some((parents, steps)) => (Some(ids.of(parents)?), steps),
            None => (None, entry),
        };
        let steps = steps.split(" < ").map(|step| Step::parse(step, ids));
        Ok(Condition { parents, steps: steps.collect::<Result<_, _>>()?, traits })
    }

    fn holds(&self, node: impl Node, parent: u16, source: &Abridged) -> bool {
        let descend =
            |node, step: &Step| Node::last_child(node).filter(|&child| step.fits(child, source));
        self.parents.as_ref().is_none_or(|parents| parents.contains(&parent))
            && self.steps[0].fits(node, source)
            && self.steps[1..].iter().try_fold(node, descend).is_some()
    }
}

impl Step {
    fn parse(step: &str, ids: &KindIds) -> Result<Step, String> {
        let Some((kinds, pattern)) = step.trim().strip_suffix('/').and_then(|s| s.split_once('/'))
        else {
            return Ok(Step { kinds: ids.of(step)?, pattern: None });
        };
        let regex = Regex::new(&format!("(?-u)^(?:{pattern})")).map_err(|e| e.to_string())?;
        let pattern = Some((regex, !kinds.ends_with('!')));
        Ok(Step { kinds: ids.of(kinds.trim_end_matches('!'))?, pattern })
    }

    fn fits(&self, node: impl Node, source: &Abridged) -> bool {
        self.kinds.contains(&node.kind_id())
            && self.pattern.as_ref().is_none_or(|(regex, wanted)| {
                let text = source.text_of(node);
                regex.is_match(&text[..text.len().min(PATTERN_REACH)]) == *wanted
            })
    }
}

impl KindIds<'_> {
    fn of(&self, alternatives: &str) -> Result<Vec<u16>, String> {
        let mut ids = Vec::new();
        for name in alternatives.split('|').map(str::trim) {
            ids.extend(self.0.get(name).ok_or(format!("the grammar has no node `{name}`"))?);
        }
        Ok(ids)
    }
}

fn lists(nodes: &Nodes) -> [(Traits, &[String]); 27] {
    [
        (Traits::PARAMETER, &nodes.parameters),
        (Traits::NUMBER, &nodes.numbers),
        (Traits::STRING, &nodes.strings),
        (Traits::INTERPOLATION, &nodes.interpolations),
        (Traits::COMMENT, &nodes.comments),
        (Traits::UNPARSED, &nodes.unparsed),
        (Traits::IMPORT, &nodes.imports),
        (Traits::DEFINITION, &nodes.definitions),
        (Traits::OUTER_DEFINITION, &nodes.outer_definitions),
        (Traits::TEST_ATTRIBUTE, &nodes.test_attributes),
        (Traits::ATTRIBUTE, &nodes.attributes),
        (Traits::BODY, &nodes.bodies),
        (Traits::STATEMENT_LIST, &nodes.statement_lists),
        (Traits::TOKEN_SOUP, &nodes.token_soup),
        (Traits::INDENTED, &nodes.indented),
        (Traits::BRACKETED, &nodes.bracketed),
        (Traits::BRACKETED_IF_SEVERAL, &nodes.bracketed_if_several),
        (Traits::DECLARATION, &nodes.declarations),
        (Traits::LOGIC, &nodes.logic),
        (Traits::DATA, &nodes.data),
        (Traits::MARKUP, &nodes.markup),
        (Traits::MARKER, &nodes.markers),
        (Traits::MODIFIER, &nodes.modifiers),
        (Traits::CASE, &nodes.cases),
        (Traits::TEST, &nodes.tests),
        (Traits::OPTIONAL_COMMAS, &nodes.optional_commas),
        (Traits::CONTAINER, &nodes.containers),
    ]
}
