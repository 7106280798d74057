//! Runs the recorded negotiation cases through the public API. `CONNEG_CASES` names another file of them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use conneg::{
    Charset, Entry, Mapping, MediaType, Negotiate, Negotiator, Offers, Refusal, RequestHead, Weight,
};
use serde::Deserialize;

#[derive(Deserialize)]
struct Configuration {
    formatters: Vec<Formatter>,
    mappings: Vec<Rule>,
    ajax: bool,
}

#[derive(Deserialize)]
struct Formatter {
    name: String,
    media_types: Vec<String>,
    charsets: Vec<String>,
    can_write: bool,
}

#[derive(Deserialize)]
struct Rule {
    #[serde(flatten)]
    kind: RuleKind,
    media_type: String,
    quality: Option<f32>,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum RuleKind {
    Query { name: String, value: String },
    Header { name: String, value: String, substring: bool },
    Extension { value: String },
}

#[derive(Deserialize)]
struct Case {
    id: String,
    configuration: String,
    strict: bool,
    request: Request,
    expect: Option<Answer>,
}

#[derive(Deserialize)]
struct Request {
    method: String,
    uri: String,
    headers: Vec<(String, String)>,
}

#[derive(Debug, PartialEq, Deserialize)]
struct Answer {
    formatter: String,
    media_type: String,
    charset: Option<String>,
}

impl Rule {
    fn mapping(&self) -> Mapping {
        let to = &self.media_type;
        let mapping = match &self.kind {
            RuleKind::Query { name, value } => Mapping::query(name, value, to),
            RuleKind::Header { name, value, substring: true } => {
                Mapping::header_containing(name, value, to)
            }
            RuleKind::Header { name, value, substring: false } => Mapping::header(name, value, to),
            RuleKind::Extension { value } => Mapping::extension(value, to),
        };
        mapping.weight(Weight::new(self.quality.unwrap_or(1.0)))
    }
}

fn answer(configuration: &Configuration, case: &Case) -> Result<Answer, Refusal> {
    let writers = configuration.formatters.iter().filter(|formatter| formatter.can_write);
    let parsed: Vec<(&str, Vec<_>, Vec<_>)> = writers
        .map(|formatter| {
            let media_types = formatter.media_types.iter().map(|text| MediaType::new(text));
            let charsets = formatter.charsets.iter().map(|name| Charset::new(name));
            (formatter.name.as_str(), media_types.collect(), charsets.collect())
        })
        .collect();
    let entries: Vec<_> =
        parsed.iter().map(|(name, types, charsets)| Entry::new(name, types, charsets)).collect();

    let negotiator = Negotiator::new().strict(case.strict).ajax(configuration.ajax);
    let negotiator =
        configuration.mappings.iter().map(Rule::mapping).fold(negotiator, Negotiator::mapping);
    let Request { method, uri, headers } = &case.request;
    let request = headers
        .iter()
        .fold(RequestHead::new(method, uri), |head, (name, value)| head.with(name, value));

    let choice = negotiator.negotiate(&request, Offers::new(&entries))?;
    Ok(Answer {
        formatter: choice.name().to_owned(),
        media_type: choice.media_type().to_string(),
        charset: choice.charset().map(|charset| charset.to_string()),
    })
}

fn read(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap_or_else(|cause| panic!("{}: {cause}", path.display()))
}

#[test]
fn every_case_gets_its_answer() {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data");
    let file =
        std::env::var_os("CONNEG_CASES").map_or(data.join("negotiation.jsonl"), PathBuf::from);
    // A file of cases can bring configurations of its own.
    let sources = [data.join("configurations.json"), file.with_file_name("configurations.json")];
    let parse = |path: &PathBuf| {
        serde_json::from_str::<HashMap<String, Configuration>>(&read(path)).unwrap()
    };
    let configurations: HashMap<_, _> =
        sources.iter().filter(|path| path.exists()).flat_map(parse).collect();

    let text = read(&file);
    let lines = text.trim_start_matches('\u{feff}').lines().filter(|line| !line.trim().is_empty());
    let cases: Vec<Case> = lines.map(|line| serde_json::from_str(line).expect(line)).collect();
    let failure = |case: &Case| {
        let Some(configuration) = configurations.get(&case.configuration) else {
            return Some(format!("{}: no configuration {:?}", case.id, case.configuration));
        };
        let got = answer(configuration, case);
        let expected = case.expect.as_ref().ok_or(&Refusal::NotAcceptable);
        (got.as_ref() != expected)
            .then(|| format!("{}: expected {expected:?}, got {got:?}", case.id))
    };
    let failures: Vec<String> = cases.iter().filter_map(failure).collect();

    assert!(!cases.is_empty(), "{} holds no case", file.display());
    assert!(
        failures.is_empty(),
        "{} of {} cases failed:\n{}",
        failures.len(),
        cases.len(),
        failures.join("\n")
    );
    println!("all {} cases of {} passed", cases.len(), file.display());
}
