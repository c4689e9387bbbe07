//! A Markdown page, with the CSV and SVG files that belong to it.

use std::path::Path;

use anyhow::Result;

use crate::files::write_whole;

pub(super) type Row = Vec<String>;

pub(super) struct Page {
    pub(super) stem: &'static str,
    pub(super) title: &'static str,
    blocks: Vec<String>,
    /// Names and contents.
    files: Vec<(String, String)>,
    /// The first table, which is also shown in the terminal.
    first_table: Option<String>,
    /// Shown under the title, and in the terminal.
    warning: Option<String>,
}

impl Page {
    pub(super) fn new(stem: &'static str, title: &'static str) -> Self {
        Self {
            stem,
            title,
            blocks: vec![format!("# {title}")],
            files: Vec::new(),
            first_table: None,
            warning: None,
        }
    }

    pub(super) fn heading(&mut self, text: &str) {
        self.blocks.push(format!("## {text}"));
    }

    pub(super) fn paragraph(&mut self, text: &str) {
        self.blocks.push(escape(text));
    }

    /// Only a page's first warning is kept.
    pub(super) fn warn(&mut self, text: String) {
        if self.warning.is_none() {
            self.blocks.insert(1, format!("**{}**", escape(&text)));
            self.warning = Some(text);
        }
    }

    /// The items are Markdown.
    pub(super) fn list(&mut self, items: impl Iterator<Item = String>) {
        self.blocks.push(items.map(|item| format!("- {item}")).collect::<Vec<_>>().join("\n"));
    }

    /// Shows a table, and links to it as CSV.
    pub(super) fn table(&mut self, name: &str, header: &[&str], rows: &[Row]) -> Result<()> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(header)?;
        rows.iter().try_for_each(|row| writer.write_record(row))?;
        self.table_with_csv(name, header, rows, String::from_utf8(writer.into_inner()?)?);
        Ok(())
    }

    /// Shows a table whose CSV form differs from what is shown, as by having all digits.
    pub(super) fn table_with_csv(
        &mut self,
        name: &str,
        header: &[&str],
        rows: &[Row],
        csv: String,
    ) {
        let table = markdown_table(header, rows);
        self.first_table.get_or_insert_with(|| table.clone());
        let file = self.attach(name, "csv", csv);
        self.blocks.extend([table, format!("[{file}]({file})")]);
    }

    pub(super) fn figure(&mut self, name: &str, description: &str, svg: String) {
        let file = self.attach(name, "svg", svg);
        self.blocks.push(format!("![{description}]({file})"));
    }

    /// Adds a file, and returns its name.
    pub(super) fn attach(&mut self, name: &str, extension: &str, contents: String) -> String {
        let joint = if name.is_empty() { "" } else { "_" };
        let file = format!("{}{joint}{name}.{extension}", self.stem);
        self.files.push((file.clone(), contents));
        file
    }

    pub(super) fn headline(&self) -> Option<String> {
        let warning = self.warning.as_ref().map(|text| format!("\n{text}")).unwrap_or_default();
        Some(format!("{}\n{}{warning}", self.title, self.first_table.as_ref()?))
    }

    pub(super) fn save(&self, folder: &Path) -> Result<()> {
        write_whole(&folder.join(format!("{}.md", self.stem)), self.blocks.join("\n\n") + "\n")?;
        self.files.iter().try_for_each(|(name, contents)| write_whole(&folder.join(name), contents))
    }
}

/// Removes an earlier report's pages, which would pass for part of the next one.
pub(super) fn clear(folder: &Path) -> Result<()> {
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let stems = [
            "1-accuracy",
            "1-default-split",
            "2-runtime",
            "3-classes",
            "4-field",
            "5-multichannel",
            "6-regression",
            "7-variants",
        ];
        if stems.iter().any(|stem| name.starts_with(stem)) {
            std::fs::remove_file(entry.path())?;
        }
    }
    Ok(())
}

/// Keeps error messages, which may quote a file, from being read as markup.
pub(super) fn escape(text: &str) -> String {
    text.replace(char::is_control, " ").replace('<', "&lt;").replace('[', "\\[").replace('*', "\\*")
}

/// Pads the cells, so that the table also reads as plain text. Numbers are aligned right.
fn markdown_table(header: &[&str], rows: &[Row]) -> String {
    let header: Row = header.iter().map(|&cell| cell.to_owned()).collect();
    let mut lines = vec!["|".to_owned(); rows.len() + 2];
    for column in 0..header.len() {
        let cells = || std::iter::once(&header).chain(rows).map(|row| &row[column]);
        let width = cells().map(|cell| cell.chars().count()).max().unwrap_or(0).max(3);
        let is_number = |cell: &String| cell.trim_start_matches(['≥', ' ']).parse::<f64>().is_ok();
        let right = cells().skip(1).all(|cell| cell.is_empty() || is_number(cell));
        let rule = "-".repeat(width - 1) + if right { ":" } else { "-" };
        let with_rule = cells().take(1).chain([&rule]).chain(cells().skip(1));
        for (line, cell) in lines.iter_mut().zip(with_rule) {
            *line +=
                &if right { format!(" {cell:>width$} |") } else { format!(" {cell:width$} |") };
        }
    }
    lines.join("\n")
}
