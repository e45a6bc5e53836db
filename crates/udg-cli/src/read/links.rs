//! Links between ids: tables of two columns, and the lists in meshviewer and NetJSON files.

use std::collections::{HashMap, HashSet};

use udg_algos::{Graph, Node};

use super::delimited::{self, Head, is_comment};
use super::format::looks_like_json;
use super::json_text::{self, Json, Members};
use super::sample::Sample;
use super::{Content, Data, Source, edge_table, limits, row_error, sheet};
use crate::error::Error;
use crate::terminal::{counted, quoted, some_of};

type Pairs = Vec<(Node, Node)>;

/// The links that `source` lists between `nodes`, each once, and warnings about the rest.
pub fn links(source: &Source, nodes: &Content) -> Result<(Pairs, Vec<String>), Error> {
    let mut resolver = Resolver::new(nodes);
    let read = |resolver: &mut Resolver| {
        if source.is_spreadsheet() {
            return resolver.read_table(&sheet::first_as_text(source.bytes())?, Some(b'\t'));
        }
        let text = source.text()?;
        if !looks_like_json(text) {
            return resolver.read_table(text, None);
        }
        let text = json_text::prepare(text)?;
        match json_text::values(&text)?[..] {
            [root] if root.is_array() => resolver.read_json(root),
            [root] => resolver.read_json(listed_in(&root.members()).ok_or_else(no_list)?),
            _ => Err(no_list()),
        }
    };
    read(&mut resolver).and_then(|()| resolver.finish()).map_err(|error| error.at(source.name()))
}

fn no_list() -> Error {
    Error::usage("has no list called \"links\" or \"edges\"")
}

pub(super) fn listed_in<'a>(root: &Members<'a>) -> Option<Json<'a>> {
    ["links", "edges"].iter().find_map(|key| root.get(key)).filter(|list| list.is_array())
}

/// The node that each of the ids of `listed` names.
pub fn match_ids(listed: &Content, nodes: &Content) -> Result<Vec<Node>, Error> {
    let resolver = Resolver::new(nodes);
    let find = |(place, id): (usize, &String)| {
        let row = listed.rows.get(place).copied().unwrap_or(place + 1);
        resolver.node(row, id)?.ok_or_else(|| {
            row_error(
                row,
                format!("there is no position, and {} is not the id of a planned node", quoted(id)),
            )
        })
    };
    listed.ids.iter().enumerate().map(find).collect()
}

/// Turns nodes without positions into the graph of their file's own `list` of links.
pub(super) fn graph_from_json(mut nodes: Content, list: Json) -> Result<Content, Error> {
    let mut resolver = Resolver::new(&nodes);
    resolver.read_json(list)?;
    let (pairs, warnings) = resolver.finish()?;
    nodes.warnings.extend(warnings);
    let graph = Graph::from_edges(nodes.ids.len(), pairs)?;
    Ok(Content { data: Data::Graph(graph), ..nodes })
}

/// Turns pairs of ids into pairs of nodes.
struct Resolver<'a> {
    nodes: &'a Content,
    /// The first node with each id, and the second if there is one.
    by_id: HashMap<&'a str, (Node, Option<Node>)>,
    skipped: HashSet<&'a str>,
    pairs: Pairs,
    /// The rows of links that end at a skipped node, and at no known node.
    to_skipped: Vec<usize>,
    to_unknown: Vec<(usize, String)>,
    tunnels: usize,
}

impl<'a> Resolver<'a> {
    fn new(nodes: &'a Content) -> Self {
        let mut by_id = HashMap::<_, (Node, Option<Node>)>::with_capacity(nodes.ids.len());
        for (node, id) in (0..).zip(&nodes.ids) {
            by_id
                .entry(id.as_str())
                .and_modify(|seen| seen.1 = seen.1.or(Some(node)))
                .or_insert((node, None));
        }
        let skipped = nodes.skipped.iter().filter_map(|skipped| skipped.id.as_deref()).collect();
        Self {
            nodes,
            by_id,
            skipped,
            pairs: Vec::new(),
            to_skipped: Vec::new(),
            to_unknown: Vec::new(),
            tunnels: 0,
        }
    }

    fn knows(&self, id: &str) -> bool {
        self.by_id.contains_key(id) || self.skipped.contains(id)
    }

    fn node(&self, row: usize, id: &str) -> Result<Option<Node>, Error> {
        match self.by_id.get(id) {
            Some(&(first, Some(second))) => Err(row_error(
                row,
                format!(
                    "the id could mean {} or {}; choose a column of unique ids with --id",
                    self.nodes.label(first as usize),
                    self.nodes.label(second as usize)
                ),
            )),
            found => Ok(found.map(|found| found.0)),
        }
    }

