//! Holds the manual to the repository: its links, and the code map.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::files::in_workspace;

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

fn entries(folder: &str) -> impl Iterator<Item = PathBuf> {
    in_workspace(folder).read_dir().unwrap().map(|entry| entry.unwrap().path())
}

/// The lines of a page, without its blocks of code.
fn prose(page: &Path) -> String {
    read(page).split("```").step_by(2).collect()
}

/// What stands between backticks.
fn quoted(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2)
}

/// The anchor that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let kept = |c: &char| c.is_alphanumeric() || " -_".contains(*c);
    let text = heading.trim_start_matches(['#', ' ']).to_lowercase();
    text.chars().filter(kept).collect::<String>().replace(' ', "-")
}

#[test]
fn every_link_leads_somewhere() {
    let pages = entries("docs").filter(|path| path.is_file());
    for page in pages.chain(["README.md", "datasets/README.md"].map(in_workspace)) {
        let text = prose(&page);
        let links = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.contains("://")) {
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_anchor =
                || prose(&target).lines().any(|l| l.starts_with('#') && anchor(l) == wanted);
            let found = target.exists() && (wanted.is_empty() || has_anchor());
            assert!(found, "{} links to {link}", page.display());
        }
    }
}

#[test]
fn the_readme_lists_every_page() {
    let readme = read(&in_workspace("README.md"));
    for page in entries("docs").filter(|path| path.is_file()) {
        let name = page.file_name().unwrap().to_string_lossy();
        assert!(readme.contains(&format!("](docs/{name}) |")), "{name}");
    }
}

#[test]
fn the_code_map_has_each_crate_and_what_it_imports() {
    let map = prose(&in_workspace("docs/architecture.md"));
    let rows = map.lines().filter(|line| line.starts_with("| `ps2c")).map(|row| {
        let cells: Vec<_> = row.split('|').collect();
        let names = |cell| quoted(cell).map(String::from).collect::<BTreeSet<_>>();
        (cells[1].trim_matches([' ', '`']).to_owned(), names(cells[3]))
    });
    let crates = entries("crates").map(|folder| {
        let manifest: toml::Table = read(&folder.join("Cargo.toml")).parse().unwrap();
        let names = manifest["dependencies"].as_table().unwrap().keys();
        let ours = names.filter(|name| name.starts_with("ps2c"));
        let ours = ours.map(|name| name.trim_start_matches("ps2c-").to_owned());
        (manifest["package"]["name"].as_str().unwrap().to_owned(), ours.collect())
    });
    assert_eq!(rows.collect::<BTreeMap<_, _>>(), crates.collect());
}

#[test]
fn the_code_map_names_only_files_that_exist() {
    let map = prose(&in_workspace("docs/architecture.md"));
    let paths = quoted(&map).filter(|text| text.ends_with(".rs") || text.ends_with('/'));
    for path in paths {
        let exists = |base| in_workspace(base).join(path).exists();
        assert!(["", "crates/ps2c/src"].into_iter().any(exists), "{path}");
    }
}
