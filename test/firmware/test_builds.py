"""The image for the microcontroller, and the Raspberry Pi's overlay and rule."""

import os
import re
import shutil
import struct
import subprocess
from pathlib import Path

import pytest

FIRMWARE = Path(__file__).parents[2] / "firmware"
# The nodes of a Raspberry Pi's tree that the overlay refers to.
PI = """/dts-v1/;
/ {
    gpio: gpio { gpio-controller; #gpio-cells = <2>;
        interrupt-controller; #interrupt-cells = <2>; };
    spi0: spi { #address-cells = <1>; #size-cells = <0>; status = "disabled";
        spidev0: spidev@0 { reg = <0>; };
    };
};"""


def make(tool, *words):
    if not shutil.which(tool):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{tool} is missing")
    return subprocess.run(["make", "-C", FIRMWARE, *words], capture_output=True, text=True)


@pytest.mark.parametrize("settings", ["", "-DCHANNELS=8 -DGAIN=128 -DFILTER_WORD=3"])
def test_the_image_compiles_and_begins_with_its_vectors(tmp_path, settings):
    done = make("arm-none-eabi-gcc", "firmware", f"BUILD={tmp_path}", f"SETTINGS={settings}")
    assert (done.returncode, done.stderr) == (0, "")
    image = (tmp_path / "ad7124.bin").read_bytes()
    stack, reset = struct.unpack_from("<2I", image)
    assert stack == 0x20018000 and reset % 2 and 0 < reset - 0x08000000 < len(image)


def test_a_rate_that_the_port_cannot_carry_does_not_compile(tmp_path):
    done = make("arm-none-eabi-gcc", "firmware", f"BUILD={tmp_path}", "SETTINGS=-DBAUD=115200")
    assert done.returncode and "BAUD is too low" in done.stderr


def test_the_overlay_compiles_and_applies(tmp_path):
    def run(*words, **options):
        return subprocess.check_output(words, cwd=tmp_path, text=True, **options).strip()

    done = make("dtc", "overlay", f"BUILD={tmp_path}")
    assert (done.returncode, done.stderr) == (0, "")
    run("dtc", "-@", "-q", "-o", "pi.dtb", input=PI)
    run("fdtoverlay", "-i", "pi.dtb", "-o", "all.dtb", "emg-ad7124.dtbo")
    expected = {
        "/spi status": "okay",
        "/spi/spidev@0 status": "disabled",
        "/spi/adc@0 compatible": "adi,ad7124-4",
        "/spi/adc@0 clocks": run("fdtget", "all.dtb", "/ad7124-mclk", "phandle"),
        "/spi/adc@0 interrupt-parent": run("fdtget", "all.dtb", "/gpio", "phandle"),
        "/spi/adc@0/channel@3 diff-channels": "6 7",
        "/ad7124-mclk clock-frequency": "614400",
    }
    assert {key: run("fdtget", "all.dtb", *key.split()) for key in expected} == expected


def test_the_udev_rule_is_well_formed_and_opens_the_files_to_the_group(tmp_path):
    [rule] = re.findall(
        r"(?m)^[^#\n].*", (FIRMWARE / "raspberry_pi/90-emg-ad7124.rules").read_text()
    )
    assert all(re.fullmatch(r'[A-Z]+(\{\w+\})?(==|\+?=)"[^"]+"', term) for term in rule.split(", "))
    (tmp_path / "buffer0").mkdir()
    (tmp_path / "buffer0/enable").touch(0o644)
    for command in re.findall(r'RUN\+="([^"]+)"', rule):
        words = command.replace("/sys%p", str(tmp_path)).replace("plugdev", str(os.getgid()))
        subprocess.run(words.split(), check=True)
    assert (tmp_path / "buffer0/enable").stat().st_mode & 0o777 == 0o664
