//! Choosing a format allocates nothing.

use conneg::{Mapping, Negotiate, Negotiator, RequestHead};

use crate::USUAL;

#[test]
fn the_built_in_rules_and_mappings_allocate_nothing() {
    let mappings = [
        Mapping::query_name("format"),
        Mapping::query("download", "true", "text/csv"),
        Mapping::extension("xml", "application/xml"),
        Mapping::header("X-Format", "xml", "text/xml"),
        Mapping::header_containing("User-Agent", "Excel", "text/csv"),
        Mapping::media_range("text/html", "application/json"),
    ];
    let mapped = mappings.into_iter().fold(Negotiator::new(), Negotiator::mapping);
    let negotiators = [Negotiator::new(), mapped.clone(), mapped.strict(true)];
    let accepts = [
        "*/*",
        "text/html, */*;q=0.8",
        r#"text/xml;a="b\"c";q=.5, junk"#,
        "image/png, text/csv;q=0",
    ];
    let urls = ["/a", "/a.xml", "/a?format=%63sv", "/a?download=TRUE&format=yaml"];
    let requests = accepts
        .iter()
        .flat_map(|accept| urls.map(|url| RequestHead::new("POST", url).with("Accept", accept)));
    let requests: Vec<_> = requests
        .flat_map(|bare| {
            let full = (bare
                .clone()
                .with("accept", "text/json;q=0")
                .with("Accept-Charset", "utf-16, *;q=0.1"))
            .with("Content-Type", "text/xml; charset=utf-8")
            .with("X-Requested-With", "XMLHttpRequest")
            .with("User-Agent", "Microsoft Excel");
            [bare, full]
        })
        .collect();

    let mut chosen = 0;
    let counted = allocation_counter::measure(|| {
        for (negotiator, request) in
            negotiators.iter().flat_map(|n| requests.iter().map(move |r| (n, r)))
        {
            chosen += usize::from(negotiator.negotiate(request, USUAL).is_ok());
        }
    });
    assert_eq!(counted.count_total, 0);
    assert!(chosen > requests.len());
    assert_eq!(allocation_counter::measure(|| drop(std::hint::black_box(vec![1]))).count_total, 1);
}
