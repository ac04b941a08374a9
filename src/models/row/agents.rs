//! One run of individuals. The agenda has a slot for each cell's aphids, then one for the ladybugs'
//! next candidate, and then one for each ladybug's next crossing into another cell.

use super::{
    APHIDS, LADYBUGS, Row, feeding,
    migration::Newcomer,
    prey::{Cells, Prey, Richest, breed_or_hop},
    turning,
    walking::Walker,
};
use crate::{
    engine::{
        agenda::Agenda,
        clock::tidy,
        deed::Deed,
        journal::{Agent, Journal},
        model::{Census, Process},
        random::{Dice, Draw, Stream, Streams, kind_at},
        stop,
        world::{Pause, SPAWNED_WITH, Shared, Stage, column, table},
    },
    error::Result,
};
use bevy_ecs::{
    prelude::*,
    system::{SystemParam, SystemState},
};
use std::sync::Arc;

/// The ladybugs, in the order of their slots.
#[derive(Resource)]
pub struct Roll(pub Vec<Entity>);

#[derive(Clone, Copy)]
enum Candidate {
    Turn,
    Kill,
    Departure,
}

/// The most that one ladybug can have of each in a day.
fn candidates(row: &Row, richest: &Richest) -> [(Candidate, f64); 3] {
    [
        (Candidate::Turn, row.most_turns),
        (Candidate::Kill, row.gut.kills(richest.0, 0.0)),
        (Candidate::Departure, row.emigration(0.0)),
    ]
}

/// Enters the ladybugs' next candidate, or arrival, in the agenda.
pub fn wait(
    (row, now): (&Row, f64),
    ladybugs: usize,
    richest: &Richest,
    agenda: &mut Agenda,
    stream: &mut Stream,
) -> Result<()> {
    let each: f64 = candidates(row, richest).iter().map(|(_, rate)| rate).sum();
    let rate = row.arrival_rate() + ladybugs as f64 * each;
    agenda.set(row.cells.count, now + stream.exponential() / rate.abs());
    row.limits.check_rate(rate + ladybugs as f64 * row.keys.ladybugs.speed / row.cells.width(), now)
}

#[derive(SystemParam)]
struct Ladybugs<'w, 's> {
    roll: ResMut<'w, Roll>,
    walkers: Query<'w, 's, Walker>,
    commands: Commands<'w, 's>,
}

impl Ladybugs<'_, '_> {
    fn arrive(
        &mut self,
        (row, now): (&Row, f64),
        cells: &Cells,
        agenda: &mut Agenda,
        journal: &mut Journal,
        stream: &mut Stream,
    ) -> Result<()> {
        row.limits.check_entities("ladybugs", self.roll.0.len() + 1, now)?;
        let position = stream.uniform() * row.cells.length;
        let new =
            Newcomer::new(journal.new_id(), position, (row, |cell| cells.prey(cell)), now, stream);
        journal.note_at(now, "arrival", || new.agent());
        agenda.set(row.cells.count + 1 + self.roll.0.len(), new.leg.end);
        self.roll.0.push(self.commands.spawn(new).id());
        Ok(())
    }

    /// The last ladybug takes over the slot of one that leaves.
    fn dismiss(&mut self, row: &Row, index: usize, agenda: &mut Agenda) {
        self.commands.entity(self.roll.0.swap_remove(index)).despawn();
        agenda.set(row.cells.count + 1 + self.roll.0.len(), f64::INFINITY);
        if let Some(&last) = self.roll.0.get(index) {
            agenda.set(
                row.cells.count + 1 + index,
                self.walkers.get(last).expect(SPAWNED_WITH).leg.end,
            );
        }
    }

    /// Plays a candidate on a random ladybug.
    fn play(
        &mut self,
        at: (&Row, f64),
        mark: f64,
        cells: &mut Cells,
        agenda: &mut Agenda,
        journal: &mut Journal,
        stream: &mut Stream,
    ) -> Result<()> {
        let ((row, now), index) = (at, stream.index(self.roll.0.len()));
        let Some((candidate, mark)) = kind_at(&candidates(row, cells.richest), mark) else {
            return Ok(());
        };
        let mut ladybug = self.walkers.get_mut(self.roll.0[index]).expect(SPAWNED_WITH);
        let prey = cells.prey(ladybug.cell());
        let name = match candidate {
            Candidate::Turn if turning::turn(at, mark, &mut ladybug, prey) => "turn",
            Candidate::Kill if feeding::kill(at, mark, &mut ladybug, prey) => "kill",
            Candidate::Departure if mark < row.emigration(prey.density) => "departure",
            _ => return Ok(()),
        };
        journal.note_at(now, name, || ladybug.agent(at, prey));
        agenda.set(row.cells.count + 1 + index, ladybug.leg.end);
        match candidate {
            Candidate::Kill if !row.keys.aphids.frozen => {
                cells.add(at, ladybug.cell(), -1.0, agenda, stream)?
            }
            Candidate::Departure => self.dismiss(row, index, agenda),
            _ => {}
        }
        Ok(())
    }
}

