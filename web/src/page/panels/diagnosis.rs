//! Which chips answer, and which LEDs are open or shorted.

use glowline_pattern::project::{Chip, Part};
use glowline_sim::LedFault;
use leptos::html;
use leptos::prelude::*;

use crate::page::app::App;
use crate::page::link::{Kind, Link};
use crate::page::widgets::{button, hint, live, matrix, row, section, warning};

pub fn diagnosis(app: App, link: Link) -> AnyView {
    let addresses = Memo::new(move |_| app.addresses());
    let matrices = move || {
        addresses.get().into_iter().filter(|&address| Chip::at(address) == Some(Chip::Is31fl3723))
    };
    let (present, tested) = (RwSignal::new(None::<Vec<u8>>), RwSignal::new(Vec::<u8>::new()));
    let scan = move || {
        link.request(async move |remote| {
            remote.client.scan().await.map(|scan| drop(present.try_set(Some(scan.present))))
        })
    };
    let diagnose = move || {
        let chips: Vec<u8> = untrack(matrices).collect();
        link.request(async move |remote| {
            let mut found = Vec::new();
            for &address in &chips {
                let faults = remote.client.diagnose(address).await?;
                for (rows, is_short) in [(faults.open, false), (faults.short, true)] {
                    found.extend(
                        (0..192)
                            .filter(|dot| rows[dot / 16] >> (dot % 16) & 1 == 1)
                            .map(|dot| (address, dot, is_short)),
                    );
                }
            }
            app.faults.set(found);
            tested.try_set(chips);
            Ok(())
        });
    };
    let has_leds = app.watch(|editor| !editor.draft.leds.is_empty());
    let can_break = move || link.kind.get() == Some(Kind::Virtual) && has_leds.get();
    let buttons = vec![
        button("Scan", scan),
        live(move || matrices().next().map(|_| button("Find open and shorted LEDs", diagnose))),
        live(move || {
            can_break().then(|| {
                button("Break the selected LEDs", move || break_selected(app, link).unwrap_or(()))
            })
        }),
    ];
    let answers = live(move || {
        let (present, wanted) = (present.get()?, addresses.get());
        let answer = |&address: &u8| match Chip::at(address).filter(|_| wanted.contains(&address)) {
            Some(chip) => hint(format!("0x{address:02X}: {} family answers.", chip.name())),
            None => {
                warning(format!("0x{address:02X} answers, but is not on this project's board."))
            }
        };
        let silent = wanted.iter().filter(|address| !present.contains(address));
        let silent = silent.map(|address| {
            warning(format!("0x{address:02X} does not answer. Check its power, wiring and straps."))
        });
        Some(present.iter().map(answer).chain(silent).collect_view().into_any())
    });
    let maps = live(move || {
        Some(tested.get().into_iter().map(|address| map(app, address)).collect_view().into_any())
    });
    // What was found comes into view, since the panel is longer than most windows.
    let end = NodeRef::<html::Div>::new();
    Effect::new(move |_| {
        let has_results = present.read().is_some() | !tested.read().is_empty();
        let end = end.get().filter(|_| has_results)?;
        request_animation_frame(move || end.scroll_into_view_with_bool(false));
        Some(())
    });
    let results = view! { <div class="results" node_ref=end>{answers}{maps}</div> };
    section("Diagnosis", vec![row("buttons", buttons), results.into_any()])
}

fn break_selected(app: App, link: Link) -> Option<()> {
    let (draft, bridge) = (&app.editor.read_untracked().draft, link.simulated.get_value()?);
    for output in
        draft.project.board.outputs().into_iter().filter(|output| draft.leds.contains(&output.led))
    {
        let chip = bridge.bus().chip(draft.project.board.chips.get(output.chip)?.address.0)?;
        chip.set_fault(output.channel, Some(LedFault::Open));
    }
    Some(())
}

/// A place that has no LED reads as open, and is no fault.
fn map(app: App, address: u8) -> AnyView {
    let (board, faults) = (&app.editor.read_untracked().draft.project.board, app.faults.read());
    let mut fitted = board.outputs();
    fitted.retain(|output| {
        board.chips.get(output.chip).is_some_and(|chip| chip.address.0 == address)
    });
    let state = |dot: usize| match [true, false]
        .map(|is_short| faults.contains(&(address, dot, is_short)))
    {
        [true, _] => "shorted",
        _ if fitted.iter().all(|output| output.channel != dot) => "empty",
        [_, true] => "open",
        _ => "sound",
    };
    let chip = board.chips.iter().find(|chip| chip.address.0 == address);
    let part = chip.map_or(Part::new(Chip::Is31fl3723), |chip| chip.part);
    let states: Vec<&str> = part.model().channels().map(state).collect();
    let [open, shorted] =
        ["open", "shorted"].map(|wanted| states.iter().filter(|state| **state == wanted).count());
    let dot = |(dot, state): (usize, &'static str)| {
        view! { <i class=state title=format!("{}: {state}", part.channel_name(dot))></i> }
            .into_any()
    };
    let summary = hint(format!("0x{address:02X}: {open} open (red), {shorted} shorted (amber)"));
    let dots = part.model().channels().zip(states).map(dot).collect();
    vec![summary, matrix(part.model(), row("fault-map", dots))].into_any()
}
