use std::time::Duration;

use glowline_bridge::VirtualBridge;
use glowline_pattern::project::Layout;
use glowline_protocol::client::{Client, LinkError};
use leptos::html::Canvas;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::link::{Usb, Wire};
use super::{App, leds};

#[component]
pub fn BridgePanel(app: App) -> impl IntoView {
    let status = RwSignal::new("Not connected".to_owned());
    // Taken out while a request is under way.
    let client = RwSignal::new_local(None::<Client<Wire>>);
    let simulated = StoredValue::new_local(None::<VirtualBridge>);
    let canvas = NodeRef::<Canvas>::new();
    let fail = move |error: LinkError| status.set(format!("Failed: {error}. {}", error.remedy()));

    let connect = move |virtually: bool| {
        client.set(None);
        let addresses: Vec<u8> =
            app.project.read().board.chips.iter().map(|chip| chip.address.0).collect();
        simulated.set_value(virtually.then(|| VirtualBridge::new(addresses)));
        let attempt = async move {
            let wire = match simulated.get_value() {
                Some(bridge) => Wire::Virtual(bridge),
                None => Wire::Usb(Usb::open(true).await?),
            };
            client.set(Some(Client::connect(wire, (js_sys::Math::random() * 4e9) as u32).await?));
            status.set("Connected".into());
            Ok(())
        };
        spawn_local(async move { attempt.await.unwrap_or_else(fail) });
    };
    let play = move |_| {
        let (Ok(compiled), Some(mut taken)) = (app.compiled.get(), client.write().take()) else {
            return;
        };
        let pattern = app.editor.read().open as u16;
        spawn_local(async move {
            let upload = async {
                taken.upload(&compiled.program, |_| {}).await?;
                taken.play(pattern).await
            };
            upload.await.map_or_else(fail, |()| status.set("Playing".into()));
            client.set(Some(taken));
        });
    };
    let step = Duration::from_millis(20);
    let draw = move || {
        let (bridge, canvas) = (simulated.get_value()?, canvas.get_untracked()?);
        bridge.run_until(bridge.bus().now() + step);
        let board = &app.project.read_untracked().board;
        let levels = glowline_pattern::Meter::new(board, bridge.bus()).levels();
        leds::draw(&canvas, leds::View::new(&canvas, Layout::of(&board.leds)), board, &levels).ok()
    };
    set_interval(move || draw().unwrap_or(()), step);
    view! {
        <section aria-label="Bridge">
            <h2>"Bridge"</h2>
            <div class="buttons">
                <button disabled=!Usb::is_supported() on:click=move |_| connect(false)>"Connect"</button>
                <button on:click=move |_| connect(true)>"Virtual bridge"</button>
                <button class="primary" disabled=move || client.read().is_none() on:click=play>"Play"</button>
            </div>
            <p class="hint" role="status">{status}</p>
            <canvas class="small-leds" node_ref=canvas role="img" aria-label="LEDs of the virtual bridge"></canvas>
        </section>
    }
}
