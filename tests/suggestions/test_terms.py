from detection.suggestions.posts import passages
from detection.suggestions.ranking import ranked_terms
from detection.suggestions.terms import term_posts
from tests.suggestions.corpus import GAMBLING_SLANG, OTHER_TERMS, POSTS


def test_words_and_runs_that_no_dictionary_has_are_candidates():
    terms = term_posts(POSTS, min_posts=3)

    assert terms.keys() >= GAMBLING_SLANG | OTHER_TERMS
    assert terms["澜仙台"] == [4, 5, 6, 7]
    assert not terms.keys() & {"澜仙", "仙台", "的老虎机", "the", "and the"}


def test_spellings_fold_and_phrases_join():
    posts = ["get FREE Spins now", "free spins, friends", "want ｆｒｅｅ spins?", *POSTS]
    assert term_posts(posts, min_posts=3)["free spins"] == [0, 1, 2]


def test_numbers_stickers_and_links_are_no_terms():
    assert term_posts(["8888 [玫瑰] https://example.com/page"] * 3, min_posts=2) == {}


def test_a_long_text_becomes_passages_and_loses_nothing():
    text = "今天天气很好，我们出去走走。" * 60

    assert "".join(passages(text)) == text
    assert max(map(len, passages(text))) <= 201


def test_a_rare_term_needs_nearer_posts_than_a_frequent_one():
    similarities = [[0.9, 0.9]] * 2 + [[0.6, 0.8]] * 30 + [[0.1, 0.1]] * 968
    terms = {"lucky": [0, 1], "steady": list(range(2, 32)), "unrelated": [40, 41, 42]}

    ranked = list(ranked_terms(terms, similarities))

    assert [term.text for term in ranked] == ["steady", "lucky"]
    assert ranked[0].nearest_seed == 1


def test_a_short_post_stays_whole():
    assert passages("pg  电子\n真好玩，ok 吗") == ["pg 电子 真好玩，ok 吗"]
