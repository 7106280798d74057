//! Lists that are read row by row give what the whole body gives, however the body is cut up.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use axum::body::{Body, Bytes};
use axum::extract::{FromRequest, Request};
use conneg::formats::{Csv, Json, NdJson, Xlsx, Xml};
use conneg::{Content, Formatter, Problem, Readable, Streamed, formatters, write_with};
use futures_util::{FutureExt, StreamExt, stream};
use tower::ServiceExt;

use super::{Product, product};

const NDJSON: &str = "application/x-ndjson";

fn request(label: &str, body: Body) -> Request {
    Request::post("/").header("content-type", label).body(body).unwrap()
}

/// The items of a body that arrives in chunks of `size` bytes. A rejection is the only item.
pub async fn items<T: Readable + Send + 'static>(
    label: &str,
    body: &[u8],
    size: usize,
) -> Vec<Result<T, Problem>> {
    let chunks: Vec<_> =
        body.chunks(size).map(|chunk| Ok::<_, Infallible>(Bytes::copy_from_slice(chunk))).collect();
    let request = request(label, Body::from_stream(stream::iter(chunks)));
    match Content::<Streamed<T>>::from_request(request, &()).await {
        Ok(rows) => rows.collect().await,
        Err(problem) => vec![Err(problem)],
    }
}

async fn products(label: &str, body: &[u8], size: usize) -> Result<Vec<Product>, Problem> {
    items(label, body, size).await.into_iter().collect()
}

fn awkward(count: u32) -> Vec<Product> {
    let names = ["plain", "\"a\", b\\", "two\r\nlines\n", "日本語 😀", "]}</Product><!--", " =1 "];
    (0..count)
        .map(|id| product(id, names[id as usize % names.len()], f64::from(id) / 8.0))
        .collect()
}

