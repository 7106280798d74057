//! Reads a request's body with the formatter that its Content-Type names.

use std::ops::{Deref, DerefMut};

use conneg_core::{Input, ReadError, Request};

use crate::direct;
use crate::list::{Readable, Readers, Table};
use crate::web::context::RequestView;
#[cfg(feature = "actix")]
use crate::web::extensions::DeferredRejection;
use crate::web::extensions::{HandlerList, HandlerScope};
use crate::web::problem::{Problem, ProblemFormat};

/// A handler's argument: the request's body, read by the formatter that its Content-Type names.
///
/// The formatters are those of the nearest list: the handler's, its controller's, or `T`'s own. A
/// body that cannot be read is rejected with a [`Problem`] before the handler runs.
/// `Option<Content<T>>` is `None` when the body is empty.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Content<T>(pub T);

impl<T> Deref for Content<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Content<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

/// A list, applied to reading `T`.
pub(in crate::web) struct TypedReaders<T> {
    table: Table,
    read: fn(usize, &Input<'_>) -> Result<T, ReadError>,
}

impl<T> TypedReaders<T> {
    pub fn of<L: Readers<T>>() -> Self {
        Self { table: L::TABLE, read: L::read }
    }
}

enum ReaderList<T> {
    Typed(TypedReaders<T>),
    /// The signature hides `T`, so only formatters that `T`'s own list also has can be compiled
    /// for it. They read with the nearest list's settings.
    Shared(HandlerList, Table),
}

/// Reads the body of one request, and makes the problems that reject it.
pub(in crate::web) struct BodyReader<T> {
    readers: ReaderList<T>,
    content_type: Option<Vec<u8>>,
    content_encoding: Option<String>,
    is_patch: bool,
    /// The codings that could have been undone.
    pub codings: &'static str,
    problem_format: ProblemFormat,
    #[cfg(feature = "actix")]
    deferred_rejection: Option<DeferredRejection>,
}

impl<T: Readable + 'static> BodyReader<T> {
    pub fn new(request: RequestView<'_>, handler: Option<&HandlerScope>) -> Self {
        let readers = match handler.and_then(|handler| handler.list) {
            Some(list) => Self::readers(list),
            None => ReaderList::Typed(TypedReaders::of::<T::Readers>()),
        };
        let (mut content_type, mut is_coded) = (None, false);
        request.head.for_each_header(&mut |name, line| match name {
            "content-type" => content_type = content_type.or(Some(line)),
            "content-encoding" => is_coded = true,
            _ => {}
        });
        let coding = is_coded.then(|| content_encoding(request.head)).flatten();
        Self {
            readers,
            content_type: content_type.map(<[u8]>::to_vec),
            content_encoding: coding.map(|coding| ReadError::excerpt(&coding)),
            is_patch: request.method() == "PATCH",
            codings: "identity",
            problem_format: handler
                .map_or_else(|| request.problem_format(), |handler| handler.problem_format.clone()),
            #[cfg(feature = "actix")]
            deferred_rejection: handler.and_then(|handler| handler.deferred_rejection.clone()),
        }
    }

    fn readers(list: HandlerList) -> ReaderList<T> {
        let mut typed: Option<TypedReaders<T>> = None;
        (list.typed_readers)(&mut typed);
        typed.map(ReaderList::Typed).unwrap_or_else(|| {
            let mut table = list.whole;
            for position in 0..table.traits.len() {
                if (list.formatter)(position).and_then(|any| T::Readers::reader_of(&*any)).is_none()
                {
                    table.offers = table.offers.without(position);
                }
            }
            ReaderList::Shared(list, table)
        })
    }

    /// For an adapter that undoes the content coding itself.
    #[cfg(feature = "actix")]
    pub fn decoded(self) -> Self {
        Self { content_encoding: None, ..self }
    }

    #[cfg(feature = "actix")]
    pub fn is_optional(&self) -> bool {
        self.deferred_rejection.is_some()
    }

    #[cfg(feature = "actix")]
    pub fn defer(&self, problem: Problem) {
        if let Some(deferred_rejection) = &self.deferred_rejection {
            deferred_rejection.get_or_init(|| problem);
        }
    }

    fn table(&self) -> &Table {
        match &self.readers {
            ReaderList::Typed(TypedReaders { table, .. }) | ReaderList::Shared(_, table) => table,
        }
    }

    /// The reader's place in the list. Asking before the body is taken in saves buffering it.
    pub fn position(&self) -> Result<usize, Problem> {
        if let Some(coding) = &self.content_encoding {
            let codings = self.codings;
            let detail = format!(
                "a body with the Content-Encoding \"{coding}\" cannot be read here; send one of {codings}"
            );
            let problem = Problem::new(415, detail).with_header("accept-encoding", codings);
            return Err(problem.with_format(self.problem_format.clone()));
        }
        let reader = direct::reader_for(self.table(), self.content_type.as_deref());
        reader.map(|offer| offer.position()).map_err(|error| self.rejection(error))
    }

    pub fn read(&self, body: &[u8]) -> Result<Content<T>, Problem> {
        let position = self.position()?;
        let input =
            Input::new(body).with_content_type(self.content_type.as_deref().unwrap_or_default());
        let value = match &self.readers {
            ReaderList::Typed(typed) => (typed.read)(position, &input),
            ReaderList::Shared(list, _) => (list.formatter)(position)
                .and_then(|any| Some(T::Readers::reader_of(&*any)?(&*any, &input)))
                .unwrap_or_else(|| Err(ReadError::mismatch("the body cannot be read here"))),
        };
        value.map(Content).map_err(|error| self.rejection(error))
    }

    fn rejection(&self, error: ReadError) -> Problem {
        let mut problem = Problem::from(error);
        if problem.status() == 415 {
            let supported = self.table().media_types();
            if self.is_patch {
                problem = problem.with_header("accept-patch", supported.join(", "));
            }
            problem = problem
                .with_header("accept", supported.join(", "))
                .with_field("supported", supported);
        }
        problem.with_format(self.problem_format.clone())
    }

    pub fn too_large(&self, limit: Option<u64>) -> Problem {
        let limit = limit.map(|bytes| format!(": the limit is {bytes} bytes")).unwrap_or_default();
        Problem::new(413, format!("the body is too large{limit}"))
            .with_format(self.problem_format.clone())
    }

    pub fn broken(&self) -> Problem {
        let detail = "the body was cut off, or is not in the Content-Encoding that it states";
        Problem::new(400, detail).with_format(self.problem_format.clone())
    }
}

/// The codings that a body is in, from every line of Content-Encoding. `identity` is none.
pub(in crate::web) fn content_encoding(request: &dyn Request) -> Option<String> {
    let mut codings = Vec::new();
    request.for_each_header(&mut |name, line| {
        if name.eq_ignore_ascii_case("content-encoding") {
            codings.extend(line.split(|byte| *byte == b',').map(<[u8]>::trim_ascii));
        }
    });
    codings.retain(|coding| !coding.is_empty() && !coding.eq_ignore_ascii_case(b"identity"));
    (!codings.is_empty()).then(|| String::from_utf8_lossy(&codings.join(&b", "[..])).into_owned())
}
