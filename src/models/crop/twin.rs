//! The life table, with the paper's fitted formula for escaping ladybugs (its Appendix 4):
//!
//! ```text
//! s = exp(−5.7 b (1 − exp(−k a)) / (AWT a)),    k = 2.6 AWT FACTE (0.654 + 0.026 / (a + 0.075))
//! ```
//!
//! with a aphids, mummies included, and b hunting ladybugs per plant. That is for a quip of
//! 6.56 degree-days; −ln s is in proportion to the quip. The paper's rejected rival, random search,
//! has ladybugs find all that they can eat: s = exp(−5.7 b / (AWT a)).

use super::{
    APHIDS, Crop, LADYBUGS, MUMMIES,
    keys::Predation,
    life_table::{CLASSES, Class, MUMMY, Stage},
    timetable::Progress,
    twin_ladybugs::Ladybugs,
};
use crate::{
    engine::{
        deed::{Change, Deed, same_kind},
        model::{Census, Process},
        random::Stream,
        stop,
        trough::Troughs,
    },
    error::Result,
};
use std::sync::Arc;

impl Crop {
    /// −ln s for each hunting ladybug per plant.
    pub fn risk(&self, class: &Class, aphids: f64) -> f64 {
        let (hunting, gut) = (&self.keys.ladybugs.hunting, &self.keys.ladybugs.gut);
        let wanted = 5.7 * gut.relative_appetite() * self.papers_quips() / class.weight;
        if self.keys.twin.predation == Predation::Random {
            return wanted / aphids.max(1e-200);
        }
        // The 2.6 is 0.019 × (40,000 / 51.3) / 5.7, so it follows the keys for those numbers.
        let search =
            2.6 * (hunting.capture / 0.019) * (51.3 / hunting.visit) / gut.relative_appetite();
        let k = search * class.weight * class.capture * (0.654 + 0.026 / (aphids + 0.075));
        wanted * if aphids > 1e-200 { -(-k * aphids).exp_m1() / aphids } else { k }
    }
}

/// Per plant.
pub struct Twin {
    crop: Arc<Crop>,
    aphids: Vec<f64>,
    troughs: Troughs,
    /// Not used where they are counted.
    ladybugs: Ladybugs,
    progress: Progress,
}

impl Twin {
    pub fn new(crop: &Arc<Crop>) -> Self {
        let aphids =
            crop.life_table.shares.iter().map(|share| share * crop.keys.aphids.initial).collect();
        let mut troughs = Troughs::default();
        troughs.watch(0..Stage::COUNT);
        Self {
            crop: Arc::clone(crop),
            aphids,
            troughs,
            ladybugs: Ladybugs::new(crop),
            progress: Progress::default(),
        }
    }

    fn quip(&mut self, temperature: f64) {
        let (crop, keys) = (&*self.crop, &self.crop.keys.aphids);
        let (prey, hunters) =
            (self.aphids.iter().sum(), self.ladybugs() * crop.active_share(temperature));
        let exposure = CLASSES.map(|class| hunters * crop.risk(&class, prey));
        let (escape, loss) = (exposure.map(|x| (-x).exp()), exposure.map(|x| -(-x).exp_m1()));
        let (mut next, mut births, mut eaten) = (vec![0.0; Stage::COUNT], 0.0, 0.0);
        for stage in Stage::all() {
            let mut survivors = self.aphids[stage.index()] * escape[stage.class()];
            eaten +=
                self.aphids[stage.index()] * loss[stage.class()] * CLASSES[stage.class()].weight;
            if !stage.is_mummy() {
                survivors *= 1.0 - keys.mortality;
            }
            if stage.can_be_parasitised() {
                next[Stage::NEW_MUMMY.index()] += survivors * keys.parasitism;
                survivors *= 1.0 - keys.parasitism;
            }
            births += survivors * crop.life_table.fecundity[stage.index()];
            if let Some(older) = stage.older() {
                next[older.index()] = survivors;
            }
        }
        next[Stage::NEWBORN.index()] = births * (1.0 - keys.winged_fraction);
        next[Stage::NEWBORN_WINGED.index()] = births * keys.winged_fraction;
        self.aphids = next;
        let meal = if hunters > 0.0 { eaten / hunters } else { 0.0 };
        self.ladybugs.end_quip(crop, crop.active_share(temperature), meal);
    }

    /// It has one plant for all, so a change on some `chosen` sites is spread over them all.
    fn treat(&mut self, population: usize, chosen: usize, change: Change) {
        let sites = self.crop.plot.sites();
        let ([survival, newcomers], share) = (change.mean(sites), chosen as f64 / sites as f64);
        let survival = share * survival + (1.0 - share);
        if population == LADYBUGS {
            return self.ladybugs.treat(&self.crop, survival, newcomers);
        }
        let mut additions = vec![0.0; Stage::COUNT];
        for stage in Stage::all().filter(|stage| stage.is_mummy() == (population == MUMMIES)) {
            self.aphids[stage.index()] *= survival;
        }
        for (stage, share) in self.crop.stages_added(population) {
            additions[stage.index()] = newcomers * share;
        }
        self.troughs.add(&mut self.aphids, &additions);
    }

    fn ladybugs(&self) -> f64 {
        self.crop.numbers.counted(self.progress.time).unwrap_or_else(|| self.ladybugs.per_plant())
    }

    fn check(&self) -> Result<()> {
        self.crop.limits.check_size("aphids", self.aphids.iter().sum(), self.progress.time)?;
        self.crop.limits.check_size("ladybugs", self.ladybugs(), self.progress.time)
    }
}

impl Process for Twin {
    fn advance(&mut self, until: f64) -> Result<()> {
        self.check()?;
        while let Some(temperature) = self.progress.next(&self.crop.timetable, until) {
            stop::if_asked();
            self.quip(temperature);
            self.troughs.follow(&mut self.aphids);
            self.check()?;
        }
        self.check()
    }

    fn act(&mut self, deed: Deed<'_>, _: &mut Stream) -> Result<()> {
        match deed {
            Deed::Change { sites: [], .. } => {}
            Deed::Change { population, sites, change, .. } => {
                self.treat(population, sites.len(), change)
            }
            Deed::Adopt { model, .. } => self.crop = Arc::clone(same_kind(model)?),
        }
        self.check()
    }

    fn census(&mut self, census: &mut Census) {
        let (mut classes, aphids) = ([0.0; CLASSES.len()], self.troughs.actual(&self.aphids));
        Stage::all().for_each(|stage| classes[stage.class()] += aphids[stage.index()]);
        census.sites[APHIDS].fill(classes[..MUMMY].iter().sum());
        census.sites[LADYBUGS].fill(self.ladybugs());
        census.sites[MUMMIES].fill(classes[MUMMY]);
        let plants = self.crop.plot.sites() as f64;
        self.crop.report(&self.progress, classes.iter().map(|each| each * plants), census);
    }
}
