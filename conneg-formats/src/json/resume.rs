//! Takes a pass over JSON to the place where the last one ended.

use conneg_core::__private::{Bookmark, Guide};
use conneg_core::ReadError;

use super::scanner::Scanner;

/// Passes the checked parts of the list or object that has just been entered, and says whether
/// there were none.
#[cold]
pub(super) fn resume(
    scanner: &mut Scanner<'_>,
    guide: &Guide,
    closing: u8,
) -> Result<bool, ReadError> {
    let (start, count) = (scanner.at, guide.take_skipped());
    if count == 0 {
        return Ok(true);
    }
    let bookmark = guide.bookmark(start).unwrap_or(Bookmark { count: 0, offset: start });
    scanner.at = bookmark.offset;
    for index in bookmark.count..count {
        scanner.has_part(index == 0, closing)?;
        skip_part(scanner, guide, closing)?;
    }
    guide.keep(start, Bookmark { count, offset: scanner.at });
    guide.refund(scanner.at - start);
    Ok(false)
}

/// Passes a part by the bookmarks within it, or a deep one would be scanned once for each level.
fn skip_part(scanner: &mut Scanner<'_>, guide: &Guide, closing: u8) -> Result<(), ReadError> {
    scanner.skip_key(closing)?;
    let closing = match scanner.peek() {
        b'[' => b']',
        b'{' => b'}',
        _ => return scanner.skip(),
    };
    let bookmark = guide.bookmark(scanner.at + 1);
    scanner.at = bookmark.map_or(scanner.at + 1, |bookmark| bookmark.offset);
    let mut is_first = bookmark.is_none();
    // The body has been checked, so this goes no deeper than the limit.
    while scanner.has_part(std::mem::take(&mut is_first), closing)? {
        skip_part(scanner, guide, closing)?;
    }
    Ok(())
}
