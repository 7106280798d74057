//! Formatters of another crate, on `conneg-core` alone.

use std::io::Write;

use conneg_core::{
    ByteSet, Charset, Fit, Formatter, Input, Link, MAX_DEPTH, MediaType, Output, ReadError,
    ReadErrorKind, ReadOnly, ReadWrite, Reads, Representable, Request, Stance, WriteError,
    WriteOnly, Writes,
};

struct Words(&'static str);

impl Words {
    const fn end(self, end: &'static str) -> Self {
        Self(end)
    }
}

impl Formatter for Words {
    type Sides = ReadWrite;
    const DEFAULT: Self = Self(".");
    const NAME: &'static str = "words";
    const MEDIA_TYPES: &'static [MediaType<'static>] = &[MediaType::new("text/x-words;v=1")];
    const CHARSETS: &'static [Charset] = &[Charset::ISO_8859_1, Charset::UTF_8, Charset::UTF_16];
    const FILE_EXTENSION: &'static str = "txt";
    const REQUIRES: Option<&'static str> = Some("implement `Display`");
    const SUFFIX: Option<&'static str> = Some("words");
    const STREAMS: bool = true;
    const ESCAPES: bool = true;
    const USES_URL: bool = true;
    const STANCE: Option<fn(&dyn Request) -> Stance> =
        Some(|request| match request.query_value("words").as_deref() {
            None => Stance::Offered,
            Some("no") => Stance::Withdrawn,
            Some("yes") => Stance::Wins,
            Some(_) => Stance::BadRequest("say yes or no"),
        });
}

impl<T: Representable<Item: std::fmt::Display> + ?Sized> Writes<T> for Words {
    const FIT: Fit = Fit::YES;

    fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
        if output.opens() {
            output.buffer().push(b'>');
        }
        value.for_each_item(&mut |item| output.push_str(&item.to_string()));
        let links = output.links().iter().map(|Link { name, url, .. }| format!(" {name}={url}"));
        write!(output, "{}", links.collect::<String>())?;
        if output.closes() {
            output.push_str(&output.query("end").unwrap_or(self.0.into()));
        }
        output.add_header("x-words", "1");
        output.escape_missing(|_, _, text| text.push('?'));
        Ok(())
    }
}

impl<T: From<String>> Reads<T> for Words {
    const FIT: Fit = Fit::YES;

    fn read(&self, input: &Input<'_>) -> Result<T, ReadError> {
        Ok(input.text()?.into_owned().into())
    }
}

macro_rules! one_sided {
    ($name:ident $sides:ident $label:literal) => {
        struct $name;

        impl Formatter for $name {
            type Sides = $sides;
            const DEFAULT: Self = Self;
            const NAME: &'static str = $label;
            const MEDIA_TYPES: &'static [MediaType<'static>] =
                &[MediaType::new(concat!("text/x-", $label))];
        }
    };
}

one_sided!(Source WriteOnly "source");
one_sided!(Sink ReadOnly "sink");

impl<T> Writes<T> for Source {
    fn write(&self, _: &T, _: &mut Output<'_>) -> Result<(), WriteError> {
        Err(serde::ser::Error::custom(WriteError::new("dry")))
    }
}

impl<T> Reads<T> for Sink {
    fn read(&self, _: &Input<'_>) -> Result<T, ReadError> {
        Err(serde::de::Error::custom("full"))
    }
}

#[derive(Debug, PartialEq, conneg::Representable)]
#[representable(as = String)]
#[formatters(Source, Sink, Words(end = "!"))]
struct Word(String);

impl From<String> for Word {
    fn from(text: String) -> Self {
        Self(text)
    }
}

impl std::fmt::Display for Word {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

#[test]
fn a_listed_formatter_is_negotiated() {
    let write = |url: &str| {
        let negotiator = conneg::Negotiator::new().mapping(conneg::Mapping::query_name("f"));
        let negotiation = conneg::Negotiation::new(&negotiator, &conneg::RequestHead::get(url));
        negotiation.map(|negotiation| negotiation.write(&Word("é€".into())))
    };
    let words = write("/?f=words").unwrap().unwrap();
    assert!(words.body.starts_with(b">\xe9? source=") && words.body.ends_with(b"f=source!"));
    assert_eq!(words.headers, [("x-words", "1")]);
    assert!(write("/?words=yes&end=x").unwrap().unwrap().body.ends_with(b"x"));
    assert_eq!(write("/?words=no").unwrap().unwrap_err().to_string(), "dry");
    assert_eq!(write("/?words=1").unwrap_err(), conneg::Refusal::BadRequest("say yes or no"));
    assert_eq!(conneg::read::<Word>("a/b+words", b"hi").unwrap(), Word("hi".into()));
    assert_eq!(conneg::read::<Word>("text/x-sink", b"hi").unwrap_err().to_string(), "full");
}

#[test]
fn output_and_input() {
    let mut output = Output::new(&Words::MEDIA_TYPES[0], Some(Charset::UTF_8)).part(true, false);
    assert_eq!(output.media_type().parameter("v").as_deref(), Some("1"));
    assert_eq!(output.charset(), Some(Charset::UTF_8));
    output.mark_utf8();
    Words::DEFAULT.write(&[1, 2], &mut output).unwrap();
    assert_eq!(output.finish().unwrap(), ("\u{feff}>12".into(), Some(Charset::UTF_8)));

    let input = Input::new(b"\xe9").with_content_type(b"text/plain; note=\"a b\"");
    assert_eq!((input.bytes(), input.parameter("note").as_deref()), (&b"\xe9"[..], Some("a b")));
    assert_eq!(input.text_or(Some("iso-8859-1")).unwrap(), "é");
    assert_eq!(input.text().unwrap_err().kind(), ReadErrorKind::Malformed);

    const ASCII: Charset = Charset::new("US-ASCII");
    assert_eq!((ASCII.name(), ASCII.is_unicode()), ("us-ascii", false));
    assert_eq!(Charset::named("Shift_JIS").unwrap().to_string(), "shift_jis");

    const QUOTES: ByteSet<2> = ByteSet::of([b'"', b'\'']);
    const SPECIAL: ByteSet<2, true> = QUOTES.and_controls();
    assert!(!QUOTES.is_in(b"a\nb") && SPECIAL.is_in(b"a\nb"));
    assert_eq!(QUOTES.position(b"it's"), 2);
}

#[test]
fn read_errors_are_placed() {
    let error = ReadError::expected("a number", "x").in_field("n").in_item(2).in_field("lines");
    let error = error.in_row(4).at_offset("a\nbc", 3);
    assert_eq!((error.row(), error.position()), (Some(4), Some((2, 2))));
    assert_eq!(error.path().as_deref(), Some("lines[2].n"));
    let boxed: Box<dyn std::error::Error + Send + Sync> = error.clone().into();
    let message = "row 4, line 2, column 2, field lines[2].n: expected a number, found \"x\"";
    assert_eq!(boxed.to_string(), message);
    let errors = [
        ReadError::new(ReadErrorKind::Unsupported, "a"),
        ReadError::malformed("b"),
        ReadError::empty(),
        ReadError::mismatch("c"),
        ReadError::too_deep(),
    ];
    assert_eq!(errors.map(|error| error.kind().status()), [415, 400, 400, 422, 422]);
    assert!(ReadError::excerpt(&"x".repeat(MAX_DEPTH)).ends_with('…'));
}
