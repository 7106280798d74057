//! Workbooks, uploads and imports, from a client and from the front page.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::chromium::Chromium;
use crate::program::Store;
use crate::tools::{find_tool, folder};

const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
const FORM: &str = "multipart/form-data; boundary=cut";
const CSV: &str = "Id,Name,Category,Price\r\n7,00420,Toys,1.5\r\n8,=1+1,Toys,2.25\r\n";

fn form(file_name: &str, content: &[u8]) -> Vec<u8> {
    let head = format!(
        "--cut\r\nContent-Disposition: form-data; name=\"file\"; filename=\"{file_name}\"\r\n\
         Content-Type: application/octet-stream\r\n\r\n"
    );
    [head.as_bytes(), content, b"\r\n--cut--\r\n"].concat()
}

#[test]
fn a_downloaded_workbook_comes_back_as_a_body_as_an_upload_and_as_data() {
    let store = Store::start(&[]);
    let products = store.upload("PUT", FORM, form("products.csv", CSV.as_bytes())).json();
    assert_eq!((&products[0]["Name"], &products[1]["Name"]), (&json!("00420"), &json!("=1+1")));
    let workbook = store.get("/api/products.xlsx", "*/*");
    assert_eq!(workbook.header("content-type"), XLSX);

    let other = Store::start(&[]);
    assert_eq!(other.upload("PUT", XLSX, &workbook.body).json(), products);
    assert_eq!(other.upload("PUT", FORM, form("Book 1.XLSX", &workbook.body)).json(), products);

    let file = folder("workbook").join("products.xlsx");
    std::fs::write(&file, &workbook.body).unwrap();
    let loaded = Store::start(&["--data", file.to_str().unwrap()]);
    assert_eq!(loaded.get("/api/products", "application/json").json(), products);
}

#[test]
fn an_import_is_summed_and_not_kept_and_can_be_larger_than_the_body_limit() {
    let store = Store::start(&[]);
    let import = |content_type: &str, body: &[u8]| {
        store.send("POST", "/api/import", &[("content-type", content_type)], body)
    };
    let summed = json!({ "Rows": 2, "Total": 3.75 });
    assert_eq!(import("text/csv", CSV.as_bytes()).json(), summed);
    assert_eq!(import(FORM, &form("a.csv", CSV.as_bytes())).json(), summed);
    let bad = import("text/csv", CSV.replace("2.25", "much").as_bytes());
    assert_eq!((bad.status, &bad.json()["row"]), (422, &json!(3)));

    let row = format!("1,{},Toys,0.5\n", "x".repeat(1000));
    let large = format!("Id,Name,Category,Price\n{}", row.repeat(20_000));
    assert_eq!(
        import("text/csv", large.as_bytes()).json(),
        json!({ "Rows": 20_000, "Total": 1e4 })
    );
    assert_eq!(store.get("/api/products", "application/json").json()[0]["Name"], "Gizmo");
}

impl Chromium {
    fn choose_file(&mut self, input: &str, file: &Path) {
        let find = json!({ "expression": format!("document.querySelector({input:?})") });
        let input = self.call("Runtime.evaluate", find)["result"]["objectId"].take();
        self.call("DOM.setFileInputFiles", json!({ "objectId": input, "files": [file] }));
    }

    /// Clicks a link, and returns the content of the file that Chromium saves it as.
    fn download(&mut self, link: &str, file: &Path) -> Vec<u8> {
        let behavior = json!({ "behavior": "allow", "downloadPath": file.parent() });
        self.call("Browser.setDownloadBehavior", behavior);
        self.evaluate(&format!("document.querySelector({link:?}).click()"));
        let start = Instant::now();
        loop {
            match std::fs::read(file) {
                Ok(bytes) if !bytes.is_empty() => return bytes,
                _ => assert!(start.elapsed() < Duration::from_secs(60), "no download came"),
            }
            std::thread::sleep(Duration::from_millis(25));
        }
    }
}

/// Sends the page's form, and returns the cells of the table that it then shows.
fn send(browser: &mut Chromium, summary: &str) -> Value {
    browser.evaluate("document.getElementById('send').click()");
    browser
        .wait_for(&format!("document.getElementById('summary').innerText.includes({summary:?})"));
    browser.evaluate(
        "[...document.querySelectorAll('#result tbody tr')].map(row => [...row.cells].map(it => it.textContent))",
    )
}

#[test]
fn the_front_page_shows_every_error_of_a_pasted_table_by_row() {
    let Some(mut browser) = Chromium::start("pasting") else { return };
    let store = Store::start(&[]);
    browser.open(&format!("{}/", store.url));
    let paste = |browser: &mut Chromium, text: &str| {
        browser.evaluate(&format!("document.getElementById('pasted').value = {text:?}"));
    };

    paste(
        &mut browser,
        "Date\tCustomer\tAmount\n2024-02-30\tAnn\t<img src=x>\n14.03.2024\tBo\t1\nsoon\tCy\t2",
    );
    let errors = send(&mut browser, "3 errors");
    let places = errors.as_array().unwrap().iter().map(|error| json!([error[0], error[1]]));
    assert_eq!(places.collect::<Value>(), json!([["2", "Date"], ["2", "Amount"], ["4", "Date"]]));
    assert!(errors[1][2].as_str().unwrap().contains("<img src=x>"));
    assert_eq!(browser.evaluate("document.querySelector('img')"), Value::Null);

    paste(&mut browser, "Date;Customer;Amount\n14.03.2024;Bo;1.234,50 €");
    assert_eq!(send(&mut browser, "1 row"), json!([["2024-03-14", "Bo", "1234.50"]]));
}

