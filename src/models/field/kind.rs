//! What a kind of event is made of: a name, whose it is, a hazard, and the changes that it makes.

use super::{Field, Keys, laws::Plant, world::Traits};
use crate::{biology::attraction::pull, habitat::footpaths::Footpath};

/// Those that events add to and take from. Workers are at nests, and all others on plants.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Group {
    Aphids,
    Ladybugs,
    Winged,
    /// Eggs and larvae that have completed this many steps.
    Young(u8),
    Workers,
    /// One of `[populations]`, by its place there.
    Own(u8),
}

impl Group {
    /// Whether its members are only counted, and are not entities.
    pub fn is_a_count(self) -> bool {
        matches!(self, Self::Aphids | Self::Workers | Self::Own(_))
    }
}

/// What a hazard is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Per {
    /// It is multiplied by Ω among individuals.
    Plant,
    /// Each member of a group. One of them is then the event's **actor**.
    Each(Group),
    /// A plant, but any one member of a group there is the actor.
    PlantWith(Group),
}

/// What an event does where it happens.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    /// One more. A newcomer's satiety is the S0 of its plant, and its heading is random.
    Add(Group),
    /// One fewer: the actor if it is of that group, and otherwise any. The event cannot happen
    /// where there is none, so its hazard should be 0 there. A ladybug or a larva must be the actor.
    Remove(Group),
    /// So many more, or fewer, each as by `Add` or `Remove`.
    By(Group, i32),
    /// The actor goes to another plant, by the `move` of the user's process with this number.
    Move(usize),
    /// The actor joins another group, and keeps its number.
    Become(Group),
    /// The actor, which has a gut, adds a meal to its satiety.
    Meal,
    /// The actor, a walker, goes to the neighbour that it is making for, and heads on from there.
    Step,
    /// The actor, a walker, makes for any neighbour.
    Turn,
    /// The actor, a ladybug, lands on a plant by its pull, or leaves the field.
    Flight,
    /// The actor, a winged aphid, joins a colony by its distance, or is lost.
    BlindFlight,
}

impl Change {
    /// Whether the actor, of this group, leaves its plant, its heading or its group.
    pub fn moves(self, actor: Group) -> bool {
        match self {
            Self::Add(_) | Self::By(..) | Self::Meal => false,
            Self::Remove(group) => group == actor,
            Self::Become(_)
            | Self::Move(_)
            | Self::Step
            | Self::Turn
            | Self::Flight
            | Self::BlindFlight => true,
        }
    }
}

/// A plant or a nest, as hazards see it. Numbers are in the twin's units.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    /// Its `aphids` and `tending`, and the rate laws that follow from them. A nest has the aphids
    /// of all the plants that it tends.
    pub plant: Plant<'a>,
    /// `plant.growth()`, which several kinds need.
    pub growth: f64,
    pub ladybugs: f64,
    pub larvae: f64,
    pub workers: f64,
    /// The size of one individual, for a hazard that leaves the actor out: 1 / Ω, or 0 in the twin.
    pub individual: f64,
}

impl<'a> Place<'a> {
    /// With nothing but its aphids.
    pub fn new(plant: Plant<'a>, individual: f64) -> Self {
        Self { plant, growth: plant.growth(), ladybugs: 0.0, larvae: 0.0, workers: 0.0, individual }
    }

    /// s(L)
    #[inline]
    pub fn pull(&self) -> f64 {
        let saturation = self.plant.keys.ladybugs.flight.attraction_saturation;
        self.plant.own_pull().unwrap_or_else(|| pull(saturation, self.ladybugs))
    }
}

