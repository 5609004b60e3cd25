import pytest
import yaml

from domes_core.errors import ScenarioError
from domes_core.scenario.files.load_save import load_scenario, save_scenario


@pytest.mark.parametrize(("written", "value"), [("1e-5", 1e-5), ("5e-05", 5e-5), ("010", 10), ("1_000", 1000)])
def test_numbers_are_decimal_also_where_a_column_may_stand(two_nodes, written, value):
    two_nodes.text = two_nodes.text.replace("import_price: 0.1", f"import_price: {written}")
    two_nodes.text = two_nodes.text.replace("max_size: 100", f"max_size: {written}")
    scenario = two_nodes.load()
    assert scenario.carriers["gas"].import_price == scenario.nodes[0].technologies["boiler"].max_size == value


@pytest.mark.parametrize("name", ["1", "01", "1.10", "no", "1e3", "2024-01-01", "0x1F", "1_0", "true"])
def test_ids_and_names_stay_as_written(two_nodes, name):
    two_nodes.text = two_nodes.text.replace("home", name).replace("boiler", name)
    scenario = two_nodes.load()
    assert scenario.nodes[1].id == scenario.streets[0].end == name
    assert list(scenario.nodes[0].technologies) == [name]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(two_nodes, encoding):
    two_nodes.path.write_bytes((two_nodes.text + "name: Forlì\n").replace("\n", "\r\n").encode(encoding))
    scenario = load_scenario(two_nodes.path)
    assert scenario.name == "Forlì"
    assert bool(scenario.tables.notes) == (encoding == "cp1252")


@pytest.mark.parametrize(("name", "encoding"), [("Северный район", "cp1251"), ("東京の地域冷暖房", "cp932")])
def test_other_scripts(two_nodes, name, encoding):
    two_nodes.path.write_bytes(f"{two_nodes.text}name: {name}\n".encode(encoding))
    assert load_scenario(two_nodes.path).name == name


def test_text_copied_from_a_web_page(two_nodes):
    plain = two_nodes.load()
    two_nodes.text = "```yaml\n" + two_nodes.text.replace("format: ", "format:\u00a0") + "```\n"
    two_nodes.path.write_bytes(two_nodes.text.replace("\n  ", "\n\u00a0\u00a0").encode())
    assert load_scenario(two_nodes.path) == plain


def test_a_stray_byte_spoils_no_other_accent(two_nodes):
    two_nodes.path.write_bytes((two_nodes.text + "name: Forlì\n").encode() + b"# caf\xe9")
    assert load_scenario(two_nodes.path).name == "Forlì"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("lat: 45, exchange", "lat: 45, lat: 46, exchange", "line 19: 'lat' is given twice"),
        ("max_size: 100", "max_size: 1,500", "A comma splits a number before '500'"),
        ("max_size: 100", "max_size: 1:30", "Give a number"),
        ("max_size: 100", "max_size: *size", "*size refers to nothing"),
        ("  heat: {}", "\theat: {}", "line 7: This is not valid YAML"),
        ("streets:", "---\nstreets:", "several YAML documents"),
    ],
)
def test_slips_of_the_pen(two_nodes, old, new, words):
    two_nodes.text = two_nodes.text.replace(old, new)
    (fault,) = two_nodes.faults()
    assert words in str(fault)


def test_anchors_and_merges(two_nodes):
    two_nodes.text = two_nodes.text.replace("  tank: {", "  tank: &tank {").replace(
        "networks:", "  pit: {cost_per_size: 2, <<: *tank}\nnetworks:"
    )
    technologies = two_nodes.load().technologies
    assert technologies["pit"] == technologies["tank"].model_copy(update={"cost_per_size": 2})


@pytest.mark.parametrize(
    ("content", "words"), [(b"", "empty"), (b"- a\n- b", "not a scenario"), (b"\x89PNG\0\0\0", "not a text file")]
)
def test_other_files(two_nodes, content, words):
    two_nodes.path.write_bytes(content)
    with pytest.raises(ScenarioError, match=words):
        load_scenario(two_nodes.path)


def test_saved_files_are_short_and_other_readers_agree(two_nodes):
    save_scenario(two_nodes.load({"networks.heat.loss_per_m": 5e-6, "name": "no"}), two_nodes.path)
    text = two_nodes.path.read_text()
    assert "  - {from: hub, to: home}\n" in text
    assert "om_share" not in text
    data = yaml.safe_load(text)
    assert (data["format"], data["name"], data["networks"]["heat"]["loss_per_m"]) == (1, "no", 5e-6)
