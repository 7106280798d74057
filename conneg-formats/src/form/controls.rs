//! Sorts a form's pairs by the field that each one fills.

use std::ops::Range;

use conneg_core::shape::{Field, Kind, Layout, Record, Scalar, Side};
use conneg_core::{MAX_ERRORS, ReadError};

use super::files::is_upload;
use super::pairs::{CHARSET_KEY, Pair};
use crate::scalar::guess::{Guess, is_verbatim};

/// The position of a field for which the form has no pair.
const NOT_SENT: usize = usize::MAX;

/// What was sent under one name.
pub(super) enum Entry {
    Known(Control),
    /// Kept only for a record that denies unknown fields, so that serde refuses it.
    Unknown(String),
}

/// A field, and the values that were sent for it.
pub(super) struct Control {
    pub field: &'static Field,
    pub layout: &'static Layout,
    pub values: Vec<String>,
    /// For each value that was sent as `key[index]`, that index.
    indexes: Vec<u64>,
    /// Why a key that names the field cannot fill it.
    pub fault: Option<ReadError>,
    /// Only a field that a function of the user's reads has one.
    pub guess: Option<Guess>,
    /// Whether it belongs to a flattened `Option` of a record.
    pub is_in_option: bool,
    /// Whether serde gives its name to an earlier field.
    is_shadowed: bool,
    /// The position of its first pair.
    position: usize,
}

/// The entries that serde should see, in the order of the form.
pub(super) fn gather(
    record: &Record,
    pairs: impl Iterator<Item = Result<Pair, ReadError>>,
) -> Result<Vec<Entry>, ReadError> {
    let (mut controls, mut options) = (Vec::new(), Vec::new());
    add_controls(record, false, &mut controls, &mut options);
    let mut unknown = Vec::<(usize, String)>::new();
    let most_unknown = if record.denies_unknown() { MAX_ERRORS + 1 } else { 1 };
    for (position, pair) in pairs.enumerate() {
        let (key, value) = pair?;
        // The longest name wins, since a field may be called `a[0]` beside one called `a`.
        let named = controls.iter_mut().filter_map(|one| Some((one.after_name(&key)?, one)));
        match named.min_by_key(|(suffix, _)| suffix.len()) {
            Some((suffix, control)) => {
                control.position = control.position.min(position);
                control.add(&key, suffix, value.map_err(|error| error.in_field(&key))?);
            }
            None if key == CHARSET_KEY => {}
            None if unknown.len() < most_unknown
                && unknown.iter().all(|(_, seen)| *seen != key) =>
            {
                unknown.push((position, key));
            }
            None => {}
        }
    }
    // `curl -d` sends JSON under this media type, and it must not read as a form left blank.
    if let Some((_, key)) = unknown.first()
        && key.starts_with(['{', '[', '<'])
        && controls.iter().all(|control| control.position == NOT_SENT)
    {
        let names: Vec<_> = controls.iter().map(|control| control.field.name()).collect();
        return Err(ReadError::expected(format_args!("the form fields {}", names.join(", ")), key));
    }
    controls.iter_mut().for_each(Control::sort_by_index);
    for option in options {
        settle_option(&mut controls[option]);
    }
    let given = controls.into_iter().filter(Control::is_given);
    let mut entries: Vec<_> = given.map(|given| (given.position, Entry::Known(given))).collect();
    if record.denies_unknown() {
        entries.extend(unknown.into_iter().map(|(at, key)| (at, Entry::Unknown(key))));
    }
    entries.sort_by_key(|(position, _)| *position);
    Ok(entries.into_iter().map(|(_, entry)| entry).collect())
}

/// Adds a control for each field, and to `options` the controls of each flattened `Option`.
fn add_controls(
    record: &Record,
    is_in_verbatim: bool,
    controls: &mut Vec<Control>,
    options: &mut Vec<Range<usize>>,
) {
    // serde gives a name to the record's own field before any flattened one.
    let own = record.fields().iter().filter(|field| !field.is_flattened());
    for field in own.chain(record.fields().iter().filter(|field| field.is_flattened())) {
        let (layout, is_verbatim) = (field.shape().read(), is_in_verbatim || is_verbatim(field));
        match layout.required(Side::Read).kind() {
            Kind::Record(inner) if field.is_flattened() => {
                let start = controls.len();
                add_controls(inner, is_verbatim, controls, options);
                if matches!(layout.kind(), Kind::Option(_)) && !is_verbatim {
                    options.push(start..controls.len());
                }
            }
            _ => controls.push(Control {
                field,
                layout,
                values: Vec::new(),
                indexes: Vec::new(),
                fault: None,
                guess: is_verbatim.then(Guess::default),
                is_in_option: false,
                is_shadowed: controls.iter().any(|it| it.after_name(field.name()) == Some("")),
                position: NOT_SENT,
            }),
        }
    }
}

