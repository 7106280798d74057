//! The notes and their controller.

use std::sync::{Mutex, MutexGuard, PoisonError};

use conneg::{Representable, formatters};
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize, Representable)]
pub struct Note {
    text: String,
    #[serde(default)]
    done: bool,
}

#[derive(Default)]
pub struct Notebook(Mutex<Vec<Note>>);

impl Notebook {
    fn notes(&self) -> MutexGuard<'_, Vec<Note>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[formatters(Json, Xml, Csv, Form)]
pub mod handlers {
    use actix_web::web::{Data, Path};
    use actix_web::{get, post};
    use conneg::{Content, Reply};

    use super::{Note, Notebook};

    #[get("/notes")]
    pub async fn list(notebook: Data<Notebook>) -> Vec<Note> {
        notebook.notes().clone()
    }

    #[get("/notes/{position}")]
    pub async fn one(position: Path<usize>, notebook: Data<Notebook>) -> Option<Note> {
        notebook.notes().get(*position).cloned()
    }

    #[post("/notes")]
    pub async fn add(notebook: Data<Notebook>, Content(note): Content<Note>) -> Reply<Note> {
        let mut notes = notebook.notes();
        notes.push(note.clone());
        Reply::created(format!("/notes/{}", notes.len() - 1), note)
    }
}
