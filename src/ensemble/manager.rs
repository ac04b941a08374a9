//! Takes a run's actions as they fall due.

use super::{caveat, sampler::Run};
use crate::{
    engine::{
        deed::{Change, Deed},
        model::{Caveat, Model},
        random::{Stream, Streams},
    },
    error::Result,
    output::recorder::Taken,
    scenario::{
        Point,
        actions::{Action, Timing, rates::Rates},
    },
};
use std::{cmp::Reverse, collections::BinaryHeap, sync::Arc};

/// Times are sums of decimals, so a wait may be short by this share of itself.
const ROUNDING: f64 = 1e-9;

/// How far one action has come in one run.
#[derive(Clone, Default)]
struct Record {
    /// Its times that have passed.
    turns: usize,
    taken: u32,
    last_taken: Option<f64>,
}

pub struct Manager {
    model: Arc<dyn Model>,
    actions: Arc<[Action]>,
    rates: Option<Arc<Rates>>,
    stream: Stream,
    records: Vec<Record>,
    /// Each action's next time, and its place. From 0 up, times are in the order of their bits.
    due: BinaryHeap<Reverse<(u64, usize)>>,
    /// The actions whose rates hold, the latest last.
    in_force: Vec<usize>,
    /// For whoever records them to take away.
    pub taken: Vec<Taken>,
    /// Whether to look for an action that chance could tip either way, and the first found.
    pub watches_thresholds: bool,
    pub caveat: Option<Caveat>,
}

impl Manager {
    /// None if the point has no action.
    pub fn new(point: &Point, streams: &Streams) -> Option<Self> {
        let mut manager = Self {
            records: vec![Record::default(); point.actions.first().map(|_| point.actions.len())?],
            model: Arc::clone(&point.model),
            actions: Arc::clone(&point.actions),
            rates: point.rates.clone(),
            stream: streams.named("actions"),
            due: BinaryHeap::new(),
            in_force: Vec::new(),
            taken: Vec::new(),
            watches_thresholds: false,
            caveat: None,
        };
        (0..point.actions.len()).for_each(|index| manager.schedule(index));
        Some(manager)
    }

    fn schedule(&mut self, index: usize) {
        let time =
            self.actions[index].due(self.records[index].turns).map(|time| self.model.acts_at(time));
        self.due.extend(time.map(|time| Reverse((time.to_bits(), index))));
    }

    /// Advances the run through each action that is due by `until`, and so perhaps not that far.
    pub fn take_those_due(&mut self, run: &mut Run, until: f64) -> Result<()> {
        let actions = Arc::clone(&self.actions);
        while let Some(&Reverse((time, index))) =
            self.due.peek().filter(|next| f64::from_bits(next.0.0) <= until)
        {
            let (time, action) = (f64::from_bits(time), &actions[index]);
            self.due.pop();
            run.process.advance(time)?;
            let may_be_taken = action.is_taken && self.is_allowed(index, time);
            if may_be_taken && self.watches_thresholds && self.caveat.is_none() {
                run.census();
                self.caveat = caveat::of_an_action(action, time, run);
            }
            if may_be_taken && action.is_called_for(time, run.census())? {
                self.take(action, run, time)?;
                let record = &mut self.records[index];
                (record.taken, record.last_taken) = (record.taken + 1, Some(time));
            }
            self.records[index].turns += 1;
            self.schedule(index);
        }
        Ok(())
    }

    /// Checks that fall within one step count as one.
    fn is_allowed(&self, index: usize, time: f64) -> bool {
        let (Timing::When(trigger), record) = (&self.actions[index].timing, &self.records[index])
        else {
            return true;
        };
        let has_waited =
            |last: f64| -> bool { time > last && time - last >= trigger.wait * (1.0 - ROUNDING) };
        record.taken < trigger.at_most && record.last_taken.is_none_or(has_waited)
    }

    /// The run's census is as of now.
    fn take(&mut self, action: &Action, run: &mut Run, time: f64) -> Result<()> {
        let sites = &action.sites(time, &run.census)?;
        let mut numbers = vec![[0.0; 2]; run.census.totals.len()];
        for &(population, change) in &action.changes {
            let before = run.census.totals[population];
            run.process.act(Deed::Change { time, population, sites, change }, &mut self.stream)?;
            let gain = run.census().totals[population] - before;
            numbers[population][usize::from(matches!(change, Change::Add(_)))] = gain.abs();
        }
        if let (Some(index), Some(rates)) = (action.sets, &self.rates) {
            self.in_force.retain(|&earlier| earlier != index);
            self.in_force.push(index);
            run.process.act(
                Deed::Adopt { time, model: &*rates.after(&self.in_force)? },
                &mut self.stream,
            )?;
        }
        self.taken.push(Taken { time, action: action.name, sites: sites.len(), numbers });
        Ok(())
    }
}
