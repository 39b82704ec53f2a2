"""Networks: from tables, against references, what is wrong with them, and their maps."""

import re
from xml.etree import ElementTree

import meshes
import numpy as np
import pandas as pd
import pytest

import heatsheet as hs
from heatsheet.components import Junction, Pipe, Sink, Source, Valve

GPM, FOOT = 6.30902e-5, 0.3048
NODES = {
    "name": [1, 2, 3, 4, 5, 6],
    "demand (gal/min)": [None, None, 1500, 1000, 1500, -2000],
    "pressure (bar)": [5, None, None, None, None, None],
}
PIPES = {
    "from": [1, 2, 3, 1, 2, 5, 6],
    "to": [2, 3, 4, 4, 5, 6, 3],
    "diameter (in)": [8, 12, 10, 12, 10, 6, 8],
    "length (ft)": [1106, 751, 1000, 500, 1200, 600, 800],
}


def jeppson(nodes=NODES, pipes=PIPES):
    fluid = hs.fluids.constant(cp=4200, viscosity=1.217e-5 * FOOT**2 * 1000)
    return hs.network(nodes, pipes, fluid, 290, roughness="0.0102 in", friction="colebrook")


@pytest.fixture(scope="module")
def loops():
    return jeppson().solve()


def test_jeppsons_loops(loops):
    flows = [loops[f"pipe_{k}.inlet.flow_vol"] / GPM for k in range(1, 8)]
    assert flows == pytest.approx([463.6, -294.4, -536.4, 1536.4, 757.9, -742.1, 1257.9], rel=1e-3)
    assert loops["pipe_6.pressure_drop"] / (9806.65 * FOOT) == pytest.approx(-30.45, rel=2e-3)


def test_files_give_what_frames_give(tmp_path):
    nodes, pipes = pd.DataFrame(NODES), pd.DataFrame(PIPES)
    nodes.to_csv(tmp_path / "nodes.csv", index=False)
    pipes.to_csv(tmp_path / "pipes.csv", index=False, sep=";")
    with pd.ExcelWriter(book := tmp_path / "net.xlsx") as writer:
        pipes.to_excel(writer, sheet_name="Pipes", index=False)
        nodes.to_excel(writer, sheet_name="Nodes", index=False)
    expected = {path: value for path, (value, _) in jeppson().check().fixed.items()}
    for given in ((tmp_path / "nodes.csv", tmp_path / "pipes.csv"), (book, book)):
        found = {path: value for path, (value, _) in jeppson(*given).check().fixed.items()}
        assert found == pytest.approx(expected)


def test_a_row_of_only_words_is_no_footnote(tmp_path):
    (tmp_path / "n.csv").write_text("Survey\nname,pressure\n,bar\nA,3\nB,\nC,\n")
    (tmp_path / "p.csv").write_text("from,to,size,length\nA,B,DN50,7\nB,C,DN25,\n")
    fixed = (
        hs.network(tmp_path / "n.csv", tmp_path / "p.csv", temperature=290, length=9).check().fixed
    )
    paths = "A_supply.pressure", "pipe_1.length", "pipe_2.length"
    assert [fixed[path][0] for path in paths] == [3e5, 7, 9]


def test_an_accent_may_stand_apart_from_its_letter():
    nodes = [{"name": "cafe\u0301", "pressure": "2 bar"}, {"name": "mill", "demand": 1}]
    pipes = [{"from": "café", "to": "mill", "size": "DN50", "length": 9}]
    assert "café_supply.pressure" in hs.network(nodes, pipes, temperature=290).check().fixed


def test_heights_give_rises():
    nodes = [{"name": "top", "height": 30, "pressure": "1 bar"}, {"name": "foot", "height": 10}]
    fs = hs.network(
        nodes, [{"from": "foot", "to": "top", "size": "DN50"}], temperature=293, length=90
    )
    assert fs.solve()["foot.pressure"] == pytest.approx(1e5 + 998.3 * 9.80665 * 20, rel=1e-4)


@pytest.mark.parametrize(
    ("nodes", "pipes", "said"),
    [
        (NODES, PIPES | {"to": [2, 3, 4, 4, 5, 6, 9]}, "Pipe in row 7: there is no node '9'"),
        (NODES, PIPES | {"length (ft)": [-1] * 7}, "pipe_1.length must be above zero"),
        (NODES, {"from": [1]}, "needs a column 'to'"),
        ({"name": [1, 2]}, PIPES, "no pressure reference"),
        (NODES, {key: cells[:3] for key, cells in PIPES.items()}, "No pipe leads to 5, 6"),
        (NODES | {"name": [1, 2, 3, 4, 5, 5]}, PIPES, "already in use"),
    ],
)
def test_a_fault_in_a_table_is_placed(nodes, pipes, said):
    with pytest.raises(hs.InputError, match=said):
        jeppson(nodes, pipes)


