"""Decodes HART replies with hartip-py: lines of COMMAND HEX in, lines of JSON out."""

import json
import sys

from hartip import device, units


def decode(command: int, data: bytes) -> list[object]:
    if command == 0:
        own = device.parse_cmd0(data)
        return [own.device_id, own.hart_revision, own.device_revision, own.software_revision,
                own.expanded_device_type, own.manufacturer_id_16bit or own.manufacturer_id]
    if command == 1:
        variable = device.parse_cmd1(data)
        return [variable.value, variable.unit_code, units.UNITS.get(variable.unit_code)]
    if command == 2:
        loop = device.parse_cmd2(data)
        return [loop["current_mA"], loop["percent_range"]]
    if command == 3:
        reply = device.parse_cmd3(data)
        return [reply["loop_current"], [[own.value, own.unit_code] for own in reply["variables"]]]
    if command == 13:
        texts = device.parse_cmd13(data)
        return [texts["tag"], texts["descriptor"], texts["date"]]
    return [device.parse_cmd20(data)]


for line in sys.stdin:
    number, digits = line.split()
    print(json.dumps(decode(int(number), bytes.fromhex(digits))))
