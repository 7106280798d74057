//! Formatters of an application's own, with the hooks that the release added.

use conneg::shape::{Kind, Shape};
use conneg::{
    Charset, Formatter, Input, MediaType, Output, Pass, Prepare, Prepared, ReadError,
    ReadErrorKind, ReadWrite, Reads, Representable, RowInput, RowReader, WriteError, Writes, read,
    read_with, reread, write_with,
};
use serde::de::value::SeqDeserializer;

/// A number on each line. It writes their running total.
pub struct Totals;

impl Formatter for Totals {
    type Sides = ReadWrite;
    const DEFAULT: Self = Self;
    const NAME: &'static str = "totals";
    const MEDIA_TYPES: &'static [MediaType<'static>] = &[MediaType::new("text/plain")];
    const STREAMS: bool = true;
    const BROKEN_END: &'static str = "broken";
    const READS_ROWS: bool = true;
    const PROBLEM_PAGES: bool = true;
}

impl<T: Representable<Item = u32> + ?Sized> Writes<T> for Totals {
    fn write(&self, numbers: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
        numbers.for_each_item(&mut |number| {
            *output.state::<u32>() += number;
            let line = format!("{}\n", output.state::<u32>());
            output.push_str(&line);
        });
        Ok(())
    }
}

fn number(text: &str) -> Result<u32, ReadError> {
    text.parse().map_err(|_| ReadError::expected("a number", text))
}

impl Reads<u32> for Totals {
    fn read(&self, input: &Input<'_>) -> Result<u32, ReadError> {
        number(&input.text()?)
    }

    fn row_reader(&self) -> Option<Box<dyn RowReader<u32>>> {
        Some(Box::new(Totals))
    }
}

impl RowReader<u32> for Totals {
    fn read(&mut self, input: &mut RowInput<'_, u32>) -> Result<(), ReadError> {
        assert!(input.row_limit() > 0);
        while let Some((line, _)) = input.text().split_once('\n') {
            match line.starts_with('§') {
                true => input.skip(line.len() + 1),
                false => input.push(line.len() + 1, number(line))?,
            }
        }
        match input.text() {
            rest if input.is_last() && !rest.is_empty() => input.push(rest.len(), number(rest)),
            _ => Ok(()),
        }
    }

    fn charset(&self, _start: &[u8], is_utf8: bool) -> Option<String> {
        (!is_utf8).then(|| "windows-1252".into())
    }
}

/// Compiles only while `read` is the one method that a reader needs.
impl RowReader<u8> for Totals {
    fn read(&mut self, _: &mut RowInput<'_, u8>) -> Result<(), ReadError> {
        Ok(())
    }
}

/// Up to three bytes, backwards. It does its work on another thread where it can.
pub struct Backwards;

fn reversed(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().rev().copied().collect()
}

fn prepare(_: &Backwards, input: &Input<'_>, shape: &'static Shape) -> Result<Prepared, ReadError> {
    assert!(matches!(shape.read().kind(), Kind::List(_)));
    Ok(Prepared::new(reversed(input.bytes())))
}

impl Formatter for Backwards {
    type Sides = ReadWrite;
    const DEFAULT: Self = Self;
    const NAME: &'static str = "backwards";
    const MEDIA_TYPES: &'static [MediaType<'static>] = &[MediaType::new("application/x-backwards")];
    const CHARSETS: &'static [Charset] = &[];
    const READS_EMPTY: bool = true;
    const DEFERS: bool = true;
    const PREPARE: Option<Prepare<Self>> = Some(prepare);
}

impl Writes<Vec<u8>> for Backwards {
    fn write(&self, bytes: &Vec<u8>, output: &mut Output<'_>) -> Result<(), WriteError> {
        if bytes.len() > 3 {
            return Err(WriteError::beyond_limit("three bytes at most"));
        }
        let bytes = bytes.clone();
        output.defer(move || Ok(reversed(&bytes)));
        Ok(())
    }
}

impl Reads<Vec<u8>> for Backwards {
    fn read(&self, input: &Input<'_>) -> Result<Vec<u8>, ReadError> {
        Ok(input.prepared::<Vec<u8>>().cloned().unwrap_or_else(|| reversed(input.bytes())))
    }
}

#[test]
fn slow_work_is_also_done_in_place() {
    assert_eq!(write_with(&Backwards, &vec![1, 2]).unwrap(), [2, 1]);
    assert!(write_with(&Backwards, &vec![0; 4]).unwrap_err().is_beyond_limit());
    assert!(!WriteError::new("other").is_beyond_limit());
    assert_eq!(read_with::<Vec<u8>, _>(&Backwards, &[1, 2]).unwrap(), [2, 1]);
    let prepare = Backwards::PREPARE.unwrap();
    let prepared = prepare(&Backwards, &Input::new(&[7, 8]), <Vec<u8>>::SHAPE).unwrap();
    let input = Input::new(b"x").with_prepared(Some(&prepared));
    assert_eq!(Backwards.read(&input).unwrap(), [8, 7]);
    assert!(input.prepared::<u8>().is_none() && Backwards.row_reader().is_none());
}

/// An application's formatter comes before a newer one of conneg's with the same name.
mod shadowing {
    use super::{Totals as Markdown, *};

    #[derive(serde::Deserialize, Representable)]
    #[formatters(Markdown)]
    struct Probe {
        knows_its_layout: bool,
    }

    impl Reads<Probe> for Markdown {
        fn read(&self, input: &Input<'_>) -> Result<Probe, ReadError> {
            Ok(Probe { knows_its_layout: input.layout().name() == Some("Probe") })
        }
    }

    #[test]
    fn a_list_gives_its_formatter_the_layout() {
        assert!(read::<Probe>("text/plain", b"x").unwrap().knows_its_layout);
        assert!(!read_with::<Probe, _>(&Markdown, b"x").unwrap().knows_its_layout);
    }
}

#[test]
fn a_body_is_read_again_for_its_other_errors() {
    let errors = |stops: bool| {
        let read = |pass: &Pass<'_>| {
            assert!(matches!(pass.expected().kind(), Kind::List(_)), "{pass:?}");
            if stops {
                pass.stop();
            }
            pass.read(SeqDeserializer::new([-1, 2, 300].into_iter().skip(pass.take_skipped())))
        };
        reread::<Vec<u8>>(<Vec<u8>>::SHAPE.read(), ReadError::mismatch("no"), read).unwrap_err()
    };
    assert_eq!(errors(false).errors().map(ReadError::pointer).collect::<Vec<_>>(), ["/0", "/2"]);
    assert!(!errors(false).has_more() && errors(true).has_more());
}

#[test]
fn errors_are_placed_and_joined() {
    let first = ReadError::mismatch("a").at(1, 2).under("b").in_cell("Sales", Some("C5".into()));
    let second = ReadError::new(ReadErrorKind::TooLarge, "c").at_byte(3).locate("d\nef");
    let both = first.and(second).after(10, 20).with_more();
    let list: Vec<_> = both.errors().map(|one| (one.detail(), one.position())).collect();
    assert_eq!(list, [("a", Some((11, 22))), ("c", Some((12, 2)))]);
    assert_eq!((both.pointer(), both.sheet(), both.cell()), ("/b", Some("Sales"), Some("C5")));
    assert!(both.has_more());
}
