//! Tells from the tokens beside a name what it is used as.

use serde::Deserialize;

/// One spelling often serves several of these, as in `struct node *node = list->node`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    Variable,
    Member,
    Call,
    TypeOrLabel,
}

/// The `[uses]` table of a data file.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Uses {
    before_type: Vec<String>,
    before_member: Vec<String>,
    before_jump_target: Vec<String>,
    before_label: Vec<String>,
    after_label: Vec<String>,
    after_callee: Vec<String>,
    before_callee: Vec<String>,
    scopes: Vec<String>,
    assignments: Vec<String>,
    before_function: Vec<String>,
    before_owner: Vec<String>,
    waiting_words: Vec<String>,
    before_variable: Vec<String>,
    after_loop_variable: Vec<String>,
    /// Which name of a definition is its own.
    pub naming: Naming,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Naming {
    /// The one after `def` or its like, else the first that is called or assigned to.
    #[default]
    Usual,
    First,
    /// The same as usual, but in `function y = f(x)` it is `f`.
    AfterResults,
}

fn has(list: &[String], text: &str) -> bool {
    list.iter().any(|known| known == text)
}

impl Uses {
    /// `precedes_name` tells that another name follows in the same statement.
    pub fn of(&self, before: &str, after: &str, precedes_name: bool) -> Use {
        if has(&self.before_callee, before) {
            Use::Call
        } else if has(&self.before_type, before) || self.is_scope(after) || precedes_name {
            Use::TypeOrLabel
        } else if has(&self.after_callee, after) {
            Use::Call
        } else if has(&self.before_member, before) || self.is_scope(before) {
            Use::Member
        } else if has(&self.before_jump_target, before)
            || (has(&self.before_label, before) && has(&self.after_label, after))
        {
            Use::TypeOrLabel
        } else {
            Use::Variable
        }
    }

    pub fn is_scope(&self, text: &str) -> bool {
        has(&self.scopes, text)
    }

    /// Whether it joins a name to the next, as in `Cart::total`.
    pub fn qualifies(&self, text: &str) -> bool {
        self.is_scope(text) || has(&self.before_member, text)
    }

    pub fn introduces_function(&self, text: &str) -> bool {
        has(&self.before_function, text)
    }

    pub fn introduces_type(&self, text: &str) -> bool {
        has(&self.before_type, text)
    }

    pub fn introduces_owner(&self, text: &str) -> bool {
        has(&self.before_owner, text)
    }

    /// Whether it is `await`, `async` or their like.
    pub fn is_waiting_word(&self, text: &str) -> bool {
        has(&self.waiting_words, text)
    }

    pub fn declares(&self, text: &str) -> bool {
        has(&self.before_variable, text)
    }

    /// Whether it gives the name before it a value.
    pub fn binds(&self, text: &str) -> bool {
        self.is_assignment(text) || has(&self.after_loop_variable, text)
    }

    pub fn is_assignment(&self, text: &str) -> bool {
        has(&self.assignments, text)
    }
}
