' The help texts of the function wizard.
Option Explicit
Option Private Module

Public Sub XladdinRegisterHelp()
${calls}
End Sub

Private Sub Describe(ByVal formulaName As String, ByVal summary As String, ByRef helps() As String)
    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & formulaName, Description:=summary, Category:="${category}", ArgumentDescriptions:=helps
End Sub
${procedures}
