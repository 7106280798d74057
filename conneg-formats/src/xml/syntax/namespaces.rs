//! Tracks which namespace each prefix stands for while a document is parsed.

use std::collections::HashMap;

use conneg_core::ReadError;

use super::XML;

/// A namespace, by its position among those of one document.
pub(super) type Id = u16;

pub(super) const NONE: Id = 0;

const LONGEST: usize = 1024;

/// The namespace that each prefix stands for around a fragment. The empty prefix is the default.
pub(crate) struct Declarations(HashMap<String, String>);

#[derive(Default)]
pub(super) struct Namespaces<'a> {
    /// That of elements with no prefix.
    pub default: Id,
    /// The URI of each [`Id`] after [`NONE`].
    pub uris: Vec<String>,
    /// Looked at only for the prefixes that are used, since it serves many fragments.
    outer: Option<&'a Declarations>,
    ids: HashMap<String, Id>,
    prefixes: HashMap<&'a str, Id>,
    /// The prefix that was last asked for, which is nearly always the next one too.
    recent: Option<(&'a str, Id)>,
    /// For each declaration in scope: the depth of its element, its prefix, and what it hides.
    declarations: Vec<(usize, &'a str, Option<Id>)>,
}

impl<'a> Namespaces<'a> {
    pub fn within(outer: Option<&'a Declarations>) -> Result<Self, ReadError> {
        let mut namespaces = Self { outer, ..Self::default() };
        if let Some(uri) = outer.and_then(|outer| outer.0.get("")) {
            namespaces.default = namespaces.id(uri)?;
        }
        Ok(namespaces)
    }

    pub fn uri(&self, id: Id) -> &str {
        usize::from(id).checked_sub(1).map_or("", |at| &self.uris[at])
    }

    /// Those that are in scope.
    pub fn declarations(&self) -> Declarations {
        let all = self.prefixes.iter().chain([(&"", &self.default)]);
        Declarations(all.map(|(prefix, id)| ((*prefix).into(), self.uri(*id).into())).collect())
    }

    /// The empty prefix declares the default namespace.
    pub fn declare(&mut self, prefix: &'a str, uri: &str, depth: usize) -> Result<(), ReadError> {
        // It is compared for each name that is in it.
        if uri.len() > LONGEST {
            return Err(ReadError::mismatch(format!("a namespace is over {LONGEST} bytes long")));
        }
        let id = self.id(uri)?;
        let hidden = self.bind(prefix, Some(id));
        self.declarations.push((depth, prefix, hidden));
        Ok(())
    }

    /// Ends the declarations of the element at `depth`.
    #[inline]
    pub fn leave(&mut self, depth: usize) {
        while let Some((_, prefix, hidden)) = self.declarations.pop_if(|last| last.0 == depth) {
            self.bind(prefix, hidden);
        }
    }

    /// A prefix that was never declared, as in a pasted fragment, is a namespace of its own.
    pub fn resolve(&mut self, prefix: &'a str) -> Result<Id, ReadError> {
        if let Some((_, id)) = self.recent.filter(|(recent, _)| *recent == prefix) {
            return Ok(id);
        }
        let id = match self.prefixes.get(prefix) {
            Some(id) => *id,
            None if prefix == "xml" => self.id(XML)?,
            None => {
                self.id(self.outer.and_then(|it| it.0.get(prefix)).map_or(prefix, String::as_str))?
            }
        };
        self.recent = Some((prefix, id));
        Ok(id)
    }

    fn bind(&mut self, prefix: &'a str, id: Option<Id>) -> Option<Id> {
        self.recent = None;
        match (prefix, id) {
            ("", _) => Some(std::mem::replace(&mut self.default, id.unwrap_or(NONE))),
            (_, Some(id)) => self.prefixes.insert(prefix, id),
            (_, None) => self.prefixes.remove(prefix),
        }
    }

    fn id(&mut self, uri: &str) -> Result<Id, ReadError> {
        if uri.is_empty() {
            return Ok(NONE);
        }
        // Most documents have only a few, and comparing those is quicker than hashing.
        let among_first = (1..=8).zip(&self.uris).find(|(_, known)| *known == uri);
        if let Some(id) = among_first.map(|(id, _)| id).or_else(|| self.ids.get(uri).copied()) {
            return Ok(id);
        }
        let id = Id::try_from(self.uris.len() + 1)
            .map_err(|_| ReadError::mismatch("the body has more than 65535 namespaces"))?;
        self.uris.push(uri.to_owned());
        self.ids.insert(uri.to_owned(), id);
        Ok(id)
    }
}
