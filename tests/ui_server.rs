//! The server of `cooper ui`, without a browser. Each test starts its own on 127.0.0.1, and talks only to that.
#![cfg(feature = "cli")]

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

use serde_json::{Value, json};

struct Server {
    process: Child,
    port: u16,
}

struct Answer {
    status: u16,
    text: String,
}

fn cooper_ui() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cooper"));
    command.arg("ui");
    command
}

impl Server {
    fn start(options: &[&str]) -> Self {
        Self::of(cooper_ui().args(["--port", "0", "--no-open"]).args(options))
    }

    fn of(command: &mut Command) -> Self {
        let mut server = Self { process: command.stdout(Stdio::piped()).spawn().unwrap(), port: 0 };
        let address = first_line(server.process.stdout.take().unwrap());
        server.port = address.strip_prefix("http://127.0.0.1:").unwrap().trim_end_matches('/').parse().unwrap();
        server
    }

    fn host(&self) -> String {
        format!("Host: 127.0.0.1:{}\r\n", self.port)
    }

    /// Sends a request, and leaves its answer to be read.
    fn send(&self, line: &str, headers: &str, body: &str) -> TcpStream {
        let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        stream.write_all(format!("{line} HTTP/1.1\r\nConnection: close\r\n{headers}\r\n{body}").as_bytes()).unwrap();
        stream
    }

    fn begin(&self, route: &str, body: &str) -> TcpStream {
        self.send(&format!("POST {route}"), &format!("{}Content-Length: {}\r\n", self.host(), body.len()), body)
    }

    fn post(&self, route: &str, fields: &Value) -> Answer {
        Answer::read(self.begin(route, &fields.to_string()))
    }

    fn get(&self, path: &str) -> Answer {
        Answer::read(self.send(&format!("GET {path}"), &self.host(), ""))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).unwrap();
    }
}

impl Answer {
    fn read(mut stream: TcpStream) -> Self {
        let mut text = String::new();
        stream.read_to_string(&mut text).unwrap();
        Self { status: text.split(' ').nth(1).unwrap().parse().unwrap(), text }
    }

    fn json(&self) -> Value {
        serde_json::from_str(self.text.split_once("\r\n\r\n").unwrap().1).unwrap()
    }

    #[track_caller]
    fn is(&self, status: u16, part: &str) {
        assert!(self.status == status && self.text.contains(part), "{}", self.text);
    }
}

fn first_line(reader: impl Read) -> String {
    BufReader::new(reader).lines().next().unwrap().unwrap()
}

/// A script that no search finishes: 21 pigeons in 20 holes. It asks for no limits.
fn pigeons() -> Value {
    let mut text = String::from("(set-option :timeout 0)");
    for pigeon in 0..21 {
        let homes: Vec<_> = (0..20).map(|hole| format!("p{pigeon}_{hole}")).collect();
        for (hole, home) in homes.iter().enumerate() {
            text += &format!("(declare-const {home} Bool)");
            text.extend((0..pigeon).map(|other| format!("(assert (not (and {home} p{other}_{hole})))")));
        }
        text += &format!("(assert (or {}))", homes.join(" "));
    }
    json!({ "text": text + "(check-sat)" })
}

