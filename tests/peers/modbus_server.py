"""Serves Modbus TCP with pymodbus, on the loopback port that is given."""

import sys

from pymodbus.datastore import ModbusServerContext, ModbusSlaveContext
from pymodbus.device import ModbusDeviceIdentification
from pymodbus.server import StartTcpServer


def main() -> None:
    # The long ones do not fit one reply.
    objects = {0: "Acme", 1: "PM200", 2: "1.6", 3: "u" * 200, 4: "n" * 200, 5: "Panel"}
    StartTcpServer(
        context=ModbusServerContext(slaves={17: ModbusSlaveContext()}, single=False),
        identity=ModbusDeviceIdentification(info=objects),
        address=("127.0.0.1", int(sys.argv[1])),
    )


if __name__ == "__main__":
    main()
