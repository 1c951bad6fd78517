//! Measurements as one page, which needs no other file.

use std::fmt::Write;

use crate::measure::Measurement;
use crate::plot::svg;

const STYLE: &str = "
body { font: 16px/1.4 system-ui, sans-serif; color: #222; background: #fff; max-width: 72rem; margin: 1.5rem auto; padding: 0 1rem }
h1 { font-size: 1.5rem; overflow-wrap: anywhere }
table { border-collapse: collapse; width: 100% }
th, td { text-align: left; padding: .25rem .6rem; border-bottom: 1px solid #ddd }
.number { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap }
.limit { white-space: nowrap }
.pass { color: #00704f; font-weight: 600 }
.FAIL { color: #b3261e; font-weight: 700 }
.note, footer { color: #555; font-size: .875rem }
.table { overflow-x: auto }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(28rem, 100%), 1fr)); gap: 1rem; margin: 1.5rem 0 }
figure { margin: 0 }
svg { width: 100%; height: auto }
";

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

/// The page for the `measurements` of the input called `name`.
pub fn html(name: &str, measurements: &[Measurement]) -> String {
    let name = escaped(name);
    let sections = String::from_iter(measurements.iter().map(section));
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{name}: twoslot measure</title>\n<style>{STYLE}</style>\n<h1>{name}</h1>\n{sections}\
         <footer>Measured by twoslot {}. Frequencies and rates are relative to the recorder's own clock, \
         and its noise and filters are in the results. This is not a conformance test.</footer>\n</html>\n",
        env!("CARGO_PKG_VERSION")
    )
}

fn section(measurement: &Measurement) -> String {
    let mut page = format!(
        "<h2>{}</h2>\n<div class=\"table\"><table>\n<tr><th>Measurement<th class=\"number\">Value<th>Unit\
         <th>Limit<th>Result<th>Source or note\n",
        escaped(&measurement.title())
    );
    for reading in &measurement.readings {
        let _ = writeln!(
            page,
            "<tr><td>{}<td class=\"number\">{}<td>{}<td class=\"limit\">{}<td class=\"{result}\">{result}<td class=\"note\">{}",
            escaped(reading.name),
            reading.value_text(),
            reading.unit,
            reading.limit_text(),
            escaped(&reading.remarks()),
            result = reading.result(),
        );
    }
    page += "</table></div>\n<div class=\"plots\">\n";
    for plot in &measurement.plots {
        let _ = writeln!(page, "<figure>{}</figure>", svg(std::slice::from_ref(plot)));
    }
    page + "</div>\n"
}
