//! The names that all annexes share. Everything that works by convention takes them from here.

use crate::model::{Attribute, Element};

/// The element that lists the devices of a scan, and how the name of each starts.
pub const SCAN_LIST: &str = "ScanIdentifications";
pub const SCAN_ITEM: &str = "ScanIdentification";
/// The same for the entries of a catalogue.
pub const CATALOG_LIST: &str = "DeviceIdentifications";
pub const CATALOG_ITEM: &str = "DeviceIdentification";

pub const SUPPORT_LEVEL: &str = "idDTMSupportLevel";
pub const PATTERN: &str = "RegExpr";
pub const COMMUNICATION_ERROR: &str = "CommunicationError";
/// The attributes that any element may have, and that say nothing of a device.
pub const NODE_ID: &str = "nodeId";
pub const SCHEMA_VERSION: &str = "schemaVersion";

pub const CONNECT_REQUEST: &str = "ConnectRequest";
pub const CONNECT_RESPONSE: &str = "ConnectResponse";
pub const DISCONNECT_REQUEST: &str = "DisconnectRequest";
pub const DISCONNECT_RESPONSE: &str = "DisconnectResponse";
pub const SUBSCRIBE_REQUEST: &str = "SubscribeRequest";
pub const UNSUBSCRIBE_REQUEST: &str = "UnsubscribeRequest";
pub const SUBSCRIBE_RESPONSE: &str = "SubscribeResponse";
pub const UNSUBSCRIBE_RESPONSE: &str = "UnsubscribeResponse";
pub const ABORT: &str = "Abort";
pub const CANCEL: &str = "CancelTransaction";
pub const SEQUENCE_BEGIN: &str = "SequenceBegin";
pub const SEQUENCE_END: &str = "SequenceEnd";
pub const SEQUENCE_START: &str = "SequenceStart";
/// How the names of the messages end that go to a DTM.
pub const ANSWER_ENDINGS: [&str; 2] = [RESPONSE, INDICATION];
pub const RESPONSE: &str = "Response";
pub const INDICATION: &str = "Indication";
pub const REFERENCE: &str = "communicationReference";
pub const SEQUENCE_TIME: &str = "sequenceTime";
pub const DELAY_TIME: &str = "delayTime";

/// [`SCAN_LIST`] or [`CATALOG_LIST`], if an element is that or has it as a child.
pub fn list_of(element: &Element) -> Option<&'static str> {
    let is_named = |list: &&str| {
        element.name == *list || element.children.iter().any(|child| child.name == *list)
    };
    [SCAN_LIST, CATALOG_LIST].into_iter().find(is_named)
}

/// The attributes that are parts of an identification value, each with its index.
pub fn value_attributes(element: &Element) -> impl Iterator<Item = (usize, &Attribute)> {
    let attributes = element.attributes.iter().enumerate();
    attributes.filter(|(_, own)| own.name != NODE_ID && own.name != SCHEMA_VERSION)
}

/// Whether the children of an element are identification values themselves.
pub fn holds_values(element: &Element) -> bool {
    element.children.iter().any(|child| child.name != PATTERN)
}

/// Whether an element says what it is in attributes, as those of the neutral form do.
pub fn is_neutral(element: &Element) -> bool {
    let has = |name| element.attributes.iter().any(|attribute| attribute.name == name);
    has("value") && (has("protocolSpecificName") || (element.name == "IdValue" && has("name")))
}
