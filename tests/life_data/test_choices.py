"""Where the reader does not know, it puts every choice to the user, and accepts each one that it offers."""

import csv
import random
import re
from datetime import date, timedelta
from pathlib import Path

import pytest
from life_data.offers import attempt, endings, offers
from sizes import size

from relkit import fit
from relkit.life_data import LifeData, read_life_data

HERE = Path(__file__).parent
UNCLEAR = HERE / "unclear"
FILES = sorted(path for path in HERE.glob("*/*") if path.suffix in (".csv", ".tsv", ".txt", ".xlsx"))


@pytest.mark.parametrize(
    ("name", "arguments", "scale", "shape"),
    [
        ("covariate-named-like-time", dict(time="Pages printed"), 1297.17, 2.09384),
        ("removal-reason", dict(status="Removal reason", failed=["Bearing", "Seal"]), 3068.45, 1.72173),
        ("in-service", dict(status="In service", failed="no"), 826.385, 1.69083),
        ("advice-refused", dict(time="Time in service", status="Censor", failed=1), 393.415, 1.71185),
        ("bounds-in-stress-units", dict(interval=(1, 2)), 127.934, 14.3422),
    ],
)
def test_each_file_gives_its_fit_or_names_the_column(name, arguments, scale, shape):
    data, messages = attempt(UNCLEAR / f"{name}.csv", **arguments)
    model = fit.weibull(data).model
    assert not messages and [model.scale, model.shape] == pytest.approx([scale, shape], rel=2e-5)
    unaided, messages = attempt(UNCLEAR / f"{name}.csv")
    if "interval" in arguments:
        assert not messages and unaided.intervals.tolist() == data.intervals.tolist()
    else:
        argument, column = next(iter(arguments.items()))
        assert column in [offer.get(argument) for offer in offers(messages[0])]


@pytest.mark.parametrize(
    "text",
    [
        "Status;Seiten;Trocknungszeit (h) / F;820;15 / F;1310;40 / S;1500;22 / F;410;90",
        "Bake time,Breakdown voltage / 15,820 / 40,1310 / 22,1500 / 90,410",
        "Age,Bends to failure,Result / 15,820,failed / 40,1310,failed / 22,1500,running / 90,410,failed",
        "Thickness,Load at failure / 1.5,820 / 4.1,1310 / 2.2,1500 / 0.9,410",
        "Soak time,Prints per cartridge / 15,820 / 40,1310 / 22,1500 / 90,410",
        "Cure time,Printed,Status / 15,820,F / 30,1310,F / 15,410,F" + " / 30,1500,S" * 20,
    ],
)
def test_a_column_that_could_be_the_lives_draws_a_warning(saved, text):
    data, [message] = attempt(saved(text))
    assert "could hold the lives" in repr(data) and "(820, 1310, " in message
    oldest = [max([*end.failures, *end.suspensions]) for _, end in endings(saved(text))]
    assert len(oldest) == 2 and 1500 in oldest


def test_a_gap_in_that_column_does_not_leave_the_other_as_the_only_choice(saved):
    _, [message] = attempt(saved("Cure time,Printed / 15,820 / 40, / 22,1500 / 90,410"))
    assert "'Printed' could hold the lives" in message and not offers(message)


@pytest.mark.parametrize(
    "name", ["Ausbaugrund", "Cause", "Removal type", "Removal category", "Comment", "Motif de dépose"]
)
def test_a_column_that_could_be_the_status_draws_a_warning(saved, name):
    path = saved(f"Hours,{name} / 10,Lager / 25,Umbau / 31,Dichtung / 44,Revision / 58,Lager")
    with pytest.warns(
        UserWarning, match=f"'Lager', 'Umbau', 'Dichtung', 'Revision'.*status='{name}'"
    ) as caught:
        assert read_life_data(path).failures.size == 5
    assert caught[0].filename == __file__
    for side in (dict(failed=["lager", "Dichtung"]), dict(suspended=["Umbau", "Revision"])):
        data, messages = attempt(path, status=name, **side)
        assert not messages and (list(data.failures), list(data.suspensions)) == ([10, 31, 58], [25, 44])


@pytest.mark.parametrize(
    ("cells", "failed"),
    [("seal shaft sold moved", ["seal", "shatf"]), ("F S S L", "F"), ("1 0 0 11", 1), ("a b c ?", "a")],
)
def test_a_typing_error_does_not_become_a_suspension(saved, cells, failed):
    path = saved("hours,status / " + " / ".join(f"10,{cell}" for cell in cells.split()))
    with pytest.raises(ValueError, match="row [35] has"):
        read_life_data(path, failed=failed)


