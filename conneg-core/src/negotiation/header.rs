//! The list syntax that Accept, Accept-Charset, Accept-Language and Content-Type share.

use super::Weight;

const TOKEN: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric()
            || matches!(byte, b'!' | b'#'..=b'\'' | b'*' | b'+' | b'-' | b'.' | b'^'..=b'`' | b'|' | b'~');
        byte += 1;
    }
    table
};

pub(super) const fn is_token(byte: u8) -> bool {
    TOKEN[byte as usize]
}

/// A well-formed item: `token` or `token/token`, and its parameters.
#[derive(Debug, Clone, Copy)]
pub(super) struct Item<'a> {
    pub name: &'a [u8],
    pub slash: Option<usize>,
    pub weight: Weight,
    /// Empty where there are none but `q` and `charset`, which never narrow a range.
    pub narrowing: Parameters<'a>,
    pub parameters: Parameters<'a>,
}

/// The items of one header line. A malformed one is `None`.
pub(super) struct Items<'a>(Cursor<'a>);

impl<'a> Items<'a> {
    #[inline]
    pub fn new(line: &'a [u8]) -> Self {
        Self(Cursor { rest: line, quotes_close: true })
    }

    #[inline(always)]
    fn item(&mut self) -> Option<Item<'a>> {
        let cursor = &mut self.0;
        let start = cursor.rest;
        let mut length = cursor.token().len();
        let mut slash = None;
        if length > 0 && cursor.eat(b'/') {
            slash = Some(length);
            length += 1 + Some(cursor.token().len()).filter(|subtype| *subtype > 0)?;
        }
        let none = Parameters::NONE;
        let name = &start[..length];
        let mut item = Item { name, slash, weight: Weight::ONE, narrowing: none, parameters: none };
        cursor.skip_spaces();
        if cursor.rest.first() == Some(&b';') {
            item.parameters = Parameters(*cursor);
            let mut weight = None;
            while let Some(parameter) = cursor.parameter() {
                let Parameter { name, value } = parameter?;
                if matches!(name, b"q" | b"Q") {
                    weight = Some(weight.or_else(|| Weight::parse(value.inner()))?);
                } else if !name.eq_ignore_ascii_case(b"charset") {
                    item.narrowing = item.parameters;
                }
            }
            item.weight = weight.unwrap_or(Weight::ONE);
        }
        (length > 0 && matches!(cursor.rest.first(), None | Some(b','))).then_some(item)
    }
}

impl<'a> Iterator for Items<'a> {
    type Item = Option<Item<'a>>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.take_while(|byte| matches!(byte, b',' | b' ' | b'\t'));
        if self.0.rest.is_empty() {
            return None;
        }
        let item = self.item();
        if item.is_none() {
            self.0.skip_item();
        }
        Some(item)
    }
}

/// The parameters of a well-formed item.
#[derive(Debug, Clone, Copy)]
pub(super) struct Parameters<'a>(Cursor<'a>);

impl<'a> Parameters<'a> {
    pub const NONE: Self = Self::new(b"");

    /// `text` starts at the first semicolon.
    pub const fn new(text: &'a [u8]) -> Self {
        Self(Cursor { rest: text, quotes_close: true })
    }

    pub fn is_empty(&self) -> bool {
        self.0.rest.is_empty()
    }

    /// The first value given for `name`.
    pub fn get(mut self, name: &[u8]) -> Option<Value<'a>> {
        self.find(|parameter| parameter.name.eq_ignore_ascii_case(name)).map(|found| found.value)
    }
}

impl<'a> Iterator for Parameters<'a> {
    type Item = Parameter<'a>;

    fn next(&mut self) -> Option<Parameter<'a>> {
        self.0.parameter().flatten()
    }
}

pub(super) struct Parameter<'a> {
    pub name: &'a [u8],
    pub value: Value<'a>,
}

/// A parameter's value as it was sent, quotes and all.
#[derive(Clone, Copy)]
pub(super) struct Value<'a>(&'a [u8]);

impl<'a> Value<'a> {
    #[inline]
    fn inner(self) -> &'a [u8] {
        match self.0 {
            [b'"', inner @ .., b'"'] => inner,
            bare => bare,
        }
    }

    pub fn unescaped(self) -> impl Iterator<Item = u8> + 'a {
        let quoted = self.inner().len() < self.0.len();
        let mut bytes = self.inner().iter().copied();
        std::iter::from_fn(move || match bytes.next()? {
            b'\\' if quoted => bytes.next(),
            byte => Some(byte),
        })
    }

    pub fn agrees_with(self, other: Value<'_>) -> bool {
        let lower = |byte: u8| byte.to_ascii_lowercase();
        self.unescaped().map(lower).eq(other.unescaped().map(lower))
    }
}

#[derive(Debug, Clone, Copy)]
struct Cursor<'a> {
    rest: &'a [u8],
    /// Once a quote fails to close, no later one can. Remembering that keeps the time linear.
    quotes_close: bool,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let length = self.rest.iter().position(|byte| !wanted(*byte)).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    #[inline(always)]
    fn token(&mut self) -> &'a [u8] {
        self.take_while(is_token)
    }

    #[inline(always)]
    fn skip_spaces(&mut self) {
        self.take_while(|byte| matches!(byte, b' ' | b'\t'));
    }

    #[inline(always)]
    fn eat(&mut self, wanted: u8) -> bool {
        let found = self.rest.first() == Some(&wanted);
        if found {
            self.rest = &self.rest[1..];
        }
        found
    }

    /// The next parameter of this item, or `Some(None)` if it is malformed.
    #[inline(always)]
    fn parameter(&mut self) -> Option<Option<Parameter<'a>>> {
        self.take_while(|byte| matches!(byte, b';' | b' ' | b'\t'));
        if matches!(self.rest.first(), None | Some(b',')) {
            return None;
        }
        let name = self.token();
        self.skip_spaces();
        if name.is_empty() || !self.eat(b'=') {
            return Some(None);
        }
        let value = self.until_separator().trim_ascii();
        Some((!value.is_empty()).then_some(Parameter { name, value: Value(value) }))
    }

    #[inline(always)]
    fn until_separator(&mut self) -> &'a [u8] {
        let start = self.rest;
        loop {
            self.take_while(|byte| !matches!(byte, b',' | b';' | b'"'));
            if !self.eat(b'"') {
                return &start[..start.len() - self.rest.len()];
            }
            self.skip_quoted();
        }
    }

    fn skip_quoted(&mut self) {
        let mut rest = self.rest;
        while self.quotes_close {
            match rest {
                [b'"', after @ ..] => return self.rest = after,
                [b'\\', _, after @ ..] | [_, after @ ..] => rest = after,
                [] => self.quotes_close = false,
            }
        }
    }

    #[cold]
    fn skip_item(&mut self) {
        self.until_separator();
        while self.eat(b';') {
            self.until_separator();
        }
    }
}
