//! The legacy charsets, through encoding_rs.

use encoding_rs::{DecoderResult, Encoding};

/// Only names that encoding_rs takes for themselves: it reads `iso-8859-9` as windows-1254, for
/// one. ISO-2022-JP is left out because its state would not survive the parts of a stream.
#[rustfmt::skip]
const NAMES: &[&str] = &[
    "big5", "euc-jp", "euc-kr", "gb18030", "gbk", "ibm866", "iso-8859-2", "iso-8859-3",
    "iso-8859-4", "iso-8859-5", "iso-8859-6", "iso-8859-7", "iso-8859-8", "iso-8859-10",
    "iso-8859-13", "iso-8859-14", "iso-8859-15", "iso-8859-16", "koi8-r", "koi8-u", "macintosh",
    "shift_jis", "windows-874", "windows-1250", "windows-1251", "windows-1252", "windows-1253",
    "windows-1254", "windows-1255", "windows-1256", "windows-1257", "windows-1258",
    "x-mac-cyrillic",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Legacy(u8);

impl Legacy {
    pub(crate) const fn named(name: &str) -> Option<Self> {
        let mut index = 0;
        while (index as usize) < NAMES.len() {
            if NAMES[index as usize].eq_ignore_ascii_case(name) {
                return Some(Self(index));
            }
            index += 1;
        }
        None
    }

    pub(crate) const fn name(self) -> &'static str {
        NAMES[self.0 as usize]
    }

    pub(crate) fn has(self, character: char) -> bool {
        character.is_ascii() || self.encode(character.encode_utf8(&mut [0; 4])).is_some()
    }

    pub(crate) fn encode(self, text: &str) -> Option<Vec<u8>> {
        let encoding = Encoding::for_label(self.name().as_bytes())?;
        let (bytes, _, replaced) = encoding.encode(text);
        // Some encoders substitute without saying so: Shift_JIS turns `¥` into a backslash.
        let read_back = encoding.decode_without_bom_handling_and_without_replacement(&bytes)?;
        (!replaced && read_back == text).then(|| bytes.to_vec())
    }
}

/// Decodes `bytes`, or gives the text before the first bad one. `None` for an unknown label.
pub(crate) fn decode(label: &str, bytes: &[u8]) -> Option<Result<String, String>> {
    let label = match label {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "macroman" | "mac-roman" | "mac_roman" => "macintosh",
        other => other,
    };
    let mut decoder =
        Encoding::for_label_no_replacement(label.as_bytes())?.new_decoder_without_bom_handling();
    let capacity = decoder.max_utf8_buffer_length_without_replacement(bytes.len())?;
    let mut text = String::with_capacity(capacity);
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    Some(if result == DecoderResult::InputEmpty { Ok(text) } else { Err(text) })
}
