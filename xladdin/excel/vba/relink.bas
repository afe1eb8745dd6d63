' The macro XladdinRelink binds the active workbook's LV formulas to this add-in.
Option Explicit

Public Sub XladdinRelink()
    Dim sheet As Object, failures As Long
    If ActiveWorkbook Is Nothing Then Exit Sub
    ChangeLinks ActiveWorkbook
    For Each sheet In ActiveWorkbook.Worksheets
        failures = failures + FailuresOn(sheet)
    Next sheet
    If failures > 0 Then
        MsgBox failures & " formulas are protected or too long to enter again. Close the workbook and run: xladdin relink", vbExclamation, "xladdin"
    End If
End Sub

Private Sub ChangeLinks(ByVal book As Object)
    Dim links As Variant, link As Variant, ending As String
    links = book.LinkSources(1)
    If Not IsArray(links) Then Exit Sub
    ending = LCase(ThisWorkbook.Name)
    On Error Resume Next ' a protected sheet refuses, and is counted below
    For Each link In links
        If LCase(Right(link, Len(ending))) = ending And link <> ThisWorkbook.FullName Then
            book.ChangeLink link, ThisWorkbook.FullName, 1
        End If
    Next link
End Sub

Private Function FailuresOn(ByVal sheet As Object) As Long
    Dim formulas As Object, cell As Object, failures As Long
    On Error Resume Next ' a sheet without formulas
    Set formulas = sheet.UsedRange.SpecialCells(-4123)
    On Error GoTo 0
    If formulas Is Nothing Then Exit Function
    For Each cell In formulas.Cells
        If InStr(1, cell.Formula, "LV_", vbTextCompare) > 0 Then
            If Not EnteredAgain(cell) Then failures = failures + 1
        End If
    Next cell
    FailuresOn = failures
End Function

' Formula2 keeps a spill, where Formula would add an @. Excel 2019 has neither.
Private Function EnteredAgain(ByVal cell As Object) As Boolean
    Dim spills As Variant
    On Error Resume Next
    spills = cell.HasSpill
    On Error GoTo failed
    If cell.HasArray And spills <> True Then
        If cell.Address = cell.CurrentArray.Cells(1, 1).Address Then
            cell.CurrentArray.FormulaArray = Bare(cell.FormulaArray)
        End If
    ElseIf IsEmpty(spills) Then
        cell.Formula = Bare(cell.Formula)
    Else
        cell.Formula2 = Bare(cell.Formula2)
    End If
    EnteredAgain = True
failed:
End Function

Private Function Bare(ByVal text As String) As String
    Bare = Replace(text, "_xludf.LV_", "LV_", 1, -1, vbTextCompare)
End Function
