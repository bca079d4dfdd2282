//! Runs jobs off the page's thread.

use futures_channel::oneshot;
use glowline_editor::jobs::{self, Job, Outcome};
use js_sys::{Array, Function, Uint8Array};
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{File, MessageEvent, WorkerOptions, WorkerType};

use super::browser::describe;

/// What `worker.js` calls.
#[wasm_bindgen]
pub fn work(job: &[u8], file: &[u8], progress: &Function) -> Vec<u8> {
    jobs::work(job, file, &mut |frames| {
        if frames % 128 == 0 {
            drop(progress.call1(&JsValue::NULL, &frames.into()));
        }
    })
}

type Listener = Closure<dyn FnMut(MessageEvent)>;

/// A thread that runs one job at a time. It starts at its first job, and again after it is stopped.
#[derive(Clone, Copy)]
pub struct Worker {
    thread: StoredValue<Option<(web_sys::Worker, Listener)>, LocalStorage>,
    reply: StoredValue<Option<oneshot::Sender<JsValue>>, LocalStorage>,
    /// How many frames its import has read.
    pub frames: RwSignal<u32>,
}

impl Worker {
    pub fn new() -> Self {
        Self {
            thread: StoredValue::new_local(None),
            reply: StoredValue::new_local(None),
            frames: RwSignal::new(0),
        }
    }

    /// Stops any job that still runs, and runs this one. It gives nothing if it is stopped itself.
    pub async fn run(self, job: &Job, file: Option<&File>) -> Option<Result<Outcome, String>> {
        self.stop();
        let (sender, reply) = oneshot::channel();
        let message = Array::of2(&Uint8Array::from(&job.encode()[..]), &file.cloned().into());
        if let Err(error) = self.thread().and_then(|thread| thread.post_message(&message)) {
            return Some(Err(describe(&error)));
        }
        self.frames.set(0);
        self.reply.set_value(Some(sender));
        Some(match reply.await.ok()?.dyn_into::<Uint8Array>() {
            Ok(bytes) => jobs::decode(&bytes.to_vec()),
            Err(error) => {
                self.end_thread();
                Err(format!("The work failed, perhaps for lack of memory: {}.", describe(&error)))
            }
        })
    }

    pub fn stop(self) {
        if self.reply.write_value().take().is_some() {
            self.end_thread();
        }
    }

    fn end_thread(self) {
        if let Some((thread, _listener)) = self.thread.write_value().take() {
            thread.set_onmessage(None);
            thread.set_onerror(None);
            thread.terminate();
        }
    }

    fn thread(self) -> Result<web_sys::Worker, JsValue> {
        if let Some((thread, _)) = &*self.thread.read_value() {
            return Ok(thread.clone());
        }
        let options = WorkerOptions::new();
        options.set_type(WorkerType::Module);
        let thread = web_sys::Worker::new_with_options(&super::site::url("worker.js"), &options)?;
        let listener = Listener::new(move |event: MessageEvent| match event.data().as_f64() {
            Some(frames) => self.frames.set(frames as u32),
            None => drop(self.reply.write_value().take().map(|reply| reply.send(event.data()))),
        });
        thread.set_onmessage(Some(listener.as_ref().unchecked_ref()));
        thread.set_onerror(Some(listener.as_ref().unchecked_ref()));
        self.thread.set_value(Some((thread.clone(), listener)));
        Ok(thread)
    }
}

/// The workers, and what a user is waiting for.
#[derive(Clone, Copy)]
pub struct Tasks {
    pub preview: Worker,
    pub review: Worker,
    /// For the report on the whole project.
    pub whole: Worker,
    /// For the programs of a bridge that has older firmware.
    pub bridge: Worker,
    /// For what a user asks for: imports, exports and whole programs.
    pub errand: Worker,
    pub compiling: RwSignal<bool>,
    pub doing: RwSignal<Option<&'static str>>,
}

impl Tasks {
    pub fn new() -> Self {
        let [preview, review, whole, bridge, errand] = [(); 5].map(|()| Worker::new());
        Self {
            preview,
            review,
            whole,
            bridge,
            errand,
            compiling: RwSignal::default(),
            doing: RwSignal::default(),
        }
    }

    /// Runs an errand, with a bar that can cancel it.
    pub async fn run(
        self,
        doing: &'static str,
        job: &Job,
        file: Option<&File>,
    ) -> Option<Result<Outcome, String>> {
        self.doing.set(Some(doing));
        let outcome = self.errand.run(job, file).await?;
        self.doing.set(None);
        Some(outcome)
    }

    pub fn cancel(self) {
        self.errand.stop();
        self.doing.set(None);
    }
}
