import numpy as np
import pytest
from scipy.io import savemat

from irandsge.base.files import read_json
from irandsge.errors import UserError
from irandsge.estimate.at_point import evaluate_likelihood
from irandsge.estimate.problem import load_problem
from tests.estimate.cases import REFERENCES, load_case

MODEL = """
var x y; varexo e u; parameters a b; a = 0.5; b = 0.2;
model; x = 1 + a * (x(-1) - 1) + e; y = 2 + b * (x - 1) + u; end;
shocks; var e = 1; var u = 1; end;
varobs x y;
estimated_params; a, beta_pdf, 0.5, 0.1; corr e, u, normal_pdf, 0, 0.2; end;
"""
VALUES = [[1.5, np.nan], [-0.25, 2.0], [3.0, 4.5]]


def load(folder, name, content=None, options=""):
    if content is not None:
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    (folder / "m.mod").write_text(f"{MODEL}estimation(datafile='{name}'{options});")
    return load_problem(folder / "m.mod")


@pytest.mark.parametrize(
    "content",
    [
        "x,y\n1.5,\n-0.25,2\n3,4.5\n",
        ",y,other,x\n1399Q3,NaN,a,1.5\n1399Q4,2,b,-0.25\n1400Q1,4.5,c,3\n",
        "My data\nDate;X;Y\n2020-01-01;1,5;..\n\n2020-04-01;-0,25;2\n2020-07-01;3;4,5\nSource: my own\n",
        "دوره\tx\ty\r\nپاییز ۱۳۹۹\t۱٫۵\t\r\nزمستان ۱۳۹۹\t−۰٫۲۵\t۲\r\nبهار ۱۴۰۰\t۳\t۴٫۵\r\n".encode("utf-16"),
        "year,quarter,x,y\n1399,2,1.5,NA\n1399,3,-0.25,2\n1399,4,3,4.5\n",
    ],
    ids=["bare", "reordered", "titled", "persian", "year and quarter"],
)
def test_untidy_tables_give_the_same_data(content, tmp_path):
    np.testing.assert_array_equal(load(tmp_path, "d.csv", content).data, VALUES)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the table is empty"),
        ("x,y\n", "no rows of data"),
        ("x,yy\n1,2\n", "no column is headed 'y'. Did you mean 'yy'"),
        ("x,y,x\n1,2,3\n", "cell C1.*two columns are headed 'x'"),
        ("x,y\n1,2\n3,four\n", "cell B3.*'four' is not a number"),
        ("x,y\n1,\n2,\n", "'y' has no value from 1 to 2"),
        ("x,y\n1,2\n1,5,2\n", "cell C3.*more cells than the header"),
        ("x,y\n1,2\n\n3,4\n", "cell A3.*may or may not be a period"),
        ("period,x,y\n1399Q1,1,2\n1399Q3,1,2\n", "cell A3.*1399Q3 follows 1399Q1"),
        ("period,x,y\n1400,1,2\n1399,1,2\n", "1399 follows 1400.*oldest first"),
        ("period,x,y\n1,1,2\n2,1,2\n2,1,2\n", "2 follows 2"),
        ("period,x,y\n1399Q1,1,2\n1399Q2,1,2\nMean,1,2\n", "'Mean' is not a period"),
        ("year,quarter,x,y\n1399,3,1,2\n1399,4,1,2\n1400,2,1,2\n", "1400Q2 follows 1399Q4"),
        ("date,x,y\n1/1/2016,1,2\n4/1/2016,1,2\n10/1/2016,1,2\n1/1/2017,1,2\n", "2016Q4 follows 2016Q2"),
        ("jalali_year,qtr,x,y\n1399,3,1,2\n1399,4,1,2\n1400,2,1,2\n", "1400Q2 follows 1399Q4"),
    ],
)
def test_a_doubtful_table_is_refused(content, message, tmp_path):
    with pytest.raises(UserError, match=message):
        load(tmp_path, "d.csv", content)


@pytest.mark.parametrize(
    ("heading", "labels", "first"),
    [
        ("date", ["7/1/2016", "10/1/2016", "1/1/2017"], "2016Q3"),
        ("date", ["3/31/2016", "6/30/2016", "9/30/2016"], "2016Q1"),
        ("date", ["1/1/2016", "4/1/2016", "7/1/2016"], "2016Q1"),
        ("date", ["43831", "43922", "44013"], "2020Q1"),
        ("period", ["1369.06", "1369.09", "1369.12"], "1369.06"),
        ("period", ["1369-06", "1369-09", "1369-12"], "1369Q2"),
        ("period", ["1399Q2", "Q3", "Q4"], "1399Q2"),
        ("period", ["1380Q1_2001Q2", "1380Q2_2001Q3", "1380Q3_2001Q4"], "1380Q1"),
        ("year,month", ["1399,11", "1399,12", "1400,1"], "1399M11"),
        ("سال,فصل", ["1399,پاییز", ",زمستان", "1400,بهار"], "1399Q3"),
    ],
)
def test_dates_that_the_reader_accepts_serve_an_estimation(heading, labels, first, tmp_path):
    rows = zip(labels, ["1.5,", "-0.25,2", "3,4.5"], strict=True)
    problem = load(tmp_path, "d.csv", "\n".join([f"{heading},x,y", *map(",".join, rows)]))
    np.testing.assert_array_equal(problem.data, VALUES)
    assert problem.periods[0] == first


def test_a_year_that_only_heads_its_seasons_is_no_period(tmp_path):
    content = "period,x,y\n1399,,\nپاییز,1.5,\nزمستان,-0.25,2\n1400,,\nبهار,3,4.5\n"
    np.testing.assert_array_equal(load(tmp_path, "d.csv", content).data, VALUES)


