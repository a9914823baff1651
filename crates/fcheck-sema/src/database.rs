//! The salsa database.

use fcheck_syntax::Features;
use salsa::Setter;

use crate::activity::{Activity, Recorder};
use crate::input::Settings;
use crate::semantics::ReadLog;
use crate::sources::ScriptNames;

#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Self>,
    recorder: Recorder,
    read_log: ReadLog,
    script_names: ScriptNames,
}

#[salsa::db]
impl salsa::Database for Database {}

impl Default for Database {
    fn default() -> Database {
        let recorder = Recorder::default();
        let storage = salsa::Storage::new(Some(Box::new(recorder.listener())));
        let db = Database {
            storage,
            recorder,
            read_log: ReadLog::default(),
            script_names: ScriptNames::default(),
        };
        let _ = Settings::builder(false, Features::empty(), Vec::new(), None, None)
            .durability(salsa::Durability::HIGH)
            .new(&db);
        db
    }
}

impl Database {
    /// What ran since the last call.
    pub fn take_activity(&self) -> Activity {
        self.recorder.take(self)
    }

    pub(crate) fn read_log(&self) -> &ReadLog {
        &self.read_log
    }

    pub(crate) fn script_names(&self) -> &ScriptNames {
        &self.script_names
    }

    pub fn set_strict(&mut self, strict: bool) {
        let settings = Settings::get(self);
        if settings.strict(self) != strict {
            settings.set_strict(self).to(strict);
            self.read_log.clear();
        }
    }
}
