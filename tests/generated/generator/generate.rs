//! Makes up types. It avoids most of what serde or conneg refuses to compile, and the rest is dropped
//! when the compiler names it.

use generated::Random;

use crate::model::{BRACES, Declaration, Field, PARENTHESES, Type, Variant};
use crate::vocabulary::*;

/// How many declarations deep a type can be.
const DEPTH: usize = 3;

/// A declaration with those of its fields.
pub fn declaration(seed: u64) -> Declaration {
    let mut random = Random(seed);
    // Few types would fit a table by chance.
    let is_table = random.percent(25);
    let mut generator = Generator { random, is_table, depth: 0, count: 0 };
    if is_table { generator.declare(Generator::record) } else { generator.any_declaration() }
}

struct Generator {
    random: Random,
    is_table: bool,
    depth: usize,
    count: usize,
}

fn serde(arguments: &str) -> String {
    format!("#[serde({arguments})]")
}

fn mark(arguments: &str) -> String {
    format!("#[representable({arguments})]")
}

fn of<const N: usize>(pattern: &'static str, arguments: [Type; N]) -> Type {
    Type::Known(pattern, arguments.into())
}

fn has(attributes: &[String], word: &str) -> bool {
    attributes.iter().any(|attribute| attribute.contains(word))
}

fn unnamed(ty: Type) -> Field {
    Field { name: "", attributes: Vec::new(), ty, is_parameter: false }
}

/// An untagged variant can have none of XML's marks but `attribute` and `repeated`.
fn remove_marks_of_untagged(declaration: &mut Declaration) {
    let is_allowed = |attribute: &String| {
        !attribute.contains("#[representable")
            || ["(as = ", "(attribute)", "(repeated)"].iter().any(|it| attribute.contains(it))
    };
    for variant in &mut declaration.variants {
        if has(&declaration.attributes, "untagged") || has(&variant.attributes, "untagged") {
            variant.attributes.retain(is_allowed);
            variant.fields.iter_mut().for_each(|field| field.attributes.retain(is_allowed));
        }
    }
}

impl Generator {
    /// So many times in a hundred, adds `serde(key = "…")` with one of `values`.
    fn set(&mut self, attributes: &mut Vec<String>, chance: usize, key: &str, values: &[&str]) {
        if self.random.percent(chance) {
            attributes.push(serde(&format!("{key} = {:?}", self.random.pick(values))));
        }
    }

    fn name_in_xml(&mut self, attributes: &mut Vec<String>, element: usize, namespace: usize) {
        if self.random.percent(element) {
            attributes.push(mark(&format!("element = {:?}", self.random.pick(ELEMENTS))));
        }
        if self.random.percent(namespace) {
            attributes.push(mark(self.random.pick(NAMESPACES)));
        }
    }

    fn declare(&mut self, fill: impl FnOnce(&mut Self, &mut Declaration)) -> Declaration {
        let name = format!("T{}", self.count);
        let mut declaration =
            Declaration { name, attributes: Vec::new(), is_enum: false, variants: Vec::new() };
        (self.count, self.depth) = (self.count + 1, self.depth + 1);
        fill(self, &mut declaration);
        self.depth -= 1;
        self.set(&mut declaration.attributes, 5, "rename", RENAMES);
        if !has(&declaration.attributes, "transparent") {
            self.name_in_xml(&mut declaration.attributes, 5, 8);
        }
        let mut fields = declaration.variants.iter_mut().flat_map(|variant| &mut variant.fields);
        let can_be_parameter = |field: &&mut Field| {
            field.attributes.is_empty() && !field.ty.spelling().contains("Self")
        };
        if let Some(field) = fields.find(can_be_parameter) {
            field.is_parameter = self.random.percent(8);
        }
        declaration
    }

    fn nested(&mut self, fill: impl FnOnce(&mut Self, &mut Declaration)) -> Type {
        Type::Declared(self.declare(fill).into())
    }

    fn can_nest(&self) -> bool {
        self.depth < DEPTH && self.count < 6
    }

    fn any_declaration(&mut self) -> Declaration {
        match self.random.below(20) {
            0..8 => self.declare(Self::record),
            8..16 => self.declare(Self::choices),
            16 => self.declare(Self::names),
            _ => self.declare(Self::tuple),
        }
    }

