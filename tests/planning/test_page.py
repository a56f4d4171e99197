"""plan.html in a real browser that can reach no host."""

import json
import os
import re
import subprocess
from dataclasses import replace
from html import unescape

import pytest

from instance_writers import FLEET, USER_FILES
from llrp_bench import Plan, Solution, read_instance
from llrp_bench.planning.output.page.html import plan_html
from support import tool

pytestmark = pytest.mark.slow

NAMES = ("</script><b>", "<img src=x>", "<!--<script>", "a&amp;b", "{{ 1 }}", "東京", "007", "'\"")
PROBE = """<script>
const texts = (selector) => [...document.querySelectorAll(selector)].map((e) => e.textContent);
const seen = {names: texts(".label.stop bdi"), times: texts(".label.stop i")};
seen.badges = texts("#map .badge");
seen.arrows = document.querySelectorAll(".arrows").length;
seen.scale = texts(".leaflet-control-scale-line");
seen.drivers = texts(".driver td bdi");
seen.tiles = document.querySelectorAll("#tiles:checked, .leaflet-tile").length;
routeLayer.getLayers()[1].openPopup();
seen.popup = texts(".leaflet-popup b");
const chooser = document.getElementById("shown-route");
chooser.value = "2";
chooser.dispatchEvent(new Event("change"));
seen.chosen = texts("#map .badge");
window.print = () => (seen.printed = texts(":is(.driver, #overview):not(.not-printed) h2"));
document.querySelector("#route-3 button").click();
seen.requests = performance.getEntriesByType("resource").length;
document.body.textContent = JSON.stringify(seen);
</script>"""


@pytest.mark.parametrize(("file", "scale"), [("sites_latlon.csv", "km"), ("sites.csv", "x and y")])
def test_the_page_works_offline_and_keeps_names_as_text(tmp_path, file, scale):
    sites = read_instance(USER_FILES / file, **FLEET, speed=30, notify=len)
    routes = Solution([(2, [7, 4]), (2, [2, 6, 5]), (1, [1, 0, 3])])
    plan = Plan(instance=replace(sites, customer_ids=NAMES), solution=routes, depart="07:00")
    page = tmp_path / "plan.html"
    page.write_text(plan_html(plan) + PROBE, encoding="utf-8")
    flags = ["headless", "disable-gpu", "no-first-run", "disable-background-networking", "dump-dom"]
    flags += ["disable-component-update", "window-size=1280,900", f"user-data-dir={tmp_path}/user"]
    flags += ["host-resolver-rules=MAP * ~NOTFOUND", *["no-sandbox"] * (os.geteuid() == 0)]
    command = [tool("chromium"), *(f"--{flag}" for flag in flags), page.as_uri()]
    dom = subprocess.run(command, capture_output=True, check=True, timeout=180).stdout.decode()
    seen = json.loads(unescape(re.search("<body>(.*)</body>", dom, re.DOTALL)[1]))
    assert seen["drivers"] == [visit.customer for visit in plan.visits]
    clocks = {visit.customer: f"· {plan.clock(visit.arrival)}" for visit in plan.visits}
    assert dict(zip(seen["names"], seen["times"], strict=True)) == clocks
    assert (seen["badges"], seen["arrows"], seen["chosen"]) == (["1", "2", "3"], 3, ["2"])
    assert seen["popup"] == [NAMES[7]] and seen["scale"][0].endswith(scale)
    assert seen["printed"] == [f"Route 3 from {sites.depot_ids[1]}"]
    assert (seen["tiles"], seen["requests"]) == (0, 0)
