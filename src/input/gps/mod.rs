//! Files of points, from a GPS or a mapping program, as a table: a row for each point, with its place
//! and then its properties.

mod geojson;
mod gpx;

use super::{
    grid::{Grid, MOST_CELLS, MOST_COLUMNS, MOST_ROWS, Row},
    guide::Input,
    heading::Heading,
};
use crate::{
    error::{Error, Result},
    text::{counted, stretches},
};
use std::{
    collections::{BTreeMap, BTreeSet},
    fmt::Display,
};

/// Brackets within brackets, or tags within tags.
pub const DEEPEST: usize = 64;

/// None if the text is in neither format.
pub fn read(input: Input<'_>, text: &str) -> Result<Option<Grid>> {
    let start = text.trim_start();
    let mut points = Points::new(input, text);
    let name = input.file.name.to_lowercase();
    let is_xml = ["<?xml", "<gpx", "<kml", "<!--"].iter().any(|opening| start.starts_with(opening));
    let is_json = start.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'));
    if is_xml || name.ends_with(".gpx") {
        gpx::read(text, &mut points)?;
    } else if is_json || name.ends_with(".geojson") {
        geojson::read(text, &mut points)?;
    } else {
        return Ok(None);
    }
    points.finish().map(Some)
}

/// One waypoint or feature.
#[derive(Default)]
struct Feature {
    /// Where it starts in the text, in bytes.
    offset: usize,
    /// East and north, as they are written. There are none for a line or an area.
    places: Vec<[String; 2]>,
    properties: Vec<(String, String)>,
}

/// The table so far. Until it is finished, a row's `line` is the index of its feature.
struct Points<'a> {
    input: Input<'a>,
    text: &'a str,
    grid: Grid,
    columns: BTreeMap<String, usize>,
    cells: usize,
    /// Of each feature.
    offsets: Vec<usize>,
    /// The features that are no points.
    others: Vec<usize>,
}

impl<'a> Points<'a> {
    fn new(input: Input<'a>, text: &'a str) -> Self {
        let mut points = Self {
            input,
            text,
            grid: Grid::empty(input.file.name.clone()),
            columns: BTreeMap::new(),
            cells: 0,
            offsets: Vec::new(),
            others: Vec::new(),
        };
        points.grid.headings.resize(2, Heading::default());
        points.name_the_axes(["longitude", "latitude"]);
        points
    }

    fn name_the_axes(&mut self, titles: [&str; 2]) {
        for (heading, title) in self.grid.headings.iter_mut().zip(titles) {
            *heading = Heading { is_given: true, ..Heading::new(title) };
        }
    }

    fn fault(&self, offset: usize, problem: impl Display) -> Error {
        let before = &self.text.as_bytes()[..offset.min(self.text.len())];
        let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
        Error::input(format!("{}, line {line}: {problem}", self.grid.name))
    }

    fn too_deep(&self, offset: usize) -> Error {
        self.fault(offset, format!("it is nested over the limit of {DEEPEST} deep"))
            .mend("export the points again, with plain numbers and text as their properties")
    }

    fn add(&mut self, feature: Feature) -> Result<()> {
        let number = self.offsets.len();
        self.offsets.push(feature.offset);
        if feature.places.is_empty() {
            self.others.push(number);
            return Ok(());
        }
        let mut cells = vec![String::new(); 2];
        for (title, value) in feature.properties {
            let next = self.grid.headings.len();
            if !self.columns.contains_key(&title) {
                self.grid.headings.push(Heading::new(&title));
            }
            let column = *self.columns.entry(title).or_insert(next);
            if column >= MOST_COLUMNS {
                return Err(self.grid.too_large());
            }
            cells.resize(cells.len().max(column + 1), String::new());
            // Two values under one name must not pass for one number.
            let joint = if cells[column].is_empty() { "" } else { "; " };
            cells[column].extend([joint, value.trim()]);
        }
        // Long text counts as several cells, as it is copied for each place.
        let size: usize = cells.iter().map(|cell| 1 + cell.len() / 32).sum();
        for place in feature.places {
            self.cells += size;
            if self.cells > MOST_CELLS || self.grid.rows.len() == MOST_ROWS {
                return Err(self.grid.too_large());
            }
            cells[..2].clone_from_slice(&place);
            self.grid.rows.push(Row { line: number, cells: cells.clone() });
        }
        Ok(())
    }

    /// The line on which each feature starts.
    fn lines(&self) -> Vec<usize> {
        let mut line = 1;
        let mut counted_to = 0;
        let lines = self.offsets.iter().map(|&offset| {
            line += self.text[counted_to..offset].matches('\n').count();
            counted_to = offset;
            line
        });
        lines.collect()
    }

    fn finish(self) -> Result<Grid> {
        let mut lines = self.lines();
        let mut grid = self.grid;
        if grid.rows.is_empty() {
            return Err(Error::input(format!("{} holds no points", grid.name)).mend(
                "export waypoints or a layer of points; tracks, lines and areas are not read",
            ));
        }
        // Many programs write all on one line, and a message must still say which point it means.
        if lines.windows(2).any(|pair| pair[0] == pair[1]) {
            lines = (1..=lines.len()).collect();
            grid.name += " (each point counts as a line)";
        }
        let several: BTreeSet<usize> = (grid.rows.windows(2))
            .filter(|pair| pair[0].line == pair[1].line)
            .map(|pair| lines[pair[0].line])
            .collect();
        if !several.is_empty() {
            grid.notices.push(format!(
                "{}, line {}: a feature has several points, and each is given all its properties",
                grid.name,
                stretches(&Vec::from_iter(several))
            ));
        }
        if !self.others.is_empty() {
            let others = counted(self.others.len() as u64, "feature");
            grid.notices.push(format!("{}: skipped {others} of tracks, lines or areas", grid.name));
        }
        self.others.iter().for_each(|&other| grid.set_aside("not points", lines[other]));
        grid.rows.iter_mut().for_each(|row| row.line = lines[row.line]);
        let skipped: BTreeSet<&usize> = self.input.guide.skip_lines.iter().collect();
        grid.keep_rows("left out as asked", |_, row| !skipped.contains(&row.line));
        Ok(grid)
    }
}
