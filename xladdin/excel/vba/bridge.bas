' Passes raw values to Python, and makes cells of its reply.
Option Explicit
Option Private Module

Private Const RETRY_SECONDS As Double = 10

Private failure As String
Private failedAt As Double

Public Function XladdinAnswer(ByVal formulaName As String, ByVal given As Variant) As Variant
    Dim request() As Variant, i As Long
    On Error GoTo failed
    ReDim request(0 To 2 * UBound(given) + 3)
    request(0) = formulaName
    request(1) = CallerPlace()
    For i = 0 To UBound(given)
        If TypeName(given(i)) <> "Range" Then
            request(2 * i + 2) = given(i)
        ElseIf given(i).Areas.Count > 1 Then
            request(2 * i + 2) = CVErr(2023) ' Value2 would read the first area alone
        Else
            request(2 * i + 2) = given(i).Value2
            request(2 * i + 3) = PlaceOf(given(i))
        End If
    Next i
    XladdinAnswer = AsCells(Connection().CallUDF("xladdin.excel.answers", "answer", request))
    Exit Function
failed:
    If formulaName = "LV_WHY" Then
        XladdinAnswer = "The add-in's Python does not answer. Run: xladdin doctor (" & Err.Description & ")"
    Else
        XladdinAnswer = CVErr(2015)
    End If
End Function

' After a failed start, the other cells of a recalculation do not each wait for the same.
Private Function Connection() As Object
    If failure <> "" And Abs(Timer - failedAt) < RETRY_SECONDS Then Err.Raise 1002, "xladdin", failure
    On Error GoTo failed
    Set Connection = XladdinServer()
    Exit Function
failed:
    failure = Err.Description
    failedAt = Timer
    Err.Raise 1002, "xladdin", failure
End Function

Private Function CallerPlace() As String
    On Error Resume Next ' a macro is no cell
    CallerPlace = PlaceOf(Application.Caller)
End Function

' The first cell's address and formula, by which Python keeps the reason for an error.
Private Function PlaceOf(ByVal area As Object) As String
    On Error Resume Next ' a protected sheet may hide the formula
    PlaceOf = area.Cells(1, 1).Address(True, True, 1, True) & vbTab
    PlaceOf = PlaceOf & area.Cells(1, 1).Formula
End Function

' The reply holds the number of rows, the number of columns, and the values row by row.
Private Function AsCells(ByVal reply As Variant) As Variant
    Dim grid() As Variant, height As Long, breadth As Long, i As Long
    height = reply(0)
    breadth = reply(1)
    If height * breadth = 1 Then
        AsCells = AsCell(reply(2))
        Exit Function
    End If
    ReDim grid(1 To height, 1 To breadth)
    For i = 0 To height * breadth - 1
        grid(i \ breadth + 1, (i Mod breadth) + 1) = AsCell(reply(i + 2))
    Next i
    AsCells = grid
End Function

' Numbers come as Double. A Long is the number of an error.
Private Function AsCell(ByVal item As Variant) As Variant
    If VarType(item) = vbLong Then
        AsCell = CVErr(item)
    Else
        AsCell = item
    End If
End Function
