//! How a figure looks.

use std::f64::consts::TAU;
use std::io;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::{Axis, Scale};
use super::{Density, Figure, Panel, Style};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<io::Error>>;

/// Plotters places things on whole units, which makes curves ragged unless the units are small.
/// Sizes below are in pixels, and are drawn this many times larger.
const ZOOM: i32 = 4;
const PANEL_WIDTH: i32 = 360;
const LONE_PANEL_WIDTH: i32 = 720;
const PANEL_HEIGHT: i32 = 330;
/// The width and the height of a panel whose chart is a square.
const SQUARE_PANEL: (i32, i32) = (556, 542);
const TITLE_HEIGHT: i32 = 44;
const LEGEND_LINE: i32 = 19;
const LEFT: i32 = 56;

/// A panel for a paper is narrower and higher, and has a label left of its ticks.
const PAPER: (i32, i32) = (600, 390);
const Y_LABEL: i32 = 16;

/// The most points of a curve that still get markers.
const MAX_MARKERS: usize = 48;

const INK: RGBColor = RGBColor(0x24, 0x29, 0x2f);
const GREY: RGBColor = RGBColor(0x6e, 0x77, 0x81);
const PALE: RGBColor = RGBColor(0xb6, 0xbf, 0xc9);
const GRID: RGBColor = RGBColor(0xe6, 0xe9, 0xed);
/// Okabe and Ito's colours, which the colour-blind can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x56, 0xb4, 0xe9),
];

