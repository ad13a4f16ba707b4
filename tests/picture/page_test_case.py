"""Opens the pages that --html writes in Chromium, which must have nothing to complain of."""

from browser import Browser
from histories import ProgramTest


def overlap(a, b):
    return (a["left"] < b["right"] and b["left"] < a["right"] and
            a["top"] < b["bottom"] and b["top"] < a["bottom"])


class PageTestCase(ProgramTest):
    @classmethod
    def setUpClass(cls):
        cls.tab = Browser()
        cls.addClassCleanup(cls.tab.close)

    def tearDown(self):
        self.assert_quiet()

    def assert_quiet(self):
        self.tab.evaluate("0")
        complaints, self.tab.complaints = self.tab.complaints, []
        self.assertEqual(complaints, [])
        self.assertLessEqual(len(self.tab.requests), 1, self.tab.requests)

    def show(self, history, *flags):
        self.assert_quiet()
        page = self.picture("html", history, *flags)
        self.tab.open(page)
        self.tab.settle()
        return page

    def text(self, selector):
        [text] = self.tab.texts(selector)
        return text

    def choose(self, place):
        self.tab.each("select", f"menu => {{ menu.selectedIndex = {place}; "
                                "menu.dispatchEvent(new Event('change')); }")