def test_a_workbook_is_read_by_sheet_and_range(tmp_path):
    from openpyxl import Workbook

    book = Workbook()
    for row in (["x", "y"], [9, 9]):
        book.active.append(row)
    sheet = book.create_sheet("second")
    for row in (["x", "x", "y"], [7, 1.5, None], [7, -0.25, 2], [7, 3, 4.5], [7, 7, 7]):
        sheet.append(row)
    book.save(tmp_path / "d.xlsx")
    np.testing.assert_array_equal(load(tmp_path, "d").data, [[9, 9]])
    np.testing.assert_array_equal(
        load(tmp_path, "d", options=", xls_sheet=second, xls_range=B1:C4").data, VALUES
    )


def test_matlab_files_are_read(tmp_path):
    savemat(tmp_path / "d.mat", {"x": [[1.5, -0.25, 3]], "y": [[np.nan], [2], [4.5]], "note": "text"})
    np.testing.assert_array_equal(load(tmp_path, "d").data, VALUES)
    script = (
        "% data\nx = [1.5, ...\n -.25 3e0]';\n%{\nx = [0];\n%}\nall = [0 NaN; 0 2\n 0 4.5];\ny = all(:, 2)\n"
    )
    np.testing.assert_array_equal(load(tmp_path, "d.m", script).data, VALUES)
    with pytest.raises(UserError, match="could be d.m or d.mat"):
        load(tmp_path, "d")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("d.m", "x = [1 2];\ny = hpfilter(x);", r"line 2: .*'y = hpfilter\(x\);' uses 'hpfilter'"),
        ("d.m", "x = [1 2]; y = [1 2 3];", "'y' has 3 values, but 'x' has 2"),
        ("d.m", "x = [1 2; 3 4]; y = [1];", "'x' is not a vector"),
        ("d.m", "x = [1 2];", "there is no variable 'y'"),
        ("d.mat", "# Created by Octave\n", "not a MATLAB file of version 4 to 7"),
        ("absent", None, "there is no data file absent"),
    ],
)
def test_matlab_data_that_cannot_be_trusted_are_refused(name, content, message, tmp_path):
    with pytest.raises(UserError, match=message):
        load(tmp_path, name, content)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (", first_obs=2, nobs=3", "ask for period 4, but the data have 3"),
        (", presample=3", "presample=3 leaves none"),
        (", loglinear", "period 2: loglinear takes logs, but 'x' is -0.25"),
    ],
)
def test_options_that_do_not_fit_the_data_are_refused(options, message, tmp_path):
    with pytest.raises(UserError, match=message):
        load(tmp_path, "d.csv", "x,y\n1.5,\n-0.25,2\n3,4.5\n", options)


def test_logdata_takes_the_data_as_logs_already(tmp_path):
    logged = load(tmp_path, "d.csv", "x,y\n2,3\n1,4\n", ", loglinear")
    text = "x,y\n" + "".join(f"{x!r},{y!r}\n" for x, y in logged.data.tolist())
    given = load(tmp_path, "d.csv", text, ", loglinear, logdata")
    np.testing.assert_array_equal(given.data, np.log([[2, 3], [1, 4]]))


def test_the_command_evaluates_at_given_values(tmp_path):
    problem, stored = load_case("gaps", tmp_path), read_json(REFERENCES / "densities.json")["gaps"]
    assert evaluate_likelihood(problem.model.path)["log_likelihood"] == pytest.approx(
        stored["log_likelihood"][0]
    )
    rows = [f'"{name}",{value!r}' for name, value in problem.values(stored["points"][1]).items()]
    (tmp_path / "at.csv").write_text("parameter,value\n" + "\n".join(rows).replace("e_a, e_g", "e_g,e_a"))
    result = evaluate_likelihood(problem.model.path, at=tmp_path / "at.csv", repeat=3)
    assert result["log_likelihood"] == pytest.approx(stored["log_likelihood"][1], abs=1e-8)
    assert result["log_prior"] == pytest.approx(stored["log_prior"][1], abs=1e-8)


def test_a_value_for_a_calibrated_parameter_replaces_its_assignment(tmp_path):
    load(tmp_path, "d.csv", "x,y\n1.5,\n-0.25,2\n3,4.5\n")
    (tmp_path / "at.csv").write_text("parameter,value\nb,0.7\n")
    result = evaluate_likelihood(tmp_path / "m.mod", at=tmp_path / "at.csv")
    (tmp_path / "edited.mod").write_text((tmp_path / "m.mod").read_text().replace("b = 0.2", "b = 0.7"))
    assert result["log_likelihood"] == evaluate_likelihood(tmp_path / "edited.mod")["log_likelihood"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("aa,0.5", "'aa' is not a parameter of the model. Did you mean 'a'"),
        ("a,0.5\na,0.6", "'a' is given two values"),
        ("", "there are no values"),
        ("a,0.5\nstderr shock,", "a name and a value are needed"),
        ("a,", "a name and a value are needed"),
        ("a,1.5", "no density at these values: a = 1.5 is outside its prior"),
    ],
)
def test_bad_parameter_values_are_refused(rows, message, tmp_path):
    load(tmp_path, "d.csv", "x,y\n1.5,\n-0.25,2\n3,4.5\n")
    (tmp_path / "at.csv").write_text(f"parameter,value\n{rows}\n")
    with pytest.raises(UserError, match=message):
        evaluate_likelihood(tmp_path / "m.mod", at=tmp_path / "at.csv")