    fn record(&mut self, declaration: &mut Declaration) {
        let (fields, attributes) = (self.fields(""), &mut declaration.attributes);
        self.set(attributes, 15, "rename_all", CASES);
        self.set(attributes, 6, "default", &["usual"]);
        self.set(attributes, 3, "tag", &["kind"]);
        attributes.extend(self.random.percent(6).then(|| mark("omit_none")));
        if self.random.percent(10) && !fields.iter().any(|field| has(&field.attributes, "flatten"))
        {
            attributes.push(serde("deny_unknown_fields"));
        }
        declaration.variants.push(Variant { brackets: BRACES, fields, ..Variant::default() });
    }

    /// A unit struct, a newtype or a tuple struct.
    fn tuple(&mut self, declaration: &mut Declaration) {
        let count = if self.is_table { 1 } else { self.random.pick(&[0, 1, 1, 1, 2]) };
        if count == 1 && self.random.percent(30) {
            declaration.attributes.push(serde("transparent"));
        }
        let fields = (0..count).map(|_| self.unmarked_field()).collect();
        let brackets = PARENTHESES.filter(|_| count > 0);
        declaration.variants.push(Variant { brackets, fields, ..Variant::default() });
    }

    /// An enum of unit variants.
    fn names(&mut self, declaration: &mut Declaration) {
        self.variants(declaration, |_| Variant::default());
    }

    fn choices(&mut self, declaration: &mut Declaration) {
        let tag = self.random.pick(TAGS);
        let tagging = match self.random.below(10) {
            0..3 => String::new(),
            3..6 => format!("tag = {tag:?}"),
            6 => format!("tag = {tag:?}, content = {:?}", self.random.pick(&["c", "value", "T"])),
            _ => "untagged".into(),
        };
        self.tagged(declaration, &tagging, tag);
    }

    fn tagged(&mut self, declaration: &mut Declaration, tagging: &str, tag: &str) {
        let is_internal = tagging.starts_with("tag") && !tagging.contains("content");
        declaration.attributes.extend((!tagging.is_empty()).then(|| serde(tagging)));
        self.set(&mut declaration.attributes, 5, "rename_all_fields", CASES);
        if self.random.percent(5) {
            declaration.attributes.push(serde("deny_unknown_fields"));
        }
        self.variants(declaration, |this| {
            let (brackets, fields) = match this.random.below(10) {
                0..2 => (None, Vec::new()),
                2..5 if is_internal => (PARENTHESES, vec![unnamed(this.members())]),
                2..5 => (PARENTHESES, vec![this.unmarked_field()]),
                5 if !is_internal => {
                    (PARENTHESES, vec![this.unmarked_field(), this.unmarked_field()])
                }
                _ => (BRACES, this.fields(tag)),
            };
            Variant { brackets, fields, ..Variant::default() }
        });
        let last = declaration.variants.last_mut().unwrap();
        if tagging != "untagged" && self.random.percent(15) {
            last.attributes.push(serde("untagged"));
        } else if tagging.starts_with("tag") && last.brackets.is_none() && self.random.percent(40) {
            last.attributes.push(serde("other"));
        }
        let is_untagged = |attributes: &[String]| has(attributes, "untagged");
        let mut has_data = false;
        for variant in &mut declaration.variants {
            has_data |= variant.brackets.is_some();
            if is_untagged(&declaration.attributes) || is_untagged(&variant.attributes) {
                return remove_marks_of_untagged(declaration);
            }
        }
        if has_data && self.random.percent(15) {
            declaration.attributes.push(mark("xsi_type"));
        }
    }

    fn variants(&mut self, declaration: &mut Declaration, data: impl Fn(&mut Self) -> Variant) {
        declaration.is_enum = true;
        self.set(&mut declaration.attributes, 15, "rename_all", CASES);
        let (first, count) =
            (self.random.below(VARIANTS.len()), self.random.pick(&[1, 2, 2, 2, 3, 3]));
        for name in VARIANTS.iter().cycle().skip(first).take(count) {
            let mut variant = Variant { name, ..data(self) };
            self.set(&mut variant.attributes, 8, "rename", RENAMES);
            self.set(&mut variant.attributes, 3, "alias", VARIANTS);
            self.name_in_xml(&mut variant.attributes, 6, 3);
            // An earlier alias would make this variant dead code, as rustc warns.
            let alias = serde(&format!("alias = {name:?}"));
            declaration.variants.iter_mut().for_each(|it| it.attributes.retain(|it| *it != alias));
            declaration.variants.push(variant);
        }
    }

