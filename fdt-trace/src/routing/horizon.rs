//! How much of the conversation the log shows. Only where it shows all can a lone answer be a fault.

use crate::connection::Unseen;
use crate::messages::{Protocol, Role, Service};

#[derive(Default)]
pub(super) struct Horizon {
    /// Whether the first message is a `ConnectRequest`, so that the log may start where its program does.
    pub starts_with_connect: bool,
    /// Whether a DTM has used a connection that the log did not open, or that has been forgotten.
    pub has_earlier_connections: bool,
    unseen: Unseen,
    /// The index of the last thing that could not be read.
    last_unreadable: Option<usize>,
    /// The index of the last message before a HART frame that was damaged.
    last_before_damaged_frame: Option<usize>,
    last_index: usize,
    last_role: Option<Role>,
}

impl Horizon {
    /// Comes after a message has been judged.
    pub fn note_message(&mut self, index: usize, role: Role) {
        if self.last_role.is_none() && self.last_unreadable.is_none() {
            self.starts_with_connect = role == Role::Request(Service::Connect);
        }
        match role {
            Role::Request(Service::Transaction) => self.unseen.note_request(),
            Role::Response(Service::Transaction) => self.unseen.note_response(),
            _ => {}
        }
        self.last_index = index;
        self.last_role = Some(role);
    }

    pub fn note_unreadable(&mut self, index: usize) {
        self.unseen = Unseen::Possible;
        self.last_unreadable = Some(index);
    }

    pub fn note_damaged_frame(&mut self) {
        self.last_before_damaged_frame = Some(self.last_index);
    }

    /// Whether a message of this protocol may be missing after the one with this index.
    pub fn has_gap_after(&self, index: usize, protocol: &Protocol) -> bool {
        let gap = match protocol {
            Protocol::Schema(_) => self.last_unreadable,
            Protocol::HartFrames => self.last_before_damaged_frame,
        };
        gap >= Some(index)
    }

    /// Whether every connection should have its `ConnectResponse` in the log.
    pub fn shows_all_connects(&self) -> bool {
        self.starts_with_connect && self.last_unreadable.is_none()
    }

    /// Whether the log shows each connection on which something can fail now. A control message, such
    /// as `SequenceBegin`, is answered only if it fails, so no request waits for that.
    pub fn shows_all_senders(&self) -> bool {
        let is_after_control =
            self.last_role.is_some_and(|role| role.is_control() || role == Role::Abort);
        self.shows_all_connects() && !self.has_earlier_connections && !is_after_control
    }

    /// Whether requests from before the log may still be waiting.
    pub fn may_hide_requests(&self) -> bool {
        self.unseen.may_wait()
    }
}
