//! Finds the calls, the functions and the data in expressions.

use super::Skimmer;
use super::tokens::{is_literal, is_name};

/// What an operand has been so far, which tells what a bracket after it opens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operand {
    /// With its members. It may name a type.
    Name,
    /// A name with a subscript that may be a list of types.
    Generic,
    Type,
    Function,
    Value,
}

impl Skimmer<'_> {
    /// Operands with the operators, commas and assignments between them.
    pub(super) fn expressions(&mut self) -> Option<()> {
        self.each_expression(|_| ())
    }

    fn each_expression(&mut self, mut note: impl FnMut(Operand)) -> Option<()> {
        loop {
            note(self.expression()?);
            if matches!(self.token, b"++" | b"--" | b"...") {
                self.advance();
            }
            if !self.accept(b",") || matches!(self.token, b")" | b"]") {
                return Some(());
            }
        }
    }

    fn expression(&mut self) -> Option<Operand> {
        let mut whole = None;
        loop {
            while let prefix @ (b"*" | b"<-" | b"+" | b"-" | b"!" | b"^" | b"&" | b"~" | b"range") =
                self.token
            {
                // `*` and `<-` leave a type a type.
                whole = whole.or((!matches!(prefix, b"*" | b"<-")).then_some(Operand::Value));
                self.advance();
            }
            let operand = self.operand()?;
            let is_operator = match self.token {
                b":" | b"++" | b"--" => false,
                sign => sign.first().is_some_and(|first| b"+-*/%&|^<>=!:".contains(first)),
            };
            if !is_operator {
                return whole.or(Some(operand));
            }
            self.advance();
            whole = Some(Operand::Value);
        }
    }

    /// With all that follows it closely: members, subscripts, arguments and a literal's braces.
    pub(super) fn operand(&mut self) -> Option<Operand> {
        let start = self.start;
        let mut operand = self.atom()?;
        loop {
            match (self.token, operand) {
                (b".", _) => {
                    self.advance();
                    if self.name().is_none() {
                        self.assertion()?;
                    } else if operand == Operand::Name {
                        continue;
                    }
                }
                (b"[", _) => {
                    if self.subscript()? && operand == Operand::Name {
                        operand = Operand::Generic;
                        continue;
                    }
                }
                (b"(", _) => {
                    // As the parser does, take `a[B](c)` for a conversion.
                    if self.arguments()? != 1
                        || !matches!(operand, Operand::Type | Operand::Generic)
                    {
                        self.add(self.kinds.call_expression, start);
                    }
                }
                (b"{", Operand::Type) => self.literal()?,
                (b"{", Operand::Name | Operand::Generic) if !self.is_in_head => self.literal()?,
                _ => return Some(operand),
            }
            operand = Operand::Value;
        }
    }

    fn atom(&mut self) -> Option<Operand> {
        match self.token {
            token if is_name(token) => self.any_token().map(|()| Operand::Name),
            token if is_literal(token) => self.any_token().map(|()| Operand::Value),
            b"(" => {
                let mut held = None;
                self.inside(b"(", b")", |skimmer| {
                    held = skimmer.expression();
                    held.and((skimmer.token == b")").then_some(()))
                })?;
                held.map(|held| match held {
                    Operand::Type | Operand::Generic => held,
                    _ => Operand::Value,
                })
            }
            first => {
                let start = self.start;
                self.one_type()?;
                if first != b"func" || self.token != b"{" {
                    return Some(Operand::Type);
                }
                self.block()?;
                self.add(self.kinds.func_literal, start);
                Some(Operand::Function)
            }
        }
    }

    /// The parentheses of `value.(T)` and `value.(type)`.
    fn assertion(&mut self) -> Option<()> {
        self.expect(b"(")?;
        self.expect(b"type").or_else(|| self.one_type())?;
        self.expect(b")")
    }

    /// Counts them.
    fn arguments(&mut self) -> Option<usize> {
        let mut count = 0;
        self.inside(b"(", b")", |skimmer| {
            skimmer.each_expression(|_| count += 1).filter(|()| skimmer.token == b")")
        })?;
        Some(count)
    }

    /// Also the length of an array. Tells whether it may be the arguments of a generic type.
    pub(super) fn subscript(&mut self) -> Option<bool> {
        let mut has_value = false;
        self.inside(b"[", b"]", |skimmer| match skimmer.token {
            b":" | b"..." => skimmer.any_token().map(|()| has_value = true),
            _ => skimmer
                .each_expression(|operand| has_value |= operand == Operand::Value)
                .filter(|()| matches!(skimmer.token, b":" | b"]")),
        })?;
        Some(!has_value)
    }

    fn literal(&mut self) -> Option<()> {
        self.node(self.kinds.literal_value, |skimmer| skimmer.inside(b"{", b"}", Self::element))
    }

    fn element(&mut self) -> Option<()> {
        let key = self.start;
        self.key_or_value()?;
        if self.accept(b":") {
            let value = self.start;
            // A function that has a key is a definition.
            if self.key_or_value()? == Operand::Function {
                let function = self.items.iter().rposition(|item| !item.is_extra)?;
                self.items[function].kind = self.kinds.literal_element;
                self.add(self.kinds.func_literal, value);
                self.add(self.kinds.keyed_element, key);
            }
        }
        (self.accept(b",") || self.token == b"}").then_some(())
    }

    fn key_or_value(&mut self) -> Option<Operand> {
        if self.token == b"{" { self.literal().map(|()| Operand::Value) } else { self.expression() }
    }
}
