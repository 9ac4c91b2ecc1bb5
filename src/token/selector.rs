//! Which of a grammar file's lists a syntax node is in.

use regex::bytes::Regex;
use rustc_hash::FxHashMap;
use tree_sitter::Node;

use super::grammar::Nodes;

/// A set of the lists under `[nodes]`.
pub(super) type Traits = u32;

pub(super) const PARAMETER: Traits = 1 << 0;
pub(super) const NUMBER: Traits = 1 << 1;
pub(super) const STRING: Traits = 1 << 2;
pub(super) const INTERPOLATION: Traits = 1 << 3;
pub(super) const COMMENT: Traits = 1 << 4;
pub(super) const UNPARSED: Traits = 1 << 5;
pub(super) const IMPORT: Traits = 1 << 6;
pub(super) const DEFINITION: Traits = 1 << 7;
pub(super) const OUTER_DEFINITION: Traits = 1 << 8;
pub(super) const TEST_ATTRIBUTE: Traits = 1 << 9;
pub(super) const ATTRIBUTE: Traits = 1 << 10;
pub(super) const BODY: Traits = 1 << 11;
pub(super) const STATEMENT_LIST: Traits = 1 << 12;
pub(super) const TOKEN_SOUP: Traits = 1 << 13;
pub(super) const INDENTED: Traits = 1 << 14;
pub(super) const DECLARATION: Traits = 1 << 15;
pub(super) const LOGIC: Traits = 1 << 16;
pub(super) const DATA: Traits = 1 << 17;
pub(super) const MARKUP: Traits = 1 << 18;
pub(super) const MARKER: Traits = 1 << 19;
pub(super) const MODIFIER: Traits = 1 << 20;
pub(super) const CASE: Traits = 1 << 21;
pub(super) const CONTAINER: Traits = 1 << 22;
/// Not lists, but facts about a kind that are as cheap to look up with them.
pub(super) const NAMED: Traits = 1 << 23;
pub(super) const ERROR: Traits = 1 << 24;

/// A pattern sees this much of a node, so that nested nodes do not cost quadratic time.
const PATTERN_REACH: usize = 400;
/// How many comments may follow a node's last child. Each step back costs a pass over the children.
const TRAILING_COMMENTS: usize = 8;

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
            kinds.push(Kind { traits: name.map_or(0, |_| NAMED), conditional: Vec::new() });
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
    pub fn traits(&self, node: &Node, kind: u16, parent: u16, source: &[u8]) -> Traits {
        // Error nodes have ids at the top of the range.
        let Some(kind) = self.kinds.get(usize::from(kind)) else { return NAMED | ERROR };
        let holding = kind.conditional.iter().filter(|one| one.holds(*node, parent, source));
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

    fn holds(&self, node: Node, parent: u16, source: &[u8]) -> bool {
        let descend = |node, step: &Step| last_child(node).filter(|child| step.fits(child, source));
        self.parents.as_ref().is_none_or(|parents| parents.contains(&parent))
            && self.steps[0].fits(&node, source)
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

    fn fits(&self, node: &Node, source: &[u8]) -> bool {
        self.kinds.contains(&node.kind_id())
            && self.pattern.as_ref().is_none_or(|(regex, wanted)| {
                let text = source.get(node.byte_range()).unwrap_or_default();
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

fn last_child(node: Node) -> Option<Node> {
    let from_the_end = (0..node.named_child_count()).rev().take(TRAILING_COMMENTS + 1);
    from_the_end.filter_map(|index| node.named_child(index as u32)).find(|child| !child.is_extra())
}

fn lists(nodes: &Nodes) -> [(Traits, &[String]); 23] {
    [
        (PARAMETER, &nodes.parameters),
        (NUMBER, &nodes.numbers),
        (STRING, &nodes.strings),
        (INTERPOLATION, &nodes.interpolations),
        (COMMENT, &nodes.comments),
        (UNPARSED, &nodes.unparsed),
        (IMPORT, &nodes.imports),
        (DEFINITION, &nodes.definitions),
        (OUTER_DEFINITION, &nodes.outer_definitions),
        (TEST_ATTRIBUTE, &nodes.test_attributes),
        (ATTRIBUTE, &nodes.attributes),
        (BODY, &nodes.bodies),
        (STATEMENT_LIST, &nodes.statement_lists),
        (TOKEN_SOUP, &nodes.token_soup),
        (INDENTED, &nodes.indented),
        (DECLARATION, &nodes.declarations),
        (LOGIC, &nodes.logic),
        (DATA, &nodes.data),
        (MARKUP, &nodes.markup),
        (MARKER, &nodes.markers),
        (MODIFIER, &nodes.modifiers),
        (CASE, &nodes.cases),
        (CONTAINER, &nodes.containers),
    ]
}
