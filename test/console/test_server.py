import asyncio
import http.client
import json

import pytest
from tornado.httpclient import HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

from emg_ros.console.server import ConsoleServer


@pytest.fixture
def server():
    done = []

    def snapshot():
        done.append("snapshot")
        return {"ok": True}

    actions = {"enable": lambda: done.append("enable")}
    server = ConsoleServer(0, snapshot, lambda: done.append("stop"), actions)
    server.done = done
    yield server
    server.close()


def request(server, path, method="POST", body="", **headers):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=10)
    connection.request(method, path, body, {k.replace("_", "-"): v for k, v in headers.items()})
    answer = connection.getresponse()
    connection.close()
    return answer


def test_anyone_can_stop(server):
    assert request(server, "/stop").status == 200
    assert server.done == ["stop"]


def test_enabling_needs_the_token_and_the_consoles_own_page(server):
    assert request(server, "/do/enable").status == 403
    assert request(server, "/do/enable", X_Token="wrong").status == 403
    token = {"X_Token": server.token}
    assert request(server, "/do/enable", Origin="http://other.example", **token).status == 403
    assert request(server, "/do/enable", Host="localhost.other.example", **token).status == 404
    assert request(server, "/do/enable", body="{", **token).status == 400
    assert server.done == []
    assert request(server, "/do/enable", **token).status == 200
    assert server.done == ["enable"]


def test_no_other_page_can_frame_it(server):
    policy = request(server, "/", "GET").getheader("Content-Security-Policy")
    assert "frame-ancestors 'none'" in policy


def test_only_its_own_page_gets_snapshots_and_only_when_it_asks(server):
    async def watch(origin):
        address = f"127.0.0.1:{server.port}"
        headers = {"Origin": f"http://{origin or address}"}
        socket = await websocket_connect(HTTPRequest(f"ws://{address}/live", headers=headers))
        await socket.write_message("next")
        answer = await socket.read_message()
        await asyncio.sleep(0.2)
        socket.close()
        return json.loads(answer)

    with pytest.raises(HTTPClientError, match="403"):
        asyncio.run(watch("other.example"))
    assert asyncio.run(watch("")) == {"ok": True}
    assert server.done == ["snapshot"]


def test_a_taken_port_is_no_obstacle(server):
    second = ConsoleServer(server.port, dict, dict, {})
    assert second.port != server.port
    assert request(second, "/", "GET").status == 200
    second.close()