fn bodies(products: &[Product]) -> [(&'static str, Vec<u8>); 4] {
    [
        ("text/csv", write_with(&Csv::DEFAULT, products).unwrap()),
        ("application/json", write_with(&Json::DEFAULT, products).unwrap()),
        (NDJSON, write_with(&NdJson::DEFAULT, products).unwrap()),
        ("text/xml", write_with(&Xml::DEFAULT, products).unwrap()),
    ]
}

#[tokio::test]
async fn any_cut_into_chunks_gives_the_same_rows() {
    for (count, sizes) in [(12, [1, 2, 7]), (9000, [1000, 65_537, usize::MAX])] {
        let expected = awkward(count);
        for (label, body) in bodies(&expected) {
            let wide =
                "\u{feff}".encode_utf16().chain(str::from_utf8(&body).unwrap().encode_utf16());
            let wide: Vec<u8> = wide.flat_map(u16::to_be_bytes).collect();
            for size in sizes {
                assert!(
                    products(label, &body, size).await.unwrap() == expected,
                    "{label} by {size}"
                );
            }
            assert!(
                products(label, &wide, sizes[0]).await.unwrap() == expected,
                "{label} in UTF-16"
            );
        }
    }
}

#[tokio::test]
async fn what_stands_between_rows_is_held_to_the_syntax_of_a_whole_body() {
    let item = "<Product><Id>1</Id><Name>a</Name><Price>1</Price></Product>";
    let record = r#"{"Id":1,"Name":"a","Price":1}"#;
    let xml = |between: &str| format!("<all>{item}{between}{item}</all>");
    for (label, body) in [
        ("text/xml", "<all/>\x0c".to_owned()),
        ("text/xml", xml("\x0c")),
        ("text/xml", xml("<!--\x01-->")),
        ("application/json", format!("[{record},\x0c{record}]")),
        (NDJSON, format!("{record}\x0c\n")),
    ] {
        assert!(conneg::read::<Vec<Product>>(label, body.as_bytes()).is_err(), "{body}");
        assert_eq!(products(label, body.as_bytes(), 7).await.unwrap_err().status(), 400, "{body}");
    }
    let body = xml(" <!-- two --><?page 2?>\r\n");
    assert_eq!(products("text/xml", body.as_bytes(), 7).await.unwrap().len(), 2);
}

#[tokio::test]
async fn utf16_that_shows_only_after_a_title_is_named() {
    let text = "Инвентаризация\nId,Name,Price\n1,a,2\n";
    let body: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(products("text/csv", &body, usize::MAX).await.unwrap(), [product(1, "a", 2.0)]);
    for size in [1, 4, 7, 20] {
        let problem = products("text/csv", &body, size).await.unwrap_err();
        assert!(problem.detail().contains("seems to be UTF-16"), "{size}: {problem}");
    }
}

#[tokio::test]
async fn an_array_sent_as_ndjson_is_named() {
    let record = r#"{"Id":1,"Name":"a","Price":1}"#;
    for body in [format!("[{record},{record}]\n"), format!("[\n  {record}\n]")] {
        let items = items::<Product>(NDJSON, body.as_bytes(), 7).await;
        assert!(
            matches!(&items[..], [Err(problem)] if problem.detail().contains("one JSON array"))
        );
    }
}

#[tokio::test]
async fn bodies_as_people_save_them_read_as_they_do_whole() {
    let bodies: [(&str, &[u8]); 8] = [
        ("text/csv", b"\xef\xbb\xbfThe \"stock\r\rprice; name; id\r1,5; a; 1\r;;\r\x1a"),
        ("text/csv", b"sep=|\nId|Name|Price\n1|a|2"),
        ("text/csv; charset=shift_jis", b"Id,Name,Price\n1,\x95\x5c\x8e\xa6,2\n"),
        ("application/json", b" [\n {\"Id\": 1.0, \"Name\": \"a\", \"Price\": 2, \"x\": [{}]} \n]\n"),
        (NDJSON, b"\r\n{\"Id\":1,\"Name\":\"a\",\"Price\":2}\r\n \r\n"),
        (
            "text/xml",
            b"<?xml version='1.0' encoding='latin1'?>\n<!DOCTYPE l><!-- <a> --><p:l count='1' xmlns:p='urn:a>'>\n\
              <p:Product Id='1'><p:Name><![CDATA[</\xe9>]]></p:Name><Price>2</Price></p:Product>\n</p:l >\n<!---->",
        ),
        ("text/xml", b"<ArrayOfProduct/>"),
        ("text/csv", b"Id,Name,Price"),
    ];
    for (label, body) in bodies {
        let whole: Vec<Product> = conneg::read(label, body).unwrap();
        assert_eq!(products(label, body, 1).await.unwrap(), whole, "{}", body.escape_ascii());
    }
}

#[tokio::test]
async fn xml_items_are_in_the_namespaces_that_the_root_declares() {
    let unused: String = (0..500).map(|at| format!(" xmlns:n{at}='urn:{at}'")).collect();
    let body = format!(
        "<l xmlns='urn:a' xmlns:a='urn:a'{unused}>\
         <Product><Id>1</Id><n7:Name>other</n7:Name><a:Name>a</a:Name><Price>2</Price></Product></l>"
    );
    assert_eq!(products("text/xml", body.as_bytes(), 999).await.unwrap(), [product(1, "a", 2.0)]);
}

#[tokio::test]
async fn a_document_that_ends_early_or_goes_on_ends_in_an_error() {
    let [_, json, _, xml] = bodies(&awkward(3));
    for (label, body) in [json, xml] {
        let longer = [&body[..], b"<a/>"].concat();
        for body in (0..body.len()).map(|length| &body[..length]).chain([&longer[..]]) {
            let last = items::<Product>(label, body, 50).await.pop().unwrap();
            assert_eq!(last.unwrap_err().status(), 400, "{}", body.escape_ascii());
        }
    }
    let open = products("text/csv", b"Id,Name,Price\n1,a,2\n2,\"b,3\n", 9).await.unwrap_err();
    assert!(open.detail().contains("a quote is never closed"), "{open}");
}

#[tokio::test]
async fn a_damaged_body_is_read_or_refused_as_it_is_whole() {
    for (label, body) in bodies(&awkward(3)) {
        for at in 0..body.len() {
            for piece in ["", "\"", "\n", ",", "é", "<", "]", "\\"] {
                let body = [&body[..at], piece.as_bytes(), &body[at + 1..]].concat();
                let whole = conneg::read::<Vec<Product>>(label, &body).ok();
                assert_eq!(
                    products(label, &body, 1 + at % 40).await.ok(),
                    whole,
                    "{}",
                    body.escape_ascii()
                );
            }
        }
    }
}

#[tokio::test]
async fn an_error_far_down_has_the_place_that_it_has_in_the_whole_body() {
    for (label, body) in bodies(&awkward(9000)) {
        let body = String::from_utf8(body).unwrap().replace("1000.125", "true");
        let whole =
            Problem::from(conneg::read::<Vec<Product>>(label, body.as_bytes()).unwrap_err());
        let items = items::<Product>(label, body.as_bytes(), 4096).await;
        let streamed = items[8001].as_ref().unwrap_err();
        for member in ["line", "column", "field"] {
            assert_eq!(streamed.field(member), whole.field(member), "{member} in {label}");
        }
        assert_eq!(streamed.field("errors").unwrap()[0]["pointer"], "/8001/Price", "{label}");
        assert_eq!(streamed.field("row").unwrap(), if label == "text/csv" { 8003 } else { 8002 });
        assert_eq!(items.iter().filter(|item| item.is_ok()).count(), 8999);
    }
}

#[tokio::test]
async fn a_number_that_contradicts_what_the_start_of_a_csv_file_showed_is_an_error() {
    let filler = "2;b;7\n".repeat(30_000);
    let body = format!("Id;Name;Price\n1;a;1,234\n1;a;0,5\n{filler}3;c;2.75\n");
    let items = items::<Product>("text/csv", body.as_bytes(), 4096).await;
    assert_eq!(items[0].as_ref().unwrap().price, 1.234);
    assert_eq!(items.last().unwrap().as_ref().unwrap_err().status(), 422);
}

#[tokio::test]
async fn numbers_in_separate_parts_of_a_csv_file_read_as_in_the_whole_or_not_at_all() {
    // The cells for `Id` and `Price`.
    let samples = ["1|7", "1|0.5", "1|0,5", "1|1.234", "1|1,234", "1|1.234,5", "1,234|7"];
    let (count, filler) = (samples.len(), "x".repeat(66_000));
    for (delimiter, at) in
        [",", ";"].into_iter().flat_map(|it| (0..count.pow(3)).map(move |at| (it, at)))
    {
        let chosen = [at % count, at / count % count, at / count / count].map(|at| samples[at]);
        let rows = chosen
            .map(|cells| format!("\"{}\"|a\n1|1|\"{filler}\"\n", cells.replace('|', "\"|\"")));
        let body = format!("Id|Price|Name\n{}", rows.concat()).replace('|', delimiter);
        if let Ok(imported) = products("text/csv", body.as_bytes(), usize::MAX).await {
            let whole = conneg::read::<Vec<Product>>("text/csv", body.as_bytes());
            assert!(whole.is_ok_and(|whole| whole == imported), "{chosen:?} with {delimiter}");
        }
    }
    let body =
        format!("Id,Price,Name\n1,1,{filler}\n1,\"1.234,5\",{filler}\n1,1,{filler}\n1,1.234,a");
    assert_eq!(products("text/csv", body.as_bytes(), 4096).await.unwrap()[3].price, 1234.0);
}

#[tokio::test]
async fn an_endless_body_is_read_only_as_fast_as_its_rows_are_taken() {
    let sent = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&sent);
    let rows = stream::repeat_with(move || {
        counter.fetch_add(1, Ordering::Relaxed);
        "1,a,2.5\n".repeat(1000)
    });
    let body =
        stream::once(async { "Id,Name,Price\n".to_owned() }).chain(rows).map(Ok::<_, Infallible>);
    let request = request("text/csv", Body::from_stream(body));
    let rows = Content::<Streamed<Product>>::from_request(request, &()).await.unwrap();
    assert_eq!(rows.take(50_000).count().await, 50_000);
    assert!(sent.load(Ordering::Relaxed) < 70, "{sent:?} thousands were sent");
}

