//! ARFF: attributes, `@data`, then a series per line, flat or in one relational attribute.

mod rows;

use self::rows::tokens;
use super::build::label_parser::LabelParser;
use super::build::row::{CellUse, RowParser, Width};
use super::guess::numbered;
use super::layout::Layout;
use super::names;
use super::names::{Meaning, selection};
use super::options::ReadOptions;
use super::text::cells::Splitter;
use super::text::lines::Line;
use super::text::number::{Missing, Notation};
use super::ts::tag;
use crate::error::{Cause, Error};
use crate::message;
use crate::message::quoted;
use crate::series::{Description, Provenance};
use crate::settings::{Format, Role};

pub(super) use rows::{ArffParser, without_comment};

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Numeric,
    Nominal,
    Text,
    Relational,
}

pub(super) fn parser(
    tags: &[Line],
    options: &ReadOptions,
    layout: &mut Layout,
    provenance: &mut Provenance,
) -> Result<ArffParser, Error> {
    let (names, (types, zeros)): (Vec<_>, (Vec<_>, Vec<_>)) = attributes(tags)?.into_iter().unzip();
    let options =
        &options.known().map_or(options.clone(), |known| known.recall_named(&names, options));
    let relational = types.iter().filter(|&&kind| kind == Type::Relational).count();
    if names.is_empty() || relational > 1 {
        let message = "an ARFF file needs numeric attributes or exactly one relational attribute";
        return Err(Error::malformed(message));
    }
    let role = |(name, kind): (&String, &Type)| match (kind, names::meaning(name)) {
        (Type::Relational, _) => CellUse::Bag,
        (_, Some(Meaning::Id)) if options.id.is_none() => CellUse::Id,
        (Type::Numeric, None) if relational == 0 => CellUse::Value,
        _ => CellUse::Ignored,
    };
    let mut roles: Vec<_> = names.iter().zip(&types).map(role).collect();
    let choose = |choice, setting| selection::choose(&names, names.len(), choice, setting);
    let label = match options.answer_column() {
        Some(choice) => choose(choice, options.answer.setting())?.first().copied(),

        None => find_label(&names, &types, &roles)?,
    };
    let ignored = selection::find_all(&names, names.len(), &options.ignore, "ignore")?;
    for &column in &ignored {
        roles[column] = CellUse::Ignored;
    }
    for column in options.id.as_ref().map_or(Ok(Vec::new()), |id| choose(id, "id"))? {
        roles[column] = CellUse::Id;
    }
    let mut aside = |choice: &Option<_>, setting| {
        let column = choice
            .as_ref()
            .map_or(Ok(None), |c| selection::choose_one(&names, names.len(), c, setting))?;
        if let Some(column) = column.filter(|&column| roles[column] != CellUse::Id) {
            roles[column] = CellUse::Ignored;
        }
        Ok::<_, Error>(column)
    };
    let (group, weight) =
        (aside(&options.group, "group")?, aside(&options.sample_weight, "sample_weight")?);
    if let Some(column) = label {
        roles[column] = CellUse::Label;
    }
    let with_role = |wanted| {
        names.iter().zip(&roles).filter(move |(_, role)| **role == wanted).map(|(n, _)| n.clone())
    };
    layout.label = with_role(CellUse::Label).next();
    layout.id = with_role(CellUse::Id).collect();
    layout.ignored = with_role(CellUse::Ignored).collect();
    layout.group = group.map(|column| names[column].clone());
    let describe = |(column, role): (usize, &CellUse)| match role {
        _ if group == Some(column) => (Role::Group, true),
        _ if weight == Some(column) => (Role::Weight, true),
        CellUse::Label => (options.answer.role(), options.label.is_some()),
        CellUse::Id => (Role::Id, options.id.is_some()),
        CellUse::Ignored | CellUse::Blank => (Role::Ignored, ignored.contains(&column)),
        CellUse::Value | CellUse::Point { .. } | CellUse::Bag => (Role::Value, true),
    };
    layout
        .set_columns(&Vec::from_iter(roles.iter().enumerate().map(describe)), |c| names[c].clone());
    let columns = |wanted| (0..roles.len()).filter(|&c| roles[c] == wanted).collect();
    let mut description = Description::new(Format::Arff, names.clone(), names.len(), options);
    (description.label, description.id) = (label, columns(CellUse::Id));
    (description.values, description.ignored) =
        (columns(CellUse::Value), columns(CellUse::Ignored));
    let stated = options.label.is_some() || options.id.is_some() || !options.ignore.is_empty();
    provenance.description = (stated || group.or(weight).is_some()).then_some(description);
    let rows = RowParser {
        splitter: Splitter::ARFF,
        notation: Notation { stated: true, ..Notation::POINT },
        missing: Missing::new(&options.missing),
        labels: LabelParser::Classes(Notation::POINT),
        roles,
        width: Width::Exact,
        whole_labels: false,
        text_labels: false,
        group,
        weight,
    };
    Ok(ArffParser { rows, zeros })
}

