"""The console in real Chromium. Set EMG_ROS_SCREENSHOTS to a folder to keep its pictures."""

import os
import re
import shutil
import signal
from pathlib import Path

import pytest

from emg_ros.recordings import read_recording
from helpers.ros import EMG_ROS, wait_for

pytest.importorskip("rclpy", reason="ROS 2 is not installed")
from emg_ros.msg import GateState
from playwright.sync_api import expect, sync_playwright
from sensor_msgs.msg import JointState

pytestmark = pytest.mark.live
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@pytest.fixture
def page():
    if not (chromium := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("Chromium is not installed")
    expect.set_options(timeout=20_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield browser.new_page(viewport={"width": 1440, "height": 820})
        browser.close()


def picture(page, name):
    if folder := os.environ.get("EMG_ROS_SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{name}.png"))


def test_a_new_wearer_calibrates_moves_is_held_and_stops(ros, page, tmp_path):
    states, joints = ros.listen(GateState, "emg/gate"), ros.listen(JointState, "hand/joint_states")
    graph = ros.start(*EMG_ROS, "run", "--device", "simulator", "--console", cwd=tmp_path)
    url = wait_for(lambda: re.search(r"console: (\S+)", graph.output))[1]
    errors, requests = [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(url)
    state, reason = page.locator("#state"), page.locator("#reason")
    expect(reason).to_contain_text("no model is loaded")

    page.fill("#gestures", "fist, open")
    page.fill("#repetitions", "3")
    page.click("#calibrate")
    expect(page.locator("#headline")).to_have_text("fist")
    expect(page.locator("#enable")).to_be_disabled()
    expect(page.locator("#countdown")).to_have_text("2")
    picture(page, "calibrating")
    page.click("#redo")
    expect(page.locator("#phase")).to_have_text("done", timeout=120_000)
    expect(page.locator("#message")).to_contain_text(
        re.compile(r"fist\s+3\s.*The model is in", re.S)
    )
    assert not any(s.state != GateState.DISABLED for s in states)
    [model] = tmp_path.glob("*.emg")
    assert set(read_recording(model.with_suffix("")).labels) == {"", "rest", "fist", "open"}

    def act(movement):
        page.locator("#rehearsals").get_by_role("button", name=movement).click()

    def hand():
        return page.locator("#hand").evaluate("canvas => canvas.toDataURL()")

    act("rest")
    page.click("#enable")
    expect(reason).to_have_text("rest")
    page.wait_for_timeout(500)
    before = hand()
    act("fist")
    expect(state).to_have_text("moving")
    wait_for(lambda: joints[-1].position[joints[-1].name.index("PIP_flex")] > 1.5)
    picture(page, "moving")

    act("shrug")
    expect(reason).to_have_text("unrelated")
    seen, angles = len(states), list(joints[-1].position)
    page.wait_for_timeout(1500)
    assert not any(s.moving for s in states[seen:])
    assert list(joints[-1].position) == angles
    assert hand() != before
    picture(page, "held")

    act("hum")
    expect(reason).to_have_text("bad signal: mains hum on channel 1")
    picture(page, "fault")

    stranger = page.context.browser.new_page()
    stranger.goto(url.partition("#")[0])
    stranger.click("#stop")
    expect(state).to_have_text("emergency stop")
    stranger.click("#reset")
    expect(stranger.locator("#notice")).to_contain_text("needs the token")
    stranger.close()
    assert states[-1].state == GateState.EMERGENCY_STOP

    os.kill(graph.nodes()["console"], signal.SIGSTOP)
    seen = len(states)
    expect(page.locator("#lost")).to_be_visible()
    assert len(states) > seen + 10
    picture(page, "lost")
    assert not errors
    assert all(request.startswith("http://127.0.0.1:") for request in requests)