#[formatters(Json, Xlsx)]
async fn echo(Content(products): Content<Vec<Product>>) -> Vec<Product> {
    products
}

/// What rust_xlsxwriter or the unpacking allocates shows on which thread it runs.
#[test]
fn a_workbook_is_packed_and_unpacked_on_another_thread() {
    let xlsx = Xlsx::MEDIA_TYPES[0].as_str();
    let (products, app) =
        (awkward(2000), axum::Router::new().route("/", axum::routing::post(echo)));
    let workbook = write_with(&Xlsx::DEFAULT, &products).unwrap();
    let bytes = |work: &mut dyn FnMut()| allocation_counter::measure(work).bytes_total;
    let direct = bytes(&mut || drop(write_with(&Xlsx::DEFAULT, &products)))
        .min(bytes(&mut || drop(conneg::read_with::<Vec<Product>, _>(&Xlsx::DEFAULT, &workbook))));
    let served = bytes(&mut || {
        let mut request = request(xlsx, workbook.clone().into());
        request.headers_mut().insert("accept", xlsx.parse().unwrap());
        let mut response = std::pin::pin!(app.clone().oneshot(request));
        let response = std::iter::repeat_with(|| response.as_mut().now_or_never()).flatten().next();
        assert_eq!(response.unwrap().unwrap().headers()["content-type"], xlsx);
    });
    assert!(
        served < direct,
        "{served} bytes on the runtime's thread, and {direct} for either step alone"
    );
}

