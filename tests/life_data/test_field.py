"""Records as engineers keep them: inspections, late entries, dates, conditions and repairs.

In the tables, `/` between spaces ends a row. A result lists each unit as (last seen working, found failed).
"""

import csv
import re
from datetime import date, datetime
from pathlib import Path

import numpy as np
import pytest
from life_data.offers import attempt, endings
from openpyxl import Workbook

from relkit import fit
from relkit.life_data import read_life_data

FIELD = Path(__file__).parent / "field"
INF = np.inf
_ARGUMENTS = re.compile(r"(?:\w+=(?:\([^)]*\)|\[[^]]*\]|'[^']*'|\w+)(?:, )?)+")


def advised(path, **arguments):
    """Read a file, pasting in the first arguments that each error gives."""
    for _ in range(3):
        try:
            return read_life_data(path, **arguments)
        except ValueError as error:
            if not (advice := _ARGUMENTS.search(str(error))):
                raise
            arguments |= eval(f"dict({advice[0]})")
    return read_life_data(path, **arguments)


def lives(data):
    ends = [(t, t) for t in data.failures] + [(t, INF) for t in data.suspensions]
    return sorted(ends + list(map(tuple, data.intervals))), sorted(data.entries)


FITS = [
    ("bounds-and-entry.csv", dict(interval=("L", "U"), entry="T"), 40.2395, 1.85191),
    ("below-limit.csv", dict(time="Reading"), 1.05957, 1.46929),
    ("dates.csv", dict(dates=("installed", "last_seen")), 280.907, 0.604140),
    ("found-failed.csv", {}, 340.757, 1.86838),
    ("late-entry.csv", dict(time="stop", entry="start"), 41.5864, 3.01100),
    ("two-conditions.csv", dict(where={"volts": 20}), 1100.56, 10.7455),
    ("one-condition.csv", {}, 2.03896, 1.33519),
    ("mixed-separators.txt", {}, 500.531, 1.85977),
    ("count-name.csv", dict(count="n_events"), 30.2673, 1.80281),
    ("one-two-status.csv", dict(failed=2), 221.436, 1.65836),
]


@pytest.mark.parametrize(("name", "arguments", "scale", "shape"), FITS)
def test_each_file_gives_its_fit_and_so_does_the_advice(name, arguments, scale, shape):
    data = read_life_data(FIELD / name, **arguments)
    model = fit.weibull(data).model
    assert [model.scale, model.shape] == pytest.approx([scale, shape], rel=2e-5)
    assert lives(advised(FIELD / name, where=arguments.get("where"))) == lives(data)


@pytest.mark.parametrize(("name", "arguments"), [case[:2] for case in FITS if case[0].endswith(".csv")])
def test_each_file_as_spreadsheets_save_it(tmp_path, saved, name, arguments):
    def typed(cell):
        if re.fullmatch(r"\d+-\d+-\d+", cell):
            return datetime.fromisoformat(cell)
        return float(cell) if re.fullmatch(r"[\d.]+", cell) else dict(TRUE=True, FALSE=False).get(cell, cell)

    rows, book = list(csv.reader((FIELD / name).read_text().splitlines())), Workbook()
    for row in [["Field returns"], [], *rows]:
        book.active.append([None, *map(typed, row)])
    book.save(tmp_path / "units.xlsx")
    european = saved("\r\n".join(";".join(row).replace(".", ",") for row in [["Rig 4"], *rows]))
    for path in (tmp_path / "units.xlsx", european):
        expected = lives(read_life_data(FIELD / name, **arguments))
        assert lives(read_life_data(path, **arguments)) == expected
        assert lives(advised(path, where=arguments.get("where"))) == expected


def test_r_codes_take_one_message():
    with pytest.raises(ValueError, match="failed=2.*R's convention"):
        read_life_data(FIELD / "one-two-status.csv")


