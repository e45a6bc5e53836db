//! KML placemarks and GPX waypoints.

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use udg_algos::{Coords, Point};

use super::collect::{Collector, Problem, Record, Unusable};
use super::format::Format;
use super::{Content, Request, degrees, limits, number};
use crate::error::Error;
use crate::terminal::quoted;

/// What tells the two formats apart.
pub struct Dialect {
    /// The elements that are features.
    features: &'static [&'static str],
    /// The elements that are shapes other than points, and what to call them.
    shapes: &'static [(&'static str, &'static str)],
    description: &'static str,
}

pub const KML: Dialect = Dialect {
    features: &["Placemark", "NetworkLink"],
    shapes: &[
        ("LineString", "a line"),
        ("LinearRing", "a polygon"),
        ("Track", "a track"),
        ("Model", "a model"),
        ("NetworkLink", "a link to another file"),
    ],
    description: "KML points",
};

pub const GPX: Dialect = Dialect {
    features: &["wpt", "trk", "rte"],
    shapes: &[("trk", "a track"), ("rte", "a route")],
    description: "GPX waypoints",
};

/// By the root element.
pub fn format(text: &str) -> Result<Format, Error> {
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event().map_err(|error| malformed(text, &reader, error))? {
            Event::Start(root) | Event::Empty(root) => {
                return match root.local_name().into_inner() {
                    "kml" | "Document" | "Folder" | "Placemark" => Ok(Format::Kml),
                    "gpx" => Ok(Format::Gpx),
                    other => Err(Error::usage(format!(
                        "is a document of type {}, but only KML and GPX are read as XML",
                        quoted(other)
                    ))),
                };
            }
            Event::Eof => return Err(Error::usage("is XML without any element")),
            _ => {}
        }
    }
}

/// A feature that is being read.
#[derive(Default)]
struct Feature {
    depth: usize,
    positions: Vec<Result<Point, Unusable>>,
    other_shape: Option<&'static str>,
    /// The texts of its elements and extended data, and its own `id`.
    fields: Vec<(String, String)>,
}

pub fn read(text: &str, dialect: &Dialect, request: Request) -> Result<Content, Error> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().allow_dangling_amp = true;
    let id_field = request.options.id.as_deref();
    let description = format!("{}; ids from {}", dialect.description, id_field.unwrap_or("name"));
    let mut collector =
        Collector::new(request, Some(request.options.coords_or(Coords::LonLat)), description);
    let mut unseen: Vec<&str> = id_field.into_iter().chain(request.column).collect();

    // The open elements, under the names that their texts would have as fields.
    let mut open: Vec<String> = Vec::new();
    let (mut feature, mut row, mut content) = (None::<Feature>, 0, String::new());
    loop {
        match reader.read_event().map_err(|error| malformed(text, &reader, error))? {
            Event::Start(element) => {
                let name = element.local_name().into_inner();
                if feature.is_none() && dialect.features.contains(&name) {
                    feature = Some(Feature::new(&element, open.len()));
                }
                let shape = dialect.shapes.iter().find(|shape| shape.0 == name);
                if let Some((feature, shape)) = feature.as_mut().zip(shape) {
                    feature.other_shape = Some(shape.1);
                }
                let field =
                    matches!(name, "Data" | "SimpleData").then(|| attribute(&element, "name"));
                open.push(field.flatten().unwrap_or_else(|| name.to_owned()));
                limits::check(open.len(), limits::NESTING, "levels of nesting")?;
                content.clear();
            }
            Event::Text(part) => content.push_str(&part.into_inner()),
            Event::CData(part) => content.push_str(&part.into_inner()),
            Event::GeneralRef(reference) => match reference.resolve_char_ref() {
                Ok(Some(character)) => content.push(character),
                // Entities that the file defines are never expanded.
                _ => {
                    let name = reference.into_inner();
                    content +=
                        &resolve_xml_entity(&name).map_or(format!("&{name};"), str::to_owned);
                }
            },
            Event::End(_) => {
                let name = open.pop().unwrap_or_default();
                if let Some(done) = feature.take_if(|feature| feature.depth == open.len()) {
                    row += 1;
                    unseen.retain(|name| done.field(name).is_none());
                    done.hand_to(&mut collector, row, request)?;
                } else if let Some(feature) = &mut feature {
                    feature.close(name, open.last().map_or("", String::as_str), content.trim());
                }
                content.clear();
            }
            Event::Eof if open.is_empty() => break,
            Event::Eof => {
                return Err(Error::usage("ends in the middle of an element, so it is cut short"));
            }
            _ => {}
        }
    }
    match unseen.first().filter(|_| row > 0) {
        Some(name) => Err(Error::usage(format!("no feature has a field {}", quoted(name)))),
        None => collector.finish(),
    }
}

