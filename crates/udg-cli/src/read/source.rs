//! A file's bytes, unpacked and decoded.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::{limits, text};
use crate::error::Error;
use crate::terminal::{harmless, quoted, some_of};

/// Clones share the contents.
#[derive(Clone)]
pub struct Source {
    name: String,
    path: Option<PathBuf>,
    extension: String,
    body: Arc<Body>,
}

enum Body {
    Text(text::Decoded),
    Spreadsheet(Vec<u8>),
}

const GZIP: &[u8] = b"\x1f\x8b";
const ZIP: &[u8] = b"PK\x03\x04";
const OLD_EXCEL: &[u8] = b"\xd0\xcf\x11\xe0";

impl Source {
    /// Reads all of a file, or of standard input for `-`.
    pub fn open(path: &Path) -> Result<Self, Error> {
        if path == Path::new("-") {
            let name = "standard input";
            let bytes = read_all(io::stdin().lock(), 0).map_err(|error| error.at(name))?;
            return Self::from_bytes(name, bytes);
        }
        let name = harmless(&path.to_string_lossy());
        let bytes = File::open(path).map_err(unreadable).and_then(|file| {
            let size = file.metadata().map_err(unreadable)?.len();
            read_all(file, size)
        });
        let source = Self::from_bytes(&name, bytes.map_err(|error| error.at(&name))?)?;
        Ok(Self { path: Some(path.to_owned()), ..source })
    }

    pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Result<Self, Error> {
        let mut inner_name = name.to_lowercase();
        let body = unpack(bytes, &mut inner_name).map_err(|error| error.at(name))?;
        let extension = extension_of(&inner_name).to_owned();
        Ok(Self { name: name.to_owned(), path: None, extension, body: Arc::new(body) })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// That of the unpacked file, in lower case.
    pub(super) fn extension(&self) -> &str {
        &self.extension
    }

    /// The contents, with every line ending in `\n`.
    pub fn text(&self) -> Result<&str, Error> {
        match &*self.body {
            Body::Text(decoded) => Ok(&decoded.text),
            Body::Spreadsheet(_) => Err(Error::usage("is a spreadsheet, not text")),
        }
    }

    pub(super) fn is_spreadsheet(&self) -> bool {
        matches!(*self.body, Body::Spreadsheet(_))
    }

    pub(super) fn bytes(&self) -> &[u8] {
        match &*self.body {
            Body::Text(decoded) => decoded.text.as_bytes(),
            Body::Spreadsheet(bytes) => bytes,
        }
    }

    pub(super) fn guessed_encoding(&self) -> Option<&'static str> {
        match &*self.body {
            Body::Text(decoded) => decoded.guessed_encoding,
            Body::Spreadsheet(_) => None,
        }
    }
}

fn extension_of(name: &str) -> &str {
    name.rsplit_once('.').map_or("", |(_, extension)| extension)
}

fn unreadable(error: io::Error) -> Error {
    Error::usage(format!("cannot be read: {error}"))
}

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::usage(format!("cannot be unpacked: {error}"))
}

fn read_all(reader: impl Read, expected_size: u64) -> Result<Vec<u8>, Error> {
    if expected_size <= limits::BYTES {
        let mut bytes = Vec::with_capacity(expected_size as usize);
        reader.take(limits::BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.len() as u64 <= limits::BYTES {
            return Ok(bytes);
        }
    }
    Err(limits::too_many_bytes("holds"))
}

/// Takes off gzip and then zip, and renames `name` to match.
fn unpack(mut bytes: Vec<u8>, name: &mut String) -> Result<Body, Error> {
    if bytes.starts_with(GZIP) {
        bytes = gunzip(&bytes)?;
        name.truncate(name.strip_suffix(".gz").map_or(name.len(), str::len));
    }
    if bytes.starts_with(ZIP) {
        match unzip(&bytes)? {
            Some(entry) => (*name, bytes) = entry,
            None => return Ok(Body::Spreadsheet(bytes)),
        }
    }
    if bytes.starts_with(OLD_EXCEL) {
        return Ok(Body::Spreadsheet(bytes));
    }
    text::decode(bytes).map(Body::Text)
}

/// The number of bytes in `reader`, found without keeping them.
fn unpacked_size(reader: impl Read, limit: u64) -> Result<u64, Error> {
    let size = io::copy(&mut reader.take(limit + 1), &mut io::sink()).map_err(damaged)?;
    if size > limit { Err(limits::too_many_bytes("unpacks to")) } else { Ok(size) }
}

fn gunzip(packed: &[u8]) -> Result<Vec<u8>, Error> {
    // Past this size the rest is measured first, so that a refused file costs little memory.
    const TRUSTED: u64 = 64 << 20;
    let mut decoder = MultiGzDecoder::new(packed);
    let mut bytes = Vec::new();
    (&mut decoder).take(TRUSTED).read_to_end(&mut bytes).map_err(damaged)?;
    match unpacked_size(decoder, limits::BYTES - TRUSTED)? {
        0 => Ok(bytes),
        rest => read_all(MultiGzDecoder::new(packed), TRUSTED + rest),
    }
}

/// The name and contents of the archive's one document, or `None` if it is a spreadsheet.
fn unzip(packed: &[u8]) -> Result<Option<(String, Vec<u8>)>, Error> {
    let mut archive = ZipArchive::new(Cursor::new(packed)).map_err(damaged)?;
    if archive.decompressed_size().is_some_and(|size| size > limits::BYTES.into()) {
        return Err(limits::too_many_bytes("unpacks to"));
    }
    // The sizes that an archive states need not be true.
    let mut room = limits::BYTES;
    let mut entries = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(entry.name_raw()).to_lowercase();
        room -= unpacked_size(entry, room)?;
        if !(name.ends_with('/') || name.starts_with("__macosx/")) {
            entries.push((name, index));
        }
    }
    if entries.iter().any(|(name, _)| name.starts_with("xl/workbook.") || name == "content.xml") {
        return Ok(None);
    }
    let with_extension = |wanted: &[&str]| -> Vec<_> {
        entries.iter().filter(|(name, _)| wanted.contains(&extension_of(name))).collect()
    };
    let mut documents = with_extension(&["csv", "tsv", "json", "geojson", "gpx", "tsp"]);
    if documents.is_empty() {
        documents = entries.iter().collect();
    }
    let mut unpack = |index: usize| read_all(archive.by_index(index).map_err(damaged)?, 0);
    let layers = with_extension(&["kml"]);
    if let [(name, _), ..] = layers[..] {
        // A KMZ file's main document may do no more than link to its layers.
        let mut joined = String::new();
        for &&(_, index) in &layers {
            let layer = text::decode(unpack(index)?)?.text;
            if layers.len() == 1 || layer.contains("Placemark") {
                joined += &layer;
            }
        }
        return Ok(Some((name.clone(), joined.into_bytes())));
    }
    let [(name, index)] = documents[..] else {
        if !with_extension(&["shp"]).is_empty() {
            return Err(text::needs_converting("a zipped shapefile"));
        }
        let names = some_of(documents.iter().map(|(name, _)| quoted(name)), 5);
        return Err(Error::usage(format!("holds several files ({names}); unpack the one to plan")));
    };
    Ok(Some((name.clone(), unpack(*index)?)))
}
