//! vCard, JSONP and HTML.

use conneg::formats::{Card, ToVCard, VCard};
use conneg::{
    Mapping, Negotiation, Negotiator, Reason, Representable, Representation, RequestHead,
};
use serde::Serialize;

#[derive(Serialize, Representable)]
#[formatters(Json(also = ["application/xhtml+xml"]), VCard, Jsonp, Html)]
struct Person {
    name: String,
    age: u128,
}

impl ToVCard for Person {
    fn to_vcard(&self) -> Card {
        Card::new(&self.name)
            .name("Lee", "Ann")
            .email("ann@example.com")
            .address("1 Main St", "Oslo", "", "0150", "")
            .text("NOTE", &self.name)
    }
}

fn negotiate(url: &str, accept: &str) -> Result<Negotiation<[Person]>, u16> {
    let negotiator = Negotiator::new().strict(true).mapping(Mapping::query_name("format"));
    Negotiation::new(&negotiator, &RequestHead::get(url).with("Accept", accept))
        .map_err(|refusal| refusal.status())
}

fn answer(url: &str, accept: &str, name: &str) -> (Representation, String) {
    let people = [name, "Bo"].map(|name| Person { name: name.to_owned(), age: u128::MAX });
    let answer = negotiate(url, accept).unwrap().write(&people).unwrap();
    let text = String::from_utf8(answer.body.clone()).unwrap();
    (answer, text)
}

#[test]
fn another_parser_reads_the_cards() {
    let name = format!("a,b;c\\d\nEND:VCARD\n{}", "日本語😀".repeat(20));
    for (accept, version) in [
        ("text/vcard", "3.0"),
        ("text/x-vcard", "3.0"),
        ("text/vcard;version=3.0", "3.0"),
        ("text/vcard;version=4.0", "4.0"),
    ] {
        let (_, text) = answer("/", accept, &name);
        assert!(text.starts_with(&format!("BEGIN:VCARD\r\nVERSION:{version}\r\n")), "{text}");
        assert_eq!(text.split("\r\n").map(str::len).max(), Some(75));

        let mut parser = calcard::Parser::new(&text);
        for expected in [name.as_str(), "Bo"] {
            let calcard::Entry::VCard(card) = parser.entry() else { panic!("no card in {text}") };
            let values = |property| {
                card.property(&property)
                    .unwrap()
                    .values
                    .iter()
                    .map(|value| value.as_text().unwrap())
                    .collect::<Vec<_>>()
            };
            assert_eq!(values(calcard::vcard::VCardProperty::Fn), [expected]);
            assert_eq!(values(calcard::vcard::VCardProperty::Note), [expected]);
            assert_eq!(values(calcard::vcard::VCardProperty::N), ["Lee", "Ann", "", "", ""]);
            assert_eq!(
                values(calcard::vcard::VCardProperty::Adr),
                ["", "", "1 Main St", "Oslo", "", "0150", ""]
            );
        }
        assert!(matches!(parser.entry(), calcard::Entry::Eof));
    }
}

#[test]
fn a_vcard_is_one_card_or_a_list() {
    let table = [
        conneg::can_write!(VCard, Vec<Box<Person>>),
        conneg::can_write!(VCard, Vec<Vec<Person>>),
        conneg::can_write!(VCard, String),
    ];
    assert_eq!(table, [true, false, false]);
}

