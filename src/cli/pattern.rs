//! `coccinella pattern`

use super::{
    bar::Bar,
    console::Console,
    options::{GuideOptions, pair},
};
use crate::{
    analysis::pattern::{
        census::{Request, USUAL_PATTERNS},
        window::Window,
    },
    error::{Error, Result},
    habitat::plant_map::bounds,
    input::{
        account::Log,
        coordinates::Frame,
        file::{LARGEST_TABLE, UserFile},
        guide::{Guide, Input, Label, Written},
        points::{Places, Wanted},
    },
};
use clap::Args;
use std::path::{Path, PathBuf};

/// Print the clusters and Ripley's K of a map of points, as JSON
#[derive(Args)]
#[command(after_help = "Examples:
  coccinella pattern nests.csv --window=0,800,0,600 --radii 10,20,50
  coccinella pattern nests.csv --polygon outline.csv")]
pub struct Pattern {
    /// A table or workbook of x and y in metres, longitude and latitude, or row and column
    file: PathBuf,
    /// The rectangle that was searched [default: the smallest around the points]
    #[arg(long, value_name = "X0,X1,Y0,Y1", value_delimiter = ',', allow_hyphen_values = true)]
    window: Vec<f64>,
    /// Or its outline: a table of corners, or X,Y,X,Y,…
    #[arg(
        long,
        value_name = "FILE|CORNERS",
        conflicts_with = "window",
        allow_hyphen_values = true
    )]
    polygon: Option<String>,
    /// Rising distances at which to give K [default: up to a quarter of the shorter side]
    #[arg(long, value_name = "R,...", value_delimiter = ',')]
    radii: Vec<f64>,
    /// Points less than this far apart share a cluster
    #[arg(long, value_name = "METRES", default_value_t = 20.0)]
    link: f64,
    /// Random patterns in the envelope, at every radius [default: 200, as far as is quick]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=10_000))]
    envelopes: Option<u32>,
    /// The seed of those patterns
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    guide: GuideOptions,
    /// For points given by row and column: the metres between columns, and between rows
    #[arg(long, value_name = "METRES[,METRES]", value_delimiter = ',')]
    spacing: Vec<f64>,
    /// As --columns, for the outline's file
    #[arg(long, value_name = "ROLE=TITLE", value_parser = pair, requires = "polygon")]
    polygon_columns: Vec<(String, Label)>,
    /// As --units, for the outline's file
    #[arg(long, value_name = "ROLE=UNIT", value_parser = pair, requires = "polygon")]
    polygon_units: Vec<(String, Label)>,
    /// As --sheet, for the outline's file
    #[arg(long, value_name = "SHEET", requires = "polygon")]
    polygon_sheet: Option<String>,
    /// As --skip-lines, for the outline's file
    #[arg(long, value_name = "LINE,...", value_delimiter = ',', requires = "polygon")]
    polygon_skip_lines: Vec<usize>,
}

impl Pattern {
    pub fn execute(self, console: &Console<'_>) -> Result<()> {
        if !self.radii.iter().chain([&self.link]).all(|length| (0.0..1e12).contains(length)) {
            return Err(Error::input("--radii and --link must be lengths in metres")
                .mend("give numbers from 0 up"));
        }
        if !self.radii.is_sorted_by(|a, b| a < b) || self.radii.len() > 1000 {
            return Err(Error::input("--radii must be up to 1,000 lengths in rising order")
                .mend("sort them, and give each once"));
        }
        if self.spacing.len() > 2 {
            return Err(Error::input("--spacing has over two lengths")
                .mend("give that of the columns, and then of the rows"));
        }
        let mut log = Log::default();
        let places =
            self.read(&self.file, (&self.guide.guide(None), "--"), Frame::Own, &mut log)?;
        let window = self.window(&places, &mut log)?;
        let request = Request {
            window,
            radii: self.radii,
            link: self.link,
            patterns: self.envelopes,
            seed: self.seed,
        };
        let patterns = self.envelopes.unwrap_or(USUAL_PATTERNS).into();
        let findings =
            request.analyse(&places, &mut log.notices, &Bar::new(console, patterns, "envelope"))?;
        console.account_for(&log);
        console.print_json(&findings)
    }

