//! GeoJSON features and bare geometries.

use udg_algos::{Coords, Point};

use super::collect::{Problem, Record, Unusable};
use super::columns::Columns;
use super::json_records::Fields;
use super::json_text::{Json, Members};
use super::{Content, Request, Want, number};
use crate::error::Error;
use crate::terminal::quoted;

const TYPES: [&str; 8] = [
    "Feature",
    "Point",
    "MultiPoint",
    "GeometryCollection",
    "LineString",
    "MultiLineString",
    "Polygon",
    "MultiPolygon",
];

pub fn has_feature_type(members: &Members) -> bool {
    let has_shape =
        || ["geometry", "geometries", "coordinates"].iter().any(|key| members.get(key).is_some());
    TYPES.contains(&&*members.text(&["type"])) && has_shape()
}

pub fn is_feature(record: Json) -> bool {
    let members = record.members();
    has_feature_type(&members) || members.at(&["geometry", "coordinates"]).is_some()
}

pub fn read(
    features: &Members,
    stated: Option<Coords>,
    request: Request,
) -> Result<Content, Error> {
    if request.want == Want::Intervals {
        return Err(Error::usage("intervals come from a table, not from GeoJSON"));
    }
    let fields = Fields::of(features, Some("geometry"));
    let columns = Columns::new(fields.sample(), request, None, None)?;
    let wanted = columns.all();
    let coords = request.options.coords_or(stated.unwrap_or(Coords::LonLat));
    let mut collector = columns.collector(request, Some((coords, "GeoJSON points")));
    if coords == Coords::Planar && request.options.coords.is_none() {
        let note =
            "the file's crs is projected, so positions are planar and the range is in its unit";
        collector.warnings.push(note.into());
    }
    let mut positions = Vec::new();
    for (row, (key, feature)) in (1..).zip(&features.0) {
        let members = feature.members();
        let cells = fields.cells(&wanted, key, &members);
        match members.get("geometry") {
            Some(geometry) => add_points(&geometry.members(), &mut positions),
            None => add_points(&members, &mut positions),
        }
        if positions.is_empty() {
            positions.push(Err(no_geometry()));
        }
        for position in positions.drain(..) {
            collector
                .push(Record { position, ..columns.record(row, |column| cells.get(column)) })?;
        }
    }
    collector.finish()
}

fn no_geometry() -> Unusable {
    Problem::Missing.because("there is no geometry")
}

fn add_points(geometry: &Members, positions: &mut Vec<Result<Point, Unusable>>) {
    let parts = |key| geometry.get(key).map(Json::members).unwrap_or_default();
    match &*geometry.text(&["type"]) {
        "Point" => positions.push(point(&parts("coordinates"))),
        "MultiPoint" => {
            positions.extend(parts("coordinates").values().map(|p| point(&p.members())))
        }
        "GeometryCollection" => {
            parts("geometries").values().for_each(|part| add_points(&part.members(), positions));
        }
        "" if geometry.get("coordinates").is_some() => positions.push(point(&parts("coordinates"))),
        "" | "Feature" => {}
        other => {
            let reason = format!("the geometry is a {}, not a point", quoted(other));
            positions.push(Err(Problem::NotAPoint.because(reason)));
        }
    }
}

fn point(coordinates: &Members) -> Result<Point, Unusable> {
    let mut numbers = coordinates.values().map(|value| {
        let text = value.text();
        number::parse(&text, None).map_err(|flaw| {
            Problem::Unreadable.because(format!("a coordinate {}", flaw.explain(&text)))
        })
    });
    let mut next = || {
        numbers.next().unwrap_or_else(|| Err(Problem::Missing.because("a coordinate is absent")))
    };
    Ok(Point::new(next()?, next()?))
}
