//! The two tables by which a text without a syntax tree gets its statements, definitions and roles.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::Deserialize;

use super::nodes::NodeTraits;
use super::values::{Anchored, Words, flag_named};

/// `[structure]`. docs/reference/own-languages.md explains the keys without a comment.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::syntax) struct Structure {
    pub lines: LineEnds,
    /// A line that ends in another operator goes on in the next.
    pub may_end: Words,
    /// A line that starts with one of these goes on with the last.
    pub joins: Words,
    /// A bracket is no table if it holds one of these operators, or a keyword that is no constant.
    pub computing: Words,
    pub constants: Words,
    pub logic: Words,
    /// The lines that are indented after one of these stand between `<indent>` and `<dedent>`.
    pub indents_after: Option<Words>,
    pub opens: Words,
    pub opens_at_start: Words,
    pub closes: Words,
    pub bodies: Words,
    pub before_block: Words,
    pub starts_statement: Words,
    pub goes_on: Words,
    pub needs_body: bool,
    pub has_static_properties: bool,
    pub roles_follow_indentation: bool,
    pub definitions_at: Level,
    pub definition: Option<Anchored>,
    pub not_definition: Option<Anchored>,
    pub last_line: Option<Anchored>,
    pub next_line: Option<Anchored>,
    pub import: Option<Anchored>,
    pub declaration: Option<Anchored>,
    pub test: Option<Anchored>,
    /// Code that is searched for suppression markers, as comments are.
    pub marker: Option<Anchored>,
}

/// Whether a line end can end a statement.
#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(in crate::syntax) enum LineEnds {
    #[default]
    OutsideBrackets,
    /// The same, unless the next line is indented further.
    UnlessIndented,
    Always,
    Never,
}

/// Where a definition can start.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(in crate::syntax) enum Level {
    #[default]
    Anywhere,
    Margin,
    /// In no other.
    Outermost,
}

impl Structure {
    /// Each with its key.
    pub(super) fn patterns(&mut self) -> [(&'static str, &mut Option<Anchored>); 8] {
        [
            ("definition", &mut self.definition),
            ("not_definition", &mut self.not_definition),
            ("last_line", &mut self.last_line),
            ("next_line", &mut self.next_line),
            ("import", &mut self.import),
            ("declaration", &mut self.declaration),
            ("test", &mut self.test),
            ("marker", &mut self.marker),
        ]
    }

    /// The length of what looks like a definition's head at the start of a text.
    pub fn head_in(&self, text: &[u8]) -> Option<usize> {
        let length = self.definition.as_ref()?.length_in(text)?;
        self.not_definition.as_ref().is_none_or(|it| !it.starts(text)).then_some(length)
    }
}

/// One of `[scopes]`. A text starts in `file`, and each token goes to the innermost scope that is open.
/// A scope that a bracket opens ends with its counterpart, and so do all inside it.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct WrittenScope {
    /// The lists of `[nodes]` that a parser's node for it would be in, and `statements`. It is among
    /// `tests` only if it starts as `test` in `[structure]` says.
    among: Words,
    /// It starts where the scope around it does, as a call does with its callee.
    takes_start: bool,
    /// The first that fits a token applies. If none does, the token just belongs to the scope.
    rules: Vec<WrittenRule>,
    /// That scope's rules follow its own.
    like: Option<String>,
    /// What it becomes when a scope directly inside it ends, by that one's last name.
    after: BTreeMap<String, String>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct WrittenRule {
    /// By default, any token. `<line>` is a line end that may end a statement, `<literal>` a string or
    /// number, and `<name>` a word that no rule of any scope names.
    on: Option<Words>,
    /// Words that are no keywords, such as Java's `record`. To other rules, they are a `<name>`.
    names: Option<Words>,
    /// The scope goes on under another name, and is in that one's lists too.
    becomes: Option<String>,
    opens: Option<String>,
    ends: bool,
    /// The token is not used up, and goes to the scope that is then innermost.
    passes: bool,
}

/// `[scopes]`, with numbers for the names of scopes and for the tokens.
#[derive(Deserialize)]
#[serde(try_from = "BTreeMap<String, WrittenScope>")]
pub(in crate::syntax) struct Scopes {
    /// All that the rules tell apart, in order.
    tokens: Vec<String>,
    pub kinds: Vec<ScopeKind>,
    pub file: usize,
}

pub(in crate::syntax) struct ScopeKind {
    pub traits: NodeTraits,
    pub takes_start: bool,
    /// For each token.
    pub rules: Vec<Rule>,
    /// For each kind of scope.
    pub after: Vec<Option<usize>>,
}

#[derive(Clone, Copy, Default)]
pub(in crate::syntax) struct Rule {
    pub becomes: Option<usize>,
    pub opens: Option<usize>,
    pub ends: bool,
    pub passes: bool,
}

impl Scopes {
    pub const OTHER_TOKEN: usize = 0;

    /// The number of the first of these tokens that a rule names, or else of all other tokens.
    pub fn token(&self, names: &[&str]) -> usize {
        let number = |name: &&str| self.tokens.binary_search_by(|own| (**own).cmp(name)).ok();
        names.iter().find_map(number).unwrap_or(Scopes::OTHER_TOKEN)
    }
}

impl TryFrom<BTreeMap<String, WrittenScope>> for Scopes {
    type Error = String;

    fn try_from(written: BTreeMap<String, WrittenScope>) -> Result<Scopes, String> {
        let number = |name: &str| {
            written.keys().position(|known| known == name).ok_or(format!("no scope `{name}`"))
        };
        let optional = |name: Option<&String>| name.map(|name| number(name)).transpose();
        let rules = || written.values().flat_map(|scope| &scope.rules);
        let names = rules().flat_map(|rule| &rule.names).collect_vec();
        let lists = rules().flat_map(|rule| &rule.on).chain(names.iter().copied());
        let named = lists.flat_map(|list| &list.0).map(|token| token.to_string());
        let tokens = named.chain([String::new()]).sorted().dedup().collect_vec();
        let mut kinds = Vec::new();
        for scope in written.values() {
            optional(scope.like.as_ref())?;
            let rule = |token: &String| {
                let models =
                    std::iter::successors(Some(scope), |it| written.get(it.like.as_ref()?));
                let mut rules = models.flat_map(|model| &model.rules);
                let is_name = names.iter().any(|list| list.has(token));
                let fits = |list: &Words| list.has(token) || is_name && list.has("<name>");
                let found = rules.find(|it| it.on.as_ref().or(it.names.as_ref()).is_none_or(fits));
                let Some(WrittenRule { becomes, opens, ends, passes, .. }) = found else {
                    return Ok::<_, String>(Rule::default());
                };
                let (becomes, opens) = (optional(becomes.as_ref())?, optional(opens.as_ref())?);
                Ok(Rule { becomes, opens, ends: *ends, passes: *passes })
            };
            kinds.push(ScopeKind {
                traits: scope
                    .among
                    .0
                    .iter()
                    .map(|it| flag_named::<NodeTraits>(it))
                    .try_collect()?,
                takes_start: scope.takes_start,
                rules: tokens.iter().map(rule).try_collect()?,
                after: written
                    .keys()
                    .map(|inner| optional(scope.after.get(inner)))
                    .try_collect()?,
            });
        }
        Ok(Scopes { tokens, kinds, file: number("file")? })
    }
}
