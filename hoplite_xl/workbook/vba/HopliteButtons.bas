Attribute VB_Name = "HopliteButtons"
' From a button to Python, and the dialogs that Python asks for.
' Python calls each Public procedure whose name begins with Hoplite, also in workbooks saved long ago.
Option Explicit
Option Private Module

' xlwings would end other Excels as its Python exits. HOPLITE stops that too, but it may not be installed.
Private Const SPARE_OTHER_EXCELS As String = "import atexit, sys; " & _
    "atexit.unregister(getattr(sys.modules.get('xlwings._xlwindows'), 'cleanup', None)); "

Private pythonAnswered As Boolean
Private suspended As Boolean
Private formerCalculation As Long
Private formerScreenUpdating As Boolean
Private isInLongRun As Boolean
Private stopAsked As Boolean

Public Sub HopliteOnButton(control As IRibbonControl)
    HoplitePress control.ID
End Sub

' Compiler constants are 1, not True, so "Not Mac" holds on a Mac too. Always use #Else.
Public Sub HoplitePress(ByVal button As String)
    Dim code As String
    If isInLongRun And Not stopAsked Then
        stopAsked = HopliteConfirm("HOPLITE is still working. Stop it?")
        Exit Sub
    End If
    HopliteProgress ""
    HopliteResume
    ' The add-in gives Python the workbook that is in front.
    ThisWorkbook.Activate
    If Application.Calculation = xlCalculationManual Then Application.Calculate
    ' This passes through a shell, so it holds nothing but the button's id.
    code = "i.import_module('hoplite_xl.excel').press('" & button & "')"
    #If Mac Then
        ' This returns before Python has begun.
        On Error GoTo NoAddIn
        Application.Run "xlwings.xlam!RunPython", "import importlib as i; " & code
        Exit Sub
NoAddIn:
        HopliteTell NOT_SET_UP, True
    #Else
        RunOnWindows code, button <> "self-test"
    #End If
End Sub

Private Sub RunOnWindows(ByVal code As String, ByVal thenTryFormulas As Boolean)
    Dim problem As String, formerCancelKey As Long, hadFailed As Boolean
    hadFailed = (KnownFailure() <> "")
    problem = SetUpProblem()
    If problem = "" Then
        pythonAnswered = False
        ' Python watches Esc, and stops where nothing is half written. VBA would stop anywhere.
        formerCancelKey = Application.EnableCancelKey
        Application.EnableCancelKey = xlDisabled
        Application.Run "xlwings.xlam!RunPython", SPARE_OTHER_EXCELS & _
            "import importlib as i, importlib.util; i.util.find_spec('hoplite_xl') and " & code
        HopliteProgress ""
        HopliteResume
        Application.EnableCancelKey = formerCancelKey
        If Not pythonAnswered Then problem = NOT_SET_UP
    End If
    If problem <> "" Then
        HopliteTell problem, True
    Else
        If thenTryFormulas Then ForgetFailure False
        MendStamp
        If hadFailed Then Application.Calculate
    End If
End Sub

' With what these macros know of, as a later Python may have more input sheets and styles.
Public Function HopliteDescribe() As String
    pythonAnswered = True
    On Error GoTo Failed
    HopliteDescribe = Join(Array("knows", INPUT_SHEETS, CELL_STYLES), vbTab) & vbLf & _
        "release" & vbTab & "3" & vbLf & DescribeInputs() & DescribeSheets()
    Exit Function
Failed:
    HopliteDescribe = "failed" & vbTab & Err.Description
End Function

' Shows how far a long run has come, or with "" that it is over. Gives True if the user has asked to stop it.
Public Function HopliteProgress(ByVal message As String) As Boolean
    If message <> "" Then
        Application.StatusBar = message
    Else
        If isInLongRun Then Application.StatusBar = False
        stopAsked = False
    End If
    isInLongRun = (message <> "")
    HopliteProgress = stopAsked
End Function

' Whether AutoSave is on, after turning it off if asked. Late-bound, as Excel 2013 has no such property.
Public Function HopliteAutoSaves(ByVal turnOff As Boolean) As Boolean
    Dim book As Object
    Set book = ThisWorkbook
    On Error GoTo Failed
    HopliteAutoSaves = book.AutoSaveOn
    If turnOff Then book.AutoSaveOn = False
    HopliteAutoSaves = book.AutoSaveOn
Failed:
End Function

Public Sub HopliteSuspend()
    If suspended Then Exit Sub
    formerCalculation = Application.Calculation
    formerScreenUpdating = Application.ScreenUpdating
    suspended = True
    Application.Calculation = xlCalculationManual
    Application.ScreenUpdating = False
End Sub

Public Sub HopliteResume()
    If Not suspended Then Exit Sub
    suspended = False
    Application.Calculation = formerCalculation
    ' Or the totals, and the cells that say when a result is old, would stay as they were.
    If formerCalculation = xlCalculationManual Then Application.Calculate
    Application.ScreenUpdating = formerScreenUpdating
End Sub

Public Sub HopliteTell(ByVal message As String, ByVal isProblem As Boolean)
    MsgBox message, IIf(isProblem, vbExclamation, vbInformation), "HOPLITE"
End Sub

Public Function HopliteConfirm(ByVal question As String) As Boolean
    HopliteConfirm = (MsgBox(question, vbQuestion + vbYesNo + vbDefaultButton2, "HOPLITE") = vbYes)
End Function

Public Function HopliteAskText(ByVal question As String) As String
    HopliteAskText = InputBox(question, "HOPLITE", "1")
End Function

' Gives "" if the user cancels. With a suggested name it asks where to save. A Mac takes no filter.
Public Function HopliteChooseFile(ByVal title As String, ByVal kinds As String, ByVal suggested As String) As String
    Dim chosen As Variant
    #If Mac Then
        If suggested = "" Then
            chosen = Application.GetOpenFilename()
        Else
            chosen = Application.GetSaveAsFilename(suggested)
        End If
    #Else
        If suggested = "" Then
            chosen = Application.GetOpenFilename(kinds, 1, title)
        Else
            chosen = Application.GetSaveAsFilename(suggested, kinds, 1, title)
        End If
    #End If
    If VarType(chosen) = vbString Then HopliteChooseFile = chosen
End Function
