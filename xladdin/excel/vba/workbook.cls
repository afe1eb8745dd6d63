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
    If XladdinRegisterHelp() Then Set host = Nothing
    ThisWorkbook.Saved = True
End Sub
