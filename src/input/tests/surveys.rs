use super::{assert_refused, given, observe};
use crate::input::{counts, day::Day};

/// Time, population, site and size, in order.
fn observed(text: &str, guide: &str, sites: usize) -> Vec<(u32, usize, Option<usize>, u32)> {
    let (all, _) = observe(text, guide, sites).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let mut all: Vec<_> = all
        .iter()
        .map(|count| (count.time as u32, count.population, count.site, count.size as u32))
        .collect();
    all.sort();
    all
}

#[test]
fn wide_and_long_forms_give_the_same_counts() {
    for text in [
        "time,aphids,ladybugs\n0,10,1\n7,20,2",
        "Week,Aphid count,No. ladybirds\n0,10,1\n1,20,2",
        "date,species,count\n2019-06-01,aphid,10\n2019-06-01,ladybug,1\n2019-06-08,aphid,20\n2019-06-08,ladybug,2\n2019-06-08,spider,9",
        "species,2019-06-01,2019-06-08\naphids,10,20\nladybugs,1,2",
        "species,Day 0,Day 7\naphids,10,20\nladybugs,1,2",
    ] {
        assert_eq!(
            observed(text, "", 1),
            [(0, 0, None, 10), (0, 1, None, 1), (7, 0, None, 20), (7, 1, None, 2)],
            "{text}"
        );
    }
}

#[test]
fn each_cage_is_a_replicate_of_the_total() {
    for (text, guide) in [
        ("day,cage,aphids\n7,A,10\n7,B,20", ""),
        ("day,Cage A,Cage B\n7,10,20", "columns = { aphids = 'count' }"),
        ("day,site,aphids\n7,1,10\n7,2,20", "columns = { group = 'site' }"),
    ] {
        assert_eq!(observed(text, guide, 1), [(7, 0, None, 10), (7, 0, None, 20)], "{text}");
    }
}

#[test]
fn counts_on_single_plants_keep_their_site() {
    for (text, guide) in [
        ("time,site,aphids\n7,0,10\n7,2,20", ""),
        ("time,plant,aphids\n7,1,10\n7,3,20", ""),
        ("time,n,aphids\n7,1,10\n7,3,20", "columns = { site = 'n' }\nunits = { site = 'from 1' }"),
    ] {
        assert_eq!(observed(text, guide, 3), [(7, 0, Some(0), 10), (7, 0, Some(2), 20)], "{text}");
    }
    assert_refused(observe("time,plant,aphids\n7,1,10\n7,2,20", "", 3), "from 0 or from 1");
    assert_refused(
        observe("time,site,aphids\n7,0,10\n7,9,20", "", 3),
        "line 3: `9` in column `site` is no `site`",
    );
    assert_refused(observe("time,site,aphids\n7,0,10\n7,1,20", "", 1), "by `site`");
    assert_eq!(observed("time,aphids per plant\n7,10", "", 3), [(7, 0, None, 30)]);
}

#[test]
fn ladybugs_come_to_a_mean_per_plant_on_each_day() {
    let read = |text: &str| {
        given(text, "", |input, log| counts::read(input, Day::of(2000, 5, 1), log))
            .map(|(counts, _)| counts)
    };
    for text in [
        "day,ladybugs\n7,0.5\n0,0.25",
        "date,ladybugs per 100 plants\n1 May,25\n8 May,50",
        "date,plot,ladybugs\n2000-05-01,A,0.5\n2000-05-01,B,0\n2000-05-08,A,0.5",
        "plot,2000-05-01,2000-05-08\nA,0.5,1\nB,0,0",
        "day,ladybugs,plants searched\n0,5,20\n7,20,40",
    ] {
        assert_eq!(read(text).unwrap(), [[0.0, 0.25], [7.0, 0.5]], "{text}");
    }
    assert_refused(read("day,ladybugs\n1,2\n1,3"), "line 3: the day is repeated");
    assert_refused(read("day,ladybugs (per sweep)\n1,2"), "per sweep");
}

#[test]
fn a_missing_count_moves_no_later_plot_up() {
    for text in [
        "day,aphids\n0,1\n0,2\n0,3\n7,NA\n7,20\n7,30",
        "day,species,count\n0,aphid,1\n0,aphid,2\n0,aphid,3\n7,aphid,\n7,aphid,20\n7,aphid,30",
    ] {
        let (all, _) = observe(text, "", 1).unwrap();
        let plots: Vec<(usize, f64)> = all.iter().map(|count| (count.group, count.size)).collect();
        assert_eq!(plots, [(0, 1.0), (1, 2.0), (2, 3.0), (1, 20.0), (2, 30.0)], "{text}");
    }
    // Rows that each count another population are still one plot.
    let (all, _) = observe("day,aphids,ladybugs\n7,10,\n7,,2", "", 1).unwrap();
    assert_eq!(all.iter().map(|count| count.group).collect::<Vec<_>>(), [0, 0]);
}

#[test]
fn dates_are_found_under_any_title_unless_a_title_gives_the_time() {
    for (text, guide) in [
        ("Termin,sown,aphids\n2022-05-30,2022-04-01,4\n2022-06-13,2022-04-01,31", ""),
        ("time_point,aphids\n30/05/22,4\n13/06/22,31", ""),
        ("Station,Wann,aphids\n67001001,20220530,4\n67001002,20220613,31", ""),
        (
            "when,entered,aphids\n2022-05-30,2022-07-01,4\n2022-06-13,2022-07-02,31",
            "columns = { time = 'when' }",
        ),
        ("day,entered,aphids\n0,2022-07-01,4\n14,2022-07-02,31", ""),
    ] {
        assert_eq!(observed(text, guide, 1), [(0, 0, None, 4), (14, 0, None, 31)], "{text}");
    }
    let two = "a,b,aphids\n2022-05-30,2022-07-01,4\n2022-06-13,2022-07-02,31";
    assert_refused(observe(two, "", 1), "`a` and `b` could both be date");
    assert_refused(
        observe("sown,DAT,aphids\n2022-04-01,0,4\n2022-04-01,14,31", "", 1),
        "no column of `time`",
    );
}

#[test]
fn counts_from_before_the_start_are_left_out_unless_there_are_no_others() {
    let text = "cage,day,aphids\nA,-3,25\nA,0,4\nB,-3,25\nB,0,6";
    assert_eq!(observed(text, "", 1), [(0, 0, None, 4), (0, 0, None, 6)]);
    assert!(observe(text, "", 1).unwrap().1.notices[0].contains("left out, on line 2, 4"));
    assert_refused(
        observe("day,aphids\n-3,25\n-1,4", "", 1),
        "line 2: `-3` in column `day` is outside",
    );
}

#[test]
fn undated_rows_at_the_end_are_notes_only_if_they_count_nothing() {
    let text = "day,aphids,lat,note\n0,4,35.1,\n,,35.1,counted by eye\n,,35.1,version 2";
    assert_eq!(observed(text, "", 1), [(0, 0, None, 4)]);
    assert_eq!(observed("plot,day,aphids,year2\nP1,0,4,\nP1,,,2021", "", 1), [(0, 0, None, 4)]);
    assert_refused(observe(format!("{text}\n,7,35.1,"), "", 1), "line 3: `day` is missing");
}
