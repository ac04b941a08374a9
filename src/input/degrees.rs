//! Longitude and latitude, and their projection to local metres.

use std::f64::consts::PI;

/// WGS 84: the equator's radius in metres, and the square of the eccentricity.
const RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY: f64 = 6.694_379_990_14e-3;
/// Within this many metres of the centre, no distance is off by over 0.1%.
pub const FARTHEST: f64 = 250_000.0;

/// Degrees, minutes and seconds, such as `44°07'23"N` or `71.304 W`.
pub fn parse(cell: &str) -> Option<f64> {
    let cell = cell.to_uppercase().replace(',', ".");
    let sides: Vec<char> = cell.chars().filter(|c| c.is_ascii_alphabetic()).collect();
    let is_negative = match sides[..] {
        [] | ['N' | 'E'] => cell.trim_start_matches(['N', 'E', ' ']).starts_with(['-', '−']),
        ['S' | 'W'] => true,
        _ => return None,
    };
    let parts =
        cell.split(|c: char| !(c.is_ascii_digit() || c == '.')).filter(|part| !part.is_empty());
    let parts: Vec<f64> = parts.map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let (_, finer) = parts.split_first().filter(|(_, finer)| finer.len() <= 2)?;
    let is_sound = finer.iter().all(|&part| part < 60.0)
        && parts[..finer.len()].iter().all(|part| part.fract() == 0.0);
    let size: f64 =
        parts.iter().zip([1.0, 60.0, 3600.0]).map(|(part, per_degree)| part / per_degree).sum();
    is_sound.then_some(if is_negative { -size } else { size })
}

/// The plane that touches the Earth amid some places, with its origin at their south-west corner.
#[derive(Clone, Copy, Debug)]
pub struct Projection {
    /// Longitude and latitude.
    pub centre: [f64; 2],
    /// The centre's place in metres.
    pub shift: [f64; 2],
}

/// From the centre of the Earth.
fn in_space([longitude, latitude]: [f64; 2]) -> [f64; 3] {
    let ((sin_lon, cos_lon), (sin_lat, cos_lat)) =
        (longitude.to_radians().sin_cos(), latitude.to_radians().sin_cos());
    let across = RADIUS / (1.0 - ECCENTRICITY * sin_lat * sin_lat).sqrt();
    [
        across * cos_lat * cos_lon,
        across * cos_lat * sin_lon,
        across * (1.0 - ECCENTRICITY) * sin_lat,
    ]
}

impl Projection {
    pub fn around(places: &[[f64; 2]]) -> Self {
        // A mean of directions holds across the date line too.
        let mean = |of: fn(f64) -> f64| -> f64 {
            places.iter().map(|place| of(place[0].to_radians())).sum()
        };
        let latitude = places.iter().map(|place| place[1]).sum::<f64>() / places.len() as f64;
        let centred = Self {
            centre: [mean(f64::sin).atan2(mean(f64::cos)) * 180.0 / PI, latitude],
            shift: [0.0; 2],
        };
        let lowest = |axis: usize| -> f64 {
            places.iter().map(|&place| centred.project(place)[axis]).fold(f64::MAX, f64::min)
        };
        Self { shift: [-lowest(0), -lowest(1)], ..centred }
    }

    /// Metres east and north.
    pub fn project(&self, place: [f64; 2]) -> [f64; 2] {
        let (here, centre) = (in_space(place), in_space(self.centre));
        let [x, y, z] = [0, 1, 2].map(|axis| here[axis] - centre[axis]);
        let ((sin_lon, cos_lon), (sin_lat, cos_lat)) =
            (self.centre[0].to_radians().sin_cos(), self.centre[1].to_radians().sin_cos());
        [
            cos_lon * y - sin_lon * x + self.shift[0],
            cos_lat * z - sin_lat * (cos_lon * x + sin_lon * y) + self.shift[1],
        ]
    }

    pub fn is_near(&self, place: [f64; 2]) -> bool {
        let (here, centre) = (in_space(place), in_space(self.centre));
        (0..3).map(|axis| (here[axis] - centre[axis]).powi(2)).sum::<f64>() <= FARTHEST * FARTHEST
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, properties};
    use proptest::prelude::*;

    fn apart(places: [[f64; 2]; 2]) -> f64 {
        let [a, b] = places.map(|place| Projection::around(&places).project(place));
        (a[0] - b[0]).hypot(a[1] - b[1])
    }

    /// The geodesic from Flinders Peak to Buninyong.
    #[test]
    fn a_known_line_has_its_length() {
        let place = |cells: [&str; 2]| cells.map(|cell| parse(cell).unwrap());
        let ends = [
            place(["144°25'29.52440\"E", "37°57'03.72030\"S"]),
            place(["143 55 35.38390", "-37 39 10.15610"]),
        ];
        assert_close(apart(ends), 54_972.271, 1e-5);
    }

    proptest! {
        #![proptest_config(properties(256))]
        #[test]
        fn short_distances_are_the_haversines_anywhere(
            longitude in prop_oneof![Just(179.9999), -180.0..180.0f64], latitude in -89.0..89.0f64, step in prop::array::uniform2(1e-4..1e-2f64),
        ) {
            let other = [(longitude + step[0] + 180.0) % 360.0 - 180.0, latitude + step[1]];
            let half = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
            let sphere = 2.0 * 6_371_000.0 * (half(step[1]) + latitude.to_radians().cos() * other[1].to_radians().cos() * half(step[0])).sqrt().asin();
            // The Earth is a sphere to within 0.6%.
            prop_assert!((apart([[longitude, latitude], other]) / sphere - 1.0).abs() < 0.006);
        }

        #[test]
        fn degrees_and_minutes_are_read_back(degrees in 0..180u32, minutes in 0.0..59.9f64, side in "[NSEW]") {
            let sign = if "SW".contains(&side) { -1.0 } else { 1.0 };
            let read = parse(&format!("{degrees}° {minutes:.9}' {side}")).unwrap();
            prop_assert!((read - sign * (f64::from(degrees) + minutes / 60.0)).abs() < 1e-9);
        }
    }
}
