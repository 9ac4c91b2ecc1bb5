//! Walks a syntax tree once, and tells the builder what each node means.

use crate::syntax::builder::{Builder, Collected, DEDENT, INDENT, Mode, mark_definition};
use crate::syntax::language::{Lexeme, NodeTraits as Traits, Selectors};
use crate::syntax::node::Node;
use crate::syntax::{Language, Marks, Role};

/// A macro body shorter than this is a constant, not logic.
const SHORTEST_MACRO_LOGIC: usize = 16;
/// An interpolation is a string's child, or its grandchild as in a heredoc's body.
const INTERPOLATION_DEPTH: usize = 2;

/// Also gives the starts of comments that the parser found inside a string of a macro's body.
/// `language` is the one whose grammar has the tree's node kinds.
pub(super) fn tokens_of<'a>(
    root: impl Node,
    builder: Builder<'a>,
    language: &'a Language,
) -> (Collected, Vec<usize>) {
    let data = language.data();
    let mut walk = TreeWalk {
        selectors: language.selectors(),
        definitions_nest: data.nodes.definitions_nest.unwrap_or(true),
        interpolates: data.nodes.has_interpolations(),
        names_are_calls: data.layout.calls_without_parentheses,
        builder,
        has_errors: root.has_error(),
        errors_end: 0,
        frames: Vec::new(),
        parent: (u16::MAX, Traits::empty()),
        open_definitions: 0,
        next_is_test: false,
        modifiers_start: None,
        false_comments: Vec::new(),
    };
    walk.builder.context = Marks::default().with_role(Role::Declaration);
    walk.builder.notes_strings = walk.has_errors;
    root.walk(|node| match node {
        Some(node) => walk.enter(node),
        None => {
            walk.leave();
            false
        }
    });
    let (TreeWalk { mut builder, false_comments, has_errors, .. }, end) = (walk, root.bytes().end);
    builder.catch_up(end);
    builder.mode = Mode::Unparsed;
    if has_errors && builder.found.errors.is_empty() {
        // The tree does not show every token that the parser made up.
        builder.found.errors.push(end..end);
    }
    (builder.finish(), false_comments)
}

struct TreeWalk<'a> {
    selectors: &'a Selectors,
    definitions_nest: bool,
    interpolates: bool,
    /// A lone name is a statement in any list of them.
    names_are_calls: bool,
    builder: Builder<'a>,
    frames: Vec<Frame>,
    /// The kind and traits of the node whose children are being walked.
    parent: (u16, Traits),
    open_definitions: usize,
    next_is_test: bool,
    /// The first token of the modifiers that the walk has just left.
    modifiers_start: Option<usize>,
    false_comments: Vec<usize>,
    has_errors: bool,
    /// Where the last error ends, so that nested ones count once.
    errors_end: usize,
}

/// What has to be put back, or done, when the walk leaves a node.
struct Frame {
    parent: (u16, Traits),
    scope: Option<OpenNode>,
}

struct OpenNode {
    end_byte: usize,
    first_token: usize,
    outer_mode: Mode,
    outer_context: Marks,
    is_statement: bool,
    is_definition: bool,
}

