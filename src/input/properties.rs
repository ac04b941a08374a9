//! No bytes make a reader panic.

use super::{
    file::UserFile,
    points::Places,
    profile::Profile,
    weather::{Hints, Weather},
};
use crate::testing::properties;
use proptest::{prelude::*, sample::Index};

const GOOD: [&str; 3] = [
    "x,y,aphids\n0,1.5,3\n2,2,40\n\"3\",4,0\n",
    "# a row\nx;aphids\n0;1,5\n5;2\n10;1.200,5\n",
    "date\ttmin (°C)\ttmax (°C)\n2020-02-28\t3\t14\n2020-02-29\t-1\t9.5\n2020-03-01\tNA\t12\n2020-03-02\t4\t20\n",
];
const PIECES: &str =
    ", ; \t \n \r \" ' # - − . e 1e999 nan 0 / : % ( ) ° é \u{feff} \0 sep= 99999999999999999999";

/// Noise seldom gets past the header, so most cases are good files with some damage.
fn damaged() -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![
        4 => prop::sample::select(PIECES.split(' ').collect::<Vec<_>>()).prop_map(|piece| piece.as_bytes().to_vec()),
        1 => prop::collection::vec(any::<u8>(), 0..4),
    ];
    let edits = prop::collection::vec((any::<Index>(), 0..5usize, piece), 0..6);
    (prop::sample::select(&GOOD[..]), edits).prop_map(|(good, edits)| {
        let mut bytes = good.as_bytes().to_vec();
        for (place, removed, piece) in edits {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + removed), piece);
        }
        bytes
    })
}

fn refusals(bytes: &[u8]) -> Vec<String> {
    let file = UserFile::new("mine.csv", bytes);
    let errors = [
        Places::read(&file).err(),
        Profile::read(&file, 10.0).err(),
        Weather::read(&file, &Hints::default(), &mut Vec::new()).err(),
    ];
    errors.into_iter().flatten().map(|error| error.to_string()).collect()
}

#[test]
fn each_undamaged_file_suits_a_reader() {
    assert!(GOOD.iter().all(|good| refusals(good.as_bytes()).len() < 3));
}

proptest! {
    #![proptest_config(properties(4000))]
    #[test]
    fn any_bytes_are_read_or_refused_by_name(
        bytes in prop_oneof![5 => damaged(), 1 => prop::collection::vec(any::<u8>(), 0..200)],
    ) {
        for message in refusals(&bytes) {
            prop_assert!(message.contains("mine.csv"), "{message}");
        }
    }
}
