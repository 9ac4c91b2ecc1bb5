//! A syntax tree that is made of a list of spans, for the readers that stand in for tree-sitter.

use std::cmp::Reverse;
use std::ops::Range;

use super::node::Node;

/// Declares `Kinds`, with the id in a tree-sitter grammar of each kind of node that is named.
macro_rules! kinds {
    ($other:ident: $($name:ident)+) => {
        /// One that the grammar lacks is `other`.
        pub(super) struct Kinds {
            /// A kind that no list in `grammars/` names.
            pub other: u16,
            $(pub $name: u16,)+
        }

        impl Kinds {
            /// For a reader of one language, whose grammar is asked once.
            #[allow(dead_code, reason = "oxc reads several languages")]
            pub fn of_only(language: &crate::syntax::Language) -> &'static Kinds {
                static KINDS: std::sync::OnceLock<Kinds> = std::sync::OnceLock::new();
                KINDS.get_or_init(|| Kinds::of(&language.parser()))
            }

            pub fn of(grammar: &tree_sitter::Language) -> Kinds {
                let other = grammar.id_for_node_kind(stringify!($other), true);
                let id = |name| Some(grammar.id_for_node_kind(name, true)).filter(|&id| id != 0);
                Kinds { other, $($name: id(stringify!($name)).unwrap_or(other),)+ }
            }
        }
    };
}
pub(super) use kinds;

/// The kind of punctuation, which no list of a grammar file can name.
pub(super) const SIGN: u16 = 0;
/// How deep a skimmer goes. It recurses, and runs outside the workers.
pub(super) const DEEPEST: usize = 100;

pub(super) struct Item {
    pub start: u32,
    pub end: u32,
    pub kind: u16,
    /// A comment, or punctuation.
    pub is_extra: bool,
}

pub(super) struct Tree<'a> {
    text: &'a str,
    /// Each node comes right before those inside it.
    items: Vec<Item>,
    /// For each: the first item that is not inside it, and its last child, or 0.
    links: Vec<[u32; 2]>,
}

impl<'a> Tree<'a> {
    /// The first item holds all others. Of two with one span, the earlier holds the later.
    pub fn of(text: &'a str, mut items: Vec<Item>) -> Tree<'a> {
        items.sort_by_key(|item| (item.start, Reverse(item.end)));
        let (mut links, mut open) =
            (vec![[items.len() as u32, 0]; items.len()], Vec::<usize>::new());
        for (index, item) in items.iter().enumerate() {
            while let Some(done) = open.pop_if(|&mut last| items[last].end <= item.start) {
                links[done][0] = index as u32;
            }
            if let Some(&parent) = open.last().filter(|_| !item.is_extra) {
                links[parent][1] = index as u32;
            }
            open.push(index);
        }
        Tree { text, items, links }
    }

    pub fn root(&self) -> impl Node {
        Place(self, 0)
    }
}

#[derive(Clone, Copy)]
struct Place<'a>(&'a Tree<'a>, usize);

impl Place<'_> {
    fn after(self) -> usize {
        self.0.links[self.1][0] as usize
    }
}

impl Node for Place<'_> {
    fn kind_id(self) -> u16 {
        self.0.items[self.1].kind
    }

    fn bytes(self) -> Range<usize> {
        let Item { start, end, .. } = self.0.items[self.1];
        start as usize..end as usize
    }

    fn is_sign(self, sign: &str) -> bool {
        self.0.text.get(self.bytes()) == Some(sign)
    }

    fn has_error(self) -> bool {
        false
    }

    fn is_at_margin(self) -> bool {
        matches!(self.0.text.as_bytes()[..self.bytes().start].last(), None | Some(b'\n'))
    }

    fn has_children(self) -> bool {
        self.after() > self.1 + 1
    }

    fn any_named_child(self, test: impl FnMut(Self) -> bool) -> bool {
        let inside = |index: usize| (index < self.after()).then_some(Place(self.0, index));
        std::iter::successors(inside(self.1 + 1), |child| inside(child.after())).any(test)
    }

    fn last_child(self) -> Option<Self> {
        Some(Place(self.0, self.0.links[self.1][1] as usize)).filter(|child| child.1 > 0)
    }

    fn walk(self, mut visit: impl FnMut(Option<Self>) -> bool) {
        let (mut next, mut open) = (self, Vec::new());
        while next.1 < self.after() {
            let is_entered = visit(Some(next));
            open.extend(is_entered.then(|| next.after()));
            next.1 = if is_entered { next.1 + 1 } else { next.after() };
            while open.pop_if(|&mut after| after <= next.1).is_some() {
                visit(None);
            }
        }
    }
}
