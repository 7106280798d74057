//! Content codings, of answers and of bodies.

use conneg::{Content, negotiate};

use super::framework::*;
use crate::harness::client::Server;
use crate::harness::codings::{CODINGS, pack, unpack};
use crate::harness::samples::*;

#[negotiate]
async fn list() -> Vec<Item> {
    vec![kite(); 100]
}

#[negotiate]
async fn count(items: Option<Content<Vec<Item>>>) -> usize {
    items.map_or(0, |items| items.len())
}

/// With the default limit and with the application's own, which actix-web applies itself.
fn servers() -> [Server; 2] {
    let app = || App::default().route("/count", count).compressed();
    [app().serve(), app().limit(1 << 20).serve()]
}

/// Cut off at almost any place, these are still good CSV.
fn rows(ids: std::ops::Range<u32>) -> String {
    ids.map(|id| format!("{id},{}\n", id.wrapping_mul(2_654_435_761))).collect()
}

#[test]
fn an_answer_is_compressed_as_the_client_prefers() {
    let server = App::default().route("/", list).compressed().serve();
    let plain = server.get("/").send();
    assert_eq!(plain.header("content-encoding"), "");
    for coding in CODINGS {
        let response = server.get("/").with("accept-encoding", coding).send();
        assert_eq!(response.header("content-encoding"), coding);
        assert_eq!(unpack(coding, &response.body), (plain.body.clone(), true));
        assert_eq!(response.vary(), "accept accept-charset accept-encoding");
    }
    for (asked, given) in [
        ("br;q=0.5, gzip;q=0.8", "gzip"),
        ("gzip;q=0, zstd;q=0.1", "zstd"),
        ("gzip;q=0", ""),
        ("lzma", ""),
    ] {
        let response = server.get("/").with("accept-encoding", asked).send();
        assert_eq!(response.is(200, &plain.text()).header("content-encoding"), given, "{asked}");
    }
}

#[test]
fn a_compressed_body_is_read_however_it_is_split() {
    let csv = format!("id,name\n{}", rows(0..5000));
    for server in servers() {
        let post = |name: &str| {
            server
                .request("POST", "/count")
                .with("content-type", CSV)
                .accept(JSON)
                .with("content-encoding", name)
        };
        for (name, coding) in
            CODINGS.into_iter().zip(CODINGS).chain([("GZip", "gzip"), ("x-gzip", "gzip")])
        {
            let packed = pack(coding, csv.as_bytes());
            post(name).body(&packed).send().is(200, "5000");
            let (start, rest) = packed.split_at(40);
            post(name)
                .chunks(start.chunks(1).chain(rest.chunks(777)).chain([&b""[..]]))
                .send()
                .is(200, "5000");
            post(name).body("").send().is(200, "0");
        }
        post("identity").body(&csv).send().is(200, "5000");
    }
}

#[test]
fn an_unknown_coding_is_a_415() {
    for server in servers() {
        for coding in ["lzma", "gzip, gzip"] {
            let response =
                server.post("/count", JSON, "[]").with("content-encoding", coding).send();
            assert!(response.problem(415, "json").contains(coding));
            assert_eq!(response.header("accept-encoding"), "gzip, deflate, br, zstd");
        }
    }
}

#[test]
fn a_damaged_body_is_a_400_and_never_a_shorter_list() {
    let csv = format!("id,name\n{}", rows(0..20_000));
    for server in servers() {
        for coding in CODINGS {
            let packed = pack(coding, csv.as_bytes());
            let trailed = [&packed, &b"1,and more\n"[..]].concat();
            let cut = [1, packed.len() * 3 / 4, packed.len() - 1].map(|end| &packed[..end]);
            for body in cut.into_iter().chain([&trailed[..], csv.as_bytes()]) {
                let response =
                    server.post("/count", CSV, body).with("content-encoding", coding).send();
                assert!(response.problem(400, "json").contains("Content-Encoding"), "{coding}");
            }
        }
    }
}

#[test]
fn no_member_of_a_body_is_lost() {
    let [usual, own_limit] = servers();
    for coding in ["gzip", "zstd"] {
        let members = [format!("id,name\n{}", rows(0..3)), rows(3..5)];
        let body = members.map(|member| pack(coding, member.as_bytes())).concat();
        let post = |server: &Server| {
            server.post("/count", CSV, &body).accept(JSON).with("content-encoding", coding).send()
        };
        post(&usual).is(200, "5");
        // Under a `PayloadConfig`, actix-web decodes, and refuses a second gzip member.
        let response = post(&own_limit);
        assert!(response.text() == "5" || response.status == 400 && coding == "gzip");
    }
}

#[test]
fn a_run_of_empty_members_is_not_read_to_its_end() {
    let padding = pack("gzip", b"").repeat(1000);
    let [server, _] = servers();
    let body = pack("gzip", b"[]");
    let request = server.request("POST", "/count").with("content-type", JSON);
    let chunks = std::iter::repeat_n(&padding[..], 20).chain([&body[..]]);
    request.with("content-encoding", "gzip").chunks(chunks).send().problem(400, "json");
}

#[test]
fn identity_among_the_codings_counts_for_nothing() {
    let packed = pack("gzip", format!("[{KITE_JSON}]").as_bytes());
    for server in servers() {
        for lines in [&["identity", "gzip"][..], &["gzip", "identity"], &["identity, gzip"]] {
            let request = server.post("/count", JSON, &packed);
            let request =
                lines.iter().fold(request, |request, line| request.with("content-encoding", line));
            request.send().is(200, "1");
        }
    }
}

#[test]
fn a_zstd_window_is_at_most_8_mb() {
    let pack = |window_log| {
        let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
        encoder.window_log(window_log).unwrap();
        std::io::Write::write_all(&mut encoder, format!("[{KITE_JSON}]").as_bytes()).unwrap();
        // A frame that states its size would need no more of a window than that.
        std::io::Write::flush(&mut encoder).unwrap();
        encoder.finish().unwrap()
    };
    for server in servers() {
        let post = |body| server.post("/count", JSON, body).with("content-encoding", "zstd").send();
        post(pack(23)).is(200, "1");
        post(pack(24)).problem(400, "json");
    }
}
