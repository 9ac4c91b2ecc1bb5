//! Walks a syntax tree once, and tells the builder what each node means.

use super::abridge::Abridged;
use super::builder::{Builder, Collected, Lexed, Mode};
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
    /// How many bytes of the code lie in parts that did not parse.
    pub error_bytes: usize,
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
        definitions_nest: language.grammar.nodes.definitions_nest.unwrap_or(true),
        interpolates: !language.grammar.nodes.interpolations.is_empty(),
        builder,
        error_bytes: 0,
        errors_end: 0,
        frames: Vec::new(),
        parent: (u16::MAX, Traits::empty()),
        open_definitions: 0,
        next_is_test: false,
        modifiers_start: None,
        false_comments: Vec::new(),
    };
    walk.builder.context = Marks::default().with_role(Role::Declaration);
    root.walk(|node| match node {
        Some(node) => walk.enter(node),
        None => {
            walk.leave();
            false
        }
    });
    walk.builder.catch_up(source.origin(root.bytes().end));
    walk.builder.mode = Mode::Unparsed;
    let TreeWalk { builder, false_comments, error_bytes, .. } = walk;
    Walked { found: builder.finish(), false_comments, error_bytes }
}

struct TreeWalk<'a> {
    source: &'a Abridged<'a>,
    selectors: &'a Selectors,
    definitions_nest: bool,
    interpolates: bool,
    builder: Builder<'a>,
    frames: Vec<Frame>,
    /// The kind and traits of the node whose children are being walked.
    parent: (u16, Traits),
    open_definitions: usize,
    next_is_test: bool,
    /// The first token of the modifiers that the walk has just left.
    modifiers_start: Option<usize>,
    false_comments: Vec<usize>,
    error_bytes: usize,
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
        if !traits.intersects(Traits::NAMED) {
            if self.parent.1.intersects(Traits::CASE) && node.is_sign(":") {
                self.end_case_label(node);
            } else if self.parent.1.intersects(Traits::OPTIONAL_COMMAS) && node.is_sign(",") {
                self.builder.drop_token(self.source.bytes_of_name(node));
            }
            return false;
        }
        if traits.intersects(Traits::ERROR) && node.bytes().end > self.errors_end {
            self.error_bytes += self.source.bytes_of(node).len();
            self.errors_end = node.bytes().end;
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
        if is_statement && self.parent.1.intersects(Traits::BODY) {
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

/// An inner definition that shares a bound with this one, as under `export`, gives way to it.
fn mark_definition(tokens: &mut [Lexed]) {
    let Some(last) = tokens.len().checked_sub(1) else { return };
    if tokens[0].marks.intersects(Marks::DEFINITION_START) {
        unmark_pair(tokens.iter_mut(), Marks::DEFINITION_START, Marks::DEFINITION_END);
    }
    if tokens[last].marks.intersects(Marks::DEFINITION_END) {
        unmark_pair(tokens.iter_mut().rev(), Marks::DEFINITION_END, Marks::DEFINITION_START);
    }
    tokens[0].marks |= Marks::DEFINITION_START | Marks::STATEMENT_START;
    tokens[last].marks |= Marks::DEFINITION_END | Marks::STATEMENT_END;
}

fn unmark_pair<'a>(tokens: impl Iterator<Item = &'a mut Lexed>, open: Marks, close: Marks) {
    let mut depth = 0;
    for (index, Lexed { marks, .. }) in tokens.enumerate() {
        depth += usize::from(marks.intersects(open));
        depth -= usize::from(marks.intersects(close));
        if index == 0 {
            marks.remove(open);
        }
        if depth == 0 {
            return marks.remove(close);
        }
    }
}
