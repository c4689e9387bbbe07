//! The columns of CSV that a Parquet file gives. A field of a struct is a column `name.field`, and a
//! list of numbers is the columns `name_0`, `name_1` and so on.

use parquet::file::metadata::FileMetaData;
use parquet::schema::types::ColumnDescriptor;
use serde_json::Value;

use super::arrow;
use super::column::Meaning;

pub(super) struct Schema {
    /// In the order in which they are written, which has pandas' index first.
    pub(super) fields: Vec<Field>,
    pub(super) range: Option<RangeIndex>,
}

/// A column of the Parquet file.
pub(super) struct Field {
    /// Its place in the file.
    pub(super) index: usize,
    /// Empty for an index that has no name.
    pub(super) name: String,
    pub(super) meaning: Meaning,
    /// The nanoseconds in the unit of the dates or durations that pandas had in this column.
    pub(super) pandas_unit: Option<u64>,
    pub(super) is_list: bool,
    /// The cells that it takes in each row, which is 1 until a list has been measured.
    pub(super) width: usize,
}

/// A named index that pandas saved as a range, and not as a column.
pub(super) struct RangeIndex {
    pub(super) name: String,
    pub(super) next: i64,
    pub(super) step: i64,
}

impl Schema {
    /// A column's own type decides what its numbers are. Where that says nothing, the Arrow schema may
    /// say that they are durations, and where there is no such schema, pandas' metadata may.
    pub(super) fn of(file: &FileMetaData) -> Self {
        let value = |key: &str| {
            let pairs = file.key_value_metadata().into_iter().flatten();
            pairs.filter(|pair| pair.key == key).find_map(|pair| pair.value.as_deref())
        };
        let pandas: Value =
            value("pandas").and_then(|json| serde_json::from_str(json).ok()).unwrap_or_default();
        let list = |key: &str| pandas[key].as_array().map_or(&[][..], |list| list);
        let columns = file.schema_descr().columns();
        let arrow =
            value("ARROW:schema").and_then(|text| arrow::duration_units(text, columns.len()));
        let unit_in_pandas = |name: &str, kind: &str| {
            let column = list("columns").iter().find(|column| column["field_name"] == name)?;
            time_unit(column["numpy_type"].as_str()?.strip_prefix(kind)?)
        };

        let mut fields = Vec::new();
        for (index, column) in columns.iter().enumerate() {
            let name = name(column);
            let unit = match &arrow {
                Some(units) => units[index],
                None => unit_in_pandas(&name, "timedelta64["),
            };
            let meaning = match (Meaning::of(column), unit) {
                (Meaning::Plain, Some(unit)) => Meaning::Clock(unit),
                (own, _) => own,
            };
            let is_list = column.max_rep_level() > 0 && meaning != Meaning::Nested;
            let pandas_unit = unit_in_pandas(&name, "timedelta64[")
                .or_else(|| unit_in_pandas(&name, "datetime64["));
            fields.push(Field { index, name, meaning, pandas_unit, is_list, width: 1 });
        }
        // pandas saves its index last, and writes it first in CSV.
        fields.sort_by_cached_key(|field| {
            list("index_columns")
                .iter()
                .position(|index| *index == *field.name)
                .unwrap_or(usize::MAX)
        });
        fields.dedup_by(|a, b| a.meaning == Meaning::Nested && a.name == b.name);
        for field in fields.iter_mut().filter(|field| field.name.starts_with("__index_level_")) {
            field.name.clear();
        }
        let range = list("index_columns").first().and_then(|index| {
            let name = index["name"].as_str()?.to_owned();
            Some(RangeIndex { name, next: index["start"].as_i64()?, step: index["step"].as_i64()? })
        });
        Self { fields, range }
    }

    /// The names of the columns of CSV.
    pub(super) fn names(&self) -> impl Iterator<Item = String> {
        let fields = self.fields.iter().flat_map(|field| {
            (0..field.width).map(|item| match field.is_list {
                true => format!("{}_{item}", field.name),
                false => field.name.clone(),
            })
        });
        self.range.iter().map(|range| range.name.clone()).chain(fields)
    }
}

fn name(column: &ColumnDescriptor) -> String {
    let mut path = column.path().parts().iter().map(String::as_str);
    let first = path.next().unwrap_or_default();
    if Meaning::of(column) == Meaning::Nested {
        return first.to_owned();
    }
    // Within a list, the path goes on through parts that only the format has.
    let is_list = column.max_rep_level() > 0;
    let own = path.filter(|part| !(is_list && ["list", "element", "item", "array"].contains(part)));
    Vec::from_iter([first].into_iter().chain(own)).join(".")
}

/// The nanoseconds in the unit at the end of a NumPy type, such as `ms]` or `s, UTC]`.
fn time_unit(text: &str) -> Option<u64> {
    let unit = text.split([']', ',']).next()?;
    let power = ["ns", "us", "ms", "s"].iter().position(|known| *known == unit)?;
    Some(1000_u64.pow(power as u32))
}
