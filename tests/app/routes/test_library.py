from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import pytest

from planning.factory.ready import ready_lines, ready_machines
from tests.harness.fixtures import board, machine, paths, refusal, unique

TWO_IN_ONE_SLOT = [{"bank": "front", "slot": 1, "part": part} for part in "ab"]


@pytest.fixture
def client(either):
    return either.client


def address(resource, id):
    return f"/v1/{resource}/{quote(id, safe='')}"


@pytest.mark.parametrize("id", ["10µF 5% #2", "LM358/NOPB", "a%2Fb", " padded ", "ends/", "R1\n", "?x=1", "🔩" * 300])
def test_any_id_is_kept_exactly(client, id):
    created = client.put(address("parts", id), json={"value": "10µF"})
    assert (created.status_code, created.json()["id"]) == (201, id)
    assert client.get(address("parts", id)).json() == created.json()
    assert client.delete(address("parts", id)).status_code == 204
    refusal(client.get(address("parts", id)), 404)
    refusal(client.delete(address("parts", id)), 404)


def test_a_stale_etag_changes_nothing(client):
    url = address("parts", unique("part"))
    refusal(client.put(url, json={}, headers={"If-Match": "*"}), 412)
    first = client.put(url, json={"size": 1}).headers["etag"]
    assert client.get(url, headers={"If-None-Match": first}).status_code == 304
    second = client.put(url, json={"size": 2}, headers={"If-Match": first})
    assert second.status_code == 200
    refusal(client.put(url, json={"size": 3}, headers={"If-Match": first}), 412)
    refusal(client.put(url, json={"size": 3}, headers={"If-None-Match": "*"}), 412)
    refusal(client.delete(url, headers={"If-Match": first}), 412)
    stored = client.get(url)
    assert (stored.json()["size"], stored.headers["etag"]) == (2, second.headers["etag"])


def test_of_several_writers_with_one_etag_one_wins(client):
    url = address("parts", unique("part"))
    headers = {"If-Match": client.put(url, json={}).headers["etag"]}
    with ThreadPoolExecutor(8) as pool:
        statuses = pool.map(lambda size: client.put(url, json={"size": size}, headers=headers).status_code, range(8))
    assert sorted(statuses) == [200] + [412] * 7


def test_what_is_used_cannot_be_removed(client):
    placed, loaded, arm, line, card = map(unique, ["placed", "loaded", "machine", "line", "board"])
    client.post("/v1/parts", json=[{"id": placed}, {"id": loaded}])
    client.put(address("boards", card), json=board(card, placed))
    client.put(address("machines", arm), json=machine(arm, loaded=[{"bank": "front", "slot": 1, "part": loaded}]))
    assert client.put(address("lines", line), json={"machines": [arm, machine("own")]}).json()["machines"][0] == arm

    for resource, id, user in [("parts", placed, card), ("parts", loaded, arm), ("machines", arm, line)]:
        assert user in refusal(client.delete(address(resource, id)), 409)["detail"]

    client.put(address("boards", card), json=board(card, "another"))
    for resource, id in [("parts", placed), ("lines", line), ("machines", arm), ("parts", loaded)]:
        assert client.delete(address(resource, id)).status_code == 204


def test_a_list_of_parts_is_stored_whole_or_not_at_all(client):
    old, new = unique("old"), unique("new")
    client.put(address("parts", old), json={"size": 1})
    assert paths(client.post("/v1/parts", json=[{"id": new}, {"id": old, "size": -1}])) == ["parts[1].size"]
    assert paths(client.post("/v1/parts", json=[{"id": new}, {"id": new}])) == ["parts"]
    refusal(client.get(address("parts", new)), 404)
    assert client.post("/v1/parts", json=[{"id": new}, {"id": old, "size": 2}]).json() == {"created": 1, "replaced": 1}
    assert client.get(address("parts", old)).json()["size"] == 2
    assert client.post("/v1/parts", json=[]).json() == {"created": 0, "replaced": 0}


