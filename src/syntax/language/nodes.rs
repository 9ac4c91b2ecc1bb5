//! The `[nodes]` table of a data file: lists of selectors, each of which says what its nodes are.
//!
//! | Selector | Selects |
//! |---|---|
//! | `a\|b` | A node of either kind |
//! | `p > a` | An `a` whose parent is a `p` |
//! | `a < b < c` | An `a` whose last named child is a `b`, whose own is a `c` |
//! | `a /regex/`, `a !/regex/` | An `a` whose first 400 bytes start, or do not start, with a match |

use std::collections::BTreeMap;

use regex::bytes::Regex;
use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::values::flag_named;
use crate::syntax::Role;
use crate::syntax::node::Node;

/// A pattern sees this much of a node, so that nested nodes do not cost quadratic time.
const PATTERN_REACH: usize = 400;

#[derive(Default, Deserialize)]
pub(in crate::syntax) struct Nodes {
    /// `false` if an indented definition inside another is a misread macro.
    pub definitions_nest: Option<bool>,
    /// Each other key is one of the `NodeTraits`, in lower case.
    #[serde(flatten)]
    lists: BTreeMap<String, Vec<String>>,
}

bitflags::bitflags! {
    /// The lists that a node is in.
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    pub(in crate::syntax) struct NodeTraits: u32 {
        /// One name, one number, one string.
        const PARAMETERS = 1 << 0;
        const NUMBERS = 1 << 1;
        const STRINGS = 1 << 2;
        /// Text between tags.
        const MARKUP = 1 << 3;
        /// Code inside a string.
        const INTERPOLATIONS = 1 << 4;
        /// No token.
        const COMMENTS = 1 << 5;
        /// Left to the lexer, comments and strings included.
        const UNPARSED = 1 << 7;
        /// Tokens without statements; `;` and braces stand in for those.
        const TOKEN_SOUP = 1 << 8;
        /// Of two that share a bound, the outer one counts.
        const DEFINITIONS = 1 << 9;
        /// Definitions unless they are inside another, or in data.
        const OUTER_DEFINITIONS = 1 << 10;
        /// Part of the definition that is their next sibling.
        const MODIFIERS = 1 << 11;
        const TESTS = 1 << 12;
        /// Marks of the next item as a test.
        const TEST_ATTRIBUTES = 1 << 13;
        /// Allowed between such a mark and its item.
        const ATTRIBUTES = 1 << 14;
        /// Parents of statements.
        const STATEMENT_LISTS = 1 << 15;
        /// Parents whose commas are dropped, as between the members of a TypeScript interface.
        const OPTIONAL_COMMAS = 1 << 16;
        /// Enclosed in `<indent>` and `<dedent>`.
        const INDENTED = 1 << 17;
        /// The same where indentation is optional; the second only around two statements or more.
        const BRACKETED = 1 << 18;
        const BRACKETED_IF_SEVERAL = 1 << 19;
        /// Imports, or declarations inside a definition.
        const IMPORTS = 1 << 20;
        /// Logic, wherever they are.
        const BODIES = 1 << 21;
        /// Data, down to the next body or definition.
        const DATA = 1 << 22;
        /// Data up to their colon.
        const CASES = 1 << 23;
        /// Declarations, unless they are in data. A file starts in this role.
        const DECLARATIONS = 1 << 24;
        /// Logic, unless they are in data.
        const LOGIC = 1 << 25;
        /// Classes or namespaces that the grammar took for functions; their body is declarations.
        const CONTAINERS = 1 << 26;
        /// Only for `[scopes]`.
        const STATEMENTS = 1 << 27;
        /// This and the next are no lists, but are as cheap to look up with them.
        const NAMED = 1 << 28;
        const ERROR = 1 << 29;
    }
}

impl Nodes {
    pub fn has_interpolations(&self) -> bool {
        self.lists.contains_key("interpolations")
    }
}

