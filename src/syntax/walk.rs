//! Walks a syntax tree once, and tells the builder what each node means.

use std::ops::Range;

use super::abridged::Abridged;
use super::builder::{Builder, Collected, Mode, mark_definition};
use super::lexer::Lexeme;
use super::node::Node;
use super::selector::{Selectors, Traits};
use super::{Language, Marks, Role};

/// A macro body shorter than this is a constant, not logic.
const SHORTEST_MACRO_LOGIC: usize = 16;
/// An interpolation is a string's child, or its grandchild as in a heredoc's body.
const INTERPOLATION_DEPTH: usize = 2;

pub(super) struct Walked {
    pub found: Collected,
    /// The starts of comments that the parser found inside a string of a macro's body.
    pub false_comments: Vec<usize>,
    /// The bytes of each part that did not parse, in order. A token that is missing has none.
    pub errors: Vec<Range<usize>>,
}

impl Walked {
    pub fn new(found: Collected, mut errors: Vec<Range<usize>>) -> Walked {
        errors.sort_unstable_by_key(|error| error.start);
        Walked { found, false_comments: Vec::new(), errors }
    }

    /// Zero only if there is no error.
    pub fn error_bytes(&self) -> usize {
        self.errors.iter().map(Range::len).sum::<usize>() + usize::from(!self.errors.is_empty())
    }
}

