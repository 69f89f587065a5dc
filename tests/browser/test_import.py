from datetime import date, timedelta

import openpyxl
from playwright.sync_api import expect

from tests.fleet.importing.books import xlsx

BOOK = {
    "Титул": [[], ["", "Журнал обліку відмов"]],
    "Парк": [
        ["№ вагона", "Модель", "Дата побудови"],
        [50000009, "12-783", date(2023, 1, 1)],
        ["5000 0017", "12-783", 44927],
    ],
    "Пробіги": [["Вагон", "Дата", "Пробег, тыс. км"], [50000009, "31 грудня 2023", "60,0"], [50000017, "31.12.23", 40]],
    "Відмови": [
        ["Відмови за 2023 рік"],
        ["№ з/п", "Вагон", "Відмова", "", "Стояв", "Вартість, грн"],
        ["", "", "дата", "вузол"],
        [1, 50000009, "03/04/2023", "Kолiсна пара", timedelta(hours=30), "1 200,50 грн"],
        [2, "5000-0017", "05/06/2023", "візок", "2:00", "—"],
        [3, 50000017, "07/08/2023", "візок", "1:00", "багато"],
        ["Разом", "", "", "", "", 1200.5],
        [],
        ["Начальник депо", "________"],
    ],
}


def test_from_a_messy_workbook_to_the_model_page(logged_in, empty, tmp_path):
    page = logged_in(empty)
    page.goto("/import/")
    (tmp_path / "журнал.xlsx").write_bytes(xlsx(BOOK, merged=[(0, 0, 0, 5), (1, 2, 1, 3)]))
    page.set_input_files("[type=file]", tmp_path / "журнал.xlsx")

    page.get_by_label("3 April 2023").check()
    expect(page.locator(".faults")).to_contain_text("“багато” is not a number")
    expect(page.get_by_label("3 April 2023")).to_be_focused()
    expect(page.get_by_text("ignored: № з/п, Стояв")).to_be_visible()
    page.get_by_label("E Стояв").select_option("restoration_hours")
    expect(page.get_by_text("ignored: № з/п.")).to_be_visible()

    with page.expect_download() as download:
        page.get_by_role("button", name="Download the rows to correct").click()
    download.value.save_as(tmp_path / "faults.xlsx")
    assert openpyxl.load_workbook(tmp_path / "faults.xlsx").active["B2"].value == 6

    page.get_by_role("button", name="Skip the faulty rows").click()
    expect(page.locator(".confirm", has_text="The faulty rows are left out.")).to_be_focused()
    page.get_by_role("button", name="Store the records").click()
    expect(page.get_by_role("link", name="Undo this import")).to_be_visible()
    page.set_input_files("[type=file]", {"name": "junk.xlsx", "mimeType": "", "buffer": b"PK\x03\x04"})
    expect(page.locator(".report .notice.bad")).to_contain_text("cut off or damaged")
    expect(page.locator("#id_skip_bad_rows")).not_to_be_checked()
    page.get_by_role("link", name="Today").click()
    page.locator(".overview").get_by_role("link", name="12-783").click()
    page.fill("#id_from", "01.01.2023")
    page.keyboard.press("Enter")
    page.wait_for_url("**/*from=01*")
    expect(page.locator(".answer")).to_contain_text("once in 50,000 km")
    expect(page.get_by_role("row", name="Repair after failures").last).to_contain_text("32")


def test_the_preview_checks_again_only_once_every_question_is_answered(logged_in, empty):
    files = {
        "wagons.csv": "wagnum,model,date_build\n7,M,2001-05-20",
        "repairs.csv": "wagnum,rem_month,kod_vrab\n7,2020-03-15,0\n7,2022-03-15,1",
        "runs.csv": "wagnum,date,mileage\n7,2022-08-01,20000",
    }
    page, previews = logged_in(empty), []
    page.goto("/import/")
    page.on("request", lambda request: request.method == "POST" and previews.append(request))
    page.set_input_files(
        "[type=file]", [{"name": name, "mimeType": "", "buffer": text.encode()} for name, text in files.items()]
    )
    page.locator("[data-asked] select").first.select_option("depot")
    page.get_by_label("the run since the last planned repair").check()
    page.locator("[data-asked] select").last.select_option("overhaul")
    page.get_by_role("button", name="Store the records").click()
    expect(page.get_by_text("The records are stored.")).to_be_visible()
    assert len(previews) == 3
