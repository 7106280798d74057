//! The two mappings of values to XML: conneg's own in `plain`, and .NET's in `data_contract`. Both
//! stand on `syntax`.

pub(crate) mod data_contract;
pub(crate) mod plain;
pub(crate) mod syntax;
