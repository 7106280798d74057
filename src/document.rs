//! Chooses the formatter that reads a body, or the file that a form holds.

use std::borrow::Cow;
#[cfg(any(feature = "__web", feature = "multipart"))]
use std::sync::Arc;

#[cfg(any(feature = "__web", feature = "multipart"))]
use bytes::Bytes;
#[cfg(any(feature = "__web", feature = "multipart"))]
use conneg_core::__private::Job;
use conneg_core::shape::Shape;
use conneg_core::{Input, Offer, Prepared, ReadError, ReadErrorKind};

use crate::list::Table;

/// Labels that browsers give to files of many kinds. Windows calls CSV `application/vnd.ms-excel`.
#[cfg(feature = "multipart")]
const VAGUE_LABELS: [&str; 4] =
    ["application/octet-stream", "application/vnd.ms-excel", "application/zip", "text/plain"];

/// Beyond this many media types, a message names only the first of each formatter.
const MAX_NAMED: usize = 8;

/// What one formatter of a list is to read.
pub(crate) struct Document<'a> {
    /// The formatter's place in the list.
    pub position: usize,
    pub content_type: Cow<'a, [u8]>,
    pub bytes: &'a [u8],
}

impl<'a> Document<'a> {
    /// The body, or its one file if it is a form that has the whole value in that.
    pub fn of_body(
        table: &Table,
        content_type: Option<&'a [u8]>,
        body: &'a [u8],
        shape: &'static Shape,
    ) -> Result<Self, ReadError> {
        let position = reader_for(table, content_type)?.position();
        Self::at(position, table, content_type.unwrap_or_default(), body, shape)
    }

    /// As [`of_body`](Self::of_body), where the formatter at `position` takes `content_type`.
    #[cfg_attr(not(feature = "multipart"), expect(unused_variables))]
    pub fn at(
        position: usize,
        table: &Table,
        content_type: &'a [u8],
        body: &'a [u8],
        shape: &'static Shape,
    ) -> Result<Self, ReadError> {
        #[cfg(feature = "multipart")]
        if table.holds_files(position)
            && !body.is_empty()
            && let Some(file) = conneg_formats::__private::sole_file(
                &Input::new(body).with_content_type(content_type),
                shape,
            )?
        {
            let name = file.head.file_name.as_deref().unwrap_or_default();
            return Self::of_file(table, name, &file.head.content_type, file.content);
        }
        Ok(Self { position, content_type: content_type.into(), bytes: body })
    }

    /// A file is read by its label. Where that is vague or unknown, its name's extension decides,
    /// or else its bytes if they are a workbook.
    #[cfg(feature = "multipart")]
    pub fn of_file(
        table: &Table,
        name: &str,
        label: &str,
        bytes: &'a [u8],
    ) -> Result<Self, ReadError> {
        let (essence, parameters) = label.split_at(label.find(';').unwrap_or(label.len()));
        let is_vague = VAGUE_LABELS.iter().any(|vague| essence.trim().eq_ignore_ascii_case(vague));
        let reads_files = |offer: &Offer<'_>| !table.holds_files(offer.position());
        let extension_of = |offer: Offer<'_>| table.info_of(offer).map(|it| it.file_extension);

        let extension = name.rsplit_once('.').map(|(_, it)| it.trim().to_ascii_lowercase());
        let related = extension.as_deref().and_then(related_extension);
        let offers = || table.offers.iter().filter(reads_files);
        let by_extension = |extension: &str| {
            let offer = offers().find(|offer| extension_of(*offer) == Some(extension))?;
            Some((offer, [offer.media_type().as_str(), parameters].concat()))
        };
        let by_name = [extension.as_deref(), related].into_iter().flatten().find_map(by_extension);
        let by_name = by_name.or_else(|| by_extension("xlsx").filter(|_| is_workbook(bytes)));
        let by_label = table.offers.reader_for(label.as_bytes()).filter(reads_files);
        let by_label = by_label.map(|offer| (offer, label.to_owned()));
        let chosen = if is_vague { by_name.or(by_label) } else { by_label.or(by_name) };
        let (offer, label) = chosen.ok_or_else(|| {
            let mut known: Vec<_> =
                offers().filter_map(extension_of).filter(|it| *it != "form").collect();
            known.dedup();
            let mut message =
                format!("the file \"{}\" cannot be read here", ReadError::excerpt(name));
            if !known.is_empty() {
                message += &format!("; choose one that ends in .{}", known.join(", ."));
            }
            ReadError::new(ReadErrorKind::Unsupported, message)
        })?;
        Ok(Self { position: offer.position(), content_type: label.into_bytes().into(), bytes })
    }

