//! A line of simulated pumps. The channel does all that is not here.

use fdt::Uuid;
use fdt::comm::annex::Bus;
use fdt::comm::{BusError, Failure};

use crate::bindings::pump::communication::{
    ConnectResponse, Message, MessageContent, SpeedResponse,
};
use crate::bindings::pump::scan_ident::*;

const CATEGORY: Uuid = Uuid::from_u128(0x70);
const MAX_RPM: u16 = 2900;

pub struct Pump {
    pub station: u8,
    pub model: &'static str,
    pub rpm: u16,
}

pub struct Line(pub Vec<Pump>);

impl Line {
    pub fn scan(&self) -> Fdt {
        let identify = |pump: &Pump| {
            ScanIdentification::new(
                IdAddress::new(pump.station),
                IdManufacturer::new(42),
                IdTypeId::new(pump.model),
                IdSoftwareRevision::new(2, 1),
                Impeller::new(160),
            )
        };
        let pumps = self.0.iter().map(identify);
        Fdt::new(ScanIdentifications::new(CATEGORY).with_scan_identification(pumps))
    }
}

impl Bus for Line {
    type Message = Message;
    /// The index of a pump.
    type Connection = usize;

    fn open(
        &mut self,
        request: &Message,
        reference: Uuid,
    ) -> Result<(usize, Message), Failure<Message>> {
        let MessageContent::ConnectRequest(request) = &request.content else {
            return Err(BusError::Invalid("expected a `ConnectRequest`".into()).into());
        };
        let index = self
            .0
            .iter()
            .position(|pump| pump.station == request.station)
            .ok_or(BusError::NoDevice)?;
        Ok((index, Message::new(ConnectResponse::new(reference))))
    }

    fn transact(
        &mut self,
        index: &mut usize,
        request: &Message,
    ) -> Result<Message, Failure<Message>> {
        let MessageContent::SetSpeed(request) = &request.content else {
            return Err(BusError::Invalid("a pump has no such service".into()).into());
        };
        let pump = &mut self.0[*index];
        if request.revolutions_per_minute > MAX_RPM {
            return Err(Failure::Refused(Message::new(SpeedResponse::new(false, pump.rpm))));
        }

        pump.rpm = request.revolutions_per_minute;
        let direction = request.direction_or_default();
        Ok(Message::new(SpeedResponse::new(true, pump.rpm).with_direction(direction)))
    }

    fn close(&mut self, index: usize) -> Result<(), Failure<Message>> {
        self.0[index].rpm = 0;
        Ok(())
    }
}
