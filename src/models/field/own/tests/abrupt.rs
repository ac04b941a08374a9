//! Rates with a jump, a kink or a narrow hump, held to integrals that no solver takes part in.

use super::bare;
use crate::{
    engine::model::Census,
    testing::{
        assert_close, assert_mean, assert_moments, noise, properties, runs, scenario, totals_at,
        twin,
    },
};
use proptest::prelude::*;

const DAYS: f64 = 12.0;
const SAMPLINGS: [&str; 3] = ["run.sample_every=12", "run.sample_every=1", "run.sample_every=0.3"];
const APHIDS: usize = 0;
/// The first of the user's populations, after the ladybugs.
const MINE: usize = 2;

#[derive(Clone, Copy, Debug)]
enum Shape {
    Step,
    Window,
    Tent,
    Bell,
    Spike,
    Ramp,
    SteepCurve,
}

/// A rate that does something abrupt where the aphids are within a few `width`s of its `centre`.
#[derive(Clone, Copy, Debug)]
struct Feature {
    shape: Shape,
    centre: f64,
    width: f64,
    height: f64,
}

impl Feature {
    fn formula(self) -> String {
        let z = format!("((aphids - {}) / {})", self.centre, self.width);
        let shape = match self.shape {
            Shape::Step => format!("({z} >= 0)"),
            Shape::Window => format!("if({z} > -1 and {z} < 1, 1, 0)"),
            Shape::Tent => format!("max(0, 1 - abs({z}))"),
            Shape::Bell => format!("exp(-{z}^2)"),
            Shape::Spike => format!("1 / (1 + {z}^2)"),
            Shape::Ramp => format!("min(1, max(0, {z}))"),
            Shape::SteepCurve => format!("1 / (1 + exp(-{z}))"),
        };
        format!("{} * {shape}", self.height)
    }

    fn at(self, aphids: f64) -> f64 {
        let z = (aphids - self.centre) / self.width;
        self.height
            * match self.shape {
                Shape::Step => f64::from(z >= 0.0),
                Shape::Window => f64::from(z.abs() < 1.0),
                Shape::Tent => (1.0 - z.abs()).max(0.0),
                Shape::Bell => (-z * z).exp(),
                Shape::Spike => 1.0 / (1.0 + z * z),
                Shape::Ramp => z.clamp(0.0, 1.0),
                Shape::SteepCurve => 1.0 / (1.0 + (-z).exp()),
            }
    }

    /// Of a function of the aphids between two sizes, by Gauss's two-point rule on pieces that end
    /// at each corner and widen away from the centre.
    fn integral(self, sizes: [f64; 2], function: impl Fn(f64) -> f64) -> f64 {
        let low = sizes[0].min(sizes[1]);
        let high = sizes[0].max(sizes[1]);
        let mut ends = vec![low, high, self.centre];
        for power in 0..40 {
            let distance = self.width * 2f64.powi(power);
            ends.extend([self.centre - distance, self.centre + distance]);
        }
        ends.retain(|end| (low..=high).contains(end));
        ends.sort_by(f64::total_cmp);
        let mut sum = 0.0;
        for piece in ends.windows(2) {
            let step = (piece[1] - piece[0]) / 400.0;
            for middle in (0..400).map(|index| piece[0] + (f64::from(index) + 0.5) * step) {
                let offset = step / 12f64.sqrt();
                sum += step * (function(middle - offset) + function(middle + offset)) / 2.0;
            }
        }
        sum
    }
}

/// What the aphids do by themselves: gain so many a day, and grow or die off at a rate per head.
#[derive(Clone, Copy, Debug)]
struct Course {
    start: f64,
    inflow: f64,
    growth: f64,
}

impl Course {
    fn speed(self, aphids: f64) -> f64 {
        (self.inflow + self.growth * aphids).abs()
    }

    fn after(self, days: f64) -> f64 {
        self.start * (self.growth * days).exp() + self.inflow * days
    }
}

/// What the abrupt rate drives.
#[derive(Clone, Copy, Debug)]
enum Effect {
    /// It adds to a population that starts at this size.
    Adds(f64),
    /// It is the death rate of a population that starts at 1.
    Kills,
    /// It speeds the aphids on their own way.
    Hastens,
}

