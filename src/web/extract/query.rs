//! Reads a request's query as `Form` reads a body.

use std::ops::{Deref, DerefMut};

use conneg_core::shape::Layout;
use conneg_core::{ReadError, Reads, Representable, Request};
use conneg_formats::__private::read_query;
use conneg_formats::Form;
use serde::de::DeserializeOwned;

use crate::check::Probe;
use crate::web::context::RequestView;
use crate::web::extensions::HandlerScope;
use crate::web::problem::Problem;

/// A handler's argument: the request's query, read as [`Form`] reads a body.
///
/// It takes lists, dates and blank optional values, and passes over the keys of the policy's own
/// mappings, such as `format`. A bad query is a 400 that lists each parameter at fault.
///
/// ```
/// use conneg::{Query, Representable, negotiate};
///
/// #[derive(serde::Deserialize, Representable)]
/// struct Filter {
///     tag: Vec<String>,
///     page: Option<u32>,
/// }
///
/// /// `?tag=red&tag=blue&page=`
/// #[negotiate]
/// async fn tags(Query(filter): Query<Filter>) -> Vec<String> {
///     filter.tag
/// }
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Query<T>(pub T);

impl<T> Query<T> {
    /// The value.
    pub fn into_inner(self) -> T {
        self.0
    }
}

impl<T> Deref for Query<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Query<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

impl<T: DeserializeOwned + Representable> Query<T> {
    pub(in crate::web) fn extract(
        request: RequestView<'_>,
        handler: Option<&HandlerScope>,
    ) -> Result<Self, Problem> {
        const {
            let fits = <Form as Reads<T>>::FIT.is_yes();
            assert!(
                fits,
                "a query is read into a struct whose fields are single values or lists of them"
            );
        };
        let taken = request.scope.map_or(&[][..], |scope| scope.policy.query_keys());
        let query = read_query(request.query().unwrap_or_default(), taken);
        query.map(Self).map_err(|error| rejection(&error, request, handler))
    }
}

#[cold]
fn rejection(
    error: &ReadError,
    request: RequestView<'_>,
    handler: Option<&HandlerScope>,
) -> Problem {
    let format = handler.map_or_else(|| request.problem_format(), |it| it.problem_format.clone());
    Problem::of_query(error).with_format(format)
}

impl<T: Representable> Probe<Query<T>> {
    /// The layout that the argument reads a query into, if it is a [`Query`] under any alias.
    pub const QUERY: Option<&'static Layout> = Some(T::SHAPE.read());
}
