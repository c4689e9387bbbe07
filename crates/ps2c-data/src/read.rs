use std::path::Path;

use crate::{Cause, Collection, Error};

/// Reads a labelled file in one of the UCR text forms.
///
/// # Errors
///
/// If the file cannot be read, is empty or holds a bad number.
pub fn read(path: impl AsRef<Path>) -> Result<Collection, Error> {
    let path = path.as_ref();
    parse(path).map_err(|error| error.in_file(path.display()))
}

fn parse(path: &Path) -> Result<Collection, Error> {
    let text = std::fs::read_to_string(path)?;
    let mut collection = Collection::empty();
    let mut labels = Vec::new();
    for (line, text) in (1..).zip(text.lines()) {
        let mut cells = text.split([' ', '\t', ',']).filter(|cell| !cell.is_empty());
        let Some(label) = cells.next() else { continue };
        labels.push(label);
        let number = |cell: &str| {
            cell.parse().map_err(|_| Error::malformed(format!("`{cell}` is not a number")).at(line))
        };
        let values = cells.map(number).collect::<Result<Vec<f64>, _>>()?;
        collection.push(&[values], labels.len()).map_err(|error| error.at(line))?;
    }
    if collection.is_empty() {
        return Err(Cause::Empty.into());
    }
    collection.with_labels(labels)
}
