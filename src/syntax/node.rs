//! What the walk needs of a syntax tree, whichever parser made it.

use std::ops::Range;

/// How many comments may follow a node's last child. Each step back costs a pass over the children.
const TRAILING_COMMENTS: usize = 8;

/// Kinds are those of the language's tree-sitter grammar.
pub(super) trait Node: Copy {
    fn kind_id(self) -> u16;

    /// Of the text that the parser was given.
    fn bytes(self) -> Range<usize>;

    /// Whether it is this piece of punctuation.
    fn is_sign(self, sign: &str) -> bool;

    fn has_error(self) -> bool;

    fn is_at_margin(self) -> bool;

    fn has_children(self) -> bool;

    fn any_named_child(self, test: impl FnMut(Self) -> bool) -> bool;

    /// The last named child that is no comment.
    fn last_child(self) -> Option<Self>;

    /// Visits it and all below in order, without recursion. `visit` gets each node that is entered, and
    /// tells whether to go into it. If so, it gets `None` when that is left.
    fn walk(self, visit: impl FnMut(Option<Self>) -> bool);
}

impl Node for tree_sitter::Node<'_> {
    #[inline]
    fn kind_id(self) -> u16 {
        tree_sitter::Node::kind_id(&self)
    }

    #[inline]
    fn bytes(self) -> Range<usize> {
        self.byte_range()
    }

    fn is_sign(self, sign: &str) -> bool {
        self.kind() == sign
    }

    fn has_error(self) -> bool {
        tree_sitter::Node::has_error(&self)
    }

    fn is_at_margin(self) -> bool {
        self.start_position().column == 0
    }

    fn has_children(self) -> bool {
        self.child_count() > 0
    }

    fn any_named_child(self, test: impl FnMut(Self) -> bool) -> bool {
        self.named_child_count() > 0
            && self.named_children(&mut tree_sitter::Node::walk(&self)).any(test)
    }

    fn last_child(self) -> Option<Self> {
        let from_the_end = (0..self.named_child_count()).rev().take(TRAILING_COMMENTS + 1);
        from_the_end
            .filter_map(|index| self.named_child(index as u32))
            .find(|child| !child.is_extra())
    }

    #[inline]
    fn walk(self, mut visit: impl FnMut(Option<Self>) -> bool) {
        let mut cursor = tree_sitter::Node::walk(&self);
        loop {
            if visit(Some(cursor.node())) {
                if cursor.goto_first_child() {
                    continue;
                }
                visit(None);
            }
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return;
                }
                visit(None);
            }
        }
    }
}
