' Passes raw values to Python, and makes cells of its reply.
Option Explicit
Option Private Module

Private Const RETRY_SECONDS As Double = 10
Private Const LONG_SIDE As Long = 2000 ' rows or columns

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
            request(2 * i + 2) = UsedPart(given(i)).Value2
            request(2 * i + 3) = PlaceOf(given(i))
        End If
    Next i
    XladdinAnswer = AsCells(Asked(request))
    Exit Function
failed:
    If formulaName = "LV_WHY" Then
        XladdinAnswer = "The add-in's Python does not answer. Run: xladdin doctor (" & Err.Description & ")"
    Else
        XladdinAnswer = CVErr(2015)
    End If
End Function

' A Python that has died is started anew. If that fails too, the other cells of the
' recalculation do not each wait for the same.
Private Function Asked(ByRef request() As Variant) As Variant
    Dim attempt As Long, fault As String, reply As Variant
    If failure <> "" And Abs(Timer - failedAt) < RETRY_SECONDS Then Err.Raise 1002, "xladdin", failure
    For attempt = 1 To IIf(XladdinHasStarted(), 2, 1)
        fault = Tried(request, reply)
        If fault = "" Then
            Asked = reply
            Exit Function
        End If
        If XladdinIsAlive() Then Err.Raise 1003, "xladdin", fault
        XladdinForget
    Next attempt
    failure = fault
    failedAt = Timer
    Err.Raise 1002, "xladdin", failure
End Function

' Returns what went wrong, or empty text.
Private Function Tried(ByRef request() As Variant, ByRef reply As Variant) As String
    On Error GoTo failed
    reply = XladdinServer().CallUDF("xladdin.excel.answers", "answer", request)
    Exit Function
failed:
    Tried = "error " & Err.Number & ": " & Err.Description
End Function

' A whole column would take seconds to reach Python. What lies past the used range is blank.
Private Function UsedPart(ByVal area As Object) As Object
    Dim used As Object, height As Long, breadth As Long
    height = area.Rows.Count
    breadth = area.Columns.Count
    If height <= LONG_SIDE And breadth <= LONG_SIDE Then
        Set UsedPart = area
    Else
        Set used = area.Worksheet.UsedRange
        height = Kept(height, used.Row + used.Rows.Count - area.Row)
        breadth = Kept(breadth, used.Column + used.Columns.Count - area.Column)
        Set UsedPart = area.Resize(height, breadth)
    End If
End Function

' Three rows or columns stay, as a range of one or two can have another meaning.
Private Function Kept(ByVal whole As Long, ByVal inUse As Long) As Long
    If inUse < 3 Then inUse = 3
    Kept = IIf(whole > LONG_SIDE And inUse < whole, inUse, whole)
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
