//! Memory that the X server reads too.

use std::sync::Arc;

use x11rb::connection::Connection;
use x11rb::protocol::shm::{self, ConnectionExt};

use crate::Server;

pub(crate) struct Segment {
    server: Arc<Server>,
    pub id: u32,
    address: usize,
    pub len: usize,
}

impl Segment {
    /// `None` where the server has no MIT-SHM, or is on another machine.
    pub(crate) fn new(server: &Arc<Server>, len: usize) -> Option<Self> {
        server.extension(shm::X11_EXTENSION_NAME)?;
        // SAFETY: none of these takes memory of ours. Once it is marked, the segment goes with its last user.
        unsafe {
            let key = Some(libc::shmget(libc::IPC_PRIVATE, len, libc::IPC_CREAT | 0o600)).filter(|&key| key >= 0)?;
            let address = libc::shmat(key, std::ptr::null(), 0);
            libc::shmctl(key, libc::IPC_RMID, std::ptr::null_mut());
            let address = Some(address as usize).filter(|&address| address != usize::MAX)?;
            let mut segment = Self { server: server.clone(), id: 0, address, len };
            segment.id = server.ask(|connection| {
                let id = connection.generate_id()?;
                Ok(connection.shm_attach(id, key as u32, true)?.check().map(|()| id)?)
            })?;
            Some(segment)
        }
    }

    pub(crate) fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: this much is mapped until `drop`, and the server only reads it.
        unsafe { std::slice::from_raw_parts_mut(self.address as *mut u8, self.len) }
    }
}

impl Drop for Segment {
    fn drop(&mut self) {
        if self.id != 0 {
            self.server.ask(|connection| Ok(connection.shm_detach(self.id).map(|sent| sent.ignore_error())?));
        }
        // SAFETY: `new` mapped it, and no reference to it is left.
        unsafe { libc::shmdt(self.address as *const _) };
    }
}
