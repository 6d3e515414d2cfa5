//! Finding the device that a `ConnectRequest` means.

use super::bridge::{MAX_HOPS, Problem, SubDevice, Target, unless_lost};
use super::{Address, Bus, Identity};
use crate::comm::{BusError, Failure};
use crate::hart::communication::ConnectRequest;

type Reached = (Target, Identity);

/// The long address decides, if there is one. Else the polling address does, unless a bridge is
/// there that has a device with the request's tag.
pub(super) fn reach(bus: &mut impl Bus, request: &ConnectRequest) -> Result<Reached, Problem> {
    let mut polled = Target::at(Address::Short(request.short_address.short_address));
    polled.request.primary_master = request.primary_master.unwrap_or(true);
    polled.request.preambles = request.preamble_count.unwrap_or(polled.request.preambles);

    let Some(address) = request.long_address.as_ref().map(Address::from) else {
        let (target, identity) = identified(bus, polled)?;
        let has_tag = |device: &SubDevice| device.long_tag == request.tag;
        let may_be_behind = identity.is_bridge() && !request.tag.is_empty();
        let behind =
            may_be_behind.then(|| find(bus, &target, &has_tag, false)).transpose()?.flatten();
        return behind.map_or(Ok((target, identity)), |device| identified(bus, device));
    };
    let problem = match unless_lost(identified(bus, polled.beside(address)))? {
        Ok(reached) if reached.1.address() == address || !reached.1.is_bridge() => {
            return Ok(reached);
        }
        // A gateway may answer in the place of its device.
        Ok(_) => BusError::NoDevice.into(),
        Err(busy @ Failure::Bus(BusError::Busy)) => return Err(busy),
        Err(problem) => problem,
    };
    // Some devices answer command 0 only in a short frame, and others only through their bridge.
    let first = polled.beside(Address::Short(0));
    let fallback = (first.request != polled.request).then_some(first);
    for target in [Some(polled), fallback].into_iter().flatten() {
        match unless_lost(identified(bus, target))? {
            Ok(reached) if reached.1.address() == address => return Ok(reached),
            Ok((bridge, identity)) if identity.is_bridge() => {
                let behind =
                    find(bus, &bridge, &|device| device.identity.address() == address, true)?;
                return identified(bus, behind.ok_or(BusError::NoDevice)?);
            }
            _ => {}
        }
    }
    Err(problem)
}

fn identified(bus: &mut impl Bus, mut target: Target) -> Result<Reached, Problem> {
    target.identify(bus).map(|identity| (target, identity))
}

/// Looking deeper asks each device whether it is a bridge too, which is slow.
fn find(
    bus: &mut impl Bus,
    bridge: &Target,
    is_it: &dyn Fn(&SubDevice) -> bool,
    looks_deeper: bool,
) -> Result<Option<Target>, BusError> {
    let mut devices = bridge.sub_devices(bus)?.listed;
    if let Some(index) = devices.iter().position(is_it) {
        return Ok(Some(devices.swap_remove(index).target));
    }
    for device in
        devices.into_iter().filter(|_| looks_deeper && bridge.bridges().count() + 1 < MAX_HOPS)
    {
        if let Ok((inner, identity)) = unless_lost(identified(bus, device.target))?
            && identity.is_bridge()
            && let Some(found) = find(bus, &inner, is_it, true)?
        {
            return Ok(Some(found));
        }
    }
    Ok(None)
}
