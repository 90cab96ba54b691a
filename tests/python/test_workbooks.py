"""Workbooks by two independent writers. openpyxl also reads ours back."""

import datetime
import math
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

import cramer

pytestmark = pytest.mark.filterwarnings("ignore::cramer.CramerWarning")

LOSSES = [1.234, 2.5, 1 / 8, 7.125, 11, 1e-5]
MEAN = pytest.approx(sum(LOSSES) / 6, rel=1e-12)


def write(sheets, **options):
    """A cell is a value, or a formula with its value."""
    with xlsxwriter.Workbook("b.xlsx", {"default_date_format": "d/m/yy", **options}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            if name.startswith("hidden"):
                sheet.hide()
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if isinstance(cell, tuple):
                        sheet.write_formula(r, c, cell[0], None, cell[1])
                    else:
                        sheet.write(r, c, cell)


def rewrite(part, change):
    with zipfile.ZipFile("b.xlsx") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part] = change(parts[part])
    with zipfile.ZipFile("b.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)


def fit(**keys):
    return cramer.run(
        {
            "study": "severity",
            "data": {"file": "b.xlsx", **keys},
            "severity": {"models": "exponential"},
            "simulation": {"paths": 1},
        }
    )


def mean_of(**keys):
    return fit(**keys)["estimates"]["estimate"][0]


def table(losses=LOSSES):
    return [["Claim", "Loss"], *([f'no. {i}, "big"\nfire', loss] for i, loss in enumerate(losses))]


@pytest.mark.parametrize("inline_strings", [False, True])
def test_titles_totals_notes_and_formulas(inline_strings):
    rows = [
        ["Fire claims; 2020, gross"],
        [],
        *table([("=1+0.234", 1.234), *LOSSES[1:]]),
        ["Total", ("=SUM(B4:B9)", sum(LOSSES))],
        [],
        ["Source: the ledger"],
    ]
    write({"Claims": rows}, constant_memory=inline_strings)
    result = fit()
    assert result["estimates"]["estimate"][0] == MEAN
    notes = " ".join(result["notes"]["note"])
    assert "b.xlsx[Claims]:10: this row is the sum" in notes
    assert "both ways" not in notes


def test_a_table_may_start_anywhere():
    write({"Claims": [[], [], *([None, None, *row] for row in table())]})
    assert mean_of() == MEAN


def test_the_sheet_is_named_or_the_only_one_that_fits():
    write({"Read me": [["Claims of 2020"]], "Empty": [], "2020": table(), "hidden copy": table([9] * 6)})
    assert mean_of() == mean_of(sheet=2020) == MEAN
    write({"Old": table([1, 2, 3, 4, 5, 9]), "New year": table()})
    assert mean_of(sheet="new year") == MEAN
    with pytest.raises(cramer.InputError, match=r'(?s)more than one sheet.*"Old" or "New year"'):
        mean_of()
    with pytest.raises(cramer.InputError, match='no sheet called "Newer"'):
        mean_of(sheet="Newer")


@pytest.mark.parametrize("date_1904", [False, True])
@pytest.mark.parametrize("shown", ["d/m/yy", "mmm", "yyyy-mm-dd hh:mm:ss.000", r"[$-407]DD\.MM\.YY\ HH:MM:SS,00;@"])
def test_both_date_systems(date_1904, shown):
    days = [datetime.datetime(2020, 2, 29, 23, 59), datetime.date(2020, 3, 1), datetime.date(2020, 3, 2)]
    rows = [["date", "loss"], *zip(days, [1, 2, 4], strict=True)]
    write({"Claims": rows}, date_1904=date_1904, default_date_format=shown)
    periods = cramer.run({"study": "sequential", "data": {"file": "b.xlsx"}, "sequential": {"period_length": "day"}})[
        "periods"
    ]
    assert periods["period"].tolist() == ["2020-02-29", "2020-03-01", "2020-03-02"]


@pytest.mark.parametrize("shown", ["[h]:mm", "[mm]", "mm:ss.0", '0.0,,"m"', r"[Red]#,##0\ \D\M"])
def test_lengths_of_time_and_units_are_no_dates(shown):
    book = openpyxl.Workbook()
    for row in table():
        book.active.append(row)
    for cell in book.active["B"]:
        cell.number_format = shown
    book.save("b.xlsx")
    assert mean_of() == MEAN


def test_a_triangle_by_openpyxl_with_errors_for_its_future():
    book = openpyxl.Workbook()
    book.active.append(["Paid losses"])
    sheet = book.create_sheet("Paid")
    for row in ["AY", 12, 24, 36], [2001, 100, 150, 160], [2002, 200, 300, "#N/A"], [2003, 300]:
        sheet.append(row)
    book.save("b.xlsx")
    result = cramer.run(
        {"study": "reserve", "data": {"file": "b.xlsx", "cumulative": True}, "simulation": {"paths": 10}}
    )
    assert result["origins"]["reserve"].iloc[-1] == pytest.approx(200)


def test_errors_and_missing_values_are_refused_only_in_columns_in_use():
    write({"Claims": table([*LOSSES, ("=1/0", "#DIV/0!")])})
    with pytest.raises(
        cramer.InputError, match=r'\[Claims\]:8: "#DIV/0!" in column 2 \(Loss\) is the error of a formula'
    ):
        mean_of()
    write({"Claims": [[("=1/0", "#DIV/0!") if i == 2 else row[0], row[1]] for i, row in enumerate(table())]})
    assert mean_of() == MEAN
    write({"Claims": table([*LOSSES, "=B2*2"])})
    with pytest.raises(
        cramer.InputError, match=r":8: column 2 \(Loss\) has a formula that was saved without its value"
    ):
        mean_of()
    book = openpyxl.Workbook()
    for row in table([*LOSSES, "=B2*2"]):
        book.active.append(row)
    book.save("b.xlsx")
    with pytest.raises(cramer.InputError, match="saved without its value"):
        mean_of()


def test_other_and_damaged_files_are_refused_by_kind():
    def refused(message):
        with pytest.raises(cramer.InputError, match=message):
            mean_of()

    book = Path("b.xlsx")
    book.write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600))
    refused("old .xls format")
    book.write_bytes(book.read_bytes() + "EncryptedPackage\0".encode("utf-16-le"))
    refused("encrypted")
    with zipfile.ZipFile(book, "w") as archive:
        archive.writestr("claims.csv", "loss\n1\n")
    refused("an archive, or a workbook of another kind")
    part = "xl/worksheets/sheet1.xml"
    far_cells = b"<sheetData>" + b'<row><c r="XFD"><v>1</v></c></row>' * 100_000 + b"</sheetData>"
    for change, message in [
        (lambda xml: xml[:-40], "damaged"),
        (lambda xml: xml.replace(b"<v>0</v>", b"<v>99</v>"), "a text that it does not have"),
        (lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]><a/>', "document type"),
        (lambda xml: far_cells, "unpacks to more"),
    ]:
        write({"Claims": table()})
        rewrite(part, change)
        refused(message)
    # The directory says that the sheet unpacks to 2 GiB.
    data = bytearray(book.read_bytes())
    entry = data.rindex(part.encode()) - 46
    data[entry + 24 : entry + 28] = (2**31).to_bytes(4, "little")
    book.write_bytes(data)
    refused("limit of 1024 MiB")
    book.write_bytes(data[:500])
    refused("damaged")


