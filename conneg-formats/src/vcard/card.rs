//! One card, and its content lines as in RFC 6350.

/// The most octets on a line, without its end.
const LINE_LIMIT: usize = 75;

/// The properties of one vCard. Text is escaped and folded when the card is written.
#[derive(Debug, Clone)]
#[must_use]
pub struct Card {
    full_name: String,
    /// The escaped value of `N`.
    name: Option<String>,
    /// The other content lines, escaped but not folded.
    lines: Vec<String>,
}

impl Card {
    /// A card with the name to show (`FN`).
    pub fn new(full_name: &str) -> Self {
        Self { full_name: escaped(full_name), name: None, lines: Vec::new() }
    }

    /// The name in parts (`N`). Without it, the full name stands as the family name.
    pub fn name(mut self, family: &str, given: &str) -> Self {
        self.name = Some(structured(&[family, given, "", "", ""]));
        self
    }

    /// Adds an email address.
    pub fn email(self, address: &str) -> Self {
        self.text("EMAIL", address)
    }

    /// Adds a telephone number.
    pub fn phone(self, number: &str) -> Self {
        self.text("TEL", number)
    }

    /// Adds an organization.
    pub fn organization(self, name: &str) -> Self {
        self.text("ORG", name)
    }

    /// Adds a postal address.
    pub fn address(
        self,
        street: &str,
        city: &str,
        region: &str,
        postcode: &str,
        country: &str,
    ) -> Self {
        self.line("ADR", &structured(&["", "", street, city, region, postcode, country]))
    }

    /// Adds a web address.
    pub fn url(self, url: &str) -> Self {
        self.line("URL", &url.replace(char::is_control, "").replace('\\', "%5C"))
    }

    /// Adds any property whose value is text, such as `NOTE`, `TITLE` or `TEL;TYPE=cell`.
    pub fn text(self, property: &'static str, value: &str) -> Self {
        self.line(property, &escaped(value))
    }

    fn line(mut self, property: &str, value: &str) -> Self {
        self.lines.push(format!("{property}:{value}"));
        self
    }

    pub(super) fn write(&self, version: &str, out: &mut Vec<u8>) {
        let name = self.name.clone().unwrap_or_else(|| format!("{};;;;", self.full_name));
        let opening =
            [format!("VERSION:{version}"), format!("FN:{}", self.full_name), format!("N:{name}")];
        out.extend_from_slice(b"BEGIN:VCARD\r\n");
        opening.iter().chain(&self.lines).for_each(|line| fold(line, out));
        out.extend_from_slice(b"END:VCARD\r\n");
    }
}

fn structured(parts: &[&str]) -> String {
    parts.iter().map(|part| escaped(part)).collect::<Vec<_>>().join(";")
}

fn escaped(text: &str) -> String {
    let mut value = String::with_capacity(text.len());
    for letter in text.replace("\r\n", "\n").chars() {
        match letter {
            '\\' | ',' | ';' => value.extend(['\\', letter]),
            '\n' | '\r' => value.push_str("\\n"),
            _ if letter.is_ascii_control() && letter != '\t' => {
                value.push(char::REPLACEMENT_CHARACTER)
            }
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