    /// What to hand to the formatter, with the result of [`prepare`](Self::prepare).
    pub fn input<'s>(&'s self, prepared: Option<&'s Prepared>, shape: &'static Shape) -> Input<'s>
    where
        'a: 's,
    {
        Input::new(self.bytes)
            .with_content_type(&self.content_type)
            .with_prepared(prepared)
            .with_layout(shape.read())
    }

    /// Does the formatter's slow work, if it has any, on a worker thread. The document is within `body`.
    /// The job holds the memory that the formatter has reserved.
    #[cfg(any(feature = "__web", feature = "multipart"))]
    pub async fn prepare(
        &self,
        table: &Table,
        body: &Bytes,
        shape: &'static Shape,
    ) -> Result<Option<(Prepared, Arc<Job>)>, ReadError> {
        let prepare = table.info.get(self.position).and_then(|info| info.prepare.zip(info.spawn));
        let Some((prepare, spawn)) = prepare.filter(|_| !self.bytes.is_empty()) else {
            return Ok(None);
        };
        let (bytes, content_type) = (body.slice_ref(self.bytes), self.content_type.to_vec());
        let work = move || prepare(&Input::new(&bytes).with_content_type(&content_type), shape);
        let task = spawn(Box::new(work));
        let job = Arc::clone(&task.job);
        Ok(task.await?.map(|prepared| (prepared, job)))
    }
}

/// Whether `bytes` are a zip archive that lists a workbook's main part.
#[cfg(feature = "multipart")]
fn is_workbook(bytes: &[u8]) -> bool {
    let is_main_part = |name: &[u8]| name == b"xl/workbook" || name == b"xl\\workbook";
    bytes.starts_with(b"PK\x03\x04") && bytes.windows(11).rev().any(is_main_part)
}

/// The extension of the formatter that also takes files with this one.
#[cfg(feature = "multipart")]
fn related_extension(extension: &str) -> Option<&'static str> {
    match extension {
        "tsv" => Some("csv"),
        "jsonl" => Some("ndjson"),
        // `Xlsx` reads only `.xlsm` of these, but says what to do with the others.
        "xls" | "xlsb" | "xlsm" | "ods" => Some("xlsx"),
        _ => None,
    }
}

/// The offer that reads a body of this Content-Type, or the error for a 415.
pub(crate) fn reader_for(
    table: &Table,
    content_type: Option<&[u8]>,
) -> Result<Offer<'static>, ReadError> {
    content_type.and_then(|sent| table.offers.reader_for(sent)).ok_or_else(|| {
        let fault = match content_type.map(String::from_utf8_lossy) {
            Some(sent) => {
                format!("a body of type \"{}\" cannot be read here", ReadError::excerpt(&sent))
            }
            None => "the request has no Content-Type".to_owned(),
        };
        let mut names = table.media_types();
        if names.len() > MAX_NAMED {
            let firsts = || table.offers.iter().filter(Offer::is_preferred);
            names.retain(|name| firsts().any(|offer| offer.media_type().as_str() == *name));
        }
        let advice = match names.as_slice() {
            [] => String::new(),
            media_types => format!("; send one of {}", media_types.join(", ")),
        };
        ReadError::new(ReadErrorKind::Unsupported, fault + &advice)
    })
}