    fn read(
        &self,
        path: &Path,
        (guide, flags): (&Guide, &'static str),
        frame: Frame,
        log: &mut Log,
    ) -> Result<Places> {
        let (file, spacing) = (
            UserFile::read(path, LARGEST_TABLE)?,
            (!self.spacing.is_empty()).then_some(&self.spacing[..]),
        );
        Places::read(
            Input { file: &file, guide, written: Written::Flags(flags) },
            &Wanted { spacing, frame, starts: &[], named: Default::default() },
            log,
        )
    }

    fn outline(&self, path: &str, places: &Places, log: &mut Log) -> Result<Vec<[f64; 2]>> {
        let columns = super::options::titles(&self.polygon_columns);
        let units = self.polygon_units.iter().cloned().collect();
        let (sheet, skip_lines) =
            (self.polygon_sheet.clone().map(Label), self.polygon_skip_lines.clone());
        let guide = Guide {
            columns,
            units,
            sheet,
            skip_lines,
            decimal: self.guide.guide(None).decimal,
            ..Guide::default()
        };
        Ok(self
            .read(Path::new(path), (&guide, "--polygon-"), Frame::Shared(places.projection), log)?
            .points)
    }

    fn window(&self, places: &Places, log: &mut Log) -> Result<Window> {
        // Corners that are given as numbers are in the terms of the points.
        let in_metres = |corners: &[[f64; 2]]| -> Result<Vec<[f64; 2]>> {
            match places.projection {
                Some(projection) if corners.iter().all(|&corner| projection.is_near(corner)) => {
                    Ok(corners.iter().map(|&corner| projection.project(corner)).collect())
                }
                Some(_) => Err(Error::input(
                    "the points are in degrees, but the window is not around them",
                )
                .mend("give its longitudes and latitudes")),
                None => Ok(corners.to_vec()),
            }
        };
        match (&self.polygon, &self.window[..]) {
            (Some(outline), _) => {
                match outline
                    .split(',')
                    .map(|number| number.trim().parse().ok())
                    .collect::<Option<Vec<f64>>>()
                {
                    Some(numbers) if numbers.len() % 2 == 0 => {
                        Window::polygon(in_metres(numbers.as_chunks().0)?)
                    }
                    Some(_) => Err(Error::input("--polygon has an x with no y")
                        .mend("give X,Y for each corner")),
                    None => Window::polygon(self.outline(outline, places, log)?),
                }
            }
            (None, &[x0, x1, y0, y1]) if x0 < x1 && y0 < y1 && places.projection.is_some() => {
                Window::polygon(in_metres(&[[x0, y0], [x1, y0], [x1, y1], [x0, y1]])?)
            }
            (None, &[x0, x1, y0, y1]) if x0 < x1 && y0 < y1 => {
                Window::rectangle([x0, y0], [x1, y1])
            }
            (None, []) => {
                let [low, high] = bounds(&places.points);
                let taken = match places.projection {
                    Some(_) => "the smallest rectangle around the points".to_owned(),
                    None => format!("--window={},{},{},{}", low[0], high[0], low[1], high[1]),
                };
                log.notices.push(format!("no window was given, so it is taken as {taken}; K is wrong if that is not what was searched"));
                Window::rectangle(low, high).map_err(|_| {
                    Error::input(format!("the points of {} span no area", places.name))
                        .mend("give the plot that was searched, with --window or --polygon")
                })
            }
            _ => Err(Error::input("--window is not a rectangle")
                .mend("give X0,X1,Y0,Y1, each pair rising; or use --polygon")),
        }
    }
}
