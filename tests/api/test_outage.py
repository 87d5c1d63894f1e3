import time

from django.db import OperationalError, connection

from detection.api import errors


def test_database_that_times_out_is_left_alone_for_a_while(api, words, with_key, monkeypatch):
    api.detect("warm up")
    clock, attempts = [time.monotonic()], []
    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    monkeypatch.setattr(errors.database, "_open_until", 0.0)

    def hang(execute, sql, params, many, context):
        if "SAVEPOINT" in sql:
            return execute(sql, params, many, context)
        attempts.append(sql)
        clock[0] += 3
        raise OperationalError(2002, "timed out")

    with connection.execute_wrapper(hang):
        assert [api.post("赌博").status_code for _ in range(3)] == [503] * 3
        assert api.detect("色情网站")["action"] == "block"
        assert with_key("wrong").post("a").status_code == 401
    assert len(attempts) == 1
    clock[0] += errors.RETRY_SECONDS
    assert all(api.detect("赌博")["review_id"] for _ in range(2))