impl NodeTraits {
    /// The role inside a node that stands in the `outer` one.
    pub fn role(self, outer: Role, is_definition: bool, is_in_definition: bool) -> Role {
        match outer {
            Role::Import if !self.intersects(Self::BODIES) => Role::Import,
            _ if self.intersects(Self::IMPORTS) && !is_in_definition => Role::Import,
            _ if self.intersects(Self::BODIES) => Role::Logic,
            _ if self.intersects(Self::DEFINITIONS) && is_definition => Role::Declaration,
            _ if self.intersects(Self::DATA | Self::CASES) => Role::Data,
            Role::Data => Role::Data,
            _ if self.intersects(Self::DECLARATIONS | Self::IMPORTS) => Role::Declaration,
            _ if self.intersects(Self::LOGIC | Self::UNPARSED | Self::ERROR) => Role::Logic,
            _ => outer,
        }
    }
}

pub(in crate::syntax) struct Selectors {
    kinds: Vec<Kind>,
    ids: KindIds,
}

#[derive(Default)]
struct Kind {
    traits: NodeTraits,
    conditional: Vec<Condition>,
}

#[derive(Clone)]
struct Condition {
    parents: Option<Vec<u16>>,
    /// The node itself, then its last child, then that one's.
    steps: Vec<Step>,
    traits: NodeTraits,
}

#[derive(Clone)]
struct Step {
    kinds: Vec<u16>,
    /// A pattern, and whether it has to match or to fail.
    pattern: Option<(Regex, bool)>,
}

/// Aliases give one name several ids.
struct KindIds(FxHashMap<String, Vec<u16>>);

impl Selectors {
    /// Compiles entries of the form `[kinds > ]step[ < step]...`, a step being `kinds[ [!]/regex/]`.
    pub fn compile(nodes: &Nodes, grammar: &tree_sitter::Language) -> Result<Self, String> {
        let mut kinds: Vec<Kind> = Vec::new();
        let mut ids = KindIds(FxHashMap::default());
        for id in 0..grammar.node_kind_count() as u16 {
            let name = grammar.node_kind_for_id(id).filter(|_| grammar.node_kind_is_named(id));
            name.into_iter().for_each(|name| ids.0.entry(name.into()).or_default().push(id));
            kinds.push(Kind {
                traits: name.map_or(NodeTraits::empty(), |_| NodeTraits::NAMED),
                conditional: Vec::new(),
            });
        }
        for (key, list) in &nodes.lists {
            let traits = flag_named(key)?;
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
        Ok(Selectors { kinds, ids })
    }

    #[cfg_attr(not(any(feature = "oxc", feature = "python")), allow(dead_code))]
    pub fn id(&self, kind: &str) -> Option<u16> {
        self.ids.0.get(kind)?.first().copied()
    }

    #[inline]
    pub fn traits(&self, node: impl Node, kind: u16, parent: u16) -> NodeTraits {
        // Error nodes have ids at the top of the range.
        let Some(kind) = self.kinds.get(usize::from(kind)) else {
            return NodeTraits::NAMED | NodeTraits::ERROR;
        };
        let holding = kind.conditional.iter().filter(|one| one.holds(node, parent));
        holding.fold(kind.traits, |all, one| all | one.traits)
    }
}

impl Condition {
    fn parse(entry: &str, traits: NodeTraits, ids: &KindIds) -> Result<Condition, String> {
        let (parents, steps) = match entry.split_once(" > ") {
            Some((parents, steps)) => (Some(ids.of(parents)?), steps),
            None => (None, entry),
        };
        let steps = steps.split(" < ").map(|step| Step::parse(step, ids));
        Ok(Condition { parents, steps: steps.collect::<Result<_, _>>()?, traits })
    }

    fn holds(&self, node: impl Node, parent: u16) -> bool {
        let descend = |node, step: &Step| Node::last_child(node).filter(|&child| step.fits(child));
        self.parents.as_ref().is_none_or(|parents| parents.contains(&parent))
            && self.steps[0].fits(node)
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

    fn fits(&self, node: impl Node) -> bool {
        self.kinds.contains(&node.kind_id())
            && self.pattern.as_ref().is_none_or(|(regex, wanted)| {
                let text = node.text();
                regex.is_match(&text[..text.len().min(PATTERN_REACH)]) == *wanted
            })
    }
}

impl KindIds {
    fn of(&self, alternatives: &str) -> Result<Vec<u16>, String> {
        let mut ids = Vec::new();
        for name in alternatives.split('|').map(str::trim) {
            ids.extend(self.0.get(name).ok_or(format!("the grammar has no node `{name}`"))?);
        }
        Ok(ids)
    }
}