/// serde makes a flattened `Option` `None` after any error in it. That is right for a part of the
/// form that was left blank, but one that was filled in must be read or refused.
fn settle_option(controls: &mut [Control]) {
    let is_blank = |control: &Control| {
        control.fault.is_none() && control.values.iter().all(|value| value.trim().is_empty())
    };
    let is_filled = !controls.iter().all(is_blank);
    // Those of an inner `Option` are settled already.
    for control in controls.iter_mut().filter(|control| !control.is_in_option) {
        control.is_in_option = true;
        let is_required =
            !control.field.has_default() && !matches!(control.layout.kind(), Kind::Option(_));
        if !is_filled && is_required && !can_be_blank(control.layout) {
            control.values.clear();
        } else if is_filled && is_required && !control.is_given() {
            let name = control.field.name();
            control.fault = Some(ReadError::mismatch(format!("the field \"{name}\" is missing")));
        }
    }
}

/// Whether a blank is a value of this layout, or of its items.
fn can_be_blank(layout: &Layout) -> bool {
    match layout.kind() {
        Kind::List(item) => can_be_blank(item.read()),
        Kind::Scalar(Scalar::Bytes) => !is_upload(layout),
        kind => matches!(kind, Kind::Option(_)) || is_free_text(layout),
    }
}

/// Whether spaces and emptiness mean something in a value of this layout.
fn is_free_text(layout: &Layout) -> bool {
    matches!(
        layout.required(Side::Read).kind(),
        Kind::Scalar(Scalar::Text | Scalar::Char) | Kind::Dynamic
    )
}

impl Control {
    /// What follows the field's name in `key`, such as `[0]`, if the key names this field.
    fn after_name<'k>(&self, key: &'k str) -> Option<&'k str> {
        let names = self.field.aliases().iter().copied().chain([self.field.name()]);
        let suffixes = names.filter_map(|name| key.strip_prefix(name));
        let is_suffix = |rest: &&str| rest.is_empty() || rest.starts_with(['[', '.']);
        suffixes.filter(is_suffix).min_by_key(|rest| rest.len())
    }

    fn add(&mut self, key: &str, suffix: &str, value: String) {
        let is_list = matches!(self.layout.required(Side::Read).kind(), Kind::List(_));
        let index = || suffix.strip_prefix('[')?.strip_suffix(']')?.parse().ok();
        match (suffix, index().filter(|_| is_list)) {
            // jQuery and PHP add `[]` to the name of a list.
            ("" | "[]", _) => {}
            (_, Some(index)) => self.indexes.push(index),
            _ if self.fault.is_some() => return,
            _ => {
                let name = self.field.name();
                let expected = match is_list {
                    true => format!("the key {name}, {name}[] or {name}[0] for a list's item"),
                    false => format!("one value under the key {name}"),
                };
                self.fault = Some(ReadError::expected(expected, key));
                return;
            }
        }
        self.values.push(value);
    }

    /// Gaps are closed, since a page leaves one when it removes a row.
    fn sort_by_index(&mut self) {
        if self.indexes.is_empty() || self.fault.is_some() {
            return;
        }
        let is_mixed = self.indexes.len() < self.values.len();
        let mut items: Vec<_> = self.indexes.drain(..).zip(self.values.drain(..)).collect();
        items.sort_by_key(|(index, _)| *index);
        let repeated = items.windows(2).find(|pair| pair[0].0 == pair[1].0);
        let fault = match repeated {
            _ if is_mixed => Some("some items have an index and some do not".to_owned()),
            repeated => repeated.map(|pair| format!("the index {} is given twice", pair[0].0)),
        };
        self.fault = fault.map(ReadError::mismatch);
        self.values.extend(items.into_iter().map(|(_, value)| value));
    }

    /// Whether serde should see the field at all, or fill it in itself.
    fn is_given(&self) -> bool {
        match (self.values.as_slice(), self.layout.kind()) {
            _ if self.fault.is_some() => true,
            ([], Kind::List(_) | Kind::Scalar(Scalar::Bool)) => {
                !(self.field.has_default() || self.is_shadowed)
            }
            ([], _) => false,
            ([only], kind) if only.is_empty() && !matches!(kind, Kind::Option(_)) => {
                let is_binary = matches!(kind, Kind::Scalar(Scalar::Bytes));
                !self.field.has_default() || is_free_text(self.layout) || is_binary
            }
            _ => true,
        }
    }
}
