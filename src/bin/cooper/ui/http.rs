//! Who may ask, how much, and how an answer is sent.
//!
//! Any site open in the browser can send to a local port. A foreign `Origin` gives such a request away, and a foreign
//! `Host` gives away a site whose name has been made to resolve to this machine.

use std::io::Read;
use std::panic::{self, AssertUnwindSafe};

use cooper::Error;
use cooper::internal::ui::{Stop, describe};
use serde_json::{Value, json};
use tiny_http::{Header, Method, Request, Response};

use super::jobs::{Jobs, MAX_RUNNING};
use super::routes::{self, Fault};
use crate::input::decode;

/// The most bytes in the body of a request.
const MAX_REQUEST: usize = 8 << 20;
/// The most bytes in that of an answer.
const MAX_ANSWER: usize = 64 << 20;

const HEADERS: [(&str, &str); 4] = [
    ("Content-Security-Policy", "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"),
    ("Cross-Origin-Resource-Policy", "same-origin"),
    ("X-Content-Type-Options", "nosniff"),
    // tiny_http can leave a new connection waiting until another closes, so none may stay open. It drops a
    // `Connection` header that is given by itself.
    ("Cache-Control", "no-store\r\nConnection: close"),
];

pub struct Site {
    pub port: u16,
    pub jobs: Jobs,
}

struct Reply {
    status: u16,
    media_type: &'static str,
    body: String,
}

impl Reply {
    fn json(status: u16, value: &Value) -> Self {
        let body = value.to_string();
        if body.len() > MAX_ANSWER {
            return Self::too_large("answer", MAX_ANSWER);
        }
        Self { status, media_type: "application/json", body }
    }

    fn refusal(status: u16, message: &str) -> Self {
        Self::json(status, &json!({ "message": message }))
    }

    fn too_large(what: &str, limit: usize) -> Self {
        let mebibytes = limit >> 20;
        Self::refusal(413, &format!("the {what} exceeds the page's limit of {mebibytes} MiB; use the command line"))
    }

    /// Sends it. A client that has gone away needs no answer, so failures are ignored.
    fn send(self, request: Request) {
        /// tiny_http allocates what is unread of a body when it drops a request, and would abort on a vast one.
        const MAX_DROPPED: usize = 1 << 30;
        let media_type = format!("{}; charset=utf-8", self.media_type);
        let headers = HEADERS.into_iter().chain([("Content-Type", media_type.as_str())]);
        let headers = headers.map(|(name, value)| Header::from_bytes(name, value).expect("headers are ASCII"));
        let response = Response::new(self.status.into(), headers.collect(), self.body.as_bytes(), None, None);
        if request.body_length().is_some_and(|length| length > MAX_DROPPED) {
            let stream = Box::leak(request.upgrade("HTTP/1.1", response));
            let _ = stream.write_all(self.body.as_bytes()).and_then(|()| stream.flush());
        } else {
            let whole = response.with_data(self.body.as_bytes(), Some(self.body.len()));
            let _ = request.respond(whole.with_chunked_threshold(usize::MAX));
        }
    }
}

impl Site {
    pub fn serve(&self, mut request: Request) {
        let reply = match panic::catch_unwind(AssertUnwindSafe(|| self.answer(&mut request))) {
            Ok(Ok(reply) | Err(reply)) => reply,
            Err(_) => Reply::refusal(500, "internal error; the terminal that runs cooper ui has the details"),
        };
        reply.send(request);
    }

    fn answer(&self, request: &mut Request) -> Result<Reply, Reply> {
        self.check_sender(request)?;
        let url = request.url().to_owned();
        let (path, job) = url.split_once('?').unwrap_or((&url, ""));
        match (request.method(), path) {
            (Method::Get | Method::Head, _) => {
                let asset = routes::asset(path).ok_or_else(not_found)?;
                Ok(Reply { status: 200, media_type: asset.media_type, body: asset.text.into() })
            }
            (Method::Post, "/cancel") => Ok(Reply::json(200, &json!({ "found": self.jobs.cancel(job) }))),
            (Method::Post, "/running") => Ok(Reply::json(200, &json!({ "found": self.jobs.is_running(job) }))),
            (Method::Post, "/decode") => Ok(Reply::json(200, &json!({ "text": decode(read_body(request)?) }))),
            (Method::Post, _) => self.compute(path, job, &read_body(request)?),
            _ => Err(Reply::refusal(405, "only GET, HEAD and POST are allowed")),
        }
    }

    /// Admits a request for one of our names, from the page at that name or from no page.
    fn check_sender(&self, request: &Request) -> Result<(), Reply> {
        let values = |name| {
            request.headers().iter().filter(move |header| header.field.equiv(name)).map(|header| header.value.as_str())
        };
        let host = match values("Host").collect::<Vec<_>>()[..] {
            [host] if self.is_own(host) => host,
            _ => return Err(Reply::refusal(403, &format!("foreign Host: this server is 127.0.0.1:{}", self.port))),
        };
        if values("Origin").any(|origin| origin.strip_prefix("http://") != Some(host)) {
            return Err(Reply::refusal(403, "foreign Origin: this server answers only its own page"));
        }
        Ok(())
    }

    fn is_own(&self, host: &str) -> bool {
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        matches!(name, "127.0.0.1" | "localhost") && port == self.port.to_string()
    }

    fn compute(&self, path: &str, name: &str, body: &[u8]) -> Result<Reply, Reply> {
        let fields = serde_json::from_slice(body)
            .map_err(|error| Reply::refusal(400, &format!("the request is not JSON: {error}")))?;
        let busy = || Reply::refusal(503, &format!("the limit of {MAX_RUNNING} jobs at once is reached"));
        let job = self.jobs.start(name).ok_or_else(busy)?;
        match routes::run(path, &fields, &job.budget) {
            Ok(answer) => Ok(Reply::json(200, &answer)),
            Err(Fault::Unknown) => Err(not_found()),
            Err(Fault::Field(field, message)) => {
                Err(Reply::json(400, &json!({ "message": format!("{field}: {message}"), "field": field })))
            }
            Err(Fault::Library(Stop { error, partial })) => {
                let mut failure = describe(&error);
                if error == Error::Timeout {
                    let seconds = self.jobs.limits.time.unwrap_or_default().as_secs_f64();
                    failure["message"] =
                        format!("time limit of {seconds} s reached; cooper ui --timeout sets it").into();
                }
                if let Some(partial) = partial {
                    failure["partial"] = partial;
                }
                Err(Reply::json(422, &failure))
            }
        }
    }
}

fn read_body(request: &mut Request) -> Result<Vec<u8>, Reply> {
    let too_large = || Reply::too_large("request", MAX_REQUEST);
    if request.body_length().is_some_and(|length| length > MAX_REQUEST) {
        return Err(too_large());
    }
    let mut body = Vec::new();
    let outcome = request.as_reader().take(MAX_REQUEST as u64 + 1).read_to_end(&mut body);
    outcome.map_err(|error| Reply::refusal(400, &format!("cannot read the request: {error}")))?;
    if body.len() > MAX_REQUEST { Err(too_large()) } else { Ok(body) }
}

fn not_found() -> Reply {
    Reply::refusal(404, "there is nothing at this address")
}