    /// Gives whether the link joins two nodes.
    fn add(&mut self, row: usize, ends: [&str; 2]) -> Result<bool, Error> {
        if let Some((a, b)) = self.node(row, ends[0])?.zip(self.node(row, ends[1])?) {
            self.pairs.push((a.min(b), a.max(b)));
            return limits::check(self.pairs.len(), limits::LINKS, "links").map(|()| true);
        }
        match ends.iter().find(|id| !self.knows(id)) {
            Some(id) => self.to_unknown.push((row, quoted(id))),
            None => self.to_skipped.push(row),
        }
        Ok(false)
    }

    fn unknown_id(&self, (row, id): &(usize, String)) -> Error {
        let example = self.nodes.label(0);
        row_error(
            *row,
            format!(
                "no node has the id {id}; ids are like {example}, and --id chooses their column"
            ),
        )
    }

    /// An id that no node has is a mistake in a table that someone made for these nodes.
    fn read_table(&mut self, text: &str, delimiter: Option<u8>) -> Result<(), Error> {
        let heads = Head::candidates(text, delimiter)?;
        let is_link = |row: &Vec<String>| row.iter().filter(|cell| self.knows(cell)).count() >= 2;
        let head = heads.iter().find(|head| head.rows.iter().any(is_link)).unwrap_or(&heads[0]);
        if head.width < 2 {
            return Err(Error::usage("needs two columns of ids, one for each end of a link"));
        }
        let fits = |row: &Vec<String>| {
            is_link(row) || (row.len() == head.width && !row[1].is_empty() && !is_comment(&row[0]))
        };
        let first = head.rows.iter().position(fits).unwrap_or(0);
        let header = Sample { names: &head.rows[first], rows: &head.rows[first + 1..] };
        let named = edge_table::ends(header).filter(|_| !is_link(&head.rows[first]));
        let has_header = named.is_some() || !head.rows[first].iter().any(|cell| self.knows(cell));
        let body = Sample { names: &[], rows: &head.rows[first + usize::from(has_header)..] };
        let holding_ids: Vec<_> =
            (0..head.width).filter(|&c| body.mostly(c, |id| self.knows(id))).collect();
        let ends = match (named, &holding_ids[..]) {
            (Some(ends), _) => ends,
            (None, &[first, second, ..]) => [first, second],
            (None, _) => [0, 1],
        };
        if has_header && named.is_none() && body.rows.is_empty() {
            return Err(self.unknown_id(&(head.lines[first], quoted(&head.rows[first][0]))));
        }
        let first_line = head.lines[first] + usize::from(has_header);
        delimited::for_each_row(text, head.delimiter, first_line, head.width, |rows| {
            if !is_comment(rows.cell(0)) || self.knows(rows.cell(0)) {
                self.add(rows.line(), ends.map(|column| rows.cell(column)))?;
            }
            self.to_unknown.first().map_or(Ok(()), |unknown| Err(self.unknown_id(unknown)))
        })
    }

    /// Live maps list links to nodes that have left, so unknown ids are only counted.
    fn read_json(&mut self, list: Json) -> Result<(), Error> {
        const END_KEYS: [[&str; 2]; 3] = [["source", "target"], ["from", "to"], ["src", "dst"]];
        let list = list.members();
        limits::check(list.0.len(), limits::ROWS, "links in JSON")?;
        for (row, link) in (1..).zip(list.values()) {
            let members = link.members();
            let by_key = |[a, b]: &[&str; 2]| members.get(a).zip(members.get(b));
            let by_place =
                || members.values().next().zip(members.values().nth(1)).filter(|_| link.is_array());
            let (a, b) = END_KEYS
                .iter()
                .find_map(by_key)
                .or_else(by_place)
                .ok_or_else(|| row_error(row, "the link has no \"source\" and \"target\""))?;
            if self.add(row, [&a.text(), &b.text()])? && members.text(&["type"]) == "vpn" {
                self.tunnels += 1;
            }
        }
        match self.to_unknown.first() {
            Some(unknown) if self.pairs.is_empty() => Err(self.unknown_id(unknown)),
            _ => Ok(()),
        }
    }

    fn finish(mut self) -> Result<(Pairs, Vec<String>), Error> {
        let mut warnings = Vec::new();
        let mut left_out = |count: usize, end: &str, rows: String| {
            if count > 0 {
                warnings.push(format!("left out {} to {end}: {rows}", counted(count, "link")));
            }
        };
        let rows = some_of(self.to_skipped.iter().map(|row| format!("row {row}")), 5);
        left_out(self.to_skipped.len(), "nodes without a position", rows);
        let rows = some_of(self.to_unknown.iter().map(|(row, id)| format!("{id} (row {row})")), 5);
        left_out(self.to_unknown.len(), "ids that no node has", rows);
        if self.tunnels > 0 {
            warnings.push(format!(
                "{} of type vpn count like radio links",
                counted(self.tunnels, "link")
            ));
        }
        if self.pairs.is_empty() {
            warnings.push("no two nodes are linked, since the file of links joins none".into());
        }
        self.pairs.sort_unstable();
        self.pairs.dedup();
        self.pairs.retain(|(a, b)| a != b);
        Ok((self.pairs, warnings))
    }
}