#[test]
fn jsonp_wins_with_a_callback_and_is_not_on_offer_without() {
    let choice = negotiate("/?callback=a.$b_1&format=json", "image/png").unwrap().choice();
    assert_eq!((choice.name(), choice.reason()), ("jsonp", Reason::Formatter));
    assert_eq!(negotiate("/", "text/javascript, */*; q=0.01").unwrap().choice().name(), "json");
    let post = RequestHead::new("POST", "/?callback=a");
    assert_eq!(
        Negotiation::<Person>::new(&Negotiator::new(), &post).unwrap().choice().name(),
        "json"
    );
    for bad in ["", "a()", "a..b", "1a", "a%0Ab", "%C3%A9", &"a".repeat(129)] {
        assert_eq!(negotiate(&format!("/?callback={bad}"), "*/*").unwrap_err(), 400, "{bad}");
    }

    let (answer, text) = answer("/?callback=f", "*/*", "\u{2028}\u{2029}");
    assert!(
        text.starts_with(r#"/**/f([{"name":"\u2028\u2029","#) && text.ends_with("}]);"),
        "{text}"
    );
    assert_eq!(answer.headers, [("x-content-type-options", "nosniff")]);
}

#[test]
fn markup_in_data_stays_text() {
    let (_, json) = answer("/", "application/xhtml+xml", "<b>&");
    assert!(json.contains(r"\u003cb\u003e\u0026"), "{json}");

    let (_, page) = answer("/?q=\"><b>", "text/html", "<b>&");
    assert!(page.contains("&lt;b&gt;&amp;") && !page.contains("<b>"), "{page}");
    assert!(page.contains(&u128::MAX.to_string()));
    assert!(
        page.contains("?q=&quot;&gt;&lt;b&gt;&amp;format=vcard") && !page.contains("format=jsonp"),
        "{page}"
    );
}

#[derive(Serialize, Representable)]
#[formatters(VCard)]
struct Friend {
    label: &'static str,
}

impl ToVCard for Friend {
    fn to_vcard(&self) -> Card {
        Card::new("Ann")
            .parameter("LANGUAGE", "en")
            .uri("TEL", "tel:+47-555-0100")
            .parameter("TYPE", "cell")
            .parameter("TYPE", "voice")
            .uri("PHOTO", "https://example.com/a,b;c.jpg")
            .uri("LOGO", "data:image/png;base64,AAEC")
            .list("CATEGORIES", ["kites, large", "a;b"])
            .structured("ORG", ["Widgets, Inc.", "Sales; East"])
            .structured("N", ["Lee", "Ann", "", "Dr.", ""])
            .parameter("SORT-AS", "Lee")
            .date("BDAY", "1990-04-15")
            .date("ANNIVERSARY", "last\nspring")
            .email("ann@example.com")
            .parameter("LABEL", self.label)
    }
}

fn friend(accept: &str, label: &'static str) -> String {
    let request = RequestHead::get("/").with("Accept", accept);
    let negotiation = Negotiation::new(&Negotiator::new(), &request).unwrap();
    String::from_utf8(negotiation.write(&Friend { label }).unwrap().body).unwrap()
}

#[test]
fn each_version_gets_its_own_spelling_of_uris_and_dates() {
    let [three, four] = ["text/vcard", "text/vcard;version=4.0"].map(|accept| friend(accept, "a"));
    let lines = [
        ("FN;LANGUAGE=en:Ann", None),
        ("N;SORT-AS=Lee:Lee;Ann;;Dr.;", None),
        (
            "TEL;TYPE=cell;TYPE=voice:+47-555-0100",
            Some("TEL;TYPE=cell;TYPE=voice;VALUE=uri:tel:+47-555-0100"),
        ),
        (
            "PHOTO;VALUE=uri:https://example.com/a,b;c.jpg",
            Some("PHOTO:https://example.com/a,b;c.jpg"),
        ),
        ("LOGO;ENCODING=b;TYPE=PNG:AAEC", Some("LOGO:data:image/png;base64,AAEC")),
        (r"CATEGORIES:kites\, large,a\;b", None),
        (r"ORG:Widgets\, Inc.;Sales\; East", None),
        ("BDAY:1990-04-15", Some("BDAY:19900415")),
        (r"ANNIVERSARY;VALUE=text:last\nspring", None),
        ("EMAIL;LABEL=a:ann@example.com", None),
        ("END:VCARD", None),
    ];
    assert_eq!(three.lines().skip(2).collect::<Vec<_>>(), lines.map(|(three, _)| three));
    let expected = lines.map(|(three, four)| four.unwrap_or(three));
    assert_eq!(four.lines().skip(2).collect::<Vec<_>>(), expected);
}

#[test]
fn another_parser_reads_lists_parts_and_parameters() {
    use calcard::vcard::VCardProperty::{Categories, Email, Org};

    // This parser leaves the escapes of RFC 6868 as they are.
    for (label, read) in [("a\":b;c,d\r\nTEL:1 ^n", "a^':b;c,d^nTEL:1 ^^n"), ("a:\\", "a:\\")] {
        let text = friend("text/vcard;version=4.0", label);
        let calcard::Entry::VCard(card) = calcard::Parser::new(&text).entry() else {
            panic!("{text}")
        };
        let values = |property| {
            let values = &card.property(&property).unwrap().values;
            values.iter().map(|value| value.as_text().unwrap()).collect::<Vec<_>>()
        };
        assert_eq!(values(Categories), ["kites, large", "a;b"]);
        assert_eq!(values(Org), ["Widgets, Inc.", "Sales; East"]);
        assert_eq!(values(Email), ["ann@example.com"]);
        let parameters = &card.property(&Email).unwrap().params;
        assert_eq!(parameters.len(), 1);
        assert_eq!(parameters[0].value.as_text(), Some(read));
    }
}