def test_pages_give_every_part_once_in_order(client):
    ids = [unique(name) for name in ["b", "B", "µ", "a/b", "0", "_"]]
    client.post("/v1/parts", json=[{"id": id} for id in ids])
    seen, page = [], {"next_cursor": ""}
    while page["next_cursor"] is not None:
        page = client.get("/v1/parts", params={"limit": 4, "cursor": page["next_cursor"]}).json()
        seen += [part["id"] for part in page["items"]]
    assert seen == sorted(set(seen))
    assert set(ids) <= set(seen)


def test_boards_are_listed_without_placements(client):
    card = unique("board")
    client.put(address("boards", card), json=board(card, "a", "b"))
    [summary] = client.get("/v1/boards", params={"q": card}).json()["items"]
    assert "placements" not in summary
    assert (summary["placement_count"], summary["fitted"]) == (2, {"bottom": 0, "top": 2})


def test_a_new_database_has_the_ready_machines_and_lines(client):
    for resource, ready in [("machines", ready_machines()), ("lines", ready_lines())]:
        assert {each.id for each in ready} <= {each["id"] for each in client.get(f"/v1/{resource}").json()["items"]}


@pytest.mark.parametrize(
    ("resource", "body", "path"),
    [
        ("parts", {"id": "other"}, "id"),
        ("parts", {"feeder_widht": 12}, "feeder_widht"),
        ("machines", machine("bad", heads=0), "heads"),
        ("parts", {"size": True}, "size"),
        ("machines", machine("bad", loaded=TWO_IN_ONE_SLOT), "loaded[1]"),
        ("lines", {"machines": [machine(loaded=TWO_IN_ONE_SLOT)]}, "machines[0].loaded[1]"),
        ("machines", {"type": "robot"}, "type"),
        ("lines", {"machines": ["no such machine"]}, "machines[0]"),
        ("boards", {"placements": [{"ref": "R1", "part": "p", "x": 0}]}, "placements[0].y"),
    ],
)
def test_bad_input_names_its_field_and_stores_nothing(client, resource, body, path):
    assert paths(client.put(address(resource, "bad"), json=body)) == [path]
    refusal(client.get(address(resource, "bad")), 404)


def test_nul_and_foreign_cursors_are_refused(client):
    assert paths(client.put("/v1/parts/a%00", json={})) == ["id"]
    for url in ["/v1/parts/a%00", "/v1/jobs/a%00", "/v1/jobs/a%00/result"]:
        refusal(client.get(url), 404)
    for url in ["/v1/parts/a%00", "/v1/jobs/a%00"]:
        refusal(client.delete(url), 404)
    for url in ["/v1/parts?cursor=AA", "/v1/parts?cursor=µ", "/v1/jobs?cursor=YQ", "/v1/jobs?cursor=" + "OTk5" * 9]:
        assert paths(client.get(url)) == ["cursor"]


def test_a_wide_feeder_may_not_reach_into_the_next(client):
    wide = unique("wide")
    client.put(address("parts", wide), json={"feeder_width": 16})
    loaded = [{"bank": "front", "slot": 1, "part": wide}, {"bank": "front", "slot": 2, "part": "other"}]
    assert paths(client.put("/v1/machines/bad", json=machine("bad", loaded=loaded))) == ["loaded[1]"]


def test_ids_that_are_not_utf8_are_refused_and_do_not_collide(client):
    assert client.put(address("parts", "10\ufffdF"), json={"size": 1}).status_code == 201
    for method in ("PUT", "PATCH", "GET", "DELETE"):
        assert paths(client.request(method, "/v1/parts/10%B5F", json={})) == ["id"]
    assert paths(client.get("/v1/parts?q=%B5")) == ["q"]
    assert client.get(address("parts", "10\ufffdF")).json()["size"] == 1


def test_a_patch_changes_only_what_it_names(client):
    url = address("machines", name := unique("machine"))
    refusal(client.patch(url, json={}), 404)
    before = client.put(url, json=machine(name, pick_time=2, fixed_heads=[1, 2]))
    changes = {"motion": {"x": {"speed": 9}}, "pick_time": None, "fixed_heads": [2]}
    after = client.patch(url, json=changes, headers={"If-Match": before.headers["etag"]})
    expected = before.json() | {"pick_time": 0, "fixed_heads": [2]}
    expected["motion"]["x"]["speed"] = 9
    assert after.json() == expected
    refusal(client.patch(url, json={"heads": 4}, headers={"If-Match": before.headers["etag"]}), 412)
    for faulty in ({"heads": None}, {"id": "other"}, {"pick_tme": 1}, {"pick_tme": None}):
        assert paths(client.patch(url, json=faulty)) == list(faulty)
    assert client.get(url).headers["etag"] == after.headers["etag"]


