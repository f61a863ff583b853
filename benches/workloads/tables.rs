//! How short and how quick the results are on problems with a known short answer.

use ctlforget::Session;

use crate::measure::median;
use crate::seconds;
use crate::verify::results;

pub const TABLES: [(&str, &str); 2] = [
    ("classics", include_str!("../../tests/cases/classics.tsv")),
    ("short", include_str!("../../tests/cases/short.tsv")),
];

pub fn summary(table: &str) -> String {
    let (mut times, mut ratios, mut in_ctl, mut listed_in_ctl) = (Vec::new(), Vec::new(), 0, 0);
    for row in table.lines().skip(1) {
        let [.., formula, hidden, answer] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let run = median(&format!("forget({formula}, {hidden})"), 1);
        let script = format!(
            "let g = {}; let listed = {answer}; assert g == listed; is_ctl(g); is_ctl(listed); size(g); size(listed)",
            run.lines.join("\n")
        );
        let found = results(&mut Session::new(), &script);
        in_ctl += usize::from(found[0] == "yes");
        listed_in_ctl += usize::from(found[1] == "yes");
        ratios.push(found[2].parse::<f64>().unwrap() / found[3].parse::<f64>().unwrap());
        times.push(run.time);
    }
    times.sort();
    let within = |factor: f64| ratios.iter().filter(|ratio| **ratio <= factor).count();
    format!(
        "{} rows, all right; {in_ctl} in CTL (listed: {listed_in_ctl}); within 1, 1.25 and 1.5 times the listed size: \
         {}, {} and {}; median {}, worst {}",
        times.len(),
        within(1.0),
        within(1.25),
        within(1.5),
        seconds(times[times.len() / 2]),
        seconds(times[times.len() - 1]),
    )
}
