from playwright.sync_api import expect

SCRIPT_IN_THE_PAGE = """() => new Promise((resolve) => {
  document.addEventListener("securitypolicyviolation", (event) => resolve([event.effectiveDirective, window.ran]));
  document.body.append(Object.assign(document.createElement("script"), { textContent: "window.ran = true" }));
  if (window.ran) resolve(["none", true]);
})"""


def test_the_api_page_works_under_a_policy_that_stops_inline_script(logged_in, demo, browser):
    page = logged_in(demo)
    page.get_by_role("link", name="More", exact=True).click()
    page.get_by_role("link", name="API").click()
    expect(page.locator(".opblock-summary-path").first).to_be_visible()
    # Swagger UI draws only the visible part of a long list, so a deep link scrolls to the operations.
    page.goto(page.url.partition("#")[0] + "#/wagon-models")
    page.reload()
    operation = page.locator(".opblock-get", has=page.locator("[data-path='/api/v1/wagon-models/']"))
    operation.locator(".opblock-summary-control").click()
    operation.get_by_role("button", name="Try it out").click()
    operation.get_by_role("button", name="Execute").click()
    expect(operation.locator(".live-responses-table")).to_contain_text("SIM-G1")

    unwatched = browser.new_page()  # the refusal is a console error
    unwatched.goto(f"{demo.address}/login/")
    assert unwatched.evaluate(SCRIPT_IN_THE_PAGE) == ["script-src-elem", None]
