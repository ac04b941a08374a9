//! Which of the paper's four steady states a start leads to (its section 5.1).

use super::Keys;
use crate::text::rounded;

pub fn describe(keys: &Keys) -> String {
    let (aphids, ants) = (keys.aphids.initial > 0.0, keys.ants.initial > 0.0);
    let lasting_ants = ants && keys.ants.workforce.growth > 0.0;
    let interference = lasting_ants && keys.ladybugs.ant_interference > 0.0;
    let immortal = keys.ladybugs.initial > 0.0 && keys.ladybugs.voracity == 0.0 && !interference;
    let obstacle = [
        (keys.aphids.immigration > 0.0, "aphids keep arriving"),
        (aphids && keys.aphids.crowding == 0.0, "aphids have no crowding"),
        (ants && keys.ants.workforce.crowding == 0.0, "ants have no crowding"),
        (immortal, "nothing is sure to kill the ladybugs"),
    ];
    if let Some((_, reason)) = obstacle.iter().find(|(holds, _)| *holds) {
        return format!("the paper's steady states do not apply, as {reason}");
    }
    let nest = rounded(keys.ants.workforce.growth / keys.ants.workforce.crowding);
    let end = match (aphids, lasting_ants) {
        (false, false) => "Γ0: nothing is left".to_owned(),
        (true, false) => "Γ1: the colony collapses, and nothing is left".to_owned(),
        (true, true) => format!("Γ2: the colony collapses, and {nest} ants are left"),
        (false, true) => format!("Γ3: there is never a colony, and {nest} ants are left"),
    };
    format!("the twin leads to steady state {end}")
}
