//! The equations of a field with formulas, written out in the formulas' own language.

use super::{
    super::{Field, kind::Group},
    Own,
    rate::Rate,
};

impl Field {
    /// A heading, and then indented lines. None with no formula.
    pub fn equations(&self) -> Vec<String> {
        let Some(own) = &self.own else { return Vec::new() };
        let mut lines = Vec::new();
        for group in self.keys.groups() {
            if let Some(start) = self.built_in_terms(group) {
                let terms = [start, process_terms(own, group)].concat();
                let terms = if terms.is_empty() {
                    "0"
                } else {
                    terms.trim_start_matches(" + ").trim_start()
                };
                lines.push(format!("d {}/dt = {terms}", self.keys.population_of(group)));
            }
        }
        lines.extend(self.laws(own));
        for process in &own.processes {
            lines.push(format!("[{}] = {}", process.name, process.rate.formula.text));
        }
        let values: Vec<String> =
            self.keys.parameters.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        lines.extend((!values.is_empty()).then(|| values.join(", ")));
        let pace =
            if self.keys.weather.is_some() { ", before the weather sets their pace" } else { "" };
        let heading = format!(
            "its equations on each plant, per day{pace}; each name in square brackets is a law, or the rate of a kind of event:"
        );
        [heading].into_iter().chain(lines.into_iter().map(|line| format!("  {line}"))).collect()
    }

    /// None for a group that no formula can change.
    fn built_in_terms(&self, group: Group) -> Option<String> {
        let keys = &self.keys;
        let when = |is_so: bool, term: &'static str| -> &str { if is_so { term } else { "" } };
        match group {
            Group::Aphids => {
                let (has_wings, arrivals) = (keys.winged_aphids.is_some(), keys.aphids.immigration);
                let arrivals = if has_wings {
                    "[winged landing] - [winged birth]".to_owned()
                } else {
                    arrivals.to_string()
                };
                let larvae = when(keys.larvae.is_some(), " - [larval kill]");
                Some(format!(
                    "{arrivals} + aphids * [growth law] - ladybugs * [feeding law]{larvae}"
                ))
            }
            Group::Ladybugs => Some(format!(
                "{} + {} * [pull law] - ladybugs * [take_off law] + [ladybug landing]{}{}",
                keys.ladybugs.immigration,
                keys.ladybugs.attracted_immigration,
                when(keys.larvae.is_some(), " + [eclosion]"),
                when(
                    keys.ladybugs.walking.is_some(),
                    " - [ladybug step] + [ladybug step, to here]"
                ),
            )),
            Group::Own(_) => Some(String::new()),
            _ => None,
        }
    }

    /// Each with what weather and ants do to it.
    fn laws(&self, own: &Own) -> [String; 4] {
        let (keys, flight) = (&self.keys, &self.keys.ladybugs.flight);
        let text = |law: &Option<Rate>, built_in: String| -> String {
            law.as_ref().map_or(built_in, |law| law.formula.text.clone())
        };
        let vigour = if keys.senescence.is_some() { "vigour * " } else { "" };
        let mut growth = text(
            &own.growth,
            format!(
                "{vigour}{} - {} * log10(aphids + 1)",
                keys.aphids.growth, keys.aphids.crowding
            ),
        );
        let (most, half) = (keys.ladybugs.feeding.max_rate, keys.ladybugs.feeding.half_saturation);
        let mut feeding = text(&own.feeding, format!("{most} * aphids / ({half} + aphids)"));
        let mut take_off = text(
            &own.take_off,
            format!("{} / (1 + {} * aphids)", flight.take_off, flight.retention),
        );
        let pull = text(
            &own.pull,
            format!("ladybugs / (1 + {} * ladybugs)", flight.attraction_saturation),
        );
        if let Some(tending) = keys.ants.as_ref().map(|ants| &ants.tending) {
            growth = format!("({growth}) + {} * tending", tending.growth);
            feeding = format!("({feeding}) * (1 - {} * tending)", tending.deterrence);
            take_off = format!("({take_off}) * (1 + {} * tending)", tending.harassment);
        }
        if keys.weather.is_some() {
            (feeding, take_off) =
                (format!("({feeding}) * activity"), format!("({take_off}) * activity"));
        }
        let feeding = if keys.ladybugs.gut.is_some() {
            "[feeding law] is set by the gut".to_owned()
        } else {
            format!("[feeding law] = {feeding}")
        };
        [
            format!("[growth law] = {growth}"),
            feeding,
            format!("[take_off law] = {take_off}"),
            format!("[pull law] = {pull}"),
        ]
    }
}

fn process_terms(own: &Own, group: Group) -> String {
    let mut terms = String::new();
    for process in own.changing(group) {
        for (_, by) in process.steps.iter().filter(|step| step.0 == group) {
            let times = if by.abs() == 1 { String::new() } else { format!("{} * ", by.abs()) };
            terms += &format!(" {} {times}[{}]", if *by < 0 { '-' } else { '+' }, process.name);
        }
        if process.moves.is_some() {
            terms += &format!(" + [{}, to here]", process.name);
        }
    }
    terms
}
