//! The alphabet.

/// What a symbol may stand for. A parameter only ever stands for another of its own class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Class {
    /// Matches only itself: a keyword, an operator, punctuation.
    Static,
    /// An identifier.
    Name,
    /// A numeric literal.
    Number,
    /// A string or character literal.
    String,
}

/// One letter of a string: a [`Class`] and an id that tells symbols of that class apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Symbol(u32);

const ID_BITS: u32 = 30;
const ID_MASK: u32 = (1 << ID_BITS) - 1;

impl Symbol {
    /// The largest id that [`Symbol::new`] takes.
    pub const MAX_ID: u32 = ID_MASK - 1;

    /// The don't-care: it matches any one symbol and takes no part in the bijection.
    pub const HOLE: Symbol = Symbol(ID_MASK);

    /// # Panics
    /// If `id` is above [`Symbol::MAX_ID`].
    pub const fn new(class: Class, id: u32) -> Symbol {
        assert!(id <= Symbol::MAX_ID, "symbol id out of range");
        Symbol((class as u32) << ID_BITS | id)
    }

    pub const fn class(self) -> Class {
        match self.0 >> ID_BITS {
            0 => Class::Static,
            1 => Class::Name,
            2 => Class::Number,
            _ => Class::String,
        }
    }

    pub const fn id(self) -> u32 {
        self.0 & ID_MASK
    }

    pub const fn is_parameter(self) -> bool {
        self.0 > ID_MASK
    }

    /// Class and id as one integer: equal symbols, and only those, have equal bits.
    pub(crate) const fn bits(self) -> u32 {
        self.0
    }

    /// Whether both are parameters of one class, so that a bijection could pair them.
    pub(crate) const fn can_rename_to(self, other: Symbol) -> bool {
        self.is_parameter() & (self.0 >> ID_BITS == other.0 >> ID_BITS)
    }

    /// Whether the two mismatch as they stand. Free of branches, so that loops over it vectorise.
    #[inline(always)]
    pub(crate) fn differs_from(self, other: Symbol) -> bool {
        (self != other) & (self != Symbol::HOLE) & (other != Symbol::HOLE)
    }

    /// What no renaming changes: a parameter's class, or the whole of any other symbol.
    #[inline(always)]
    pub(crate) fn shape(self) -> Symbol {
        if self.is_parameter() { Symbol::new(self.class(), 0) } else { self }
    }
}
