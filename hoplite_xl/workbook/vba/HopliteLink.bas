Attribute VB_Name = "HopliteLink"
' The way to Python. On Error does not catch an error in a macro that Application.Run has started, so what
' could make the add-in fail is tried here first.
Option Explicit
Option Private Module

Public Const NOT_SET_UP As String = "HOPLITE is not set up on this computer yet. Close Excel and run " & _
    "'hoplite setup', or choose 'Set up the buttons' in Run HOPLITE. If you have, " & _
    "'hoplite doctor' says what is wrong."
Private Const NO_SHELL As String = "This computer does not let Excel use the command prompt, which starts " & _
    "Python. Save this workbook and drop it on Run HOPLITE instead. 'hoplite doctor' says what to ask IT for."
Private Const NO_DLL As String = "The xlwings DLL is missing, blocked, or of another version than Excel's " & _
    "add-in. Close Excel and set HOPLITE up again. 'hoplite doctor' says more."
Private Const NO_SERVER As String = "Python started, but Excel could not reach it. Formulas do not work " & _
    "with the Microsoft Store's Python or Excel. 'hoplite doctor' says what is wrong. Self-test tries " & _
    "again, which can take two minutes."
Private Const NOT_IN_FRONT As String = "HOPLITE's formulas can start only while their own workbook is " & _
    "in front. Click in it, and press F9."
Private Const TRY_AGAIN As String = " Formulas try again after you press any HOPLITE button."

' An environment variable of this Excel's: it outlasts End in VBA's error dialog, and all workbooks see it.
Private Const GAVE_UP As String = "HOPLITE_NO_SERVER"
Private Const TRIAL As String = "from hoplite_xl.excel import import_xlwings as x; x().serve; " & _
    "import hoplite_xl.excel.formulas; from hoplite_xl.machine.library import require; require"
Private Const DLL_IS_UNUSABLE As Long = 3
Private Const SHELL_POLICY As String = "HKCU\Software\Policies\Microsoft\Windows\System\DisableCMD"
Private Const FORBIDS_SCRIPTS As Long = 1
Private Const TIMED_SHELL As String = "import subprocess, sys; " & _
    "sys.exit(subprocess.call('cmd.exe /C exit 7', timeout=5))"

Private server As Object
Private failure As String
Private shellWorks As Boolean
Private isPostponed As Boolean

' Why Python cannot be started on Windows, or "".
Public Function SetUpProblem() As String
    Dim python As String
    On Error GoTo Failed
    SetUpProblem = NO_SHELL
    If ShellPolicy() = FORBIDS_SCRIPTS Then Exit Function
    SetUpProblem = NOT_SET_UP
    python = Interpreter()
    If InStr(python, "\") > 0 Then
        If Dir(python) = "" Then Exit Function
    End If
    SetUpProblem = NO_SHELL
    If Not shellWorks Then shellWorks = ShellAnswers(python)
    If shellWorks Then SetUpProblem = ""
Failed:
End Function

Private Function ShellPolicy() As Long
    On Error GoTo NoPolicy
    ShellPolicy = CreateObject("WScript.Shell").RegRead(SHELL_POLICY)
NoPolicy:
End Function

' A forbidden cmd.exe waits for a key in its hidden window, and Excel would wait for it for good. So under
' the policy that should allow scripts it is tried by Python, which can give up.
Private Function ShellAnswers(ByVal python As String) As Boolean
    If ShellPolicy() = 0 Then
        ShellAnswers = (CreateObject("WScript.Shell").Run("cmd.exe /C exit 0", 0, True) = 0)
    Else
        ShellAnswers = (StatusOf(python, TIMED_SHELL) = 7)
    End If
End Function

Private Function StatusOf(ByVal python As String, ByVal code As String) As Long
    StatusOf = CreateObject("WScript.Shell").Run("""" & python & """ -B -c """ & code & """", 0, True)
End Function

Private Function AddInSetting(ByVal key As String) As String
    AddInSetting = Application.Run("xlwings.xlam!GetConfig", key)
End Function

Private Function Interpreter() As String
    Dim python As String
    python = AddInSetting("INTERPRETER_WIN")
    If python = "" Then python = AddInSetting("INTERPRETER")
    If python = "" Then python = "pythonw"
    Interpreter = python
End Function

' The formulas' Python, or Nothing and why not. A failure is kept, as the add-in can take two minutes over it.
Public Function FormulaServer(ByRef problem As String) As Object
    If server Is Nothing And failure = "" Then
        ' The add-in takes its settings from the workbook in front.
        isPostponed = Not IsInFront()
        If Not isPostponed Then Connect
    End If
    If failure = "" Then problem = NOT_IN_FRONT Else problem = KnownFailure()
    Set FormulaServer = server
End Function

Public Function IsInFront() As Boolean
    If Not ActiveWorkbook Is Nothing Then IsInFront = (ActiveWorkbook.Name = ThisWorkbook.Name)
End Function

Private Sub Connect()
    Dim variables As Object
    failure = SetUpProblem()
    If failure <> "" Then Exit Sub
    On Error GoTo Failed
    Set variables = CreateObject("WScript.Shell").Environment("Process")
    failure = NO_SERVER
    If variables.Item(GAVE_UP) = "yes" Then Exit Sub
    failure = NOT_SET_UP
    failure = ProblemServing(Interpreter())
    If failure <> "" Then Exit Sub
    failure = NO_SERVER
    variables.Item(GAVE_UP) = "yes"
    Set server = Application.Run("xlwings.xlam!XLPy")
    variables.Item(GAVE_UP) = "no"
    failure = ""
Failed:
End Sub

' A damaged Python fails this in seconds. A conda environment can be tried only by the add-in.
Private Function ProblemServing(ByVal python As String) As String
    Dim bits As Long, status As Long
    If InStr(python, "\") = 0 And AddInSetting("CONDA ENV") <> "" Then Exit Function
    bits = 32
    #If Win64 Then
        bits = 64
    #End If
    status = StatusOf(python, TRIAL & "(" & bits & ")")
    If status <> 0 Then ProblemServing = IIf(status = DLL_IS_UNUSABLE, NO_DLL, NOT_SET_UP)
End Function

Public Function KnownFailure() As String
    If failure <> "" Then KnownFailure = failure & IIf(failure = NO_SERVER, "", TRY_AGAIN)
End Function

' With a reason, no other is started until a button is pressed.
Public Sub DropServer(ByVal reason As String)
    Set server = Nothing
    failure = reason
End Sub

Public Sub ForgetFailure(ByVal evenALongWait As Boolean)
    failure = ""
    If evenALongWait And shellWorks Then CreateObject("WScript.Shell").Environment("Process").Item(GAVE_UP) = "no"
End Sub

Public Sub CatchUpInFront()
    If Not isPostponed Then Exit Sub
    isPostponed = False
    If Application.Calculation <> xlCalculationManual Then Application.Calculate
End Sub
