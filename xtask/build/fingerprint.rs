//! A hash of everything that can change what a workspace crate computes.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};
use toml::{Table, Value};

/// Hashes the code of `package` and of the workspace crates it uses, the locked versions of their
/// other dependencies, the profiles, the `extra` files and `toolchain`. Comment lines, tests
/// outside `src` and dev-dependencies do not count.
pub(crate) fn of(root: &Path, package: &str, extra: &[&str], toolchain: &str) -> Result<String> {
    let (workspace, lock) = (toml(&root.join("Cargo.toml"))?, toml(&root.join("Cargo.lock"))?);
    let locked = lock.get("package").and_then(Value::as_array).context("Cargo.lock is empty")?;
    let shared = workspace.get("workspace").and_then(|table| table.get("dependencies"));
    let mut hasher = Sha256::new();
    hasher.update(format!("{toolchain}{:?}", workspace.get("profile")));

    let (mut pending, mut seen) = (vec![package], BTreeSet::new());
    while let Some(reference) = pending.pop() {
        // The lock file writes "name", or "name version" where the name alone is ambiguous.
        let mut words = reference.split(' ');
        let (name, version) = (words.next().unwrap_or(reference), words.next());
        let is_it = |entry: &Value| {
            text(entry, "name") == Some(name)
                && version.is_none_or(|v| text(entry, "version") == Some(v))
        };
        let at = locked.iter().position(is_it).with_context(|| format!("{name} is not locked"))?;
        if !seen.insert(at) {
            continue;
        }
        let entry = &locked[at];
        let references = entry.get("dependencies").and_then(Value::as_array).into_iter().flatten();
        let references = references.filter_map(Value::as_str);
        if let Some(source) = text(entry, "source") {
            let exact = text(entry, "checksum").unwrap_or(source);
            hasher.update(format!("{name}{:?}{exact}", text(entry, "version")));
            pending.extend(references);
            continue;
        }
        let folder = root.join("crates").join(name);
        let manifest = toml(&folder.join("Cargo.toml"))?;
        let used = manifest.get("dependencies");
        hasher.update(format!("{name}{used:?}{:?}", manifest.get("features")));
        hasher.update(code(&folder.join("src"))?);
        for reference in references {
            let name = reference.split(' ').next().unwrap_or(reference);
            if used.is_some_and(|used| used.get(name).is_some()) {
                hasher.update(format!("{:?}", shared.and_then(|shared| shared.get(name))));
                pending.push(reference);
            }
        }
    }
    for path in extra {
        hasher.update(code(&root.join(path))?);
    }
    Ok(format!("{:x}", hasher.finalize())[..12].to_owned())
}

/// A hash for each module `NAME.rs` or `NAME/` of `folder`, by name. It covers `base`, the module's
/// code, and that of every other module there whose name the code mentions. So an edit to one module
/// leaves the hashes of unrelated ones as they were.
pub(crate) fn of_modules(folder: &Path, base: &str) -> Result<BTreeMap<String, String>> {
    let mut modules = BTreeMap::<String, String>::new();
    for path in sorted_entries(folder)? {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        if !["mod", "tests"].contains(&&*name) && (path.is_dir() || is_rust(&path)) {
            *modules.entry(name.into_owned()).or_default() += &code(&path)?;
        }
    }
    let hash = |name: &String| {
        let (mut pending, mut seen) = (vec![name], BTreeSet::new());
        let mut hasher = Sha256::new_with_prefix(base);
        while let Some(name) = pending.pop() {
            if seen.insert(name) {
                hasher.update(&modules[name]);
                pending.extend(modules.keys().filter(|other| modules[name].contains(*other)));
            }
        }
        (name.clone(), format!("{:x}", hasher.finalize())[..12].to_owned())
    };
    Ok(modules.keys().map(hash).collect())
}

fn toml(path: &Path) -> Result<Table> {
    Ok(fs::read_to_string(path).with_context(|| path.display().to_string())?.parse()?)
}

