//! The results as SVG. Time is on a logarithmic axis, since designs differ by orders of magnitude.

use std::ops::Range;

use plotters::{
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};

use super::{Case, Row, subjects, table::duration};
use crate::Result;

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
const FONT: (&str, u32) = ("sans-serif", 15);
const WIDTH: u32 = 480;

/// Whole powers of ten around all times.
fn time_axis(cases: &[Case]) -> Option<Range<f64>> {
    let times = || cases.iter().flat_map(|case| &case.rows).filter_map(Row::times).flatten();
    let (least, most) = (times().reduce(f64::min)?.max(1e-6), times().reduce(f64::max)?.max(1e-6));
    Some(0.99 * 10_f64.powf(least.log10().floor())..10_f64.powf(most.log10().floor() + 1.0))
}

fn tick_label(seconds: &f64) -> String {
    let (count, unit) = if *seconds < 0.999 { (seconds * 1e3, "ms") } else { (*seconds, "s") };
    format!("{} {unit}", (count * 1e3).round() / 1e3)
}

/// The chart of one workload, which has a case for each size. A subject has one colour in a `study`.
pub(super) fn chart(cases: &[Case], study: &[Case]) -> Result<String> {
    let all = subjects(study);
    let colour = |subject: &str| {
        COLOURS[all.iter().position(|it| *it == subject).unwrap_or(0) % COLOURS.len()]
    };
    let mut svg = String::new();
    match (cases, time_axis(cases)) {
        (_, None) => {}
        ([case], Some(times)) => dots(case, times, &colour, &mut svg)?,
        (_, Some(times)) => curves(cases, times, &colour, &mut svg)?,
    }
    Ok(svg)
}

/// Each subject's median, on a line from its least to its greatest time.
fn dots(
    case: &Case,
    times: Range<f64>,
    colour: &dyn Fn(&str) -> RGBColor,
    svg: &mut String,
) -> Result<()> {
    let count = u32::try_from(case.rows.len())?;
    let area = SVGBackend::with_string(svg, (WIDTH, 50 + 34 * count)).into_drawing_area();
    let left = times.start;
    let mut chart = ChartBuilder::on(&area)
        .margin(5)
        .margin_left(125)
        .margin_right(30)
        .x_label_area_size(30)
        .build_cartesian_2d(times.log_scale(), 0.0..f64::from(count))?;
    chart
        .configure_mesh()
        .disable_y_mesh()
        .max_light_lines(0)
        .x_labels(5)
        .x_label_formatter(&tick_label)
        .label_style(FONT)
        .draw()?;
    for (row, line) in case.rows.iter().zip((0..count).rev()) {
        let (y, colour) = (f64::from(line) + 0.35, colour(&row.subject));
        let label = |text: String, x, offset, anchor| {
            let style = TextStyle::from(FONT).pos(Pos::new(anchor, VPos::Center));
            chart.plotting_area().draw(&(EmptyElement::at((x, y)) + Text::new(text, offset, style)))
        };
        label(row.subject.clone(), left, (-10, 0), HPos::Right)?;
        let Some([least, median, most]) = row.times() else {
            let why = row.failure.as_ref().map(ToString::to_string).unwrap_or_default();
            label(why.split(':').next().unwrap_or_default().to_owned(), left, (6, 0), HPos::Left)?;
            continue;
        };
        label(duration(median), median, (0, -13), HPos::Center)?;
        chart.draw_series(LineSeries::new([(least, y), (most, y)], colour.stroke_width(2)))?;
        chart.draw_series([Circle::new((median, y), 5, colour.filled())])?;
    }
    Ok(area.present()?)
}

/// Each subject's median against the size.
fn curves(
    cases: &[Case],
    times: Range<f64>,
    colour: &dyn Fn(&str) -> RGBColor,
    svg: &mut String,
) -> Result<()> {
    let size = |case: &Case| case.size.unwrap_or(1) as f64;
    let sizes: Vec<_> = cases.iter().map(size).collect();
    let range = sizes.iter().copied().fold(f64::MAX, f64::min) / 1.1
        ..sizes.iter().copied().fold(1.0, f64::max) * 1.1;
    let area = SVGBackend::with_string(svg, (WIDTH, 300)).into_drawing_area();
    let mut chart = ChartBuilder::on(&area)
        .margin(10)
        .margin_right(125)
        .x_label_area_size(42)
        .y_label_area_size(62)
        .build_cartesian_2d(range.log_scale().with_key_points(sizes), times.log_scale())?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .x_desc("size")
        .x_label_formatter(&|size| format!("{size:.0}"))
        .y_labels(6)
        .y_label_formatter(&tick_label)
        .label_style(FONT)
        .draw()?;
    for (subject, line) in subjects(cases).into_iter().zip(0..) {
        let points: Vec<_> =
            cases.iter().filter_map(|case| Some((size(case), case.median_of(subject)?))).collect();
        let colour = colour(subject);
        chart
            .draw_series(LineSeries::new(points, colour.filled().stroke_width(2)).point_size(3))?;
        let key = Circle::new((0, 6), 4, colour.filled());
        area.draw(
            &(EmptyElement::at((WIDTH.cast_signed() - 112, 12 + 20 * line))
                + key
                + Text::new(subject.to_owned(), (9, 0), FONT)),
        )?;
    }
    Ok(area.present()?)
}
