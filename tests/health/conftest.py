import pytest
from selectolax.lexbor import LexborHTMLParser

from detection.checking import policy_rules, text_check
from detection.services.counts import counts_add, counts_flush
from detection.services.reviews import Submission, reviews_decide, reviews_store


@pytest.fixture
def send(db):
    """Check, count and store texts as the API does, decide on them if asked, and return the ids."""

    def send_texts(*texts, decision=None, format=None, **sender):
        verdicts = [text_check(text, policy_rules().for_format(format)) for text in texts]
        counts_add(verdicts)
        counts_flush()
        ids = reviews_store([Submission(each, **sender) for each in verdicts if each.is_logged])
        if decision:
            reviews_decide(ids, status=decision, moderator="rita")
        return ids

    return send_texts


@pytest.fixture
def cards(admin_client):
    """The health page's cards, by word and in order."""

    def read(query="", client=admin_client):
        page = LexborHTMLParser(client.get(f"/admin/health/{query}").text)
        return {card.css_first("h2").text(): card for card in page.css(".suspect")}

    return read
