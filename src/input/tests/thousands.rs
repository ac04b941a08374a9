use super::{assert_refused, map, suggested};

#[test]
fn counts_that_could_be_thousands_are_asked_about_and_the_first_mend_makes_them_so() {
    for (text, counts) in [
        ("x;y;aphids\n0;0;1.204\n1;1;2.310", [1204.0, 2310.0]),
        ("x;y;aphids\n0;0;0\n1;1;12.311", [0.0, 12311.0]),
        ("x\ty\taphids\n0\t0\t1.204\n1\t1\t1.000.500", [1204.0, 1000500.0]),
        ("x;y;aphids\n0,5;0;1.204\n1;1;2.311", [1204.0, 2311.0]),
        ("x,y,aphids\n0,0,\"2,343\"\n1,1,17", [2343.0, 17.0]),
        ("x;y;aphids\n0;0;2,343\n1;1;17", [2343.0, 17.0]),
    ] {
        assert_refused(map(text, ""), "could be a decimal or a number of thousands");
        assert_eq!(map(text, &suggested(map(text, ""))).unwrap().0.starts[0], counts, "{text}");
    }
    let length = "x;y\n2,343;0\n1;1";
    assert_eq!(map(length, &suggested(map(length, ""))).unwrap().0.points[0], [2.343, 0.0]);
}

#[test]
fn decimals_are_read_in_silence_only_where_the_file_shows_them() {
    for (text, is_silent) in [
        ("x;y;aphids\n0;0;1.204\n1;1;0.310", true),
        ("x;y;aphids\n0;0;1.204\n1;1;2310", true),
        ("x,y,aphids\n0.5,0,1.204\n1,1,2.310", true),
        ("x,y,aphids\n0,0,1.204\n1,1,2.310", false),
        ("x;y;aphids;sown\n0;0;1.204;14.06\n1;1;2.310;14.06", false),
    ] {
        let (places, log) = map(text, "").unwrap();
        assert_eq!(places.starts[0][0], 1.204, "{text}");
        assert_eq!(!log.notices.concat().contains("thousands"), is_silent, "{text}");
    }
}
