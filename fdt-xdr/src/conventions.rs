//! The names that all annexes share. Everything that works by convention takes them from here.
//!
//! An annex is the part of the standard for one protocol, with its schemas.

use crate::model::{Attribute, Element};

/// The element that lists the devices that a scan has found.
pub const SCAN_LIST: &str = "ScanIdentifications";
/// How the name of each device's element in a scan starts.
pub const SCAN_ITEM: &str = "ScanIdentification";
/// The element that lists the entries of a catalogue: the devices that a DTM (a driver) supports.
pub const CATALOG_LIST: &str = "DeviceIdentifications";
/// How the name of each entry's element in a catalogue starts.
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
/// The name of a message that goes to a DTM has one of these endings.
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
    attributes
        .filter(|(_, attribute)| attribute.name != NODE_ID && attribute.name != SCHEMA_VERSION)
}

/// Whether the children of an element are identification values themselves.
pub fn holds_values(element: &Element) -> bool {
    element.children.iter().any(|child| child.name != PATTERN)
}

/// Whether an element belongs to the neutral form of identification, which is the same for all
/// protocols. There, an attribute and not the element's name says which value it holds.
pub fn is_neutral(element: &Element) -> bool {
    let has = |name| element.attributes.iter().any(|attribute| attribute.name == name);
    has("value") && (has("protocolSpecificName") || (element.name == "IdValue" && has("name")))
}
