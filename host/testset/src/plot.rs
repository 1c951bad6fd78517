//! Plots, drawn as SVG.

use std::error::Error;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;

/// One plot is drawn this large, which is twice its size on a page: plotters rounds to whole units.
const SIZE: (u32, u32) = (1100, 760);
const FONT: &str = "sans-serif";
/// Told apart with any colour vision.
const COLOURS: [RGBColor; 4] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 140, 100),
    RGBColor(90, 90, 90),
];

/// An axis, whose label has its unit.
#[derive(Clone, Debug)]
pub struct Axis {
    label: String,
    range: Range<f64>,
    logarithmic: bool,
}

impl Axis {
    pub(crate) fn new(label: &str, range: Range<f64>) -> Self {
        Self {
            label: label.into(),
            range,
            logarithmic: false,
        }
    }

    /// An axis whose values are given as their common logarithms.
    pub(crate) fn logarithmic(label: &str, exponents: Range<f64>) -> Self {
        Self {
            logarithmic: true,
            ..Self::new(label, exponents)
        }
    }

    fn tick(&self, value: f64) -> String {
        let value = if self.logarithmic {
            10f64.powf(value)
        } else {
            value
        };
        ((value * 1e6).round() / 1e6 + 0.0).to_string()
    }

    fn limit(&self, value: f64) -> f64 {
        value.clamp(self.range.start, self.range.end)
    }
}

/// How a series is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    Line,
    /// For many lines on top of each other.
    Faint,
    Dots,
}

/// Lines of one colour. They are in the legend if they have a name.
#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub name: String,
    pub style: Style,
    pub colour: usize,
    pub lines: Vec<Vec<(f64, f64)>>,
}

impl Series {
    pub fn new(name: &str, style: Style, colour: usize, lines: Vec<Vec<(f64, f64)>>) -> Self {
        Self {
            name: name.into(),
            style,
            colour,
            lines,
        }
    }
}

/// Series on a pair of axes.
#[derive(Clone, Debug)]
pub struct Plot {
    pub(crate) title: String,
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    pub(crate) series: Vec<Series>,
    /// Whether the legend is at the bottom left, and not at the top right.
    pub(crate) legend_low: bool,
}

impl Plot {
    pub(crate) fn new(title: &str, x: Axis, y: Axis, series: Vec<Series>) -> Self {
        Self {
            title: title.into(),
            x,
            y,
            series,
            legend_low: false,
        }
    }

    fn draw(&self, area: &DrawingArea<SVGBackend, Shift>) -> Result<(), Box<dyn Error>> {
        let mut chart = (ChartBuilder::on(area)
            .caption(&self.title, (FONT, 38))
            .margin(24))
        .x_label_area_size(90)
        .y_label_area_size(130)
        .build_cartesian_2d(self.x.range.clone(), self.y.range.clone())?;
        let decades = (self.y.range.end - self.y.range.start) as usize;
        (chart
            .configure_mesh()
            .x_desc(&self.x.label)
            .y_desc(&self.y.label))
        .x_labels(11)
        .y_labels(if self.y.logarithmic { decades + 1 } else { 11 })
        .x_label_formatter(&|x| self.x.tick(*x))
        .y_label_formatter(&|y| self.y.tick(*y))
        .label_style((FONT, 30))
        .axis_desc_style((FONT, 32))
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.12))
        .draw()?;
        for series in &self.series {
            let colour = COLOURS[series.colour % COLOURS.len()];
            let inside = |line: &Vec<(f64, f64)>| {
                let known = line.iter().filter(|(x, y)| !x.is_nan() && !y.is_nan());
                Vec::from_iter(known.map(|&(x, y)| (self.x.limit(x), self.y.limit(y))))
            };
            let lines = series.lines.iter().map(inside);
            let drawn = match series.style {
                Style::Line => chart
                    .draw_series(lines.map(|line| PathElement::new(line, colour.stroke_width(3)))),
                Style::Faint => chart.draw_series(
                    lines.map(|line| PathElement::new(line, colour.mix(0.25).stroke_width(2))),
                ),
                Style::Dots => chart.draw_series(
                    lines
                        .flatten()
                        .map(|point| Circle::new(point, 5, colour.mix(0.6).filled())),
                ),
            }?;
            if !series.name.is_empty() {
                let sample =
                    move |(x, y)| PathElement::new([(x, y), (x + 36, y)], colour.stroke_width(5));
                drawn.label(&series.name).legend(sample);
            }
        }
        if self.series.iter().any(|series| !series.name.is_empty()) {
            let position = if self.legend_low {
                SeriesLabelPosition::LowerLeft
            } else {
                SeriesLabelPosition::UpperRight
            };
            (chart.configure_series_labels().position(position))
                .label_font((FONT, 28))
                .legend_area_size(48)
                .background_style(WHITE.mix(0.85))
                .draw()?;
        }
        Ok(())
    }
}

/// One picture of all `plots`, two to a row.
pub fn svg(plots: &[Plot]) -> String {
    let (columns, rows) = (plots.len().clamp(1, 2), plots.len().div_ceil(2).max(1));
    let (width, height) = (SIZE.0 * columns as u32, SIZE.1 * rows as u32);
    let mut text = String::new();
    let mut draw = || -> Result<(), Box<dyn Error>> {
        let root = SVGBackend::with_string(&mut text, (width, height)).into_drawing_area();
        root.fill(&WHITE)?;
        (plots.iter().zip(root.split_evenly((rows, columns))))
            .try_for_each(|(plot, area)| plot.draw(&area))?;
        Ok(root.present()?)
    };
    draw().expect("drawing into a string does not fail");
    let size = |scale: u32| {
        format!(
            "<svg width=\"{}\" height=\"{}\"",
            width / scale,
            height / scale
        )
    };
    text.replacen(&size(1), &size(2), 1)
}