impl TreeWalk<'_> {
    /// Returns whether the node's children are to be walked, and `leave` called after them.
    fn enter(&mut self, node: impl Node) -> bool {
        let kind = node.kind_id();
        let mut traits = self.selectors.traits(node, kind, self.parent.0);
        if self.has_errors {
            self.note_error(node, traits);
        }
        if !traits.intersects(Traits::NAMED) {
            if self.parent.1.intersects(Traits::CASES) && node.is_sign(":") {
                self.end_case_label(node);
            } else if self.parent.1.intersects(Traits::OPTIONAL_COMMAS) && node.is_sign(",") {
                self.builder.drop_token(node.own_bytes());
            }
            return false;
        }
        if traits.intersects(Traits::COMMENTS) {
            let bytes = node.bytes();
            if self.builder.is_inside_string(bytes.start, bytes.end) {
                self.false_comments.push(node.bytes().start);
            }
            self.builder.claim(Lexeme::Comment, bytes);
            return false;
        }
        if self.builder.mode == Mode::InString && !traits.intersects(Traits::INTERPOLATIONS) {
            if !node.has_children() {
                return false;
            }
            traits = Traits::NAMED;
        }
        if self.parent.1.intersects(Traits::CONTAINERS) && traits.intersects(Traits::BODIES) {
            traits = Traits::NAMED | Traits::DECLARATIONS;
        }
        if traits.intersects(Traits::BRACKETED | Traits::BRACKETED_IF_SEVERAL) {
            traits.set(Traits::INDENTED, self.is_bracketed(node, traits));
        }
        let modifiers_start = self.modifiers_start.take();
        // Were a class a statement, a copy of its last method would take in its closing brace.
        let is_outer_declaration =
            traits.intersects(Traits::DECLARATIONS) && self.open_definitions == 0;
        let is_statement = self.parent.1.intersection(Traits::STATEMENT_LISTS | Traits::CASES)
            == Traits::STATEMENT_LISTS
            && !is_outer_declaration;
        if let Some(lexeme) = self.as_one_lexeme(node, traits) {
            self.leaf(node, lexeme, is_statement);
            return false;
        }
        let has_effect = traits != Traits::NAMED || is_statement || self.next_is_test;
        let mut scope = if has_effect { self.open_scope(node, traits, is_statement) } else { None };
        if let (Some(scope), Some(start)) = (&mut scope, modifiers_start) {
            scope.first_token = start;
        }
        let parent = std::mem::replace(&mut self.parent, (kind, traits));
        self.frames.push(Frame { parent, scope });
        true
    }

    fn note_error(&mut self, node: impl Node, traits: Traits) {
        let is_broken_string = traits.intersects(Traits::STRINGS);
        let is_error = traits.intersects(Traits::ERROR)
            || ((is_broken_string || node.bytes().is_empty()) && node.has_error());
        if is_error && node.bytes().end > self.errors_end {
            self.builder.found.errors.push(node.bytes());
            self.errors_end = node.bytes().end;
        }
    }

    /// Around one statement, indentation is only a formatter's line break.
    fn is_bracketed(&self, node: impl Node, traits: Traits) -> bool {
        let mut statements = 0;
        let is_second = |child: _| {
            let traits = self.selectors.traits(child, Node::kind_id(child), node.kind_id());
            statements += usize::from(!traits.intersects(Traits::COMMENTS));
            statements == 2
        };
        traits.intersects(Traits::BRACKETED) || node.any_named_child(is_second)
    }

    /// What follows the colon has the role of the code around the case.
    fn end_case_label(&mut self, colon: impl Node) {
        self.builder.catch_up(colon.bytes().end);
        self.parent.1 &= !Traits::CASES;
        if let Some(Frame { scope: Some(case), .. }) = self.frames.last() {
            self.builder.context = self.builder.context.with_role(case.outer_context.role());
        }
    }

    fn as_one_lexeme(&self, node: impl Node, traits: Traits) -> Option<Lexeme> {
        if !traits
            .intersects(Traits::PARAMETERS | Traits::NUMBERS | Traits::STRINGS | Traits::MARKUP)
        {
            None
        } else if traits.intersects(Traits::MARKUP) {
            Some(Lexeme::Markup)
        } else if traits.intersects(Traits::PARAMETERS) {
            Some(Lexeme::Word)
        } else if traits.intersects(Traits::NUMBERS) {
            Some(Lexeme::Number)
        } else {
            (!node.has_error() && !self.is_interpolated(node, INTERPOLATION_DEPTH))
                .then_some(Lexeme::String)
        }
    }

    fn is_interpolated(&self, string: impl Node, depth: usize) -> bool {
        if !self.interpolates || depth == 0 {
            return false;
        }
        string.any_named_child(|part| {
            let traits = self.selectors.traits(part, part.kind_id(), string.kind_id());
            traits.intersects(Traits::INTERPOLATIONS) || self.is_interpolated(part, depth - 1)
        })
    }

    fn leaf(&mut self, node: impl Node, lexeme: Lexeme, is_statement: bool) {
        let mut bytes = match lexeme {
            Lexeme::Word => node.own_bytes(),
            _ => node.bytes(),
        };
        if lexeme == Lexeme::Markup {
            return self.builder.claim_markup(bytes);
        }
        // C's grammar folds the sign into `a -1` but not into `a - 1`.
        if lexeme == Lexeme::Number && matches!(node.text(), [b'-' | b'+', ..]) {
            bytes.start += 1;
        }
        self.builder.claim(lexeme, bytes);
        if is_statement && (self.names_are_calls || self.parent.1.intersects(Traits::BODIES)) {
            self.builder.mark_last(Marks::STATEMENT_START);
            self.builder.catch_up(node.bytes().end);
            self.builder.mark_last(Marks::STATEMENT_END);
        }
    }

    fn open_scope(
        &mut self,
        node: impl Node,
        traits: Traits,
        is_statement: bool,
    ) -> Option<OpenNode> {
        let (outer_mode, outer_context) = (self.builder.mode, self.builder.context);
        let mode = inner_mode(node, traits, outer_mode);
        let is_definition = self.is_definition(node, traits);
        let role = traits.role(outer_context.role(), is_definition, self.open_definitions > 0);
        let mut context = outer_context.with_role(role);
        if std::mem::take(&mut self.next_is_test)
            || traits.intersects(Traits::TESTS | Traits::TEST_ATTRIBUTES)
        {
            context = context.union(Marks::TEST);
        }
        let changes_nothing = (mode, context) == (outer_mode, outer_context)
            && !traits.intersects(
                Traits::INDENTED | Traits::UNPARSED | Traits::ATTRIBUTES | Traits::MODIFIERS,
            );
        if changes_nothing && !is_statement && !is_definition {
            return None;
        }

        self.builder.catch_up(node.bytes().start);
        (self.builder.mode, self.builder.context) = (mode, context);
        if traits.intersects(Traits::STRINGS) {
            self.builder.open_strings.push(node.bytes());
        }
        if mode == Mode::InString && outer_mode != mode {
            self.builder.note_string(node.bytes());
        }
        let first_token = self.builder.len();
        if traits.intersects(Traits::INDENTED) {
            self.builder.push_virtual(INDENT);
        }
        // A block's opening brace belongs to the statement before it.
        let is_statement = is_statement && !traits.intersects(Traits::BODIES);
        if is_statement {
            self.builder.mark_next(Marks::STATEMENT_START);
        }
        self.open_definitions += usize::from(is_definition);
        let end_byte = node.bytes().end;
        Some(OpenNode {
            end_byte,
            first_token,
            outer_mode,
            outer_context,
            is_statement,
            is_definition,
        })
    }

    fn is_definition(&self, node: impl Node, traits: Traits) -> bool {
        if self.open_definitions == 0 {
            return traits.intersects(Traits::DEFINITIONS)
                || (traits.intersects(Traits::OUTER_DEFINITIONS)
                    && self.builder.context.role() != Role::Data);
        }
        // Where functions cannot nest, an indented one is a misread loop macro, and one at the
        // margin was swallowed by a parse error in the function before it.
        let is_at_margin = || self.builder.source.as_bytes()[..node.bytes().start].ends_with(b"\n");
        traits.intersects(Traits::DEFINITIONS) && (self.definitions_nest || is_at_margin())
    }

    fn leave(&mut self) {
        let Some(frame) = self.frames.pop() else { return };
        let (_, traits) = std::mem::replace(&mut self.parent, frame.parent);
        let first_token = frame.scope.as_ref().map(|scope| scope.first_token);
        self.modifiers_start = first_token.filter(|_| traits.intersects(Traits::MODIFIERS));
        let Some(scope) = frame.scope else { return };
        self.builder.catch_up(scope.end_byte);
        if traits.intersects(Traits::STRINGS) {
            self.builder.open_strings.pop();
        }
        if traits.intersects(Traits::INDENTED) {
            self.builder.push_virtual(DEDENT);
        }
        self.next_is_test =
            traits.intersects(Traits::ATTRIBUTES) && self.builder.context.intersects(Marks::TEST);
        (self.builder.mode, self.builder.context) = (scope.outer_mode, scope.outer_context);
        self.open_definitions -= usize::from(scope.is_definition);

        let inside = &mut self.builder.found.tokens[scope.first_token..];
        if traits.intersects(Traits::UNPARSED) && inside.len() < SHORTEST_MACRO_LOGIC {
            inside
                .iter_mut()
                .for_each(|token| token.marks = token.marks.with_role(scope.outer_context.role()));
        }
        if scope.is_definition {
            mark_definition(inside);
        }
        if scope.is_statement {
            self.builder.mark_last(Marks::STATEMENT_END);
        }
    }
}

fn inner_mode(node: impl Node, traits: Traits, outer: Mode) -> Mode {
    if traits.intersects(Traits::UNPARSED | Traits::ERROR)
        || (traits.intersects(Traits::STRINGS) && node.has_error())
    {
        Mode::Unparsed
    } else if traits.intersects(Traits::STRINGS) {
        Mode::InString
    } else if traits.intersects(Traits::INTERPOLATIONS) && outer == Mode::InString {
        Mode::Parsed
    } else if traits.intersects(Traits::TOKEN_SOUP) && outer == Mode::Parsed {
        Mode::Soup
    } else {
        outer
    }
}
