"""Drives Firefox by Marionette, its own protocol: Playwright drives only a patched build."""

import json
import socket
import subprocess
import time

PATIENCE = 120
ELEMENT = "element-6066-11e4-a52e-4f735466cecf"
ENTER = "\ue007"
DOWN = "\ue015"

# Firefox calls its makers' services as it starts. Here it looks up no name, so it reaches only the loopback address.
PREFERENCES = {
    "marionette.port": 0,
    "network.dns.disabled": True,
    "network.trr.mode": 5,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "app.normandy.enabled": False,
    "app.update.disabledForTesting": True,
    "browser.newtabpage.enabled": False,
    "browser.region.network.url": "",
    "browser.safebrowsing.downloads.enabled": False,
    "browser.safebrowsing.malware.enabled": False,
    "browser.safebrowsing.phishing.enabled": False,
    "browser.startup.page": 0,
    "datareporting.policy.dataSubmissionEnabled": False,
    "dom.push.connection.enabled": False,
    "extensions.getAddons.cache.enabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "toolkit.telemetry.enabled": False,
}


class Redrawn(Exception):
    """The element was replaced between being found and being used."""


def wait_for(what, look):
    """The first thing that `look` gives."""
    deadline = time.monotonic() + PATIENCE
    while not (found := look()):
        assert time.monotonic() < deadline, f"Firefox never had {what}"
        time.sleep(0.05)
    return found


class Firefox:
    def __init__(self, program, profile):
        profile.mkdir()
        lines = [f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in PREFERENCES.items()]
        (profile / "user.js").write_text("".join(lines))
        self.port_file = profile / "MarionetteActivePort"
        command = [program, "--headless", "--marionette", "--no-remote", "--profile", profile, "--window-size=1400,900"]
        self.process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    def connect(self):
        port = wait_for("a port", lambda: self.port_file.exists() and self.port_file.read_text())
        self.stream = socket.create_connection(("127.0.0.1", int(port)), PATIENCE).makefile("rwb")
        self.receive()
        self.send("NewSession")

    def stop(self):
        self.process.kill()
        self.process.wait()

    def receive(self):
        length = b""
        while (byte := self.stream.read(1)) != b":":
            assert byte, "Firefox has closed the connection"
            length += byte
        return json.loads(self.stream.read(int(length)))

    def send(self, command, **parameters):
        message = json.dumps([0, 0, f"WebDriver:{command}", parameters]).encode()
        self.stream.write(b"%d:%s" % (len(message), message))
        self.stream.flush()
        _, _, error, result = self.receive()
        if error and error["error"] == "stale element reference":
            raise Redrawn
        assert error is None, error
        return result.get("value") if isinstance(result, dict) else result

    def run(self, script, *arguments):
        return self.send("ExecuteScript", script=script, args=arguments)

    def find(self, selector, text=""):
        """Waits for an element that shows, and has a text in it."""
        script = """const [selector, text] = arguments;
            const shows = (element) => (element.closest('select') ?? element).checkVisibility() && !element.disabled;
            return [...document.querySelectorAll(selector)].find((it) => shows(it) && it.textContent.includes(text))"""
        return wait_for(f"{selector} with {text!r}", lambda: self.run(script, selector, text))[ELEMENT]

    def click(self, selector, text=""):
        self.act("ElementClick", selector, text)

    def type(self, selector, keys):
        self.act("ElementSendKeys", selector, "", text=keys)

    def act(self, command, selector, shown, **parameters):
        def attempt():
            try:
                self.send(command, id=self.find(selector, shown), **parameters)
            except Redrawn:
                return False
            return True

        wait_for(f"a lasting {selector}", attempt)

    def point_at(self, text):
        """Clicks a text of the page in the Wrap view's frame with the mouse."""
        script = """const frame = document.querySelector('.wrap iframe');
            const texts = frame.contentDocument.createTreeWalker(frame.contentDocument, NodeFilter.SHOW_TEXT);
            while (texts.nextNode()) {
              if (!texts.currentNode.data.includes(arguments[0])) continue;
              const range = frame.contentDocument.createRange();
              range.selectNodeContents(texts.currentNode);
              const [inner, outer] = [range.getClientRects()[0], frame.getBoundingClientRect()];
              return [outer.x + inner.x + inner.width / 2, outer.y + inner.y + inner.height / 2].map(Math.round);
            }"""
        x, y = wait_for(text, lambda: self.run(script, text))
        steps = [{"type": "pointerMove", "x": x, "y": y}, *({"type": it, "button": 0} for it in ("pointerDown", "pointerUp"))]
        self.send("PerformActions", actions=[{"type": "pointer", "id": "mouse", "actions": steps}])
