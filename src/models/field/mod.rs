//! Ladybugs that fly between plants, drawn to one another, and eat the aphids they find.

mod blind_landing;
mod checks;
mod community;
mod events;
mod fast;
mod figures;
mod hybrid;
mod keys;
mod kind;
mod landing;
mod laws;
mod map_figure;
mod methods;
mod own;
mod paper;
mod plain;
mod planting;
mod settings;
mod signature_figure;
mod signatures;
#[cfg(test)]
mod tests;
mod twin;
mod walk_figure;
mod walking;
#[cfg(test)]
mod walking_tests;
mod world;

use crate::{
    analysis::dip::NullDips,
    engine::{
        direct::Direct,
        hybrid::Hybrid,
        journal::Journal,
        limits::Limits,
        model::{Census, Methods, Model, Population, Probe, Process, Shape, Side},
        noise::{Noise, approximate},
        random::Streams,
        table::TableSpec,
    },
    error::Result,
    habitat::kernel::Kernel,
    scenario::{family::Context, settings::Method},
    text::{counted, rounded},
};
use community::{
    ants::Territories,
    season::{self, Period},
};
pub use keys::Keys;
use kind::{Group, Kind};
use own::{Own, blame::watched};
use planting::Planting;
use std::sync::{Arc, OnceLock};
use walking::Walks;

const APHIDS: usize = 0;
const LADYBUGS: usize = 1;
const NESTS_DESCRIBED: usize = 5;

/// All that the runs of one scenario share.
pub struct Field {
    keys: Keys,
    scale: f64,
    duration: f64,
    kinds: Vec<Kind>,
    /// The laws and processes that are written as formulas, if any are.
    own: Option<Own>,
    /// Whether those could take the twin where it is not the limit of the agents.
    may_miss_its_limit: bool,
    /// The groups that follow their equations in a run.
    continuous: Vec<Group>,
    is_direct: bool,
    limits: Limits,
    shape: Shape,
    planting: Planting,
    flight_paths: Arc<Kernel>,
    wing_paths: Option<Arc<Kernel>>,
    walks: Walks,
    territories: Territories,
    periods: Vec<Period>,
    null_dips: OnceLock<NullDips>,
}

impl Field {
    fn new(keys: Keys, context: &mut Context<'_>) -> Result<Self> {
        let (scale, limits) = (context.settings.run.scale, context.settings.limits());
        if keys.ladybugs.gut.is_some() {
            context
                .leave_unused(&["ladybugs.feeding"], "while `[ladybugs.gut]` sets the kill rate");
        }
        if keys.larval_gut().is_some() {
            let feeding = &["larvae.max_rate", "larvae.half_saturation"];
            context.leave_unused(feeding, "while `[larvae.gut]` sets the kill rate");
        } else {
            context.leave_unused(
                &["larvae.starvation"],
                "unless larvae have a gut, in `[larvae.gut]`",
            );
        }
        context.leave_to_agents(&["ladybugs.flight.counts_itself"]);
        own::names::check(&keys)?;
        let planting = Planting::new(&keys, context)?;
        let own = Own::new(&keys, &planting, context)?;
        let mut populations = keys.built_in_populations();
        populations.extend(keys.populations.names().map(Population::of));
        let sites = planting.aphids.len();
        let mut kinds = events::built_in(&keys);
        let mut continuous = keys.groups();
        continuous.retain(|&group| context.settings.run.is_continuous(keys.population_of(group)));
        let needs_plain = kinds.iter().any(|kind| !fast::KINDS.contains(&kind.name));
        kinds.extend(own.iter().flat_map(Own::kinds));
        let field = Self {
            is_direct: continuous.is_empty()
                && (context.settings.run.method == Method::Direct || needs_plain),
            continuous,
            may_miss_its_limit: own.as_ref().is_some_and(Own::may_miss_the_limit),
            kinds,
            scale,
            limits,
            shape: Shape {
                time_unit: "days",
                sites,
                populations,
                extras: Vec::new(),
                random_twin: false,
            },
            flight_paths: landing::paths(&keys.ladybugs.flight, own.as_ref(), &planting.distances)?,
            wing_paths: keys
                .winged_aphids
                .as_ref()
                .map(|keys| blind_landing::paths(keys, &planting.distances))
                .transpose()?,
            walks: Walks::new(&keys, &planting.distances, context)?,
            territories: keys
                .ants
                .as_ref()
                .map(|keys| Territories::new(keys, &planting, context))
                .transpose()?
                .unwrap_or_default(),
            periods: season::periods(&keys, context)?,
            null_dips: OnceLock::new(),
            duration: context.settings.run.duration,
            own,
            planting,
            keys,
        };
        context.notices.extend(field.notice_of_wing_range());
        Ok(field)
    }

    /// So many individuals, in the twin's units. To multiply by 1 / Ω would be quicker, but
    /// 49 × (1 / 49) is below 1, and a formula may have its threshold there.
    #[inline(always)]
    fn size(&self, count: u32) -> f64 {
        f64::from(count) / self.scale
    }

    #[inline]
    fn is_whole(&self, group: Group) -> bool {
        !self.continuous.contains(&group)
    }

    fn describe_start(&self) -> String {
        let [width, height] = self.planting.extent().map(rounded);
        format!(
            "{} over {width} by {height} m, starting with {} aphids and {} ladybugs",
            counted(self.shape.sites as u64, "plant"),
            rounded(self.planting.aphids.iter().sum()),
            rounded(self.planting.ladybugs.iter().sum()),
        )
    }

