//! `coccinella pattern`

use super::console::{self, Bar};
use crate::{
    analysis::pattern::{
        census::{Request, USUAL_PATTERNS},
        window::Window,
    },
    error::{Error, Result},
    habitat::plant_map::bounds,
    input::{
        file::{LARGEST_TABLE, UserFile},
        points::Places,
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
    /// A table with columns x and y, in metres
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
}

fn read(path: &Path) -> Result<Places> {
    Places::read(&UserFile::read(path, LARGEST_TABLE)?)
}

impl Pattern {
    pub fn execute(self) -> Result<()> {
        if !self.radii.iter().chain([&self.link]).all(|length| (0.0..1e12).contains(length)) {
            return Err(Error::input("--radii and --link must be lengths in metres")
                .mend("give numbers from 0 up"));
        }
        if !self.radii.is_sorted_by(|a, b| a < b) || self.radii.len() > 1000 {
            return Err(Error::input("--radii must be up to 1,000 lengths in rising order")
                .mend("sort them, and give each once"));
        }
        let (places, mut notices) = (read(&self.file)?, Vec::new());
        let window = self.window(&places, &mut notices)?;
        let request = Request {
            window,
            radii: self.radii,
            link: self.link,
            patterns: self.envelopes,
            seed: self.seed,
        };
        let patterns = self.envelopes.unwrap_or(USUAL_PATTERNS).into();
        let findings =
            request.analyse(&places, &mut notices, &Bar::new(patterns, "envelope".to_owned()))?;
        console::warn(&notices);
        console::print_json(&findings)
    }

    fn window(&self, places: &Places, notices: &mut Vec<String>) -> Result<Window> {
        match (&self.polygon, &self.window[..]) {
            (Some(outline), _) => {
                match outline
                    .split(',')
                    .map(|number| number.trim().parse().ok())
                    .collect::<Option<Vec<f64>>>()
                {
                    Some(numbers) if numbers.len() % 2 == 0 => {
                        Window::polygon(numbers.as_chunks().0.to_vec())
                    }
                    Some(_) => Err(Error::input("--polygon has an x with no y")
                        .mend("give X,Y for each corner")),
                    None => Window::polygon(read(Path::new(outline))?.points),
                }
            }
            (None, &[x0, x1, y0, y1]) if x0 < x1 && y0 < y1 => {
                Window::rectangle([x0, y0], [x1, y1])
            }
            (None, []) => {
                let [low, high] = bounds(&places.points);
                notices.push(format!(
                    "no window was given, so it is taken as --window={},{},{},{}; K is wrong if that is not what was searched",
                    low[0], high[0], low[1], high[1]
                ));
                Window::rectangle(low, high).map_err(|_| {
                    Error::input(format!("the points of {} span no area", places.table.name))
                        .mend("give the plot that was searched, with --window or --polygon")
                })
            }
            _ => Err(Error::input("--window is not a rectangle")
                .mend("give X0,X1,Y0,Y1, each pair rising; or use --polygon")),
        }
    }
}