def test_one_side_is_not_enough_where_the_column_was_only_found_by_that_value(saved):
    with pytest.raises(ValueError, match="status='pumps'"):
        read_life_data(saved("hours,pumps / 10,1 / 20,2 / 30,3"), failed=2)


@pytest.mark.parametrize(
    "text",
    [
        "Hours,Temperature,Cost / 16,81.5,310 / 53,79.2,120 / 34,80.1,95 / 75,84.0,400",
        "Cycles to failure,Diameter / 16,8.1 / 53,7.9 / 34,8.2 / 75,8.4",
        "Bearing,Hours / 3,16 / 1,34 / 4,53 / 2,75",
        "Hours,F(t) / 16,0.159 / 34,0.386 / 53,0.614 / 75,0.841",
        "Hours,Stress / 75,10 / 53,20 / 34,30 / 16,40",
        "Hours,Failure mode,Supplier / 16,seal,Ada / 34,shaft,Bea / 53,seal,Ada / 75,seal,Bea",
        "Temp min,Temp max,Hours / 10,40,16 / 20,60,34 / 10,50,53 / 5,45,75",
    ],
)
def test_columns_that_plainly_are_neither_draw_none(saved, text):
    data, messages = attempt(saved(text))
    assert not messages and sorted(data.failures) == [16, 34, 53, 75]


@pytest.mark.parametrize("name", ["In service", "Cracked", "En service", "Status", "Still installed"])
@pytest.mark.parametrize("values", [("yes", "no"), ("non", "oui"), ("Y", "N"), ("up", "down")])
def test_both_meanings_are_offered_in_the_files_order(saved, name, values):
    _, [message] = attempt(saved("Hours,{0} / 10,{1} / 25,{2} / 31,{2}".format(name, *values)))
    assert tuple(offer["failed"] for offer in offers(message) if "failed" in offer) == values


@pytest.mark.parametrize(
    "text",
    [
        (UNCLEAR / "reliability-curve.csv").read_text(),
        "t,R(t) / 0,1 / 10,0.9 / 20,0.7 / 30,0.4 / 40,0.15",
        "Hours,Reliability / 100,0.97 / 200, / 300,0.9 / 400,0.86 / 500,0.7",
        "Months,Surviving (%) / 12,97 / 24,93 / 36,85 / 48,70",
        "Failed (%),Months / 30,48 / 15,36 / 7,24 / 3,12",
        "Jours;Fiabilité / 1;97 % / 2;93 % / 3;85 % / 4;70 %",
        "Hours,Fraction failed / 10,0.01 / 50,0.03 / 100,0.08 / 500,0.3",
    ],
)
def test_a_table_of_a_curve_is_refused(saved, text):
    with pytest.raises(ValueError, match="table of R.*not lives"):
        read_life_data(saved(text))


def test_a_curve_at_uneven_times_may_be_lives_so_it_draws_a_warning(saved):
    data, messages = attempt(saved("Ausfallanteil;Zeit / 0,02;100 / 0,05;200 / 0,2;500 / 0,45;1000"))
    assert data.failures.size == 4 and "not lives" in messages[0]


@pytest.mark.parametrize(
    "names",
    [
        *["Lower (MPa),Upper (MPa)", "Min (psi),Max (psi)", "From (kV),To (kV)", "Stress lower,Stress upper"],
        *["Load from (kN),Load to (kN)", "Voltage low,Voltage high", "Untergrenze (MPa),Obergrenze (MPa)"],
    ],
)
@pytest.mark.parametrize("last", ["130", ""])
def test_bounds_in_any_unit_are_read_or_offered(saved, names, last):
    ends = [end for _, end in endings(saved(f"{names},Count / 100,110,2 / 110,120,1 / 120,{last},3"))]
    expected = [[100, 110]] * 2 + [[110, 120]] + [[120, 130]] * 3 * bool(last)
    assert expected in [end.intervals.tolist() for end in ends if isinstance(end, LifeData)]


@pytest.mark.parametrize("title", ["", "Hours / ", "# rig 4 / "])
@pytest.mark.parametrize("separator", [" ", "\t", ", ", ";"])
@pytest.mark.parametrize(("number", "width"), [(12, 4), (12, 2), (7, 3), (4, 3), (11, 4), (9, 2)])
def test_a_block_of_lives_is_told_how_to_lay_them_out(saved, title, separator, number, width):
    lives = [f"{37.5 * i**2 + 0.1:.1f}" for i in range(1, number + 1)]
    rows = [separator.join(lives[i : i + width]) for i in range(0, number, width)]
    with pytest.raises(ValueError, match="on each row|row of its own") as error:
        read_life_data(saved(title + " / ".join(rows)))
    assert [offer["time"] for offer in offers(str(error.value))] in ([], list(range(1, width + 1)))


