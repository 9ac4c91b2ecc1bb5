//! Parses JavaScript and TypeScript with oxc, which is many times quicker than tree-sitter.
//!
//! Its tree is converted to tree-sitter's node kinds, as far as `grammars/` names them, so the same data
//! and the same walk make the tokens.

use std::cell::RefCell;

use oxc_allocator::Allocator;
use oxc_ast::AstKind;
use oxc_ast::ast::{
    AssignmentOperator, Class, Comment, Decorator, ExportDefaultDeclarationKind, Function,
    FunctionType, Program, PropertyKind, TSModuleReference, TSNamespaceDeclarationKind, TSType,
    TemplateElement, VariableDeclarationKind,
};
use oxc_ast_visit::Visit;
use oxc_parser::{ParseOptions, Parser};
use oxc_span::{GetSpan, SourceType, Span};

use super::Reader;
use super::spans::{self, Item, kinds};
use crate::syntax::Language;
use crate::syntax::builder::Collected;

kinds! {
    binary_expression:
    abstract_class_declaration ambient_declaration arguments array arrow_function
    assignment_expression call_expression class class_body class_declaration comment decorator
    enum_body enum_declaration export_statement expression_statement field_definition
    formal_parameters function_declaration function_expression function_signature
    generator_function generator_function_declaration identifier import_alias import_statement
    interface_body interface_declaration internal_module jsx_attribute jsx_element
    jsx_self_closing_element jsx_text lexical_declaration member_expression method_definition
    number object object_pattern object_type pair program public_field_definition regex
    statement_block string switch_body switch_case switch_default template_literal_type
    template_string template_substitution template_type type_alias_declaration type_annotation
    type_parameters variable_declaration variable_declarator
}

/// The kind of punctuation, which no list of a data file can name.
const SIGN: u16 = 0;

thread_local! {
    static ARENA: RefCell<Allocator> = RefCell::default();
}

pub(super) struct Oxc;

impl Reader for Oxc {
    /// `None` for code with errors, from which tree-sitter recovers better.
    fn read(&self, text: &str, language: &'static Language) -> Option<Collected> {
        let source_type = match &*language.files().extensions[0] {
            "ts" => SourceType::ts(),
            "tsx" => SourceType::tsx(),
            _ => SourceType::unambiguous().with_jsx(true),
        };
        let options =
            ParseOptions { allow_return_outside_function: true, ..ParseOptions::default() };
        let items = ARENA.with_borrow_mut(|arena| {
            arena.reset();
            let parsed = Parser::new(arena, text, source_type).with_options(options).parse();
            (parsed.diagnostics.is_empty() && !parsed.panicked && !text.is_empty())
                .then(|| items(&parsed.program, &Kinds::of(language)))
        })?;
        Some(spans::tokens_of(text, items, language))
    }
}

fn items(program: &Program, kinds: &Kinds) -> Vec<Item> {
    let (text, is_typescript) =
        (program.source_text.as_bytes(), program.source_type.is_typescript());
    let items = Vec::with_capacity(text.len() / 5);
    let mut converter = Converter {
        text,
        comments: &program.comments,
        is_typescript,
        kinds,
        items,
        parts: Vec::new(),
        ancestors: Vec::new(),
    };
    converter.add(kinds.program, Span::new(0, text.len() as u32));
    converter.visit_program(program);
    let comments = program
        .comments
        .iter()
        .map(|comment| comment.span)
        .chain(program.hashbang.as_ref().map(|line| line.span));
    comments.for_each(|span| converter.add_part(kinds.comment, span));
    let Converter { mut items, mut parts, .. } = converter;
    parts.sort_unstable_by_key(|part| part.start);
    items.append(&mut parts);
    items
}

struct Converter<'a, 'b> {
    text: &'b [u8],
    comments: &'b [Comment],
    is_typescript: bool,
    kinds: &'b Kinds,
    items: Vec<Item>,
    /// Those that come out of order. Kept apart, they leave little to sort.
    parts: Vec<Item>,
    ancestors: Vec<AstKind<'a>>,
}

