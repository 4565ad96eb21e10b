//! A TCP relay in front of the shared PostgreSQL server, so that one test can lose it while others go on.

use std::{
    io::{Read, Write},
    net::{Shutdown, TcpListener, TcpStream},
    sync::{Arc, Mutex},
    thread,
    time::Duration,
};

use url::Url;

#[derive(Default)]
struct State {
    is_down: bool,
    is_frozen: bool,
    streams: Vec<TcpStream>,
}

pub struct Relay {
    pub location: String,
    state: Arc<Mutex<State>>,
}

impl Relay {
    pub fn to(location: &str) -> Self {
        let mut url = Url::parse(location).unwrap();
        let target = url.socket_addrs(|| Some(5432)).unwrap();
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        url.set_host(Some("127.0.0.1")).unwrap();
        url.set_port(Some(listener.local_addr().unwrap().port())).unwrap();
        let state = Arc::new(Mutex::new(State::default()));
        let shared = state.clone();
        thread::spawn(move || {
            for client in listener.incoming().flatten().filter(|_| !shared.lock().unwrap().is_down) {
                let server = TcpStream::connect(&*target).unwrap();
                for (from, to) in [(&client, &server), (&server, &client)] {
                    let (from, to, shared) = (from.try_clone().unwrap(), to.try_clone().unwrap(), shared.clone());
                    thread::spawn(move || forward(from, to, &shared));
                }
                shared.lock().unwrap().streams.extend([client, server]);
            }
        });
        Self { location: url.into(), state }
    }

    /// Like a server that has stopped.
    pub fn cut(&self) {
        let mut state = self.state.lock().unwrap();
        state.is_down = true;
        state.streams.drain(..).for_each(|stream| drop(stream.shutdown(Shutdown::Both)));
    }

    /// Like a server that has gone silent.
    pub fn freeze(&self) {
        self.state.lock().unwrap().is_frozen = true;
    }

    pub fn restore(&self) {
        let mut state = self.state.lock().unwrap();
        (state.is_down, state.is_frozen) = (false, false);
    }
}

fn forward(mut from: TcpStream, mut to: TcpStream, state: &Mutex<State>) {
    let mut buffer = [0; 16384];
    drop(to.set_nodelay(true));
    while let Ok(length @ 1..) = from.read(&mut buffer) {
        while state.lock().unwrap().is_frozen {
            thread::sleep(Duration::from_millis(10));
        }
        if to.write_all(&buffer[..length]).is_err() {
            break;
        }
    }
    drop(to.shutdown(Shutdown::Both));
}
