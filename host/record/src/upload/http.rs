//! Forms and files over HTTP and HTTPS.

use std::fmt::Display;
use std::hash::{BuildHasher, RandomState};
use std::io::Read;

use ureq::http::Response;
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::{Agent, Body};

use crate::config::Upload;
use crate::tls;

/// A `multipart/form-data` body.
pub struct Form {
    boundary: String,
    body: Vec<u8>,
}

impl Form {
    pub fn new() -> Self {
        // Random, so that no name from the air can end a part.
        let boundary = format!("twoslot{:016x}", RandomState::new().hash_one(()));
        Self {
            boundary,
            body: Vec::new(),
        }
    }

    fn part(mut self, headers: &str, bytes: &[u8]) -> Self {
        let head = format!(
            "--{}\r\nContent-Disposition: form-data; {headers}\r\n\r\n",
            self.boundary
        );
        for piece in [head.as_bytes(), bytes, b"\r\n"] {
            self.body.extend_from_slice(piece);
        }
        self
    }

    pub fn text(self, name: &str, value: impl Display) -> Self {
        self.part(&format!("name=\"{name}\""), value.to_string().as_bytes())
    }

    pub fn file(self, name: &str, file_name: &str, media_type: &str, bytes: &[u8]) -> Self {
        self.part(
            &format!("name=\"{name}\"; filename=\"{file_name}\"\r\nContent-Type: {media_type}"),
            bytes,
        )
    }
}

/// A status, and the start of the body.
pub struct Reply {
    pub status: u16,
    pub text: String,
}

impl Reply {
    pub fn described(&self) -> String {
        format!("HTTP {} {}", self.status, self.text)
    }
}

pub struct Client(Agent);

impl Client {
    pub fn new(upload: &Upload) -> Result<Self, String> {
        let roots = match upload.service.server() {
            Some(server)
                if server.ca_file.is_some()
                    || server.url.to_ascii_lowercase().starts_with("https") =>
            {
                tls::roots(server.ca_file.as_deref())?
            }
            // A plain server may still name one with TLS to put the sound on.
            Some(_) => tls::roots(None).unwrap_or_default(),
            None => Vec::new(),
        };
        let roots = Vec::from_iter(
            roots
                .iter()
                .map(|root| Certificate::from_der(root).to_owned()),
        );
        let tls = TlsConfig::builder()
            .unversioned_rustls_crypto_provider(tls::provider())
            .root_certs(RootCerts::new_with_certs(&roots));
        // A redirection would turn the POST into a GET, whose success would mean nothing. An idle
        // connection that has died would fail a call that the server may have taken.
        let config = Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .max_idle_connections(0)
            .proxy(None)
            .timeout_global(Some(upload.timeout))
            .user_agent(concat!("twoslot/", env!("CARGO_PKG_VERSION")))
            .tls_config(tls.build());
        Ok(Self(config.build().into()))
    }

    pub fn post(&self, url: &str, mut form: Form) -> Result<Reply, String> {
        form.body
            .extend(format!("--{}--\r\n", form.boundary).bytes());
        let media_type = format!("multipart/form-data; boundary={}", form.boundary);
        reply(
            self.0
                .post(url)
                .content_type(media_type)
                .send(&form.body[..]),
        )
    }

    pub fn put(&self, url: &str, media_type: &str, bytes: &[u8]) -> Result<Reply, String> {
        reply(self.0.put(url).content_type(media_type).send(bytes))
    }
}

fn reply(response: Result<Response<Body>, ureq::Error>) -> Result<Reply, String> {
    let response = response.map_err(|error| match error {
        ureq::Error::Timeout(_) => "the server did not answer in time".into(),
        // The address may hold a signature.
        ureq::Error::BadUri(_) => "the address is not valid".into(),
        ureq::Error::Io(error) => error.to_string(),
        error => error.to_string(),
    })?;
    let (status, mut bytes) = (response.status().as_u16(), Vec::new());
    // The status stands, even if the connection breaks after it.
    let _ = response
        .into_body()
        .into_reader()
        .take(16 << 10)
        .read_to_end(&mut bytes);
    Ok(Reply {
        status,
        text: String::from_utf8_lossy(&bytes).trim().into(),
    })
}
