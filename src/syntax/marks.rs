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

bitflags::bitflags! {
    /// The two low bits hold the token's [`Role`].
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    #[repr(transparent)]
    pub(crate) struct Marks: u8 {
        const STATEMENT_START = 1 << 2;
        const STATEMENT_END = 1 << 3;
        /// Starts and ends are balanced, and a token starts or ends at most one definition.
        const DEFINITION_START = 1 << 4;
        const DEFINITION_END = 1 << 5;
        const SUPPRESSED = 1 << 6;
        const TEST = 1 << 7;
    }
}

impl Marks {
    pub const DEFINITION_BOUND: Marks = Marks::DEFINITION_START.union(Marks::DEFINITION_END);
    const ROLE: u8 = 3;

    /// The places of the tokens that have any of these marks. It reads eight at a time, so it suits rare ones.
    #[inline]
    pub fn places_in(self, tokens: &[Marks]) -> impl Iterator<Item = usize> {
        let sought = u64::from_ne_bytes([self.bits(); 8]);
        let word = move |start: usize| match tokens[start..].first_chunk::<8>() {
            Some(eight) => u64::from_le_bytes(eight.map(|one| one.bits())),
            None => tokens[start..].iter().rfold(0, |word, one| word << 8 | u64::from(one.bits())),
        };
        let (mut next, mut found) = (0, 0u64);
        std::iter::from_fn(move || {
            while found == 0 {
                found = (next < tokens.len()).then(|| word(next))? & sought;
                next += 8;
            }
            let byte = found.trailing_zeros() / 8;
            found &= !(0xff << (8 * byte));
            Some(next - 8 + byte as usize)
        })
    }

    pub const fn with_role(self, role: Role) -> Marks {
        Marks::from_bits_retain(self.bits() & !Marks::ROLE | role as u8)
    }

    pub const fn role(self) -> Role {
        match self.bits() & Marks::ROLE {
            0 => Role::Logic,
            1 => Role::Declaration,
            2 => Role::Data,
            _ => Role::Import,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_place_of_a_mark_is_found() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..300 {
            let rare =
                |_| Marks::from_bits_retain(rng.u8(..) & rng.u8(..) & rng.u8(..) & rng.u8(..));
            let tokens = Vec::from_iter((0..45).map(rare));
            let has_it = |&at: &usize| tokens[at].intersects(Marks::DEFINITION_BOUND);
            assert!(Marks::DEFINITION_BOUND.places_in(&tokens).eq((0..45).filter(has_it)));
        }
    }
}
