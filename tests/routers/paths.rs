//! Paths that come near a router's patterns, as clients and attackers spell them.

use crate::random::Random;

const VALUES: [&str; 12] =
    ["7", "7", "p", "new", "index", "a.b", "%37", "a%2Fb", "%C3%B6", "openapi", "a.csv", "%2E"];

/// A path near one of `patterns`, and the same without its extension if that is at its very end.
pub fn near(
    random: &mut Random,
    patterns: &[String],
    is_encoded: bool,
) -> (String, Option<String>) {
    let pattern = if patterns.is_empty() { "/p".to_owned() } else { random.pick(patterns) };
    let mut path = fill(random, pattern.strip_suffix(".csv").unwrap_or(&pattern));
    while random.percent(30) {
        path = twist(random, &path);
    }
    if is_encoded {
        path = encoded(&path);
    }
    let extension = random.pick(&[".csv", ".csv", ".csv", ".csv", ".CsV", "", ".csv/", "%2Ecsv"]);
    let has_name = !matches!(path.rsplit('/').next(), Some("" | "." | ".." | "%2E"));
    let has_stem = has_name && extension.eq_ignore_ascii_case(".csv");
    (format!("{path}{extension}"), has_stem.then_some(path))
}

/// `text` with what is not ASCII percent-encoded, as a browser sends it.
pub fn encoded(text: &str) -> String {
    conneg_core::__private::percent_encode(text, u8::is_ascii)
}

fn fill(random: &mut Random, pattern: &str) -> String {
    let Some((before, rest)) = pattern.split_once('{') else {
        return if pattern.is_empty() { "/".to_owned() } else { pattern.to_owned() };
    };
    let (parameter, after) = rest.split_once('}').unwrap();
    let mut value = random.pick(&VALUES).to_owned();
    if (parameter.contains('*') || after == "*") && random.percent(40) {
        value = format!("{value}/{}", random.pick(&VALUES));
    }
    let after = after.trim_start_matches('*');
    format!("{before}{value}{}", if after.is_empty() { String::new() } else { fill(random, after) })
}

fn twist(random: &mut Random, path: &str) -> String {
    let mut segments: Vec<String> = path.split('/').skip(1).map(str::to_owned).collect();
    let at = random.below(segments.len());
    match random.below(7) {
        0 | 1 => segments.insert(at, String::new()),
        2 => segments[at].clear(),
        3 => segments.insert(at, random.pick(&[".", ".."]).to_owned()),
        4 => segments[at] = random.pick(&VALUES).to_owned(),
        5 => segments.push(random.pick(&VALUES).to_owned()),
        _ => {
            if let Some(first) = segments[at].bytes().next().filter(u8::is_ascii_alphanumeric) {
                segments[at].replace_range(..1, &format!("%{first:02X}"));
            }
        }
    }
    format!("/{}", segments.join("/"))
}
