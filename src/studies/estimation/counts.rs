//! The user's counts, and a run's numbers at the same times and sites.

use crate::{
    engine::{
        model::{Census, Side},
        random::Streams,
        table::{Cell, Column},
    },
    ensemble::sampler::Sampler,
    error::{Error, Result},
    input::{
        account::Log,
        observed::{self, Observation, Observed, Rows, Study},
    },
    scenario::{Point, Scenario, family::Context, fit::Fit},
    text::counted,
};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone)]
pub struct Counts {
    /// In order of time, then of population, site and group.
    pub all: Vec<Observation>,
    /// What the file calls each plot or cage.
    pub groups: Vec<String>,
    /// Those that were counted, as indices into `names`.
    pub populations: Vec<usize>,
    /// Of all the model's populations.
    pub names: Vec<&'static str>,
    pub sites: usize,
    pub rows: Rows,
}

impl Observation {
    /// The model's number for it.
    pub fn size_in(&self, census: &Census) -> f64 {
        let of_site = |site: usize| -> f64 { census.sites[self.population][site] };
        self.site.map_or(census.totals[self.population], of_site).max(0.0)
    }

    /// Whether the two count the same thing, in any groups.
    pub fn is_like(&self, other: &Self) -> bool {
        (self.time, self.population, self.site) == (other.time, other.population, other.site)
    }
}

impl Counts {
    /// There are none if the fit names no file.
    pub fn read(scenario: &Scenario, fit: &Fit) -> Result<(Self, Log)> {
        let (point, shape) = (&scenario.first, scenario.first.model.shape());
        let names = shape.names();
        let study = Study {
            populations: &names,
            duration: point.settings.run.duration,
            counts_steps: shape.time_unit == "steps",
            start: fit.start.or(point.start),
            sites: shape.sites,
            sites_are_plants: point.model.sites_are_plants(),
            labels: point.labels.as_ref(),
        };
        let mut context = Context::new(&point.settings, &scenario.inputs);
        let file = ("fit", fit.observed.as_ref(), &fit.guide);
        let observed = context.read(file, |input, log| observed::read(input, &study, log))?;
        let counts = Self::new(observed.unwrap_or_default(), names, shape.sites);
        Ok((counts, Log { notices: context.notices, accounts: context.accounts }))
    }

    pub fn new(observed: Observed, names: Vec<&'static str>, sites: usize) -> Self {
        let Observed { observations: mut all, groups, rows } = observed;
        let rest = |count: &Observation| (count.population, count.site, count.group);
        all.sort_by(|a, b| a.time.total_cmp(&b.time).then(rest(a).cmp(&rest(b))));
        let is_counted = |&index: &usize| -> bool { all.iter().any(|c| c.population == index) };
        Self {
            populations: (0..names.len()).filter(is_counted).collect(),
            all,
            groups,
            names,
            sites,
            rows,
        }
    }

    /// Where a count's population stands among those counted.
    pub fn rank(&self, count: &Observation) -> usize {
        self.populations.partition_point(|&population| population < count.population)
    }

    /// Fails if the fitted values or the shortcuts have made a run that the counts do not suit.
    pub fn check(&self, point: &Point) -> Result<()> {
        let has_sites = self.all.first().is_some_and(|count| count.site.is_some());
        if has_sites && point.model.shape().sites != self.sites {
            return Err(Error::key(
                "fit.observed",
                "has counts by site, but the fit changes the sites",
            )
            .mend("leave the sites out of `fit.keys` and `fit.shortcuts`"));
        }
        Ok(())
    }

    /// One run's number for each of the counts at some rising `indices`.
    pub fn play(
        &self,
        (point, side): (&Point, Side),
        streams: &Streams,
        indices: &[usize],
    ) -> Result<Vec<f64>> {
        self.check(point)?;
        let mut sampler = Sampler::of_side(point, side, streams)?;
        let mut sizes = Vec::with_capacity(indices.len());
        for visit in self.visits(indices) {
            let census = sampler.sample(self.all[visit[0]].time)?;
            sizes.extend(visit.iter().map(|&index| self.all[index].size_in(census)));
        }
        Ok(sizes)
    }

    /// The same for every count.
    pub fn play_all(&self, model: (&Point, Side), streams: &Streams) -> Result<Vec<f64>> {
        self.play(model, streams, &(0..self.all.len()).collect::<Vec<usize>>())
    }

    /// The indices of the counts that have each value of a `key`, in order of time.
    pub fn split_by<K: Ord>(&self, key: impl Fn(&Observation) -> K) -> Vec<Vec<usize>> {
        let mut parts: BTreeMap<K, Vec<usize>> = BTreeMap::new();
        for (index, count) in self.all.iter().enumerate() {
            parts.entry(key(count)).or_default().push(index);
        }
        parts.into_values().collect()
    }

    /// Each count, and the next of the same insects.
    pub fn successions(&self) -> Vec<[usize; 2]> {
        let series = self.split_by(|count| (count.group, count.site, count.population));
        series.iter().flat_map(|one| one.windows(2)).map(|pair| [pair[0], pair[1]]).collect()
    }

    /// As in "40 counts of aphids in 8 groups", for those of one population at some `indices`.
    pub fn describe(&self, indices: &[usize]) -> String {
        let groups: BTreeSet<usize> = indices.iter().map(|&index| self.all[index].group).collect();
        let groups = match groups.len() {
            1 => String::new(),
            groups => format!(" in {}", counted(groups as u64, "group")),
        };
        let name = self.names[self.all[indices[0]].population];
        format!("{} of {name}{groups}", counted(indices.len() as u64, "count"))
    }

    /// The sum of the counts at some `indices`.
    pub fn total(&self, indices: &[usize]) -> f64 {
        indices.iter().map(|&index| self.all[index].size).sum()
    }

    /// Some rising `indices`, split by the times of their counts.
    pub fn visits<'a>(&self, indices: &'a [usize]) -> Vec<&'a [usize]> {
        indices.chunk_by(|&a, &b| self.all[a].time == self.all[b].time).collect()
    }

    /// Of the counts themselves.
    pub fn doubts(&self) -> Vec<String> {
        let mut doubts = Vec::new();
        for of_one in self.split_by(|count| count.population) {
            if of_one.iter().all(|&index| self.all[index].size == 0.0) {
                doubts.push(format!(
                    "Every count of {} is 0. Those can show only that there were few, and not why.",
                    self.names[self.all[of_one[0]].population]
                ));
            }
        }
        if self.all.iter().any(|count| (count.size - count.size.round()).abs() > 1e-6) {
            doubts.push(
                "Some counts are not whole numbers. They are taken as numbers of insects seen; if they are means or densities, the limits do not reflect how many were seen."
                    .to_owned(),
            );
        }
        doubts
    }

    /// Those that start a table with a row for each count.
    pub fn columns(time_unit: &'static str) -> Vec<Column> {
        vec![
            Column::float("time", time_unit),
            Column::text("population"),
            Column::int("site"),
            Column::text("group"),
            Column::float("observed", "as the population"),
        ]
    }

    pub fn cells(&self, count: &Observation) -> [Cell<'_>; 5] {
        let (population, group) = (self.names[count.population], self.groups[count.group].as_str());
        [count.time.into(), population.into(), count.site.into(), group.into(), count.size.into()]
    }
}
