"""Groups named points into leads: A1, A2 and A10 are lead A, and A'1 is another."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..text.numbers import Array
from ..text.reporting import FilePath, Note, fault, listed, quoted

Rank = tuple[tuple[str, float], ...]
"""Sorts a lead's contacts from the tip to the entry."""

TIP_WORDS = ("target", "tip", "distal")
ENTRY_WORDS = ("entry", "entrance", "proximal")

_PRIMES = str.maketrans(dict.fromkeys("\u2019\u2018\u2032\u00b4`\u02b9", "'"))
_FULL_WIDTH = {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}
_SEPARATORS = " -_.:#"
_END = "|".join(TIP_WORDS + ENTRY_WORDS)
# An end's word stands apart, or begins with a capital: "L4 tip" and "L4Tip", but not "Fingertip".
_WORD_LAST = re.compile(rf"(?P<lead>.*?)(?:(?<![A-Za-z])|(?<![A-Z])(?=[A-Z]))(?P<end>(?i:{_END}))(?i:[ _-]?point)?")
_WORD_FIRST = re.compile(rf"(?P<end>(?i:{_END}))(?i:[ _-]?point)?(?![a-z])(?P<lead>.+)")
# What a recording system puts around a contact's name, as in "EEG LA 01-Ref".
_CHANNEL = re.compile(r"^(S?EEG|ECoG|POL) +(?=[A-Z])|(?<=[0-9']) ?[-_ ] ?(Ref[0-9]*|Avg?|CAR)$", re.IGNORECASE)
_BIPOLAR = re.compile(r"(?P<lead>.*[^0-9])(?P<number>[0-9]+) ?- ?(?P=lead)[0-9]+(?P<primes>)")
# A directional lead has up to three segments at one level: 2a, 2b and 2c.
_NUMBERED = re.compile(r"(?P<lead>.*?)(?P<number>[0-9]+[a-cA-C]?)(?P<primes>'*)")


@dataclass(frozen=True)
class Lead:
    """An electrode or a screw. `positions` is (n, 3), in RAS and mm, and starts at the tip: the lowest number."""

    name: str
    contactNames: Sequence[str]
    positions: Array
    isSurface: bool = False
    """A grid or a strip, which has no line to follow and no tip."""


@dataclass(frozen=True)
class Contact:
    name: str
    position: tuple[float, float, float]
    line: int | None = None
    subject: str = ""
    lead: str = ""
    """The lead of a contact whose own name is no more than a number or an end."""
    isSurface: bool = False
    rank: Rank | None = None
    """The place on `lead`, where the file gives that outright and the name plays no part."""

    @property
    def place(self) -> tuple[str, Rank]:
        return splitContactName(self.name) if self.rank is None else (self.lead, self.rank)


def groupLeads(source: FilePath, contacts: Sequence[Contact], unnamedLead: str, note: Note) -> list[Lead]:
    """Leads in natural order, by subject where there are several. Errors begin with `source`."""
    spellings: dict[tuple[str, str], dict[str, list[Contact]]] = {}
    for contact in _withEnds(contacts, note):
        lead, rank = contact.place
        lead = lead or contact.lead or unnamedLead
        placed = replace(contact, rank=rank)
        spellings.setdefault((contact.subject, lead.casefold()), {}).setdefault(lead, []).append(placed)
    severalSubjects = len({contact.subject for contact in contacts}) > 1
    leads, repeated = list[Lead](), list[str]()
    for subject, folded in sorted(spellings, key=lambda key: (naturalKey(key[0]), naturalKey(key[1]))):
        for name, unordered in _mergeSpellings(spellings[subject, folded]):
            members = _inOrder(source, unordered, repeated)
            fullName = f"{subject} {name}".strip() if severalSubjects else name
            positions = np.array([member.position for member in members], dtype=float)
            isSurface = any(member.isSurface for member in members)
            leads.append(Lead(fullName, tuple(member.name for member in members), positions, isSurface))
    if repeated:
        note(f"Skipped points that repeat an earlier one: {listed(repeated)}.")
    return leads


def splitContactName(name: str) -> tuple[str, Rank]:
    """The lead and the rank on it, which is empty where the name has neither a number nor an end."""
    name = _CHANNEL.sub("", name.translate(_PRIMES).translate(_FULL_WIDTH))
    if found := _WORD_LAST.fullmatch(name) or _WORD_FIRST.fullmatch(name):
        return found["lead"].strip(_SEPARATORS), (("", -math.inf if found["end"].lower() in TIP_WORDS else math.inf),)
    if found := _BIPOLAR.fullmatch(name) or _NUMBERED.fullmatch(name):
        return found["lead"].rstrip(_SEPARATORS) + found["primes"], naturalKey(found["number"])
    return name, ()


def naturalKey(name: str) -> Rank:
    """Sorts A2 before A10."""
    return tuple((text, int(digits or -1)) for text, digits in re.findall("([^0-9]*)([0-9]*)", name.casefold()))


def _withEnds(contacts: Sequence[Contact], note: Note) -> Sequence[Contact]:
    """A plan gives both ends of a lead one name. Where such names have numbers, two subjects are more likely."""
    byName: dict[tuple[str, str, str], list[Contact]] = {}
    for contact in contacts:
        byName.setdefault((contact.subject, contact.lead, contact.name), []).append(contact)
    pairs = [same for same in byName.values() if len(same) == 2 and same[0].position != same[1].position]
    if 2 * sum(not first.place[1] for first, _ in pairs) <= len(pairs):
        return contacts
    names = listed(first.name for first, _ in pairs)
    note(f"Of two points with one name, the first was taken as the target and the second as the entry: {names}.")
    ends = {
        point: f"{point.name} {end}" for pair in pairs for point, end in zip(pair, ("target", "entry"), strict=True)
    }
    return [replace(contact, name=ends.get(contact, contact.name)) for contact in contacts]


def _mergeSpellings(spellings: dict[str, list[Contact]]) -> Iterable[tuple[str, list[Contact]]]:
    """A1 and a2 are one lead. Where both A1 and a1 exist, the letter case tells two leads apart."""
    ranks = [{contact.rank for contact in contacts} for contacts in spellings.values()]
    if sum(map(len, ranks)) > len(set().union(*ranks)):
        return sorted(spellings.items())
    return [(next(iter(spellings)), [contact for contacts in spellings.values() for contact in contacts])]


def _inOrder(source: FilePath, contacts: list[Contact], repeated: list[str]) -> list[Contact]:
    byRank: dict[Rank | None, Contact] = {}
    for contact in sorted(contacts, key=lambda contact: contact.place[1]):
        first = byRank.setdefault(contact.rank, contact)
        if first.position != contact.position:
            other = quoted(first.name) + (f" on line {first.line}" if first.line else "")
            cause = f"{quoted(contact.name)} is the same contact as {other}, at another position"
            raise fault(source, f"{cause}; rename one, or add a column for the subject", contact.line)
        if first is not contact:
            repeated.append(contact.name)
    return list(byRank.values())