#[test]
fn no_route_takes_a_negative_price() {
    let store = Store::start(&[]);
    let before = store.get("/api/products", "application/json").json();
    for (method, path) in [
        ("POST", "/api/products"),
        ("PUT", "/api/products/1"),
        ("PUT", "/api/products"),
        ("POST", "/api/import"),
    ] {
        let csv = b"Id,Name,Category,Price\n1,Kite,Toys,-1\n";
        let answer = store.send(method, path, &[("content-type", "text/csv")], csv);
        assert_eq!(answer.status, 422, "{method} {path}");
        assert_eq!(answer.json()["errors"][0]["detail"], "a price cannot be negative");
    }
    assert_eq!(store.get("/api/products", "application/json").json(), before);
}

#[test]
fn the_front_page_shows_a_broken_rule_by_row_beside_a_bad_value() {
    let Some(mut browser) = Chromium::start("a broken rule") else { return };
    let (store, file) = (Store::start(&[]), folder("rules").join("products.csv"));
    std::fs::write(
        &file,
        "Id,Name,Category,Price\n1,A,Toys,1\nx,B,Toys,1\n3,C,Toys,1\n4,D,Toys,-1\n",
    )
    .unwrap();
    browser.open(&format!("{}/", store.url));
    browser.evaluate("document.getElementById('target').value = 'products'");
    browser.choose_file("#file", &file);
    let errors = send(&mut browser, "2 errors");
    assert_eq!([&errors[0][0], &errors[0][1]], ["3", "Id"]);
    assert_eq!(errors[1], json!(["5", "Price", "a price cannot be negative"]));
}

#[test]
fn the_front_page_downloads_a_workbook_and_takes_it_back() {
    let Some(mut browser) = Chromium::start("uploading") else { return };
    let (store, folder) = (Store::start(&[]), folder("downloads"));
    browser.open(&format!("{}/", store.url));
    let products = store.get("/api/products", "application/json").json();

    let workbook = browser.download("#download-xlsx", &folder.join("products.xlsx"));
    assert_eq!(workbook, store.get("/api/products", XLSX).body);

    std::fs::write(folder.join("other.csv"), CSV).unwrap();
    browser.choose_file("#file", &folder.join("other.csv"));
    assert_eq!(send(&mut browser, "2 rows")[1], json!(["8", "=1+1", "Toys", "2.25"]));

    browser.choose_file("#file", &folder.join("products.xlsx"));
    assert_eq!(send(&mut browser, "3 rows")[0], json!(["1", "Gizmo", "Widgets", "1.99"]));
    assert_eq!(store.get("/api/products", "application/json").json(), products);
}

/// Has a client send a CSV file, and a workbook whose name does not tell what it is. `arguments`
/// are for the URL and the file's path.
fn uploads_from(client: &Path, name: &str, arguments: fn(&str, &str) -> Vec<String>) {
    let (store, folder) = (Store::start(&[]), folder(name));
    let workbook = store.get("/api/products", XLSX).body;
    let original = store.get("/api/products", "application/json").json();
    let other = Store::start(&[]).upload("PUT", "text/csv", CSV).json();
    for (file, content, expected) in
        [("Gebühren März.csv", CSV.as_bytes(), other), ("export", &workbook, original)]
    {
        let (url, path) = (format!("{}/api/products", store.url), folder.join(file));
        std::fs::write(&path, content).unwrap();
        let mut command = Command::new(client);
        command.args(arguments(&url, path.to_str().unwrap())).env("no_proxy", "127.0.0.1");
        let output = command.output().unwrap();
        assert!(output.status.success(), "{output:?}");
        assert_eq!(store.get("/api/products", "application/json").json(), expected, "{output:?}");
    }
}

#[test]
fn curl_uploads_files() {
    let Some(curl) = find_tool(&["curl"], "uploads from curl") else { return };
    uploads_from(&curl, "curl-uploads", |url, path| {
        let file = format!("file=@\"{path}\"");
        let token = "token=\"\\\"1\\\"\";type=application/json";
        ["-sS", "-X", "PUT", "-F", token, "-F", &file, url].map(String::from).into()
    });
}

#[test]
fn pythons_requests_uploads_files() {
    const SCRIPT: &str = "import requests, sys
print(requests.put(sys.argv[1], data={'token': '1'}, files={'file': open(sys.argv[2], 'rb')}).text)";
    let has_requests = |python: &&str| {
        Command::new(python)
            .args(["-c", "import requests"])
            .output()
            .is_ok_and(|it| it.status.success())
    };
    // No program is called `python3-requests`, so without the library the test is left out.
    let python = ["/usr/bin/python3", "python3"].into_iter().find(has_requests);
    let python = find_tool(&[python.unwrap_or("python3-requests")], "uploads from Python");
    let Some(python) = python else { return };
    uploads_from(&python, "python-uploads", |url, path| {
        ["-c", SCRIPT, url, path].map(String::from).into()
    });
}

#[test]
fn nodes_fetch_uploads_files() {
    const SCRIPT: &str = "const [url, file] = process.argv.slice(1), body = new FormData();
        body.append('note', new Blob(['{\"by\": \"Ann\"}'], { type: 'application/json' }));
        body.append('file', new Blob([fs.readFileSync(file)]), path.basename(file));
        fetch(url, { method: 'PUT', body }).then(response => response.text()).then(console.log);";
    let Some(node) = find_tool(&["node"], "uploads from Node") else { return };
    uploads_from(&node, "node-uploads", |url, path| {
        ["-e", SCRIPT, url, path].map(String::from).into()
    });
}
