//! A loopback relay to a test's server, which can fall silent or break as a network does.

use std::io::{Read, Write};
use std::net::{Ipv4Addr, Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::{Database, Url};

const POLL: Duration = Duration::from_millis(5);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    ToServer,
    ToClient,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Cut,
    Silence,
}

/// A fault that comes once `offset` more bytes have passed in one direction.
#[derive(Clone, Copy, Debug)]
pub struct Trap {
    pub fault: Fault,
    pub direction: Direction,
    pub offset: usize,
}

pub struct Proxy {
    /// Reaches the test's database through the proxy.
    pub url: Url,
    state: Arc<State>,
    acceptor: Option<JoinHandle<()>>,
}

#[derive(Default)]
struct State {
    silent: AtomicBool,
    refusing: AtomicBool,
    stopped: AtomicBool,
    sockets: Mutex<Vec<TcpStream>>,
    /// The bytes so far in each direction.
    passed: [AtomicUsize; 2],
    trap: Mutex<Option<Trap>>,
    /// How often the server has answered, and whether a client has spoken since.
    answers: AtomicUsize,
    asked: AtomicBool,
    /// If they are recorded, the bytes that each client has sent.
    sent: Mutex<Option<Vec<Vec<u8>>>>,
}

impl Proxy {
    pub fn start(database: &Database) -> Self {
        let server_port: u16 = database.url.get("Port").parse().unwrap();
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
        listener.set_nonblocking(true).unwrap();
        let url = database.url.with("Port", listener.local_addr().unwrap().port());
        let state = Arc::new(State::default());
        let shared = Arc::clone(&state);
        let acceptor = thread::spawn(move || {
            while !shared.stopped.load(SeqCst) {
                match listener.accept() {
                    Ok(_) if shared.refusing.load(SeqCst) => {}
                    Ok((client, _)) => shared.link(client, server_port),
                    Err(_) => thread::sleep(POLL),
                }
            }
        });
        Self { url, state, acceptor: Some(acceptor) }
    }

    pub fn start_recording(&self) {
        *self.state.sent.lock().unwrap() = Some(Vec::new());
    }

    /// What each client has sent, of those that connected after the recording started.
    pub fn recorded(&self) -> Vec<Vec<u8>> {
        self.state.sent.lock().unwrap().clone().expect("a recording")
    }

    /// Keeps the sockets open, and passes nothing on.
    pub fn fall_silent(&self) {
        self.state.silent.store(true, SeqCst);
    }

    /// Passes on what was held back, and what follows.
    pub fn resume(&self) {
        self.state.silent.store(false, SeqCst);
        self.state.refusing.store(false, SeqCst);
    }

    /// Hangs up on each new connection.
    pub fn refuse(&self) {
        self.state.refusing.store(true, SeqCst);
    }

    /// Breaks the connections made so far.
    pub fn cut(&self) {
        self.state.cut();
    }

    pub fn set_trap(&self, trap: Trap) {
        *self.state.trap.lock().unwrap() = Some(trap);
    }

    pub fn round_trips(&self) -> usize {
        self.state.answers.load(SeqCst)
    }

    pub fn bytes_passed(&self, direction: Direction) -> usize {
        self.state.passed[direction as usize].load(SeqCst)
    }
}

impl State {
    fn cut(&self) {
        for socket in self.sockets.lock().unwrap().drain(..) {
            socket.shutdown(Shutdown::Both).ok();
        }
    }

    /// How many of `length` bytes may pass, and the fault that then comes.
    fn admit(&self, direction: Direction, length: usize) -> (usize, Option<Fault>) {
        self.passed[direction as usize].fetch_add(length, SeqCst);
        let asks = direction == Direction::ToServer;
        if length > 0 && self.asked.swap(asks, SeqCst) && !asks {
            self.answers.fetch_add(1, SeqCst);
        }
        let mut slot = self.trap.lock().unwrap();
        let Some(trap) = slot.as_mut().filter(|trap| trap.direction == direction) else {
            return (length, None);
        };
        if let Some(left) = trap.offset.checked_sub(length) {
            trap.offset = left;
            return (length, None);
        }
        let sprung = (trap.offset, Some(trap.fault));
        *slot = None;
        sprung
    }

    fn link(self: &Arc<Self>, client: TcpStream, server_port: u16) {
        let server = TcpStream::connect((Ipv4Addr::LOCALHOST, server_port)).unwrap();
        let copy = |socket: &TcpStream| socket.try_clone().unwrap();
        self.sockets.lock().unwrap().extend([copy(&client), copy(&server)]);
        let link = self.sent.lock().unwrap().as_mut().map(|sent| {
            sent.push(Vec::new());
            sent.len() - 1
        });
        let forth = (copy(&client), copy(&server), Direction::ToServer);
        for (from, to, direction) in [forth, (server, client, Direction::ToClient)] {
            let state = Arc::clone(self);
            thread::spawn(move || state.relay(from, to, direction, link));
        }
    }

    fn relay(
        &self,
        mut from: TcpStream,
        mut to: TcpStream,
        direction: Direction,
        link: Option<usize>,
    ) {
        to.set_nodelay(true).ok();
        let mut buffer = [0; 16 * 1024];
        loop {
            let length = from.read(&mut buffer).unwrap_or(0);
            let (admitted, fault) = self.admit(direction, length);
            let mut rest = &buffer[..length];
            if let Some(link) = link.filter(|_| direction == Direction::ToServer) {
                self.sent.lock().unwrap().as_mut().unwrap()[link].extend_from_slice(rest);
            }
            if let Some(fault) = fault {
                to.write_all(rest.split_off(..admitted).unwrap()).ok();
                match fault {
                    Fault::Cut => self.cut(),
                    Fault::Silence => self.silent.store(true, SeqCst),
                }
            }
            while self.silent.load(SeqCst) {
                thread::sleep(POLL);
            }
            if length == 0 || to.write_all(rest).is_err() {
                break;
            }
        }
        to.shutdown(Shutdown::Both).ok();
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        self.state.stopped.store(true, SeqCst);
        if let Some(acceptor) = self.acceptor.take() {
            acceptor.join().ok();
        }
        self.cut();
        self.resume();
    }
}
