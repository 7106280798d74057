mod children;
mod compound;
mod contract;
mod digest;
mod markup;
mod namespace;
mod reader;
mod spelling;
mod writer;

use std::marker::PhantomData;

use conneg_core::{
    Formatter, Input, MediaType, Output, ReadError, ReadWrite, Reads, Representable, WriteError,
    Writes,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use self::contract::Contracts;
use self::namespace::Namespace;
use crate::xml::document::Document;
use crate::xml::{Xml, escape, parser};

/// XML as .NET's `DataContractSerializer` writes it, for the clients of an ASP.NET Web API service.
///
/// List it in place of [`Xml`], as in `DataContract(namespace = "WebApiDemo.Models")`. Every shape
/// fits. `docs/data-contract.md` has the whole mapping.
///
/// | Value | XML |
/// |---|---|
/// | a record | its members in ordinal order: `<Product><Id>1</Id><Name>Gizmo</Name></Product>` |
/// | a list | `<ArrayOfint><int>1</int></ArrayOfint>` |
/// | an entry of a map | `<KeyValueOfstringint><Key>red</Key><Value>2</Value></KeyValueOfstringint>` |
/// | `None` | `<Note i:nil="true" />` |
#[derive(Debug, Clone, Copy)]
pub struct DataContract {
    namespace: Option<&'static str>,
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

    fn contracts(&self) -> Contracts {
        Contracts::new(self.namespace.map_or(Namespace::GLOBAL, Namespace::new))
    }
}

impl Formatter for DataContract {
    type Sides = ReadWrite;
    const DEFAULT: Self = Self { namespace: None };
    const NAME: &'static str = Xml::NAME;
    const MEDIA_TYPES: &'static [MediaType<'static>] = Xml::MEDIA_TYPES;
    const SUFFIX: Option<&'static str> = Xml::SUFFIX;
    const STREAMS: bool = true;
    const ESCAPES: bool = true;
}

impl<T: Serialize + Representable + ?Sized> Writes<T> for DataContract {
    fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
        writer::root(output, self.contracts(), T::SHAPE.written(), value)?;
        escape::missing(output);
        Ok(())
    }
}

impl<T: DeserializeOwned + Representable> Reads<T> for DataContract {
    fn read(&self, input: &Input<'_>) -> Result<T, ReadError> {
        let source = parser::text(input)?;
        let document = Document::parse(&source)?;
        let body = reader::Body { source: &source, contracts: self.contracts() };
        reader::Value { body: &body, element: document.root(), layout: T::SHAPE.read() }
            .read(PhantomData)
    }
}
