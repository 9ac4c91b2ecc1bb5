//! Passes over types, and finds their parameters and structs.

use super::Skimmer;
use super::tokens::is_name;

impl Skimmer<'_> {
    pub(super) fn is_at_type(&self) -> bool {
        matches!(self.token, b"*" | b"<-" | b"[" | b"(")
            || matches!(self.token, b"chan" | b"func" | b"interface" | b"map" | b"struct")
            || is_name(self.token)
    }

    pub(super) fn one_type(&mut self) -> Option<()> {
        loop {
            match self.token {
                b"*" | b"<-" | b"chan" | b"map" => self.advance(),
                b"[" => _ = self.subscript()?,
                b"(" => return self.inside(b"(", b")", Self::one_type),
                b"struct" => return self.node(self.kinds.struct_type, Self::members),
                b"interface" => return self.members(),
                b"func" => {
                    self.advance();
                    return self.deeper(Self::signature);
                }
                _ => break,
            }
        }
        self.name()?;
        if self.accept(b".") {
            self.name()?;
        }
        if self.token == b"[" { self.subscript().map(drop) } else { Some(()) }
    }

    /// From `struct` or `interface` on.
    fn members(&mut self) -> Option<()> {
        self.advance();
        self.inside(b"{", b"}", Self::part_of_type)
    }

    /// Parameters and results.
    pub(super) fn signature(&mut self) -> Option<()> {
        (self.token == b"(").then(|| self.type_group())??;
        match self.token {
            b"(" => self.type_group(),
            _ if self.is_at_type() => self.one_type(),
            _ => Some(()),
        }
    }

    /// A declaration whose brackets are all that has to be followed.
    pub(super) fn rest_of_line(&mut self) -> Option<()> {
        while !matches!(self.token, b"" | b"\n" | b";" | b"}") {
            self.part_of_type()?;
        }
        Some(())
    }

    /// Round or square brackets, which may declare names.
    pub(super) fn type_group(&mut self) -> Option<()> {
        if self.token == b"[" {
            return self.inside(b"[", b"]", |skimmer| match skimmer.token {
                // It may be called, as in `[len(a)]byte`.
                name if is_name(name) => skimmer.operand().map(drop),
                _ => skimmer.part_of_type(),
            });
        }
        self.node(self.kinds.parameter_list, |it| it.inside(b"(", b")", Self::part_of_type))
    }

    fn part_of_type(&mut self) -> Option<()> {
        match self.token {
            b"(" | b"[" => self.type_group(),
            b"struct" | b"interface" => self.one_type(),
            b")" | b"]" | b"{" | b"}" | b":" | b":=" => None,
            _ => self.any_token(),
        }
    }
}
