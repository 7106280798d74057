//! The list syntax that Accept, Accept-Charset, Accept-Language and Content-Type share.

use super::Weight;
use crate::scan::ByteSet;

const COMMA_OR_QUOTE: ByteSet<2> = ByteSet::of(*b",\"");
const SEPARATOR_OR_QUOTE: ByteSet<3> = ByteSet::of(*b",;\"");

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

pub(crate) const fn is_token(byte: u8) -> bool {
    TOKEN[byte as usize]
}

/// A well-formed item: `token` or `token/token`, and its parameters.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Item<'a> {
    pub name: &'a [u8],
    pub weight: Weight,
    /// Empty where there are none but `q` and `charset`, which never narrow a range.
    pub narrowing: Parameters<'a>,
    pub parameters: Parameters<'a>,
}

/// The items of one header line. A malformed one is `None`.
///
/// The steps that are forced inline save a tenth of the instructions for a browser's Accept.
pub(crate) struct Items<'a>(Cursor<'a>);

impl<'a> Items<'a> {
    #[inline]
    pub fn new(line: &'a [u8]) -> Self {
        Self(Cursor { rest: line, quotes_close: true })
    }

    /// What stands before the next item's parameters, unchecked. Call [`Self::parameters`] or
    /// [`Self::skip_parameters`] after it.
    #[inline(always)]
    pub fn next_name(&mut self) -> Option<&'a [u8]> {
        self.0.take_while(|byte| matches!(byte, b',' | b' ' | b'\t'));
        (!self.0.rest.is_empty()).then(|| trim_end(self.0.until(&SEPARATOR_OR_QUOTE)))
    }

    #[inline]
    pub fn skip_parameters(&mut self) {
        if self.0.eat(b';') {
            self.0.until(&COMMA_OR_QUOTE);
        }
    }

    /// The item, unless a parameter is malformed.
    #[inline(always)]
    pub fn parameters(&mut self, name: &'a [u8]) -> Option<Item<'a>> {
        let none = Parameters::NONE;
        let mut item = Item { name, weight: Weight::ONE, narrowing: none, parameters: none };
        if self.0.rest.first() != Some(&b';') {
            return Some(item);
        }
        item.parameters = Parameters(self.0);
        // Browsers write every weight in this one form.
        if let [b';', b'q', b'=', b'0', b'.', tenths @ b'0'..=b'9', rest @ ..] = self.0.rest
            && matches!(rest, [] | [b',', ..])
        {
            self.0.rest = rest;
            return Some(Item { weight: Weight::tenths(tenths - b'0'), ..item });
        }
        let (mut weight, mut is_well_formed) = (None, true);
        while let Some(parameter) = self.0.parameter() {
            match parameter {
                Some(Parameter { name: b"q" | b"Q", value }) => {
                    weight = weight.or_else(|| Weight::parse(value.inner()));
                    is_well_formed &= weight.is_some();
                }
                Some(Parameter { name, .. }) if name.eq_ignore_ascii_case(b"charset") => {}
                Some(_) => item.narrowing = item.parameters,
                None => is_well_formed = false,
            }
        }
        item.weight = weight.unwrap_or(Weight::ONE);
        is_well_formed.then_some(item)
    }
}

impl<'a> Iterator for Items<'a> {
    type Item = Option<Item<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        let name = self.next_name()?;
        let is_name = name.splitn(2, |byte| *byte == b'/').all(are_token);
        Some(self.parameters(name).filter(|_| is_name))
    }
}

#[inline]
fn are_token(bytes: &[u8]) -> bool {
    !bytes.is_empty() && bytes.iter().copied().all(is_token)
}

#[inline]
fn trim_end(mut bytes: &[u8]) -> &[u8] {
    while let [start @ .., b' ' | b'\t'] = bytes {
        bytes = start;
    }
    bytes
}

/// The parameters of a well-formed item.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Parameters<'a>(Cursor<'a>);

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

pub(crate) struct Parameter<'a> {
    pub name: &'a [u8],
    pub value: Value<'a>,
}

/// A parameter's value as it was sent, quotes and all.
#[derive(Clone, Copy)]
pub(crate) struct Value<'a>(&'a [u8]);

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
    #[inline]
    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let length = self.rest.iter().position(|byte| !wanted(*byte)).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    #[inline]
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
        let piece = self.until(&SEPARATOR_OR_QUOTE);
        let (name, value) = match piece {
            [b'q', b'=', value @ ..] => (&piece[..1], value),
            _ => match piece.iter().position(|byte| *byte == b'=') {
                Some(equals) => (trim_end(&piece[..equals]), &piece[equals + 1..]),
                None => return Some(None),
            },
        };
        let value = value.trim_ascii();
        Some(
            (are_token(name) && !value.is_empty())
                .then_some(Parameter { name, value: Value(value) }),
        )
    }

    /// Passes on to the first of `stops` that is outside quotes.
    #[inline(always)]
    fn until<const N: usize>(&mut self, stops: &ByteSet<N>) -> &'a [u8] {
        let start = self.rest;
        loop {
            self.rest = &self.rest[stops.position(self.rest)..];
            if !self.eat(b'"') {
                return &start[..start.len() - self.rest.len()];
            }
            (self.rest, self.quotes_close) = self.past_quoted();
        }
    }

    /// By value, so that the cursor can stay in registers.
    #[cold]
    fn past_quoted(self) -> (&'a [u8], bool) {
        let mut rest = if self.quotes_close { self.rest } else { &[] };
        loop {
            match rest {
                [b'"', after @ ..] => return (after, true),
                [b'\\', _, after @ ..] | [_, after @ ..] => rest = after,
                [] => return (self.rest, false),
            }
        }
    }
}
