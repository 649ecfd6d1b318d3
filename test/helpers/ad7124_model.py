"""An AD7124 at the level of its registers, after Analog Devices' register map, on a made-up clock.

It shares nothing with the firmware or the driver.
"""

STATUS, CONTROL, DATA, ID, ERROR, ERROR_EN, CHANNEL, CONFIG, FILTER = 0, 1, 2, 5, 6, 7, 9, 25, 33
SIZES = [1, 2, 3, 3, 2, 1, 3, 3, 1] + [2] * 24 + [3] * 24
READ_ONLY = (STATUS, DATA, ID, ERROR, 8)
CRC_ERROR, IGNORED = 0x04, 0x40
BOOT_US = 2000


def crc8(data):
    """The remainder of the message times x⁸, divided by x⁸ + x² + x + 1."""
    remainder = int.from_bytes(data, "big") << 8
    while remainder > 0xFF:
        remainder ^= 0x107 << (remainder.bit_length() - 9)
    return remainder


class Chip:
    """`pins(pin, microseconds)` gives each input's volts. No external reference is wired."""

    def __init__(self, pins, identity=0x07, clock=1.0):
        self.pins, self.identity, self.clock = pins, identity, clock
        self.conversions = []
        """(time, channel, code) of each, whether it was read or not."""
        self.power_on(0)

    def power_on(self, now):
        self.registers = [0] * len(SIZES)
        self.registers[ID], self.registers[ERROR_EN] = self.identity, IGNORED
        self.registers[CHANNEL : CHANNEL + 16] = [0x8001] + [0x0001] * 15
        self.registers[CONFIG : CONFIG + 8] = [0x0860] * 8
        self.registers[FILTER : FILTER + 8] = [0x060180] * 8
        self.awake_at, self.power_on_flag, self.channel = now + BOOT_US, True, 0
        self._restart(self.awake_at)

    def exchange(self, sent, now):
        """One transfer with CS low. Returns what comes back."""
        self._convert_until(now)
        if b"\xff" * 8 in sent:
            self.power_on(now)
            return bytes(len(sent))
        address = sent[0] & 0x3F
        if sent[0] & 0x80 or address >= len(SIZES):
            return b"\xff" * len(sent)
        checked = self.registers[ERROR_EN] & CRC_ERROR
        if not sent[0] & 0x40:
            self._write(address, sent, checked, now)
            return b"\xff" * len(sent)
        reply = self._read(address)
        reply += bytes([crc8(sent[:1] + reply)]) if checked else b""
        return (b"\xff" + reply).ljust(len(sent), b"\xff")[: len(sent)]

    def _status(self):
        error = bool(self.registers[ERROR] & self.registers[ERROR_EN])
        return (not self.ready) << 7 | error << 6 | self.power_on_flag << 4 | self.channel

    def _read(self, address):
        value = self._status() if address == STATUS else self.registers[address]
        reply = value.to_bytes(SIZES[address], "big")
        if address == STATUS:
            self.power_on_flag = False
        elif address == ERROR:
            self.registers[ERROR] = 0
        elif address == DATA:
            reply += bytes([self._status()]) if self.registers[CONTROL] & 0x400 else b""
            self.ready = False
        return reply

    def _write(self, address, sent, checked, now):
        end = 1 + SIZES[address]
        if now < self.awake_at:
            self.registers[ERROR] |= IGNORED
        elif checked and sent[end : end + 1] != bytes([crc8(sent[:end])]):
            self.registers[ERROR] |= CRC_ERROR
        elif len(sent) >= end and address not in READ_ONLY:
            self.registers[address] = int.from_bytes(sent[1:end], "big")
            if address == CONTROL or address >= CHANNEL:
                self._restart(now)

    def _enabled(self):
        return [n for n in range(16) if self.registers[CHANNEL + n] & 0x8000]

    def _setup(self, channel, first):
        return self.registers[first + (self.registers[CHANNEL + channel] >> 12 & 7)]

    def _duration(self, channel):
        word = self._setup(channel, FILTER)
        order, hertz = {0: 4, 2: 3}[word >> 21], (76800, 153600, 614400, 614400)
        cycles = 32 * order * (word & 0x7FF) + 30
        return cycles * 1e6 / hertz[self.registers[CONTROL] >> 6 & 3] / self.clock

    def _restart(self, now):
        self.ready, self.converting = False, min(self._enabled(), default=None)
        if self.registers[CONTROL] >> 2 & 15:  # Any mode but continuous conversion.
            self.converting = None
        if self.converting is not None:
            self.done_at = now + self._duration(self.converting)

    def _convert_until(self, now):
        while self.converting is not None and self.done_at <= now:
            self.channel, self.ready = self.converting, True
            self.registers[DATA] = self._code(self.channel)
            self.conversions.append((self.done_at, self.channel, self.registers[DATA]))
            enabled = self._enabled()
            self.converting = next((n for n in enabled if n > self.channel), enabled[0])
            self.done_at += self._duration(self.converting)

    def _code(self, channel):
        inputs, config = self.registers[CHANNEL + channel], self._setup(channel, CONFIG)
        if config >> 3 & 3 != 2 or not self.registers[CONTROL] & 0x100:
            return 0xFFFFFF
        volts = self.pins(inputs >> 5 & 31, self.done_at) - self.pins(inputs & 31, self.done_at)
        share = volts * 2 ** (config & 7) / 2.5
        return min(
            max(round(2**23 * (share + 1) if config & 0x800 else 2**24 * share), 0), 0xFFFFFF
        )
