import cProfile

from detection.engine import Matcher, gil
from lexicon.text import Entry

REPEATS = 3 * gil.HITS_PER_TURN


def test_hits_stay_in_order_when_they_are_sorted_in_pieces():
    matcher = Matcher(["赌博", Entry("ab", "exact"), Entry("加&微", "combo")], allow=["赌博片"])
    hits = matcher.find("赌博 ab 加微 赌博片。" * REPEATS)
    spans = [(0, 2), (3, 5), (6, 7), (7, 8)]
    assert [(hit.start, hit.end) for hit in hits] == [
        (13 * n + start, 13 * n + end) for n in range(REPEATS) for start, end in spans
    ]


def test_other_threads_are_offered_the_gil_while_many_hits_are_collected():
    matcher = Matcher(["赌博"])
    with cProfile.Profile() as profile:
        assert len(matcher.find("赌博" * REPEATS)) == REPEATS
    calls = {entry.code: entry.callcount for entry in profile.getstats()}
    assert calls[gil.yield_gil.__code__] == 3
