//! Projects in IndexedDB: an entry for each in one store, and its project file in another.

use glowline_pattern::project::Project;
use idb::{Database, DatabaseEvent, Factory, ObjectStoreParams, TransactionMode};
use js_sys::Uint8Array;
use serde::{Deserialize, Serialize};
use wasm_bindgen::JsValue;

const STORES: [&str; 2] = ["entries", "files"];

/// Stored as JSON text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub id: String,
    pub name: String,
    /// Milliseconds since 1970.
    pub saved_at: f64,
    /// New at each save, so that a tab can tell whether another has saved since.
    pub token: String,
}

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

pub fn random_id() -> String {
    format!("{:016x}", js_sys::Math::random().to_bits())
}

async fn open() -> Outcome<Database> {
    let mut request = Factory::new()?.open("glowline", Some(1))?;
    request.on_upgrade_needed(|event| {
        for (database, name) in event.database().iter().cycle().zip(STORES) {
            // A store that is missing fails its first transaction.
            drop(database.create_object_store(name, ObjectStoreParams::new()));
        }
    });
    Ok(request.await?)
}

fn entry(value: JsValue) -> Option<Entry> {
    serde_json::from_str(&value.as_string()?).ok()
}

/// The latest first.
pub async fn list() -> Outcome<Vec<Entry>> {
    let transaction = open().await?.transaction(&STORES, TransactionMode::ReadOnly)?;
    let values = transaction.object_store(STORES[0])?.get_all(None, None)?.await?;
    let mut entries: Vec<Entry> = values.into_iter().filter_map(entry).collect();
    entries.sort_by(|a, b| b.saved_at.total_cmp(&a.saved_at));
    Ok(entries)
}

pub async fn load(id: &str) -> Outcome<(Project, Entry)> {
    let transaction = open().await?.transaction(&STORES, TransactionMode::ReadOnly)?;
    let found = transaction.object_store(STORES[0])?.get(JsValue::from(id))?.await?.and_then(entry);
    let file = transaction.object_store(STORES[1])?.get(JsValue::from(id))?.await?;
    let (entry, file) = found.zip(file).ok_or("it has been deleted")?;
    Ok((Project::draft_from_json(&Uint8Array::new(&file).to_vec())?, entry))
}

/// Saves over `old`. If another tab has done that first, it saves under a new id instead.
pub async fn save(project: &Project, old: Option<&Entry>) -> Outcome<Entry> {
    let file = Uint8Array::from(&serde_json::to_vec(project)?[..]);
    let database = open().await?;
    let transaction = database.transaction(&STORES, TransactionMode::ReadWrite)?;
    let entries = transaction.object_store(STORES[0])?;
    let mut id = random_id();
    if let Some(old) = old {
        let stored = entries.get(JsValue::from(&old.id))?.await?.and_then(entry);
        if stored.is_none_or(|stored| stored.token == old.token) {
            id.clone_from(&old.id);
        }
    }
    let key = JsValue::from(&id);
    let new =
        Entry { id, name: project.name.clone(), saved_at: js_sys::Date::now(), token: random_id() };
    transaction.object_store(STORES[1])?.put(&file, Some(&key))?;
    entries.put(&serde_json::to_string(&new)?.into(), Some(&key))?;
    let committed = transaction.await?.is_committed();
    database.close();
    if committed { Ok(new) } else { Err("the browser's storage is full".into()) }
}

pub async fn delete(id: &str) -> Outcome<()> {
    let transaction = open().await?.transaction(&STORES, TransactionMode::ReadWrite)?;
    for name in STORES {
        transaction.object_store(name)?.delete(JsValue::from(id))?;
    }
    transaction.await?;
    Ok(())
}

/// What this tab keeps across a reload. A browser may refuse, and then it keeps nothing.
pub fn recall(key: &str) -> Option<String> {
    leptos::prelude::window().session_storage().ok()??.get_item(key).ok()?
}

pub fn remember(key: &str, value: &str) -> Option<()> {
    leptos::prelude::window().session_storage().ok()??.set_item(key, value).ok()
}
