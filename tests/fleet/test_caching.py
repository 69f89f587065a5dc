import pickle

from analysis.observation import kept
from fleet import caching
from tests.records import load

KB = 1000


def test_the_entries_that_were_unused_longest_make_room_by_their_size():
    cache = caching.Cache(100 * KB, bytes_per_wagon=0)
    for key in "abc":
        cache.put(key, 1, bytes(30 * KB))
    cache.get("a", 1)
    cache.put("d", 1, bytes(60 * KB))
    cache.put("too large", 1, bytes(100 * KB))
    assert [key for key in ("a", "b", "c", "d", "too large") if cache.get(key, 1)] == ["a", "d"]
    assert 90 * KB < cache.used_bytes <= cache.most_bytes


def test_another_version_is_a_miss_and_takes_the_older_ones_place():
    cache = caching.Cache(100 * KB, bytes_per_wagon=0)
    cache.put("a", 1, bytes(50 * KB))
    assert cache.get("a", 2) is None
    cache.put("a", 2, None)
    assert (pickle.loads(cache.get("a", 2)), cache.get("a", 1), cache.used_bytes < 2 * KB) == (None, None, True)


def test_tidying_drops_what_is_stale_and_keeps_the_rest(wagon, study):
    def used():
        caching.tidy()
        return caching.results.used_bytes, caching.brief.used_bytes

    load("number,model\nB,Other")
    study("indicators")
    one = used()
    study("indicators", model="Other")
    assert used()[0] > one[0] > 0
    load("number,date,run_km\nB,2023-05-01,5")
    assert used()[1] == 0 < one[1]
    assert used()[0] == one[0]


def test_a_dashboard_of_hundreds_of_models_fits_in_the_cache(wagon, pages):
    caching.tidy()
    pages.get("/")
    assert 0 < 1000 * caching.results.used_bytes < caching.results.most_bytes


def test_the_whole_fleets_arrays_are_kept_once_as_models_are_added(wagon, study):
    for name in "ABC":
        load(f"number,model\n{name},{name}")
        study("indicators", model=None)
    assert [len(ids) for ids in kept._kept if len(ids) > 1] == [4]
