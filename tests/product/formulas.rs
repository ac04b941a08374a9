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

/// Two plants, on which only the `rest` of the scenario makes anything happen.
fn desk_with_a_map(columns: &str, rest: &str) -> Desk {
    let desk = Desk::new();
    desk.write("map.csv", format!("x,y,{columns}\n0,0,0.1\n3,0,0.9\n"));
    let quiet = "model = 'field'
        run = { duration = 4, replicates = 1 }
        plants.file = 'map.csv'
        aphids = { initial = 100, immigration = 0, growth = 0, crowding = 0 }
        ladybugs = { immigration = 0, attracted_immigration = 0, flight.take_off = 0 }";
    desk.write("mine.toml", format!("{quiet}\n{rest}"));
    desk
}

fn twin_at_the_end(desk: &Desk, population: &str) -> Vec<f64> {
    desk.table("o/twin_sites").with("time", 4).numbers(population)
}

#[test]
fn a_column_takes_the_place_of_a_name_of_ours_with_a_warning() {
    for (title, name) in [("Vigour", "vigour"), ("tending", "tending"), ("Time", "time")] {
        let law = format!("laws.growth = '0.2 * {name}'");
        let by_action = format!("actions.a = {{ days = [0], set = ['laws.growth=0.2*{name}'] }}");
        for rest in [law, by_action] {
            let desk = desk_with_a_map(title, &rest);
            let said = desk.fails(
                "twin mine.toml --out o",
                0,
                &format!("is column `{title}`, and not the"),
            );
            assert!(!said.contains("ignored"), "{said}");
            for (end, value) in twin_at_the_end(&desk, "aphids").into_iter().zip([0.1, 0.9]) {
                assert_close(end, 100.0 * f64::exp(0.8 * value), 1e-6);
            }
        }
    }
    for name in ["time", "plants", "sites", "vigour"] {
        let spray =
            format!("actions.a = {{ days = [1], where = '{name} > 0.5', kill.aphids = 1 }}");
        let desk = desk_with_a_map(name, &spray);
        desk.fails(
            "twin mine.toml --out o",
            0,
            &format!("in `actions.a.where`, is column `{name}`"),
        );
        assert_eq!(twin_at_the_end(&desk, "aphids"), [100.0, 0.0]);
    }
}

#[test]
fn a_column_is_refused_where_our_name_is_in_force_too_and_each_mend_works() {
    for (name, rest) in [
        ("vigour", "senescence = {}\nlaws.growth = 'NAME'"),
        ("tending", "ants.count = 1\nlaws.growth = 'NAME'"),
        ("larvae", "larvae = {}\nprocesses = [{ rate = 'NAME', change.aphids = 1 }]"),
        ("ants", "ants.count = 1\nactions.a = { days = [1], where = 'NAME > 0', kill.aphids = 1 }"),
    ] {
        let desk = desk_with_a_map(name, &rest.replace("NAME", name));
        let said = desk.fails("check mine.toml", 2, &format!("could be column `{name}` or the"));
        assert!(said.contains("map.csv") && said.contains(&format!("map_{name} = ")), "{said}");
        let left_out = desk.run(&format!("check mine.toml --set plants.columns.{name}=''"));
        assert!(left_out.contains(&format!("ignored column: `{name}`")), "{left_out}");
        let both = rest.replace("NAME", &format!("{name} * map_{name}"));
        let said = desk_with_a_map(name, &both)
            .run(&format!("check mine.toml --set plants.columns.map_{name}={name}"));
        assert!(said.contains(&format!("map_{name} is column `{name}`")), "{said}");
    }
}

#[test]
fn x_is_the_place_and_never_the_start_of_a_population() {
    let desk = desk_with_a_map("height", "populations.X = 7\nlaws.growth = '0 * x * X'");
    desk.fails("twin mine.toml --out o", 0, "not read as the start of `populations.X`");
    assert_eq!(twin_at_the_end(&desk, "X"), [7.0, 7.0]);
    desk.write("map.csv", "row,column,x\n1,1,20\n1,2,30\n");
    desk.fails(
        "check mine.toml --set plants.spacing=[1]",
        2,
        "could be column `x` or the plant's place",
    );
}

#[test]
fn a_column_that_a_formula_takes_from_the_aphids_is_pointed_out() {
    let desk = desk_with_a_map("n_aphids", "laws.growth = 'n_aphids'");
    desk.fails("check mine.toml", 0, "and so not as the aphids at the start");
}

#[test]
fn a_population_called_plants_is_that_in_every_formula() {
    let desk = desk_with_a_map(
        "height",
        "populations.plants = 5\nmeasures.each = 'final(plants) / sites'",
    );
    desk.fails(
        "twin mine.toml --out o",
        0,
        "`plants` is your population, and not the number of sites",
    );
    assert_eq!(desk.table("o/twin_runs").numbers("each"), [5.0]);
    desk.fails("check mine.toml --set measures.each=final(aphids)/plants", 2, "`final(plants)`");
}

#[test]
fn the_table_of_events_never_has_one_name_for_a_process_and_an_event_of_ours() {
    let desk = desk_with_a_map(
        "height",
        "processes = [{ name = 'arrival', rate = '9', change.ladybugs = 1 }]",
    );
    let check = "check mine.toml --set record.events=true";
    desk.fails(check, 0, "a ladybug's `arrival` is your process");
    for clash in [
        "ladybugs.immigration=1",
        "actions.a={days=[1],add.ladybugs=1}",
        "actions.a={days=[1],set=['ladybugs.immigration=1']}",
        "sweep.ladybugs.immigration=[0,1]",
        "processes.0.name=flight --set ladybugs.flight.take_off=1",
        "processes.0.name=start --set ladybugs.initial=1",
    ] {
        desk.fails(&format!("{check} --set {clash}"), 2, "own events of ladybugs are called too");
    }
    desk.fails("check mine.toml --set ladybugs.immigration=1", 0, "would need it renamed");
}

#[test]
fn an_action_cannot_have_the_name_of_the_crops_own() {
    let action = "actions.disturbance={days=[1],kill.aphids=1}";
    let check = format!("check alfalfa --set {action} --set disturbance=[{{day=2,survival=0.5}}]");
    Desk::new().fails(&check, 2, "the model's own `disturbance`");
}

#[test]
fn an_earlier_releases_folder_is_reported_with_the_meanings_that_its_names_had() {
    let desk = Desk::new();
    desk.copy(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/shared-names"), "old");
    let then = desk.table("old/contrasts").numbers("mean");
    desk.run("report old");
    assert_eq!(desk.table("old/contrasts").numbers("mean"), then);
    desk.fails("check old/scenario.toml", 2, "could be column `Vigour`");
}
