//! What the walk needs of a syntax tree, whichever parser made it.

use std::ops::Range;

/// Kinds are those of the language's tree-sitter grammar.
pub(super) trait Node: Copy {
    fn kind_id(self) -> u16;

    /// All that it stands for in the text.
    fn bytes(self) -> Range<usize>;

    /// Without what the parser was not shown after it, such as the members of a name.
    fn own_bytes(self) -> Range<usize> {
        self.bytes()
    }

    fn text(&self) -> &[u8];

    /// Whether it is this piece of punctuation.
    fn is_sign(self, sign: &str) -> bool;

    fn has_error(self) -> bool;

    fn has_children(self) -> bool;

    fn any_named_child(self, test: impl FnMut(Self) -> bool) -> bool;

    /// The last named child that is no comment.
    fn last_child(self) -> Option<Self>;

    /// Visits it and all below in order, without recursion. `visit` gets each node that is entered, and
    /// tells whether to go into it. If so, it gets `None` when that is left.
    fn walk(self, visit: impl FnMut(Option<Self>) -> bool);
}
