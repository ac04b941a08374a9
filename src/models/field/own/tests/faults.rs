use super::bare;
use crate::{engine::model::Side, ensemble::sampler::history, testing::*};

#[test]
fn a_fault_in_the_file_shows_its_line_and_its_mend() {
    let process = |rest: &str| format!("processes = [{{ rate = 1, {rest} }}]");
    for (line, message) in [
        ("laws.feeding = '65 * aphid'".to_owned(), "did you mean `aphids`?"),
        ("laws.feding = '65'".to_owned(), "did you mean `laws.feeding`?"),
        ("laws.growth = true".to_owned(), "a formula in quotes"),
        ("parameters.aphids = 1".to_owned(), "has the name of a population"),
        ("parameters.x = 1".to_owned(), "a column of the plant map"),
        ("parameters.'my rate' = 1".to_owned(), "cannot be a name"),
        ("parameters.k = 'fast'".to_owned(), "write a number"),
        ("populations.exp = 1".to_owned(), "a word of the formulas"),
        ("populations.Time = 1".to_owned(), "tables or formulas have already"),
        ("populations.ladybugs = 1".to_owned(), "`ladybugs.initial`"),
        ("populations.wasps = -1".to_owned(), "0 or more"),
        (process("change.aphid = 1"), "did you mean `aphids`?"),
        (process("change.wasps = 1"), "declare any other in `[populations]`"),
        (process("change.aphids = 0.5"), "a whole number"),
        (process("change.ladybugs = 101"), "limit of 100"),
        (process("name = 'a'"), "either a `change` or a `move`"),
        (process("change.aphids = 1, move.aphids = 1"), "either a `change` or a `move`"),
        (process("move = { aphids = 1, ladybugs = 1 }"), "one name"),
        (process("name = 'aphid birth', change.aphids = 1"), "its own name"),
    ] {
        let error =
            try_scenario(&format!("model = 'field'\n{line}"), &[]).err().unwrap().to_string();
        assert!(error.contains("test.toml:2:") && error.contains(message), "{line}: {error}");
    }
}

#[test]
fn a_slip_in_a_name_from_outside_the_file_is_refused() {
    let text = "model = 'field'\nparameters.attack = 1\nlaws.feeding = 'attack'";
    for change in ["parameters.atack=2", "sweep.parameters.atack=[1,2]"] {
        let error = try_scenario(text, &[change]).err().unwrap().to_string();
        assert!(error.contains("did you mean `parameters.attack`?"), "{error}");
    }
    assert!(try_scenario(text, &[]).unwrap().variable("parameters.atack", "fit").is_err());
}

#[test]
fn what_no_formula_uses_is_pointed_out() {
    for (changes, notice) in [
        (&["parameters.k=1"][..], "`parameters.k` has no effect, as no formula reads it"),
        (&["populations.wasps=1"], "`populations.wasps` has no effect"),
        (
            &["laws.growth=1", "aphids.crowding=1"],
            "`aphids.crowding` has no effect while `laws.growth`",
        ),
        (&["laws.growth=1", "senescence={}"], "does not read `vigour`"),
    ] {
        let notices = scenario("yucca", changes).notices;
        assert!(notices.len() == 1 && notices[0].contains(notice), "{notices:?}");
    }
}

#[test]
fn every_engine_stops_at_an_unfit_rate_and_shows_its_inputs() {
    for (formula, message) in [
        (
            "processes = [{ name = 'p', rate = 'k - aphids', change.X = 1 }]",
            "process `p` is negative",
        ),
        (
            "processes = [{ name = 'p', rate = 'sqrt(k - aphids)', change.X = 1 }]",
            "process `p` is not a number",
        ),
        ("laws.feeding = 'min(0, k - aphids)'", "`laws.feeding` is negative"),
        ("laws.take_off = 'min(0, k - aphids)'", "`laws.take_off` is negative"),
        ("laws.pull = '1 / (aphids <= k)'", "`laws.pull` is infinite"),
        ("laws.growth = '0 * log(k + 0.5 - aphids)'", "`laws.growth` is not a number"),
    ] {
        let rest = format!("parameters.k = 150\npopulations.X = 0\n{formula}");
        for (side, engine) in [
            (Side::Twin, "run.seed=1"),
            (Side::Agents, "run.method=exact"),
            (Side::Agents, "run.method=direct"),
            (Side::Agents, "run.continuous=['aphids']"),
            (Side::Agents, "run.continuous=['X']"),
        ] {
            let scenario = bare(&rest, &["aphids.immigration=20", "ladybugs.initial=1", engine]);
            let error = history(&scenario.first, side, 0, |_| ()).unwrap_err().to_string();
            assert!(error.contains(message) && error.contains("k = 150"), "{engine}: {error}");
            let is_whole = side == Side::Agents && !engine.contains("aphids");
            assert!(!is_whole || error.contains("aphids = 151"), "{engine}: {error}");
        }
    }
}

#[test]
fn a_rate_that_cannot_matter_or_is_negative_by_rounding_is_no_fault() {
    for (rest, more) in [
        ("laws.feeding = '9 * aphids / (aphids + ladybugs)'", "ladybugs.immigration=1"),
        ("laws.growth = '1 - log(aphids)'", "aphids.immigration=1"),
        ("processes = [{ rate = '1 / aphids', change.aphids = -1 }]", "aphids.initial=0"),
        (
            "processes = [{ rate = '9 * aphids * (1 - aphids / 70)', change.aphids = 1 }]",
            "aphids.initial=1",
        ),
    ] {
        for (side, engine) in
            [(Side::Twin, "exact"), (Side::Agents, "exact"), (Side::Agents, "direct")]
        {
            let scenario = bare(rest, &[more, &format!("run.method={engine}")]);
            assert_eq!(history(&scenario.first, side, 0, |_| ()).unwrap().len(), 31);
        }
    }
}

#[test]
fn a_rate_too_high_to_play_is_named() {
    let rest =
        "processes = [{ name = 'p', rate = 'if(aphids > 150, 1e15, 0)', change.aphids = 0 }]";
    for engine in ["run.method=exact", "run.method=direct", "run.continuous=['aphids']"] {
        let error =
            history(&bare(rest, &["aphids.immigration=20", engine]).first, Side::Agents, 0, |_| ())
                .unwrap_err()
                .to_string();
        assert!(error.contains("process `p`") && error.contains("if(aphids > 150"), "{error}");
    }
}

#[test]
fn a_runaway_names_the_process_that_feeds_it() {
    let rest = "populations.wasps = 5\nrun.max_population = 1e4
        processes = [{ name = 'loss', rate = 'wasps', change.wasps = -1 }, { name = 'boom', rate = 'wasps^2', change.wasps = 1 }]";
    for (side, engine) in [(Side::Twin, "exact"), (Side::Agents, "exact"), (Side::Agents, "direct")]
    {
        let error = history(&bare(rest, &[&format!("run.method={engine}")]).first, side, 0, |_| ())
            .unwrap_err()
            .to_string();
        assert!(
            error.contains("wasps passed")
                && error.contains("`boom` (`wasps^2`)")
                && !error.contains("loss"),
            "{error}"
        );
    }
}
