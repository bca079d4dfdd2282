//! Bus load and current along the timeline.

use glowline_pattern::report::{Moment, PatternReport};
use leptos::prelude::*;

use crate::page::app::App;
use crate::page::widgets::Canvas;
use crate::page::widgets::ink::{BAD, INFO};

const CURRENT: &str = "#6fdc9b";

pub fn plot(app: App) -> AnyView {
    let scale = app.watch(|editor| (editor.tools.sheet, editor.draft.pattern().length_ms));
    let report = Memo::new(move |_| {
        app.review.read().as_ref().and_then(|(_, outcome)| outcome.report.clone())
    });
    let canvas = Canvas::new(move |pen, [_, height]| {
        let ((sheet, length), Some(report)) = (scale.get(), &*report.read()) else { return Ok(()) };
        let y = |share: f32| height - 4.0 - f64::from(share.min(1.0)) * (height - 10.0);
        let ends = report.plot.iter().skip(1).map(|moment| moment.at_ms).chain([length]);
        for (moment, end_ms) in
            report.plot.iter().zip(ends).filter(|(moment, _)| moment.load_percent > 0.0)
        {
            let (left, top) =
                (sheet.x(moment.at_ms), y(moment.load_percent / 100.0).min(y(0.0) - 1.0));
            pen.set_fill_style_str(if moment.load_percent > 100.0 { BAD } else { INFO });
            pen.set_global_alpha(0.45);
            pen.fill_rect(left.round(), top, sheet.x(end_ms).round() - left.round(), y(0.0) - top);
        }
        let peak_ma = (report.power.peak_ma as f32).max(0.01);
        let point =
            |Moment { at_ms, ma, .. }: &Moment| pen.line_to(sheet.x(*at_ms), y(ma / peak_ma));
        pen.set_global_alpha(1.0);
        pen.set_line_width(1.5);
        pen.set_stroke_style_str(CURRENT);
        pen.begin_path();
        report.plot.iter().for_each(point);
        report.plot.last().inspect(|last| pen.line_to(sheet.x(length), y(last.ma / peak_ma)));
        pen.stroke();
        Ok(())
    });
    let peak = move |text: fn(&PatternReport) -> String| move || report.read().as_ref().map(text);
    view! {
        <div class="legend">
            <span style:color=INFO>"Bus"</span>
            <span>{peak(|report| format!("{:.0} % peak", report.traffic.peak_load_percent))}</span>
            <span style:color=CURRENT>"Current"</span>
            <span>{peak(|report| format!("{:.0} mA peak", report.power.peak_ma))}</span>
        </div>
        <div class="plot">{canvas.view("", "Bus load and current")}</div>
    }
    .into_any()
}
