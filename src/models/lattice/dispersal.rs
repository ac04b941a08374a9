//! Step 3: a share `moving` leaves each site. Of these a share `local` goes evenly to the 8
//! neighbours, and the rest anywhere. For adults, a site with a nest weighs `nest_preference`.

use super::{Coffee, agents::Step, keys::Drift};
use crate::{
    engine::{
        journal::Id,
        random::{Draw, Stream},
    },
    error::Result,
};

/// Up to this many insects for each destination, a draw for each insect is the quicker way.
const FEW_FOR_EACH: u64 = 16;

pub fn fly(mut step: Step) {
    let mut scene = step.open();
    let (coffee, flight) = (scene.coffee, scene.coffee.keys.ladybugs.dispersal);
    let (nests, bare): (Vec<u32>, Vec<u32>) =
        (0..scene.trees.len() as u32).partition(|&site| scene.trees[site as usize].tended);
    let pull = flight.nest_preference * nests.len() as f64;
    let to_a_nest = pull / (pull + bare.len() as f64);
    scene.trees.iter_mut().for_each(|tree| tree.adults = 0);
    for row in 0..scene.ids.len() {
        if scene.ids[row] == Id::VACANT {
            continue;
        }
        let (stream, from) = (&mut scene.dice.dispersal, scene.sites[row].0);
        if stream.chance(flight.drift.moving) {
            let choices = match stream.chance(flight.drift.local) {
                true => &coffee.torus.neighbours(from as usize)[..],
                false if stream.chance(to_a_nest) => &nests,
                false => &bare,
            };
            scene.sites[row].0 = choices[stream.index(choices.len())];
            scene.note("flight", row, Some(from));
        }
        scene.trees[scene.sites[row].0 as usize].adults += 1;
    }
}

pub fn drift(mut step: Step) -> Result<()> {
    let scene = step.open();
    let (coffee, stream) = (scene.coffee, &mut scene.dice.dispersal);
    let [moving, local] = &mut scene.dice.drifting;
    let (mut after, mut airborne) = (vec![0; scene.trees.len()], 0);
    for (site, count) in scene.trees.iter().map(|tree| u64::from(tree.scale_insects)).enumerate() {
        let leaving = moving.draw(count, stream);
        let near = local.draw(leaving, stream);
        let neighbours = coffee.torus.neighbours(site);
        share_out(near, 8, stream, |next, count| after[neighbours[next] as usize] += count);
        after[site] += count - leaving;
        airborne += leaving - near;
        scene.journal.events += leaving;
    }
    share_out(airborne, after.len(), stream, |site, count| after[site] += count);
    for (tree, count) in scene.trees.iter_mut().zip(after) {
        tree.scale_insects = coffee.limits.check_count("scale_insects", count, scene.now)?;
    }
    Ok(())
}

/// Sends each of `count` insects to one of `places`, all equally likely.
#[inline]
fn share_out(mut count: u64, places: usize, stream: &mut Stream, mut land: impl FnMut(usize, u64)) {
    if count <= FEW_FOR_EACH * places as u64 {
        return (0..count).for_each(|_| land(stream.index(places), 1));
    }
    for place in 0..places {
        let here = stream.binomial(count, 1.0 / (places - place) as f64);
        land(place, here);
        count -= here;
    }
}

impl Coffee {
    /// The twin's step 3, with `weight` for each site among those that go anywhere.
    pub fn spread(&self, amounts: &[f64], drift: Drift, weight: impl Fn(usize) -> f64) -> Vec<f64> {
        let airborne = amounts.iter().sum::<f64>() * drift.moving * (1.0 - drift.local);
        let per_weight = airborne / (0..amounts.len()).map(&weight).sum::<f64>();
        let arrivals = |site: usize| -> f64 {
            let around: f64 =
                self.torus.neighbours(site).iter().map(|&next| amounts[next as usize]).sum();
            around * drift.moving * drift.local / 8.0 + per_weight * weight(site)
        };
        (0..amounts.len())
            .map(|site| amounts[site] * (1.0 - drift.moving) + arrivals(site))
            .collect()
    }
}
