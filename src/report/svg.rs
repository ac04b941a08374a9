//! Draws charts side by side as one SVG.

use super::chart::{Chart, Layer, Pen};
use crate::{
    engine::clock::tidy,
    error::{Error, Result},
    habitat::plant_map::bounds,
    text::grouped,
};
use plotters::{
    coord::Shift,
    element::DashedPathElement,
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};
use std::ops::Range;

const PANEL: (u32, u32) = (480, 380);
/// Room for the title and two lines of legend, and for the axes' labels.
const HEAD: u32 = 72;
const LEFT: u32 = 72;
const BOTTOM: u32 = 44;
const RIGHT: u32 = 18;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = std::result::Result<(), Box<dyn std::error::Error>>;

pub fn draw(charts: &[Chart]) -> Result<String> {
    let mut svg = String::new();
    let (columns, rows) = (charts.len().clamp(1, 2), charts.len().div_ceil(2).max(1));
    let size = (PANEL.0 * columns as u32, PANEL.1 * rows as u32);
    let page = |root: Area<'_>| -> Drawn {
        root.fill(&WHITE)?;
        charts
            .iter()
            .zip(root.split_evenly((rows, columns)))
            .try_for_each(|(chart, area)| panel(chart, &area))?;
        Ok(root.present()?)
    };
    page(SVGBackend::with_string(&mut svg, size).into_drawing_area())
        .map_err(|cause| Error::failure(format!("cannot draw a figure: {cause}")))?;
    Ok(svg.replace(" opacity=\"1\"", ""))
}

fn ranges(chart: &Chart) -> [Range<f64>; 2] {
    let points: Vec<[f64; 2]> =
        chart.layers.iter().flat_map(|layer| &layer.points).chain(&chart.covers).copied().collect();
    let [low, high] = if points.is_empty() { [[0.0; 2], [1.0; 2]] } else { bounds(&points) };
    let [low, high] = [low, high].map(|corner| corner.map(|value| value.clamp(-1e100, 1e100)));
    let mut spans = [0, 1].map(|axis| {
        let (span, size) = (high[axis] - low[axis], high[axis].abs());
        // The ticks need a span that stands out from rounding.
        if span > 1e-9 * size && span > 1e-100 {
            span
        } else if size > 1e-100 && !chart.is_map {
            size / 5.0
        } else {
            1.0
        }
    });
    if chart.is_map {
        let shape = f64::from(PANEL.0 - LEFT - RIGHT) / f64::from(PANEL.1 - HEAD - BOTTOM);
        let across = spans[0].max(spans[1] * shape);
        spans = [across, across / shape];
    }
    let margin = if chart.is_map { 0.56 } else { 0.525 };
    [0, 1].map(|axis| {
        let middle = (low[axis] + high[axis]) / 2.0;
        middle - margin * spans[axis]..middle + margin * spans[axis]
    })
}

/// Ticks come with rounding noise, which would show as 2e-17 for 0.
fn tick(value: f64, span: f64) -> String {
    let value = if value.abs() < 1e-9 * span { 0.0 } else { tidy(value) };
    match value.abs() {
        0.0 => "0".to_owned(),
        size if !(1e-4..1e8).contains(&size) => format!("{value:e}"),
        _ if value >= 1000.0 && value.fract() == 0.0 => grouped(value as u64),
        _ => value.to_string(),
    }
}

fn style(layer: &Layer) -> ShapeStyle {
    let colour = RGBColor(layer.colour[0], layer.colour[1], layer.colour[2]);
    match layer.pen {
        Pen::Bold | Pen::Dashed => colour.stroke_width(2),
        Pen::Thin => colour.mix(0.7).stroke_width(1),
        Pen::Rings(_) => colour.stroke_width(2),
        Pen::Area(opacity) => colour.mix(opacity).filled(),
        Pen::Dots(_) => colour.filled(),
    }
}

fn panel(chart: &Chart, area: &Area<'_>) -> Drawn {
    let font = |size: u32| -> TextStyle<'_> { ("sans-serif", size).into() };
    area.draw_text(&chart.title, &font(18), (LEFT as i32, 16))?;
    let [across, up] = ranges(chart);
    let ends = [across.start, across.end];
    let spans = [&across, &up].map(|range| range.end - range.start);
    let mut plot = (ChartBuilder::on(area).margin_top(HEAD).margin_right(RIGHT))
        .x_label_area_size(BOTTOM)
        .y_label_area_size(LEFT)
        .build_cartesian_2d(across, up)?;
    (plot
        .configure_mesh()
        .x_labels(8)
        .y_labels(if chart.rows.is_empty() { 7 } else { 0 })
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.07)))
    .x_desc(&chart.axes[0])
    .y_desc(&chart.axes[1])
    .x_label_formatter(&|&value| tick(value, spans[0]))
    .y_label_formatter(&|&value| tick(value, spans[1]))
    .label_style(font(14))
    .axis_desc_style(font(15))
    .draw()?;
    for (row, name) in chart.rows.iter().enumerate() {
        let (height, above) = (-(row as f64), font(14).pos(Pos::new(HPos::Left, VPos::Bottom)));
        plot.draw_series([PathElement::new(ends.map(|x| (x, height)), BLACK.mix(0.15))])?;
        plot.draw_series([
            EmptyElement::at((ends[0], height)) + Text::new(name.clone(), (5, -5), above)
        ])?;
    }
    let mut legend = (LEFT as i32, 43);
    for layer in &chart.layers {
        let (points, style) = (layer.points.iter().map(|&[x, y]| (x, y)), style(layer));
        match layer.pen {
            Pen::Dots(radius) | Pen::Rings(radius) => {
                plot.draw_series(points.map(|p| Circle::new(p, radius, style)))
            }
            _ if layer.points.len() <= 1 => {
                plot.draw_series(points.map(|p| Circle::new(p, 3, style)))
            }
            Pen::Area(_) => plot.draw_series([Polygon::new(points.collect::<Vec<_>>(), style)]),
            Pen::Bold | Pen::Thin => {
                plot.draw_series([PathElement::new(points.collect::<Vec<_>>(), style)])
            }
            Pen::Dashed => plot.draw_series([DashedPathElement::new(points, 8, 4, style)]),
        }?;
        if layer.label.is_empty() {
            continue;
        }
        let width = 34 + 6 * layer.label.chars().count() as i32;
        if legend.0 + width > PANEL.0 as i32 {
            legend = (LEFT as i32, legend.1 + 17);
        }
        let (x, y) = legend;
        match layer.pen {
            Pen::Dots(radius) | Pen::Rings(radius) => {
                area.draw(&Circle::new((x + 9, y), radius.min(8), style))?
            }
            Pen::Area(_) => area.draw(&Rectangle::new([(x, y - 5), (x + 17, y + 5)], style))?,
            Pen::Bold | Pen::Thin => area.draw(&PathElement::new([(x, y), (x + 17, y)], style))?,
            Pen::Dashed => {
                area.draw(&DashedPathElement::new([(x, y), (x + 17, y)], 7, 3, style))?
            }
        }
        area.draw_text(
            &layer.label,
            &font(14).pos(Pos::new(HPos::Left, VPos::Center)),
            (x + 21, y),
        )?;
        legend.0 += width;
    }
    Ok(())
}
