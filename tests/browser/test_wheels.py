from datetime import date, timedelta

from playwright.sync_api import expect

from tests.browser.steps import expect_charts, follow, press, type_fields

NUMBERS = ("50000009", "50000017", "50000025")


def detector_file():
    """A row for each wheel. The first wagon's third axle wears on the left, and the second's first is changed."""
    lines = ["Номер вагона;Дата заміру;Пробіг після ремонту, км;Вісь;Сторона;Товщина гребеня, мм;Товщина обода, мм"]
    for index, number in enumerate(NUMBERS):
        for step in range(8):
            for axle in range(1, 5):
                for side in ("ліва", "права"):
                    flange = 31 - step / 8 - 3.8 * ((index, axle, side) == (0, 3, "ліва"))
                    rim = 60 - 15 * ((index, axle) == (1, 1) and step > 3)
                    day = date(2024, 1, 10) + timedelta(25 * step)
                    cells = f"{flange:.1f};{rim}".replace(".", ",")
                    lines.append(f"{number};{day:%d.%m.%Y};{40_000 + 5000 * step};{axle};{side};{cells}")
    return "\n".join(lines)


def test_from_a_detector_s_file_to_a_wagon_s_chart(logged_in, empty, tmp_path):
    page = logged_in(empty)
    wagons = "\n".join(
        ["number,model,built_on,depot_norm_km", *(f"{each},12-783,2015-01-01,160000" for each in NUMBERS)]
    )
    (tmp_path / "wagons.csv").write_text(wagons, encoding="utf-8")
    (tmp_path / "заміри.csv").write_text(detector_file(), encoding="cp1251")
    page.goto("/import/")
    page.set_input_files("[type=file]", [tmp_path / "wagons.csv", tmp_path / "заміри.csv"])
    expect(page.locator("main")).to_contain_text("Wheel measurements")
    press(page, "Store the records")
    expect(page.get_by_role("link", name="Undo this import").first).to_be_visible()

    page.goto("/analysis/wheel-wear/")
    expect(page.locator(".answer")).to_contain_text("1 of those before their next planned repair")
    expect(page.locator(".scroll tbody tr").first).to_contain_text("flange, axle 3, left")
    follow(page, NUMBERS[0])
    expect(page.locator("#wheels .facts")).to_contain_text("flange, axle 3, left")
    page.get_by_text("Rims", exact=True).click()
    expect_charts(page, 9)

    follow(page, "+ Wheel measurement")
    page.focus("#id_date")
    type_fields(page, "date", "05.07.2024", "75400", "24,5", "24,4")
    with page.expect_navigation():
        press(page, "Save")
    expect(page.locator("#wheels .facts")).to_contain_text("at the limit")

    page.goto("/analysis/wheel-wear/")
    follow(page, NUMBERS[1])
    expect(page.locator("#wheels .legend").first).to_contain_text("change of wheelset")
