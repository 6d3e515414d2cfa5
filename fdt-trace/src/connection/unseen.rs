//! Requests that wait although the log does not show them. They are from before its start, or stood
//! where something cannot be read. While there may be some, a response that fits nothing is no fault.

/// They are taken to be over once a request that the log shows has been followed by a response, and
/// the DTM has then gone on with another request.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Unseen {
    #[default]
    Possible,
    AfterRequest,
    AfterResponse,
    Over,
}

impl Unseen {
    pub fn note_request(&mut self) {
        *self = match self {
            Self::Possible | Self::AfterRequest => Self::AfterRequest,
            Self::AfterResponse | Self::Over => Self::Over,
        };
    }

    pub fn note_response(&mut self) {
        if *self == Self::AfterRequest {
            *self = Self::AfterResponse;
        }
    }

    pub fn may_wait(self) -> bool {
        self != Self::Over
    }
}
