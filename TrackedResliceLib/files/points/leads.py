"""Groups named points into leads: A1, A2 and A10 are lead A, and A'1 is another."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..text.numbers import Array
from ..text.reporting import Note, fault, listed, quoted

Position = tuple[float, float, float]

TIP_WORDS = ("target", "tip", "distal")
ENTRY_WORDS = ("entry", "entrance", "proximal")

_PRIMES = str.maketrans(dict.fromkeys("\u2019\u2018\u2032\u00b4`\u02b9", "'"))
_FULL_WIDTH = {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}
_SEPARATORS = " -_.:#"
_END = "|".join(TIP_WORDS + ENTRY_WORDS)
# An end's word stands apart, or begins with a capital: "L4 tip" and "L4Tip", but not "Fingertip".
_WORD_LAST = re.compile(rf"(?P<lead>.*?)(?:(?<![A-Za-z])|(?<![A-Z])(?=[A-Z]))(?P<end>(?i:{_END}))(?i:[ _-]?point)?")
_WORD_FIRST = re.compile(rf"(?P<end>(?i:{_END}))(?i:[ _-]?point)?(?![a-z])(?P<lead>.+)")
_BIPOLAR = re.compile(r"(?P<lead>.*[^0-9])(?P<number>[0-9]+) ?- ?(?P=lead)[0-9]+(?P<primes>)")
_NUMBERED = re.compile(r"(?P<lead>.*?)(?P<number>[0-9]+)(?P<primes>'*)")


@dataclass(frozen=True)
class Lead:
    """An electrode or a screw. `positions` is (n, 3), in RAS and mm, and starts at the tip: the lowest number."""

    name: str
    contactNames: Sequence[str]
    positions: Array


@dataclass(frozen=True)
class Contact:
    name: str
    position: Position
    line: int | None = None
    subject: str = ""
    lead: str = ""
    """The lead of a contact whose own name is no more than a number or an end."""
    rank: int | None = None
    """The place on `lead`, where the file gives that outright and the name plays no part."""


def groupLeads(path: Path, contacts: Sequence[Contact], unnamedLead: str, note: Note) -> list[Lead]:
    """Leads in natural order, by subject where there are several."""
    spellings: dict[tuple[str, str], dict[str, list[tuple[float, Contact]]]] = {}
    for contact in contacts:
        lead, rank = ("", contact.rank) if contact.rank is not None else splitContactName(contact.name)
        lead = lead or contact.lead or unnamedLead
        spellings.setdefault((contact.subject, lead.casefold()), {}).setdefault(lead, []).append((rank, contact))
    severalSubjects = len({contact.subject for contact in contacts}) > 1
    leads: list[Lead] = []
    repeated: list[str] = []
    for subject, folded in sorted(spellings, key=lambda key: (naturalKey(key[0]), naturalKey(key[1]))):
        for name, ranked in _mergeSpellings(spellings[subject, folded]):
            members = _inOrder(path, ranked, repeated)
            fullName = f"{subject} {name}".strip() if severalSubjects else name
            positions = np.array([member.position for member in members], dtype=float)
            leads.append(Lead(fullName, tuple(member.name for member in members), positions))
    if repeated:
        note(f"Skipped rows of {path.name} that repeat an earlier one: {listed(repeated)}.")
    return leads


def splitContactName(name: str) -> tuple[str, float]:
    """The lead, and a rank that grows from the tip to the entry."""
    name = name.translate(_PRIMES).translate(_FULL_WIDTH)
    if found := _WORD_LAST.fullmatch(name) or _WORD_FIRST.fullmatch(name):
        return found["lead"].strip(_SEPARATORS), -np.inf if found["end"].lower() in TIP_WORDS else np.inf
    if found := _BIPOLAR.fullmatch(name) or _NUMBERED.fullmatch(name):
        return found["lead"].rstrip(_SEPARATORS) + found["primes"], int(found["number"])
    return name, -1


def naturalKey(name: str) -> list[tuple[str, int]]:
    """Sorts A2 before A10."""
    return [(text, int(digits or -1)) for text, digits in re.findall("([^0-9]*)([0-9]*)", name.casefold())]


def _mergeSpellings(
    spellings: dict[str, list[tuple[float, Contact]]],
) -> Iterable[tuple[str, list[tuple[float, Contact]]]]:
    """A1 and a2 are one lead. Where both A1 and a1 exist, the letter case tells two leads apart."""
    ranks = [{rank for rank, _ in ranked} for ranked in spellings.values()]
    if sum(map(len, ranks)) > len(set().union(*ranks)):
        return sorted(spellings.items())
    return [(next(iter(spellings)), [entry for ranked in spellings.values() for entry in ranked])]


def _inOrder(path: Path, ranked: list[tuple[float, Contact]], repeated: list[str]) -> list[Contact]:
    byRank: dict[float, Contact] = {}
    for rank, contact in sorted(ranked, key=lambda entry: entry[0]):
        first = byRank.setdefault(rank, contact)
        if first.position != contact.position:
            other = quoted(first.name) + (f" on line {first.line}" if first.line else "")
            cause = f"{quoted(contact.name)} is the same contact as {other}, at another position"
            raise fault(path, f"{cause}; rename one, or add a column for the subject", contact.line)
        if first is not contact:
            repeated.append(contact.name)
    return list(byRank.values())
