//! The Jupyter kernel: a front end to a session, as the shell is.
//!
//! A session stays on its thread, so `worker` runs it on the main one, while `channels` keeps answering
//! heartbeats and interrupts on others. `wire` has Jupyter's signed messages, and `sockets` carries them.

mod channels;
mod connection;
mod display;
#[cfg(unix)]
mod parent;
mod sockets;
mod wire;
mod worker;
mod zmtp;

use std::path::{Path, PathBuf};

use serde_json::json;

use crate::formats::ipynb::{KERNEL, LANGUAGE};
use crate::session::Session;
use channels::Channels;
use connection::Connection;

/// Serves the connection file until Jupyter shuts the kernel down, or dies.
pub fn run(connection_file: &Path) -> Result<(), String> {
    let connection = Connection::read(connection_file)
        .map_err(|reason| format!("cannot use `{}`: {reason}", connection_file.display()))?;
    let session = Session::new();
    let interrupt = session.interrupt_handle();
    // Jupyter sends a message, but other clients send the signal.
    let _ = ctrlc::set_handler(move || interrupt.interrupt());
    let (channels, inbox) = Channels::open(connection, session.interrupt_handle())?;
    #[cfg(unix)]
    {
        let channels = channels.clone();
        parent::on_death(move || channels.end());
    }
    worker::serve(session, &channels, inbox);
    channels.flush();
    Ok(())
}

/// Registers this program as a kernel for the user, and gives the folder of its description.
pub fn install() -> Result<PathBuf, String> {
    let own = match () {
        () if cfg!(target_os = "macos") => dirs::home_dir().map(|home| home.join("Library/Jupyter")),
        () => dirs::data_dir().map(|data| data.join("jupyter")),
    };
    let data =
        std::env::var_os("JUPYTER_DATA_DIR").filter(|path| !path.is_empty()).map(PathBuf::from).or(own);
    let folder = data.ok_or("there is no home folder; set JUPYTER_DATA_DIR")?.join("kernels").join(KERNEL);
    let write = || {
        let description = json!({
            "argv": [std::env::current_exe()?.to_string_lossy(), "--kernel", "{connection_file}"],
            "display_name": KERNEL,
            "language": LANGUAGE,
            "interrupt_mode": "message",
        });
        std::fs::create_dir_all(&folder)?;
        std::fs::write(folder.join("kernel.json"), format!("{description:#}\n"))
    };
    write().map_err(|error| format!("cannot write to `{}`: {error}", folder.display()))?;
    Ok(folder)
}
