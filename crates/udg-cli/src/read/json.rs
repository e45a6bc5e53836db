//! JSON: finds the list of nodes in meshviewer, NetJSON, ArcGIS and plain files.

use udg_algos::Coords;

use super::columns::{self, Columns, Locator};
use super::degrees::kind_of_epsg;
use super::json_records::Fields;
use super::json_text::{self, Json, Members};
use super::options::Kind;
use super::{Content, ReadOptions, Request, Want, geojson, limits, links, table};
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
        read_arrays(&records, request)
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
    let holds_records = |value: &Json| {
        value.members().values().next().is_some_and(|first| first.is_object() || first.is_array())
    };
    let usual =
        LIST_KEYS.iter().find_map(|key| members.get(key).filter(|v| v.is_array() || v.is_object()));
    let inner = match usual {
        Some(inner) => inner,
        None => {
            let lists: Vec<_> =
                members.values().filter(|v| v.is_array() && holds_records(v)).collect();
            match (&lists[..], &members.0[..]) {
                ([list], _) => *list,
                ([], [(_, only)]) if holds_records(only) => *only,
                // Nodes listed under their ids.
                ([], _) if members.values().all(|v| v.is_object() || v.is_array()) => {
                    return Ok(object.members());
                }
                ([], _) => return Ok(listed(vec![object])),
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
        _ if name.to_ascii_uppercase().contains("CRS8") || name.ends_with("CRS:84") => {
            Some(Coords::LonLat)
        }
        _ => code.parse().ok().map(kind_of_epsg),
    }
}

fn read_objects(root: &Members, records: &Members, request: Request) -> Result<Content, Error> {
    let fields = Fields::of(records, None);
    let sample = fields.sample();
    let locator = Locator::find(sample, request)?;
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
fn read_arrays(records: &Members, request: Request) -> Result<Content, Error> {
    let mut text = String::new();
    for (key, record) in &records.0 {
        let cells = record.members();
        let key = Some(key.clone()).filter(|key| !key.is_empty());
        for (column, cell) in key.into_iter().chain(cells.values().map(Json::text)).enumerate() {
            table::append_cell(&mut text, column > 0, if cell.is_empty() { "null" } else { &cell });
        }
        text.push_str(if cells.0.is_empty() { "null\n" } else { "\n" });
    }
    table::read(&text, Some(b'\t'), request)
}
