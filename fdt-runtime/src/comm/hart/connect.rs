//! Finding the device that a `ConnectRequest` means.

use super::bridge::{MAX_HOPS, Problem, SubDevices, Target, unless_lost};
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
        let may_be_behind = identity.is_bridge() && !request.tag.is_empty();
        let behind = may_be_behind.then(|| find_tag(bus, &target, &request.tag)).transpose()?;
        return behind.flatten().map_or(Ok((target, identity)), |device| identified(bus, device));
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
                let behind = find_address(bus, &bridge, address)?;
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

/// `None` means the bridge itself. A device that it failed to name is not replaced by it.
fn find_tag(bus: &mut impl Bus, bridge: &Target, tag: &str) -> Result<Option<Target>, BusError> {
    let SubDevices { listed, doubt, .. } = bridge.sub_devices(bus)?;
    if let Some(device) = listed.iter().find(|device| device.long_tag == tag) {
        return Ok(Some(device.target.clone()));
    }
    for device in
        listed.into_iter().filter(|own| own.long_tag.is_empty() || !own.identity.has_long_tag())
    {
        if unless_lost(device.target.short_tag(bus))?.is_ok_and(|own| own == tag) {
            return Ok(Some(device.target));
        }
    }
    let Some(cause) = doubt else { return Ok(None) };
    let own_tags = [unless_lost(bridge.short_tag(bus))?, unless_lost(bridge.long_tag(bus))?];
    if own_tags.iter().flatten().any(|own| own == tag) { Ok(None) } else { Err(cause) }
}

/// If the bridge does not name it, each of its devices is asked whether it is a bridge too.
fn find_address(
    bus: &mut impl Bus,
    bridge: &Target,
    address: Address,
) -> Result<Option<Target>, BusError> {
    let SubDevices { listed, doubt, .. } = bridge.sub_devices(bus)?;
    if let Some(device) = listed.iter().find(|device| device.identity.address() == address) {
        return Ok(Some(device.target.clone()));
    }
    for device in listed.into_iter().filter(|_| bridge.bridges().count() + 1 < MAX_HOPS) {
        if let Ok((inner, identity)) = unless_lost(identified(bus, device.target))?
            && identity.is_bridge()
            && let Some(found) = find_address(bus, &inner, address)?
        {
            return Ok(Some(found));
        }
    }
    doubt.filter(|cause| *cause == BusError::Busy).map_or(Ok(None), Err)
}