def test_a_column_that_is_not_used_is_named():
    with pytest.warns(UserWarning, match="Did you mean 'roughness'"):
        jeppson(pipes=PIPES | {"rougness": [1e-3] * 7})


def test_a_part_with_no_pressure_reference_is_named():
    apart = {key: [cells[0], cells[2], cells[5]] for key, cells in PIPES.items()}
    nodes = NODES | {"demand (gal/min)": [None, 9, -9, 9, 9, -9]}
    with pytest.raises(hs.SpecificationError, match="with node_[35].* no pressure reference"):
        jeppson(nodes, apart).solve()


def tap(fluid="water", pressure=3e5):
    fs = hs.Flowsheet(reversible=True)
    fs.add("main", Source, fluid=fluid, pressure=pressure, temperature=290)
    fs.add("gate", Valve, kv="50 m3/h", opening=1)
    fs.add("near", Junction)
    fs.add("street", Pipe, length=500, diameter=0.05)
    fs.add("far", Junction)
    fs.add("house", Sink, flow_mass=0.1)
    fs.connect("main", "gate", "near", "street", "far", "house")
    return fs


def test_a_demand_that_cannot_be_delivered_is_named():
    fs = tap()
    fs.set("house.flow_mass", 6)
    with pytest.raises(hs.SolveError, match="^far: what is drawn cannot be delivered"):
        fs.solve()
    fs.set({"house.flow_mass": 1, "gate.opening": 0})
    with pytest.raises(hs.SpecificationError, match="near, far.* shut off by gate"):
        fs.solve()


def test_a_gas_that_cannot_be_delivered_is_named():
    fs = tap("methane")
    fs.set("house.flow_mass", 0.2)
    with pytest.raises(hs.SolveError, match="^far: what is drawn cannot be delivered"):
        fs.solve()


@pytest.mark.parametrize("seed", range(4))
def test_seeded_networks_agree_with_a_nodal_solution(seed):
    plan = meshes.seeded(seed, most=20)
    found = meshes.answer(plan, meshes.flowsheet(plan).solve())
    flow, temperature = meshes.gaps(plan, found, meshes.by_nodes)
    assert flow < 0.002
    assert temperature < 0.1


def test_a_repeated_solve_gives_what_a_new_flowsheet_gives():
    fs, fresh = (meshes.flowsheet(meshes.grid(2)) for _ in range(2))
    fs.solve()
    for each in (fs, fresh):
        each.set({"house1.flow_mass": 2, "house3.flow_mass": 0})
    assert fs.solve()["n3.temperature"] == pytest.approx(fresh.solve()["n3.temperature"], abs=1e-7)


def test_arrows_on_the_map_point_the_way_of_the_flow(loops):
    parts = list(ElementTree.fromstring(loops.diagram()))
    names = [part[0].text for part in parts if part.tag.endswith("text") and len(part) > 1]
    dots = [np.array([part.get("cx"), part.get("cy")], float) for part in parts if part.get("cx")]

    def place(part):
        return np.array(re.findall(r"[-\d.]+", part.get("transform")), float)

    at = dict(zip(names, dots, strict=True))
    arrows = [place(part) for part in parts if part.get("class") == "arrow"]
    for k, (*_, angle) in enumerate(arrows):
        way = at[f"node_{PIPES['to'][k]}"] - at[f"node_{PIPES['from'][k]}"]
        along = way @ [np.cos(np.radians(angle)), np.sin(np.radians(angle))]
        assert np.sign(along) == np.sign(loops[f"pipe_{k + 1}.inlet.flow_mass"])
    assert len(arrows) == 7


def test_the_nodes_of_a_large_map_stand_apart():
    drawing = ElementTree.fromstring(meshes.flowsheet(meshes.seeded(7)).diagram())
    dots = np.array([(float(p.get("cx")), float(p.get("cy"))) for p in drawing if p.get("cx")])
    gaps = np.linalg.norm(dots[:, None] - dots, axis=2) + 1e3 * np.eye(len(dots))
    assert len(dots) > 50
    assert gaps.min() > 60


def test_a_buoyant_network_on_which_newtons_method_circles_is_left_to_settle():
    plan = meshes.seeded(63)
    found = meshes.answer(plan, meshes.flowsheet(plan).solve())
    flow, temperature = meshes.gaps(plan, found, meshes.by_nodes)
    assert flow < 0.01 and temperature < 0.2


def test_a_map_gives_all_its_flows_in_one_unit():
    nodes = NODES | {"demand (gal/min)": [None, 0.01, 1500, 1000, 1500, -2000]}
    drawing = jeppson(nodes).solve().diagram()
    assert "out 0.000631 kg/s" in drawing and " g/s" not in drawing
