use super::*;
use crate::{engine::track::MOMENTS, testing::properties};
use proptest::prelude::*;

fn compiled(text: &str) -> Result<Formula<usize>> {
    let names = [
        ("aphids", Meaning::Variable(0)),
        ("x", Meaning::Variable(1)),
        ("K", Meaning::Constant(10.0)),
    ];
    let names = names.map(|(name, meaning)| (name.to_owned(), meaning)).to_vec();
    Parsed::new("rate", &Written(text.to_owned()))?.compile(&names)
}

fn value(text: &str) -> f64 {
    compiled(text).unwrap().value(&|variable| [3.0, 0.0][variable])
}

#[test]
fn formulas_have_the_values_that_python_gives_them() {
    for (text, expected) in [
        ("1 + 2 * aphids - 4 / 8", 6.5),
        ("K - aphids - 2", 5.0),
        ("36 / aphids / 2", 6.0),
        ("-aphids^2", -9.0),
        ("2^aphids^2", 512.0),
        ("2 ** -aphids * 4", 0.5),
        ("aphids^-2", 1.0 / 9.0),
        ("(-aphids)^3", -27.0),
        ("(aphids + 1)^0.5", 2.0),
        ("1e2 + .5 + 2. + 25E-2 + +1", 103.75),
        ("exp(log(aphids)) + log10(K * 100) + sqrt(16) + abs(-aphids)", 13.0),
        ("min(aphids, 2, 5) * max (aphids, K)", 20.0),
        ("(aphids > 2) + (aphids >= 4) + (x < 0) + (x <= 0) + (x == 0) + (x != 0)", 3.0),
        ("aphids + 1 > 2 * 2", 0.0),
        ("1 > 0 or x > 0 and x > 1", 1.0),
        ("not aphids > 5 and not x", 1.0),
        ("x > 0 and x / x > 0", 0.0),
        ("if(x > 0, x / x, 7)", 7.0),
        ("\n aphids\t*\r\n2 ", 6.0),
    ] {
        assert!((value(text) - expected).abs() < 1e-13, "{text} is {}", value(text));
    }
}

#[test]
fn what_has_no_value_is_never_hidden() {
    for text in [
        "min(x / x, 1)",
        "max(1, sqrt(-aphids))",
        "x / x > 0",
        "not x / x",
        "if(x / x, 1, 2)",
        "(x / x)^0",
        "1^(x / x)",
        "x / x or 1",
    ] {
        assert!(value(text).is_nan(), "{text}");
    }
}

#[test]
fn an_error_marks_the_place_and_says_the_mend() {
    for (text, marked, mend) in [
        ("65 * aphid^2", "aphid", "did you mean `aphids`?"),
        ("2 * k", "k", "did you mean `K`?"),
        ("wasps", "wasps", "aphids, x and K"),
        ("2 aphids", "a", "needs its `*`"),
        ("K(1 - x)", "K", "needs its `*`"),
        ("ln(x)", "ln", "is `log`"),
        ("log(x, 10)", "log", "takes one value"),
        ("min(x)", "min", "two values or more"),
        ("1 + (2 * / x)", "/", "put a number or a name"),
        ("max(1, )", ")", "put a number or a name"),
        ("(x + 1", "(", "add its `)`"),
        ("x + 1)", ")", "add its `(`"),
        ("0,5 * x", ",", "with a point"),
        ("x = 1", "=", "`==`"),
        ("x > 0 && x < 1", "&", "as words"),
        ("x and 1 < x < 2", "1 < x < 2", "join them"),
        ("α − 1", "−", "keyboard"),
        ("1e999", "1e999", "1e308"),
        ("x *", "", "end it"),
    ] {
        let error = compiled(text).err().unwrap().to_string();
        let lines: Vec<&str> = error.lines().collect();
        let under = lines[1].chars().zip(lines[2].chars()).filter(|(_, mark)| *mark == '^');
        assert_eq!(under.map(|(character, _)| character).collect::<String>(), marked, "{error}");
        assert!(lines[3].contains(mend), "{error}");
    }
}

#[test]
fn the_limits_hold_and_all_within_them_fits_a_threads_stack() {
    let nested = |depth| "abs(".repeat(depth) + "x" + &")".repeat(depth);
    assert!(compiled(&nested(DEEPEST + 1)).err().unwrap().message().contains("limit of 30"));
    assert!(compiled(&nested(100_000)).err().unwrap().message().contains("limit of 1,000"));
    for text in [
        nested(DEEPEST),
        "-".repeat(LONGEST - 1) + "x",
        "x^".repeat(499) + "x",
        "x+".repeat(499) + "x",
    ] {
        let formula = compiled(&text).unwrap();
        let one = Bounds { least: 1.0, most: 1.0 };
        assert_eq!(formula.bounds(&|_| one).unwrap().most, formula.value(&|_| 1.0));
    }
}

