from tests.requirements.studies import method


def test_staff_turn_bpas_files_into_a_plan_that_a_provider_reads(shared, worker, browse, staff, provider):
    def press(name, role="button"):
        page.get_by_role(role, name=name, exact=True).click()

    def cell(table, hour, column):
        return page.locator(f"#{table} tbody tr").nth(hour - 1).locator("td").nth(column).inner_text()

    method()
    page = browse(staff)
    page.goto("/data/upload/")
    page.set_input_files(
        "[name=files]", sorted((shared / "data" / "load-wind").glob("WindGenTotalLoadYTD_*.csv"))
    )
    press("Check the files")
    page.wait_for_url("**/previews/*/")
    page.locator("form[action$='confirm/'] button").click()
    page.wait_for_url("**/imports/*/")

    page.goto("/requirements/study/")
    page.get_by_label("Month").fill("2012-06")
    page.get_by_label("As of").fill("2012-05-17")
    press("Start the study")
    page.wait_for_url("**/plans/*/")
    assert "America/Los_Angeles" in page.locator(".lead").inner_text()
    for tab, percentiles in (
        ("Regulation Up", ["264", "275", "385"]),
        ("Regulation Down", ["164", "702", "178"]),
    ):
        press(tab, "link")
        assert [cell("terms", hour, 1) for hour in (1, 6, 23)] == percentiles

    press("Override hours", "link")
    page.get_by_label("Hours ending").fill("6")
    page.get_by_label("MW", exact=True).fill("750")
    page.get_by_label("Reason").fill("Spring run-off")
    press("Override")
    press("Publish", "link")
    press("Publish")
    page.get_by_text("The plan is published.").wait_for()

    page = browse(provider)
    page.goto("/requirements/")
    press("June 2012", "link")
    assert [cell("figures", 6, column) for column in (1, 2)] == ["275 MW", "750 MW"]
