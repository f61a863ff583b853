//! ZeroMQ's protocol on a stream, in version 3.0 and without encryption (RFC 23 of ZeroMQ).

use std::io::{self, Read, Write};

pub type Frames = Vec<Vec<u8>>;

const GREETING_LENGTH: usize = 64;
const VERSION: [u8; 2] = [3, 0];
const MECHANISM: &[u8] = b"NULL\0";

/// The flags of a frame.
const MORE: u8 = 1;
const LONG: u8 = 2;
const COMMAND: u8 = 4;

/// A command starts with the length of its name.
const READY: &[u8] = b"\x05READY";
const PING: &[u8] = b"\x04PING";
const PONG: &[u8] = b"\x04PONG";

#[derive(Clone, Copy)]
pub enum SocketType {
    Router,
    Publisher,
    Replier,
}

pub enum Incoming {
    Message(Frames),
    /// The peer wants to know that the connection is alive. These bytes tell it so.
    Ping(Vec<u8>),
}

fn push_frame(bytes: &mut Vec<u8>, flags: u8, body: &[u8]) {
    match u8::try_from(body.len()) {
        Ok(length) => bytes.extend([flags, length]),
        Err(_) => bytes.extend([flags | LONG].into_iter().chain((body.len() as u64).to_be_bytes())),
    }
    bytes.extend_from_slice(body);
}

fn command(parts: &[&[u8]]) -> Vec<u8> {
    let mut bytes = Vec::new();
    push_frame(&mut bytes, COMMAND, &parts.concat());
    bytes
}

pub fn encode(frames: &[Vec<u8>]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (index, frame) in frames.iter().enumerate() {
        push_frame(&mut bytes, if index + 1 < frames.len() { MORE } else { 0 }, frame);
    }
    bytes
}

fn read_array<const N: usize>(input: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes).map(|()| bytes)
}

/// Its flags and its body.
fn read_frame(input: &mut impl Read) -> io::Result<(u8, Vec<u8>)> {
    let [flags] = read_array(input)?;
    let length = match flags & LONG {
        0 => u8::from_be_bytes(read_array(input)?).into(),
        _ => u64::from_be_bytes(read_array(input)?),
    };
    // Memory grows with what arrives, and not with what is announced.
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    if body.len() as u64 == length { Ok((flags, body)) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
}

/// Exchanges greetings. The peer's own `READY` is passed over later, like any command that needs no answer.
pub fn greet(input: &mut impl Read, output: &mut impl Write, socket: SocketType) -> io::Result<()> {
    let mut greeting = [&[0xFF, 0, 0, 0, 0, 0, 0, 0, 0, 0x7F][..], &VERSION, MECHANISM].concat();
    greeting.resize(GREETING_LENGTH, 0);
    output.write_all(&greeting)?;
    let answer: [u8; GREETING_LENGTH] = read_array(input)?;
    if answer[0] != greeting[0] || answer[10] < VERSION[0] || !answer[12..].starts_with(MECHANISM) {
        return Err(io::ErrorKind::InvalidData.into());
    }
    let name: &[u8] = match socket {
        SocketType::Router => b"ROUTER",
        SocketType::Publisher => b"PUB",
        SocketType::Replier => b"REP",
    };
    output.write_all(&command(&[READY, b"\x0BSocket-Type", &(name.len() as u32).to_be_bytes(), name]))
}

pub fn read(input: &mut impl Read) -> io::Result<Incoming> {
    let mut frames = Vec::new();
    loop {
        let (flags, body) = read_frame(input)?;
        if flags & COMMAND == 0 {
            frames.push(body);
            if flags & MORE == 0 {
                return Ok(Incoming::Message(frames));
            }
        } else if let Some([_, _, context @ ..]) = body.strip_prefix(PING) {
            return Ok(Incoming::Ping(command(&[PONG, context])));
        }
    }
}
