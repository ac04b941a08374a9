//! One step of the Runge–Kutta method of Dormand & Prince (1980), and the choice of its length.

use crate::engine::stop;

/// The weights of the seven slopes in the step's result, in its error, and in the last term of the
/// curve through it.
const RESULT: [f64; 6] =
    [35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0];
const ERROR: [f64; 7] = [
    71.0 / 57600.0,
    0.0,
    -71.0 / 16695.0,
    71.0 / 1920.0,
    -17253.0 / 339200.0,
    22.0 / 525.0,
    -1.0 / 40.0,
];
const CURVE: [f64; 7] = [
    -12715105075.0 / 11282082432.0,
    0.0,
    87487479700.0 / 32700410799.0,
    -10690763975.0 / 1880347072.0,
    701980252875.0 / 199316789632.0,
    -1453857185.0 / 822651844.0,
    69997945.0 / 29380423.0,
];

/// Differential equations, as the stepper sees them.
pub trait Slopes {
    fn write(&self, time: f64, values: &[f64], slopes: &mut [f64]);
}

/// A step is first tried, and then kept or tried again at another length.
#[derive(Default)]
pub struct Stepper {
    /// Where the step starts, and where the latest trial ended.
    pub first: Vec<f64>,
    pub last: Vec<f64>,
    /// What rounding has dropped from `first`. Without it, a slow variable would
    /// never get across a threshold in very short steps.
    dropped: Vec<f64>,
    /// The first is that at the start, and the last that at the end.
    slopes: [Vec<f64>; 7],
    length: f64,
}

impl Stepper {
    pub fn start(&mut self, equations: &impl Slopes, time: f64, values: &[f64]) {
        let size = values.len();
        for list in [&mut self.first, &mut self.last, &mut self.dropped] {
            list.resize(size, 0.0);
        }
        self.slopes.iter_mut().for_each(|slopes| slopes.resize(size, 0.0));
        for (index, &value) in values.iter().enumerate() {
            if self.first[index] != value {
                self.first[index] = value;
                self.dropped[index] = 0.0;
            }
        }
        equations.write(time, values, &mut self.slopes[0]);
    }

    pub fn try_step(&mut self, equations: &impl Slopes, time: f64, length: f64) {
        stop::if_asked();
        self.length = length;
        let after = |share: f64| -> f64 { time + share * length };
        self.stage(equations, after(0.2), [0.2]);
        self.stage(equations, after(0.3), [3.0 / 40.0, 9.0 / 40.0]);
        self.stage(equations, after(0.8), [44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0]);
        self.stage(
            equations,
            after(8.0 / 9.0),
            [19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0],
        );
        self.stage(
            equations,
            after(1.0),
            [9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0],
        );
        self.stage(equations, after(1.0), RESULT);
    }

    /// Goes along a mixture of the slopes so far, and takes the next slopes there.
    fn stage<const N: usize>(&mut self, equations: &impl Slopes, time: f64, weights: [f64; N]) {
        for index in 0..self.first.len() {
            let rise = self.dropped[index] + self.rise(weights, index);
            self.last[index] = self.first[index] + rise;
        }
        equations.write(time, &self.last, &mut self.slopes[N]);
    }

    #[inline(always)]
    fn rise<const N: usize>(&self, weights: [f64; N], index: usize) -> f64 {
        let terms = weights.iter().zip(&self.slopes).map(|(weight, all)| weight * all[index]);
        self.length * terms.sum::<f64>()
    }

    /// Of one variable in the trial, without its sign.
    #[inline]
    pub fn error(&self, index: usize) -> f64 {
        self.rise(ERROR, index).abs()
    }

    /// At the start of the trial, and at its end.
    #[inline]
    pub fn slopes(&self, index: usize) -> [f64; 2] {
        [self.slopes[0][index], self.slopes[6][index]]
    }

    /// One variable, after a `share` of the trial.
    pub fn during(&self, share: f64, index: usize) -> f64 {
        let [setting_out, arriving] = self.slopes(index).map(|slope| self.length * slope);
        let rise = self.rise(RESULT, index);
        let left = 1.0 - share;
        let twist = 2.0 * rise - setting_out - arriving + left * self.rise(CURVE, index);
        let bend = setting_out - rise + share * twist;
        self.first[index] + (self.dropped[index] + share * (rise + left * bend))
    }

    /// One variable after a `time`, were it to keep the slope that it has.
    pub fn straight_on(&self, time: f64, index: usize) -> f64 {
        self.first[index] + (self.dropped[index] + time * self.slopes[0][index])
    }

    /// The next step starts where the trial ended.
    pub fn keep(&mut self) {
        for index in 0..self.first.len() {
            let rise = self.dropped[index] + self.rise(RESULT, index);
            self.dropped[index] = rise - (self.last[index] - self.first[index]);
        }
        std::mem::swap(&mut self.first, &mut self.last);
        self.slopes.swap(0, 6);
    }
}

/// The length of step that the errors so far call for.
pub struct Stride {
    pub length: f64,
    earlier_excess: f64,
    has_failed: bool,
}

impl Stride {
    pub fn new(length: f64) -> Self {
        Self { length, earlier_excess: 1e-4, has_failed: false }
    }

    /// Says whether to keep a trial, whose error is `excess` times what is allowed.
    pub fn judge(&mut self, length: f64, excess: f64) -> bool {
        let factor = 0.9 * excess.powf(-0.17);
        if excess > 1.0 || excess.is_nan() {
            self.length = length * factor.max(0.1);
            self.has_failed = true;
            return false;
        }
        // A step that was cut short for some other reason says little of the next.
        if length < 0.5 * self.length {
            return true;
        }
        // To heed the error before this one too keeps the lengths from swinging.
        let most = if std::mem::take(&mut self.has_failed) { 1.0 } else { 10.0 };
        self.length = length * (factor * self.earlier_excess.powf(0.04)).clamp(0.2, most);
        self.earlier_excess = excess.max(1e-4);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Turning;

    impl Slopes for Turning {
        fn write(&self, time: f64, values: &[f64], slopes: &mut [f64]) {
            slopes.copy_from_slice(&[values[1], -values[0], time.cos()]);
        }
    }

    /// A wrong weight would lower an order.
    #[test]
    fn the_end_of_a_step_is_of_the_fifth_order_and_its_curve_and_error_of_the_fourth() {
        let errors = |length: f64| {
            let mut stepper = Stepper::default();
            stepper.start(&Turning, 1.0, &[1f64.sin(), 1f64.cos(), 1f64.sin()]);
            stepper.try_step(&Turning, 1.0, length);
            let [within, end] = [0.3, 1.0].map(|share| (1.0 + share * length).sin());
            [
                stepper.last[0] - end,
                stepper.last[2] - end,
                stepper.during(0.3, 0) - within,
                stepper.error(0),
            ]
        };
        for ((long, short), power) in errors(0.1).into_iter().zip(errors(0.05)).zip([6, 6, 5, 5]) {
            assert!(((long / short).log2() - f64::from(power)).abs() < 0.3, "{long} {short}");
        }
    }
}
