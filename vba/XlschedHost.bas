Attribute VB_Name = "XlschedHost"
' All that differs between Windows and the Mac, and all that the buttons ask of xlwings.
Option Explicit
Option Private Module

Private Const NOT_INSTALLED As Long = vbObjectError + 513

' Waits for Python on Windows, and returns at once on the Mac.
' The code passes through a shell, so it must hold no double quote and none of | % $ \ or a backtick.
Public Sub HostRunPython(ByVal code As String)
    If Not HasPython() Then
        Err.Raise NOT_INSTALLED, "xlsched", "xlsched is not set up for you on this computer, or its Python " & _
            "has moved. Install xlsched, close Excel, and run this in a terminal: xlsched addin install"
    End If
    ' xlwings fails without an active workbook.
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    ' Esc is for Python to see. Excel takes this setting back when the macro ends.
    Application.EnableCancelKey = xlDisabled
    RunPython code
End Sub

Public Function HostWaitsForPython() As Boolean
    #If Mac Then
        HostWaitsForPython = False
    #Else
        HostWaitsForPython = True
    #End If
End Function

' No words give the status bar back to Excel.
Public Sub HostShowStatus(ByVal words As String)
    If words = "" Then
        Application.StatusBar = False
    Else
        Application.StatusBar = words
    End If
End Sub

Public Sub HostTell(ByVal words As String)
    MsgBox words, vbInformation, "xlsched"
End Sub

' Empty if the user cancels.
Public Function HostAsk(ByVal question As String, ByVal offered As String) As String
    HostAsk = InputBox(question, "xlsched", offered)
End Function

Public Function HostRunFolder() As String
    #If Mac Then
        ' Inside Excel, HOME is the sandbox's container, which needs no permission.
        HostRunFolder = MadeFolder(Environ("HOME") & "/xlsched-runs")
    #Else
        HostRunFolder = MadeFolder(MadeFolder(HostFolder("USERPROFILE") & "\.xlsched") & "\runs")
    #End If
End Function

' The folder that an environment variable names. Remembered, because xlwings asks at every worksheet function.
Public Function HostFolder(ByVal variable As String) As String
    Static lastVariable As String, lastFolder As String
    If variable <> lastVariable Then lastFolder = SpellableFolder(variable)
    lastVariable = variable
    HostFolder = lastFolder
End Function

Public Function HostSeparator() As String
    #If Mac Then
        HostSeparator = "/"
    #Else
        HostSeparator = "\"
    #End If
End Function

' Empty if the user cancels. The filters are as GetSaveAsFilename takes them; the Mac has none.
Public Function HostSaveAsPath(ByVal suggested As String, ByVal filters As String) As String
    Dim chosen As Variant
    #If Mac Then
        chosen = Application.GetSaveAsFilename(suggested)
    #Else
        chosen = Application.GetSaveAsFilename(suggested, filters)
    #End If
    If VarType(chosen) = vbString Then HostSaveAsPath = chosen
End Function

Public Function HostIsAddin() As Boolean
    HostIsAddin = ThisWorkbook.IsAddin
End Function

Private Function HasPython() As Boolean
    #If Mac Then
        ' The sandbox hides the interpreter itself.
        HasPython = GetConfig("INTERPRETER_MAC") <> ""
    #Else
        HasPython = FileExists(GetConfig("INTERPRETER_WIN"))
    #End If
End Function

' VBA's file statements know only the letters of Windows' code page. A folder with others goes by its short name.
Private Function SpellableFolder(ByVal variable As String) As String
    Dim folder As String
    SpellableFolder = Environ(variable)
    On Error GoTo NoScripting
    folder = CreateObject("WScript.Shell").ExpandEnvironmentStrings("%" & variable & "%")
    If StrConv(StrConv(folder, vbFromUnicode), vbUnicode) <> folder Then
        SpellableFolder = CreateObject("Scripting.FileSystemObject").GetFolder(folder).ShortPath
    End If
NoScripting:
End Function

Private Function MadeFolder(ByVal folder As String) As String
    If Dir(folder, vbDirectory + vbHidden) = "" Then MkDir folder
    MadeFolder = folder
End Function
