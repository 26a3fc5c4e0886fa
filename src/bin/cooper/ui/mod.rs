//! `cooper ui`: the same jobs in a browser.
//!
//! [`http`] guards and answers each request on a thread of its own, [`jobs`] keeps track of those that can be
//! cancelled, and [`routes`] translates them for the library. The files in `page/` are compiled in as they are.

mod http;
mod jobs;
mod routes;

use std::io::{self, Write};
use std::net::{Ipv4Addr, TcpListener};
use std::process::{Command, Stdio};
use std::{env, thread};

use crate::failure::Failure;
use crate::limits::LimitFlags;

#[derive(clap::Args)]
#[command(mut_arg("timeout", |timeout| timeout.default_value("30")))]
pub struct Arguments {
    /// The port to listen on; 0 picks a free one
    #[arg(long, value_name = "N", default_value_t = 0)]
    port: u16,
    /// Print the address, and open no browser
    #[arg(long)]
    no_open: bool,
    #[command(flatten)]
    limits: LimitFlags,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let (server, port) = listen(arguments.port).map_err(|error| {
        Failure::usage(format!("cannot listen on port {}: {error}; --port 0 picks a free one", arguments.port))
    })?;
    let address = format!("http://127.0.0.1:{port}/");
    writeln!(io::stdout(), "{address}")?;
    if !arguments.no_open {
        thread::spawn(move || open_browser(&address));
    }
    let site = http::Site { port, jobs: jobs::Jobs::new(arguments.limits.limits()) };
    thread::scope(|scope| {
        for request in server.incoming_requests() {
            scope.spawn(|| site.serve(request));
        }
    });
    Err(Failure::usage("the server can accept no more connections"))
}

/// A server on the loopback address, and the port that it got.
fn listen(port: u16) -> io::Result<(tiny_http::Server, u16)> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
    let port = listener.local_addr()?.port();
    Ok((tiny_http::Server::from_listener(listener, None).map_err(io::Error::other)?, port))
}

/// Runs `$BROWSER`, or else the system's opener.
fn open_browser(address: &str) {
    let (opener, options) = match env::consts::OS {
        "macos" => ("open", &[][..]),
        "windows" => ("cmd", &["/c", "start"][..]),
        _ => ("xdg-open", &[][..]),
    };
    let mut command = Command::new(opener);
    match env::var_os("BROWSER").filter(|browser| !browser.is_empty()) {
        Some(browser) => command = Command::new(browser),
        None => _ = command.args(options),
    }
    let status = command.arg(address).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).status();
    if !status.is_ok_and(|status| status.success()) {
        // With standard error closed, the address on standard output must do.
        let _ = writeln!(io::stderr(), "cooper: cannot open a browser; go to {address}");
    }
}