pub fn svg(figure: &Figure) -> Drawn<String> {
    let panels = &figure.panels;
    let entries = panels.iter().map(|panel| panel.series.len()).max();
    let legend = entries.unwrap_or(0) as i32 * LEGEND_LINE + 20;
    let usual = (panels.len() as i32 * PANEL_WIDTH).max(LONE_PANEL_WIDTH);
    let is_paper = panels.iter().any(Panel::is_paper);
    let is_square = panels.iter().any(|panel| panel.density.is_some());
    let (width, panel_height) = if is_square {
        (panels.len() as i32 * SQUARE_PANEL.0, SQUARE_PANEL.1)
    } else if is_paper {
        PAPER
    } else {
        (usual, PANEL_HEIGHT)
    };
    let height = TITLE_HEIGHT + panel_height + legend;
    let size = ((width * ZOOM) as u32, (height * ZOOM) as u32);
    let mut svg = String::new();
    {
        let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        root.fill(&WHITE)?;
        let title = font(17, INK).pos(Pos::new(HPos::Center, VPos::Center));
        root.draw_text(&figure.title, &title, at(width / 2, TITLE_HEIGHT / 2 + 2))?;
        let (_, below) = root.split_vertically(TITLE_HEIGHT * ZOOM);
        for (area, panel) in below.split_evenly((1, panels.len())).iter().zip(panels) {
            let area = area.margin(0, 0, i32::from(is_paper || is_square) * Y_LABEL * ZOOM, 0);
            let (chart, legend) = area.split_vertically(panel_height * ZOOM);
            draw_chart(&chart, panel)?;
            draw_legend(&legend, panel)?;
        }
        root.present()?;
    }
    let dimensions = |width, height| format!(r#"width="{width}" height="{height}""#);
    let drawn = dimensions(width * ZOOM, height * ZOOM);
    // Smoothing would leave seams between the cells of a density.
    let edges = if is_square {
        r#" shape-rendering="crispEdges""#
    } else {
        ""
    };
    Ok(svg.replacen(&drawn, &(dimensions(width, height) + edges), 1))
}

fn draw_chart(area: &Area, panel: &Panel) -> Drawn {
    let heading = font(14, INK).pos(Pos::new(HPos::Left, VPos::Center));
    area.draw_text(&panel.title, &heading, at(LEFT, 12))?;
    let has_bars = panel.series.iter().any(|series| is_bars(series.style));
    let (x, y) = axes(panel, has_bars);
    let mut chart = ChartBuilder::on(area)
        .margin_top(if panel.is_paper() { 6 } else { 32 } * ZOOM)
        .margin_right(20 * ZOOM)
        .x_label_area_size(46 * ZOOM)
        .y_label_area_size(LEFT * ZOOM)
        .build_cartesian_2d(x, y)?;
    // On paper, grey would fade.
    let [light, bold, frame, ticks] = match panel.is_paper() {
        true => [GRID.mix(0.7), PALE.mix(0.7), INK.into(), INK.into()],
        false => [TRANSPARENT, GRID.into(), PALE.into(), GREY.into()],
    };
    let mut mesh = chart.configure_mesh();
    if has_bars {
        mesh.disable_x_mesh();
    }
    mesh.light_line_style(light.stroke_width(ZOOM as u32))
        .bold_line_style(bold.stroke_width(ZOOM as u32))
        .axis_style(frame.stroke_width(ZOOM as u32))
        .set_all_tick_mark_size(4 * ZOOM)
        .label_style(font(12, ticks))
        .axis_desc_style(font(13, INK))
        .x_desc(&panel.x_label)
        .y_desc(panel.y_label.unwrap_or_default())
        .draw()?;
    chart.draw_series(panel.density.iter().flat_map(cells))?;
    if panel.is_paper() {
        let (x, y) = (x.range(), y.range());
        let corners = [(x.start, y.start), (x.end, y.end)];
        chart.draw_series([Rectangle::new(corners, frame.stroke_width(ZOOM as u32))])?;
    }

    for series in &panel.series {
        let pen = pen(series.style);
        let whisker = |&ends| PathElement::new(ends, pen.stroke_width(ZOOM as u32));
        chart.draw_series(series.intervals.iter().map(whisker))?;
        let points = series.points.iter().copied();
        let bars = |from: f64, to: f64| {
            let bar = move |(x, y)| Rectangle::new([(x + from, 0.0), (x + to, y)], pen);
            points.clone().map(bar)
        };
        match series.style {
            Style::TargetBars => chart.draw_series(bars(-0.38, -0.01))?,
            Style::Bars => chart.draw_series(bars(0.01, 0.38))?,
            Style::Reference(_) => {
                chart.draw_series(DashedLineSeries::new(points, 6 * ZOOM, 4 * ZOOM, pen))?
            }
            Style::Result(index) if panel.is_paper() => {
                chart.draw_series(LineSeries::new(points.clone(), pen))?;
                chart
                    .draw_series(points.map(|point| EmptyElement::at(point) + marker(index, pen)))?
            }
            Style::Result(_) if series.points.len() <= MAX_MARKERS => {
                chart.draw_series(LineSeries::new(points, pen).point_size(3 * ZOOM as u32))?
            }
            _ => chart.draw_series(LineSeries::new(points, pen))?,
        };
    }
    Ok(())
}

/// A rectangle for each run of cells of one shade. Shades go by the square root of the count, which
/// shows both the rare points of a shaped constellation and the gaps between its common ones.
fn cells(Density { reach, rows }: &Density) -> Vec<Rectangle<(f64, f64)>> {
    const SHADES: f64 = 16.0;
    const RAMP: [RGBColor; 4] = [
        RGBColor(0xee, 0xf5, 0xfb),
        COLOURS[5],
        COLOURS[0],
        RGBColor(0x06, 0x1a, 0x40),
    ];
    let most = rows.iter().flatten().copied().max().unwrap_or(0) as f64;
    let shade = |&count: &u64| ((count as f64 / most).sqrt() * SHADES).ceil() / SHADES;
    let edge = |index: usize| reach * (2.0 * index as f64 / rows.len() as f64 - 1.0);
    let mut cells = Vec::new();
    for (y, row) in rows.iter().enumerate() {
        let mut x = 0;
        for run in row.chunk_by(|a, b| shade(a) == shade(b)) {
            let place = 2.999 * shade(&run[0]);
            let (from, to) = (RAMP[place as usize], RAMP[place as usize + 1]);
            let mix = |from: u8, to: u8| {
                (f64::from(from) + place.fract() * (f64::from(to) - f64::from(from))) as u8
            };
            let colour = RGBColor(mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2));
            let corners = [(edge(x), edge(y)), (edge(x + run.len()), edge(y + 1))];
            cells.extend((run[0] > 0).then(|| Rectangle::new(corners, colour.filled())));
            x += run.len();
        }
    }
    cells
}

