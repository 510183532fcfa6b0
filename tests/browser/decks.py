"""Going through a deck of slides as a lecturer does, and measuring what the room sees."""

from contextlib import contextmanager

# How far anything reaches beyond the slide's body, and the smallest type, both in pixels of the screen.
MEASURE = """() => {
  const body = document.querySelector(".slide.current .body"), room = body.getBoundingClientRect();
  let beyond = 0, smallest = 99, lettering = 99;
  for (const node of body.querySelectorAll("*")) {
    const box = node.getBoundingClientRect(), size = parseFloat(getComputedStyle(node).fontSize);
    if (!box.width || !box.height) continue;
    if (node.matches("svg text")) lettering = Math.min(lettering, size * Math.hypot(node.getScreenCTM().a, node.getScreenCTM().b));
    if (node.matches("td")) beyond = Math.max(beyond, node.scrollWidth - node.clientWidth);
    if (node.matches("svg *, math *, sub, sup")) continue;
    beyond = Math.max(beyond, box.right - room.right, box.bottom - room.bottom, room.top - box.top, room.left - box.left);
    if (node.matches("math") || [...node.childNodes].some(child => child.data?.trim())) smallest = Math.min(smallest, size);
  }
  return { beyond, smallest, lettering };
}"""  # noqa: E501
SMALLEST_TYPE = 20


@contextmanager
def open_deck(browser, path):
    """The deck at 1280 × 720, with no network. A script's error fails the test."""
    errors = []
    with browser.new_context(viewport={"width": 1280, "height": 720}, offline=True) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error.message))
        page.goto(path.resolve().as_uri())
        page.wait_for_selector(".slide.current")
        page.wait_for_function("!document.querySelector('[data-live]')")
        yield page
    assert not errors, errors


def each_slide(page):
    """Yield each slide's number once all its steps are shown, with its worst measures over every reply."""
    count = page.locator(".slide").count()
    page.keyboard.press("Home")
    for number in range(1, count + 1):
        measures = []
        for option in page.locator(".current .options button").all():
            option.dispatch_event("click")
            measures.append(page.evaluate(MEASURE))
        for _ in range(
            page.locator(".current .fragment").count() + page.locator(".current [data-right]").count()
        ):
            page.keyboard.press("PageDown")
        assert (
            page.evaluate("location.hash") == f"#{number}" and not page.locator(".current .waiting").count()
        )
        measures.append(page.evaluate(MEASURE))
        worst = {"beyond": max, "smallest": min, "lettering": min}
        yield number, {name: pick(m[name] for m in measures) for name, pick in worst.items()}
        page.keyboard.press("PageDown")


def faults(measures):
    """What the back of the room could not see."""
    found = [f"overflows by {measures['beyond']:.0f} px"] * (measures["beyond"] > 4)
    return found + [f"has type of {measures['smallest']:.0f} px"] * (measures["smallest"] < SMALLEST_TYPE)


def problems(browser, path):
    """What is wrong with a shipped lesson's deck."""
    with open_deck(browser, path) as page:
        slides = dict(each_slide(page))
    found = [f"slide {number} {fault}" for number in slides for fault in faults(slides[number])]
    return found + [f"its deck has {len(slides)} slides"] * (not 15 <= len(slides) <= 30)
