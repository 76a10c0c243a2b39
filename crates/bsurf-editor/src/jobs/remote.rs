//! Running tasks in a second Web Worker, which shares no memory with this one. It is sent the model's files
//! once, and a drawing with each task. `web/page/helper.js` carries both ways.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use bsurf::{Progress, Traced};
use bsurf_io::editing::{files, save_drawing_alone};
use bsurf_io::job::Open;
use bsurf_io::{DrawingFile, Model};
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;
use web_time::Instant;

use super::{LastMade, Reply, Request, Task, wire};
use crate::platform::{Sent, fail};

const DRAWING: &str = "/job/drawing.bsurf";
/// A task that has been overtaken may go on for this long. Only ending its worker stops it, and the next one must open the model again.
const PATIENCE: Duration = Duration::from_millis(800);
/// How often the editor looks at work that goes on.
const GLANCE: Duration = Duration::from_millis(150);

#[wasm_bindgen]
extern "C" {
    /// Sets a file aside for the next `ask`.
    #[wasm_bindgen(js_namespace = helper, js_name = sendFile)]
    fn send_file(path: &str, bytes: Vec<u8>);
    #[wasm_bindgen(js_namespace = helper)]
    fn ask(order: &str);
    /// The reply, if it has come. It throws if the worker has crashed.
    #[wasm_bindgen(js_namespace = helper, js_name = takeReply, catch)]
    fn take_reply() -> Result<Option<Vec<u8>>, JsValue>;
    /// Ends the worker. The next `ask` starts another.
    #[wasm_bindgen(js_namespace = helper)]
    fn stop();
}

#[derive(Serialize, Deserialize)]
struct Order {
    task: Task,
    /// Whether the model is another than that of the last order.
    is_new_model: bool,
}

/// As a `Worker` of the desktop: the newest request wins.
pub struct Runner {
    context: egui::Context,
    /// The number of the last request, counting from one.
    pub submitted: u64,
    waiting: Option<Request>,
    /// The number of the request that runs, and since when.
    running: Option<(u64, Instant)>,
    /// What the other worker has.
    model: Option<Arc<Model>>,
    sent: Sent,
}

pub fn runner(context: &egui::Context) -> Runner {
    Runner { context: context.clone(), submitted: 0, waiting: None, running: None, model: None, sent: Sent::default() }
}

impl Runner {
    pub fn submit(&mut self, request: Request) {
        self.submitted += 1;
        self.waiting = Some(request);
        self.context.request_repaint();
    }

    pub fn cancel(&mut self) {
        self.waiting = None;
        if self.running.is_some() {
            self.end_worker();
        }
    }

    fn end_worker(&mut self) {
        stop();
        self.running = None;
        self.model = None;
        self.sent = Sent::default();
    }

    pub fn poll(&mut self) -> Option<(u64, Result<Reply, String>)> {
        if let Some((number, since)) = self.running {
            self.context.request_repaint_after(GLANCE);
            match (take_reply(), &self.model) {
                (Ok(Some(bytes)), Some(model)) => {
                    self.running = None;
                    return Some((number, wire::unpack(&bytes, model)));
                }
                (Err(_), _) => {
                    self.end_worker();
                    return Some((number, Err(CRASHED.into())));
                }
                _ if self.waiting.is_some() && since.elapsed() > PATIENCE => self.end_worker(),
                _ => return None,
            }
        }
        let request = self.waiting.take()?;
        self.send(request).err().map(|cause| (self.submitted, Err(cause)))
    }

    fn send(&mut self, Request { model, drawing, task, .. }: Request) -> Result<(), String> {
        save_drawing_alone(Path::new(DRAWING), &model, &drawing).map_err(|cause| cause.to_string())?;
        self.sent.update(&model.files().map(PathBuf::from).chain([DRAWING.into()]).collect(), send_file);
        let is_new_model = self.model.as_ref().is_none_or(|own| !Arc::ptr_eq(own, &model));
        ask(&serde_json::to_string(&Order { task, is_new_model }).map_err(|cause| cause.to_string())?);
        self.model = Some(model);
        self.running = Some((self.submitted, Instant::now()));
        self.context.request_repaint_after(GLANCE);
        Ok(())
    }

    /// Only that it works, if that has taken long enough to be worth telling.
    pub fn progress(&self) -> Option<Progress> {
        self.running.filter(|(_, since)| since.elapsed() > GLANCE).map(|_| Progress::default())
    }
}

impl Drop for Runner {
    fn drop(&mut self) {
        stop();
    }
}

const CRASHED: &str = "this needs more memory than a browser gives a page. The desktop editor has no such limit";

/// What the second worker keeps from one order to the next.
#[derive(Default)]
struct Kept {
    model: Option<Arc<Model>>,
    traced: Traced,
    last: LastMade,
}

thread_local! {
    static KEPT: RefCell<Kept> = RefCell::default();
}

/// Carries out an order in the second worker, whose files were added. Returns the reply.
#[wasm_bindgen]
pub fn serve(order: &str) -> Result<Vec<u8>, JsError> {
    std::panic::set_hook(Box::new(|panic| fail(&panic.to_string())));
    let order: Order = serde_json::from_str(order)?;
    Ok(KEPT.with_borrow_mut(|kept| kept.serve(order).unwrap_or_else(|cause| wire::pack_failure(&cause.to_string()))))
}

impl Kept {
    fn serve(&mut self, Order { task, is_new_model }: Order) -> bsurf_io::Result<Vec<u8>> {
        if is_new_model {
            *self = Self::default();
        }
        let file = DrawingFile::read(DRAWING)?;
        files().remove(Path::new(DRAWING));
        let model = match self.model.clone() {
            Some(model) => model,
            None => Arc::new(Open::default().mesh_of(&file)?.prepare()?),
        };
        self.model = Some(model.clone());
        let (drawing, _) = file.attach(&model)?;
        self.traced = self.traced.updated(model.surface(), &drawing);
        let request = Request { model: model.clone(), drawing, traced: self.traced.clone(), task };
        Ok(wire::pack(request.run(&mut self.last)?, &model)?)
    }
}