/// `language` is the one whose grammar made the tree.
pub(super) fn tokens_of<'a>(
    root: impl Node,
    source: &'a Abridged,
    builder: Builder<'a>,
    language: &'a Language,
) -> Walked {
    let mut walk = TreeWalk {
        source,
        selectors: language.selectors(),
        definitions_nest: language.grammar().nodes.definitions_nest.unwrap_or(true),
        interpolates: !language.grammar().nodes.interpolations.is_empty(),
        names_are_calls: language.grammar().layout.calls_without_parentheses,
        builder,
        has_errors: root.has_error(),
        errors: Vec::new(),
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
    walk.builder.catch_up(source.origin(root.bytes().end));
    walk.builder.mode = Mode::Unparsed;
    let TreeWalk { builder, false_comments, mut errors, has_errors, .. } = walk;
    if has_errors && errors.is_empty() {
        // The tree does not show every token that the parser made up.
        let end = source.origin(root.bytes().end);
        errors.push(end..end);
    }
    Walked { found: builder.finish(), false_comments, errors }
}

struct TreeWalk<'a> {
    source: &'a Abridged<'a>,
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
    errors: Vec<Range<usize>>,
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
        let mut traits = self.selectors.traits(node, kind, self.parent.0, self.source);
        if self.has_errors {
            self.note_error(node, traits);
        }
        if !traits.intersects(Traits::NAMED) {
            if self.parent.1.intersects(Traits::CASE) && node.is_sign(":") {
                self.end_case_label(node);
            } else if self.parent.1.intersects(Traits::OPTIONAL_COMMAS) && node.is_sign(",") {
                self.builder.drop_token(self.source.bytes_of_name(node));
            }
            return false;
        }
        if traits.intersects(Traits::COMMENT) {
            let bytes = self.source.bytes_of(node);
            if self.builder.is_inside_string(bytes.start, bytes.end) {
                self.false_comments.push(node.bytes().start);
            }
            self.builder.claim(Lexeme::Comment, bytes);
            return false;
        }
        if self.builder.mode == Mode::InString && !traits.intersects(Traits::INTERPOLATION) {
            if !node.has_children() {
                return false;
            }
            traits = Traits::NAMED;
        }
        if self.parent.1.intersects(Traits::CONTAINER) && traits.intersects(Traits::BODY) {
            traits = Traits::NAMED | Traits::DECLARATION;
        }
        if traits.intersects(Traits::BRACKETED | Traits::BRACKETED_IF_SEVERAL) {
            traits.set(Traits::INDENTED, self.is_bracketed(node, traits));
        }
        if traits.intersects(Traits::MARKER) {
            self.builder.catch_up(self.source.origin(node.bytes().start));
            self.builder.obey_markers(self.source.bytes_of(node));
        }
        let modifiers_start = self.modifiers_start.take();
        // Were a class a statement, a copy of its last method would take in its closing brace.
        let is_outer_declaration =
            traits.intersects(Traits::DECLARATION) && self.open_definitions == 0;
        let is_statement = self.parent.1.intersection(Traits::STATEMENT_LIST | Traits::CASE)
            == Traits::STATEMENT_LIST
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
        let is_broken_string = traits.intersects(Traits::STRING);
        let is_error = traits.intersects(Traits::ERROR)
            || ((is_broken_string || node.bytes().is_empty()) && node.has_error());
        if is_error && node.bytes().end > self.errors_end {
            self.errors.push(self.source.bytes_of(node));
            self.errors_end = node.bytes().end;
        }
    }

    /// Around one statement, indentation is only a formatter's line break.
    fn is_bracketed(&self, node: impl Node, traits: Traits) -> bool {
        let mut statements = 0;
        let is_second = |child: _| {
            let traits =
                self.selectors.traits(child, Node::kind_id(child), node.kind_id(), self.source);
            statements += usize::from(!traits.intersects(Traits::COMMENT));
            statements == 2
        };
        traits.intersects(Traits::BRACKETED) || node.any_named_child(is_second)
    }

    /// What follows the colon has the role of the code around the case.
    fn end_case_label(&mut self, colon: impl Node) {
        self.builder.catch_up(self.source.origin(colon.bytes().end));
        self.parent.1 &= !Traits::CASE;
        if let Some(Frame { scope: Some(case), .. }) = self.frames.last() {
            self.builder.context = self.builder.context.with_role(case.outer_context.role());
        }
    }

    fn as_one_lexeme(&self, node: impl Node, traits: Traits) -> Option<Lexeme> {
        if !traits.intersects(Traits::PARAMETER | Traits::NUMBER | Traits::STRING | Traits::MARKUP)
        {
            None
        } else if traits.intersects(Traits::MARKUP) {
            Some(Lexeme::Markup)
        } else if traits.intersects(Traits::PARAMETER) {
            Some(Lexeme::Word)
        } else if traits.intersects(Traits::NUMBER) {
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
            let traits = self.selectors.traits(part, part.kind_id(), string.kind_id(), self.source);
            traits.intersects(Traits::INTERPOLATION) || self.is_interpolated(part, depth - 1)
        })
    }

    fn leaf(&mut self, node: impl Node, lexeme: Lexeme, is_statement: bool) {
        let mut bytes = match lexeme {
            Lexeme::Word => self.source.bytes_of_name(node),
            _ => self.source.bytes_of(node),
        };
        if lexeme == Lexeme::Markup {
            return self.builder.claim_markup(bytes);
        }
        // C's grammar folds the sign into `a -1` but not into `a - 1`.
        if lexeme == Lexeme::Number
            && matches!(self.source.bytes.get(node.bytes().start), Some(b'-' | b'+'))
        {
            bytes.start += 1;
        }
        self.builder.claim(lexeme, bytes);
        if is_statement && (self.names_are_calls || self.parent.1.intersects(Traits::BODY)) {
            self.builder.mark_last(Marks::STATEMENT_START);
            self.builder.catch_up(self.source.origin(node.bytes().end));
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
        let role = self.inner_role(traits, is_definition, outer_context.role());
        let mut context = outer_context.with_role(role);
        if std::mem::take(&mut self.next_is_test)
            || traits.intersects(Traits::TEST | Traits::TEST_ATTRIBUTE)
        {
            context = context.union(Marks::TEST);
        }
        let changes_nothing = (mode, context) == (outer_mode, outer_context)
            && !traits.intersects(
                Traits::INDENTED | Traits::UNPARSED | Traits::ATTRIBUTE | Traits::MODIFIER,
            );
        if changes_nothing && !is_statement && !is_definition {
            return None;
        }

        self.builder.catch_up(self.source.origin(node.bytes().start));
        (self.builder.mode, self.builder.context) = (mode, context);
        if traits.intersects(Traits::STRING) {
            self.builder.open_strings.push(self.source.bytes_of(node));
        }
        if mode == Mode::InString && outer_mode != mode {
            self.builder.note_string(self.source.bytes_of(node));
        }
        let first_token = self.builder.len();
        if traits.intersects(Traits::INDENTED) {
            self.builder.push_virtual("<indent>");
        }
        // A block's opening brace belongs to the statement before it.
        let is_statement = is_statement && !traits.intersects(Traits::BODY);
        if is_statement {
            self.builder.mark_next(Marks::STATEMENT_START);
        }
        self.open_definitions += usize::from(is_definition);
        let end_byte = self.source.origin(node.bytes().end);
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
            return traits.intersects(Traits::DEFINITION)
                || (traits.intersects(Traits::OUTER_DEFINITION)
                    && self.builder.context.role() != Role::Data);
        }
        // Where functions cannot nest, an indented one is a misread loop macro, and one at the
        // margin was swallowed by a parse error in the function before it.
        traits.intersects(Traits::DEFINITION) && (self.definitions_nest || node.is_at_margin())
    }

    fn inner_role(&self, traits: Traits, is_definition: bool, outer: Role) -> Role {
        match outer {
            Role::Import => Role::Import,
            _ if traits.intersects(Traits::IMPORT) && self.open_definitions == 0 => Role::Import,
            _ if traits.intersects(Traits::BODY) => Role::Logic,
            _ if traits.intersects(Traits::DEFINITION) && is_definition => Role::Declaration,
            _ if traits.intersects(Traits::DATA | Traits::CASE) => Role::Data,
            Role::Data => Role::Data,
            _ if traits.intersects(Traits::DECLARATION | Traits::IMPORT) => Role::Declaration,
            _ if traits.intersects(Traits::LOGIC | Traits::UNPARSED | Traits::ERROR) => Role::Logic,
            _ => outer,
        }
    }

    fn leave(&mut self) {
        let Some(frame) = self.frames.pop() else { return };
        let (_, traits) = std::mem::replace(&mut self.parent, frame.parent);
        let first_token = frame.scope.as_ref().map(|scope| scope.first_token);
        self.modifiers_start = first_token.filter(|_| traits.intersects(Traits::MODIFIER));
        let Some(scope) = frame.scope else { return };
        self.builder.catch_up(scope.end_byte);
        if traits.intersects(Traits::STRING) {
            self.builder.open_strings.pop();
        }
        if traits.intersects(Traits::INDENTED) {
            self.builder.push_virtual("<dedent>");
        }
        self.next_is_test =
            traits.intersects(Traits::ATTRIBUTE) && self.builder.context.intersects(Marks::TEST);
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
        || (traits.intersects(Traits::STRING) && node.has_error())
    {
        Mode::Unparsed
    } else if traits.intersects(Traits::STRING) {
        Mode::InString
    } else if traits.intersects(Traits::INTERPOLATION) && outer == Mode::InString {
        Mode::Parsed
    } else if traits.intersects(Traits::TOKEN_SOUP) && outer == Mode::Parsed {
        Mode::Soup
    } else {
        outer
    }
}
