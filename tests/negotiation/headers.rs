//! How Accept, Accept-Charset and Content-Type are read.

use conneg::{
    Charset, Entry, MediaType, Negotiate, Negotiator, Offers, Reason, Refusal, RequestHead,
};

use crate::{USUAL, accepting, outcome};

fn weight(media_type: &str, accept: &str) -> Option<u16> {
    let media_types = [MediaType::new(media_type)];
    let entries = [Entry::new("only", &media_types, &[])];
    let offer = Offers::new(&entries).iter().next().unwrap();
    offer.weight(&accepting(accept)).map(|weight| weight.thousandths())
}

#[test]
fn the_table_of_rfc_9110_section_12_5_1() {
    let accept = "text/*;q=0.3, text/plain;q=0.7, text/plain;format=flowed, text/plain;format=fixed;q=0.4, */*;q=0.5";
    let table = [
        ("text/plain;format=flowed", 1000),
        ("text/plain", 700),
        ("text/html", 300),
        ("image/jpeg", 500),
        ("text/plain;format=fixed", 400),
        // The RFC prints 0.7, which erratum 7138 corrects.
        ("text/html;level=3", 300),
    ];
    for (media_type, expected) in table {
        assert_eq!(weight(media_type, accept), Some(expected), "{media_type}");
    }
}

#[test]
fn weights_are_cut_to_thousandths_but_never_to_zero() {
    let good = [
        (".2", 200),
        ("1.", 1000),
        ("0.9999", 999),
        ("0.00001", 1),
        ("0.000", 0),
        ("77777777777", 1000),
        ("00.5", 500),
        ("\"0.5\"", 500),
    ];
    for (q, expected) in good {
        assert_eq!(weight("a/b", &format!("a/b;q={q}")), Some(expected), "{q}");
    }
    for bad in ["", ".", "-1", "+1", "1e0", "0.1.2", "0 .5", "abc"] {
        assert_eq!(weight("a/b", &format!("a/b;q={bad}")), None, "{bad}");
    }
}

#[test]
fn quotes_hide_separators_unless_they_never_close() {
    assert_eq!(weight("a/b", r#"x/y;n="1, a/b;m=", c/d"#), None);
    assert_eq!(weight("a/b", r#"x/y;n="1\", a/b;q=0.5, z/z;k=", c/d"#), None);
    assert_eq!(weight("a/b", r#"x/y;n="1, a/b;q=0.5"#), Some(500));
    assert_eq!(weight("a/b;v=1", r#"a/b;V="\1";v=2"#), Some(1000));
}

#[test]
fn an_undeclared_parameter_can_raise_an_offer_but_not_lower_it() {
    assert_eq!(weight("a/b", "a/b;odata=x;q=0.9, */*;q=0.1"), Some(900));
    assert_eq!(weight("a/b", "a/b;odata=x;q=0.1, */*;q=0.9"), Some(900));
    assert_eq!(weight("a/b", "a/b;odata=x;q=0.9, a/b;q=0.1"), Some(100));
    assert_eq!(weight("a/b", "a/b;odata=x;q=0"), None);
    assert_eq!(weight("a/b", "a/b;x=1;q=0.2, a/*;y=1;q=0.6, */*;q=0.1"), Some(600));
}

#[test]
fn the_choice_says_which_rule_made_it() {
    let reason =
        |request: RequestHead| Negotiator::new().negotiate(&request, USUAL).unwrap().reason();
    assert_eq!(reason(accepting("text/csv")), Reason::Accept);
    assert_eq!(reason(accepting("*/*").with("X-Requested-With", "XMLHttpRequest")), Reason::Ajax);
    assert_eq!(
        reason(RequestHead::new("PUT", "/").with("Content-Type", "text/csv")),
        Reason::ContentType
    );
    assert_eq!(
        reason(RequestHead::new("HEAD", "/").with("Content-Type", "text/csv")),
        Reason::FirstOffer
    );
}

#[test]
fn a_header_over_16_kib_is_refused_however_it_is_split() {
    let padded = |length: usize| format!("text/csv,{}", " ".repeat(length - 9));
    assert_eq!(outcome(&Negotiator::new(), &accepting(padded(16_384))), Ok("text/csv"));
    assert_eq!(outcome(&Negotiator::new(), &accepting(padded(16_385))), Err(431));
    assert_eq!(
        outcome(&Negotiator::new(), &accepting(padded(9000)).with("accept", padded(9000))),
        Err(431)
    );
    assert_eq!(
        outcome(&Negotiator::new(), &accepting("text/csv").with("Cookie", padded(20_000))),
        Ok("text/csv")
    );
    let request = RequestHead::get("/").with("accept-charset", padded(20_000));
    assert_eq!(
        Negotiator::new().negotiate(&request, USUAL).unwrap_err(),
        Refusal::HeaderTooLarge("accept-charset")
    );
}

#[test]
fn offers_built_at_run_time_can_be_many() {
    let names: Vec<_> = (0..200).map(|number| format!("application/x-{number}")).collect();
    let media_types: Vec<_> = names.iter().map(|name| [MediaType::new(name)]).collect();
    let entries: Vec<_> = names
        .iter()
        .zip(&media_types)
        .map(|(name, types)| Entry::new(name, types, &[Charset::UTF_8]))
        .collect();
    let request = accepting("application/x-3;q=0.5, application/x-170, application/x-199");
    assert_eq!(
        Negotiator::new().negotiate(&request, Offers::new(&entries)).unwrap().name(),
        "application/x-170"
    );
}

#[test]
fn only_concrete_well_formed_media_types_can_be_offered() {
    for bad in [
        "",
        "json",
        "text/",
        "*/*",
        "text/*",
        "a/b c",
        "a/b;",
        "a/b;v",
        "a/b;charset=utf-8",
        "a/b;q=1",
        "a/b, c/d",
        "a/b;v=\"\n\"",
    ] {
        assert!(MediaType::parse(bad).is_err(), "{bad:?}");
    }
    let media_type = MediaType::new(r#"application/ld+json; profile="https://a.example/b;c""#);
    assert_eq!(media_type.essence(), "application/ld+json");
    assert_eq!(media_type.parameter("PROFILE").as_deref(), Some("https://a.example/b;c"));
}

#[test]
fn a_body_finds_its_reader_by_type_or_suffix() {
    let reader =
        |content_type: &str| USUAL.reader_for(content_type.as_bytes()).map(|offer| offer.name());
    assert_eq!(reader("TEXT/CSV; header=present"), Some("csv"));
    assert_eq!(reader("application/merge-patch+json"), Some("json"));
    assert_eq!(reader("image/svg+xml"), Some("xml"));
    for unread in ["text/plain", "image/json", "*/*", "application/json, text/csv", ""] {
        assert_eq!(reader(unread), None, "{unread}");
    }
}
