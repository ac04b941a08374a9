//! Biology of the user's own, through every command.

use crate::harness::{Desk, assert_close};

const MINE: &str = "model = 'field'
[plants]
file = 'map.csv'
[laws]
growth = 'quality * 0.8 - 0.2 * log10(aphids + 1)'
[run]
duration = 2
replicates = 2
";

#[test]
fn formulas_read_the_columns_of_a_map_and_say_when_they_cannot() {
    let desk = Desk::new();
    desk.write("mine.toml", MINE);
    desk.write("map.csv", "x;y;Quality (index);wasps;height\n0;0;1,5;3;2\n1;0;0,5;;2\n");
    let said = desk.run("check mine.toml --set populations.wasps=7");
    assert!(said.contains("quality is column `Quality (index)`: 0.5 to 1.5"), "{said}");
    assert!(
        said.contains("start with 10 wasps") && said.contains("ignored column: `height`"),
        "{said}"
    );
    desk.fails("check mine.toml --set laws.growth=hieght", 2, "did you mean `height`?");
    desk.fails(
        "check mine.toml --set parameters.quality=1",
        2,
        "both a parameter and column `Quality (index)`",
    );
    desk.write("map.csv", "x,y,Leaf N\n0,0,1\n1,0,NA\n");
    desk.fails("check mine.toml", 2, "unknown name `quality`");
    desk.fails(
        "check mine.toml --set plants.columns.quality=Leaf~N",
        2,
        "map.csv, line 3: `Leaf N` is missing",
    );
}

#[test]
fn own_populations_are_columns_and_their_parameters_can_be_swept_and_fitted() {
    let desk = Desk::new();
    let small = "parasitoid --set run.duration=6 --set plants={count=5,width=2,height=2}";
    desk.run(&format!(
        "run {small} --replicates 3 --set sweep.parameters.attack=[0,0.03] --out swept"
    ));
    let mummies = |attack: &str| {
        desk.table("swept/runs").with("parameters.attack", attack).numbers("mummies_peak")
    };
    assert!(mummies("0") == [0.0; 3] && mummies("0.03").iter().any(|&peak| peak > 0.0));
    let twin = desk.table("swept/twin_totals").with("point", 1);
    let rows = twin.texts("time").into_iter().zip(twin.texts("mummies")).skip(1);
    desk.write(
        "counts.csv",
        rows.fold("time,mummies\n".to_owned(), |text, (time, count)| {
            format!("{text}{time},{count}\n")
        }),
    );
    desk.run(&format!("fit {small} --out fit --set fit={{observed='counts.csv',population=10,generations=25,keys=[{{key='parameters.attack',from=0.001,to=0.2}}]}}"));
    let fitted: toml::Table = desk.read("fit/best.toml").parse().unwrap();
    assert_close(fitted["parameters"]["attack"].as_float().unwrap(), 0.03, 0.01);
    desk.run(&format!("explain {small} --replicates 8 --set explain.scales=[2] --out why"));
    assert!(
        desk.table("why/noise_budget")
            .with("population", "wasps")
            .texts("event")
            .contains(&"wasp death")
    );
    assert!(desk.table("why/attribution").texts("individuals").contains(&"mummies"));
}

#[test]
fn names_and_formulas_stay_text_in_reports() {
    let desk = Desk::new();
    desk.write(
        "mine.toml",
        "model = 'field'
        run = { duration = 2, replicates = 8 }
        explain.runs = 0
        parameters = { b = 1, i = 2 }
        [[processes]]
        name = '</svg><script>alert(1)</script>'
        rate = '40 * ((x<b)>i or 1<i)'
        change = { aphids = 3 }",
    );
    for command in ["run", "explain"] {
        desk.run(&format!("{command} mine.toml --out {command}"));
        let page = desk.read(&format!("{command}/report.html"));
        assert!(page.contains("&lt;script&gt;alert") && page.contains("x&lt;b"));
        assert!(!page.contains("<script>alert") && !page.contains("x<b"));
    }
}

#[test]
fn a_ladybugs_part_in_a_process_is_in_the_table_of_events() {
    let desk = Desk::new();
    let processes = "processes=[{name='birds',rate='ladybugs',change={ladybugs=-1}},{name='wind',rate='ladybugs',move={ladybugs=1}}]";
    desk.run(&format!("run yucca --replicates 1 --set run.duration=1 --set ladybugs={{initial=2,immigration=0,attracted_immigration=0,flight.take_off=0}} --set {processes} --set record.events=true --out o"));
    let (events, left) = (desk.table("o/events"), desk.table("o/totals").numbers("ladybugs")[1]);
    assert_eq!(events.with("event", "birds").rows.len() as f64, 80.0 - left);
    let wind = events.with("event", "wind");
    assert!(
        wind.rows.len() > 20
            && wind.texts("site").iter().zip(wind.texts("from_site")).all(|(to, from)| *to != from)
    );
}
