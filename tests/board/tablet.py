"""The board in a browser, used as a chief would use it."""

from playwright.sync_api import expect

from tests.harness import CREW

expect.set_options(timeout=20_000)

TABLET, PHONE = (1024, 768), (390, 844)


def working_fire(api, **opening):
    fire = api.open(**{"address": "12 Mill Lane", "channel": "TAC1"} | opening)
    fire.report("unit.checked_in", unit="E1", members=CREW)
    fire.report("unit.assigned", unit="E1", assignment="fire_attack", division="2")
    fire.report("unit.checked_in", unit="R1", count=4)
    fire.report("unit.assigned", unit="R1", assignment="rit")
    return fire


class Tablet:
    def __init__(self, page):
        self.page = page
        self.top, self.view, self.sheet = (page.locator(name) for name in ("#top", "#view", "#sheet"))
        self.maydays = page.locator("#view .mayday:not(.press)")

    def tap(self, label, within=None):
        self._part(within).get_by_role("button", name=label, exact=True).first.click()

    def pick(self, label):
        self._part().get_by_label(label, exact=True).check()

    def write(self, label, text):
        self._part().get_by_role("textbox", name=label).last.fill(text)

    def crew(self, unit):
        return self.page.locator(".crew", has=self.page.locator(f"strong:text-is('{unit}')"))

    def panel(self, name):
        return self.page.get_by_role("region", name=name, exact=True)

    def sign_in(self, key):
        self.page.get_by_label("Key").fill(key)
        self.tap("Sign in")

    def check_in(self, unit, count):
        self.tap("Check in")
        self.write("Unit", unit)
        self.tap(str(count))

    def open_crew(self, unit):
        self.crew(unit).locator("button.face").click()

    def choose(self, group, label):
        self.sheet.get_by_role("group", name=group, exact=True).get_by_label(label, exact=True).check()

    def hold_mayday(self):
        """Leaves open the sheet that follows, which asks for the LUNAR or for the incident."""
        before = self.maydays.count()
        self.page.locator(".call").hover()
        self.page.mouse.down()
        expect(self.maydays).to_have_count(before + 1)
        self.page.mouse.up()

    def _part(self, within=None):
        return within or (self.sheet if self.sheet.is_visible() else self.page)
