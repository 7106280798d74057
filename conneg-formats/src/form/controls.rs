//! Sorts a form's pairs by the field that each one fills.

use conneg_core::__private::sort_by_key;
use conneg_core::shape::{Field, Kind, Layout, Scalar, Side};
use conneg_core::{MAX_ERRORS, ReadError};

use super::files::is_upload;
use super::pairs::{CHARSET_KEY, Pair};
use crate::members::{Member, Members};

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

    /// Whether it belongs to a flattened `Option` of a record.
    pub is_in_option: bool,
    pub member: &'static Member,
    /// The position of its first pair.
    position: usize,
}

/// The entries that serde should see, in the order of the form.
pub(super) fn gather(
    record: &'static Layout,
    pairs: impl Iterator<Item = Result<Pair, ReadError>>,
) -> Result<Vec<Entry>, ReadError> {
    let members = Members::of(record, Side::Read);
    let mut controls: Vec<_> = members.fields().map(Control::new).collect();
    // serde gives a name to the record's own field before any flattened one.
    sort_by_key(&mut controls, |control| control.member.part);
    let denies_unknown = matches!(record.kind(), Kind::Record(it) if it.denies_unknown());
    let mut unknown = Vec::<(usize, String)>::new();
    let most_unknown = if denies_unknown { MAX_ERRORS + 1 } else { 1 };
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
    for option in members.parts().iter().rev().filter(|it| it.is_option && !it.common.is_verbatim) {
        let first_of = |part| controls.partition_point(|control| control.member.part < part);
        let within = first_of(option.span.start)..first_of(option.span.end);
        settle_option(&mut controls[within]);
    }
    let given = controls.into_iter().filter(Control::is_given);
    let mut entries: Vec<_> = given.map(|given| (given.position, Entry::Known(given))).collect();
    if denies_unknown {
        entries.extend(unknown.into_iter().map(|(at, key)| (at, Entry::Unknown(key))));
    }
    sort_by_key(&mut entries, |(position, _)| *position);
    Ok(entries.into_iter().map(|(_, entry)| entry).collect())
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
        let is_required = control.member.is_required_by_owner();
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
    fn new((field, member): (&'static Field, &'static Member)) -> Self {
        Self {
            field,
            layout: member.layout,
            values: Vec::new(),
            indexes: Vec::new(),
            fault: None,

            is_in_option: false,
            member,
            position: NOT_SENT,
        }
    }

    /// What follows the field's name in `key`, such as `[0]`, if the key names this field.
    fn after_name<'k>(&self, key: &'k str) -> Option<&'k str> {
        let suffixes = self.member.names().filter_map(|name| key.strip_prefix(name));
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
        sort_by_key(&mut items, |(index, _)| *index);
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
                !(self.field.has_default() || self.member.is_shadowed)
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
