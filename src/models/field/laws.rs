//! The field's rates on one plant, with every optional table. The list of events and the fast engine share them.
//!
//! τ, from 0 to 1, is how well the plant is tended. All are per day at the reference temperature.

use super::{
    Keys,
    community::{
        keys::{Gut, Larvae, Walking},
        season::Period,
    },
    kind::Group,
    own::{Own, Surroundings, rate::Rate},
};
use crate::biology::{
    attraction::stay,
    growth::log_linear,
    predation::{saturating, type_two},
    search::Reversal,
};
use crate::engine::model::Population;

/// A plant as the rates see it, in the twin's units.
#[derive(Clone, Copy)]
pub struct Plant<'a> {
    pub keys: &'a Keys,
    pub period: &'a Period,
    pub aphids: f64,
    /// τ
    pub tending: f64,
    /// Without this, the built-in laws hold.
    pub around: Option<Surroundings<'a>>,
}

impl Plant<'_> {
    /// The value of a law that the user has written, if they have.
    #[inline(always)]
    fn own(&self, law: impl Fn(&Own) -> &Option<Rate>) -> Option<f64> {
        Some(law(self.around?.own).as_ref()?.at(self))
    }

    /// Of a group that a process can change.
    #[inline]
    pub fn size(&self, group: Group) -> f64 {
        match (group, self.around) {
            (Group::Aphids, _) => self.aphids,
            (Group::Ladybugs, Some(around)) => around.others[0],
            (Group::Own(index), Some(around)) => around.others[1 + usize::from(index)],
            _ => 0.0,
        }
    }

    #[inline]
    pub fn own_pull(&self) -> Option<f64> {
        self.own(|own| &own.pull)
    }

    /// Per aphid: v r0 + κ log10(A + 1) + α12 τ.
    #[inline]
    pub fn growth(&self) -> f64 {
        let aphids = &self.keys.aphids;
        let built_in = || -> f64 {
            log_linear(aphids.growth * self.period.vigour, aphids.crowding, self.aphids)
        };
        self.own(|own| &own.growth).unwrap_or_else(built_in) + self.help_from_ants()
    }

    /// α12 τ
    #[inline]
    pub fn help_from_ants(&self) -> f64 {
        self.keys.ants.as_ref().map_or(0.0, |ants| ants.tending.growth * self.tending)
    }

    /// Of births: w A / (h_W + A).
    #[inline]
    pub fn winged_share(&self) -> f64 {
        let winged = self.keys.winged_aphids.as_ref();
        winged.map_or(0.0, |winged| {
            winged.max_share * saturating(self.aphids, winged.half_saturation)
        })
    }

    /// Arrivals straight into the colony: α, unless they come as winged aphids.
    #[inline]
    pub fn immigration(&self) -> f64 {
        if self.keys.winged_aphids.is_some() { 0.0 } else { self.keys.aphids.immigration }
    }

    /// What weather and ants leave of an adult's feeding: a (1 − ρτ).
    #[inline]
    pub fn appetite(&self) -> f64 {
        self.period.activity
            * self
                .keys
                .ants
                .as_ref()
                .map_or(1.0, |ants| 1.0 - ants.tending.deterrence * self.tending)
    }

    /// Per adult, with no gut: a (1 − ρτ) λ A / (h + A).
    #[inline]
    pub fn adult_kills(&self) -> f64 {
        let feeding = &self.keys.ladybugs.feeding;
        let built_in =
            || -> f64 { type_two(feeding.max_rate, feeding.half_saturation, self.aphids) };
        self.appetite() * self.own(|own| &own.feeding).unwrap_or_else(built_in)
    }

    /// With a gut: a (1 − ρτ) θ(A / plant_length).
    #[inline]
    pub fn intake(&self) -> f64 {
        let gut = self.keys.ladybugs.gut.as_ref();
        gut.map_or(0.0, |keys| self.appetite() * keys.gut.intake(self.aphids / keys.plant_length))
    }

    /// With a gut of their own: θ(A / plant_length). Neither ants nor activity hold larvae back.
    #[inline]
    pub fn larval_intake(&self) -> f64 {
        self.keys.larval_gut().map_or(0.0, |keys| keys.gut.intake(self.aphids / keys.plant_length))
    }

    /// S0, which a new adult or larva has, if it has a gut.
    #[inline]
    pub fn settled_satiety(&self, group: Group) -> Option<f64> {
        let gut = &self.keys.gut_of(group)?.gut;
        Some(gut.balance(if group == Group::Ladybugs {
            self.intake()
        } else {
            self.larval_intake()
        }))
    }

    /// Per adult: a μ (1 + ζτ) / (1 + σA).
    #[inline]
    pub fn take_offs(&self) -> f64 {
        let flight = &self.keys.ladybugs.flight;
        match self.own(|own| &own.take_off) {
            Some(rate) => self.hastened(rate),
            None => self.hastened(flight.take_off) / stay(flight.retention, self.aphids),
        }
    }

    /// A rate of take-off, with what weather and ants do to it: × a (1 + ζτ).
    #[inline]
    pub fn hastened(&self, take_offs: f64) -> f64 {
        let harassment =
            self.keys.ants.as_ref().map_or(0.0, |ants| ants.tending.harassment * self.tending);
        take_offs * self.period.activity * (1.0 + harassment)
    }

    /// Per larva: λ_J A / (h_J + A); or with a gut, αθ for an empty one.
    #[inline]
    pub fn larval_kills(&self) -> f64 {
        self.keys.larvae.as_ref().map_or(0.0, |larvae| match &larvae.gut {
            None => type_two(larvae.max_rate, larvae.half_saturation, self.aphids),
            Some(keys) => keys.gut.kills(self.larval_intake(), 0.0),
        })
    }

    /// Per larva, with J others there: ν J / (pA + J).
    #[inline]
    pub fn cannibalism(&self, others: f64) -> f64 {
        let larvae = self.keys.larvae.as_ref();
        larvae.map_or(0.0, |larvae| {
            larvae.cannibalism * saturating(others, larvae.preference * self.aphids)
        })
    }

    /// Per larva: m0 (1 − τ) + m1 τ.
    #[inline]
    pub fn larval_mortality(&self) -> f64 {
        let mortality = self.keys.larvae.as_ref().map(|larvae| &larvae.mortality);
        mortality.map_or(0.0, |m| m.untended * (1.0 - self.tending) + m.tended * self.tending)
    }
}

