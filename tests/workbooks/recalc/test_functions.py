"""Functions and operators, against Excel's documented rules and plain arithmetic."""

import io
import math

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula
from pytest import approx

from udfs.cells import CellError
from workbooks.recalc import headless
from workbooks.xlsx.package import Package

COLUMNS = {
    "A": [20, 30, 40, 50],
    "B": [0.01, 0.025, 0.04, 0.0175],
    "C": ["Männer", "Frauen", "MÄNNER", "a*b"],
    "D": [1, '=LV_PV({0;1},2%,"NOSUCH",40)', 4, 8],
    "E": [10, "20", True, None, 30],
    "F": [-100, 10, None, 30, 40, 50],
    "G": [1.1, 2.2, -3.3],
    "H": [2, 1],
    "I": [1, 3],
    "J": [12, 14.5, 15.5, 18],
}
NAMES = {"age": "Data!$A$1:$A$4", "older": "Data!$A$1:$A$4+1", "upto": "OFFSET(Data!$A$1,0,0,3)"}
VALUE, NA, NUM, DIV0, REF = "#VALUE!", "#N/A", "#NUM!", "#DIV/0!", "#REF!"
PAYMENT = -1000 * 0.03 / (1 - 1.03**-10) / 1.03

PLAIN = {
    # conditional sums
    'SUMIF(A1:A4,">25",D1:D4)': VALUE,
    'SUMIF(A1:A4,">35",D1:D4)': 12,
    'SUMIFS(D:D,A:A,"<=30")': VALUE,
    'AVERAGEIF(C1:C4,"F*",D1:D4)': VALUE,
    '_xlfn.MAXIFS(D1:D4,A1:A4,">0")': VALUE,
    '_xlfn.MINIFS(D1:D4,C1:C4,"männer")': 1,
    'SUMIF(D1:D4,">0")': 13,
    'SUMIF(A1:A4,">35",D1)': 12,
    'SUMIF(A:A,">35",D1)': 12,
    'SUMIF(A2:A4,">35",A:A)': 70,
    'COUNTIF(B1:B4,"1.75%")': 1,
    'COUNTIFS(B:B,">=2.5%",A:A,"<>40")': 1,
    'AVERAGEIFS(A1:A4,B1:B4,"<"&2&"%")': 35,
    'COUNTIF(B1:B4,"<="&0.1*0.175)': 2,
    'COUNTIF(C:C,"<>Frauen")': 1_048_575,
    'COUNTIF(C1:C9,"a~*b")+COUNTIF(C1:C9,"m?nner")': 3,
    'COUNTIF(E1:E5,20)&COUNTIF(E1:E5,">15")&COUNTIF(E1:E5,"")': "111",
    'COUNTIF(B1:B4,">0,02")': NA,
    'SUM(COUNTIF(C1:C4,{"Männer","Frauen"}))': 3,
    "SUMPRODUCT(1/COUNTIF(C1:C4,C1:C4))": 3,
    "SUMPRODUCT(A1:A5,E1:E5)": 200,
    "SUMPRODUCT(A1:A4>25,A1:A4)": 0,
    "SUMPRODUCT(--(A1:A4>25),E1:E4)": 0,
    "SUMPRODUCT((A:A>25)*F:F)": 40,
    "SUMPRODUCT(A1:A4,D1:D4)": VALUE,
    "SUMPRODUCT(A1:A4,B1:B3)": VALUE,
    # lookups
    "LOOKUP(99,A:A,B:B)": 0.0175,
    "LOOKUP(2,1/(A1:A9=30),C1:C9)": "Frauen",
    "LOOKUP(35,A1:B20)": 0.025,
    "VLOOKUP(45,A1:B99,2)": 0.04,
    "VLOOKUP(45,A1:B99,2,)": NA,
    "VLOOKUP(Z9,F1:F6,1,0)": NA,
    'HLOOKUP(20,A1:A9,9,0)&""': "",
    'MATCH(1E+99,F:F)&MATCH("zz",C1:C3)&MATCH(1.5,H1:H9,-1)': "631",
    "MATCH(TRUE,INDEX(A1:A4>30,0),0)": 3,
    "_xlfn.XLOOKUP(35,A1:A9,B1:B9,,1)": 0.04,
    "_xlfn.XLOOKUP(5,A1:A9,B1:B9,-1,-1)": -1,
    "_xlfn.XLOOKUP(20,A1:A9,B1:B9,1/0)": 0.01,
    "_xlfn.XLOOKUP(21,A1:A9,B1:B9,A2)": 30,
    "_xlfn.XMATCH(35,A:A,-1,2)": 2,
    "_xlfn.XLOOKUP(1,(A1:A4>25)*(B1:B4>0.03),C1:C4)": "MÄNNER",
    "SUM(_xlfn.XLOOKUP(30,A1:A4,A1:B4))": 30.025,
    "SUM(_xlfn.XLOOKUP(30,A1:A4,A1:A4):A4)": 120,
    'VLOOKUP("Frauen",CHOOSE({1,2},C1:C4,A1:A4),2,0)': 30,
    "INDEX(A1:B4,2)": REF,
    # a plain formula, which stands in row 2, takes one cell of a range
    "MIN(age,45)": 20,
    "MIN(age+0,45)": 30,
    "SUM(age*2)": 60,
    "ROUND(B:B*100,0)+EXP(0*age)": 4,
    'IF(OR(age<25,age>35),"out","in")': "in",
    "IF(age>25,age,0)": 30,
    "SUM(IF(A1>0,age))": 140,
    "CHOOSE(2,1,age)": 30,
    "INDEX(B1:B4,MATCH(age,A1:A4,0))": 0.025,
    "INDEX(age,A9)+INDEX(A1:B4,0,1)": 60,
    "SUMIF(A1:A4,age,B1:B4)": 0.025,
    "upto+OFFSET(age,0,1)": 30.025,
    "SUM(older)": 144,
    "SUM(A3:A4*2)": VALUE,
    "ISBLANK(Y1:Y9)": True,
    "SUMPRODUCT(EXP(age*0))": 4,
    "SUM(ROW(A3:A4))": 3,
    "TRANSPOSE(age)": 20,
    # references
    "SUM(OFFSET(A4,0,0,-2))": 90,
    "SUM(OFFSET(OFFSET(A1,H2,0),H2,0,H1))": 90,
    "OFFSET(A1,-1,0)": REF,
    'IFERROR(INDIRECT("no such"),7)': 7,
    'SUM(INDIRECT("age"))+INDIRECT("data!R2C1",FALSE)': 170,
    'INDIRECT(ADDRESS(3,1,,,"Data"))': 40,
    "SUM(A1:INDEX(B1:B4,H1))": 50.035,
    "SUM(INDEX(age,H1):INDEX(age,3))": 70,
    "ROW(INDEX(age,MATCH(40,age,0)))+ROWS(upto)": 6,
    "_xlfn.LET(_xlpm.n,H1+1,_xlpm.r,age,SUM(OFFSET(_xlpm.r,0,0,_xlpm.n)))": 90,
    'ROWS(LV_CONTRACT("none",1,1))': VALUE,
    "_xlfn.FORMULATEXT(D2)": COLUMNS["D"][1],
    "_xlfn.SHEET()*10+_xlfn.SHEETS()": 11,
    # near zero, and numbers as text
    "G1+G2+G3": 0,
    "(G1+G2+G3)>0": True,
    "SUM(G1:G3)=0": True,
    "G1+G2=-G3": True,
    "AND(0.1+0.2<=0.3,NOT(0.1+0.2>0.3),NOT(0.1+0.2<>0.3))": True,
    "1+1E-14=1": False,
    "SUMPRODUCT(--(G1:G2*3=3.3))": 1,
    "_xlfn.SWITCH(0.1+0.2,0.3,1,0)": 1,
    "C1=C3": True,
    'UPPER("äß")&LOWER("Ö")&SEARCH("Ä?N",C1)': "Äßö2",
    '1/3&" "&-1E+21&" "&1E-7&" "&TRUE&Z9': "0.333333333333333 -1E+21 0.0000001 TRUE",
    'CONCATENATE(B4*100,"%")&_xlfn.CONCAT(G1*3)&LEN(0.1+0.2)': "1.75%3.33",
    '_xlfn.TEXTJOIN(";",TRUE,B4*100,F2:F4)': "1.75;10;30",
    'TEXT(B4,"0.00%")&TEXT(-1234.5," #,##0.00;(#,##0)")&TEXT(1.005,"0.00")': "1.75%(1,235)1.01",
    'TEXT(12345.678,"0.0E+00")&TEXT(2500000,"0.0,,"" m""")&TEXT(45657,"yyyy")': "1.2E+042.5 m2024",
    'TEXT(1234.5,"#.##0,00")': NA,
    'TEXT(45657,"TT.MM.JJJJ")': NA,
    "FIXED(-1234.565,2)": "-1,234.57",
    "ISNUMBER(MEDIAN(D1:D4))": False,
    # rounding to a step
    "FLOOR(0.3,0.1)": 0.3,
    "INT(0.29*100)": 29,
    "FLOOR(B4,0.0025)+_xlfn.FLOOR.MATH(0.7,0.1)": 0.7175,
    "_xlfn.CEILING.MATH(-2.5,1,1)+CEILING(-2.5,-2)+CEILING(-2.5,2)": -9,
    "MROUND(0.0225,0.005)": 0.025,
    # loans and returns
    "IPMT(0.03,1,10,1000,0,1)": 0,
    "PPMT(0.03,2,10,1000,0,1)": PAYMENT + 0.03 * (1000 + PAYMENT),
    "CUMPRINC(0.03,10,1000,1,10,1)": -1000,
    "CUMIPMT(0.03,10,1000,1,10,1)": 10 * PAYMENT + 1000,
    "IPMT(0,2,10,1000)": 0,
    "RATE(10,PMT(0.03,10,1000),1000,,,)": 0.03,
    "NPV(0.1,F1:F3,E2:E4)": -100 / 1.1 + 10 / 1.21,
    "MIRR(F:F,0.1,0)": 1.3**0.25 - 1,
    "IRR({-100,0,0,0,0,0,0,0,0,1})": 0.01 ** (1 / 9) - 1,
    "IRR({-1,50},)": 49,
    "IRR(A1:A4)": NUM,
    "XIRR({-100,121},{40000,40730})": 0.1,
    "DURATION(DATE(2020,1,1),DATE(2022,1,1),0.05,0.05,1)": 2 - 0.05 / 1.05,
    "YIELD(DATE(2020,1,1),DATE(2030,1,1),0.01,110,100,1)": 0,
    # regression and matrices
    "INDEX(LINEST(J1:J4,A1:A4,,TRUE),1,2)": 8.35,
    "INDEX(LOGEST(2^{1;2;3}*3,{1;2;3},,),2)": 3,
    "TREND(J1:J4,A1:A4,60,)": 19.75,
    "TREND(J1:J4,,5)": 19.75,
    "INDEX(LINEST(J1:J4,,TRUE,TRUE),1,1)": 1.9,
    "GROWTH({6;12;24},,4,)": 48,
    "FORECAST(60,J1:J9,A1:A9)": 19.75,
    "SLOPE(F1:F4,A1:A4)": 27 / 7,
    "SUMXMY2(A1:A4,E1:E4)+SUMX2MY2(A1:A4,E1:E4)+SUMX2PY2(A1:A4,E1:E4)": 900,
    "MDETERM(H1:I2)": 5,
    "SUM(MMULT(MINVERSE(H1:I2),H1:I2)-_xlfn.MUNIT(2)+{1,0})": 2,
    "MMULT(H1:I2,A1:A3)": VALUE,
    "MINVERSE({1,2;2,4})": NUM,
    "MINVERSE(H1:I3)": VALUE,
    "SUM(LARGE(A1:A9,{1,2}))": 90,
}
ARRAYS = {
    "SUM(age*2)": 280,
    "SUM(IFERROR(A1:A3+A1:A2,0))": NA,
    'SUM(IF(C1:C4="männer",A1:A4))': 60,
    'MAX((A:A<>"")*ROW(A:A))': 4,
    "SUM(VLOOKUP(A1:A2+1,A1:B4,2))": 0.035,
    "SUM(INDEX(age,H1:H2))": 50,
    "SUM(SUMIF(A1:A4,A1:A2,J1:J4))": 26.5,
    "SUM(FLOOR(B1:B2,0.02))": 0.02,
    "SUM(_xlfn.TAKE(A1:B4,,1))": 140,
    "_xlfn.AGGREGATE(14,6,A1:A4/(A1:A4<45),1)": 40,
    "_xlfn.AGGREGATE(9,6,D1:D4)": 13,
    "SQRT(MMULT(TRANSPOSE(H1:H2),H1:H2))": math.sqrt(5),
}