@pytest.mark.parametrize("cell", ["1200:30", "12:30:15", "50 days 00:30:00"])
@pytest.mark.parametrize(
    "layout",
    [
        "Run time / {0} / {0}",
        "Run time;Status / {0};F / {0};S",
        "Rig 4 / Pump,Run time,Qty / A,{0},1 / B,{0},2",
        "Unit\tRun time / 1\t{0} / 2\t{0}",
    ],
)
def test_durations_are_reported_with_their_column(saved, layout, cell):
    with pytest.raises(ValueError, match=f"'{cell}' in column 'Run time', a duration.*numbers of hours"):
        read_life_data(saved(layout.format(cell)))


def test_durations_beside_other_numbers_draw_a_warning(saved):
    with pytest.warns(UserWarning, match="'Run time' holds durations"):
        read_life_data(saved("Run time,Width / 1200:30,1.5 / 340:15,2.5"))


def unclear_table(rng):
    """Columns with no bad cell, under headers that say much, little or nothing."""
    n = rng.randint(4, 14)
    lives = [rng.randint(20, 3000) + rng.choice([0, 0.5]) * (n % 2) for _ in range(n)]

    def drawn(*values):
        return rng.sample([*values, *rng.choices(values, k=n - len(values))], n)

    kinds = {
        "Hours|Time to failure|Time in service|Pages printed|Pages|Laufleistung|Stop|Upper (MPa)|": lives,
        "Cure time (min)|Age|Width|Entry|Start|Lower (MPa)|Number of bends|": [t // 3 for t in lives],
        "Status|Censor|Claim flag|In service|Failed|Event|Flag|Type|Outcome|": drawn(
            *rng.choice([(0, 1), (1, 2), ("yes", "no"), ("F", "S"), ("x", ""), ("it's up", "down"), "CS"])
        ),
        "Censored|Active|Warranty flag|Result|État|": drawn(*rng.choice([(0, 1), ("Y", "N"), "FS"])),
        "Removal reason|Failure mode|Notes|Befund|State": drawn(
            *rng.sample(["Seal", "Upgrade", "Bearing", "end of test", "", "failure"], rng.randint(2, 4))
        ),
        "Qty|n|Pumps|ilość|Count|Failures": drawn(1, 2, 3, 5),
        "Volts|Site|Batch": drawn(20, 30),
        "Unit|No|Serial|": list(range(1, n + 1)),
    }
    chosen = [item for i, item in enumerate(kinds.items()) if i == 0 or rng.random() < 0.4]
    if rng.random() < 0.25:
        spelling, first = rng.choice(["%Y-%m-%d", "%d/%m/%Y"]), date(2015, 1, 1)
        for names, share in [
            ("Built|In|Von", 0),
            ("Installed|Monitored from|Last OK", 0.5),
            ("Out|Found failed", 1),
        ]:
            days = [first + timedelta(i + share * t) for i, t in enumerate(lives)]
            chosen += [(names, [day.strftime(spelling) for day in days])] * (rng.random() < 0.8)
    columns = [[rng.choice(names.split("|")), *values] for names, values in chosen]
    return list(zip(*rng.sample(columns, len(columns)), strict=True))


def refused_offers(path):
    """The offers that lead to no data. A caution in the report has offers too."""
    for arguments, end in endings(path):
        if isinstance(end, LifeData):
            for offer in offers(" ".join(re.findall("Pooled: .*", repr(end)))):
                data, messages = attempt(path, **arguments, **offer)
                if data is None and not offers(messages[0]):
                    yield arguments | offer, messages[0]
        elif arguments:
            yield arguments, end


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_every_offer_for_the_sample_files_is_accepted(path):
    assert list(refused_offers(path)) == []


@pytest.mark.parametrize("seed", range(size(1, 20)))
def test_every_offer_for_generated_files_is_accepted(tmp_path, seed):
    rng, path, asked = random.Random(seed), tmp_path / "units.csv", 0
    for _ in range(size(50, 120)):
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter=rng.choice(",;\t")).writerows(unclear_table(rng))
        assert list(refused_offers(path)) == [], path.read_text(encoding="utf-8")
        asked += any(map(offers, attempt(path)[1]))
    assert asked > size(25, 60)
