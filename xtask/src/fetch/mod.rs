//! `cargo xtask fetch`: gets datasets and published tables.

mod cache;
mod fetcher;
mod http;
mod network;
mod pip;
mod record;
mod sources;
#[cfg(test)]
mod tests;
mod unpack;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, bail, ensure};
use ps2c_eval::Table;

use self::fetcher::Fetcher;
use self::sources::{Kind, Sources};
use crate::error::describe;
use crate::files::in_workspace;
use crate::manifest::{self, Dataset, PublishedTable};
use crate::split::Split;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Datasets, or the sets paper, redux, tuning, untuned, all, uea, uea-compared, uea-tuning, tser,
    /// tser-tuning and tser-all
    #[arg(long, value_name = "NAME", value_delimiter = ',', num_args = 1.., default_value = "paper")]
    datasets: Vec<String>,
    #[command(flatten)]
    places: Places,
}

/// Where data may come from.
#[derive(Debug, Default, clap::Args)]
#[command(next_help_heading = "Sources")]
pub(crate) struct Places {
    /// Allow only this kind of source [default: official, then pypi]
    #[arg(long, value_name = "KIND")]
    source: Option<Kind>,
    /// Read datasets from this copy of an archive, and download none
    #[arg(long, value_name = "DIR")]
    archive: Option<PathBuf>,
    /// Read published tables from this folder, and download none
    #[arg(long, value_name = "DIR")]
    published: Option<PathBuf>,
    /// Keep downloads here [default: datasets/downloads]
    #[arg(long, value_name = "DIR")]
    downloads: Option<PathBuf>,
}

/// Something that could not be had or done, and why.
#[derive(Debug)]
pub(crate) struct Missing {
    pub(crate) name: String,
    pub(crate) reason: String,
}

/// What is at hand after fetching.
#[derive(Debug, Default)]
pub(crate) struct Supply {
    pub(crate) splits: Vec<Split>,
    pub(crate) missing_datasets: Vec<Missing>,
    /// Each with its file name in the manifest.
    pub(crate) tables: Vec<(&'static str, Table)>,
    pub(crate) missing_tables: Vec<Missing>,
}

impl Supply {
    /// Whether the repository's own examples are all that could be had.
    pub(crate) fn is_only_bundled(&self) -> bool {
        let is_bundled =
            |split: &Split| split.train.starts_with(bundled().join(&split.dataset.name));
        !self.missing_datasets.is_empty() && self.splits.iter().all(is_bundled)
    }
}

fn bundled() -> PathBuf {
    in_workspace("datasets")
}

impl Places {
    fn fetcher(&self, deadline: Option<Instant>) -> Result<Fetcher> {
        for folder in [&self.archive, &self.published].into_iter().flatten() {
            ensure!(folder.is_dir(), "{} is not a folder", folder.display());
        }
        let downloads =
            self.downloads.clone().unwrap_or_else(|| in_workspace("datasets/downloads"));
        Ok(Fetcher::new(downloads, Sources::public().only(self.source), deadline))
    }

    /// Finds `datasets` and the published tables, downloading what is needed until `deadline`.
    pub(crate) fn supply(
        &self,
        datasets: &[&'static Dataset],
        deadline: Option<Instant>,
    ) -> Result<Supply> {
        Ok(self.gather(datasets, manifest::tables_for(datasets), &mut self.fetcher(deadline)?))
    }

    /// The published tables for `datasets`, without the datasets themselves.
    pub(crate) fn supply_tables(
        &self,
        datasets: &[&'static Dataset],
        deadline: Option<Instant>,
    ) -> Result<Supply> {
        Ok(self.gather(&[], manifest::tables_for(datasets), &mut self.fetcher(deadline)?))
    }

    /// Everything is asked of the quick sources before anything is asked of the slow ones.
    fn gather(
        &self,
        datasets: &[&'static Dataset],
        tables: Vec<&'static PublishedTable>,
        fetcher: &mut Fetcher,
    ) -> Supply {
        let first_tables = Vec::from_iter(tables.iter().map(|table| self.table(table, fetcher)));
        let first_splits = Vec::from_iter(datasets.iter().map(|d| self.split(d, fetcher)));
        fetcher.start_second_round();
        let mut supply = Supply::default();
        let missing =
            |name: &str, error| Missing { name: name.into(), reason: format!("{error:#}") };
        for (table, first) in tables.into_iter().zip(first_tables) {
            match first.or_else(|_| self.table(table, fetcher)) {
                Ok(found) => supply.tables.push((&table.file, found)),
                Err(error) => supply.missing_tables.push(missing(&table.file, error)),
            }
        }
        for (&dataset, first) in datasets.iter().zip(first_splits) {
            match first.or_else(|_| self.split(dataset, fetcher)) {
                Ok(split) => supply.splits.push(split),
                Err(error) => supply.missing_datasets.push(missing(&dataset.name, error)),
            }
        }
        supply
    }

    fn split(&self, dataset: &'static Dataset, fetcher: &mut Fetcher) -> Result<Split> {
        let copied = self.archive.as_ref().and_then(|root| Split::find(root, dataset));
        match (copied.or_else(|| Split::find(&bundled(), dataset)), &self.archive) {
            (Some(split), _) => Ok(split),
            (None, Some(_)) => bail!("not in the --archive folder"),
            (None, None) => fetcher.dataset(dataset),
        }
    }

    fn table(&self, table: &PublishedTable, fetcher: &mut Fetcher) -> Result<Table> {
        let Some(root) = &self.published else { return Ok(Table::read(fetcher.table(table)?)?) };
        let places = [root.join(&table.file), root.join("redux").join(&table.file)];
        match places.iter().find(|path| path.is_file()) {
            Some(path) => Ok(Table::read(path)?),
            None => bail!("not in the --published folder"),
        }
    }
}

/// One line for each distinct reason, with the names it applies to.
pub(crate) fn by_reason(missing: &[Missing]) -> Vec<String> {
    let mut groups = std::collections::BTreeMap::<&str, Vec<&str>>::new();
    for item in missing {
        groups.entry(&item.reason).or_default().push(&item.name);
    }
    let line = |(reason, mut names): (&str, Vec<&str>)| {
        names.sort_by_key(|name| name.to_lowercase());
        format!("{} ({}): {}", names.join(", "), names.len(), describe(reason))
    };
    groups.into_iter().map(line).collect()
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let datasets = manifest::select(&args.datasets)?;
    if args.places.archive.is_none() {
        args.places.fetcher(None)?.discard_damaged(&datasets)?;
    }
    let mut supply = args.places.supply(&datasets, None)?;
    if args.places.archive.is_some() {
        // Downloads were checked on arrival; nothing has read these yet.
        supply.splits.retain(|split| {
            let Err(error) = split.read() else { return true };
            let (name, reason) = (split.dataset.name.clone(), format!("{error:#}"));
            supply.missing_datasets.push(Missing { name, reason });
            false
        });
    }

    for line in [&supply.missing_datasets, &supply.missing_tables].map(|m| by_reason(m)).concat() {
        eprintln!("unavailable: {line}");
    }
    let (splits, tables) = (supply.splits.len(), supply.tables.len());
    println!(
        "{splits} of {} datasets and {tables} of {} tables are ready",
        datasets.len(),
        tables + supply.missing_tables.len()
    );
    ensure!(!supply.is_only_bundled(), "no dataset could be had, beyond those in the repository");
    Ok(())
}
