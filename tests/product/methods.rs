//! A report's Methods, parameters and references are those of its own scenario.

use crate::harness::Desk;

/// The text of a report from a heading to the next, without its tags.
pub fn section(desk: &Desk, heading: &str) -> String {
    let page = desk.read("o/report.html").replace("</td>", "|").replace("</tr>", "\n");
    let (_, rest) = page.split_once(&format!("<h2>{heading}</h2>")).unwrap();
    let pieces = rest.split("<h2>").next().unwrap().split("<details>").next().unwrap().split('<');
    let text: String =
        pieces.map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text)).collect();
    text.replace("&amp;", "&").replace("&#x2f;", "/").replace("&#x27;", "'")
}

/// A key's value, unit, source and whether it is assumed.
fn parameter(desk: &Desk, key: &str) -> Option<String> {
    let page = desk.read("o/report.html");
    page.contains(&format!("<td><code>{key}</code>")).then(|| {
        let all = section(desk, "Parameters");
        let line = all.lines().map(str::trim).find(|line| line.starts_with(key)).unwrap();
        line.split_once('|').unwrap().1.to_owned()
    })
}

#[test]
fn a_value_is_credited_to_a_source_only_while_it_is_the_sources() {
    let desk = Desk::new();
    let run = "--replicates 1 --set run.duration=1 --out o --force";
    desk.run(&format!("run community {run} --set aphids.growth=0.7 --set sweep.ants.radius=[1,2]"));
    for (key, expected) in [
        ("aphids.growth", "0.7|per day|this scenario; the default is 0.8521|not stated|"),
        ("aphids.crowding", "0.2113|per day|the yucca thesis|no|"),
        (
            "ladybugs.gut.capacity",
            "8|aphids|Kareiva & Odell 1987, for another system|yes, to hold here|",
        ),
        ("winged_aphids.take_off", "2|per day|none|yes|"),
        ("ants.radius", "1 and 2|m|swept|–|"),
        ("plants.file", "inputs/yucca-plants.csv||none|yes|"),
    ] {
        assert_eq!(parameter(&desk, key).unwrap(), expected);
    }
    // The gut takes its place.
    assert_eq!(parameter(&desk, "ladybugs.feeding.max_rate"), None);

    desk.write("yucca-plants.csv", "x,y\n0,0\n1,1");
    desk.write("mine.toml", "model = 'field'\nplants.file = 'yucca-plants.csv'\nweather.unit = 'F'\nparameters.most = 65\nlaws.feeding = 'most'");
    desk.run(&format!("run mine.toml {run}"));
    assert!(parameter(&desk, "plants.file").unwrap().ends_with("|this scenario|not stated|"));
    assert_eq!(parameter(&desk, "weather.min").unwrap(), "55.4|°F|none|yes|");
    assert_eq!(
        parameter(&desk, "parameters.most").unwrap(),
        "65|not stated|this scenario|not stated|"
    );
    assert_eq!(parameter(&desk, "ladybugs.feeding.max_rate"), None);

    desk.run(&format!(
        "run patch {run} --set treatments={{a={{}},b={{set=['aphids.growth=0.5']}}}}"
    ));
    assert!(parameter(&desk, "aphids.growth").unwrap().starts_with("0.3; 0.5 under b|"));

    desk.run(&format!("run coffee-clusters {run}"));
    assert_eq!(
        parameter(&desk, "larvae.eclosion").unwrap(),
        "85.8|none|fitted to the outcomes in Liere et al. 2012|yes, not measured|"
    );
    desk.run(&format!("run alfalfa {run}"));
    assert_eq!(parameter(&desk, "ladybugs.hunting.handling").unwrap(), "300|s per mg|none|yes|");
}

#[test]
fn methods_say_what_was_done_and_references_are_what_they_cite() {
    let desk = Desk::new();
    let cases: [(&str, &[&str], &[&str]); 10] = [
        (
            "run release --replicates 2 --only 2",
            &["taken on day 0,", "one run (number 2)", "day-0"],
            &["day 10", "day-5"],
        ),
        (
            "run yucca --replicates 1 --set aphids.crowding=0 --set ladybugs={feeding={max_rate=0},flight={attraction=0}}",
            &["did not depend on colony size", "did not feed", "all that took off left"],
            &["Holling", "logarithm"],
        ),
        (
            "run yucca --replicates 3 --seed 9",
            &[
                "40 plants",
                "3 runs, lasting 2 days",
                "seed 9",
                "Holling type II",
                "Holling, C",
                "Lewis, P",
                "Dormand, J",
                "unknown to us",
            ],
            &["Gillespie", "Kareiva", "Ant nests"],
        ),
        (
            "run type-iii --replicates 2 --no-twin --set run.method=direct",
            &["most * aphids^hill", "parameters.hill (2 and 1)", "Gillespie, D"],
            &["Holling", "Lewis", "Dormand", "compared with the twin"],
        ),
        (
            "run spray --replicates 2 --set actions.spray.when='aphids/plants>20'",
            &[
                "whenever aphids/plants&gt;20 held",
                "at least 7 days apart",
                "killed ladybugs with chance 0.5",
                "sprayed (spray)",
                "aphid_days = integral(aphids)",
            ],
            &["Bonett"],
        ),
        (
            "run parasitoid --replicates 2 --set run.continuous=['aphids']",
            &[
                "5 further kinds of event",
                "(aphids -1, mummies +1)",
                "aphids as continuous",
                "Davis, M",
            ],
            &["Lewis"],
        ),
        (
            "run goldenrod --replicates 2 --scale 3",
            &["stood for 3 individuals", "Kareiva, P", "Scharfetter, D"],
            &["Dormand", "thesis"],
        ),
        (
            "run coffee-phorid --only 1",
            &["one run (number 1)", "Vandermeer, J"],
            &["scale insects", "compared", "continuous,", "divided"],
        ),
        (
            "explain patch --replicates 4 --set explain.scales=[2]",
            &["Gabbriellini, G", "Fieller, E", "Kampen", "with 2 individuals for each"],
            &["Wilson"],
        ),
        (
            "fit patch --set fit={keys=[{key='aphids.growth',from=0.1,to=0.5}],targets=[{column='aphids',at_least=9}],generations=1,population=4}",
            &["aphids.growth (0.1 to 0.5) with the twin", "1 generation of 4 trials", "Storn, R"],
            &["We made", "counts"],
        ),
    ];
    for (command, said, unsaid) in cases {
        desk.run(&format!("{command} --set run.duration=2 --out o --force"));
        let text = section(&desk, "Methods") + &section(&desk, "References");
        said.iter().for_each(|words| assert!(text.contains(words), "no `{words}` in {text}"));
        unsaid.iter().for_each(|words| assert!(!text.contains(words), "`{words}` in {text}"));
    }
}
