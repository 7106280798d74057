//! The headers of one part of a form: its name, and its file's name and label.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use conneg_core::{Input, ReadError};

/// What the headers of a part say.
#[derive(Debug, Clone, Default)]
pub struct Head {
    /// The name of the form's control.
    pub name: String,
    /// The name of the file, without any folders. `None` for a field.
    pub file_name: Option<String>,
    /// Empty if there is none.
    pub content_type: String,
    /// Whether only its label makes it a file. For a field of that name, it is the value.
    pub(super) is_only_labelled: bool,
}

impl Head {
    pub(super) fn parse(lines: &str) -> Result<Self, ReadError> {
        let (mut head, mut has_name) = (Self::default(), false);
        // A header goes on in each line that starts with a space.
        let lines = lines.replace("\r\n", "\n").replace("\n ", " ").replace("\n\t", " ");
        for (header, value) in lines.lines().filter_map(|line| line.split_once(':')) {
            let value = value.trim();
            match header.trim().to_ascii_lowercase().as_str() {
                "content-disposition" => has_name = head.read_disposition(value),
                "content-type" => value.clone_into(&mut head.content_type),
                "content-transfer-encoding"
                    if !matches!(&*value.to_ascii_lowercase(), "7bit" | "8bit" | "binary") =>
                {
                    return Err(ReadError::malformed(format!(
                        "a part has the Content-Transfer-Encoding \"{}\"; send its bytes as they are",
                        ReadError::excerpt(value)
                    )));
                }
                _ => {}
            }
        }
        if !has_name && head.file_name.is_none() {
            return Err(ReadError::malformed("a part of the upload has no name"));
        }
        // Programs send a document as a part with a type of its own and no file name.
        let label = head.content_type.to_ascii_lowercase();
        if !label.is_empty() && !label.starts_with("text/plain") {
            // A browser calls each `Blob` that has no name "blob".
            head.is_only_labelled =
                head.file_name.as_deref().is_none_or(|name| name == "blob" && head.is_json());
            head.file_name.get_or_insert_default();
        }
        Ok(head)
    }

    pub(super) fn is_json(&self) -> bool {
        let essence = self.content_type.split(';').next().unwrap_or_default();
        let essence = essence.trim().to_ascii_lowercase();
        essence.ends_with("/json") || essence.ends_with("+json")
    }

    /// What to call its file in a message.
    pub fn title(&self) -> String {
        let file_name = self.file_name.as_deref().filter(|name| !name.is_empty());
        ReadError::excerpt(file_name.unwrap_or(&self.name))
    }

    /// Returns whether it has a name.
    fn read_disposition(&mut self, mut rest: &str) -> bool {
        let mut has_name = false;
        while let Some((key, after)) = rest.split_once(';').and_then(|(_, it)| it.split_once('=')) {
            let value;
            (value, rest) = parameter_value(after.trim_start());
            let value = encoded_words(&value).unwrap_or(value);
            match key.trim().to_ascii_lowercase().as_str() {
                "name" => (self.name, has_name) = (value, true),
                "filename" if self.file_name.is_none() => self.file_name = Some(base_name(&value)),
                "filename*" => {
                    let encoded = value.rsplit('\'').next().unwrap_or_default();
                    let name = percent_encoding::percent_decode_str(encoded).decode_utf8_lossy();
                    self.file_name = Some(base_name(&name));
                }
                _ => {}
            }
        }
        has_name
    }
}

/// The value that `text` starts with, and what follows it. Browsers write a quote in it as `%22`
/// and leave backslashes alone, and other clients write `\"`.
fn parameter_value(text: &str) -> (String, &str) {
    let Some(quoted) = text.strip_prefix('"') else {
        let (value, rest) = text.split_at(text.find(';').unwrap_or(text.len()));
        return (value.trim().to_owned(), rest);
    };
    let mut quotes = quoted.match_indices('"').map(|(at, _)| at);
    let end = quotes.find(|at| !quoted[..*at].ends_with('\\')).or(quoted.rfind('"'));
    let (value, rest) = quoted.split_at(end.unwrap_or(quoted.len()));
    (value.replace("\\\"", "\"").replace("%22", "\""), rest)
}

/// Decodes `=?utf-8?B?w6Q=?=` and `=?utf-8?Q?=C3=A4?=` (RFC 2047), as .NET writes a name that is
/// not ASCII. `None` unless all of `value` is such words.
fn encoded_words(value: &str) -> Option<String> {
    let (mut bytes, mut charset) = (Vec::new(), None);
    for word in value.split_ascii_whitespace() {
        let mut pieces = word.strip_prefix("=?")?.strip_suffix("?=")?.splitn(3, '?');
        let (own, encoding, text) = (pieces.next()?, pieces.next()?, pieces.next()?);
        charset.get_or_insert(own).eq_ignore_ascii_case(own).then_some(())?;
        match encoding {
            "B" | "b" => BASE64_STANDARD.decode_vec(text, &mut bytes).ok()?,
            "Q" | "q" => {
                let escaped = text.replace('%', "%25").replace('=', "%").replace('_', " ");
                bytes.extend(percent_encoding::percent_decode_str(&escaped));
            }
            _ => return None,
        }
    }
    Input::new(&bytes).text_or(Some(charset?)).ok().map(String::from)
}

/// A file's name without any folders. Old browsers send the whole path, and anybody can send `../`.
pub fn base_name(name: &str) -> String {
    let name = name.rsplit(['/', '\\']).next().unwrap_or_default().replace(char::is_control, "");
    if name.bytes().all(|byte| byte == b'.') { "_".repeat(name.len()) } else { name }
}