/// The last attribute that is named as a label or is not a number.
fn find_label(names: &[String], types: &[Type], roles: &[CellUse]) -> Result<Option<usize>, Error> {
    let last = names.len() - 1;
    let columns = || (0..=last).rev().filter(|&c| !matches!(roles[c], CellUse::Id | CellUse::Bag));
    let found = columns()
        .find(|&column| names::meaning(&names[column]) == Some(Meaning::Label))
        .or_else(|| columns().find(|&column| types[column] == Type::Nominal))
        .or_else(|| {
            // A last attribute that is not one more time point is what Weka would predict.
            let runs = numbered::runs(names, &columns().rev().collect::<Vec<_>>());
            let in_run = runs.iter().any(|run| run.columns.iter().any(|column| column.0 == last));
            columns().next().filter(|&column| column == last && !in_run)
        });
    match found {
        Some(column) if types[column] == Type::Numeric => Err(Cause::Regression(
            message!(
                "the attribute {} is numeric; give it to {} for regression or to {} if it holds \
                 classes, or give {} if there are no labels",
                quoted(&names[column]),
                [target],
                [label],
                [label = "none"]
            )
            .into(),
        )
        .into()),
        found => Ok(found),
    }
}

/// A name, a type, and the value that a sparse row leaves out.
type Attribute = (String, (Type, String));

/// The attributes that are not inside a relational one.
fn attributes(tags: &[Line]) -> Result<Vec<Attribute>, Error> {
    let mut attributes = Vec::new();
    let mut nested = false;
    for line in tags {
        match tag(&line.text).as_ref().map(|(name, rest)| (name.as_str(), *rest)) {
            Some(("attribute", rest)) if !nested => {
                let attribute = attribute(rest).map_err(|error| error.at(line.number))?;
                nested = attribute.1.0 == Type::Relational;
                attributes.push(attribute);
            }
            Some(("end", _)) => nested = false,
            Some(("frequency" | "horizon" | "equallength", _)) => {
                let message = "this is a .tsf forecasting file, which has no classes";
                return Err(Error::malformed(message).at(line.number));
            }
            _ => {}
        }
    }
    Ok(attributes)
}

fn attribute(text: &str) -> Result<Attribute, Error> {
    let (name, rest) = Splitter::ARFF.unquote(text)?.unwrap_or_else(|| {
        let (name, rest) = text.split_at(text.find([' ', '\t', '{']).unwrap_or(text.len()));
        (name.into(), rest)
    });
    let word = rest.split_whitespace().next().unwrap_or_default().to_lowercase();
    let kind = match word.as_str() {
        "numeric" | "real" | "integer" => Type::Numeric,
        "string" | "date" => Type::Text,
        "relational" => Type::Relational,
        _ if word.starts_with('{') => Type::Nominal,
        _ => return Err(Error::malformed(format!("{} is not an ARFF type", quoted(&word)))),
    };
    let zero = match kind {
        Type::Numeric => "0".into(),
        Type::Nominal => {
            let values = tokens(rest.trim().trim_start_matches('{').trim_end_matches('}'));
            values.ok().and_then(|values| values.into_iter().next()).unwrap_or("?".into())
        }
        Type::Text | Type::Relational => "?".into(),
    };
    Ok((name.into_owned(), (kind, zero.into_owned())))
}