#[test]
fn it_serves_each_file_of_the_page_and_nothing_else() {
    let server = Server::start(&[]);
    server.get("/").is(200, "default-src 'self'");
    for entry in fs::read_dir("src/bin/cooper/ui/page").unwrap().map(Result::unwrap) {
        let text = fs::read_to_string(entry.path()).unwrap();
        server.get(&format!("/{}", entry.file_name().display())).is(200, &text);
        assert!(!text.replace("http://www.w3.org/2000/svg", "").contains("://"), "{entry:?} names a site");
    }
    for path in ["/Cargo.toml", "/../Cargo.toml", "/%2e%2e/Cargo.toml", "/page/main.js"] {
        server.get(path).is(404, "nothing");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn it_listens_on_the_loopback_address_alone() {
    let server = Server::start(&[]);
    let sockets = fs::read_to_string("/proc/net/tcp").unwrap();
    let local = format!(" {:08X}:{:04X} 00000000:0000 ", u32::from_ne_bytes([127, 0, 0, 1]), server.port);
    assert!(sockets.contains(&local));
}

#[test]
fn a_foreign_host_or_origin_is_refused() {
    let server = Server::start(&[]);
    let (port, host) = (server.port, server.host());
    let ask = |line, headers: &str| Answer::read(server.send(line, headers, ""));
    for line in ["GET /", "POST /cancel"] {
        for foreign in [format!("a.example:{port}"), format!("127.0.0.1.example:{port}"), "127.0.0.1:1".into()] {
            ask(line, &format!("Host: {foreign}\r\n")).is(403, "foreign Host");
            ask(line, &format!("{host}Host: {foreign}\r\n")).is(403, "foreign Host");
            ask(line, &format!("{host}Origin: http://{foreign}\r\n")).is(403, "foreign Origin");
        }
        ask(line, "").is(403, "foreign Host");
        ask(line, &format!("{host}Origin: null\r\n")).is(403, "foreign Origin");
        for own in [format!("127.0.0.1:{port}"), format!("localhost:{port}")] {
            ask(line, &format!("Host: {own}\r\nOrigin: http://{own}\r\n")).is(200, "\r\nConnection: close\r\n");
        }
    }
}

#[test]
fn a_request_cannot_include_a_file() {
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/ui-included.p");
    fs::write(path, "cnf(a, axiom, $false).").unwrap();
    Server::start(&[]).post("/prove", &json!({ "text": format!("include('{path}').") })).is(422, "include");
}

#[test]
fn a_large_request_is_refused_however_it_comes() {
    let (server, large) = (Server::start(&[]), " ".repeat((8 << 20) + 1));
    Answer::read(server.begin("/solve", &large)).is(413, "limit of 8 MiB");
    let chunked = server.host() + "Transfer-Encoding: chunked\r\n";
    let chunks = format!("{:x}\r\n{large}\r\n0\r\n\r\n", large.len());
    assert!(first_line(server.send("POST /solve", &chunked, &chunks)).contains("413"));
    for claimed in [1u64 << 29, 1 << 50, u64::MAX] {
        let headers = format!("{}Content-Length: {claimed}\r\n", server.host());
        assert!(first_line(server.send("POST /solve", &headers, "")).contains("413"));
    }
    server.post("/solve", &json!({ "text": "" })).is(200, "sat");
}

#[test]
fn a_script_cannot_lift_the_limits() {
    Server::start(&["--timeout", "0.2"]).post("/solve", &pigeons()).is(422, "time limit of 0.2 s");
    Server::start(&["--memory", "1"]).post("/solve", &pigeons()).is(422, "memory limit of 1 MiB");
}

#[test]
fn slow_requests_block_no_other_and_one_can_be_cancelled() {
    let server = Server::start(&["--timeout", "0"]);
    let _stalled = server.send("POST /solve", &(server.host() + "Content-Length: 5000\r\n"), "{");
    let slow = server.begin("/solve?slow", &pigeons().to_string());
    server.post("/solve?quick", &json!({ "text": "(assert false)" })).is(200, "unsat");
    assert_eq!(server.post("/cancel?quick", &Value::Null).json()["found"], false);
    let cancel = |_| {
        thread::sleep(Duration::from_millis(10));
        server.post("/cancel?slow", &Value::Null).json()["found"] == true
    };
    assert!((0..6000).any(cancel));
    Answer::read(slow).is(422, "interrupted");
}

#[test]
fn a_bad_request_gets_its_cause() {
    let server = Server::start(&[]);
    Answer::read(server.begin("/solve", "(check-sat)")).is(400, "not JSON");
    Answer::read(server.send("PUT /", &server.host(), "")).is(405, "POST");
    server.post("/guess", &json!({})).is(404, "nothing");
    server.post("/solve", &json!([])).is(400, "text: expected text");
    server.post("/congruence", &json!({ "text": "a", "algorithm": "slow" })).is(400, "algorithm");
    server.post("/generate", &json!({ "seed": "-1" })).is(400, "seed: expected a whole number");
    server.post("/explain", &json!({ "text": "a=b", "first": "7", "second": "8" })).is(422, "not the id");
    server.post("/plot", &json!({ "text": "(< x 0)", "radius": "2", "centre": ["1.5"] })).is(422, "an integer");
    let error = server.post("/eliminate", &json!({ "text": "\n(< 0 (* x y))", "variables": "", "style": "compact" }));
    assert_eq!(error.json(), json!({ "line": 2, "column": 6, "message": "non-linear term (* x y)" }));
}

#[test]
fn a_plot_moves_to_a_border_and_has_the_points_of_its_formula() {
    let (server, mut random) = (Server::start(&[]), fastrand::Rng::with_seed(1));
    for _ in 0..20 {
        let (a, b, c) = (random.i128(1..9), random.i128(1..9), random.i128(1 << 70..1 << 80));
        let text = format!("(> (+ (* {a} u) (div v {b})) {c})");
        let plot = server.post("/plot", &json!({ "text": text, "radius": "2" })).json();
        let [u, v] = [0, 1].map(|axis| plot["centre"][axis].as_str().unwrap().parse::<i128>().unwrap());
        let row = |v: i128| (u - 2..=u + 2).map(|u| a * u + v.div_euclid(b) > c).collect::<Vec<_>>();
        let rows: Vec<_> = (v - 2..=v + 2).map(row).collect();
        assert_eq!(plot["rows"], json!(rows), "{text}");
        assert!(rows.concat().contains(&true) && rows.concat().contains(&false), "{text}");
    }
}

#[test]
fn a_region_covers_just_the_points_of_its_formula() {
    let (server, mut random) = (Server::start(&[]), fastrand::Rng::with_seed(1));
    for _ in 0..20 {
        let [a, b, c, d] = [(); 4].map(|()| f64::from(random.u8(1..6)));
        let formula = format!("(xor (< (to_int (/ (+ u v) {a})) (- (* {b} u) {c})) (> (abs (- v (* {d} u))) 2.5))");
        let holds = |u: f64, v: f64| (((u + v) / a).floor() < b * u - c) != ((v - d * u).abs() > 2.5);
        let text = format!("(declare-const u Real) (declare-const v Real) {formula}");
        let plot = server.post("/plot", &json!({ "text": text, "radius": "3", "centre": ["1", "-2"] })).json();
        let faces: Vec<Vec<[f64; 2]>> = serde_json::from_value(plot["region"]["faces"].clone()).unwrap();
        // These offsets keep the points off every line.
        for (x, y) in
            (-7..7).flat_map(|x| (-7..7).map(move |y| (f64::from(x) / 2.0 + 0.013, f64::from(y) / 2.0 + 0.207)))
        {
            let is_left = |(p, q): (&[f64; 2], &[f64; 2])| (q[0] - p[0]) * (y - p[1]) > (q[1] - p[1]) * (x - p[0]);
            let covering = faces.iter().filter(|face| face.iter().zip(face.iter().cycle().skip(1)).all(is_left));
            assert_eq!(covering.count(), usize::from(holds(x + 1.0, y - 2.0)), "{formula} at {x}, {y}");
        }
    }
}

#[test]
fn the_nodes_of_a_drawing_do_not_overlap() {
    let (server, mut drawn) = (Server::start(&[]), 0);
    for seed in 0..40 {
        let mut recipe = json!({ "seed": seed.to_string(), "notation": "lines" });
        let names = ["equalities", "disequalities", "atoms", "non-atoms", "predicates", "depth"];
        for (name, count) in names.into_iter().zip([seed % 9, seed % 2, seed % 3, seed % 2, seed % 4, seed % 5]) {
            recipe[name] = count.to_string().into();
        }
        let text = &server.post("/generate", &recipe).json()["text"];
        let answer = server.post("/congruence", &json!({ "text": text, "algorithm": "fast" }));
        answer.is(200, "verdict");
        let nodes = answer.json()["graph"]["nodes"].as_array().cloned().unwrap_or_default();
        let apart = |a: &Value, b: &Value, [place, size]: [&str; 2]| {
            let number = |value: &Value| value.as_f64().unwrap();
            2.0 * (number(&a[place]) - number(&b[place])).abs() >= number(&a[size]) + number(&b[size])
        };
        for (place, a) in nodes.iter().enumerate() {
            assert!(nodes[..place].iter().all(|b| apart(a, b, ["x", "width"]) || apart(a, b, ["y", "height"])));
        }
        drawn += usize::from(!nodes.is_empty());
    }
    assert!(drawn > 20);
}

#[test]
fn a_port_in_use_is_explained() {
    let taken = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    let port = taken.local_addr().unwrap().port().to_string();
    let output = cooper_ui().args(["--no-open", "--port", &port]).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains(&format!("cannot listen on port {port}")));
}

#[test]
#[cfg(unix)]
fn it_opens_the_browser_or_says_that_it_cannot() {
    use std::os::unix::fs::PermissionsExt;
    let browser = concat!(env!("CARGO_TARGET_TMPDIR"), "/ui-browser");
    fs::write(browser, "#!/bin/sh\nprintf %s \"$1\" > \"$0.address\"\nexit 1\n").unwrap();
    fs::set_permissions(browser, fs::Permissions::from_mode(0o755)).unwrap();
    let mut server = Server::of(cooper_ui().env("BROWSER", browser).stderr(Stdio::piped()));
    assert!(first_line(server.process.stderr.take().unwrap()).contains("cannot open a browser"));
    assert_eq!(fs::read_to_string(format!("{browser}.address")).unwrap(), format!("http://127.0.0.1:{}/", server.port));
    server.get("/").is(200, "Cooper");
}