INSPECTED = [(0, 100), (100, 200), (100, 200), (200, INF)], []
LATE = [(12, 12), (20, 20), (35, 35), (45, INF)], [5, 10, 15, 30]
DATED = [(148, 148), (700, INF)], []
LAYOUTS = [
    ("lower,upper / ,100 / 100,200 / 100,200 / 200,", INSPECTED),
    ("left,right,count / 0,100,1 / 100,200,2 / 200,NA,1", INSPECTED),
    ("Start,End,Frequency / *,100,1 / 100,200,2 / 200,*,1", INSPECTED),
    ("Last OK (h),Found failed (h) / 0,100 / 100,200 / 100,200 / 200,-", INSPECTED),
    ("start,end,failures,suspensions / 0,100,1,0 / 100,200,2,1", INSPECTED),
    ("Qty,Last Inspected,State,State End Time / 1,0,F,100 / 2,100,F,200 / 1,200,S,200", INSPECTED),
    ("Hours,Count / <100,1 / 100-200,2 / 200+,1", INSPECTED),
    ("time1,time2,event / NA,100,2 / 100,200,3 / 100,200,3 / 200,NA,0", INSPECTED),
    ("last seen working,found failed / 0,100 / 100,200 / 100,200 / 200,", INSPECTED),
    ("Last pass,First fail / 0,100 / 100,200 / 100,200 / 200,", INSPECTED),
    ("observed_from,hours,failed / 10,20,1 / 15,35,1 / 30,45,0 / 5,12,1", LATE),
    (
        "Built,Monitored from,Out,Failed / 2021-01-01,2021-01-11,2021-01-21,1 / "
        "2021-01-15,2021-01-11,2021-01-31,0",
        ([(16, INF), (20, 20)], [10]),
    ),
    ("von;bis;Anzahl / 0;100;1 / 100;200;2 / 200;inf;1", INSPECTED),
    *(
        (f"{names},status / 10,20,F / 15,35,F / 30,45,S / 5,12,F", LATE)
        for names in ["time,time2", "t0,t1", "age_in,age_out", "Age at entry,Age at exit", "initial_km,km"]
    ),
    ("hours,status,entry / 20,F,10 / 35,F,15 / 45,S,30 / 12,F,5", LATE),
    ("Installed,Failed,Report date / 2020-01-05,2020-06-01,2022-01-01 / 2020-02-01,,2022-01-01", DATED),
    ("in,out,reason / 2020-01-05,2020-06-01,leak / 2020-02-01,2022-01-01,scheduled", DATED),
    ("start,end,age,status / Jan 2021,Feb 2021,54,F / 2021-03,2021-04,61,S", ([(31, 31), (31, INF)], [])),
    ("installed,last_seen,age,failed / 43835,43983,54,1 / 43862,44562,61,0", DATED),
    ("year built,year out,age,status / 1990,2005,54,F / 1985,2010,61,S", ([(15, 15), (25, INF)], [])),
    ("installed,seen,days,failed / 2020-01-05,2020-06-01,148,1 / 2020-02-01,2022-01-01,700,0", DATED),
    ("installed,seen,hours,failed / 2020-01-05,2020-03-01,148,1 / 2020-02-01,2020-09-01,700,0", DATED),
    ("hours,censoring / 10,left / 20,right / 15,none", ([(0, 10), (15, 15), (20, INF)], [])),
    ("month,at risk,failures,censored / 1,3,1,0 / 2,2,0,2", ([(1, 1), (2, INF), (2, INF)], [])),
    ("hours,failure date / 5, / 6,2021-01-04 / 7,2021-02-09", ([(5, INF), (6, 6), (7, 7)], [])),
]


