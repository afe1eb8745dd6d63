' The help texts of the function wizard.
Option Explicit
Option Private Module

Private isRegistered As Boolean
Private refusal As String

Public Function XladdinRegisterHelp() As Boolean
    On Error GoTo failed
${calls}
    isRegistered = True
    XladdinRegisterHelp = True
    Exit Function
failed:
    refusal = Err.Description
End Function

' For xladdin doctor. It is empty if Excel has taken the help.
Public Function XladdinHelpFault() As String
    If isRegistered Then Exit Function
    XladdinHelpFault = IIf(refusal = "", "the add-in was not told that it opened", refusal)
End Function

Private Sub Describe(ByVal formulaName As String, ByVal summary As String, ByRef helps() As String)
    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & formulaName, Description:=summary, Category:="${category}", ArgumentDescriptions:=helps
End Sub
${procedures}
