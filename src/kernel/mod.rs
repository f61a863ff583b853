//! The Jupyter kernel: a front end to a session, as the shell is.
//!
//! A session stays on its thread, so `worker` runs it on the main one, while `sockets` keeps answering
//! heartbeats and interrupts on another. `wire` has the signed messages that pass between them and Jupyter.

mod sockets;
mod wire;
mod worker;

use std::path::{Path, PathBuf};

use serde_json::json;

use crate::session::Session;

const NAME: &str = "ctlforget";

/// Serves the connection file until Jupyter shuts the kernel down.
pub fn run(connection_file: &Path) -> Result<(), String> {
    let connection = sockets::Connection::read(connection_file)
        .map_err(|reason| format!("cannot use `{}`: {reason}", connection_file.display()))?;
    let session = Session::new();
    let interrupt = session.interrupt_handle();
    // Jupyter sends a message, but other clients send the signal.
    let _ = ctrlc::set_handler(move || interrupt.interrupt());
    let (requests, outbox, thread) = sockets::open(connection, session.interrupt_handle())?;
    worker::serve(session, &requests, outbox);
    thread.join().map_err(|_| "the sockets failed".to_owned())
}

/// Registers this program as a kernel for the user, and gives the folder of its description.
pub fn install() -> Result<PathBuf, String> {
    let own = match () {
        () if cfg!(target_os = "macos") => dirs::home_dir().map(|home| home.join("Library/Jupyter")),
        () => dirs::data_dir().map(|data| data.join("jupyter")),
    };
    let data =
        std::env::var_os("JUPYTER_DATA_DIR").filter(|path| !path.is_empty()).map(PathBuf::from).or(own);
    let folder = data.ok_or("there is no home folder; set JUPYTER_DATA_DIR")?.join("kernels").join(NAME);
    let write = || {
        let description = json!({
            "argv": [std::env::current_exe()?.to_string_lossy(), "--kernel", "{connection_file}"],
            "display_name": NAME,
            "language": "ctl",
            "interrupt_mode": "message",
        });
        std::fs::create_dir_all(&folder)?;
        std::fs::write(folder.join("kernel.json"), format!("{description:#}\n"))
    };
    write().map_err(|error| format!("cannot write to `{}`: {error}", folder.display()))?;
    Ok(folder)
}
