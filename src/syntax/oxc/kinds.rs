//! The node kinds of tree-sitter's JavaScript and TypeScript that `grammars/` names.

crate::syntax::spans::kinds! {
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
