from django.urls import reverse

from procurement.models import Submission
from tests.ers import market

PASTE = """text => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""


def test_a_provider_pastes_fills_mends_and_submits(browse, staff):
    term = market.open_term(staff, market.make_year(staff).terms.first())
    page = browse(market.make_provider("ACME", "ALDER", "BIRCH"))
    page.goto(reverse("ers:offer_form", args=[term.pk]))
    box = page.get_by_label

    box("ALDER service").select_option("NWS-30")
    box("ALDER service").press("Alt+Shift+Enter")
    box("ALDER TP1 MW").focus()
    page.evaluate(PASTE, "1\t1\n2\t2\n3\t3\n")
    assert "Nothing was pasted" in page.locator("#grid-status").inner_text()
    page.evaluate(PASTE, "5\t$7.50\r\nsix\t8\r\n")
    page.get_by_role("button", name="Fill across").click()
    page.keyboard.press("Enter")
    assert page.locator(":focus").get_attribute("name") == "mw:BIRCH:TP1"

    assert box("BIRCH TP1 prorate").is_hidden()
    box("Show proration").check()
    box("BIRCH TP1 prorate").check()
    page.get_by_role("button", name="Submit offers").click()
    page.get_by_role("link", name="BIRCH TP1, MW").click()
    assert page.locator(":focus").input_value() == "six"
    page.locator(":focus").fill("6")
    page.get_by_role("button", name="Submit offers").click()
    page.get_by_text("We have received 9 offers").wait_for()

    assert Submission.objects.get().content.splitlines()[1:] == [
        *(f"ACME,ALDER,NWS-30,TP{n},5.000,7.50,no,,no" for n in range(1, 9)),
        "ACME,BIRCH,NWS-30,TP1,6.000,8.00,yes,,no",
    ]
