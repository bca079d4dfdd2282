//! Keeps the preview and the report up with the editor, and the clock running.

use std::sync::Arc;
use std::time::Duration;

use gloo_timers::future::sleep;
use glowline_editor::jobs::Job;
use glowline_editor::viewer::Viewer;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::app::{App, Built};
use super::browser::{every_frame, now};

/// How long an edit must stand before it is reported on.
const SETTLE: Duration = Duration::from_millis(120);
/// A job that an edit has outdated gets this long to end, since a new worker takes time to start.
const PATIENCE_MS: f64 = 400.0;
/// The most that the simulated chips may take of one frame.
const SLICE_MS: f64 = 25.0;

pub fn run(app: App) {
    compile_edits(app);
    review_builds(app);
    let behind = RwSignal::new(false);
    Effect::new(move |_| {
        let (built, envelope) = (app.built.get(), app.sound.get().0);
        let viewer = built.and_then(|built| {
            Viewer::new(&built.project.board, built.program.to_vec(), envelope).ok()
        });
        app.viewer.set_value(viewer);
        behind.set(true);
    });
    Effect::new(move |_| {
        let (clock, until) = (app.clock.get(), now() + SLICE_MS);
        behind.track();
        let levels = match &mut *app.viewer.write_value() {
            Some(viewer) => viewer.levels(clock, || now() > until),
            None => Some(Vec::new()),
        };
        *behind.write_untracked() = levels.is_none();
        if let Some(levels) = levels {
            app.levels.set(levels);
        }
    });
    every_frame(move |ms| {
        if app.playing.get_untracked() && app.dialog.read_untracked().is_none() {
            let editor = app.editor.read_untracked();
            app.clock.write().advance(editor.draft.pattern(), editor.tools.region.as_ref(), ms);
        } else if behind.get_untracked() {
            behind.notify();
        }
        true
    });
}

fn compile_edits(app: App) {
    let (tasks, started) = (app.tasks, StoredValue::new(0.0));
    let compile = move || async move {
        loop {
            started.set_value(now());
            let (version, project) =
                (app.version.get_untracked(), app.editor.read_untracked().draft.open_alone());
            let outcome = tasks.preview.run(&Job::Preview(project.clone()), None).await;
            let is_current = version == app.version.get_untracked();
            if is_current || outcome.is_some() {
                let outcome = outcome.unwrap_or(Err(
                    "Compiling was cancelled. The next edit starts it again.".into(),
                ));
                app.problem.set(outcome.as_ref().err().cloned());
                app.built.set(
                    outcome
                        .ok()
                        .map(|outcome| Arc::new(Built { project, program: outcome.bytes.into() })),
                );
            }
            if is_current {
                return tasks.compiling.set(false);
            }
        }
    };
    Effect::new(move |_| {
        app.version.track();
        if !tasks.compiling.get_untracked() {
            tasks.compiling.set(true);
            spawn_local(compile());
        } else {
            let job = started.get_value();
            let stop = move || {
                if started.get_value() == job {
                    tasks.preview.stop()
                }
            };
            set_timeout(stop, Duration::from_millis((job + PATIENCE_MS - now()) as u64));
        }
    });
}

fn review_builds(app: App) {
    Effect::new(move |_| {
        let Some(built) = app.built.get() else { return app.review.set(None) };
        let version = app.version.get_untracked();
        spawn_local(async move {
            sleep(SETTLE).await;
            if version == app.version.get_untracked() && !app.tasks.compiling.get_untracked() {
                let project = app.built.get_untracked().unwrap_or(built).project.clone();
                if let Some(outcome) = app.tasks.review.run(&Job::Review(project), None).await {
                    app.review.set(outcome.ok().map(|outcome| (version, outcome)));
                }
            }
        });
    });
}
