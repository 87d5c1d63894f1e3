import threading

import pytest

from lexicon.text import Entry, EntryError


def words(matcher, text):
    return [hit.word for hit in matcher.find(text)]


def han_word(number):
    return chr(0xA100 + number % 499) + "の" + chr(0xAC00 + 28 * (number // 499 % 399))


def test_removing_a_word_leaves_those_that_share_its_prefix(build):
    matcher = build(["王八", "王八蛋", "王八蛋子"])
    matcher.remove("王八蛋")
    assert words(matcher, "王八蛋子") == ["王八", "王八蛋子"]
    matcher.remove("王八")
    assert words(matcher, "王八蛋子") == ["王八蛋子"]


def test_removing_one_spelling_leaves_the_other(build):
    matcher = build(["赌博", "賭博"])
    matcher.remove("赌博")
    matcher.remove("never listed")
    assert words(matcher, "赌博") == ["賭博"]


def test_a_word_is_listed_once_however_it_is_given(build):
    matcher = build(["spam", " spam ", Entry("spam")])
    assert (len(matcher), words(matcher, "spam")) == (1, ["spam"])
    matcher.remove(Entry("spam"))
    assert (len(matcher), words(matcher, "spam")) == (0, [])


@pytest.mark.parametrize("allow", [False, True])
@pytest.mark.parametrize(
    "entry",
    [
        *(Entry("aa", "anywhere"), Entry("aa", "exact"), Entry("aa", tag=7), Entry("a+b", "regex")),
        *(
            Entry("兼职|刷单 ＆ 日结", "combo"),
            Entry("🖕", "exact"),
            Entry("赌博", homophones=True),
        ),
    ],
    ids=ascii,
)
def test_a_string_removes_every_entry_with_its_text(build, entry, allow):
    entries = [entry, entry._replace(tag=8), Entry("AA", "anywhere")]
    matcher = build(entries, allow=entries)

    assert matcher.remove(entry._replace(tag=9), allow=allow) is False
    assert matcher.remove(f" {entry.text} ", allow=allow) is True
    assert matcher.remove(entry.text, allow=allow) is False

    assert (matcher.allowed() if allow else matcher.entries()) == entries[2:]
    assert set(matcher.entries() if allow else matcher.allowed()) == set(entries)
    assert len(matcher) == (3 if allow else 1)


@pytest.mark.parametrize("allow", [False, True])
def test_a_string_removes_only_the_plain_entry_if_there_is_one(build, allow):
    entries = ["aa", Entry("aa", "anywhere")]
    matcher = build(entries, allow=entries)
    assert matcher.remove("aa", allow=allow)
    assert (matcher.allowed() if allow else matcher.entries()) == entries[1:]


def test_update_removes_by_text_too(build):
    matcher = build([Entry("aa", "anywhere")], allow=[Entry("baa", "exact")])
    matcher.update(remove=["aa"], remove_allowed=["baa"], add=["aa"])
    assert (matcher.entries(), matcher.allowed()) == ([Entry("aa")], [])


def test_a_bad_entry_changes_nothing(build):
    matcher = build(["old"])
    with pytest.raises(EntryError):
        matcher.update(remove=["old"], add=["new", Entry("(", "regex")])
    assert words(matcher, "old new") == ["old"]


def test_a_matcher_that_starts_empty_grows(build):
    matcher = build()
    listed = [han_word(number) for number in range(3000)]
    for word in listed:
        matcher.add(word)
    assert words(matcher, "0".join(listed)) == listed


def test_dead_nodes_are_reclaimed(build):
    matcher = build(["赌博"])
    for number in range(5000):
        matcher.add(han_word(number))
        matcher.remove(han_word(number))
    assert matcher._shared.index.trie.nodes < 2000
    assert words(matcher, "赌博" + han_word(4999)) == ["赌博"]


def test_scans_see_each_edit_wholly_or_not_at_all(build):
    matcher = build(["常在", "甲方"])
    # One text is long enough to be scanned without the GIL.
    texts = ["常在甲方乙方", "常在甲方" + "天地" * 4500 + "乙方"]
    seen, done = set(), threading.Event()

    def scan(text):
        while not done.is_set():
            try:
                seen.add(tuple(words(matcher, text)))
            except Exception as error:
                seen.add(repr(error))

    threads = [threading.Thread(target=scan, args=[text]) for text in texts]
    for thread in threads:
        thread.start()
    listed, other, batch, edits = "甲方", "乙方", [], 0
    try:
        while edits < 40 or (len(seen) < 2 and edits < 2000):
            previous, batch = batch, [han_word(edits * 60 + at) for at in range(60)]
            matcher.update(remove=[listed, *previous], add=[*batch, other])
            listed, other, edits = other, listed, edits + 1
    finally:
        done.set()
        for thread in threads:
            thread.join()
    assert seen == {("常在", "甲方"), ("常在", "乙方")}


def test_edit_goes_on_in_a_copy_while_a_long_scan_runs(build):
    listed = ["六合彩", Entry("赌博", homophones=True), "fuck", "操", "🖕", Entry("aa", "anywhere")]
    matcher = build([*listed, Entry(r"q\d", "regex"), "甲方"], homophones=True)
    text = "六和彩，堵博，f*ck，操🖕，baab q1 甲方乙方"
    kept = ["六合彩", "赌博", "fuck", "操", "🖕", "aa", r"q\d"]
    scanned = matcher._shared.index
    scanned.scans.append(None)

    matcher.update(remove=["甲方"], add=["乙方"])

    assert words(matcher, text) == [*kept, "乙方"]
    matcher._shared.index = scanned
    assert words(matcher, text) == [*kept, "甲方"]
