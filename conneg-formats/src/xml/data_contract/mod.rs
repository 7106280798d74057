//! The `DataContract` formatter.
//!
//! [`ser`] writes and [`de`] reads. Both get .NET's names for types from [`contract`].

mod contract;
mod de;
mod digest;
mod fit;
mod namespace;
mod ser;

use conneg_core::engine::{self, Target, Value};
use conneg_core::shape::{Layout, Shape};
use conneg_core::{
    Fit, Formatter, Input, MediaType, Output, ReadError, ReadWrite, Reads, Representable,
    WriteError, Writes,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use self::contract::Contracts;
use self::namespace::Namespace;
use crate::scalar::date::DateOptions;
use crate::xml::plain::Xml;
use crate::xml::syntax::{escape, prolog};

/// XML as .NET's `DataContractSerializer` writes it, for the clients of an ASP.NET Web API service.
///
/// List it in place of [`Xml`], as in `DataContract(namespace = "WebApiDemo.Models")`. The marks of `Xml`
/// do not apply, but for a type's `namespace`. The guide has the whole mapping.
///
/// | Value | XML |
/// |---|---|
/// | a record | its members in ordinal order: `<Product><Id>1</Id><Name>Gizmo</Name></Product>` |
/// | a list | `<ArrayOfint><int>1</int></ArrayOfint>` |
/// | an entry of a map | `<KeyValueOfstringint><Key>red</Key><Value>2</Value></KeyValueOfstringint>` |
/// | `None` | `<Note i:nil="true" />` |
///
/// ```
/// use conneg::{Formatter, formats::DataContract};
///
/// let written = conneg::write_with(&DataContract::DEFAULT, &[7])?;
/// assert!(written.ends_with(b"<int>7</int></ArrayOfint>"));
/// # Ok::<(), conneg::WriteError>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct DataContract {
    namespace: Option<&'static str>,
    dates: DateOptions,
}

impl DataContract {
    /// The namespace of the types that have no `#[representable(namespace = "…")]`.
    ///
    /// A CLR namespace such as `WebApiDemo.Models` gets .NET's base URI in front. A URI stays as
    /// it is, and `""` is no namespace. The default is the CLR's global namespace.
    #[must_use]
    pub const fn namespace(mut self, namespace: &'static str) -> Self {
        self.namespace = Some(namespace);
        self
    }

    date_settings!();

    fn write_value(
        &self,
        value: Value<'_>,
        layout: &'static Layout,
        output: &mut Output<'_>,
    ) -> Result<(), WriteError> {
        ser::root(output, self.contracts(), layout, value)
            .map(|()| escape::for_charset(output, false))
    }

    fn read_body(&self, input: &Input<'_>, target: &mut Target<'_>) -> Result<(), ReadError> {
        de::root(&prolog::decoded(input)?, &self.contracts(), self.dates, target)
    }

    fn contracts(&self) -> Contracts {
        Contracts::new(self.namespace.map_or(Namespace::GLOBAL, Namespace::new))
    }
}

impl Formatter for DataContract {
    type Sides = ReadWrite;
    const DEFAULT: Self = Self { namespace: None, dates: DateOptions::DEFAULT };
    const NAME: &'static str = Xml::NAME;
    const MEDIA_TYPES: &'static [MediaType<'static>] = Xml::MEDIA_TYPES;
    const SUFFIX: Option<&'static str> = Xml::SUFFIX;
    const STREAMS: bool = true;
    const ESCAPES: bool = true;
}

impl<T: Serialize + Representable + ?Sized> Writes<T> for DataContract {
    const FIT: Fit = fit::names(T::SHAPE.written());

    fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
        self.write_value(Value::new(&value), Shape::of::<T>().written(), output)
    }
}

impl<T: DeserializeOwned + Representable> Reads<T> for DataContract {
    fn read(&self, input: &Input<'_>) -> Result<T, ReadError> {
        engine::read(Shape::of::<T>().read(), &mut |target| self.read_body(input, target))
    }
}