impl<'a> Visit<'a> for Converter<'a, '_> {
    fn enter_node(&mut self, node: AstKind<'a>) {
        if let Some((kind, span)) = self.converted(node) {
            self.add(kind, span);
        }
        self.add_parts(node);
        self.ancestors.push(node);
    }

    fn leave_node(&mut self, _: AstKind<'a>) {
        self.ancestors.pop();
    }
}

impl<'a> Converter<'a, '_> {
    fn item(&self, kind: u16, Span { start, end, .. }: Span) -> Option<Item> {
        let is_extra = kind == SIGN || kind == self.kinds.comment;
        (start < end).then_some(Item { start, end, kind, is_extra })
    }

    fn add(&mut self, kind: u16, span: Span) {
        self.items.extend(self.item(kind, span));
    }

    fn add_part(&mut self, kind: u16, span: Span) {
        self.parts.extend(self.item(kind, span));
    }

    fn ancestor(&self, generation: usize) -> Option<AstKind<'a>> {
        self.ancestors.iter().rev().nth(generation).copied()
    }

    /// Where a sign next stands outside comments.
    fn find(&self, sign: u8, from: u32) -> u32 {
        let is_code = |&at: &u32| {
            let next = self.comments.partition_point(|comment| comment.span.end <= at);
            self.comments.get(next).is_none_or(|comment| at < comment.span.start)
        };
        let mut places =
            memchr::memchr_iter(sign, &self.text[from as usize..]).map(|at| from + at as u32);
        places.find(is_code).unwrap_or(from)
    }

    /// `None` for a node that tree-sitter has no counterpart of.
    fn converted(&mut self, node: AstKind<'a>) -> Option<(u16, Span)> {
        use AstKind::*;
        let (kinds, span) = (self.kinds, node.span());
        let kind = match node {
            IdentifierName(_)
            | IdentifierReference(_)
            | BindingIdentifier(_)
            | PrivateIdentifier(_)
            | JSXIdentifier(_) => kinds.identifier,
            StaticMemberExpression(_) | PrivateFieldExpression(_) => kinds.member_expression,
            CallExpression(_) | ImportExpression(_) => kinds.call_expression,
            StringLiteral(_) => kinds.string,
            NumericLiteral(_) | BigIntLiteral(_) => kinds.number,
            RegExpLiteral(_) => kinds.regex,
            TemplateLiteral(_) => kinds.template_string,
            ArrayExpression(_) => kinds.array,
            ObjectExpression(_) => kinds.object,
            ObjectProperty(property) if property.method || property.kind != PropertyKind::Init => {
                kinds.method_definition
            }
            ObjectProperty(_) => kinds.pair,
            ObjectPattern(_) | ObjectAssignmentTarget(_) => kinds.object_pattern,
            AssignmentExpression(assignment)
                if assignment.operator == AssignmentOperator::Assign =>
            {
                kinds.assignment_expression
            }
            Program(_)
            | Hashbang(_)
            | ChainExpression(_)
            | TemplateElement(_)
            | JSXEmptyExpression(_) => return None,

            FunctionBody(_) | BlockStatement(_) | TSModuleBlock(_) => kinds.statement_block,
            ExpressionStatement(_) | Directive(_) => kinds.expression_statement,
            SwitchCase(case) if case.test.is_some() => kinds.switch_case,
            SwitchCase(_) => kinds.switch_default,
            VariableDeclaration(declaration) => {
                self.add_ambient(declaration.declare, span);
                match declaration.kind {
                    VariableDeclarationKind::Var => kinds.variable_declaration,
                    VariableDeclarationKind::Let | VariableDeclarationKind::Const => {
                        kinds.lexical_declaration
                    }
                    _ => kinds.other,
                }
            }
            VariableDeclarator(_) => kinds.variable_declarator,
            ImportDeclaration(_) => kinds.import_statement,
            ExportDeclaration(_)
            | ExportFromDeclaration(_)
            | ExportNamedDeclaration(_)
            | ExportDefaultDeclaration(_)
            | ExportAllDeclaration(_)
            | TSExportAssignment(_)
            | TSNamespaceExportDeclaration(_) => {
                return Some((kinds.export_statement, with_exported_decorators(node)));
            }

            ArrowFunctionExpression(_) => kinds.arrow_function,
            Function(function) => self.function(function)?,
            FormalParameters(_) if self.text.get(span.start as usize) == Some(&b'(') => {
                kinds.formal_parameters
            }
            Class(class) => return Some(self.class(class)),
            ClassBody(_) => kinds.class_body,
            Decorator(_) => kinds.decorator,
            MethodDefinition(method) => {
                let kind =
                    if method.value.body.is_some() { kinds.method_definition } else { kinds.other };
                // TypeScript's grammar has a method's decorators before it, and JavaScript's in it.
                let last = method.decorators.last().filter(|_| self.is_typescript);
                return Some((
                    kind,
                    Span::new(last.map_or(span.start, |decorator| decorator.span.end), span.end),
                ));
            }
            PropertyDefinition(field) => {
                let kind = if self.is_typescript {
                    kinds.public_field_definition
                } else {
                    kinds.field_definition
                };
                return Some((
                    kind,
                    Span::new(
                        span.start,
                        field.value.as_ref().map_or(span.end, |value| value.span().end),
                    ),
                ));
            }

            JSXElement(element) if element.closing_element.is_none() => {
                kinds.jsx_self_closing_element
            }
            JSXElement(_) | JSXFragment(_) => kinds.jsx_element,
            JSXAttribute(_) => kinds.jsx_attribute,
            JSXText(_) => kinds.jsx_text,
            // The comma after a member is no part of it.
            TSPropertySignature(_)
            | TSMethodSignature(_)
            | TSIndexSignature(_)
            | TSCallSignatureDeclaration(_)
            | TSConstructSignatureDeclaration(_)
                if self.text[span.end as usize - 1] == b',' =>
            {
                self.add_part(SIGN, Span::sized(span.end - 1, 1));
                return Some((kinds.other, span.shrink_right(1)));
            }
            _ => self.typescript(node),
        };
        Some((kind, span))
    }

    fn typescript(&mut self, node: AstKind<'a>) -> u16 {
        use AstKind::*;
        let (kinds, span) = (self.kinds, node.span());
        let (is_ambient, kind) = match node {
            TSTypeAnnotation(annotation)
                if self.text[span.start as usize] == b':'
                    && !matches!(annotation.type_annotation, TSType::TSTypePredicate(_)) =>
            {
                (false, kinds.type_annotation)
            }
            TSTypeParameterDeclaration(_) => (false, kinds.type_parameters),
            TSTypeLiteral(_) | TSMappedType(_) => (false, kinds.object_type),
            TSInterfaceBody(_) => (false, kinds.interface_body),
            TSTemplateLiteralType(_) => (false, kinds.template_literal_type),
            TSEnumBody(_) => (false, kinds.enum_body),
            TSImportEqualsDeclaration(import) => match import.module_reference {
                TSModuleReference::ExternalModuleReference(_) => (false, kinds.import_statement),
                _ => (false, kinds.import_alias),
            },
            TSEnumDeclaration(declaration) => (declaration.declare, kinds.enum_declaration),
            TSInterfaceDeclaration(declaration) => {
                (declaration.declare, kinds.interface_declaration)
            }
            TSTypeAliasDeclaration(declaration) => {
                (declaration.declare, kinds.type_alias_declaration)
            }
            TSGlobalDeclaration(_) => (true, kinds.other),
            TSNamespaceDeclaration(module)
                if module.kind == TSNamespaceDeclarationKind::Namespace =>
            {
                let is_alone = !module.declare
                    && !matches!(
                        self.ancestor(0),
                        Some(ExportDeclaration(_) | TSNamespaceDeclaration(_))
                    );
                if is_alone {
                    self.add(kinds.expression_statement, span);
                }
                (module.declare, kinds.internal_module)
            }
            TSNamespaceDeclaration(module) => (module.declare, kinds.other),
            TSExternalModuleDeclaration(module) => (module.declare, kinds.other),
            _ => (false, kinds.other),
        };
        self.add_ambient(is_ambient, span);
        kind
    }

    fn add_ambient(&mut self, is_declared: bool, span: Span) {
        if is_declared {
            self.add(self.kinds.ambient_declaration, span);
        }
    }

    fn function(&mut self, function: &Function) -> Option<u16> {
        let kinds = self.kinds;
        let is_method = match self.ancestor(0)? {
            AstKind::MethodDefinition(method) => method.value.span == function.span,
            AstKind::ObjectProperty(property) => {
                property.method || property.kind != PropertyKind::Init
            }
            _ => false,
        };
        self.add_ambient(function.declare, function.span);
        let is_declaration =
            function.r#type != FunctionType::FunctionExpression && function.id.is_some();
        (!is_method).then_some(match (is_declaration, function.generator) {
            _ if function.body.is_none() => kinds.function_signature,
            (true, false) => kinds.function_declaration,
            (true, true) => kinds.generator_function_declaration,
            (false, false) => kinds.function_expression,
            (false, true) => kinds.generator_function,
        })
    }

    fn class(&mut self, class: &Class) -> (u16, Span) {
        self.add_ambient(class.declare, class.span);
        let kind = match class.is_declaration() && class.id.is_some() {
            _ if class.r#abstract => self.kinds.abstract_class_declaration,
            true => self.kinds.class_declaration,
            false => self.kinds.class,
        };
        (kind, class.span)
    }

    /// The nodes that only tree-sitter has.
    fn add_parts(&mut self, node: AstKind<'a>) {
        let (kinds, span) = (self.kinds, node.span());
        match node {
            AstKind::CallExpression(call) => {
                let callee =
                    call.type_arguments.as_ref().map_or(call.callee.span(), |types| types.span);
                self.add_part(kinds.arguments, Span::new(callee.end, span.end));
            }
            AstKind::SwitchStatement(switch) => {
                let open = self.find(b'{', switch.discriminant.span().end);
                self.add_part(kinds.switch_body, Span::new(open, span.end));
            }
            AstKind::SwitchCase(case) => {
                let colon = case.test.as_ref().map(|test| self.find(b':', test.span().end));
                colon.into_iter().for_each(|colon| self.add_part(SIGN, Span::sized(colon, 1)));
            }
            AstKind::StaticBlock(_) => self
                .add_part(kinds.statement_block, Span::new(self.find(b'{', span.start), span.end)),
            AstKind::TemplateLiteral(template) => {
                self.add_interpolations(kinds.template_substitution, &template.quasis)
            }
            AstKind::TSTemplateLiteralType(template) => {
                self.add_interpolations(kinds.template_type, &template.quasis)
            }
            _ => {}
        }
    }

    fn add_interpolations(&mut self, kind: u16, texts: &[TemplateElement]) {
        texts
            .windows(2)
            .for_each(|pair| self.add_part(kind, Span::new(pair[0].span.end, pair[1].span.start)));
    }
}

/// Decorators may stand before `export`.
fn with_exported_decorators(export: AstKind) -> Span {
    let decorators: &[Decorator] = match export {
        AstKind::ExportDeclaration(named) => match &named.declaration {
            oxc_ast::ast::Declaration::ClassDeclaration(class) => &class.decorators,
            _ => &[],
        },
        AstKind::ExportDefaultDeclaration(default) => match &default.declaration {
            ExportDefaultDeclarationKind::ClassDeclaration(class) => &class.decorators,
            _ => &[],
        },
        _ => &[],
    };
    decorators.first().map_or(export.span(), |first| first.span.merge(export.span()))
}
