//! The warnings that mark the Report tab and stand in the Export dialog.

mod support;

use glowline_editor::Action::{AddPattern, ToggleSolo};
use glowline_editor::cautions::with_report;
use glowline_editor::jobs::{Job, Outcome, decode, work};
use glowline_pattern::project::Template;
use support::User;

fn run(job: Job) -> Outcome {
    decode(&work(&job.encode(), &[], &mut |_| ())).unwrap()
}

fn count(sentences: &[String], word: &str) -> usize {
    sentences.iter().filter(|sentence| sentence.to_lowercase().contains(word)).count()
}

#[test]
fn flashes_mark_their_own_pattern_and_every_export() {
    // Ten flashes a second.
    let mut user = User::with_keys(Template::Mono3216, 2000, (0..=40).map(|key| key * 50));
    let review = |user: &User| run(Job::Review(user.0.draft.open_alone())).warnings;
    assert_eq!(count(&review(&user), "flashes"), 1);
    assert_eq!(review(user.act([AddPattern])), [""; 0]);

    user.add("Breathe").add("Breathe").act([ToggleSolo(0)]);
    let report = run(Job::Report(user.project().clone())).whole;
    let shown = with_report(user.project(), report.as_ref());
    assert_eq!([count(&shown, "flashes"), count(&shown, "solo")], [1, 1], "{shown:?}");
    assert_eq!(count(&with_report(user.project(), None), "solo"), 1);
}