fn live(
    In(until): In<f64>,
    (row, mut dice): (Res<Shared<Row>>, ResMut<Dice>),
    (mut agenda, mut journal): (ResMut<Agenda>, ResMut<Journal>),
    (prey, mut richest): (Query<&mut Prey>, ResMut<Richest>),
    mut ladybugs: Ladybugs,
) -> Result<Pause> {
    let (row, stream, agenda, journal) = (&**row, &mut dice.0, &mut *agenda, &mut *journal);
    let mut cells =
        Cells { prey: table(prey).map(column).unwrap_or_default(), richest: &mut richest };
    loop {
        stop::if_asked();
        let (slot, now) = agenda.first();
        if now > until {
            return Ok(Pause::Reached);
        }
        let (at, count) = ((row, now), ladybugs.roll.0.len());
        if slot < row.cells.count {
            let before = cells.richest.0;
            journal.events += u64::from(breed_or_hop(at, slot, &mut cells, agenda, stream)?);
            if cells.richest.0 > before {
                wait(at, count, cells.richest, agenda, stream)?;
            }
        } else if let Some(index) = slot.checked_sub(row.cells.count + 1) {
            let mut ladybug = ladybugs.walkers.get_mut(ladybugs.roll.0[index]).expect(SPAWNED_WITH);
            if ladybug.cross(at, |cell| cells.prey(cell)) {
                journal.note_at(now, "bounce", || ladybug.agent(at, cells.prey(ladybug.cell())));
            }
            agenda.set(slot, ladybug.leg.end);
        } else {
            let each: f64 = candidates(row, cells.richest).iter().map(|(_, rate)| rate).sum();
            let mark =
                stream.uniform() * (row.arrival_rate() + count as f64 * each) - row.arrival_rate();
            if mark < 0.0 {
                ladybugs.arrive(at, &cells, agenda, journal, stream)?;
            } else {
                ladybugs.play(at, mark / count as f64, &mut cells, agenda, journal, stream)?;
            }
            wait(at, ladybugs.roll.0.len(), cells.richest, agenda, stream)?;
            if mark < 0.0 {
                return Ok(Pause::Turnover);
            }
        }
    }
}

pub struct Agents {
    pub(super) row: Arc<Row>,
    pub(super) stage: Stage,
    view: SystemState<(Query<'static, 'static, &'static Prey>, Query<'static, 'static, Walker>)>,
}

impl Agents {
    pub fn new(row: &Arc<Row>, streams: &Streams, mut journal: Journal) -> Result<Self> {
        let (mut stream, mut agenda) = (streams.named("start"), Agenda::new(row.cells.count + 1));
        let mut prey = Vec::new();
        for (cell, mean) in row.aphids.iter().map(|aphids| aphids * row.scale).enumerate() {
            let whole = row.limits.check_count("aphids", stream.whole(mean), 0.0)?;
            prey.push(Prey::new(row, if row.keys.aphids.frozen { mean } else { whole.into() }));
            agenda.set(cell, stream.exponential() / prey[cell].hazard(row).abs());
        }
        row.limits.check_rate(prey.iter().map(|prey| prey.hazard(row)).sum(), 0.0)?;
        let (mut world, mut roll) = (World::new(), Vec::new());
        let ladybugs = stream.whole(tidy(row.ladybugs.iter().sum::<f64>() * row.scale)) as usize;
        row.limits.check_entities("ladybugs", ladybugs, 0.0)?;
        for index in 0..ladybugs {
            let release = row.keys.ladybugs.release.as_ref();
            let position = release.map_or_else(|| stream.uniform() * row.cells.length, |r| r.at);
            let new = Newcomer::new(
                journal.new_id(),
                position,
                (&**row, |cell: usize| &prey[cell]),
                0.0,
                &mut stream,
            )
            .fed_to(row.keys.ladybugs.initial_satiety);
            journal.start(new.agent());
            agenda.set(row.cells.count + 1 + index, new.leg.end);
            roll.push(world.spawn(new).id());
        }
        let richest = Richest(prey.iter().map(|prey| prey.intake).fold(0.0, f64::max));
        wait((row, 0.0), ladybugs, &richest, &mut agenda, &mut stream)?;
        world.spawn_batch(prey);
        world.insert_resource(Shared(Arc::clone(row)));
        world.insert_resource(Dice(streams.named("events")));
        world.insert_resource(journal);
        world.insert_resource(agenda);
        world.insert_resource(richest);
        world.insert_resource(Roll(roll));
        Ok(Self {
            row: Arc::clone(row),
            view: SystemState::new(&mut world),
            stage: Stage::new(world, live),
        })
    }
}

impl Process for Agents {
    fn advance(&mut self, until: f64) -> Result<()> {
        self.stage.advance(until)
    }

    fn act(&mut self, deed: Deed<'_>, stream: &mut Stream) -> Result<()> {
        self.treat(deed, stream)
    }

    fn census(&mut self, census: &mut Census) {
        let Ok((cells, walkers)) = self.view.get_mut(&mut self.stage.world) else { return };
        census.fill(APHIDS, cells.iter().map(|prey| prey.count));
        census.tally(LADYBUGS, walkers.iter().map(|ladybug| ladybug.site.0));
    }

    fn individuals(&mut self) -> Vec<Agent> {
        let at = (&*self.row, self.stage.time);
        let Ok((cells, mut walkers)) = self.view.get_mut(&mut self.stage.world) else {
            return Vec::new();
        };
        let prey = table(cells).unwrap_or_default();
        walkers.iter_mut().map(|ladybug| ladybug.agent(at, &prey[ladybug.cell()])).collect()
    }

    fn events(&self) -> u64 {
        self.stage.events()
    }
}
