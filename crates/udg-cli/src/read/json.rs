//! JSON: finds the list of nodes in meshviewer, NetJSON, ArcGIS and plain files.

use std::borrow::Cow;

use udg_algos::Coords;

use super::columns::{self, Columns};
use super::degrees::kind_of_epsg;
use super::json_records::Fields;
use super::json_text::{self, Json, Members};
use super::options::Kind;
use super::sample::Sample;
use super::{Content, ReadOptions, Request, Want, geojson, limits, links, locate, names, table};
use crate::error::Error;
use crate::terminal::{quoted, some_of};

/// The keys of a list of nodes, the likeliest first.
const LIST_KEYS: [&str; 8] =
    ["features", "nodes", "points", "elements", "records", "results", "items", "data"];

pub fn read(text: &str, request: Request) -> Result<Content, Error> {
    let text = json_text::prepare(text)?;
    let values = json_text::values(&text)?;
    let (root, records) = match values[..] {
        [root] if root.is_object() => {
            let members = root.members();
            if let Some(table) = data_frame(&members).filter(|_| request.options.layer.is_none()) {
                return table::read(&table, Some(b'\t'), request);
            }
            let records = find_list(root, &members, request.options.layer.as_deref())?;
            (members, records)
        }
        _ if request.options.layer.is_some() => {
            return Err(Error::usage("--layer has no meaning for a file that is one list"));
        }
        [root] => (Members::default(), root.members()),
        _ => (Members::default(), listed(values)),
    };
    limits::check(records.0.len(), limits::ROWS, "nodes")?;
    let Some(first) = records.values().find(|value| value.is_object() || value.is_array()) else {
        return Err(Error::usage("has no rows: its list of nodes holds no objects"));
    };

    let stated = stated_coords(&root);
    if first.is_array() {
        table::read(&as_table(&records), Some(b'\t'), request)
    } else if geojson::is_feature(first) && request.options.position_option().is_none() {
        geojson::read(&records, stated, request)
    } else {
        let kind =
            stated.map(|coords| if coords == Coords::Planar { Kind::Planar } else { Kind::Lonlat });
        // A stated system is that of the geometry, not of columns that the user picks.
        let kind = kind.filter(|_| request.options.position_option().is_none());
        let options =
            ReadOptions { coords: request.options.coords.or(kind), ..request.options.clone() };
        read_objects(&root, &records, Request { options: &options, ..request })
    }
}

fn listed(values: Vec<Json>) -> Members {
    Members(values.into_iter().map(|value| (Default::default(), value)).collect())
}

/// The records in `object`: those under `layer` or a usual key, or else its only list.
fn find_list<'a>(
    object: Json<'a>,
    members: &Members<'a>,
    layer: Option<&str>,
) -> Result<Members<'a>, Error> {
    let keys = || some_of(members.0.iter().map(|member| quoted(&member.0)), 10);
    if let Some(layer) = layer {
        let list = members.get(layer).or_else(|| members.at(&layer.split('.').collect::<Vec<_>>()));
        let missing =
            || Error::usage(format!("has no list {}; its keys are {}", quoted(layer), keys()));
        return list.map(Json::members).ok_or_else(missing);
    }
    if geojson::has_feature_type(members) {
        return Ok(listed(vec![object]));
    }
    let is_list = |value: &Json| {
        let first = || value.members().values().next();
        value.is_array() && first().is_some_and(|first| first.is_object() || first.is_array())
    };
    let wraps_list =
        |value: &Json| value.is_object() && value.members().values().any(|inner| is_list(&inner));
    let usual =
        LIST_KEYS.iter().find_map(|key| members.get(key).filter(|v| v.is_array() || v.is_object()));
    let inner = match usual {
        Some(inner) => inner,
        None => {
            let mut lists: Vec<_> = members.values().filter(is_list).collect();
            if lists.is_empty() {
                lists.extend(members.values().filter(wraps_list));
            }
            let are_keyed_by_id =
                members.values().all(Json::is_object) || members.values().all(Json::is_array);
            match lists[..] {
                [list] => list,
                [] if are_keyed_by_id => return Ok(object.members()),
                [] => return Ok(listed(vec![object])),
                [first, ..] if first.is_object() && are_keyed_by_id => return Ok(object.members()),
                _ => {
                    let message = format!(
                        "has several lists ({}); name that of the nodes with --layer",
                        keys()
                    );
                    return Err(Error::usage(message));
                }
            }
        }
    };
    // Depth is bounded by the limit on nesting.
    if inner.is_array() { Ok(inner.members()) } else { find_list(inner, &inner.members(), None) }
}

