"""Follow the reader's messages mechanically, as a user who pastes their arguments would."""

import ast
import re
import warnings

from relkit.life_data import read_life_data

_TEXT = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ARGUMENT = rf"\b[a-z_]+=(?:\((?:{_TEXT}|[^)])*\)|\{{(?:{_TEXT}|[^}}])*\}}|{_TEXT}|\d+|False)"
_OFFER = re.compile(rf"{_ARGUMENT}(?:, {_ARGUMENT})*")
_LISTS = re.compile(r"its values \((.*)\) are failures;.* in a list as failed=")


def attempt(path, **arguments):
    """The data, or None if the file is refused, and the messages of the error or the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            return read_life_data(path, **arguments), [str(warning.message) for warning in caught]
        except ValueError as error:
            return None, [str(error)]


def offers(message):
    """Each set of arguments in a message. Where it asks for two lists, its values are cut at each place."""
    found = []
    for text in _OFFER.findall(message):
        call = ast.parse(f"f({text})", mode="eval").body
        found.append({keyword.arg: ast.literal_eval(keyword.value) for keyword in call.keywords})
    if lists := _LISTS.search(message):
        named = next((offer for offer in found if offer.keys() == {"status"} and offer["status"]), {})
        found = [offer for offer in found if offer is not named]
        values = [] if "…" in lists[1] else ast.literal_eval(f"[{lists[1]}]")
        for ordered in (values, values[::-1]):
            found += [named | dict(failed=ordered[:i], suspended=ordered[i:]) for i in range(1, len(values))]
    return found


def endings(path, **arguments):
    """Where each chain of offers ends: in data with no warning, or in a message with no new offer."""
    data, messages = attempt(path, **arguments)
    settled = {name for name, value in arguments.items() if name != "dates" or len(value) == 3}
    new = [offer for offer in offers("".join(messages[:1])) if not offer.keys() & settled]
    new = [offer for offer in new if arguments | offer != arguments]
    if not new:
        yield arguments, messages[0] if messages else data
    for offer in new:
        yield from endings(path, **arguments | offer)
