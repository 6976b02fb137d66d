"""Real pages in the system's Chromium."""

import os
import shutil

import pytest
from django.conf import settings
from django.test import Client

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="session")
def chromium():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH")

    from playwright.sync_api import sync_playwright

    # Playwright keeps an event loop in this thread, which Django would mistake for async code.
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        with sync_playwright() as playwright:
            yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def browse(chromium, live_server, transactional_db):
    """`browse(user)` is a new page, logged in, that takes paths: `page.goto("/")`.

    `browse()` is logged out, and keywords go to Playwright's context. A script error or a 5xx fails the test.
    """
    contexts, faults = [], []

    def note_console(message):
        # A 4xx is logged as an error too, and tests ask for those on purpose.
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            faults.append(message.text)

    def note_response(response):
        if response.status >= 500 or (response.status == 404 and settings.STATIC_URL in response.url):
            faults.append(f"{response.status} from {response.url}")

    def open_page(user=None, **options):
        context = chromium.new_context(base_url=live_server.url, **options)
        contexts.append(context)
        context.set_default_timeout(30_000)
        context.on("weberror", lambda fault: faults.append(str(fault.error)))
        context.on("console", note_console)
        context.on("response", note_response)
        if user is not None:
            client = Client()
            client.force_login(user)
            cookie = client.cookies[settings.SESSION_COOKIE_NAME]
            context.add_cookies([{"name": cookie.key, "value": cookie.value, "url": live_server.url}])
        return context.new_page()

    yield open_page
    for context in contexts:
        context.close()
    assert not faults
