' Excel takes the function wizard's help only while a workbook is active.
Option Explicit

Private WithEvents host As Application

Private Sub Workbook_Open()
    Set host = Application
    TryHelp
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    TryHelp
End Sub

Private Sub TryHelp()
    On Error GoTo later
    XladdinRegisterHelp
    Set host = Nothing
later:
    ThisWorkbook.Saved = True
End Sub
