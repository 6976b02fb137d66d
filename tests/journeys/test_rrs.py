"""A day of Responsive Reserve in a real browser with a real worker."""

from playwright.sync_api import expect

from tests.journeys.test_ers import column, press, take_step
from tests.rrs import market


def test_a_bid_in_the_grid_is_cleared_published_and_seen_as_an_award(browse, worker, staff):
    alder, day = market.make_provider("ALDER"), market.open_day(staff)
    market.submit(market.make_provider("RIVAL"), day, "17,RIVAL-G,gen,2000,12")

    bidder = browse(alder)
    bidder.goto("/")
    press(bidder, "Enter bids")
    bidder.get_by_label("HE 17, bid 1 kind").select_option("load")
    bidder.get_by_label("HE 17, bid 1 MW").fill("1200")
    bidder.get_by_label("HE 17, bid 1 price").fill("0.20")
    press(bidder, "Submit bids")
    expect(bidder.locator("h1")).to_contain_text("Receipt")

    market.close(staff, day)
    desk = browse(staff)
    desk.goto("/")
    take_step(desk, "Run the clearing")
    expect(
        desk.get_by_text("The draft is ready").or_(desk.get_by_text("Review this draft")).first
    ).to_be_visible()
    desk.goto(day.get_absolute_url())
    press(desk, "Review the draft")
    expect(desk.locator(".chart .main-svg").first).to_be_visible()
    take_step(desk, "Publish")
    expect(desk.get_by_text("The results are published.")).to_be_visible()

    bidder.goto("/")
    press(bidder, "See your awards")
    expect(bidder.locator("#awards")).to_contain_text("the load limit of 1,150 MW")
    assert column(bidder, "awards", "Awarded") == ["1,150 MW"]
    assert column(bidder, "awards", "Clearing price") == ["$12.00"]
