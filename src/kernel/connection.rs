//! The file in which Jupyter tells a kernel where to listen, and how to sign.

use std::path::Path;

use serde_json::Value;

use super::sockets::Address;
use super::wire::Signer;

pub struct Connection {
    pub shell: Address,
    pub control: Address,
    pub stdin: Address,
    pub iopub: Address,
    pub heartbeat: Address,
    pub signer: Signer,
}

impl Connection {
    pub fn read(path: &Path) -> Result<Self, String> {
        let text = std::fs::read_to_string(path).map_err(|error| error.to_string())?;
        let file: Value = serde_json::from_str(&text).map_err(|error| error.to_string())?;
        let field = |name: &str| file[name].as_str().ok_or(format!("it has no `{name}`"));
        if !field("key")?.is_empty() && field("signature_scheme").is_ok_and(|scheme| scheme != "hmac-sha256")
        {
            return Err("the only signature scheme supported is hmac-sha256".into());
        }
        let address = |name: &str| {
            let port = file[name].as_u64().and_then(|port| u16::try_from(port).ok());
            let port = port.ok_or(format!("it has no `{name}`"))?;
            match (field("transport").unwrap_or("tcp"), field("ip")?) {
                ("ipc", stem) => Ok(Address::Ipc(format!("{stem}-{port}").into())),
                ("tcp", host) => Ok(Address::Tcp { host: host.trim_matches(['[', ']']).into(), port }),
                (other, _) => Err(format!("the transport `{other}` is not supported")),
            }
        };
        Ok(Self {
            shell: address("shell_port")?,
            control: address("control_port")?,
            stdin: address("stdin_port")?,
            iopub: address("iopub_port")?,
            heartbeat: address("hb_port")?,
            signer: Signer::new(field("key")?),
        })
    }
}
