//! What a ladybug does at each density of prey, once its gut has settled: the paper's Figures 3 and 4.

use super::Row;
use crate::{
    engine::{
        clock::tidy,
        table::{Cell, Column, TableSpec},
    },
    report::chart::{Chart, Figure, Pen, TWIN},
};

pub struct Response {
    /// V, per metre.
    pub prey: f64,
    /// S0 (equation 18).
    pub satiety: f64,
    /// K (equation 20).
    pub kills: f64,
    /// R (equation 58).
    pub reversals: f64,
    /// D_P (equation 41).
    pub diffusion: f64,
    /// χ (equation 42).
    pub taxis: f64,
}

impl Row {
    pub fn response(&self, prey: f64) -> Response {
        let (gut, speed) = (&self.gut, self.keys.ladybugs.speed);
        let intake = gut.intake(prey);
        let (satiety, settling) = (gut.balance(intake), gut.digestion + intake);
        let reversals = self.reversal.rate(satiety);
        // dR/dV, by way of satiety and intake.
        let intake_slope = gut.fill_rate / (1.0 + prey / gut.saturation).powi(2);
        let slope = self.reversal.slope(satiety) * gut.digestion / settling.powi(2) * intake_slope;
        Response {
            prey,
            satiety,
            kills: gut.kills(intake, satiety),
            reversals,
            diffusion: speed * speed / (2.0 * reversals),
            taxis: speed * speed * slope / (reversals * (2.0 * reversals + settling)),
        }
    }

    /// With no prey, and from 1 to 100,000 per metre in ten steps to each power of ten.
    fn responses(&self) -> impl Iterator<Item = Response> {
        let densities = (0..=50).map(|step| tidy(10f64.powf(f64::from(step) / 10.0)));
        [0.0].into_iter().chain(densities).map(|prey| self.response(prey))
    }
}

pub fn table() -> TableSpec {
    let columns = vec![
        Column::float("aphids", "per m"),
        Column::float("satiety", "share of a full gut"),
        Column::float("kill_rate", "per day"),
        Column::float("reversal_rate", "per day"),
        Column::float("diffusion", "m² per day"),
        Column::float("taxis", "m³ per day"),
    ];
    TableSpec { name: "responses", columns }
}

pub fn tabulate(row: &Row, mut add: impl FnMut(&[Cell<'static>])) {
    for Response { prey, satiety, kills, reversals, diffusion, taxis } in row.responses() {
        let values = [prey, satiety, kills, reversals, diffusion, taxis];
        add(&values.map(|value| value.is_finite().then_some(value).into()));
    }
}

pub fn figure(row: &Row) -> Figure {
    let chart = |title: &str, axis: &str, value: fn(&Response) -> f64| -> Chart {
        let mut chart = Chart::new(title, "log10(aphids per metre)", axis);
        chart.add("", Pen::Bold, TWIN, row.responses().map(|at| [at.prey.log10(), value(&at)]));
        chart
    };
    // Taxis spans many powers of ten, but is negative wherever a fuller ladybug turns less often.
    let taxis = if row.responses().all(|at| at.taxis > 0.0) {
        chart("Preytaxis, χ", "log10(m³ per day)", |at| at.taxis.log10())
    } else {
        chart("Preytaxis, χ", "m³ per day", |at| at.taxis)
    };
    let charts = vec![
        chart("Satiety, S0", "share of a full gut", |at| at.satiety),
        chart("Kill rate, K", "aphids per ladybug per day", |at| at.kills),
        chart("Reversal rate, R", "turns per day", |at| at.reversals),
        chart("Diffusion, D_P", "m² per day", |at| at.diffusion),
        taxis,
        chart("Preytaxis over diffusion, χ / D_P", "m", |at| at.taxis / at.diffusion),
    ];
    let caption = "The twin's rates among evenly spread prey, once the gut has settled, as in Figures 3 and 4 of \
        Kareiva & Odell (1987). Ladybugs spread at D_P, and drift up a slope of prey at χ times that slope. \
        The table `responses` has these values.";
    Figure::new("A ladybug's response to prey density", caption, charts)
}
