//! Which of a grammar file's lists a syntax node is in.

use regex::bytes::Regex;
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
/// Not lists, but facts about a kind that are as cheap to look up with them.
pub(super) const NAMED: Traits = 1 << 18;
pub(super) const ERROR: Traits = 1 << 19;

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

struct Condition {
    parents: Option<Vec<u16>>,
    pattern: Option<Regex>,
    traits: Traits,
}

impl Selectors {
    /// Compiles entries of the form `[parent > ]kind[ /pattern/]`.
    pub fn compile(nodes: &Nodes, grammar: &tree_sitter::Language) -> Result<Self, String> {
        let count = grammar.node_kind_count() as u16;
        let mut kinds: Vec<Kind> = (0..count)
            .map(|id| if grammar.node_kind_is_named(id) { NAMED } else { 0 })
            .map(|traits| Kind { traits, conditional: Vec::new() })
            .collect();
        let ids = |name: &str| {
            let named = |&id: &u16| {
                grammar.node_kind_is_named(id) && grammar.node_kind_for_id(id) == Some(name)
            };
            let ids: Vec<u16> = (0..count).filter(named).collect();
            if ids.is_empty() { Err(format!("the grammar has no node `{name}`")) } else { Ok(ids) }
        };
        for (traits, list) in lists(nodes) {
            for entry in list {
                let (path, pattern) = match entry.split_once(" /") {
                    Some((path, rest)) => (path, rest.strip_suffix('/')),
                    None => (entry.as_str(), None),
                };
                let pattern = pattern.map(|pattern| Regex::new(&format!("(?-u)^(?:{pattern})")));
                let pattern = pattern.transpose().map_err(|error| error.to_string())?;
                let (parents, kind) = match path.split_once(" > ") {
                    Some((parent, kind)) => (Some(ids(parent)?), kind),
                    None => (None, path),
                };
                for id in ids(kind)? {
                    let kind = &mut kinds[usize::from(id)];
                    if parents.is_none() && pattern.is_none() {
                        kind.traits |= traits;
                    } else {
                        let (parents, pattern) = (parents.clone(), pattern.clone());
                        kind.conditional.push(Condition { parents, pattern, traits });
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
        let holds = |condition: &&Condition| {
            condition.parents.as_ref().is_none_or(|parents| parents.contains(&parent))
                && condition.pattern.as_ref().is_none_or(|pattern| {
                    let text = &source[node.byte_range()];
                    pattern.is_match(&text[..text.len().min(PATTERN_REACH)])
                })
        };
        kind.conditional.iter().filter(holds).fold(kind.traits, |all, one| all | one.traits)
    }
}

fn lists(nodes: &Nodes) -> [(Traits, &[String]); 18] {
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
    ]
}
