//! One download, with retries and a progress bar.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::anyhow;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use ureq::tls::TlsConfig;

use super::sources::Failure;

const USER_AGENT: &str = concat!("ps2c-xtask/", env!("CARGO_PKG_VERSION"));
const ATTEMPTS: u32 = 3;

pub(super) struct Http {
    agent: ureq::Agent,
    patience: Duration,
    deadline: Option<Instant>,
}

impl Http {
    pub(super) fn new(patience: Duration, deadline: Option<Instant>) -> Self {
        #[allow(
            deprecated,
            reason = "it lacks post-quantum ciphers, which public data can do without"
        )]
        let ring = Arc::new(rustls::crypto::ring::default_provider());
        let config = ureq::Agent::config_builder()
            .tls_config(TlsConfig::builder().unversioned_rustls_crypto_provider(ring).build())
            .user_agent(USER_AGENT)
            .timeout_resolve(Some(patience))
            .timeout_connect(Some(patience))
            .timeout_recv_response(Some(2 * patience))
            .timeout_per_read(Some(4 * patience));
        // A proxy from the environment would take a test's requests off the loopback interface.
        let config = if cfg!(test) { config.proxy(None) } else { config };
        Self { agent: config.build().into(), patience, deadline }
    }

    /// Saves the body at `url`, which may have at most `limit` bytes.
    pub(super) fn download(&self, url: &str, to: &Path, limit: u64) -> Result<(), Failure> {
        assert!(!cfg!(test) || url.contains("://127.0.0.1:"), "a test asked for {url}");
        let mut attempt = 1;
        loop {
            let (failure, may_pass) = match self.get(url) {
                Ok(body) => match save(body, url, to, limit) {
                    Ok(size) if size <= limit => return Ok(()),
                    Ok(_) => (Failure::Faulty(anyhow!("it sent over {limit} bytes")), false),
                    Err(error) => {
                        (Failure::Faulty(anyhow!("the download broke off: {error}")), true)
                    }
                },
                Err(ureq::Error::StatusCode(status)) => {
                    let failure = Failure::Faulty(anyhow!("HTTP status {status}"));
                    (failure, matches!(status, 408 | 429 | 500..))
                }
                // Waiting out a timeout again would make a dead source expensive.
                Err(error @ ureq::Error::Timeout(_)) => (Failure::Dead(error.into()), false),
                Err(error) => (Failure::Dead(error.into()), true),
            };
            if !may_pass || attempt == ATTEMPTS {
                return Err(failure);
            }
            std::thread::sleep(self.patience / 10 * attempt);
            attempt += 1;
        }
    }

    fn get(&self, url: &str) -> Result<ureq::Body, ureq::Error> {
        let left = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        Ok(self.agent.get(url).config().timeout_global(left).build().call()?.into_body())
    }
}

fn save(body: ureq::Body, url: &str, to: &Path, limit: u64) -> io::Result<u64> {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {bytes}/{total_bytes} {eta}");
    let bar = body.content_length().map_or_else(ProgressBar::no_length, ProgressBar::new);
    let bar = bar
        .with_style(style.expect("the template is valid"))
        .with_message(url.rsplit('/').next().unwrap_or(url).to_owned())
        .with_finish(ProgressFinish::AndClear);
    io::copy(&mut bar.wrap_read(body.into_reader().take(limit + 1)), &mut File::create(to)?)
}