    /// Each once, though every step of development has a kind of its own.
    fn names_of_kinds(&self) -> Vec<&'static str> {
        let mut names = Vec::new();
        for kind in &self.kinds {
            names.extend((!names.contains(&kind.name)).then_some(kind.name));
        }
        names
    }

    /// τ on a plant, given each nest's workers.
    #[inline]
    fn tending(&self, plant: usize, workers: impl Fn(usize) -> f64) -> f64 {
        self.keys.ants.as_ref().map_or(0.0, |keys| self.territories.tending(keys, plant, workers))
    }

    /// Puts each nest and its workers on the nearest plant.
    fn count_ants(&self, workers: impl Iterator<Item = f64>, census: &mut Census) {
        let Some(ants) = self.keys.ants.as_ref().and(self.shape.position("ants")) else { return };
        let nests = ants + 1;
        [ants, nests].into_iter().for_each(|population| census.sites[population].fill(0.0));
        for (nest, workers) in self.territories.nests.iter().zip(workers) {
            census.sites[ants][nest.site as usize] += workers;
            census.sites[nests][nest.site as usize] += f64::from(workers > 0.0);
        }
    }
}

impl Model for Arc<Field> {
    fn shape(&self) -> &Shape {
        &self.shape
    }

    fn layout(&self) -> Vec<[f64; 2]> {
        self.planting.map.points().to_vec()
    }

    fn highest_birth_rate(&self) -> f64 {
        let tending = self.keys.ants.as_ref().map_or(0.0, |ants| ants.tending.growth);
        let pace = self.periods.iter().map(|period| period.pace).fold(0.0, f64::max);
        // The ladybugs that one attracts are as good as its young.
        let built_in =
            (self.keys.aphids.growth + tending).max(self.keys.ladybugs.attracted_immigration);
        pace * built_in.max(self.own_birth_rate(&self.periods[0]))
    }

    fn largest_batch(&self) -> f64 {
        let steps =
            self.own.iter().flat_map(|own| &own.processes).flat_map(|process| &process.steps);
        steps.map(|step| f64::from(step.1.abs())).fold(1.0, f64::max)
    }

    fn methods(&self) -> Methods {
        methods::of(self)
    }

    fn describe(&self) -> Vec<String> {
        let nests = self.territories.nests.iter().take(NESTS_DESCRIBED).map(|nest| {
            let [x, y] = nest.place.map(rounded);
            format!("a nest at ({x}, {y}) tends {}", counted(nest.plants.len() as u64, "plant"))
        });
        let engine = match (self.continuous.is_empty(), self.is_direct) {
            (false, _) => "hybrid",
            (true, true) => "plain",
            (true, false) => "fast",
        };
        let kinds = format!(
            "its kinds of event, which the {engine} engine plays: {}",
            self.names_of_kinds().join(", ")
        );
        let places = [self.describe_start()]
            .into_iter()
            .chain(
                self.own_starts().map(|starts| format!("its own populations start with {starts}")),
            )
            .chain(nests);
        places.chain(self.walks.describe()).chain([kinds]).chain(self.equations()).collect()
    }

    fn with_fewer_sites(&self) -> Option<String> {
        const FEW: usize = 50;
        let [width, height] =
            self.planting.extent().map(|side| side * (FEW as f64 / self.shape.sites as f64).sqrt());
        // A scatter would lack the columns that formulas read.
        (self.shape.sites > 4 * FEW && self.planting.columns.values.is_empty())
            .then(|| format!("plants={{count={FEW},width={width:?},height={height:?}}}"))
    }

    fn approximation(&self) -> Option<&'static str> {
        if self.walks.any() {
            return Some(
                "it takes all the walkers on one plant with one heading to have their mean satiety.",
            );
        }
        let has_gut = self.keys.ladybugs.gut.is_some() || self.keys.larval_gut().is_some();
        has_gut.then_some("it takes each plant's kill rate at the mean satiety.")
    }

    fn may_have_a_caveat(&self) -> bool {
        self.may_miss_its_limit
    }

    fn has_bearings(&self) -> bool {
        self.walks.any()
    }

    fn is_direct(&self) -> bool {
        self.is_direct
    }

    fn can_be_continuous(&self) -> bool {
        true
    }

    fn column(&self, name: &str) -> Option<&[f64]> {
        self.planting.columns.values_of(name)
    }

    fn refuses(&self, population: usize) -> Option<&'static str> {
        (!self.shape.populations[population].scaled)
            .then_some("a nest lives while it has workers, which are `ants`")
    }

    fn agents(&self, streams: &Streams, journal: Journal) -> Result<Box<dyn Process>> {
        let run: Box<dyn Process> = if !self.continuous.is_empty() {
            Box::new(Hybrid::new(
                hybrid::start(self, streams, journal)?,
                streams,
                self.limits,
                self.scale,
            ))
        } else if self.is_direct {
            Box::new(Direct::new(plain::Plain::new(self, streams, journal)?, streams, self.limits))
        } else {
            Box::new(fast::Agents::new(self, streams, journal)?)
        };
        Ok(watched(self, run))
    }

    fn twin(&self, _: &Streams) -> Result<Box<dyn Process>> {
        Ok(watched(self, Box::new(twin::start(self))))
    }

    fn noise(&self, times: &[f64]) -> Option<Result<Noise>> {
        let twin = twin::Twin::for_noise(self);
        let start = twin.first_state();
        Some(approximate(twin, start, times, self.scale))
    }

    fn tables(&self, side: Side) -> Vec<TableSpec> {
        vec![signatures::table(side)]
    }

    fn probe(&self, side: Side, _: &Streams) -> Box<dyn Probe> {
        Box::new(signatures::Tabulator {
            field: Arc::clone(self),
            signatures: self.signatures(side),
        })
    }
}
