//! Conversations that our own communication channels do not have.

use fdt_runtime::Uuid;

use super::conversations::HART;
use super::{trace, tracer};

/// A letter for each message after the connect. Capitals are requests.
fn findings(script: &str) -> Vec<(u64, &'static str)> {
    let reply = |command, burst| {
        format!(
            r#"<DataExchangeResponse commandNumber="{command}" burstFrame="{burst}" @><Status deviceStatus="0"><CommandResponse value="0"/></Status></DataExchangeResponse>"#
        )
    };
    let address = r#"<ShortAddress shortAddress="1"/>"#;
    let message = |letter| match letter {
        'C' => format!(r#"<ConnectRequest fdt:tag="T">{address}</ConnectRequest>"#),
        'c' => format!(
            r#"<ConnectResponse fdt:tag="T" preambleCount="5" primaryMaster="1" @>{address}</ConnectResponse>"#
        ),
        'R' => r#"<DataExchangeRequest commandNumber="48" @/>"#.into(),
        'r' => reply(48, 0),
        'o' => reply(49, 0),
        'b' => reply(48, 1),
        'S' => "<SubscribeRequest @/>".into(),
        's' => {
            r#"<SubscribeResponse @ burstModeDetected="0" fdt:communicationError="busy"/>"#.into()
        }
        'D' => "<DisconnectRequest @/>".into(),
        'f' => r#"<fdt:CommunicationError communicationError="timeout"/>"#.into(),
        _ => "<DataExchangeResponse <".into(),
    };
    let lines = format!("Cc{script}")
        .chars()
        .map(|own| HART.document(&message(own), Uuid::from_u128(7)) + "\n")
        .collect::<String>();
    let steps = trace(&tracer(), &lines);
    steps
        .iter()
        .flat_map(|step| step.diagnostics.iter().map(|own| (step.line, own.code.as_str())))
        .collect()
}

#[test]
fn each_has_just_its_own_finding() {
    for (what, script, expected) in [
        ("another command after a timeout", "RfRo", Some((6, "mismatched-response"))),
        ("a reply that is lost while polling", "RrRRrRrRr", Some((5, "unanswered-request"))),
        ("two requests at once", "RRrrRr", None),
        ("a reply that cannot be read", "RrR?RrRr", Some((6, "malformed-xml"))),
        ("a burst after a refused subscription", "Ssb", Some((5, "unsubscribed-burst"))),
        ("a burst after a failed subscription", "Sfb", Some((5, "unsubscribed-burst"))),
        ("going on after a failed disconnect", "DfRr", None),
    ] {
        assert_eq!(findings(script), Vec::from_iter(expected), "{what}");
    }
}
