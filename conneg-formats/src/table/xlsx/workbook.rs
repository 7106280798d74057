//! What a workbook's sheets share: their list, the strings, the number formats and the date system.

use std::collections::HashMap;
use std::sync::Arc;

use conneg_core::ReadError;

use super::archive::Archive;
use super::budget::Budget;
use super::markup::Markup;
use super::mask::{self, Mask};
use super::number_format::NumberFormat;

/// What a listed sheet, relationship or mask takes in memory beyond its XML, against the cap.
const ENTRY_BYTES: usize = 256;

#[derive(Default)]
pub(super) struct Workbook {
    /// The sheets that have cells, in the order of their tabs.
    pub tabs: Vec<Tab>,
    pub strings: Strings,
    /// The format of each cell style.
    pub formats: Vec<NumberFormat>,
    /// What the format of each style shows, unless that is a date or the bare value.
    masks: Vec<Option<Arc<Mask>>>,
    pub is_1904: bool,
    /// Whether the program that wrote it leaves formulas to be worked out when it is opened.
    pub is_uncalculated: bool,
}

pub(super) struct Tab {
    pub name: String,
    pub is_visible: bool,
    /// The part with its cells.
    pub part: String,
}

/// Many strings in one allocation.
#[derive(Default)]
pub(super) struct Strings {
    /// Text that is appended here becomes a string with [`finish`](Self::finish).
    pub text: String,
    ends: Vec<u32>,
}

impl Strings {
    /// Ends a string, and returns its index. The cap keeps the text's length within 32 bits.
    #[inline]
    pub fn finish(&mut self) -> u32 {
        self.ends.push(self.text.len() as u32);
        self.ends.len() as u32 - 1
    }

    #[inline]
    pub fn get(&self, index: u32) -> Option<&str> {
        let start =
            index.checked_sub(1).map_or(Some(&0), |before| self.ends.get(before as usize))?;
        self.text.get(*start as usize..*self.ends.get(index as usize)? as usize)
    }
}

/// A link from one part to another.
pub(super) struct Relationship {
    /// The last word of its type, which is the same in the strict and the usual namespace.
    pub kind: String,
    pub part: String,
}

impl Workbook {
    /// `is_wanted` picks the sheets that may be read.
    pub fn read(
        archive: &mut Archive<'_>,
        is_wanted: impl Fn(&Tab) -> bool,
    ) -> Result<Self, ReadError> {
        let main = part_of_kind(&relationships(archive, "")?, "officeDocument");
        let main = main.filter(|name| !name.ends_with(".bin"));
        let main = main.ok_or_else(|| archive.not_a_workbook())?;
        let related = relationships(archive, &main)?;
        let mut workbook = Self::default();
        workbook.read_tabs(&archive.required_part(&main)?, &related, archive)?;
        let [strings, styles] = ["sharedStrings", "styles"].map(|it| part_of_kind(&related, it));
        let sheets = workbook.tabs.iter().filter(|tab| is_wanted(tab)).map(|tab| tab.part.as_str());
        let parts: Vec<_> = sheets.chain(strings.as_deref()).chain(styles.as_deref()).collect();
        archive.check_sizes(&parts)?;
        if let Some(part) = strings
            && let Some(text) = archive.part(&part)?
        {
            workbook.read_strings(&text)?;
        }
        if let Some(part) = styles {
            workbook.read_formats(&archive.required_part(&part)?, &mut archive.budget)?;
        }
        Ok(workbook)
    }

    #[inline]
    pub fn mask(&self, style: u32) -> Option<&Mask> {
        self.masks.get(style as usize)?.as_deref()
    }

