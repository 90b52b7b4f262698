"""What the result view draws and says, against the responses that it was given."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest

from tests.workbench.conftest import watched_page

_PREPARE = """async () => {
  const { api } = await import("./static/js/api.js");
  const { showResult } = await import("./static/js/results/result.js");
  const openapi = await api.get("openapi.json");
  const box = Object.assign(document.createElement("div"), { id: "box" });
  box.style.maxWidth = "800px";
  document.body.replaceChildren(box);
  window.show = async (text) => {
    const { action, request, response, more } = JSON.parse(text);
    window.calls = [];
    const fetchMore = async (other, changes) => {
      calls.push(other);
      if (more === "fails") throw new Error("busy");
      return api.post(`v1/${action.split("/")[0]}/${other}`, { ...request, ...changes });
    };
    await showResult(box, { openapi, action, request, response, fetchMore: more && fetchMore });
  };
}"""


class View:
    """One page that shows result after result, since loading Plotly takes a second."""

    def __init__(self, page, service):
        self.page, self.service = page, service

    def example(self, name):
        example = self.service.get(f"/v1/examples/{name}").json()
        return example["route"].removeprefix("/v1/"), example["request"]

    def show(self, action, request, more=None, response=None):
        if response is None:
            reply = self.service.post(f"/v1/{action}", json=request)
            assert reply.status_code == 200, reply.text
            response = reply.json()
        given = {"action": action, "request": request, "response": response, "more": more}
        self.page.evaluate("text => show(text)", json.dumps(given))
        assert "could not be drawn" not in self.text("#box")
        return response

    def show_example(self, name, more=None, **changes):
        action, request = self.example(name)
        request = {key: value for key, value in (request | changes).items() if value is not None}
        return self.show(action, request, more)

    def text(self, selector):
        return " ".join(self.page.locator(selector).inner_text().split())

    @property
    def lead(self):
        return self.text(".result-lead")

    def chart(self, kind, place=0):
        return self.page.locator(f".chart[data-kind={kind}]").nth(place)

    def drawn(self, kind, place=0, part="data"):
        plot = self.chart(kind, place).locator(".chart-plot")
        return json.loads(plot.evaluate(f"plot => JSON.stringify(plot.{part})"))


@pytest.fixture(scope="module")
def view(browser, service_url, http):
    with watched_page(browser, service_url) as page:
        page.goto("./", wait_until="networkidle")
        page.evaluate(_PREPARE)
        yield View(page, http)


def values(array):
    return np.array(array["data"], dtype=float)


def assert_close(drawn, expected):
    np.testing.assert_allclose(np.array(drawn, dtype=float), expected, rtol=1e-12)


def two_regions(**changes):
    """N sends a tenth of its people to S each year: 1000, 900, 810."""
    request = {"regions": ["N", "S"], "population": [1000, 500], "flows": [[0, 100], [0, 0]]}
    return request | {"start_year": 2025, "years": 2} | changes


def test_a_series_has_its_asymptote_and_its_limit(view):
    response = view.show_example("germany-immigration", more="works")
    limit = view.service.post("/v1/renewal/analysis", json=view.example("germany-immigration")[1])
    women, path = view.drawn("series")
    assert women["x"] == response["population"]["coords"]["year"]
    assert women["y"] == response["population"]["data"]
    assert path["y"] == response["asymptotic_population"]["data"]
    level, time = view.drawn("series", part="layout.shapes")
    assert level["y0"] == pytest.approx(limit.json()["stationary_population"])
    apart = np.abs(np.array(women["y"]) / path["y"] - 1) > 0.01
    assert time["x0"] == np.array(women["x"])[apart].max() + 1


def test_britain_beside_the_world_has_its_own_scale_and_stationary_time(view):
    _, request = view.example("britain-immigration-control")
    request |= {"start_year": 1971, "years": 100}
    response = view.show("return-migration/projection", request, more="works")
    britain, world = view.drawn("series", 3)
    assert britain["yaxis"] != world["yaxis"]
    assert_close([britain["y"], world["y"]], values(response["population"]).sum(axis=1).T)
    # Those born abroad are stationary after 93.6 years, at 4,745,003.
    level, time = view.drawn("series", 1, "layout.shapes")[-2:]
    assert (round(level["y0"]), time["x0"]) == (4_745_003, 2065)


def test_a_failed_fetch_spoils_nothing(view):
    response = view.show_example("birg-table-4", more="fails")
    assert view.page.evaluate("calls") == ["analysis"]
    assert view.lead == "The population grows from 100 in year 0 to 176 by year 50."
    assert view.drawn("series")[0]["y"] == response["population"]["data"]


def test_the_slider_moves_the_pyramid_on_a_fixed_axis(view):
    people = values(view.show_example("city-suburbs-country")["population"])
    reach = view.drawn("pyramid", part="layout.xaxis2.range")
    assert reach[1] >= people.sum(axis=1).max()
    assert view.drawn("pyramid", part="layout.xaxis.range") == reach[::-1]
    view.chart("pyramid").get_by_label("Year", exact=True).press("ArrowLeft")
    men, women = view.drawn("pyramid")[:2]
    assert_close([women["x"], men["x"]], people[-2].sum(axis=0))
    assert view.drawn("pyramid", part="layout.xaxis2.range") == reach
    assert "in 2045" in view.chart("pyramid").get_by_role("img").first.get_attribute("aria-label")
    view.chart("pyramid").get_by_label("Region").select_option(label="Suburbs")
    assert view.drawn("pyramid")[1]["x"] == people[-2, 1, 0].tolist()


def test_components_add_up_to_the_change(view):
    response = view.show_example("city-suburbs-country", outputs=["total", "components"])
    view.chart("components").get_by_label("Region", exact=True).select_option(label="City")
    drawn = {trace["name"]: trace["y"] for trace in view.drawn("components")}
    assert_close(drawn["Deaths"], -values(response["components"])[:, 0, 1])
    assert drawn["Net change"] == pytest.approx(np.diff(values(response["total"])[:, 0]))


@pytest.mark.parametrize(
    "flows",
    [
        [[0, 100], [7, 0]],
        {"records": [{"origin": "N", "destination": "S", "value": 100}], "fill": 7},
        {"dims": ["origin"], "coords": {"origin": ["S", "N"]}, "data": [7, 100]},
        {"dims": ["destination", "origin"], "data": [[0, 7], [100, 0]]},
    ],
)
def test_the_heat_map_reads_flows_in_any_form(view, flows):
    view.show("redistribution/analysis", two_regions(flows=flows, outputs=["half_life_years"]))
    assert view.drawn("heatmap")[0]["z"] == [[None, 100], [7, None]]


def test_the_heat_map_fetches_flows_that_the_request_lacks(view):
    action, request = view.example("four-regions-distances")
    flows = view.service.post(f"/v1/{action}", json=request | {"outputs": ["flows"]}).json()
    expected = values(flows["flows"])[0]
    np.fill_diagonal(expected, np.nan)
    view.show(action, request, more="works")
    assert_close(view.drawn("heatmap")[0]["z"], expected)


def test_eigenvalues_have_equal_axes_and_their_boundary(view):
    response = view.show_example("four-regions-equilibrium")
    assert [x for trace in view.drawn("plane") for x in trace["x"]] == [
        value["real"] for value in response["eigenvalues"]
    ]
    assert view.drawn("plane", part="layout.shapes")[0]["type"] == "circle"
    assert view.drawn("bars")[0]["x"] == response["markov_equilibrium"]["data"]

    response = view.show_example("germany-stationary")
    leader, others = view.drawn("plane")
    assert leader["x"] == [response["intrinsic_growth_rate"]]
    assert others["y"] == [s * root["imag"] for root in response["complex_roots"] for s in (1, -1)]
    boundary = view.drawn("plane", part="layout.shapes")[1]
    assert (boundary["type"], boundary["x0"], boundary["x1"]) == ("line", 0, 0)
    across, up = (view.drawn("plane", part=f"_fullLayout.{axis}axis._m") for axis in "xy")
    assert across == pytest.approx(-up, rel=0.01)


def test_scenarios_stand_side_by_side_with_or_without_measures(view):
    study = {"base": two_regions(), "scenarios": {"2030": [{"path": "/flows", "scale": 2}]}}
    view.show("redistribution/scenarios", study)
    assert_close([trace["y"] for trace in view.drawn("series")], [[1e3, 900, 810], [1e3, 800, 640]])
    assert view.lead == "Population (2027, N) ranges from 640 in “2030” to 810 persons in “base”."

    share = {"path": "/share", "select": {"year": 2027, "region": "N"}}
    view.show("redistribution/scenarios", study | {"measures": {"north": share}})
    assert_close(view.drawn("bars")[0]["x"], [810 / 1500, 640 / 1500])
    assert "42.7% −11.3 points on the base" in view.text(".result-figures")


def test_scenarios_of_different_lengths_are_aligned(view):
    study = {"base": two_regions(), "scenarios": {"short": [{"path": "/years", "set": 1}]}}
    view.show("redistribution/scenarios", study)
    assert view.drawn("series")[1]["y"] == [1000, 900, None]


def test_an_ensemble_is_a_fan_or_a_range(view):
    measures = {"path": {"path": "/population", "keep": ["year"]}}
    measures["end"] = {"path": "/population", "select": {"year": 50}}
    found = view.show_example("birg-jobs-ensemble", measures=measures)["measures"]
    quantiles = found["path"]["quantiles"]["data"]
    expected = [quantiles[i] for i in (0, 4, 1, 3, 2)] + [found["path"]["mean"]["data"]]
    assert [trace["y"] for trace in view.drawn("fan")] == expected
    outer, _, median, mean = view.drawn("ranges")
    low, _, middle, _, high = found["end"]["quantiles"]["data"]
    assert_close([outer["base"], outer["x"], median["x"]], [[low], [high - low], [middle]])
    assert mean["x"] == [found["end"]["mean"]]
    assert view.lead == (
        f"95% of the draws put “path” (year 50) between {low:.0f} and {high:.0f} persons."
    )


def test_an_example_shows_a_fan(view):
    (found,) = view.show_example("germany-2050-fan")["measures"].values()
    assert view.drawn("fan")[-1]["y"] == found["mean"]["data"]


def test_the_tornado_puts_the_strongest_first(view):
    elasticity = values(view.show_example("germany-working-age-sensitivity")["elasticity"])[:, 0]
    assert view.drawn("tornado")[0]["x"] == sorted(elasticity, key=abs, reverse=True)
    assert view.lead.startswith("“Fertility” matters most: 1% more of it changes")
    assert view.lead.endswith("by +0.25%.")


def test_a_target_has_its_solution_and_its_result(view):
    measure = {"path": "/population", "select": {"year": 2027, "region": "N"}}
    study = {"base": two_regions(), "vary": {"path": "/flows"}, "measure": measure, "value": 640}
    view.show("redistribution/target", study)
    assert view.lead == "Multiplying flows by 2 brings the population (2027, N) to 640 persons."
    assert view.drawn("series")[0]["y"] == pytest.approx([1000, 800, 640])
    assert view.drawn("series", part="layout.shapes")[0]["y0"] == 640
    assert "That makes flows 0 to 200 persons per period." in view.text(".result-more")


def test_a_target_names_the_ages_that_its_groups_cover(view):
    view.show_example("germany-working-age-target")
    assert "(2050, aged 15 to 64)" in view.lead


@pytest.mark.parametrize(
    ("years", "people", "lead"),
    [
        ([2025, 2050], [2e6, 2.3e6], "grows from 2 million in 2025 to 2.3 million by 2050"),
        ([0, 5], [2_000_400, 2e6], "falls from 2.0004 million in year 0 to 2 million by year 5"),
        ([0, 5], [100, -25.14], "falls from 100 in year 0 to −25.1 by year 5"),
        ([0, 5], [0, 999_999.9], "grows from 0 in year 0 to 1 million by year 5"),
        ([2025, 2050], [7, 7 + 1e-12], "is 7 in both 2025 and 2050"),
        ([2025, 2050], [None, 12_345.6], "is 12,346 in 2050"),
        ([2040], [3.7e9], "is 3.7 billion in 2040"),
    ],
)
def test_the_lead_fits_the_numbers(view, years, people, lead):
    population = {"dims": ["year"], "coords": {"year": years}, "data": people}
    view.show("demoeconomic/projection", {}, response={"population": population, "warnings": []})
    assert view.lead == f"The population {lead}."


@pytest.mark.parametrize(
    ("name", "lead"),
    [
        ("britain-stable", "In the long run the population grows by 1.9% a year."),
        # 102,590,648 natives and 4,745,003 others.
        ("britain-immigration-control", "population of Great Britain settles at 107 million."),
        ("renewal-gradual", "The population has no limit: it grows for ever."),
        ("california-stable", "In the long run the population grows by 2.06% a year."),
    ],
)
def test_the_lead_answers_the_question(view, name, lead):
    view.show_example(name)
    assert view.lead.endswith(lead)


def test_every_output_can_be_told_and_drawn_alone(view):
    """Without Plotly, which would take a minute over these hundreds of charts."""
    paths = view.service.get("/openapi.json").json()["paths"]
    examples = {each["route"]: each["name"] for each in view.service.get("/v1/examples").json()}
    cases = []
    for route in filter(examples.__contains__, paths):
        action, request = view.example(examples[route])
        if "base" in request:
            continue
        whole = view.service.post(route, json=request).json()
        cases += [[action, request, {name: whole[name]}] for name in whole]
        if action.endswith("/projection"):
            once = request | {"report_years": [request.get("start_year", 0) + request["years"]]}
            cases.append([action, once, view.service.post(route, json=once).json()])
    texts = view.page.evaluate(
        """async (text) => {
          const { Answer } = await import("./static/js/results/fields.js");
          const { actionView } = await import("./static/js/results/families/index.js");
          const openapi = await (await fetch("openapi.json")).json();
          return JSON.parse(text).map(([action, request, response]) => {
            const answer = new Answer({ openapi, action, request, response });
            const view = actionView(action);
            if (action.endsWith("/rates") && !response.request) return "No field.";
            const { lead, figures } = view.summary(answer);
            const alts = Object.values(view.charts(answer)).flat().map(({ controls, draw }) => {
              const first = ({ key, options, start }) => [key, options[start ?? 0].value];
              return draw(Object.fromEntries((controls ?? []).map(first)), 700).alt;
            });
            const tiles = figures.filter(Boolean).flatMap(Object.values);
            return [lead.find(Boolean) ?? "undefined", ...lead.filter(Boolean), ...tiles, ...alts]
              .map(String).join(" ");
          });
        }""",
        json.dumps(cases),
    )
    assert len(texts) > 100
    faults = ("undefined", "NaN", "null", "Infinity", "[object")
    assert [text for text in texts if any(fault in text for fault in faults)] == []


def test_an_unknown_family_gets_charts_from_its_dimensions(view):
    coords = {"year": [0, 1], "region": ["A", "B"]}
    herd = {"dims": ["year", "region"], "coords": coords, "data": [[1, 2], [3, 4]]}
    response = {"herd": herd, "roots": [{"real": 0.5, "imag": 0.1}], "warnings": []}
    view.show("cattle/projection", {}, response=response)
    assert [trace["y"] for trace in view.drawn("series")] == [[1, 3], [2, 4]]
    assert view.drawn("plane")[0]["x"] == [0.5]


def test_labels_stay_text_on_the_page_in_hovers_and_in_the_svg(view):
    names = ["<script>alert(1)</script>", "<b>%{y}</b> &lt;"]
    view.show("redistribution/projection", two_regions(regions=names))
    assert view.lead.startswith(f"{names[1]} gains most")
    chart = view.chart("series")
    assert chart.locator(".legendtext").all_text_contents() == names
    hover = "(plot, point) => Plotly.Fx.hover(plot, [point])"
    chart.locator(".chart-plot").evaluate(hover, {"curveNumber": 1, "pointNumber": 1})
    assert chart.locator(".hovertext").text_content() == f"{names[1]}Year 2026600 persons"
    heat = view.chart("heatmap")
    heat.locator(".chart-plot").evaluate("plot => Plotly.Fx.hover(plot, {xval: 1, yval: 0})")
    assert f"Origin: {names[0]}Destination: {names[1]}" in heat.locator(".hovertext").text_content()
    view.page.locator(".result-fold summary").first.click()
    assert view.page.get_by_role("columnheader", name=names[1]).text_content() == names[1]
    assert view.page.locator("#box script, #box b").count() == 0

    with view.page.expect_download() as saved:
        chart.get_by_role("button", name="Download SVG").click()
    assert saved.value.suggested_filename == "population-of-each-region.svg"
    picture = ElementTree.parse(saved.value.path()).getroot()
    assert picture.tag == "{http://www.w3.org/2000/svg}svg"
    assert {"Population of each region", "Persons", *names} <= set(picture.itertext())


def test_378_regions_show_the_largest_and_page_their_tables(view):
    regions = [f"{code:05}" for code in range(378)]
    flows = (np.arange(378 * 378).reshape(378, 378) % 7).tolist()
    people = [100_000 + 1000 * (code * 100 % 379) for code in range(378)]
    request = two_regions(regions=regions, population=people, flows=flows)
    people = values(view.show("redistribution/projection", request, more="works")["population"])
    largest = np.argsort(-people.max(axis=0))[:6]
    assert [trace["name"] for trace in view.drawn("series")] == [regions[i] for i in largest]
    choice = view.chart("series").get_by_label("Region", exact=True)
    choice.select_option(label="All regions")
    assert_close(view.drawn("series")[0]["y"], people.sum(axis=1))
    choice.select_option(label="00200")
    assert view.drawn("series")[0]["y"] == people[:, 200].tolist()
    assert len(view.drawn("heatmap")[0]["z"]) == 15
    view.chart("heatmap").get_by_label("Regions", exact=True).select_option(label="All 378")
    assert view.drawn("heatmap", part="data[0].z[3]")[4:] == flows[3][4:]

    fold = view.page.locator(".result-fold").first
    fold.locator("summary").press("Enter")
    fold.get_by_label("Page").fill("999")
    fold.get_by_label("Page").press("Enter")
    assert fold.get_by_role("status").text_content() == "Rows 1,121 to 1,134 of 1,134"
    last = fold.get_by_role("row").last
    assert last.locator("th").all_text_contents() == ["2027", "00377"]
    assert float(last.locator("td").get_attribute("title")) == people[-1, -1]


def test_a_large_request_is_not_run_again(view):
    action, request = view.example("birg-table-4")
    response = view.service.post(f"/v1/{action}", json=request).json()
    view.show(action, request | {"report_years": [0] * 150_000}, more="works", response=response)
    assert view.page.evaluate("calls") == []


def test_warnings_are_shown_and_any_other_field_can_be_drawn(view):
    response = view.show_example("birg-housing-shortage")
    assert response["warnings"][0]["message"] in view.text(".result-warnings")
    assert view.page.locator(".result-fold").count() == len(response) - 1
    view.page.get_by_label("Another chart").select_option(label="Vacancies")
    assert view.drawn("series", 3)[0]["y"] == response["vacancies"]["data"]


def test_plots_follow_the_window_and_old_ones_are_purged(view):
    view.show_example("birg-stationary")
    view.page.set_viewport_size({"width": 375, "height": 800})
    view.page.locator(".chart-plot").evaluate("plot => { window.old = plot; }")
    view.page.wait_for_selector(".chart-plot svg[width^='3']")
    assert view.page.evaluate("document.documentElement.scrollWidth") == 375
    view.page.set_viewport_size({"width": 1366, "height": 900})
    view.show_example("birg-stationary")
    assert view.page.evaluate("old.data") is None