def test_a_patch_tells_a_misspelt_inner_field_from_a_key_that_is_gone(client):
    url = address("machines", name := unique("machine"))
    client.put(url, json=machine(name))
    assert paths(client.patch(url, json={"motion": {"x": {"acceleraton": None}}})) == ["motion.x.acceleraton"]
    url = address("parts", unique("part"))
    client.put(url, json={"attributes": {"a": "x"}})
    assert client.patch(url, json={"attributes": {"a": None, "b": None}}).json()["attributes"] == {}


def test_a_dry_run_where_there_is_none_changes_nothing(client):
    url = address("parts", name := unique("part"))
    before = client.put(f"{url}?dry_run=false", json={"size": 1}).json()
    writes = [(method, url, {"size": 2}) for method in ("PUT", "PATCH", "DELETE")]
    writes += [("POST", path, [{"id": name}]) for path in ("/v1/parts", "/v1/jobs", "/v1/jobs/any/replan")]
    for method, path, body in writes:
        assert paths(client.request(method, f"{path}?dry_run=true", json=body)) == ["dry_run"]
    assert client.get(f"{url}?dry_run=true").json() == before


def test_patches_at_one_time_lose_nothing(client):
    url = address("parts", unique("part"))
    client.put(url, json={})
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda name: client.patch(url, json={"attributes": {name: "x"}}), "abcdef"))
    assert client.get(url).json()["attributes"].keys() == set("abcdef")


def test_a_patch_settles_the_guess_that_it_names(client):
    url = address("parts", name := unique("part"))
    client.put(url, json={"size": 2, "guessed": {"size": "no package", "feeder_width": "no package"}})
    assert list(client.patch(url, json={"size": 2}).json()["guessed"]) == ["feeder_width"]
    assert len(client.get("/v1/parts", params={"q": name, "guessed": True}).json()["items"]) == 1
    client.patch(url, json={"guessed": None})
    assert client.get("/v1/parts", params={"q": name, "guessed": True}).json()["items"] == []


def test_a_condition_on_a_list_must_hold_for_each_part(client):
    old, new = unique("old"), unique("new")
    etag = client.put(address("parts", old), json={"size": 1}).headers["etag"]
    both = [{"id": new}, {"id": old, "size": 2}]
    assert old in refusal(client.post("/v1/parts", json=both, headers={"If-None-Match": "*"}), 412)["detail"]
    assert new in refusal(client.post("/v1/parts", json=both, headers={"If-Match": "*"}), 412)["detail"]
    refusal(client.get(address("parts", new)), 404)
    assert client.post("/v1/parts", json=both[1:], headers={"If-Match": etag}).status_code == 200
    refusal(client.post("/v1/parts", json=both[1:], headers={"If-Match": etag}), 412)


def test_a_search_needs_every_word_and_knows_no_wildcards(client):
    mark = unique("search").split()[1]
    parts = [
        {"id": f"{mark} a", "value": "10µF 5%", "package": "0402"},
        {"id": f"{mark} b", "value": "10uF 50V", "package": "SOT_23"},
        {"id": f"{mark} Ü", "package": "SOT-23"},
    ]
    client.post("/v1/parts", json=parts)
    client.put(address("boards", mark), json=board(mark, f"{mark} b"))

    def found(words, **more):
        items = client.get("/v1/parts", params={"q": f"{words} {mark}", **more}).json()["items"]
        return "".join(part["id"][-1] for part in items)

    expected = {"": "abÜ", "10μf": "ab", "sot 10UF": "b", "5%": "a", "t_2": "b", "ü": "Ü", "size": "", "\0": ""}
    assert {words: found(words) for words in expected} == expected
    assert found("", board=mark) == "b"