    fn read_tabs(
        &mut self,
        text: &str,
        related: &HashMap<String, Relationship>,
        archive: &mut Archive<'_>,
    ) -> Result<(), ReadError> {
        let mut markup = Markup::new(text);
        let root = markup.root()?;
        if root.name() != "workbook" {
            return Err(archive.not_a_workbook());
        }
        while let Some(section) = markup.child(&root)? {
            let is_set = |name| matches!(section.attribute(name).as_deref(), Some("1" | "true"));
            self.is_1904 |= section.name() == "workbookPr" && is_set("date1904");
            self.is_uncalculated |= section.name() == "calcPr" && is_set("fullCalcOnLoad");
            while section.name() == "sheets"
                && let Some(sheet) = markup.child(&section)?
            {
                let link = sheet.attribute("id").and_then(|id| related.get(&*id));
                if let Some(link) = link.filter(|link| link.kind == "worksheet") {
                    archive.budget.spend(ENTRY_BYTES + link.part.len())?;
                    self.tabs.push(Tab {
                        // Each error holds a copy of it.
                        name: ReadError::excerpt(&sheet.attribute("name").unwrap_or_default()),
                        is_visible: sheet.attribute("state").is_none_or(|state| state == "visible"),
                        part: link.part.clone(),
                    });
                }
            }
        }
        Ok(())
    }

    fn read_strings(&mut self, text: &str) -> Result<(), ReadError> {
        let mut markup = Markup::new(text);
        let root = markup.root()?;
        while let Some(item) = markup.child(&root)? {
            if item.name() == "si" {
                markup.string(&item, &mut self.strings.text)?;
                self.strings.finish();
            }
        }
        Ok(())
    }

    fn read_formats(&mut self, text: &str, budget: &mut Budget) -> Result<(), ReadError> {
        let (mut markup, mut known) = (Markup::new(text), HashMap::new());
        let root = markup.root()?;
        while let Some(section) = markup.child(&root)? {
            while let Some(item) = markup.child(&section)? {
                let id = || item.attribute("numFmtId").and_then(|id| id.parse().ok()).unwrap_or(0);
                match (section.name(), item.name()) {
                    ("numFmts", "numFmt") => {
                        let code = item.attribute("formatCode").unwrap_or_default();
                        budget.spend(ENTRY_BYTES + 4 * code.len())?;
                        let format = NumberFormat::parse(&code);
                        let has_mask =
                            matches!(format, NumberFormat::General | NumberFormat::Digits { .. })
                                && !code.is_empty()
                                && !code.eq_ignore_ascii_case("general");
                        known
                            .insert(id(), (format, has_mask.then(|| Arc::new(Mask::parse(&code)))));
                    }
                    ("cellXfs", "xf") => {
                        let id = id();
                        budget.spend(size_of::<(NumberFormat, Arc<Mask>)>())?;
                        if let Some(code) = mask::built_in(id) {
                            let mask = || Some(Arc::new(Mask::parse(code)));
                            known.entry(id).or_insert_with(|| (NumberFormat::built_in(id), mask()));
                        }
                        let (format, mask) =
                            known.get(&id).cloned().unwrap_or((NumberFormat::built_in(id), None));
                        self.formats.push(format);
                        self.masks.push(mask);
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }
}

/// The links from the part `from`, or with `""` from the archive itself, by their ids.
pub(super) fn relationships(
    archive: &mut Archive<'_>,
    from: &str,
) -> Result<HashMap<String, Relationship>, ReadError> {
    let (folder, file) = from.rsplit_once('/').unwrap_or(("", from));
    let mut links = HashMap::new();
    let Some(text) = archive.part(&format!("{folder}/_rels/{file}.rels"))? else {
        return Ok(links);
    };
    let mut markup = Markup::new(&text);
    let root = markup.root()?;
    while let Some(link) = markup.child(&root)? {
        archive.budget.spend(ENTRY_BYTES + folder.len())?;
        let [id, kind, target] =
            ["Id", "Type", "Target"].map(|name| link.attribute(name).unwrap_or_default());
        let kind = kind.rsplit('/').next().unwrap_or_default().to_owned();
        links.insert(id.into_owned(), Relationship { kind, part: resolve(folder, &target) });
    }
    Ok(links)
}

fn part_of_kind(links: &HashMap<String, Relationship>, kind: &str) -> Option<String> {
    links.values().filter(|link| link.kind == kind).map(|link| &link.part).min().cloned()
}

/// The name of the part that a link in `folder` leads to.
fn resolve(folder: &str, target: &str) -> String {
    let mut path = if target.starts_with('/') { String::new() } else { folder.to_owned() };
    for step in target.split('/') {
        match step {
            "" | "." => {}
            ".." => path.truncate(path.rfind('/').unwrap_or(0)),
            _ => path.extend(["/", step]),
        }
    }
    path
}
