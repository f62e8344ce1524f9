"""HTML and SVG as a tree, so that a name can never become markup."""

from xml.etree.ElementTree import Element

from ...files.text.reporting import printable


def element(tag: str, *content: "Element | str", **attributes: str | float) -> Element:
    """`tag` may carry classes, as in "p.warning". In an attribute's name, "_" stands for "-"."""
    name, *classes = tag.split(".")
    made = Element(name, {"class": " ".join(classes)} if classes else {})
    for key, value in attributes.items():
        made.set(key.replace("_", "-"), printable(value) if isinstance(value, str) else f"{round(value, 2):g}")
    for part in content:
        if not isinstance(part, str):
            made.append(part)
        elif len(made):
            made[-1].tail = f"{made[-1].tail or ''} {printable(part)}"
        else:
            made.text = f"{made.text or ''}{printable(part)} "
    if made.text and not len(made):
        made.text = made.text.rstrip()
    return made
