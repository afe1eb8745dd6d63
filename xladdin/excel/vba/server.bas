' Starts Python through the DLL of xlwings (BSD licence, Zoomer Analytics GmbH).
' No setting is read from any workbook, sheet or folder: the interpreter is fixed below.
Option Explicit
Option Private Module

#If Win64 Then
Private Const DLL_NAME As String = "xlwings64-${xlwings}.dll"
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-${xlwings}.dll" (ByRef result As Variant, ByVal config As String, ByVal mode As Long) As Long
#Else
Private Const DLL_NAME As String = "xlwings32-${xlwings}.dll"
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-${xlwings}.dll" (ByRef result As Variant, ByVal config As String, ByVal mode As Long) As Long
#End If
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr

Private isLoaded As Boolean
Private running As Object
Private deaths As Long

Public Function XladdinServer() As Object
    Dim found As Variant
    If Not isLoaded Then LoadDll
    If running Is Nothing Then
        If XLPyDLLActivateAuto(found, XladdinCommand(), 1) <> 0 Then Err.Raise 1000, "xladdin", found
        Set running = found
    End If
    Set XladdinServer = running
End Function

Public Function XladdinHasStarted() As Boolean
    XladdinHasStarted = Not running Is Nothing
End Function

Public Function XladdinIsAlive() As Boolean
    If running Is Nothing Then Exit Function
    On Error GoTo dead
    XladdinIsAlive = running.Bool(True)
dead:
End Function

Public Sub XladdinForget()
    If Not running Is Nothing Then deaths = deaths + 1
    Set running = Nothing
End Sub

' The DLL keeps one Python for each command, and can miss that it has died. More spaces make
' another command. They come round again, as the DLL takes no long one.
Public Function XladdinCommand() As String
    XladdinCommand = """" & XladdinPython() & """ ${arguments} " & Space(deaths Mod 500) & "$$(CLSID)"
End Function

Public Function XladdinPython() As String
    Dim text As String
${python}
    XladdinPython = text
End Function

' The DLL lies beside Python, or one folder up in a virtual environment.
Private Sub LoadDll()
    Dim folder As String, fileName As String, level As Long
    folder = XladdinPython()
    For level = 1 To 2
        folder = Left(folder, InStrRev(folder, "\") - 1)
        fileName = folder & "\" & DLL_NAME
        isLoaded = (LoadLibraryW(StrPtr(fileName)) <> 0)
        If isLoaded Then Exit Sub
    Next level
    Err.Raise 1001, "xladdin", DLL_NAME & " was not found beside " & XladdinPython()
End Sub
