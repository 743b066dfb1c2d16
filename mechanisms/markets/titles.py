"""What the title of a row or a column suggests. The numbers under it have their say as well."""

import re
from functools import lru_cache


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern.replace("\n", "").replace("    ", ""))


_BUYER = """(?:buyer|bidder|advertiser|agent|player|campaign|customer|client|account|firm|company
    |participant|user|seller|merchant)s?"""
_GOOD = """(?:good|item|keyword|product|query|queries|search term|slot|auction|placement|outcome
    |object|lot|impression|sku|asset|resource|segment|j)s?"""
_KEY = "(?:id|ids|no|nr|num|number|code|key|index|idx|ref|#)"
_PERIOD = """(?:daily|weekly|monthly|yearly|annual|quarterly|lifetime|total|max|maximum|avg|average
    |ad|advertising|marketing|spend|spending|amount|cap|limit|per|day|week|month|year|in|s|b|i
    |usd|eur|gbp|jpy|chf|dollars|euros|q[1-4]|20\\d\\d)"""

BUDGET = _words(f"(?:(?:{_PERIOD}|{_BUYER}) )*budgets?(?: {_PERIOD})*")
BUYER = _words(f"{_BUYER}(?: (?:name|{_KEY}))?|(?:full )?names?|label|who")
GOOD = _words(f"{_GOOD}(?: (?:name|text|{_KEY}))?")
VALUE = _words(
    """(?:(?:max|maximum|unit|private|true) )?(?:values?|valuations?|bids?|cpc|cpm|wtp|v|v ?ij
    |utility|willingness to pay)(?: (?:amount|value|per \\w+|usd|eur|gbp))?"""
)
IDENTIFIER = _words(f"\\w.* {_KEY}|{_BUYER}{_KEY}|uid|uuid|identifier|unnamed \\d+|level \\d+")
# Each is also a fine name for a good: Norway, Indonesia, or the one between h and j.
SHORT_IDENTIFIER = _words(f"{_KEY}|i|row|n°|nº|")
REMARK = _words("(?:.* )?(?:remark|note|comment|description|memo)s?")
SUMMARY = _words(
    """(?:.* )?(?:(?:sub)?totals?|sum|summe|gesamt|insgesamt|totale|totaal|somme|suma|合计|合計
    |итого|averages?|avg|mean|median)(?: .*)?|σ|∑
    |all(?: (?:buyer|good|advertiser|campaign|keyword)s)?
    |overall|(?:max|min)(?:imum)?(?: value| bid)?|(?:best|highest|top) (?:value|bid)|count
    |std(?: ?dev)?"""
)
# Figures about a buyer or a good that are not values.
FIGURE = _words(
    """(?:.* )?(?:budgets?|spend|spent|costs?|clicks|impressions|conversions|ctr|cvr|roas|roi
    |revenue|payments?|multipliers?|weights?|priority|rank|score|year|date|age|zip|postcode|phone
    |reserves?|capacity|capacities|supply|quantity|qty|units|prices?|remaining|balance|employees)
    |(?:budget|reserve|number of|#) .*|(?:month|week|day|size|tier|group|status|active|limit|cap)"""
)
GOODS_FIGURE = _words(
    """(?:reserve|floor)s?(?: prices?)?|prices?|supply|capacity|capacities|units|quantity|stock
    |quality|ctr|weights?"""
)
_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
_SCALE = re.compile(r"thousand|million|cent|micro|000|%|(?<![a-z])(?:k|m|mn|keur|kusd)(?![a-z])")


@lru_cache(maxsize=4096)
def spelled(title: str) -> str:
    """In lower-case words, without what is in brackets.

    >>> spelled("DailyBudget_USD (net)")
    'daily budget usd'
    """
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _BRACKETS.sub(" ", title)).casefold()
    return " ".join(re.findall(r"[^\W_]+°?|[#∑]", words))


def says(kind: re.Pattern[str], title: object) -> bool:
    return isinstance(title, str) and len(title) < 80 and bool(kind.fullmatch(spelled(title)))


def is_scaled(title: str) -> bool:
    """Such as "Budget (thousands)", whose numbers are not in the unit of the others."""
    return any(_SCALE.search(part.lower()) for part in _BRACKETS.findall(title))