fn courses() -> impl Strategy<Value = Course> {
    prop_oneof![
        (0.5..50.0).prop_map(|inflow| Course { start: 0.0, inflow, growth: 0.0 }),
        (0.1..0.5).prop_map(|growth| Course { start: 3.0, inflow: 0.0, growth }),
        (-0.3..-0.05).prop_map(|growth| Course { start: 900.0, inflow: 0.0, growth }),
    ]
}

fn shapes() -> impl Strategy<Value = Shape> {
    use Shape::*;
    prop::sample::select(&[Step, Window, Tent, Bell, Spike, Ramp, SteepCurve][..])
}

fn effects() -> impl Strategy<Value = Effect> {
    prop::sample::select(
        &[Effect::Adds(0.0), Effect::Adds(1.0), Effect::Kills, Effect::Hastens][..],
    )
}

fn lines(course: Course, feature: Feature, effect: Effect) -> String {
    let sign = if course.growth < 0.0 { -1 } else { 1 };
    let rate = feature.formula();
    let (start, process) = match effect {
        Effect::Adds(start) => (start, format!("rate = '{rate}', change = {{ w = 1 }}")),
        Effect::Kills => (1.0, format!("rate = 'w * {rate}', change = {{ w = -1 }}")),
        Effect::Hastens => {
            let rate = format!("{rate} * ({} + {} * aphids)", course.inflow, course.growth.abs());
            (0.0, format!("rate = '{rate}', change = {{ aphids = {sign} }}"))
        }
    };
    format!(
        "run.duration = {DAYS}
        populations.w = {start}
        processes = [{{ {process} }}, {{ rate = '{} + {} * aphids', change = {{ aphids = {sign} }} }}]",
        course.inflow,
        course.growth.abs()
    )
}

fn end(samples: &[Census], population: usize) -> f64 {
    samples[samples.len() - 1].totals[population]
}