def test_a_result_is_written_with_numbers_as_numbers_and_text_as_text(program):
    Path("s.toml").write_text("""study = "ruin"
line = { name = "=1+1", frequency = { family = "poisson", mean = 1 }, severity = { family = "exponential", mean = 1 } }
premium.loading = 0.2
ruin = { initial_surplus = 5, horizon = inf }
simulation.paths = 1000""")
    assert program("run", "s.toml", "--xlsx", "r.xlsx").returncode == 0
    result = cramer.load("s.h5")
    book = openpyxl.load_workbook("r.xlsx")
    assert book.sheetnames == result.tables
    assert (book["lines"]["A2"].value, book["lines"]["A2"].data_type) == ("=1+1", "s")
    names, values = book["ruin"].values
    for name, cell in zip(names, values, strict=True):
        value = result["ruin"][name][0]
        if isinstance(value, str) or math.isinf(value):
            assert (cell or "") == str(value)
        else:
            assert cell is None if math.isnan(value) else cell == pytest.approx(value, rel=1e-15)

    # Ours is replaced, and one that the user has saved is not.
    assert program("show", "s.h5", "--xlsx", "r.xlsx").returncode == 0
    book.save("r.xlsx")
    assert program("show", "s.h5", "--xlsx", "r.xlsx").returncode == 2
    with pytest.raises(cramer.InputError):
        result.to_xlsx("r.xlsx")


def test_a_failed_formula_is_named_before_what_follows_from_it():
    write({"Claims": [*table([*LOSSES, ("=1/0", "#DIV/0!")]), ["Total", 99]]})
    with pytest.raises(cramer.InputError, match="is the error of a formula"):
        mean_of()
    write({"Paid": [["AY", 1, ("=1/0", "#DIV/0!"), 3], [2001, 1, 2, 3], [2002, 4, 5], [2003, 6]]})
    with pytest.raises(cramer.InputError, match='the heading "#DIV/0!" is the error of a formula'):
        cramer.run({"study": "reserve", "data": {"file": "b.xlsx", "cumulative": True}})