fn well_formed() -> impl Strategy<Value = String> {
    let leaves =
        prop::sample::select(&["aphids", "x", "x", "0", "1", "2", "0.5", "(-3)", "800"][..]);
    leaves.prop_map(str::to_owned).prop_recursive(4, 24, 3, |inner| {
        let signs = &["+", "-", "*", "/", "^", "<", "<=", ">", ">=", "==", "!=", "and", "or"][..];
        let functions = &["exp", "log", "log10", "sqrt", "abs", "-", "not "][..];
        prop_oneof![
            4 => (inner.clone(), prop::sample::select(signs), inner.clone()).prop_map(|(a, sign, b)| format!("({a} {sign} {b})")),
            2 => (prop::sample::select(functions), inner.clone()).prop_map(|(name, a)| format!("({name}({a}))")),
            1 => (prop::sample::select(&["min", "max", "if"][..]), [inner.clone(), inner.clone(), inner])
                .prop_map(|(name, parts)| format!("{name}({})", parts.join(","))),
        ]
    })
}

const PIECES: &[&str] = &[
    "x", "aphids", "K", "1", "0.", "e", "e9", ".", "(", "(", ")", ")", ",", "-", "+", "*", "^",
    "/", "<", "=", "!", " ", " and ", " not ", "min(", "if(", "exp", "é", "\0", "\n", "𝛼", "²",
];

proptest! {
    #![proptest_config(properties(20_000))]
    #[test]
    fn any_text_is_a_formula_or_an_error(text in prop_oneof![
        prop::collection::vec(any::<char>(), 0..60).prop_map(String::from_iter),
        prop::collection::vec(prop::sample::select(PIECES), 0..12).prop_map(|pieces| pieces.concat()),
        (prop::collection::vec(prop::sample::select(PIECES), 1..4), 1..400usize).prop_map(|(pieces, times)| pieces.concat().repeat(times) + "x"),
    ]) {
        match compiled(&text) {
            Ok(formula) => {
                let again = compiled(&formula.text).unwrap();
                prop_assert_eq!(again.value(&|_| 2.0).to_bits(), formula.value(&|_| 2.0).to_bits());
            }
            Err(error) => prop_assert!(error.is_bad_input() && error.to_string().contains("\nhelp: ") && error.to_string().len() < 1000),
        }
    }

    #[test]
    fn a_formula_keeps_within_its_bounds(
        text in well_formed(),
        starts in prop::array::uniform2(-3..4i32),
        widths in prop::array::uniform2(0..4i32),
    ) {
        let formula = compiled(&text).unwrap();
        let at = |variable: usize, twelfths: i32| f64::from(starts[variable]) + f64::from(widths[variable] * twelfths) / 12.0;
        if let Some(bounds) = formula.bounds(&|variable| Bounds { least: at(variable, 0), most: at(variable, 12) }) {
            for step in 0..13 * 13 {
                let value = formula.value(&|variable| at(variable, [step / 13, step % 13][variable]));
                let rounding = 1e-12 * value.abs();
                prop_assert!(bounds.least <= value + rounding && value - rounding <= bounds.most, "{value} {bounds:?}");
            }
        }
    }

    /// The variables move together, so bounds from samples are much narrower than those above.
    #[test]
    fn along_a_step_a_formula_keeps_near_its_track(
        text in well_formed(),
        starts in prop::array::uniform2(-3.0..3.0),
        rises in prop::array::uniform2(-2.0..2.0),
    ) {
        let formula = compiled(&text).unwrap();
        let at = |variable: usize, share: f64| starts[variable] + share * rises[variable];
        let behaviour = formula.behaviour(&|variable| Track::through(MOMENTS.map(|share| at(variable, share))));
        let Bounds { least, most } = behaviour.track.bounds;
        for share in (0..=100).map(|step| f64::from(step) / 100.0) {
            let value = formula.value(&|variable| at(variable, share));
            let slack = 0.01 * (most - least) + 1e-9 * value.abs().max(1.0);
            prop_assert!(!value.is_finite() || !(value < least - slack || value > most + slack), "{value} {behaviour:?}");
        }
    }
}
