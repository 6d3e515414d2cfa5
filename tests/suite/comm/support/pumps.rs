//! A bus for the example annex.

use fdt_runtime::Uuid;
use fdt_runtime::comm::annex::Bus;
use fdt_runtime::comm::{BusError, Failure};
use fdt_tests::annex::pump::communication::*;

/// Pumps that take any speed but 0, which loses the link.
#[derive(Default)]
pub struct Pumps {
    pub open_connections: usize,
}

impl Bus for Pumps {
    type Message = Fdt;
    type Connection = ();

    fn open(&mut self, _: &Fdt, reference: Uuid) -> Result<((), Fdt), Failure<Fdt>> {
        self.open_connections += 1;
        Ok(((), Fdt::new(ConnectResponse::new(reference))))
    }

    fn transact(&mut self, _: &mut (), request: &Fdt) -> Result<Fdt, Failure<Fdt>> {
        match &request.content {
            FdtContent::SetSpeed(SetSpeed { rpm: 0, .. }) => {
                Err(BusError::from(std::io::Error::from(std::io::ErrorKind::BrokenPipe)).into())
            }
            FdtContent::SetSpeed(request) => Ok(Fdt::new(SpeedResponse::new(true, request.rpm))),
            other => panic!("{other:?} is no transaction"),
        }
    }

    fn close(&mut self, (): ()) -> Result<(), Failure<Fdt>> {
        self.open_connections -= 1;
        Ok(())
    }
}