@pytest.mark.parametrize(("text", "expected"), LAYOUTS)
def test_the_first_advice_leads_to_the_right_lives(saved, text, expected):
    assert lives(advised(saved(text))) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Installed,Last OK,Found failed / 2021-01-01,2021-01-11,2021-01-21 / 2021-01-01,2021-01-31,",
            ([(10, 20), (30, INF)], []),
        ),
        (
            "Day,Conc,Flag / 1,0.5,< / 2,0.8, / 3,1.4, / 4,2,",
            ([(0, 0.5), (0.8, 0.8), (1.4, 1.4), (2, 2)], []),
        ),
        ("hours,cracked / 700,no / 148,yes", DATED),
        ("hours,notes / 700,end of test / 148,leak", DATED),
        ("hours,mode / 5,none / 6,seal / 7,shaft", ([(5, INF), (6, 6), (7, 7)], [])),
    ],
)
def test_where_only_the_user_knows_one_of_the_choices_leads_to_the_right_lives(saved, text, expected):
    assert attempt(saved(text))[0] is None
    assert expected in [lives(end) for _, end in endings(saved(text)) if not isinstance(end, str)]


@pytest.mark.parametrize(
    "spelling",
    [
        *["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m/%d/%y", "%d-%b-%y"],
        *["%d%b%Y", "%B %d, %Y", "%a %d %B %Y", "%Y-%m-%dT%H:%M:%SZ", "%m/%d/%Y %I:%M %p"],
    ],
)
def test_date_spellings(saved, spelling):
    days = [date(2020, 1, 25), date(2020, 6, 21), date(2020, 2, 1), date(2022, 1, 1)]
    text = "installed;removed;status / {};{};F / {};{};S".format(*(day.strftime(spelling) for day in days))
    assert lives(read_life_data(saved(text), dates=(1, 2))) == DATED


def test_a_date_that_nothing_settles_is_a_question(saved):
    path = saved("from,to / 03/04/2021,05/04/2021")
    with pytest.raises(ValueError, match=r"row 2 has '03/04/2021'.*dates=\('from', 'to', 'dmy'\).*'mdy'"):
        read_life_data(path, dates=("from", "to"))
    assert read_life_data(path, dates=(1, 2, "dmy")).failures == [2]
    assert read_life_data(path, dates=(1, 2, "mdy")).failures == [61]
    assert read_life_data(saved("from (mm/dd/yyyy),to / 03/04/2021,05/04/2021"), dates=(1, 2)).failures == [
        61
    ]


def test_units_with_no_last_date_end_with_the_records(saved):
    path = saved("Serial,Install Date,Failure Date / A1,2020-01-05,2020-06-01 / A2,2020-02-01,")
    with pytest.raises(ValueError, match="row 3 has nothing.*suspension_time="):
        read_life_data(path, dates=(2, 3))
    assert lives(read_life_data(path, dates=(2, 3), suspension_time="2022-01-01")) == DATED
    assert " or 2022-01-01," in repr(read_life_data(path, dates=(2, 3), suspension_time="2022-01-01"))


@pytest.mark.parametrize(
    "text",
    [
        (FIELD / "repeated-repairs.csv").read_text(),
        "System,Days,Event / 1,100,1 / 1,250,1 / 1,400,0 / 2,180,1 / 2,400,0",
        "engine,days / 251,761 / 327,98 / 327,667 / 328,326 / 328,653",
        "Pump,Hours between failures / P1,100 / P1,50 / P1,300 / P2,80 / P2,20",
        "machine,time,status / A,500,0 / A,250,1 / A,100,1 / B,300,1 / B,500,0",
        "Lift,time,status / G,10,1 / G,25,1 / G,50,0 / H,30,1 / H,50,0 / J,20,1 / J,60,0",
        "unit,time / A,100 / B,180 / A,250 / B,300 / A,420",
        "unit_id,failure_no,hours / 7,1,100 / 7,2,300 / 9,1,50 / 9,2,80",
        "S/N,hours,status / X1,100,F / X1,300,F / X2,50,F / X3,80,S",
        "Truck,km,status / Ada,100,1 / Ada,250,1 / Ada,500,0 / Bea,180,1 / Bea,500,0",
        "No,id,days,event,count / 1,A,98,1,1 / 2,A,667,1,1 / 3,B,326,1,1",
        "id,start,stop,event / 1,0,100,1 / 1,100,250,1 / 1,250,400,0 / 2,0,300,1",
    ],
)
def test_repeated_repairs_are_refused(saved, text):
    with pytest.raises(ValueError, match="repeated repairs are not separate lives.*21-repairable-systems"):
        advised(saved(text))


