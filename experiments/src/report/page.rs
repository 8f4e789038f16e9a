//! The results as one HTML page that needs no other file.

use std::fmt::Write;

use html_escape::encode_text as escape;

use super::{
    Case, Report,
    charts::chart,
    table::{COLUMNS, cells, summary},
};
use crate::Result;

const HEAD: &str = r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>kanren experiments</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #222; max-width: 1000px; margin: 2em auto; padding: 0 1em }
h2 { margin-top: 2em; border-bottom: 1px solid #ccc }
.charts { display: flex; flex-wrap: wrap; gap: 1em 2em }
figure { margin: 0; width: 480px; max-width: 100%; break-inside: avoid }
svg { max-width: 100%; height: auto }
.scroll { overflow-x: auto; margin-top: 1em }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; width: 100% }
th, td { padding: .1em .6em; text-align: right; white-space: nowrap }
th:nth-child(-n+2), td:nth-child(-n+2), td[colspan] { text-align: left; white-space: normal }
td[colspan], .note { color: #a33 }
tbody { border-top: 1px solid #ddd }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .1em 1em }
dd { margin: 0 }
</style>
<h1>kanren experiments</h1>
"#;

pub(crate) fn page(report: &Report) -> Result<String> {
    let mut page = format!(
        "{HEAD}<p>{} The spread is the range of the runs over their median.\n",
        escape(&report.method())
    );
    report.notes().try_for_each(|note| writeln!(page, "<p class=note>{}", escape(&note)))?;
    report.studies().try_for_each(|cases| study(&mut page, cases))?;
    page += "<h2>designs</h2>\n<dl>\n";
    for (name, about) in &report.designs {
        writeln!(page, "<dt><b>{}</b><dd>{}", escape(name), escape(about))?;
    }
    Ok(page + "</dl>\n")
}

fn study(page: &mut String, cases: &[Case]) -> Result<()> {
    writeln!(
        page,
        "<h2>{}</h2>\n<p>{}\n<div class=charts>",
        escape(&cases[0].study),
        escape(&summary(cases))
    )?;
    for sizes in cases.chunk_by(|a, b| a.workload == b.workload) {
        let (name, about) = (escape(&sizes[0].workload), escape(&sizes[0].about));
        writeln!(
            page,
            "<figure><figcaption><b>{name}.</b> {about}</figcaption>{}</figure>",
            chart(sizes, cases)?
        )?;
    }
    writeln!(page, "</div>\n<div class=scroll><table><tr><th>{}", COLUMNS.join("<th>"))?;
    for case in cases {
        *page += "<tbody>";
        for cells in case.rows.iter().map(|row| cells(case, row)) {
            *page += "<tr>";
            for (column, cell) in cells.iter().enumerate() {
                let is_failure = column == 2 && cells.len() < COLUMNS.len();
                write!(page, "<td{}>{}", if is_failure { " colspan=7" } else { "" }, escape(cell))?;
            }
            *page += "\n";
        }
    }
    *page += "</table></div>\n";
    Ok(())
}
