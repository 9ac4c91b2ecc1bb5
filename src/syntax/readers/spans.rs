//! A syntax tree that is made of a list of spans, for the parsers that stand in for tree-sitter.

use std::cmp::Reverse;
use std::ops::Range;

use super::walk;
use crate::syntax::Language;
use crate::syntax::builder::{Builder, Collected};
use crate::syntax::node::Node;

/// Declares `Kinds`, with the id in a tree-sitter grammar of each kind of node that is named.
macro_rules! kinds {
    ($other:ident: $($name:ident)+) => {
        /// One that the grammar lacks is `other`.
        struct Kinds {
            /// A kind that no list in `grammars/` names.
            other: u16,
            $($name: u16,)+
        }

        impl Kinds {
            fn of(language: &Language) -> Kinds {
                let other = language.selectors().id(stringify!($other)).unwrap_or_default();
                let id = |name| language.selectors().id(name).unwrap_or(other);
                Kinds { other, $($name: id(stringify!($name)),)+ }
            }
        }
    };
}
pub(super) use kinds;

pub(super) struct Item {
    pub start: u32,
    pub end: u32,
    pub kind: u16,
    /// A comment, or punctuation.
    pub is_extra: bool,
}

struct Tree<'a> {
    text: &'a str,
    /// Each node comes right before those inside it.
    items: Vec<Item>,
    /// For each: the first item that is not inside it, and its last child, or 0.
    links: Vec<[u32; 2]>,
}

/// The first item holds all others. Of two with one span, the earlier holds the later.
pub(super) fn tokens_of(text: &str, items: Vec<Item>, language: &Language) -> Collected {
    let root = ItemNode(&Tree::of(text, items), 0);
    walk::tokens_of(root, Builder::new(text, &[], language), language).0
}

impl<'a> Tree<'a> {
    fn of(text: &'a str, mut items: Vec<Item>) -> Tree<'a> {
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
}

#[derive(Clone, Copy)]
struct ItemNode<'a>(&'a Tree<'a>, usize);

impl ItemNode<'_> {
    fn after(self) -> usize {
        self.0.links[self.1][0] as usize
    }
}

impl Node for ItemNode<'_> {
    fn kind_id(self) -> u16 {
        self.0.items[self.1].kind
    }

    fn bytes(self) -> Range<usize> {
        let Item { start, end, .. } = self.0.items[self.1];
        start as usize..end as usize
    }

    fn text(&self) -> &[u8] {
        self.0.text.as_bytes().get(self.bytes()).unwrap_or_default()
    }

    fn is_sign(self, sign: &str) -> bool {
        self.text() == sign.as_bytes()
    }

    fn has_error(self) -> bool {
        false
    }

    fn has_children(self) -> bool {
        self.after() > self.1 + 1
    }

    fn any_named_child(self, test: impl FnMut(Self) -> bool) -> bool {
        let inside = |index: usize| (index < self.after()).then_some(ItemNode(self.0, index));
        std::iter::successors(inside(self.1 + 1), |child| inside(child.after())).any(test)
    }

    fn last_child(self) -> Option<Self> {
        Some(ItemNode(self.0, self.0.links[self.1][1] as usize)).filter(|child| child.1 > 0)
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