@pytest.fixture(scope="module")
def results():
    """All in one workbook, each formula in row 2 of a column of its own."""
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    sheet.title = "Data"
    for column, cells in COLUMNS.items():
        for row, cell in enumerate(cells, 1):
            sheet[f"{column}{row}"] = cell
    for name, meaning in NAMES.items():
        workbook.defined_names[name] = DefinedName(name, attr_text=meaning)
    for column, formula in enumerate([*PLAIN, *ARRAYS], 30):
        cell = sheet.cell(2, column, f"={formula}")
        if column >= 30 + len(PLAIN):
            cell.value = ArrayFormula(cell.coordinate, cell.value)
    workbook.save(buffer := io.BytesIO())
    found = headless.evaluate(Package(buffer.getvalue()))
    return {(result.formula.kind, result.formula.text): result.values for result in found}


@pytest.mark.parametrize(
    ("kind", "formula", "expected"),
    [("normal", *pair) for pair in PLAIN.items()] + [("array", *pair) for pair in ARRAYS.items()],
)
def test_result(kind, formula, expected, results):
    [[found]] = results[kind, formula]
    if isinstance(expected, str | bool):
        assert repr(found.code if isinstance(found, CellError) else found) == repr(expected)
    else:
        assert found == approx(expected, rel=1e-9, abs=1e-12 if "YIELD" in formula else 0)