/// Takes lines, and counts the bytes that it is shown.
#[derive(Clone, Copy)]
struct Counting;

static SHOWN: AtomicUsize = AtomicUsize::new(0);

impl conneg::RowReader<usize> for Counting {
    fn read(&mut self, input: &mut conneg::RowInput<'_, usize>) -> Result<(), conneg::ReadError> {
        SHOWN.fetch_add(input.text().len(), Ordering::Relaxed);
        match input.text().find('\n') {
            Some(end) => input.push(end + 1, Ok(end)),
            None => Ok(()),
        }
    }
}

#[test]
fn a_row_that_trickles_in_is_not_searched_again_for_each_byte() {
    let mut stream = conneg_core::__private::RowStream::new(Box::new(Counting), b"text/plain");
    let row = "a".repeat(60_000) + "\n";
    // In packets of the usual size, each row is there as soon as its last byte is.
    for _ in 0..3 {
        row.as_bytes().chunks(1400).for_each(|piece| stream.push(piece, false, 1 << 20).unwrap());
        assert_eq!(stream.pop().unwrap().unwrap(), 60_000);
    }
    SHOWN.store(0, Ordering::Relaxed);
    row.bytes().for_each(|byte| stream.push(&[byte], false, 1 << 20).unwrap());
    stream.push(b"", true, 1 << 20).unwrap();
    assert_eq!(stream.pop().unwrap().unwrap(), 60_000);
    assert!(SHOWN.load(Ordering::Relaxed) < 60 * row.len());
}

#[test]
fn a_whole_body_keeps_none_of_the_buffers_that_its_chunks_came_in() {
    let body = format!("\"{}\"", "a".repeat(10_000)).into_bytes();
    let in_own_buffer = |byte| Ok::<_, Infallible>(Bytes::from(vec![byte; 4096]).slice(..1));
    let request =
        request("application/json", Body::from_stream(stream::iter(body).map(in_own_buffer)));
    let memory = allocation_counter::measure(|| {
        let text = Content::<String>::from_request(request, &()).now_or_never().unwrap();
        assert_eq!(text.unwrap().len(), 10_000);
    });
    assert!(memory.bytes_max < 50_000, "{memory:?}");
}

#[tokio::test]
async fn the_lines_within_a_quoted_cell_are_no_rows_after_a_row_with_too_many_cells() {
    let (quoted, delimiters) = ("\"x\n7,invented,7\n\"", ",".repeat(40_000));
    for row in [format!("{quoted}{delimiters}"), format!("{delimiters}{quoted}")] {
        for filler in [0, 4000] {
            let body = format!("Id,Name,Price\n{}{row}\n2,b,2\n", "1,a,1\n".repeat(filler));
            let items = items::<Product>("text/csv", body.as_bytes(), 4096).await;
            let [Err(problem), Ok(last)] = &items[filler..] else {
                panic!("{:?}", &items[filler..])
            };
            assert_eq!(
                (problem.field("row").unwrap(), last),
                (&(filler + 2).into(), &product(2, "b", 2.0))
            );
        }
    }
}

#[tokio::test]
async fn a_line_of_ndjson_that_is_not_utf8_is_that_rows_error() {
    let good = "{\"Id\":1,\"Name\":\"é\",\"Price\":2}\n".as_bytes();
    let bad: [&[u8]; 3] = [
        b"{\"Id\":1,\"Name\":\"caf\xe9\",\"Price\":2}\n",
        b"{\"Id\":1,\"Name\":\"a\",\"Price\":2,\"unread\":\"\xff\"}\n",
        b"\xe2\x82\n",
    ];
    for (bad, size) in bad.into_iter().flat_map(|bad| [(bad, 1), (bad, 999)]) {
        let items = items::<Product>(NDJSON, &[good, bad, good].concat(), size).await;
        let [Ok(_), Err(problem), Ok(last)] = &items[..] else { panic!("{items:?}") };
        assert!(problem.detail().contains("not valid UTF-8"), "{problem}");
        assert_eq!((problem.field("row").unwrap(), &*last.name), (&2.into(), "é"));
    }
}