proptest! {
    #![proptest_config(properties(200))]
    #[test]
    fn a_twin_is_the_integral_of_an_abrupt_rate_at_any_sampling(
        course in courses(),
        shape in shapes(),
        effect in effects(),
        day in 1.0..11.0,
        powers in [-4.0..-0.5, -1.0..0.0],
    ) {
        let centre = course.after(day);
        let width = course.speed(centre) * 10f64.powf(powers[0]);
        let feature = Feature { shape, centre, width, height: 10f64.powf(powers[1]) };
        let dose = feature.integral([course.start, course.after(DAYS)], |aphids| {
            feature.at(aphids) / course.speed(aphids)
        });
        let start = format!("aphids.initial={}", course.start);
        for sampling in SAMPLINGS {
            let twin = twin(&bare(&lines(course, feature, effect), &[&start, sampling]));
            match effect {
                Effect::Adds(start) => assert_close(end(&twin, MINE), start + dose, 1e-6),
                Effect::Kills => assert_close(end(&twin, MINE), (-dose).exp(), 1e-6),
                Effect::Hastens => {
                    let days = feature.integral([course.start, end(&twin, APHIDS)], |aphids| {
                        1.0 / (course.speed(aphids) * (1.0 + feature.at(aphids)))
                    });
                    assert_close(days, DAYS, 1e-6);
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(properties(24))]
    #[test]
    fn a_busy_field_with_an_abrupt_law_has_one_twin_at_any_sampling(
        shape in shapes(),
        law in 0..4usize,
        centre in 20.0..900.0,
        width in 0.1..10.0,
    ) {
        let abrupt = Feature { shape, centre, width, height: 1.0 }.formula();
        let law = [
            format!("laws.growth='(1 + {abrupt}) * (0.85 - 0.21 * log10(aphids + 1))'"),
            format!("laws.feeding='(1 + {abrupt}) * 5 * aphids / (238 + aphids)'"),
            format!("laws.take_off='2 + 30 * {abrupt}'"),
            format!("laws.pull='ladybugs * (0.1 + {abrupt}) / (1 + ladybugs)'"),
        ][law].clone();
        let small = ["plants={count=3,width=2,height=2}", "run.duration=12"];
        let [coarse, finer @ ..] =
            SAMPLINGS.map(|sampling| twin(&scenario("yucca", &[small[0], small[1], &law, sampling])));
        for (fine, population) in finer.iter().flat_map(|fine| [(fine, 0), (fine, 1)]) {
            assert_close(end(fine, population), end(&coarse, population), 1e-6);
        }
    }
}

proptest! {
    #![proptest_config(properties(21))]
    /// Events along a known course are a Poisson number, whose mean is the integral of their rate.
    #[test]
    fn events_along_continuous_aphids_miss_no_abrupt_rate(
        course in courses(),
        shape in shapes(),
        day in 1.0..11.0,
        power in -3.0..-0.5,
    ) {
        let centre = course.after(day);
        let mut feature =
            Feature { shape, centre, width: course.speed(centre) * 10f64.powf(power), height: 1.0 };
        let dose = feature.integral([course.start, course.after(DAYS)], |aphids| {
            feature.at(aphids) / course.speed(aphids)
        });
        feature.height = 30.0 / dose;
        let start = format!("aphids.initial={}", course.start);
        let changes = [&start, SAMPLINGS[0], "run.continuous=['aphids']", "run.replicates=40"];
        let runs = runs(&bare(&lines(course, feature, Effect::Adds(0.0)), &changes));
        assert_mean(&totals_at(&runs, 1, MINE), 30.0);
    }
}

/// Each whole wasp lets 10 more aphids in a day, so the window comes at another time in every run.
/// Whenever that is, each aphid that comes within it brings one `w` on average.
#[test]
fn a_window_is_not_missed_when_events_move_the_amount_that_it_reads() {
    let lines =
        "run = { duration = 12, sample_every = 12, replicates = 600, continuous = ['aphids'] }
        populations = { w = 0, wasps = 1 }
        processes = [
            { rate = '3', change = { wasps = 1 } },
            { rate = '10 * wasps', change = { aphids = 1 } },
            { rate = '200 * wasps * (aphids > 100 and aphids < 100.25)', change = { w = 1 } },
        ]";
    assert_moments(&totals_at(&runs(&bare(lines, &[])), 1, MINE), 5.0, 5.0);
}

/// With aphids that come at c a day, a bell of height h and width b gives w a mean of hb√π / c. An
/// extra aphid within it skips h(aphids) / c events, which adds ∫ h² / c² d(aphids) to the variance.
#[test]
fn the_noise_of_a_narrow_hump_has_its_closed_form() {
    let lines = "run = { duration = 20, sample_every = 20 }
        populations.w = 1
        processes = [{ rate = '50 * exp(-((aphids - 105) / 2)^2)', change = { w = 1 } }]";
    let root_of_pi = std::f64::consts::PI.sqrt();
    let variance = 10.0 * root_of_pi + 25.0 * 2.0 * root_of_pi / 2f64.sqrt();
    let noise = noise(&bare(lines, &["aphids.immigration=10"]));
    assert_close(noise.budgets[MINE][1].sd(), variance.sqrt(), 1e-3);
}

#[test]
fn a_corner_or_a_quotient_that_is_never_left_does_not_stop_the_solver() {
    for (rate, gain) in [
        ("min(aphids, z)", 15.0),
        ("abs(aphids - z) + 1", 10.0),
        ("if(ladybugs > 0, aphids / ladybugs, 2)", 20.0),
        ("sqrt(aphids)", 0.3f64.sqrt() * 10f64.powf(1.5) / 1.5),
        ("aphids > 0", 10.0),
        ("aphids / (aphids + z + 1e-30)", 5.0),
    ] {
        let lines = format!(
            "run.duration = 10
            populations = {{ w = 0, z = 0 }}
            processes = [
                {{ rate = '0.3', change = {{ aphids = 1, z = 1 }} }},
                {{ rate = '{rate}', change = {{ w = 1 }} }},
            ]"
        );
        assert_close(end(&twin(&bare(&lines, &[])), MINE), gain, 1e-6);
    }
}

#[test]
fn a_count_is_at_its_threshold_at_every_scale_in_every_engine() {
    let lines = "run = { duration = 1, sample_every = 1, replicates = 1 }
        populations = { z = 0, w = 3 }
        processes = [{ rate = '50 * (w == 3)', change = { z = 1 } }]";
    let is_awkward = |scale: &f64| 3.0 * scale * (1.0 / scale) != 3.0;
    let scales: Vec<f64> = (1..200).map(f64::from).filter(is_awkward).collect();
    assert!(scales.len() > 2);
    for scale in scales {
        for engine in ["run.method='exact'", "run.method='direct'", "run.continuous=['aphids']"] {
            let runs = runs(&bare(lines, &[&format!("run.scale={scale}"), engine]));
            assert!(end(&runs[0], MINE) > 0.0, "{engine} at scale {scale}");
        }
    }
}