@pytest.mark.parametrize(
    "text",
    [
        "batch,id,hours / A,1,10 / A,2,20 / B,1,30 / B,2,40",
        "machine,hours / M1,30 / M1,10 / M2,20 / M2,40",
        "hours,unit / 10,h / 20,h / 40,h / 30,h",
        "device,hours / LED,10 / LED,20 / LED,30 / LED,40",
        "initial crack,hours / 0.1,10 / 0.3,20 / 0.2,30 / 0.5,40",
        "Time (min),Max / 10,900 / 20,700 / 30,800 / 40,950",
        "group,hours / A,10 / A,30 / B,20 / B,40",
    ],
)
@pytest.mark.filterwarnings("ignore:.*could hold the lives")
def test_other_columns_need_not_be_repairs_or_entries(saved, text):
    assert sorted(read_life_data(saved(text), status=False).failures) == [10, 20, 30, 40]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("hours,inspected,cracked / 400,39,0 / 1000,53,4", "'inspected'.*count each unit once"),
        ("hours,n,failed / 400,39,0 / 1000,53,4", "'n'.*count each unit once"),
        ("month,at risk,failures,censored / 1,100,3,2 / 2,95,4,1", "'at risk'"),
        ("inspection time,failed / 400,0 / 1000,1", "each failure came some time before"),
        ("Hours,Failed,Not failed / 100,2,18 / 200,6,14", "count each unit once"),
        ("Hours,Found failed,Found working / 100,2,18 / 200,6,14", "count each unit once"),
        ("serial,cycle,failed / 7,10,0 / 7,20,1 / 8,10,0", "keep each unit's latest row"),
        ("entry,exit,event / 1,2,1 / 2,3,1 / inf,4,0", "row 4 has 'inf'"),
        ("Day,Conc / 1,ND / 2,0.8 / 3,1.4", "row 2 has 'ND'.*<20"),
        ("lower,upper / 1,2 / 2,3 / 3,4 / 9,5", "row 5 has '5'.*less than"),
        ("entry,exit,event / 1,2,1 / 2,3,1 / 3,4,0 / 9,5,1", "row 5 has '9'.*later than"),
        ("in,out / 2021-01-05,2021-02-01 / 2021-01-05,2021-02-30", "row 3 has '2021-02-30'"),
    ],
)
def test_records_that_no_argument_can_put_right(saved, text, message):
    with pytest.raises(ValueError, match=message):
        advised(saved(text))


def test_the_report_says_when_conditions_are_pooled():
    path = FIELD / "two-conditions.csv"
    assert re.search("Pooled: column 'volts' has '20', '30'.*where={'volts': 20}", repr(read_life_data(path)))
    assert "Pooled" not in repr(read_life_data(path, where={"volts": 20}))
    assert "Pooled" not in repr(read_life_data(FIELD / "one-condition.csv"))


def test_where(saved):
    path = saved("site,volts,hours / North,20.0,1 / North,30.0,2 / South,20.0,3 / West,20.0,oops")
    assert read_life_data(path, where={"site": ["north", "South"], 2: 20}).failures.tolist() == [1, 3]
    with pytest.raises(ValueError, match=r"where must give a value in column 'volts' \('20.0', '30.0'\)"):
        read_life_data(path, where={"volts": 25})
    with pytest.raises(TypeError, match="where must give columns"):
        read_life_data(path, where="volts == 20")


def test_a_status_value_need_not_occur_in_the_rows_that_are_kept(saved):
    path = saved("site,hours,reason / N,1,seal / N,2,shaft / N,3,sold / S,4,seal / S,5,sold / W,6,shaft")
    assert lives(read_life_data(path, where={"site": "S"}, failed=["seal", "shaft"]))[0] == [(4, 4), (5, INF)]
    assert lives(read_life_data(path, where={"site": "W"}, status=3, suspended="sold"))[0] == [(6, 6)]
