Attribute VB_Name = "HopliteAnswers"
' From a formula to Python, which may not read a workbook that is calculating. It is sent the inputs once
' after they change, and is asked each question once.
Option Explicit
Option Private Module

Private Const MOST_ANSWERS As Long = 20000
Private Const ENTRY As String = "hoplite_xl.excel.formulas"

Private answers As Collection
Private answeredEdition As Long
Private inputsKey As String

' A failure is text: character 1, which no name can hold, then the number of Excel's error, then the reason.
Public Function Failing(ByVal excelError As Long, ByVal reason As String) As String
    Failing = Chr$(1) & excelError & reason
End Function

Public Function IsFailure(ByVal answer As Variant) As Boolean
    If VarType(answer) = vbString Then IsFailure = (Left$(answer, 1) = Chr$(1))
End Function

Public Function AnswerTo(ByVal formulaName As String, ByVal given As Variant, ByVal isOwnCell As Boolean) As Variant
    Dim edition As Long, key As String, kept As Variant, answer As Variant
    If KnownFailure() <> "" Then
        AnswerTo = Failing(xlErrNA, KnownFailure())
        Exit Function
    End If
    edition = InputsEdition(isOwnCell)
    If edition <> answeredEdition Then ForgetAnswers
    answeredEdition = edition
    If answers.Count >= MOST_ANSWERS Then Set answers = New Collection
    key = KeyFor(formulaName, given)
    kept = ItemOf(answers, key)
    ' A key ignores case, and a number's last digits.
    Do While IsArray(kept)
        If SameArguments(kept(0), given) Then
            AnswerTo = kept(1)
            Exit Function
        End If
        key = key & "+"
        kept = ItemOf(answers, key)
    Loop
    If PythonAnswers(formulaName, given, answer) Then
        If Not MayChange(answer) Then answers.Add Array(given, answer), key
    End If
    AnswerTo = answer
End Function

' #NUM! may only mean that the time ran out. Python remembers what was too slow, and says so at once.
Private Function MayChange(ByVal answer As Variant) As Boolean
    If IsFailure(answer) Then MayChange = (Left$(answer, 5) = Failing(xlErrNum, ""))
End Function

Public Sub ForgetAnswers()
    Set answers = New Collection
    inputsKey = ""
End Sub

Private Function KeyFor(ByVal formulaName As String, ByVal given As Variant) As String
    Dim argument As Variant, key As String
    key = formulaName
    For Each argument In given
        key = key & vbTab & CStr(argument)
    Next
    KeyFor = key
End Function

Private Function SameArguments(ByVal these As Variant, ByVal those As Variant) As Boolean
    Dim at As Long
    If UBound(these) <> UBound(those) Then Exit Function
    For at = 0 To UBound(these)
        If Not SameValue(these(at), those(at)) Then Exit Function
    Next
    SameArguments = True
End Function

' Empty if it has no such key, which a Collection cannot be asked.
Private Function ItemOf(ByVal items As Collection, ByVal key As String) As Variant
    On Error Resume Next
    ItemOf = items(key)
End Function

' False if Python could not be reached. One that has been ended is started again, once.
Private Function PythonAnswers(ByVal formulaName As String, ByVal given As Variant, ByRef answer As Variant) As Boolean
    Dim python As Object, problem As String, attempt As Long
    For attempt = 1 To 3
        Set python = FormulaServer(problem)
        If python Is Nothing Then Exit For
        problem = ProblemAsking(python, formulaName, given, answer)
        If problem = "" Then
            PythonAnswers = True
            Exit Function
        End If
        DropServer IIf(attempt = 1, "", problem)
    Next
    answer = Failing(xlErrNA, problem)
End Function

Private Function ProblemAsking(ByVal python As Object, ByVal formulaName As String, ByVal given As Variant, _
        ByRef answer As Variant) As String
    Dim attempt As Long
    On Error GoTo Failed
    ' Python answers with character 2 if it no longer has the inputs of that key.
    For attempt = 1 To 2
        If inputsKey = "" Then inputsKey = python.CallUDF(ENTRY, "keep_inputs", InputsForPython())
        answer = python.CallUDF(ENTRY, "calculate_kept", Array(formulaName, inputsKey, given))
        If Not SameValue(answer, Chr$(2)) Then Exit Function
        inputsKey = ""
    Next
    Err.Raise 5, , "it lost the inputs"
Failed:
    ProblemAsking = "Python failed (" & Left$(Err.Description, 200) & "). 'hoplite doctor' says what is wrong."
End Function
