//! The zip archive around a workbook's parts, which are unpacked within a [`Budget`].

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Display;
use std::io::{self, Cursor, Read};

use conneg_core::{Input, ReadError};
use flate2::CrcReader;
use flate2::read::DeflateDecoder;
use memchr::memmem;
use zip::{CompressionMethod, ZipArchive};

use super::budget::Budget;

/// How the container of `.xls` files and of encrypted workbooks starts.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";

/// The least that a part counts against the cap, since a workbook can list one any number of times.
const PART_BYTES: u64 = 4096;

/// Parts that state a larger size than this are first unpacked only to be measured. Otherwise one
/// that is larger than it says would show only after the others had taken their time and memory.
const TRUSTED_BYTES: u64 = 32 << 20;

const SAVE_AS: &str = "save it as an Excel Workbook (.xlsx)";

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// The index of each part, by its [`key`].
    parts: HashMap<String, usize>,
    pub budget: Budget,
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8], budget: Budget) -> Result<Self, ReadError> {
        if !bytes.starts_with(b"PK") {
            return Err(other_format(bytes));
        }
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(|_| damaged("it is cut off"))?;
        let names = zip.file_names_raw().map(|name| key(&String::from_utf8_lossy(name)));
        Ok(Self { parts: names.zip(0..).collect(), zip, budget })
    }

    /// Fails, before any of these parts is parsed, if together they are over the cap.
    pub fn check_sizes(&mut self, names: &[&str]) -> Result<(), ReadError> {
        let size = |name: &&str| Some(self.zip.by_index_data(self.index_of(name)?).ok()?.size());
        let stated = names.iter().filter_map(size).fold(0, u64::saturating_add);
        self.budget.make_room(usize::try_from(stated).unwrap_or(usize::MAX))?;
        if stated > TRUSTED_BYTES {
            let left = self.budget.left;
            for name in names {
                self.unpack(name, |content, _| io::copy(content, &mut io::sink()).map(drop))?;
            }
            self.budget.left = left;
        }
        Ok(())
    }

    /// The text of a part, if there is one of this name.
    pub fn part(&mut self, name: &str) -> Result<Option<String>, ReadError> {
        let bytes = self.unpack(name, |content, size| {
            let mut bytes = Vec::with_capacity(size);
            content.read_to_end(&mut bytes).map(|_| bytes)
        })?;
        let text = |bytes| {
            String::from_utf8(bytes)
                .or_else(|wide| Input::new(wide.as_bytes()).text().map(Cow::into_owned))
                .map_err(|_| unreadable(name))
        };
        bytes.map(text).transpose()
    }

    /// The text of a part that the workbook refers to.
    pub fn required_part(&mut self, name: &str) -> Result<String, ReadError> {
        let missing = || damaged(format_args!("{} is missing", ReadError::excerpt(&key(name))));
        self.part(name)?.ok_or_else(missing)
    }

    fn index_of(&self, name: &str) -> Option<usize> {
        self.parts.get(&key(name)).copied()
    }

    /// Gives `read` the content of a part and its stated size, and counts its true size.
    fn unpack<T>(
        &mut self,
        name: &str,
        read: impl FnOnce(&mut dyn Read, usize) -> io::Result<T>,
    ) -> Result<Option<T>, ReadError> {
        let Some(index) = self.index_of(name) else { return Ok(None) };
        // zip's own decoder stops at the stated size, and so cannot tell a bomb from a damaged part.
        let file = self.zip.by_index_raw(index).map_err(|_| unreadable(name))?;
        let (stated, packed, checksum) = (file.size(), file.compressed_size(), file.crc32());
        let left = self.budget.left as u64;
        self.budget.make_room(usize::try_from(stated).unwrap_or(usize::MAX))?;
        let mut content: CrcReader<Box<dyn Read>> = match file.compression() {
            CompressionMethod::STORE => CrcReader::new(Box::new(file)),
            CompressionMethod::DEFLATE => CrcReader::new(Box::new(DeflateDecoder::new(file))),
            _ => return Err(unreadable(name)),
        };
        let value = read(&mut content.by_ref().take(stated), stated as usize);
        let beyond = io::copy(&mut content.by_ref().take(left - stated + 1), &mut io::sink());
        let (Ok(value), Ok(beyond)) = (value, beyond) else { return Err(unreadable(name)) };
        // Deflate can also take any number of bytes to say nothing.
        let cost = (stated + beyond).max(packed).max(PART_BYTES);
        self.budget.spend(usize::try_from(cost).unwrap_or(usize::MAX))?;
        if beyond > 0 || content.crc().sum() != checksum {
            return Err(unreadable(name));
        }
        Ok(Some(value))
    }

    /// Says what the archive is, when it has no workbook in XML.
    pub fn not_a_workbook(&self) -> ReadError {
        let has = |name: &str| self.parts.contains_key(name);
        ReadError::malformed(if has("xl/workbook.bin") {
            format!("this is a binary .xlsb workbook; {SAVE_AS}")
        } else if has("mimetype") && has("content.xml") {
            format!("this is an OpenDocument file, such as .ods; {SAVE_AS}")
        } else {
            "this is a zip archive with no workbook in it".to_owned()
        })
    }
}

/// Names of parts ignore case, and some programs write them with Windows' separator.
fn key(name: &str) -> String {
    name.replace('\\', "/").trim_start_matches('/').to_ascii_lowercase()
}

#[cold]
pub(super) fn damaged(cause: impl Display) -> ReadError {
    ReadError::malformed(format!("the workbook is damaged: {cause}"))
}

fn unreadable(part: &str) -> ReadError {
    damaged(format_args!("{} cannot be unpacked", ReadError::excerpt(&key(part))))
}

/// Says what a file is that is not a zip archive.
fn other_format(bytes: &[u8]) -> ReadError {
    let start = &bytes[..bytes.len().min(512)];
    let is_text = start.starts_with(b"\xff\xfe")
        || start.iter().all(|byte| *byte >= b' ' || byte.is_ascii_whitespace());
    let first = start.iter().find(|byte| byte.is_ascii_graphic());
    ReadError::malformed(if bytes.starts_with(COMPOUND_FILE) {
        let stream: Vec<u8> =
            "EncryptedPackage".encode_utf16().flat_map(u16::to_le_bytes).collect();
        match memmem::find(bytes, &stream) {
            Some(_) => "this workbook is encrypted; save a copy without a password".to_owned(),
            None => format!("this is an old .xls workbook; {SAVE_AS}"),
        }
    } else if is_text && first == Some(&b'<') {
        format!("this is HTML or XML text, not a workbook; {SAVE_AS}")
    } else if is_text {
        format!(
            "this is text, such as CSV, not a workbook; send it under its own type, or {SAVE_AS}"
        )
    } else {
        "this is not an .xlsx workbook".to_owned()
    })
}
