"""Answers one DCP Identify with scapy, as three stations: INTERFACE CAPTURE."""

import sys

from scapy.contrib.pnio import ProfinetIO
from scapy.contrib.pnio_dcp import (
    DCPDeviceIDBlock,
    DCPDeviceRoleBlock,
    DCPIPBlock,
    DCPNameOfStationBlock,
    ProfinetDCP,
)
from scapy.layers.l2 import Dot1Q, Ether
from scapy.packet import Packet, Raw
from scapy.sendrecv import sendp, sniff
from scapy.utils import wrpcap


def answer(request: Packet, number: int, is_tagged: bool) -> bytes:
    name = f"io-{number}"
    blocks = [
        DCPNameOfStationBlock(name_of_station=name, dcp_block_length=len(name) + 2),
        DCPDeviceIDBlock(vendor_id=4711, device_id=515, dcp_block_length=6),
        DCPDeviceRoleBlock(device_role_details=1, dcp_block_length=4),
        DCPIPBlock(ip=f"192.0.2.{number}", dcp_block_length=14),
    ]
    # scapy pads a name also when its length is even.
    data = b"".join(bytes(block)[: len(block) // 2 * 2] for block in blocks)
    header = ProfinetDCP(
        service_id=5, service_type=1, xid=request[ProfinetDCP].xid, dcp_data_length=len(data)
    )
    link = Ether(src=f"02:00:00:00:00:{number:02x}", dst=request[Ether].src)
    if is_tagged:
        link /= Dot1Q(vlan=0)
    return bytes(link / ProfinetIO(frameID=0xFEFF) / Raw(bytes(header)[:10] + data))


def main() -> None:
    interface, capture = sys.argv[1:]
    [request] = sniff(
        iface=interface,
        lfilter=lambda packet: ProfinetDCP in packet,
        started_callback=lambda: print("listening", flush=True),
        count=1,
        timeout=60,
    )
    first, second, third = (answer(request, number, number == 2) for number in (1, 2, 3))
    answers = [Ether(frame) for frame in (first, third[:40], second, first)]
    sendp(answers, iface=interface, verbose=False)
    wrpcap(capture, [request, *answers])


if __name__ == "__main__":
    main()
