"""Answers PROFINET record reads with scapy, from another port: ADDRESS CAPTURE."""

import socket
import struct
import sys

from scapy.contrib.pnio_rpc import IM0Block, IODReadReq, IODReadRes, PNIOServiceResPDU
from scapy.layers.dcerpc import DceRpc4
from scapy.layers.inet import IP, UDP
from scapy.layers.l2 import Ether
from scapy.packet import Raw
from scapy.utils import wrpcap

PORT = 34964
SLOT, SUB_SLOT = 2, 3


def record(asked: IODReadReq) -> bytes:
    if asked.index == 0xF840:
        # scapy has no class for it. One API, one module and one submodule stand for the device.
        return struct.pack(">HHHHIHHIHHI", 0x32, 24, 0x100, 1, 0, 1, SLOT, 9, 1, SUB_SLOT, 9)
    assert (asked.index, asked.slotNumber, asked.subslotNumber) == (0xAFF0, SLOT, SUB_SLOT)
    block = IM0Block(
        OrderID="Valve 8".ljust(20),
        IMSerialNumber="S-007".ljust(16),
        IMHardwareRevision=3,
        IMSWRevisionPrefix="V",
        IMSWRevisionFunctionalEnhancement=1,
        IMSWRevisionBugFix=2,
        IMSWRevisionInternalChange=3,
    )
    return bytes(block)


def reply(request: DceRpc4) -> bytes:
    asked = IODReadReq(bytes(request.payload)[20:])
    data = record(asked)
    header = IODReadRes(
        slotNumber=asked.slotNumber,
        subslotNumber=asked.subslotNumber,
        index=asked.index,
        recordDataLength=len(data),
    )
    call = DceRpc4(
        ptype=2, endian=0, opnum=5, object=request.object, if_id=request.if_id,
        act_id=request.act_id,
    )
    return bytes(call / PNIOServiceResPDU(blocks=[header, Raw(data)]))


def main() -> None:
    address, capture = sys.argv[1:]
    listening, answering = (socket.socket(type=socket.SOCK_DGRAM) for _ in range(2))
    listening.bind((address, PORT))
    answering.bind((address, PORT + 1))
    print("listening", flush=True)
    link = Ether(src="02:00:00:00:00:01", dst="02:00:00:00:00:09")
    while True:
        request, sender = listening.recvfrom(1500)
        answer = reply(DceRpc4(request))
        there = link / IP(src=sender[0], dst=address) / UDP(sport=sender[1], dport=PORT)
        back = link / IP(src=address, dst=sender[0]) / UDP(sport=PORT + 1, dport=sender[1])
        wrpcap(capture, [there / Raw(request), back / Raw(answer)], append=True)
        answering.sendto(answer, sender)


if __name__ == "__main__":
    main()
