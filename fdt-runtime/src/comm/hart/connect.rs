//! Finding the device that a `ConnectRequest` means.

use super::bridge::{MAX_HOPS, Problem, SubDevices, Target, unless_lost};
use super::{Address, Bus, Identity};
use crate::comm::{BusError, Failure};
use crate::hart::communication::ConnectRequest;

/// A device that has answered command 0.
pub(super) struct Reached {
    pub target: Target,
    pub identity: Identity,
}

/// Finds the device that a request means: by its long address if it has one, and else by its
/// polling address.
pub(super) fn reach(bus: &mut impl Bus, request: &ConnectRequest) -> Result<Reached, Problem> {
    let mut polled = Target::at(Address::Short(request.short_address.short_address));
    polled.request.primary_master = request.primary_master.unwrap_or(true);
    polled.request.preambles = request.preamble_count.unwrap_or(polled.request.preambles);

    match &request.long_address {
        Some(long_address) => by_long_address(bus, polled, long_address.into()),
        None => by_polling_address(bus, polled, &request.tag),
    }
}

/// The device at the polling address, unless that is a bridge which has a device with the tag.
fn by_polling_address(bus: &mut impl Bus, polled: Target, tag: &str) -> Result<Reached, Problem> {
    let reached = identify(bus, polled)?;
    if reached.identity.is_bridge()
        && !tag.is_empty()
        && let Some(device) = find_tag(bus, &reached.target, tag)?
    {
        return identify(bus, device);
    }
    Ok(reached)
}

fn by_long_address(
    bus: &mut impl Bus,
    polled: Target,
    address: Address,
) -> Result<Reached, Problem> {
    let direct_problem = match unless_lost(identify(bus, polled.beside(address)))? {
        // A gateway may answer in the place of its device.
        Ok(Reached { identity, .. }) if identity.is_bridge() && identity.address() != address => {
            BusError::NoDevice.into()
        }
        Ok(reached) => return Ok(reached),
        Err(busy @ Failure::Bus(BusError::Busy)) => return Err(busy),
        Err(problem) => problem,
    };

    // Some devices answer command 0 only in a short frame, and others only through their bridge.
    // So ask at the request's polling address, and then at 0, where a gateway usually is.
    let at_zero = polled.beside(Address::Short(0));
    let candidates =
        if at_zero.request == polled.request { vec![polled] } else { vec![polled, at_zero] };
    for candidate in candidates {
        let Ok(reached) = unless_lost(identify(bus, candidate))? else { continue };
        if reached.identity.address() == address {
            return Ok(reached);
        }
        if reached.identity.is_bridge() {
            let device = find_address(bus, &reached.target, address)?.ok_or(BusError::NoDevice)?;
            return identify(bus, device);
        }
    }
    Err(direct_problem)
}

fn identify(bus: &mut impl Bus, mut target: Target) -> Result<Reached, Problem> {
    let identity = target.identify(bus)?;
    Ok(Reached { target, identity })
}

/// The bridge's device with this tag. `None` means that the bridge itself is to be connected.
fn find_tag(bus: &mut impl Bus, bridge: &Target, tag: &str) -> Result<Option<Target>, BusError> {
    let SubDevices { listed, doubt, .. } = bridge.sub_devices(bus)?;
    if let Some(device) = listed.iter().find(|device| device.long_tag == tag) {
        return Ok(Some(device.target.clone()));
    }

    // A device without a long tag of its own goes by its short tag, which it has to be asked for.
    for device in listed {
        let has_long_tag = !device.long_tag.is_empty() && device.identity.has_long_tag();
        if !has_long_tag && unless_lost(device.target.short_tag(bus))?.as_deref() == Ok(tag) {
            return Ok(Some(device.target));
        }
    }

    // The tag may be that of a device which the bridge has failed to list. In that case the bridge
    // itself is connected only if the tag is its own.
    let Some(cause) = doubt else { return Ok(None) };
    let short_tag = unless_lost(bridge.short_tag(bus))?;
    let long_tag = unless_lost(bridge.long_tag(bus))?;
    if short_tag.as_deref() == Ok(tag) || long_tag.as_deref() == Ok(tag) {
        Ok(None)
    } else {
        Err(cause)
    }
}

/// The device with this address, behind the bridge or behind further bridges among its devices.
fn find_address(
    bus: &mut impl Bus,
    bridge: &Target,
    address: Address,
) -> Result<Option<Target>, BusError> {
    let SubDevices { listed, doubt, .. } = bridge.sub_devices(bus)?;
    if let Some(device) = listed.iter().find(|device| device.identity.address() == address) {
        return Ok(Some(device.target.clone()));
    }

    let hops_to_listed = bridge.bridges().count() + 1;
    if hops_to_listed < MAX_HOPS {
        for device in listed {
            if let Ok(inner) = unless_lost(identify(bus, device.target))?
                && inner.identity.is_bridge()
                && let Some(target) = find_address(bus, &inner.target, address)?
            {
                return Ok(Some(target));
            }
        }
    }

    match doubt {
        Some(BusError::Busy) => Err(BusError::Busy),
        _ => Ok(None),
    }
}
