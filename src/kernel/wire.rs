//! Jupyter's messages, and their signed frames.

use hmac::{Hmac, KeyInit, Mac};
use serde_json::{Value, json};
use sha2::Sha256;

use super::zmtp::Frames;
use crate::formats::ipynb::KERNEL;

pub const PROTOCOL: &str = "5.3";
const DELIMITER: &[u8] = b"<IDS|MSG>";

#[derive(Clone)]
pub struct Message {
    /// The frames before the delimiter: a topic, or the way back through a proxy.
    route: Frames,
    header: Value,
    parent: Value,
    pub content: Value,
}

impl Message {
    pub fn kind(&self) -> &str {
        self.header["msg_type"].as_str().unwrap_or_default()
    }

    /// A message that this one has caused.
    pub fn child(&self, kind: &str, content: Value) -> Self {
        let header = json!({
            "msg_id": format!("{:032x}", fastrand::u128(..)),
            "session": format!("{KERNEL}-{}", std::process::id()),
            "username": KERNEL,
            "date": humantime::format_rfc3339_micros(std::time::SystemTime::now()).to_string(),
            "msg_type": kind,
            "version": PROTOCOL,
        });
        Self { route: self.route.clone(), header, parent: self.header.clone(), content }
    }

    pub fn reply(&self, content: Value) -> Self {
        self.child(&self.kind().replace("_request", "_reply"), content)
    }

    pub fn status(&self, state: &str) -> Self {
        self.child("status", json!({"execution_state": state}))
    }

    /// A broadcast goes by its kind.
    pub fn for_all(self) -> Self {
        Self { route: vec![self.kind().to_owned().into()], ..self }
    }
}

/// With an empty key, nothing is signed.
pub struct Signer(Option<Hmac<Sha256>>);

impl Signer {
    pub fn new(key: &str) -> Self {
        Self(Hmac::new_from_slice(key.as_bytes()).ok().filter(|_| !key.is_empty()))
    }

    fn over(&self, parts: &[Vec<u8>]) -> Option<Hmac<Sha256>> {
        self.0.clone().map(|start| parts.iter().fold(start, |mac, part| mac.chain_update(part)))
    }

    pub fn encode(&self, message: Message) -> Frames {
        let parts = [message.header, message.parent, json!({}), message.content]
            .map(|part| part.to_string().into_bytes());
        let signature =
            self.over(&parts).map_or(String::new(), |mac| hex::encode(mac.finalize().into_bytes()));
        message.route.into_iter().chain([DELIMITER.into(), signature.into()]).chain(parts).collect()
    }

    /// None if the frames are no message, or its signature is wrong.
    pub fn decode(&self, frames: &[Vec<u8>]) -> Option<Message> {
        let (route, rest) = frames.split_at(frames.iter().position(|frame| frame == DELIMITER)?);
        let signature = rest.get(1)?;
        let parts = rest.get(2..6)?;
        if let Some(mac) = self.over(parts) {
            mac.verify_slice(&hex::decode(signature).ok()?).ok()?;
        }
        let part = |index: usize| serde_json::from_slice(&parts[index]).ok().filter(Value::is_object);
        Some(Message { route: route.to_vec(), header: part(0)?, parent: part(1)?, content: part(3)? })
    }
}