/// Events per day at the reference temperature. Any closure over a [`Place`] is one.
pub trait Hazard: Send + Sync {
    fn at(&self, place: &Place<'_>) -> f64;

    /// The twin asks for every place at once, which spares it a call for each.
    fn at_each(&self, places: &[Place<'_>], hazards: &mut Vec<f64>) {
        hazards.clear();
        hazards.extend(places.iter().map(|place| self.at(place)));
    }
}

impl<F: Fn(&Place<'_>) -> f64 + Send + Sync> Hazard for F {
    #[inline]
    fn at(&self, place: &Place<'_>) -> f64 {
        self(place)
    }
}

type Share = Box<dyn Fn(f64) -> f64 + Send + Sync>;

pub struct Kind {
    pub name: &'static str,
    pub per: Per,
    pub hazard: Box<dyn Hazard>,
    /// The share of the hazard, from 0 to 1, that holds at the actor's satiety.
    pub by_satiety: Option<Share>,
    /// What a walker's hazard is multiplied by, for the path that it is on.
    pub by_path: Option<fn(&Footpath) -> f64>,
    pub changes: Vec<Change>,
    /// What must be on its plant, if its hazard might not be 0 without that.
    pub needs: Vec<(Group, u32)>,
    /// What the table `events` calls it, for each entity that it adds, removes or transforms.
    pub row: Option<&'static str>,
}

impl Kind {
    pub fn new(
        name: &'static str,
        per: Per,
        hazard: impl Fn(&Place<'_>) -> f64 + Send + Sync + 'static,
        changes: &[Change],
    ) -> Self {
        let (hazard, changes) = (Box::new(hazard), changes.to_vec());
        Self {
            name,
            per,
            hazard,
            by_satiety: None,
            by_path: None,
            changes,
            needs: Vec::new(),
            row: Some(name),
        }
    }

    pub fn needing(self, needs: &[(Group, u32)]) -> Self {
        Self { needs: needs.to_vec(), ..self }
    }

    /// Gives it another name in the table `events`, or none to leave it out.
    pub fn recorded_as(self, row: impl Into<Option<&'static str>>) -> Self {
        Self { row: row.into(), ..self }
    }

    pub fn by_satiety(self, share: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self { by_satiety: Some(Box::new(share)), ..self }
    }

    pub fn by_path(self, factor: fn(&Footpath) -> f64) -> Self {
        Self { by_path: Some(factor), ..self }
    }

    /// Its actor's, unless it is of a plant.
    pub fn group(&self) -> Option<Group> {
        if let Per::Each(group) | Per::PlantWith(group) = self.per { Some(group) } else { None }
    }

    /// The change by which its actor flies, if it does.
    pub fn flight(&self) -> Option<Change> {
        self.changes
            .iter()
            .copied()
            .find(|change| matches!(change, Change::Flight | Change::BlindFlight | Change::Move(_)))
    }

    /// The groups that it adds a newcomer to, where it happens.
    pub fn brought(&self, keys: &Keys) -> impl Iterator<Item = Group> {
        self.changes.iter().filter_map(|change| match *change {
            Change::Add(group) | Change::By(group, 1..) => Some(group),
            Change::Become(group) => {
                self.group().filter(|&actor| !keys.is_one_stage(actor, group)).and(Some(group))
            }
            _ => None,
        })
    }

    /// The groups that it changes, some perhaps twice.
    pub fn changed(&self) -> impl Iterator<Item = Group> {
        let actor = self.group();
        let groups = self.changes.iter().flat_map(move |change| match *change {
            Change::Add(group) | Change::Remove(group) | Change::By(group, _) => {
                [Some(group), None]
            }
            Change::Become(group) => [actor, Some(group)],
            Change::Meal | Change::Step | Change::Turn | Change::Flight | Change::Move(_) => {
                [actor, None]
            }
            Change::BlindFlight => [actor, Some(Group::Aphids)],
        });
        groups.flatten()
    }

    /// How many newcomers it brings to a group that it brings any to.
    pub fn batch(&self, group: Group) -> f64 {
        let batch = self.changes.iter().find_map(|change| match *change {
            Change::By(changed, by) if changed == group => Some(by),
            _ => None,
        });
        batch.map_or(1.0, f64::from)
    }

    pub fn depends_on_traits(&self) -> bool {
        self.by_satiety.is_some() || self.by_path.is_some()
    }

    pub fn is_at_nests(&self) -> bool {
        self.per == Per::Each(Group::Workers)
    }
}

impl Field {
    /// What one actor's traits multiply a kind's hazard by.
    #[inline]
    pub fn factor(&self, kind: &Kind, traits: Traits) -> f64 {
        let by_satiety = kind.by_satiety.as_ref().zip(traits.satiety).map(|(share, at)| share(at));
        let by_path = kind.by_path.zip(traits.path).and_then(|(factor, path)| {
            Some(factor(&self.footpaths(kind.group()?)?.all[path.0 as usize]))
        });
        by_satiety.unwrap_or(1.0) * by_path.unwrap_or(1.0)
    }

    /// The group of the one with a gut that a kind of event brings, if it brings one.
    #[inline]
    pub fn newcomer_with_a_gut(&self, kind: &Kind) -> Option<Group> {
        kind.brought(&self.keys).find(|&group| self.keys.gut_of(group).is_some())
    }
}
