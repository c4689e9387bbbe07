//! Takes expected files out of a zip. No name from the zip ever becomes a path.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use zip::ZipArchive;

use crate::manifest::Dataset;
use crate::split::{Split, file_names};

/// The archive's maintainers publish this in its documentation. Other zips have no password.
const PASSWORD: &[u8] = b"someone";

/// This folder of the archive repeats file names, with the series filled and padded.
const ALTERED: &str = "Missing_value_and_variable_length_datasets_adjusted";

/// Several times the largest file of the archive.
const MAX_FILE_BYTES: u64 = 512 << 20;

pub(super) struct Zip(ZipArchive<BufReader<File>>);

impl Zip {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let archive = ZipArchive::new(BufReader::new(File::open(path)?));
        Ok(Self(archive.context("it sent something other than a zip")?))
    }

    /// Unpacks one member, checking its CRC.
    pub(super) fn extract(&mut self, member: &str, to: &Path) -> Result<()> {
        let found = self.0.by_name_decrypt(member, PASSWORD).with_context(|| member.to_owned())?;
        let size = io::copy(&mut found.take(MAX_FILE_BYTES + 1), &mut File::create(to)?)?;
        ensure!(size <= MAX_FILE_BYTES, "{member} is over {MAX_FILE_BYTES} bytes");
        Ok(())
    }

    /// Leaves in `folder` the first form of `dataset` that has the right shape.
    pub(super) fn extract_dataset(
        &mut self,
        dataset: &'static Dataset,
        folder: &Path,
    ) -> Result<()> {
        let mut fault = None;
        for names in file_names(dataset) {
            let [Some(train), Some(test)] = names.each_ref().map(|name| self.member(dataset, name))
            else {
                continue;
            };
            let [train_path, test_path] = names.map(|name| folder.join(name));
            let split = Split { dataset, train: train_path, test: test_path };
            let unpacked = self.extract(&train, &split.train).and(self.extract(&test, &split.test));
            match unpacked.and_then(|()| split.read()) {
                Ok(_) => return Ok(()),
                Err(error) => fault = fault.or(Some(error)),
            }
            for path in [split.train, split.test].iter().filter(|path| path.exists()) {
                std::fs::remove_file(path)?;
            }
        }
        Err(fault.unwrap_or_else(|| anyhow!("its zip lacks the training or the test file")))
    }

    /// The member with this file name, in any folder.
    fn member(&self, dataset: &Dataset, file_name: &str) -> Option<String> {
        let mut members = self.0.file_names().flatten().filter(|member| !member.contains(ALTERED));
        let is_it = |name: &str| dataset.is_file(name, file_name);
        members.find(|member| member.rsplit(['/', '\\']).next().is_some_and(is_it)).map(Into::into)
    }
}