    /// Named fields, none of them called `tag`.
    fn fields(&mut self, tag: &str) -> Vec<Field> {
        let mut fields = Vec::<Field>::new();
        for _ in 0..self.random.pick(&[1, 1, 2, 2, 2, 3, 3, 4]) {
            // Variants that share their names are the hard ones to tell apart.
            let among = self.random.pick(&[3, FIELDS.len()]);
            let name = self.random.pick(&FIELDS[..among]);
            if name.trim_start_matches("r#") != tag && fields.iter().all(|field| field.name != name)
            {
                let mut field = Field { name, ..self.marked_field(&fields) };
                if !has(&field.attributes, "flatten") {
                    self.modify(&mut field);
                }
                fields.push(field);
            }
        }
        fields
    }

    /// A field whose type is chosen to suit a mark, or `flatten`.
    fn marked_field(&mut self, earlier: &[Field]) -> Field {
        let has_text = earlier.iter().any(|field| has(&field.attributes, "(text)"));
        let (attribute, ty) = match self.random.below(100) {
            chance if chance < 8 || has_text => (mark("attribute"), self.cell()),
            8..10 => (mark(self.random.pick(ATTRIBUTES)), self.cell()),
            10..15 if earlier.iter().all(|it| has(&it.attributes, "(attribute")) => {
                (mark("text"), self.cell())
            }
            15..35 if self.is_table && self.can_nest() => {
                let attribute =
                    if self.random.percent(50) { serde("flatten") } else { mark("columns") };
                let record = self.nested(Self::record);
                (attribute, self.perhaps_optional(record))
            }
            // A form can have this, though a table cannot.
            36..42 if self.is_table => return unnamed(of("Vec<_>", [self.cell()])),
            _ if self.is_table => return self.unmarked_field(),
            15..29 => {
                let members = self.members();
                let is_map = members.spelling().starts_with("BTreeMap");
                let optional = self.perhaps_optional(members.clone());
                // serde makes a flattened map `None` only by dropping an error.
                (serde("flatten"), if is_map { members } else { optional })
            }
            29..36 => (mark("repeated"), of("Vec<_>", [self.any_type()])),
            36..39 => (mark(r#"item = "part""#), of("Vec<_>", [self.any_type()])),
            39..42 => (mark("keyed"), self.map()),
            42 => {
                let map = of("BTreeMap<_, _>", [Type::leaf("String"), self.any_type()]);
                (format!("{} {}", serde("flatten"), mark("keyed")), map)
            }
            43..49 if self.can_nest() => {
                let (tagging, tag) = self.random.pick(&[
                    ("", ""),
                    ("", ""),
                    (r#"tag = "kind""#, "kind"),
                    (r#"tag = "t", content = "c""#, "t"),
                ]);
                let choices = self.nested(|this, declaration| {
                    this.tagged(declaration, tagging, tag);
                    let last = declaration.variants.last_mut().unwrap();
                    last.attributes.retain(|attribute| !attribute.contains("untagged"));
                });
                match self.random.percent(40) {
                    true => (mark("choice, repeated"), of("Vec<_>", [choices])),
                    false => (mark("choice"), self.perhaps_optional(choices)),
                }
            }
            49..51 => {
                return unnamed(Type::leaf(self.random.pick(&["Option<Box<Self>>", "Vec<Self>"])));
            }
            51..54 => (mark("omit_none"), of("Option<_>", [self.any_type()])),
            _ => return self.unmarked_field(),
        };
        Field { attributes: vec![attribute], ..unnamed(ty) }
    }

    fn unmarked_field(&mut self) -> Field {
        let (ty, with, written) = match self.random.below(100) {
            0..2 => (
                "u32",
                serde(r#"serialize_with = "display", deserialize_with = "parse""#),
                "String",
            ),
            2..14 => {
                let count = if self.is_table { SCALAR_ADAPTERS } else { ADAPTERS.len() };
                let (ty, adapter, written) = self.random.pick(&ADAPTERS[..count]);
                (ty, serde(&format!("with = \"As::<{adapter}>\"")), written)
            }
            _ => return unnamed(self.any_type()),
        };
        // The two are one attribute, so that shrinking never leaves an untrue `as`.
        let is_described = self.is_table || self.random.percent(50);
        let attribute = if is_described {
            format!("{with} {}", mark(&format!("as = {written}")))
        } else {
            with
        };
        Field { attributes: vec![attribute], ..unnamed(Type::leaf(ty)) }
    }

    /// Renames a field, and gives it defaults and ways to be skipped.
    fn modify(&mut self, Field { attributes, ty, .. }: &mut Field) {
        let spelling = ty.spelling();
        let is_empty = [
            ("Option<", "Option::is_none"),
            ("Vec<", "Vec::is_empty"),
            ("BTreeMap<", "BTreeMap::is_empty"),
            ("String", "String::is_empty"),
        ];
        let is_empty = is_empty.iter().find(|(start, _)| spelling.starts_with(start));
        let has_default = is_empty.is_some() || SCALARS.contains(&spelling.as_str());
        let skip_if = |test| format!("skip_serializing_if = {test:?}");
        let can_be_skipped = !has(attributes, "representable");
        let arguments = match (self.random.below(100), is_empty) {
            (0..8, _) if has_default => "default".into(),
            (8..14, _) => r#"default = "usual""#.into(),
            (14..19, _) => format!(r#"default = "usual", {}"#, skip_if("is_usual")),
            (19..21, _) if can_be_skipped => r#"skip, default = "usual""#.into(),
            (21..24, _) if can_be_skipped => r#"skip_deserializing, default = "usual""#.into(),
            (24..26, _) if can_be_skipped => r#"skip_serializing, default = "usual""#.into(),
            (26..44, Some((_, test))) => format!("default, {}", skip_if(test)),
            (44..56, Some((_, test @ "Option::is_none"))) => skip_if(test),
            _ => String::new(),
        };
        if !["text", "choice", "columns", "attribute"].iter().any(|mark| has(attributes, mark)) {
            self.name_in_xml(attributes, 4, 4);
        }
        attributes.extend((!arguments.is_empty()).then(|| serde(&arguments)));
        self.set(attributes, 12, "rename", RENAMES);
        self.set(attributes, 4, "alias", &["id", "name", "Id", "other"]);
    }

    fn perhaps_optional(&mut self, ty: Type) -> Type {
        if self.random.percent(25) { of("Option<_>", [ty]) } else { ty }
    }

    /// What fits a cell or an attribute.
    fn cell(&mut self) -> Type {
        let scalar = match self.random.below(100) {
            0..6 if self.can_nest() => self.nested(Self::names),
            6..10 if self.can_nest() && self.is_table => return self.nested(Self::tuple),
            10..18 => Type::leaf(self.random.pick(OTHER_SCALARS)),
            _ => Type::leaf(self.random.pick(SCALARS)),
        };
        self.perhaps_optional(scalar)
    }

    fn map(&mut self) -> Type {
        of("BTreeMap<_, _>", [Type::leaf(self.random.pick(KEYS)), self.any_type()])
    }

    /// What can be flattened, or stand beside a tag.
    fn members(&mut self) -> Type {
        match self.random.below(10) {
            0..4 if self.can_nest() => self.nested(Self::record),
            4..7 if self.can_nest() => self.nested(Self::choices),
            7 => Type::leaf(self.random.pick(&["BTreeMap<String, Value>", "Value", "ViaMap"])),
            _ => of("BTreeMap<_, _>", [Type::leaf("String"), self.any_type()]),
        }
    }

    fn any_type(&mut self) -> Type {
        match self.random.below(100) {
            _ if self.is_table => self.cell(),
            0..22 if self.can_nest() => Type::Declared(self.any_declaration().into()),
            22..31 => of("Vec<_>", [self.any_type()]),
            31..37 => of("Option<_>", [self.any_type()]),
            37..42 => self.map(),
            42..44 => of(self.random.pick(&["Box<_>", "[_; 2]"]), [self.any_type()]),
            44..47 => of(
                self.random.pick(&["(_, _)", "(_, _)", "Result<_, _>"]),
                [self.any_type(), self.any_type()],
            ),
            47 => of("BTreeSet<_>", [Type::leaf(self.random.pick(KEYS))]),
            48..56 => Type::leaf(self.random.pick(COMPOUNDS)),
            _ => self.cell(),
        }
    }
}
