//! A dataset's own record at Zenodo, which lists its files as JSON.

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::manifest::Dataset;

#[derive(Deserialize)]
struct Record {
    files: Vec<Entry>,
}

#[derive(Deserialize)]
struct Entry {
    key: String,
    links: Links,
}

#[derive(Deserialize)]
struct Links {
    #[serde(rename = "self")]
    content: String,
}

/// The URL of the file that is `wanted`, in a record that came from `base`.
pub(super) fn link(record: &[u8], dataset: &Dataset, wanted: &str, base: &str) -> Result<String> {
    let Record { files } =
        serde_json::from_slice(record).context("it sent something other than a record")?;
    let entry = files.into_iter().find(|entry| dataset.is_file(&entry.key, wanted));
    let link = entry.with_context(|| format!("its record lacks {wanted}"))?.links.content;
    let site = |url: &str| url.split('/').take(3).collect::<Vec<_>>().join("/");
    ensure!(site(&link) == site(base), "its record links to another site: {link}");
    Ok(link)
}
