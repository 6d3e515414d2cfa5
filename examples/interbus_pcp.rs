//! Serves INTERBUS PCP requests from memory, and runs a write and a read as one sequence.
//! PCP is the protocol with which INTERBUS reads and writes the parameters of a device.

use std::collections::HashMap;

use fdt_runtime::Document;
use fdt_runtime::base::data_types::CommunicationData;
use fdt_runtime::comm::Failure;
use fdt_runtime::comm::interbus::{self, Bus, Identity, Initiated, Object};
use fdt_runtime::interbus::Address;
use fdt_runtime::interbus::pcp_communication::{
    ConnectRequestParts, Fdt, FdtContent, IdentifyRequest, ReadRequest, SequenceBegin, SequenceEnd,
    SequenceStart, WriteRequest,
};

/// The error class and code with which a device refuses an object that it does not have.
const NO_SUCH_OBJECT: [u8; 2] = [6, 7];

/// A weighing scale that keeps whatever is written to it.
#[derive(Default)]
struct Scale(HashMap<Object, Vec<u8>>);

type Confirmation<T> = Result<T, Failure<Vec<u8>>>;

impl Bus for Scale {
    type Connection = ();

    fn initiate(&mut self, _: Address, _password: u8, _group: u8) -> Confirmation<((), Initiated)> {
        Ok(((), Initiated::default()))
    }

    fn read(&mut self, (): &mut (), _invoke_id: u8, object: Object) -> Confirmation<Vec<u8>> {
        self.0.get(&object).cloned().ok_or(Failure::Refused(NO_SUCH_OBJECT.into()))
    }

    fn write(
        &mut self,
        (): &mut (),
        _invoke_id: u8,
        object: Object,
        data: &[u8],
    ) -> Confirmation<()> {
        self.0.insert(object, data.into());
        Ok(())
    }

    fn identify(&mut self, (): &mut (), _invoke_id: u8) -> Confirmation<Identity> {
        Ok(Identity {
            manufacturer_name: "Acme".into(),
            device_name: "Scale 40".into(),
            revision: "1.10".into(),
        })
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut channel = interbus::channel(Scale::default());
    let connect = ConnectRequestParts {
        system_number: 1,
        segment_number: 2,
        position_number: 0,
        password: 0,
        access_group: 0,
    };
    let events = channel.request(Fdt::new(FdtContent::ConnectRequest(connect.into())));
    let reference = events[0].connection.ok_or("not connected")?;

    let invoke_id = 0;
    let index = 96;
    let sub_index = 0;
    let data = CommunicationData::new([0x01, 0xF4]);
    let requests: [FdtContent; 6] = [
        IdentifyRequest::new(invoke_id, reference).into(),
        SequenceBegin::new(reference).with_delay_time(10).into(),
        WriteRequest::new(invoke_id, index, sub_index, reference, data).into(),
        ReadRequest::new(invoke_id, index, sub_index, reference).into(),
        SequenceEnd::new(reference).into(),
        SequenceStart::new(reference).into(),
    ];
    for request in requests {
        for event in channel.request(Fdt::new(request)) {
            println!("{}", event.message.to_xml()?);
        }
    }
    Ok(())
}
