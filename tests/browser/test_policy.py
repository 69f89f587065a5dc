from playwright.sync_api import expect

PNG = b"\x89PNG\r\n\x1a\n"
SCRIPT_IN_THE_PAGE = """() => new Promise((resolve) => {
  document.addEventListener("securitypolicyviolation", (event) => resolve([event.effectiveDirective, window.ran]));
  document.body.append(Object.assign(document.createElement("script"), { textContent: "window.ran = true" }));
  if (window.ran) resolve(["none", true]);
})"""


def test_charts_and_the_api_page_work_under_a_policy_that_stops_inline_script(logged_in, installation, browser):
    page = logged_in("--demo")
    page.goto("/analysis/life/?model=SIM-G1")
    chart = page.locator("figure.chart").first
    chart.hover()
    with page.expect_download() as download:
        chart.locator(".modebar-btn").first.click()
    assert download.value.path().read_bytes().startswith(PNG)

    page.goto("/api/v1/docs/")
    operation = page.locator(".opblock-get", has=page.locator("[data-path='/api/v1/wagon-models/']"))
    operation.locator(".opblock-summary-control").click()
    operation.get_by_role("button", name="Try it out").click()
    operation.get_by_role("button", name="Execute").click()
    expect(operation.locator(".live-responses-table")).to_contain_text("SIM-G1")

    unwatched = browser.new_page()  # the refusal is a console error
    unwatched.goto(f"{installation.address}/login/")
    assert unwatched.evaluate(SCRIPT_IN_THE_PAGE) == ["script-src-elem", None]
