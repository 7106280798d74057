//! The store behind a real cache.

use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use crate::http::{Answer, Site};
use crate::program::{Running, Store, find_tool, folder};

fn start_nginx(program: &Path, upstream: &str) -> (Running, Site) {
    let folder = folder("nginx");
    let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let configuration = format!(
        "daemon off; master_process off; pid nginx.pid; events {{}}
         http {{
             access_log off;
             client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp;
             uwsgi_temp_path temp; scgi_temp_path temp;
             proxy_cache_path cache keys_zone=store:4m;
             server {{
                 listen {address};
                 location / {{
                     proxy_pass {upstream};
                     proxy_http_version 1.1;
                     proxy_cache store;
                     proxy_cache_valid any 10m;
                     add_header X-Cache $upstream_cache_status always;
                 }}
             }}
         }}"
    );
    std::fs::write(folder.join("nginx.conf"), configuration).unwrap();
    let mut command = Command::new(program);
    command.arg("-p").arg(&folder).args(["-c", "nginx.conf", "-e", "stderr"]);
    let mut nginx = Running(command.spawn().unwrap());
    while TcpStream::connect(address).is_err() {
        assert!(nginx.0.try_wait().unwrap().is_none(), "nginx did not start");
        std::thread::sleep(Duration::from_millis(20));
    }
    (nginx, Site { url: format!("http://{address}") })
}

/// Every combination of these. An empty value leaves the header out.
fn requests() -> Vec<Vec<(&'static str, &'static str)>> {
    let headers: [(_, &[_]); 5] = [
        ("accept", &["", "application/json", "text/xml", "text/csv", "text/vcard, */*;q=0.1"]),
        ("accept-charset", &["", "utf-16"]),
        ("accept-language", &["", "de", "zh-TW"]),
        ("accept-encoding", &["", "gzip", "br;q=0.5, zstd"]),
        ("x-requested-with", &["", "XMLHttpRequest"]),
    ];
    headers.into_iter().fold(vec![Vec::new()], |requests, (name, values)| {
        let with = |request: &Vec<_>, value: &'static str| {
            request.iter().copied().chain((!value.is_empty()).then_some((name, value))).collect()
        };
        requests
            .iter()
            .flat_map(|request| values.iter().map(|value| with(request, value)))
            .collect()
    })
}

fn representation(answer: &Answer) -> (u16, [&str; 3], &[u8]) {
    let names = ["content-type", "content-language", "content-encoding"];
    (answer.status, names.map(|name| answer.header(name)), &answer.body)
}

#[test]
fn a_cache_has_hits_and_never_gives_a_wrong_representation() {
    let Some(nginx) = find_tool(&["nginx"], "the test behind a cache") else { return };
    let store = Store::start(&[]);
    let (_nginx, cache) = start_nginx(&nginx, &store.url);
    let paths = ["/api/products", "/api/products/9", "/api/contacts/1.xml", "/api/greeting"];
    for path in paths {
        let requests = requests();
        let direct: Vec<_> =
            requests.iter().map(|sent| store.send("GET", path, sent, b"")).collect();
        for is_warm in [false, true] {
            for (headers, expected) in requests.iter().zip(&direct) {
                let cached = cache.send("GET", path, headers, b"");
                assert_eq!(representation(&cached), representation(expected), "{path} {headers:?}");
                assert!(!is_warm || cached.header("x-cache") == "HIT", "{path} {headers:?}");
            }
        }
    }
}
