//! What a plant's formulas may do within one step of the twin's solver, or of the hybrid engine's.

use super::{
    super::{Field, community::season::Period, kind::Group},
    Own,
    names::Input,
    rate::Rate,
};
use crate::engine::{
    lookout::Review,
    model::Side,
    ode::tolerance::TRACE,
    track::{Amounts, Path, Track},
};

/// Where a condition turns and a rate changes by less than this, its two branches meet.
const SEAM: f64 = 1e-7;

/// Gives the sum of some groups on a plant or at a nest, by its number, from a solver's variables.
pub type Sizes<'a> = &'a dyn Fn(&[Group], usize, Amounts<'_>) -> f64;

/// One plant, over one step.
pub struct Passage<'a> {
    pub field: &'a Field,
    pub period: &'a Period,
    pub side: Side,
    pub site: usize,
    pub path: Path<'a>,
    pub sizes: Sizes<'a>,
}

impl Passage<'_> {
    pub fn review(&self) -> Review {
        let mut review = Review::default();
        let Some(own) = &self.field.own else { return review };
        for rate in own.rates() {
            let behaviour = rate.behaviour(&|input| self.track(own, input));
            review.ranges.push(rate.range(behaviour.track));
            if behaviour.unseen == 0.0 {
                continue;
            }
            let weight = self.weight(own, rate, behaviour.track);
            if weight > 0.0 {
                review.unseen = review.unseen.max(behaviour.unseen * weight);
                if behaviour.may_jump && behaviour.unseen > SEAM {
                    review.jumping.get_or_insert(rate.number);
                }
            }
        }
        review
    }

    fn track(&self, own: &Own, input: Input) -> Track {
        match input {
            Input::Aphids => self.track_of(&[Group::Aphids]),
            Input::Other(index) => self.track_of(&own.others[index]),
            Input::Tending => self.path.track(|amounts| {
                self.field.tending(self.site, |nest| (self.sizes)(&[Group::Workers], nest, amounts))
            }),
            Input::Column(index) => Track::steady(own.columns[index][self.site]),
            Input::Vigour => Track::steady(self.period.vigour),
        }
    }

    fn track_of(&self, groups: &[Group]) -> Track {
        self.path.track(|amounts| (self.sizes)(groups, self.site, amounts))
    }

    /// The largest share of a population that one unit of a rate, with this `track`, changes in a day.
    fn weight(&self, own: &Own, rate: &Rate, track: Track) -> f64 {
        let most = |group: Group| -> f64 { self.track_of(&[group]).bounds.most };
        // Where all that it reads is tiny, a tiny change may be all that there is.
        let populations = rate
            .formula
            .variables()
            .filter(|input| matches!(input, Input::Aphids | Input::Other(_)));
        let sizes = populations.map(|input| self.track(own, input).bounds.most);
        let trace = TRACE * sizes.filter(|&size| size > 0.0).fold(1.0, f64::min);
        let stake = |group: Group| -> f64 {
            let is_whole = self.side == Side::Agents && self.field.is_whole(group);
            most(group).max(if is_whole { self.field.size(1) } else { trace })
        };
        let is = |law: &Option<Rate>| -> bool {
            law.as_ref().is_some_and(|law| law.number == rate.number)
        };
        if is(&own.growth) {
            f64::from(most(Group::Aphids) > 0.0)
        } else if is(&own.feeding) {
            most(Group::Ladybugs) / stake(Group::Aphids)
        } else if is(&own.take_off) {
            f64::from(most(Group::Ladybugs) > 0.0)
        } else if let Some(process) = own.processes.iter().find(|it| it.rate.number == rate.number)
        {
            let shares =
                process.steps.iter().map(|&(group, by)| f64::from(by.abs()) / stake(group));
            shares.reduce(f64::max).unwrap_or(1.0)
        } else {
            // Arrivals and landings are in proportion to the pull.
            1.0 / rate.range(track).most.max(trace)
        }
    }
}
