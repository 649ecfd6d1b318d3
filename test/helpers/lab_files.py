"""Small files in the layouts that labs have, all of the same samples."""

import json
import struct

import numpy as np

from helpers.rig import counts

RATE, LENGTH = 250, 200
EMG = counts(LENGTH, 4).astype(int)
LABELS = ["rest"] * 80 + ["fist"] * 120
STARTS = {0: "rest", 80: "fist"}


def rows(row, separator=",", head=""):
    """Text with `row(n, seconds, values)` for each sample."""
    lines = (row(n, f"{n / RATE:.3f}", [*map(str, values)]) for n, values in enumerate(EMG))
    return head + "".join(separator.join(map(str, cells)) + "\n" for cells in lines)


def opensignals(sensors=("EMG", "EMG", "ECG", "EMGBITREV", "EMG"), **more):
    ports = [f"A{n + 1}" for n in range(5)]
    device = {"sampling rate": RATE, "sensor": sensors, "column": ["nSeq", "I1", *ports], **more}
    head = f"# OpenSignals Text File Format\n# {json.dumps({'00:01': device})}\n# EndOfHeader\n"
    return rows(lambda n, t, v: [n % 16, 0, *v[:2], 500, *v[2:], ""], "\t", head)


def brainflow(width):
    def row(n, t, v):
        arrival = 1.7e9 + (n // 4 * 4) / RATE
        marker = {80: 2}.get(n, 0)
        return [f"{float(x):f}" for x in (n % 128, *v * 2, *[0] * (width - 11), arrival, marker)]

    return rows(row, "\t")


_VICON_DEVICES = f"""Devices
{RATE}
,,Plate - Force,Myon EMG - Voltage,,,,Switch - Voltage
Frame,Sub Frame,Fz,a,b,c,d,foot
,,N,mV,mV,mV,mV,V
"""
_VICON_MARKERS = (
    "\nTrajectories\n50\n,,S:TOE,,\nFrame,Sub Frame,X,Y,Z\n,,mm,mm,mm\n" + "1,0,5,6,7\n" * 40 + "\n"
)
_VICON = rows(lambda n, t, v: [n // 5 + 1, n % 5, -700, *v, 5], head=_VICON_DEVICES)
_OPENBCI = f"%OpenBCI Raw EXG Data\n%Sample Rate = {RATE}.0 Hz\n"
_EXG = "".join(f"EXG Channel {n}, " for n in range(4))
_NORAXON = f"""type;name;time_units;begin_time;frequency;count
record;Grip;s;0,0;{RATE};{LENGTH}

time;Activity;Marker;RT FCR (uV);LT FCR (uV);Ultium.EMG 3 (uV);ED (uV);Ultium.Ax (mG)
"""


def _arrival(n):
    return f"09:15:{(n // 5 * 5 + 4) / RATE:06.3f} -> "


def _paired(values, sign=":"):
    return [f"{name}{sign}{value}" for name, value in zip("abcd", values, strict=True)]


# The text, the volts in a stored unit (or None), and the labels.
TEXTS = {
    "axes": (rows(lambda n, t, v: [t, *v, 1, 2, 3], head="time,a,b,c,d,Wx,Wy,Wz\n"), None, None),
    "micros": (rows(lambda n, t, v: [4000 * n, *v], ";", "micros;a;b;c;d\n"), None, None),
    "unnamed clock": (rows(lambda n, t, v: [t, 7 * n, *v], head="t,rtc,a,b,c,d\n"), None, None),
    "message header": (
        rows(
            lambda n, t, v: [t, n, "arm", *v],
            head="%time,field.header.seq,field.header.frame_id,"
            + ",".join(f"field.data{n}" for n in range(4))
            + "\n",
        ),
        None,
        None,
    ),
    "messages of two samples": (
        rows(
            lambda n, t, v: [t, "channel", 4, "", 2, *EMG[n - 1 : n + 1].T.flat] * (n % 2),
            head="%time,"
            + "".join(f"field.layout.dim{n}.label,field.layout.dim{n}.size," for n in (0, 1))
            + ",".join(f"field.data{n}" for n in range(8))
            + "\n",
        ),
        None,
        None,
    ),
    "numbers above the header": (
        rows(lambda n, t, v: [t, *v], head="Gain,9,9,9,9\nUnit,mV,mV,mV,mV\ntime_emg,a,b,c,d\n"),
        1e-3,
        None,
    ),
    "markers on rows of their own": (
        rows(
            lambda n, t, v: [f"{t},,,,,{STARTS.get(n)}\n" * (n in STARTS) + t, *v, ""],
            head="time,a,b,c,d,marker\n",
        ),
        None,
        LABELS,
    ),
    "slower columns": (
        rows(lambda n, t, v: [t, "" if n % 10 else n % 7, *v], head="time,cuff,a,b,c,d\n"),
        None,
        None,
    ),
    "slower columns left off": (
        rows(lambda n, t, v: [t, *v, *[n % 7] * (n % 10 == 0)], head="time,a,b,c,d,cuff\n"),
        None,
        None,
    ),
    "rows of two sensors": (
        rows(lambda n, t, v: [t, *v, f",\n{t},,,,,1,2"], head="time,a,b,c,d,acc_x,acc_y\n"),
        None,
        None,
    ),
    "a faster sensor": (
        rows(
            lambda n, t, v: [t, *v, f"1\n{float(t) + 0.002:.3f},,,,,2"], head="time,a,b,c,d,force\n"
        ),
        None,
        None,
    ),
    "tagged rows": (
        rows(lambda n, t, v: [t, "EMG", ",".join(v) + f"\n{t},IMU,1,2,3" * (n % 4 == 0)]),
        None,
        None,
    ),
    "tagged rows with a header": (
        rows(
            lambda n, t, v: [t, "emg", ",".join(v) + f"\n{t},gyro,1,2,3,"],
            head="time,source,v1,v2,v3,v4\n",
        ),
        None,
        None,
    ),
    "row of units": (
        rows(lambda n, t, v: [t, *v, 1, 2], head="Time,a,b,c,d,e,f\nsec,mV,mV,mV,mV,kg,°\n"),
        1e-3,
        None,
    ),
    "unit after a comma": (
        rows(lambda n, t, v: [4 * n, *v], "\t", "Time, ms\ta, µV\tb,µV\tc in uV\td_uV\n"),
        1e-6,
        None,
    ),
    "unit in the preamble": (
        rows(lambda n, t, v: v, head=f"Range,5 V\nFs,{RATE}\nAll values in millivolts\na,b,c,d\n"),
        1e-3,
        None,
    ),
    "labels at their starts": (
        rows(lambda n, t, v: [t, *v, STARTS.get(n, "")], head="time,a,b,c,d,label\n"),
        None,
        LABELS,
    ),
    "events, left off": (
        rows(lambda n, t, v: [t, *v, *[STARTS.get(n)] * (n in STARTS)], head="t,a,b,c,d,Event\n"),
        None,
        LABELS,
    ),
    "ragged": (
        rows(lambda n, t, v: [t, *v, *["fist"] * (n >= 80)], " ", "time a b c d label\n"),
        None,
        [""] * 80 + LABELS[80:],
    ),
    "opensignals": (opensignals(), None, None),
    "opensignals in mV": (opensignals(convertedValues=1), 1e-3, None),
    "vicon": (_VICON + _VICON_MARKERS, 1e-3, None),
    "vicon, devices last": ((_VICON_MARKERS + _VICON).replace(",", "\t"), 1e-3, None),
    "openbci": (
        rows(
            lambda n, t, v: [n, *v, 0.1, 1.7e9, {80: 2.0}.get(n, 0.0), "2024-01-01 10:00:00.000"],
            ", ",
            f"{_OPENBCI}Sample Index, {_EXG}Other, Timestamp, Marker, Timestamp (Formatted)\n",
        ),
        1e-6,
        [""] * 80 + ["2"] * 120,
    ),
    "openbci 4": (
        rows(
            lambda n, t, v: [n, *v, 0, 0, 1, "10:00:00.000", 1557936889064],
            ", ",
            f"{_OPENBCI}%First Column = SampleIndex\n",
        ),
        1e-6,
        None,
    ),
    "noraxon": (
        rows(lambda n, t, v: [t.replace(".", ","), "", STARTS.get(n, ""), *v, 9], ";", _NORAXON),
        1e-6,
        LABELS,
    ),
    "serial monitor": (
        rows(lambda n, t, v: [_arrival(n) + v[0], *v[1:]], " ", "09:14:59.000 -> Ready\n"),
        None,
        None,
    ),
    "serial monitor with a header": (
        rows(lambda n, t, v: [_arrival(n) + v[0], *v[1:]], ",", "09:14:59.000 -> a,b,c,d\n"),
        None,
        None,
    ),
    "serial monitor of pairs": (
        rows(lambda n, t, v: [_arrival(n) + ", ".join(_paired(v, ": "))]),
        None,
        None,
    ),
    "serial plotter": (
        rows(lambda n, t, v: [f"millis:{4 * n}", *_paired(v), "max:1023"], "\t", "3\td:7\n"),
        None,
        None,
    ),
    "tuples": (
        rows(
            lambda n, t, v: [t, f'"({", ".join(v)})"', '"(1, 2, 3)"', LABELS[n]],
            head="time,emg,acc,label\n",
        ),
        None,
        LABELS,
    ),
    "numpy arrays": (rows(lambda n, t, v: [t, EMG[n]], ";", "time;data (mV)\n"), 1e-3, None),
    "lists without quotes": (
        rows(lambda n, t, v: [t, [*EMG[n]]], head="time,emg\n"),
        None,
        None,
    ),
    "pairs of tuples": (
        rows(
            lambda n, t, v: [t, f'"{[*map(tuple, EMG[n - 1 : n + 1].tolist())]}"'] * (n % 2),
            head="time,emg\n",
        ),
        None,
        None,
    ),
}


def xdf(*streams):
    """Each stream is its name, type, rate, stamps and rows, which are numbers or texts."""

    def chunk(tag, content):
        return struct.pack("<BIH", 4, len(content) + 2, tag) + content

    data = b"XDF:" + chunk(1, b"<info><version>1.0</version></info>")
    for key, (name, kind, rate, stamps, values) in enumerate(streams, 1):
        text, width = isinstance(values[0][0], str), len(values[0])
        channel = "<channel><label>m{}</label><unit>microvolts</unit></channel>"
        header = (
            f"<info><name>{name}</name><type>{kind}</type><channel_count>{width}</channel_count>"
            f"<nominal_srate>{rate}</nominal_srate>"
            f"<channel_format>{'string' if text else 'float32'}</channel_format>"
            f"<desc><channels>{''.join(map(channel.format, range(width)))}</channels></desc></info>"
        )
        samples = struct.pack("<IBI", key, 4, len(stamps))
        for stamp, row in zip(stamps, values, strict=True):
            packed = (
                bytes([1, len(row[0])]) + row[0].encode() if text else np.float32(row).tobytes()
            )
            samples += struct.pack("<Bd", 8, stamp) + packed
        data += chunk(2, struct.pack("<I", key) + header.encode()) + chunk(3, samples)
        data += chunk(4, struct.pack("<Idd", key, 0, 0))
    return data
