//! Finds the numbers, lambdas and data in a run of expressions.

use super::Skimmer;

/// What ends a run, beside a closing bracket and the end of the statement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Until {
    End,
    Colon,
    /// Of a `for`.
    In,
    EndOfLambda,
    /// The `!r` or `:>8` of an f-string.
    Format,
}

/// What a run has outside its brackets.
#[derive(Default)]
pub(super) struct Held {
    pub tokens: usize,
    pub strings: usize,
    pub ends_in_colon: bool,
    has_colon: bool,
    has_comma: bool,
    has_for: bool,
    has_yield: bool,
}

/// What the latest token lets follow it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Latest {
    Operator,
    Value,
    /// A value that another string may follow.
    String,
}

impl Skimmer<'_> {
    pub(super) fn expressions(&mut self, until: Until) -> Option<Held> {
        let (mut held, mut latest, first_target) =
            (Held::default(), Latest::Operator, self.targets.len());
        loop {
            self.skip_blanks();
            let (sign, word) = (self.byte(), self.word());
            if self.ends_run(until, word) {
                return Some(held);
            }
            (held.tokens, held.ends_in_colon) = (held.tokens + 1, sign == b':');
            latest = match self.text[self.at..] {
                _ if self.is_at_string(word) => {
                    held.strings += 1;
                    (latest != Latest::Value).then_some(())?;
                    self.string(word).map(|()| Latest::String)?
                }
                [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] if latest == Latest::Operator => {
                    self.number()
                }
                _ if !word.is_empty() => self.name_or_keyword(word, latest, &mut held)?,
                [b'(' | b'[' | b'{', ..] => self.bracketed(latest == Latest::Operator)?,
                [b'.', b'.', b'.', ..] => self.sign(3, Latest::Value),
                [b'=' | b'!' | b'<' | b'>' | b':', b'=', ..] => self.sign(2, Latest::Operator),
                [b'$' | b'?' | b'`' | b'!' | b'\\' | ..=0x1f | 0x7f, ..] => return None,
                _ => {
                    held.has_comma |= sign == b',';
                    held.has_colon |= sign == b':';
                    let is_statement = until == Until::End && self.brackets == 0;
                    if sign == b'=' && is_statement && !held.has_colon {
                        self.take_for_targets(first_target);
                    }
                    self.sign(1, Latest::Operator)
                }
            };
        }
    }

    fn ends_run(&self, until: Until, word: &[u8]) -> bool {
        match (&self.text[self.at..], until) {
            ([] | [b')' | b']' | b'}' | b';' | b'\n', ..], _) => true,
            ([b':', ..], Until::Format) => true,
            ([b':' | b'!', b'=', ..], _) => false,
            ([b':', ..], Until::Colon | Until::EndOfLambda) => true,
            ([b'!', ..], Until::Format) | ([b',', ..], Until::EndOfLambda) => true,
            (_, Until::EndOfLambda) => matches!(word, b"for" | b"async"),
            (_, Until::In) => word == b"in",
            _ => false,
        }
    }

    fn sign(&mut self, length: usize, latest: Latest) -> Latest {
        self.take(length);
        latest
    }

    fn number(&mut self) -> Latest {
        let (number, rest) = (self.open(self.kinds.integer), &self.text[self.at..]);
        let is_hex = matches!(rest, [_, b'x' | b'X', ..]);
        let goes_on = |pair: &&[u8]| match **pair {
            [b'e' | b'E', b'+' | b'-'] => !is_hex,
            [_, next] => next.is_ascii_alphanumeric() || matches!(next, b'_' | b'.'),
            _ => false,
        };
        self.take(1 + rest.windows(2).take_while(goes_on).count());
        self.close(number);
        Latest::Value
    }

    fn name_or_keyword(&mut self, word: &[u8], latest: Latest, held: &mut Held) -> Option<Latest> {
        if word == b"lambda" {
            return self.nested(Self::lambda);
        }
        self.take(word.len());
        match word {
            b"for" => {
                let first = self.targets.len();
                self.nested(|skimmer| skimmer.expressions(Until::In))?;
                self.take_for_targets(first);
                held.has_for = true;
            }
            b"yield" => held.has_yield = true,
            b"and" | b"as" | b"async" | b"else" | b"from" | b"if" | b"import" | b"in" | b"is"
            | b"not" | b"or" => {}
            _ if latest != Latest::Operator => return None,
            b"assert" | b"await" | b"class" | b"def" | b"del" | b"elif" | b"except" | b"global"
            | b"nonlocal" | b"raise" | b"return" | b"while" | b"with" => {}
            _ => return Some(Latest::Value),
        }
        Some(Latest::Operator)
    }

    fn lambda(&mut self) -> Option<Latest> {
        let lambda = self.open(self.kinds.lambda);
        self.take("lambda".len());
        self.expressions(Until::Colon)?;
        self.expect(b':')?;
        self.expressions(Until::EndOfLambda)?;
        self.close(lambda);
        Some(Latest::Value)
    }

    /// Brackets that stand alone may be data. After a value they are a call or a subscript.
    fn bracketed(&mut self, stands_alone: bool) -> Option<Latest> {
        let (kinds, opener, first_target) = (self.kinds, self.byte(), self.targets.len());
        let node = stands_alone.then(|| self.open(kinds.other));
        self.take(1);
        let held = self.in_brackets(Until::End)?;
        let (closer, kind, is_data) = match opener {
            b'(' => {
                let is_tuple = held.has_comma && !held.has_yield;
                (b')', kinds.tuple, is_tuple || held.tokens == 0)
            }
            b'[' => (b']', kinds.list, true),
            _ => (b'}', kinds.dictionary, true),
        };
        self.expect(closer)?;
        node.into_iter().for_each(|node| self.close(node));
        if let Some(node) = node.filter(|_| is_data && !held.has_for) {
            self.items[node].kind = kind;
            self.targets.push(node);
        }
        if !stands_alone || matches!(self.byte(), b'.' | b'[' | b'(') {
            self.targets.truncate(first_target);
        }
        Some(Latest::Value)
    }

    pub(super) fn in_brackets(&mut self, until: Until) -> Option<Held> {
        self.brackets += 1;
        let held = self.nested(|skimmer| skimmer.expressions(until));
        self.brackets -= 1;
        held
    }

    /// Takes the latest lists and tuples for names that are assigned to, as in `(a, b) = pair`.
    pub(super) fn take_for_targets(&mut self, first: usize) {
        for node in self.targets.drain(first..) {
            self.items[node].kind = self.kinds.other;
        }
    }
}
