//! Serves INTERBUS PCP requests from memory, and runs a write and a read as one sequence.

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

#[derive(Default)]
struct Scale(HashMap<Object, Vec<u8>>);

type Confirmation<T> = Result<T, Failure<Vec<u8>>>;

impl Bus for Scale {
    type Connection = ();

    fn initiate(&mut self, _: Address, _password: u8, _group: u8) -> Confirmation<((), Initiated)> {
        Ok(((), Initiated::default()))
    }

    fn read(&mut self, (): &mut (), _: u8, object: Object) -> Confirmation<Vec<u8>> {
        self.0.get(&object).cloned().ok_or(Failure::Refused(vec![6, 7]))
    }

    fn write(&mut self, (): &mut (), _: u8, object: Object, data: &[u8]) -> Confirmation<()> {
        self.0.insert(object, data.into());
        Ok(())
    }

    fn identify(&mut self, (): &mut (), _: u8) -> Confirmation<Identity> {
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
    let reference = channel.request(Fdt::new(FdtContent::ConnectRequest(connect.into())))[0]
        .connection
        .ok_or("not connected")?;

    let requests: [FdtContent; 6] = [
        IdentifyRequest::new(0, reference).into(),
        SequenceBegin::new(reference).with_delay_time(10).into(),
        WriteRequest::new(0, 96, 0, reference, CommunicationData::new([0x01, 0xF4])).into(),
        ReadRequest::new(0, 96, 0, reference).into(),
        SequenceEnd::new(reference).into(),
        SequenceStart::new(reference).into(),
    ];
    for event in requests.into_iter().flat_map(|request| channel.request(Fdt::new(request))) {
        println!("{}", event.message.to_xml()?);
    }
    Ok(())
}
