//! A generated type as a tree, and its Rust source.

use std::fmt::Write;

use generated::Traits;

#[derive(Clone)]
pub enum Type {
    /// A type that exists already. Each `_` in it stands for one of the arguments.
    Known(&'static str, Vec<Type>),
    Declared(Box<Declaration>),
}

#[derive(Clone)]
pub struct Declaration {
    pub name: String,
    pub attributes: Vec<String>,
    pub is_enum: bool,
    /// A struct has one, with no name.
    pub variants: Vec<Variant>,
}

#[derive(Clone, Default)]
pub struct Variant {
    pub name: &'static str,
    pub attributes: Vec<String>,
    /// `None` for a unit.
    pub brackets: Option<[char; 2]>,
    pub fields: Vec<Field>,
}

#[derive(Clone)]
pub struct Field {
    /// Empty in a tuple.
    pub name: &'static str,
    pub attributes: Vec<String>,
    pub ty: Type,
    /// Whether the declaration is generic in this field's type.
    pub is_parameter: bool,
}

pub const BRACES: Option<[char; 2]> = Some(['{', '}']);
pub const PARENTHESES: Option<[char; 2]> = Some(['(', ')']);

impl Type {
    pub fn leaf(name: &'static str) -> Self {
        Self::Known(name, Vec::new())
    }

    /// The outermost declarations in it.
    pub fn declarations(&self) -> Vec<&Declaration> {
        match self {
            Self::Known(_, arguments) => arguments.iter().flat_map(Self::declarations).collect(),
            Self::Declared(declaration) => vec![declaration],
        }
    }

    pub fn spelling(&self) -> String {
        match self {
            Self::Known(pattern, arguments) => {
                arguments.iter().rev().fold(pattern.to_string(), |mut text, argument| {
                    let at = text.rfind('_').unwrap();
                    text.replace_range(at..=at, &argument.spelling());
                    text
                })
            }
            Self::Declared(declaration) => declaration.spelling(),
        }
    }
}

impl Declaration {
    fn fields(&self) -> impl Iterator<Item = &Field> {
        self.variants.iter().flat_map(|variant| &variant.fields)
    }

    fn parameter(&self) -> Option<&Field> {
        self.fields().find(|field| field.is_parameter)
    }

    pub fn spelling(&self) -> String {
        let argument = self.parameter().map(|field| format!("<{}>", field.ty.spelling()));
        self.name.clone() + &argument.unwrap_or_default()
    }

    /// This declaration and each one within it.
    pub fn all(&self) -> Vec<&Self> {
        let inner = self.fields().flat_map(|field| field.ty.declarations()).flat_map(Self::all);
        [self].into_iter().chain(inner).collect()
    }

    pub fn traits(&self) -> Traits {
        Traits { needs_hints: self.needs_hints(), has_untagged_bytes: self.has_untagged_bytes() }
    }

    fn has_untagged_bytes(&self) -> bool {
        let source = self.source("");
        source.contains("untagged") && source.contains("Bytes")
    }

    /// Whether its XML, with the hints taken out, is not what another program would send for it.
    fn needs_hints(&self) -> bool {
        // Nothing else can tell a number from text to a function that has no `as`.
        let is_opaque = |it: &String| {
            it.contains("with = ") && (!it.contains("(as = ") || it.contains("Dynamic"))
        };
        let attributes =
            || self.all().into_iter().flat_map(Self::fields).flat_map(|it| &it.attributes);
        let source = self.source("");
        // Below an untagged enum conneg writes without these marks, and others write with them.
        let marks =
            ["repeated", "element =", "attribute =", "item =", "(text)", "choice", "xsi_type"];
        let loses_marks = source.contains("untagged")
            && (marks.iter().any(|it| source.contains(it))
                || attributes().any(|it| it.contains("namespace"))
                || self.all()[1..].iter().any(|it| it.source("").contains("namespace")));
        // Base64 looks like any text, and only the function knows that it will refuse it.
        let hides_bytes = self.has_untagged_bytes() && source.contains("(as = String)");
        attributes().any(is_opaque) || hides_bytes || source.contains("ViaValue") || loses_marks
    }

    /// The declarations as a person would write them, each after `derives`.
    pub fn source(&self, derives: &str) -> String {
        self.all().iter().map(|declaration| format!("{derives}{}\n", declaration.item())).collect()
    }

    fn item(&self) -> String {
        let head = |kind| {
            let generics = if self.parameter().is_some() { "<P: Sample>" } else { "" };
            format!("{}{kind} {}{generics}", spaced(&self.attributes), self.name)
        };
        let declared = |variant: &Variant| {
            variant.with_fields(|field| {
                let ty = if field.is_parameter { "P".into() } else { field.ty.spelling() };
                format!("{}{}{ty}", spaced(&field.attributes), field.label())
            })
        };
        if !self.is_enum {
            let end = if self.variants[0].brackets == BRACES { "" } else { ";" };
            return format!("{}{}{end}", head("struct"), declared(&self.variants[0]));
        }
        let variants = self.variants.iter().map(|it| spaced(&it.attributes) + &declared(it));
        format!("{} {{ {} }}", head("enum"), variants.collect::<Vec<_>>().join(", "))
    }

    /// The `impl Sample` of this declaration alone.
    pub fn sampler(&self) -> String {
        let (generics, arguments) = self.parameter().map_or(("", ""), |_| ("<P: Sample>", "<P>"));
        let path = if self.is_enum { "Self::" } else { "Self" };
        let mut arms = String::new();
        for (position, variant) in self.variants.iter().enumerate().rev() {
            let pattern = if position == 0 { "_".into() } else { position.to_string() };
            let value = variant.with_fields(|field| {
                field.label() + if field.is_kept() { "any(source)" } else { "unkept(source)" }
            });
            write!(arms, "{pattern} => {path}{value}, ").unwrap();
        }
        format!(
            "impl{generics} Sample for {}{arguments} {{ fn sample(source: &mut Source) -> Self {{ \
             match source.variant({}) {{ {arms}}} }} }}\n",
            self.name,
            self.variants.len(),
        )
    }
}

impl Variant {
    fn with_fields(&self, each: impl Fn(&Field) -> String) -> String {
        let fields = self.fields.iter().map(each).collect::<Vec<_>>().join(", ");
        match self.brackets {
            None => self.name.to_owned(),
            BRACES => format!("{} {{ {fields} }}", self.name),
            Some(_) => format!("{}({fields})", self.name),
        }
    }
}

impl Field {
    /// Whether serde both writes and reads it.
    fn is_kept(&self) -> bool {
        let skips = ["(skip,", "(skip_serializing,", "(skip_deserializing,"];
        !self.attributes.iter().any(|attribute| skips.iter().any(|it| attribute.contains(it)))
    }

    fn label(&self) -> String {
        if self.name.is_empty() { String::new() } else { format!("{}: ", self.name) }
    }
}

fn spaced(attributes: &[String]) -> String {
    attributes.iter().map(|attribute| format!("{attribute} ")).collect()
}
