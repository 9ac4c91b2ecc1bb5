//! What the syntax tree said about each token, kept in one byte.

/// The kind of text that a token is part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Role {
    /// Statements and expressions.
    Logic,
    /// Signatures, types, fields and variables.
    Declaration,
    /// Tables and initialisers.
    Data,
    Import,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Marks(pub u8);

impl Marks {
    const ROLE: u8 = 3;
    pub const STATEMENT_START: Marks = Marks(1 << 2);
    pub const STATEMENT_END: Marks = Marks(1 << 3);
    /// Starts and ends are balanced, and a token starts or ends at most one definition.
    pub const DEFINITION_START: Marks = Marks(1 << 4);
    pub const DEFINITION_END: Marks = Marks(1 << 5);
    pub const SUPPRESSED: Marks = Marks(1 << 6);
    pub const TEST: Marks = Marks(1 << 7);

    /// Whether any of `marks` is set.
    pub const fn has(self, marks: Marks) -> bool {
        self.0 & marks.0 != 0
    }

    pub const fn with(self, marks: Marks) -> Marks {
        Marks(self.0 | marks.0)
    }

    pub const fn without(self, marks: Marks) -> Marks {
        Marks(self.0 & !marks.0)
    }

    pub const fn with_role(self, role: Role) -> Marks {
        Marks(self.0 & !Marks::ROLE | role as u8)
    }

    pub const fn role(self) -> Role {
        match self.0 & Marks::ROLE {
            0 => Role::Logic,
            1 => Role::Declaration,
            2 => Role::Data,
            _ => Role::Import,
        }
    }
}
