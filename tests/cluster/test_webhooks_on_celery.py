from tests.webhooks.journey import check_slow_receivers_and_a_crash


def test_slow_receivers_occupy_no_worker_and_events_survive_its_death(site):
    site.beat(wait=False)
    worker = site.worker(wait=False)

    def crash_and_restart():
        worker.kill()
        site.worker(wait=False)

    check_slow_receivers_and_a_crash(site.python, crash_and_restart)