impl Feature {
    fn new(element: &BytesStart, depth: usize) -> Self {
        let fields =
            attribute(element, "id").map(|id| ("@id".to_owned(), id)).into_iter().collect();
        let degrees = |name| attribute(element, name).unwrap_or_default();
        let is_waypoint = element.local_name().into_inner() == "wpt";
        let position = is_waypoint.then(|| point(&degrees("lon"), &degrees("lat")));
        Self { depth, fields, positions: position.into_iter().collect(), other_shape: None }
    }

    fn close(&mut self, name: String, parent: &str, text: &str) {
        match name.as_str() {
            "coordinates" if parent == "Point" => {
                let mut parts = text.split(',').map(str::trim);
                self.positions.push(point(parts.next().unwrap_or(""), parts.next().unwrap_or("")));
            }
            _ if text.is_empty() || self.fields.len() >= limits::COLUMNS => {}
            "coordinates" => {}
            "value" => self.fields.push((parent.to_owned(), text.to_owned())),
            _ => self.fields.push((name, text.to_owned())),
        }
    }

    fn field(&self, name: &str) -> Option<&str> {
        let find = |name: &str| self.fields.iter().find(|field| field.0.eq_ignore_ascii_case(name));
        let field = find(name).or_else(|| find("@id").filter(|_| name == "id"));
        field.map(|field| field.1.as_str())
    }

    fn hand_to(
        mut self,
        collector: &mut Collector,
        row: usize,
        request: Request,
    ) -> Result<(), Error> {
        let mut positions = std::mem::take(&mut self.positions);
        if positions.is_empty() {
            positions.push(Err(match self.other_shape {
                Some(shape) => {
                    Problem::NotAPoint.because(format!("the feature is {shape}, not a point"))
                }
                None => Problem::Missing.because("there is no geometry"),
            }));
        }
        let id = match &request.options.id {
            Some(name) => self.field(name).or(Some("")),
            None => self.field("name").or_else(|| self.field("id")),
        };
        let amount = |name| number::amount(self.field(name).unwrap_or(""), request.options.decimal);
        positions.into_iter().try_for_each(|position| {
            collector.push(Record { row, id, position, value: request.column.map(amount) })
        })
    }
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let attribute = element.try_get_attribute(name).ok()??;
    let value = attribute.normalized_value(XmlVersion::Implicit1_0);
    Some(value.as_deref().unwrap_or(&attribute.value).trim().to_owned())
}

fn point(lon: &str, lat: &str) -> Result<Point, Unusable> {
    let degrees = |name: &str, text: &str| match degrees::angle(text) {
        Ok((value, _)) => Ok(value),
        Err(flaw) => Err(Problem::Unreadable.because(format!("the {name} {}", flaw.explain(text)))),
    };
    Ok(Point::new(degrees("longitude", lon)?, degrees("latitude", lat)?))
}

fn malformed(text: &str, reader: &Reader<&[u8]>, error: quick_xml::Error) -> Error {
    let before = text.bytes().take(reader.error_position() as usize);
    let line = 1 + before.filter(|&byte| byte == b'\n').count();
    Error::usage(format!("is not valid XML at line {line}: {error}"))
}
