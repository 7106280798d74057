//! `12.0` where the type has an integer. JSON has one kind of number, and pandas and spreadsheets
//! write whole ones so, but serde refuses them.

use conneg_core::shape::{Kind, Layout, Scalar, Side};

use super::raw;
use crate::members::Members;

/// `text` with the `.0` of each such number turned into spaces, if it has any.
pub(super) fn without_zero_fractions(text: &str, layout: &'static Layout) -> Option<String> {
    let mut fractions = Vec::new();
    collect(text.trim_ascii(), layout, &mut fractions);
    let mut mended = (!fractions.is_empty()).then(|| text.as_bytes().to_vec())?;
    for fraction in fractions {
        let start = fraction.as_ptr().addr() - text.as_ptr().addr();
        mended[start..start + fraction.len()].fill(b' ');
    }
    String::from_utf8(mended).ok()
}

fn collect<'a>(value: &'a str, layout: &'static Layout, fractions: &mut Vec<&'a str>) {
    if !value.contains(".0") {
        return;
    }
    let layout = layout.required(Side::Read);
    match layout.kind() {
        Kind::Scalar(Scalar::Integer { .. }) => {
            let fraction = value.find('.').map(|point| &value[point..]);
            fractions
                .extend(fraction.filter(|fraction| {
                    fraction.trim_end_matches('0') == "." && fraction.len() > 1
                }));
        }
        Kind::List(item) => {
            let _ = raw::for_each_item(value, |value| collect(value, item.read(), fractions));
        }
        Kind::Tuple(fields) => {
            let mut layouts = fields.iter().map(|field| field.shape().read());
            let _ = raw::for_each_item(value, |value| {
                collect(value, layouts.next().unwrap_or(Layout::DYNAMIC), fractions);
            });
        }
        Kind::Record(_) | Kind::Map(..) | Kind::Enum(_) if value.starts_with('{') => {
            let fields = raw::fields(value).unwrap_or_default();
            let mut members = Members::of(layout, Side::Read);
            members.select_all(|_, tag| {
                let (_, variant) = fields.iter().find(|(name, _)| name == tag.name)?;
                Some(variant.trim_matches('"'))
            });
            for (name, value) in &fields {
                let layout = members
                    .get(name)
                    .map(|member| member.layout)
                    .or(members.rest.map(|(_, rest)| rest));
                collect(value, layout.unwrap_or(Layout::DYNAMIC), fractions);
            }
        }
        _ => {}
    }
}