/// The kind named by GeoJSON's old `crs`, ArcGIS's `spatialReference`, or one of our own plans.
fn stated_coords(root: &Members) -> Option<Coords> {
    let name = root.text(&["crs", "properties", "name"]);
    let code = match root.text(&["spatialReference", "wkid"]) {
        wkid if wkid.is_empty() => name.rsplit([':', '/']).next().unwrap_or_default().to_owned(),
        wkid => wkid.into_owned(),
    };
    match &*root.text(&["network", "coords"]) {
        "planar" => Some(Coords::Planar),
        "lonlat" => Some(Coords::LonLat),
        _ if name.starts_with("LOCAL_CS") => Some(Coords::Planar),
        _ if name.to_ascii_uppercase().contains("CRS8") || name.ends_with("CRS:84") => {
            Some(Coords::LonLat)
        }
        _ => code.parse().ok().map(kind_of_epsg),
    }
}

fn read_objects(root: &Members, records: &Members, request: Request) -> Result<Content, Error> {
    let fields = Fields::of(records, None);
    let sample = fields.sample();
    let locator = locate::positions(sample, request)?;
    let own_links =
        links::listed_in(root).filter(|_| locator.is_none() && request.want == Want::Nodes);
    if locator.is_none() && own_links.is_none() && request.want != Want::NodesOrIds {
        return Err(columns::none_found(sample, request.want));
    }
    let columns = Columns::new(sample, request, locator, None)?;
    let wanted = columns.all();
    let mut collector = columns.collector(request, None);
    for (row, (key, record)) in (1..).zip(&records.0) {
        let cells = fields.cells(&wanted, key, &record.members());
        collector.push(columns.record(row, |column| cells.get(column)))?;
    }
    let content = collector.finish()?;
    match own_links {
        Some(list) => links::graph_from_json(content, list),
        None => Ok(content),
    }
}

/// Arrays of arrays are the rows of a table, perhaps with a header.
fn as_table(records: &Members) -> String {
    let mut table = String::new();
    for (key, record) in &records.0 {
        let key = Some(key.clone()).filter(|key| !key.is_empty());
        append_row(&mut table, key.into_iter().chain(record.members().values().map(Json::text)));
    }
    table
}

/// The table of `{"x": [...], "y": [...]}` or of `{"columns": [...], "data": [[...], ...]}`.
fn data_frame(root: &Members) -> Option<String> {
    let mut table = String::new();
    if let Some((names, rows)) = root.get("columns").zip(root.get("data")) {
        let rows = rows.members();
        rows.values().all(Json::is_array).then_some(())?;
        append_row(&mut table, names.members().values().map(Json::text));
        return Some(table + &as_table(&rows));
    }
    let is_list = |value: Json| value.is_array() || value.is_object();
    (root.0.len() <= limits::COLUMNS && root.values().all(is_list)).then_some(())?;
    let names: Vec<_> = root.0.iter().map(|member| member.0.to_string()).collect();
    let header = Sample { names: &names, rows: &[] };
    let vocabularies = [names::DEGREES, names::PLANAR, names::INTERVAL];
    let [first, _] = vocabularies.iter().find_map(|names| header.pairs(names).pop())?.0;
    let columns: Vec<_> = root.values().map(Json::members).collect();
    let length = columns[first].0.len();
    let is_flat = !columns[first].values().any(is_list);
    (is_flat && columns.iter().all(|column| column.0.len() == length)).then_some(())?;
    append_row(&mut table, names.iter().map(Into::into));
    for row in 0..length {
        append_row(&mut table, columns.iter().map(|column| column.0[row].1.text()));
    }
    Some(table)
}

/// Empty cells are written out, so that no row is taken for a blank line.
fn append_row<'a>(table: &mut String, cells: impl Iterator<Item = Cow<'a, str>>) {
    let start = table.len();
    for cell in cells {
        table::append_cell(table, if cell.is_empty() { "null" } else { &cell });
        table.push('\t');
    }
    if table.len() == start {
        table.push_str("null");
    } else {
        table.pop();
    }
    table.push('\n');
}
