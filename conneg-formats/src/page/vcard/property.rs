//! One property of a card, as a content line of RFC 2426 (version 3.0) or RFC 6350 (4.0).

use std::borrow::Cow;

/// The most octets on a line, without its end.
const LINE_LIMIT: usize = 75;

/// The properties whose value is a URI unless a parameter says otherwise, in version 3.0.
const URIS_IN_THREE: [&str; 6] = ["URL", "SOURCE", "IMPP", "FBURL", "CALURI", "CALADRURI"];

/// Those that version 4.0 adds.
const URIS_IN_FOUR: [&str; 8] =
    ["PHOTO", "LOGO", "SOUND", "KEY", "GEO", "MEMBER", "RELATED", "UID"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Version {
    Three,
    Four,
}

#[derive(Debug, Clone)]
pub(super) enum Value {
    /// Text, a list or a structured value, which both versions spell alike.
    Escaped(String),
    Uri(String),
    Date(String),
}

#[derive(Debug, Clone)]
pub(super) struct Property {
    /// The name, with any group before it and any parameters after it.
    head: String,
    value: Value,
}

impl Property {
    pub fn new(head: &str, value: Value) -> Self {
        Self { head: head.to_owned(), value }
    }

    pub fn is(&self, name: &str) -> bool {
        let grouped = self.head.split(';').next().unwrap_or_default();
        grouped.rsplit('.').next().is_some_and(|own| own.eq_ignore_ascii_case(name))
    }

    /// Escapes the value as in RFC 6868.
    pub fn add_parameter(&mut self, name: &str, value: &str) {
        let quote = if value.contains([':', ';', ',']) { "\"" } else { "" };
        self.head.extend([";", name, "=", quote]);
        for letter in normalized(value).chars() {
            match letter {
                '^' => self.head.push_str("^^"),
                '"' => self.head.push_str("^'"),
                '\n' => self.head.push_str("^n"),
                // Some parsers take it for an escape here too, and would read past the closing quote.
                '\\' => self.head.push_str("\\\\"),
                _ => self.head.push(letter),
            }
        }
        self.head.push_str(quote);
    }

    pub fn write(&self, version: Version, out: &mut Vec<u8>) {
        let (parameters, value) = match &self.value {
            Value::Escaped(text) => ("".into(), text.into()),
            Value::Uri(uri) => self.uri(uri, version),
            Value::Date(text) => date(text, version),
        };
        let is_typed = self.head.to_ascii_uppercase().contains(";VALUE=");
        let parameters =
            if is_typed && parameters.starts_with(";VALUE=") { "" } else { &parameters };
        fold(&format!("{}{parameters}:{value}", self.head), out);
    }

    fn uri<'a>(&self, uri: &'a str, version: Version) -> Spelling<'a> {
        let is_among = |names: &[&str]| names.iter().any(|name| self.is(name));
        if is_among(&URIS_IN_THREE) || (version == Version::Four && is_among(&URIS_IN_FOUR)) {
            return ("".into(), uri.into());
        }
        if version == Version::Three {
            if let Some(number) = uri.strip_prefix("tel:").filter(|_| self.is("TEL")) {
                return ("".into(), escaped(number).into());
            }
            if let Some((subtype, base64)) = inline_data(uri) {
                return (
                    format!(";ENCODING=b;TYPE={}", subtype.to_uppercase()).into(),
                    base64.into(),
                );
            }
        }
        (";VALUE=uri".into(), uri.into())
    }
}

/// The parameters that a value needs, and its text.
type Spelling<'a> = (Cow<'static, str>, Cow<'a, str>);

/// The subtype and the base64 text of a URI such as `data:image/png;base64,…`.
fn inline_data(uri: &str) -> Option<(&str, &str)> {
    let (media_type, base64) = uri.strip_prefix("data:")?.split_once(";base64,")?;
    let subtype = media_type.split_once('/')?.1;
    let is_plain =
        subtype.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte));
    is_plain.then_some((subtype, base64))
}

fn date(text: &str, version: Version) -> Spelling<'_> {
    let pattern = text.replace(|letter: char| letter.is_ascii_digit(), "0");
    match (pattern.as_str(), version) {
        ("0000-00-00" | "--00-00", Version::Three) => ("".into(), text.into()),
        ("0000-00-00", Version::Four) => ("".into(), text.replace('-', "").into()),
        ("--00-00", Version::Four) => ("".into(), format!("--{}", text.replace('-', "")).into()),
        _ => (";VALUE=text".into(), escaped(text).into()),
    }
}

/// `text` with `\n` for each line break, and without the control characters that vCard forbids.
fn normalized(text: &str) -> String {
    let is_forbidden = |letter: char| letter.is_ascii_control() && !matches!(letter, '\t' | '\n');
    text.replace("\r\n", "\n").replace('\r', "\n").replace(is_forbidden, "\u{fffd}")
}

pub(super) fn escaped(text: &str) -> String {
    let mut value = String::with_capacity(text.len());
    for letter in normalized(text).chars() {
        match letter {
            '\\' | ',' | ';' => value.extend(['\\', letter]),
            '\n' => value.push_str("\\n"),
            _ => value.push(letter),
        }
    }
    value
}

fn fold(mut line: &str, out: &mut Vec<u8>) {
    let mut room = LINE_LIMIT;
    loop {
        let (piece, rest) = line.split_at(line.floor_char_boundary(room));
        out.extend_from_slice(piece.as_bytes());
        out.extend_from_slice(b"\r\n");
        if rest.is_empty() {
            return;
        }
        out.push(b' ');
        (line, room) = (rest, LINE_LIMIT - 1);
    }
}