fn text<'a>(entry: &'a Value, key: &str) -> Option<&'a str> {
    entry.get(key)?.as_str()
}

fn sorted_entries(folder: &Path) -> Result<BTreeSet<PathBuf>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect()
}

fn is_rust(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "rs")
}

/// The Rust code at or below `path`, without indentation, blank lines and comment lines.
fn code(path: &Path) -> Result<String> {
    if path.is_dir() {
        return sorted_entries(path)?.iter().map(|entry| code(entry)).collect();
    }
    if !is_rust(path) {
        return Ok(String::new());
    }
    let text = fs::read_to_string(path).with_context(|| path.display().to_string())?;
    let lines = text.lines().map(str::trim).filter(|l| !l.is_empty() && !l.starts_with("//"));
    Ok(lines.flat_map(|line| [line, "\n"]).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    const LOCK: &str = r#"package = [
        { name = "top", version = "1", dependencies = ["low", "tester"] },
        { name = "low", version = "1", dependencies = ["maths 2"] },
        { name = "maths", version = "1", source = "registry", checksum = "unused" },
        { name = "maths", version = "2", source = "registry", checksum = "needed" },
        { name = "tester", version = "1", source = "registry", checksum = "dev" },
    ]"#;

    #[test]
    fn only_what_is_compiled_in_counts() {
        let files = [
            ("Cargo.toml", "[profile.release]\nlto = false"),
            ("Cargo.lock", LOCK),
            ("crates/top/Cargo.toml", "dependencies.low = '1'\ndev-dependencies.tester = '1'"),
            ("crates/top/src/lib.rs", "/// Prose\nfn top() {}"),
            ("crates/top/tests/it.rs", "fn check() {}"),
            ("crates/low/Cargo.toml", "dependencies.maths = '2'"),
            ("crates/low/src/deep/mod.rs", "fn kernel() {}"),
            ("harness.rs", "fn measure() {}"),
        ];
        let with_edit = |from: &str, to: &str| {
            let root = tempfile::tempdir().unwrap();
            for (path, text) in files {
                let path = root.path().join(path);
                fs::create_dir_all(path.parent().unwrap()).unwrap();
                fs::write(path, text.replace(from, to)).unwrap();
            }
            of(root.path(), "top", &["harness.rs"], &"rustc".replace(from, to)).unwrap()
        };
        let original = with_edit("", "");
        for (from, to) in [("Prose", "x"), ("check(", "x("), ("unused", "x"), ("\"dev\"", "'x'")] {
            assert_eq!(with_edit(from, to), original, "{from}");
        }
        for from in ["kernel", "needed", "measure", "rustc", "lto"] {
            assert_ne!(with_edit(from, "x"), original, "{from}");
        }
    }

    #[test]
    fn a_module_depends_only_on_those_that_it_names() {
        let files = [
            ("mod.rs", "mod first; mod second; mod shared; // 0"),
            ("first.rs", "use super::shared; mod inner;"),
            ("first/inner.rs", "const A: u8 = 1;"),
            ("second.rs", "const B: u8 = 2;"),
            ("shared.rs", "const C: u8 = 3;"),
        ];
        let with_edit = |from: &str| {
            let root = tempfile::tempdir().unwrap();
            fs::create_dir(root.path().join("first")).unwrap();
            for (path, text) in files {
                fs::write(root.path().join(path), text.replace(from, "9")).unwrap();
            }
            of_modules(root.path(), &"base".replace(from, "9")).unwrap()
        };
        for (from, expected) in [
            ("0", ""),
            ("1", "first"),
            ("2", "second"),
            ("3", "first shared"),
            ("base", "first second shared"),
        ] {
            let (before, mut after) = (with_edit("9"), with_edit(from));
            after.retain(|name, hash| before[name] != *hash);
            assert_eq!(Vec::from_iter(after.into_keys()).join(" "), expected);
        }
    }
}
