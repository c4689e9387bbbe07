//! One download, with retries and a progress bar. It carries on where an earlier one broke off.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::anyhow;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use ureq::http::{Response, StatusCode};
use ureq::{Body, Proxy};

use super::network;
use super::sources::Failure;
use crate::files::{create_folder, sha256};

const USER_AGENT: &str = concat!("ps2c-xtask/", env!("CARGO_PKG_VERSION"));
const ATTEMPTS: u32 = 3;
/// After one timeout a server gets this many times as long, and after a second it is given up.
const MORE_PATIENCE: u32 = 3;

pub(super) struct Http {
    agent: ureq::Agent,
    patience: Duration,
    /// Where unfinished downloads are kept.
    unfinished: PathBuf,
}

/// The start of a file, and the server's name for the version that it is the start of.
struct Unfinished {
    bytes: PathBuf,
    version: PathBuf,
}

impl Unfinished {
    fn size(&self) -> u64 {
        self.bytes.metadata().map_or(0, |metadata| metadata.len())
    }

    fn discard(&self) {
        // Either may be absent.
        [&self.bytes, &self.version].into_iter().for_each(|path| drop(fs::remove_file(path)));
    }
}

/// Why one request fell short.
enum Fault {
    Timeout(anyhow::Error),
    /// Another attempt may do better.
    Passing(Failure),
    Lasting(Failure),
}

impl Http {
    pub(super) fn new(patience: Duration, proxy: Option<Proxy>, unfinished: PathBuf) -> Self {
        let config = ureq::Agent::config_builder().tls_config(network::tls()).proxy(proxy);
        Self { agent: config.user_agent(USER_AGENT).build().into(), patience, unfinished }
    }

    /// Saves the body at `url`, which may have at most `limit` bytes. It stops at `until`.
    pub(super) fn download(
        &self,
        url: &str,
        to: &Path,
        limit: u64,
        until: Option<Instant>,
    ) -> Result<(), Failure> {
        assert!(!cfg!(test) || url.contains("://127.0.0.1:"), "a test asked for {url}");
        create_folder(&self.unfinished)?;
        let bytes = self.unfinished.join(&sha256(url)[..16]);
        let file = Unfinished { version: bytes.with_extension("version"), bytes };
        let (mut attempt, mut patience, mut most) = (1, self.patience, file.size());
        loop {
            let Err(fault) = self.request(url, &file, limit, patience, until) else {
                let moved = fs::rename(&file.bytes, to);
                file.discard();
                return Ok(moved?);
            };
            if until.is_some_and(|until| Instant::now() >= until) {
                return Err(Failure::Slow(anyhow!("its time ran out after {} bytes", file.size())));
            }
            // An attempt that gets further than any before it is not counted.
            let gained = file.size() > most;
            most = most.max(file.size());
            match fault {
                Fault::Lasting(failure) => return Err(failure),
                _ if gained => continue,
                Fault::Timeout(error) if patience > self.patience => {
                    return Err(Failure::Dead(error));
                }
                Fault::Timeout(_) => patience *= MORE_PATIENCE,
                Fault::Passing(failure) if attempt == ATTEMPTS => return Err(failure),
                Fault::Passing(_) => {
                    std::thread::sleep(self.patience / 10 * attempt);
                    attempt += 1;
                }
            }
        }
    }

    fn request(
        &self,
        url: &str,
        file: &Unfinished,
        limit: u64,
        patience: Duration,
        until: Option<Instant>,
    ) -> Result<(), Fault> {
        let (mut request, have) = (self.agent.get(url), file.size());
        if have > 0 {
            request = request.header("Range", format!("bytes={have}-"));
            if let Ok(version) = fs::read_to_string(&file.version) {
                request = request.header("If-Range", version);
            }
        }
        let request = (request.config())
            .timeout_global(until.map(|until| until.saturating_duration_since(Instant::now())))
            .timeout_resolve(Some(patience))
            .timeout_connect(Some(patience))
            .timeout_recv_response(Some(2 * patience))
            .timeout_per_read(Some(4 * patience));
        let response = request.build().call().map_err(|error| refusal(error, file))?;
        let resumes = response.status() == StatusCode::PARTIAL_CONTENT;
        let wanted = format!("bytes {have}-");
        if resumes && !header(&response, "Content-Range").is_some_and(|r| r.starts_with(&wanted)) {
            file.discard();
            return Err(Fault::Passing(anyhow!("it sent another part of the file").into()));
        }
        let broke_off = |error| Fault::Passing(anyhow!("the download broke off: {error}").into());
        if !resumes {
            start_again(&response, file).map_err(broke_off)?;
        }
        save(response.into_body(), url, file, limit).map_err(broke_off)?;
        if file.size() > limit {
            file.discard();
            return Err(Fault::Lasting(anyhow!("it sent over {limit} bytes").into()));
        }
        Ok(())
    }
}

fn header<'a>(response: &'a Response<Body>, name: &str) -> Option<&'a str> {
    response.headers().get(name)?.to_str().ok()
}

fn refusal(error: ureq::Error, file: &Unfinished) -> Fault {
    let ureq::Error::StatusCode(status) = error else {
        return match error {
            ureq::Error::Timeout(_) => Fault::Timeout(error.into()),
            _ => Fault::Passing(Failure::Dead(error.into())),
        };
    };
    let error = anyhow!("HTTP status {status}");
    match status {
        404 | 410 => Fault::Lasting(Failure::Lacking(error)),
        // What was kept is no start of the file that is there now.
        416 => {
            file.discard();
            Fault::Passing(error.into())
        }
        408 | 429 | 500.. => Fault::Passing(error.into()),
        _ => Fault::Lasting(error.into()),
    }
}

fn start_again(response: &Response<Body>, file: &Unfinished) -> io::Result<()> {
    file.discard();
    // A weak tag may not be used in `If-Range`.
    let tag = header(response, "ETag").filter(|tag| !tag.starts_with("W/"));
    tag.or(header(response, "Last-Modified")).map_or(Ok(()), |name| fs::write(&file.version, name))
}

/// Appends the body, up to one byte past the `limit` on the whole.
fn save(body: Body, url: &str, file: &Unfinished, limit: u64) -> io::Result<u64> {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {bytes}/{total_bytes} {eta}");
    let whole = body.content_length().map(|rest| rest.saturating_add(file.size()));
    let bar = (whole.map_or_else(ProgressBar::no_length, ProgressBar::new))
        .with_style(style.expect("the template is valid"))
        .with_message(url.rsplit('/').next().unwrap_or(url).to_owned())
        .with_position(file.size())
        .with_finish(ProgressFinish::AndClear);
    let mut rest = bar.wrap_read(body.into_reader().take((limit + 1).saturating_sub(file.size())));
    io::copy(&mut rest, &mut File::options().create(true).append(true).open(&file.bytes)?)
}
