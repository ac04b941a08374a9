//! The cells, and the animals in each at the start.

use super::keys::{Aphids, Extent, Ladybugs};
use crate::{
    engine::clock::tidy,
    error::{Error, Result},
    habitat::row::Cells,
    input::profile::Profile,
    scenario::family::Context,
    text::grouped,
};
use statrs::function::erf::erf;
use std::f64::consts::{FRAC_PI_2, SQRT_2};

const MOST_CELLS: u64 = 100_000;

pub fn cells(extent: &Extent) -> Result<Cells> {
    let count = extent.length / extent.cell;
    if count > MOST_CELLS as f64 {
        let problem = format!("gives over the limit of {} cells", grouped(MOST_CELLS));
        return Err(Error::key("row.cell", problem).mend("use longer cells"));
    }
    let whole = count.round().max(1.0);
    if (count - whole).abs() > 1e-6 * whole {
        return Err(Error::key(
            "row.cell",
            format!("does not divide a row of {} m", extent.length),
        )
        .mend(format!("the nearest that does is {}", tidy(extent.length / whole))));
    }
    Ok(Cells { length: extent.length, count: whole as usize })
}

pub fn aphids(keys: &Aphids, cells: Cells, context: &mut Context<'_>) -> Result<Vec<f64>> {
    let file = ("aphids", keys.file.as_ref(), &keys.guide);
    if let Some(profile) =
        context.read(file, |input, log| Profile::read(input, cells.length, log))?
    {
        return Ok(cells.amounts(|position| profile.up_to(position)));
    }
    let mut aphids = vec![keys.background.unwrap_or(0.0) * cells.width(); cells.count];
    for peak in keys.peaks.iter().flatten() {
        if !(0.0..=cells.length).contains(&peak.at) {
            context
                .notices
                .push(format!("the peak at {} m in `aphids.peaks` is off the row", peak.at));
        }
        let half = peak.height * peak.width * FRAC_PI_2.sqrt();
        let more =
            cells.amounts(|position| half * erf((position - peak.at) / (peak.width * SQRT_2)));
        aphids.iter_mut().zip(more).for_each(|(aphids, more)| *aphids += more);
    }
    Ok(aphids)
}

pub fn ladybugs(keys: &Ladybugs, cells: Cells) -> Result<Vec<f64>> {
    let mut ladybugs = vec![keys.initial.unwrap_or(0.0) * cells.width(); cells.count];
    if let Some(release) = &keys.release {
        if release.at > cells.length {
            return Err(Error::key("ladybugs.release.at", "is off the row")
                .mend(format!("the row runs from 0 to {} m", cells.length)));
        }
        // A release on the edge between two cells favours neither.
        for side in [-1e-9, 1e-9] {
            ladybugs[cells.containing(release.at + side * cells.width())] += release.count / 2.0;
        }
    }
    Ok(ladybugs)
}
