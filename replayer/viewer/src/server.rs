//! Who is served, and what.

use std::io::Read;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;

use anyhow::{Context, Result};
use oxhttp::Server;
use oxhttp::model::header::HOST;
use oxhttp::model::{Body, Method, Request, Response, StatusCode};

use crate::Trace;
use crate::api::{Api, BadRequest};

macro_rules! page {
    ($($name:literal),+) => {
        [$(($name, include_str!(concat!("../page/", $name)))),+]
    };
}

const PAGE: [(&str, &str); 11] = page![
    "index.html",
    "style.css",
    "main.js",
    "common.js",
    "frames.js",
    "calls.js",
    "findings.js",
    "picture.js",
    "state.js",
    "objects.js",
    "pixel.js"
];

/// The page runs only its own scripts, reaches only its server, and tells nobody its address.
const HEADERS: [(&str, &str); 5] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; \
         base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("referrer-policy", "no-referrer"),
    ("x-content-type-options", "nosniff"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cache-control", "no-store"),
];

const MOST_CONNECTIONS: usize = 256;
/// Another program can take a free port between our finding and our binding it.
const TRIES: usize = 5;

struct Site {
    api: Api,
    token: String,
}

fn respond(status: StatusCode, media_type: &str, body: impl Into<Body>) -> Response<Body> {
    let start = Response::builder().status(status).header("content-type", format!("{media_type}; charset=utf-8"));
    let response = HEADERS.iter().fold(start, |response, (name, value)| response.header(*name, *value));
    response.body(body.into()).expect("the headers are constants")
}

fn refuse(status: StatusCode, cause: impl ToString) -> Response<Body> {
    respond(status, "text/plain", cause.to_string())
}

/// A page from elsewhere can point a name of its own at this machine, and then says that name here. The port is free,
/// for a tunnel may change it.
fn is_for_loopback(request: &Request<Body>) -> bool {
    let is_loopback = |host: &str| {
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        ["127.0.0.1", "localhost"].contains(&name) && port.parse::<u16>().is_ok()
    };
    let hosts: Vec<_> = request.headers().get_all(HOST).iter().collect();
    matches!(hosts[..], [host] if host.to_str().is_ok_and(is_loopback))
}

impl Site {
    /// In a time that does not tell how much of it is right.
    fn is_token(&self, given: &str) -> bool {
        let differences = given.bytes().zip(self.token.bytes()).fold(0, |all, (one, other)| all | (one ^ other));
        given.len() == self.token.len() && differences == 0
    }

    fn serve(&self, request: &Request<Body>) -> Response<Body> {
        let path = request.uri().path().strip_prefix('/').and_then(|path| path.split_once('/'));
        let Some((_, name)) = path.filter(|(token, _)| is_for_loopback(request) && self.is_token(token)) else {
            return refuse(StatusCode::FORBIDDEN, "Use the whole address that `cgltrace view` printed.");
        };
        if request.method() != Method::GET {
            return refuse(StatusCode::METHOD_NOT_ALLOWED, "Only GET is served.");
        }
        let name = if name.is_empty() { "index.html" } else { name };
        if let Some((_, text)) = PAGE.iter().find(|(known, _)| *known == name) {
            let ending = name.rsplit('.').next().unwrap_or_default();
            return respond(StatusCode::OK, &format!("text/{}", ending.replace("js", "javascript")), *text);
        }
        let query = request.uri().query().unwrap_or_default();
        match name.strip_prefix("api/").map_or(Ok(None), |topic| self.api.answer(topic, query)) {
            Ok(Some(json)) => respond(StatusCode::OK, "application/json", json),
            Ok(None) => refuse(StatusCode::NOT_FOUND, "There is no such thing here."),
            Err(error) if error.is::<BadRequest>() => refuse(StatusCode::BAD_REQUEST, error),
            Err(error) => refuse(StatusCode::INTERNAL_SERVER_ERROR, format!("{error:#}")),
        }
    }
}

fn new_token() -> std::io::Result<String> {
    let mut bytes = [0; 16];
    std::fs::File::open("/dev/urandom")?.read_exact(&mut bytes)?;
    Ok(format!("{:032x}", u128::from_ne_bytes(bytes)))
}

/// Port 0 is any that is free. Gives the port.
fn listen(site: &Arc<Site>, port: u16) -> std::io::Result<u16> {
    let (site, address) = (Arc::clone(site), TcpListener::bind((Ipv4Addr::LOCALHOST, port))?.local_addr()?);
    let server = Server::new(move |request| site.serve(request)).with_max_concurrent_connections(MOST_CONNECTIONS);
    server.bind(address).spawn().map(|_| address.port())
}

/// Serves until the process ends. Gives the address, with the token in it.
pub fn serve(trace: Trace, port: u16) -> Result<String> {
    let site = Arc::new(Site { api: Api::new(trace)?, token: new_token().context("cannot make a random token")? });
    let listening = (1..TRIES).fold(listen(&site, port), |last, _| last.or_else(|_| listen(&site, port)));
    let port = listening.with_context(|| format!("cannot listen on 127.0.0.1:{port}"))?;
    Ok(format!("http://127.0.0.1:{port}/{}/", site.token))
}
