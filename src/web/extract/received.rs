//! Takes in a whole body, and reads it with the formatter that its Content-Type names.
//!
//! Nothing here is generic over the body's type, so it is compiled once and not for each handler.

use std::any::Any;
use std::borrow::Cow;
use std::sync::Arc;

use bytes::Bytes;
use conneg_core::__private::Job;
use conneg_core::shape::Shape;
use conneg_core::{Prepared, ReadError};

use super::body::BodyHead;
use super::located::ReadAgain;
use crate::document::{Document, reader_for};
use crate::list::{ErasedReaders, Table, no_reader};
use crate::web::extensions::HandlerList;
use crate::web::problem::Problem;

/// A type that a body is read as.
pub struct BodyType {
    pub(super) shape: fn() -> &'static Shape,
    /// The readers of its own list.
    pub(super) own: ErasedReaders,
}

/// The nearest list, applied to a body's type.
#[derive(Clone, Copy)]
enum Nearest {
    Typed(&'static ErasedReaders),
    /// The handler's signature hides the type, so only the formatters of its `own` list have been
    /// compiled for it. Those that `list` also has read with the settings that they have there.
    Shared {
        list: &'static HandlerList,
        own: &'static ErasedReaders,
    },
}

impl Nearest {
    fn new(list: Option<&'static HandlerList>, own: &'static ErasedReaders) -> Self {
        let Some(list) = list else { return Self::Typed(own) };
        let typed = list.readers.as_ref().filter(|typed| typed.value_type == own.value_type);
        typed.map_or(Self::Shared { list, own }, Self::Typed)
    }

    fn table(self) -> Table {
        let (mut table, own) = match self {
            Self::Typed(readers) => return readers.table,
            Self::Shared { list, own } => (list.whole, own),
        };
        for (position, info) in table.info.iter().enumerate() {
            if own.table.position_of(info).is_none() {
                table.offers = table.offers.without(position);
            }
        }
        table
    }
}

/// A whole body, whose formatter is chosen and has done its slow work.
pub struct Received {
    head: BodyHead,
    shape: &'static Shape,
    nearest: Nearest,
    /// The formatter's place in the nearest list.
    position: usize,
    /// The body, or the file in it if it is a form.
    bytes: Bytes,
    /// What a worker thread made of the body. The job holds the memory that it has reserved.
    prepared: Option<(Prepared, Arc<Job>)>,
}

impl Received {
    /// Takes in the body with `collect`. An optional one is `None` if it is empty, even to a
    /// formatter that could read that.
    pub(in crate::web) async fn new<F: Future<Output = Result<Bytes, ReadError>>>(
        mut head: BodyHead,
        &BodyType { shape, ref own }: &'static BodyType,
        is_optional: bool,
        collect: impl FnOnce() -> F,
    ) -> Result<Option<Self>, Problem> {
        let nearest = Nearest::new(head.list, own);
        let table = &nearest.table();
        let reject = |error| head.rejection(table, error);
        let choose = || {
            head.check_coding()?;
            reader_for(table, head.content_type()).map(|offer| offer.position()).map_err(reject)
        };
        // Choosing first saves taking in a body that nothing reads.
        let chosen = (!is_optional).then(choose).transpose()?;
        let mut bytes = collect().await.map_err(reject)?;
        if is_optional && bytes.is_empty() {
            return Ok(None);
        }
        let (position, label) = (chosen.map_or_else(choose, Ok)?, head.content_type());
        let shape = shape();
        let document = Document::at(position, table, label.unwrap_or_default(), &bytes, shape)
            .map_err(reject)?;
        let prepared = document.prepare(table, &bytes, shape).await.map_err(reject)?;
        prepared.iter().for_each(|(_, job)| head.hold(job));
        let position = document.position;
        if let Cow::Owned(label_of_file) = document.content_type {
            bytes = bytes.slice_ref(document.bytes);
            head.set_content_type(label_of_file);
        }
        Ok(Some(Self { head, shape, nearest, position, bytes, prepared }))
    }

    /// Leaves the value in `slot`, which is an `Option` of the body's type.
    pub(super) fn read_once(self, slot: &mut dyn Any) -> Result<(), Problem> {
        self.read(slot).map_err(|error| self.rejection(error))
    }

    /// As [`read_once`](Self::read_once), but keeps the body for finding places in it.
    pub(super) fn read_and_keep(self, slot: &mut dyn Any) -> Result<ReadAgain, Problem> {
        self.read(slot).map_err(|error| self.rejection(error))?;
        Ok(Box::new(move || self.read(&mut ()).err()))
    }

    fn read(&self, slot: &mut dyn Any) -> Result<(), ReadError> {
        let Self { position, .. } = *self;
        let content_type = self.head.content_type().unwrap_or_default().into();
        let document = Document { position, content_type, bytes: &self.bytes };
        let input = document.input(self.prepared.as_ref().map(|(it, _)| it), self.shape);
        match self.nearest {
            Nearest::Typed(readers) => (readers.read)(position, None, &input, slot),
            Nearest::Shared { list, own } => {
                let in_own = own.table.position_of(&list.whole.info[position]);
                let given = (list.formatter)(position);
                (own.read)(in_own.ok_or_else(no_reader)?, given.as_deref(), &input, slot)
            }
        }
    }

    fn rejection(&self, error: ReadError) -> Problem {
        self.head.rejection(&self.nearest.table(), error)
    }
}