impl Keys {
    /// Those that its tables bring in.
    pub fn groups(&self) -> Vec<Group> {
        let mut groups = vec![Group::Aphids, Group::Ladybugs];
        groups.extend(self.winged_aphids.iter().map(|_| Group::Winged));
        groups.extend(self.larvae.iter().flat_map(|larvae| 0..larvae.steps()).map(Group::Young));
        groups.extend(self.ants.iter().map(|_| Group::Workers));
        groups.extend((0..self.populations.len() as u8).map(Group::Own));
        groups
    }

    /// The columns of the tables, before the user's own.
    pub fn built_in_populations(&self) -> Vec<Population> {
        let mut populations = ["aphids", "ladybugs"].map(Population::of).to_vec();
        populations.extend(self.winged_aphids.iter().map(|_| Population::of("winged_aphids")));
        populations.extend(self.larvae.iter().flat_map(|_| ["eggs", "larvae"].map(Population::of)));
        populations
            .extend(self.ants.iter().flat_map(|_| [Population::of("ants"), Population::NESTS]));
        populations
    }

    /// The column of the tables that counts a group.
    pub fn population_of(&self, group: Group) -> &'static str {
        match group {
            Group::Aphids => "aphids",
            Group::Ladybugs => "ladybugs",
            Group::Winged => "winged_aphids",
            Group::Young(step) if self.larvae.as_ref().is_some_and(|keys| keys.is_egg(step)) => {
                "eggs"
            }
            Group::Young(_) => "larvae",
            Group::Workers => "ants",
            Group::Own(index) => self.populations[usize::from(index)].0,
        }
    }

    #[inline]
    pub fn larval_gut(&self) -> Option<&Gut> {
        self.larvae.as_ref()?.gut.as_ref()
    }

    /// The keys of the larvae, for a group that is one of their steps.
    #[inline]
    fn as_larvae(&self, group: Group) -> Option<&Larvae> {
        let Group::Young(step) = group else { return None };
        self.larvae.as_ref().filter(|keys| !keys.is_egg(step))
    }

    #[inline]
    pub fn gut_of(&self, group: Group) -> Option<&Gut> {
        if group == Group::Ladybugs {
            self.ladybugs.gut.as_ref()
        } else {
            self.as_larvae(group)?.gut.as_ref()
        }
    }

    #[inline]
    pub fn walking_of(&self, group: Group) -> Option<&Walking> {
        if group == Group::Ladybugs {
            self.ladybugs.walking.as_ref()
        } else {
            self.as_larvae(group)?.walking.as_ref()
        }
    }

    /// Whether one that goes from one group to another stays an egg or a larva, and so keeps its
    /// satiety and its heading.
    pub fn is_one_stage(&self, from: Group, to: Group) -> bool {
        self.population_of(from) == self.population_of(to)
    }

    pub fn eggs_per_aphid(&self) -> f64 {
        self.larvae.as_ref().map_or(0.0, |larvae| larvae.eggs_per_aphid)
    }
}

impl Larvae {
    /// The steps of the egg, and then of the larva.
    pub fn steps(&self) -> u8 {
        self.egg_stage.steps + self.larval_stage.steps
    }

    pub fn is_egg(&self, step: u8) -> bool {
        step < self.egg_stage.steps
    }

    /// The rate of moving on from a step.
    pub fn development(&self, step: u8) -> f64 {
        let stage = if self.is_egg(step) { self.egg_stage } else { self.larval_stage };
        f64::from(stage.steps) / stage.days
    }

    /// Per larva with an empty gut; with satiety S it is 1 − S times this.
    #[inline]
    pub fn most_starvation(&self) -> f64 {
        self.starvation.filter(|_| self.gut.is_some()).unwrap_or(0.0)
    }
}

impl Walking {
    /// 2 R(S). Half of all turns on a line keep their way, so R(S) are reversals.
    #[inline]
    pub fn turns(&self, satiety: f64) -> f64 {
        2.0 * Reversal(self.turning).rate(satiety)
    }

    /// At any satiety.
    pub fn most_turns(&self) -> f64 {
        2.0 * Reversal(self.turning).range().1
    }
}
