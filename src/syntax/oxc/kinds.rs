//! The node kinds of tree-sitter's JavaScript and TypeScript that `grammars/` names.

macro_rules! kinds {
    ($($name:ident)+) => {
        /// Each one's id in a grammar. One that the grammar lacks is `other`.
        pub(super) struct Kinds {
            /// A kind that no list names.
            pub other: u16,
            $(pub $name: u16,)+
        }

        impl Kinds {
            pub fn of(grammar: &tree_sitter::Language) -> Kinds {
                let other = grammar.id_for_node_kind("binary_expression", true);
                let id = |name| Some(grammar.id_for_node_kind(name, true)).filter(|&id| id != 0);
                Kinds { other, $($name: id(stringify!($name)).unwrap_or(other),)+ }
            }
        }
    };
}

kinds! {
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