fn axes(panel: &Panel, has_bars: bool) -> (Axis, Axis) {
    if let Some(Density { reach, .. }) = panel.density {
        let axis = Axis::new([-reach, reach].into_iter(), false);
        return (axis, axis);
    }
    let places = panel.points().map(|point| point.0);
    let x = match panel.is_doubling {
        true => Axis::logarithmic(places, Scale::ExponentsOfTwo).rounded(),
        false => Axis::new(places, panel.is_discrete),
    };
    let heights = panel.points().map(|point| point.1);
    let y = match panel.is_logarithmic {
        true if panel.is_paper() => Axis::logarithmic(heights, Scale::Decades),
        true => Axis::logarithmic(heights, Scale::ExponentsOfTen),
        false => Axis::new(heights.chain(has_bars.then_some(0.0)), false),
    };
    let x = if panel.is_paper() {
        x.padded(1e-3).rounded()
    } else {
        x
    };
    (x.padded(if has_bars { 0.6 } else { 0.0 }), y.rounded())
}

fn draw_legend(area: &Area, panel: &Panel) -> Drawn {
    let label = font(13, INK).pos(Pos::new(HPos::Left, VPos::Center));
    for (series, line) in panel.series.iter().zip(0..) {
        let (y, pen) = ((line + 1) * LEGEND_LINE, pen(series.style));
        let stroke = |from, to| PathElement::new([at(LEFT + from, y), at(LEFT + to, y)], pen);
        match series.style {
            Style::TargetBars | Style::Bars => {
                area.draw(&Rectangle::new(
                    [at(LEFT, y - 5), at(LEFT + 22, y + 5)],
                    pen,
                ))?;
            }
            Style::Reference(_) => {
                area.draw(&stroke(0, 9))?;
                area.draw(&stroke(13, 22))?;
            }
            Style::Limit => area.draw(&stroke(0, 22))?,
            Style::Result(index) if panel.is_paper() => {
                area.draw(&stroke(0, 22))?;
                area.draw(&(EmptyElement::at(at(LEFT + 11, y)) + marker(index, pen)))?;
            }
            Style::Result(_) => {
                area.draw(&stroke(0, 22))?;
                area.draw(&Circle::new(at(LEFT + 11, y), 3 * ZOOM, pen))?;
            }
        }
        area.draw_text(&series.name, &label, at(LEFT + 30, y))?;
    }
    Ok(())
}

/// A shape for each curve, so that they can be told apart without colour.
fn marker(index: usize, pen: ShapeStyle) -> Polygon<(i32, i32)> {
    // The corners, the turn of the first in eighths, and the radius.
    let (corners, turn, radius) = [
        (16, 0, 3.3),
        (4, 1, 4.2),
        (3, 6, 5.0),
        (4, 0, 4.5),
        (3, 2, 5.0),
    ][index % 5];
    let corner = |at: i32| {
        let angle = TAU * (f64::from(at) / f64::from(corners) + f64::from(turn) / 8.0);
        [angle.cos(), angle.sin()]
            .map(|part| (part * radius * f64::from(ZOOM)).round() as i32)
            .into()
    };
    Polygon::new(Vec::from_iter((0..corners).map(corner)), pen)
}

fn is_bars(style: Style) -> bool {
    matches!(style, Style::TargetBars | Style::Bars)
}

fn pen(style: Style) -> ShapeStyle {
    let colour = match style {
        Style::TargetBars => PALE,
        Style::Bars => COLOURS[0],
        Style::Limit => INK,
        Style::Reference(index) | Style::Result(index) => COLOURS[index % COLOURS.len()],
    };
    colour.filled().stroke_width(7 * ZOOM as u32 / 4)
}

fn font(pixels: i32, colour: impl Color) -> TextStyle<'static> {
    // The SVG back end divides font sizes by 1.24.
    let size = f64::from(pixels * ZOOM) * 1.24;
    ("sans-serif", size).into_font().color(&colour)
}

fn at(x: i32, y: i32) -> (i32, i32) {
    (x * ZOOM, y * ZOOM)
}
